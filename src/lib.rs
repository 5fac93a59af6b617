//! Exact, fast arithmetic on big integers: products, and the jobs that are made of them.
//!
//! | to | call |
//! |---|---|
//! | multiply or square | [`mul`], [`sqr`] |
//! | do so into your own slice | [`mul_into`], [`sqr_into`], [`add_mul`], [`sub_mul`] |
//! | get an [`Error`] instead of a panic | [`try_mul`], and the other `try_` functions |
//! | get only some limbs of a product | [`mul_low_into`], [`mul_high_into`], [`mul_middle_into`], [`mul_cyclic_into`] |
//! | multiply many times by one long number | [`Multiplier::prepare`] |
//! | divide, or take a square root or a power | [`arith::div_rem`], [`arith::sqrt_rem`], [`arith::pow`] |
//! | print or parse | [`digits::to_string`], [`digits::parse`] |
//! | multiply matrices or polynomials | [`sums::mul_matrices`], [`sums::mul_polynomials`] |
//! | find a gcd or an inverse | `euclid::gcd` and `euclid::inverse`, with the feature `euclid` |
//! | take a modular power | `modular::pow`, with the feature `modular` |
//! | work on num-bigint's or dashu's types | the modules `num_bigint` and `dashu`, with their [features](#features) |
//! | add, subtract, compare or shift | [`limbs`] |
//! | choose the back end, the algorithm or the threads | [`Multiplier`] |
//!
//! A number is a slice of `u64` limbs, least significant first. Operands may have any lengths. An empty operand is
//! zero, and high zero limbs are allowed. A product has as many limbs as both operands together.
//!
//! ```
//! // (2^64 + 3) * 5
//! assert_eq!(limbmul::mul(&[3, 1], &[5]), [15, 5, 0]);
//! ```
//!
//! The free functions detect the CPU and pick the algorithm. They start no threads, and any number of threads may call
//! them at once.
//!
//! The time of a call depends on the operands' values, so do not use this crate on secrets.
//!
//! # Memory
//!
//! Between calls the free functions keep up to 64 MiB for each thread, and the whole process keeps up to 64 MiB
//! for each core. On Linux a workspace of 2 MiB or more is mapped directly, and **bypasses the global allocator,**
//! unless `LIMBMUL_HUGE_PAGES=0` is set.
//!
//! # Features
//!
//! | feature | what it adds |
//! |---|---|
//! | `std` (default) | Detection of the CPU at run time, memory that is kept for each thread, and huge pages on Linux. |
//! | `rayon` | `Multiplier::threads`, which spreads a large product over the current rayon pool. |
//! | `euclid` | The module `euclid`. |
//! | `modular` | The modules `modular` and `euclid`. The features below switch it on. |
//! | `num-bigint`, `num-bigint-04` | The module `num_bigint`, for that crate's releases 0.5 and 0.4. |
//! | `dashu`, `dashu-04` | The module `dashu`, for dashu-int 0.6 and 0.4. The features for two releases may both be on. |
//! | `capi`, `cli` | The C functions, and the command `limbmul`. |
//!
//! With `default-features = false` the crate is `no_std`, and needs `alloc`. It then picks its back
//! end from the target features that it is compiled with. The free functions keep no memory there, so
//! use a [`Multiplier`] in a loop.

#![no_std]
#![deny(unsafe_code)]
#![cfg_attr(partial_build, allow(unused))]
#![cfg_attr(docsrs, feature(doc_cfg))]

extern crate alloc;
#[cfg(test)]
extern crate self as limbmul;
#[cfg(any(feature = "std", test))]
#[cfg_attr(test, macro_use)]
extern crate std;

#[allow(unsafe_code)]
#[macro_use]
mod kernel;

mod api;
#[allow(unsafe_code)]
mod arch;
#[cfg(feature = "capi")]
#[allow(unsafe_code)]
mod capi;
#[cfg(test)]
#[allow(unsafe_code)]
#[path = "../tests/common/mod.rs"]
mod common;
mod detect;
mod engine;
#[allow(unsafe_code)]
mod host;
#[cfg(any(
    feature = "num-bigint",
    feature = "num-bigint-04",
    feature = "dashu",
    feature = "dashu-04"
))]
mod interop;
#[cfg(not(without = "jobs"))]
mod jobs;
mod methods;
mod plan;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod tuner;
mod tuning;
mod types;

pub use api::{
    Multiplier, Prepared, add_mul, cyclic_len, mul, mul_cyclic_into, mul_high_into, mul_into,
    mul_low_into, mul_middle_into, release_memory, sqr, sqr_into, sub_mul, try_add_mul, try_mul,
    try_mul_into, try_mul_part_into, try_mul_prepared_part_into, try_mul_uninit, try_prepare_part,
    try_sqr, try_sqr_into, try_sub_mul,
};
pub use engine::limbs;
#[cfg(any(feature = "dashu", feature = "dashu-04"))]
pub use interop::dashu;
#[cfg(any(feature = "num-bigint", feature = "num-bigint-04"))]
pub use interop::num_bigint;
#[cfg(feature = "euclid")]
pub use jobs::euclid;
#[cfg(feature = "modular")]
pub use jobs::modular;
#[cfg(not(without = "jobs"))]
pub use jobs::{arith, digits, sums};
pub use types::{Algorithm, Backend, Error, MAX_LIMBS, Part};
