//! From limbs to digits, by a scaled remainder tree, after Bouvier and Zimmermann, "Division-Free
//! Binary-to-Decimal Conversion" (2014).
//!
//! One division splits the number in two. A part `a` of `k` digits then becomes the fraction
//! `(a + 1/2) / base^k`, whose leading digits are those of `a`. The fractional part of its product
//! with `base^(k/2)` is such a fraction for the low half of `a`. Its own leading limbs are one for the
//! high half, once they are moved back to the middle of their last digit. The half keeps every error
//! from reaching a digit, so nothing is corrected. `docs/arith.md` adds the errors up.

use super::decimal;
use super::group::{self, Group};
use super::ladder::{Ladder, Power};
use crate::engine::number::{bit_len, bits_from, check_len, from_top, shifted, trimmed};
use crate::engine::{Engine, Reuse, Take, Top, limbs};
use crate::jobs::arith::blocks::{Blocks, Uses};
use crate::jobs::arith::division::Remainder;
use crate::jobs::output::check_room;
use crate::{Error, Part};
use alloc::string::String;
use core::ops::DerefMut;

/// In a base other than ten, a number of up to this many limbs is divided by a group's radix, [`AT_ONCE`] times in a
/// pass.
const SHORT_LIMBS: usize = 44;
const AT_ONCE: usize = 3;
/// A longer one is split into leaves of at most this many groups.
const LEAF_GROUPS: usize = 28;

/// A fraction has at least this many bits below its last digit.
const GUARD_BITS: u64 = 32;

/// Printing takes about this many limbs of temporaries for each limb of the number.
const TEMPORARIES: usize = 8;

pub fn to_string(engine: &mut Engine, a: &[u64], base: u32) -> Result<String, Error> {
    let (group, a) = (Group::widest(base)?, trimmed(a));
    check_len(a.len())?;
    let text =
        engine.lend(TEMPORARIES * a.len(), |engine| print(engine, Engine::text_vector, group, a));
    text.map(group::finish)
}

pub fn to_slice(engine: &mut Engine, out: &mut [u8], a: &[u64], base: u32) -> Result<usize, Error> {
    fn take<'a>(engine: &mut Engine<'a>, len: usize) -> Result<&'a mut [u8], Error> {
        engine.filled(len, b'0')
    }
    let (group, a) = (Group::widest(base)?, trimmed(a));
    check_len(a.len())?;
    // That count is too large by one digit at most, and by the error of the base's logarithm.
    let most = group.digits_for(bit_len(a));
    check_room(out.len(), most.saturating_sub(2 + (most >> 28)))?;
    engine.lend(TEMPORARIES * a.len() + most / 8, |engine| {
        let text = print(engine, take, group, a)?;
        let text = &text[group::leading_zeros(text)..];
        check_room(out.len(), text.len())?;
        out[..text.len()].copy_from_slice(text);
        Ok(text.len())
    })
}

/// The digits of `a`, perhaps with leading zeros, in a text from `take`.
#[inline(always)]
fn print<'a, T: DerefMut<Target = [u8]>>(
    engine: &mut Engine<'a>,
    take: Take<'a, T>,
    group: &Group,
    a: &[u64],
) -> Result<T, Error> {
    let (digits, is_binary) = (group.digits_for(bit_len(a)), group.base.is_power_of_two());
    if group.base == 10 && (a.len() <= decimal::TABLE_LIMBS || a.len() < engine.thresholds().print)
    {
        let mut text = take(engine, digits)?;
        return decimal::print(engine, &mut text, a).map(|()| text);
    } else if is_binary || a.len() <= SHORT_LIMBS {
        let mut text = take(engine, digits)?;
        (if is_binary { cut_groups } else { divide_groups })(group, &mut text, a);
        return Ok(text);
    }
    // The text is taken last, since the division that makes the fractions needs the most memory.
    let tree = Tree::new(engine, group, a, digits)?;
    let mut text = take(engine, 2 * tree.top.digits)?;
    tree.write(engine, group, &mut text).map(|()| text)
}

/// In a base that is a power of two, each group has bits of its own.
fn cut_groups(group: &Group, text: &mut [u8], a: &[u64]) {
    let starts = (0_u64..).step_by(group.radix.ilog2() as usize);
    for (start, digits) in starts.zip(text.rchunks_mut(group.digits)) {
        group.write_last(digits, bits_from(a, start) & (group.radix - 1));
    }
}

