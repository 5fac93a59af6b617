//! A window of a product, from the band of columns that reach it.

use super::convert::{pack_one_by_one, try_pack, unpack};
use super::{
    BAND_LIMBS, Band, Digits, MAX_ROWS, Radix, Schoolbook, ceiling, digits_in, vectors_in,
};
use crate::kernel::guard::{LOSS_BITS, is_doubtful};
use crate::kernel::simd::MAX_LANES;
use crate::kernel::table::cold;
use core::mem::MaybeUninit;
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
    /// Both operands, each rounded up to whole vectors, as many columns, and as many to spare.
    const ROOM_LIMBS: usize = 3 * (BAND_LIMBS * 64 / 48 + 3 * MAX_LANES);
    #[repr(align(64))]
    struct Room([MaybeUninit<u64>; ROOM_LIMBS]);
    const { assert!(digits_in::<S>(BAND_LIMBS / 2) <= MAX_ROWS && S::DIGIT_BITS >= 48) };

    let total = a.len() + b.len();
    assert!(a.len() >= b.len() && !b.is_empty() && total <= BAND_LIMBS);
    assert!(!out.is_empty() && start < total && out.len() <= total - start);
    let (a_len, b_len, end) = (digits_in::<S>(a.len()), digits_in::<S>(b.len()), start + out.len());
    let (long, short) = (ceiling(a_len, S::LANES), ceiling(b_len, S::LANES));
    let band =
        Band { first: first_vector::<S>(start.saturating_sub(1)), end: vectors_in::<S>(end) };
    let len = band.end - band.first;

    let mut room = Room([MaybeUninit::uninit(); _]);
    let vectors = room.0.as_mut_ptr().cast::<S::Word>();
    // SAFETY: the room is aligned, and the assertions leave it space for these parts. The
    // schoolbook writes every column of the band. Once it is done, the operands' digits serve as
    // limbs, of which there are more than the product has.
    let estimate = unsafe {
        let room = |first: usize, len: usize| from_raw_parts_mut(vectors.add(first).cast(), len);
        let a = Digits::<S> { vectors: unpack(simd, room(0, long), a, 0), len: a_len };
        let b = Digits { vectors: unpack(simd, room(long, short), b, 0), len: b_len };
        let [columns, spare] = [1, 2].map(|part| vectors.add(part * (long + short)));
        S::Schoolbook::band(simd, [columns, spare], a, b, band);

        let estimate = from_raw_parts_mut(vectors.cast::<u64>(), end);
        let target = if start == 0 { &mut *out } else { &mut *estimate };
        let column = core::convert::identity(
            #[inline(always)]
            |index: usize| S::Schoolbook::column(simd, columns, spare, band.first + index),
        );
        if try_pack(simd, target, (band.first, len), 0, column).is_none() {
            cold();
            let gathered = columns.add(band.first);
            for index in 0..len {
                *gathered.add(index) = column(index);
            }
            pack_one_by_one::<S>(target, band.first, from_raw_parts(gathered, len), 0);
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
