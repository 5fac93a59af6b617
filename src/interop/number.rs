//! What the adapters need of another crate's integer.

use super::thresholds::JobThresholds;
use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

/// Another crate's integer. The methods that start with `own` are that crate's.
pub trait Number: Default {
    /// Why a text is not a number.
    type ParseError;
    #[doc(hidden)]
    const THRESHOLDS: JobThresholds;
    /// Whether `limbs_of` borrows.
    const LENDS_LIMBS: bool;
    /// Whether it is negative, and how many limbs it has.
    fn shape_of(number: &Self) -> (bool, usize);
    /// The bits of a base that the crate's own power multiplies, and does not shift.
    fn multiplied_bits(number: &Self) -> u64;
    fn limbs_of(number: &Self) -> Cow<'_, [u64]>;
    fn append_limbs(number: &Self, limbs: &mut Vec<u64>) {
        limbs.extend_from_slice(&Self::limbs_of(number));
    }
    /// The number, unless its type has no sign and `is_negative` is set.
    fn of_limbs(is_negative: bool, limbs: &[u64]) -> Option<Self>;
    /// Sets `number` to a result whose sign comes from those of the operands.
    fn set(number: &mut Self, is_negative: bool, limbs: &[u64]) {
        *number = signed(is_negative, limbs);
    }
    /// Adds `a * b` to `sum`, by the adapter's product and the crate's own sum.
    fn add_product(sum: &mut Self, a: &Self, b: &Self);
    fn own_div_rem(a: &Self, b: &Self) -> (Self, Self);
    fn own_sqrt(a: &Self) -> Self;
    fn own_sqrt_rem(a: &Self) -> (Self, Self);
    fn own_gcd(a: &Self, b: &Self) -> Self;
    fn own_pow(base: &Self, exponent: u32) -> Self;
    fn own_product(factors: &[Self]) -> Self;
    /// A modular power, if the crate has one.
    fn own_modpow(_base: &Self, _exponent: &Self, _modulus: &Self) -> Option<Self> {
        None
    }
    fn own_to_string(a: &Self, base: u32) -> String;
    fn own_parse(text: &str, base: u32) -> Result<Self, Self::ParseError>;
}

/// A result whose sign comes from those of the operands.
pub fn signed<T: Number>(is_negative: bool, limbs: impl AsRef<[u64]>) -> T {
    T::of_limbs(is_negative, limbs.as_ref()).expect("an operand of this type was negative")
}

/// Keeps a long job's code out of the way of the short ones, which take only a few nanoseconds.
#[inline(never)]
pub fn apart<R>(job: impl FnOnce() -> R) -> R {
    job()
}
