//! Conversion from limbs to digits, and from columns back to limbs.

use super::Radix;
use crate::kernel::fields::Fields;
use crate::kernel::simd::{MAX_LANES, Word, bytes_mut};

/// [`Radix::digits`], for any instruction set.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn digits_at<S: Radix>(simd: S, limbs: &[u64], index: usize) -> S::Word {
    let bits = S::DIGIT_BITS as usize;
    Fields::new(simd, bits).near(limbs, index * (bits * S::LANES / 8)) & digit_mask(simd)
}

#[inline(always)]
pub fn digit_mask<S: Radix>(simd: S) -> S::Word {
    simd.splat((1 << S::DIGIT_BITS) - 1)
}

/// Fills `vectors` with the digits of `limbs`, from vector `first` on.
#[inline(always)]
pub fn unpack<S: Radix>(simd: S, vectors: &mut [S::Word], limbs: &[u64], first: usize) {
    for (index, vector) in vectors.iter_mut().enumerate() {
        *vector = simd.digits(limbs, first + index);
    }
}

/// Carries columns, lowest first, and writes them out as limbs.
pub struct Packer<'a, S: Radix> {
    simd: S,
    out: &'a mut [u64],
    /// How many vectors have been written.
    written: usize,
    /// The top lane carries into the next vector.
    carries: S::Word,
}

impl<'a, S: Radix> Packer<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, out: &'a mut [u64]) -> Self {
        Self { simd, out, written: 0, carries: simd.splat(0) }
    }

    #[inline(always)]
    pub fn extend(&mut self, columns: &[S::Word]) {
        for &columns in columns {
            self.push(columns);
        }
    }

    /// For random operands, one step of carrying leaves almost every digit in range.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn push(&mut self, columns: S::Word) {
        let simd = self.simd;
        let mut carries = simd.carries(columns);
        let mut digits = (columns & digit_mask(simd)) + carries.slide(self.carries, 1);
        if simd.overlap(digits, simd.splat(u64::MAX << S::DIGIT_BITS)) {
            crate::kernel::table::cold();
            let mut lanes = [0; MAX_LANES];
            simd.store(&mut lanes, digits);
            let carry = ripple(&mut lanes[..S::LANES], S::DIGIT_BITS);
            digits = simd.load(&lanes);
            carries = carries + simd.splat(carry);
        }
        simd.write(self.out, self.written, digits);
        self.written += 1;
        self.carries = carries;
    }
}

/// Carries signed `digits` through to `bits` bits each, and returns the signed carry.
#[inline(always)]
fn ripple(digits: &mut [u64], bits: u32) -> u64 {
    let mut carry = 0;
    for digit in digits {
        let sum = *digit as i64 + carry;
        *digit = sum as u64 & ((1 << bits) - 1);
        carry = sum >> bits;
    }
    carry as u64
}

/// Writes the low six bytes of each of `digits` end to end from byte `start` of `out`, as far as
/// they fit. It may overwrite the two bytes after them.
#[allow(dead_code, reason = "only NEON has no faster way")]
#[inline(always)]
pub fn write_sixes(out: &mut [u64], start: usize, digits: &[u64]) {
    let bytes = bytes_mut(out);
    for (index, &digit) in digits.iter().enumerate() {
        let at = start + 6 * index;
        if let Some(target) = bytes.get_mut(at..).and_then(<[u8]>::first_chunk_mut) {
            *target = digit.to_le_bytes();
        } else if at < bytes.len()
            && let Some(last) = bytes.last_chunk_mut::<8>()
        {
            // What fits is the top of the last limb.
            let kept = 8 * (at % 8) as u32;
            *last = (u64::from_le_bytes(*last) & ((1 << kept) - 1) | digit << kept).to_le_bytes();
        }
    }
}
