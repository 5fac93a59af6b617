//! The columns of a product of residues that lie across the lanes.

use crate::kernel::vector::accumulators::{Accumulating, Accumulators, Halves, SUMS, one_term};
use crate::kernel::vector::columns::Slides;
use crate::kernel::vector::lanes_from;

/// The vector of the square's columns from `column` on.
///
/// # Safety
/// The square has that column, which is a multiple of the lanes.
#[inline(always)]
pub unsafe fn square_columns<S: Accumulating>(
    simd: S,
    a: Slides<S>,
    digits: usize,
    column: usize,
) -> Halves<S> {
    // A row is a digit, and meets the digits above it. The last few rows do so in only some lanes.
    let (middle, end) = (column / 2, (column + S::LANES) / 2);
    let groups = (end - (column + 1).saturating_sub(digits)).div_ceil(SUMS);
    let first = end as isize - (groups * SUMS) as isize;
    let factors = inlined!(|group: usize, index: usize| {
        let row = first + (group * SUMS) as isize;
        // SAFETY: the rows go past those that have terms by less than `SUMS`.
        unsafe {
            (simd.splat(*a.at(row).add(index).cast()), &*a.at(column as isize - row).sub(index))
        }
    });
    let mut sums = Accumulators::new(simd);
    sums.add_rows((0, groups - 1), factors);
    sums.reserve(1);
    unroll!(index in SUMS => {
        let (x, &y) = factors(groups - 1, index);
        let lowest_lane = (2 * index + S::LANES + 1) as isize - 2 * SUMS as isize;
        if let Some(y) = lanes_from(simd, y, lowest_lane) {
            sums.add(index, x, y);
        }
    });
    // SAFETY: that is a digit of the residue.
    let diagonal = unsafe { *a.at(middle as isize) };
    let squares = one_term(simd, diagonal, diagonal);
    let [low, high] = sums.total(0, 1);
    [low + low + simd.interleave(squares[0], squares[1])[0], high + high]
}

/// As [`square_columns`], for the product with `len` digits of `b`.
///
/// # Safety
/// The product has that column, and `b` has `len` words, rounded up to a multiple of [`SUMS`].
#[inline(always)]
pub unsafe fn product_columns<S: Accumulating>(
    simd: S,
    (a, digits): (Slides<S>, usize),
    (b, len): (&[u64], usize),
    column: usize,
) -> Halves<S> {
    let end = len.min(column + S::LANES);
    let groups = (end - (column + 1).saturating_sub(digits)).div_ceil(SUMS);
    let (first, mut sums) = (end.saturating_sub(groups * SUMS), Accumulators::new(simd));
    sums.add_rows(
        (0, groups),
        inlined!(|group: usize, index: usize| {
            let row = first + group * SUMS;
            // SAFETY: the rows go past those that have terms by less than `SUMS`.
            unsafe {
                (
                    simd.splat(*b.as_ptr().add(row).add(index)),
                    &*a.at(column as isize - row as isize).sub(index),
                )
            }
        }),
    );
    sums.total(0, 1)
}
