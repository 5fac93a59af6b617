//! Products in a reduced radix, where vector lanes have room to defer every carry.
//!
//! Operands are unpacked into *digits*, one to a lane. Their product is summed into *columns*,
//! one to a lane, and carried once, as it is packed back into limbs. There are two radices:
//!
//! - **Split**, 2^52 (IFMA). A digit product's low and high halves go to neighbouring columns.
//!   Digits are unsigned, and columns are signed.
//! - **Narrow**, 2^28 (AVX2, NEON). A digit product fits one column. Digits are signed 32-bit
//!   values, and columns are kept modulo 2^64, which is exact since the final ones fit.

mod convert;
mod karatsuba;
mod schoolbook;
mod unrolled;

use super::simd::{ALIGNMENT_SLACK, Simd, aligned, built_in};
use convert::{Packer, digits_at, unpack};
use core::mem::MaybeUninit;

#[allow(unused_imports, reason = "each architecture takes its own")]
pub use {convert::write_sevens, unrolled::try_unrolled};

/// The longest product that is made on the stack, in limbs.
pub const SHORT_LIMBS: usize = 192;

/// A vector multiplier.
pub trait Radix: Simd {
    /// The digit's width: 52 or 28.
    const BITS: u32;
    const SPLIT: bool = Self::BITS > 32;
    /// How many vectors of the short operand's digits fit in registers, each digit broadcast.
    const BLOCK: usize;
    /// Whether an unaligned load is cheaper than [`Word::slide`](super::simd::Word::slide).
    const SLIDES_BY_LOAD: bool;

    /// Adds the low half of each digit product to `sum`, or all of it in the narrow radix. There,
    /// `b` is the same in every lane.
    fn mul_low(self, sum: Self::Word, a: Self::Word, b: Self::Word) -> Self::Word;
    /// The same part of each digit's square.
    #[inline(always)]
    fn square_low(self, a: Self::Word) -> Self::Word {
        self.mul_low(self.splat(0), a, a)
    }
    /// Adds the high half of each digit product to `sum`. The narrow radix has none.
    #[inline(always)]
    fn mul_high(self, sum: Self::Word, _a: Self::Word, _b: Self::Word) -> Self::Word {
        sum
    }
    /// What each column carries: shifted right by `BITS`, as a signed value in the split radix.
    #[inline(always)]
    fn carries(self, columns: Self::Word) -> Self::Word {
        columns >> Self::BITS
    }
    /// Whether `a` and `b` have a set bit in common.
    fn overlap(self, a: Self::Word, b: Self::Word) -> bool;
    /// The lanes of `even` and `odd` in turn.
    fn interleave(self, even: Self::Word, odd: Self::Word) -> [Self::Word; 2];
    /// The inverse of [`Self::interleave`].
    fn deinterleave(self, pair: [Self::Word; 2]) -> [Self::Word; 2];
    /// Writes each lane's 52 bits, or 56 in the narrow radix, end to end from byte `start` of
    /// `out`, as far as they fit. It may overwrite later bytes of `out`.
    fn write(self, out: &mut [u64], start: usize, digits: Self::Word);
    /// Sets `out` to `a * b` with fully unrolled code, if there is any for `a`'s length.
    #[inline(always)]
    fn unrolled(self, _out: &mut [u64], _a: &[u64], _b: &[u64]) -> bool {
        false
    }
}

/// Where Karatsuba takes over, in limbs of the shorter operand.
#[derive(Clone, Copy)]
pub struct Splitting {
    /// For the whole product.
    pub top: usize,
    /// For its parts.
    pub below: usize,
}

/// Products through a [`Radix`]. `a` is never shorter than `b`, and the same slice twice is
/// squared.
pub trait DigitKernel: Sync {
    /// The longest `b` that a product may have, with or without Karatsuba.
    fn limit(&self, karatsuba: bool) -> usize;
    /// The scratch limbs that [`Self::mul`] needs. It never falls as either length grows.
    fn scratch(&self, long: usize, short: usize) -> usize;
    fn mul(&self, out: &mut [u64], a: &[u64], b: &[u64], splitting: Splitting, scratch: &mut [u64]);
    /// The schoolbook, for a product of at most [`SHORT_LIMBS`].
    fn mul_short(&self, out: &mut [u64], a: &[u64], b: &[u64]);
}

/// A number in a reduced radix. Lanes past its last digit are zero.
#[derive(Clone, Copy)]
struct Digits<'a, S: Simd> {
    vectors: &'a [S::Word],
    len: usize,
}

impl<S: Simd> Digits<'_, S> {
    /// The low `vectors` vectors, and the rest.
    #[inline(always)]
    fn split_at(self, vectors: usize) -> (Self, Self) {
        let (low, high) = self.vectors.split_at(vectors);
        let len = vectors * S::LANES;
        (Self { vectors: low, len }, Self { vectors: high, len: self.len - len })
    }
}

/// The most digits that the short operand of a schoolbook product may have.
///
/// Split: a column sums at most `2 * 240` halves below 2^52, and Karatsuba adds or subtracts four
/// such columns, which stays below 2^63. Narrow: 256 products of 28-bit digits, and the carry from
/// the column below, stay below 2^64. That bounds the whole product, Karatsuba or not.
const fn max_rows<S: Radix>() -> usize {
    if S::SPLIT { 240 } else { 256 }
}

#[inline(always)]
const fn digits_in<S: Radix>(limbs: usize) -> usize {
    ceiling(limbs * 64, S::BITS as usize)
}

