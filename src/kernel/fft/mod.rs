//! The complex FFT in doubles. `docs/fft.md` describes it, and bounds the error of exactly these
//! operations: a change to their order is a change to the proof.
//!
//! A number's `2 * M` balanced digits are the real, then the imaginary, parts of a polynomial
//! modulo `x^M - i`. Each butterfly splits a modulus into its factors, down to *leaves* of one
//! vector, which are multiplied by schoolbook.

mod butterfly;
mod complex;
mod pack;
mod reader;
pub mod roots;

use super::pass::{pass, rows};
use super::simd::{Float, Simd};
use crate::host::threads::{for_chunks, for_columns, sum_columns};
use butterfly::{forward_2, forward_4, forward_top, inverse_2, inverse_4, inverse_top, leaf};
use complex::Complex;
use reader::Reader;
use roots::Node;

/// The widest digit.
pub const MAX_BITS: u32 = 24;
/// 2^52: from here up to 2^53, a double's low bits are an integer.
const INTEGERS: f64 = (1_u64 << 52) as f64;
/// A subtree this small, in bytes, is transformed level by level.
const BLOCK_BYTES: usize = 16 << 10;
/// The first pass reads the digits of this many columns, and then transforms them while they are in
/// the nearest cache.
const BATCH_COLUMNS: usize = 64;

/// What the error bound needs to know about the vectors.
#[derive(Clone, Copy, Debug)]
pub struct Format {
    pub lanes: usize,
    /// Whether multiply-adds round once.
    pub fused: bool,
}

impl Format {
    pub const fn of<S: Simd>() -> Self {
        Self { lanes: S::LANES, fused: S::Float::FUSED }
    }
}

/// One transform: its length, its digits and its twiddles.
#[derive(Clone, Copy)]
pub struct Transform<'a> {
    /// 1, 3, 5 or 7.
    pub odd: usize,
    /// The length in vectors: `odd` times a power of two, a multiple of 8, and of 32 lanes.
    pub points: usize,
    pub bits: u32,
    /// At least the first [`roots::nodes`] of the tree for `odd`.
    pub nodes: &'a [Node],
    pub threads: usize,
}

/// The FFT over one instruction set. Buffers are aligned, and hold `2 * points * lanes` doubles.
/// An operand must be shorter than the `2 * points * lanes` digits, and the thread must be in the
/// default floating-point mode.
pub trait FftKernel: Sync {
    /// Makes the first pass over the digits of `limbs`, and returns the sum of their squares, which
    /// is exact up to 2^53.
    fn unpack(&self, transform: Transform, points: &mut [u64], limbs: &[u64]) -> u64;
    /// Finishes the transform that [`Self::unpack`] began.
    fn forward(&self, transform: Transform, spectrum: &mut [u64]);
    /// Takes an operand that [`Self::unpack`] left in `data`, and leaves there its negacyclic
    /// product with `spectrum`, or with itself, times `points`.
    fn convolve(&self, transform: Transform, data: &mut [u64], spectrum: Option<&[u64]>);
    /// Rounds and carries `data` into `out`, which may be short. If it is not, this returns the
    /// signed carry.
    fn pack(&self, transform: Transform, out: &mut [u64], data: &[u64]) -> i128;
}

type Point<S> = Complex<<S as Simd>::Float>;

/// Calls `$function::<_, R>` with the radix of the first pass.
macro_rules! by_radix {
    ($transform:expr, $function:ident($($argument:expr),*)) => {
        match $transform.odd {
            1 => $function::<_, 4>($($argument),*),
            3 => $function::<_, 3>($($argument),*),
            5 => $function::<_, 5>($($argument),*),
            _ => $function::<_, 7>($($argument),*),
        }
    };
}

impl<S: Simd> FftKernel for S {
    fn unpack(&self, transform: Transform, points: &mut [u64], limbs: &[u64]) -> u64 {
        let tree = Tree { simd: *self, transform };
        by_radix!(
            transform,
            first_pass(tree, &mut self.view_mut(points)[..transform.points], limbs)
        )
    }

    fn forward(&self, transform: Transform, spectrum: &mut [u64]) {
        let tree = Tree { simd: *self, transform };
        let points = &mut self.view_mut(spectrum)[..transform.points];
        tree.for_branches(points, |node, _, branch, threads| tree.forward(node, branch, threads));
    }

    fn convolve(&self, transform: Transform, data: &mut [u64], spectrum: Option<&[u64]>) {
        let tree = Tree { simd: *self, transform };
        let points = &mut self.view_mut(data)[..transform.points];
        let other = spectrum.map(|spectrum| self.view::<Point<S>>(spectrum));
        tree.for_branches(points, |node, start, branch, threads| {
            tree.convolve(node, branch, other.map(|other| &other[start..]), threads);
        });
        by_radix!(transform, last_pass(tree, points));
    }

