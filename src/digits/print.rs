//! From limbs to digits, by a scaled remainder tree, after Bouvier and Zimmermann, "Division-Free
//! Binary-to-Decimal Conversion" (2014).
//!
//! One division splits the number in two. A part `a` of `k` digits then becomes the fraction
//! `(a + 1/2) / base^k`, whose leading digits are those of `a`. The fractional part of its product
//! with `base^(k/2)` is such a fraction for the low half of `a`. Its own leading limbs are one for the
//! high half, once they are moved back to the middle of their last digit. The half keeps every error
//! from reaching a digit, so nothing is corrected. `docs/arith.md` adds the errors up.

use super::group::{self, Group};
use super::ladder::{Power, ladder};
use crate::api::limbs;
use crate::arith::blocks::Blocks;
use crate::arith::number::{bit_len, bits_from, check_len, from_top, padded, shifted, trimmed};
use crate::arith::products::Products;
use crate::arith::top::Top;
use crate::host::memory;
use crate::types::{Error, Part};
use alloc::string::String;
use alloc::vec::Vec;

/// A short number, which never has more limbs than this, is divided by a group's radix, [`AT_ONCE`] times in a pass.
const SHORT_LIMBS: usize = 56;
const AT_ONCE: usize = 3;
/// A longer one is split into leaves of at most this many groups.
const LEAF_GROUPS: usize = 28;

/// A fraction has at least this many bits below its last digit.
const GUARD_BITS: u64 = 32;

pub fn to_string(products: &mut Products, a: &[u64], base: u32) -> Result<String, Error> {
    let (group, a) = (Group::widest(base)?, trimmed(a));
    check_len(a.len())?;
    let digits = group.digits_for(bit_len(a));
    if !base.is_power_of_two()
        && a.len() >= products.thresholds().print.clamp(LEAF_GROUPS + 1, SHORT_LIMBS + 1)
    {
        return print_long(products, group, a, digits).map(group::finish);
    }
    let mut text = group::zeros(digits.next_multiple_of(AT_ONCE * group.digits))?;
    if base.is_power_of_two() {
        cut_groups(group, &mut text, a);
    } else {
        divide_groups(group, &mut text, a);
    }
    Ok(group::finish(text))
}

/// In a base that is a power of two, each group has bits of its own.
fn cut_groups(group: &Group, text: &mut [u8], a: &[u64]) {
    let starts = (0_u64..).step_by(group.radix.ilog2() as usize);
    for (start, digits) in starts.zip(text.rchunks_mut(group.digits)) {
        group.write(digits, bits_from(a, start) & (group.radix - 1));
    }
}

fn divide_groups(group: &Group, text: &mut [u8], a: &[u64]) {
    let (mut rest, mut len) = ([0; SHORT_LIMBS], a.len());
    rest[..len].copy_from_slice(a);
    group.specialize(
        #[inline(always)]
        |group| {
            let top = Top::of(&[group.radix]);
            for digits in text.rchunks_exact_mut(AT_ONCE * group.digits) {
                let values = top.divide_by_one_limb(&mut rest[..len], [0; AT_ONCE]);
                for (digits, value) in digits.rchunks_exact_mut(group.digits).zip(values) {
                    group.write(digits, value);
                }
                len = trimmed(&rest[..len]).len();
            }
        },
    );
}

fn print_long(
    products: &mut Products,
    group: &Group,
    a: &[u64],
    digits: usize,
) -> Result<Vec<u8>, Error> {
    let mut powers = ladder(products, group, digits, LEAF_GROUPS)?;
    let top = powers.pop().expect("a ladder has a power");
    let (mut fractions, len) = (split(products, a, &top)?, fraction_len(&top));
    let mut above = len;
    for (depth, power) in powers.iter_mut().rev().enumerate() {
        let (used, len) = (above - power.zeros, fraction_len(power));
        let part = (Part::Middle { start: used - len }, len);
        power.prepared = products.prepare((&power.limbs, 2 << depth), used, part)?;
        above = len;
    }
    let mut text = group::zeros(2 * top.digits)?;
    let mut scratch = memory::zeroed(powers.iter().map(fraction_len).sum())?;
    for (text, fraction) in text.chunks_mut(top.digits).zip(fractions.chunks_mut(len)) {
        centre(fraction, &top, 0);
        write(products, group, &powers, text, fraction, &mut scratch)?;
    }
    Ok(text)
}

