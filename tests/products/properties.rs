//! Properties of the jobs on operands that proptest draws, and the jobs in every floating-point mode.

use crate::common::{Pattern, Random, big, emulated};
use limbmul::sums::{self, Signed};
use limbmul::{arith, digits};
use num_bigint::BigInt;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// A number of any pattern, of fewer limbs than `longest`. Short ones are as likely as long ones.
pub fn number(longest: usize) -> impl Strategy<Value = Vec<u64>> {
    (0..longest, 0..6, 0..Pattern::ALL.len(), any::<u64>()).prop_map(
        |(len, shift, pattern, seed)| Pattern::ALL[pattern].limbs(len >> shift, &mut Random(seed)),
    )
}

fn signed(longest: usize) -> impl Strategy<Value = Signed<Vec<u64>>> {
    (any::<bool>(), number(longest)).prop_map(|(is_negative, limbs)| Signed { is_negative, limbs })
}

fn integer(x: &Signed<Vec<u64>>) -> BigInt {
    BigInt::from(big(&x.limbs)) * if x.is_negative { -1 } else { 1 }
}

pub fn config() -> Config {
    let cases = if emulated() { 8 } else { 200 };
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_quotient_and_its_remainder_make_the_dividend(a in number(1500), b in number(700)) {
        let b = big(&b) + 1_u8;
        let (q, r) = arith::div_rem(&a, &b.to_u64_digits())?;
        prop_assert!(big(&r) < b && big(&q) * b + big(&r) == big(&a));
    }

    #[test]
    fn a_root_is_the_greatest_whose_square_fits(a in number(1500)) {
        let (s, r) = arith::sqrt_rem(&a)?;
        prop_assert!(big(&r) <= big(&s) * 2_u8 && big(&s).pow(2) + big(&r) == big(&a));
    }

    #[test]
    fn text_reads_back_as_its_number(a in number(600), base in 2..=36_u32) {
        prop_assert_eq!(big(&digits::parse(digits::to_string(&a, base)?, base)?), big(&a));
    }

    #[test]
    fn a_dot_product_is_the_sum_of_its_terms(terms in vec((signed(400), signed(400)), 0..20)) {
        let (a, b): (Vec<_>, Vec<_>) = terms.iter().cloned().unzip();
        let sum = sums::dot(&a, &b)?;
        prop_assert_eq!(Signed::from(sum.normalized()), sum.clone());
        prop_assert_eq!(integer(&sum), terms.iter().map(|(a, b)| integer(a) * integer(b)).sum());
    }

    #[test]
    fn a_product_of_polynomials_has_the_product_of_their_values(
        a in vec(signed(120), 0..40), b in vec(signed(120), 0..40), x: i32
    ) {
        let value = |list: &[Signed<Vec<u64>>]| list.iter().rev().fold(BigInt::ZERO, |sum, c| sum * x + integer(c));
        prop_assert_eq!(value(&sums::mul_polynomials(&a, &b)?), value(&a) * value(&b));
    }

    #[test]
    #[cfg(feature = "modular")]
    fn a_modular_power_agrees_with_num_bigint(base in number(80), exponent in number(5), m in number(70)) {
        let m = big(&m) + 1_u8;
        let power = limbmul::modular::pow(&base, &exponent, &m.to_u64_digits())?;
        prop_assert_eq!(power, big(&base).modpow(&big(&exponent), &m).to_u64_digits());
    }
}

#[test]
#[cfg(all(any(target_arch = "x86_64", target_arch = "aarch64"), not(plain_rust)))]
fn the_jobs_give_the_same_results_in_every_rounding_mode() {
    use crate::common::mode;
    for (mode, n) in mode::OTHERS.into_iter().zip([45, 130, 300, 700]) {
        let (a, b) = (Random(1).limbs(2 * n), Random(2).limbs(n));
        let entries: Vec<Signed<&[u64]>> = [&a[..n], &a[n..], &b, &b[1..]].map(Signed::from).into();
        for mut multiplier in crate::back_ends() {
            let mut results = || {
                let text = multiplier.to_string(&a, 10).unwrap();
                (
                    (multiplier.div_rem(&a, &b), multiplier.sqrt_rem(&a), multiplier.pow(&b, 5)),
                    (multiplier.parse(&text, 10), multiplier.mul_digits(&text, &text, 10), text),
                    multiplier.mul_matrices(&entries, &entries, 2, 2, 2),
                    multiplier.mul_polynomials(&entries, &entries[1..]),
                    multiplier.mul_polynomials_mod(&a, &b, u64::MAX - 58),
                )
            };
            assert!(mode::with(mode, &mut results) == results(), "{multiplier:?}, {n} limbs");
        }
    }
}
