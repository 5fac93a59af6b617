//! Dot products, matrices and polynomials, against num-bigint.

use super::back_ends;
use crate::common::{Pattern, Random, big, emulated, from_fields};
use limbmul::sums::{self, Signed};
use limbmul::{Algorithm, Error, Multiplier};
use num_bigint::{BigInt, Sign};
use std::vec::Vec;

type Number = Signed<Vec<u64>>;

fn integer(Signed { is_negative, limbs }: &Number) -> BigInt {
    BigInt::from_biguint(if *is_negative { Sign::Minus } else { Sign::Plus }, big(limbs))
}

fn number(x: BigInt) -> Number {
    Signed { is_negative: x.sign() == Sign::Minus, limbs: x.magnitude().to_u64_digits() }
}

fn signed(limbs: Vec<u64>, random: &mut Random) -> Number {
    Signed { is_negative: random.below(2) == 1, limbs }
}

/// Entries of about `len` limbs. The `style` says how much they differ.
fn entries(count: usize, len: usize, style: usize, random: &mut Random) -> Vec<Number> {
    let entry = |_| {
        let limbs = match style % 4 {
            0 => random.limbs(len),
            1 => Pattern::any(random).limbs(len, random),
            2 => {
                let len = random.below(2 * len) >> random.below(7);
                random.limbs(len)
            }
            _ => Random(random.below(3) as u64).limbs(len - random.below(2)),
        };
        signed(limbs, random)
    };
    (0..count).map(entry).collect()
}

/// Each back end as it plans for itself, and held to each transform and to none.
fn multipliers() -> Vec<Multiplier> {
    use Algorithm::{Auto, Fft, Ntt, Toom3};
    let each =
        |one: Multiplier| [Auto, Fft, Ntt, Toom3].map(|algorithm| one.clone().algorithm(algorithm));
    back_ends().into_iter().flat_map(each).collect()
}

#[track_caller]
fn check_matrices(
    multipliers: &mut [Multiplier],
    a: &[Number],
    b: &[Number],
    [rows, inner, columns]: [usize; 3],
) {
    let [x, y] = [a, b].map(|list| list.iter().map(integer).collect::<Vec<BigInt>>());
    let entry = |at: usize| {
        (0..inner).map(|k| &x[at / columns * inner + k] * &y[k * columns + at % columns]).sum()
    };
    let expected = Ok((0..rows * columns).map(entry).map(number).collect());
    for multiplier in multipliers {
        let result = sums::mul_matrices_with(multiplier, a, b, rows, inner, columns);
        assert!(result == expected, "{multiplier:?}, {rows} x {inner} x {columns}");
    }
}

#[test]
fn matrices_of_any_shape_and_entries() {
    let (mut random, mut multipliers) = (Random(1), multipliers());
    for round in 0..if emulated() { 16 } else { 120 } {
        let shape @ [rows, inner, columns] =
            [(); 3].map(|()| random.below(4) + usize::from(round % 10 > 0));
        let [m, n] = [(); 2].map(|()| 1 + random.below([8, 70, 400][round % 3]));
        let (a, b) = (
            entries(rows * inner, m, round, &mut random),
            entries(inner * columns, n, round, &mut random),
        );
        check_matrices(&mut multipliers, &a, &b, shape);
        let a = entries(inner * inner, m, round, &mut random);
        check_matrices(&mut multipliers, &a, &a, [inner; 3]);
    }
}

#[test]
fn matrices_of_several_tiles() {
    let (mut random, mut multipliers) = (Random(2), multipliers());
    multipliers.retain(|multiplier| multiplier.forced_algorithm() != Algorithm::Ntt);
    for (style, shape @ [rows, inner, columns]) in
        [[35, 2, 3], [2, 37, 2], [3, 17, 33]].into_iter().enumerate()
    {
        let [a, b] = [rows, columns].map(|lines| entries(lines * inner, 20, style, &mut random));
        check_matrices(&mut multipliers, &a, &b, shape);
    }
}

