//! Gcds, cofactors, inverses and Jacobi symbols, by their identities.
#![no_main]

#[path = "../../tests/common/euclid.rs"]
mod euclid;
mod operands;

use limbmul::{Backend, Multiplier};
use operands::{Run, big, limbs};

/// The runs of limbs that one number is made of.
type Runs = [Option<Run>; 2];

libfuzzer_sys::fuzz_target!(|input: (u8, u64, [Runs; 2], Vec<(u64, u8)>)| {
    let (backend, seed, [first, second], quotients) = input;
    let backends: Vec<Backend> = Backend::available().collect();
    let mut multiplier =
        Multiplier::with_backend(backends[usize::from(backend) % backends.len()]).unwrap();
    // The algorithm meets these quotients first, and then the two numbers.
    let (mut a, mut b) = (big(&limbs(&first, seed)), big(&limbs(&second, !seed)));
    for (quotient, shift) in quotients {
        (a, b) = (((&a * (quotient >> (shift % 64))) << (shift / 128 * 90)) + b, a);
    }
    euclid::check(&mut multiplier, &a, &b);
});
