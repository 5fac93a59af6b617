//! The passes over limbs that split a ring into halves, and join them again.
//!
//! These loops carry nothing from one limb to the next, so the compiler turns them into the vectors
//! of whichever instruction set they run in.

use super::simd::Simd;

pub trait FoldingKernel: Sync {
    /// Sets `sum` to `x + y` and `difference` to `x - y`, and returns the carry and the borrow. All
    /// four are equally long, and not empty.
    ///
    /// It is `None` if a carry or a borrow ran through a whole limb, which random operands almost
    /// never cause. The outputs are then wrong.
    fn try_butterfly(&self, outputs: [&mut [u64]; 2], x: &[u64], y: &[u64]) -> Option<[bool; 2]>;
    /// Sets `out` to `x / 2` modulo `B^x.len() - 1`, which is a rotation.
    fn halve_cyclic(&self, out: &mut [u64], x: &[u64]);
}

impl<S: Simd> FoldingKernel for S {
    fn try_butterfly(&self, outputs: [&mut [u64]; 2], x: &[u64], y: &[u64]) -> Option<[bool; 2]> {
        let [sum, difference] = outputs;
        self.run(
            #[inline(always)]
            move || butterfly(sum, difference, x, y),
        )
    }

    fn halve_cyclic(&self, out: &mut [u64], x: &[u64]) {
        self.run(
            #[inline(always)]
            move || halve(out, x),
        );
    }
}

#[inline(always)]
fn butterfly(sum: &mut [u64], difference: &mut [u64], x: &[u64], y: &[u64]) -> Option<[bool; 2]> {
    let len = x.len();
    assert!(len > 0 && y.len() == len && sum.len() == len && difference.len() == len);
    let carries = |x: u64, y: u64| [!x < y, x < y];
    (sum[0], difference[0]) = (x[0].wrapping_add(y[0]), x[0].wrapping_sub(y[0]));
    // Hiding that these are the same limbs has them loaded again, which is quicker than sliding.
    let [x_below, y_below] = core::hint::black_box([x, y]).map(|limbs| &limbs[..len - 1]);
    let (sum, difference) = (&mut sum[1..], &mut difference[1..]);
    let mut wrapped = 0;
    for index in 0..len - 1 {
        let [carry, borrow] = carries(x_below[index], y_below[index]);
        let (x, y) = (x[1..][index], y[1..][index]);
        let (plus, minus) = (x.wrapping_add(y), x.wrapping_sub(y));
        let carried = (plus.wrapping_add(carry.into()), minus.wrapping_sub(borrow.into()));
        (sum[index], difference[index]) = carried;
        // Only a limb that wraps around changes its top bit in these directions.
        wrapped |= plus & !carried.0 | !minus & carried.1;
    }
    (wrapped >> 63 == 0).then(|| carries(x[len - 1], y[len - 1]))
}

#[inline(always)]
fn halve(out: &mut [u64], x: &[u64]) {
    let (last, out) = out.split_last_mut().expect("a ring has limbs");
    assert!(x.len() == out.len() + 1);
    let above = &core::hint::black_box(x)[1..=out.len()];
    for index in 0..out.len() {
        out[index] = x[index] >> 1 | above[index] << 63;
    }
    *last = x[out.len()] >> 1 | x[0] << 63;
}
