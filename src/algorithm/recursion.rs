//! The methods below the transforms: schoolbook, Karatsuba and Toom-3, in one block of scratch.

use super::adder::Adder;
use super::{karatsuba, longer_first, sections, toom3};
use crate::choice::thresholds::Thresholds;
use crate::choice::{Limits, Method, choose, longest_vector_part};
use crate::kernel::Kernels;
use crate::kernel::vector::{STACK_LIMBS, VectorKernel};
use crate::types::Shape;

/// What the parts of a product are made with.
pub struct Recursion<'a> {
    kernels: &'a Kernels,
    thresholds: &'a Thresholds,
    limits: Limits,
}

/// Sets `out` to `a * b` if `method` needs no scratch for that, and says whether it did.
#[inline(always)]
pub fn try_without_scratch(
    kernels: &Kernels,
    method: Method,
    out: &mut [u64],
    a: &[u64],
    b: &[u64],
) -> bool {
    match method {
        Method::Scalar => kernels.scalar.mul(out, a, b),
        Method::Vector if out.len() <= STACK_LIMBS => vector(kernels).mul_on_stack(out, a, b),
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
    /// For the parts of a product that has these `limits`.
    #[inline(always)]
    pub fn new(kernels: &'a Kernels, thresholds: &'a Thresholds, limits: Limits) -> Self {
        Self { kernels, thresholds, limits: limits.for_parts().without_transforms() }
    }

    /// The scratch limbs for a product that starts with `method`.
    ///
    /// Apart from the vector kernel's own, operands of at most `n` limbs need `S(n) <= 4n`. By
    /// induction: Karatsuba takes `2h + 4h` with `h = ceil(n / 2)`, and Toom-3 takes
    /// `6(k + 1) + 4(k + 1)` with `k = ceil(n / 3)` and `n >= 25`. Sections take `m + 4m` for a
    /// short operand of `m <= ceil(n / 2)`. The first two need `n < 2m`, so `8m` is enough as well.
    #[inline(always)]
    pub fn scratch(&self, method: &Method, Shape { long, short, .. }: Shape) -> usize {
        let for_vector =
            |short: usize| self.kernels.vector.map_or(0, |kernel| kernel.scratch(long, short));
        match method {
            Method::Scalar | Method::UnrolledKaratsuba => 0,
            Method::Vector if long + short <= STACK_LIMBS => 0,
            Method::Vector | Method::VectorKaratsuba { .. } => for_vector(short),
            Method::ShortSections { .. } => long + for_vector(short),
            Method::Karatsuba | Method::Toom3 | Method::LongSections => {
                let part = longest_vector_part(self.thresholds);
                4 * long.min(2 * short) + part.map_or(0, |part| for_vector(short.min(part)))
            }
            Method::Fft(_) | Method::Ntt(_) => unreachable!("a transform has its own scratch"),
        }
    }

    #[inline(always)]
    pub fn run(&self, method: &Method, out: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
        if try_without_scratch(self.kernels, *method, out, a, b) {
            return;
        }
        let scalar = &self.kernels.scalar;
        let part = |out: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]| {
            self.mul(out, a, b, scratch)
        };
        match *method {
            Method::Vector => vector(self.kernels).mul(out, a, b, None, scratch),
            Method::VectorKaratsuba { floor } => {
                vector(self.kernels).mul(out, a, b, Some(floor), scratch);
            }
            Method::Karatsuba => karatsuba::mul(scalar, out, a, b, scratch, part),
            Method::Toom3 => toom3::mul(scalar, out, a, b, scratch, part),
            Method::LongSections => self.in_sections(out, a, b, b.len(), scratch),
            Method::ShortSections { len } => self.in_sections(out, b, a, len, scratch),
            _ => unreachable!("a part is never a transform"),
        }
    }

    /// A part of a larger product. The operands may come in either order.
    pub fn mul(&self, out: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
        let (a, b) = longer_first(a, b);
        // Repeating `new`'s limits lets the compiler drop the tests that they settle.
        let limits = self.limits.for_parts().without_transforms();
        let method = choose(Shape::of(a, b), self.thresholds, &self.kernels.capabilities, limits);
        self.run(&method, out, a, b, scratch);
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
