//! The FFT's planner: the choice of length, digit width and sectioning.
//!
//! A plan's digits are as wide as the error bound allows for typical operands. Other operands get
//! a second plan, with digits that the bound allows for any.

use super::bound::{Bound, Digits};
use super::costs::{THREADED_FFT, fft as cost};
use super::sectioning::{Request, Sectioning};
use crate::kernel::fft::roots::{self, Node, odd_factor};
use crate::kernel::fft::{Format, MAX_BITS, MIN_POINTS};
use crate::kernel::simd::ALIGNMENT_SLACK;
use crate::types::Shape;

/// The longest transform, in complex numbers.
pub const MAX_LEN: usize = 1 << if usize::BITS >= 64 { 26 } else { usize::BITS - 10 };

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plan {
    pub length: Length,
    pub bits: u32,
    pub sectioning: Sectioning,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Length {
    /// The length in vectors: 1, 3, 5 or 7 times a power of two.
    pub points: usize,
    /// The length in complex numbers.
    pub len: usize,
    pub bound: Bound,
}

impl Length {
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
            .map(move |points| Self {
                points,
                len: points << shift,
                bound: Bound::new(points, format),
            })
    }

    /// The lengths that might hold `limbs`. A complex number holds 5/8 of a limb at most, so
    /// shorter ones have too little room.
    #[inline]
    fn for_capacity(format: Format, limbs: usize) -> impl Iterator<Item = Self> {
        Self::all(format, limbs / 5 * 8)
    }

    /// The limbs that `2 * len` digits hold.
    pub fn capacity(&self, bits: u32) -> usize {
        self.len / 32 * bits as usize
    }

    /// The scratch limbs for one transform and, unless it is for a square, for the short operand's
    /// and the overlap of sections.
    pub fn scratch(&self, shape: Shape) -> usize {
        let beside = if shape.square { 0 } else { 2 * self.len + shape.short };
        2 * self.len + beside + ALIGNMENT_SLACK
    }

    /// Whether threads speed up a transform of this length.
    pub fn is_threaded(&self) -> bool {
        self.len >= THREADED_FFT
    }

    /// The limbs of scratch and twiddles.
    fn memory(&self, shape: Shape) -> u64 {
        (self.scratch(shape) + roots::nodes(self.points) * size_of::<Node>() / 8) as u64
    }

    /// The time of one transform, in the unit of [`cost`], if an operand has `limbs` of its
    /// `capacity`.
    fn cost(&self, limbs: usize, capacity: usize) -> u64 {
        let odd = odd_factor(self.points);
        let odd_pass = (odd / 2).checked_sub(1).map_or(0, |index| {
            // Every column has imaginary parts once the operand fills their first row.
            let columns = ((2 * limbs).saturating_sub(capacity) * odd).min(capacity) as u64;
            cost::ODD_PASS[index] + cost::COMPLEX_ODD_PASS[index] * columns / capacity as u64
        });
        let levels = u64::from(self.points.trailing_zeros());
        let passes = odd_pass + cost::LEVEL * levels + cost::LONE_LEVEL * (levels % 2);
        // The length's base-2 logarithm, in quarters and near enough.
        let quarters = 4 * self.len.ilog2() + (self.len >> (self.len.ilog2() - 2)) as u32 - 4;
        let uncached =
            cost::UNCACHED.map(|(from, rate)| rate * u64::from(quarters.saturating_sub(4 * from)));
        self.len as u64 * (cost::ENDS + passes + uncached.iter().sum::<u64>() / 4) + cost::SETUP
    }

    /// The widest digits that the bound allows, with the cheapest sectioning.
    #[inline]
    fn widest(self, request: &Request, digits: Digits) -> Option<(Plan, u64)> {
        let Shape { long, short, .. } = request.shape;
        let most = ((self.bound.limit / self.len as u64).ilog2() + 4) / 2;
        for bits in (1..=most.min(MAX_BITS)).rev() {
            let sectionings = request.sectionings(self.capacity(bits)).into_iter().flatten();
            let (sectioning, cost) = sectionings.min_by_key(|&(_, cost)| cost)?;
            if self.bound.allows(sectioning.section(long), short, bits, digits) {
                return Some((Plan { length: self, bits, sectioning }, cost));
            }
        }
        None
    }
}

impl Plan {
    /// The cheapest plan, if any keeps to the budget.
    pub(super) fn new(format: Format, request: &Request, digits: Digits) -> Option<Self> {
        let mut best = (None, u64::MAX);
        for length in Length::for_capacity(format, request.least_capacity()) {
            if length.memory(request.shape) > request.budget {
                break;
            }
            if let Some((plan, cost)) = length.widest(request, digits) {
                let section = plan.sectioning.section(request.shape.long);
                let cost = cost.saturating_mul(length.cost(section, plan.capacity()));
                if cost < best.1 {
                    best = (Some(plan), cost);
                }
                if plan.capacity() >= request.ample_capacity() {
                    break;
                }
            }
        }
        best.0
    }

    /// The plan whose capacity is exactly `limbs`, if one has digits wide enough to be worth it.
    pub(super) fn for_ring(format: Format, limbs: usize) -> Option<Self> {
        let bits_in_all = 32 * limbs as u64;
        for length in Length::for_capacity(format, limbs) {
            let bits = (bits_in_all / length.len as u64) as u32;
            let allows = |bits: u32| {
                bits <= MAX_BITS && length.bound.allows(limbs, limbs, bits, Digits::Typical)
            };
            if bits < 2 || allows(bits + bits.div_ceil(2)) {
                break;
            } else if length.capacity(bits) == limbs && allows(bits) {
                return Some(Self { length, bits, sectioning: Sectioning::Whole });
            }
        }
        None
    }

    /// The least capacity from `limbs` up that `suits`, and that the shortest transform has.
    pub(super) fn ring(
        format: Format,
        limbs: usize,
        suits: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        Length::for_capacity(format, limbs).find_map(|length| {
            let least = limbs.div_ceil(length.len / 32) as u32;
            let bits = (least..=MAX_BITS).find(|&bits| suits(length.capacity(bits)))?;
            let capacity = length.capacity(bits);
            length.bound.allows(capacity, capacity, bits, Digits::Typical).then_some(capacity)
        })
    }

    /// The limbs that the transform holds.
    pub fn capacity(&self) -> usize {
        self.length.capacity(self.bits)
    }

    /// Whether a typical operand of `limbs` would pass beside one with this squared `norm`.
    pub fn suits(&self, limbs: usize, norm: u64) -> bool {
        let section = self.sectioning.section(limbs);
        self.length.bound.certifies(Digits::Typical.norm(section, self.bits), norm)
    }

    /// The plan of the same length, and so in the same memory, that is exact for any operands.
    ///
    /// Two bits fewer divide each squared norm by more than 32/11, and leave a capacity above
    /// `short`, since digits have at least 9 bits. Shorter sections only lower the norm. A square
    /// stays whole, and wraps around further.
    pub fn for_any_digits(&self, Shape { long, short, square }: Shape) -> Self {
        let plan = |bits: u32| {
            let room = self.length.capacity(bits) - short;
            let len = long.div_ceil(long.div_ceil(room));
            let sectioning = if square { Sectioning::Whole } else { Sectioning::Sections(len) };
            let allowed =
                self.length.bound.allows(sectioning.section(long), short, bits, Digits::Any);
            allowed.then_some(Self { bits, sectioning, ..*self })
        };
        (self.bits - 2..=self.bits).rev().find_map(plan).expect("two bits fewer suit any digits")
    }
}
