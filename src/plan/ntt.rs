//! The NTT's planner: the choice of length, primes, digit width and sectioning.

use super::sectioning::Search;
use super::transform::{Kind, TransformPlan, ntt_cost};
use crate::kernel::ntt::primes::{PRIMES, TWO_ADICITY};
use crate::kernel::ntt::{MAX_BITS, MIN_POINTS, min_bits, points_for};
use crate::tuning::NttCosts;

/// The widest digits whose coefficients are all below the product of the first `primes`.
///
/// A coefficient sums one product for each digit of the short operand, at most. Each prime is
/// above `2^49 * 0.999`, so their product is above `2^(49 primes) * 0.994`. The Chinese remainder
/// step needs some room below that, which a coefficient of at most `2^(49 primes) * 15 / 16`
/// leaves.
pub fn widest_digits(primes: usize, short: usize) -> u32 {
    widest_for(primes, |bits| (64 * short as u64).div_ceil(bits.into()))
}

/// The same, if a coefficient is less than `terms(bits)` times `2^(2 bits)`.
fn widest_for(primes: usize, terms: impl Fn(u32) -> u64) -> u32 {
    let has_room = |&bits: &u32| {
        let room = 49 * primes as u32 - 2 * bits;
        room >= 64 || 16 * u128::from(terms(bits)) <= 15 << room
    };
    (1..=MAX_BITS.min(49 * primes as u32 / 2)).rev().find(has_room).unwrap_or(1)
}

/// The base-2 logarithms of the lengths.
fn logs(lanes: usize) -> core::ops::RangeInclusive<u32> {
    (MIN_POINTS * lanes).ilog2()..=TWO_ADICITY.min(usize::BITS - 6)
}

/// The shortest length of at `least` so many digits, if there is one.
fn len_for(lanes: usize, least: u64) -> Option<usize> {
    (least <= 1 << logs(lanes).end()).then(|| points_for((least as usize).div_ceil(lanes)) * lanes)
}

/// A whole product of `len` digits, with no cost worked out.
pub fn plan(len: usize, primes: usize, bits: u32, is_prepared: bool) -> TransformPlan {
    TransformPlan { is_prepared, ..TransformPlan::new(Kind::Ntt, len, primes, bits) }
}

/// The cheapest plan within the budget, or failing that the smallest.
pub(super) fn cheapest(lanes: usize, search: &Search) -> TransformPlan {
    let mut best = (None, (u64::MAX, u64::MAX));
    for primes in 3..=PRIMES.len() {
        let bits = widest_digits(primes, search.shape.short);
        // The only truncated length worth trying is the one that just holds the product.
        let ample = search.ample_capacity().max(search.shape.total()) as u64;
        let fitted = len_for(lanes, (64 * ample).div_ceil(bits.into()));
        for len in logs(lanes).map(|log| 1 << log).chain(fitted) {
            let whole = plan(len, primes, bits, search.need.is_prepared);
            for sectioning in search.sectionings(whole.capacity()).into_iter().flatten() {
                let plan = whole.priced(search.tuning, search.shape.long, sectioning);
                let rank = ((plan.scratch(search.shape) as u64).max(search.budget), plan.cost);
                if rank < best.1 {
                    best = (Some(plan), rank);
                }
            }
        }
    }
    best.0.expect("the longest transform holds the longest product")
}

/// The cheapest plan whose capacity is at least `limbs` and `suits`, for operands that fill it.
pub(super) fn for_ring(
    (lanes, costs): (usize, &NttCosts),
    limbs: usize,
    suits: impl Fn(usize) -> bool,
) -> Option<TransformPlan> {
    let mut best: (Option<TransformPlan>, u64) = (None, u64::MAX);
    for log in logs(lanes).filter(|&log| limbs >> (log - 6) <= MAX_BITS as usize).take(2) {
        for primes in 3..=PRIMES.len() {
            let bits = (limbs.div_ceil(1 << (log - 6)) as u32).max(min_bits(primes));
            let plan = plan(1 << log, primes, bits, false);
            if bits <= widest_digits(primes, plan.capacity()) && suits(plan.capacity()) {
                let cost = ntt_cost(costs, plan.len, primes);
                best = if cost < best.1 { (Some(plan), cost) } else { best };
            }
        }
    }
    best.0
}

/// The cheapest plan whose capacity is at least `limbs`, for sums of up to `terms` signed products. That is
/// a power of two, and their offset is then no larger than they can be.
pub(super) fn for_sums(
    (lanes, costs): (usize, &NttCosts),
    limbs: usize,
    terms: usize,
) -> Option<TransformPlan> {
    let shortest = |primes: usize| {
        let plan = |log: u32| {
            plan(1 << log, primes, widest_for(primes, |_| (2 * terms as u64) << log), false)
        };
        logs(lanes).map(plan).find(|plan| plan.capacity() >= limbs)
    };
    (3..=PRIMES.len())
        .filter_map(shortest)
        .min_by_key(|plan| ntt_cost(costs, plan.len, plan.primes))
}

/// The plan of at least `len` digits, each of one limb, if there is one. Its primes cover a coefficient of so
/// many `bits`, with one to spare.
pub(super) fn for_limbs(lanes: usize, len: usize, bits: u64) -> Option<TransformPlan> {
    Some(plan(len_for(lanes, len as u64)?, (bits + 1).div_ceil(49) as usize, 64, false))
}
