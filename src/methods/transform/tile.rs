//! Sums of products on shared transforms. Each operand is transformed once, and each sum is transformed
//! back once. `docs/sums.md` proves them exact.

use super::{kernel, layout, make_spectrum};
use crate::host::buffer::{ALIGNMENT_SLACK, aligned};
use crate::host::threads;
use crate::kernel::limbs::increment;
use crate::kernel::ntt::offset_log;
use crate::kernel::simd::MAX_LANES;
use crate::kernel::transform::{Layout, Source, SpectraProduct};
use crate::methods::{Arena, Context, whole};
use crate::plan::sums::{MAX_TERMS, term_limit};
use crate::plan::{Kind, TransformPlan, bound};
use crate::types::{Error, Sign};

/// One product in one of a tile's sums.
#[derive(Clone, Copy)]
pub struct Term {
    pub sum: usize,
    /// Indexes into the tile's operands.
    pub operands: [usize; 2],
    pub sign: Sign,
    /// The product of the operands' norms, once they have been transformed.
    weight: u64,
}

impl Term {
    pub fn new(sum: usize, operands: [usize; 2], sign: Sign) -> Self {
        Self { sum, operands, sign, weight: 0 }
    }
}

/// Sums whose operands are all transformed at once. Each sum's terms are next to each other.
///
/// No operand is empty, and the plan's capacity is at least two limbs more than any product's length.
pub struct Tile<'a> {
    pub operands: &'a [&'a [u64]],
    pub terms: &'a mut [Term],
}

/// Takes the index of a sum, the total of some of its terms in two's complement, and the sign to add that with.
pub type Sink<'a> = &'a mut dyn FnMut(usize, &[u64], Sign);

/// Threads share this many sums at a time, if a transform is too short to be shared itself.
const SUMS_AT_ONCE: usize = 8;

/// Hands every sum of `tile` to `sink`, in as many parts as the bound needs. A term that the bound
/// refuses even alone is made as a product of its own.
pub fn run(
    context: &Context,
    plan: &TransformPlan,
    arena: &mut Arena,
    tile: Tile,
    sink: Sink,
) -> Result<(), Error> {
    let all = TransformPlan { len: plan.len.saturating_mul(tile.operands.len()), ..*plan };
    let threads = if all.is_threaded() { context.threads } else { 1 };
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
    for term in tile.terms.iter_mut() {
        term.weight =
            spectrum(term.operands[0])[points].saturating_mul(spectrum(term.operands[1])[points]);
    }
    let limbs = |terms: &[Term]| {
        let len = |term: &Term| term.operands.iter().map(|&index| tile.operands[index].len()).sum();
        1 + terms.iter().map(len).fold(0, usize::max)
    };
    let limit = term_limit(plan);
    let mut all_parts = cut(tile.terms, limit);
    loop {
        let mut parts: [&[Term]; SUMS_AT_ONCE] = [&[]; _];
        let count = parts[..at_once]
            .iter_mut()
            .zip(&mut all_parts)
            .map(|(place, part)| *place = part)
            .count();
        if count == 0 {
            break;
        }
        for_each(&mut rooms[..count * strides[1]], strides[1], &|index, room, layout| {
            let (terms, (data, out)) = (parts[index], room.split_at_mut(points));
            let mut products = [SpectraProduct { spectra: [&[]; 2], subtract: false }; MAX_TERMS];
            for (product, &Term { operands, sign, .. }) in products.iter_mut().zip(terms) {
                *product = SpectraProduct {
                    spectra: operands.map(spectrum),
                    subtract: sign == Sign::Minus,
                };
            }
            for (prime, data) in data.chunks_mut(plan.len).enumerate() {
                kernel.convolve(layout, prime, data, Source::Sum(&products[..terms.len()]));
            }
            let out = &mut out[..limbs(terms)];
            assert!(out.len() < plan.capacity());
            kernel.pack(layout, out, data);
            if plan.kind == Kind::Ntt {
                let log = offset_log(plan.len, plan.bits, terms.len());
                increment(out.get_mut(log as usize / 64..).unwrap_or_default(), 1 << (log % 64));
            }
        });
        for (terms, room) in parts[..count].iter().zip(rooms.chunks(strides[1])) {
            sink(terms[0].sum, &room[points..][..limbs(terms)], Sign::Plus);
        }
    }
    for term in tile.terms.iter().filter(|term| term.weight > limit) {
        let [a, b] = term.operands.map(|index| tile.operands[index]);
        let (product, workspace) = arena.split(a.len() + b.len() + 1)?;
        whole::mul(context, workspace, &mut product[..a.len() + b.len()], a, b)?;
        product[a.len() + b.len()] = 0;
        sink(term.sum, product, term.sign);
    }
    Ok(())
}

/// Cuts each sum into the longest parts whose weights add up to at most `limit`. It leaves out the terms that
/// are over the limit alone.
fn cut(mut terms: &[Term], limit: u64) -> impl Iterator<Item = &[Term]> {
    core::iter::from_fn(move || {
        terms = &terms[terms.iter().position(|term| term.weight <= limit)?..];
        let (sum, mut total) = (terms[0].sum, 0_u64);
        let fits = |term: &&Term| {
            total = total.saturating_add(term.weight);
            term.sum == sum && total <= limit
        };
        terms.split_off(..terms.iter().take(MAX_TERMS).take_while(fits).count())
    })
}

#[test]
fn no_part_of_a_sum_weighs_more_than_the_limit() {
    let weights = [(0, 6), (0, 4), (0, 1), (0, 11), (0, 10), (1, 0)]
        .into_iter()
        .chain([(2, 0); MAX_TERMS + 1]);
    let terms: alloc::vec::Vec<Term> = weights
        .map(|(sum, weight)| Term { weight, ..Term::new(sum, [0; 2], Sign::Plus) })
        .collect();
    let parts = cut(&terms, 10).map(|part| (part.len(), part.iter().map(|term| term.weight).sum()));
    assert!(parts.eq([(2, 10), (1, 1), (1, 10), (1, 0), (MAX_TERMS, 0), (1, 0_u64)]));
}
