//! The bit fields of a packed polynomial.

use crate::kernel::number::{join, shifted};

/// The bits that a coefficient of a product fits in, if those of its factors have `bits` each, and it sums
/// so many `terms`.
pub fn product_bits([a, b]: [u64; 2], terms: usize) -> u64 {
    a + b + u64::from((terms as u64).next_power_of_two().ilog2())
}

/// The limbs for `count` fields of `bits` each. A field's last limb may be followed by one more that is
/// read or written.
pub fn limbs_for(count: usize, bits: u64) -> u64 {
    (count as u64).saturating_mul(bits) / 64 + 2
}

/// Sets the bits of `limbs` in `packed`, from bit `start` on.
#[inline(always)]
pub fn put(packed: &mut [u64], start: u64, limbs: &[u64]) {
    let (out, shift) = (&mut packed[(start / 64) as usize..][..=limbs.len()], (start % 64) as u32);
    let mut below = 0;
    for (out, &limb) in out.iter_mut().zip(limbs) {
        *out |= shifted(limb, below, shift);
        below = limb;
    }
    out[limbs.len()] |= shifted(0, below, shift);
}

/// Fills `out` with the bits of `packed` from bit `start` on.
#[inline(always)]
pub fn get(out: &mut [u64], packed: &[u64], start: u64) {
    let (limbs, shift) = (&packed[(start / 64) as usize..][..=out.len()], start % 64);
    for (out, pair) in out.iter_mut().zip(limbs.windows(2)) {
        *out = (join(pair[1], pair[0]) >> shift) as u64;
    }
}
