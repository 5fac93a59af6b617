//! From limbs to balanced digits.

use super::INTEGERS;
use crate::kernel::fields::Fields;
use crate::kernel::simd::{Float, Simd, lanes};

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
