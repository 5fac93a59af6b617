//! Products by NTT.

use super::adder::Adder;
use super::{Context, Workspace, sections, wraparound};
use crate::choice::Sectioning;
use crate::choice::ntt::Plan;
use crate::host::threads;
use crate::kernel::Kernels;
use crate::kernel::ntt::Transform;
use crate::kernel::simd::{ALIGNMENT_SLACK, aligned};
use crate::types::{Error, Shape};

/// Two operands, and the second one's transforms if it has been prepared. It may then be the
/// longer.
pub type Operands<'a> = (&'a [u64], &'a [u64], Option<&'a [u64]>);

/// Sets `out` to `a * b`. If there is not enough memory, `out` is left as it was.
///
/// If the product is longer than the plan's capacity and `out` is not, it gets the product modulo
/// `B^capacity - 1`.
#[inline(never)]
pub fn mul(
    context: &Context,
    plan: &Plan,
    workspace: &mut Workspace,
    out: &mut [u64],
    operands @ (a, b, prepared): Operands,
) -> Result<(), Error> {
    let len = match prepared {
        Some(_) => plan.primes * plan.len + b.len() + ALIGNMENT_SLACK,
        None => plan.scratch(Shape::of(a, b)),
    };
    if plan.sectioning == Sectioning::Whole && out.len() > plan.capacity() {
        // Nothing may fail once `out` has been written to.
        workspace.scratch(len)?;
        wraparound::prepare(context, workspace, out, (a, b), plan.capacity())?;
    }
    let scratch = workspace.scratch(len)?;
    share(context, plan, &mut |transform| {
        run(context.kernels, plan, transform, out, operands, scratch);
    });
    Ok(())
}

/// Transforms `b` into `spectra`, which are aligned, once for each prime.
pub fn forward(context: &Context, plan: &Plan, spectra: &mut [u64], b: &[u64]) {
    share(context, plan, &mut |transform| each_forward(context.kernels, transform, spectra, b));
}

fn each_forward(kernels: &Kernels, transform: Transform, spectra: &mut [u64], b: &[u64]) {
    for (prime, spectrum) in spectra.chunks_mut(transform.len).take(transform.primes).enumerate() {
        kernels.ntt.forward(transform, prime, spectrum, b);
    }
}

/// Calls `work` with the plan's transform, on as many threads as suit it.
fn share(context: &Context, plan: &Plan, work: &mut (dyn FnMut(Transform) + Send)) {
    let Plan { len, primes, bits, .. } = *plan;
    threads::share(if plan.is_threaded() { context.threads } else { 1 }, &mut |threads| {
        work(Transform { len, bits, primes, threads });
    });
}

fn run(
    kernels: &Kernels,
    plan: &Plan,
    transform: Transform,
    out: &mut [u64],
    (a, b, prepared): Operands,
    scratch: &mut [u64],
) {
    let (Plan { len, primes, .. }, Kernels { ntt: kernel, scalar, .. }) = (*plan, kernels);
    let adder = Adder { scalar, threads: transform.threads };
    let (data, rest) = aligned(scratch).split_at_mut(primes * len);
    let finish = |out: &mut [u64], data: &[u64]| {
        let (low, high) = out.split_at_mut(plan.capacity().min(out.len()));
        let carry = kernel.pack(transform, low, data);
        if low.len() == plan.capacity() {
            wraparound::recover_cyclic(adder, low, high, carry);
        }
    };

    let (spectra, overlap) = match (prepared, plan.sectioning) {
        (Some(spectra), _) => (spectra, rest),
        (None, Sectioning::Sections(_)) => {
            let (spectra, overlap) = rest.split_at_mut(primes * len);
            each_forward(kernels, transform, spectra, b);
            (&*spectra, overlap)
        }
        // A single product only needs `b`'s transform for one prime at a time.
        (None, Sectioning::Whole) => {
            let square = core::ptr::eq(a, b);
            let spectrum = if plan.borrows_output(out.len()) { aligned(out) } else { rest };
            for (prime, data) in data.chunks_mut(len).enumerate() {
                if !square {
                    kernel.forward(transform, prime, spectrum, b);
                }
                kernel.convolve(transform, prime, data, a, (!square).then_some(spectrum));
            }
            return finish(out, data);
        }
    };
    let section = plan.sectioning.section(a.len());
    sections::mul(adder, out, a, section, &mut overlap[..b.len()], |out, section| {
        for (prime, data) in data.chunks_mut(len).enumerate() {
            kernel.convolve(transform, prime, data, section, Some(&spectra[prime * len..]));
        }
        finish(out, data);
    });
}

#[cfg(test)]
mod tests;