/// Without transforms, entries this long take Gauss's identity if they can, and Strassen's otherwise.
#[test]
fn complex_numbers_on_either_side() {
    let (mut random, mut multipliers) = (Random(3), multipliers());
    for (lines, style) in [1, 2, 3].into_iter().flat_map(|lines| [(lines, 0), (lines, 3)]) {
        let [p, q] = entries(2, 500, style, &mut random).try_into().unwrap();
        let complex = [p.clone(), q.clone(), number(-integer(&q)), p];
        let other = entries(2 * lines, 450, style, &mut random);
        check_matrices(&mut multipliers, &other, &complex, [lines, 2, 2]);
        check_matrices(&mut multipliers, &complex, &other, [2, 2, lines]);
    }
}

#[test]
fn terms_that_cancel_to_zero_or_minus_one() {
    let mut random = Random(4);
    for len in [1, 40, 333, 2000] {
        let [x, y] = [(); 2].map(|()| BigInt::from(big(&random.limbs(len))));
        let zero = [[x.clone(), -&y], [y.clone(), x.clone()]];
        let minus_one = [[&x + 1, -&x], [&x - 1, x.clone()]];
        for ([a, b], expected) in [(zero, 0), (minus_one, -1)] {
            let [a, b] = [a, b].map(|list| list.map(number));
            for mut multiplier in multipliers() {
                assert_eq!(
                    sums::dot_with(&mut multiplier, &a, &b),
                    Ok(number(expected.into())),
                    "{multiplier:?}"
                );
            }
        }
    }
}

/// All ones are the NTT's worst case. A repeated top bit is the FFT's, whose bound then cuts a sum into
/// parts, or refuses its terms. Sixteen terms are the most that are transformed back together.
#[test]
fn many_extreme_terms_of_one_sign() {
    let mut multipliers = multipliers();
    let lens = if emulated() { &[150][..] } else { &[30, 150, 1371, 2047] };
    for (&len, bits) in
        lens.iter().flat_map(|len| [1, 13, 14, 15, 16, 17, 18, 19].map(|bits| (len, bits)))
    {
        let (limbs, count) =
            (from_fields(len, bits, |_| 1 << (bits - 1)), [16, 2, 33][bits as usize / 2 % 3]);
        let expected = BigInt::from(big(&limbs).pow(2) * count);
        let [a, b] = [false, true]
            .map(|is_negative| std::vec![Signed { is_negative, limbs: &limbs }; count]);
        for multiplier in &mut multipliers {
            assert!(
                sums::dot_with(multiplier, &a, &a) == Ok(number(expected.clone())),
                "{multiplier:?}"
            );
            assert!(sums::dot_with(multiplier, &a, &b) == Ok(number(-&expected)), "{multiplier:?}");
        }
    }
}

/// num-bigint is too slow here, so the sums are compared with plain products.
#[test]
fn long_entries_on_any_number_of_threads() {
    let mut random = Random(5);
    for len in if emulated() { &[3001][..] } else { &[3001, 40_009, 130_003] } {
        let a = entries(4, *len, 0, &mut random);
        let term = |i: usize, j: usize| {
            let limbs = limbmul::mul(&a[i].limbs, &a[j].limbs);
            integer(&Signed { is_negative: a[i].is_negative != a[j].is_negative, limbs })
        };
        let expected =
            Ok((0..4).map(|at| number(term(at & 2, at & 1) + term(at | 1, at | 2))).collect());
        assert!(sums::mul_matrices(&a, &a, 2, 2, 2) == expected);
        #[cfg(feature = "rayon")]
        for algorithm in [Algorithm::Fft, Algorithm::Ntt] {
            let (mut multiplier, copies) =
                (Multiplier::new().algorithm(algorithm).threads(3), 1 + 15_000 / len);
            let tall = std::vec![&a[..]; copies].concat();
            let result = sums::mul_matrices_with(&mut multiplier, &tall, &a, 2 * copies, 2, 2);
            assert!(result.unwrap().chunks(4).all(|square| Ok(square.to_vec()) == expected));
        }
    }
}

