//! A check of all the results of Euclid's algorithm.

use super::big;
use limbmul::Multiplier;
use limbmul::sums::Signed;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use std::{vec, vec::Vec};

pub fn signed(number: &Signed<Vec<u64>>) -> BigInt {
    assert_eq!(
        number.normalized(),
        Signed { is_negative: number.is_negative, limbs: &number.limbs[..] }
    );
    BigInt::from(big(&number.limbs)) * if number.is_negative { -1 } else { 1 }
}

/// Checks the gcd, the cofactors and the inverse by their identities, and returns the gcd.
pub fn check_cofactors(multiplier: &mut Multiplier, a: &BigUint, b: &BigUint) -> BigUint {
    let (x, y) = (a.to_u64_digits(), b.to_u64_digits());
    let what = std::format!("{} and {} limbs, {multiplier:?}", x.len(), y.len());
    let (limbs, s, t) = multiplier.extended_gcd(&x, &y).unwrap();
    assert!(multiplier.gcd(&x, &y).unwrap() == limbs && limbs.last() != Some(&0), "{what}");
    let (mut g_room, mut s_room) = (vec![7; limbs.len()], vec![7; s.limbs.len()]);
    let signs = multiplier.extended_gcd_into(&mut g_room, &mut s_room, None, &x, &y);
    assert!(signs == Ok([s.is_negative, false]) && g_room == limbs && s_room == s.limbs, "{what}");

    let (g, s, t) = (big(&limbs), signed(&s), signed(&t));
    assert!(a.is_multiple_of(&g) && b.is_multiple_of(&g), "{what}");
    assert!(
        BigInt::from(a.clone()) * &s + BigInt::from(b.clone()) * &t == g.clone().into(),
        "{what}"
    );
    let is_least =
        |cofactor: &BigInt, other: &BigUint| match *other == BigUint::ZERO || *other == &g * 2_u8 {
            true => *cofactor == 1.into(),
            false => cofactor.magnitude() * &g * 2_u8 < *other,
        };
    match a == b {
        true => assert!(s == BigInt::ZERO && t == u8::from(!x.is_empty()).into(), "{what}"),
        false => assert!(is_least(&s, b) && is_least(&t, a), "{what}"),
    }
    if !y.is_empty() {
        let expected = (limbs == [1]).then(|| s.mod_floor(&b.clone().into()).to_u64_digits().1);
        assert!(multiplier.inverse(&x, &y) == Ok(expected), "{what}");
    }
    g
}

/// The Jacobi symbol by the textbook's method.
fn jacobi(mut a: BigUint, mut n: BigUint) -> i8 {
    let mut symbol = 1;
    while let Some(twos) = a.trailing_zeros() {
        a >>= twos;
        let flips = (twos % 2 == 1 && n.bit(1) != n.bit(2)) != (a.bit(1) && n.bit(1));
        (symbol, a, n) = (if flips { -symbol } else { symbol }, n % &a, a);
    }
    if n == 1_u8.into() { symbol } else { 0 }
}

/// As [`check_cofactors`], and checks the Jacobi symbols too.
pub fn check(multiplier: &mut Multiplier, a: &BigUint, b: &BigUint) {
    check_cofactors(multiplier, a, b);
    for (a, n) in [(a, b), (b, a)].into_iter().filter(|(_, n)| n.is_odd()).take(1) {
        let found = multiplier.jacobi(&a.to_u64_digits(), &n.to_u64_digits());
        assert_eq!(found, Ok(jacobi(a.clone(), n.clone())), "{} bits, {multiplier:?}", n.bits());
    }
}
