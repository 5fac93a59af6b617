//! The jobs of both adapters. Each goes to the other crate's own method where that is faster.

use super::is_optimized;
use super::number::{Number, apart, signed};
use crate::api::or_panic;
use crate::engine::{Engine, Signed};
use crate::host::memory;
use crate::{arith, digits, euclid, limbs, modular};
use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

#[inline(always)]
pub fn div_rem<T: Number>(a: &T, b: &T) -> (T, T) {
    let ((a_is_negative, m), (b_is_negative, n)) = (T::shape_of(a), T::shape_of(b));
    if !(T::THRESHOLDS.suits_division(m, n) && is_optimized()) {
        return T::own_div_rem(a, b);
    }
    apart(|| {
        let (quotient, rest) = or_panic(arith::div_rem(&T::limbs_of(a), &T::limbs_of(b)));
        (signed(a_is_negative != b_is_negative, quotient), signed(a_is_negative, rest))
    })
}

#[inline(always)]
fn suits_root<T: Number>(a: &T) -> bool {
    let (is_negative, len) = T::shape_of(a);
    len >= T::THRESHOLDS.root_limbs && !is_negative && is_optimized()
}

#[inline(always)]
pub fn sqrt<T: Number>(a: &T) -> T {
    if !suits_root(a) {
        return T::own_sqrt(a);
    }
    apart(|| {
        let mut root = or_panic(memory::zeroed(T::shape_of(a).1.div_ceil(2)));
        or_panic(arith::sqrt_into(&mut root, &T::limbs_of(a)));
        signed(false, root)
    })
}

#[inline(always)]
pub fn sqrt_rem<T: Number>(a: &T) -> (T, T) {
    if !suits_root(a) {
        return T::own_sqrt_rem(a);
    }
    apart(|| {
        let (root, rest) = or_panic(arith::sqrt_rem(&T::limbs_of(a)));
        (signed(false, root), signed(false, rest))
    })
}

#[inline(always)]
pub fn pow<T: Number>(base: &T, exponent: u32) -> T {
    let bits = T::multiplied_bits(base).saturating_sub(1).saturating_mul(exponent.into());
    if bits < 64 * T::THRESHOLDS.power_limbs || exponent < 2 || !is_optimized() {
        return T::own_pow(base, exponent);
    }
    let is_negative = T::shape_of(base).0 && exponent % 2 == 1;
    apart(|| signed(is_negative, or_panic(arith::pow(&T::limbs_of(base), exponent.into()))))
}

pub fn modpow<T: Number>(base: &T, exponent: &T, modulus: &T) -> T {
    assert!(!T::shape_of(exponent).0, "the exponent is negative");
    if !is_optimized()
        && let Some(power) = T::own_modpow(base, exponent, modulus)
    {
        return power;
    }
    let (bits, divisor) = (T::limbs_of(exponent), T::limbs_of(modulus));
    let rest = or_panic(modular::pow(&T::limbs_of(base), &bits, &divisor));
    let is_negative = T::shape_of(base).0 && bits.first().is_some_and(|limb| limb % 2 == 1);
    residue(Signed { is_negative, limbs: rest }, modulus, divisor)
}

/// The number that is congruent to `rest`, and is zero or has the sign of `modulus`. The magnitude of `rest` is
/// less than `divisor`, which is that of the modulus.
fn residue<T: Number>(rest: Signed<Vec<u64>>, modulus: &T, divisor: Cow<[u64]>) -> T {
    let is_negative = T::shape_of(modulus).0;
    if rest.is_negative == is_negative || rest.limbs.is_empty() {
        return signed(is_negative, rest.limbs);
    }
    let mut other = divisor.into_owned();
    limbs::sub(&mut other, &rest.limbs);
    signed(is_negative, other)
}

pub fn modinv<T: Number>(a: &T, modulus: &T) -> Option<T> {
    let divisor = T::limbs_of(modulus);
    let limbs = or_panic(euclid::inverse(&T::limbs_of(a), &divisor))?;
    Some(residue(Signed { is_negative: T::shape_of(a).0, limbs }, modulus, divisor))
}

#[inline(always)]
pub fn gcd<T: Number>(a: &T, b: &T) -> T {
    if T::shape_of(a).1.max(T::shape_of(b).1) < T::THRESHOLDS.gcd_limbs {
        return T::own_gcd(a, b);
    }
    apart(|| {
        let (a, b) = (T::limbs_of(a), T::limbs_of(b));
        or_panic(euclid::with_gcd(&mut Engine::of_thread(), &a, &b, |gcd| Ok(signed(false, gcd))))
    })
}

pub fn lcm<T: Number>(a: &T, b: &T) -> T {
    let (a, b) = (T::limbs_of(a), T::limbs_of(b));
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    if short.is_empty() {
        return T::default();
    }
    let mut factor = or_panic(memory::zeroed(short.len()));
    or_panic(arith::div_into(&mut factor, &short, &or_panic(euclid::gcd(&long, &short))));
    signed(false, crate::mul(&long, &factor))
}

#[inline(always)]
pub fn product<T: Number>(factors: &[T]) -> T {
    if factors.len() < 2 {
        return T::own_product(factors);
    }
    let (mut total, mut longest, mut has_zero) = (0, 0, false);
    for (_, len) in factors.iter().map(T::shape_of) {
        (total, longest, has_zero) = (total + len, len.max(longest), has_zero | (len == 0));
    }
    if total - longest < T::THRESHOLDS.product_limbs || has_zero || !is_optimized() {
        return T::own_product(factors);
    }
    apart(|| {
        let limbs: Vec<Cow<[u64]>> = factors.iter().map(T::limbs_of).collect();
        let limbs: Vec<&[u64]> = limbs.iter().map(|limbs| &**limbs).collect();
        let negatives = factors.iter().filter(|factor| T::shape_of(factor).0).count();
        signed(negatives % 2 == 1, or_panic(arith::product(&limbs)))
    })
}

#[inline]
pub fn to_string<T: Number>(a: &T, base: u32) -> String {
    let (is_negative, len) = T::shape_of(a);
    if len < T::THRESHOLDS.print_limbs || !is_worth_converting(base) {
        return T::own_to_string(a, base);
    }
    let mut text = or_panic(digits::to_string(&T::limbs_of(a), base));
    if is_negative {
        text.reserve_exact(1);
        text.insert(0, '-');
    }
    text
}

#[inline]
pub fn parse<T: Number>(text: &str, base: u32) -> Result<T, T::ParseError> {
    if text.len() >= T::THRESHOLDS.parse_digits && is_worth_converting(base) {
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        let limbs = digits::parse(digits, base);
        if !matches!(limbs, Err(crate::Error::InvalidDigit { .. }))
            && let Some(number) = T::of_limbs(text.starts_with('-'), &or_panic(limbs))
        {
            return Ok(number);
        }
    }
    T::own_parse(text, base)
}

/// The other crates convert a power of two in linear time too, and have their own answer to a bad
/// base.
#[inline]
fn is_worth_converting(base: u32) -> bool {
    (2..=36).contains(&base) && !base.is_power_of_two() && is_optimized()
}
