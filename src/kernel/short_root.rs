//! Square roots of one limb and of two, in registers.

use super::number::{divide_wide, join, wide};

/// For each value from 128 to 511 of a fraction's first 9 bits: about `2^15` over the fraction's root.
static INVERSE_ROOTS: [u16; 384] = {
    let (mut table, mut index) = ([0; 384], 0);
    while index < table.len() {
        table[index] = ((1 << 40) / (2 * index as u64 + 257)).isqrt() as u16;
        index += 1;
    }
    table
};

/// The root of `a`, which has one of its top two bits set, and the remainder.
///
/// Newton's steps for the inverse root need no division. They only make a guess, which is seldom off by more
/// than one. The loops at the end make it exact.
#[inline(always)]
fn one_limb(a: u128) -> (u64, u128) {
    let (fraction, high) = ((a >> 64) as u64, |x: u64, y: u64| (wide(x, y) >> 64) as u64);
    // The inverse root has 62 bits after its point.
    let step =
        |inverse: u64| high(inverse, (3 << 60) - high(fraction, high(inverse, inverse))) << 3;
    let inverse = step(step(u64::from(INVERSE_ROOTS[(fraction >> 55) as usize - 128]) << 47));
    // This is under the root, and has 33 right bits.
    let rough = (high(fraction, inverse) - 32) << 2;
    let mut root =
        rough.saturating_add(high(((a - wide(rough, rough)) >> 33) as u64, inverse) >> 30);
    while wide(root, root) > a {
        root -= 1;
    }
    let mut rest = a - wide(root, root);
    while rest > 2 * u128::from(root) {
        (rest, root) = (rest - 2 * u128::from(root) - 1, root + 1);
    }
    (root, rest)
}

/// As [`rows::square_root`](super::rows::square_root), for a root of one limb or two. The second limb is one of
/// Zimmermann's steps.
#[inline(always)]
pub fn first_limbs(root: &mut [u64], work: &mut [u64]) {
    let (high, rest) = one_limb(join(work[work.len() - 1], work[work.len() - 2]));
    if let [only] = root {
        (*only, work[0], work[1]) = (high, rest as u64, (rest >> 64) as u64);
        return;
    }
    let half = rest << 63 | u128::from(work[1] >> 1);
    let low = if (half >> 64) as u64 >= high { u64::MAX } else { divide_wide(half, high) };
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
