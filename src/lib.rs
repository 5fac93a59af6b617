//! Exact, fast multiplication of big integers.
//!
//! A number is a slice of `u64` limbs, least significant first. Operands may have any lengths, an
//! empty one is zero, and high zero limbs are allowed. A product has as many limbs as both.
//!
//! ```
//! // (2^64 + 3) * 5
//! assert_eq!(limbmul::mul(&[3, 1], &[5]), [15, 5, 0]);
//! ```
//!
//! [`mul`], [`sqr`], [`mul_into`] and [`sqr_into`] detect the CPU and pick the algorithm. They
//! start no threads, may be called from any number, and keep at most 64 MiB for each. A
//! [`Multiplier`] lets you choose, owns its memory, and returns an [`Error`] where they panic.
//!
//! Time depends on the operands' values, so do not use this crate on secrets.

#![no_std]
#![deny(unsafe_code)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

/// Gives an enum a list of its values, and `Display` and `FromStr` by these names.
macro_rules! names {
    ($type:ident, $unknown:expr, { $($variant:ident: $name:literal,)* }) => {
        impl $type {
            pub(crate) const ALL: [Self; [$($name),*].len()] = [$(Self::$variant),*];

            pub(crate) fn name_with_nul(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!($name, "\0"),)*
                }
            }

            fn name(self) -> &'static str {
                self.name_with_nul().trim_end_matches('\0')
            }
        }

        impl core::fmt::Display for $type {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.pad(self.name())
            }
        }

        impl core::str::FromStr for $type {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self, Error> {
                let named = |value: &Self| value.name().eq_ignore_ascii_case(name);
                Self::ALL.into_iter().find(named).ok_or($unknown)
            }
        }
    };
}

#[allow(unsafe_code)]
#[macro_use]
mod kernel;

mod algorithm;
#[allow(unsafe_code)]
mod arch;
mod backend;
#[cfg(feature = "capi")]
#[allow(unsafe_code)]
mod capi;
#[cfg(test)]
#[allow(unsafe_code)]
#[path = "../tests/common/mod.rs"]
mod common;
pub mod digits;
mod error;
mod free;
#[cfg(any(feature = "num-bigint", feature = "dashu"))]
mod interop;
mod multiplier;

pub use backend::Backend;
pub use error::Error;
pub use free::{mul, mul_into, sqr, sqr_into};
#[cfg(feature = "dashu")]
pub use interop::dashu;
#[cfg(feature = "num-bigint")]
pub use interop::num_bigint;
pub use multiplier::{Algorithm, Multiplier};

/// The most limbs that a product may have: 2^32 on a 64-bit target, and 2^24 on a 32-bit one.
pub const MAX_LIMBS: usize = algorithm::MAX_LIMBS;
