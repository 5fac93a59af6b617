//! Square roots, by Zimmermann's recursion ("Karatsuba Square Root", 1999).
//!
//! The root `s` of the number's high half is the high half of its root. Dividing what is left by
//! `2 s` gives the low half, or one more, and subtracting that half's square shows which. A short root is
//! found a limb at a time instead, as a division whose divisor is twice the root so far.

use super::division::{self, Remainder};
use super::recursion::SETTLING_LIMBS;
use super::rows::{Rows, assert_cleared};
use crate::Error;
use crate::engine::number::{check_len, complement, join, trimmed, wide};
use crate::engine::{Engine, Top, limbs};
use crate::jobs::output::{check_room, put, trim};
use alloc::vec::Vec;

/// Skipping the remainder saves time from this many limbs in the root.
const SKIPPING_LIMBS: usize = 32;
/// A root takes about this many limbs of temporaries for each of its own.
const TEMPORARIES: usize = 5;

pub fn to_vectors(engine: &mut Engine, a: &[u64]) -> Result<(Vec<u64>, Vec<u64>), Error> {
    let a = trimmed(a);
    check_len(a.len())?;
    let mut root = engine.zero_vector(a.len().div_ceil(2))?;
    let rest = engine.lend(TEMPORARIES * root.len(), |engine| {
        let rest = set_root(engine, &mut root, a, Remainder::Made)?;
        engine.copied(rest)
    })?;
    Ok((trim(root), rest))
}

/// Fills `root` and any `remainder`, and says whether `a` is a perfect square.
#[inline(always)]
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
        remainder.as_mut().map_or(Ok(()), |out| put(out, rest))?;
        put(root, made).map(|()| rest.is_empty())
    })
}

/// Sets `root`, which has half the limbs of `a`, rounded up. `a` has no high zero limb, and neither has the
/// remainder that is returned. If that may be skipped, it only shows whether the true remainder is zero.
#[inline]
fn set_root<'a>(
    engine: &mut Engine<'a>,
    root: &mut [u64],
    a: &[u64],
    remainder: Remainder,
) -> Result<&'a [u64], Error> {
    let Some(top) = a.last() else { return Ok(&[]) };
    let (len, odd) = (root.len(), a.len() % 2);
    let (work, scratch) = engine.zeros(3 * len + 1)?.split_at_mut(2 * len);

    // The recursion needs one of the top two bits set, so the root is found `shift` bits too long.
    let shift = top.leading_zeros() / 2 + 32 * odd as u32;
    work[odd..].copy_from_slice(a);
    if shift % 32 > 0 {
        limbs::shl(work, 2 * shift % 64);
    }
    if recurse(engine, root, work, scratch, remainder)? == Remainder::Skipped {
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
        by_rows(root, work, &mut scratch[..=len]);
        return Ok(Remainder::Made);
    }
    // With a low half this much shorter, any remainder that the division skips outweighs the half's square.
    let half = (len - if remainder == Remainder::Skipped { SETTLING_LIMBS } else { 0 }) / 2;
    let (low, high) = root.split_at_mut(half);
    recurse(engine, high, &mut work[2 * half..], scratch, Remainder::Made)?;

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

/// As [`recurse`]. `twice` holds twice the root so far.
fn by_rows(root: &mut [u64], work: &mut [u64], twice: &mut [u64]) {
    let len = root.len();
    first_limbs(&mut root[len.saturating_sub(2)..], &mut work[2 * len.saturating_sub(2)..]);
    if len <= 2 {
        return;
    }
    let (high, low) = (root[len - 1], root[len - 2]);
    (twice[len], twice[len - 1], twice[len - 2]) = (1, high << 1 | low >> 63, low << 1);
    let work = &mut work[..2 * len - 1];
    complement(work);
    let mut rows = Rows::new(63, Top::of(&[low, high]).long_inverse(), work);
    for index in (0..len - 2).rev() {
        // A new limb `q` adds `q (2 s B + q)` to the square of `s B`.
        let (window, divisor) = (&mut work[2 * index..][..len - index + 2], &mut twice[index..]);
        let (mut limb, is_in_doubt) = rows.estimate();
        divisor[0] = limb;
        rows.subtract(window, divisor, limb);
        if is_in_doubt {
            // The next square is larger by twice the root, and one.
            (divisor[0], divisor[1]) = (limb << 1 | 1, divisor[1] | limb >> 63);
            limb += u64::from(rows.settle(window, divisor));
        }
        (divisor[0], divisor[1]) = (limb << 1, divisor[1] | limb >> 63);
        root[index] = limb;
        assert_cleared(window);
    }
    complement(&mut work[..=len]);
    assert!(limbs::cmp(&work[..=len], twice).is_le(), "a row's estimate is outside its bound");
}

/// As [`recurse`], for a root of one limb or two, in registers.
#[inline(always)]
fn first_limbs(root: &mut [u64], work: &mut [u64]) {
    let top = join(work[work.len() - 1], work[work.len() - 2]);
    let high = top.isqrt() as u64;
    let rest = top - wide(high, high);
    if let [only] = root {
        (*only, work[0], work[1]) = (high, rest as u64, (rest >> 64) as u64);
        return;
    }
    let half = rest << 63 | u128::from(work[1] >> 1);
    let low = u64::try_from(half / u128::from(high)).unwrap_or(u64::MAX);
    let upper = (half - wide(low, high)) << 1 | u128::from(work[1] & 1);
    let (mut rest, is_borrowed) = join(upper as u64, work[0]).overflowing_sub(wide(low, low));
    let (mut above, mut both) = ((upper >> 64) as i64 - i64::from(is_borrowed), join(high, low));
    if above < 0 {
        both -= 1;
        let is_carried;
        (rest, is_carried) = rest.overflowing_add(both << 1 | 1);
        above += 1 + i64::from(is_carried);
        assert!(above >= 0, "a square root needs a second correction");
    }
    (root[0], root[1]) = (both as u64, (both >> 64) as u64);
    (work[0], work[1], work[2]) = (rest as u64, (rest >> 64) as u64, above as u64);
}
