//! Square roots, by Zimmermann's recursion ("Karatsuba Square Root", 1999).
//!
//! The root `s` of the number's high half is the high half of its root. Dividing what is left by
//! `2 s` gives the low half, or one more, and subtracting that half's square shows which. A short root is
//! found a limb at a time instead, as a division whose divisor is twice the root so far.

use super::division::divide_once;
use super::number::{check_len, complement, extracted, join, trim, trimmed, wide};
use super::products::Products;
use super::rows::{Rows, assert_cleared};
use super::top::Top;
use crate::api::limbs;
use crate::host::memory;
use crate::types::{Error, Part};
use alloc::vec::Vec;

pub fn sqrt_rem(products: &mut Products, a: &[u64]) -> Result<(Vec<u64>, Vec<u64>), Error> {
    let a = trimmed(a);
    check_len(a.len())?;
    let Some(top) = a.last() else { return Ok((Vec::new(), Vec::new())) };
    let (len, odd) = (a.len().div_ceil(2), a.len() % 2);
    let (mut root, mut room) = (memory::zeroed(len)?, memory::zeroed(3 * len + 1)?);
    let (work, scratch) = room.split_at_mut(2 * len);

    // The recursion needs one of the top two bits set, so the root is found `shift` bits too long.
    let shift = top.leading_zeros() / 2 + 32 * odd as u32;
    work[odd..].copy_from_slice(a);
    limbs::shl(work, 2 * shift % 64);
    recurse(products, &mut root, work, scratch)?;

    // Dropping the bits `t` from the root `s` adds `2 s t - t^2` to the remainder. The shift that
    // follows would drop all of `t^2`.
    if shift > 0 {
        let dropped = root[0] & ((1 << shift) - 1);
        work[len] += limbs::add_mul_1(&mut work[..len], &root, 2 * dropped);
        limbs::shr(&mut root, shift);
        limbs::shr(&mut work[..=len], 2 * shift % 64);
        work.copy_within(odd..=len, 0);
    }
    Ok((trim(root), extracted(room, len + 1 - odd)?))
}

/// Sets `root` to the root of `work`, which is twice as long and has one of its top two bits set.
/// The remainder is left in the low limbs of `work`, one more than the root has. `scratch` has as
/// many.
fn recurse(
    products: &mut Products,
    root: &mut [u64],
    work: &mut [u64],
    scratch: &mut [u64],
) -> Result<(), Error> {
    let (len, half) = (root.len(), root.len() / 2);
    if len < products.thresholds().root {
        by_rows(root, work, &mut scratch[..=len]);
        return Ok(());
    }
    let (low, high) = root.split_at_mut(half);
    recurse(products, high, &mut work[2 * half..], scratch)?;

    // The quotient by `2 s` is half of that by `s`.
    let (quotient, dividend) = (&mut scratch[..=half], &mut work[half..=len + half]);
    divide_once(products, quotient, dividend, high)?;
    let rest = &mut dividend[..=high.len()];
    rest[high.len()] = 0;
    let mut excess = u64::from(limbs::shr(quotient, 1) != 0);
    if quotient[half] == 0 {
        low.copy_from_slice(&quotient[..half]);
    } else {
        // The quotient is at most `B^half`, and that is always one too many.
        low.fill(u64::MAX);
        excess += 2;
    }
    rest[high.len()] = limbs::add_mul_1(&mut rest[..high.len()], high, excess);

    let (square, rest) = (&mut scratch[..2 * half], &mut work[..=len]);
    products.part(square, low, low, Part::Whole)?;
    if limbs::sub(rest, square) {
        // `s^2 - (s - 1)^2` is `s + (s - 1)`.
        let first = limbs::add(rest, root);
        limbs::sub(root, &[1]);
        assert!(first != limbs::add(rest, root), "a square root needs a second correction");
    }
    Ok(())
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
