//! Operands and oracles for every test.
#![allow(dead_code, reason = "each test program compiles this, and takes what it needs")]

#[cfg(feature = "euclid")]
pub mod euclid;
#[cfg(all(unix, not(miri)))]
pub mod fenced;
#[cfg(all(
    any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64"),
    not(plain_rust)
))]
pub mod mode;
pub mod pairs;

use num_bigint::BigUint;
use std::vec::Vec;
use std::{iter, vec};

/// A seeded generator (SplitMix64).
pub struct Random(pub u64);

impl Random {
    pub fn limb(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.limb() % bound as u64) as usize
    }

    pub fn limbs(&mut self, len: usize) -> Vec<u64> {
        iter::repeat_with(|| self.limb()).take(len).collect()
    }
}

/// Kinds of operand. Random data misses what all but the first provoke.
#[derive(Clone, Copy, Debug)]
pub enum Pattern {
    Random,
    Ones,
    Runs,
    PowerOfTwo,
    ZeroLowHalf,
    ZeroHighHalf,
    EqualHalves,
    Sparse,
    Zero,
}

impl Pattern {
    pub const ALL: [Self; 9] = [
        Self::Random,
        Self::Ones,
        Self::Runs,
        Self::PowerOfTwo,
        Self::ZeroLowHalf,
        Self::ZeroHighHalf,
        Self::EqualHalves,
        Self::Sparse,
        Self::Zero,
    ];

    pub fn any(random: &mut Random) -> Self {
        Self::ALL[random.below(Self::ALL.len())]
    }

    pub fn limbs(self, len: usize, random: &mut Random) -> Vec<u64> {
        let (mut limbs, half) = (random.limbs(len), len.div_ceil(2));
        match self {
            Self::Random => {}
            Self::Ones => limbs.fill(u64::MAX),
            Self::Runs => {
                let mut run = 0_u64;
                for limb in &mut limbs {
                    let flip = if *limb % 4 == 0 { u64::MAX << (*limb >> 58) } else { 0 };
                    *limb = run ^ flip;
                    run = (*limb >> 63).wrapping_neg();
                }
            }
            Self::PowerOfTwo if len > 0 => {
                limbs.fill(0);
                limbs[random.below(len)] = 1 << random.below(64);
            }
            Self::ZeroLowHalf => limbs[..half].fill(0),
            Self::ZeroHighHalf => limbs[half..].fill(0),
            Self::EqualHalves => limbs.copy_within(..len - half, half),
            Self::Sparse => {
                limbs.iter_mut().for_each(|limb| *limb = [0, 0, 1, u64::MAX][*limb as usize % 4])
            }
            Self::PowerOfTwo | Self::Zero => limbs.fill(0),
        }
        limbs
    }
}

/// The number whose `bits`-wide fields are `field(0)`, `field(1)` and so on, cut to `len` limbs.
pub fn from_fields(len: usize, bits: u32, field: impl Fn(usize) -> u64) -> Vec<u64> {
    let mut limbs = vec![0; len + 1];
    for index in 0..(64 * len).div_ceil(bits as usize) {
        let bit = index * bits as usize;
        let wide = u128::from(field(index)) << (bit % 64);
        limbs[bit / 64] |= wide as u64;
        limbs[bit / 64 + 1] |= (wide >> 64) as u64;
    }
    limbs.truncate(len);
    limbs
}

pub fn big(limbs: &[u64]) -> BigUint {
    BigUint::new(limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect())
}

/// `a * b` by num-bigint, which shares no code with this crate.
pub fn oracle(a: &[u64], b: &[u64]) -> Vec<u64> {
    let mut product = (big(a) * big(b)).to_u64_digits();
    product.resize(a.len() + b.len(), 0);
    product
}

/// Checks `out` against the oracle, or by residues modulo three primes where that is too slow.
#[track_caller]
pub fn assert_product(out: &[u64], a: &[u64], b: &[u64], what: impl std::fmt::Debug) {
    let shape = (a.len(), b.len());
    assert_eq!(out.len(), a.len() + b.len(), "{what:?} at {shape:?}");
    if a.len().saturating_mul(b.len()) <= 4_000_000 {
        let wrong = iter::zip(out, oracle(a, b)).position(|(&limb, expected)| limb != expected);
        return assert_eq!(wrong, None, "the first wrong limb of {what:?} at {shape:?}");
    }
    // Modulo `2^64 - c`, a shift by a limb is a product by `c`.
    for c in [59, 83, 95] {
        let residue = |limbs: &[u64]| {
            let step = |sum: u128, &limb: &u64| {
                (sum >> 64) * c * c + u128::from(sum as u64) * c + u128::from(limb)
            };
            limbs.iter().rev().fold(0, step) % ((1 << 64) - c)
        };
        assert_eq!(
            residue(a) * residue(b) % ((1 << 64) - c),
            residue(out),
            "{what:?} at {shape:?}"
        );
    }
}

/// Whether the suite runs under an emulator, and should keep to smaller sizes.
pub fn emulated() -> bool {
    std::env::var_os("LIMBMUL_TEST_EMULATED").is_some()
}

/// Whether the suite should also take the cases that are long, and rarely fail.
pub fn thorough() -> bool {
    std::env::var_os("LIMBMUL_TEST_THOROUGH").is_some()
}

/// Says that something was not tested. The harness would hide `eprintln!`.
pub fn report_skip(reason: &str) {
    use std::io::Write;
    std::io::stderr().write_all(format!("skipped: {reason}\n").as_bytes()).unwrap();
}

/// Every length to `dense`, then lengths about a third apart.
pub fn lengths(dense: usize, longest: usize) -> impl Iterator<Item = usize> {
    let longest = if emulated() { longest.min(300) } else { longest };
    let next = move |&n: &usize| Some(if n < dense { n + 1 } else { n + n / 3 + 1 });
    iter::successors(Some(1), next).take_while(move |&n| n <= longest)
}

/// A number of this pattern whose top limb is not zero, and has any number of bits.
pub fn full(pattern: Pattern, len: usize, random: &mut Random) -> Vec<u64> {
    let mut limbs = pattern.limbs(len, random);
    let shift = [0, 0, 1, 63, random.below(64)][random.below(5)];
    limbs[len - 1] = (limbs[len - 1] | 1 << 63) >> shift;
    limbs
}

pub fn any(len: usize, random: &mut Random) -> Vec<u64> {
    full(Pattern::any(random), len, random)
}
