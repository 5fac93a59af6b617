//! The primes, and the constants that the compiler works out from them.

use crate::kernel::simd::MAX_LANES;

/// `p - 1` is a multiple of 2 to this power.
pub const TWO_ADICITY: u32 = 33;
/// Room for every root, and for a vector load at the last.
pub const ROOTS: usize = 40;

/// The six largest primes below 2^49 that are 1 modulo 2^33, each with a non-residue.
pub static PRIMES: [Prime; 6] = [
    Prime::new(65535, 11),
    Prime::new(65534, 3),
    Prime::new(65483, 3),
    Prime::new(65481, 5),
    Prime::new(65478, 5),
    Prime::new(65474, 3),
];

pub struct Prime {
    pub p: u64,
    pub forward: Powers,
    pub inverse: Powers,
}

/// Twiddle `k` is the product of `roots[i]` over the set bits `i` of `k`.
pub struct Powers {
    /// Entry `i` has order `2^(i + 2)`, and is the square of the next.
    pub roots: [u64; ROOTS],
    /// The first twiddles.
    pub leading: [u64; MAX_LANES],
}

const fn mul(a: u64, b: u64, p: u64) -> u64 {
    (a as u128 * b as u128 % p as u128) as u64
}

const fn pow(mut base: u64, mut exponent: u64, p: u64) -> u64 {
    let mut power = 1;
    while exponent > 0 {
        if exponent % 2 == 1 {
            power = mul(power, base, p);
        }
        (base, exponent) = (mul(base, base, p), exponent / 2);
    }
    power
}

impl Powers {
    const fn new(mut root: u64, p: u64) -> Self {
        let (mut roots, mut leading) = ([0; ROOTS], [1; MAX_LANES]);
        let mut i = TWO_ADICITY as usize - 1;
        while i > 0 {
            i -= 1;
            (roots[i], root) = (root, mul(root, root, p));
        }
        // By Proth's theorem, this also proves `p` prime.
        assert!(root == p - 1);
        let mut k = 1;
        while k < MAX_LANES {
            leading[k] = mul(leading[k & (k - 1)], roots[k.trailing_zeros() as usize], p);
            k += 1;
        }
        Self { roots, leading }
    }
}

impl Prime {
    const fn new(cofactor: u64, non_residue: u64) -> Self {
        let p = (cofactor << TWO_ADICITY) + 1;
        let root = pow(non_residue, cofactor, p);
        Self { p, forward: Powers::new(root, p), inverse: Powers::new(pow(root, p - 2, p), p) }
    }

    pub const fn mul(&self, a: u64, b: u64) -> u64 {
        mul(a, b, self.p)
    }

    pub const fn pow(&self, base: u64, exponent: u64) -> u64 {
        pow(base, exponent, self.p)
    }

    /// `value * 2^bits`, for at most 64 bits.
    pub const fn shifted(&self, value: u64, bits: u32) -> u64 {
        (((value as u128) << bits) % self.p as u128) as u64
    }
}