    fn pack(&self, transform: Transform, out: &mut [u64], data: &[u64]) -> i128 {
        let points = &self.view(data)[..transform.points];
        pack::pack(*self, transform, out, points)
    }
}

/// Unpacks `limbs` through the first butterflies, and returns the sum of the digits' squares.
fn first_pass<S: Simd, const R: usize>(
    tree: Tree<S>,
    points: &mut [Point<S>],
    limbs: &[u64],
) -> u64 {
    let (len, mut reader) = (points.len() / R, Reader::new(tree.simd, limbs, tree.transform.bits));
    // From this column on, every imaginary part is zero.
    let real = reader.filled.saturating_sub(points.len()).next_multiple_of(Reader::<S>::GROUP);
    // A transform that stays in the nearest cache has its rows read in one go.
    let is_small = size_of_val(points) <= 2 * BLOCK_BYTES;
    let [has_real, has_imaginary] = [is_small, is_small && real >= len];
    if has_real {
        reader.read::<false>(points, 0);
    }
    if has_imaginary {
        reader.read::<true>(points, R * len);
    }
    let rest = sum_columns(tree.transform.threads, rows::<_, R>(points), &|mut first, mut rows| {
        let (mut reader, end) = (reader.restarted(), first + rows[0].len());
        while first < end {
            let count = if first < real { real.min(end) } else { end } - first;
            let count = if is_small { count } else { count.min(BATCH_COLUMNS) };
            let mut batch =
                rows.each_mut().map(|row| row.split_off_mut(..count).unwrap_or_default());
            for (index, row) in batch.iter_mut().enumerate() {
                if !has_real {
                    reader.read::<false>(row, first + index * len);
                }
                if !has_imaginary && first < real {
                    reader.read::<true>(row, first + (R + index) * len);
                }
            }
            top_pass(tree, batch, first >= real);
            first += count;
        }
        reader.norm()
    });
    rest.saturating_add(reader.norm())
}

#[inline(always)]
fn top_pass<S: Simd, const R: usize>(tree: Tree<S>, rows: [&mut [Point<S>]; R], is_real: bool) {
    tree.simd.run(
        #[inline(always)]
        move || match is_real {
            true => forward_top::<S, R, true>(tree.simd, rows, &tree.twiddles(0)),
            false => forward_top::<S, R, false>(tree.simd, rows, &tree.twiddles(0)),
        },
    );
}

fn last_pass<S: Simd, const R: usize>(tree: Tree<S>, points: &mut [Point<S>]) {
    for_columns(tree.transform.threads, rows::<_, R>(points), &|_, rows| {
        tree.simd.run(
            #[inline(always)]
            move || inverse_top(tree.simd, rows, &tree.twiddles(0)),
        );
    });
}

/// The radix-4 tree below the first pass.
#[derive(Clone, Copy)]
struct Tree<'a, S> {
    simd: S,
    transform: Transform<'a>,
}

