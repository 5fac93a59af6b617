//! The plan for a product by the FFT or the NTT.

use super::bound::Norms;
use super::length::{Length, quarter_log};
use super::sectioning::Sectioning;
use crate::host::buffer::ALIGNMENT_SLACK;
use crate::tuning::costs::{NTT_CACHED_LEVELS, THREADED_FFT, THREADED_NTT};
use crate::tuning::{NttCosts, Tuning};
use crate::types::Shape;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// It multiplies modulo `B^capacity + 1`, if its bound passes the operands.
    Fft(Length),
    /// It multiplies modulo `B^capacity - 1`, if it [can wrap around](TransformPlan::can_wrap).
    Ntt,
}

/// The method for the low product that recovers a product which has wrapped around.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mullo {
    Triangle,
    VectorBand,
    Whole,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TransformPlan {
    pub kind: Kind,
    /// The length in digits.
    pub len: usize,
    /// How many primes the NTT has. For the FFT it is 1.
    pub primes: usize,
    pub bits: u32,
    pub sectioning: Sectioning,
    pub mullo: Mullo,
    /// Whether the plan uses the spectrum of a prepared `b`. In that case `b` may be the longer
    /// operand.
    pub is_prepared: bool,
    /// Its time, in 1024ths of the unit of [`FftCosts`](crate::tuning::FftCosts).
    pub cost: u64,
}

impl TransformPlan {
    /// A whole product that does not wrap around, with no cost worked out.
    #[inline]
    pub fn new(kind: Kind, len: usize, primes: usize, bits: u32) -> Self {
        let (sectioning, mullo) = (Sectioning::Whole, Mullo::Whole);
        Self { kind, len, primes, bits, sectioning, mullo, is_prepared: false, cost: 0 }
    }

    /// The limbs that the transform holds.
    #[inline]
    pub fn capacity(&self) -> usize {
        self.len / 64 * self.bits as usize
    }

    /// Whether the transform can take a product that is longer than its capacity. A truncated NTT
    /// cannot.
    #[inline]
    pub fn can_wrap(&self) -> bool {
        self.kind != Kind::Ntt || self.len.is_power_of_two()
    }

    /// The limbs in an operand's spectrum.
    #[inline]
    pub fn spectrum_limbs(&self) -> usize {
        self.primes * self.len
    }

    /// Whether the product of operands with these squared norms is exact.
    #[inline]
    pub fn certifies(&self, a: u64, b: u64) -> bool {
        match self.kind {
            Kind::Fft(length) => length.bound.certifies(a, b),
            Kind::Ntt => true,
        }
    }

    /// Whether a typical operand of `limbs` would pass beside one with this squared `norm`.
    pub fn suits(&self, limbs: usize, norm: u64) -> bool {
        self.kind == Kind::Ntt || self.certifies(Norms::Typical.of(limbs, self.bits), norm)
    }

    /// Whether threads speed up a transform of this length.
    #[inline]
    pub fn is_threaded(&self) -> bool {
        self.len >= if self.kind == Kind::Ntt { THREADED_NTT } else { 2 * THREADED_FFT }
    }

    /// The scratch limbs that hold the spectrum of `b`.
    ///
    /// Sections need it for every prime at once. A single product needs one prime's at a time, and
    /// keeps that in the output if it fits. An FFT has room even for a prepared operand, so that it
    /// can start again with narrower digits.
    #[inline]
    pub fn room_for_b(&self, shape: Shape) -> usize {
        match self.sectioning {
            _ if self.is_prepared && self.kind == Kind::Ntt => 0,
            Sectioning::Sections(_) => self.spectrum_limbs(),
            _ if shape.square
                || shape.total().min(self.capacity()) >= self.len + ALIGNMENT_SLACK =>
            {
                0
            }
            _ => self.len,
        }
    }

    /// All the scratch limbs: for the spectrum of `b`, for the spectrum of `a`, and for the overlap
    /// of sections.
    #[inline]
    pub fn scratch(&self, shape: Shape) -> usize {
        let is_whole =
            self.sectioning == Sectioning::Whole && (shape.square || self.kind == Kind::Ntt);
        let overlap = if is_whole { 0 } else { shape.short };
        self.spectrum_limbs() + self.room_for_b(shape) + overlap + ALIGNMENT_SLACK
    }

    /// The same transform with this `sectioning` of an operand of `long` limbs, and with its cost.
    /// `transforms` says how many transforms that takes, in 1024ths.
    #[inline]
    pub fn priced(
        self,
        tuning: &Tuning,
        long: usize,
        (sectioning, transforms): (Sectioning, u64),
    ) -> Self {
        let each = match self.kind {
            Kind::Fft(length) => {
                length.cost(&tuning.fft_costs, sectioning.section(long), self.capacity())
            }
            Kind::Ntt => ntt_cost(&tuning.ntt_costs, self.len, self.primes),
        };
        Self { sectioning, cost: transforms.saturating_mul(each), ..self }
    }
}

/// The time of one NTT for every prime.
pub(super) fn ntt_cost(costs: &NttCosts, len: usize, primes: usize) -> u64 {
    let (span, primes) = (len.next_power_of_two(), primes as u64);
    let doublings = quarter_log(len as u64 * primes).saturating_sub(4 * NTT_CACHED_LEVELS);
    let uncached = (costs.uncached + costs.uncached_remainder * primes) * u64::from(doublings) / 4;
    let passes = costs.level * u64::from(span.ilog2()) + uncached;
    let truncation = if len < span { costs.truncation * span as u64 } else { 0 };
    primes * (len as u64 * (passes + costs.ends + costs.remainder * primes) + truncation)
}
