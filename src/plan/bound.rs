//! The FFT's error bound, as `docs/fft.md` derives it.
//!
//! No coefficient is out by more than `|a| |b| E 2^-53`, where `|a|` and `|b|` are the Euclidean
//! norms of the operands' digits. While that is below 1/2, rounding gives the exact product.

use crate::kernel::fft::roots::odd_factor;
use crate::kernel::fft::{Format, splits_leaves};

/// The bound for one transform.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    /// The product is exact if `|a| |b|` is at most this.
    pub limit: u64,
}

/// What a plan assumes about the operands' norms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Norms {
    /// Every digit may be at its extreme.
    Any,
    /// Their mean square is at most 3/8 of the extreme one, or 11/32 in a long operand. For random
    /// digits it is 1/3, with less scatter the more there are.
    Typical,
}

impl Norms {
    /// The most that the squares of an operand's digits are taken to sum to.
    #[inline]
    pub fn of(self, limbs: usize, bits: u32) -> u64 {
        let extreme = (64 * limbs as u64 / u64::from(bits) + 1).saturating_mul(1 << (2 * bits - 2));
        match self {
            Self::Any => extreme,
            Self::Typical if limbs < LONG_OPERAND_LIMBS => extreme / 8 * 3,
            Self::Typical => extreme / 32 * 11,
        }
    }
}

/// The length from which [`Norms::Typical`] takes an operand as long.
const LONG_OPERAND_LIMBS: usize = 1 << 13;

/// A norm, rounded up, from its square. One that is too large to have been summed exactly passes no limit.
pub fn norm(squared: u64) -> u64 {
    match squared {
        0 => 0,
        _ if squared < 1 << 53 => (squared - 1).isqrt() + 1,
        _ => u64::MAX,
    }
}

const ADDITION: u64 = 100;

/// `E`, in hundredths.
fn error_factor(points: usize, Format { lanes, fused }: Format) -> u64 {
    const TWIDDLE: u64 = 72;
    const ROOT_2: u64 = 142;
    let multiplication = if fused { 200 } else { 100 + ROOT_2 };
    let rotation = multiplication + TWIDDLE;
    let (odd, levels) = (odd_factor(points), u64::from(points.trailing_zeros()));
    let first = match odd {
        1 => 0,
        _ => 330 + 2 * ADDITION * (odd as u64 / 2 + u64::from(!fused)),
    };
    let mut transform = first + levels * ADDITION + levels.div_ceil(2) * rotation;
    let leaf = match lanes {
        1 => multiplication,
        _ if splits_leaves(lanes) => {
            // The last twiddles are products of two stored ones.
            let rotation = 2 * rotation;
            transform += rotation + 2 * ADDITION;
            multiplication + rotation + ADDITION
        }
        _ => rotation + ROOT_2 * lanes as u64 + ADDITION,
    };
    // Three transforms, the leaves, the scaling, and a unit for every term of higher order.
    3 * transform + leaf + 2 * ADDITION + 1
}

impl Bound {
    #[inline]
    pub fn new(points: usize, format: Format) -> Self {
        Self::for_sums(points, format, 0)
    }

    /// The bound for a sum of up to so many `terms`, which takes an addition for each. The sum is exact
    /// if the terms' `|a| |b|` add up to at most its limit.
    #[inline]
    pub fn for_sums(points: usize, format: Format, terms: usize) -> Self {
        Self { limit: (100 << 52) / (error_factor(points, format) + ADDITION * terms as u64) - 1 }
    }

    /// Whether the product of operands with these squared norms is exact.
    ///
    /// The limit is below 2^49. So a squared norm too large to have been summed exactly is refused.
    pub fn certifies(&self, a: u64, b: u64) -> bool {
        a.max(b) < 1 << 53 && u128::from(a) * u128::from(b) <= u128::from(self.limit).pow(2)
    }

    /// Whether [`Self::certifies`] holds for operands of these lengths, in digits of `bits`.
    #[inline]
    pub fn allows(&self, long: usize, short: usize, bits: u32, norms: Norms) -> bool {
        self.certifies(norms.of(long, bits), norms.of(short, bits))
    }
}
