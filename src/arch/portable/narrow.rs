//! The schoolbook on 32-bit halves, for targets with no product of 64 bits by 64.
//!
//! It sums a column of terms at a time, so no carry runs through the inner loop. A few loops serve
//! every shape: straight-line code has too few registers on these targets to be faster.

use super::{Incomplete, Version};
use crate::kernel::Kernels;
use crate::kernel::scalar::Schoolbook;
use core::slice::from_raw_parts;

/// Gives the set `K` this schoolbook, which has one version.
pub fn complete<K: Incomplete>() -> &'static Kernels {
    K::with::<Halves>()
}

struct Halves;

impl Version for Halves {
    const SCHOOLBOOK: Schoolbook = Schoolbook {
        assembly: false,
        products: [[Some(product::<false>); _]; _],
        squares: &[square as _; 32],
        set_strips: [product::<false>; _],
        add_strips: [product::<true>; _],
        triangles: [[triangle::<false>; _], [triangle::<true>; _]],
        long_triangles: [triangle::<false>, triangle::<true>],
    };
}

const LOW: u64 = u32::MAX as u64;

/// A sum of fewer than 2^32 products of halves.
#[derive(Clone, Copy, Default)]
struct Terms {
    /// The sum, modulo 2^64.
    wrapped: u64,
    /// The sum of the products' high halves.
    highs: u64,
}

impl Terms {
    #[inline(always)]
    fn add(&mut self, term: u64) {
        self.wrapped = self.wrapped.wrapping_add(term);
        self.highs += term >> 32;
    }

    /// The sum of the products' low halves.
    #[inline(always)]
    fn lows(self) -> u64 {
        self.wrapped.wrapping_sub(self.highs << 32)
    }
}

/// A sum of products of limbs, as the amounts of `2^0`, `2^32`, `2^64` and `2^96`.
type Column = [u64; 4];

/// The sum of each limb of `a` times the limb that is as far from the end of `b`.
#[inline(always)]
fn column(a: &[u64], b: &[u64]) -> Column {
    let [mut low, mut middle, mut high] = [Terms::default(); 3];
    for (&x, &y) in a.iter().zip(b.iter().rev()) {
        low.add((x & LOW) * (y & LOW));
        middle.add((x & LOW) * (y >> 32));
        middle.add((x >> 32) * (y & LOW));
        high.add((x >> 32) * (y >> 32));
    }
    [low.lows(), low.highs + middle.lows(), middle.highs + high.lows(), high.highs]
}

/// What the columns so far add to the next, as the amounts of `2^0` and `2^32`.
#[derive(Default)]
struct Carry([u64; 2]);

impl Carry {
    /// The limb of the product that `column` and `addend` complete.
    #[inline(always)]
    fn next(&mut self, column: Column, addend: u64) -> u64 {
        let low = column[0] + self.0[0] + (addend & LOW);
        let high = column[1] + self.0[1] + (addend >> 32) + (low >> 32);
        self.0 = [column[2] + (high >> 32), column[3]];
        high << 32 | low & LOW
    }
}

/// # Safety
/// As a `Product` of any shape. With `ADD`, it adds what the first `m` limbs of `out` held.
unsafe extern "C-unwind" fn product<const ADD: bool>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    m: usize,
    n: usize,
) {
    let mut carry = Carry::default();
    // SAFETY: the caller promises these lengths, and each column's terms are within them.
    unsafe {
        for index in 0..m + n {
            let (first, end) = ((index + 1).saturating_sub(n), m.min(index + 1));
            let [x, y] =
                [a.add(first), b.add(index + 1 - end)].map(|at| from_raw_parts(at, end - first));
            let addend = if ADD && index < m { *out.add(index) } else { 0 };
            out.add(index).write(carry.next(column(x, y), addend));
        }
    }
}

/// # Safety
/// As a `Product` that squares `len` limbs.
unsafe extern "C-unwind" fn square(
    out: *mut u64,
    a: *const u64,
    _: *const u64,
    len: usize,
    _: usize,
) {
    // SAFETY: the caller promises this length.
    let (a, mut carry) = (unsafe { from_raw_parts(a, len) }, Carry::default());
    for index in 0..2 * len {
        let met = &a[(index + 1).saturating_sub(len)..len.min(index + 1)];
        let (below, rest) = met.split_at(met.len() / 2);
        let (own, above) = rest.split_at(met.len() % 2);
        let (cross, own) = (column(below, above), column(own, own));
        let limb = carry.next(core::array::from_fn(|part| 2 * cross[part] + own[part]), 0);
        // SAFETY: the caller promises twice that length.
        unsafe { out.add(index).write(limb) };
    }
}

/// # Safety
/// As a `Triangle`.
unsafe extern "C-unwind" fn triangle<const HIGH: bool>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    len: usize,
) -> u64 {
    let mut carry = Carry::default();
    // SAFETY: the caller's promise.
    unsafe { super::by_columns::<HIGH>(out, [a, b], len, |a, b| carry.next(column(a, b), 0)) }
}
