//! A *direct* transform multiplies polynomials under the caller's own modulus, where that has the roots of unity.
//! It needs no primes of ours, and no Chinese remainder step. `docs/ntt.md` proves its ranges.
//!
//! Node `k` of the tree splits its modulus `x^2h - w^2` into `x^h - w` and `x^h + w`, where `w` is twiddle `k`.
//! Those are the nodes `2k` and `2k + 1`. The root is node 0, and a leaf is one vector.

use super::block::node_pass;
use super::doubles::Doubles;
use super::field::{Factor, Field, SIGNED};
use crate::host::rounding;
use crate::kernel::grid::rows;
use crate::kernel::pass::{array, pipeline};
use crate::kernel::simd::{MAX_LANES, Simd};

/// The most bits in the modulus, and in a coefficient.
pub const MODULUS_BITS: u32 = 50;
pub const COEFFICIENT_BITS: u64 = 51;
/// The shortest transform, in vectors.
pub const LEAST_POINTS: usize = 16;
/// A subtree of up to this many vectors is transformed level by level.
const BLOCK: usize = 256;

/// A transform of `points` vectors, which is a power of two.
pub struct Domain<'a> {
    pub modulus: u64,
    pub points: usize,
    /// Entry `i` to the power `2^(i + 1)` is -1, and it is the square of the next entry. The last has the order
    /// `points`.
    pub roots: &'a [u64],
}

/// The aligned words that a transform of so many `points` needs.
pub fn scratch(points: usize, lanes: usize) -> usize {
    2 * points * lanes + points / 2 + MAX_LANES
}

/// The direct transform on one instruction set's vectors.
pub trait DirectKernel: Sync {
    /// Sets `out` to the least residues of the product's coefficients, which the transform has room for.
    fn run(&self, domain: &Domain, out: &mut [u64], operands: [&[u64]; 2], scratch: &mut [u64]);
}

impl<S: Simd> DirectKernel for S {
    fn run(&self, domain: &Domain, out: &mut [u64], [a, b]: [&[u64]; 2], scratch: &mut [u64]) {
        assert!(domain.points >= LEAST_POINTS && domain.points == 2 << domain.roots.len());
        assert!(domain.modulus < 1 << MODULUS_BITS && out.len() <= domain.points * S::LANES);
        let (points, twiddles) = scratch.split_at_mut(2 * domain.points * S::LANES);
        let (x, y) = self.view_mut(points).split_at_mut(domain.points);
        rounding::in_default_mode(&mut || {
            let tree = Tree::new(*self, domain, twiddles);
            // The passes have radix 4. If that leaves one level over, loading and storing make it.
            let len = 1 << (domain.points.ilog2() & !1);
            let is_square = core::ptr::eq(a, b);
            tree.load(x, a, len);
            if !is_square {
                tree.load(y, b, len);
            }
            for (node, (x, y)) in x.chunks_mut(len).zip(y.chunks_mut(len)).enumerate() {
                tree.convolve(node, x, (!is_square).then_some(y));
            }
            tree.store(out, x, len, domain.modulus);
        });
    }
}

type Residues<S> = Doubles<S, true>;

struct Tree<'a, S: Simd> {
    field: Residues<S>,
    /// Twiddle `k` is the product of `roots[i]` over the set bits `i` of `k`.
    twiddles: &'a [u64],
}

impl<'a, S: Simd> Tree<'a, S> {
    fn new(simd: S, domain: &Domain, twiddles: &'a mut [u64]) -> Self {
        let field = simd.run(
            #[inline(always)]
            || {
                let field = Residues::modulo(simd, domain.modulus);
                simd.store_at(twiddles, 0, field.residue(simd.splat(1)));
                for (level, &root) in domain.roots.iter().enumerate() {
                    let root = field.factor(field.tighten(field.residue(simd.splat(root))));
                    // A level that is narrower than a vector spills into the next, which then writes over it.
                    for start in (0..1 << level).step_by(S::LANES) {
                        let next =
                            field.tighten(field.mul(simd.load_at(twiddles, start), root, SIGNED));
                        simd.store_at(twiddles, (1 << level) + start, next);
                    }
                }
                field
            },
        );
        Self { field, twiddles }
    }

