//! The suite of products on every back end that the CPU has, through the public API.

#[path = "../common/mod.rs"]
mod common;
mod division;
mod euclid;
mod jobs;
mod limbs;
mod modular;
mod outputs;
mod partial;
mod properties;
mod suite;
mod sums;

use limbmul::{Backend, Multiplier};

/// The suite takes one in this many of its longer lengths.
const STRIDE: usize = 1;

/// What the suite runs on.
fn back_ends() -> Vec<Multiplier> {
    Backend::available().map(|backend| Multiplier::with_backend(backend).unwrap()).collect()
}

/// CI sets the variable, so that a back end cannot drop out of the suite unseen.
#[test]
fn the_expected_back_ends_are_tested() {
    let names: Vec<String> = Backend::available().map(|backend| backend.to_string()).collect();
    for name in ["adx", "avx2", "avx512f", "avxifma", "avx512", "aarch64", "neon", "simd128"] {
        if !names.iter().any(|available| available == name) {
            common::report_skip(&format!("this CPU cannot run the {name} back end"));
        }
    }
    assert_eq!(names[0], "portable");
    if let Ok(expected) = std::env::var("LIMBMUL_TEST_BACKENDS") {
        assert_eq!(names.join(" "), expected);
        assert_eq!(Some(&Backend::detect().to_string()), names.last());
    }
}

#[test]
fn the_square_of_all_ones_has_its_closed_form() {
    let n = if common::emulated() { 20_000 } else { 1_500_000 };
    let (ones, mut expected) = (vec![u64::MAX; n], vec![0; 2 * n]);
    // (X - 1)^2 = (X - 2) X + 1
    expected[n..].fill(u64::MAX);
    (expected[0], expected[n]) = (1, u64::MAX - 1);
    assert!(limbmul::sqr(&ones) == expected);
    assert!(limbmul::mul(&ones, &ones.clone()) == expected);
}
