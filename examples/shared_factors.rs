//! Finds the RSA moduli that share a prime, by a product tree, a remainder tree and a gcd for each modulus.
//!
//! `cargo run --release --features modular --example shared_factors 4000`
//!
//! It makes that many moduli of 512 bits, and lets a few of them reuse a prime. The method is from Bernstein,
//! "How to find smooth parts of integers".

use limbmul::{Error, arith, euclid, modular};
use std::time::Instant;

const PRIME_LIMBS: usize = 4;
/// One modulus in this many takes a prime from an earlier one.
const REUSE: usize = 500;

type Numbers = Vec<Vec<u64>>;

/// So many probable primes, which are the same at every run.
fn primes(count: usize) -> Result<Numbers, Error> {
    let mut state = 1_u64;
    let mut limb = || {
        state = (state ^ state >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9).wrapping_add(1);
        state | 1 << 63 | 1
    };
    let small_primes = [3 * 5 * 7 * 11 * 13 * 17 * 19 * 23 * 29 * 31 * 37 * 41 * 43 * 47];
    let mut primes = Vec::new();
    while primes.len() < count {
        let candidate: Vec<u64> = (0..PRIME_LIMBS).map(|_| limb()).collect();
        if euclid::gcd(&candidate, &small_primes)? == [1]
            && modular::pow(&[2], &candidate, &candidate)? == [2]
        {
            primes.push(candidate);
        }
    }
    Ok(primes)
}

/// For each of the `moduli`, its gcd with the product of all the others.
fn shared_factors(moduli: &Numbers) -> Result<Numbers, Error> {
    let mut tree = vec![moduli.clone()];
    while let Some(level) = tree.last().filter(|level| level.len() > 1) {
        let product = |two: &[Vec<u64>]| {
            arith::product(&two.iter().map(Vec::as_slice).collect::<Vec<&[u64]>>())
        };
        tree.push(level.chunks(2).map(product).collect::<Result<Numbers, Error>>()?);
    }
    // On the way down, each node gets the whole product modulo its own square.
    let mut rests = tree.pop().unwrap_or_default();
    for level in tree.iter().rev() {
        let rest = |(index, node): (usize, &Vec<u64>)| {
            Ok(arith::div_rem(&rests[index / 2], &limbmul::sqr(node))?.1)
        };
        rests = level.iter().enumerate().map(rest).collect::<Result<Numbers, Error>>()?;
    }
    let factor = |(rest, modulus): (&Vec<u64>, &Vec<u64>)| {
        euclid::gcd(&arith::div_rem(rest, modulus)?.0, modulus)
    };
    rests.iter().zip(moduli).map(factor).collect()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let count: usize = std::env::args().nth(1).map_or(Ok(4000), |text| text.parse())?;
    let primes = primes(2 * count)?;
    let modulus = |index: usize| {
        let first = if index % REUSE == REUSE - 1 { index / REUSE } else { index };
        limbmul::mul(&primes[2 * first], &primes[2 * index + 1])
    };
    let (moduli, start): (Numbers, Instant) = ((0..count).map(modulus).collect(), Instant::now());
    let factors = shared_factors(&moduli)?;
    let (time, mut broken) = (start.elapsed(), 0);
    for (index, factor) in factors.iter().enumerate().filter(|(_, factor)| **factor != [1]) {
        println!("modulus {index} has the factor {}", limbmul::digits::to_string(factor, 16)?);
        broken += 1;
    }
    println!("{broken} of {count} moduli share a prime, found in {time:.2?}");
    Ok(())
}
