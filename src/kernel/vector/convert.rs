//! Conversion from limbs to digits, and from columns back to limbs.

use super::Radix;
use crate::kernel::fields::Fields;
use crate::kernel::simd::{MAX_LANES, Word, bytes_mut};

/// Vector `index` of the digits of `limbs`.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn digits_at<S: Radix>(simd: S, limbs: &[u64], index: usize) -> S::Word {
    let bits = S::BITS as usize;
    Fields::new(simd, bits).near(limbs, index * (bits * S::LANES / 8))
        & simd.splat((1 << S::BITS) - 1)
}

/// Fills `vectors` with the digits of `limbs`, from vector `first` on.
#[inline(always)]
pub fn unpack<S: Radix>(simd: S, vectors: &mut [S::Word], limbs: &[u64], first: usize) {
    for (index, vector) in vectors.iter_mut().enumerate() {
        *vector = digits_at(simd, limbs, first + index);
    }
}

/// Carries columns, lowest first, and writes them out as limbs.
pub struct Packer<'a, S: Radix> {
    simd: S,
    out: &'a mut [u64],
    written: usize,
    /// The top lane carries into the next vector.
    carries: S::Word,
}

impl<'a, S: Radix> Packer<'a, S> {
    /// Narrow digits are written in pairs.
    const BITS: u32 = if S::SPLIT { S::BITS } else { 2 * S::BITS };

    #[inline(always)]
    pub fn new(simd: S, out: &'a mut [u64]) -> Self {
        Self { simd, out, written: 0, carries: simd.splat(0) }
    }

    /// Packs `columns`. The narrow radix ignores an odd one at the end.
    #[inline(always)]
    pub fn extend(&mut self, columns: &[S::Word]) {
        let (simd, mask) = (self.simd, self.simd.splat((1 << S::BITS) - 1));
        if S::SPLIT {
            for &columns in columns {
                self.push(columns & mask, simd.carries(columns));
            }
        } else {
            for &pair in columns.as_chunks::<2>().0 {
                let [even, odd] = simd.deinterleave(pair);
                let odd = odd + simd.carries(even);
                self.push(even & mask | (odd & mask) << S::BITS, simd.carries(odd));
            }
        }
    }

    /// One step of carrying leaves all but about one digit in a million in range.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn push(&mut self, low: S::Word, mut carries: S::Word) {
        let simd = self.simd;
        let mut digits = low + carries.slide(self.carries, 1);
        if simd.overlap(digits, simd.splat(u64::MAX << Self::BITS)) {
            let mut lanes = [0; MAX_LANES];
            simd.store(&mut lanes, digits);
            let carry = ripple(&mut lanes[..S::LANES], Self::BITS);
            digits = simd.load(&lanes);
            carries = carries + simd.splat(carry);
        }
        simd.write(self.out, self.written, digits);
        self.written += Self::BITS as usize * S::LANES / 8;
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

/// Writes the low seven bytes of each of `digits` end to end from byte `start` of `out`, as far as
/// they fit. It may overwrite the byte after them.
#[allow(dead_code, reason = "only the narrow radix needs it")]
#[inline(always)]
pub fn write_sevens(out: &mut [u64], start: usize, digits: &[u64]) {
    let bytes = bytes_mut(out);
    for (index, &digit) in digits.iter().enumerate() {
        let at = start + 7 * index;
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
