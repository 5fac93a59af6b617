//! Gcds, cofactors, inverses, Jacobi symbols and fractions, against num-bigint and by their identities.
#![cfg(feature = "euclid")]

use super::{STRIDE, back_ends};
use crate::common::euclid::{check, check_cofactors, signed};
use crate::common::{Pattern, Random, big, emulated, pairs::hard_pairs};
use limbmul::{Error, Multiplier, euclid};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use std::vec;

#[test]
fn every_pair_of_small_numbers() {
    let multiplier = &mut Multiplier::new();
    for (a, b) in (0..40_u8).flat_map(|a| (0..40_u8).map(move |b| (a, b))) {
        check(multiplier, &a.into(), &b.into());
    }
}

#[test]
fn short_numbers_of_any_limbs() {
    let (mut random, multiplier) = (Random(1), &mut Multiplier::new());
    for _ in 0..if emulated() { 500 } else { 20_000 } {
        let [a, b, factor] = [4, 4, 3].map(|most| {
            let len = random.below(most);
            Pattern::any(&mut random).limbs(len, &mut random)
        });
        let (x, y, factor) = (big(&a), big(&b), big(&factor));
        assert_eq!(euclid::gcd(&a, &b), Ok(x.gcd(&y).to_u64_digits()), "{a:?} and {b:?}");
        check(multiplier, &x, &y);
        check(multiplier, &(x * &factor), &(y * &factor));
    }
}

#[test]
fn hard_pairs_on_every_back_end() {
    let lengths: &[usize] =
        if emulated() { &[2, 5, 90] } else { &[3, 1, 2, 55, 5, 12, 230, 25, 90, 700] };
    for (mut multiplier, seed) in back_ends().into_iter().zip(2..) {
        for &len in lengths.iter().step_by(STRIDE) {
            for (a, b) in hard_pairs(len, &mut Random(seed)) {
                check(&mut multiplier, &a, &b);
            }
        }
    }
}

/// The identities prove the gcd. The symbol is known, since the first number is a square or its negative.
#[test]
fn long_numbers_meet_the_identities() {
    let (mut random, len) = (Random(3), if emulated() { 400 } else { 9000 / STRIDE });
    for mut multiplier in back_ends() {
        let factor = big(&random.limbs(len / 7));
        let (a, b) = (big(&random.limbs(len)), big(&random.limbs(len - 9)) | BigUint::from(3_u8));
        check_cofactors(&mut multiplier, &(&a * &factor), &(&b * &factor));
        let (square, n) = (&a * &a % &b, b.to_u64_digits());
        let symbol = i8::from(check_cofactors(&mut multiplier, &a, &b) == 1_u8.into());
        assert_eq!(multiplier.jacobi(&square.to_u64_digits(), &n), Ok(symbol));
        assert_eq!(multiplier.jacobi(&(&b - square).to_u64_digits(), &n), Ok(-symbol));
    }
}

#[test]
fn a_fraction_is_found_exactly_when_there_is_one() {
    for (modulus, bound) in (1..60_i64).flat_map(|m| (0..12_i64).map(move |bound| (m, bound))) {
        for a in 0..=modulus {
            let denominators = (1..=modulus).filter(|d| 2 * bound * d < modulus);
            let mut all = denominators
                .flat_map(|d| (-bound..=bound).map(move |n| (n, d)))
                .filter(|&(n, d)| (a * d - n) % modulus == 0 && n.gcd(&d) == 1);
            let expected = all.next().map(|(n, d)| (n.into(), vec![d as u64]));
            assert_eq!(all.next(), None);
            let found = euclid::rational(&[a as u64], &[modulus as u64], &[bound as u64]);
            assert_eq!(found, Ok(expected), "{a} modulo {modulus}, up to {bound}");
        }
    }
}

