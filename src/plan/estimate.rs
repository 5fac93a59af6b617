//! What each method takes, in [ticks](TERM).
//!
//! A threshold is a length at which two methods take equally long. So most of a method's cost, in
//! terms of the scalar schoolbook's, follows from its threshold.

use super::length::Length;
use super::{Method, Planner, TransformPlan};
use crate::tuning::costs::part::SQUARE_SIXTEENTHS;
use crate::tuning::costs::{
    ROW_LIMB, ROW_START_LIMBS, TERM, low_product::LATEST_CROSSOVER_LIMBS, product::TRANSFORM,
};
use crate::types::{Algorithm, Shape};

/// The terms that Karatsuba's recursion takes for each limb of the long operand, if it goes down to
/// `floor` limbs. A level has three products of half the length, and sums that make it level with
/// the basecase at `floor`.
fn terms_per_limb(short: usize, floor: usize) -> u64 {
    match short < floor.max(2) {
        true => short as u64,
        false => 3 * terms_per_limb(short.div_ceil(2), floor) / 2 + floor as u64 / 4,
    }
}

impl Planner<'_> {
    /// The plan for a whole product, with its ticks.
    pub(super) fn timed_whole(&self, shape: Shape) -> (Method, u64) {
        match self.whole(shape) {
            method @ Method::Transform(plan) => (method, self.transform_ticks(&plan)),
            method => (method, self.recursion_ticks(shape)),
        }
    }

    /// The ticks of a whole product below the transforms.
    pub(super) fn recursion_ticks(&self, shape: Shape) -> u64 {
        let in_vectors = self.kernels.vector_limbs.is_some()
            && self.tuning.for_shape(shape).prefers_vector(shape);
        let floor =
            if in_vectors { self.tuning.mul.vector_karatsuba } else { self.tuning.mul.karatsuba };
        let terms = shape.long as u64 * terms_per_limb(shape.short, floor);
        let ticks =
            if in_vectors { self.vector_ticks(shape, terms) } else { terms.saturating_mul(TERM) };
        if shape.square { ticks / 16 * SQUARE_SIXTEENTHS[usize::from(in_vectors)] } else { ticks }
    }

    /// The ticks of some `terms` of a product in the vector radix, with the conversions to that
    /// radix and back. The conversions' cost is inferred: it makes vector code level with scalar
    /// code on the edge of the vector region.
    pub(super) fn vector_ticks(&self, shape: Shape, terms: u64) -> u64 {
        let (region, term) = (self.tuning.mul.vector, self.tuning.vector_term);
        let thin = region.thin as u64;
        let conversions = (thin * shape.total() as u64 + region.area).saturating_sub(thin * thin);
        terms.saturating_mul(term).saturating_add(conversions * (TERM - term))
    }

    /// The ticks of a transform. The FFT is level with the recursion where it starts, and the NTT's
    /// costs are in the FFT's unit.
    pub(super) fn transform_ticks(&self, plan: &TransformPlan) -> u64 {
        let crossover = self.tuning.mul.fft.balanced.min(LATEST_CROSSOVER_LIMBS);
        let ticks = self.recursion_ticks(Shape::product(crossover, crossover));
        let cost =
            3 * Length::rough_cost(&self.tuning.fft_costs, 2 * crossover, self.kernels.fft.lanes);
        (plan.cost / TRANSFORM).saturating_mul(256 * ticks / cost) / 256
    }

    /// The most rows of `len` limbs that are faster than the whole product of this `shape`.
    pub fn most_rows(&self, shape: Shape, len: usize) -> u64 {
        let row = ROW_LIMB * (len as u64 + ROW_START_LIMBS);
        if self.limits.forced == Algorithm::Auto { self.timed_whole(shape).1 / row } else { 0 }
    }
}
