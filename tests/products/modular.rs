//! Modular powers and chains, against num-bigint.
#![cfg(feature = "modular")]

use super::{STRIDE, back_ends};
use crate::common::{Pattern, Random, big, emulated, from_fields};
use limbmul::modular::{self, Modulus, Power};
use limbmul::{Error, Multiplier};
use num_bigint::BigUint;
use std::vec::Vec;

/// The bits of moduli: on both sides of each place where their limbs or digits change in number, up to
/// `longest`. A digit has one of these `widths`, and a residue has 2 or 6 bits to spare.
fn edges(longest: usize, widths: &[usize]) -> Vec<usize> {
    let longest = if emulated() { longest / 8 } else { longest };
    let is_last = |bits: usize| {
        let ends_digit =
            |width: usize| [2, 6].iter().any(|spare| (bits + spare).is_multiple_of(width));
        bits.is_multiple_of(64) || widths.iter().copied().any(ends_digit)
    };
    let stride = if emulated() { 5 } else { STRIDE };
    (1..longest)
        .filter(|&bits| is_last(bits))
        .step_by(stride)
        .flat_map(|bits| [bits, bits + 1])
        .collect()
}

const DIGIT_BITS: [usize; 2] = [48, 52];

/// Moduli of `bits` bits. The first three are odd, and no fold suits them.
fn moduli(bits: usize, random: &mut Random) -> [BigUint; 8] {
    let (one, len) = (BigUint::from(1_u8), bits.div_ceil(64));
    let (top, ones) = (&one << (bits - 1), (&one << bits) - 1_u8);
    let width = DIGIT_BITS[random.below(2)] as u32;
    let extreme = from_fields(len, width, |index| ((1 << width) - 1) * u64::from(index % 7 != 3));
    let [dense, extreme, any] =
        [random.limbs(len), extreme, Pattern::any(random).limbs(len, random)]
            .map(|limbs| big(&limbs) & &ones | &top);
    let near_ones = (&ones ^ BigUint::from(2_u8)) & &ones | &top;
    let even = &dense >> random.below(bits) << random.below(bits) & &ones | &top;
    [dense | &one, extreme | &one, near_ones, any, even, ones, &top + 1_u8, top]
}

fn base(m: &BigUint, random: &mut Random) -> BigUint {
    let len = m.iter_u64_digits().len();
    match random.below(10) {
        choice @ 0..3 => choice.into(),
        3 => m - 1_u8,
        4 => m.clone(),
        5 => big(&random.limbs(3 * len + 1)),
        6 => (random.limb() >> random.below(64)).into(),
        7 => big(&Pattern::any(random).limbs(len, random)),
        _ => big(&random.limbs(len)),
    }
}

fn exponent(most_bits: usize, random: &mut Random) -> BigUint {
    let ones = (BigUint::from(1_u8) << random.below(most_bits + 1)) - 1_u8;
    match random.below(8) {
        0 => random.below(4).into(),
        1 => 65537_u32.into(),
        2 => ones,
        _ => big(&random.limbs(most_bits.div_ceil(64))) & ones,
    }
}

/// num-bigint's own power takes as long for a short exponent as for a whole limb.
fn expected([base, exponent, m]: &[BigUint; 3]) -> Vec<u64> {
    let (base, mut power) = (base % m, BigUint::from(1_u8) % m);
    for bit in (0..exponent.bits()).rev() {
        power = &power * &power % m;
        if exponent.bit(bit) {
            power = power * &base % m;
        }
    }
    power.to_u64_digits()
}

#[test]
fn powers_at_every_length_where_the_digits_change() {
    let (mut random, mut multipliers) = (Random(1), back_ends());
    for bits in edges(13_000, &DIGIT_BITS).into_iter().chain(1..4) {
        let moduli = moduli(bits, &mut random);
        let skipped = if bits < 800 { 0 } else { random.below(moduli.len()) };
        for m in moduli.into_iter().skip(skipped).take(if bits < 800 { 8 } else { 1 }) {
            let numbers =
                [base(&m, &mut random), exponent(24 + 20_000 / (bits + 60), &mut random), m];
            let ([a, e, m], expected) =
                (numbers.each_ref().map(BigUint::to_u64_digits), Ok(expected(&numbers)));
            for multiplier in &mut multipliers {
                assert!(
                    modular::pow_with(multiplier, &a, &e, &m) == expected,
                    "{multiplier:?}, {numbers:x?}"
                );
            }
        }
    }
}

#[test]
fn powers_under_long_moduli() {
    let (mut random, mut multipliers) = (Random(2), back_ends());
    for bits in [16_385, 30_011, 86_243].into_iter().take(if emulated() { 1 } else { 3 }) {
        for (turn, m) in moduli(bits, &mut random).into_iter().enumerate() {
            let numbers = [base(&m, &mut random), 0x2b5_u32.into(), m];
            let [a, e, m] = numbers.each_ref().map(BigUint::to_u64_digits);
            for multiplier in multipliers.iter_mut().skip(turn % 2).step_by(2) {
                assert!(
                    modular::pow_with(multiplier, &a, &e, &m) == Ok(expected(&numbers)),
                    "{bits}"
                );
            }
        }
    }
}

