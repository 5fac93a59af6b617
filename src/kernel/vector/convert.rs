//! Conversion from limbs to digits, and from columns back to limbs.

use super::{Radix, Schoolbook};
use crate::kernel::fields::Fields;
use crate::kernel::simd::{Word, as_room, lanes, written};
use core::mem::MaybeUninit;

/// The bytes of a number that a vector of digits holds.
pub const fn vector_bytes<S: Radix>() -> usize {
    S::DIGIT_BITS as usize * S::LANES / 8
}

/// The most vectors of digits that start less than a whole vector before a number's end.
const fn ends<S: Radix>() -> usize {
    let step = vector_bytes::<S>();
    if step.is_multiple_of(8) && step + 8 == size_of::<S::Word>() { 1 } else { 2 }
}

#[inline(always)]
pub fn digit_mask<S: Radix>(simd: S) -> S::Word {
    simd.splat((1 << S::DIGIT_BITS) - 1)
}

/// [`Radix::load_digits`], for an instruction set whose [`Simd::pick`](super::Simd::pick) reaches
/// over a whole vector.
///
/// # Safety
/// A whole vector's bytes are readable at `bytes`.
#[inline(always)]
pub unsafe fn load_digits<S: Radix>(simd: S, bytes: *const u8) -> S::Word {
    assert!(S::REACH == size_of::<S::Word>());
    // SAFETY: the caller's promise.
    unsafe { Fields::new(simd, S::DIGIT_BITS as usize).at(bytes) & digit_mask(simd) }
}

/// The digits from any byte `start` of `limbs`, with zeros past their end, on such an instruction
/// set.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn digits_from<S: Radix>(simd: S, limbs: &[u64], start: usize) -> S::Word {
    Fields::new(simd, S::DIGIT_BITS as usize).near(limbs, start) & digit_mask(simd)
}

/// Fills `room` with the encoded digits of `limbs`, from vector `first` on. `limbs` have that many.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn unpack<'a, S: Radix>(
    simd: S,
    room: &'a mut [MaybeUninit<S::Word>],
    limbs: &[u64],
    first: usize,
) -> &'a [S::Word] {
    let (mut start, mut vectors) = (first * vector_bytes::<S>(), room.iter_mut());
    while start + size_of::<S::Word>() <= size_of_val(limbs)
        && let Some(vector) = vectors.next()
    {
        // SAFETY: the whole vector has just been found to be within `limbs`.
        let digits = unsafe { simd.load_digits(limbs.as_ptr().cast::<u8>().add(start)) };
        vector.write(S::Schoolbook::encode(simd, digits));
        start += vector_bytes::<S>();
    }
    unroll!(_end in ends::<S>() => {
        if let Some(vector) = vectors.next() {
            vector.write(S::Schoolbook::encode(simd, simd.last_digits(limbs, start)));
            start += vector_bytes::<S>();
        }
    });
    assert!(vectors.len() == 0, "the number has that many digits");
    // SAFETY: every vector has been written.
    unsafe { written(room) }
}

/// Carries `column(index)` for each index below `len`, and writes them from vector `first` of `out`
/// on, as far as they fit.
///
/// `carry` goes into the lowest column, and the result is what the highest carries out, if they all
/// fit. It is `None` if a carry went further than one digit, which random operands almost never
/// cause. [`pack_far`] must then do the work again.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn try_pack<S: Radix>(
    simd: S,
    out: &mut [MaybeUninit<u64>],
    (first, len): (usize, usize),
    carry: u64,
    mut column: impl FnMut(usize) -> S::Word,
) -> Option<u64> {
    let (mut below, mut bits) = (simd.splat(carry), simd.splat(0));
    let mut digits = inlined!(|index: usize| {
        let columns = column(index);
        let carries = simd.carries(columns);
        let digits = (columns & digit_mask(simd)) + carries.slide(below, 1);
        (below, bits) = (carries, bits | digits);
        digits
    });
    let (mut start, mut index) = (first * vector_bytes::<S>(), 0);
    while start + size_of::<S::Word>() <= size_of_val(out) && index < len {
        // SAFETY: the whole vector has just been found to be within `out`.
        unsafe { simd.store_digits(out.as_mut_ptr().cast::<u8>().add(start), digits(index)) };
        (start, index) = (start + vector_bytes::<S>(), index + 1);
    }
    unroll!(_end in ends::<S>() => {
        if start < size_of_val(out) && index < len {
            simd.store_last_digits(out, start, digits(index));
            (start, index) = (start + vector_bytes::<S>(), index + 1);
        }
    });
    let in_range = !simd.overlap(bits, simd.splat(u64::MAX << S::DIGIT_BITS));
    in_range.then(|| lanes(&[below])[S::LANES - 1])
}

