//! Numbers as digit strings, in any base from 2 to 36.
//!
//! Digits are ASCII, most significant first, in either case. There is no sign, and an empty string
//! is zero. Results are in lower case, with no leading zeros, and zero is `"0"`.
//!
//! ```
//! use limbmul::digits;
//!
//! assert_eq!(digits::to_string(&[0, 1], 10)?, "18446744073709551616");
//! assert_eq!(digits::parse("10000000000000002", 16)?, [2, 1]);
//! assert_eq!(digits::mul("123456789", "987654321", 10)?, "121932631112635269");
//! assert_eq!(digits::mul("FF", "ff", 16)?, "fe01");
//! # Ok::<(), limbmul::Error>(())
//! ```
//!
//! A function that ends in `_into` allocates no result, and writes nothing if it returns an error. Each
//! function is also a method of [`Multiplier`](crate::Multiplier).

mod decimal;
mod group;
mod kronecker;
mod ladder;
pub(crate) mod parse;
pub(crate) mod print;
mod vectors;

use super::output::NewVector;
use alloc::string::String;
use alloc::vec::Vec;

job! {
    /// Returns the digits of `a` in `base`. A base that is a power of two takes linear time.
    ///
    /// # Errors
    /// [`InvalidBase`](crate::Error::InvalidBase), [`OutOfMemory`](crate::Error::OutOfMemory), and
    /// [`TooLarge`](crate::Error::TooLarge), before any work, from within 1% of
    /// [`MAX_LIMBS`](crate::MAX_LIMBS).
    #[doc(alias("mpn_get_str", "to_str_radix"))]
    pub fn digits::to_string(a: &[u64], base: u32) -> String;
    method to_string and to_string_with = print::to_string
}

job! {
    /// Writes the digits of `a` to the start of `text`, and returns how many there are. The other bytes stay as
    /// they were. `20 * a.len() + 1` bytes are enough in base 10 or above, and `64 * a.len() + 1` in any.
    ///
    /// ```
    /// let mut text = [b'.'; 5];
    /// assert_eq!(limbmul::digits::to_string_into(&mut text, &[255], 16)?, 2);
    /// assert_eq!(&text, b"ff...");
    /// # Ok::<(), limbmul::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`ShortOutput`](crate::Error::ShortOutput), and as [`to_string`].
    pub fn digits::to_string_into(text: &mut [u8], a: &[u64], base: u32) -> usize;
    method to_string_into = print::to_slice
}

job! {
    /// Returns the limbs of the number that `text` writes in `base`, with no high zero limbs. A base
    /// that is a power of two takes linear time.
    ///
    /// # Errors
    /// [`InvalidDigit`](crate::Error::InvalidDigit) for the first byte that is not a digit, and as
    /// [`to_string`].
    #[doc(alias = "from_str_radix")]
    pub fn digits::parse(text: impl AsRef<[u8]>, base: u32) -> Vec<u64>;
    method parse and parse_with =
        |engine, text, base| parse::parse(engine, NewVector, AsRef::as_ref(&text), base)
}

job! {
    /// Fills `out` with the number that `text` writes, and with zeros above it. One limb for each 19 digits, and
    /// one more, are enough in base 10 or below. In any base, one for each 12 and one more are.
    ///
    /// # Errors
    /// [`ShortOutput`](crate::Error::ShortOutput), and as [`parse()`].
    pub fn digits::parse_into(out: &mut [u64], text: impl AsRef<[u8]>, base: u32) -> ();
    method parse_into = |engine, out, text, base| parse::parse(engine, out, AsRef::as_ref(&text), base)
}

job! {
    /// As [`parse_into`], where each byte is a digit's value, and not its symbol.
    ///
    /// ```
    /// let mut out = [0];
    /// limbmul::digits::parse_values_into(&mut out, &[1, 15], 16)?;
    /// assert_eq!(out, [0x1f]);
    /// # Ok::<(), limbmul::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`parse_into`].
    #[doc(alias("mpn_set_str", "from_radix_be"))]
    pub fn digits::parse_values_into(out: &mut [u64], values: &[u8], base: u32) -> ();
    method parse_values_into = parse::parse_values
}

job! {
    /// Returns `a * b` in `base`, with no conversion to limbs and back.
    ///
    /// # Errors
    /// As [`parse()`].
    pub fn digits::mul(a: impl AsRef<[u8]>, b: impl AsRef<[u8]>, base: u32) -> String;
    method mul_digits and mul_with =
        |engine, a, b, base| kronecker::product(engine, AsRef::as_ref(&a), AsRef::as_ref(&b), base)
}