fn check_each(multipliers: &mut [Multiplier], numbers: &[[BigUint; 3]]) {
    let limbs: Vec<[Vec<u64>; 3]> =
        numbers.iter().map(|three| three.each_ref().map(BigUint::to_u64_digits)).collect();
    let powers: Vec<Power> =
        limbs.iter().map(|[base, exponent, modulus]| Power { base, exponent, modulus }).collect();
    let expected = Ok(numbers.iter().map(expected).collect());
    for multiplier in multipliers {
        assert!(
            modular::pow_each_with(multiplier, &powers) == expected,
            "{multiplier:?}, {numbers:x?}"
        );
    }
}

#[test]
fn powers_in_lanes_at_every_length_where_the_digits_change() {
    let (mut random, mut multipliers) = (Random(3), back_ends());
    let long = edges(13_000, &DIGIT_BITS).into_iter().filter(|&bits| bits > 1600).step_by(201);
    for bits in edges(1600, &[28, 29, 48, 51, 52]).into_iter().chain(long) {
        let moduli = moduli(bits, &mut random);
        let ones = big(&[(1 << 30) - 1]);
        let power = |index: usize| {
            let m = moduli[index % 3].clone();
            let exponent = if index == 0 { ones.clone() } else { big(&[random.limb() >> 34]) };
            [base(&m, &mut random), exponent, m]
        };
        check_each(&mut multipliers, &(0..8).map(power).collect::<Vec<_>>());
    }
}

#[test]
fn mixed_powers_keep_their_order() {
    let (mut random, mut multipliers) = (Random(4), back_ends());
    for count in (0..if emulated() { 20 } else { 70 }).step_by(STRIDE) {
        let power = |_| {
            let bits = 1 + random.below(40) + [0, 250, 700][count % 3] + 100 * random.below(2);
            let m = moduli(bits, &mut random)[random.below(16).saturating_sub(8)].clone();
            [base(&m, &mut random), exponent(130, &mut random), m]
        };
        check_each(&mut multipliers, &(0..count).map(power).collect::<Vec<_>>());
    }
}

/// Random steps on two residues, each beside the number that it stands for.
fn check_chain(multiplier: &mut Multiplier, m: &BigUint, steps: usize, random: &mut Random) {
    let modulus = Modulus::new_with(multiplier, &m.to_u64_digits()).unwrap();
    let [mut x, mut y] = [base(m, random), m - 1_u8];
    let [mut a, mut b] = [&x, &y].map(|x| modulus.enter(&x.to_u64_digits()).unwrap());
    x %= m;
    for _ in 0..steps {
        let old = a.clone();
        let (result, next) = match random.below(17) {
            12 => (modulus.mul_into(&mut a, &b, &old), &x * &y),
            13 => (modulus.sqr_into(&mut a, &b), &y * &y),
            14 => (modulus.add_into(&mut a, &b, &b), &y + &y),
            15 => (modulus.sub_into(&mut a, &b, &b), BigUint::ZERO),
            16 => (modulus.neg(&mut a), m - &x),
            0..3 => (modulus.mul(&mut a, &b), &x * &y),
            3..5 => (modulus.sqr(&mut a), &x * &x),
            5..7 => (modulus.add(&mut a, &b), &x + &y),
            7..10 => (modulus.sub(&mut a, &b), &x + m - &y),
            10 => (modulus.pow(&mut a, &[5, 0]), x.pow(5)),
            _ => {
                let next = base(m, random);
                (modulus.enter_into(&mut a, &next.to_u64_digits()), next)
            }
        };
        x = next % m;
        assert!(result.and(modulus.leave(&a)) == Ok(x.to_u64_digits()), "{multiplier:?}, {m:x}");
        assert_eq!(modulus.compare(&a, &b), Ok(x.cmp(&y)));
        assert_eq!(modulus.is_zero(&a), Ok(x == BigUint::ZERO));
        if random.below(3) == 0 {
            (a, b, x, y) = (b, a, y, x);
        }
    }
}

#[test]
fn chains_at_every_length_where_the_digits_change() {
    let (mut random, mut multipliers) = (Random(5), back_ends());
    for bits in edges(13_000, &DIGIT_BITS).into_iter().chain([1, 2, 20_001]) {
        let moduli = moduli(bits, &mut random);
        for multiplier in &mut multipliers {
            let m = &moduli[random.below(moduli.len())];
            check_chain(multiplier, m, if bits < 3000 { 30 } else { 4 }, &mut random);
        }
    }
}

/// A residue is not the least one, so sums alone must not let it grow.
#[test]
fn long_chains_of_sums_and_differences() {
    for (mut multiplier, bits) in
        back_ends().into_iter().flat_map(|m| [994, 1034].map(|bits| (m.clone(), bits)))
    {
        let m = &moduli(bits, &mut Random(6))[2];
        let modulus = Modulus::new_with(&mut multiplier, &m.to_u64_digits()).unwrap();
        let (mut a, mut x) = (modulus.enter(&(m - 1_u8).to_u64_digits()).unwrap(), m - 1_u8);
        let (mut b, mut y) = (a.clone(), x.clone());
        for _ in 0..300 {
            modulus
                .add(&mut a, &b)
                .and(modulus.sub(&mut b, &a))
                .and(modulus.sub(&mut b, &a))
                .unwrap();
            x = (x + &y) % m;
            y = (y + (m - &x) * 2_u8) % m;
        }
        assert_eq!([a, b].map(|a| modulus.leave(&a)), [x, y].map(|x| Ok(x.to_u64_digits())));
    }
}

