//! The NTT's planner: the choice of length, primes, digit width and sectioning.

use super::costs::{THREADED_NTT, ntt as cost};
use super::sectioning::{Request, Sectioning};
use crate::kernel::ntt::primes::{PRIMES, TWO_ADICITY};
use crate::kernel::ntt::{MAX_BITS, MIN_POINTS, min_bits};
use crate::kernel::simd::ALIGNMENT_SLACK;
use crate::types::Shape;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plan {
    /// The length in digits.
    pub len: usize,
    pub primes: usize,
    pub bits: u32,
    pub sectioning: Sectioning,
}

/// The widest digits whose coefficients are all below the product of the first `primes`.
///
/// A coefficient sums one product for each digit of the short operand, at most. Each prime is
/// above `2^49 * 0.999`, so their product is above `2^(49 primes) * 0.994`. The Chinese remainder
/// step needs some room below that, which a coefficient of at most `2^(49 primes) * 15 / 16`
/// leaves.
pub fn widest_digits(primes: usize, short: usize) -> u32 {
    let has_room = |&bits: &u32| {
        let terms = (64 * short as u64).div_ceil(bits.into());
        let room = 49 * primes as u32 - 2 * bits;
        room >= 64 || 16 * u128::from(terms) <= 15 << room
    };
    (1..=MAX_BITS.min(49 * primes as u32 / 2)).rev().find(has_room).unwrap_or(1)
}

/// The base-2 logarithms of the lengths.
fn logs(lanes: usize) -> core::ops::RangeInclusive<u32> {
    (MIN_POINTS * lanes).ilog2()..=TWO_ADICITY.min(usize::BITS - 6)
}

impl Plan {
    /// The cheapest plan within the budget, or failing that the smallest.
    pub(super) fn new(lanes: usize, request: &Request) -> Self {
        let mut best = (None, (u64::MAX, u64::MAX));
        for primes in 3..=PRIMES.len() {
            let bits = widest_digits(primes, request.shape.short);
            for log in logs(lanes) {
                let whole = Self { len: 1 << log, primes, bits, sectioning: Sectioning::Whole };
                for (sectioning, cost) in
                    request.sectionings(whole.capacity()).into_iter().flatten()
                {
                    let plan = Self { sectioning, ..whole };
                    let memory = (plan.scratch(request.shape) as u64).max(request.budget);
                    let rank = (memory, cost.saturating_mul(plan.cost()));
                    if rank < best.1 {
                        best = (Some(plan), rank);
                    }
                }
            }
        }
        best.0.expect("the longest transform holds the longest product")
    }

    /// For each length and number of primes, the plan with the least capacity from `limbs` up, if
    /// it suits operands as long as that.
    fn rings(lanes: usize, limbs: usize) -> impl Iterator<Item = Self> {
        let logs = logs(lanes).filter(move |&log| limbs >> (log - 6) <= MAX_BITS as usize);
        logs.take(2).flat_map(move |log| {
            (3..=PRIMES.len()).filter_map(move |primes| {
                let bits = (limbs.div_ceil(1 << (log - 6)) as u32).max(min_bits(primes));
                let plan = Self { len: 1 << log, primes, bits, sectioning: Sectioning::Whole };
                (bits <= widest_digits(primes, plan.capacity())).then_some(plan)
            })
        })
    }

    /// The cheapest plan whose capacity is exactly `limbs`, if there is one.
    pub(super) fn for_ring(lanes: usize, limbs: usize) -> Option<Self> {
        Self::rings(lanes, limbs).filter(|plan| plan.capacity() == limbs).min_by_key(Self::cost)
    }

    /// The capacity from `limbs` up that has the cheapest plan.
    pub(super) fn ring(lanes: usize, limbs: usize) -> Option<usize> {
        Self::rings(lanes, limbs).min_by_key(Self::cost).map(|plan| plan.capacity())
    }

    /// The limbs that the transform holds.
    pub fn capacity(&self) -> usize {
        self.len / 64 * self.bits as usize
    }

    /// Whether threads speed up a transform of this length.
    pub fn is_threaded(&self) -> bool {
        self.len >= THREADED_NTT
    }

    /// The time of one transform for every prime. Its unit is 64 times that of [`cost`].
    fn cost(&self) -> u64 {
        let (levels, primes) = (self.len.ilog2(), self.primes as u64);
        let passes = cost::LEVEL * u64::from(levels)
            + cost::UNCACHED_LEVEL * u64::from(levels.saturating_sub(cost::CACHED_LEVELS));
        self.len as u64 / 64 * primes * (passes + cost::ENDS + cost::REMAINDER * primes)
    }

    /// Whether the short operand's transform, one prime at a time, can stay in an output of `total`
    /// limbs until the product is written there.
    pub fn borrows_output(&self, total: usize) -> bool {
        total.min(self.capacity()) >= self.len + ALIGNMENT_SLACK
    }

    /// The scratch limbs that the plan takes.
    pub fn scratch(&self, shape: Shape) -> usize {
        let beside = match self.sectioning {
            Sectioning::Whole if shape.square || self.borrows_output(shape.total()) => 0,
            Sectioning::Whole => self.len,
            Sectioning::Sections(_) => self.primes * self.len + shape.short,
        };
        self.primes * self.len + beside + ALIGNMENT_SLACK
    }
}
