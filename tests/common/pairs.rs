//! Hard operands for Euclid's algorithm.

use super::{Pattern, Random, big};
use num_bigint::BigUint;
use std::{vec, vec::Vec};

/// Two coprime numbers of about `len` limbs. `quotient` gets the limbs that they have so far, and gives their
/// quotients from the last to the first.
fn from_quotients(len: usize, mut quotient: impl FnMut(usize) -> BigUint) -> (BigUint, BigUint) {
    let (mut a, mut b) = (BigUint::from(1_u8), BigUint::ZERO);
    while a.bits() < 64 * len as u64 {
        b += &a * quotient(a.bits() as usize / 64).max(1_u8.into());
        (a, b) = (b, a);
    }
    (a, b)
}

/// Pairs of about `len` limbs.
pub fn hard_pairs(len: usize, random: &mut Random) -> Vec<(BigUint, BigUint)> {
    let (one, bits) = (BigUint::from(1_u8), 64 * len);
    let [a, b, half, other_half, third] =
        [len, len, len / 2, len / 2, len / 3].map(|len| big(&random.limbs(len)));
    let ones = |count: usize| (&one << count) - 1_u8;
    let mut pairs = vec![
        (a.clone(), b.clone()),
        (a.clone(), a.clone()),
        (a.clone(), half.clone()),
        (a.clone(), one.clone()),
        (a.clone(), BigUint::ZERO),
        (&a * &half, a.clone()),
        (&a * 2_u8, &a * 3_u8),
        (&a + &half, &a + &other_half),
        (&a + 1_u8, a.clone()),
        ((&half << (bits / 2)) + &third, (&other_half << (bits / 2)) + &third),
        (&third * &a, &half * &a),
        (&half << (bits / 2 + 5), &third << (bits / 3)),
        (&one << bits, b.clone()),
        (ones(bits), ones(1 + random.below(bits))),
        (ones(bits - 1), ones(bits * 5 / 8)),
        // These are consecutive Fibonacci numbers.
        from_quotients(len, |_| one.clone()),
        // These quotients are at the edge of what a word, or two, can settle.
        from_quotients(len, |_| (random.limb() >> (28 + random.below(8))).into()),
        from_quotients(len, |_| big(&random.limbs(2)) >> random.below(128)),
        from_quotients(len, |_| {
            (random.limb() >> if random.below(300) == 0 { 0 } else { 61 }).into()
        }),
    ];
    pairs.extend([(1, 9), (5, 8), (17, 1 << 30)].map(|(x, y): (u32, u32)| (&a * x, &a * y)));
    // One huge quotient comes last, in the middle, or first.
    for place in [0, len / 3, 2 * len / 3] {
        let mut huge = Some(&third + 1_u8);
        let small = |random: &mut Random| (random.limb() >> 58).into();
        pairs.push(from_quotients(len, |limbs| {
            huge.take_if(|_| limbs >= place).unwrap_or_else(|| small(random))
        }));
    }
    pairs.extend(
        (0..3).map(|_| [(); 2].map(|()| big(&Pattern::any(random).limbs(len, random))).into()),
    );
    pairs.into_iter().map(|(a, b)| if random.below(2) == 0 { (a, b) } else { (b, a) }).collect()
}
