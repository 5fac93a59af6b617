//! Products of digit strings.

mod common;

use common::Random;
use limbmul::{Error, digits};
use num_bigint::BigUint;

#[test]
fn every_base_agrees_with_num_bigint() {
    let mut random = Random(1);
    for base in 2..=36 {
        let symbol = |digit: usize| char::from_digit(digit as u32, base).unwrap();
        for round in 0..60 {
            let [a, b]: [String; 2] = [(); 2].map(|()| {
                let len = random.below([4, 70, 3000][round % 3]);
                let top = base as usize - 1;
                (0..len)
                    .map(|_| {
                        symbol([top, random.below(top + 1), random.below(2) * top][round / 20])
                    })
                    .collect()
            });
            let value =
                |text: &str| BigUint::parse_bytes(format!("0{text}").as_bytes(), base).unwrap();
            assert_eq!(
                digits::mul(&a, b.to_uppercase(), base),
                Ok((value(&a) * value(&b)).to_str_radix(base))
            );
            assert_eq!(digits::mul(&a, &a, base), Ok(value(&a).pow(2).to_str_radix(base)));
        }
    }
}

/// Nines fill every slot, and these lengths are the last for groups of 18 and 17 digits.
#[test]
fn nines_at_the_limit_of_each_group() {
    for n in [6120, 6121, 578_476, 578_477] {
        let expected = format!("{}8{}1", "9".repeat(n - 1), "0".repeat(n - 1));
        assert!(digits::mul("9".repeat(n), "9".repeat(n), 10) == Ok(expected), "{n} digits");
    }
}

#[test]
fn bad_digits_and_bases_are_errors() {
    assert_eq!(digits::mul("12a4z", "1", 10), Err(Error::InvalidDigit { operand: 0, position: 2 }));
    assert_eq!(digits::mul("", "-1", 10), Err(Error::InvalidDigit { operand: 1, position: 0 }));
    assert_eq!(digits::mul("1", "102", 2), Err(Error::InvalidDigit { operand: 1, position: 2 }));
    assert_eq!(
        digits::mul([b'1', 0xff], "1", 36),
        Err(Error::InvalidDigit { operand: 0, position: 1 })
    );
    for base in [0, 1, 37] {
        assert_eq!(digits::mul("0", "0", base), Err(Error::InvalidBase(base)));
    }
}

/// Long texts are read eight bytes at a time.
#[test]
fn every_bad_byte_is_found_at_every_place_in_a_group() {
    for (base, position) in
        [2, 8, 10, 16].into_iter().flat_map(|base| (0..20).map(move |at| (base, at)))
    {
        for byte in (0..=u8::MAX).filter(|&byte| !char::from(byte).is_digit(base)) {
            let mut text = [b'1'; 70];
            text[position] = byte;
            assert_eq!(
                digits::mul("1", text, base),
                Err(Error::InvalidDigit { operand: 1, position })
            );
        }
    }
}
