//! The schoolbook in radix 2^48, in doubles. `docs/schoolbook.md` proves it exact.
//!
//! One operand is cut into *strips* of a few vectors. Each digit of the other, a *row*, is
//! broadcast and multiplies a whole strip. Row `g * LANES + r` takes the strip slid up by `r`
//! lanes, which lines its products up with the columns `g` vectors further on. So the `LANES` rows
//! of *group* `g` add to one accumulator of sums, and after each group that moves up by a vector.

mod strip;
mod sum;
mod terms;

use super::{Band, Digits, Radix, Schoolbook, ceiling};
use crate::kernel::simd::{Float, Simd};
use core::slice::from_raw_parts;
use strip::{Halves, Strip, shifted};
#[cfg(test)]
pub use sum::tests::EXTREME_DIGITS;
use sum::{MAX_TERMS, SplitSum};

/// The widest strip that the registers of any instruction set can hold the sums of, in vectors.
const MAX_WIDTH: usize = 4;

pub struct TwoFma;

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

impl<S: Radix> Schoolbook<S> for TwoFma {
    const DIGIT_BITS: u32 = sum::DIGIT_BITS;
    const IN_DOUBLES: bool = true;

    #[inline(always)]
    fn encode(simd: S, integers: S::Word) -> S::Word {
        sum::to_float(simd, integers).to_bits()
    }

    #[inline(always)]
    fn difference(simd: S, x: S::Word, y: S::Word) -> S::Word {
        sum::to_integers(simd, S::Float::from_bits(x) - S::Float::from_bits(y))
    }

    #[inline(always)]
    unsafe fn mul(simd: S, columns: *mut S::Word, spare: *mut S::Word, a: Digits<S>, b: Digits<S>) {
        let [cut, rows] = cut_and_rows(a, b);
        // SAFETY: the caller promises the columns, and each `Digits` has the vectors for its
        // length.
        unsafe {
            spare.write(simd.splat(0));
            let halves = [columns, spare.add(1)];
            if cut == rows {
                square::<S>(simd, halves, cut);
            } else {
                product::<S>(simd, halves, cut, rows);
            }
        }
    }

    #[inline(always)]
    unsafe fn band(simd: S, sums: [*mut S::Word; 2], a: Digits<S>, b: Digits<S>, band: Band) {
        let ([cut, rows], [columns, spare]) = (cut_and_rows(a, b), sums);
        // SAFETY: as in `mul`.
        unsafe {
            band_of_product::<S>(simd, [columns, spare.add(1)], cut, rows, band);
            // The terms below the band are left out whole, since a low half may be negative.
            spare.add(band.first).write(simd.splat(0));
        }
    }

    /// `spare` holds a zero vector and then the high halves, so a load can slide them up a lane.
    #[inline(always)]
    unsafe fn column(
        _simd: S,
        columns: *mut S::Word,
        spare: *mut S::Word,
        index: usize,
    ) -> S::Word {
        // SAFETY: the caller promises that vector of both halves.
        unsafe { *columns.add(index) + spare.add(index + 1).byte_sub(8).read_unaligned() }
    }
}

/// The vectors of a [`Digits`], and its length.
type Operand<S> = (*const <S as Simd>::Word, usize);

/// The operand that is best cut into strips, and the other.
#[inline(always)]
fn cut_and_rows<S: Radix>(a: Digits<S>, b: Digits<S>) -> [Operand<S>; 2] {
    /// A strip takes as long to start and to end as this many rows do.
    const OVERHEAD_ROWS: usize = 4;
    let cost = |cut: usize, rows: usize| slid_vectors::<S>(cut) * (rows + OVERHEAD_ROWS);
    let (cut, rows) = if cost(b.len, a.len) < cost(a.len, b.len) { (b, a) } else { (a, b) };
    // Plain words pass in registers, where a copied structure would stall on its own stores.
    [(cut.vectors.as_ptr(), cut.len), (rows.vectors.as_ptr(), rows.len)]
}

/// The width of the next strip, when `rest` vectors are left. A narrow strip has too few sums to
/// hide their latency, so the last ones share the vectors evenly.
#[inline(always)]
fn next_width<S: Radix>(rest: usize) -> usize {
    match rest {
        5 | 6 | 9 if widest::<S>() == 4 => 3,
        _ => rest.min(widest::<S>()),
    }
}

