//! The products of a block's leaves.
//!
//! A leaf of up to four lanes is multiplied by schoolbook. For eight lanes that would take longer than going on
//! with the transform. So eight leaves are transposed, which gives each a lane, and one more pass *splits* each
//! into four of degree 2.

use super::butterfly::{forward_4, inverse_4};
use super::complex::Complex;
use super::roots::SPLIT_TURNS;
use super::{Point, Tree, splits_leaves};
use crate::kernel::pass::array;
use crate::kernel::simd::{Float, MAX_LANES, Simd, Word, lanes};
use crate::kernel::transform::{Node, SpectraProduct};

/// Split leaves. Items `2t` and `2t + 1` are the coefficients of the factor `x^2 - w i^t`.
type Group<S> = [Point<S>; MAX_LANES];

/// Each method takes a block's `points`, and the `first` of their parents.
impl<S: Simd> Tree<'_, S> {
    /// Turns the leaves into those of a spectrum.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn finish_leaves(&self, first: usize, points: &mut [Point<S>]) {
        if const { splits_leaves(S::LANES) } {
            for (index, group) in points.as_chunks_mut().0.iter_mut().enumerate() {
                *group = split(self.simd, group, &self.group_twiddles(first, index));
            }
        }
    }

    /// Multiplies each leaf by that of the spectrum `other`, or by itself.
    ///
    /// Joined to the passes on either side, this is slower: the chain of operations grows too long
    /// for a CPU to overlap with the next, and no longer fits its registers.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn multiply_leaves(
        &self,
        first: usize,
        points: &mut [Point<S>],
        other: Option<&[Point<S>]>,
    ) {
        let simd = self.simd;
        if const { splits_leaves(S::LANES) } {
            let other = other.map(|other| other[..points.len()].as_chunks::<MAX_LANES>().0);
            for (index, group) in points.as_chunks_mut().0.iter_mut().enumerate() {
                let w = self.group_twiddles(first, index);
                let mut x = split(simd, group, &w);
                if let Some(other) = other {
                    x = products::<S, false>(&x, &other[index], w[0]);
                } else {
                    x = products::<S, true>(&x, &x, w[0]);
                }
                *group = join(simd, &x, &w);
            }
            return;
        }
        let groups = points.as_chunks_mut::<4>().0;
        let nodes = &self.layout.twiddles.nodes[first..][..groups.len()];
        let other = other.map(|other| &other.as_chunks::<4>().0[..groups.len()]);
        for index in 0..groups.len() {
            let (group, node) = (&mut groups[index], &nodes[index]);
            // The leaves' moduli are `x^LANES - root`, with `root` turned by a quarter each.
            let root = Complex::splat(simd, node[0]);
            unroll!(t in 4 => {
                let y = if let Some(other) = other { &other[index] } else { &*group };
                group[t] = schoolbook(simd, group[t], &y[t], root.turned(t));
            });
        }
    }

    /// Sets the leaves to the sum of the `terms`, whose spectra have theirs from `limb` on.
    #[inline(always)]
    pub fn sum_leaves(
        &self,
        first: usize,
        points: &mut [Point<S>],
        terms: &[SpectraProduct],
        limb: usize,
    ) {
        let (simd, len, zero) = (self.simd, points.len(), Complex::splat(self.simd, [0.0; 2]));
        let parts = inlined!(|term: usize| {
            let SpectraProduct { spectra: [a, b], subtract } = terms[term];
            let (a, b): (&[Point<S>], &[Point<S>]) = (simd.view(&a[limb..]), simd.view(&b[limb..]));
            (&a[..len], &b[..len], simd.splat_float(if subtract { -1.0 } else { 1.0 }))
        });
        if const { splits_leaves(S::LANES) } {
            for (index, group) in points.as_chunks_mut().0.iter_mut().enumerate() {
                let (w, mut sums) = (self.group_twiddles(first, index), [zero; MAX_LANES]);
                for term in 0..terms.len() {
                    let (a, b, sign) = parts(term);
                    let x = products::<S, false>(
                        &a.as_chunks().0[index],
                        &b.as_chunks().0[index],
                        w[0],
                    );
                    unroll!(k in MAX_LANES => { sums[k] = x[k].scaled_add(sign, sums[k]); });
                }
                *group = join(simd, &sums, &w);
            }
            return;
        }
        points.fill(zero);
        let sums = points.as_chunks_mut::<4>().0;
        let nodes = &self.layout.twiddles.nodes[first..][..sums.len()];
        for term in 0..terms.len() {
            let (a, b, sign) = parts(term);
            let (a, b) = (a.as_chunks::<4>().0, b.as_chunks::<4>().0);
            for index in 0..nodes.len() {
                let (sum, root) = (&mut sums[index], Complex::splat(simd, nodes[index][0]));
                simd.prefetch(a, index + 4, 1);
                simd.prefetch(b, index + 4, 1);
                unroll!(t in 4 => {
                    let product = schoolbook(simd, a[index][t], &b[index][t], root.turned(t));
                    sum[t] = product.scaled_add(sign, sum[t]);
                });
            }
        }
    }

    /// The twiddles that split group `index` of the block, with a lane for each leaf.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn group_twiddles(&self, first: usize, index: usize) -> [Point<S>; 3] {
        let (simd, turns) = (self.simd, &SPLIT_TURNS[index % 2]);
        let node: &Node =
            &self.layout.twiddles.split_nodes[(first - self.branches) / 4 + index / 2];
        array(inlined!(|power: usize| {
            let part = inlined!(|part: usize| S::Float::from_bits(simd.load(&turns[power][part])));
            Complex { re: part(0), im: part(1) } * Complex::splat(simd, node[power])
        }))
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn transposed<S: Simd>(simd: S, x: &Group<S>) -> Group<S> {
    let mut re = array(inlined!(|k: usize| x[k].re.to_bits()));
    let mut im = array(inlined!(|k: usize| x[k].im.to_bits()));
    simd.transpose(&mut re);
    simd.transpose(&mut im);
    array(inlined!(|k: usize| Complex { re: Float::from_bits(re[k]), im: Float::from_bits(im[k]) }))
}

