//! A new shape at every call, which shows the cost of dispatch, of planning and of code size.

use crate::contender::hide;
use crate::timing::{operand, take_turns};

/// The long and the short length.
type Lengths = [u32; 2];

unsafe extern "C" {
    fn mixed_gmp(out: *mut u64, a: *const u64, b: *const u64, shapes: *const Lengths, count: usize);
    fn mixed_flint(
        out: *mut u64,
        a: *const u64,
        b: *const u64,
        shapes: *const Lengths,
        count: usize,
    );
}

/// A run has this many shapes, which is more than a branch predictor learns, unless their lengths
/// reach [`MOST_LIMBS`] in all first.
const MOST_SHAPES: usize = 1 << 15;
const MOST_LIMBS: usize = 1 << 20;

/// # Safety
/// `a` and `b` have the longest lengths in `shapes`, and `out` has both.
unsafe fn mixed_limbmul(out: &mut [u64], a: &[u64], b: &[u64], shapes: &[Lengths]) {
    for &[m, n] in shapes {
        let (m, n) = (m as usize, n as usize);
        // SAFETY: the caller's promise.
        let (mut out, mut a, mut b) =
            unsafe { (out.get_unchecked_mut(..m + n), a.get_unchecked(..m), b.get_unchecked(..n)) };
        hide(&mut out, &mut a, &mut b);
        limbmul::mul_into(out, a, b);
    }
}

/// The mean nanoseconds of limbmul, GMP and FLINT over shapes `n x (n/2..n)`, with each `n` from
/// `length`.
pub fn race(mut length: impl FnMut() -> usize) -> Vec<f64> {
    let (mut shapes, mut limbs, mut longest) = (Vec::<Lengths>::new(), 0, 0);
    while shapes.len() < MOST_SHAPES && limbs < MOST_LIMBS {
        let n = length();
        shapes.push([n, fastrand::usize(n.div_ceil(2)..=n)].map(|len| len as u32));
        (limbs, longest) = (limbs + n, longest.max(n));
    }
    let (a, b, mut out) = (operand(longest), operand(longest), vec![0; 2 * longest]);
    // SAFETY: every shape has `longest >= m >= n >= 1`.
    let run = |contender: usize, out: &mut [u64], shapes: &[Lengths]| unsafe {
        let peer = match contender {
            0 => return mixed_limbmul(out, &a, &b, shapes),
            1 => mixed_gmp,
            _ => mixed_flint,
        };
        peer(out.as_mut_ptr(), a.as_ptr(), b.as_ptr(), shapes.as_ptr(), shapes.len());
    };
    for shape in shapes.chunks(1) {
        let [ours, gmp, flint] = [0, 1, 2].map(|contender| {
            let len = (shape[0][0] + shape[0][1]) as usize;
            out[..len].fill(1);
            run(contender, &mut out, shape);
            out[..len].to_vec()
        });
        assert!(ours == gmp && ours == flint, "the products disagree at {shape:?}");
    }
    let times = take_turns(3, |contender, count| {
        (0..count).for_each(|_| run(contender, &mut out, &shapes))
    });
    times.iter().map(|time| time / shapes.len() as f64).collect()
}
