//! Products in a reduced radix, where vector lanes have room to defer every carry.
//!
//! Operands are unpacked into unsigned *digits*, one to a lane. The low and the high half of each
//! product of two digits go to neighbouring *columns*, which are signed, and one to a lane as well.
//! The columns are carried once, as they are packed back into limbs.
//!
//! There are three schoolbooks: `Ifma` in radix 2^52, and `TwoFma` and `Unfused` in radix
//! 2^48. They share everything else. `docs/schoolbook.md` shows that no column overflows.

pub mod accumulators;
mod band;
mod columns;
pub mod convert;
pub mod decimal;
#[cfg(any(arch_avx, test))]
mod ifma;
mod karatsuba;
#[cfg(feature = "modular")]
pub mod modular;
mod product;
mod room;
pub mod svoboda;
#[cfg(any(arch_avx, arch_aarch64, test))]
mod two_fma;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128", not(plain_rust)))]
mod unfused;

use super::scalar::{Product, Triangle};
use super::simd::Simd;
use crate::types::{Half, Shape};
use core::mem::MaybeUninit;

#[cfg(any(arch_avx, test))]
pub use ifma::Ifma;
pub use karatsuba::{is_balanced, splits};
#[cfg(any(arch_avx, arch_aarch64, test))]
pub use two_fma::TwoFma;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128", not(plain_rust)))]
pub use unfused::Unfused;

#[cfg(test)]
pub use two_fma::EXTREME_DIGITS;

/// The longest product that is made on the stack, in limbs.
pub const STACK_LIMBS: usize = 192;
/// The longest product that a vector band is made of, in limbs.
pub const BAND_LIMBS: usize = 320;
/// The most digits that the short operand of a schoolbook product may have.
const MAX_ROWS: usize = 240;

/// An instruction set with a vector schoolbook, and the operations that convert to its radix and
/// back.
pub trait Radix: Simd {
    type Schoolbook: Schoolbook<Self>;
    const DIGIT_BITS: u32 = Self::Schoolbook::DIGIT_BITS;

    /// The vector of digits that starts at `bytes`, as integers.
    ///
    /// # Safety
    /// A whole vector's bytes are readable there.
    #[inline(always)]
    unsafe fn load_digits(self, bytes: *const u8) -> Self::Word {
        // SAFETY: the caller's promise.
        unsafe { convert::load_digits(self, bytes) }
    }
    /// As [`Self::load_digits`] from byte `start` of `limbs`, with zeros past their end. `start` is that of a vector
    /// of digits. Only the schoolbook for IFMA calls it, so no other instruction set need override it.
    #[inline(always)]
    fn digits_from(self, limbs: &[u64], start: usize) -> Self::Word {
        convert::digits_from(self, limbs, start)
    }
    /// As [`Self::digits_from`], for a vector that starts within `limbs`, less than a whole vector before their end.
    #[inline(always)]
    fn last_digits(self, limbs: &[u64], start: usize) -> Self::Word {
        self.digits_from(limbs, start)
    }
    /// What each signed column carries into the next.
    fn carries(self, columns: Self::Word) -> Self::Word;
    /// Whether `a` and `b` have a set bit in common.
    fn overlap(self, a: Self::Word, b: Self::Word) -> bool;
    /// The top bit of each lane, with the first lane's lowest.
    #[inline(always)]
    fn signs(self, word: Self::Word) -> u64 {
        super::simd::lanes(&[word]).iter().rev().fold(0, |signs, lane| signs << 1 | lane >> 63)
    }
    /// Adds the product of the low 32 bits of each lane of `a` and `b` to `sum`. Only an instruction set whose
    /// modular products take narrow digits needs to override it.
    #[cfg_attr(not(feature = "modular"), allow(dead_code))]
    #[inline(always)]
    fn add_narrow_product(self, sum: Self::Word, a: Self::Word, b: Self::Word) -> Self::Word {
        let low =
            inlined!(|word: Self::Word, lane: usize| super::simd::lanes(&[word])[lane]
                & u64::from(u32::MAX));
        sum + self.build(inlined!(|lane: usize| low(a, lane) * low(b, lane)))
    }
    /// The lanes of `even` and `odd` in turn.
    #[cfg_attr(not(any(arch_avx, arch_aarch64)), allow(dead_code))]
    fn interleave(self, even: Self::Word, odd: Self::Word) -> [Self::Word; 2];
    /// Writes the digits end to end from `bytes` on. It may overwrite a whole vector's bytes.
    ///
    /// # Safety
    /// Those bytes are writable.
    unsafe fn store_digits(self, bytes: *mut u8, digits: Self::Word);
    /// As [`Self::store_digits`] from byte `start` of `out`, as far as they fit. It is for a vector
    /// of digits that starts within `out`, less than a whole vector before its end.
    fn store_last_digits(self, out: &mut [MaybeUninit<u64>], start: usize, digits: Self::Word);
}

