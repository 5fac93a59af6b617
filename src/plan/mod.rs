//! Pure functions from a request's lengths to a [`Plan`], which is plain data.
//!
//! Only this layer reads a [`Tuning`], except that the jobs read their own thresholds. Each method
//! for a part of a product is weighed against making the whole product and copying the part, by
//! their [estimates](estimate).

pub mod bound;
pub mod cyclic;
mod estimate;
mod fft;
pub mod length;
mod limits;
#[cfg(feature = "modular")]
pub mod modular;
pub mod ntt;
mod prepared;
mod sectioning;
pub mod sums;
mod transform;
mod whole;
pub mod window;

pub use limits::Limits;
pub use prepared::Kept;
pub use sectioning::Sectioning;
pub use transform::{Kind, Mullo, TransformPlan};
pub use whole::Method;

use crate::kernel::Capabilities;
use crate::tuning::Tuning;
use crate::types::{Algorithm, Shape, Window};
use cyclic::CyclicPlan;
use window::WindowMethod;

/// What is wanted of a product.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    Whole,
    /// A window that is neither empty nor the whole product.
    Window(Window),
    /// The residue modulo `B^len - 1`, for this `len`.
    Cyclic(usize),
}

/// All that a plan depends on, of a request whose operands are not empty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outline {
    /// The lengths of `a` and `b`.
    pub lens: [usize; 2],
    pub square: bool,
    pub goal: Goal,
    /// What has been kept of `b`, if it was prepared.
    pub kept: Option<Kept>,
}

impl Outline {
    #[inline(always)]
    pub fn shape(&self) -> Shape {
        Shape::sorted(self.lens[0], self.lens[1], self.square)
    }
}

/// How a request is met.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Plan {
    Whole(Method),
    Window(Window, WindowMethod),
    Cyclic(CyclicPlan),
}

/// Everything but the request that a plan depends on.
#[derive(Clone, Copy)]
pub struct Planner<'a> {
    pub tuning: &'a Tuning,
    pub kernels: &'a Capabilities,
    pub limits: Limits,
}

impl Planner<'_> {
    /// Whether `other` is known to make the same plans.
    #[inline(always)]
    pub fn is_same(&self, other: &Self) -> bool {
        core::ptr::eq(self.tuning, other.tuning)
            && core::ptr::eq(self.kernels, other.kernels)
            && self.limits == other.limits
    }

    /// The fastest plan for `outline`.
    #[inline]
    pub fn plan(&self, outline: &Outline) -> Plan {
        if outline.goal == Goal::Whole && outline.kept.is_none() {
            return Plan::Whole(self.whole(outline.shape()));
        }
        let (plain, ticks) = self.unprepared(outline);
        let is_forced = self.limits.forced.allows(Algorithm::Fft);
        match outline.kept.and_then(|kept| self.with_kept(outline, &kept)) {
            Some((plan, prepared_ticks)) if is_forced || prepared_ticks <= ticks => plan,
            _ => plain,
        }
    }

    /// The fastest plan that uses only the operands' limbs, with its ticks.
    fn unprepared(&self, outline: &Outline) -> (Plan, u64) {
        let shape = outline.shape();
        match outline.goal {
            Goal::Whole => {
                let (method, ticks) = self.timed_whole(shape);
                (Plan::Whole(method), ticks)
            }
            Goal::Window(window) => {
                let (method, ticks) = self.window(shape, window);
                (Plan::Window(window, method), ticks)
            }
            Goal::Cyclic(len) => {
                let (plan, ticks) = self.cyclic(shape, len, false);
                (Plan::Cyclic(plan), ticks)
            }
        }
    }
}

#[cfg(test)]
pub mod tests;
