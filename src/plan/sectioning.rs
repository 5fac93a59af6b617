//! The ways to make a product with a transform of a given capacity, and what each costs.

use crate::tuning::Tuning;
use crate::tuning::costs::{self, low_product, product};
use crate::types::{Algorithm, Shape};

/// How a product uses a transform that holds `capacity` limbs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sectioning {
    /// One product modulo `2^(64 capacity) ± 1`. If it wraps around, it is recovered afterwards.
    Whole,
    /// The long operand goes in sections of this length, and the short one is transformed once.
    Sections(usize),
}

impl Sectioning {
    /// The most limbs of an operand of `long` limbs that go into one transform.
    #[inline]
    pub fn section(self, long: usize) -> usize {
        if let Self::Sections(len) = self { len } else { long }
    }
}

/// What a transform must give.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Need {
    /// For a window, the product may wrap around and need not be recovered. This is then the least
    /// capacity that keeps the window clear of what wraps.
    pub wrapped: Option<usize>,
    /// Whether one operand has been transformed already. The shape's `short` is then that operand's
    /// length, even if the other is shorter.
    pub is_prepared: bool,
}

impl Need {
    pub const PRODUCT: Self = Self { wrapped: None, is_prepared: false };
}

/// What a transform is planned for.
#[derive(Clone, Copy, Debug)]
pub struct Search<'a> {
    pub tuning: &'a Tuning,
    pub shape: Shape,
    pub need: Need,
    /// The most limbs of workspace that the plan should take.
    pub budget: u64,
    /// The length of equal operands below which a transform does not pay.
    crossover: u64,
}

impl<'a> Search<'a> {
    pub fn new(shape: Shape, need: Need, tuning: &'a Tuning, forced: Algorithm) -> Self {
        let budget = match forced {
            Algorithm::Fft => u64::MAX,
            _ => costs::memory_budget(shape.total() as u64),
        };
        let crossover = tuning.mul.fft.balanced.min(low_product::LATEST_CROSSOVER_LIMBS);
        Self { tuning, shape, need, budget, crossover: crossover as u64 }
    }

    /// The least capacity worth trying: it leaves sections a third as long as the short operand.
    pub fn least_capacity(&self) -> usize {
        self.need.wrapped.unwrap_or(self.shape.short + self.shape.short / 3 + 2)
    }

    /// The capacity beyond which a longer transform has nothing to gain.
    pub fn ample_capacity(&self) -> usize {
        match self.need {
            Need::PRODUCT => self.shape.total(),
            Need { wrapped, .. } => {
                wrapped.unwrap_or(self.shape.total().max(self.least_capacity()))
            }
        }
    }

    /// Each sectioning that `capacity` allows, with its cost in the unit of [`product`]. A square is
    /// always whole.
    #[inline]
    pub fn sectionings(&self, capacity: usize) -> [Option<(Sectioning, u64)>; 2] {
        let Shape { long, short, square } = self.shape;
        let spared = if self.need.is_prepared { self.tuning.choices.prepared as u64 } else { 0 };
        let transforms = product::TRANSFORM * if square { 2 } else { 3 };
        if capacity >= self.ample_capacity() {
            return [Some((Sectioning::Whole, transforms - spared)), None];
        } else if capacity < self.least_capacity() {
            return [None, None];
        }
        let excess = (long + short - capacity) as u64;
        let wrapped = (long < capacity).then(|| {
            let low_product = self.low_product_cost(transforms, excess, capacity);
            (Sectioning::Whole, transforms - spared + product::RECOVERY + low_product)
        });
        let count = long.div_ceil(capacity - short);
        let cost = product::TRANSFORM - spared + self.tuning.choices.section as u64 * count as u64;
        [wrapped, (!square).then_some((Sectioning::Sections(long.div_ceil(count)), cost))]
    }

    /// The cost of the low product of `excess` limbs that recovers a wrapped product. `transforms`
    /// is the cost of the transforms themselves, which make `capacity` limbs.
    #[inline]
    fn low_product_cost(&self, transforms: u64, excess: u64, capacity: usize) -> u64 {
        use low_product::*;
        let rate = match capacity >= UNCACHED_TRANSFORM_LIMBS && excess <= CACHED_LIMBS {
            true => {
                self.tuning.choices.low_product as u64 + CACHED_SLOPE * excess / capacity as u64
            }
            false => FULL_RATE,
        };
        // Below the crossover the time is quadratic, so the cost of a limb grows with the length.
        let weight = excess.min(self.crossover) + self.crossover / 4;
        2 * transforms * rate / FULL_RATE * excess * weight / self.crossover / capacity as u64
    }
}
