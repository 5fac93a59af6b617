//! Reduction modulo `B^len - 1`, where `len` is the output's length. A number's pieces of that length
//! are added up, and each carry goes back in at the bottom.

use crate::kernel::limbs::add_cyclic;
use crate::kernel::sums::Sums;

/// Up to this length, a ring is summed a column at a time.
const COLUMN_LIMBS: usize = 8;
/// A longer number than this is first folded into a multiple of a short ring that is about as long,
/// so that each addition is long enough to repay its call.
const WIDE_LIMBS: usize = 256;

/// Sets `out` to `limbs` modulo `B^out.len() - 1`. It may be all ones for zero.
#[inline]
pub fn fold(sums: &impl Sums, out: &mut [u64], limbs: &[u64]) {
    let len = out.len();
    match limbs.len() {
        total if total <= len => {
            out[..total].copy_from_slice(limbs);
            out[total..].fill(0);
        }
        total if total <= 2 * len => {
            let carry = sums.add(out, &limbs[..len], &limbs[len..]);
            add_cyclic(out, carry.into());
        }
        _ => many_times(sums, out, limbs),
    }
}

fn many_times(sums: &impl Sums, out: &mut [u64], limbs: &[u64]) {
    let len = out.len();
    if 2 * len <= WIDE_LIMBS && limbs.len() > 2 * WIDE_LIMBS {
        let wide = &mut [0; WIDE_LIMBS][..WIDE_LIMBS / len * len];
        add_folded(sums, wide, limbs);
        return many_times(sums, out, wide);
    } else if len > COLUMN_LIMBS {
        out.copy_from_slice(&limbs[..len]);
        return add_folded(sums, out, &limbs[len..]);
    }
    by_columns(out, limbs);
}

/// As [`fold`], a column at a time. It needs no [`Sums`], so one copy of it serves every kind.
#[inline(never)]
fn by_columns(out: &mut [u64], limbs: &[u64]) {
    let (len, mut column) = (out.len(), 0_u128);
    for (first, out) in out.iter_mut().enumerate() {
        let mut index = first;
        while index < limbs.len() {
            (column, index) = (column + u128::from(limbs[index]), index + len);
        }
        (*out, column) = (column as u64, column >> 64);
    }
    add_cyclic(out, column as i128);
}

/// Adds `limbs` to `residue`, modulo `B^residue.len() - 1`.
#[inline(never)]
pub fn add_folded(sums: &impl Sums, residue: &mut [u64], limbs: &[u64]) {
    let pieces = limbs.chunks(residue.len());
    let carries = pieces.map(|piece| i128::from(sums.add_to(residue, piece))).sum();
    add_cyclic(residue, carries);
}

/// Turns all ones into zero.
#[inline]
pub fn reduce_fully(residue: &mut [u64]) {
    if residue.iter().all(|&limb| limb == u64::MAX) {
        residue.fill(0);
    }
}
