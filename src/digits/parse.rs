//! From digits to limbs. A long text is its high half times a power of the base, plus its low half.

use super::group::Group;
use super::ladder::{Power, ladder};
use crate::api::limbs;
use crate::arith::number::{check_len, trim};
use crate::arith::products::Products;
use crate::host::memory;
use crate::types::{Error, Part};
use alloc::vec::Vec;

/// A long text is split into leaves of at most this many groups. A short one is read one group at a time.
const LEAF_GROUPS: usize = 36;

pub fn parse(products: &mut Products, text: &[u8], base: u32) -> Result<Vec<u64>, Error> {
    let group = Group::widest(base)?;
    let digits = &text[text.iter().take_while(|&&digit| digit == b'0').count()..];
    let len = usize::try_from(group.bits_for(digits.len()).div_ceil(64)).unwrap_or(usize::MAX);
    check_len(len)?;
    group.check(text, 0)?;
    if !base.is_power_of_two() && len >= products.thresholds().parse.max(LEAF_GROUPS + 2) {
        return parse_long(products, group, digits).map(trim);
    }
    let mut out = memory::zeroed(len + 1)?;
    if base.is_power_of_two() {
        place_groups(group, &mut out, digits);
    } else {
        read_leaf(group, &mut out, digits);
    }
    Ok(trim(out))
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
fn read_leaf(group: &Group, out: &mut [u64], text: &[u8]) {
    let mut len = 0;
    group.specialize(
        #[inline(always)]
        |group| {
            let groups = text.rchunks_exact(group.digits);
            let mut append = |value: u64| {
                let carry = limbs::mul_1(&mut out[..len], group.radix, value);
                if carry != 0 {
                    out[len] = carry;
                    len += 1;
                }
            };
            append(group.read(groups.remainder()));
            for digits in groups.rev() {
                append(group.read(digits));
            }
        },
    );
    out[len..].fill(0);
}

fn parse_long(products: &mut Products, group: &Group, text: &[u8]) -> Result<Vec<u64>, Error> {
    let mut powers = ladder(products, group, text.len(), LEAF_GROUPS)?;
    for (depth, power) in powers.iter_mut().rev().enumerate() {
        let factor = (&power.limbs[..], 1 << depth);
        power.prepared = products.prepare(factor, power.len(), (Part::Whole, 0))?;
    }
    let mut out = memory::zeroed(2 * powers[powers.len() - 1].len())?;
    let mut scratch = memory::zeroed(powers.iter().map(|power| power.len() + 1).sum())?;
    read(products, group, &powers, &mut out, text, &mut scratch)?;
    Ok(out)
}

/// Reads a `text` that has at most twice the digits of the last power. The number fills as many limbs
/// of `out` as that power's square has, or one more.
fn read(
    products: &mut Products,
    group: &Group,
    powers: &[Power],
    out: &mut [u64],
    text: &[u8],
    scratch: &mut [u64],
) -> Result<(), Error> {
    let Some((power, powers)) = powers.split_last() else {
        read_leaf(group, out, text);
        return Ok(());
    };
    let (high, low) = text.split_at(text.len().saturating_sub(power.digits));
    let (len, out) = (power.len(), &mut out[..2 * power.len()]);
    let (half, scratch) = scratch.split_at_mut(len + 1);
    read(products, group, powers, half, high, scratch)?;
    out[..power.zeros].fill(0);
    products.prepared_part(&mut out[power.zeros..], &half[..len], power.factor(), Part::Whole)?;
    read(products, group, powers, half, low, scratch)?;
    limbs::add(out, &half[..len]);
    Ok(())
}
