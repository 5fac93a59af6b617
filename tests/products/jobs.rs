//! Division, roots, powers and text, against num-bigint and by their identities.

use crate::common::{Pattern, Random, any, big, emulated, full, lengths};
use limbmul::arith::{self, Divisor};
use limbmul::{Error, MAX_LIMBS, digits};
use num_bigint::BigUint;

#[test]
fn short_divisions_of_any_limbs() {
    let mut random = Random(2);
    for _ in 0..if emulated() { 3000 } else { 100_000 } {
        let [a, b] = [9, 5].map(|most| {
            let len = random.below(most);
            Pattern::any(&mut random).limbs(len, &mut random)
        });
        let (x, y) = (big(&a), big(&b));
        let expected = (y != BigUint::ZERO)
            .then(|| ((&x / &y).to_u64_digits(), (&x % &y).to_u64_digits()))
            .ok_or(Error::DivisionByZero);
        assert_eq!(arith::div_rem(&a, &b), expected, "{a:?} by {b:?}");
        assert_eq!(Divisor::new(&b).and_then(|divisor| divisor.clone().div_rem(&a)), expected);
    }
}

#[test]
fn roots_of_squares_and_of_their_neighbours() {
    let (mut random, mut multipliers) = (Random(3), crate::back_ends());
    assert_eq!(arith::sqrt_rem(&[0, 0]), Ok((vec![], vec![])));
    for (n, pattern) in lengths(70, 3000).flat_map(|n| Pattern::ALL.map(|pattern| (n, pattern))) {
        let s = big(&full(pattern, n, &mut random));
        let most = &s * 2_u8;
        for r in [BigUint::ZERO, 1_u8.into(), big(&any(n, &mut random)) % &most, most] {
            let mut a = (&s * &s + &r).to_u64_digits();
            a.resize(a.len() + random.below(2), 0);
            let (expected, turn) =
                (Ok((s.to_u64_digits(), r.to_u64_digits())), random.below(multipliers.len()));
            assert!(arith::sqrt_rem(&a) == expected, "{n} limbs, {pattern:?}");
            assert!(arith::sqrt_rem_with(&mut multipliers[turn], &a) == expected, "{n} limbs");
        }
    }
}

#[test]
fn powers_and_products_agree_with_num_bigint() {
    let (mut random, mut multipliers) = (Random(4), crate::back_ends());
    for round in 0..if emulated() { 100 } else { 1000 } {
        let turn = round % multipliers.len();
        let (len, exponent) = (random.below(5), random.below([4, 70, 300][round % 3]));
        let base = [vec![0; round % 2], Pattern::any(&mut random).limbs(len, &mut random)].concat();
        let expected = Ok(big(&base).pow(exponent as u32).to_u64_digits());
        assert!(arith::pow(&base, exponent as u64) == expected, "{base:?} to the {exponent}");
        assert!(arith::pow_with(&mut multipliers[turn], &base, exponent as u64) == expected);

        let factor = |_| any(1 + random.below([1, 3, 90][round % 3]), &mut random);
        let factors: Vec<Vec<u64>> = (0..round % 41).map(factor).chain([base]).collect();
        let expected = Ok(factors.iter().map(|x| big(x)).product::<BigUint>().to_u64_digits());
        let factors: Vec<&[u64]> = factors.iter().map(Vec::as_slice).collect();
        assert!(arith::product(&factors) == expected, "round {round}");
        assert!(arith::product_with(&mut multipliers[turn], &factors) == expected);
    }
    assert_eq!(arith::product(&[]), Ok(vec![1]));
    assert_eq!(arith::pow(&[1, 0], u64::MAX), Ok(vec![1]));
    assert_eq!(arith::pow(&[], u64::MAX), Ok(vec![]));
}

#[test]
fn oversized_results_are_refused_before_any_work() {
    let bits = 64 * MAX_LIMBS as u64;
    assert_eq!(arith::pow(&[2], bits - 64), Err(Error::TooLarge { limbs: MAX_LIMBS + 1 }));
    // The logarithm of 3 is just over 1.58.
    for (base, exponent) in [(&[3][..], bits * 100 / 158), (&[0, 0, 7], u64::MAX)] {
        assert!(matches!(arith::pow(base, exponent), Err(Error::TooLarge { .. })), "{base:?}");
    }
    let factor = vec![u64::MAX; 1 << 16];
    let mut factors = vec![&factor[..]; MAX_LIMBS >> 16];
    assert!(matches!(arith::product(&factors), Err(Error::TooLarge { .. })));
    factors.push(&[0]);
    assert_eq!(arith::product(&factors), Ok(vec![]));
}

