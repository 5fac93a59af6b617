//! Residues as signed integers in doubles, multiplied exactly with fused multiply-adds.
#![cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), allow(dead_code))]

use super::field::Field;
use super::primes::Prime;
use crate::kernel::simd::{Float, Simd, Word, lanes};

/// Adding this to a value below 2^51 in size rounds it to an integer, in the sum's low bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;
/// Adding this to a value below 2^100 in size rounds it to a multiple of 2^49.
const SPLITTER: f64 = (3_u128 << 100) as f64;

#[derive(Clone, Copy)]
pub struct Doubles<S: Simd> {
    simd: S,
    p: S::Float,
    reciprocal: S::Float,
}

impl<S: Simd> Doubles<S> {
    /// `x` less the multiple of `p` nearest to `estimate`.
    #[inline(always)]
    fn remainder(self, x: S::Float, estimate: S::Float) -> S::Float {
        let rounder = self.simd.splat_float(ROUNDER);
        (estimate.mul_add(self.reciprocal, rounder) - rounder).neg_mul_add(self.p, x)
    }
}

#[inline(always)]
fn float<S: Simd>(x: S::Word) -> S::Float {
    S::Float::from_bits(x)
}

impl<S: Simd> Field for Doubles<S> {
    type Simd = S;
    type Factor = S::Float;
    const SCALE_BITS: u32 = 0;

    #[inline(always)]
    fn new(simd: S, prime: &Prime) -> Self {
        const { assert!(S::Float::FUSED && S::LANES <= 4) };
        let p = prime.p as f64;
        Self { simd, p: simd.splat_float(p), reciprocal: simd.splat_float(1.0 / p) }
    }

    #[inline(always)]
    fn simd(self) -> S {
        self.simd
    }

    #[inline(always)]
    fn residue(self, integers: S::Word) -> S::Word {
        let rounder = self.simd.splat_float(ROUNDER);
        (float::<S>(integers | rounder.to_bits()) - rounder).to_bits()
    }

    #[inline(always)]
    fn integers(self, x: S::Word) -> S::Word {
        let rounder = self.simd.splat_float(ROUNDER);
        let signed = (float::<S>(self.reduce(x)) + rounder).to_bits() - rounder.to_bits();
        let p = (self.p + rounder).to_bits() - rounder.to_bits();
        signed + (p & (self.simd.splat(0) - (signed >> 63)))
    }

    #[inline(always)]
    fn tighten(self, x: S::Word) -> S::Word {
        self.reduce(x)
    }

    #[inline(always)]
    fn factor(self, tight: S::Word) -> S::Float {
        float::<S>(tight)
    }

    #[inline(always)]
    fn mul(self, x: S::Word, by: S::Float) -> S::Word {
        let high = float::<S>(x) * by;
        (self.remainder(high, high) + float::<S>(x).mul_sub(by, high)).to_bits()
    }

    #[inline(always)]
    fn add(self, x: S::Word, y: S::Word) -> S::Word {
        (float::<S>(x) + float::<S>(y)).to_bits()
    }

    #[inline(always)]
    fn sub(self, x: S::Word, y: S::Word) -> S::Word {
        (float::<S>(x) - float::<S>(y)).to_bits()
    }

    #[inline(always)]
    fn sub_sum(self, x: S::Word, y: S::Word) -> S::Word {
        self.sub(x, y)
    }

    #[inline(always)]
    fn reduce(self, x: S::Word) -> S::Word {
        self.remainder(float::<S>(x), float::<S>(x)).to_bits()
    }

    #[inline(always)]
    fn reduce_sum(self, x: S::Word) -> S::Word {
        x
    }

    /// Sums the products exactly, in a high and a low part, and reduces once.
    #[inline(always)]
    fn leaf(self, a: S::Word, wrapped: S::Word, b: &S::Word) -> S::Word {
        let b = lanes(core::slice::from_ref(b));
        let splitter = self.simd.splat_float(SPLITTER);
        let (mut high, mut low) = (splitter, splitter);
        unroll!(by in S::LANES => {
            let (a, b) = (float::<S>(a.slide(wrapped, by)), float::<S>(self.simd.splat(b[by])));
            let sum = a.mul_add(b, high);
            let dropped = a.mul_add(b, high - sum);
            (high, low) = (sum, if by == 0 { dropped } else { low + dropped });
        });
        high = high - splitter;
        (self.remainder(high, high + low) + low).to_bits()
    }
}
