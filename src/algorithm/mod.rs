//! Runs the method that [`choose`] picks, in scratch that was sized for it beforehand.
//!
//! In a whole product, `a` is at least as long as `b`, `b` is not empty, `out` is as long as both,
//! and the same slice as `a` and `b` means a square.

mod adder;
pub mod cyclic;
mod fft;
mod karatsuba;
mod mulders;
mod ntt;
mod prepared;
mod recursion;
mod sections;
mod toom3;
pub mod window;
mod workspace;
mod wraparound;

pub use prepared::Prepared;
pub use workspace::{Arena, Lender, Workspace};

use crate::choice::thresholds::Thresholds;
use crate::choice::window::{WindowMethod, mulders_triangle};
use crate::choice::{Limits, Method, REMEMBERED_LIMBS, choose};
use crate::host::rounding;
use crate::kernel::Kernels;
use crate::kernel::limbs::{has_zero_end, longer_first, significant};
use crate::kernel::table::{ShortTable, Unit};
use crate::types::{Error, Half, MAX_LIMBS, Shape, Window};
use recursion::Recursion;

/// Everything that decides how a product is made.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub kernels: &'a Kernels,
    pub thresholds: &'a Thresholds,
    pub limits: Limits,
    pub threads: usize,
}

/// The length of `a * b`, if it is within the limit.
#[inline(always)]
pub fn product_len(a: &[u64], b: &[u64]) -> Result<usize, Error> {
    let limbs = a.len() + b.len();
    if limbs > MAX_LIMBS { Err(Error::TooLarge { limbs }) } else { Ok(limbs) }
}

impl<'a> Context<'a> {
    #[inline(always)]
    pub const fn new(kernels: &'a Kernels, thresholds: &'a Thresholds) -> Self {
        Self { kernels, thresholds, limits: Limits::NONE, threads: 1 }
    }

    #[inline(always)]
    pub fn choose(&self, shape: Shape) -> Method {
        choose(shape, self.thresholds, &self.kernels.capabilities, self.limits)
    }

    #[inline(always)]
    pub fn choose_window(&self, shape: Shape, window: Window) -> WindowMethod {
        let Self { thresholds, kernels, limits, .. } = self;
        crate::choice::window::choose(shape, window, thresholds, &kernels.capabilities, *limits)
    }

    /// Enters each short shape in `table` whose method is a schoolbook, or a triangle's kernel.
    pub fn fill(&self, table: &ShortTable) {
        table.fill(self.kernels, &|shape| match self.choose(shape) {
            Method::Scalar => Some(Unit::Scalar),
            Method::Vector => Some(Unit::Vector),
            _ => None,
        });
        table.fill_triangles(self.kernels, &|half, len| {
            let start = if half == Half::Low { 0 } else { len };
            let window = Window { start, end: start + len };
            match self.choose_window(Shape::product(len, len), window) {
                WindowMethod::Half(_) if mulders_triangle(len, self.thresholds).is_none() => {
                    Some(Unit::Scalar)
                }
                WindowMethod::VectorBand => Some(Unit::Vector),
                _ => None,
            }
        });
    }

    /// Checks the lengths, and sets `out` to `a * b`. The operands may have any lengths, and zero
    /// limbs at their ends are skipped.
    ///
    /// A product that needs a workspace goes to `with_workspace`, which should find one and call
    /// [`Self::mul_in`].
    #[inline(always)]
    pub fn mul(
        &self,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
        with_workspace: impl FnOnce(&mut [u64], &[u64], &[u64]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let expected = product_len(a, b)?;
        if out.len() != expected {
            return Err(Error::OutputLength { expected, actual: out.len() });
        }
        if !has_zero_end(a) && !has_zero_end(b) {
            return self.mul_nonzero(out, a, b, with_workspace);
        }
        let ((a_skipped, a), (b_skipped, b)) = (significant(a), significant(b));
        if a.is_empty() || b.is_empty() {
            out.fill(0);
            return Ok(());
        }
        let (below, rest) = out.split_at_mut(a_skipped + b_skipped);
        let (product, above) = rest.split_at_mut(a.len() + b.len());
        self.mul_nonzero(product, a, b, with_workspace)?;
        below.fill(0);
        above.fill(0);
        Ok(())
    }

    /// As [`Self::mul`], for operands that are not empty.
    #[inline(always)]
    fn mul_nonzero(
        &self,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
        with_workspace: impl FnOnce(&mut [u64], &[u64], &[u64]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (a, b) = longer_first(a, b);
        let done = out.len() < REMEMBERED_LIMBS
            && recursion::try_without_scratch(
                self.kernels,
                self.choose(Shape::of(a, b)),
                out,
                a,
                b,
            );
        if done { Ok(()) } else { with_workspace(out, a, b) }
    }

    /// As [`Self::mul`], with the workspace at hand.
    #[inline(never)]
    pub fn product(
        &self,
        workspace: &mut Workspace,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
    ) -> Result<(), Error> {
        self.mul(out, a, b, |out, a, b| self.mul_in(workspace, out, a, b))
    }

    /// Sets `out` to `a * b`. If there is not enough memory, `out` is left as it was.
    #[inline]
    pub fn mul_in(
        &self,
        workspace: &mut Workspace,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
    ) -> Result<(), Error> {
        let shape = Shape::of(a, b);
        let method = workspace.remembered(shape, self.limits, || self.choose(shape));
        self.run(&method, workspace, out, a, b)
    }

    /// As [`Self::mul_in`], by `method`, which was chosen for this shape.
    fn run(
        &self,
        method: &Method,
        workspace: &mut Workspace,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
    ) -> Result<(), Error> {
        match method {
            Method::Fft(_) if !rounding::is_available() => {
                let context = Self { limits: self.limits.without_fft(), ..*self };
                context.run(&context.choose(Shape::of(a, b)), workspace, out, a, b)
            }
            Method::Fft(plan) => fft::mul(self, plan, workspace, out, (a, b, None)),
            Method::Ntt(plan) => ntt::mul(self, plan, workspace, out, (a, b, None)),
            _ => {
                let recursion = Recursion::new(self.kernels, self.thresholds, self.limits);
                let scratch = workspace.scratch(recursion.scratch(method, Shape::of(a, b)))?;
                recursion.run(method, out, a, b, scratch);
                Ok(())
            }
        }
    }
}

#[cfg(test)]
mod tests;
#[cfg(test)]
mod tuner;
