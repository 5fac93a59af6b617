//! Runs a [`Plan`]. Each method has a file, which says what it requires.
//!
//! `B` is `2^64`. No operand is empty, and the same slice as `a` and `b` means a square. A method
//! that returns an error has not written to `out`.

mod adder;
mod arena;
pub mod cyclic;
mod karatsuba;
mod mulders;
mod recursion;
pub mod rows;
mod sections;
mod spectra;
mod toom3;
mod transform;
mod whole;
mod window;
mod wraparound;

pub use arena::Arena;
pub use recursion::try_on_stack;
pub use spectra::Spectra;
pub use transform::{residues, tile};

use crate::kernel::Kernels;
use crate::kernel::limbs::longer_first;
use crate::kernel::sums::Sums;
use crate::plan::{Limits, Method, Plan, Planner};
use crate::tuning::Tuning;
use crate::types::{Error, Sign};

/// Everything but the request that decides how a product is made.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub kernels: &'a Kernels,
    pub tuning: &'a Tuning,
    pub limits: Limits,
    pub threads: usize,
}

impl<'a> Context<'a> {
    #[inline(always)]
    pub const fn new(kernels: &'a Kernels, tuning: &'a Tuning) -> Self {
        Self { kernels, tuning, limits: Limits::NONE, threads: 1 }
    }

    #[inline(always)]
    pub fn planner(&self) -> Planner<'a> {
        Planner { tuning: self.tuning, kernels: &self.kernels.capabilities, limits: self.limits }
    }
}

/// Two operands in either order, and what has been kept of `b` if it was prepared.
#[derive(Clone, Copy)]
pub struct Operands<'a> {
    pub a: &'a [u64],
    pub b: &'a [u64],
    pub spectra: Option<&'a Spectra<'a>>,
}

impl<'a> Operands<'a> {
    #[inline(always)]
    pub fn new(a: &'a [u64], b: &'a [u64]) -> Self {
        Self { a, b, spectra: None }
    }

    /// The limbs alone, with the longer operand first.
    #[inline(always)]
    fn sorted(self) -> Self {
        let (a, b) = longer_first(self.a, self.b);
        Self::new(a, b)
    }

    #[inline(always)]
    fn total(&self) -> usize {
        self.a.len() + self.b.len()
    }
}

/// Sets `out` to what `plan` was made for.
#[inline(always)]
pub fn run(
    context: &Context,
    plan: &Plan,
    arena: &mut Arena,
    out: &mut [u64],
    operands: Operands,
) -> Result<(), Error> {
    match plan {
        Plan::Whole(method) => whole::run(context, method, &mut arena.workspace, out, &operands),
        Plan::Window(range, method) => window::run(context, method, arena, out, operands, *range),
        Plan::Cyclic(plan) => cyclic::run(context, plan, arena, out, operands),
    }
}

/// Adds the whole product to `sum`, which is at least as long, or subtracts it. It returns the carry
/// or the borrow.
pub fn accumulate(
    context: &Context,
    method: &Method,
    arena: &mut Arena,
    sum: &mut [u64],
    sign: Sign,
    operands: Operands,
) -> Result<bool, Error> {
    let ((product, workspace), scalar) = (arena.split(operands.total())?, &context.kernels.scalar);
    whole::run(context, method, workspace, product, &operands)?;
    Ok(if sign == Sign::Minus {
        scalar.sub_from(sum, product)
    } else {
        scalar.add_to(sum, product)
    })
}

#[cfg(test)]
mod tests;