/// Carries `columns`, and writes them to `out`, as far as they fit.
#[inline(always)]
pub fn pack<S: Radix>(simd: S, out: &mut [u64], columns: &[S::Word]) {
    // SAFETY: only limbs are written there.
    pack_uninit(simd, unsafe { as_room(out) }, columns);
}

/// As [`pack`], for an `out` that need not have been written.
#[inline(always)]
pub fn pack_uninit<S: Radix>(simd: S, out: &mut [MaybeUninit<u64>], columns: &[S::Word]) {
    if try_pack(simd, out, (0, columns.len()), 0, inlined!(|index: usize| columns[index])).is_none()
    {
        pack_stored(simd, out, 0, columns, 0);
    }
}

/// Writes `digits` from byte `start` of `out`, which is within it, as far as they fit. It may overwrite later bytes.
#[inline(always)]
pub fn store<S: Radix>(simd: S, out: &mut [MaybeUninit<u64>], start: usize, digits: S::Word) {
    if start + size_of::<S::Word>() <= size_of_val(out) {
        // SAFETY: the whole vector has just been found to be within `out`.
        unsafe { simd.store_digits(out.as_mut_ptr().cast::<u8>().add(start), digits) }
    } else {
        simd.store_last_digits(out, start, digits);
    }
}

/// As [`try_pack`], for carries that go any distance.
///
/// Each column gets the bias `K (2^b - 1)`, and each carry the bias `K`, which cancel. That makes them all
/// positive, so after one step of carrying a digit has at most 1 more to carry. It then either starts a carry, passes one
/// on, or stops it. With a bit for each lane, one addition of integers follows all those carries at once.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn pack_far<S: Radix>(
    simd: S,
    out: &mut [MaybeUninit<u64>],
    (first, len): (usize, usize),
    carry: u64,
    mut column: impl FnMut(usize) -> S::Word,
) -> u64 {
    let (bias, mask) = (1 << (63 - S::DIGIT_BITS), digit_mask(simd));
    let (mut below, mut ripple) = (simd.splat(carry.wrapping_add(bias)), 0);
    let places = simd.build(inlined!(|lane: usize| lane as u64));
    let (mut start, mut index) = (first * vector_bytes::<S>(), 0);
    while start < size_of_val(out) && index < len {
        let columns = column(index) + simd.splat((1 << 63) - bias);
        let carries = columns >> S::DIGIT_BITS;
        let digits = (columns & mask) + carries.slide(below, 1);
        let (over, full) = (simd.signs(mask - digits), simd.signs(mask - simd.splat(1) - digits));
        let sum = over + full + ripple;
        let incoming = simd.splat(sum ^ over ^ full).shr_each(places) & simd.splat(1);
        store(simd, out, start, (digits + incoming) & mask);
        (below, ripple) = (carries, sum >> S::LANES);
        (start, index) = (start + vector_bytes::<S>(), index + 1);
    }
    (lanes(&[below])[S::LANES - 1] + ripple).wrapping_sub(bias)
}

/// [`pack_far`], out of line, for `columns` that are in memory.
#[inline(never)]
pub fn pack_stored<S: Radix>(
    simd: S,
    out: &mut [MaybeUninit<u64>],
    first: usize,
    columns: &[S::Word],
    carry: u64,
) -> u64 {
    simd.run(
        #[inline(always)]
        move || {
            pack_far(
                simd,
                out,
                (first, columns.len()),
                carry,
                inlined!(|index: usize| columns[index]),
            )
        },
    )
}
