//! A *direct* transform multiplies polynomials under the caller's own modulus, where that has the roots of unity.
//! It needs no primes of ours, and no Chinese remainder step. `docs/ntt.md` proves its ranges.
//!
//! Node `k` of the tree splits its modulus `x^2h - w^2` into `x^h - w` and `x^h + w`, where `w` is twiddle `k`.
//! Those are the nodes `2k` and `2k + 1`. The root is node 0, and a leaf is one vector.
//!
//! The product is found under two moduli. One is the root's left half. The other is the least node at the start of
//! its right half that has room for the rest of the product.

use super::block::node_pass;
use super::doubles::Doubles;
use super::field::{Factor, Field, Lift, SIGNED, UNSIGNED, Vector};
use super::integers::{Integers, Wide};
use crate::host::rounding;
use crate::kernel::grid::rows;
use crate::kernel::number::divide_wide;
use crate::kernel::pass::{array, pass, pipeline};
use crate::kernel::simd::{MAX_LANES, Simd};

/// The most bits in the modulus, and in a coefficient.
pub const MODULUS_BITS: u32 = 50;
pub const COEFFICIENT_BITS: u64 = 51;
/// A *small* modulus has at most this many bits, and its transform at most this many vectors.
pub const SMALL_BITS: u32 = 32;
pub const SMALL_POINTS: usize = 1 << 18;
/// The shortest transform, in vectors.
pub const LEAST_POINTS: usize = 16;
/// The second node has at least this many vectors, and at least one part in so many of the first.
const LEAST_NODE: usize = 4;
const MOST_RATIO: usize = 8;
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

impl Domain<'_> {
    pub fn is_small(&self) -> bool {
        self.modulus >> SMALL_BITS == 0 && self.points <= SMALL_POINTS
    }
}

/// The aligned words that a transform of so many `points` needs.
pub fn scratch(points: usize, lanes: usize) -> usize {
    points / 2 * (3 * lanes + 1) + MAX_LANES
}

/// The direct transform on one instruction set's vectors.
pub trait DirectKernel: Sync {
    /// Sets `out` to the least residues of the product's coefficients, which the transform has room for.
    fn run(&self, domain: &Domain, out: &mut [u64], operands: [&[u64]; 2], scratch: &mut [u64]);
}

/// Residues under a caller's modulus.
pub trait DirectField: Field {
    /// It panics if the modulus is too large.
    fn of_domain(simd: Self::Simd, domain: &Domain) -> Self;
    /// The input of a forward butterfly that equals these `integers`. The factor `one` multiplies by 1.
    fn coefficient(self, integers: Vector<Self>, one: Factor<Self>) -> Vector<Self>;
    /// The [`UNSIGNED`] negation of a [`SIGNED`] product. That of a tight residue is tight.
    fn negate(self, x: Vector<Self>) -> Vector<Self>;
    /// The least integers that equal an [`UNSIGNED`] product.
    fn least(self, product: Vector<Self>) -> Vector<Self>;
}

impl<S: Simd> DirectKernel for S {
    fn run(&self, domain: &Domain, out: &mut [u64], operands: [&[u64]; 2], scratch: &mut [u64]) {
        rounding::in_default_mode(&mut || {
            mul::<Doubles<S, true>>(*self, domain, out, operands, scratch)
        });
    }
}

/// The kernel for a [small](Domain::is_small) modulus, on a multiplier of integers.
#[cfg_attr(not(arch_avx), allow(dead_code))]
pub struct Small<S>(pub S);

impl<S: Wide> DirectKernel for Small<S> {
    fn run(&self, domain: &Domain, out: &mut [u64], operands: [&[u64]; 2], scratch: &mut [u64]) {
        mul::<Integers<S, true>>(self.0, domain, out, operands, scratch);
    }
}

