//! The passes within a row of the transform modulo one prime. They recurse depth first, down to blocks.

use super::block::{self, node_pass};
use super::field::{Field, SIGNED, Vector};
use super::primes::Prime;
use super::twiddles::{Roots, Table};
use super::{BLOCK, leaves, offset_log};
use crate::host::threads::for_chunks;
use crate::kernel::grid::Grid;
use crate::kernel::simd::Simd;
use crate::kernel::transform::{Layout, Source, SpectraProduct};

/// The transform modulo one prime. Node `k` has the children `4k..4k + 4`.
pub struct Tree<F: Field> {
    pub field: F,
    pub prime: &'static Prime,
    pub forward: Roots,
    pub inverse: Roots,
}

impl<F: Field> Tree<F> {
    pub fn new(simd: F::Simd, prime: &'static Prime) -> Self {
        simd.run(
            #[inline(always)]
            || {
                let field = F::new(simd, prime);
                let forward = Roots::new(field, prime, &prime.forward);
                Self { field, prime, forward, inverse: Roots::new(field, prime, &prime.inverse) }
            },
        )
    }

    pub fn forward(&self, node: usize, points: &mut [Vector<F>], threads: usize) {
        let simd = self.field.simd();
        if let Ok(block) = <&mut [_; BLOCK]>::try_from(&mut *points) {
            return simd.run(
                #[inline(always)]
                move || {
                    let field = self.field;
                    let mut table = Table::ZERO;
                    self.forward.fill(field, table.rows(), node, BLOCK.ilog2());
                    block::forward(field, &table, block, true);
                },
            );
        }
        self.wide_pass::<true>(node, points, threads);
        for_chunks(threads, points, points.len() / 4, &|child, points, threads| {
            self.forward(4 * node + child, points, threads);
        });
    }

    /// `index` is that of its prime.
    pub fn convolve(
        &self,
        node: usize,
        points: &mut [Vector<F>],
        (source, index): (Source, usize),
        layout: Layout,
    ) {
        let (simd, threads) = (self.field.simd(), layout.threads);
        if let Ok(block) = <&mut [_; BLOCK]>::try_from(&mut *points) {
            let limb = node * BLOCK * F::Simd::LANES;
            if let Source::Sum(terms) = source {
                self.sum_leaves(node, block, (terms, index * layout.len + limb), layout);
            }
            return simd.run(
                #[inline(always)]
                move || {
                    let field = self.field;
                    let mut table = Table::ZERO;
                    if source.needs_points() {
                        let other = source.other(limb).map(|other| simd.view(other));
                        self.forward.fill(field, table.rows(), node, BLOCK.ilog2());
                        block::forward(field, &table, block, other.is_none());
                        leaves::multiply(field, &table, block, other);
                    }
                    self.inverse.fill(field, table.rows(), node, BLOCK.ilog2());
                    block::inverse(field, &table, block);
                },
            );
        }
        if source.needs_points() {
            self.wide_pass::<true>(node, points, threads);
        }
        for_chunks(threads, points, points.len() / 4, &|child, points, threads| {
            self.convolve(4 * node + child, points, (source, index), Layout { threads, ..layout });
        });
        self.wide_pass::<false>(node, points, threads);
    }

    /// Sets the leaves of a block to the sum of the `terms`, whose spectra have theirs from `limb` on.
    fn sum_leaves(
        &self,
        node: usize,
        block: &mut block::Block<F>,
        (terms, limb): (&[SpectraProduct], usize),
        Layout { len, bits, .. }: Layout,
    ) {
        let (field, simd, prime) = (self.field, self.field.simd(), self.prime);
        // Equal coefficients show only in the first leaf, times the length in vectors.
        let offset = (node == 0).then(|| {
            let log = offset_log(len, bits, terms.len()) + (len / F::Simd::LANES).ilog2();
            prime.mul(prime.pow(2, log.into()), prime.pow(2, bits.into()) - 1)
        });
        simd.run(
            #[inline(always)]
            move || {
                block.fill(simd.splat(0));
                if let Some(offset) = offset {
                    // A product with 1 scales it as the leaves are scaled.
                    let one = field.factor(field.residue(simd.splat(1)));
                    block[0] = field.mul(field.residue(simd.splat(offset)), one, SIGNED);
                }
                let mut table = Table::ZERO;
                self.forward.fill(field, table.rows(), node, BLOCK.ilog2());
                for &SpectraProduct { spectra: [a, b], subtract } in terms {
                    let spectra = [simd.view(&a[limb..]), simd.view(&b[limb..])];
                    leaves::add(field, &table, block, spectra, subtract);
                }
            },
        );
    }

    fn wide_pass<const FORWARD: bool>(
        &self,
        node: usize,
        points: &mut [Vector<F>],
        threads: usize,
    ) {
        let (field, roots) = (self.field, if FORWARD { &self.forward } else { &self.inverse });
        Grid::new(points, 4, points.len() / 4).share(threads, |_, mut grid| {
            field.simd().run(
                #[inline(always)]
                move || {
                    node_pass::<F, FORWARD>(field, roots.of_node(field, node), grid.take_rows())
                },
            );
        });
    }
}
