//! A window of a product, from the band of columns that reach it.

use super::convert::{pack_stored, try_pack};
use super::room::{Parts, Room, room_for};
use super::{BAND_LIMBS, Band, MAX_ROWS, Radix, Schoolbook, digits_in, vectors_in};
use crate::kernel::guard::{LOSS_BITS, is_doubtful};
use crate::kernel::simd::as_room;
use crate::kernel::table::cold;
use core::slice::{from_raw_parts, from_raw_parts_mut};

/// The highest vector of columns that an estimate with this `guard` may start from.
///
/// What is left out below column `c` is at most `MAX_ROWS` terms to a column. With `b` bits to a
/// digit, that is less than `2^(b c + b + 9)`. It may take half of the estimate's allowance.
#[inline(always)]
fn first_vector<S: Radix>(guard: usize) -> usize {
    const { assert!(MAX_ROWS <= 1 << 8) };
    let bits = S::DIGIT_BITS as usize;
    (64 * guard + LOSS_BITS - 1).saturating_sub(bits + 9) / (bits * S::LANES)
}

/// As [`VectorKernel::try_band`](super::VectorKernel::try_band).
#[inline(always)]
pub fn try_band<S: Radix>(simd: S, out: &mut [u64], a: &[u64], b: &[u64], start: usize) -> bool {
    const { assert!(digits_in::<S>(BAND_LIMBS / 2) <= MAX_ROWS) };
    let total = a.len() + b.len();
    assert!(a.len() >= b.len() && !b.is_empty() && total <= BAND_LIMBS);
    assert!(!out.is_empty() && start < total && out.len() <= total - start);
    let end = start + out.len();
    let band =
        Band { first: first_vector::<S>(start.saturating_sub(1)), end: vectors_in::<S>(end) };
    let len = band.end - band.first;

    let mut room = Room::<{ room_for(BAND_LIMBS) }>::new();
    let limbs = room.start();
    // SAFETY: the assertions leave space in the room. The schoolbook writes every column of the
    // band. Once it is done, the operands' digits serve as limbs: they are initialized, and there
    // are more of them than the product has. Only limbs are written to `target`.
    let estimate = unsafe {
        let Parts { a, b, columns, spare, .. } = Parts::new(simd, limbs, (a, b), false);
        S::Schoolbook::band(simd, [columns, spare], a, b, band);

        let estimate = from_raw_parts_mut(limbs, end);
        let target = as_room(if start == 0 { &mut *out } else { &mut *estimate });
        let column = inlined!(|index: usize| S::Schoolbook::column(
            simd,
            columns,
            spare,
            band.first + index
        ));
        if try_pack(simd, target, (band.first, len), 0, column).is_none() {
            cold();
            let gathered = columns.add(band.first);
            for index in 0..len {
                *gathered.add(index) = column(index);
            }
            pack_stored(simd, target, band.first, from_raw_parts(gathered, len), 0);
        }
        estimate
    };
    if start > 0 {
        if is_doubtful(estimate[start - 1]) {
            return false;
        }
        out.copy_from_slice(&estimate[start..]);
    }
    true
}
