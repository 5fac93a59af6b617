//! The choice of method for a product modulo `B^len - 1`, and of the *rings*, or values of `len`,
//! where that is fastest.

use super::costs::cyclic as cost;
use super::thresholds::Thresholds;
use super::{Limits, fft, ntt};
use crate::kernel::Capabilities;
use crate::types::{Algorithm, MAX_LIMBS, Shape};

/// How a cyclic product is made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CyclicMethod {
    /// The whole product, folded into the ring.
    Fold,
    /// A cyclic product of half the length, and one modulo `B^(len / 2) + 1`. That takes this plan
    /// if there is one, and a whole product if not.
    Halves(Option<fft::Plan>),
    /// One transform whose capacity is the ring.
    Ntt(ntt::Plan),
}

/// The shortest half that goes to the FFT.
fn least_fft_half(thresholds: &Thresholds) -> usize {
    (thresholds.mul.fft.balanced * cost::FFT_SIXTEENTHS / 16).max(cost::LEAST_FFT_HALF_LIMBS)
}

/// The shortest ring that goes to the NTT. It costs as much as a whole product of half its length.
fn least_ntt_ring(thresholds: &Thresholds) -> usize {
    2 * thresholds.mul.ntt
}

/// Whether [`choose`] gives [`CyclicMethod::Fold`] for any operands in this ring.
#[inline(always)]
pub fn is_too_short_to_split(len: usize) -> bool {
    len < 2 * cost::LEAST_HALF_LIMBS
}

/// The fastest method for operands that are no longer than the ring.
#[inline]
pub fn choose(
    shape: Shape,
    len: usize,
    thresholds: &Thresholds,
    kernels: &Capabilities,
    limits: Limits,
) -> CyclicMethod {
    let half = len / 2;
    // Little wraps around unless the product is a fifth longer than the ring.
    if shape.total() <= len + len / 5 || is_too_short_to_split(len) {
        return CyclicMethod::Fold;
    }
    if len >= limits.threshold(Algorithm::Ntt, least_ntt_ring(thresholds))
        && let Some(plan) = ntt::Plan::for_ring(kernels.ntt_lanes, len)
    {
        return CyclicMethod::Ntt(plan);
    }
    if !len.is_multiple_of(2) {
        return CyclicMethod::Fold;
    }
    // An FFT for a longer ring than the NTT's first two would outgrow the memory budget.
    if half >= limits.threshold(Algorithm::Fft, least_fft_half(thresholds))
        && half < least_ntt_ring(thresholds)
        && let Some(plan) = fft::Plan::for_ring(kernels.fft, half)
    {
        return CyclicMethod::Halves(Some(plan));
    }
    // Two whole products of half the length only gain while time grows much faster than length.
    let is_quadratic = !limits.wants_transform(&thresholds.mul, Shape::product(half, half));
    match is_quadratic && shape.short > half + half / 3 {
        true => CyclicMethod::Halves(None),
        false => CyclicMethod::Fold,
    }
}

/// The fastest ring of `at_least` limbs or more. It never falls as `at_least` grows.
pub fn good_ring(at_least: usize, thresholds: &Thresholds, kernels: &Capabilities) -> usize {
    if at_least >= MAX_LIMBS {
        return at_least;
    }
    let (least_fft, least_ntt) = (2 * least_fft_half(thresholds), least_ntt_ring(thresholds));
    let halvings = (at_least / cost::LEAST_HALF_LIMBS).max(1).ilog2().min(cost::HALVINGS + 1);
    let by_halves = at_least.max(1).next_multiple_of(1 << halvings);
    if by_halves < least_fft {
        return by_halves;
    }
    let halves_well = |half: usize| {
        let halvings = half.trailing_zeros() + 1;
        halvings >= cost::HALVINGS || (2 * half) >> halvings <= cost::LAST_RING_LIMBS
    };
    let half = at_least.max(least_fft).div_ceil(2);
    let ring = fft::Plan::ring(kernels.fft, half, halves_well).map(|half| 2 * half);
    ring.filter(|&ring| ring < least_ntt)
        .or_else(|| ntt::Plan::ring(kernels.ntt_lanes, at_least.max(least_ntt)))
        .map_or(MAX_LIMBS, |ring| ring.min(MAX_LIMBS))
}
