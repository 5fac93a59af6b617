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
//! start no threads, and may be called from any number. [`try_mul`] and the other `try_` functions
//! return an [`Error`] where those panic, and also add a product to a sum, or write one into
//! uninitialized memory. A [`Multiplier`] lets you choose the back end, and owns its memory.
//!
//! Division and modular reduction need only a [`Part`] of a product. [`mul_low_into`],
//! [`mul_high_into`], [`mul_middle_into`] and [`mul_cyclic_into`] leave out what work they can.
//! Where they can leave out none, as in the low or high half of a long product, they take about as
//! long as the whole. A [`Prepared`] operand speeds up many long products by one number, and
//! [`limbs`] has the loops that go between products.
//!
//! [`arith`] divides, and takes square roots and powers. [`digits`] prints and parses.
//! [`sums`] has dot products, matrices and polynomials. With their features, `euclid` has gcds and
//! inverses, and `modular` has products and powers under a modulus.
//!
//! Time depends on the operands' values, so do not use this crate on secrets.
//!
//! # Memory
//!
//! Between calls the free functions keep up to 64 MiB for each thread, and for each core in all. On
//! Linux a workspace of 2 MiB or more is mapped directly, and **bypasses the global allocator,**
//! unless `LIMBMUL_HUGE_PAGES=0` is set.
//!
//! # Features
//!
//! | feature | what it adds |
//! |---|---|
//! | `std` (default) | Detection of the CPU at run time, and memory that is kept for each thread. |
//! | `rayon` | `Multiplier::threads`, which spreads a large product over a rayon pool. |
//! | `euclid` | The module `euclid`. |
//! | `modular` | The modules `modular` and `euclid`. The features below switch it on. |
//! | `num-bigint`, `num-bigint-04` | The module `num_bigint`, for that crate's releases 0.5 and 0.4. |
//! | `dashu`, `dashu-04` | The module `dashu`, for dashu-int 0.6 and 0.4. |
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
