//! Karatsuba in a reduced radix, on whole vectors, with carries deferred.
//!
//! The identity is that of [`crate::methods`]'s Karatsuba. Digits have no spare bit, so the
//! differences are carried through. Columns grow by two bits at each level, and are [`relax`]ed
//! before they run out of room.

use super::convert::digit_mask;
use super::{Digits, MAX_ROWS, Radix, Schoolbook, gather_columns};
use crate::kernel::simd::{Word, lanes};
use crate::kernel::table::cold;

/// How many levels a schoolbook's columns can go through before they must be relaxed.
const fn levels_between_carries<S: Radix>() -> u32 {
    // A column has a low and a high half for each row.
    let schoolbook_bits = S::DIGIT_BITS + (2 * MAX_ROWS).next_power_of_two().ilog2();
    (63 - schoolbook_bits) / 2
}

/// The scratch vectors for a longer operand of `n` vectors.
///
/// A level with halves of `h = ceil(n / 2)` takes `4h` for two differences and their product, or
/// less if it only cuts the longer operand. Level `k` has `h <= n / 2^k + 1`, and there are at
/// most `log2(n) + 1` levels, which sums to no more than this. A schoolbook takes `2n + 1` at
/// most, which is no more than the levels in its place would.
#[inline(always)]
pub fn scratch(n: usize) -> usize {
    4 * (n + n.ilog2() as usize + 1)
}

/// Sets `columns`, as many vectors as both operands have, to `a * b`.
///
/// The top level splits if `split` is set, and those below from `floor` digits. It returns how many
/// levels the columns have grown by. They must be [`relax`]ed before anything is added to them.
#[inline(always)]
pub fn mul<S: Radix>(
    simd: S,
    columns: &mut [S::Word],
    a: Digits<S>,
    b: Digits<S>,
    split: bool,
    floor: usize,
    scratch: &mut [S::Word],
) -> u32 {
    let (a, b) = if a.len >= b.len { (a, b) } else { (b, a) };
    if split && b.vectors.len() > 1 || b.len > MAX_ROWS {
        return level(simd, columns, &a, &b, floor, scratch);
    }
    leaf(simd, columns, a, b, scratch);
    0
}

#[inline(always)]
fn leaf<S: Radix>(
    simd: S,
    columns: &mut [S::Word],
    a: Digits<S>,
    b: Digits<S>,
    spare: &mut [S::Word],
) {
    assert!(columns.len() == a.vectors.len() + b.vectors.len() && columns.len() < spare.len());
    // SAFETY: the lengths have just been checked.
    unsafe {
        S::Schoolbook::mul(simd, columns.as_mut_ptr(), spare.as_mut_ptr(), a, b);
        gather_columns(simd, columns, spare.as_mut_ptr());
    }
}

/// [`mul`], for a part of a product. It leaves room for one more level.
#[inline(never)]
fn part<S: Radix>(
    simd: S,
    columns: &mut [S::Word],
    a: &Digits<S>,
    b: &Digits<S>,
    floor: usize,
    scratch: &mut [S::Word],
) -> u32 {
    simd.run(
        #[inline(always)]
        move || {
            let grown = mul(simd, columns, *a, *b, a.len.min(b.len) >= floor, floor, scratch);
            relax(simd, columns, grown)
        },
    )
}

#[inline(never)]
fn level<S: Radix>(
    simd: S,
    columns: &mut [S::Word],
    a: &Digits<S>,
    b: &Digits<S>,
    floor: usize,
    scratch: &mut [S::Word],
) -> u32 {
    simd.run(
        #[inline(always)]
        move || {
            let half = a.vectors.len().div_ceil(2);
            let (a0, a1) = a.split_at(half);
            if b.vectors.len() <= half {
                let (overlap, scratch) = scratch.split_at_mut(b.vectors.len());
                let low = part(simd, &mut columns[..half + overlap.len()], &a0, b, floor, scratch);
                overlap.copy_from_slice(&columns[half..half + overlap.len()]);
                let high = part(simd, &mut columns[half..], &a1, b, floor, scratch);
                for (column, &earlier) in columns[half..].iter_mut().zip(&*overlap) {
                    *column = *column + earlier;
                }
                return low.max(high) + 1;
            }

            let (b0, b1) = b.split_at(half);
            let (middle, scratch) = scratch.split_at_mut(2 * half);
            let (differences, scratch) = scratch.split_at_mut(2 * half);
            let (da, db) = differences.split_at_mut(half);
            let square = core::ptr::eq(a.vectors, b.vectors);
            let a_negative = difference(simd, da, a0.vectors, a1.vectors);
            let negative = !square && a_negative != difference(simd, db, b0.vectors, b1.vectors);
            let da = Digits { vectors: da, ..a0 };
            let db = if square { da } else { Digits { vectors: db, ..b0 } };
            let low = part(simd, &mut columns[..2 * half], &a0, &b0, floor, scratch);
            let high = part(simd, &mut columns[2 * half..], &a1, &b1, floor, scratch);
            let grown = part(simd, middle, &da, &db, floor, scratch).max(low).max(high) + 1;
            combine(simd, columns, middle, negative);
            grown
        },
    )
}

/// Sets `out` to `|x - y|`, and returns whether that is negative.
#[inline(always)]
fn difference<S: Radix>(simd: S, out: &mut [S::Word], x: &[S::Word], y: &[S::Word]) -> bool {
    let zero = simd.splat(0);
    let (low, high) = lanes(x).split_at(y.len() * S::LANES);
    let negative =
        high.iter().rev().all(|&digit| digit == 0) && low.iter().rev().lt(lanes(y).iter().rev());
    // If `y` is the larger, the rest of `x` is zero.
    let (larger, smaller) = if negative { (y, &x[..y.len()]) } else { (x, y) };
    let mut borrows = zero;
    for (index, out) in out.iter_mut().enumerate() {
        let x = larger.get(index).copied().unwrap_or(zero);
        let y = smaller.get(index).copied().unwrap_or(zero);
        let mut digits = S::Schoolbook::difference(simd, x, y);
        let step = digits >> 63;
        digits = (digits & digit_mask(simd)) - step.slide(borrows, 1);
        borrows = step;
        // A borrow only goes further than a lane where the digits there are equal.
        while simd.overlap(digits, simd.splat(1 << 63)) {
            cold();
            let step = digits >> 63;
            digits = (digits & digit_mask(simd)) - step.slide(zero, 1);
            borrows = borrows + step;
        }
        *out = S::Schoolbook::encode(simd, digits);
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

/// If columns that have `grown` by this many levels have no room for another, carries them one
/// step. That leaves each below two digits' range in magnitude. It returns how far they have grown after
/// that.
///
/// The top column keeps its carry. It is as small as the rest, since the product fits.
#[inline(always)]
pub fn relax<S: Radix>(simd: S, columns: &mut [S::Word], grown: u32) -> u32 {
    if grown < const { levels_between_carries::<S>() } {
        return grown;
    }
    let zero = simd.splat(0);
    let mut below = zero;
    for column in columns.iter_mut() {
        let carries = simd.carries(*column);
        *column = (*column & digit_mask(simd)) + carries.slide(below, 1);
        below = carries;
    }
    if let Some(top) = columns.last_mut() {
        let top_lane = simd.splat(u64::MAX).slide(zero, S::LANES - 1);
        *top = *top + (below << S::DIGIT_BITS & top_lane);
    }
    0
}
