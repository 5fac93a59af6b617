//! The recursion below the transforms: schoolbook, Karatsuba and Toom-3, in one block of scratch.

use super::thresholds::{NEVER, Steps};
use super::{karatsuba, strips, toom3};
use crate::Algorithm;
use crate::kernel::Kernels;
use crate::kernel::digits::{DigitKernel, Splitting};

pub struct Ladder<'a> {
    pub kernels: &'a Kernels,
    pub steps: &'a Steps,
    pub ceiling: Algorithm,
}

/// One level of the recursion.
#[derive(Clone, Copy)]
pub enum Method {
    Scalar,
    Vector(&'static dyn DigitKernel, Splitting),
    Karatsuba,
    Unrolled(karatsuba::Unrolled),
    Toom3,
    /// Cuts `a` into strips as long as `b`.
    Strips,
    /// Cuts `b` into blocks of this length, which the vector schoolbook can take.
    Blocks(usize),
}

impl Ladder<'_> {
    #[inline(always)]
    pub fn method(&self, long: usize, short: usize, forced: Algorithm) -> Method {
        let threshold = |algorithm: Algorithm, usual: usize| match () {
            _ if forced == algorithm => 0,
            _ if self.ceiling.allows(algorithm) => usual,
            _ => NEVER,
        };
        let wants_toom3 =
            short >= threshold(Algorithm::Toom3, self.steps.toom3).max(toom3::MIN_LIMBS);
        if wants_toom3 && short > 2 * long.div_ceil(3) {
            return Method::Toom3;
        }
        if !wants_toom3
            && let Some(digits) = self.kernels.digits
            && self.steps.prefers_vector(long, short)
        {
            let may_split = self.ceiling.allows(Algorithm::Karatsuba);
            let (limit, usual) = (digits.limit(may_split), self.steps.vector_karatsuba);
            if short <= limit {
                let top = threshold(Algorithm::Karatsuba, usual);
                return Method::Vector(digits, Splitting { top, below: usual });
            } else if !may_split {
                return Method::Blocks(limit);
            }
        }
        if !wants_toom3
            && short >= threshold(Algorithm::Karatsuba, self.steps.unrolled_karatsuba)
            && let Some(unrolled) = karatsuba::unrolled(long, short)
        {
            Method::Unrolled(unrolled)
        } else if !wants_toom3
            && short < threshold(Algorithm::Karatsuba, self.steps.karatsuba).max(2)
        {
            Method::Scalar
        } else if short > long.div_ceil(2) {
            Method::Karatsuba
        } else {
            Method::Strips
        }
    }

    /// The scratch limbs for a product that starts with `method`.
    ///
    /// Apart from the vector kernel's own, operands of at most `n` limbs need `S(n) <= 4n`. By
    /// induction: Karatsuba takes `2h + 4h` with `h = ceil(n / 2)`, and Toom-3 takes
    /// `6(k + 1) + 4(k + 1)` with `k = ceil(n / 3)` and `n >= 25`. Strips take `m + 4m` for a short
    /// operand of `m <= ceil(n / 2)`. The first two need `n < 2m`, so `8m` is enough as well.
    #[inline(always)]
    pub fn scratch(&self, method: Method, long: usize, short: usize) -> usize {
        let leaves = || match self.kernels.digits {
            Some(digits) => digits.scratch(long, short.min(digits.limit(true))),
            None => 0,
        };
        match method {
            Method::Scalar | Method::Unrolled(_) => 0,
            Method::Vector(digits, _) => digits.scratch(long, short),
            Method::Blocks(_) => long + leaves(),
            Method::Karatsuba | Method::Toom3 | Method::Strips => {
                4 * long.min(2 * short) + leaves()
            }
        }
    }

    #[inline(always)]
    pub fn run(&self, method: Method, out: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
        match method {
            Method::Scalar => self.kernels.scalar.mul(out, a, b),
            Method::Vector(digits, splitting) => digits.mul(out, a, b, splitting, scratch),
            Method::Karatsuba => karatsuba::mul(self, out, a, b, scratch),
            Method::Unrolled(unrolled) => unrolled(&self.kernels.scalar, out, a, b),
            Method::Toom3 => toom3::mul(self, out, a, b, scratch),
            Method::Strips => self.in_strips(out, a, b, b.len(), scratch),
            Method::Blocks(len) => self.in_strips(out, b, a, len, scratch),
        }
    }

    /// A part of a larger product. The operands may come in either order.
    pub fn mul(&self, out: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
        let (a, b) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        self.run(self.method(a.len(), b.len(), Algorithm::Auto), out, a, b, scratch);
    }

    #[inline(never)]
    fn in_strips(
        &self,
        out: &mut [u64],
        cut: &[u64],
        whole: &[u64],
        len: usize,
        scratch: &mut [u64],
    ) {
        let (overlap, scratch) = scratch.split_at_mut(whole.len());
        strips::mul(&self.kernels.scalar, out, cut, len, overlap, |out, strip| {
            self.mul(out, strip, whole, scratch)
        });
    }
}