#[test]
fn long_fractions_are_reconstructed() {
    let (mut random, mut multipliers) = (Random(4), back_ends());
    multipliers.push(Multiplier::new());
    let lens = [(1, 1), (2, 3), (9, 1), (1, 70), (60, 61), (400, 30), (300, 350)];
    for ((n_len, d_len), turn) in lens.into_iter().cycle().take(21).zip(0..) {
        let (n, d) = (big(&random.limbs(n_len)), big(&random.limbs(d_len)));
        let (n, d) = (&n / n.gcd(&d), &d / n.gcd(&d));
        // The modulus is as small as it may be, and the bound is the numerator.
        let modulus = &n * &d * 2_u8 + 1_u8;
        let (is_negative, count) = (turn % 2 == 1, multipliers.len());
        let a = if is_negative { &modulus - &n } else { n.clone() } * (&modulus - &n * 2_u8);
        let mut find = |bound: &BigUint| {
            let [a, modulus, bound] = [&a, &modulus, bound].map(BigUint::to_u64_digits);
            let found = multipliers[turn % count].rational(&a, &modulus, &bound).unwrap();
            found.map(|(n, d)| (signed(&n), big(&d)))
        };
        let expected = Some((BigInt::from(n.clone()) * if is_negative { -1 } else { 1 }, d));
        assert!(find(&n) == expected, "{n_len} limbs over {d_len}");
        assert!(find(&(&n + 1_u8)) != expected && find(&(&n - 1_u8)) != expected);
    }
}

#[test]
fn slices_are_filled_or_left_alone() {
    let (mut g, mut s, mut t) = ([7; 3], [7; 2], [7; 2]);
    assert_eq!(
        euclid::extended_gcd_into(&mut g, &mut s, Some(&mut t), &[240, 0], &[46]),
        Ok([true, false])
    );
    assert_eq!((g, s, t), ([2, 0, 0], [9, 0], [47, 0]));
    let short = Error::ShortOutput { needed: 1, actual: 0 };
    assert_eq!(euclid::extended_gcd_into(&mut g, &mut s, Some(&mut []), &[15], &[25]), Err(short));
    assert_eq!(euclid::gcd_into(&mut [], &[4], &[6]), Err(short));
    assert_eq!(euclid::inverse_into(&mut [], &[3], &[10]), Err(short));
    assert_eq!(euclid::inverse_into(&mut s, &[4], &[10]), Ok(false));
    assert_eq!((g, s), ([2, 0, 0], [9, 0]));
    assert_eq!((euclid::inverse_into(&mut s, &[3], &[10]), s), (Ok(true), [7, 0]));
    assert_eq!((euclid::gcd_into(&mut g, &[0, 6], &[0, 0, 9]), g), (Ok(()), [0, 6, 0]));
}

#[test]
fn errors_name_their_causes() {
    for zero in [&[][..], &[0, 0]] {
        assert_eq!(euclid::inverse(&[1], zero), Err(Error::ZeroModulus));
        assert_eq!(euclid::rational(&[1], zero, &[1]), Err(Error::ZeroModulus));
        assert_eq!(euclid::jacobi(&[1], zero), Err(Error::EvenModulus));
    }
    assert_eq!(euclid::jacobi(&[1], &[6, 1]), Err(Error::EvenModulus));
}

#[test]
#[cfg(all(on_linux, target_pointer_width = "64", not(miri)))]
fn an_operand_past_the_limit_is_refused() {
    use libc::{MAP_ANONYMOUS, MAP_FAILED, MAP_NORESERVE, MAP_PRIVATE, PROT_READ, PROT_WRITE};
    use limbmul::MAX_LIMBS;
    let (bytes, flags) = (8 * MAX_LIMBS, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE);
    // SAFETY: the mapping is new, and as long as the slice. Only its two ends ever get pages.
    let huge = unsafe {
        let start = libc::mmap(std::ptr::null_mut(), bytes, PROT_READ | PROT_WRITE, flags, -1, 0);
        if start == MAP_FAILED {
            return crate::common::report_skip(
                "there is no address space for an operand past the limit",
            );
        }
        std::slice::from_raw_parts_mut(start.cast::<u64>(), MAX_LIMBS)
    };
    (huge[0], huge[MAX_LIMBS - 1]) = (1, 1);
    let errors = [
        euclid::gcd(huge, &[3]).err(),
        euclid::extended_gcd(&[3], huge).err(),
        euclid::inverse(&[3], huge).err(),
        euclid::jacobi(huge, &[3]).err(),
        euclid::rational(&[1], &[3], huge).err(),
    ];
    assert_eq!(errors, [Some(Error::TooLarge { limbs: MAX_LIMBS + 1 }); 5]);
}