fn mul<F: DirectField>(
    simd: F::Simd,
    domain: &Domain,
    out: &mut [u64],
    [a, b]: [&[u64]; 2],
    scratch: &mut [u64],
) {
    let (half, len) = (domain.points / 2, out.len().div_ceil(F::Simd::LANES));
    assert!(domain.points >= LEAST_POINTS.max(len) && domain.points == 2 << domain.roots.len());
    let rest = len.saturating_sub(half).max(half / MOST_RATIO).max(LEAST_NODE);
    let (points, twiddles) = scratch.split_at_mut(3 * half * F::Simd::LANES);
    let [left, spare, right] = rows(simd.view_mut(points));
    let right = &mut right[..rest.next_power_of_two()];
    let (tree, is_square) = (Tree::<F>::new(simd, domain, twiddles), core::ptr::eq(a, b));
    for (node, x) in [(0, &mut *left), (half / right.len(), &mut *right)] {
        let y = &mut spare[..x.len()];
        tree.load(node, x, a);
        if !is_square {
            tree.load(node, y, b);
        }
        tree.convolve(node, x, y, is_square);
    }
    let excess = tree.join(left, right, spare);
    let (low, high) = out.split_at_mut(out.len().min(half * F::Simd::LANES));
    tree.store(low, left, excess);
    tree.store(high, right, excess);
}

struct Tree<'a, F: DirectField> {
    field: F,
    modulus: u64,
    /// Twiddle `k` is the product of `roots[i]` over the set bits `i` of `k`. Each is tight, and scaled.
    twiddles: &'a [u64],
}

impl<'a, F: DirectField> Tree<'a, F> {
    fn new(simd: F::Simd, domain: &Domain, twiddles: &'a mut [u64]) -> Self {
        simd.run(
            #[inline(always)]
            move || {
                let field = F::of_domain(simd, domain);
                let tree = Self { field, modulus: domain.modulus, twiddles: &[] };
                simd.store_at(twiddles, 0, tree.tight(1));
                for (level, &root) in domain.roots.iter().enumerate() {
                    let root = field.factor(tree.tight(root));
                    // A level that is narrower than a vector spills into the next, which then writes over it.
                    for start in (0..1 << level).step_by(F::Simd::LANES) {
                        let next = field.mul(simd.load_at(twiddles, start), root, UNSIGNED);
                        simd.store_at(twiddles, (1 << level) + start, field.tighten(next));
                    }
                }
                Self { twiddles, ..tree }
            },
        )
    }

    /// The residue of `value` times the power of two that each product is divided by. `value` is a least residue.
    #[inline(always)]
    fn scaled(&self, value: u64) -> u64 {
        if F::SCALE_BITS == 0 {
            return value;
        }
        let shifted = u128::from(value) << F::SCALE_BITS;
        (shifted as u64).wrapping_sub(divide_wide(shifted, self.modulus).wrapping_mul(self.modulus))
    }

    /// The tight residue whose factor multiplies by `value`.
    #[inline(always)]
    fn tight(&self, value: u64) -> Vector<F> {
        self.field.tighten(self.field.residue(self.field.simd().splat(self.scaled(value))))
    }

    #[inline(always)]
    fn twiddle(&self, index: usize, is_negated: bool) -> Factor<F> {
        let twiddle = self.field.simd().splat(self.twiddles[index]);
        self.field.factor(if is_negated { self.field.negate(twiddle) } else { twiddle })
    }

