//! Sums of products and modular powers, on any back end and algorithm, against num-bigint.
#![no_main]

mod operands;

use libfuzzer_sys::arbitrary::{self, Arbitrary};
use limbmul::Algorithm::{Auto, Fft, Ntt, Toom3};
use limbmul::modular::Power;
use limbmul::sums::Signed;
use limbmul::{Backend, Multiplier};
use num_bigint::{BigInt, Sign};
use operands::{Run, big, limbs};

#[derive(Arbitrary, Debug)]
enum Job {
    Matrices([u8; 3]),
    Polynomials([u8; 2]),
    Powers(u8, u32),
}

#[derive(Arbitrary, Debug)]
struct Request {
    backend: u8,
    algorithm: u8,
    job: Job,
    /// The most limbs in a number.
    longest: u8,
    /// The operands take these in turn, with their signs.
    numbers: Vec<(bool, [Option<Run>; 2])>,
}

fn integer(x: &Signed<Vec<u64>>) -> BigInt {
    BigInt::from_biguint(if x.is_negative { Sign::Minus } else { Sign::Plus }, big(&x.limbs))
}

libfuzzer_sys::fuzz_target!(|request: Request| {
    let backends: Vec<Backend> = Backend::available().collect();
    let backend = backends[usize::from(request.backend) % backends.len()];
    let algorithm = [Auto, Fft, Ntt, Toom3][usize::from(request.algorithm) % 4];
    let multiplier = &mut Multiplier::with_backend(backend).unwrap().algorithm(algorithm);
    let mut numbers = request.numbers.iter().zip(0..).cycle().map(|((is_negative, runs), seed)| {
        let limbs = limbs(runs, seed).into_iter().take(request.longest.into()).collect();
        Signed { is_negative: *is_negative, limbs }
    });
    let mut take = |count: usize| -> Vec<Signed<Vec<u64>>> {
        (0..count).map(|_| numbers.next().unwrap_or_default()).collect()
    };
    let (results, expected): (_, Vec<BigInt>) = match request.job {
        Job::Matrices(shape) => {
            let [rows, inner, columns] = shape.map(|len| usize::from(len) % 5);
            let (a, b) = (take(rows * inner), take(inner * columns));
            let term = |at: usize, k: usize| {
                integer(&a[at / columns * inner + k]) * integer(&b[k * columns + at % columns])
            };
            let expected =
                (0..rows * columns).map(|at| (0..inner).map(|k| term(at, k)).sum()).collect();
            (multiplier.mul_matrices(&a, &b, rows, inner, columns), expected)
        }
        Job::Polynomials(lens) => {
            let [a, b] = lens.map(|len| take(1 + usize::from(len) % 20));
            let mut expected = vec![BigInt::ZERO; a.len() + b.len() - 1];
            for (i, x) in a.iter().enumerate() {
                b.iter().enumerate().for_each(|(j, y)| expected[i + j] += integer(x) * integer(y));
            }
            (multiplier.mul_polynomials(&a, &b), expected)
        }
        Job::Powers(count, exponent) => {
            let (numbers, exponent) = (take(2 * (usize::from(count) % 10)), &[exponent.into()]);
            let pairs = numbers.chunks(2).filter(|pair| big(&pair[1].limbs).bits() > 0);
            let powers: Vec<Power> = pairs
                .map(|pair| Power { base: &pair[0].limbs, exponent, modulus: &pair[1].limbs })
                .collect();
            let expected = powers
                .iter()
                .map(|power| big(power.base).modpow(&big(exponent), &big(power.modulus)).into());
            let unsigned = |all: Vec<Vec<u64>>| {
                all.into_iter().map(|limbs| Signed { is_negative: false, limbs }).collect()
            };
            (multiplier.pow_mod_each(&powers).map(unsigned), expected.collect())
        }
    };
    assert!(results.unwrap().iter().map(integer).eq(expected));
});
