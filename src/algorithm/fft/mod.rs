//! Products by complex FFT.
//!
//! The first pass measures the operands' norms. If they are too large for the error bound, the
//! product goes no further, and gets the cheapest plan that the bound allows for any digits.

use super::{Context, Workspace, sections, wraparound};
use crate::choice::bound::Digits;
use crate::choice::fft::{Length, Plan};
use crate::choice::{Limits, Sectioning};
use crate::host::threads;
use crate::kernel::fft::Transform;
use crate::kernel::fft::roots::Node;
use crate::kernel::simd::aligned;
use crate::types::{Error, Shape};

/// Sets `out` to `a * b`. If there is not enough memory, `out` is left as it was.
#[inline(never)]
pub fn mul(
    context: &Context,
    plan: &Plan,
    workspace: &mut Workspace,
    out: &mut [u64],
    a: &[u64],
    b: &[u64],
) -> Result<(), Error> {
    let (Length { odd, points, .. }, len) = (plan.length, plan.length.scratch(b.len()));
    if plan.sectioning == Sectioning::Whole && out.len() > plan.capacity() {
        // Nothing may fail once `out` has been written to.
        workspace.for_fft(len, odd, points)?;
        wraparound::prepare(context, workspace, out, (a, b), plan.capacity())?;
    }
    if try_plan(context, plan, workspace, out, (a, b))? {
        return Ok(());
    }

    // `out` may have been written to. So if there is no memory for the cheapest plan, the product
    // is made in sections, in the memory that the first plan had.
    assert!(context.limits.digits == Digits::Typical, "the bound holds for any digits");
    let context = &Context { limits: Limits { digits: Digits::Any, ..context.limits }, ..*context };
    let method = context.choose(Shape::of(a, b));
    workspace
        .holding(|workspace| context.run(&method, workspace, out, a, b))
        .or_else(|_| mul(context, &plan.for_any_digits(Shape::of(a, b)), workspace, out, a, b))
}

/// As [`try_mul`], with memory and threads.
#[inline(always)]
fn try_plan(
    context: &Context,
    plan: &Plan,
    workspace: &mut Workspace,
    out: &mut [u64],
    (a, b): (&[u64], &[u64]),
) -> Result<bool, Error> {
    let Length { odd, points, .. } = plan.length;
    let (scratch, nodes) = workspace.for_fft(plan.length.scratch(b.len()), odd, points)?;
    let mut certified = false;
    threads::share(if plan.length.is_threaded() { context.threads } else { 1 }, &mut |threads| {
        certified = try_mul(&Context { threads, ..*context }, plan, nodes, out, (a, b), scratch);
    });
    Ok(certified)
}

/// Multiplies if the bound certifies the operands, and returns whether it does.
fn try_mul(
    context: &Context,
    plan: &Plan,
    nodes: &[Node],
    out: &mut [u64],
    (a, b): (&[u64], &[u64]),
    scratch: &mut [u64],
) -> bool {
    let (kernel, scalar) = (context.kernels.fft, &context.kernels.scalar);
    let Length { odd, points, len, bound } = plan.length;

    let transform = Transform { odd, points, bits: plan.bits, nodes, threads: context.threads };
    let (data, scratch) = aligned(scratch).split_at_mut(2 * len);
    let (spectrum, overlap) = scratch.split_at_mut(2 * len);

    let square = plan.sectioning == Sectioning::Whole && core::ptr::eq(a, b);
    let b_norm = (!square).then(|| kernel.unpack(transform, spectrum, b));
    let (mut certified, mut b_is_transformed) = (true, square);
    let mut product = |out: &mut [u64], a: &[u64]| {
        if certified {
            let a_norm = kernel.unpack(transform, data, a);
            certified = bound.certifies(a_norm, b_norm.unwrap_or(a_norm));
        }
        if certified {
            if !core::mem::replace(&mut b_is_transformed, true) {
                kernel.forward(transform, spectrum);
            }
            kernel.convolve(transform, data, (!square).then_some(spectrum));
            let (low, high) = out.split_at_mut(plan.capacity().min(out.len()));
            let carry = kernel.pack(transform, low, data);
            if low.len() == plan.capacity() {
                wraparound::recover_negacyclic(scalar, low, high, carry);
            }
        }
    };
    match plan.sectioning {
        Sectioning::Whole => product(out, a),
        Sectioning::Sections(len) => {
            sections::mul(scalar, out, a, len, &mut overlap[..b.len()], product);
        }
    }
    certified
}

#[cfg(test)]
mod tests;
