//! Products by complex FFT.
//!
//! The kernel measures the operands' norms. If they are too large for the error bound, the product
//! is made again in the same memory, with digits that the bound allows for any operands.

use super::{Context, Workspace, sections, wraparound};
use crate::choice::Sectioning;
use crate::choice::fft::{Length, Plan};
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
    let (scratch, nodes) = workspace.for_fft(len, odd, points)?;
    threads::share(if plan.length.is_threaded() { context.threads } else { 1 }, &mut |threads| {
        let context = &Context { threads, ..*context };
        if !try_mul(context, plan, nodes, out, (a, b), scratch) {
            let plan = plan.for_any_digits(Shape::of(a, b));
            let certified = try_mul(context, &plan, nodes, out, (a, b), scratch);
            assert!(certified, "the bound holds for any digits");
        }
    });
    Ok(())
}

/// Multiplies, and returns whether the bound certifies the result.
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
    let b_norm = (!square).then(|| kernel.forward(transform, spectrum, b));
    let mut certified = true;
    let mut product = |out: &mut [u64], a: &[u64]| {
        if certified {
            let a_norm = kernel.convolve(transform, data, a, (!square).then_some(spectrum));
            certified = bound.certifies(a_norm, b_norm.unwrap_or(a_norm));
        }
        if certified {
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
