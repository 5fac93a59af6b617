//! From limbs to balanced digits.

use super::{INTEGERS, Point};
use crate::kernel::fields::{Fields, LITTLE_ENDIAN};
use crate::kernel::grid::Grid;
use crate::kernel::simd::{Float, MAX_LANES, Simd, Word, lanes};

/// Reads balanced digits, and sums their squares.
///
/// A digit is its field as a signed value, plus the top bit of the field below. So it is at most
/// `2^(bits - 1)` in size, and no carry runs along the number.
pub struct Reader<'a, S: Simd> {
    simd: S,
    limbs: &'a [u64],
    bits: u32,
    /// The vectors from the digits of one row to those of the next.
    stride: usize,
    /// How many vectors have digits that may not be zero, in whole groups.
    filled: usize,
    squares: f64,
}

impl<'a, S: Simd> Reader<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, limbs: &'a [u64], bits: u32, stride: usize) -> Self {
        let filled = (64 * limbs.len() as u64 / (S::LANES as u64 * u64::from(bits))) as usize + 1;
        Self {
            simd,
            limbs,
            bits,
            stride,
            filled: filled.next_multiple_of(Groups::<S>::LEN),
            squares: 0.0,
        }
    }

    /// How many vectors from `first` on have digits that may not be zero.
    #[inline(always)]
    pub fn filled_from(&self, first: usize) -> usize {
        self.filled.saturating_sub(first)
    }

    /// Sets the real parts of `grid`, or the imaginary ones if `part` is 1, to the digits from
    /// vector `first` on. Each row is whole groups, and starts at one.
    #[inline(always)]
    pub fn read(&mut self, grid: &mut Grid<Point<S>>, part: usize, mut first: usize) {
        let Self { simd, limbs, bits, stride, filled, .. } = *self;
        self.squares += simd.run(
            #[inline(always)]
            move || {
                let mut groups = Groups::new(simd, limbs, bits);
                for row in 0..grid.height() {
                    let len = filled.saturating_sub(first).min(grid.width());
                    let (points, zeros) = grid.row(row).split_at_mut(len);
                    groups.read(points, part, first / Groups::<S>::LEN);
                    zeros.iter_mut().for_each(|point| *point.part(part) = simd.splat_float(0.0));
                    first += stride;
                }
                let [even, odd] = groups.squares;
                lanes(&[even + odd]).iter().map(|&lane| f64::from_bits(lane)).sum::<f64>()
            },
        );
    }

    /// The sum of the squares so far. If that is 2^53 or more, so is the result.
    #[inline(always)]
    pub fn norm(&self) -> u64 {
        self.squares as u64
    }
}

/// A number as *groups* of vectors of digits. Each group takes the same whole number of bytes.
struct Groups<'a, S: Simd> {
    limbs: &'a [u64],
    bytes: usize,
    fields: Fields<S>,
    places: [Place<S>; MAX_LANES],
    squares: [S::Float; 2],
}

impl<'a, S: Simd> Groups<'a, S> {
    /// The vectors in a group. Two or more keep both sums of squares going.
    const LEN: usize = if S::LANES < 8 { 8 / S::LANES } else { 2 };

    #[inline(always)]
    fn new(simd: S, limbs: &'a [u64], bits: u32) -> Self {
        let fields = Fields::new(simd, bits as usize);
        let mut places = [Place::new(simd, fields, bits, 0); MAX_LANES];
        unroll!(k in Self::LEN => { places[k] = Place::new(simd, fields, bits, k); });
        let bytes = Self::LEN * S::LANES / 8 * bits as usize;
        Self { limbs, bytes, fields, places, squares: [simd.splat_float(0.0); 2] }
    }

    /// How many of `count` groups from byte `start` on can be read with no further check. They have
    /// a byte of the number before them, and `REACH` after them.
    #[inline(always)]
    fn inner(&self, start: usize, count: usize) -> usize {
        let room = size_of_val(self.limbs).saturating_sub(start + S::REACH);
        match room >= count * self.bytes {
            _ if start == 0 || !LITTLE_ENDIAN => 0,
            true => count,
            false => room / self.bytes,
        }
    }

    /// Sets one `part` of `points` to the digits from group `first` on.
    #[inline(always)]
    fn read(&mut self, points: &mut [Point<S>], part: usize, first: usize) {
        let (mut groups, mut start) = (points.chunks_exact_mut(Self::LEN), first * self.bytes);
        loop {
            let inner = self.inner(start, groups.len());
            let mut bytes = self.limbs.as_ptr().cast::<u8>().wrapping_add(start);
            for points in groups.by_ref().take(inner) {
                unroll!(k in Self::LEN => {
                    let place = &self.places[k];
                    // SAFETY: the vector starts within an inner group, or at the byte before it.
                    let words = unsafe { self.fields.words_at(bytes.wrapping_add(place.byte)) };
                    *points[k].part(part) = place.digits(words, &mut self.squares[k % 2]);
                });
                bytes = bytes.wrapping_add(self.bytes);
            }
            let Some(points) = groups.next() else { break };
            start += inner * self.bytes;
            unroll!(k in Self::LEN => {
                let place = &self.places[k];
                let words = self.fields.words_near(self.limbs, start.wrapping_add(place.byte));
                *points[k].part(part) = place.digits(words, &mut self.squares[k % 2]);
            });
            start += self.bytes;
        }
    }
}

/// Where one vector's digits lie, and how to turn them into doubles with no shift.
///
/// A field is read with the two bits below it, and left where it is in its lane. An exponent for
/// that place makes them its half and its quarter. The quarter is set, so that rounding to the
/// nearest integer adds the half.
#[derive(Clone, Copy)]
struct Place<S: Simd> {
    /// Its first byte, counted from its group's. That of a group's first vector wraps to -1.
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
        *squares = digits * digits + *squares;
        digits
    }
}
