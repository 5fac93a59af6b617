//! The thresholds of the adapters, which copy their operands.

/// An adapter copies operands into limbs if the shorter has this many limbs, and the product
/// [`ADAPTER_PRODUCT_LIMBS`]. Timing it beside the other crate's `*` measures both.
const ADAPTER_SHORT_LIMBS: usize = 6;
const ADAPTER_PRODUCT_LIMBS: usize = 18;

/// Whether a product of these lengths, in limbs, repays copying it into another crate's form.
#[inline(always)]
pub fn repays_copying(a: usize, b: usize) -> bool {
    a >= ADAPTER_SHORT_LIMBS && b >= ADAPTER_SHORT_LIMBS && a + b >= ADAPTER_PRODUCT_LIMBS
}

/// Up to this many limbs, an adapter has no time to read all of an operand before it decides.
#[cfg(any(feature = "num-bigint", feature = "num-bigint-04"))]
const SAMPLED_LIMBS: usize = 1024;

/// Guesses, from a few of its `len` limbs, whether a number is too short to repay copying once the
/// zero limbs at its bottom are left out. `len` is at least [`ADAPTER_SHORT_LIMBS`].
#[cfg(any(feature = "num-bigint", feature = "num-bigint-04"))]
#[inline(always)]
pub fn looks_like_a_short_number_shifted(len: usize, is_zero: impl Fn(usize) -> bool) -> bool {
    let top = len - ADAPTER_SHORT_LIMBS;
    len <= SAMPLED_LIMBS && [0, top, top / 2, top / 4, top - top / 4].into_iter().all(is_zero)
}

/// The least sizes from which an adapter takes a job from the other crate.
pub struct JobThresholds {
    /// Of the divisor and of the quotient.
    pub division_limbs: usize,
    /// Of the number whose root is taken.
    pub root_limbs: usize,
    /// Of a power, without what the other crate would shift.
    pub power_limbs: u64,
    /// Of all the factors but the longest.
    pub product_limbs: usize,
    /// Of the longer operand of a gcd. It is at least 1.
    pub gcd_limbs: usize,
    pub print_limbs: usize,
    pub parse_digits: usize,
}

impl JobThresholds {
    #[inline(always)]
    pub fn suits_division(&self, dividend: usize, divisor: usize) -> bool {
        divisor >= self.division_limbs && dividend >= divisor + self.division_limbs
    }
}

/// Polynomials of short coefficients are only copied into limbs if each has this many.
pub const SUMS_COEFFICIENTS: usize = 12;
