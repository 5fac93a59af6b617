//! Twiddles, made as each subtree needs them: a whole table would be an eighth of the data.

use super::BLOCK;
use super::field::{Factor, Field, UNSIGNED};
use super::primes::{Powers, Prime, ROOTS};
use crate::kernel::simd::{MAX_LANES, Simd};

/// The twiddles in the widest level of a block.
const LEADING: usize = BLOCK / 2;

/// One direction's [`Powers`], in a field's own form.
pub struct Roots {
    /// Each has the field's scale factor, which a product divides out again.
    roots: [u64; ROOTS],
    leading: [u64; LEADING],
    /// The square of the field's scale factor.
    unit: u64,
}

impl Roots {
    #[cfg_attr(not(compact_ntt), inline(always))]
    pub fn new<F: Field>(field: F, prime: &Prime, powers: &Powers) -> Self {
        let simd = field.simd();
        let scale = prime.shifted(1, F::SCALE_BITS);
        let (mut roots, mut leading, mut unit) = (powers.roots, [0; LEADING], [0; MAX_LANES]);
        let factor = field.constant(prime, scale);
        for roots in roots.chunks_exact_mut(F::Simd::LANES) {
            simd.store_at(
                roots,
                0,
                field.tighten(field.mul(field.residue(simd.load(roots)), factor, UNSIGNED)),
            );
        }
        simd.store_at(&mut leading, 0, field.tighten(field.residue(simd.load(&powers.leading))));
        for level in F::Simd::LANES.ilog2()..LEADING.ilog2() {
            let root = field.factor(simd.splat(roots[level as usize]));
            for j in (0..1 << level).step_by(F::Simd::LANES) {
                let twiddles = field.mul(simd.load_at(&leading, j), root, UNSIGNED);
                simd.store_at(&mut leading, (1 << level) + j, field.tighten(twiddles));
            }
        }
        simd.store_at(
            &mut unit,
            0,
            field.tighten(field.residue(simd.splat(prime.mul(scale, scale)))),
        );
        Self { roots, leading, unit: unit[0] }
    }

    /// Sets `table` to the twiddles of `levels` radix-2 levels, from `node` down: entry `2^d + j`
    /// is twiddle `node * 2^d + j`, which is twiddle `node * 2^d` times twiddle `j`.
    #[cfg_attr(not(compact_ntt), inline(always))]
    pub fn fill<F: Field>(&self, field: F, table: [&mut [u64]; 2], node: usize, levels: u32) {
        let (simd, lanes) = (field.simd(), F::Simd::LANES);
        let mut firsts = [self.unit; 8];
        let mut bits = node;
        while bits != 0 {
            let roots = &self.roots[bits.trailing_zeros() as usize..];
            for level in (0..levels as usize).step_by(lanes) {
                let product = field.mul(
                    simd.load_at(&firsts, level),
                    field.factor(simd.load_at(roots, level)),
                    UNSIGNED,
                );
                simd.store_at(&mut firsts, level, field.tighten(product));
            }
            bits &= bits - 1;
        }
        // A level narrower than a vector spills into the next, which then writes over it.
        for level in 0..levels {
            let first = field.factor(simd.splat(firsts[level as usize]));
            for vector in 0..(1_usize << level).div_ceil(lanes) {
                let j = vector * lanes;
                let twiddles =
                    field.tighten(field.mul(simd.load_at(&self.leading, j), first, UNSIGNED));
                let factors = field.factor(twiddles);
                unroll!(word in F::FACTOR_WORDS => {
                    simd.store_at(table[word], (1 << level) + j, factors[word]);
                });
            }
        }
    }

    /// The twiddles of the one butterfly at `node`.
    #[cfg_attr(not(compact_ntt), inline(always))]
    pub fn of_node<F: Field>(&self, field: F, node: usize) -> [Factor<F>; 3] {
        let mut table = Table::<{ 2 * MAX_LANES }>::ZERO;
        self.fill(field, table.rows(), node, 2);
        table.factors(field, 1)
    }
}

/// Twiddles as factors, with a row for each word of one.
#[repr(align(64))]
pub struct Table<const N: usize>([[u64; N]; 2]);

impl<const N: usize> Table<N> {
    pub const ZERO: Self = Self([[0; N]; 2]);

    #[inline(always)]
    pub fn rows(&mut self) -> [&mut [u64]; 2] {
        let [first, second] = &mut self.0;
        [first, second]
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn factor<F: Field>(&self, field: F, entry: usize) -> Factor<F> {
        let simd = field.simd();
        [simd.splat(self.0[0][entry]), simd.splat(self.0[F::FACTOR_WORDS - 1][entry])]
    }

    /// The three twiddles of the radix-4 butterfly at `entry`.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn factors<F: Field>(&self, field: F, entry: usize) -> [Factor<F>; 3] {
        [
            self.factor(field, entry),
            self.factor(field, 2 * entry),
            self.factor(field, 2 * entry + 1),
        ]
    }
}
