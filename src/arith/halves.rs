//! Burnikel and Ziegler's recursion ("Fast Recursive Division", 1998), which lies between rows and
//! blocks.
//!
//! A short quotient depends almost wholly on the divisor's leading limbs. So it is found from those,
//! and one product takes the divisor's other limbs from the remainder. A long quotient is cut into
//! short ones.

use super::products::Products;
use super::top::Top;
use crate::api::limbs;
use crate::host::memory;
use crate::types::{Error, Part};
use alloc::vec::Vec;

/// The recursion needs this many limbs in the quotient. That is at least 4.
const QUOTIENT_LIMBS: usize = 4;

/// As [`Top::divide`], where `top` is that of `divisor`.
#[inline(always)]
pub fn divide(
    products: &mut Products,
    top: &Top,
    quotient: &mut [u64],
    work: &mut [u64],
    divisor: &[u64],
    scratch: &mut Vec<u64>,
) -> Result<(), Error> {
    if suits_rows(products, quotient, divisor) {
        top.divide(quotient, work, divisor);
        return Ok(());
    }
    recurse(products, top, quotient, work, divisor, memory::room(scratch, divisor.len())?)
}

#[inline(always)]
fn suits_rows(products: &Products, quotient: &[u64], divisor: &[u64]) -> bool {
    quotient.len() < QUOTIENT_LIMBS || divisor.len() < products.thresholds().halves
}

fn recurse(
    products: &mut Products,
    top: &Top,
    quotient: &mut [u64],
    work: &mut [u64],
    divisor: &[u64],
    scratch: &mut [u64],
) -> Result<(), Error> {
    let (len, n) = (quotient.len(), divisor.len());
    if suits_rows(products, quotient, divisor) {
        top.divide(quotient, work, divisor);
    } else if len > n / 2 + 1 {
        let piece_len = len.div_ceil(len.div_ceil(n / 2 + 1));
        for (index, piece) in quotient.chunks_mut(piece_len).enumerate().rev() {
            let window = &mut work[index * piece_len..][..piece.len() + n];
            recurse(products, top, piece, window, divisor, scratch)?;
        }
    } else {
        // With a limb more than the quotient has, the leading limbs give it, or one more.
        let (low, high) = divisor.split_at(n - len - 1);
        if limbs::cmp(&work[n - 1..], high).is_eq() {
            // That would not fit, and the quotient is the greatest that does.
            quotient.fill(u64::MAX);
            limbs::sub(&mut work[len..], divisor);
            limbs::add(work, divisor);
            return Ok(());
        }
        recurse(products, top, quotient, &mut work[low.len()..], high, scratch)?;
        let (product, rest) = (&mut scratch[..n - 1], &mut work[..n]);
        products.part(product, quotient, low, Part::Whole)?;
        if limbs::sub(rest, product) {
            limbs::sub(quotient, &[1]);
            assert!(limbs::add(rest, divisor), "a quotient needs a second correction");
        }
    }
    Ok(())
}
