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

use super::scalar::Product;
use super::simd::Simd;
use crate::types::Shape;

#[allow(unused_imports, reason = "each architecture takes its own")]
pub use {convert::write_sevens, unrolled::kernel as unrolled_kernel};

/// The longest product that is made on the stack, in limbs.
pub const STACK_LIMBS: usize = 192;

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
    /// Fully unrolled code for `shape`, if there is any.
    #[inline(always)]
    fn unrolled(self, _shape: Shape) -> Option<Product> {
        None
    }
}

/// The longest short operand that the vector kernel takes, in limbs.
#[derive(Clone, Copy, Debug)]
pub struct Capacity {
    pub schoolbook_limbs: usize,
    pub karatsuba_limbs: usize,
}

impl Capacity {
    pub const fn of<S: Radix>() -> Self {
        let schoolbook_limbs = max_rows::<S>() * S::BITS as usize / 64;
        Self {
            schoolbook_limbs,
            karatsuba_limbs: if S::SPLIT { usize::MAX } else { schoolbook_limbs },
        }
    }
}

/// Products through a [`Radix`]. `a` is never shorter than `b`, `b` is within the [`Capacity`], and
/// the same slice twice is squared.
pub trait VectorKernel: Sync {
    /// The scratch limbs that [`Self::mul`] needs. It never falls as either length grows.
    fn scratch(&self, long: usize, short: usize) -> usize;
    /// The schoolbook, or Karatsuba if there is a `floor`: the fewest limbs of a part that splits
    /// again.
    fn mul(&self, out: &mut [u64], a: &[u64], b: &[u64], floor: Option<usize>, scratch: &mut [u64]);
    /// The schoolbook, for a product of at most [`STACK_LIMBS`].
    fn mul_on_stack(&self, out: &mut [u64], a: &[u64], b: &[u64]);
    /// The code that [`Self::mul_on_stack`] runs for `shape`, if that is short enough for it.
    fn kernel(&self, shape: Shape) -> Option<Product>;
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

#[allow(clippy::manual_div_ceil, reason = "`div_ceil` also finds the remainder, which is slower")]
#[inline(always)]
const fn ceiling(bits: usize, width: usize) -> usize {
    (bits + (width - 1)) / width
}

/// Turns the arguments of a [`Product`] into slices.
///
/// # Safety
/// As for a call of that product.
#[inline(always)]
unsafe fn operands<'a>(
    (out, a, b): (*mut u64, *const u64, *const u64),
    (long, short): (usize, usize),
) -> (&'a mut [u64], &'a [u64], &'a [u64]) {
    use core::slice::{from_raw_parts, from_raw_parts_mut};
    // SAFETY: the caller promises these lengths.
    unsafe {
        (from_raw_parts_mut(out, long + short), from_raw_parts(a, long), from_raw_parts(b, short))
    }
}
