//! Products by the FFT or the NTT, as short scripts over the steps of a [`Transform`].

pub mod residues;
pub mod tile;

use super::adder::Adder;
use super::arena::Workspace;
use super::{Context, Operands, sections, wraparound};
use crate::host::buffer::aligned;
use crate::host::threads;
use crate::kernel::Kernels;
use crate::kernel::transform::{Layout, Source, Transform, Twiddles};
use crate::plan::{Kind, Sectioning, TransformPlan};
use crate::types::{Error, Shape};

/// An operand's transform, for every prime, and its squared norm.
#[derive(Clone, Copy)]
pub struct Spectrum<'a> {
    pub points: &'a [u64],
    pub norm: u64,
}

/// The operands as one transform takes them: `a` is the longer, unless `b` comes with its spectrum.
#[derive(Clone, Copy)]
pub struct Factors<'a> {
    pub a: &'a [u64],
    pub b: &'a [u64],
    pub spectrum: Option<Spectrum<'a>>,
}

impl<'a> Factors<'a> {
    #[inline(always)]
    pub fn new(plan: &TransformPlan, operands: Operands<'a>) -> Self {
        let Operands { a, b, spectra } =
            if plan.is_prepared { operands } else { operands.sorted() };
        Self { a, b, spectrum: spectra.map(|spectra| spectra.at(0)) }
    }

    /// Operands that have been trimmed to one slice are no square, if their plan is for sections.
    #[inline(always)]
    pub fn shape(&self, plan: &TransformPlan) -> Shape {
        let shape = Shape::of(self.a, self.b);
        Shape { square: shape.square && plan.sectioning == Sectioning::Whole, ..shape }
    }
}

/// Multiplies if the bound certifies the operands, and is `None` if it does not.
///
/// With `X = B^capacity`, an `out` of that capacity gets the product modulo `X + 1` or `X - 1`, less
/// the result times `X`. A longer one must hold the product's lowest limbs past that, or the plan must
/// be for sections.
pub fn try_mul(
    context: &Context,
    plan: &TransformPlan,
    workspace: &mut Workspace,
    out: &mut [u64],
    factors: &Factors,
) -> Result<Option<i128>, Error> {
    let (scratch, twiddles) =
        workspace.for_transform(plan.scratch(factors.shape(plan)), &plan.kind)?;
    let mut top = None;
    share(context, plan, twiddles, &mut |layout| {
        top = convolve(context.kernels, plan, layout, out, factors, scratch)
    });
    Ok(top)
}

/// Transforms `b` into `points`, which are aligned, and returns its squared norm.
pub fn forward(
    context: &Context,
    plan: &TransformPlan,
    workspace: &mut Workspace,
    points: &mut [u64],
    b: &[u64],
) -> Result<u64, Error> {
    let (kernel, mut norm) = (kernel(context.kernels, plan), 0);
    share(context, plan, workspace.for_transform(0, &plan.kind)?.1, &mut |layout| {
        norm = make_spectrum(kernel, layout, points, b);
    });
    Ok(norm)
}

/// As [`forward`], once it has twiddles and threads.
fn make_spectrum(kernel: &dyn Transform, layout: Layout, points: &mut [u64], limbs: &[u64]) -> u64 {
    let mut norm = 0;
    for (prime, points) in points.chunks_exact_mut(layout.len).take(layout.primes).enumerate() {
        norm = kernel.unpack(layout, prime, points, limbs);
        kernel.forward(layout, prime, points);
    }
    norm
}

#[inline(always)]
fn kernel(kernels: &Kernels, plan: &TransformPlan) -> &'static dyn Transform {
    if plan.kind == Kind::Ntt { kernels.ntt } else { kernels.fft }
}

/// Calls `work` with the plan's layout, on as many threads as suit it.
#[inline(always)]
fn share(
    context: &Context,
    plan: &TransformPlan,
    twiddles: Twiddles,
    work: &mut (impl FnMut(Layout) + Send),
) {
    threads::share(if plan.is_threaded() { context.threads } else { 1 }, &mut |threads| {
        work(layout(plan, twiddles, threads));
    });
}

#[inline(always)]
fn layout<'a>(plan: &TransformPlan, twiddles: Twiddles<'a>, threads: usize) -> Layout<'a> {
    Layout { len: plan.len, bits: plan.bits, primes: plan.primes, twiddles, threads }
}

/// As [`try_mul`], once it has memory and threads.
#[inline(always)]
fn convolve(
    kernels: &Kernels,
    plan: &TransformPlan,
    layout: Layout,
    out: &mut [u64],
    factors: &Factors,
    scratch: &mut [u64],
) -> Option<i128> {
    let (Factors { a, b, spectrum }, shape, len) = (*factors, factors.shape(plan), plan.len);
    let (kernel, adder) =
        (kernel(kernels, plan), Adder { scalar: &kernels.scalar, threads: layout.threads });
    assert!(plan.can_wrap() || plan.sectioning.section(a.len()) + b.len() <= plan.capacity());
    let (data, rest) = aligned(scratch).split_at_mut(plan.spectrum_limbs());
    let (room, overlap) = rest.split_at_mut(plan.room_for_b(shape));

    let mut b_norm = spectrum.map(|spectrum| spectrum.norm);
    let mut product = |out: &mut [u64], a: &[u64]| {
        // The first section transforms `b`, but only once the bound has passed both norms.
        let transforms_b = b_norm.is_none() && !shape.square;
        for prime in 0..plan.primes {
            let data = &mut data[prime * len..][..len];
            let room = match room.len() {
                0 => aligned(out),
                limbs if limbs == len => &mut *room,
                _ => &mut room[prime * len..],
            };
            if transforms_b {
                b_norm = Some(kernel.unpack(layout, prime, room, b));
            }
            let a_norm = kernel.unpack(layout, prime, data, a);
            if !plan.certifies(a_norm, b_norm.unwrap_or(a_norm)) {
                return None;
            } else if transforms_b {
                kernel.forward(layout, prime, room);
            }
            let other = spectrum.map_or(&*room, |spectrum| &spectrum.points[prime * len..]);
            let source = if shape.square { Source::Square } else { Source::Product(other) };
            kernel.convolve(layout, prime, data, source);
        }
        let (low, high) = out.split_at_mut(plan.capacity().min(out.len()));
        let carry = kernel.pack(layout, low, data);
        Some(if low.len() == plan.capacity() {
            wraparound::recover(adder, &plan.kind, low, high, carry)
        } else {
            0
        })
    };
    let Sectioning::Sections(section) = plan.sectioning else { return product(out, a) };
    let mut top = Some(0);
    sections::mul(adder, out, a, section, &mut overlap[..b.len()], |out, section| {
        top = top.and_then(|_| product(out, section));
    });
    top
}

#[cfg(test)]
mod fft_tests;
#[cfg(test)]
mod ntt_tests;
