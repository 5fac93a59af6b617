//! Conversion from limbs to balanced digits, and from rounded coefficients back to limbs.

use super::complex::Complex;
use crate::kernel::fields::Fields;
use crate::kernel::limbs::add_signed;
use crate::kernel::simd::{Float, MAX_LANES, Plain, Simd, bytes_mut, lanes};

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
    /// The bytes in a row of the first pass.
    step: u32,
    /// How many rows have digits in the current column.
    rows: usize,
    squares: S::Float,
}

impl<'a, S: Simd> Reader<'a, S> {
    /// For rows of `len` vectors, which must be a multiple of 8 lanes.
    #[inline(always)]
    pub fn new(simd: S, limbs: &'a [u64], bits: u32, len: usize) -> Self {
        let (fields, step) = (Fields::new(simd, bits as usize), (len * S::LANES / 8) as u32 * bits);
        let rows = size_of_val(limbs) / step as usize + 1;
        Self { simd, limbs, bits, fields, step, rows, squares: simd.splat_float(0.0) }
    }

    /// Vector `column` of each row: `R` rows of real parts, then as many imaginary ones. Columns
    /// must be read in order.
    #[inline(always)]
    pub fn read<const R: usize>(&mut self, column: usize) -> [[S::Float; R]; 2] {
        let (limbs, step) = (self.limbs, self.step);
        // Each field is read with the bit below it.
        let bit = (column * S::LANES) as i64 * i64::from(self.bits) - 1;
        let (fields, start) = (self.fields.shifted(bit as u32 % 8), (bit >> 3) as usize);
        let at = |row: usize| start.wrapping_add(row.wrapping_mul(step as usize));
        if self.rows > 0 && at(self.rows - 1) as isize >= size_of_val(limbs) as isize {
            self.rows -= 1;
        }
        let mut digits = [[self.simd.splat_float(0.0); R]; 2];
        let inside = fields.each_near::<R>(
            limbs,
            (start, step, self.rows),
            #[inline(always)]
            |row, fields| digits[row / R][row % R] = self.balanced(fields),
        );
        if !inside {
            // An array of its own keeps the other one in registers.
            let mut edge = [[self.simd.splat_float(0.0); R]; 2];
            for (row, digits) in edge.as_flattened_mut().iter_mut().enumerate().take(self.rows) {
                *digits = self.balanced(fields.near(limbs, at(row)));
            }
            digits = edge;
        }
        digits
    }

