//! Products by NTT.

use super::{Context, Workspace, sections, wraparound};
use crate::choice::Sectioning;
use crate::choice::ntt::Plan;
use crate::host::threads;
use crate::kernel::ntt::Transform;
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
    let len = plan.scratch(Shape::of(a, b));
    if plan.sectioning == Sectioning::Whole && out.len() > plan.capacity() {
        // Nothing may fail once `out` has been written to.
        workspace.scratch(len)?;
        wraparound::prepare(context, workspace, out, (a, b), plan.capacity())?;
    }
    let scratch = workspace.scratch(len)?;
    threads::share(if plan.is_threaded() { context.threads } else { 1 }, &mut |threads| {
        run(&Context { threads, ..*context }, plan, out, (a, b), scratch);
    });
    Ok(())
}

fn run(
    context: &Context,
    plan: &Plan,
    out: &mut [u64],
    (a, b): (&[u64], &[u64]),
    scratch: &mut [u64],
) {
    let (Plan { len, primes, bits, .. }, square) = (*plan, core::ptr::eq(a, b));
    let (data, spectra) = aligned(scratch).split_at_mut(primes * len);
    let transform = Transform { len, bits, primes, threads: context.threads };
    let (kernel, scalar) = (context.kernels.ntt, &context.kernels.scalar);
    let finish = |out: &mut [u64], data: &[u64]| {
        let (low, high) = out.split_at_mut(plan.capacity().min(out.len()));
        let carry = kernel.pack(transform, low, data);
        if low.len() == plan.capacity() {
            wraparound::recover_cyclic(scalar, low, high, carry);
        }
    };

    if let Sectioning::Sections(section) = plan.sectioning {
        let (spectra, overlap) = spectra.split_at_mut(primes * len);
        for (prime, spectrum) in spectra.chunks_mut(len).enumerate() {
            kernel.forward(transform, prime, spectrum, b);
        }
        sections::mul(scalar, out, a, section, &mut overlap[..b.len()], |out, section| {
            for (prime, data) in data.chunks_mut(len).enumerate() {
                kernel.convolve(transform, prime, data, section, Some(&spectra[prime * len..]));
            }
            finish(out, data);
        });
    } else {
        let spectrum = if plan.borrows_output(out.len()) { aligned(out) } else { spectra };
        for (prime, data) in data.chunks_mut(len).enumerate() {
            if !square {
                kernel.forward(transform, prime, spectrum, b);
            }
            kernel.convolve(transform, prime, data, a, (!square).then_some(spectrum));
        }
        finish(out, data);
    }
}

#[cfg(test)]
mod tests;
