//! The passes below the first.
//!
//! They recurse depth first, down to *blocks* that stay in the nearest cache.

use super::butterfly::{forward_2, forward_4, forward_8, inverse_2, inverse_4, inverse_8};
use super::complex::Complex;
use super::roots::RADIX_2;
use super::{Point, Tree};
use crate::host::threads::for_chunks;
use crate::kernel::grid::{Grid, rows};
use crate::kernel::pass::pass;
use crate::kernel::simd::Simd;
use crate::kernel::transform::{Node, Source};

/// The most bytes in a block.
const BLOCK_BYTES: usize = 16 << 10;
/// An output of the first pass that has this many points takes its next two passes together.
const RADIX_8_POINTS: usize = 2048;

impl<S: Simd> Tree<'_, S> {
    const BLOCK: usize = BLOCK_BYTES / size_of::<Point<S>>();

    pub fn forward(&self, points: &mut [Point<S>]) {
        self.for_branches(points, [true, false], &|node, _, points, threads| {
            self.forward_from(node, points, threads)
        });
    }

    /// Makes the spectrum of `source`, and undoes every pass but the first.
    pub fn convolve(&self, points: &mut [Point<S>], source: Source) {
        self.for_branches(
            points,
            [source.needs_points(), true],
            &|node, start, points, threads| {
                self.convolve_from((node, start), points, source, threads);
            },
        );
    }

    /// Calls `work(node, start, points, threads)` on each branch, or once on all if they make one
    /// block. If there is a pass of radix 2, it may come `before` that, and its inverse `after`.
    #[inline(always)]
    fn for_branches(
        &self,
        points: &mut [Point<S>],
        [before, after]: [bool; 2],
        work: &(impl Fn(usize, usize, &mut [Point<S>], usize) + Sync),
    ) {
        let (points, len) = (&mut points[..self.points], self.row_len());
        let has_radix_2 = self.branches > self.radix;
        let step = if points.len() <= Self::BLOCK { points.len() } else { len };
        for_chunks(self.layout.threads, points, step, &|row, points, threads| {
            if !has_radix_2 {
                return work(row, row * len, points, threads);
            }
            if const { S::LANES >= 4 } && len >= RADIX_8_POINTS {
                if before {
                    self.radix_8_pass::<true>(row, points, threads);
                }
                for_chunks(threads, points, len / 8, &|child, points, threads| {
                    work(
                        self.first_child(2 * row) + child,
                        row * len + child * (len / 8),
                        points,
                        threads,
                    );
                });
                if after {
                    self.radix_8_pass::<false>(row, points, threads);
                }
                return;
            }
            if before {
                self.radix_2_pass::<true>(row, points, threads);
            }
            let step = if points.len() <= Self::BLOCK { points.len() } else { len / 2 };
            for_chunks(threads, points, step, &|half, points, threads| {
                work(2 * row + half, row * len + half * step, points, threads);
            });
            if after {
                self.radix_2_pass::<false>(row, points, threads);
            }
        });
    }

    /// The pass of radix 2 over outputs of the first pass, from row `first` on.
    fn radix_2_pass<const FORWARD: bool>(
        &self,
        first: usize,
        points: &mut [Point<S>],
        threads: usize,
    ) {
        let (simd, half) = (self.simd, self.row_len() / 2);
        let count = points.len() >> self.row_len().trailing_zeros();
        Grid::new(points, 2 * count, half).share(threads, |_, mut grid| {
            simd.run(
                #[inline(always)]
                move || {
                    for &w in &RADIX_2[self.radix - 3][first..][..count] {
                        let w = Complex::splat(simd, w);
                        pass(
                            grid.take_rows(),
                            #[inline(always)]
                            |x| if FORWARD { forward_2(x, w) } else { inverse_2(x, w) },
                        );
                    }
                },
            );
        });
    }

    /// The pass of radix 2 over one output of the first pass, joined with the passes of radix 4 over its halves.
    /// The operations are the same, but each point is only loaded and stored once.
    fn radix_8_pass<const FORWARD: bool>(
        &self,
        row: usize,
        points: &mut [Point<S>],
        threads: usize,
    ) {
        let simd = self.simd;
        Grid::new(points, 8, points.len() / 8).share(threads, |_, mut grid| {
            simd.run(
                #[inline(always)]
                move || {
                    let w = Complex::splat(simd, RADIX_2[self.radix - 3][row]);
                    let nodes = &self.layout.twiddles.nodes[2 * row..][..2];
                    let halves =
                        [Complex::twiddles(simd, &nodes[0]), Complex::twiddles(simd, &nodes[1])];
                    pass(
                        grid.take_rows(),
                        #[inline(always)]
                        |x| {
                            if FORWARD {
                                forward_8(x, w, &halves)
                            } else {
                                inverse_8(x, w, &halves)
                            }
                        },
                    );
                },
            );
        });
    }

    #[inline(always)]
    fn first_child(&self, node: usize) -> usize {
        4 * node + self.branches
    }

    fn forward_from(&self, node: usize, points: &mut [Point<S>], threads: usize) {
        if points.len() <= Self::BLOCK {
            return self.simd.run(
                #[inline(always)]
                move || {
                    let first = self.descend(node, points);
                    self.finish_leaves(first, points);
                },
            );
        }
        self.wide_pass::<true>(node, points, threads);
        for_chunks(threads, points, points.len() / 4, &|child, points, threads| {
            self.forward_from(self.first_child(node) + child, points, threads);
        });
    }

    /// `points` are those of `node`, and the first of them has the index `start`.
    fn convolve_from(
        &self,
        (node, start): (usize, usize),
        points: &mut [Point<S>],
        source: Source,
        threads: usize,
    ) {
        if points.len() <= Self::BLOCK {
            let limb = start * 2 * S::LANES;
            let summed = match source {
                Source::Sum(terms) => {
                    let first = (1..self.highest(points).ilog2() / 2)
                        .fold(node, |node, _| self.first_child(node));
                    self.simd.run(
                        #[inline(always)]
                        || self.sum_leaves(first, points, terms, limb),
                    );
                    Some(first)
                }
                _ => None,
            };
            return self.simd.run(
                #[inline(always)]
                move || {
                    let first = if let Some(first) = summed {
                        first
                    } else {
                        let (first, other) = (self.descend(node, points), source.other(limb));
                        self.multiply_leaves(
                            first,
                            points,
                            other.map(|other| self.simd.view(other)),
                        );
                        first
                    };
                    self.ascend(first, points);
                },
            );
        }
        let len = points.len() / 4;
        if source.needs_points() {
            self.wide_pass::<true>(node, points, threads);
        }
        for_chunks(threads, points, len, &|child, points, threads| {
            let place = (self.first_child(node) + child, start + child * len);
            self.convolve_from(place, points, source, threads);
        });
        self.wide_pass::<false>(node, points, threads);
    }

    fn wide_pass<const FORWARD: bool>(&self, node: usize, points: &mut [Point<S>], threads: usize) {
        Grid::new(points, 4, points.len() / 4).share(threads, |_, mut grid| {
            self.simd.run(
                #[inline(always)]
                move || self.pass::<FORWARD>(&self.layout.twiddles.nodes[node], grid.take_rows()),
            );
        });
    }

    #[inline(always)]
    fn pass<const FORWARD: bool>(&self, node: &Node, rows: [&mut [Point<S>]; 4]) {
        let w = Complex::twiddles(self.simd, node);
        pass(
            rows,
            #[inline(always)]
            |x| if FORWARD { forward_4(x, &w) } else { inverse_4(x, &w) },
        );
    }

    /// One pass over each node of `len` points, from node `first` on.
    #[inline(always)]
    fn level<const FORWARD: bool>(&self, first: usize, len: usize, mut points: &mut [Point<S>]) {
        for node in &self.layout.twiddles.nodes[first..] {
            let Some(chunk) = points.split_off_mut(..len) else { break };
            self.pass::<FORWARD>(node, rows(chunk));
        }
    }

    /// The length of the highest nodes in a block: its own, or that of a branch if it has several.
    #[inline(always)]
    fn highest(&self, block: &[Point<S>]) -> usize {
        block.len().min(1 << (self.row_len().trailing_zeros() & !1))
    }

    /// Transforms a block down to its leaves, and returns the first of their parents.
    #[inline(always)]
    fn descend(&self, mut first: usize, points: &mut [Point<S>]) -> usize {
        let mut len = self.highest(points);
        while len > 4 {
            self.level::<true>(first, len, points);
            (first, len) = (self.first_child(first), len / 4);
        }
        self.lowest_level::<true>(first, points);
        first
    }

    #[inline(always)]
    fn ascend(&self, mut first: usize, points: &mut [Point<S>]) {
        self.lowest_level::<false>(first, points);
        let mut len = 4;
        while len < self.highest(points) {
            (first, len) = ((first - self.branches) / 4, len * 4);
            self.level::<false>(first, len, points);
        }
    }

    /// As [`Self::level`], for nodes of 4 points. They have one butterfly each, and need no loop.
    #[inline(always)]
    fn lowest_level<const FORWARD: bool>(&self, first: usize, points: &mut [Point<S>]) {
        let groups = points.as_chunks_mut().0;
        let nodes = &self.layout.twiddles.nodes[first..][..groups.len()];
        for index in 0..groups.len() {
            let (x, w) = (&mut groups[index], Complex::twiddles(self.simd, &nodes[index]));
            *x = if FORWARD { forward_4(*x, &w) } else { inverse_4(*x, &w) };
        }
    }
}
