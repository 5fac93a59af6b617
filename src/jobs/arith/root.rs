//! Square roots, by Zimmermann's recursion ("Karatsuba Square Root", 1999).
//!
//! The root `s` of the number's high half is the high half of its root. Dividing what is left by
//! `2 s` gives the low half, or one more, and subtracting that half's square shows which. A short root is
//! found a limb at a time instead, as a division whose divisor is twice the root so far.

use super::division::{self, Remainder};
use super::recursion::SETTLING_LIMBS;
use crate::Error;
use crate::engine::number::{check_len, shifted, trimmed};
use crate::engine::{Engine, limbs};
use crate::jobs::output::{check_room, put, to_vector, trim};
use alloc::vec::Vec;

/// A root of fewer limbs takes rows on every core.
const ROWS_LIMBS: usize = 9;
/// Skipping the remainder saves time from this many limbs in the root.
const SKIPPING_LIMBS: usize = 32;
/// A root takes about this many limbs of temporaries for each of its own.
const TEMPORARIES: usize = 5;

pub fn to_vectors(engine: &mut Engine, a: &[u64]) -> Result<(Vec<u64>, Vec<u64>), Error> {
    let a = trimmed(a);
    check_len(a.len())?;
    let mut root = engine.zero_vector(a.len().div_ceil(2))?;
    let rest = to_vector(engine, TEMPORARIES * root.len(), root.len() + 1, |engine| {
        set_root(engine, &mut root, a, Remainder::Made)
    })?;
    Ok((trim(root), rest))
}

/// Fills `root` and any `remainder`, and says whether `a` is a perfect square.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn to_slices(
    engine: &mut Engine,
    root: &mut [u64],
    mut remainder: Option<&mut [u64]>,
    a: &[u64],
) -> Result<bool, Error> {
    let a = trimmed(a);
    check_len(a.len())?;
    let len = a.len().div_ceil(2);
    check_room(root.len(), len)?;
    let wanted = if remainder.is_some() { Remainder::Made } else { Remainder::Skipped };
    engine.lend(TEMPORARIES * len, |engine| {
        let made = engine.zeros(len)?;
        let rest = set_root(engine, made, a, wanted)?;
        if let Some(out) = &mut remainder {
            put(out, rest)?;
        }
        put(root, made)?;
        Ok(rest.is_empty())
    })
}

/// Sets `root`, which has half the limbs of `a`, rounded up. `a` has no high zero limb, and neither has the
/// remainder that is returned. If that may be skipped, it only shows whether the true remainder is zero.
#[cfg_attr(not(unoptimized), inline(always))]
fn set_root<'a>(
    engine: &mut Engine<'a>,
    root: &mut [u64],
    a: &[u64],
    remainder: Remainder,
) -> Result<&'a [u64], Error> {
    let Some(top) = a.last() else { return Ok(&[]) };
    let (len, odd) = (root.len(), a.len() % 2);

    // The recursion needs one of the top two bits set, so the root is found `shift` bits too long.
    let (shift, mut below) = (top.leading_zeros() / 2 + 32 * odd as u32, 0);
    let (work, scratch) = engine.zeros(3 * len + 1)?.split_at_mut(2 * len);
    for (out, &limb) in work[odd..].iter_mut().zip(a) {
        (*out, below) = (shifted(limb, below, 2 * shift), limb);
    }
    if len < ROWS_LIMBS {
        engine.root_by_rows(root, work, scratch);
    } else if recurse(engine, root, work, scratch, remainder)? == Remainder::Skipped {
        limbs::shr(root, shift);
        return Ok(&[1]);
    }

    // Dropping the bits `t` from the root `s` adds `2 s t - t^2` to the remainder. The shift that
    // follows would drop all of `t^2`.
    if shift > 0 {
        let dropped = root[0] & ((1 << shift) - 1);
        work[len] += limbs::add_mul_1(&mut work[..len], root, 2 * dropped);
        limbs::shr(root, shift);
        limbs::shr(&mut work[..=len], 2 * shift % 64);
    }
    Ok(trimmed(&work[odd..=len]))
}

/// Sets `root` to the root of `work`, which is twice as long and has one of its top two bits set.
/// The remainder is left in the low limbs of `work`, one more than the root has. `scratch` has as
/// many. A remainder is only skipped if it is not zero.
fn recurse(
    engine: &mut Engine,
    root: &mut [u64],
    work: &mut [u64],
    scratch: &mut [u64],
    remainder: Remainder,
) -> Result<Remainder, Error> {
    let len = root.len();
    let remainder = if len < SKIPPING_LIMBS { Remainder::Made } else { remainder };
    if remainder == Remainder::Made && len < engine.thresholds().root {
        engine.root_by_rows(root, work, &mut scratch[..=len]);
        return Ok(Remainder::Made);
    }
    // With a low half this much shorter, any remainder that the division skips outweighs the half's square.
    let half = (len - if remainder == Remainder::Skipped { SETTLING_LIMBS } else { 0 }) / 2;
    recurse(engine, &mut root[half..], &mut work[2 * half..], scratch, Remainder::Made)?;
    add_low_half(engine, root, work, scratch, half, remainder)
}

/// As [`recurse`], once all but the lowest `half` limbs of the root have been found, with their remainder.
fn add_low_half(
    engine: &mut Engine,
    root: &mut [u64],
    work: &mut [u64],
    scratch: &mut [u64],
    half: usize,
    remainder: Remainder,
) -> Result<Remainder, Error> {
    let (len, (low, high)) = (root.len(), root.split_at_mut(half));

    // The quotient by `2 s` is half of that by `s`.
    let (quotient, dividend) = (&mut scratch[..=half], &mut work[half..=len + half]);
    let remainder = division::in_place(engine, quotient, dividend, high, remainder)?;
    let mut excess = u64::from(limbs::shr(quotient, 1) != 0);
    if quotient[half] == 0 {
        low.copy_from_slice(&quotient[..half]);
    } else {
        // The quotient is at most `B^half`, and that is always one too many.
        low.fill(u64::MAX);
        excess += 2;
    }
    if remainder == Remainder::Skipped {
        return Ok(remainder);
    }
    dividend[high.len()] = limbs::add_mul_1(&mut dividend[..high.len()], high, excess);

    let (square, rest) = (&mut scratch[..2 * half], &mut work[..=len]);
    engine.mul(square, low, low)?;
    if limbs::sub(rest, square) {
        // `s^2 - (s - 1)^2` is `s + (s - 1)`.
        let first = limbs::add(rest, root);
        limbs::sub(root, &[1]);
        assert!(first != limbs::add(rest, root), "a square root needs a second correction");
    }
    Ok(Remainder::Made)
}
