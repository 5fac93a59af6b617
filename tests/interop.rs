//! Other crates' numbers, against those crates' own `*`.
#![cfg(all(feature = "num-bigint", feature = "dashu"))]

mod common;

use common::{Pattern, Random};
use dashu_int::{IBig, UBig};
use num_bigint::BigInt;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// A sign, and a magnitude as little-endian bytes.
fn number() -> impl Strategy<Value = (i8, Vec<u8>)> {
    let len = prop_oneof![0..20_usize, 0..400_usize];
    (-1..=1_i8, len, any::<u64>(), prop::sample::select(&Pattern::ALL[..])).prop_map(
        |(sign, len, seed, pattern)| {
            (
                sign | 1,
                pattern
                    .limbs(len, &mut Random(seed))
                    .iter()
                    .flat_map(|limb| limb.to_le_bytes())
                    .collect(),
            )
        },
    )
}

#[test]
fn num_bigint_agrees_on_single_limbs() {
    let numbers = [0, 1, -3, 1 << 32, -(1 << 63), i128::from(u64::MAX), 1 << 64].map(BigInt::from);
    for x in &numbers {
        for y in &numbers {
            assert_eq!(limbmul::num_bigint::mul(x, y), x * y);
        }
    }
}

proptest! {
    #![proptest_config(Config {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn num_bigint_agrees(a in number(), b in number()) {
        use limbmul::num_bigint::{mul, sqr};
        let [x, y] = [&a, &b].map(|(_, bytes)| num_bigint::BigUint::from_bytes_le(bytes));
        prop_assert_eq!((mul(&x, &y), sqr(&x)), (&x * &y, &x * &x));
        let (x, y) = (BigInt::from(x) * a.0, BigInt::from(y) * b.0);
        prop_assert_eq!((mul(&x, &y), sqr(&x)), (&x * &y, &x * &x));
    }

    #[test]
    fn dashu_agrees(a in number(), b in number()) {
        use limbmul::dashu::{mul, sqr};
        let [x, y] = [&a, &b].map(|(_, bytes)| UBig::from_le_bytes(bytes));
        prop_assert_eq!((mul(&x, &y), sqr(&x)), (&x * &y, &x * &x));
        let (x, y) = (IBig::from(x) * a.0, IBig::from(y) * b.0);
        prop_assert_eq!((mul(&x, &y), sqr(&x)), (&x * &y, &x * &x));
    }
}
