//! The number-theoretic transform. `docs/ntt.md` describes it, and proves its ranges.
//!
//! Wide digits are multiplied as polynomials modulo `x^N - 1`, once for each of several primes.
//! Each butterfly splits a modulus into its factors, down to *leaves* of one vector, which are
//! multiplied by schoolbook. The Chinese remainder theorem then recovers the coefficients.

mod block;
pub mod crt;
pub mod direct;
mod doubles;
mod field;
mod first_pass;
mod integers;
mod last_pass;
mod leaves;
mod panel;
pub mod primes;
mod reader;
#[cfg(test)]
mod tests;
mod tree;
mod twiddles;

#[cfg(any(arch_avx, arch_aarch64, test))]
pub use doubles::Doubles;
pub use integers::{Integers, Wide};

use super::limbs::add_spilling;
use super::simd::Simd;
use super::transform::{Layout, Source, Transform};
use crate::host::threads::for_chunks;
pub use field::Field;
use field::{COLUMN_BITS, Vector};
use primes::PRIMES;
use tree::Tree;

/// A subtree of this many vectors is transformed level by level, from one table of twiddles.
const BLOCK: usize = 256;
/// The shortest transform, in vectors.
pub const MIN_POINTS: usize = 2 * BLOCK;
/// The most rows that the first pass makes.
const MAX_ROWS: usize = 16;
/// The widest digit.
pub const MAX_BITS: u32 = 3 * reader::PIECE_BITS;

/// The narrowest digit that the Chinese remainder step takes with this many primes.
pub const fn min_bits(primes: usize) -> u32 {
    (primes as u32 - 1) / 2 * COLUMN_BITS
}

/// A sum of so many `terms` has `K (2^bits - 1)` added to each coefficient, so that none is negative. That
/// takes `K` from the packed limbs. This is the base-2 logarithm of `K`.
pub fn offset_log(len: usize, bits: u32, terms: usize) -> u32 {
    bits + len.ilog2() + terms.next_power_of_two().ilog2()
}

/// What a product carries out of its last limb.
type Carry = [u64; 6];

/// The NTT in the arithmetic `F`.
pub struct Ntt<F: Field>(pub F::Simd);

/// The length is one of [`points_for`], up to 2^33 digits, with 3 to 6 primes. Unless it is a power of two, the
/// product must not wrap around.
impl<F: Field> Transform for Ntt<F> {
    fn unpack(&self, layout: Layout, prime: usize, points: &mut [u64], limbs: &[u64]) -> u64 {
        let (tree, points) =
            (&Tree::<F>::new(self.0, &PRIMES[prime]), self.0.view_mut(&mut points[..layout.len]));
        first_pass::run(tree, layout, points, limbs);
        0
    }

    fn forward(&self, layout: Layout, prime: usize, points: &mut [u64]) {
        let (tree, points) =
            (&Tree::<F>::new(self.0, &PRIMES[prime]), self.0.view_mut(&mut points[..layout.len]));
        for_chunks(layout.threads, points, row_len(points.len()), &|node, points, threads| {
            tree.forward(node, points, threads);
        });
    }

    fn convolve(&self, layout: Layout, prime: usize, points: &mut [u64], source: Source) {
        let (tree, points) =
            (&Tree::<F>::new(self.0, &PRIMES[prime]), self.0.view_mut(&mut points[..layout.len]));
        let len = row_len(points.len());
        for_chunks(layout.threads, points, len, &|node, points, threads| {
            tree.convolve(node, points, (source, prime), Layout { threads, ..layout });
        });
        last_pass::run(tree, points, crt::weight(layout.primes, prime), layout.threads);
    }

    /// The carry wraps around, so the result is always zero. `out` is only all ones, for a residue
    /// of zero, if the product is not zero.
    fn pack(&self, layout: Layout, out: &mut [u64], points: &[u64]) -> i128 {
        let pack = match layout.primes {
            3 => crt::pack::<F, 3>,
            4 => crt::pack::<F, 4>,
            5 => crt::pack::<F, 5>,
            _ => crt::pack::<F, 6>,
        };
        let mut carry = pack(self.0, layout, out, 0, points);
        // Knowing the length, LLVM tests the limbs as a vector, and crashes on that if the target
        // is soft-float and has been told of AVX2.
        while out.len() == layout.len / 64 * layout.bits as usize
            && core::hint::black_box(&carry[..]).iter().any(|&limb| limb != 0)
        {
            add_spilling(out, &mut carry);
        }
        0
    }
}

/// The NTT's own step, for a product whose coefficients are wanted one by one, and are not carried.
pub trait NttKernel: Transform {
    /// Turns one prime's convolved `points` into integers, from zero to twice the prime. Each is its coefficient
    /// times [the prime's weight](crt::weight).
    fn to_integers(&self, prime: usize, points: &mut [u64]);
}

impl<F: Field> NttKernel for Ntt<F> {
    fn to_integers(&self, prime: usize, points: &mut [u64]) {
        let (simd, prime) = (self.0, &PRIMES[prime]);
        if !F::IS_SIGNED {
            return;
        }
        simd.run(
            #[inline(always)]
            move || {
                let field = F::new(simd, prime);
                let one = field.residue(simd.splat(1));
                for point in simd.view_mut::<Vector<F>>(points) {
                    let [low, high] = field.columns(field.mul_add(None, *point, one));
                    *point = low + (high << COLUMN_BITS) + simd.splat(prime.p);
                }
            },
        );
    }
}

/// The length of each output of the first pass: the least power of 4 that will do, from one block up.
fn row_len(points: usize) -> usize {
    let log = points.div_ceil(MAX_ROWS).next_power_of_two().ilog2();
    BLOCK.max(1 << log.next_multiple_of(2))
}

/// The shortest transform of at `least` so many vectors. It is a whole number of rows.
pub fn points_for(least: usize) -> usize {
    least.max(MIN_POINTS).next_multiple_of(row_len(least))
}