    #[inline(always)]
    fn balanced(&mut self, fields: S::Word) -> S::Float {
        let (simd, bits) = (self.simd, self.bits);
        let field = fields & simd.splat((2 << bits) - 1);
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

/// Digits are carried this many at a time in each lane, which fills `bits` limbs.
const RUN: usize = 64;

/// One run of the real and the imaginary parts: first as pairs of digits, and then as limbs.
type Run<S> = [[<S as Simd>::Word; 2]; RUN / 2];

/// Scales, rounds and carries `points` into `out`. Returns the carry, if `out` is as long as they.
///
/// The real parts are `LANES` segments of the product, and the imaginary parts as many more. They
/// are carried side by side, one to a lane.
///
/// A biased coefficient is `c + G * (2^bits - 1)`, and a biased carry is `carry + G`. Their sum
/// is positive, has the right low bits, and shifts down to the next biased carry. `G` is chosen so
/// that the biased coefficient is the bit pattern of a rounded double.
#[inline(always)]
pub fn pack<S: Simd>(simd: S, out: &mut [u64], points: &[Complex<S::Float>], bits: u32) -> i128 {
    let (zero, mask) = (simd.splat(0), (1_u64 << bits) - 1);
    let guard = (1.5 * INTEGERS).to_bits() / mask;
    let bias = S::Float::from_bits(simd.splat(guard * mask));
    let scale = simd.splat_float(1.0 / points.len() as f64);
    // Each segment has as many digits as there are points.
    let (vectors, segment_bytes) = (points.len() / S::LANES, points.len() / 8 * bits as usize);
    let mut carries = [simd.splat(guard); 2];
    let mut run: Run<S> = [[zero; 2]; _];

    for first in (0..vectors).step_by(RUN / S::LANES) {
        let count = (vectors - first).min(RUN / S::LANES) * S::LANES / 2;
        for (index, pairs) in run[..count].chunks_exact_mut(S::LANES.div_ceil(2)).enumerate() {
            let mut digits = [[zero; MAX_LANES]; 2];
            unroll!(row in if S::LANES == 1 { 2 } else { S::LANES } => {
                let point = points[first + if S::LANES == 1 { 2 * index + row } else { index + row * vectors }];
                digits[0][row] = point.re.mul_add(scale, bias).to_bits();
                digits[1][row] = point.im.mul_add(scale, bias).to_bits();
            });
            unroll!(half in 2 => {
                simd.transpose(&mut digits[half]);
                unroll!(pair in S::LANES.div_ceil(2) => {
                    let low = digits[half][2 * pair] + carries[half];
                    let high = digits[half][2 * pair + 1] + (low >> bits);
                    carries[half] = high >> bits;
                    pairs[pair][half] = low & simd.splat(mask) | (high & simd.splat(mask)) << bits;
                });
            });
        }
        join(simd, &mut run, count, 2 * bits);
        let (start, len) = (first * S::LANES / 8 * bits as usize, count / 4 * bits as usize);
        write_lanes(simd, bytes_mut(out), (start, len, segment_bytes), &run);
    }

    if cfg!(target_endian = "big") {
        out.iter_mut().for_each(|limb| *limb = u64::from_le(*limb));
    }

    let mut carry = 0;
    for (segment, &biased) in lanes(&carries).iter().enumerate() {
        let end = (segment + 1) * segment_bytes;
        let amount = i128::from(biased.wrapping_sub(guard) as i64) << (end % 8 * 8);
        carry += add_signed(out.get_mut(end / 8..).unwrap_or_default(), amount);
    }
    carry
}

/// Puts the first `count` fields of `run`, of `bits` each, end to end in its first limbs.
#[inline(always)]
fn join<S: Simd>(simd: S, run: &mut Run<S>, count: usize, bits: u32) {
    let (mut partial, mut filled, mut position) = ([simd.splat(0); 2], 0, 0);
    for index in 0..count {
        let field = run[index];
        partial = [partial[0] | field[0] << position, partial[1] | field[1] << position];
        position += bits;
        if position >= 64 {
            position -= 64;
            run[filled] = partial;
            partial = [field[0] >> (bits - position), field[1] >> (bits - position)];
            filled += 1;
        }
    }
    run[filled] = partial;
}

/// Writes `len` bytes of each lane of `limbs` from byte `start` of its segment of `out`, as far as
/// they fit. It may overwrite later bytes of each segment.
#[inline(always)]
fn write_lanes<S: Simd>(
    simd: S,
    out: &mut [u8],
    (start, len, segment_bytes): (usize, usize, usize),
    limbs: &Run<S>,
) {
    let width = 8 * S::LANES;
    for (index, limbs) in limbs.chunks_exact(S::LANES).take(len.div_ceil(width)).enumerate() {
        let start = start + index * width;
        for half in 0..2 {
            let mut rows = [simd.splat(0); MAX_LANES];
            unroll!(row in S::LANES => { rows[row] = limbs[row][half]; });
            simd.transpose(&mut rows);
            let out = out.get_mut(half * S::LANES * segment_bytes + start..).unwrap_or_default();
            if start + width <= segment_bytes && (S::LANES - 1) * segment_bytes + width <= out.len()
            {
                unroll!(lane in S::LANES => {
                    write_limbs(&mut out[lane * segment_bytes..][..width], &[rows[lane]]);
                });
            } else {
                for (out, row) in out.chunks_mut(segment_bytes).zip(&{ rows }[..S::LANES]) {
                    let len = width.min(segment_bytes - start).min(out.len());
                    write_limbs(&mut out[..len], core::slice::from_ref(row));
                }
            }
        }
    }
}

/// Fills `out` with the first little-endian bytes of `vectors`.
#[inline(always)]
fn write_limbs<T: Plain>(out: &mut [u8], vectors: &[T]) {
    let mut limbs = [0; MAX_LANES];
    limbs.iter_mut().zip(lanes(vectors)).for_each(|(limb, lane)| *limb = lane.to_le());
    out.copy_from_slice(&bytes_mut(&mut limbs)[..out.len()]);
}
