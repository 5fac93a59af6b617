//! Residues as signed integers in doubles, multiplied exactly with fused multiply-adds.

use super::direct::{DirectField, Domain, MODULUS_BITS};
use super::field::{COLUMN_BITS, Factor, Field, Lift, SIGNED, Unreduced};
use super::primes::Prime;
use super::reader::PIECE_BITS;
use crate::kernel::simd::{Float, Simd};

/// Adding this to a value below 2^51 in magnitude rounds it to an integer, in the sum's low bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;

/// With `WIDE` the modulus may have 50 bits, so residues are reduced more often.
#[derive(Clone, Copy)]
pub struct Doubles<S: Simd, const WIDE: bool = false> {
    simd: S,
    p: S::Float,
    reciprocal: S::Float,
}

impl<S: Simd, const WIDE: bool> Doubles<S, WIDE> {
    /// Adding this to a value below 2^100 in magnitude rounds it to a multiple of 2^49. With `WIDE`, both powers
    /// are twice as large.
    const SPLITTER: f64 = (3_u128 << (100 + WIDE as u32)) as f64;

    #[inline(always)]
    fn modulo(simd: S, p: u64) -> Self {
        const { assert!(S::Float::FUSED) };
        Self { simd, p: simd.splat_float(p as f64), reciprocal: simd.splat_float(1.0 / p as f64) }
    }

    /// The two's complement of a value below 2^51 in magnitude.
    #[inline(always)]
    fn integer(self, x: S::Word) -> S::Word {
        let rounder = self.simd.splat_float(ROUNDER);
        (float::<S>(x) + rounder).to_bits() - rounder.to_bits()
    }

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

impl<S: Simd, const WIDE: bool> Field for Doubles<S, WIDE> {
    type Simd = S;
    const FACTOR_WORDS: usize = 1;
    const SCALE_BITS: u32 = 0;
    const IS_SIGNED: bool = true;
    const IS_PIPELINED: bool = true;
    const HAS_RADIX_16: bool = false;

    #[inline(always)]
    fn new(simd: S, prime: &Prime) -> Self {
        Self::modulo(simd, prime.p)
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
    fn lift(self, x: S::Word) -> S::Word {
        x
    }

    #[inline(always)]
    fn whole_lane(self, x: S::Word) -> S::Word {
        x
    }

    #[inline(always)]
    fn tighten(self, x: S::Word) -> S::Word {
        self.reduce(x, SIGNED)
    }

    #[inline(always)]
    fn factor(self, tight: S::Word) -> Factor<Self> {
        [tight; 2]
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn mul(self, x: S::Word, [by, _]: Factor<Self>, _lift: Lift) -> S::Word {
        let (x, by) = (float::<S>(x), float::<S>(by));
        let high = x * by;
        (self.remainder(high, high) + x.mul_sub(by, high)).to_bits()
    }

    #[inline(always)]
    fn plus_minus(self, x: S::Word, y: S::Word, by: Factor<Self>) -> [S::Word; 2] {
        let product = self.mul(y, by, SIGNED);
        [self.add(x, product), self.sub(x, product)]
    }

    #[inline(always)]
    fn add(self, x: S::Word, y: S::Word) -> S::Word {
        (float::<S>(x) + float::<S>(y)).to_bits()
    }

    #[inline(always)]
    fn sub(self, x: S::Word, y: S::Word) -> S::Word {
        (float::<S>(x) - float::<S>(y)).to_bits()
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn reduce(self, x: S::Word, _lift: Lift) -> S::Word {
        self.remainder(float::<S>(x), float::<S>(x)).to_bits()
    }

    #[inline(always)]
    fn reduce_sum(self, x: S::Word) -> S::Word {
        if WIDE { self.tighten(x) } else { x }
    }

    /// Eight products of unreduced residues would outgrow the high part of a sum.
    #[inline(always)]
    fn reduce_for_leaf(self, x: S::Word) -> S::Word {
        if S::LANES > 4 || WIDE { self.tighten(x) } else { x }
    }

    /// The high part holds `SPLITTER` too, and the low part gets what that makes it drop.
    #[inline(always)]
    fn mul_add(self, sum: Option<Unreduced<Self>>, a: S::Word, b: S::Word) -> Unreduced<Self> {
        let (a, b) = (float::<S>(a), float::<S>(b));
        let before = if let Some([_, high]) = sum {
            float::<S>(high)
        } else {
            self.simd.splat_float(Self::SPLITTER)
        };
        let high = a.mul_add(b, before);
        let dropped = a.mul_add(b, before - high).to_bits();
        [if let Some([low, _]) = sum { self.add(low, dropped) } else { dropped }, high.to_bits()]
    }

    #[inline(always)]
    fn reduce_exact(self, [low, high]: Unreduced<Self>) -> S::Word {
        let (low, high) =
            (float::<S>(low), float::<S>(high) - self.simd.splat_float(Self::SPLITTER));
        (self.remainder(high, high + low) + low).to_bits()
    }

    #[inline(always)]
    fn columns(self, [low, high]: Unreduced<Self>) -> [S::Word; 2] {
        const { assert!(!WIDE) };
        [self.integer(low), high - self.simd.splat(Self::SPLITTER.to_bits())]
    }

    #[inline(always)]
    fn whole_part(self, x: S::Word) -> S::Word {
        let (simd, scale) = (self.simd, (1_u64 << COLUMN_BITS) as f64);
        let rounder = simd.splat_float(ROUNDER);
        let centred = float::<S>(x)
            .mul_add(simd.splat_float(1.0 / scale), simd.splat_float(1.0 / 32.0 - 0.5));
        (centred + rounder - rounder).to_bits()
    }

    /// A power of two scales a double exactly, so nothing is dropped.
    #[inline(always)]
    fn append(self, x: S::Word, _weight: Factor<Self>, piece: S::Word) -> S::Word {
        let (simd, scale) = (self.simd, (1_u64 << PIECE_BITS) as f64);
        let (up, down) = (simd.splat_float(scale), simd.splat_float(1.0 / scale));
        let scaled_down = Self { simd, p: self.p * down, reciprocal: self.reciprocal * up };
        float::<S>(scaled_down.tighten(x)).mul_add(up, float::<S>(piece)).to_bits()
    }
}

impl<S: Simd> DirectField for Doubles<S, true> {
    #[inline(always)]
    fn of_domain(simd: S, domain: &Domain) -> Self {
        assert!(domain.modulus >> MODULUS_BITS == 0);
        Self::modulo(simd, domain.modulus)
    }

    #[inline(always)]
    fn coefficient(self, integers: S::Word, _one: Factor<Self>) -> S::Word {
        self.tighten(self.residue(integers))
    }

    #[inline(always)]
    fn negate(self, x: S::Word) -> S::Word {
        (-float::<S>(x)).to_bits()
    }

    #[inline(always)]
    fn least(self, product: S::Word) -> S::Word {
        let signed = self.integer(product);
        signed + (self.integer(self.p.to_bits()) & (self.simd.splat(0) - (signed >> 63)))
    }
}
