//! Karatsuba in a reduced radix, on whole vectors, with carries deferred.
//!
//! The identity is that of [`crate::methods`]'s Karatsuba. Digits have no spare bit, so the
//! differences are carried through. Columns grow by two bits at each level, and are [`relax`]ed
//! before they run out of room.

use super::convert::digit_mask;
use super::{Digits, MAX_ROWS, Radix, Schoolbook, gather_columns};
use crate::kernel::simd::{Simd, Word, lanes, written};
use crate::kernel::table::cold;
use core::mem::MaybeUninit;

/// In a *balanced* product, the short operand has at least this many tenths of the long one's length.
const BALANCED_TENTHS: u64 = 7;
/// Any other product is split from this many times the length at which a balanced one is.
const UNBALANCED_FLOORS: usize = 3;

/// Vectors that need not have been written.
type Vectors<S> = [MaybeUninit<<S as Simd>::Word>];

/// Whether a level saves much on operands of these lengths. It only saves on the part of the short operand that is
/// above the middle of the long one.
#[inline(always)]
pub fn is_balanced(long: usize, short: usize) -> bool {
    10 * short as u64 >= BALANCED_TENTHS * long as u64
}

/// Whether a product of these lengths is split, if balanced ones are split from `floor` up.
#[inline(always)]
pub fn splits(long: usize, short: usize, floor: usize) -> bool {
    short >= floor && (is_balanced(long, short) || short / UNBALANCED_FLOORS >= floor)
}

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
/// The top level splits if `split` is set, and those below from `floor` digits. It returns the columns, and how many
/// levels they have grown by. They must be [`relax`]ed before anything is added to them.
#[inline(always)]
pub fn mul<'c, S: Radix>(
    simd: S,
    columns: &'c mut Vectors<S>,
    a: Digits<S>,
    b: Digits<S>,
    split: bool,
    floor: usize,
    scratch: &mut Vectors<S>,
) -> (&'c mut [S::Word], u32) {
    let (a, b) = if a.len >= b.len { (a, b) } else { (b, a) };
    assert!(columns.len() == a.vectors.len() + b.vectors.len());
    if split && b.vectors.len() > 1 || b.len > MAX_ROWS {
        return level(simd, columns, &a, &b, floor, scratch);
    }
    assert!(columns.len() < scratch.len());
    let (start, spare) = (columns.as_mut_ptr().cast(), scratch.as_mut_ptr().cast());
    // SAFETY: the lengths have just been checked, and the schoolbook writes every column.
    unsafe {
        S::Schoolbook::mul(simd, start, spare, a, b);
        let columns = written(columns);
        gather_columns(simd, columns, spare);
        (columns, 0)
    }
}

/// [`mul`], for a part of a product. It leaves room for one more level, and returns how many the columns have grown by.
#[inline(always)]
fn part<S: Radix>(
    simd: S,
    columns: &mut Vectors<S>,
    [a, b]: [Digits<S>; 2],
    widest: usize,
    floor: usize,
    scratch: &mut Vectors<S>,
) -> u32 {
    if b.len < floor && S::Schoolbook::try_in_registers(simd, columns, a, b, widest) {
        return 0;
    }
    any_part(simd, columns, &{ a }, &{ b }, floor, scratch)
}

/// As [`part`], out of line, for lengths that have no kernel in registers.
#[inline(never)]
fn any_part<S: Radix>(
    simd: S,
    columns: &mut Vectors<S>,
    a: &Digits<S>,
    b: &Digits<S>,
    floor: usize,
    scratch: &mut Vectors<S>,
) -> u32 {
    simd.run(
        #[inline(always)]
        move || {
            let split = splits(a.len.max(b.len), a.len.min(b.len), floor);
            let (columns, grown) = mul(simd, columns, *a, *b, split, floor, scratch);
            relax(simd, columns, grown)
        },
    )
}

/// As [`mul`], with a split at the top level. `a` is no shorter than `b`, and has two vectors or more.
#[inline(never)]
pub fn level<'c, S: Radix>(
    simd: S,
    columns: &'c mut Vectors<S>,
    a: &Digits<S>,
    b: &Digits<S>,
    floor: usize,
    scratch: &mut Vectors<S>,
) -> (&'c mut [S::Word], u32) {
    let room = &mut *columns;
    let grown = simd.run(
        #[inline(always)]
        move || {
            let columns = room;
            if b.vectors.len() <= a.vectors.len().div_ceil(2) {
                return in_two_sections(simd, columns, a, b, floor, scratch);
            }
            // The last vector is only partly filled, so an odd one does less harm in the high half.
            let half = a.vectors.len() / 2;
            let ((a0, a1), (b0, b1)) = (a.split_at(half), b.split_at(half));
            let lens = [a1, b1].map(|high| high.vectors.len().max(half));
            let (middle, scratch) = scratch.split_at_mut(lens[0] + lens[1]);
            let (da, scratch) = scratch.split_at_mut(lens[0]);
            let (db, scratch) = scratch.split_at_mut(lens[1]);
            // The differences come between the products, where they run beside the last terms of each.
            let low = part(simd, &mut columns[..2 * half], [a0, b0], lens[0], floor, scratch);
            let (da, a_negative) = difference(simd, da, a0, a1);
            let (db, b_negative) = match core::ptr::eq(a.vectors, b.vectors) {
                true => (da, a_negative),
                false => difference(simd, db, b0, b1),
            };
            let high = part(simd, &mut columns[2 * half..], [a1, b1], lens[0], floor, scratch);
            let grown =
                part(simd, middle, [da, db], lens[0], floor, scratch).max(low).max(high) + 1;
            // SAFETY: the three parts have written all of these.
            let (columns, middle) = unsafe { (written(columns), written(middle)) };
            combine(simd, columns, half, middle, a_negative != b_negative);
            grown
        },
    );
    // SAFETY: the parts have written every column.
    (unsafe { written(columns) }, grown)
}

