//! Lazy arithmetic modulo a prime below 2^49, and the butterflies over it.
//!
//! A residue is a vector of words whose meaning is the implementation's own, except that all-zero
//! bits are zero. `docs/ntt.md` follows each one's range through every use of these methods.

use super::primes::Prime;
use crate::kernel::simd::{Simd, Word, lanes};

pub type Vector<F> = <<F as Field>::Simd as Simd>::Word;
pub type Four<F> = [Vector<F>; 4];
/// A multiplier, made ready for many products.
pub type Factor<F> = [Vector<F>; 2];
/// An exact sum of products, in a low and a high part.
pub type Unreduced<F> = [Vector<F>; 2];

/// The width of the columns that an exact sum is given in.
pub const COLUMN_BITS: u32 = 49;

/// How many times `p` is added to a result of about `-p` to `p`. Integers can only be multiplied or reduced
/// from zero to `8p`, so they need that. Doubles ignore it.
pub type Lift = u64;
/// For what is only added to a lifted value, or subtracted from one. The inverse passes keep residues so.
pub const SIGNED: Lift = 0;
/// For the least value that can be multiplied.
pub const UNSIGNED: Lift = 1;
/// For a value in the middle of that range. The forward passes keep residues so.
pub const LIFTED: Lift = 4;

pub trait Field: Copy + Send + Sync + 'static {
    type Simd: Simd;
    /// How many of a [`Factor`]'s vectors are read.
    const FACTOR_WORDS: usize;
    /// Every product is divided by 2 to this power.
    const SCALE_BITS: u32;
    /// Whether even an [`UNSIGNED`] residue may be negative.
    const IS_SIGNED: bool;
    /// Whether a butterfly's chain of operations is so long that it should go through a
    /// [pipeline](crate::kernel::pass::pipeline).
    const IS_PIPELINED: bool;
    /// Whether the registers hold a butterfly of radix 16. That halves the stores, each of which keeps the
    /// multiplier idle for a cycle on Zen.
    const HAS_RADIX_16: bool;

    fn new(simd: Self::Simd, prime: &Prime) -> Self;
    fn simd(self) -> Self::Simd;
    /// The [`UNSIGNED`] residue of integers below 2^49.
    fn residue(self, integers: Vector<Self>) -> Vector<Self>;
    /// Turns a [`SIGNED`] residue into a [`LIFTED`] one.
    fn lift(self, x: Vector<Self>) -> Vector<Self>;
    /// Clears any bits of an [`UNSIGNED`] residue's lane that are no part of it.
    fn whole_lane(self, x: Vector<Self>) -> Vector<Self>;
    /// Shrinks an [`UNSIGNED`] residue enough for [`Self::factor`].
    fn tighten(self, x: Vector<Self>) -> Vector<Self>;
    /// The residue is not zero.
    fn factor(self, tight: Vector<Self>) -> Factor<Self>;
    fn mul(self, x: Vector<Self>, by: Factor<Self>, lift: Lift) -> Vector<Self>;
    /// `x + y * by` and `x - y * by`, with the lift of `x`.
    fn plus_minus(self, x: Vector<Self>, y: Vector<Self>, by: Factor<Self>) -> [Vector<Self>; 2];
    /// `x * 2^48 + piece`, [`LIFTED`]. `weight` multiplies by 2^48.
    fn append(self, x: Vector<Self>, weight: Factor<Self>, piece: Vector<Self>) -> Vector<Self>;
    fn add(self, x: Vector<Self>, y: Vector<Self>) -> Vector<Self>;
    fn sub(self, x: Vector<Self>, y: Vector<Self>) -> Vector<Self>;
    /// Shrinks anything that can be multiplied to half the range of a product.
    fn reduce(self, x: Vector<Self>, lift: Lift) -> Vector<Self>;
    /// Turns the [`LIFTED`] sum of two products into an input of an inverse butterfly.
    fn reduce_sum(self, x: Vector<Self>) -> Vector<Self>;
    /// Adds `a * b`, with nothing reduced, to `sum` if there is one.
    fn mul_add(
        self,
        sum: Option<Unreduced<Self>>,
        a: Vector<Self>,
        b: Vector<Self>,
    ) -> Unreduced<Self>;
    /// The [`SIGNED`] residue of a leaf's sum, scaled as a product is.
    fn reduce_exact(self, sum: Unreduced<Self>) -> Vector<Self>;
    /// Signed integers of at most 55 bits, `low` and `high`, such that `sum` is
    /// `low + high * 2^49`.
    fn columns(self, sum: Unreduced<Self>) -> [Vector<Self>; 2];
    /// `x / 2^49 + 1 / 32` rounded down, for a sum of at most six products.
    fn whole_part(self, x: Vector<Self>) -> Vector<Self>;

    /// Shrinks the output of a forward butterfly enough to be the first factor of a leaf.
    #[inline(always)]
    fn reduce_for_leaf(self, x: Vector<Self>) -> Vector<Self> {
        x
    }

    /// `a * b` modulo `x^LANES - root`, given `wrapped = a * root` and a reduced `b`. Each lane is
    /// a coefficient.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn leaf(self, a: Vector<Self>, wrapped: Vector<Self>, b: &Vector<Self>) -> Vector<Self> {
        let (simd, b) = (self.simd(), lanes(core::slice::from_ref(b)));
        let a = self.reduce_for_leaf(a);
        let mut sum = [a; 2];
        unroll!(by in Self::Simd::LANES => {
            sum = self.mul_add((by > 0).then_some(sum), a.slide(wrapped, by), simd.splat(b[by]));
        });
        self.reduce_exact(sum)
    }

    /// The factor that multiplies by `value`, with no scaling.
    #[cfg_attr(not(compact_ntt), inline(always))]
    fn constant(self, prime: &Prime, value: u64) -> Factor<Self> {
        let scaled = prime.shifted(value, Self::SCALE_BITS);
        self.factor(self.tighten(self.residue(self.simd().splat(scaled))))
    }

    /// Half of the butterfly that splits `x^4h - w0^2` into `x^h - w1`, `x^h + w1`, `x^h - w2` and
    /// `x^h + w2`. Or half of four times its inverse, given the twiddles' inverses.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn first_level<const FORWARD: bool>(self, x: Four<Self>, w: &[Factor<Self>; 3]) -> Four<Self> {
        if FORWARD {
            let [y0, y2] = self.plus_minus(self.reduce(x[0], LIFTED), x[2], w[0]);
            let [y1, y3] = self.plus_minus(x[1], x[3], w[0]);
            [y0, y1, y2, y3]
        } else {
            let (x0, x2) = (self.lift(x[0]), self.lift(x[2]));
            let y1 = self.mul(self.sub(x0, x[1]), w[1], LIFTED);
            let y3 = self.mul(self.sub(x2, x[3]), w[2], SIGNED);
            [self.add(x0, x[1]), y1, self.add(x[2], x[3]), y3]
        }
    }

    /// The other half.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn second_level<const FORWARD: bool>(self, y: Four<Self>, w: &[Factor<Self>; 3]) -> Four<Self> {
        if FORWARD {
            let ([x0, x1], [x2, x3]) =
                (self.plus_minus(y[0], y[1], w[1]), self.plus_minus(y[2], y[3], w[2]));
            [x0, x1, x2, x3]
        } else {
            [
                self.reduce(self.add(y[0], y[2]), SIGNED),
                self.reduce_sum(self.add(y[1], y[3])),
                self.mul(self.sub(y[0], y[2]), w[0], SIGNED),
                self.mul(self.sub(y[1], y[3]), w[0], SIGNED),
            ]
        }
    }
}
