//! Lazy arithmetic modulo a prime below 2^49, and the butterflies over it.
//!
//! A residue is a vector of words whose meaning is the implementation's own, except that all-zero
//! bits are zero. `docs/ntt.md` follows each one's range through every use of these methods.

use super::primes::Prime;
use crate::kernel::simd::Simd;

pub type Vector<F> = <<F as Field>::Simd as Simd>::Word;
pub type Four<F> = [Vector<F>; 4];

pub trait Field: Copy + Send + Sync + 'static {
    type Simd: Simd;
    /// A multiplier, made ready for many products.
    type Factor: Copy;
    /// Every product is divided by 2 to this power.
    const SCALE_BITS: u32;

    fn new(simd: Self::Simd, prime: &Prime) -> Self;
    fn simd(self) -> Self::Simd;
    /// The residue of integers below 2^49.
    fn residue(self, integers: Vector<Self>) -> Vector<Self>;
    /// The integers in `0..p` for a sum of at most six products.
    fn integers(self, x: Vector<Self>) -> Vector<Self>;
    /// Shrinks a product, or the residue of integers in `0..p`, enough for [`Self::factor`].
    fn tighten(self, x: Vector<Self>) -> Vector<Self>;
    fn factor(self, tight: Vector<Self>) -> Self::Factor;
    fn mul(self, x: Vector<Self>, by: Self::Factor) -> Vector<Self>;
    fn add(self, x: Vector<Self>, y: Vector<Self>) -> Vector<Self>;
    /// `x - y`, where `y` is no larger than a product.
    fn sub(self, x: Vector<Self>, y: Vector<Self>) -> Vector<Self>;
    /// `x - y`, where `y` is no larger than the sum of two products.
    fn sub_sum(self, x: Vector<Self>, y: Vector<Self>) -> Vector<Self>;
    /// Shrinks anything that can be multiplied to the size of a product.
    fn reduce(self, x: Vector<Self>) -> Vector<Self>;
    /// Shrinks the sum of two products enough for an inverse butterfly.
    fn reduce_sum(self, x: Vector<Self>) -> Vector<Self>;
    /// `a * b` modulo `x^LANES - root`, given `wrapped = a * root` and a reduced `b`. Each lane is
    /// a coefficient.
    fn leaf(self, a: Vector<Self>, wrapped: Vector<Self>, b: &Vector<Self>) -> Vector<Self>;

    /// The factor that multiplies by `value`, with no scaling.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn constant(self, prime: &Prime, value: u64) -> Self::Factor {
        let scaled = prime.shifted(value, Self::SCALE_BITS);
        self.factor(self.tighten(self.residue(self.simd().splat(scaled))))
    }

    /// Splits `x^4h - w0^2` into `x^h - w1`, `x^h + w1`, `x^h - w2` and `x^h + w2`.
    #[inline(always)]
    fn forward_4(self, x: Four<Self>, w: &[Self::Factor; 3]) -> Four<Self> {
        self.second_level::<true>(self.first_level::<true>(x, w), w)
    }

    /// The first half of [`Self::forward_4`], or of four times its inverse, given the twiddles'
    /// inverses.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn first_level<const FORWARD: bool>(self, x: Four<Self>, w: &[Self::Factor; 3]) -> Four<Self> {
        if FORWARD {
            let (x0, x2, x3) = (self.reduce(x[0]), self.mul(x[2], w[0]), self.mul(x[3], w[0]));
            [self.add(x0, x2), self.add(x[1], x3), self.sub(x0, x2), self.sub(x[1], x3)]
        } else {
            let (y1, y3) =
                (self.mul(self.sub(x[0], x[1]), w[1]), self.mul(self.sub(x[2], x[3]), w[2]));
            [self.add(x[0], x[1]), y1, self.add(x[2], x[3]), y3]
        }
    }

    /// The other half.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn second_level<const FORWARD: bool>(self, y: Four<Self>, w: &[Self::Factor; 3]) -> Four<Self> {
        if FORWARD {
            let (y1, y3) = (self.mul(y[1], w[1]), self.mul(y[3], w[2]));
            [self.add(y[0], y1), self.sub(y[0], y1), self.add(y[2], y3), self.sub(y[2], y3)]
        } else {
            [
                self.reduce(self.add(y[0], y[2])),
                self.reduce_sum(self.add(y[1], y[3])),
                self.mul(self.sub_sum(y[0], y[2]), w[0]),
                self.mul(self.sub(y[1], y[3]), w[0]),
            ]
        }
    }
}