/// A butterfly on the even coefficients, and one on the odd.
#[cfg_attr(not(unoptimized), inline(always))]
fn butterflies<S: Simd, const FORWARD: bool>(x: &Group<S>, w: &[Point<S>; 3]) -> Group<S> {
    let halves: [[Point<S>; 4]; 2] = array(inlined!(|parity: usize| {
        let x = array(inlined!(|t: usize| x[2 * t + parity]));
        if FORWARD { forward_4(x, w) } else { inverse_4(x, w) }
    }));
    array(inlined!(|k: usize| halves[k % 2][k / 2]))
}

#[cfg_attr(not(unoptimized), inline(always))]
fn split<S: Simd>(simd: S, leaves: &Group<S>, w: &[Point<S>; 3]) -> Group<S> {
    butterflies::<S, true>(&transposed(simd, leaves), w)
}

#[cfg_attr(not(unoptimized), inline(always))]
fn join<S: Simd>(simd: S, group: &Group<S>, w: &[Point<S>; 3]) -> Group<S> {
    transposed(simd, &butterflies::<S, false>(group, w))
}

/// The product of two groups of split leaves, which are the same in a `SQUARE`.
#[cfg_attr(not(unoptimized), inline(always))]
fn products<S: Simd, const SQUARE: bool>(a: &Group<S>, b: &Group<S>, w: Point<S>) -> Group<S> {
    array(inlined!(|k: usize| {
        let (even, odd) = (k & !1, k | 1);
        if k == even {
            return a[even] * b[even] + (a[odd] * b[odd] * w).turned(k / 2);
        }
        let cross = a[even] * b[odd];
        cross + if SQUARE { cross } else { a[odd] * b[even] }
    }))
}

/// `a * b` modulo `x^LANES - root`, where each lane is a coefficient.
#[inline(always)]
fn schoolbook<S: Simd>(
    simd: S,
    a: Complex<S::Float>,
    b: &Complex<S::Float>,
    root: Complex<S::Float>,
) -> Complex<S::Float> {
    if S::LANES == 1 {
        return a * *b;
    }
    let b = lanes(core::slice::from_ref(b));
    let wrapped = a * root;
    // `a` times the real parts of `b`, and times the imaginary parts.
    let (mut real, mut imaginary) = (a, a);
    unroll!(by in S::LANES => {
        let slid = Complex {
            re: S::Float::from_bits(a.re.to_bits().slide(wrapped.re.to_bits(), by)),
            im: S::Float::from_bits(a.im.to_bits().slide(wrapped.im.to_bits(), by)),
        };
        let b = Complex::splat(simd, [f64::from_bits(b[by]), f64::from_bits(b[S::LANES + by])]);
        (real, imaginary) = match by {
            0 => (slid.scaled(b.re), slid.scaled(b.im)),
            _ => (slid.scaled_add(b.re, real), slid.scaled_add(b.im, imaginary)),
        };
    });
    real.plus_minus_i(imaginary).0
}
