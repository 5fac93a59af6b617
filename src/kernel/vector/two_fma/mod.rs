//! The schoolbook in radix 2^48, in doubles. `docs/schoolbook.md` proves it exact.
//!
//! One operand is cut into *strips* of a few vectors. Each digit of the other, a *row*, is broadcast
//! and multiplies a whole strip. Row `g * LANES + r` takes the strip slid up by `r` lanes, which
//! lines its products up with the columns `g` vectors further on. So the `LANES` rows of *group* `g`
//! add to one window of sums, and after each group the window moves up by a vector.

mod strip;
mod sum;

use super::{Digits, MAX_ROWS, Radix, Schoolbook};
use crate::kernel::simd::{MAX_LANES, built_in};
use core::mem::MaybeUninit;
use strip::Strip;
#[cfg(test)]
pub use sum::tests::EXTREME_DIGITS;
use sum::{MAX_TERMS, Sum, to_float};

/// The widest strip that the registers of any instruction set can hold the sums of, in vectors.
const MAX_WIDTH: usize = 4;

/// `REGISTERS` is the number of vector registers.
pub struct TwoFma<const REGISTERS: usize>;

/// The widest strip, in vectors. Each sum gets a term from as many groups.
const fn widest<S: Radix>() -> usize {
    if MAX_TERMS / S::LANES < MAX_WIDTH { MAX_TERMS / S::LANES } else { MAX_WIDTH }
}

/// The vectors that `digits` take when they are slid up by all but one lane.
#[inline(always)]
fn slid_vectors<S: Radix>(digits: usize) -> usize {
    (digits + 2 * (S::LANES - 1)) / S::LANES
}

/// Calls `$call` with `$width`, from 1 to [`widest`], as the constant `$name`.
macro_rules! with_width {
    ($name:ident = $width:expr => $call:expr) => {
        with_width!(@each $name, $width, $call, 4 3 2 1)
    };
    (@each $name:ident, $width:expr, $call:expr, $($n:literal)*) => {
        $(if const { $n <= widest::<S>() } && $width == $n {
            const $name: usize = $n;
            $call
        } else)* {
            unreachable!()
        }
    };
}

impl<S: Radix, const REGISTERS: usize> Schoolbook<S> for TwoFma<REGISTERS> {
    const DIGIT_BITS: u32 = sum::DIGIT_BITS;
    const IN_DOUBLES: bool = true;

    #[inline(always)]
    fn mul(simd: S, columns: &mut [S::Word], a: Digits<S>, b: Digits<S>) {
        if core::ptr::eq(a.vectors, b.vectors) {
            square::<S, REGISTERS>(simd, columns, a.vectors, a.len);
        } else {
            product::<S, REGISTERS>(simd, columns, a, b);
        }
    }
}

/// Room for the rows as doubles.
#[repr(align(64))]
struct Room([MaybeUninit<u64>; MAX_ROWS + MAX_LANES]);

#[inline(never)]
fn product<S: Radix, const REGISTERS: usize>(
    simd: S,
    columns: &mut [S::Word],
    a: Digits<S>,
    b: Digits<S>,
) {
    simd.run(
        #[inline(always)]
        move || {
            // A strip costs as much to start and to end as `OVERHEAD_ROWS` rows do.
            const OVERHEAD_ROWS: usize = 4;
            let cost = |cut: usize, rows: usize| slid_vectors::<S>(cut) * (rows + OVERHEAD_ROWS);
            let swap = a.len <= MAX_ROWS && cost(b.len, a.len) < cost(a.len, b.len);
            let (cut, other) = if swap { (b, a) } else { (a, b) };

            let mut room = Room([MaybeUninit::uninit(); _]);
            let rows = built_in(
                &mut &mut room.0[..],
                other.vectors.len(),
                #[inline(always)]
                |index| to_float(simd, other.vectors[index]),
            );
            let (mut start, end) = (0, slid_vectors::<S>(cut.len));
            while start < end {
                // A narrow strip has too few sums to hide their latency, so the last ones share
                // the vectors evenly.
                let width = match end - start {
                    5 | 6 | 9 if widest::<S>() == 4 => 3,
                    rest => rest.min(widest::<S>()),
                };
                with_width!(WIDTH = width => {
                    let strip = Strip::<S, WIDTH, REGISTERS>::new(simd, cut.vectors, start);
                    strip.add_product(&mut columns[start..], rows, other.len);
                });
                start += width;
            }
        },
    );
}

/// Sums each product of distinct digits once, doubles the sums, and adds each digit's own square.
#[inline(never)]
fn square<S: Radix, const REGISTERS: usize>(
    simd: S,
    columns: &mut [S::Word],
    digits: &[S::Word],
    len: usize,
) {
    simd.run(
        #[inline(always)]
        move || {
            let (end, mut room) = (slid_vectors::<S>(len), Room([MaybeUninit::uninit(); _]));
            let rows = built_in(
                &mut &mut room.0[..],
                end,
                #[inline(always)]
                |index| to_float(simd, digits.get(index).copied().unwrap_or(simd.splat(0))),
            );
            // The lowest strip meets the fewest rows, so it is the narrow one.
            let lowest = (end - 1) % widest::<S>() + 1;
            with_width!(WIDTH = lowest => {
                let strip = Strip::<S, WIDTH, REGISTERS>::new(simd, digits, 0);
                strip.add_triangle::<true>(columns, &rows[..WIDTH]);
            });
            let mut start = lowest;
            while start < end {
                with_width!(WIDTH = const { widest::<S>() } => {
                    let strip = Strip::<S, WIDTH, REGISTERS>::new(simd, digits, start);
                    strip.add_triangle::<false>(&mut columns[start..], &rows[..start + WIDTH]);
                });
                start += widest::<S>();
            }
            for (pair, &digits) in columns.as_chunks_mut::<2>().0.iter_mut().zip(&*rows) {
                let [low, high] = Sum::new(simd).add(digits, digits, digits).halves(simd);
                let [low, high] = simd.interleave(low, high);
                *pair = [pair[0] + pair[0] + low, pair[1] + pair[1] + high];
            }
        },
    );
}
