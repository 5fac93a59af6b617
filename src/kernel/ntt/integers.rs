//! Residues as integers modulo `2^BITS`, multiplied by Shoup's method.
//!
//! The multiplier ignores a lane's higher bits, so sums leave anything there.

use super::direct::{DirectField, Domain, SMALL_POINTS};
use super::field::{COLUMN_BITS, Factor, Field, LIFTED, Lift, SIGNED, Unreduced};
use super::primes::Prime;
use crate::kernel::number::limb_inverse;
use crate::kernel::simd::{MAX_LANES, Simd};

/// A multiplier of the low `BITS` bits of each lane.
pub trait Wide: Simd {
    /// At least 52.
    const BITS: u32;
    /// Adds the low `BITS` of each product to `sum`.
    fn low(self, sum: Self::Word, a: Self::Word, b: Self::Word) -> Self::Word;
    /// Adds the rest of each product to `sum`.
    fn high(self, sum: Self::Word, a: Self::Word, b: Self::Word) -> Self::Word;
    /// The unsigned minimum.
    fn min(self, a: Self::Word, b: Self::Word) -> Self::Word;
    /// Adds each product to `low + high * 2^BITS`.
    #[inline(always)]
    fn both(self, [low, high]: [Self::Word; 2], a: Self::Word, b: Self::Word) -> [Self::Word; 2] {
        [self.low(low, a, b), self.high(high, a, b)]
    }
    /// As [`Self::low`], with only the low three bits of `a`. The lanes of `sum` are all equal, and so
    /// are those of `b`.
    #[inline(always)]
    fn small_multiple(self, sum: Self::Word, a: Self::Word, b: Self::Word) -> Self::Word {
        self.low(sum, a & self.splat(7), b)
    }
}

/// With `SMALL`, the modulus is that of a [small](Domain::is_small) direct transform. The lanes then have room for
/// all the sums of a transform, so nothing is reduced.
#[derive(Clone, Copy)]
pub struct Integers<S: Simd, const SMALL: bool = false> {
    simd: S,
    p: S::Word,
    negated: S::Word,
    /// The inverse of `-p` modulo 2^64.
    inverse: S::Word,
}

impl<S: Wide, const SMALL: bool> Integers<S, SMALL> {
    /// How many times `p` a [`LIFTED`] residue has over a [`SIGNED`] one.
    const LIFT: Lift = if SMALL { 2 * SMALL_POINTS as Lift } else { LIFTED };

    #[inline(always)]
    fn modulo(simd: S, p: u64, inverse: u64) -> Self {
        Self {
            simd,
            p: simd.splat(p),
            negated: simd.splat(p.wrapping_neg()),
            inverse: simd.splat(inverse),
        }
    }

    /// `sum + x * by`, where the product is less so many times `p` that it has this `lift`.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn onto(self, sum: S::Word, x: S::Word, [by, ratio]: Factor<Self>, lift: Lift) -> S::Word {
        let (simd, lift) = (self.simd, if lift == LIFTED { Self::LIFT } else { lift });
        let quotient = simd.high(simd.splat(1_u64.wrapping_sub(lift)), x, ratio);
        simd.low(simd.low(sum, x, by), quotient, self.negated)
    }
}

impl<S: Wide, const SMALL: bool> Field for Integers<S, SMALL> {
    type Simd = S;
    const FACTOR_WORDS: usize = 2;
    const SCALE_BITS: u32 = S::BITS;
    const IS_SIGNED: bool = false;
    const IS_PIPELINED: bool = false;
    /// Only the instruction sets with eight lanes have the registers for it.
    const HAS_RADIX_16: bool = S::LANES == MAX_LANES;

    #[inline(always)]
    fn new(simd: S, prime: &Prime) -> Self {
        const { assert!(!SMALL) };
        // `p - 1` is a multiple of 2^33, so its square vanishes.
        Self::modulo(simd, prime.p, prime.p - 2)
    }

    #[inline(always)]
    fn simd(self) -> S {
        self.simd
    }

    #[inline(always)]
    fn residue(self, integers: S::Word) -> S::Word {
        integers
    }

    #[inline(always)]
    fn lift(self, x: S::Word) -> S::Word {
        x + (self.p << Self::LIFT.ilog2())
    }

    #[inline(always)]
    fn whole_lane(self, x: S::Word) -> S::Word {
        x & self.simd.splat(u64::MAX >> (64 - S::BITS))
    }

