//! Room on the stack for the digits and the columns of a short product.

use super::convert::unpack;
use super::{Digits, Radix, ceiling, digits_in};
use crate::kernel::simd::MAX_LANES;
use core::mem::MaybeUninit;
use core::slice::from_raw_parts_mut;

/// The `N` of a [`Room`] for a product of `total` limbs. It has both operands, each rounded up to
/// whole vectors of digits of 48 bits or more, as many columns, and as many to spare.
pub const fn room_for(total: usize) -> usize {
    3 * (total * 64 / 48 + 3 * MAX_LANES)
}

#[repr(align(64))]
pub struct Room<const N: usize>([MaybeUninit<u64>; N]);

/// The parts of a [`Room`], with the operands unpacked.
pub struct Parts<'a, S: Radix> {
    pub a: Digits<'a, S>,
    pub b: Digits<'a, S>,
    /// The vectors in both operands, and so in `columns` and in `spare`.
    pub len: usize,
    pub columns: *mut S::Word,
    pub spare: *mut S::Word,
}

impl<const N: usize> Room<N> {
    #[inline(always)]
    pub fn new() -> Self {
        Self([MaybeUninit::uninit(); N])
    }

    #[inline(always)]
    pub fn start(&mut self) -> *mut u64 {
        self.0.as_mut_ptr().cast()
    }
}

impl<S: Radix> Parts<'_, S> {
    /// Unpacks `a` and `b`, or only `a` if they are one `square`.
    ///
    /// # Safety
    /// `start` is that of a room for this product, which outlives the parts.
    #[inline(always)]
    pub unsafe fn new(simd: S, start: *mut u64, (a, b): (&[u64], &[u64]), square: bool) -> Self {
        const { assert!(S::DIGIT_BITS >= 48) };
        let (a_len, b_len) = (digits_in::<S>(a.len()), digits_in::<S>(b.len()));
        let (long, short) = (ceiling(a_len, S::LANES), ceiling(b_len, S::LANES));
        let (start, len) = (start.cast::<S::Word>(), long + short);
        // SAFETY: the room is aligned, and has space for these parts.
        unsafe {
            let room = |first: usize, len: usize| from_raw_parts_mut(start.add(first).cast(), len);
            let a = Digits { vectors: unpack(simd, room(0, long), a, 0), len: a_len };
            let b = match square {
                true => a,
                false => Digits { vectors: unpack(simd, room(long, short), b, 0), len: b_len },
            };
            Self { a, b, len, columns: start.add(len), spare: start.add(2 * len) }
        }
    }
}
