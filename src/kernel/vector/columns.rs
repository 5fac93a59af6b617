//! What the kernels that sum one vector of columns at a time have in common: the digits that they read, and
//! their carries.

use super::Schoolbook;
use super::accumulators::{Accumulating, Halves, SUMS};
use super::convert::digit_mask;
use crate::kernel::simd::Word;
use crate::kernel::table::cold;

/// Turns vectors of columns into vectors of digits, from the lowest up.
pub struct Carry<S: Accumulating> {
    simd: S,
    /// The high halves of the vector below, and what its columns carry.
    high: S::Word,
    carries: S::Word,
}

impl<S: Accumulating> Carry<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { simd, high: simd.splat(0), carries: simd.splat(0) }
    }

    /// The next vector of digits, encoded.
    #[inline(always)]
    pub fn digits(&mut self, columns: Halves<S>) -> S::Word {
        S::Schoolbook::encode(self.simd, self.integers(columns))
    }

    /// The next vector of digits, as integers.
    #[inline(always)]
    pub fn integers(&mut self, [low, high]: Halves<S>) -> S::Word {
        let (simd, mask) = (self.simd, digit_mask(self.simd));
        let columns = low + high.slide(self.high, 1);
        let carries = simd.carries(columns);
        let mut digits = (columns & mask) + carries.slide(self.carries, 1);
        (self.high, self.carries) = (high, carries);
        // Random digits almost never pass a carry on. Each round settles at least one more lane.
        while simd.overlap(digits, simd.splat(u64::MAX << S::DIGIT_BITS)) {
            cold();
            let carries = simd.carries(digits);
            digits = (digits & mask) + carries.slide(simd.splat(0), 1);
            self.carries = self.carries + carries;
        }
        digits
    }

    /// A vector whose first lane has what the last vector carried out. Its other lanes are zero.
    #[inline(always)]
    pub fn out(&self) -> S::Word {
        self.simd.splat(0).slide(self.high + self.carries, 1)
    }
}

#[inline(always)]
pub fn integers<S: Accumulating>(simd: S, digits: S::Word) -> S::Word {
    S::Schoolbook::difference(simd, digits, simd.splat(0))
}

/// A number's vector of digits from each position on. Aligned copies load faster than the digits
/// themselves would.
#[derive(Clone, Copy)]
pub struct Slides<S: Accumulating>(*const S::Word);

impl<S: Accumulating> Slides<S> {
    /// The vectors of room for a number of this many `digits`.
    #[inline(always)]
    pub const fn room(digits: usize) -> usize {
        SUMS + S::LANES + (digits + SUMS - 2).next_multiple_of(S::LANES)
    }

    #[inline(always)]
    pub fn new(simd: S, room: &mut [S::Word], a: &[S::Word], digits: usize) -> Self {
        let (zero, vectors) = (simd.splat(0), (Self::room(digits) - SUMS) / S::LANES);
        assert!(room.len() >= Self::room(digits));
        let (start, mut below) = (room.as_mut_ptr(), zero);
        // SAFETY: the assertion covers each index.
        unsafe {
            unroll!(index in SUMS => { *start.add(index) = zero; });
            for index in 0..vectors {
                let here = if index * S::LANES < digits { a[index] } else { zero };
                unroll!(by in S::LANES => {
                    *start.add(SUMS + (index + 1) * S::LANES - 1 - by) = here.slide(below, by);
                });
                below = here;
            }
            Self(start.add(SUMS + S::LANES - 1))
        }
    }

    /// The place of the vector from digit `position` on. It may be read if it would have a digit of the number,
    /// or misses one by less than [`SUMS`], and if the room has not been used since.
    #[inline(always)]
    pub fn at(self, position: isize) -> *const S::Word {
        self.0.wrapping_offset(position)
    }
}