#[inline(always)]
const fn vectors_in<S: Radix>(limbs: usize) -> usize {
    ceiling(limbs * 64, S::BITS as usize * S::LANES)
}

#[allow(
    clippy::manual_div_ceil,
    reason = "it also finds the remainder, and short products feel that"
)]
#[inline(always)]
const fn ceiling(bits: usize, width: usize) -> usize {
    (bits + (width - 1)) / width
}

/// The most vectors of the long operand that are unpacked at a time. It is even.
#[inline(always)]
fn longest_strip(short_vectors: usize) -> usize {
    (2 * short_vectors).max(64)
}

impl<S: Radix> DigitKernel for S {
    fn limit(&self, karatsuba: bool) -> usize {
        if karatsuba && S::SPLIT { usize::MAX } else { max_rows::<S>() * S::BITS as usize / 64 }
    }

    fn scratch(&self, long: usize, short: usize) -> usize {
        let short = vectors_in::<S>(short);
        let strip = vectors_in::<S>(long).min(longest_strip(short));
        // Both operands, their columns (and one to pair the last with), and the overlap.
        (2 * strip + 3 * short + 1 + karatsuba::scratch(strip)) * S::LANES + ALIGNMENT_SLACK
    }

    fn mul(
        &self,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
        splitting: Splitting,
        scratch: &mut [u64],
    ) {
        assert!(b.len() <= self.limit(true));
        let simd = *self;
        simd.run(
            #[inline(always)]
            || in_strips(simd, out, a, b, splitting, simd.view_mut(aligned(scratch))),
        );
    }

    fn mul_short(&self, out: &mut [u64], a: &[u64], b: &[u64]) {
        // Unrolled code takes as long as if `b` were as long as `a`.
        if !(3 * b.len() >= 2 * a.len() && self.unrolled(out, a, b)) {
            let simd = *self;
            simd.run(
                #[inline(always)]
                move || on_the_stack(simd, out, a, b),
            );
        }
    }
}

/// A product in one strip, with none of the bookkeeping of [`in_strips`].
#[inline(always)]
fn on_the_stack<S: Radix>(simd: S, out: &mut [u64], a: &[u64], b: &[u64]) {
    #[repr(align(64))]
    struct Room([MaybeUninit<u64>; 2 * (SHORT_LIMBS * 64 / 28 + 12)]);
    const { assert!(digits_in::<S>(SHORT_LIMBS / 2) <= max_rows::<S>()) };
    let mut room = Room([MaybeUninit::uninit(); _]);
    let mut room = &mut room.0[..];
    let mut unpacked = core::convert::identity(
        #[inline(always)]
        |limbs: &[u64]| {
            let len = digits_in::<S>(limbs.len());
            let vectors = built_in(
                &mut room,
                ceiling(len, S::LANES),
                #[inline(always)]
                |index| digits_at(simd, limbs, index),
            );
            Digits::<S> { vectors, len }
        },
    );
    let a_digits = unpacked(a);
    let b_digits = if core::ptr::eq(a, b) { a_digits } else { unpacked(b) };
    // The narrow radix packs columns in pairs.
    let count = a_digits.vectors.len() + b_digits.vectors.len();
    let zero = core::hint::black_box(simd.splat(0));
    let columns = built_in(&mut room, count + usize::from(!S::SPLIT), |_| zero);
    schoolbook::add_product(simd, columns, a_digits, b_digits);
    Packer::new(simd, out).extend(columns);
}

/// Unpacks `b` once, and streams `a` past it in equal strips.
#[inline(always)]
fn in_strips<S: Radix>(
    simd: S,
    out: &mut [u64],
    a: &[u64],
    b: &[u64],
    splitting: Splitting,
    scratch: &mut [S::Word],
) {
    let (long, short) = (vectors_in::<S>(a.len()), vectors_in::<S>(b.len()));
    let strip = match longest_strip(short) {
        longest if long <= longest => long,
        longest => long.div_ceil(long.div_ceil(longest)).next_multiple_of(2),
    };
    let (b_vectors, scratch) = scratch.split_at_mut(short);
    let (a_vectors, scratch) = scratch.split_at_mut(strip);
    let (columns, scratch) = scratch.split_at_mut(strip + short + 1);
    let (overlap, scratch) = scratch.split_at_mut(short);
    unpack(simd, b_vectors, b, 0);
    let b_digits = Digits { vectors: b_vectors, len: digits_in::<S>(b.len()) };
    let split = b.len() >= splitting.top;
    let threshold = digits_in::<S>(splitting.below.min(max_rows::<S>()));

    let mut packer = Packer::new(simd, out);
    let mut done = 0;
    while done < long {
        let count = strip.min(long - done);
        let a_digits = if core::ptr::eq(a, b) {
            b_digits
        } else {
            unpack(simd, &mut a_vectors[..count], a, done);
            let len = (digits_in::<S>(a.len()) - done * S::LANES).min(count * S::LANES);
            Digits { vectors: &a_vectors[..count], len }
        };
        let product = &mut columns[..count + short];
        karatsuba::mul(simd, product, a_digits, b_digits, split, threshold, scratch);
        if done > 0 {
            for (column, &earlier) in product.iter_mut().zip(&*overlap) {
                *column = *column + earlier;
            }
        }
        done += count;
        let finished = if done < long {
            overlap.copy_from_slice(&product[count..]);
            count
        } else {
            columns[count + short] = simd.splat(0);
            count + short + usize::from(!S::SPLIT)
        };
        packer.extend(&columns[..finished]);
    }
}