/// The fractions `(a / power) / power` and then `(a % power) / power`. `a` is less than its square.
fn split(products: &mut Products, a: &[u64], power: &Power) -> Result<Vec<u64>, Error> {
    let len = fraction_len(power);
    let blocks = Blocks::new(products, &power.limbs, len, 3, 1)?;
    let (mut low, mut high) = (padded(a, 2 * power.len())?, memory::zeroed(power.len())?);
    blocks.divide(products, &mut high, &mut low[power.zeros..], &power.limbs, &mut Vec::new())?;
    let (mut fractions, mut scratch) = (memory::zeroed(2 * len)?, memory::zeroed(2 * len + 3)?);
    for (fraction, part) in fractions.chunks_mut(len).zip([&high, &low[..power.len()]]) {
        blocks.estimate(products, fraction, part, &mut scratch)?;
    }
    Ok(fractions)
}

fn bits(power: &Power) -> u64 {
    64 * power.zeros as u64 + bit_len(&power.limbs)
}

/// The limbs of a fraction for as many digits as `power` has.
fn fraction_len(power: &Power) -> usize {
    (bits(power) + GUARD_BITS).div_ceil(64) as usize
}

/// Moves `fraction` to the middle of its last digit, which is worth `1 / power`. It now stands
/// `place / 2^64` of the way through that digit.
fn centre(fraction: &mut [u64], power: &Power, place: u64) {
    let (top, next) = (from_top(&power.limbs, 0), from_top(&power.limbs, 1));
    let leading = shifted(top, next, top.leading_zeros()) >> 32;
    let spare_bits = 64 * fraction.len() as u64 - bits(power);
    let digit = u128::from((1 << 63) / leading) << (spare_bits - 31);
    let way = (digit * u128::from(place.abs_diff(1 << 63) >> 40)) >> 24;
    let apply = if place < 1 << 63 { limbs::add } else { limbs::sub };
    let has_wrapped = apply(fraction, &[way as u64, (way >> 64) as u64]);
    assert!(!has_wrapped, "a scaled remainder is outside its bound");
}

/// Fills `text` with the leading digits of `fraction`. They are twice those of the last power.
fn write(
    products: &mut Products,
    group: &Group,
    powers: &[Power],
    text: &mut [u8],
    fraction: &mut [u64],
    scratch: &mut [u64],
) -> Result<(), Error> {
    let Some((power, powers)) = powers.split_last() else {
        write_leaf(group, text, fraction);
        return Ok(());
    };
    let len = fraction_len(power);
    let (low, scratch) = scratch.split_at_mut(len);
    // The power's zero limbs move as many of the fraction's above the point.
    let used = &fraction[..fraction.len() - power.zeros];
    products.prepared_part(low, used, power.factor(), Part::Middle { start: used.len() - len })?;
    let start = fraction.len() - len;
    centre(&mut fraction[start..], power, low[len - 1]);
    let (high_text, low_text) = text.split_at_mut(power.digits);
    write(products, group, powers, high_text, &mut fraction[start..], scratch)?;
    write(products, group, powers, low_text, low, scratch)
}

fn write_leaf(group: &Group, text: &mut [u8], mut fraction: &mut [u64]) {
    group.specialize(
        #[inline(always)]
        |group| {
            let mut left = text.len();
            let mut groups = text.chunks_exact_mut(group.digits);
            for digits in &mut groups {
                group.write(digits, limbs::mul_1(fraction, group.radix, 0));
                left -= group.digits;
                let needed = (group.bits_for(left) + GUARD_BITS).div_ceil(64) as usize;
                let start = fraction.len().saturating_sub(needed);
                fraction = &mut core::mem::take(&mut fraction)[start..];
            }
            let value = limbs::mul_1(fraction, group.base.pow(left as u32), 0);
            group.write(
                groups.into_remainder(),
                value * group.base.pow((group.digits - left) as u32),
            );
        },
    );
    let drift = from_top(fraction, 0).abs_diff(1 << 63);
    assert!(drift < 1 << 48, "a scaled remainder is outside its bound");
}
