//! From digits to limbs. A long text is its high half times a power of the base, plus its low half.

use super::decimal;
use super::group::Group;
use super::ladder::{Ladder, Power};
use crate::engine::number::check_len;
use crate::engine::{Engine, Reuse, limbs};
use crate::jobs::output::{Output, Size};
use crate::{Error, Part};

/// A long text is split into leaves of at most this many groups, unless it is in decimal.
const LEAF_GROUPS: usize = 36;

pub fn parse<O: Output>(
    engine: &mut Engine,
    out: O,
    text: &[u8],
    base: u32,
) -> Result<O::Value, Error> {
    let group = Group::widest(base)?;
    let digits = &text[text.iter().take_while(|&&digit| digit == b'0').count()..];
    let len = usize::try_from(group.bits_for(digits.len()).div_ceil(64)).unwrap_or(usize::MAX);
    check_len(len)?;
    group.check(text, 0)?;
    // That length is too large by one digit at most, and by the error of the base's logarithm.
    let least = len.saturating_sub(2 + (len >> 28));
    let leaf_groups = if base == 10 { decimal::MOST_GROUPS } else { LEAF_GROUPS };
    if !base.is_power_of_two() && len > 2 * leaf_groups {
        let ladder = Ladder::new(group, digits.len(), leaf_groups)?;
        let size = Size { room: 2 * ladder.top_limbs, least, temporaries: 4 * len };
        return out
            .fill(engine, size, |engine, room| parse_long(engine, group, ladder, room, digits));
    }
    let temporaries = if base == 10 { 3 * len } else { 0 };
    out.fill(engine, Size { room: len + 1, least, temporaries }, |engine, room| {
        if !base.is_power_of_two() {
            return read_leaf(engine, group, room, digits);
        }
        place_groups(group, room, digits);
        Ok(())
    })
}

/// As [`parse`], for digits that are given by their values.
pub fn parse_values(
    engine: &mut Engine,
    out: &mut [u64],
    values: &[u8],
    base: u32,
) -> Result<(), Error> {
    // A value of 36 or more becomes the symbol after `z`, which no base has.
    let symbol = |&value: &u8| value.min(36) + if value < 10 { b'0' } else { b'a' - 10 };
    engine.lend(values.len() / 8 + 1, |engine| {
        let text = engine.filled(values.len(), 0)?;
        text.iter_mut().zip(values).for_each(|(byte, value)| *byte = symbol(value));
        parse(engine, &mut *out, text, base)
    })
}

/// In a base that is a power of two, each group has bits of its own. `out` is zero, and has a limb to
/// spare.
fn place_groups(group: &Group, out: &mut [u64], text: &[u8]) {
    let starts = (0_u64..).step_by(group.radix.ilog2() as usize);
    for (start, digits) in starts.zip(text.rchunks(group.digits)) {
        let (index, bits) = ((start / 64) as usize, u128::from(group.read(digits)) << (start % 64));
        out[index] |= bits as u64;
        out[index + 1] = (bits >> 64) as u64;
    }
}

/// Sets `out`, which is long enough, to the value of `text`.
fn read_leaf(
    engine: &mut Engine,
    group: &Group,
    out: &mut [u64],
    text: &[u8],
) -> Result<(), Error> {
    if group.base == 10 {
        return decimal::parse(engine, out, text);
    }
    group.read_all(out, text);
    Ok(())
}

fn parse_long(
    engine: &mut Engine,
    group: &Group,
    ladder: Ladder,
    out: &mut [u64],
    text: &[u8],
) -> Result<(), Error> {
    let powers = ladder.powers(engine, group)?;
    for (depth, power) in powers.iter_mut().rev().enumerate() {
        let reuse = Reuse { other_len: power.len(), part: Part::Whole, out_len: 0 };
        power.prepared = engine.prepare_for(1 << depth, Engine::buffer, power.limbs, reuse)?;
    }
    let scratch = engine.zeros(powers.iter().map(|power| power.len() + 1).sum())?;
    read(engine, group, powers, out, text, scratch)
}

/// Reads a `text` that has at most twice the digits of the last power. The number fills as many limbs
/// of `out` as that power's square has, or one more.
fn read(
    engine: &mut Engine,
    group: &Group,
    powers: &[Power],
    out: &mut [u64],
    text: &[u8],
    scratch: &mut [u64],
) -> Result<(), Error> {
    let Some((power, powers)) = powers.split_last() else {
        return read_leaf(engine, group, out, text);
    };
    let (high, low) = text.split_at(text.len().saturating_sub(power.digits));
    let (len, out) = (power.len(), &mut out[..2 * power.len()]);
    let (half, scratch) = scratch.split_at_mut(len + 1);
    read(engine, group, powers, half, high, scratch)?;
    out[..power.zeros].fill(0);
    engine.prepared_part(
        &mut out[power.zeros..],
        &half[..len],
        power.limbs,
        power.prepared.as_ref(),
        Part::Whole,
    )?;
    read(engine, group, powers, half, low, scratch)?;
    limbs::add(out, &half[..len]);
    Ok(())
}
