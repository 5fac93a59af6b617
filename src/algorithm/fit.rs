//! How a product fits a transform of a given capacity, and what that costs.

use super::Context;
use crate::Algorithm;

/// What a plan is made for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    pub long: usize,
    pub short: usize,
    pub square: bool,
    /// The most limbs of workspace that a plan should take.
    pub budget: u64,
    /// The size below which the ladder is cheaper than a transform.
    pub crossover: usize,
}

/// The ways to make a product with a transform that holds `capacity` limbs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fit {
    /// At once, modulo `2^(64 capacity) ± 1`. A longer product is mended afterwards.
    Once,
    /// In strips of this length, with the short operand transformed once.
    Strips(usize),
}

impl Shape {
    pub fn of(context: &Context, a: &[u64], b: &[u64]) -> Self {
        Self::new(context, a.len(), b.len(), core::ptr::eq(a, b))
    }

    pub fn new(context: &Context, long: usize, short: usize, square: bool) -> Self {
        let product = (long + short) as u64;
        // The margins leave room for everything that a plan does not count.
        let budget = match product {
            _ if context.forced == Algorithm::Fft => u64::MAX,
            0..1_000_000 => 7 << 20,
            1_000_000..10_000_000 => 4 * product - product / 16,
            _ => 3 * product - product / 256,
        };
        Self {
            long,
            short,
            square,
            budget,
            crossover: context.thresholds.mul.fft.balanced.min(10_000),
        }
    }

    /// The least capacity worth trying.
    pub fn least_capacity(&self) -> usize {
        self.short + self.short / 3 + 2
    }

    /// Each fit that `capacity` allows, with its cost in 1024ths of one transform.
    #[inline]
    pub fn fits(&self, capacity: usize) -> [Option<(Fit, u64)>; 2] {
        let whole = if self.square { 2 * 1024 } else { 3 * 1024 };
        let excess = (self.long + self.short).saturating_sub(capacity) as u64;
        if excess == 0 {
            return [Some((Fit::Once, whole)), None];
        } else if capacity < self.least_capacity() {
            return [None, None];
        }
        // Mending is a product of `excess` limbs by as many. That is cheaper per limb the
        // shorter it is, if it stays in a cache that this transform has left, and cheaper still
        // below the crossover.
        let sixty_fourths = match capacity >= 1 << 13 && excess <= 200_000 {
            true => 38 + 56 * excess / capacity as u64,
            false => 64,
        };
        let crossover = self.crossover as u64;
        let mending =
            whole * sixty_fourths / 32 * excess * (excess + crossover / 4).min(crossover * 5 / 4)
                / crossover;
        let once =
            (self.long < capacity).then(|| (Fit::Once, whole + 32 + mending / capacity as u64));
        let count = self.long.div_ceil(capacity - self.short);
        [once, Some((Fit::Strips(self.long.div_ceil(count)), 1024 + 2100 * count as u64))]
    }
}