    /// The twiddles of the butterfly of radix 4 at `node`, or their inverses.
    ///
    /// Twiddles whose indices have the same top bit, and complementary bits below it, have the product -1.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn factors<const FORWARD: bool>(&self, node: usize) -> [Factor<Residues<S>>; 3] {
        const SIGN: u64 = 1 << 63;
        let twiddle = inlined!(|index: usize| self.twiddles[index]);
        let words = match node {
            _ if FORWARD => [twiddle(node), twiddle(2 * node), twiddle(2 * node + 1)],
            0 => [twiddle(0), twiddle(0), twiddle(1) ^ SIGN],
            _ => {
                let mirror = node ^ ((1 << node.ilog2()) - 1);
                [twiddle(mirror) ^ SIGN, twiddle(2 * mirror + 1) ^ SIGN, twiddle(2 * mirror) ^ SIGN]
            }
        };
        array(inlined!(|k: usize| self.field.factor(self.field.simd().splat(words[k]))))
    }

    /// Sets `points` to the nodes of `len` vectors, of which there are one or two, for these `coefficients`.
    fn load(&self, points: &mut [S::Word], coefficients: &[u64], len: usize) {
        let (field, simd) = (self.field, self.field.simd());
        simd.run(
            #[inline(always)]
            move || {
                let residue =
                    inlined!(|limbs: &[u64]| field.tighten(field.residue(simd.load(limbs))));
                let (whole, mut last) = (coefficients.chunks_exact(S::LANES), [0; MAX_LANES]);
                last[..whole.remainder().len()].copy_from_slice(whole.remainder());
                let (low, rest) = points.split_at_mut(whole.len());
                for (point, limbs) in low.iter_mut().zip(whole) {
                    *point = residue(limbs);
                }
                rest.fill(simd.splat(0));
                if let Some(point) = rest.first_mut() {
                    *point = residue(&last);
                }
                let (left, right) = points.split_at_mut(len);
                for (x, y) in left.iter_mut().zip(right) {
                    (*x, *y) = (field.add(*x, *y), field.sub(*x, *y));
                }
            },
        );
    }

    /// Undoes [`Self::load`], and divides by the number of points.
    fn store(&self, out: &mut [u64], points: &mut [S::Word], len: usize, modulus: u64) {
        let (field, simd) = (self.field, self.field.simd());
        let reciprocal = modulus - (modulus >> points.len().ilog2());
        simd.run(
            #[inline(always)]
            move || {
                let (left, right) = points.split_at_mut(len);
                for (x, y) in left.iter_mut().zip(right) {
                    (*x, *y) = (field.add(*x, *y), field.sub(*x, *y));
                }
                let scale = field.factor(field.tighten(field.residue(simd.splat(reciprocal))));
                let least = inlined!(|point: S::Word| {
                    let signed = field.integer(field.mul(point, scale, SIGNED));
                    signed + (simd.splat(modulus) & (simd.splat(0) - (signed >> 63)))
                });
                let (count, mut last) = (out.len() / S::LANES, [0; MAX_LANES]);
                let (whole, rest) = out.split_at_mut(count * S::LANES);
                for (limbs, point) in whole.chunks_exact_mut(S::LANES).zip(&*points) {
                    simd.store_at(limbs, 0, least(*point));
                }
                if let Some(point) = points.get(count) {
                    simd.store_at(&mut last, 0, least(*point));
                    rest.copy_from_slice(&last[..rest.len()]);
                }
            },
        );
    }

    /// Sets `x` to its product with `y`, or with itself, under the modulus of `node`. Its length is a power of 4,
    /// and the product comes out that many times too large.
    fn convolve(&self, node: usize, x: &mut [S::Word], mut y: Option<&mut [S::Word]>) {
        let levels = if x.len() > BLOCK { 1 } else { x.len().ilog2() / 2 };
        for points in [Some(&mut *x), y.as_deref_mut()].into_iter().flatten() {
            (0..levels).for_each(|level| self.pass::<true>(node, 1 << (2 * level), points));
        }
        if x.len() > BLOCK {
            let len = x.len() / 4;
            for (child, x) in x.chunks_mut(len).enumerate() {
                self.convolve(
                    4 * node + child,
                    x,
                    y.as_deref_mut().map(|y| &mut y[child * len..][..len]),
                );
            }
        } else {
            self.leaves(node, x, y.as_deref());
        }
        (0..levels).rev().for_each(|level| self.pass::<false>(node, 1 << (2 * level), x));
    }

    /// One pass of radix 4, over the `count` nodes that the `points` of `node` have been split into.
    #[inline(never)]
    fn pass<const FORWARD: bool>(&self, node: usize, count: usize, points: &mut [S::Word]) {
        let (field, first, len) = (self.field, node * count, points.len() >> count.ilog2());
        field.simd().run(
            #[inline(always)]
            move || {
                if len > 4 {
                    for (index, points) in points.chunks_exact_mut(len).enumerate() {
                        node_pass::<_, FORWARD>(
                            field,
                            self.factors::<FORWARD>(first + index),
                            rows(points),
                        );
                    }
                    return;
                }
                pipeline(
                    points.as_chunks_mut::<4>().0,
                    count,
                    #[inline(always)]
                    |groups, i| {
                        field.first_level::<FORWARD>(groups[i], &self.factors::<FORWARD>(first + i))
                    },
                    #[inline(always)]
                    |groups, i, y| {
                        groups[i] =
                            field.second_level::<FORWARD>(y, &self.factors::<FORWARD>(first + i))
                    },
                );
            },
        );
    }

    /// Multiplies the leaves of `node`. Each pair has the moduli `x^LANES - w` and `x^LANES + w`.
    #[inline(never)]
    fn leaves(&self, node: usize, x: &mut [S::Word], y: Option<&[S::Word]>) {
        let (field, simd, count) = (self.field, self.field.simd(), x.len() / 2);
        let (twiddles, y) =
            (&self.twiddles[node * count..][..count], y.map(|y| y.as_chunks::<2>().0));
        simd.run(#[inline(always)] move || {
            pipeline(
                x.as_chunks_mut::<2>().0,
                count,
                #[inline(always)]
                |pairs, i| {
                    let w = field.factor(simd.splat(twiddles[i]));
                    let wrapped = inlined!(|k: usize| {
                        let product = field.mul(pairs[i][k], w, SIGNED);
                        if S::LANES > 4 { field.tighten(product) } else { product }
                    });
                    [wrapped(0), field.sub(simd.splat(0), wrapped(1))]
                },
                #[inline(always)]
                |pairs, i, wrapped| {
                    let other = if let Some(y) = y { y[i] } else { pairs[i] };
                    unroll!(k in 2 => {
                        pairs[i][k] = field.leaf(pairs[i][k], wrapped[k], &field.tighten(other[k]));
                    });
                },
            );
        });
    }
}