/// A way to multiply digits on the vectors of `S`.
pub trait Schoolbook<S: Simd> {
    const DIGIT_BITS: u32;
    /// Whether it needs the [default floating-point mode](crate::host::rounding).
    const IN_DOUBLES: bool;

    /// Puts digits into the form that [`Self::mul`] takes. That keeps their order, and keeps zero.
    #[inline(always)]
    fn encode(_simd: S, integers: S::Word) -> S::Word {
        integers
    }
    /// The integer difference of two vectors of encoded digits.
    #[inline(always)]
    fn difference(_simd: S, x: S::Word, y: S::Word) -> S::Word {
        x - y
    }
    /// Writes the sums for the columns of `a * b`, as many vectors as both operands have. It is
    /// inlined.
    ///
    /// `a` is no shorter than `b`, which has at most [`MAX_ROWS`] digits, and the same digits twice
    /// are squared.
    ///
    /// # Safety
    /// `columns` has room for those vectors and `spare` for one more, and nothing else refers to
    /// them.
    unsafe fn mul(simd: S, columns: *mut S::Word, spare: *mut S::Word, a: Digits<S>, b: Digits<S>);
    /// As [`Self::mul`], for the vectors of columns in `band` alone, and with no case for a square.
    /// They get every half that falls in them, but perhaps not the high ones from below.
    ///
    /// # Safety
    /// As [`Self::mul`]. The product has the columns of `band`, and there is at least one.
    unsafe fn band(simd: S, sums: [*mut S::Word; 2], a: Digits<S>, b: Digits<S>, band: Band);
    /// Vector `index` of the columns, from the sums that [`Self::mul`] left.
    ///
    /// # Safety
    /// That call had these pointers, and its product has that vector.
    #[inline(always)]
    unsafe fn column(
        _simd: S,
        columns: *mut S::Word,
        _spare: *mut S::Word,
        index: usize,
    ) -> S::Word {
        // SAFETY: the caller's promise.
        unsafe { *columns.add(index) }
    }
    /// Sets `out` to `a * b` with no scratch, if it has a way for so short a `b`, and says whether it did.
    #[inline(always)]
    fn try_thin(_simd: S, _out: &mut [MaybeUninit<u64>], _a: &[u64], _b: &[u64]) -> bool {
        false
    }
    /// Writes `a * b` to `columns`, as many vectors as both have, if it has unrolled code for these lengths. It says
    /// whether it did. The same digits twice are squared. `widest` is the most vectors of any part at this level.
    #[inline(always)]
    fn try_in_registers(
        _simd: S,
        _columns: &mut [MaybeUninit<S::Word>],
        _a: Digits<S>,
        _b: Digits<S>,
        _widest: usize,
    ) -> bool {
        false
    }
    /// Fully unrolled code for `shape`, if there is any.
    #[inline(always)]
    fn unrolled(_shape: Shape) -> Option<Product> {
        None
    }
}

/// The vectors of columns from `first` up to `end`.
#[derive(Clone, Copy)]
pub struct Band {
    first: usize,
    end: usize,
}

/// The longest short operand that the schoolbook of `S` takes, in limbs.
pub const fn schoolbook_limbs<S: Radix>() -> usize {
    MAX_ROWS * S::DIGIT_BITS as usize / 64
}

