//! From limbs to balanced digits.

use super::{INTEGERS, Point};
use crate::kernel::fields::{Fields, LITTLE_ENDIAN};
use crate::kernel::simd::{Float, MAX_LANES, Simd, Word, lanes};

/// Reads balanced digits, and sums their squares.
///
/// A digit is its field as a signed value, plus the top bit of the field below. So it is at most
/// `2^(bits - 1)` in size, and no carry runs along the number.
#[derive(Clone, Copy)]
pub struct Reader<'a, S: Simd> {
    simd: S,
    limbs: &'a [u64],
    bits: u32,
    /// How many vectors have digits that may not be zero.
    pub filled: usize,
    squares: f64,
}

impl<'a, S: Simd> Reader<'a, S> {
    /// The vectors in a *group*, which takes a whole number of bytes. Two or more keep two sums of
    /// squares going.
    pub const GROUP: usize = if S::LANES < 8 { 8 / S::LANES } else { 2 };

    #[inline(always)]
    pub fn new(simd: S, limbs: &'a [u64], bits: u32) -> Self {
        let filled = (64 * limbs.len() as u64 / (S::LANES as u64 * u64::from(bits))) as usize + 1;
        Self { simd, limbs, bits, filled, squares: 0.0 }
    }

    /// The same reader, with no squares summed yet.
    #[inline(always)]
    pub fn restarted(self) -> Self {
        Self { squares: 0.0, ..self }
    }

    /// Sets the real or the `IMAGINARY` parts of `points` to the digits from vector `first` on.
    #[inline(always)]
    pub fn read<const IMAGINARY: bool>(&mut self, points: &mut [Point<S>], first: usize) {
        let (simd, limbs, bits) = (self.simd, self.limbs, self.bits);
        let put = |point: &mut Point<S>, digits: S::Float| {
            *(if IMAGINARY { &mut point.im } else { &mut point.re }) = digits;
        };
        if first >= self.filled {
            return simd.run(
                #[inline(always)]
                move || points.iter_mut().for_each(|point| put(point, simd.splat_float(0.0))),
            );
        }
        let (points, zeros) = points.split_at_mut((self.filled - first).min(points.len()));
        self.squares += simd.run(
            #[inline(always)]
            move || {
                let (zero, fields) = (simd.splat_float(0.0), Fields::new(simd, bits as usize));
                zeros.iter_mut().for_each(|point| put(point, zero));
                let (mut index, mut squares) = (0, [zero; 2]);
                let mut group = [Place::new(simd, fields, bits, first); MAX_LANES];
                unroll!(k in Self::GROUP => { group[k] = Place::new(simd, fields, bits, first + k); });
                let step = Self::GROUP * S::LANES / 8 * bits as usize;
                let end = (size_of_val(limbs) + 1).saturating_sub(S::REACH);
                while index < points.len() {
                    // The first vector's byte has wrapped, and counts as past the end.
                    while LITTLE_ENDIAN
                        && group[0].byte < end
                        && group[Self::GROUP - 1].byte < end
                        && let Some(points) = points.get_mut(index..index + Self::GROUP)
                    {
                        unroll!(k in Self::GROUP => {
                            // SAFETY: the group has just been found to be within `limbs`.
                            let words = unsafe { fields.words_at(limbs.as_ptr().cast::<u8>().add(group[k].byte)) };
                            put(&mut points[k], group[k].digits(words, &mut squares[k % 2]));
                            group[k].byte += step;
                        });
                        index += Self::GROUP;
                    }
                    // Near an end of the number or of `points`, each vector is checked.
                    unroll!(k in Self::GROUP => {
                        if let Some(point) = points.get_mut(index + k) {
                            let words = fields.words_near(limbs, group[k].byte);
                            put(point, group[k].digits(words, &mut squares[k % 2]));
                            group[k].byte = group[k].byte.wrapping_add(step);
                        }
                    });
                    index += Self::GROUP;
                }
                lanes(&[squares[0] + squares[1]]).iter().map(|&lane| f64::from_bits(lane)).sum::<f64>()
            },
        );
    }

    /// The sum of the squares so far. If that is 2^53 or more, so is the result.
    #[inline(always)]
    pub fn norm(&self) -> u64 {
        self.squares as u64
    }
}

/// Where one vector's digits lie, and how to turn them into doubles with no shift.
///
/// A field is read with the two bits below it, and left where it is in its lane. An exponent for
/// that place makes them its half and its quarter. The quarter is set, so that rounding to the
/// nearest integer adds the half.
#[derive(Clone, Copy)]
struct Place<S: Simd> {
    byte: usize,
    /// The field and the bit below it.
    mask: S::Word,
    /// The exponent, the quarter, and the field's sign bit. Flipping that adds `2^(bits - 1)`.
    flips: S::Word,
    /// It takes away what the exponent added, and rounds.
    rounder: S::Float,
    bias: S::Float,
}

impl<S: Simd> Place<S> {
    #[inline(always)]
    fn new(simd: S, fields: Fields<S>, bits: u32, index: usize) -> Self {
        /// No field is further up its lane than this.
        const MOST_SHIFT: u64 = 24;
        let bit = (index * S::LANES) as i64 * i64::from(bits) - 2;
        let shifts = fields.shifted(bit as u32 % 8).shifts();
        let raised = core::convert::identity(
            #[inline(always)]
            |value: u64| simd.splat(value << MOST_SHIFT).shr_each(simd.splat(MOST_SHIFT) - shifts),
        );
        let exponent = simd.splat((INTEGERS / 4.0).to_bits()) - (shifts << 52);
        Self {
            byte: (bit >> 3) as usize,
            mask: raised((4 << bits) - 2),
            flips: raised(2 << bits | 1) | exponent,
            rounder: simd.splat_float(INTEGERS * 1.5) - Float::from_bits(exponent),
            bias: Float::from_bits(simd.splat((INTEGERS * 1.5).to_bits() + (1 << (bits - 1)))),
        }
    }

    #[inline(always)]
    fn digits(&self, words: S::Word, squares: &mut S::Float) -> S::Float {
        let digits = S::Float::from_bits(words & self.mask ^ self.flips) + self.rounder - self.bias;
        *squares = digits.mul_add(digits, *squares);
        digits
    }
}
