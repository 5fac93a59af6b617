//! Karatsuba in a reduced radix, on whole vectors, with carries deferred.
//!
//! The identity is that of [`crate::algorithm`]'s Karatsuba. In the narrow radix the halves are
//! subtracted lane by lane, and each level costs the signed digits one of their three spare bits.
//! The split radix has no spare bit, so its differences are carried through, and its columns are
//! [`relax`]ed after each level.

use super::{Digits, Radix, max_rows, schoolbook};
use crate::kernel::simd::{MAX_LANES, Word, lanes};

/// The narrow radix splits no part with fewer digits. Its longest part has 512, so the differences
/// have at most 256, 128, 64 and 32: four levels, whose digits are below 2^28 to 2^31 in size.
const NARROW_FLOOR: usize = 64;

/// The scratch vectors for a longer operand of `n` vectors.
///
/// A level with halves of `h = ceil(n / 2)` takes `4h` for two differences and their product, or
/// less if it only cuts the longer operand. Level `k` has `h <= n / 2^k + 1`, and there are at
/// most `log2(n) + 1` levels, which sums to no more than this.
#[inline(always)]
pub fn scratch(n: usize) -> usize {
    4 * (n + n.ilog2() as usize + 1)
}

/// Sets `columns`, as many vectors as both operands have, to `a * b`.
///
/// The top level splits if `split` is set, and those below from `threshold` digits.
#[inline(always)]
pub fn mul<S: Radix>(
    simd: S,
    columns: &mut [S::Word],
    a: Digits<S>,
    b: Digits<S>,
    split: bool,
    threshold: usize,
    scratch: &mut [S::Word],
) {
    let (a, b) = if a.len >= b.len { (a, b) } else { (b, a) };
    if split && b.vectors.len() > 1 || b.len > max_rows::<S>() {
        level(simd, columns, a, b, threshold, scratch);
    } else {
        leaf(simd, columns, a, b);
    }
}

#[inline(never)]
fn leaf<S: Radix>(simd: S, columns: &mut [S::Word], a: Digits<S>, b: Digits<S>) {
    schoolbook::mul(simd, columns, a, b);
}

#[inline(never)]
fn level<S: Radix>(
    simd: S,
    columns: &mut [S::Word],
    a: Digits<S>,
    b: Digits<S>,
    threshold: usize,
    scratch: &mut [S::Word],
) {
    let floor = if S::SPLIT { threshold } else { threshold.max(NARROW_FLOOR) };
    let part = |columns: &mut [S::Word], a: Digits<S>, b: Digits<S>, scratch: &mut [S::Word]| {
        mul(simd, columns, a, b, a.len.min(b.len) >= floor, threshold, scratch);
    };
    let half = a.vectors.len().div_ceil(2);
    let (a0, a1) = a.split_at(half);
    if b.vectors.len() <= half {
        let (overlap, scratch) = scratch.split_at_mut(b.vectors.len());
        part(&mut columns[..half + overlap.len()], a0, b, scratch);
        overlap.copy_from_slice(&columns[half..half + overlap.len()]);
        part(&mut columns[half..], a1, b, scratch);
        return simd.run(
            #[inline(always)]
            || {
                for (column, &earlier) in columns[half..].iter_mut().zip(&*overlap) {
                    *column = *column + earlier;
                }
                relax(simd, columns);
            },
        );
    }

    let (b0, b1) = b.split_at(half);
    let (middle, scratch) = scratch.split_at_mut(2 * half);
    let (differences, scratch) = scratch.split_at_mut(2 * half);
    let (da, db) = differences.split_at_mut(half);
    let square = core::ptr::eq(a.vectors, b.vectors);
    let negative = simd.run(
        #[inline(always)]
        || {
            let negative = difference(simd, da, a0.vectors, a1.vectors);
            !square && negative != difference(simd, db, b0.vectors, b1.vectors)
        },
    );
    let da = Digits { vectors: da, ..a0 };
    part(&mut columns[..2 * half], a0, b0, scratch);
    part(&mut columns[2 * half..], a1, b1, scratch);
    part(middle, da, if square { da } else { Digits { vectors: db, ..b0 } }, scratch);
    simd.run(
        #[inline(always)]
        || {
            combine(simd, columns, middle, negative);
            relax(simd, columns);
        },
    );
}

/// Sets `out` to `x - y`, or to `y - x` in the split radix if `x < y`, and returns which it did.
#[inline(always)]
fn difference<S: Radix>(simd: S, out: &mut [S::Word], x: &[S::Word], y: &[S::Word]) -> bool {
    let zero = simd.splat(0);
    let negative = S::SPLIT && {
        let (low, high) = lanes(x).split_at(y.len() * S::LANES);
        high.iter().rev().all(|&digit| digit == 0) && low.iter().rev().lt(lanes(y).iter().rev())
    };
    let mut borrows = zero;
    for (index, (out, &x)) in out.iter_mut().zip(x).enumerate() {
        let y = y.get(index).copied().unwrap_or(zero);
        let mut digits = if negative { y - x } else { x - y };
        if S::SPLIT {
            // A borrow only goes further than a lane where the digits there are equal.
            let (mask, mut incoming) = (simd.splat((1 << S::BITS) - 1), borrows);
            borrows = zero;
            for _ in 0..=MAX_LANES {
                let step = simd.carries(digits);
                digits = (digits & mask) + step.slide(incoming, 1);
                (borrows, incoming) = (borrows + step, zero);
                if !simd.overlap(digits, simd.splat(1 << 63)) {
                    break;
                }
            }
        }
        *out = digits;
    }
    negative
}

/// With the outer products in `columns`, adds their sum less `middle`, or plus it if that stands
/// for a `negative` product, half way up the low one.
#[inline(always)]
fn combine<S: Radix>(simd: S, columns: &mut [S::Word], middle: &[S::Word], negative: bool) {
    let half = middle.len() / 2;
    let (m0, m1) = middle.split_at(half);
    let (low0, rest) = columns.split_at_mut(half);
    let (low1, rest) = rest.split_at_mut(half);
    let (high0, high1) = rest.split_at_mut(half);
    for i in 0..half {
        let shared = low1[i] + high0[i];
        let lower = shared + low0[i];
        let upper = shared + high1.get(i).copied().unwrap_or(simd.splat(0));
        (low1[i], high0[i]) =
            if negative { (lower + m0[i], upper + m1[i]) } else { (lower - m0[i], upper - m1[i]) };
    }
}

/// Carries one step in the split radix, which leaves every column below 2^53 in size.
///
/// The top column keeps its carry. It is as small as the rest, since the product fits.
#[inline(always)]
fn relax<S: Radix>(simd: S, columns: &mut [S::Word]) {
    if S::SPLIT {
        let (zero, mask) = (simd.splat(0), simd.splat((1 << S::BITS) - 1));
        let mut below = zero;
        for column in columns.iter_mut() {
            let carries = simd.carries(*column);
            *column = (*column & mask) + carries.slide(below, 1);
            below = carries;
        }
        if let Some(top) = columns.last_mut() {
            let top_lane = simd.splat(u64::MAX).slide(zero, S::LANES - 1);
            *top = *top + (below << S::BITS & top_lane);
        }
    }
}
