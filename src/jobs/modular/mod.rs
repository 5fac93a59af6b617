//! Products and powers under a modulus, which may be odd or even.
//!
//! **Nothing here is constant-time, so it is not for private keys.**
//!
//! Numbers are limbs as for [`mul`](crate::mul): they may be empty, or have high zero limbs. The
//! results are the least residues and have none, so zero comes back empty.
//!
//! ```
//! use limbmul::modular::{self, Power};
//!
//! assert_eq!(modular::pow(&[3], &[1000], &[1000])?, [1]);
//! let fermat = |p: &'static [u64]| Power { base: &[2], exponent: p, modulus: p };
//! assert_eq!(modular::pow_each(&[fermat(&[13]), fermat(&[15])])?, [[2], [8]]);
//! # Ok::<(), limbmul::Error>(())
//! ```
//!
//! [`pow`] makes one power, and [`pow_each`] makes many side by side in a vector's lanes. A [`Modulus`]
//! is for any other chain of products and sums. Each function is also a method of
//! [`Multiplier`](crate::Multiplier).

// The comments in this module write `B` for 2^64. `docs/modular.md` has the methods and their proofs.

pub(crate) mod each;
mod exponent;
mod folding;
mod inversion;
mod modulus;
mod montgomery;
pub(crate) mod power;
mod reducer;
mod weights;

use super::output::NewVector;
use alloc::vec::Vec;
pub use modulus::{Modulus, Residue};
pub use power::Power;

job! {
    /// Returns `base` to the power `exponent`, modulo `modulus`. Zero to the power zero is one.
    ///
    /// It is not constant-time, so it is not for private keys.
    ///
    /// # Errors
    /// [`ZeroModulus`](crate::Error::ZeroModulus), [`OutOfMemory`](crate::Error::OutOfMemory), and
    /// [`TooLarge`](crate::Error::TooLarge), before any work, if the modulus has over half of
    /// [`MAX_LIMBS`](crate::MAX_LIMBS), or another operand all of it.
    #[doc(alias("mpz_powm", "modpow", "modexp"))]
    pub fn modular::pow(base: &[u64], exponent: &[u64], modulus: &[u64]) -> Vec<u64>;
    method pow_mod and pow_with =
        |engine, base, exponent, modulus| power::pow(engine, NewVector, Power { base, exponent, modulus })
}

job! {
    /// Fills `out` with [`pow`], and with zeros above it. The modulus's length is always enough. After an
    /// error, `out` is as it was.
    ///
    /// # Errors
    /// [`ShortOutput`](crate::Error::ShortOutput), and as [`pow`].
    pub fn modular::pow_into(out: &mut [u64], base: &[u64], exponent: &[u64], modulus: &[u64]) -> ();
    method pow_mod_into =
        |engine, out, base, exponent, modulus| power::pow(engine, out, Power { base, exponent, modulus })
}

job! {
    /// Returns [`pow`] of each of the `powers`, in their order.
    ///
    /// Those with odd moduli of about the same length share a vector, one to a lane, where that is faster.
    ///
    /// # Errors
    /// As [`pow`], for the first that has one.
    pub fn modular::pow_each(powers: &[Power]) -> Vec<Vec<u64>>;
    method pow_mod_each and pow_each_with = each::to_vectors
}