    /// The twiddles of the butterfly of radix 4 at `node`, or their inverses.
    ///
    /// Twiddles whose indices have the same top bit, and complementary bits below it, have the product -1.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn factors<const FORWARD: bool>(&self, node: usize) -> [Factor<F>; 3] {
        match node {
            _ if FORWARD => {
                array(inlined!(|k: usize| self.twiddle([node, 2 * node, 2 * node + 1][k], false)))
            }
            0 => [self.twiddle(0, false), self.twiddle(0, false), self.twiddle(1, true)],
            _ => {
                let mirror = node ^ ((1 << node.ilog2()) - 1);
                array(inlined!(
                    |k: usize| self.twiddle([mirror, 2 * mirror + 1, 2 * mirror][k], true)
                ))
            }
        }
    }

    /// Finds the remainder of a polynomial by the modulus of `node`, by Horner's rule. `points` start as its vectors
    /// from `start` on, and `read` gives each vector below those. `start` is a multiple of their count.
    #[inline(always)]
    fn fold(
        &self,
        node: usize,
        points: &mut [Vector<F>],
        mut start: usize,
        read: impl Fn(usize) -> Vector<F>,
    ) {
        let (field, root) = (self.field, self.twiddle(node / 2, node % 2 == 1));
        while start > 0 {
            start -= points.len();
            for index in 0..points.len() {
                points[index] =
                    field.add(field.mul(points[index], root, SIGNED), read(start + index));
            }
        }
    }

    /// Sets `points` to the polynomial with these `coefficients`, under the modulus of `node`.
    fn load(&self, node: usize, points: &mut [Vector<F>], coefficients: &[u64]) {
        let (field, simd, lanes) = (self.field, self.field.simd(), F::Simd::LANES);
        let start = (coefficients.len().saturating_sub(1) / lanes) & !(points.len() - 1);
        simd.run(
            #[inline(always)]
            move || {
                let one = self.twiddle(0, false);
                let read = inlined!(|limbs: &[u64]| field.coefficient(simd.load(limbs), one));
                let (whole, mut last) =
                    (coefficients[start * lanes..].chunks_exact(lanes), [0; MAX_LANES]);
                last[..whole.remainder().len()].copy_from_slice(whole.remainder());
                let (low, rest) = points.split_at_mut(whole.len());
                for (point, limbs) in low.iter_mut().zip(whole) {
                    *point = read(limbs);
                }
                rest.fill(read(&[0; MAX_LANES]));
                if let Some(point) = rest.first_mut() {
                    *point = read(&last);
                }
                self.fold(
                    node,
                    points,
                    start,
                    inlined!(|index: usize| read(&coefficients[index * lanes..])),
                );
            },
        );
    }

    /// Turns the products under the two moduli into the low and the high part of the whole product. It returns how
    /// many times too large those are.
    ///
    /// `left` is the sum of the parts, and `right` is their difference under its own modulus.
    fn join(
        &self,
        left: &mut [Vector<F>],
        right: &mut [Vector<F>],
        spare: &mut [Vector<F>],
    ) -> usize {
        let (field, half, ratio) = (self.field, left.len(), left.len() / right.len());
        field.simd().run(
            #[inline(always)]
            move || {
                if ratio == 1 {
                    pass(
                        [left, right],
                        inlined!(|[x, y]: [Vector<F>; 2]| [field.add(x, y), field.sub(x, y)]),
                    );
                    return 2 * half;
                }
                let (sum, start) = (&mut spare[..right.len()], half - right.len());
                for index in 0..sum.len() {
                    sum[index] = field.lift(left[start + index]);
                }
                self.fold(ratio, sum, start, inlined!(|index: usize| field.lift(left[index])));
                let growth = field.factor(self.tight(ratio as u64));
                let halving = field.factor(self.tight(self.modulus.div_ceil(2)));
                for index in 0..sum.len() {
                    let difference = field.mul(field.lift(right[index]), growth, SIGNED);
                    right[index] = field.mul(field.sub(sum[index], difference), halving, SIGNED);
                    left[index] = field.sub(left[index], right[index]);
                }
                half
            },
        )
    }

    /// Fills `out` with the least residues of `points`, which are `excess` times too large.
    fn store(&self, out: &mut [u64], points: &[Vector<F>], excess: usize) {
        let (field, simd, lanes) = (self.field, self.field.simd(), F::Simd::LANES);
        // The leaves have scaled the coefficients as a product does.
        let weight = self.scaled(self.modulus - (self.modulus >> excess.ilog2()));
        simd.run(
            #[inline(always)]
            move || {
                let weight = field.factor(self.tight(weight));
                let least = inlined!(|point: Vector<F>| field.least(field.mul(
                    field.lift(point),
                    weight,
                    UNSIGNED
                )));
                let (count, mut last) = (out.len() / lanes, [0; MAX_LANES]);
                let (whole, rest) = out.split_at_mut(count * lanes);
                for (limbs, point) in whole.chunks_exact_mut(lanes).zip(points) {
                    simd.store_at(limbs, 0, least(*point));
                }
                if let Some(point) = points.get(count) {
                    simd.store_at(&mut last, 0, least(*point));
                    rest.copy_from_slice(&last[..rest.len()]);
                }
            },
        );
    }

    /// Sets `x` to its product with `y`, or with itself, under the modulus of `node`. The product comes out too large
    /// by as many times as it has vectors. `y` is overwritten either way.
    fn convolve(&self, node: usize, x: &mut [Vector<F>], y: &mut [Vector<F>], is_square: bool) {
        // The passes have radix 4. If that leaves one level over, it comes first.
        let (children, levels) = match x.len().ilog2() {
            log if log % 2 == 1 => (2, 0),
            _ if x.len() > BLOCK => (4, 1),
            log => (0, log / 2),
        };
        for points in [&mut *x, &mut *y].into_iter().take(2 - usize::from(is_square)) {
            if children == 2 {
                self.radix_2_pass::<true>(node, points);
            }
            (0..levels).for_each(|level| self.pass::<true>(node, 1 << (2 * level), points));
        }
        if let Some(len) = x.len().checked_div(children) {
            for (child, x) in x.chunks_mut(len).enumerate() {
                let y = &mut y[if is_square { 0 } else { child * len }..][..len];
                self.convolve(children * node + child, x, y, is_square);
            }
        } else {
            self.leaves(node, x, y, is_square);
        }
        (0..levels).rev().for_each(|level| self.pass::<false>(node, 1 << (2 * level), x));
        if children == 2 {
            self.radix_2_pass::<false>(node, x);
        }
    }

    #[inline(never)]
    fn radix_2_pass<const FORWARD: bool>(&self, node: usize, points: &mut [Vector<F>]) {
        let field = self.field;
        field.simd().run(
            #[inline(always)]
            move || {
                let [w, ..] = self.factors::<FORWARD>(node);
                pass(
                    rows(points),
                    inlined!(|[x, y]: [Vector<F>; 2]| if FORWARD {
                        field.plus_minus(x, y, w)
                    } else {
                        let x = field.lift(x);
                        [
                            field.reduce(field.add(x, y), SIGNED),
                            field.mul(field.sub(x, y), w, SIGNED),
                        ]
                    }),
                );
            },
        );
    }

    /// One pass of radix 4, over the `count` nodes that the `points` of `node` have been split into.
    #[inline(never)]
    fn pass<const FORWARD: bool>(&self, node: usize, count: usize, points: &mut [Vector<F>]) {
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
    fn leaves(&self, node: usize, x: &mut [Vector<F>], y: &mut [Vector<F>], is_square: bool) {
        let (field, count) = (self.field, x.len() / 2);
        field.simd().run(#[inline(always)] move || {
            pipeline(
                (x.as_chunks_mut::<2>().0, &mut y.as_chunks_mut::<2>().0[..count]),
                count,
                #[inline(always)]
                |(pairs, others), i| {
                    // A leaf broadcasts each lane of its second factor, which is fastest from memory.
                    let other = if is_square { &pairs[i] } else { &others[i] };
                    others[i] = [field.reduce_for_leaf(other[0]), field.reduce_for_leaf(other[1])];
                    let w = self.twiddle(node * count + i, false);
                    let wrapped = inlined!(|k: usize, lift: Lift| {
                        let product = field.mul(pairs[i][k], w, lift);
                        if F::Simd::LANES > 4 { field.reduce_for_leaf(product) } else { product }
                    });
                    [wrapped(0, UNSIGNED), field.negate(wrapped(1, SIGNED))]
                },
                #[inline(always)]
                |(pairs, others), i, wrapped| {
                    unroll!(k in 2 => { pairs[i][k] = field.leaf(pairs[i][k], wrapped[k], &others[i][k]); });
                },
            );
        });
    }
}