fn divide_groups(group: &Group, text: &mut [u8], a: &[u64]) {
    let (mut rest, mut len) = ([0; SHORT_LIMBS], a.len());
    rest[..len].copy_from_slice(a);
    let top = Top::of(&[group.radix]);
    let mut passes = text.rchunks_exact_mut(AT_ONCE * group.digits);
    for digits in &mut passes {
        let values = top.divide_repeatedly(&mut rest[..len], [0; AT_ONCE]);
        for (digits, value) in digits.rchunks_exact_mut(group.digits).zip(values) {
            group.write(digits, value);
        }
        len = trimmed(&rest[..len]).len();
    }
    let mut groups = passes.into_remainder().rchunks_exact_mut(group.digits);
    for digits in &mut groups {
        group.write(digits, top.divide_repeatedly(&mut rest[..len], [0])[0]);
        len = trimmed(&rest[..len]).len();
    }
    group.write_last(groups.into_remainder(), rest[0]);
}

/// A long number that has been split once, and the powers that split it further.
struct Tree<'a> {
    top: &'a Power<'a>,
    powers: &'a mut [Power<'a>],
    /// The fractions `(a / top) / top` and then `(a % top) / top`. `a` is less than the square of `top`.
    fractions: &'a mut [u64],
}

impl<'a> Tree<'a> {
    fn new(
        engine: &mut Engine<'a>,
        group: &Group,
        a: &[u64],
        digits: usize,
    ) -> Result<Self, Error> {
        let powers = Ladder::new(group, digits, LEAF_GROUPS)?.powers(engine, group)?;
        let (top, powers) = powers.split_last_mut().expect("a ladder has a power");
        let len = fraction_len(top);
        let (fractions, engine) = (engine.zeros(2 * len)?, &mut engine.frame());
        let uses = Uses { estimates: 3, remainders: 1 };
        let blocks = Blocks::new(engine, Engine::buffer, top.limbs, len, uses)?;
        let (low, high) = (engine.padded(a, 2 * top.len())?, engine.zeros(top.len())?);
        blocks.divide(engine, high, &mut low[top.zeros..], top.limbs, Remainder::Made)?;
        let scratch = engine.zeros(2 * len + 3)?;
        for (fraction, part) in fractions.chunks_mut(len).zip([high, &mut low[..top.len()]]) {
            blocks.estimate(engine, fraction, part, scratch)?;
        }
        Ok(Self { top, powers, fractions })
    }

    fn write(self, engine: &mut Engine<'a>, group: &Group, text: &mut [u8]) -> Result<(), Error> {
        let Self { top, powers, fractions } = self;
        let mut above = fraction_len(top);
        for (depth, power) in powers.iter_mut().rev().enumerate() {
            let (used, len) = (above - power.zeros, fraction_len(power));
            let reuse =
                Reuse { other_len: used, part: Part::Middle { start: used - len }, out_len: len };
            power.prepared = engine.prepare_for(2 << depth, Engine::buffer, power.limbs, reuse)?;
            above = len;
        }
        let scratch = engine.zeros(powers.iter().map(fraction_len).sum())?;
        for (text, fraction) in
            text.chunks_mut(top.digits).zip(fractions.chunks_mut(fraction_len(top)))
        {
            centre(fraction, top, 0);
            write(engine, group, powers, text, fraction, scratch)?;
        }
        Ok(())
    }
}

fn bits(power: &Power) -> u64 {
    64 * power.zeros as u64 + bit_len(power.limbs)
}

/// The limbs of a fraction for as many digits as `power` has.
fn fraction_len(power: &Power) -> usize {
    (bits(power) + GUARD_BITS).div_ceil(64) as usize
}

/// Moves `fraction` to the middle of its last digit, which is worth `1 / power`. It now stands
/// `place / 2^64` of the way through that digit.
fn centre(fraction: &mut [u64], power: &Power, place: u64) {
    let (top, next) = (from_top(power.limbs, 0), from_top(power.limbs, 1));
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
    engine: &mut Engine,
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
    engine.prepared_part(
        low,
        used,
        power.limbs,
        power.prepared.as_ref(),
        Part::Middle { start: used.len() - len },
    )?;
    let start = fraction.len() - len;
    centre(&mut fraction[start..], power, low[len - 1]);
    let (high_text, low_text) = text.split_at_mut(power.digits);
    write(engine, group, powers, high_text, &mut fraction[start..], scratch)?;
    write(engine, group, powers, low_text, low, scratch)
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
            group.write_last(
                groups.into_remainder(),
                limbs::mul_1(fraction, group.base.pow(left as u32), 0),
            );
        },
    );
    let drift = from_top(fraction, 0).abs_diff(1 << 63);
    assert!(drift < 1 << 48, "a scaled remainder is outside its bound");
}
