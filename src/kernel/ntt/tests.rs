//! Runs the butterflies at the ends of the ranges that `docs/ntt.md` gives them.

use super::field::Field;
use super::primes::PRIMES;
use super::{Doubles, Integers};
use crate::arch::model::Model;
use crate::common::Random;
use crate::kernel::simd::{Simd, lanes};

/// A range of residues, in thousandths of the prime.
type Range = [i64; 2];

/// How a field holds an integer in a lane, and which integer a lane holds.
type Encoding = (fn(i64) -> u64, fn(u64) -> i64);

/// Checks the values and the range of a butterfly's outputs.
fn check<F: Field, const FORWARD: bool>(
    simd: F::Simd,
    (encode, decode): Encoding,
    inputs: Range,
    outputs: Range,
) {
    let mut random = Random(1);
    for prime in PRIMES.iter().cycle().take(3000) {
        let (field, p) = (F::new(simd, prime), prime.p as i64);
        let [least, most] = inputs.map(|end| end * (p / 1000));
        let x = [(); 4].map(|()| {
            [least, most - 1, least + (random.limb() % (most - least) as u64) as i64]
                [random.below(3)]
        });
        let w = [(); 3].map(|()| {
            [1, prime.p / 2, prime.p - 1, 1 + random.limb() % (prime.p - 1)][random.below(4)]
        });
        let factors = w.map(|w| field.constant(prime, w));
        let half = field.first_level::<FORWARD>(x.map(|x| simd.splat(encode(x))), &factors);
        let made = field.second_level::<FORWARD>(half, &factors).map(|y| decode(lanes(&[y])[0]));

        let (x, w) = (x.map(i128::from), w.map(i128::from));
        let turned = |x: i128, w: i128| x % i128::from(p) * w % i128::from(p);
        let expected = if FORWARD {
            let [u, v] = [turned(x[2], w[0]), turned(x[3], w[0])];
            let [left, right] = [turned(x[1] + v, w[1]), turned(x[1] - v, w[2])];
            [x[0] + u + left, x[0] + u - left, x[0] - u + right, x[0] - u - right]
        } else {
            let ([a, c], [b, d]) = (
                [x[0] + x[1], x[2] + x[3]],
                [turned(x[0] - x[1], w[1]), turned(x[2] - x[3], w[2])],
            );
            [a + c, b + d, turned(a - c, w[0]), turned(b - d, w[0])]
        };
        for (made, expected) in made.into_iter().zip(expected) {
            assert_eq!((i128::from(made) - expected) % i128::from(p), 0, "{x:?} by {w:?}");
            assert!(
                (outputs[0] * p..=outputs[1] * p).contains(&(1000 * made)),
                "{x:?} by {w:?} gives {made}"
            );
        }
    }
}

#[test]
fn residues_in_doubles_stay_in_range() {
    let encoding: Encoding = (|x| (x as f64).to_bits(), |bits| f64::from_bits(bits) as i64);
    check::<Doubles<_>, true>(Model::<false>, encoding, [-1800, 1800], [-1800, 1800]);
    check::<Doubles<_>, false>(Model::<false>, encoding, [-1334, 1334], [-1334, 1334]);
}

/// Only a lane's low 52 bits count. The forward passes read them from zero up, and the inverse ones with a sign.
#[test]
fn residues_as_integers_stay_in_range() {
    let (unsigned, signed): (Encoding, Encoding) = (
        (|x| x as u64, |bits| (bits << 12 >> 12) as i64),
        (|x| x as u64, |bits| (bits << 12) as i64 >> 12),
    );
    check::<Integers<_>, true>(Model::<true>, unsigned, [1000, 6510], [1000, 6010]);
    check::<Integers<_>, false>(Model::<true>, signed, [-1000, 1000], [-1000, 1000]);
}