#[test]
fn bad_input_names_its_cause() {
    assert_eq!(modular::pow(&[2], &[], &[0, 0]), Err(Error::ZeroModulus));
    assert_eq!(Modulus::new(&[]).unwrap_err(), Error::ZeroModulus);
    let power = |modulus: &'static [u64]| Power { base: &[2, 0], exponent: &[3, 0], modulus };
    assert_eq!(modular::pow_each(&[power(&[5, 0]), power(&[])]), Err(Error::ZeroModulus));
    assert_eq!(modular::pow_each(&[power(&[5, 0]), power(&[1])]), Ok(vec![vec![3], vec![]]));

    let moduli = [&[7][..], &[9], &[7; 20], &[9; 20], &[7; 300]].map(|m| Modulus::new(m).unwrap());
    for (own, other) in moduli.iter().flat_map(|own| moduli.iter().map(move |other| (own, other))) {
        let (mut a, mut b) = (own.enter(&[3]).unwrap(), other.clone().enter(&[1]).unwrap());
        let expected =
            if own.limbs() == other.limbs() { Ok(()) } else { Err(Error::ForeignResidue) };
        assert_eq!([own.mul(&mut a, &b), own.pow(&mut b, &[2]), own.sqr(&mut b)], [expected; 3]);
        assert_eq!(
            [own.add(&mut b, &a), own.sub(&mut b, &a), own.leave(&b).map(drop)],
            [expected; 3]
        );
        assert_eq!((own.leave(&a), other.leave(&b)), (Ok(vec![3]), Ok(vec![1])));
    }
    let (mut out, a) = ([7; 21], moduli[2].enter(&[3]).unwrap());
    let short = Error::ShortOutput { needed: 20, actual: 19 };
    assert_eq!((moduli[2].leave_into(&mut out[2..], &a), out), (Err(short), [7; 21]));
    assert_eq!((moduli[2].leave_into(&mut out, &a), big(&out)), (Ok(()), 3_u8.into()));
}

#[test]
#[cfg(all(any(target_arch = "x86_64", target_arch = "aarch64"), not(plain_rust)))]
fn powers_are_exact_in_every_rounding_mode() {
    use crate::common::mode;
    let mut random = Random(7);
    for (mode, bits) in mode::OTHERS.into_iter().zip([900, 1500, 2048, 3001]) {
        let m = moduli(bits, &mut random)[0].clone();
        let numbers = [big(&random.limbs(40)), big(&[random.limb()]), m];
        let ([base, exponent, modulus], expected) =
            (&numbers.each_ref().map(BigUint::to_u64_digits), expected(&numbers));
        for mut multiplier in back_ends() {
            // Eight go to the lanes, and the ninth is left alone.
            let powers = [Power { base, exponent, modulus }; 9];
            let results = mode::with(mode, || modular::pow_each_with(&mut multiplier, &powers));
            assert!(results.unwrap().iter().all(|result| *result == expected), "{multiplier:?}");
        }
    }
}

#[test]
fn residues_are_all_inverted_or_all_left_alone() {
    let (mut random, mut outcomes) = (Random(11), [0; 2]);
    for mut multiplier in back_ends() {
        for m in [1, 5, 64, 130, 700, 2100, 4000]
            .into_iter()
            .flat_map(|bits| moduli(bits, &mut Random(bits as u64)))
        {
            let modulus = multiplier.modulus(&m.to_u64_digits()).unwrap();
            let numbers: Vec<BigUint> =
                (0..random.below(5)).map(|_| base(&m, &mut random) % &m).collect();
            let mut residues: Vec<_> =
                numbers.iter().map(|x| modulus.enter(&x.to_u64_digits()).unwrap()).collect();
            let is_done = match &mut residues[..] {
                [one] => modulus.invert(one),
                all => modulus.invert_each(all),
            };
            let inverses: Option<Vec<BigUint>> = numbers.iter().map(|x| x.modinv(&m)).collect();
            assert_eq!(is_done, Ok(inverses.is_some()), "{m:x}");
            outcomes[usize::from(inverses.is_some())] += usize::from(numbers.len() > 1);
            let found: Vec<BigUint> =
                residues.iter().map(|x| big(&modulus.leave(x).unwrap())).collect();
            assert!(found == inverses.unwrap_or(numbers), "{multiplier:?}, {m:x}");
        }
    }
    assert!(back_ends().is_empty() || !outcomes.contains(&0));
    let [first, second] = [7, 11].map(|m| Modulus::new(&[m]).unwrap());
    assert_eq!(first.invert(&mut second.enter(&[2]).unwrap()), Err(Error::ForeignResidue));
}
