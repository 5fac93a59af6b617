//! Products by complex FFT.
//!
//! The first pass measures the operands' norms. If they are too large for the error bound, the
//! product goes no further, and gets the cheapest plan that the bound allows for any digits.

use super::adder::Adder;
use super::{Context, Workspace, longer_first, sections, wraparound};
use crate::choice::bound::Digits;
use crate::choice::fft::Plan;
use crate::choice::{Limits, Sectioning};
use crate::host::{rounding, threads};
use crate::kernel::Kernels;
use crate::kernel::fft::Transform;
use crate::kernel::fft::roots::Node;
use crate::kernel::simd::aligned;
use crate::types::{Error, Shape};

/// An operand's transform, and the sum of its digits' squares.
#[derive(Clone, Copy)]
pub struct Spectrum<'a> {
    pub points: &'a [u64],
    pub norm: u64,
}

/// Two operands, and the second one's transform if it has been prepared. It may then be the longer.
pub type Operands<'a> = (&'a [u64], &'a [u64], Option<Spectrum<'a>>);

/// Sets `out` to `a * b`. If there is not enough memory, `out` is left as it was.
#[inline(never)]
pub fn mul(
    context: &Context,
    plan: &Plan,
    workspace: &mut Workspace,
    out: &mut [u64],
    operands @ (a, b, _): Operands,
) -> Result<(), Error> {
    if plan.sectioning == Sectioning::Whole && out.len() > plan.capacity() {
        // Nothing may fail once `out` has been written to.
        workspace.for_fft(plan.length.scratch(Shape::of(a, b)), plan.length.points)?;
        wraparound::prepare(context, workspace, out, (a, b), plan.capacity())?;
    }
    if try_plan(context, plan, workspace, out, operands)?.is_some() {
        return Ok(());
    }

    // `out` may have been written to. So if there is no memory for the cheapest plan, the product
    // is made in the memory that the first plan had.
    assert!(context.limits.digits == Digits::Typical, "the bound holds for any digits");
    let context = &Context { limits: Limits { digits: Digits::Any, ..context.limits }, ..*context };
    let (long, short) = longer_first(a, b);
    let method = context.choose(Shape::of(long, short));
    workspace.holding(|workspace| context.run(&method, workspace, out, long, short)).or_else(|_| {
        in_same_memory(context, &plan.for_any_digits(Shape::of(a, b)), workspace, out, (a, b))
    })
}

/// As [`mul`], by a plan that is exact for any digits, and that `workspace` has the memory for.
///
/// If a square wraps around, the shorter square that recovers it takes the same plan.
#[cold]
fn in_same_memory(
    context: &Context,
    plan: &Plan,
    workspace: &mut Workspace,
    out: &mut [u64],
    (a, b): (&[u64], &[u64]),
) -> Result<(), Error> {
    if plan.sectioning == Sectioning::Whole && out.len() > plan.capacity() {
        let low = &a[..out.len() - plan.capacity()];
        in_same_memory(context, plan, workspace, &mut out[..2 * low.len()], (low, low))?;
        wraparound::keep_lowest(context, out, plan.capacity());
    }
    try_plan(context, plan, workspace, out, (a, b, None))?.expect("the bound holds for any digits");
    Ok(())
}

/// Sets `out`, which is as long as the plan's capacity, to `a * b` modulo `X + 1`, where `X` is
/// `B^capacity`. It returns how many times `X` is to be added, from -1 to 1.
///
/// An operand as long as `out` is read as a signed number. If the bound does not certify the
/// operands, the result is `None`.
pub fn try_residue(
    context: &Context,
    plan: &Plan,
    workspace: &mut Workspace,
    out: &mut [u64],
    (a, b): (&[u64], &[u64]),
) -> Result<Option<i128>, Error> {
    if !rounding::is_available() {
        return Ok(None);
    }
    try_plan(context, plan, workspace, out, (a, b, None))
}

/// Transforms `b` into `points`, which are aligned, and returns the sum of its digits' squares.
pub fn forward(
    context: &Context,
    plan: &Plan,
    workspace: &mut Workspace,
    points: &mut [u64],
    b: &[u64],
) -> Result<u64, Error> {
    let (nodes, mut norm) = (workspace.for_fft(0, plan.length.points)?.1, 0);
    share(context, plan, nodes, &mut |transform| {
        norm = context.kernels.fft.unpack(transform, points, b);
        context.kernels.fft.forward(transform, points);
    });
    Ok(norm)
}

/// Calls `work` with the plan's transform, on as many threads as suit it.
#[inline(always)]
fn share(
    context: &Context,
    plan: &Plan,
    nodes: &[Node],
    work: &mut (impl FnMut(Transform) + Send),
) {
    threads::share(if plan.length.is_threaded() { context.threads } else { 1 }, &mut |threads| {
        work(Transform { points: plan.length.points, bits: plan.bits, nodes, threads });
    });
}

/// As [`try_mul`], with memory and threads.
fn try_plan(
    context: &Context,
    plan: &Plan,
    workspace: &mut Workspace,
    out: &mut [u64],
    operands @ (a, b, _): Operands,
) -> Result<Option<i128>, Error> {
    let (scratch, nodes) =
        workspace.for_fft(plan.length.scratch(Shape::of(a, b)), plan.length.points)?;
    let mut top = None;
    share(context, plan, nodes, &mut |transform| {
        top = try_mul(context.kernels, plan, transform, out, operands, scratch);
    });
    Ok(top)
}

/// Multiplies if the bound certifies the operands, and returns what did not fit in `out`.
#[inline(always)]
fn try_mul(
    Kernels { fft: kernel, scalar, .. }: &Kernels,
    plan: &Plan,
    transform: Transform,
    out: &mut [u64],
    (a, b, prepared): Operands,
    scratch: &mut [u64],
) -> Option<i128> {
    let adder = Adder { scalar, threads: transform.threads };
    let (data, scratch) = aligned(scratch).split_at_mut(2 * plan.length.len);
    let square = core::ptr::eq(a, b);
    let (spectrum, overlap) = scratch.split_at_mut(if square { 0 } else { 2 * plan.length.len });

    let b_norm = match prepared {
        Some(Spectrum { norm, .. }) => Some(norm),
        None => (!square).then(|| kernel.unpack(transform, spectrum, b)),
    };
    let (mut top, mut b_is_transformed) = (Some(0), square || prepared.is_some());
    let mut product = |out: &mut [u64], a: &[u64]| {
        top = top.filter(|_| {
            let a_norm = kernel.unpack(transform, data, a);
            plan.length.bound.certifies(a_norm, b_norm.unwrap_or(a_norm))
        });
        if top.is_some() {
            if !core::mem::replace(&mut b_is_transformed, true) {
                kernel.forward(transform, spectrum);
            }
            let other = prepared.map_or(&*spectrum, |prepared| prepared.points);
            kernel.convolve(transform, data, (!square).then_some(other));
            let (low, high) = out.split_at_mut(plan.capacity().min(out.len()));
            let carry = kernel.pack(transform, low, data);
            if low.len() == plan.capacity() {
                top = Some(wraparound::recover_negacyclic(adder, low, high, carry));
            }
        }
    };
    match plan.sectioning {
        Sectioning::Whole => product(out, a),
        Sectioning::Sections(len) => {
            sections::mul(adder, out, a, len, &mut overlap[..b.len()], product);
        }
    }
    top
}

#[cfg(test)]
mod tests;
