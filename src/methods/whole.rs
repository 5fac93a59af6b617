//! Whole products, where `out` is as long as both operands.
//!
//! If the FFT's error bound refuses the operands' norms, the product goes no further than their first
//! pass, and gets the cheapest plan that the bound allows for any operands.

use super::arena::Workspace;
use super::recursion::{self, Recursion};
use super::transform::{self, Factors};
use super::{Context, Operands, mulders, wraparound};
use crate::plan::bound::Norms;
use crate::plan::{Kind, Limits, Method, Mullo, Sectioning, TransformPlan};
use crate::types::{Error, Half, Shape};

/// Plans and makes a product that is a piece of some other work.
pub fn mul(
    context: &Context,
    workspace: &mut Workspace,
    out: &mut [u64],
    a: &[u64],
    b: &[u64],
) -> Result<(), Error> {
    let operands = Operands::new(a, b).sorted();
    run(
        context,
        &context.planner().whole(Shape::of(operands.a, operands.b)),
        workspace,
        out,
        &operands,
    )
}

/// Makes a product by the `method` that was planned for it.
pub fn run(
    context: &Context,
    method: &Method,
    workspace: &mut Workspace,
    out: &mut [u64],
    operands: &Operands,
) -> Result<(), Error> {
    debug_assert!(out.len() == operands.total());
    if let Method::Transform(plan) = method {
        return by_transform(context, plan, workspace, out, *operands);
    }
    let (Operands { a, b, .. }, recursion) = (operands.sorted(), Recursion::new(context));
    let scratch = workspace.scratch(recursion.scratch(method, Shape::of(a, b)))?;
    recursion.run(method, out, a, b, scratch);
    Ok(())
}

/// A product by the FFT or the NTT, which is recovered if it wraps around.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn by_transform(
    context: &Context,
    plan: &TransformPlan,
    workspace: &mut Workspace,
    out: &mut [u64],
    operands: Operands,
) -> Result<(), Error> {
    let factors @ Factors { a, b, .. } = Factors::new(plan, operands);
    let shape = factors.shape(plan);
    if plan.sectioning == Sectioning::Whole && out.len() > plan.capacity() {
        // Nothing may fail once `out` has been written to.
        workspace.for_transform(plan.scratch(shape), &plan.kind)?;
        mullo(context, plan, workspace, out, (a, b))?;
    }
    if transform::try_mul(context, plan, workspace, out, &factors)?.is_some() {
        return Ok(());
    }
    for_any_norms(context, plan, workspace, out, &factors)
}

/// Starts again, after the bound has refused the operands of `plan`.
///
/// `out` may have been written to. So if there is no memory for the cheapest plan, the product is made
/// in the memory that the first plan had.
#[cold]
fn for_any_norms(
    context: &Context,
    plan: &TransformPlan,
    workspace: &mut Workspace,
    out: &mut [u64],
    factors: &Factors,
) -> Result<(), Error> {
    let (Factors { a, b, .. }, shape) = (*factors, factors.shape(plan));
    let (Kind::Fft(length), Some(Norms::Typical)) = (plan.kind, context.limits.fft) else {
        unreachable!("only an FFT for typical norms can fail its bound");
    };
    let context =
        &Context { limits: Limits { fft: Some(Norms::Any), ..context.limits }, ..*context };
    workspace.holding(|workspace| mul(context, workspace, out, a, b)).or_else(|_| {
        in_same_memory(context, &length.for_any_norms(plan.bits, shape), workspace, out, (a, b))
    })
}

/// As [`by_transform`], by a plan that is exact for any operands, and that `workspace` has the memory for.
///
/// If a square wraps around, the shorter square that recovers it takes the same plan.
#[cold]
fn in_same_memory(
    context: &Context,
    plan: &TransformPlan,
    workspace: &mut Workspace,
    out: &mut [u64],
    (a, b): (&[u64], &[u64]),
) -> Result<(), Error> {
    if plan.sectioning == Sectioning::Whole && out.len() > plan.capacity() {
        let low = &a[..out.len() - plan.capacity()];
        in_same_memory(context, plan, workspace, &mut out[..2 * low.len()], (low, low))?;
        wraparound::keep_lowest(context, out, plan.capacity());
    }
    let factors = Factors { a, b, spectrum: None };
    transform::try_mul(context, plan, workspace, out, &factors)?
        .expect("the bound holds for any operands");
    Ok(())
}

/// Fills `out` beyond the plan's capacity with the product's lowest limbs. The rest of `out` is its scratch.
#[inline]
fn mullo(
    context: &Context,
    plan: &TransformPlan,
    workspace: &mut Workspace,
    out: &mut [u64],
    (a, b): (&[u64], &[u64]),
) -> Result<(), Error> {
    let (capacity, excess) = (plan.capacity(), out.len() - plan.capacity());
    debug_assert!(excess <= a.len().min(b.len()));
    let (a, b, high) = (&a[..excess], &b[..excess], &mut out[capacity..]);
    match plan.mullo {
        Mullo::Triangle => {
            let scratch = workspace.scratch(mulders::scratch(context, excess))?;
            mulders::half(context, Half::Low, high, (a, b), scratch);
        }
        Mullo::VectorBand => assert!(recursion::vector(context.kernels).try_band(high, a, b, 0)),
        Mullo::Whole => {
            let context = &Context { limits: context.limits.for_pieces(), ..*context };
            mul(context, workspace, &mut out[..2 * excess], a, b)?;
            wraparound::keep_lowest(context, out, capacity);
        }
    }
    Ok(())
}
