//! Sums of products on shared transforms. Each operand is transformed once, and each sum is transformed
//! back once. `docs/sums.md` proves them exact.

use super::{kernel, layout, make_spectrum};
use crate::host::{memory, threads};
use crate::kernel::limbs::increment;
use crate::kernel::ntt::offset_log;
use crate::kernel::simd::{ALIGNMENT_SLACK, MAX_LANES, aligned};
use crate::kernel::transform::{Layout, Source, SpectraProduct};
use crate::methods::{Arena, Context};
use crate::plan::sums::{MAX_TERMS, term_limit};
use crate::plan::{Kind, TransformPlan, bound};
use crate::types::Error;
use alloc::vec::Vec;
use core::ops::Range;

/// One product in one of a tile's sums.
#[derive(Clone, Copy)]
pub struct Term {
    pub sum: usize,
    /// Indexes into the tile's operands.
    pub operands: [usize; 2],
    pub subtract: bool,
}

/// Sums whose operands are all transformed at once. Each sum's terms are next to each other.
///
/// No operand is empty, and the plan's capacity is at least two limbs more than any product's length.
pub struct Tile<'a> {
    pub operands: &'a [&'a [u64]],
    pub terms: &'a [Term],
}

/// Takes the index of a sum, and the total of some of its terms in two's complement.
pub type Sink<'a> = &'a mut dyn FnMut(usize, &[u64]) -> Result<(), Error>;

/// Threads share this many sums at a time, if a transform is too short to be shared itself.
const SUMS_AT_ONCE: usize = 8;

/// Hands every sum of `tile` to `sink`, in as many parts as the bound needs. It returns the terms that
/// the bound refuses even alone.
pub fn run(
    context: &Context,
    plan: &TransformPlan,
    arena: &mut Arena,
    tile: &Tile,
    sink: Sink,
) -> Result<Vec<Term>, Error> {
    let whole = TransformPlan { len: plan.len.saturating_mul(tile.operands.len()), ..*plan };
    let threads = if whole.is_threaded() { context.threads } else { 1 };
    let at_once = if threads > 1 && !plan.is_threaded() { SUMS_AT_ONCE } else { 1 };
    // A spectrum is followed by its norm, and a sum's points by its limbs.
    let (kernel, points) = (kernel(context.kernels, plan), plan.spectrum_limbs());
    let strides =
        [MAX_LANES, plan.capacity().next_multiple_of(MAX_LANES)].map(|more| points + more);
    let lens = [strides[0] * tile.operands.len(), strides[1] * at_once];
    let (scratch, twiddles) =
        arena.workspace.for_transform(lens[0] + lens[1] + ALIGNMENT_SLACK, &plan.kind)?;
    let (spectra, rooms) = aligned(scratch).split_at_mut(lens[0]);
    let for_each =
        |items: &mut [u64], stride: usize, work: &(dyn Fn(usize, &mut [u64], Layout) + Sync)| {
            threads::share(threads, &mut |threads| {
                threads::for_chunks(threads, items, stride, &|index, item, threads| {
                    work(
                        index,
                        item,
                        layout(plan, twiddles, if plan.is_threaded() { threads } else { 1 }),
                    );
                });
            });
        };
    for_each(spectra, strides[0], &|index, spectrum, layout| {
        spectrum[points] =
            bound::norm(make_spectrum(kernel, layout, spectrum, tile.operands[index]));
    });

    let spectrum = |index: usize| &spectra[index * strides[0]..][..strides[0]];
    let (parts, refused) = cut(tile.terms, term_limit(plan), |index| spectrum(index)[points])?;
    let limbs = |part: &Range<usize>| {
        let len = |term: &Term| term.operands.iter().map(|&index| tile.operands[index].len()).sum();
        1 + tile.terms[part.clone()].iter().map(len).fold(0, usize::max)
    };
    for parts in parts.chunks(at_once) {
        for_each(&mut rooms[..parts.len() * strides[1]], strides[1], &|index, room, layout| {
            let (terms, (data, out)) =
                (&tile.terms[parts[index].clone()], room.split_at_mut(points));
            let mut products = [SpectraProduct { spectra: [&[]; 2], subtract: false }; MAX_TERMS];
            for (product, &Term { operands, subtract, .. }) in products.iter_mut().zip(terms) {
                *product = SpectraProduct { spectra: operands.map(spectrum), subtract };
            }
            for (prime, data) in data.chunks_mut(plan.len).enumerate() {
                kernel.convolve(layout, prime, data, Source::Sum(&products[..terms.len()]));
            }
            let out = &mut out[..limbs(&parts[index])];
            assert!(out.len() < plan.capacity());
            kernel.pack(layout, out, data);
            if plan.kind == Kind::Ntt {
                let log = offset_log(plan.len, plan.bits, terms.len());
                increment(out.get_mut(log as usize / 64..).unwrap_or_default(), 1 << (log % 64));
            }
        });
        for (part, room) in parts.iter().zip(rooms.chunks(strides[1])) {
            sink(tile.terms[part.start].sum, &room[points..][..limbs(part)])?;
        }
    }
    Ok(refused)
}

/// Cuts each sum into the longest parts whose products of norms add up to at most `limit`. It returns
/// them, and the terms that are over it alone.
fn cut(
    terms: &[Term],
    limit: u64,
    norm: impl Fn(usize) -> u64,
) -> Result<(Vec<Range<usize>>, Vec<Term>), Error> {
    let (mut parts, mut refused) =
        (memory::with_capacity::<Range<usize>>(terms.len())?, Vec::new());
    let mut total = 0;
    for (index, term) in terms.iter().enumerate() {
        let product = norm(term.operands[0]).saturating_mul(norm(term.operands[1]));
        match parts.last_mut() {
            _ if product > limit => memory::push(&mut refused, *term)?,
            Some(part)
                if part.end == index
                    && terms[part.start].sum == term.sum
                    && part.len() < MAX_TERMS
                    && total + product <= limit =>
            {
                (part.end, total) = (index + 1, total + product);
            }
            _ => {
                parts.push(index..index + 1);
                total = product;
            }
        }
    }
    Ok((parts, refused))
}