/// # Safety
/// `operand` comes from a `Digits` that lives for `'a`.
#[inline(always)]
unsafe fn floats<'a, S: Radix>((vectors, len): Operand<S>) -> &'a [S::Float] {
    // SAFETY: the caller promises these vectors, and both kinds are `Plain` and of one size.
    unsafe { from_raw_parts(vectors.cast(), ceiling(len, S::LANES)) }
}

/// # Safety
/// As [`Schoolbook::mul`].
#[inline(never)]
unsafe fn product<S: Radix>(simd: S, halves: Halves<S>, cut: Operand<S>, rows: Operand<S>) {
    simd.run(
        #[inline(always)]
        // SAFETY: the strips cover `cut` in order, with at most one vector to spare.
        move || unsafe {
            let (mut start, end) = (0, slid_vectors::<S>(cut.1));
            while start < end {
                let width = next_width::<S>(end - start);
                with_width!(WIDTH = width => {
                    let strip = Strip::<S, WIDTH>::new(simd, floats::<S>(cut), start);
                    strip.add_product(halves, floats::<S>(rows), rows.1);
                });
                start += width;
            }
        },
    );
}

/// As [`product`], where each strip only meets the groups that reach `band`.
///
/// # Safety
/// As [`Schoolbook::band`].
#[inline(never)]
unsafe fn band_of_product<S: Radix>(
    simd: S,
    halves: Halves<S>,
    cut: Operand<S>,
    rows: Operand<S>,
    band: Band,
) {
    simd.run(
        #[inline(always)]
        // SAFETY: the strips are in order within `cut`, with at most one vector to spare. Each has
        // a group that reaches the band. A strip adds to the columns that the one before it wrote,
        // or to those up to the band's first, which are cleared here.
        move || unsafe {
            unroll!(below in widest::<S>() => {
                let index = band.first.saturating_sub(below);
                unroll!(half in 2 => { halves[half].add(index).write(simd.splat(0)); });
            });
            let mut start = (band.first + 1).saturating_sub(ceiling(rows.1, S::LANES));
            let end = slid_vectors::<S>(cut.1).min(band.end);
            while start < end {
                let width = next_width::<S>(end - start);
                let skipped = (band.first + 1).saturating_sub(start + width);
                let count = rows.1.min((band.end - start) * S::LANES) - skipped * S::LANES;
                let groups = floats::<S>((rows.0.add(skipped), count));
                with_width!(WIDTH = width => {
                    let strip = Strip::<S, WIDTH>::new(simd, floats::<S>(cut), start);
                    strip.add_product(shifted::<S>(halves, skipped), groups, count);
                });
                start += width;
            }
        },
    );
}

/// Sums each product of distinct digits once, doubles the sums, and adds each digit's own square.
///
/// # Safety
/// As [`Schoolbook::mul`].
#[inline(never)]
unsafe fn square<S: Radix>(simd: S, halves: Halves<S>, a: Operand<S>) {
    simd.run(
        #[inline(always)]
        // SAFETY: the strips cover `a` in order, with at most one vector to spare. Together they
        // write every column.
        move || unsafe {
            let (digits, end) = (floats::<S>(a), slid_vectors::<S>(a.1));
            // The lowest strip meets the fewest rows, so it is the narrow one.
            let mut start = (end - 1) % widest::<S>() + 1;
            with_width!(WIDTH = start => {
                Strip::<S, WIDTH>::new(simd, digits, 0).add_triangle::<true>(halves, digits);
            });
            while start < end {
                with_width!(WIDTH = const { widest::<S>() } => {
                    let strip = Strip::<S, WIDTH>::new(simd, digits, start);
                    strip.add_triangle::<false>(halves, digits);
                });
                start += widest::<S>();
            }
            let [lows, highs] = halves.map(|half| half.cast::<[S::Word; 2]>());
            for (index, &digits) in digits.iter().enumerate() {
                let (lows, highs) = (&mut *lows.add(index), &mut *highs.add(index));
                let [low, high] = SplitSum::new(simd).add(digits, digits).halves(simd);
                let own = simd.interleave(low, high);
                unroll!(half in 2 => {
                    lows[half] = lows[half] + lows[half] + own[half];
                    highs[half] = highs[half] + highs[half];
                });
            }
        },
    );
}
