//! The FFT's planner: the choice of length, digit width and sectioning.
//!
//! A plan's digits are as wide as the error bound allows for typical operands. Other operands get
//! a second plan, with digits that the bound allows for any.

use super::bound::{Bound, Norms, norm};
use super::length::Length;
use super::sectioning::{Search, Sectioning};
use super::transform::{Kind, TransformPlan};
use crate::kernel::fft::{Format, MAX_BITS};
use crate::kernel::transform::Node;
use crate::types::Shape;

impl Length {
    /// A whole product at this length, with no cost worked out.
    #[inline]
    pub fn plan(self, bits: u32, is_prepared: bool) -> TransformPlan {
        TransformPlan { is_prepared, ..TransformPlan::new(Kind::Fft(self), 2 * self.len, 1, bits) }
    }

    /// The limbs of scratch and twiddles, which do not depend on the digits.
    fn memory(&self, shape: Shape) -> u64 {
        (self.plan(1, false).scratch(shape)
            + self.nodes().iter().sum::<usize>() * size_of::<Node>() / 8) as u64
    }

    /// The widest digits that the bound allows, with the cheapest sectioning.
    #[inline]
    fn widest(self, search: &Search, norms: Norms) -> Option<TransformPlan> {
        let Shape { long, short, .. } = search.shape;
        let most = ((self.bound.limit / self.len as u64).ilog2() + 4) / 2;
        for bits in (1..=most.min(MAX_BITS)).rev() {
            let sectionings = search.sectionings(self.capacity(bits)).into_iter().flatten();
            let cheapest = sectionings.min_by_key(|&(_, cost)| cost)?;
            if self.bound.allows(cheapest.0.section(long), short, bits, norms) {
                return Some(self.plan(bits, search.need.is_prepared).priced(
                    search.tuning,
                    long,
                    cheapest,
                ));
            }
        }
        None
    }

    /// The plan of this same length that is exact for any operands. It needs no more memory than the
    /// plan with digits of `bits` did.
    ///
    /// Two bits fewer divide each squared norm by more than 32/11, and leave a capacity above
    /// `short`, since digits have at least 9 bits. Shorter sections only lower the norm. A square
    /// stays whole, and wraps around further.
    pub fn for_any_norms(self, bits: u32, Shape { long, short, square }: Shape) -> TransformPlan {
        let plan = |bits: u32| {
            let len = long.div_ceil(long.div_ceil(self.capacity(bits) - short));
            let sectioning = if square { Sectioning::Whole } else { Sectioning::Sections(len) };
            let allowed = self.bound.allows(sectioning.section(long), short, bits, Norms::Any);
            allowed.then_some(TransformPlan { sectioning, ..self.plan(bits, false) })
        };
        (bits - 2..=bits).rev().find_map(plan).expect("two bits fewer suit any digits")
    }
}

/// The cheapest plan, if any keeps to the budget.
pub(super) fn cheapest(format: Format, search: &Search, norms: Norms) -> Option<TransformPlan> {
    let mut best: Option<TransformPlan> = None;
    for length in Length::for_capacity(format, search.least_capacity()) {
        if length.memory(search.shape) > search.budget {
            break;
        }
        if let Some(plan) = length.widest(search, norms) {
            if best.is_none_or(|best| plan.cost < best.cost) {
                best = Some(plan);
            }
            if plan.capacity() >= search.ample_capacity() {
                break;
            }
        }
    }
    best
}

/// The plan whose capacity is exactly `limbs`, if one has digits wide enough to be worth it.
pub(super) fn with_capacity(format: Format, limbs: usize) -> Option<TransformPlan> {
    let bits_in_all = 32 * limbs as u64;
    for length in Length::for_capacity(format, limbs) {
        let bits = (bits_in_all / length.len as u64) as u32;
        let allows =
            |bits: u32| bits <= MAX_BITS && length.bound.allows(limbs, limbs, bits, Norms::Typical);
        if bits < 2 || allows(bits + bits.div_ceil(2)) {
            break;
        } else if length.capacity(bits) == limbs && allows(bits) {
            return Some(length.plan(bits, false));
        }
    }
    None
}

/// The least capacity of `limbs` or more that `suits`, in the shortest transform that has such a
/// capacity.
pub(super) fn next_capacity(
    format: Format,
    limbs: usize,
    suits: impl Fn(usize) -> bool,
) -> Option<usize> {
    Length::for_capacity(format, limbs).find_map(|length| {
        let least = limbs.div_ceil(length.len / 32) as u32;
        let bits = (least..=MAX_BITS).find(|&bits| suits(length.capacity(bits)))?;
        let capacity = length.capacity(bits);
        length.bound.allows(capacity, capacity, bits, Norms::Typical).then_some(capacity)
    })
}

/// The shortest plan that holds `limbs`, and whose bound passes a sum of this many `terms` of
/// typical operands of these lengths. Its digits are as narrow as they can be, so that the bound
/// passes as many other operands as it can. The bound counts the roundings of a sum of `most` terms.
pub(super) fn for_sums(
    format: Format,
    limbs: usize,
    lens: [usize; 2],
    [terms, most]: [usize; 2],
) -> Option<TransformPlan> {
    Length::for_capacity(format, limbs).find_map(|length| {
        let bits = (limbs.div_ceil(length.len / 32) as u32).max(2);
        let [a, b] = lens.map(|len| norm(Norms::Typical.of(len, bits.min(MAX_BITS))));
        let bound = Bound::for_sums(length.points, format, most);
        (bits <= MAX_BITS && a.saturating_mul(b) <= bound.limit / terms as u64)
            .then(|| Length { bound, ..length }.plan(bits, false))
    })
}