#[test]
fn text_in_every_base_agrees_with_num_bigint() {
    let (mut random, mut multipliers) = (Random(5), crate::back_ends());
    for base in 2..=36 {
        assert_eq!(digits::to_string(&[0], base).as_deref(), Ok("0"));
        assert_eq!((digits::parse("", base), digits::parse("00", base)), (Ok(vec![]), Ok(vec![])));
        for n in if base == 10 { lengths(130, 3000) } else { lengths(3, 300) } {
            let (a, turn) = (any(n, &mut random), random.below(multipliers.len()));
            let (text, multiplier) = (big(&a).to_str_radix(base), &mut multipliers[turn]);
            assert!(digits::to_string(&a, base).unwrap() == text, "{n} limbs in base {base}");
            assert!(digits::to_string_with(multiplier, &a, base).unwrap() == text);
            assert!(digits::parse(&text, base).unwrap() == a, "{n} limbs in base {base}");
            let padded = format!("000{}", text.to_uppercase());
            assert!(digits::parse_with(multiplier, padded, base).unwrap() == a);
        }
    }
}

#[test]
fn text_with_long_runs_of_the_least_and_greatest_digit() {
    let mut random = Random(6);
    for (base, top) in [(10, "9"), (3, "2"), (24, "n"), (36, "z")] {
        for k in lengths(if base == 10 { 60 } else { 1 }, 2000).map(|n| 19 * n + n % 19) {
            let mut runs = String::from("1");
            while runs.len() < k {
                runs += &["0", top, "1"][random.below(3)].repeat(random.below(k / 2));
            }
            let zeros = "0".repeat(k);
            for text in [top.repeat(k), format!("1{zeros}"), format!("1{zeros}1"), runs] {
                let a = BigUint::parse_bytes(text.as_bytes(), base).unwrap().to_u64_digits();
                assert!(digits::parse(&text, base).unwrap() == a, "{k} digits in base {base}");
                assert!(digits::to_string(&a, base).unwrap() == text, "{k} digits in base {base}");
            }
        }
    }
}

/// Each vector radix has tables of its own. Nines and ones give the largest columns, and the longest carries.
#[test]
fn short_decimal_texts_of_every_length_on_every_back_end() {
    let digits = (1..920).step_by(if emulated() { 41 } else { 3 });
    let powers = digits.map(|count| BigUint::from(10_u8).pow(count));
    let powers = powers.chain((1..50).map(|limbs| BigUint::from(1_u8) << (64 * limbs)));
    let mut multipliers = crate::back_ends();
    for number in powers.flat_map(|power| [&power - 1_u8, power]) {
        let (limbs, text) = (number.to_u64_digits(), number.to_string());
        for multiplier in &mut multipliers {
            assert!(multiplier.to_string(&limbs, 10).unwrap() == text, "{multiplier:?}, {text}");
            assert!(multiplier.parse(&text, 10).unwrap() == limbs, "{multiplier:?}, {text}");
        }
    }
}

#[test]
fn bad_text_names_its_cause() {
    let text = format!("00{}a", "9".repeat(5000));
    assert_eq!(digits::parse(&text, 10), Err(Error::InvalidDigit { operand: 0, position: 5002 }));
    assert_eq!(digits::parse("-1", 16), Err(Error::InvalidDigit { operand: 0, position: 0 }));
    for base in [0, 1, 37, u32::MAX] {
        assert_eq!(digits::parse("0", base), Err(Error::InvalidBase(base)));
        assert_eq!(digits::to_string(&[], base), Err(Error::InvalidBase(base)));
    }
}

/// num-bigint is too slow here, so the jobs check each other.
#[test]
fn long_jobs_keep_their_identities() {
    let n = if emulated() { 1100 } else { 150_001 };
    let (s, r) = (Random(7).limbs(n), Random(8).limbs(n - 1));
    let mut a = limbmul::sqr(&s);
    limbmul::limbs::add(&mut a, &r);
    assert!(arith::sqrt_rem(&a) == Ok((s.clone(), r.clone())));
    assert!(arith::div_rem(&a, &s) == Ok((s.clone(), r)));
    assert!(digits::parse(digits::to_string(&s, 10).unwrap(), 10) == Ok(s));
    let mut nines = arith::pow(&[10], 19 * n as u64).unwrap();
    limbmul::limbs::sub(&mut nines, &[1]);
    assert!(digits::to_string(&nines, 10) == Ok("9".repeat(19 * n)));
}
