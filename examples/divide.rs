//! Division by Newton's method, and reduction by Barrett's, on limbmul's partial products.
//!
//! `B` is `2^64`. The divisor `d` has `n` limbs, and its top bit is set. num-bigint does the
//! additions and shifts, and checks the results.

use limbmul::{Error, Multiplier, Prepared, cyclic_len};
use num_bigint::BigUint;
use std::time::Instant;

fn big(limbs: &[u64]) -> BigUint {
    BigUint::new(limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect())
}

/// The low `len` limbs of `x`.
fn limbs(x: &BigUint, len: usize) -> Vec<u64> {
    x.iter_u64_digits().chain(std::iter::repeat(0)).take(len).collect()
}

/// `B^len`.
fn power(len: usize) -> BigUint {
    BigUint::from(1_u8) << (64 * len)
}

/// A number of `n + 1` limbs that is below `B^2n / d`, by less than 4.
///
/// If `x` is that for the top `h` limbs of `d`, then `e = B^(n + h) - d x` is small, and Newton's
/// step is `x B^(n - h) + x e / B^2h`.
fn reciprocal(d: &[u64]) -> Vec<u64> {
    let (n, h) = (d.len(), d.len() / 2 + 2);
    if n <= 8 {
        return limbs(&((power(2 * n) - 1_u8) / big(d)), n + 1);
    }
    // The low limbs of `d` would lower the reciprocal by less than 4, so `e` is positive.
    let x = big(&reciprocal(&d[n - h..])) - 4_u8;
    let x_limbs = limbs(&x, h + 1);

    // `d x` is all ones above limb `n`, and its limbs below `h - 1` are too small to matter. So `e`
    // is the complement of its middle.
    let mut e = vec![0; n - h + 2];
    limbmul::mul_middle_into(&mut e, d, &x_limbs, h - 1);
    e.iter_mut().for_each(|limb| *limb = !*limb);

    let mut step = vec![0; n - h + 2];
    limbmul::mul_high_into(&mut step, &x_limbs, &e);
    limbs(&((x << (64 * (n - h))) + big(&step)), n + 1)
}

/// Raises `q` until `r` is below `d`.
fn settle(mut q: BigUint, mut r: BigUint, d: &BigUint) -> (BigUint, BigUint) {
    for _ in 0..8 {
        if r < *d {
            return (q, r);
        }
        (q, r) = (q + 1_u8, r - d);
    }
    unreachable!("the estimate of the quotient is short by 6 at most")
}

/// The quotient and the remainder of `a`, which is below `B^2n`.
fn divide(a: &BigUint, d: &BigUint, n: usize) -> (BigUint, BigUint) {
    let (d_limbs, mut q) = (limbs(d, n), vec![0; n + 1]);
    limbmul::mul_high_into(&mut q, &limbs(a, 2 * n)[n - 1..], &reciprocal(&d_limbs));

    // `a - q d` has `n + 1` limbs at most, so its residue in any longer ring gives it.
    let len = cyclic_len(n + 2);
    let (modulus, mut product) = (power(len) - 1_u8, vec![0; len]);
    limbmul::mul_cyclic_into(&mut product, &q, &d_limbs);
    let folded = (a & &modulus) + (a >> (64 * len));
    settle(big(&q), (folded + &modulus - big(&product)) % modulus, d)
}

/// Reduces many numbers by one divisor, whose reciprocal is found and transformed once.
struct Barrett {
    multiplier: Multiplier,
    d: BigUint,
    d_limbs: Vec<u64>,
    reciprocal: Prepared,
}

impl Barrett {
    fn new(d: &BigUint, n: usize) -> Result<Self, Error> {
        let (mut multiplier, d_limbs) = (Multiplier::new(), limbs(d, n));
        let reciprocal = multiplier.prepare(&reciprocal(&d_limbs), n + 1)?;
        Ok(Self { multiplier, d: d.clone(), d_limbs, reciprocal })
    }

    /// The remainder of `a`, which is below `B^2n`.
    fn reduce(&mut self, a: &BigUint) -> Result<BigUint, Error> {
        let n = self.d_limbs.len();
        let (a, mut product, mut low) = (limbs(a, 2 * n), vec![0; 2 * n + 2], vec![0; n + 1]);
        self.multiplier.mul_prepared_into(&mut product, &a[n - 1..], &self.reciprocal)?;
        // `a - q d` has `n + 1` limbs at most, so the low ones of `q d` give it.
        self.multiplier.mul_low_into(&mut low, &product[n + 1..], &self.d_limbs)?;
        let r = big(&a[..=n]) + power(n + 1) - big(&low);
        Ok(settle(BigUint::ZERO, big(&limbs(&r, n + 1)), &self.d).1)
    }
}

fn timed<T>(what: &str, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    println!("  {what:<32}{:>10.1?}", start.elapsed());
    result
}

/// `len` limbs that look random, with the top bit set.
fn number(base: u8, len: usize) -> BigUint {
    big(&limbs(&BigUint::from(base).pow(64 * len as u32), len)) | (power(len) >> 1)
}

fn main() -> Result<(), Error> {
    for n in [50, 1000, 20_000] {
        let (a, d) = (number(3, 2 * n), number(5, n));
        println!("{} limbs by {n}:", 2 * n);
        let ours = timed("Newton's division", || divide(&a, &d, n));
        let quotient = timed("num-bigint's division", || &a / &d);
        assert_eq!(ours, (quotient, &a % &d));

        let mut barrett = Barrett::new(&d, n)?;
        let numbers: Vec<BigUint> = (0..10).map(|shift| &a >> shift).collect();
        let ours: Result<Vec<BigUint>, Error> = timed("10 of Barrett's reductions", || {
            numbers.iter().map(|a| barrett.reduce(a)).collect()
        });
        let theirs: Vec<BigUint> =
            timed("10 of num-bigint's remainders", || numbers.iter().map(|a| a % &d).collect());
        assert_eq!(ours?, theirs);
    }
    Ok(())
}
