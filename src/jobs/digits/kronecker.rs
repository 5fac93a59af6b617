//! Products of digit strings, with no conversion to binary and back.
//!
//! This is Kronecker substitution. Groups of digits go into slots of two limbs, wide enough to hold a
//! whole column of the product. One binary product then gives every column at once, and a single pass
//! carries them in the base.

use super::group::{self, Group};
use crate::engine::Engine;
use crate::{Error, MAX_LIMBS};
use alloc::string::String;

pub fn product(engine: &mut Engine, a: &[u8], b: &[u8], base: u32) -> Result<String, Error> {
    let group = &slot_group(Group::widest(base)?, a.len().min(b.len()));
    let limbs = slot_limbs(group, a).saturating_add(slot_limbs(group, b));
    if limbs > MAX_LIMBS {
        return Err(Error::TooLarge { limbs });
    }
    group.check(a, 0)?;
    group.check(b, 1)?;
    engine.lend(2 * limbs, |engine| {
        let columns = engine.zeros(limbs)?;
        {
            let mut engine = engine.frame();
            let x = pack(group, engine.zeros(slot_limbs(group, a))?, a);
            let y = if a == b { x } else { pack(group, engine.zeros(slot_limbs(group, b))?, b) };
            engine.mul(columns, x, y)?;
        }
        let mut text = engine.text_vector((limbs / 2 * group.digits).max(1))?;
        carry(group, &mut text, columns);
        Ok(group::finish(text))
    })
}

/// The widest group for a shorter operand of `len` digits.
///
/// A column sums `n` products of two groups, where `n` counts the shorter operand's groups. With the
/// carry from below, that is less than `n * radix^2`, which must fit the slot.
fn slot_group(widest: &Group, len: usize) -> Group {
    let fits = |&digits: &usize| {
        let radix = u128::from(widest.base.pow(digits as u32));
        (radix * radix).checked_mul(len.div_ceil(digits) as u128).is_some()
    };
    Group::new(widest.base, (2..=widest.digits).rfind(fits).unwrap_or(1))
}

fn slot_limbs(group: &Group, text: &[u8]) -> usize {
    2 * text.len().div_ceil(group.digits)
}

/// Puts each group of `text` into its slot of `limbs`, and returns those limbs.
#[cfg_attr(multiversioned, multiversion::multiversion(targets("x86_64+avx2+bmi2")))]
fn pack<'a>(group: &Group, limbs: &'a mut [u64], text: &[u8]) -> &'a [u64] {
    for (slot, digits) in limbs.chunks_exact_mut(2).zip(text.rchunks(group.digits)) {
        slot[0] = group.read(digits);
    }
    limbs
}

/// Carries the `columns`, one in each slot, and writes their digits.
#[cfg_attr(multiversioned, multiversion::multiversion(targets("x86_64+avx2+bmi2")))]
fn carry(group: &Group, text: &mut [u8], columns: &[u64]) {
    let (mut carry, radix) = (0, u128::from(group.radix));
    for (digits, slot) in text.rchunks_mut(group.digits).zip(columns.chunks_exact(2)) {
        let column = (u128::from(slot[1]) << 64 | u128::from(slot[0])) + carry;
        carry = column / radix;
        group.write(digits, (column - carry * radix) as u64);
    }
}
