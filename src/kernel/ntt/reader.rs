//! From limbs to residues.

use super::PIECE_BITS;
use super::field::{Field, Vector};
use super::primes::Prime;
use crate::kernel::fields::Fields;
use crate::kernel::simd::Simd;

/// Reads digits as residues.
pub struct Reader<F: Field> {
    field: F,
    pub fields: Fields<F::Simd>,
    bits: u32,
    /// The weights of the second and third pieces.
    weights: [F::Factor; 2],
}

impl<F: Field> Reader<F> {
    #[inline(always)]
    pub fn new(field: F, prime: &Prime, bits: u32) -> Self {
        let weights = [
            field.constant(prime, prime.pow(2, PIECE_BITS.into())),
            field.constant(prime, prime.pow(2, (2 * PIECE_BITS).into())),
        ];
        Self { field, fields: Fields::new(field.simd(), bits as usize), bits, weights }
    }

    /// The digits in `fields` from byte `start` on, each a sum of up to three products.
    #[inline(always)]
    pub fn read(&self, fields: &Fields<F::Simd>, limbs: &[u64], start: usize) -> Vector<F> {
        let (field, simd) = (self.field, self.field.simd());
        let mut sum = simd.splat(0);
        if start >= size_of_val(limbs) {
            return sum;
        }
        let pieces = fields.far(limbs, start, PIECE_BITS as u8 / 8);
        unroll!(piece in 3 => {
            let below = piece as u32 * PIECE_BITS;
            if piece < 2 || self.bits > below {
                let mask = simd.splat((1 << (self.bits - below).min(PIECE_BITS)) - 1);
                let value = field.residue(pieces[piece] & mask);
                sum = if piece == 0 { value } else { field.add(sum, field.mul(value, self.weights[piece - 1])) };
            }
        });
        sum
    }
}
