//! The plan for a product modulo `B^len - 1`, and the *rings*, or values of `len`, where that is
//! fastest.

use super::length::Length;
use super::{Method, Planner, Sectioning, TransformPlan, fft, ntt};
use crate::kernel::fft::Format;
use crate::tuning::Choices;
use crate::tuning::costs::cyclic as cost;
use crate::tuning::costs::part::{ADD, COPY, MARGIN_SIXTEENTHS};
use crate::tuning::costs::product::TRANSFORM;
use crate::types::{Algorithm, MAX_LIMBS, Shape};

/// A ring is split at most this many times. What is left is then too short to matter.
pub const MAX_HALVINGS: usize = 8;

/// The products modulo `B^half + 1` that a ring is split into, the longest first.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Halvings {
    pub count: usize,
    /// For each of those products, the bits of a digit in its FFT. Zero means that it has no FFT,
    /// and is folded from a whole product.
    bits: [u8; MAX_HALVINGS],
}

impl Halvings {
    /// The FFT for the product at `level`, whose operands have `half` limbs, if it has one.
    #[inline]
    pub fn transform(&self, level: usize, half: usize, format: Format) -> Option<TransformPlan> {
        let bits = self.bits[level];
        let points = (32 * half as u64).checked_div(bits.into())? as usize / format.lanes;
        Some(Length::new(format, points).plan(bits.into(), false))
    }
}

/// How the product is made in the ring that is left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RingMethod {
    /// The whole product, folded into the ring.
    Fold(Method),
    /// As much of a thin product as fits is made in the output, and the rest is folded onto it.
    InPlace,
    /// One NTT whose capacity is the ring.
    Ntt(TransformPlan),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CyclicPlan {
    pub halvings: Halvings,
    pub last: RingMethod,
    /// Whether the plan uses the residues and spectra that were kept of a prepared `b`.
    pub has_prepared_halves: bool,
}

impl Planner<'_> {
    /// What a product by one transform costs, in 1024ths of that transform. A square or a prepared
    /// operand spares a forward pass.
    fn transforms(&self, shape: Shape, is_prepared: bool) -> (Sectioning, u64) {
        let prepared = u64::from(is_prepared) * self.tuning.choices.prepared as u64;
        (Sectioning::Whole, 3 * TRANSFORM - if shape.square { TRANSFORM } else { prepared })
    }

    /// The shortest half that goes to the FFT.
    fn least_fft_half(&self) -> usize {
        let crossover = self.tuning.mul.fft.balanced;
        (crossover.saturating_mul(cost::FFT_SIXTEENTHS) / 16).max(cost::LEAST_FFT_HALF_LIMBS)
    }

    /// The shortest ring that goes to the NTT. A product in a ring costs as much as a whole product
    /// of operands half as long.
    fn least_ntt_ring(&self) -> usize {
        self.tuning.mul.ntt.saturating_mul(2)
    }

    /// The fastest plan for the ring of `len` limbs, with its ticks. An operand that is longer is
    /// folded into the ring first.
    pub fn cyclic(&self, shape: Shape, len: usize, is_prepared: bool) -> (CyclicPlan, u64) {
        let mut halvings = Halvings::default();
        let (last, ticks) = self.in_ring(shape.at_most(len), len, is_prepared, &mut halvings);
        let has_prepared_halves = is_prepared && halvings.count > 0;
        (CyclicPlan { halvings, last, has_prepared_halves }, ticks)
    }

    /// As [`Self::cyclic`], for operands that fit the ring. Any further halvings are added to those
    /// that the plan already has.
    fn in_ring(
        &self,
        shape: Shape,
        len: usize,
        is_prepared: bool,
        halvings: &mut Halvings,
    ) -> (RingMethod, u64) {
        let (level, half, wrapped) = (halvings.count, len / 2, shape.total().saturating_sub(len));
        let (whole, ticks) = self.timed_whole(shape);
        if self.is_made_in_place(shape, len) {
            return (RingMethod::InPlace, ticks);
        }
        let fold = (RingMethod::Fold(whole), ticks + ADD * wrapped as u64 + COPY * len as u64);
        let pays = |ticks: u64| ticks <= fold.1 / 16 * MARGIN_SIXTEENTHS;
        if wrapped == 0 {
            return fold;
        }
        if len >= self.limits.threshold(Algorithm::Ntt, self.least_ntt_ring())
            && let Some(plan) =
                ntt::for_ring((self.kernels.ntt_lanes, &self.tuning.ntt_costs), len, |capacity| {
                    capacity == len
                })
        {
            let is_prepared = is_prepared && level == 0;
            let plan = TransformPlan { is_prepared, ..plan }.priced(
                self.tuning,
                len,
                self.transforms(shape, is_prepared),
            );
            let ticks = self.transform_ticks(&plan);
            return if pays(ticks) { (RingMethod::Ntt(plan), ticks) } else { fold };
        }
        if level == MAX_HALVINGS || !len.is_multiple_of(2) || half < cost::LEAST_HALF_LIMBS {
            return fold;
        }

        let (bits, negacyclic) =
            self.negacyclic(Shape { long: half, short: half, ..shape }, is_prepared);
        let Choices { split, split_limb, .. } = self.tuning.choices;
        let top = negacyclic + split as u64 + split_limb as u64 * len as u64;
        if !pays(top) {
            return fold;
        }
        let mut deeper = Halvings { count: level + 1, ..*halvings };
        deeper.bits[level] = bits;
        let (last, rest) = self.in_ring(shape.at_most(half), half, is_prepared, &mut deeper);
        if !pays(top + rest) {
            return fold;
        }
        *halvings = deeper;
        (last, top + rest)
    }

    /// The digits' width and the ticks of a product modulo `B^half + 1`, where both operands have
    /// `half` limbs.
    fn negacyclic(&self, shape: Shape, is_prepared: bool) -> (u8, u64) {
        let (half, least) = (shape.long, self.least_fft_half());
        // In a ring of more than twice the length at which the NTT starts, an FFT would outgrow the
        // memory budget.
        if self.limits.fft.is_some()
            && (self.limits.threshold(Algorithm::Fft, least)..self.least_ntt_ring()).contains(&half)
            && let Some(plan) = fft::with_capacity(self.kernels.fft, half)
        {
            let plan = plan.priced(self.tuning, half, self.transforms(shape, is_prepared));
            return (plan.bits as u8, self.transform_ticks(&plan));
        }
        (0, self.timed_whole(shape).1 + ADD * half as u64)
    }

    /// The fastest ring of `at_least` limbs or more. It never falls as `at_least` grows.
    pub fn cyclic_len(&self, at_least: usize) -> usize {
        if at_least >= MAX_LIMBS {
            return at_least;
        }
        let (least_fft, least_ntt) = (2 * self.least_fft_half(), self.least_ntt_ring());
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
        let by_ntt = || {
            ntt::for_ring(
                (self.kernels.ntt_lanes, &self.tuning.ntt_costs),
                at_least.max(least_ntt),
                |_| true,
            )
        };
        let ring = fft::next_capacity(self.kernels.fft, half, halves_well).map(|half| 2 * half);
        ring.filter(|&ring| ring < least_ntt)
            .or_else(|| by_ntt().map(|plan| plan.capacity()))
            .map_or(MAX_LIMBS, |ring| ring.min(MAX_LIMBS))
    }
}