/// Products through a [`Radix`]. The same slice twice is squared. Each method panics unless `a` is
/// at least as long as `b`, `b` is not empty, and the other lengths are as it describes.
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
    /// The schoolbook for any shape. It panics on a product of more than [`STACK_LIMBS`].
    fn looped_kernel(&self) -> Product;
    /// As [`Self::looped_kernel`], with one level of Karatsuba if the shape [`is_balanced`]. Only IFMA has it.
    fn karatsuba_kernel(&self) -> Option<Product>;
    /// Sets `out`, which is not empty, to the limbs of `a * b` from `start` on, unless their guard
    /// is doubtful. It says whether it did. The product has at most [`BAND_LIMBS`].
    fn try_band(&self, out: &mut [u64], a: &[u64], b: &[u64], start: usize) -> bool;
    /// The band for one half of a product of at most [`STACK_LIMBS`]. It is exact, and returns zero.
    fn triangle_kernel(&self, half: Half) -> Triangle;
}

/// A number as `len` encoded digits, at least one, in as few vectors as hold them. Lanes past the
/// last digit are zero.
#[derive(Clone, Copy)]
pub struct Digits<'a, S: Simd> {
    vectors: &'a [S::Word],
    len: usize,
}

impl<S: Simd> Digits<'_, S> {
    /// The vectors in `range`, which is not empty.
    #[inline(always)]
    #[cfg(any(arch_avx, test))]
    fn part(self, range: core::ops::Range<usize>) -> Self {
        let len = self.len.min(range.end * S::LANES) - range.start * S::LANES;
        Self { vectors: &self.vectors[range], len }
    }

    /// The low `vectors` vectors, and the rest.
    #[inline(always)]
    fn split_at(self, vectors: usize) -> (Self, Self) {
        let (low, high) = self.vectors.split_at(vectors);
        let len = vectors * S::LANES;
        (Self { vectors: low, len }, Self { vectors: high, len: self.len - len })
    }
}

/// Turns the sums that [`Schoolbook::mul`] left in `columns` and `spare` into the columns.
///
/// # Safety
/// As [`Schoolbook::column`].
#[inline(always)]
unsafe fn gather_columns<S: Radix>(simd: S, columns: &mut [S::Word], spare: *mut S::Word) {
    let start = columns.as_mut_ptr();
    for index in 0..columns.len() {
        // SAFETY: the caller's promise.
        unsafe { *start.add(index) = S::Schoolbook::column(simd, start, spare, index) };
    }
}

/// `len` vectors of zeros.
///
/// # Safety
/// `columns` has room for them, and nothing else refers to it.
#[inline(always)]
#[cfg_attr(not(arch_avx), allow(dead_code))]
unsafe fn cleared<'a, S: Radix>(simd: S, columns: *mut S::Word, len: usize) -> &'a mut [S::Word] {
    // A call to `memset` would cost more than these few stores.
    let zero = core::hint::black_box(simd.splat(0));
    // SAFETY: the caller promises the room, and it is all written first.
    unsafe {
        (0..len).for_each(|index| columns.add(index).write(zero));
        core::slice::from_raw_parts_mut(columns, len)
    }
}

/// The lanes of `digits` from `first` up, or `None` if there are none.
#[inline(always)]
fn lanes_from<S: Simd>(simd: S, digits: S::Word, first: isize) -> Option<S::Word> {
    use super::simd::MAX_LANES;
    const MASKS: [[u64; MAX_LANES]; 2] = [[0; MAX_LANES], [u64::MAX; MAX_LANES]];
    match first {
        ..=0 => Some(digits),
        _ if first as usize >= S::LANES => None,
        _ => Some(digits & simd.load_at(MASKS.as_flattened(), MAX_LANES - first as usize)),
    }
}

#[inline(always)]
const fn digits_in<S: Radix>(limbs: usize) -> usize {
    ceiling(limbs * 64, S::DIGIT_BITS as usize)
}

#[inline(always)]
const fn vectors_in<S: Radix>(limbs: usize) -> usize {
    ceiling(limbs * 64, S::DIGIT_BITS as usize * S::LANES)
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
) -> (&'a mut [MaybeUninit<u64>], &'a [u64], &'a [u64]) {
    use core::slice::{from_raw_parts, from_raw_parts_mut};
    // SAFETY: the caller promises these lengths.
    unsafe {
        (
            from_raw_parts_mut(out.cast(), long + short),
            from_raw_parts(a, long),
            from_raw_parts(b, short),
        )
    }
}
