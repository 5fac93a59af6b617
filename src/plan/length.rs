//! The lengths that an FFT may have, and the time that each takes.

use super::bound::Bound;
use crate::kernel::fft::roots::{self, odd_factor};
use crate::kernel::fft::{Format, MIN_POINTS, splits_leaves};
use crate::tuning::FftCosts;
use crate::tuning::costs::{FFT_CACHED_LEVELS, ROUGH_BITS};

/// The longest transform, in complex numbers.
pub const MAX_LEN: usize = 1 << if usize::BITS >= 64 { 26 } else { usize::BITS - 10 };

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Length {
    /// The length in vectors: 1, 3, 5 or 7 times a power of two.
    pub points: usize,
    /// The length in complex numbers.
    pub len: usize,
    pub bound: Bound,
}

/// About four times the base-2 logarithm of `len`, which is at least 4.
#[inline]
pub(super) fn quarter_log(len: u64) -> u32 {
    4 * len.ilog2() + (len >> (len.ilog2() - 2)) as u32 - 4
}

impl Length {
    #[inline]
    pub fn new(format: Format, points: usize) -> Self {
        Self { points, len: points * format.lanes, bound: Bound::new(points, format) }
    }

    /// The lengths {4, 5, 6, 7} x 2^k from about `least` complex numbers up.
    #[inline]
    pub fn all(format: Format, least: usize) -> impl Iterator<Item = Self> {
        let shift = format.lanes.ilog2();
        let granule = (32 >> shift).max(8);
        let least = (least >> shift).max(granule).max(MIN_POINTS);
        let scale = least.ilog2() as usize - 2;
        (4 * scale + (least >> scale) - 4..)
            .map(|index| (4 + index % 4) << (index / 4))
            .take_while(move |&points: &usize| points << shift <= MAX_LEN)
            .filter(move |points| points & (granule - 1) == 0)
            .filter(move |&points| {
                !splits_leaves(format.lanes) || points >= 16 * roots::branches(points)
            })
            .map(move |points| Self::new(format, points))
    }

    /// How many nodes of twiddles the transform reads: first for its passes, and then for split
    /// leaves.
    #[inline]
    pub fn nodes(&self) -> [usize; 2] {
        let is_split =
            splits_leaves(1 << (self.len.trailing_zeros() - self.points.trailing_zeros()));
        [roots::nodes(self.points), if is_split { roots::split_nodes(self.points) } else { 0 }]
    }

    /// The lengths that might hold `limbs`. A complex number holds 5/8 of a limb at most, so
    /// shorter ones have too little room.
    #[inline]
    pub(super) fn for_capacity(format: Format, limbs: usize) -> impl Iterator<Item = Self> {
        Self::all(format, limbs / 5 * 8)
    }

    /// The limbs that `2 * len` digits hold.
    pub fn capacity(&self, bits: u32) -> usize {
        self.len / 32 * bits as usize
    }

    /// The time of one transform whose operand fills `limbs` of its `capacity`.
    pub(super) fn cost(&self, costs: &FftCosts, limbs: usize, capacity: usize) -> u64 {
        let odd = odd_factor(self.points);
        let odd_pass = (odd / 2).checked_sub(1).map_or(0, |index| {
            // Every column has imaginary parts once the operand fills their first row.
            let columns = ((2 * limbs).saturating_sub(capacity) * odd).min(capacity) as u64;
            costs.odd_pass[index] + costs.complex_odd_pass[index] * columns / capacity as u64
        });
        let levels = u64::from(self.points.trailing_zeros());
        let passes = odd_pass + costs.level * levels + costs.lone_level * (levels % 2);
        let quarters = quarter_log(self.len as u64);
        let uncached = [0, 1].map(|at| {
            costs.uncached[at] * u64::from(quarters.saturating_sub(4 * FFT_CACHED_LEVELS[at]))
        });
        self.len as u64 * (costs.ends + passes + uncached.iter().sum::<u64>() / 4) + costs.setup
    }

    /// About the time of one transform for a short product of `limbs`.
    pub(super) fn rough_cost(costs: &FftCosts, limbs: usize, lanes: usize) -> u64 {
        let len = 32 * limbs / (ROUGH_BITS - limbs.ilog2()) as usize;
        let levels = u64::from((len / lanes).max(1).ilog2());
        len as u64 * (costs.ends + costs.level * levels + costs.level / 2) + costs.setup
    }
}
