//! The schoolbook for any lengths.
//!
//! A *block* of the short operand's digits, its *rows*, stays in registers, each broadcast. The
//! long operand streams past a vector at a *step*. Row `u * LANES + r` multiplies that vector slid
//! up by `r` lanes, which lines the products up with the columns `u` vectors further on.
//!
//! A square sums each product of distinct digits once: a block only meets the digits from its own
//! up, with the lanes on and below the diagonal masked off.

use super::with_diagonal;
use crate::kernel::ntt::Wide;
use crate::kernel::simd::{Word, lanes};
use crate::kernel::vector::{Band, Digits, Radix, lanes_from};

/// The vectors in a full block. Its rows take half the registers.
const BLOCK: usize = 2;

/// Runs [`block`] on a full block.
#[inline(always)]
fn full_block<S: Radix + Wide, const SQUARE: bool>(
    simd: S,
    columns: &mut [S::Word],
    a: Digits<S>,
    b: Digits<S>,
) {
    const { assert!(matches!(S::LANES, 4 | 8)) };
    if const { S::LANES == 4 } {
        block::<S, { 4 * BLOCK }, SQUARE>(simd, columns, a, b);
    } else {
        block::<S, { 8 * BLOCK }, SQUARE>(simd, columns, a, b);
    }
}

