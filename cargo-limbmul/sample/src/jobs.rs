//! Whole jobs, written as a user of each crate would write them.

use crate::{random, report};
use bigdecimal::{BigDecimal, Context};
use num_bigint::BigUint;
use num_integer::Integer;
use num_prime::nt_funcs::{is_prime, next_prime};
use num_rational::BigRational;
use num_traits::One;

pub fn run() {
    // Each run has sizes of its own, up to a tenth above these.
    let about = |size: usize| size + fastrand::usize(..=size / 10);

    let [terms, index, order] = [3000, 170, 45].map(about);
    report("harmonic sum", || (1..=terms).map(reciprocal).sum::<BigRational>().into_raw());
    report("Bernoulli number", || bernoulli(2 * (index / 2)).into_raw());
    report("Hilbert determinant", || hilbert_determinant(order).into_raw());

    let starts = [(); 4].map(|()| random(1024));
    report("finding primes", || starts.each_ref().map(|start| next_prime(start, None)));
    let mersenne = (BigUint::one() << 4423) - 1_u8;
    report("testing a prime", || is_prime(&mersenne, None).probably());
    let [base, exponent, modulus] = [(); 3].map(|()| random(2048) | BigUint::one());
    report("modpow", || {
        (1..20_u8).map(|k| (&base + k).modpow(&exponent, &modulus)).sum::<BigUint>()
    });

    let context = Context::default().with_prec(about(60_000)).expect("a precision");
    let decimal = BigDecimal::new(random(about(300_000) as u64).into(), 50_000);
    let parts = BigDecimal::into_bigint_and_exponent;
    report("decimal root", || decimal.sqrt_with_context(&context).map(parts));
    report("decimal inverse", || parts(decimal.inverse_with_context(&context)));
    report("decimal text", || decimal.to_string().parse::<BigDecimal>().ok().map(parts));

    let bits = 64 * about(1000) as u64;
    let [a, b] = [random(bits), random(bits)];
    report("gcd", || a.gcd(&b));
    // Without their gcd the two have an inverse. This job is on the other release of num-bigint.
    let gcd = a.gcd(&b);
    let [a, b] = [a, b].map(|number| num_bigint_05::BigUint::new((number / &gcd).to_u32_digits()));
    report("modinv", || a.modinv(&b).expect("they are coprime"));
}

fn reciprocal(k: usize) -> BigRational {
    BigRational::new(1.into(), k.into())
}

/// By Akiyama and Tanigawa's triangle.
fn bernoulli(index: usize) -> BigRational {
    let mut row = Vec::new();
    for m in 0..=index {
        row.push(reciprocal(m + 1));
        for j in (1..=m).rev() {
            row[j - 1] = (&row[j - 1] - &row[j]) * BigRational::from_integer(j.into());
        }
    }
    row.swap_remove(0)
}

/// By Gaussian elimination.
fn hilbert_determinant(order: usize) -> BigRational {
    let mut rows: Vec<Vec<BigRational>> =
        (0..order).map(|i| (0..order).map(|j| reciprocal(i + j + 1)).collect()).collect();
    let mut determinant = BigRational::one();
    for column in 0..order {
        let pivot = rows.remove(0);
        for row in &mut rows {
            let factor = &row[column] / &pivot[column];
            (column..order).for_each(|j| row[j] -= &factor * &pivot[j]);
        }
        determinant *= &pivot[column];
    }
    determinant
}
