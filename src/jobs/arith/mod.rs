//! Quotients, square roots, powers and products of many factors.
//!
//! Numbers are limbs as for [`mul`](crate::mul): they may be empty, or have high zero limbs. A vector
//! that is returned has none, so zero comes back empty.
//!
//! ```
//! use limbmul::arith;
//!
//! let power = arith::pow(&[10], 30)?;
//! assert_eq!(arith::sqrt_rem(&power)?, (vec![1_000_000_000_000_000], vec![]));
//! assert_eq!(arith::div_rem(&power, &[7])?.1, [1]);
//! assert_eq!(arith::product(&[&[2], &[3], &[7]])?, [42]);
//!
//! let mut quotient = [7; 2];
//! arith::div_into(&mut quotient, &[0, 1], &[2])?;
//! assert_eq!(quotient, [1 << 63, 0]);
//! # Ok::<(), limbmul::Error>(())
//! ```
//!
//! A function that ends in `_into` allocates no result. It fills your slice with the result and with zeros
//! above it, or returns an error and writes nothing. Any length that the result fits will do.
//!
//! Each function is also a method of [`Multiplier`](crate::Multiplier).

// The comments in this module write `B` for 2^64. `docs/arith.md` proves their bounds.

pub(super) mod blocks;
pub(crate) mod division;
mod divisor;
pub(crate) mod powers;
mod reciprocal;
mod recursion;
pub(crate) mod root;
mod svoboda;

use super::output::NewVector;
use alloc::vec::Vec;
pub use divisor::Divisor;

job! {
    /// Returns the quotient of `a` by `b`, rounded down, and the remainder.
    ///
    /// For many divisions by one number, a [`Divisor`] is faster.
    ///
    /// # Errors
    /// [`DivisionByZero`](crate::Error::DivisionByZero), [`OutOfMemory`](crate::Error::OutOfMemory), and
    /// [`TooLarge`](crate::Error::TooLarge) if an operand has [`MAX_LIMBS`](crate::MAX_LIMBS) or more.
    #[doc(alias = "mpn_tdiv_qr")]
    pub fn arith::div_rem(a: &[u64], b: &[u64]) -> (Vec<u64>, Vec<u64>);
    method div_rem and div_rem_with = |engine, a, b| division::to_vectors(engine, a, b, None)
}

job! {
    /// As [`div_rem`], into slices. A `quotient` as long as `a` and a `remainder` as long as `b` are always
    /// enough.
    ///
    /// # Errors
    /// [`ShortOutput`](crate::Error::ShortOutput), and as [`div_rem`].
    pub fn arith::div_rem_into(quotient: &mut [u64], remainder: &mut [u64], a: &[u64], b: &[u64]) -> ();
    method div_rem_into = |engine, q, r, a, b| division::to_slices(engine, Some(q), Some(r), a, b, None)
}

job! {
    /// As [`div_rem_into`], for the quotient alone, which takes less time.
    ///
    /// # Errors
    /// As [`div_rem_into`].
    #[doc(alias = "mpz_tdiv_q")]
    pub fn arith::div_into(quotient: &mut [u64], a: &[u64], b: &[u64]) -> ();
    method div_into = |engine, q, a, b| division::to_slices(engine, Some(q), None, a, b, None)
}

job! {
    /// As [`div_rem_into`], for the remainder alone. By one limb, that is several times as fast.
    ///
    /// # Errors
    /// As [`div_rem_into`].
    #[doc(alias("mpz_tdiv_r", "mpn_mod_1"))]
    pub fn arith::rem_into(remainder: &mut [u64], a: &[u64], b: &[u64]) -> ();
    method rem_into = |engine, r, a, b| division::to_slices(engine, None, Some(r), a, b, None)
}

job! {
    /// Returns the square root of `a`, rounded down, and what `a` has over its square.
    ///
    /// # Errors
    /// [`OutOfMemory`](crate::Error::OutOfMemory), and [`TooLarge`](crate::Error::TooLarge) if `a` has
    /// [`MAX_LIMBS`](crate::MAX_LIMBS) or more.
    #[doc(alias("mpn_sqrtrem", "isqrt"))]
    pub fn arith::sqrt_rem(a: &[u64]) -> (Vec<u64>, Vec<u64>);
    method sqrt_rem and sqrt_rem_with = root::to_vectors
}

job! {
    /// As [`sqrt_rem`], into slices. For either, `a.len() / 2 + 1` limbs are always enough.
    ///
    /// # Errors
    /// [`ShortOutput`](crate::Error::ShortOutput), and as [`sqrt_rem`].
    pub fn arith::sqrt_rem_into(root: &mut [u64], remainder: &mut [u64], a: &[u64]) -> ();
    method sqrt_rem_into = |engine, s, r, a| root::to_slices(engine, s, Some(r), a).map(drop)
}

job! {
    /// As [`sqrt_rem_into`], for the root alone, which takes less time. It says whether `a` is a perfect
    /// square.
    ///
    /// # Errors
    /// As [`sqrt_rem_into`].
    #[doc(alias = "mpz_sqrt")]
    pub fn arith::sqrt_into(root: &mut [u64], a: &[u64]) -> bool;
    method sqrt_into = |engine, s, a| root::to_slices(engine, s, None, a)
}

job! {
    /// Returns `base` to the power `exponent`. Zero to the power zero is one.
    ///
    /// # Errors
    /// [`OutOfMemory`](crate::Error::OutOfMemory), and [`TooLarge`](crate::Error::TooLarge), before any work,
    /// if the result would have [`MAX_LIMBS`](crate::MAX_LIMBS) or more, or be within a bit of that.
    #[doc(alias = "mpz_pow_ui")]
    pub fn arith::pow(base: &[u64], exponent: u64) -> Vec<u64>;
    method pow and pow_with = |engine, base, exponent| powers::pow(engine, NewVector, base, exponent)
}

job! {
    /// Returns the product of all the `factors`, by a balanced tree. The product of no factors is one.
    ///
    /// # Errors
    /// As [`pow`].
    pub fn arith::product(factors: &[&[u64]]) -> Vec<u64>;
    method product and product_with = |engine, factors| powers::product(engine, NewVector, factors)
}
