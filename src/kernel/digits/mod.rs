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
mod product;
mod schoolbook;
mod unrolled;

use super::simd::Simd;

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