fn expected_polynomial(a: &[BigInt], b: &[BigInt]) -> Vec<BigInt> {
    let mut out = std::vec![BigInt::ZERO; if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() - 1 }];
    for (i, x) in a.iter().enumerate() {
        b.iter().enumerate().for_each(|(j, y)| out[i + j] += x * y);
    }
    out
}

#[track_caller]
fn check_polynomials(multipliers: &mut [Multiplier], a: &[Number], b: &[Number]) {
    let [x, y] = [a, b].map(|list| list.iter().map(integer).collect::<Vec<BigInt>>());
    let expected = Ok(expected_polynomial(&x, &y).into_iter().map(number).collect());
    for multiplier in multipliers {
        assert!(
            sums::mul_polynomials_with(multiplier, a, b) == expected,
            "{multiplier:?}, {} by {}",
            a.len(),
            b.len()
        );
    }
}

#[test]
fn polynomials_of_any_coefficients() {
    let (mut random, mut multipliers) = (Random(6), multipliers());
    for round in 0..if emulated() { 12 } else { 90 } {
        let (most, len) = [(60, 3), (20, 40), (5, 500)][round % 3];
        let [a, b] = [(); 2]
            .map(|()| entries(random.below(most), 1 + random.below(len), round, &mut random));
        check_polynomials(&mut multipliers, &a, &b);
        check_polynomials(&mut multipliers, &a, &a);
    }
}

/// A product's coefficient is then as near as it can be to either end of its field.
#[test]
fn extreme_coefficients_of_every_width() {
    let (mut random, mut multipliers) = (Random(7), back_ends());
    for (bits, count) in (1..=130_u32).zip([16, 32, 31, 17].into_iter().cycle()) {
        let largest = (BigInt::from(1) << bits) - 1_u8;
        let [plus, minus] = [largest.clone(), -largest].map(|x| std::vec![number(x); count]);
        let mut draw = |_| {
            [&plus[0], &minus[0], &Signed::default(), &number((-1).into())][random.below(4)].clone()
        };
        let mixed: Vec<Number> = (0..2 * count).map(&mut draw).collect();
        for (a, b) in [(&plus, &plus), (&plus, &minus), (&mixed, &minus), (&mixed, &mixed)] {
            check_polynomials(&mut multipliers, a, b);
        }
    }
}

#[test]
fn polynomials_modulo_one_limb() {
    let (mut random, mut multipliers) = (Random(8), multipliers());
    for (turn, modulus) in
        (0..64).flat_map(|bits| [1 << bits, u64::MAX >> bits, 998_244_353 + bits]).enumerate()
    {
        let [a, b] = [(); 2].map(|()| {
            let len = random.below(if turn % 16 == 0 { 600 } else { 40 });
            [std::vec![modulus - 1; len], random.limbs(len), std::vec![1; len]][random.below(3)]
                .clone()
        });
        for (a, b) in [(&a, &b), (&a, &a)] {
            let [x, y] = [a, b].map(|list| list.iter().map(|&x| x.into()).collect::<Vec<BigInt>>());
            let expected = expected_polynomial(&x, &y)
                .into_iter()
                .map(|x| (x % modulus).try_into().unwrap())
                .collect();
            assert_eq!(sums::mul_polynomials_mod(a, b, modulus), Ok(expected), "modulo {modulus}");
        }
        for multiplier in multipliers.iter_mut().skip(turn % 3).step_by(3) {
            assert_eq!(
                sums::mul_polynomials_mod_with(multiplier, &a, &b, modulus),
                sums::mul_polynomials_mod(&a, &b, modulus)
            );
        }
    }
}

