//! The methods below the transforms: the basecases, Karatsuba and Toom-3, in one block of scratch.

use super::adder::Adder;
use super::{Context, karatsuba, sections, toom3};
use crate::kernel::Kernels;
use crate::kernel::limbs::longer_first;
use crate::kernel::vector::{STACK_LIMBS, VectorKernel};
use crate::plan::{Method, Planner};
use crate::types::Shape;

/// What the pieces of a product are made with. In each method, `a` is at least as long as `b`.
pub struct Recursion<'a> {
    kernels: &'a Kernels,
    planner: Planner<'a>,
}

/// Sets `out` to `a * b` if `method` needs no scratch for that, and says whether it did.
#[inline(always)]
pub fn try_on_stack(
    kernels: &Kernels,
    method: &Method,
    out: &mut [u64],
    a: &[u64],
    b: &[u64],
) -> bool {
    match method {
        Method::ScalarBasecase => kernels.scalar.mul(out, a, b),
        Method::VectorBasecase if out.len() <= STACK_LIMBS => {
            vector(kernels).mul_on_stack(out, a, b)
        }
        Method::UnrolledKaratsuba => karatsuba::unrolled(&kernels.scalar, out, a, b),
        _ => return false,
    }
    true
}

#[inline(always)]
pub fn vector(kernels: &Kernels) -> &dyn VectorKernel {
    kernels.vector.expect("a vector method is only chosen where it has a kernel")
}

impl<'a> Recursion<'a> {
    #[inline(always)]
    pub fn new(context: &Context<'a>) -> Self {
        Self { kernels: context.kernels, planner: context.planner() }
    }

    /// The scratch limbs for a product that starts with `method`.
    ///
    /// Apart from the vector kernel's own, operands of at most `n` limbs need `S(n) <= 4n`. By
    /// induction: Karatsuba takes `2h + 4h` with `h = ceil(n / 2)`, and Toom-3 takes
    /// `6(k + 1) + 4(k + 1)` with `k = ceil(n / 3)` and `n >= 25`. Sections take `m + 4m` for a
    /// short operand of `m <= ceil(n / 2)`. The first two need `n < 2m`, so `8m` is enough as well.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn scratch(&self, method: &Method, Shape { long, short, .. }: Shape) -> usize {
        let for_vector =
            |short: usize| self.kernels.vector.map_or(0, |kernel| kernel.scratch(long, short));
        match method {
            Method::ScalarBasecase | Method::UnrolledKaratsuba => 0,
            Method::VectorBasecase if long + short <= STACK_LIMBS => 0,
            Method::VectorBasecase | Method::VectorKaratsuba { .. } => for_vector(short),
            Method::ShortSections { .. } => long + for_vector(short),
            Method::Karatsuba | Method::Toom3 | Method::LongSections => {
                let piece = self.planner.longest_vector_piece();
                4 * long.min(2 * short) + piece.map_or(0, |piece| for_vector(short.min(piece)))
            }
            Method::Transform(_) => unreachable!("a transform has its own scratch"),
        }
    }

    #[inline(always)]
    pub fn run(&self, method: &Method, out: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
        if try_on_stack(self.kernels, method, out, a, b) {
            return;
        }
        let scalar = &self.kernels.scalar;
        let piece = |out: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]| {
            self.mul(out, a, b, scratch)
        };
        match *method {
            Method::VectorBasecase => vector(self.kernels).mul(out, a, b, None, scratch),
            Method::VectorKaratsuba { floor } => {
                vector(self.kernels).mul(out, a, b, Some(floor), scratch);
            }
            Method::Karatsuba => karatsuba::mul(scalar, out, a, b, scratch, piece),
            Method::Toom3 => toom3::mul(scalar, out, a, b, scratch, piece),
            Method::LongSections => self.in_sections(out, a, b, b.len(), scratch),
            Method::ShortSections { len } => self.in_sections(out, b, a, len, scratch),
            _ => unreachable!("a piece is never a transform"),
        }
    }

    /// Plans and makes a piece of a larger product. The operands may come in either order.
    pub fn mul(&self, out: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
        let (a, b) = longer_first(a, b);
        let planner = Planner { limits: self.planner.limits.for_pieces(), ..self.planner };
        self.run(&planner.below_transforms(Shape::of(a, b)), out, a, b, scratch);
    }

    #[inline(never)]
    fn in_sections(
        &self,
        out: &mut [u64],
        cut: &[u64],
        whole: &[u64],
        len: usize,
        scratch: &mut [u64],
    ) {
        let (overlap, scratch) = scratch.split_at_mut(whole.len());
        let adder = Adder { scalar: &self.kernels.scalar, threads: 1 };
        sections::mul(adder, out, cut, len, overlap, |out, section| {
            self.mul(out, section, whole, scratch)
        });
    }
}
