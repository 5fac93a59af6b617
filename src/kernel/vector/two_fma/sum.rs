//! An exact sum of products of digits, in two doubles.

use crate::kernel::simd::{Float, Simd, Word};

pub const DIGIT_BITS: u32 = 48;
/// The most products that a [`Sum`] can take.
pub const MAX_TERMS: usize = 16;

/// From here to twice as much, doubles are the integers.
const INTEGERS: u128 = 1 << 52;
/// Where the high part starts. From here to twice as much, doubles are the multiples of the radix.
const HIGH_START: u128 = INTEGERS << DIGIT_BITS;
/// Where the low part starts, in the middle of the integers.
const LOW_START: u128 = INTEGERS + INTEGERS / 2;

// Neither part may leave its range. The high part grows by a rounded product at each term, and the
// low part moves by at most half the radix.
const _: () = {
    let (terms, radix) = (MAX_TERMS as u128, 1 << DIGIT_BITS);
    assert!(terms * ((radix - 1) * (radix - 1) + radix / 2) <= HIGH_START);
    assert!(terms * radix / 2 <= LOW_START - INTEGERS);
};

const HIGH_BITS: u64 = (HIGH_START as f64).to_bits();
const LOW_BITS: u64 = (LOW_START as f64).to_bits();

/// Digits as doubles.
#[inline(always)]
pub fn to_float<S: Simd>(simd: S, digits: S::Word) -> S::Float {
    let integers = simd.splat_float(INTEGERS as f64);
    S::Float::from_bits(digits | integers.to_bits()) - integers
}

/// The sum is `(high - HIGH_START) + (low - LOW_START)`.
#[derive(Clone, Copy)]
pub struct Sum<S: Simd> {
    high: S::Float,
    low: S::Float,
}

impl<S: Simd> Sum<S> {
    /// Zero.
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        const { assert!(S::Float::FUSED) };
        Self { high: simd.splat_float(HIGH_START as f64), low: simd.splat_float(LOW_START as f64) }
    }

    /// Adds `x * y`. `same_x` equals `x`, and lets each use have a load of its own.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn add(self, x: S::Float, same_x: S::Float, y: S::Float) -> Self {
        let high = x.mul_add(y, self.high);
        let lost_in_rounding = same_x.mul_add(y, self.high - high);
        Self { high, low: self.low + lost_in_rounding }
    }

    /// The signed integers `[low, high]` for which the sum is `low + high * 2^DIGIT_BITS`.
    #[inline(always)]
    pub fn halves(self, simd: S) -> [S::Word; 2] {
        [self.low.to_bits() - simd.splat(LOW_BITS), self.high.to_bits() - simd.splat(HIGH_BITS)]
    }

    /// The sum as columns. A high half belongs a lane up, so the lowest lane takes that of the sum
    /// `below`.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn columns(self, simd: S, below: Self) -> S::Word {
        let highs = self.high.to_bits().slide(below.high.to_bits(), 1);
        self.low.to_bits() + highs - simd.splat(LOW_BITS + HIGH_BITS)
    }
}
