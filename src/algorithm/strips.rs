//! Unbalanced products, a strip of one operand at a time.
//!
//! ```text
//!   strip 0 * other   |---------|-----|
//!   strip 1 * other             |-----|---|-----|
//!                               overlap
//! ```

use crate::kernel::scalar::Scalar;
use crate::kernel::sums::Sums;

/// Sets `out` to `cut` times another operand, which is as long as `overlap`.
///
/// `product(out, strip)` multiplies that operand by each strip of `len` limbs.
pub fn mul(
    scalar: &Scalar,
    out: &mut [u64],
    cut: &[u64],
    len: usize,
    overlap: &mut [u64],
    mut product: impl FnMut(&mut [u64], &[u64]),
) {
    for (index, strip) in cut.chunks(len).enumerate() {
        let out = &mut out[index * len..][..strip.len() + overlap.len()];
        if index > 0 {
            overlap.copy_from_slice(&out[..overlap.len()]);
        }
        product(out, strip);
        if index > 0 {
            scalar.add_to(out, overlap);
        }
    }
}
