//! The vector schoolbook.
//!
//! A *block* of the short operand's digits, its *rows*, stays in registers, each broadcast. The
//! long operand streams past a vector at a *step*. Row `u * LANES + r` multiplies that vector slid
//! up by `r` lanes, which lines the products up with the columns `u` vectors further on.
//!
//! A square sums each product of distinct digits once: a block only meets the digits from its own
//! up, with the lanes on and below the diagonal masked off.

use super::{Digits, Radix};
use crate::kernel::simd::{MAX_LANES, Word, lanes};

/// The most vectors, and the most digits, in a block.
const MAX_BLOCK: usize = 8;
const MAX_ROWS: usize = 16;

/// Sets `columns`, as many vectors as both operands have, to `a * b`.
#[inline(always)]
pub fn mul<S: Radix>(simd: S, columns: &mut [S::Word], a: Digits<S>, b: Digits<S>) {
    simd.run(
        #[inline(always)]
        move || {
            // A call to `memset` would cost more than these few stores.
            let zero = core::hint::black_box(simd.splat(0));
            columns[..a.vectors.len()].iter_mut().for_each(|column| *column = zero);
            add_product(simd, columns, a, b);
        },
    );
}

/// As [`mul`], for columns that are zero already.
#[inline(always)]
pub fn add_product<S: Radix>(simd: S, columns: &mut [S::Word], a: Digits<S>, b: Digits<S>) {
    if core::ptr::eq(a.vectors, b.vectors) {
        square(simd, columns, a)
    } else {
        product(simd, columns, a, b)
    }
}

#[inline(always)]
fn product<S: Radix>(simd: S, mut columns: &mut [S::Word], a: Digits<S>, mut b: Digits<S>) {
    while b.len >= S::BLOCK * S::LANES {
        block::<S, MAX_ROWS, false>(simd, columns, a, b);
        (columns, b) = (&mut columns[S::BLOCK..], b.split_at(S::BLOCK).1);
    }
    macro_rules! last_block {
        ($($n:literal)*) => {
            $(if const { $n < S::BLOCK * S::LANES } && b.len == $n {
                block::<S, $n, false>(simd, columns, a, b);
            })*
        };
    }
    last_block!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
}

#[inline(always)]
fn square<S: Radix>(simd: S, columns: &mut [S::Word], a: Digits<S>) {
    let mut start = 0;
    while start < a.vectors.len() {
        let rows = a.split_at(start).1;
        block::<S, MAX_ROWS, true>(simd, &mut columns[2 * start..], rows, rows);
        start += S::BLOCK;
    }
    for (pair, &digits) in columns.as_chunks_mut().0.iter_mut().zip(a.vectors) {
        *pair = with_diagonal(simd, *pair, digits);
    }
}

/// Doubles two vectors of cross products, and adds the squares of the `digits` that go with them.
#[inline(always)]
pub fn with_diagonal<S: Radix>(simd: S, cross: [S::Word; 2], digits: S::Word) -> [S::Word; 2] {
    let zero = simd.splat(0);
    let [low, high] = simd.interleave(simd.square_low(digits), simd.mul_high(zero, digits, digits));
    [cross[0] + cross[0] + low, cross[1] + cross[1] + high]
}

/// The lanes of `digits` from `first` up, or `None` if there are none.
#[inline(always)]
pub fn lanes_from<S: Radix>(simd: S, digits: S::Word, first: isize) -> Option<S::Word> {
    const MASKS: [[u64; MAX_LANES]; 2] = [[0; MAX_LANES], [u64::MAX; MAX_LANES]];
    match first {
        ..=0 => Some(digits),
        _ if first as usize >= S::LANES => None,
        _ => Some(digits & simd.load(&MASKS.as_flattened()[MAX_LANES - first as usize..])),
    }
}

/// Adds `a` times the first `ROWS` digits of `b`, or a full block if that is less, to `columns`.
///
/// As many columns as `a` has digits hold sums already. Those above are overwritten.
///
/// Entering the instruction set again makes each block a function of its own. The compiler takes
/// many times as long over one function that holds them all.
#[cfg_attr(not(unoptimized), inline(always))]
fn block<S: Radix, const ROWS: usize, const SQUARE: bool>(
    simd: S,
    columns: &mut [S::Word],
    a: Digits<S>,
    b: Digits<S>,
) {
    simd.run(
        #[inline(always)]
        move || {
            let zero = simd.splat(0);
            let mut block =
                Block::<S, ROWS> { simd, rows: [zero; ROWS], pending: [zero; MAX_BLOCK] };
            unroll!(row in Block::<S, ROWS>::ROWS => {
                if !SQUARE || row / S::LANES < b.vectors.len() {
                    block.rows[row] = simd.splat(lanes(b.vectors)[row]);
                }
            });
            block.stream::<SQUARE>(columns, a);
        },
    );
}

struct Block<S: Radix, const ROWS: usize> {
    simd: S,
    rows: [S::Word; ROWS],
    /// Sums for the columns of the next steps.
    pending: [S::Word; MAX_BLOCK],
}

impl<S: Radix, const ROWS: usize> Block<S, ROWS> {
    const ROWS: usize = if ROWS < S::BLOCK * S::LANES { ROWS } else { S::BLOCK * S::LANES };
    const VECTORS: usize = Self::ROWS.div_ceil(S::LANES);

    #[inline(always)]
    fn stream<const SQUARE: bool>(&mut self, columns: &mut [S::Word], a: Digits<S>) {
        let (simd, zero, len) = (self.simd, self.simd.splat(0), a.vectors.len());
        let (columns, top) = columns.split_at_mut(len);
        let opening = if SQUARE { S::BLOCK + 1 } else { 1 };

        // The opening steps start from nothing below, and in a square they cross the diagonal.
        let mut below = zero;
        unroll!(step in if SQUARE { S::BLOCK + 1 } else { 1 } => {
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

        for step in opening..len {
            let pair = &a.vectors[step - 1..step + 1];
            columns[step] = self.step(
                columns[step],
                0,
                None,
                #[inline(always)]
                |by| match S::SLIDES_BY_LOAD {
                    true => simd.load(&lanes(pair)[S::LANES - by..]),
                    false => pair[1].slide(pair[0], by),
                },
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
        // In the split radix, a chain for each half keeps the multiplier busy.
        let (mut low, mut high) = match S::SPLIT {
            true => ([zero; MAX_BLOCK], self.pending),
            false => (self.pending, [zero; MAX_BLOCK]),
        };
        low[0] = low[0] + sum;
        unroll!(by in S::LANES + S::SPLIT as usize => {
            if by >= empty {
                let digits = slid(by);
                unroll!(u in Self::VECTORS => {
                    let row = u * S::LANES + by;
                    // Lane `l` holds digit `step * LANES + l - by`, which must be above the row.
                    let first = match diagonal {
                        Some(step) => (row + by) as isize - (step * S::LANES) as isize,
                        None => -1,
                    };
                    if by < S::LANES && row < Self::ROWS
                        && let Some(digits) = lanes_from(simd, digits, first + 1)
                    {
                        low[u] = simd.mul_low(low[u], digits, self.rows[row]);
                    }
                    // A high half belongs a column up, so it takes the next row's slide.
                    if S::SPLIT && by > 0 && row <= Self::ROWS
                        && let Some(digits) = lanes_from(simd, digits, first)
                    {
                        high[u] = simd.mul_high(high[u], digits, self.rows[row - 1]);
                    }
                });
            }
        });
        unroll!(u in Self::VECTORS - 1 => { self.pending[u] = low[u + 1] + high[u + 1]; });
        low[0] + high[0]
    }
}