/// Multiplies each half of `a` by all of `b`.
#[inline(always)]
fn in_two_sections<S: Radix>(
    simd: S,
    columns: &mut Vectors<S>,
    a: &Digits<S>,
    b: &Digits<S>,
    floor: usize,
    scratch: &mut Vectors<S>,
) -> u32 {
    let half = a.vectors.len().div_ceil(2);
    let ((a0, a1), (overlap, scratch)) = (a.split_at(half), scratch.split_at_mut(b.vectors.len()));
    let low = any_part(simd, &mut columns[..half + overlap.len()], &a0, b, floor, scratch);
    overlap.copy_from_slice(&columns[half..half + overlap.len()]);
    let high = any_part(simd, &mut columns[half..], &a1, b, floor, scratch);
    // SAFETY: the parts have written all of these.
    let (columns, overlap) = unsafe { (written(columns), written(overlap)) };
    for (column, &earlier) in columns[half..].iter_mut().zip(&*overlap) {
        *column = *column + earlier;
    }
    low.max(high) + 1
}

/// Sets `out`, which is as long as the longer operand, to `|x - y|`. It also returns whether `x - y` is negative, and
/// may say so of zero.
#[inline(always)]
fn difference<'d, S: Radix>(
    simd: S,
    out: &'d mut Vectors<S>,
    x: Digits<S>,
    y: Digits<S>,
) -> (Digits<'d, S>, bool) {
    let (zero, is_swapped) = (simd.splat(0), x.len < y.len);
    let (x, y) = if is_swapped { (y, x) } else { (x, y) };
    let (low, high) = lanes(x.vectors)[..x.len].split_at(y.len);
    let negative = high.iter().rev().all(|&digit| digit == 0)
        && low.iter().rev().lt(lanes(y.vectors)[..y.len].iter().rev());
    // If `y` is the larger, the rest of `x` is zero.
    let (low, high) = x.vectors.split_at(y.vectors.len());
    let (larger, smaller) = if negative { (y.vectors, low) } else { (low, y.vectors) };
    let mut borrows = zero;
    let mut subtract = inlined!(|x: S::Word, y: S::Word| {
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
        S::Schoolbook::encode(simd, digits)
    });
    let out = &mut out[..x.vectors.len()];
    let (shared, above) = out.split_at_mut(low.len());
    for index in 0..low.len() {
        shared[index].write(subtract(larger[index], smaller[index]));
    }
    for (out, &x) in above.iter_mut().zip(high) {
        out.write(subtract(x, zero));
    }
    // SAFETY: every vector has been written.
    (Digits { vectors: unsafe { written(out) }, len: x.len }, negative != is_swapped)
}

/// With the outer products in `columns`, adds their sum less `middle`, or plus it if that stands for a `negative`
/// product. That goes `half` vectors up, which is half way up the low product.
#[inline(always)]
fn combine<S: Radix>(
    simd: S,
    columns: &mut [S::Word],
    half: usize,
    middle: &[S::Word],
    negative: bool,
) {
    let with_middle = inlined!(|sum: S::Word, m: S::Word| if negative { sum + m } else { sum - m });
    let or_zero = inlined!(|vector: Option<&S::Word>| vector.copied().unwrap_or(simd.splat(0)));
    let (m0, m1) = middle[..2 * half].split_at(half);
    let (low0, rest) = columns.split_at_mut(half);
    let (low1, rest) = rest.split_at_mut(half);
    let (high0, high1) = rest.split_at_mut(half);
    for i in 0..half {
        let shared = low1[i] + high0[i];
        low1[i] = with_middle(shared + low0[i], m0[i]);
        high0[i] = with_middle(shared + or_zero(high1.get(i)), m1[i]);
    }
    // High halves that are longer than the low ones leave a vector or two.
    for (i, &m) in middle[2 * half..].iter().enumerate() {
        high1[i] = with_middle(high1[i] + or_zero(high1.get(half + i)), m);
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
