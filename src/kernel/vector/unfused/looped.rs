//! The schoolbook for any lengths.
//!
//! A few of the short operand's digits, its *rows*, stay in registers, each broadcast. One plane of
//! the long operand streams past them, and each step completes one vector of that plane's sums.

use super::{MAX_TERMS, Planes, STARTS, columns_of, each_plane, planes};
use crate::kernel::simd::{Float, Simd, Word, lanes};
use core::mem::MaybeUninit;

/// The most vectors of the long operand that are split into planes at a time.
const SPAN: usize = 64;

/// Sums the products of distinct blocks of digits, doubles the sums, and adds each block's square.
#[inline(always)]
pub fn square<S: Simd>(simd: S, columns: &mut [S::Word], a: &[S::Word]) {
    let step = MAX_TERMS / S::LANES;
    for start in (step..a.len()).step_by(step) {
        add_product(
            simd,
            &mut columns[2 * start - step..],
            0,
            &a[start..],
            &a[start - step..start],
        );
    }
    columns.iter_mut().for_each(|column| *column = *column + *column);
    for (index, block) in a.chunks(step).enumerate() {
        add_product(simd, &mut columns[2 * index * step..], 0, block, block);
    }
}

/// Adds the terms of `a * b` to `columns`, from vector `first` up and as far as they reach.
#[inline(never)]
pub fn add_product<S: Simd>(
    simd: S,
    columns: &mut [S::Word],
    first: usize,
    a: &[S::Word],
    b: &[S::Word],
) {
    simd.run(
        #[inline(always)]
        move || {
            let (block, zero) = (MAX_TERMS / S::LANES, planes(simd, simd.splat(0)));
            let mut span = [const { MaybeUninit::<Planes<S>>::uninit() }; SPAN + 2];
            for (a_start, a) in (0..).step_by(SPAN).zip(a.chunks(SPAN)) {
                span[0].write(zero);
                span[1..]
                    .iter_mut()
                    .zip(a)
                    .for_each(|(slot, &digits)| _ = slot.write(planes(simd, digits)));
                span[a.len() + 1].write(zero);
                for (start, rows) in (a_start..columns.len()).step_by(block).zip(b.chunks(block)) {
                    // The steps before this one only reach columns below `first`.
                    let skipped = first.saturating_sub(start + block - 1);
                    let end = (a.len() + 1).min(columns.len() - start);
                    if skipped < end {
                        let first = first.saturating_sub(start + skipped);
                        let reach = (start + a.len() + rows.len()).min(columns.len());
                        // SAFETY: all of the span up to its closing zeros has been written.
                        let steps = unsafe {
                            core::slice::from_raw_parts(
                                span.as_ptr().add(skipped).cast(),
                                end + 1 - skipped,
                            )
                        };
                        add_block(simd, &mut columns[start + skipped..reach], first, steps, rows);
                    }
                }
            }
        },
    );
}

/// Adds the product of at most [`MAX_TERMS`] `rows` to `columns`, from vector `first` up. There is
/// a step for each of `steps` but the lowest, which only slides into the next.
#[inline(always)]
fn add_block<S: Simd>(
    simd: S,
    columns: &mut [S::Word],
    first: usize,
    steps: &[Planes<S>],
    rows: &[S::Word],
) {
    let mut sums = [const { MaybeUninit::<Planes<S>>::uninit() }; SPAN + 1 + MAX_TERMS];
    let sums = sums.as_mut_ptr().cast::<Planes<S>>();
    assert!((2..=SPAN + 2).contains(&steps.len()) && columns.len() < steps.len() - 1 + rows.len());
    // SAFETY: the sums have room for every step and row, and the second part follows the first.
    unsafe {
        match rows.len() {
            ..=1 => add_rows::<S, 1, true>(simd, sums, steps, rows),
            2 => add_rows::<S, 2, true>(simd, sums, steps, rows),
            3 => add_rows::<S, 3, true>(simd, sums, steps, rows),
            4 => add_rows::<S, 4, true>(simd, sums, steps, rows),
            5..=6 => {
                add_rows::<S, 3, true>(simd, sums, steps, &rows[..3]);
                add_rows::<S, 3, false>(simd, sums.add(3), steps, &rows[3..]);
            }
            _ => {
                add_rows::<S, 4, true>(simd, sums, steps, &rows[..4]);
                add_rows::<S, 4, false>(simd, sums.add(4), steps, &rows[4..]);
            }
        }
    }
    let mut next = columns_of(simd);
    for (index, column) in columns.iter_mut().enumerate().skip(first) {
        // SAFETY: there are no more columns than sums.
        *column = *column + next(unsafe { *sums.add(index) });
    }
}

/// Adds the product of `steps` and at most `TAPS` vectors of `rows` to `sums`, a plane at a time.
/// Four vectors of rows, with their pending sums, take 11 registers.
///
/// # Safety
/// There is a step, and room for a sum for each, and for `TAPS - 1` more. Unless these rows are the
/// `FIRST`, the sums of all steps but the last have been written.
#[inline(always)]
unsafe fn add_rows<S: Simd, const TAPS: usize, const FIRST: bool>(
    simd: S,
    sums: *mut Planes<S>,
    steps: &[Planes<S>],
    rows: &[S::Word],
) {
    const { assert!(S::LANES == 2) };
    let (zero, mut taps) = (simd.splat(0), [planes(simd, simd.splat(0)); TAPS]);
    unroll!(k in TAPS => { taps[k] = planes(simd, *rows.get(k).unwrap_or(&zero)); });
    // SAFETY: the caller's promise.
    each_plane(inlined!(|plane: usize| unsafe {
        let start = simd.splat_float(STARTS[plane]);
        let mut rows = [[start; 2]; TAPS];
        unroll!(k in TAPS => {
            unroll!(by in 2 => { rows[k][by] = Float::from_bits(simd.splat(lanes(&taps[k][plane..])[by])); });
        });
        let mut target = sums.cast::<S::Float>().add(plane);
        if !FIRST {
            target.add(3 * (steps.len() - 2)).write(start);
        }
        let (mut below, mut pending) = (steps[0][plane], [Float::from_bits(zero); TAPS]);
        for step in &steps[1..] {
            let here = step[plane];
            let slid = S::Float::from_bits(here.to_bits().slide(below.to_bits(), 1));
            unroll!(k in TAPS => {
                let terms = here * rows[k][0] + slid * rows[k][1];
                let sum = if k + 1 < TAPS { terms + pending[k] } else { terms };
                match k {
                    0 => target.write(sum + if FIRST { start } else { *target }),
                    _ => pending[k - 1] = sum,
                }
            });
            (below, target) = (here, target.add(3));
        }
        unroll!(k in TAPS - 1 => { target.add(3 * k).write(start + pending[k]); });
    }));
}