impl<S: Simd> Tree<'_, S> {
    #[inline(always)]
    fn first_child(self, node: usize) -> usize {
        4 * node + self.transform.odd
    }

    #[inline(always)]
    fn twiddles(self, node: usize) -> [Point<S>; 3] {
        self.splat(&self.transform.nodes[node])
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn splat(self, [w1, w2, w3]: &Node) -> [Point<S>; 3] {
        [
            Complex::splat(self.simd, *w1),
            Complex::splat(self.simd, *w2),
            Complex::splat(self.simd, *w3),
        ]
    }

    /// Calls `work(node, start, points, threads)` on each output of the first pass.
    fn for_branches(
        self,
        points: &mut [Point<S>],
        work: impl Fn(usize, usize, &mut [Point<S>], usize) + Sync,
    ) {
        let Transform { odd, threads, .. } = self.transform;
        let (first, len) = if odd == 1 { (1, points.len() / 4) } else { (0, points.len() / odd) };
        for_chunks(threads, points, len, &|index, branch, threads| {
            work(first + index, index * len, branch, threads);
        });
    }

    fn forward(self, node: usize, points: &mut [Point<S>], threads: usize) {
        if size_of_val(points) <= BLOCK_BYTES {
            return self.simd.run(
                #[inline(always)]
                move || match self.descend(node, points) {
                    (first, 2) => self.forward_leaves::<2>(first, points),
                    (first, _) => self.forward_leaves::<4>(first, points),
                },
            );
        }
        self.wide_pass::<true>(node, points, threads);
        for_chunks(threads, points, points.len() / 4, &|child, points, threads| {
            self.forward(self.first_child(node) + child, points, threads);
        });
    }

    fn convolve(
        self,
        node: usize,
        points: &mut [Point<S>],
        other: Option<&[Point<S>]>,
        threads: usize,
    ) {
        if size_of_val(points) <= BLOCK_BYTES {
            return self.simd.run(
                #[inline(always)]
                move || {
                    let (first, len) = self.descend(node, points);
                    match len {
                        2 => self.multiply_leaves::<2>(first, points, other),
                        _ => self.multiply_leaves::<4>(first, points, other),
                    }
                    self.ascend(first, len, points);
                },
            );
        }
        let len = points.len() / 4;
        self.wide_pass::<true>(node, points, threads);
        for_chunks(threads, points, len, &|child, points, threads| {
            let other = other.map(|other| &other[child * len..]);
            self.convolve(self.first_child(node) + child, points, other, threads);
        });
        self.wide_pass::<false>(node, points, threads);
    }

    fn wide_pass<const FORWARD: bool>(self, node: usize, points: &mut [Point<S>], threads: usize) {
        for_columns(threads, rows(points), &|_, rows| {
            self.simd.run(
                #[inline(always)]
                move || self.pass::<FORWARD>(&self.transform.nodes[node], rows),
            );
        });
    }

    #[inline(always)]
    fn pass<const FORWARD: bool>(self, node: &Node, rows: [&mut [Point<S>]; 4]) {
        let w = self.splat(node);
        pass(
            rows,
            #[inline(always)]
            |x| if FORWARD { forward_4(x, &w) } else { inverse_4(x, &w) },
        );
    }

    /// One pass over each node of `len` points, from node `first` on.
    #[inline(always)]
    fn level<const FORWARD: bool>(self, first: usize, len: usize, mut points: &mut [Point<S>]) {
        for node in &self.transform.nodes[first..] {
            let Some(chunk) = points.split_off_mut(..len) else { break };
            self.pass::<FORWARD>(node, rows(chunk));
        }
    }

    /// Transforms down to nodes of 2 or 4 points, and returns the first of those and their length.
    #[inline(always)]
    fn descend(self, mut first: usize, points: &mut [Point<S>]) -> (usize, usize) {
        let mut len = points.len();
        while len > 4 {
            self.level::<true>(first, len, points);
            (first, len) = (self.first_child(first), len / 4);
        }
        (first, len)
    }

    #[inline(always)]
    fn ascend(self, mut first: usize, mut len: usize, points: &mut [Point<S>]) {
        while len < points.len() {
            (first, len) = ((first - self.transform.odd) / 4, len * 4);
            self.level::<false>(first, len, points);
        }
    }

    #[inline(always)]
    fn forward_last<const R: usize>(x: &[Point<S>; R], w: &[Point<S>; 3]) -> [Point<S>; R] {
        let mut y = *x;
        match &mut y[..] {
            [y0, y1] => [*y0, *y1] = forward_2([*y0, *y1], w[1]),
            [y0, y1, y2, y3] => [*y0, *y1, *y2, *y3] = forward_4([*y0, *y1, *y2, *y3], w),
            _ => unreachable!(),
        }
        y
    }

    #[inline(always)]
    fn forward_leaves<const R: usize>(self, first: usize, points: &mut [Point<S>]) {
        for (x, node) in
            points.as_chunks_mut::<R>().0.iter_mut().zip(&self.transform.nodes[first..])
        {
            *x = Self::forward_last(x, &self.splat(node));
        }
    }

    /// The last butterflies, the leaves' products, and the first inverse butterflies.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn multiply_leaves<const R: usize>(
        self,
        first: usize,
        points: &mut [Point<S>],
        other: Option<&[Point<S>]>,
    ) {
        let groups = points.as_chunks_mut::<R>().0;
        let nodes = &self.transform.nodes[first..][..groups.len()];
        let other = other.map(|other| &other.as_chunks::<R>().0[..groups.len()]);
        for (index, (group, node)) in groups.iter_mut().zip(nodes).enumerate() {
            let w = self.splat(node);
            let mut x = Self::forward_last(group, &w);
            let y = match other {
                Some(other) => &other[index],
                None => {
                    *group = x;
                    &*group
                }
            };
            // The leaves' moduli are `x^LANES - root`, with `root` turned by `4 / R` quarters each.
            let root = if R == 2 { w[1] } else { w[0] };
            unroll!(t in R => { x[t] = leaf(self.simd, x[t], &y[t], root.turned(t * 4 / R)); });
            match &mut x[..] {
                [x0, x1] => [*x0, *x1] = inverse_2([*x0, *x1], w[1]),
                [x0, x1, x2, x3] => [*x0, *x1, *x2, *x3] = inverse_4([*x0, *x1, *x2, *x3], &w),
                _ => unreachable!(),
            }
            *group = x;
        }
    }
}