    #[cfg_attr(not(compact_ntt), inline(always))]
    fn tighten(self, x: S::Word) -> S::Word {
        let x = self.whole_lane(x);
        self.simd.min(x, x - self.p)
    }

    /// With `w = tight / 2^BITS` modulo `p`, it is `w` and `w * 2^BITS / p` rounded down.
    #[inline(always)]
    fn factor(self, tight: S::Word) -> Factor<Self> {
        let ratio = self.simd.low(self.simd.splat(0), tight, self.inverse);
        [self.simd.high(self.simd.splat(1), ratio, self.p), ratio]
    }

    #[inline(always)]
    fn mul(self, x: S::Word, by: Factor<Self>, lift: Lift) -> S::Word {
        self.onto(self.simd.splat(0), x, by, lift)
    }

    #[inline(always)]
    fn plus_minus(self, x: S::Word, y: S::Word, by: Factor<Self>) -> [S::Word; 2] {
        let sum = self.onto(x, y, by, SIGNED);
        [sum, x + x - sum]
    }

    #[inline(always)]
    fn append(self, x: S::Word, weight: Factor<Self>, piece: S::Word) -> S::Word {
        self.onto(piece, x, weight, LIFTED)
    }

    #[inline(always)]
    fn add(self, x: S::Word, y: S::Word) -> S::Word {
        x + y
    }

    #[inline(always)]
    fn sub(self, x: S::Word, y: S::Word) -> S::Word {
        x - y
    }

    /// The prime is so close to 2^49 that the bits above those will do for a quotient. Under a small modulus,
    /// `x` keeps its size, and only loses its lift if the result is to be [`SIGNED`].
    #[cfg_attr(not(unoptimized), inline(always))]
    fn reduce(self, x: S::Word, lift: Lift) -> S::Word {
        let simd = self.simd;
        if SMALL {
            return if lift == SIGNED { x - self.lift(simd.splat(0)) } else { x };
        }
        let floor = simd.low(self.negated, simd.splat(lift), self.p);
        x + simd.small_multiple(floor, x >> COLUMN_BITS, self.negated)
    }

    #[inline(always)]
    fn reduce_sum(self, x: S::Word) -> S::Word {
        self.reduce(x, SIGNED)
    }

    #[inline(always)]
    fn mul_add(self, sum: Option<Unreduced<Self>>, a: S::Word, b: S::Word) -> Unreduced<Self> {
        self.simd.both(sum.unwrap_or([self.simd.splat(0); 2]), a, b)
    }

    /// This is Montgomery's reduction.
    #[inline(always)]
    fn reduce_exact(self, [low, high]: Unreduced<Self>) -> S::Word {
        let (simd, zero) = (self.simd, self.simd.splat(0));
        let high = if S::LANES == 1 { high } else { high + (low >> S::BITS) };
        let quotient = simd.low(zero, low, zero - self.inverse);
        let residue = high - simd.high(self.negated, quotient, self.p);
        if SMALL { residue } else { self.reduce(residue, SIGNED) }
    }

    #[inline(always)]
    fn columns(self, [low, high]: Unreduced<Self>) -> [S::Word; 2] {
        let high = high << (S::BITS - COLUMN_BITS);
        match S::BITS {
            64 => [low & self.simd.splat((1 << COLUMN_BITS) - 1), high + (low >> COLUMN_BITS)],
            _ => [low, high],
        }
    }

    #[inline(always)]
    fn whole_part(self, x: S::Word) -> S::Word {
        (x + self.simd.splat(1 << (COLUMN_BITS - 5))) >> COLUMN_BITS
    }
}

impl<S: Wide> DirectField for Integers<S, true> {
    #[inline(always)]
    fn of_domain(simd: S, domain: &Domain) -> Self {
        assert!(domain.is_small());
        Self::modulo(simd, domain.modulus, limb_inverse(domain.modulus).wrapping_neg())
    }

    /// Each forward level moves a residue by `p` at most, so this lift lasts through all of them.
    #[inline(always)]
    fn coefficient(self, integers: S::Word, one: Factor<Self>) -> S::Word {
        self.mul(integers, one, Lift::from(SMALL_POINTS.ilog2()) + 2)
    }

    #[inline(always)]
    fn negate(self, x: S::Word) -> S::Word {
        self.p - x
    }

    #[inline(always)]
    fn least(self, product: S::Word) -> S::Word {
        self.tighten(product)
    }
}
