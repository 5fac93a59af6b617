//! The ladder of algorithms, and the choice among them.
//!
//! Throughout, `a` is at least as long as `b`, `b` is not empty, `out` is as long as both, and the
//! same slice as `a` and `b` means a square.

mod fft;
mod fit;
mod karatsuba;
mod ladder;
mod ntt;
mod strips;
pub mod thresholds;
mod toom3;
mod workspace;
mod wrap;

pub use workspace::Workspace;

use crate::kernel::Kernels;
use crate::kernel::digits::SHORT_LIMBS;
use crate::{Algorithm, Error};
use ladder::{Ladder, Method};
use thresholds::{Steps, Thresholds};

/// The longest product, in limbs.
pub const MAX_LIMBS: usize = 1 << if usize::BITS >= 64 { 32 } else { usize::BITS - 8 };

/// Everything that decides how a product is made.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub kernels: &'a Kernels,
    pub thresholds: &'a Thresholds,
    /// What the whole product uses, wherever that is valid.
    pub forced: Algorithm,
    /// The highest algorithm that any part of it uses.
    pub ceiling: Algorithm,
    pub threads: usize,
}

impl<'a> Context<'a> {
    #[inline(always)]
    pub fn new(kernels: &'a Kernels, thresholds: &'a Thresholds) -> Self {
        Self { kernels, thresholds, forced: Algorithm::Auto, ceiling: Algorithm::Ntt, threads: 1 }
    }

    pub fn forcing(self, forced: Algorithm) -> Self {
        Self {
            forced,
            ceiling: if forced == Algorithm::Auto { Algorithm::Ntt } else { forced },
            ..self
        }
    }

    /// Whether a product of a few limbs is left to the schoolbook.
    #[inline(always)]
    pub fn starts_with_schoolbook(&self) -> bool {
        matches!(self.forced, Algorithm::Auto | Algorithm::Schoolbook)
    }

    #[inline(always)]
    fn steps(&self, a: &[u64], b: &[u64]) -> &'a Steps {
        if core::ptr::eq(a, b) { &self.thresholds.sqr } else { &self.thresholds.mul }
    }

    /// Sets `out` to `a * b` if the choice is a single scalar kernel, and says whether it did.
    ///
    /// It is a short cut where [`Self::starts_with_schoolbook`], and takes any lengths.
    #[inline(always)]
    pub fn try_one_kernel(&self, out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        let (scalar, limits) = (&self.kernels.scalar, self.thresholds);
        match limits.longest_strips.get(b.len().wrapping_sub(1)) {
            Some(&longest) => a.len() <= longest && scalar.try_strip(out, a, b),
            None => {
                a.len() < limits.scalar_mul
                    && a.as_ptr() != b.as_ptr()
                    && scalar.try_balanced(out, a, b)
            }
        }
    }

    /// As [`Self::try_one_kernel`], for `a * a`.
    #[inline(always)]
    pub fn try_one_square(&self, out: &mut [u64], a: &[u64]) -> bool {
        a.len() < self.thresholds.scalar_sqr && self.kernels.scalar.try_sqr(out, a)
    }

    /// Sets `out` to `a * b` if that needs no workspace, and says whether it did.
    #[inline(always)]
    pub fn try_mul(&self, out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        if !self.starts_with_schoolbook() {
            return false;
        }
        let steps = self.steps(a, b);
        if steps.prefers_vector(a.len(), b.len())
            && let Some(digits) = self.kernels.digits
        {
            if out.len() > SHORT_LIMBS || b.len() >= steps.vector_karatsuba {
                return false;
            }
            digits.mul_short(out, a, b);
        } else if b.len() >= steps.unrolled_karatsuba
            && self.ceiling.allows(Algorithm::Karatsuba)
            && let Some(unrolled) = karatsuba::unrolled(a.len(), b.len())
        {
            unrolled(&self.kernels.scalar, out, a, b);
        } else if b.len() < steps.karatsuba {
            self.kernels.scalar.mul(out, a, b);
        } else {
            return false;
        }
        true
    }

    /// Sets `out` to `a * b`. If there is not enough memory, `out` is left as it was.
    #[inline]
    pub fn mul(
        &self,
        workspace: &mut Workspace,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
    ) -> Result<(), Error> {
        let steps = self.steps(a, b);
        let transform = match self.forced {
            Algorithm::Auto => {
                self.ceiling.allows(Algorithm::Fft) && steps.fft.covers(a.len(), b.len())
            }
            forced => forced.allows(Algorithm::Fft),
        };
        if transform && let Some(result) = self.transform(workspace, out, a, b) {
            return result;
        }
        let ladder = Ladder { kernels: self.kernels, steps, ceiling: self.ceiling };
        let method: Method = ladder.method(a.len(), b.len(), self.forced);
        let scratch = workspace.scratch(ladder.scratch(method, a.len(), b.len()))?;
        ladder.run(method, out, a, b, scratch);
        Ok(())
    }

    /// Multiplies with the FFT or the NTT, unless neither is both allowed and valid.
    #[inline(never)]
    fn transform(
        &self,
        workspace: &mut Workspace,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
    ) -> Option<Result<(), Error>> {
        let shape = fit::Shape::of(self, a, b);
        let may_use_ntt = self.ceiling == Algorithm::Ntt;
        let wants_ntt =
            self.forced == Algorithm::Ntt || may_use_ntt && b.len() >= self.steps(a, b).ntt;
        if !wants_ntt
            && crate::arch::can_round_to_nearest()
            && let Some(plan) = workspace.plan(self.kernels.fft, shape)
        {
            return Some(plan.mul(self, workspace, out, a, b));
        }
        may_use_ntt.then(|| {
            ntt::Plan::new(self.kernels.ntt.lanes(), shape).mul(self, workspace, out, a, b)
        })
    }
}

#[cfg(test)]
mod tests;
#[cfg(test)]
mod tuner;
