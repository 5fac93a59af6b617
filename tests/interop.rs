//! Other crates' numbers, against those crates' own methods.
#![cfg(any(
    feature = "num-bigint",
    feature = "num-bigint-04",
    feature = "dashu",
    feature = "dashu-04"
))]

mod common;

use common::{Pattern, Random};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// A sign, and a magnitude as little-endian bytes. Half of them are shifted up by whole limbs.
fn number() -> impl Strategy<Value = (i8, Vec<u8>)> {
    let len = prop_oneof![0..20_usize, 0..400_usize];
    let shift = prop_oneof![3 => Just(0), 2 => 0..60_usize, 1 => 0..1500_usize];
    (-1..=1_i8, len, shift, any::<u64>(), prop::sample::select(&Pattern::ALL[..])).prop_map(
        |(sign, len, shift, seed, pattern)| {
            (
                sign | 1,
                [vec![0; shift], pattern.limbs(len, &mut Random(seed))]
                    .concat()
                    .iter()
                    .flat_map(|limb| limb.to_le_bytes())
                    .collect(),
            )
        },
    )
}

fn config() -> Config {
    Config {
        cases: 500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// The tests of one release of one crate.
macro_rules! agrees {
    ($feature:literal, $module:ident, $adapter:ident, $release:ident::{$unsigned:ident::$from_bytes:ident, $signed:ident}) => {
        #[cfg(feature = $feature)]
        mod $module {
            use super::*;
            use limbmul::$adapter::{div_rem, dot, gcd, lcm, modinv, modpow, mul, mul_matrices, mul_polynomials, parse, pow, product, sqr, sqrt, sqrt_rem, to_string};
            #[allow(unused_imports, reason = "only num-bigint parses through a trait")]
            use num_traits::Num;
            use $release::{$signed, $unsigned};

            #[test]
            fn single_limbs() {
                let values = [0, 1, -3, 1 << 32, -(1 << 63), i128::from(u64::MAX), 1 << 64];
                for x in &values.map($signed::from) {
                    for y in &values.map($signed::from) {
                        assert_eq!(mul(x, y), x * y);
                    }
                }
            }

            #[test]
            fn text_follows_the_crates_own_rules() {
                let long = "1234567890".repeat(40);
                for start in ["", "+", "-", "--", "+-", "-+", "_", " ", "-0", "0x"] {
                    for text in ["", "_1", "a", "-"].map(|end| [start, &long, end].concat()) {
                        assert_eq!(parse(&text, 10), $signed::from_str_radix(&text, 10));
                        assert_eq!(parse(&text, 11), $unsigned::from_str_radix(&text, 11));
                    }
                }
            }

            #[test]
            #[should_panic]
            fn a_negative_number_has_no_root() {
                let _ = sqrt(&pow(&$signed::from(-3), 9001));
            }

            #[test]
            #[should_panic]
            fn zero_is_no_divisor() {
                let _ = div_rem(&pow(&$signed::from(3), 9001), &$signed::from(0));
            }

            #[test]
            fn a_modular_power_has_the_sign_of_its_modulus() {
                let big = pow(&$signed::from(7), 301);
                for (base, exponent) in [(-5, 3), (-5, 2), (5, 3), (0, 0), (-7, 1001), (-2, 999)] {
                    for modulus in [big.clone(), -big.clone(), 1.into(), (-1).into(), 12.into()] {
                        let power = pow(&$signed::from(base), exponent);
                        let expected = (power % &modulus + &modulus) % &modulus;
                        assert_eq!(modpow(&base.into(), &exponent.into(), &modulus), expected);
                    }
                }
                assert_eq!(modpow::<$unsigned>(&3_u8.into(), &5_u8.into(), &7_u8.into()), 5_u8.into());
            }

            #[test]
            fn gcds_and_inverses_of_small_numbers_of_either_sign() {
                for (a, b) in (-13..14_i32).flat_map(|a| (-13..14_i32).map(move |b| (a, b))).filter(|&pair| pair != (0, 0)) {
                    let (x, y) = (&$signed::from(a), &$signed::from(b));
                    assert_eq!(gcd(x, y), num_integer::gcd(a, b).into());
                    assert_eq!(lcm(x, y), num_integer::lcm(a, b).into());
                    if b != 0 {
                        let inverse = (0..b.abs()).map(|x| x * b.signum()).find(|x| (a * x - 1) % b == 0);
                        assert_eq!(modinv(x, y), inverse.map($signed::from), "{a} modulo {b}");
                    }
                }
                let zero = &$unsigned::from(0_u8);
                assert_eq!(&lcm(zero, zero), zero);
                if stringify!($adapter) == "num_bigint" {
                    assert_eq!(&gcd(zero, zero), zero);
                }
            }

            #[test]
            #[should_panic = "the modulus is zero"]
            fn nothing_is_inverted_modulo_zero() {
                let _ = modinv::<$signed>(&1.into(), &0.into());
            }

            #[test]
            fn empty_sums() {
                let (none, zero): (&[$unsigned], _) = (&[], $unsigned::from(0_u8));
                assert_eq!(mul_matrices(none, none, 2, 0, 1), [zero.clone(), dot(none, none)]);
                assert_eq!(mul_polynomials(none, &[zero]), none);
            }

            #[test]
            #[should_panic = "an operand has 1 entries, but its dimensions need 2"]
            fn a_dot_product_takes_equal_lengths() {
                let _ = dot::<$signed>(&[1.into(), 2.into()], &[3.into()]);
            }

            #[test]
            #[should_panic = "the exponent is negative"]
            fn a_modular_power_takes_no_negative_exponent() {
                let _ = modpow::<$signed>(&3.into(), &(-1).into(), &7.into());
            }

            proptest! {
                #![proptest_config(Config { cases: 60, ..config() })]

                #[test]
                fn any_sums(numbers in prop::collection::vec(number(), 8), bytes in prop_oneof![Just(9), Just(4000_usize)]) {
                    let cut = |all: &[u8]| $unsigned::$from_bytes(&all[all.len().saturating_sub(bytes)..]);
                    let all: Vec<$signed> = numbers.iter().map(|(sign, all)| $signed::from(cut(all)) * *sign).collect();
                    let (a, b) = all.split_at(4);
                    let expected = [0, 1, 2, 3].map(|at| &a[at & 2] * &b[at & 1] + &a[at | 1] * &b[at | 2]);
                    prop_assert_eq!(mul_matrices(a, b, 2, 2, 2), expected);
                    prop_assert_eq!(dot(a, a), a.iter().map(|x| x * x).sum::<$signed>());
                    for (a, b) in [(a, &b[1..]), (&[a; 4].concat()[..], &[b; 3].concat()[..])] {
                        let mut expected = vec![$signed::from(0); a.len() + b.len() - 1];
                        for (i, x) in a.iter().enumerate() {
                            b.iter().enumerate().for_each(|(j, y)| expected[i + j] += mul(x, y));
                        }
                        prop_assert_eq!(mul_polynomials(a, b), expected);
                    }
                }

                #[test]
                fn any_jobs(a in number(), b in number(), exponent in 0..4_u32, base in 2..=36_u32) {
                    let [m, n] = [&a, &b].map(|(_, bytes)| $unsigned::$from_bytes(bytes));
                    let (root, rest) = sqrt_rem(&m);
                    prop_assert!(&root * &root + &rest == m && rest <= &root + &root);
                    prop_assert_eq!(sqrt(&$signed::from(m.clone())), root.into());
                    let (x, y) = ($signed::from(m) * a.0, ($signed::from(n) + 1) * b.0);
                    prop_assert_eq!(div_rem(&x, &y), (&x / &y, &x % &y));
                    let (g, zero) = (gcd(&x, &y), $signed::from(0));
                    prop_assert!(g > zero && &x % &g == zero && &y % &g == zero);
                    prop_assert_eq!(sqr(&mul(&lcm(&x, &y), &g)), sqr(&mul(&x, &y)));
                    let (coprime, modulus) = (&x / &g, &y / &g);
                    prop_assert!((modinv(&coprime, &modulus).unwrap() * coprime - 1) % modulus == zero);
                    prop_assert_eq!(pow(&x, exponent), x.pow(exponent as _));
                    prop_assert_eq!(to_string(&x, 10), x.to_string());
                    prop_assert_eq!(parse(&to_string(&x, base), base), Ok(x.clone()));
                    prop_assert_eq!(&x * &y * &y, product(&[y.clone(), x, y]));
                }
            }

            proptest! {
                #![proptest_config(config())]

                #[test]
                fn any_numbers(a in number(), b in number()) {
                    let [x, y] = [&a, &b].map(|(_, bytes)| $unsigned::$from_bytes(bytes));
                    prop_assert_eq!((mul(&x, &y), sqr(&x)), (&x * &y, &x * &x));
                    let (x, y) = ($signed::from(x) * a.0, $signed::from(y) * b.0);
                    prop_assert_eq!((mul(&x, &y), sqr(&x)), (&x * &y, &x * &x));
                }
            }
        }
    };
}

agrees!("num-bigint", num_bigint_5, num_bigint, num_bigint::{BigUint::from_bytes_le, BigInt});
agrees!("num-bigint-04", num_bigint_4, num_bigint, num_bigint_04::{BigUint::from_bytes_le, BigInt});
agrees!("dashu", dashu_6, dashu, dashu_int::{UBig::from_le_bytes, IBig});
agrees!("dashu-04", dashu_4, dashu, dashu_int_04::{UBig::from_le_bytes, IBig});