/// These moduli have the roots of unity for a direct transform, or look as if they might.
#[test]
fn polynomials_under_moduli_with_roots_of_unity() {
    let mut random = Random(9);
    // The first two are such primes just below 2^50 and 2^32, and the last three are composite or too wide.
    let moduli = [
        (1 << 50) - (1 << 14) + 1,
        (1 << 32) - (1 << 20) + 1,
        998_244_353,
        65_537,
        257,
        17,
        (1 << 32) + 1,
        257 * 65_537,
        (1 << 51) + (1 << 17) + 1,
    ];
    let lens = [
        (7, 7),
        (33, 32),
        (64, 65),
        (130, 127),
        (300, 70),
        (290, 300),
        (513, 513),
        (700, 310),
        (2048, 2049),
        (2500, 2400),
    ];
    for (modulus, (m, n)) in moduli.into_iter().flat_map(|modulus| lens.map(|lens| (modulus, lens)))
    {
        if m > 1000 && (emulated() || modulus < 1 << 20) {
            continue;
        }
        // Half the modulus is the largest residue in magnitude, and a coefficient need not be reduced.
        let style = random.below(4);
        let [a, b] = [m, n].map(|len| -> Vec<u64> {
            let coefficient = |limb: u64| {
                [limb % modulus, modulus / 2 + limb % 2, modulus / 2, limb >> 13][style]
            };
            random.limbs(len).into_iter().map(coefficient).collect()
        });
        for (a, b) in [(&a, &b), (&a, &a)] {
            let mut sums = std::vec![0_u128; a.len() + b.len() - 1];
            for (start, &x) in a.iter().enumerate() {
                sums[start..]
                    .iter_mut()
                    .zip(b)
                    .for_each(|(sum, &y)| *sum += u128::from(x) * u128::from(y));
            }
            let expected: Vec<u64> =
                sums.into_iter().map(|sum| (sum % u128::from(modulus)) as u64).collect();
            for mut multiplier in multipliers() {
                if matches!(multiplier.forced_algorithm(), Algorithm::Auto | Algorithm::Ntt) {
                    let product = multiplier.mul_polynomials_mod(a, b, modulus).unwrap();
                    assert!(product == expected, "{multiplier:?}, {m} by {n} modulo {modulus}");
                }
            }
        }
    }
}

/// Every term is 1, so each coefficient counts its terms. Some of these products wrap round, and some twice.
#[test]
fn long_polynomials_of_the_largest_residue() {
    let lens = [(512, 513), (2048, 2049), (2049, 2049), (4096, 1000), (4097, 90), (20_600, 20_300)];
    for (mut multiplier, (m, n)) in
        multipliers().into_iter().flat_map(|one| lens.map(|lens| (one.clone(), lens)))
    {
        if m > 5000 && (emulated() || multiplier.forced_algorithm() != Algorithm::Ntt) {
            continue;
        }
        for modulus in [3, 1 << 19, 1 << 43, u64::MAX] {
            let (a, b) = (std::vec![modulus - 1; m], std::vec![modulus - 1; n]);
            let expected = (0..m + n - 1)
                .map(|at| (at + 1).min(m + n - 1 - at).min(m.min(n)) as u64 % modulus);
            assert!(
                sums::mul_polynomials_mod_with(&mut multiplier, &a, &b, modulus)
                    == Ok(expected.collect()),
                "{multiplier:?}, {m}"
            );
        }
    }
}

