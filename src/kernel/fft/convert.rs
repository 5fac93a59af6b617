//! Conversion from limbs to balanced digits, and from rounded coefficients back to limbs.

use super::MAX_BITS;
use super::complex::Complex;
use crate::kernel::fields::Fields;
use crate::kernel::limbs::add_signed;
use crate::kernel::simd::{Float, MAX_LANES, Simd, bytes_mut, lanes};

/// 2^52: from here up to 2^53, a double's low bits are an integer.
const INTEGERS: f64 = (1_u64 << 52) as f64;

/// Reads balanced digits, and sums their squares.
///
/// A digit is its field as a signed value, plus the top bit of the field below. So it is at most
/// `2^(bits - 1)` in size, and no carry runs along the number.
pub struct Reader<'a, S: Simd> {
    simd: S,
    limbs: &'a [u64],
    bits: u32,
    fields: Fields<S>,
    /// `fields` at the current column, and the byte where that starts.
    column: (Fields<S>, usize),
    squares: S::Float,
}

impl<'a, S: Simd> Reader<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, limbs: &'a [u64], bits: u32) -> Self {
        let fields = Fields::new(simd, bits as usize);
        Self { simd, limbs, bits, fields, column: (fields, 0), squares: simd.splat_float(0.0) }
    }

    /// Moves to vector `column`.
    #[inline(always)]
    pub fn seek(&mut self, column: usize) {
        // Each field is read with the bit below it.
        let bit = (column * S::LANES) as i64 * i64::from(self.bits) - 1;
        self.column = (self.fields.shifted(bit as u32 % 8), (bit >> 3) as usize);
    }

    /// The digits `ahead` vectors past the current one, which must be a multiple of 8 lanes.
    #[inline(always)]
    pub fn read(&mut self, ahead: usize) -> S::Float {
        let (simd, bits) = (self.simd, self.bits);
        let start = self.column.1.wrapping_add(ahead * S::LANES / 8 * bits as usize);
        if start as isize >= size_of_val(self.limbs) as isize {
            return simd.splat_float(0.0);
        }
        let field = self.column.0.near(self.limbs, start) & simd.splat((2 << bits) - 1);
        // Flipping the sign bit biases the digit by `2^(bits - 1)`.
        let doubled = (field ^ simd.splat(INTEGERS.to_bits() << 1 | 1 << bits)) + simd.splat(1);
        let bias = simd.splat(INTEGERS.to_bits() + (1 << (bits - 1)));
        let digits = S::Float::from_bits(doubled >> 1) - S::Float::from_bits(bias);
        self.squares = digits.mul_add(digits, self.squares);
        digits
    }

    /// The sum of the squares so far. If that is 2^53 or more, so is the result.
    #[inline(always)]
    pub fn norm(&self) -> u64 {
        lanes(&[self.squares]).iter().map(|&lane| f64::from_bits(lane)).sum::<f64>() as u64
    }
}

/// Carries `LANES` separate segments of the product side by side, one to a lane.
///
/// A biased coefficient is `c + G * (2^bits - 1)`, and a biased carry is `carry + G`. Their sum
/// is positive, has the right low bits, and shifts down to the next biased carry. `G` is chosen so
/// that the biased coefficient is the bit pattern of a rounded double.
struct Segments<S: Simd> {
    carries: S::Word,
    /// The limb being filled.
    partial: S::Word,
    /// The limbs of the current 64 digits.
    limbs: [S::Word; MAX_BITS as usize + 1],
}

/// Scales, rounds and carries `points` into `out`. Returns the carry, if `out` is as long as they.
#[inline(always)]
pub fn pack<S: Simd>(simd: S, out: &mut [u64], points: &[Complex<S::Float>], bits: u32) -> i128 {
    let (zero, mask) = (simd.splat(0), (1_u64 << bits) - 1);
    let guard = (1.5 * INTEGERS).to_bits() / mask;
    let bias = S::Float::from_bits(simd.splat(guard * mask));
    let scale = simd.splat_float(1.0 / points.len() as f64);
    let start = || Segments::<S> { carries: simd.splat(guard), partial: zero, limbs: [zero; _] };
    // The real parts, then the imaginary ones. Each segment has as many digits as there are points.
    let mut halves = [start(), start()];
    let (vectors, segment_bytes) = (points.len() / S::LANES, points.len() / 8 * bits as usize);

    for first in (0..vectors).step_by(64 / S::LANES) {
        let end = vectors.min(first + 64 / S::LANES);
        let (mut filled, mut position) = (0, 0);
        for vector in (first..end).step_by(2_usize.div_ceil(S::LANES)) {
            let mut digits = [[zero; MAX_LANES]; 2];
            unroll!(row in if S::LANES == 1 { 2 } else { S::LANES } => {
                let point = points[vector + row * if S::LANES == 1 { 1 } else { vectors }];
                digits[0][row] = point.re.mul_add(scale, bias).to_bits();
                digits[1][row] = point.im.mul_add(scale, bias).to_bits();
            });
            unroll!(half in 2 => { simd.transpose(&mut digits[half]); });
            unroll!(pair in S::LANES.div_ceil(2) => {
                let mut pairs = [zero; 2];
                unroll!(half in 2 => {
                    let low = digits[half][2 * pair] + halves[half].carries;
                    let high = digits[half][2 * pair + 1] + (low >> bits);
                    halves[half].carries = high >> bits;
                    pairs[half] = low & simd.splat(mask) | (high & simd.splat(mask)) << bits;
                    halves[half].partial = halves[half].partial | pairs[half] << position;
                });
                position += 2 * bits;
                if position >= 64 {
                    position -= 64;
                    unroll!(half in 2 => {
                        halves[half].limbs[filled] = halves[half].partial;
                        halves[half].partial = pairs[half] >> (2 * bits - position);
                    });
                    filled += 1;
                }
            });
        }
        let (start, count) =
            (first * S::LANES / 8 * bits as usize, 8 * filled + position as usize / 8);
        unroll!(half in 2 => {
            halves[half].limbs[filled] = halves[half].partial;
            for lane in 0..S::LANES {
                let start = start + (half * S::LANES + lane) * segment_bytes;
                write_lane::<S>(out, start, count, &halves[half].limbs, lane);
            }
        });
    }

    if cfg!(target_endian = "big") {
        out.iter_mut().for_each(|limb| *limb = u64::from_le(*limb));
    }
    let carries = [halves[0].carries, halves[1].carries];
    let mut carry = 0;
    for (segment, &biased) in lanes(&carries).iter().enumerate() {
        let end = (segment + 1) * segment_bytes;
        let amount = i128::from(biased.wrapping_sub(guard) as i64) << (end % 8 * 8);
        carry += add_signed(out.get_mut(end / 8..).unwrap_or_default(), amount);
    }
    carry
}

/// Writes `count` bytes from one lane of `limbs` at byte `start` of `out`, as far as they fit.
#[inline(always)]
fn write_lane<S: Simd>(
    out: &mut [u64],
    start: usize,
    count: usize,
    limbs: &[S::Word],
    lane: usize,
) {
    let target = bytes_mut(out).get_mut(start..).unwrap_or_default();
    let count = count.min(target.len());
    let (whole, rest) = target[..count].as_chunks_mut::<8>();
    for (chunk, limb) in whole.iter_mut().zip(limbs) {
        *chunk = lanes(core::slice::from_ref(limb))[lane].to_le_bytes();
    }
    for (index, byte) in rest.iter_mut().enumerate() {
        *byte = (lanes(limbs)[whole.len() * S::LANES + lane] >> (8 * index)) as u8;
    }
}
