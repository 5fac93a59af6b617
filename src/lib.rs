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
//! Division and modular reduction need only part of a product. [`mul_low_into`], [`mul_high_into`],
//! [`mul_middle_into`] and [`mul_cyclic_into`] make that part in less time, and a [`Prepared`]
//! operand speeds up many products by one number.
//!
//! Time depends on the operands' values, so do not use this crate on secrets.

#![no_std]
#![deny(unsafe_code)]

extern crate alloc;
#[cfg(test)]
extern crate self as limbmul;
#[cfg(any(feature = "std", test))]
#[cfg_attr(test, macro_use)]
extern crate std;

#[allow(unsafe_code)]
#[macro_use]
mod kernel;

mod algorithm;
#[allow(unsafe_code)]
mod arch;
#[cfg(feature = "capi")]
#[allow(unsafe_code)]
mod capi;
mod choice;
#[cfg(test)]
#[allow(unsafe_code)]
#[path = "../tests/common/mod.rs"]
mod common;
mod detect;
pub mod digits;
mod functions;
#[allow(unsafe_code)]
mod host;
#[cfg(any(
    feature = "num-bigint",
    feature = "num-bigint-04",
    feature = "dashu",
    feature = "dashu-04"
))]
mod interop;
mod multiplier;
mod partial;
#[cfg(test)]
mod tests;
mod types;

pub use algorithm::Prepared;
pub use functions::{mul, mul_into, release_memory, sqr, sqr_into};
#[cfg(any(feature = "dashu", feature = "dashu-04"))]
pub use interop::dashu;
#[cfg(any(feature = "num-bigint", feature = "num-bigint-04"))]
pub use interop::num_bigint;
pub use multiplier::Multiplier;
pub use partial::{cyclic_len, mul_cyclic_into, mul_high_into, mul_low_into, mul_middle_into};
pub use types::{Algorithm, Backend, Error, MAX_LIMBS};
