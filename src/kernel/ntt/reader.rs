//! From limbs to residues.

use super::MAX_BITS;
use super::field::{Factor, Field, Vector};
use super::primes::Prime;
use crate::kernel::fields::{Fields, LITTLE_ENDIAN};
use crate::kernel::pass::pipeline;
use crate::kernel::simd::Simd;

/// Digits enter a field in two or three pieces of this many bits.
pub const PIECE_BITS: u32 = 48;

/// The most digits that are read at once.
pub const BATCH: usize = 128;
/// The limbs that a read may touch beyond its digits.
const MARGIN: usize = 12;

/// Reads a number's digits as residues.
pub struct Reader<'a, F: Field> {
    field: F,
    limbs: &'a [u64],
    bits: u32,
    /// What a piece is worth beside the one below it.
    weight: Factor<F>,
}

impl<'a, F: Field> Reader<'a, F> {
    #[inline(always)]
    pub fn new(field: F, prime: &Prime, limbs: &'a [u64], bits: u32) -> Self {
        Self { field, limbs, bits, weight: field.constant(prime, 1 << PIECE_BITS) }
    }

    /// Where vector `index` starts.
    #[inline(always)]
    fn bit(&self, index: usize) -> u64 {
        (index * F::Simd::LANES) as u64 * u64::from(self.bits)
    }

    /// Whether the number ends below vector `index`.
    #[inline(always)]
    pub fn ends_before(&self, index: usize) -> bool {
        self.bit(index) / 64 >= self.limbs.len() as u64
    }

    /// Fills `out`, of at most [`BATCH`] digits, with inputs for the forward passes, from vector `first` on.
    #[cfg_attr(not(compact_ntt), inline(always))]
    pub fn read(&self, out: &mut [Vector<F>], first: usize) {
        if self.ends_before(first) {
            return out.fill(self.field.lift(self.field.simd().splat(0)));
        }
        let (bit, len) = (self.bit(first), (self.bit(out.len()) / 64) as usize + MARGIN);
        let mut limbs = &self.limbs[(bit / 64) as usize..];
        let padded: [u64; BATCH * MAX_BITS as usize / 64 + MARGIN];
        if limbs.len() < len || !LITTLE_ENDIAN {
            padded = pad(limbs);
            limbs = &padded;
        }
        if self.bits > 2 * PIECE_BITS {
            self.read_pieces::<3>(out, limbs, bit as usize % 64);
        } else {
            self.read_pieces::<2>(out, limbs, bit as usize % 64);
        }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn read_pieces<const N: usize>(&self, out: &mut [Vector<F>], limbs: &[u64], first_bit: usize) {
        let (field, simd, len) = (self.field, self.field.simd(), out.len());
        // A vector of eight digits starts on a whole byte, so its fields are never shifted.
        const { assert!(F::Simd::GRAIN == 1 || F::Simd::LANES == 8) };
        let fields = Fields::new(simd, self.bits as usize);
        let whole = simd.splat((1 << PIECE_BITS) - 1);
        let top = simd.splat((1 << (self.bits - (N as u32 - 1) * PIECE_BITS)) - 1);
        pipeline(
            out,
            len,
            #[inline(always)]
            |_, index| {
                let bit = first_bit + self.bit(index) as usize;
                simd.prefetch(limbs, bit / 64 + 256, 2 * F::Simd::LANES);
                let fields = fields.shifted(bit as u32 % 8);
                let mut pieces = fields.far::<N>(limbs, bit / 8, PIECE_BITS as u8 / 8);
                unroll!(k in N => {
                    pieces[k] = field.residue(pieces[k] & if k + 1 < N { whole } else { top });
                });
                pieces
            },
            #[inline(always)]
            |out, index, pieces| {
                let mut sum = pieces[N - 1];
                unroll!(k in N - 1 => { sum = field.append(sum, self.weight, pieces[N - 2 - k]); });
                out[index] = sum;
            },
        );
    }
}

/// The first `limbs`, stored little-endian, and then zeros.
///
/// A bounds test for each limb would compile to masked loads, and qemu 7.2 faults on those when a
/// masked lane is in an unmapped page.
#[cold]
fn pad<const N: usize>(limbs: &[u64]) -> [u64; N] {
    let mut padded = [0; N];
    padded.iter_mut().zip(limbs).for_each(|(copy, limb)| *copy = limb.to_le());
    padded
}
