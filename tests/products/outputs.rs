//! The jobs that fill the caller's slices, and those that make one part of a result alone.

use crate::common::{Pattern, Random, big, emulated};
use crate::common::{any, full, lengths};
use limbmul::arith::{self, Divisor};
use limbmul::{Error, Multiplier, digits, limbs};
use num_bigint::BigUint;

const UNTOUCHED: u64 = 7;

/// Runs `job` on outputs that just fit `expected`, that have a few limbs to spare, and that are one too short.
#[track_caller]
fn check_output(expected: &BigUint, mut job: impl FnMut(&mut [u64]) -> Result<(), Error>) {
    let expected = expected.to_u64_digits();
    for len in [expected.len(), expected.len() + 3] {
        let mut out = vec![UNTOUCHED; len];
        assert!(job(&mut out).is_ok() && limbs::cmp(&out, &expected).is_eq(), "into {len} limbs");
    }
    if let Some(len) = expected.len().checked_sub(1) {
        let mut out = vec![UNTOUCHED; len];
        let Err(Error::ShortOutput { needed, actual }) = job(&mut out) else {
            panic!("{len} limbs fit")
        };
        assert!((needed, actual) == (len + 1, len) && out == vec![UNTOUCHED; len]);
    }
}

#[track_caller]
fn check_division(multiplier: &mut Multiplier, q: &BigUint, b: &[u64], r: &BigUint) {
    let a = &(q * big(b) + r).to_u64_digits();
    check_output(q, |out| multiplier.div_into(out, a, b));
    check_output(r, |out| arith::rem_into(out, a, b));
    // The other output is only written if both fit.
    let mut other = vec![UNTOUCHED; a.len() + b.len()];
    check_output(r, |out| {
        other.fill(UNTOUCHED);
        let result = arith::div_rem_into(&mut other, out, a, b);
        assert!(if result.is_ok() {
            big(&other) == *q
        } else {
            other.iter().all(|&limb| limb == UNTOUCHED)
        });
        result
    });
}

#[test]
fn quotients_and_remainders_alone() {
    let (mut random, mut multipliers) = (Random(1), crate::back_ends());
    for (n, pattern) in lengths(24, 700).flat_map(|n| Pattern::ALL.map(|pattern| (n, pattern))) {
        let (b, turn) = (full(pattern, n, &mut random), random.below(multipliers.len()));
        let d = big(&b);
        for len in [0, 1, 1 + random.below(n), n, 1 + random.below(3 * n + 100)] {
            let q = if len == 0 { BigUint::ZERO } else { big(&any(len, &mut random)) };
            // A remainder that is a few limbs short, or a few limbs from the divisor, is hard to tell from those.
            let small = (big(&random.limbs(n)) % &d) >> (64 * random.below(6));
            let rests = [BigUint::ZERO, &d - 1_u8 - &small, small];
            check_division(&mut multipliers[turn], &q, &b, &rests[random.below(3)]);
        }
        let a = any(2 * n, &mut random);
        let divisor = Divisor::new(&b).unwrap();
        check_output(&(big(&a) / &d), |out| divisor.div_rem_into(out, &mut vec![0; n], &a));
    }
}

/// Such a divisor is as far above its first 128 bits as any can be, so a row's estimate is at its largest.
#[test]
fn the_largest_estimates_of_a_row_are_not_too_large() {
    let mut random = Random(2);
    for _ in 0..if emulated() { 1000 } else { 30_000 } {
        // Divisors of up to 8 limbs are divided in registers, and longer ones by rows.
        let mut b = vec![u64::MAX; 1 + random.below(12)];
        b.extend([
            random.limb() >> random.below(64),
            1 << 63 | random.limb() >> (8 + random.below(56)),
        ]);
        let q: Vec<u64> =
            (0..=random.below(3)).map(|_| !(random.limb() >> (8 + random.below(56)))).collect();
        let r = big(&b) - 1_u8;
        let a = (big(&q) * big(&b) + &r).to_u64_digits();
        assert_eq!(arith::div_rem(&a, &b), Ok((q, r.to_u64_digits())));
    }
}

#[test]
fn roots_alone_tell_squares_from_their_neighbours() {
    let mut random = Random(3);
    assert_eq!(arith::sqrt_into(&mut [], &[0]), Ok(true));
    for (n, pattern) in lengths(40, 1500).flat_map(|n| Pattern::ALL.map(|pattern| (n, pattern))) {
        let s = big(&full(pattern, n, &mut random));
        let most = &s * 2_u8;
        let small = (big(&random.limbs(n)) % &most) >> (64 * random.below(6));
        for r in [BigUint::ZERO, 1_u8.into(), &most - &small, small, most] {
            let a = (&s * &s + &r).to_u64_digits();
            check_output(&s, |out| {
                arith::sqrt_into(out, &a).map(|is_square| assert_eq!(is_square, r.bits() == 0))
            });
            if n < 50 {
                check_output(&r, |out| arith::sqrt_rem_into(&mut vec![0; n], out, &a));
            }
        }
    }
}

#[test]
fn text_in_slices() {
    let mut random = Random(4);
    for (n, base) in lengths(3, 400).flat_map(|n| [2, 7, 10, 32, 36].map(|base| (n, base))) {
        let a = any(n, &mut random);
        let (text, values) = (big(&a).to_str_radix(base), big(&a).to_radix_be(base));
        let mut out = vec![b'.'; text.len() + 1];
        let result = digits::to_string_into(&mut out[..text.len() - 1], &a, base);
        assert!(
            matches!(result, Err(Error::ShortOutput { .. }))
                && out.iter().all(|&byte| byte == b'.')
        );
        assert_eq!(digits::to_string_into(&mut out[..text.len()], &a, base), Ok(text.len()));
        assert!(out == (text.clone() + ".").as_bytes());
        check_output(&big(&a), |out| digits::parse_into(out, &text, base));
        check_output(&big(&a), |out| digits::parse_values_into(out, &values, base));
    }
    for value in [36, 75, 255] {
        let error = digits::parse_values_into(&mut [0], &[1, value], 36).unwrap_err();
        assert_eq!(error.to_string(), "byte 1 of the text is not a digit of the base");
    }
}

#[test]
#[cfg(feature = "modular")]
fn modular_powers_in_slices() {
    let mut random = Random(5);
    for n in lengths(10, 60) {
        for [base, exponent] in [[n + 1, 1], [0, 1], [n, 0]] {
            let [a, e, m] = [random.limbs(base), random.limbs(exponent), any(n, &mut random)];
            check_output(&big(&a).modpow(&big(&e), &big(&m)), |out| {
                limbmul::modular::pow_into(out, &a, &e, &m)
            });
        }
    }
}

/// The work would need memory that the pages of these operands never get.
#[test]
#[cfg(all(on_linux, target_pointer_width = "64"))]
fn natively_a_plainly_short_output_is_refused_before_any_work() {
    let mut a = vec![0; 1 << 27];
    a[(1 << 27) - 1] = 1;
    let refused = |needed: usize| Err(Error::ShortOutput { needed, actual: 4 });
    assert_eq!(arith::div_into(&mut [0; 4], &a, &[1, 2, 3]), refused(a.len() - 4));
    assert_eq!(arith::sqrt_into(&mut [0; 4], &a).map(drop), refused(a.len() / 2));
    let error = digits::to_string_into(&mut [0; 4], &a, 10).unwrap_err();
    assert!(matches!(error, Error::ShortOutput { needed, .. } if needed > 19 * a.len()));
    let error = Error::TooLarge { limbs: limbmul::MAX_LIMBS + 1 };
    assert!(error.to_string().starts_with("a number would take"));
}
