//! The complex FFT in doubles. `docs/fft.md` describes it, and bounds the error of exactly these
//! operations: a change to their order is a change to the proof.
//!
//! A number's `2 * M` balanced digits are the real, then the imaginary, parts of a polynomial
//! modulo `x^M - i`. Each butterfly splits a modulus into its factors, down to *leaves* of one
//! vector, which [`leaves`] multiplies.
//!
//! The length in vectors of complex numbers, or *points*, is 1, 3, 5 or 7 times a power of two. It is
//! at least [`MIN_POINTS`], and a multiple of 8, and of 32 lanes. [`splits_leaves`] asks for more. An operand may fill all the digits.
//! It is then read as a signed number, since the carry out of its top digit is dropped.

mod butterfly;
mod complex;
mod leaves;
mod pack;
mod padded;
mod reader;
pub mod roots;
mod top;
mod tree;

use super::simd::{Float, Simd};
use super::transform::{Layout, Source, Transform};
use complex::Complex;

/// The widest digit.
pub const MAX_BITS: u32 = 24;
/// The shortest transform, in vectors.
pub const MIN_POINTS: usize = 16;
/// 2^52: from here up to 2^53, a double's low bits are an integer.
const INTEGERS: f64 = (1_u64 << 52) as f64;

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

/// Whether leaves of so many `lanes` go through one more pass. Each branch must then have 16 points or more.
pub const fn splits_leaves(lanes: usize) -> bool {
    lanes == 8
}

/// What a convolution of so many `points` leaves its product multiplied by.
pub const fn scale(points: usize, lanes: usize) -> usize {
    if splits_leaves(lanes) { 4 * points } else { points }
}

type Point<S> = Complex<<S as Simd>::Float>;

/// A squared norm is exact up to 2^53. A convolution leaves the product times its [`scale`].
impl<S: Simd> Transform for S {
    fn unpack(&self, layout: Layout, _prime: usize, points: &mut [u64], limbs: &[u64]) -> u64 {
        Tree::new(*self, layout).first_pass(self.view_mut(points), limbs)
    }

    fn forward(&self, layout: Layout, _prime: usize, points: &mut [u64]) {
        Tree::new(*self, layout).forward(self.view_mut(points));
    }

    fn convolve(&self, layout: Layout, _prime: usize, points: &mut [u64], source: Source) {
        let (tree, points) = (Tree::new(*self, layout), self.view_mut(points));
        tree.convolve(points, source);
        tree.last_pass(points);
    }

    fn pack(&self, layout: Layout, out: &mut [u64], points: &[u64]) -> i128 {
        pack::pack(*self, layout, out, self.view(&points[..layout.len]))
    }
}

/// A transform's length in points.
#[inline(always)]
fn points_in<S: Simd>(layout: Layout) -> usize {
    layout.len / (2 * S::LANES)
}

/// The passes of one transform. Below its branches they form a tree of radix 4.
#[derive(Clone, Copy)]
struct Tree<'a, S> {
    simd: S,
    layout: Layout<'a>,
    points: usize,
    /// The radix of the first pass: 3, 4, 5 or 7.
    radix: usize,
    /// As [`roots::branches`].
    branches: usize,
}

impl<'a, S: Simd> Tree<'a, S> {
    #[inline(always)]
    fn new(simd: S, layout: Layout<'a>) -> Self {
        let points = points_in::<S>(layout);
        let branches = roots::branches(points);
        let radix = branches >> (points.trailing_zeros() % 2);
        Self { simd, layout, points, radix, branches }
    }

    /// The length of each output of the first pass.
    #[inline(always)]
    fn row_len(&self) -> usize {
        1 << (self.points.trailing_zeros() - self.radix.trailing_zeros())
    }
}