#[inline(always)]
pub fn product<S: Radix + Wide>(
    simd: S,
    mut columns: &mut [S::Word],
    a: Digits<S>,
    mut b: Digits<S>,
) {
    while b.len >= BLOCK * S::LANES {
        full_block::<S, false>(simd, columns, a, b);
        (columns, b) = (&mut columns[BLOCK..], b.split_at(BLOCK).1);
    }
    // Entering the instruction set again makes each of these a function of its own. The compiler takes many
    // times as long over one function that holds them all.
    macro_rules! last_block {
        ($($n:literal)*) => {
            $(if const { $n < BLOCK * S::LANES } && b.len == $n {
                simd.run(#[inline(always)] || block::<S, $n, false>(simd, columns, a, b));
            })*
        };
    }
    last_block!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
}

/// As [`product`], where each block only meets the vectors of `a` that reach `band`.
#[inline(always)]
pub fn band<S: Radix + Wide>(
    simd: S,
    columns: &mut [S::Word],
    a: Digits<S>,
    b: Digits<S>,
    band: Band,
) {
    for start in (0..b.vectors.len().min(band.end)).step_by(BLOCK) {
        let reach = band.first.saturating_sub(start + BLOCK)..a.vectors.len().min(band.end - start);
        if !reach.is_empty() {
            let rows = b.part(start..b.vectors.len().min(start + BLOCK));
            product(simd, &mut columns[start + reach.start..], a.part(reach), rows);
        }
    }
}

#[inline(always)]
pub fn square<S: Radix + Wide>(simd: S, columns: &mut [S::Word], a: Digits<S>) {
    let mut start = 0;
    while start < a.vectors.len() {
        let rows = a.split_at(start).1;
        full_block::<S, true>(simd, &mut columns[2 * start..], rows, rows);
        start += BLOCK;
    }
    for (pair, &digits) in columns.as_chunks_mut().0.iter_mut().zip(a.vectors) {
        *pair = with_diagonal(simd, *pair, digits);
    }
}

/// Adds `a` times the first `ROWS` digits of `b` to `columns`.
///
/// As many columns as `a` has digits hold sums already. Those above are overwritten.
#[cfg_attr(not(unoptimized), inline(always))]
fn block<S: Radix + Wide, const ROWS: usize, const SQUARE: bool>(
    simd: S,
    columns: &mut [S::Word],
    a: Digits<S>,
    b: Digits<S>,
) {
    let zero = simd.splat(0);
    let mut block = Block::<S, ROWS> { simd, rows: [zero; ROWS], pending: [zero; BLOCK] };
    unroll!(row in ROWS => {
        if !SQUARE || row / S::LANES < b.vectors.len() {
            block.rows[row] = simd.splat(lanes(b.vectors)[row]);
        }
    });
    block.stream::<SQUARE>(columns, a);
}

struct Block<S: Radix + Wide, const ROWS: usize> {
    simd: S,
    rows: [S::Word; ROWS],
    /// Sums for the columns of the next steps.
    pending: [S::Word; BLOCK],
}

impl<S: Radix + Wide, const ROWS: usize> Block<S, ROWS> {
    const VECTORS: usize = ROWS.div_ceil(S::LANES);

    #[inline(always)]
    fn stream<const SQUARE: bool>(&mut self, columns: &mut [S::Word], a: Digits<S>) {
        let (simd, zero, len) = (self.simd, self.simd.splat(0), a.vectors.len());
        let (columns, top) = columns.split_at_mut(len);
        let opening = if SQUARE { BLOCK + 1 } else { 1 };

        // The opening steps start from nothing below, and in a square they cross the diagonal.
        let mut below = zero;
        unroll!(step in if SQUARE { BLOCK + 1 } else { 1 } => {
            let diagonal = if SQUARE { Some(step) } else { None };
            if step < len {
                let (here, sum) = (a.vectors[step], columns[step]);
                columns[step] =
                    self.step(sum, 0, diagonal, #[inline(always)] |by| here.slide(below, by));
                below = here;
            } else if step == len {
                top[0] = self.step(zero, 0, diagonal, #[inline(always)] |by| zero.slide(below, by));
            }
        });

        // Loads make these slides, since a shuffle would take the turn of a product.
        for step in opening..len {
            let pair = &a.vectors[step - 1..step + 1];
            columns[step] = self.step(
                columns[step],
                0,
                None,
                #[inline(always)]
                |by| simd.load_at(lanes(pair), S::LANES - by),
            );
        }

        // The closing step only has the digits that slide out of the last vector.
        if len >= opening {
            let (below, empty) = (a.vectors[len - 1], len * S::LANES - a.len + 1);
            top[0] = self.step(
                zero,
                empty,
                None,
                #[inline(always)]
                |by| zero.slide(below, by),
            );
        }
        unroll!(index in Self::VECTORS - 1 => {
            if let Some(column) = top.get_mut(index + 1) {
                *column = self.pending[index];
            }
        });
    }

    /// Multiplies each row by its slid vector, and returns `sum` with this step's columns added.
    ///
    /// Slides by fewer than `empty` lanes are all zero. `diagonal` is the step's index, in a
    /// square.
    #[inline(always)]
    fn step(
        &mut self,
        sum: S::Word,
        empty: usize,
        diagonal: Option<usize>,
        slid: impl Fn(usize) -> S::Word,
    ) -> S::Word {
        let (simd, zero) = (self.simd, self.simd.splat(0));
        // A chain for each half keeps the multiplier busy.
        let (mut low, mut high) = ([zero; BLOCK], self.pending);
        low[0] = low[0] + sum;
        unroll!(by in S::LANES + 1 => {
            if by >= empty {
                let digits = slid(by);
                unroll!(u in Self::VECTORS => {
                    let row = u * S::LANES + by;
                    // Lane `l` holds digit `step * LANES + l - by`, which must be above the row.
                    let first = match diagonal {
                        Some(step) => (row + by) as isize - (step * S::LANES) as isize,
                        None => -1,
                    };
                    if by < S::LANES && row < ROWS
                        && let Some(digits) = lanes_from(simd, digits, first + 1)
                    {
                        low[u] = simd.low(low[u], digits, self.rows[row]);
                    }
                    // A high half belongs a column up, so it takes the next row's slide.
                    if by > 0 && row <= ROWS
                        && let Some(digits) = lanes_from(simd, digits, first)
                    {
                        high[u] = simd.high(high[u], digits, self.rows[row - 1]);
                    }
                });
            }
        });
        unroll!(u in Self::VECTORS - 1 => { self.pending[u] = low[u + 1] + high[u + 1]; });
        low[0] + high[0]
    }
}