#[test]
fn bad_input_names_its_cause() {
    let (one, none) = (number(1.into()), &[][..]);
    let (two, three) = ([one.clone(), one.clone()], [one.clone(), one.clone(), one]);
    assert_eq!(sums::dot(&two, &three), Err(Error::Dimensions { expected: 2, actual: 3 }));
    assert_eq!(
        sums::mul_matrices(&three, &two, 2, 2, 1),
        Err(Error::Dimensions { expected: 4, actual: 3 })
    );
    assert_eq!(
        sums::mul_matrices(&two, &two, usize::MAX, 2, 1),
        Err(Error::Dimensions { expected: usize::MAX, actual: 2 })
    );
    assert!(matches!(
        sums::mul_matrices(none, &two[..0], usize::MAX, 0, 2),
        Err(Error::OutOfMemory { .. })
    ));
    assert_eq!(sums::mul_polynomials_mod(&[], &[1], 0), Err(Error::ZeroModulus));
    assert_eq!(sums::dot(none, none), Ok(Signed::default()));
    assert_eq!(sums::mul_polynomials(none, &two), Ok(Vec::new()));
}

#[test]
fn sparse_matrices_and_polynomials() {
    let (mut random, mut multipliers) = (Random(21), multipliers());
    for (round, len) in
        [1, 3, 40, 300].into_iter().cycle().take(if emulated() { 4 } else { 16 }).enumerate()
    {
        let sides @ [rows, inner, columns] = [(); 3].map(|()| 1 + random.below(24));
        let [a, b] = [rows * inner, inner * columns].map(|count| {
            let (mut list, share) =
                (entries(count, len, round / 4, &mut random), 1 + random.below(30));
            list.iter_mut()
                .filter(|_| random.below(share) > 0)
                .for_each(|entry| entry.limbs.clear());
            list
        });
        check_matrices(&mut multipliers, &a, &b, sides);
        check_polynomials(&mut multipliers, &a[..a.len().min(90)], &b[..b.len().min(90)]);
    }
}

/// Their totals would take over a million limbs, so the results are made in several batches.
#[test]
fn natively_results_that_are_far_longer_than_their_operands() {
    let (mut random, multipliers) = (Random(22), &mut multipliers());
    multipliers.truncate(2);
    for (sides @ [rows, inner, columns], long) in
        [([60, 2, 50], 400), ([2, 1, 700], 2000), ([700, 2, 1], 2000)]
    {
        let lens = if rows > columns && columns == 1 { [20, long] } else { [long, 20] };
        let a = entries(rows * inner, lens[0], 0, &mut random);
        check_matrices(multipliers, &a, &entries(inner * columns, lens[1], 2, &mut random), sides);
    }
    for short in [1, 30] {
        let mut a = entries(20, short, 0, &mut random);
        a[7].limbs = random.limbs(3000);
        check_polynomials(multipliers, &a, &entries(500, short, 1, &mut random));
    }
}

#[test]
fn thin_polynomials_modulo_one_limb() {
    let mut random = Random(23);
    for (m, n) in (1..9).flat_map(|m| [1, m, 40].map(|n| (m, n))) {
        for modulus in [1, 2, 998_244_353, 1 << 63, u64::MAX] {
            let [a, b] = [m, n].map(|len| Pattern::any(&mut random).limbs(len, &mut random));
            let [x, y] =
                [&a, &b].map(|list| list.iter().map(|&limb| limb.into()).collect::<Vec<BigInt>>());
            let reduced = expected_polynomial(&x, &y)
                .into_iter()
                .map(|sum| u64::try_from(sum % modulus).unwrap());
            assert_eq!(sums::mul_polynomials_mod(&a, &b, modulus), Ok(reduced.collect()));
        }
    }
}

/// Under a modulus of 32 bits, IFMA reduces no sums. They grow the most in the longest transform that it takes.
#[test]
fn natively_the_longest_polynomials_under_a_small_modulus() {
    let modulus: u64 = (1 << 32) - (1 << 20) + 1;
    for len in [1 << 19, 1 << 20, (1 << 19) + 40_000] {
        let (a, b) = (std::vec![modulus - 1; len], std::vec![modulus - 2; len]);
        let product = sums::mul_polynomials_mod(&a, &b, modulus).unwrap();
        let terms = (1..=len as u64).chain((1..len as u64).rev());
        assert!(product.into_iter().eq(terms.map(|count| 2 * count)), "{len} terms");
    }
}
