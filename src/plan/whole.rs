//! The plan for a whole product, which follows from the thresholds.

use super::sectioning::{Need, Search, Sectioning};
use super::{Planner, TransformPlan, fft, ntt};
use crate::kernel::scalar::MAX_UNROLLED;
use crate::kernel::vector::splits;
use crate::tuning::NEVER;
use crate::tuning::costs::PART_DELAY;
use crate::types::{Algorithm, Shape};

/// Toom-3 needs this many limbs. Below it, its scratch would outgrow the recursion's bound.
pub const MIN_TOOM3: usize = 25;

/// How a whole product is made. A method that cuts the operands up has each piece planned in turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// The scalar schoolbook.
    ScalarBasecase,
    /// The vector schoolbook.
    VectorBasecase,
    /// Karatsuba in the vector schoolbook's radix. Its parts split again from `floor` limbs up.
    VectorKaratsuba {
        floor: usize,
    },
    /// One level of Karatsuba in straight-line code, over scalar schoolbook products.
    UnrolledKaratsuba,
    Karatsuba,
    Toom3,
    /// Cuts the long operand into sections as long as the short one.
    LongSections,
    /// Cuts the short operand into sections of `len` limbs, which the vector schoolbook can take.
    ShortSections {
        len: usize,
    },
    Transform(TransformPlan),
}

impl Planner<'_> {
    /// The fastest method for `shape` that the kernels can run and that the limits allow.
    #[inline(always)]
    pub fn whole(&self, shape: Shape) -> Method {
        if self.limits.wants_transform(self.tuning.for_shape(shape), shape)
            && let Some(plan) = self.transform(shape, Need::PRODUCT)
        {
            return Method::Transform(plan);
        }
        self.below_transforms(shape)
    }

    /// When Karatsuba or Toom-3 cuts a product up, this is the longest short operand of any piece
    /// that goes to a vector kernel. It is `None` if no piece does.
    #[inline(always)]
    pub fn longest_vector_piece(&self) -> Option<usize> {
        let (mul, sqr) = (&self.tuning.mul, &self.tuning.sqr);
        match [mul, sqr].map(|crossovers| crossovers.vector.balanced == NEVER) {
            [true, true] => None,
            [false, false] => Some(mul.toom3.max(sqr.toom3).max(MIN_TOOM3)),
            _ => Some(NEVER),
        }
    }

    /// A WebAssembly module has one copy of this, since its size counts for more than a call does.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    #[cfg_attr(target_family = "wasm", inline(never))]
    pub fn below_transforms(&self, shape: Shape) -> Method {
        let (Self { kernels, limits, .. }, crossovers) = (self, self.tuning.for_shape(shape));
        let Shape { long, short, .. } = shape;
        let karatsuba_from = |usual: usize| limits.threshold(Algorithm::Karatsuba, usual);
        let karatsuba =
            if short > long.div_ceil(2) { Method::Karatsuba } else { Method::LongSections };

        if short >= limits.threshold(Algorithm::Toom3, crossovers.toom3).max(MIN_TOOM3) {
            return if short > 2 * long.div_ceil(3) { Method::Toom3 } else { karatsuba };
        }
        if crossovers.prefers_vector(shape)
            && let Some(longest) = kernels.vector_limbs
        {
            let floor = crossovers.vector_karatsuba;
            return if short <= longest && !splits(long, short, karatsuba_from(floor)) {
                Method::VectorBasecase
            } else if limits.ceiling.allows(Algorithm::Karatsuba) {
                Method::VectorKaratsuba { floor: floor.saturating_add(floor / PART_DELAY) }
            } else {
                Method::ShortSections { len: longest }
            };
        }
        if long == short
            && short >= karatsuba_from(crossovers.unrolled_karatsuba)
            && (MAX_UNROLLED + 1..=2 * MAX_UNROLLED).contains(&short)
        {
            Method::UnrolledKaratsuba
        } else if short < karatsuba_from(crossovers.karatsuba).max(2) {
            Method::ScalarBasecase
        } else {
            karatsuba
        }
    }

    /// The FFT or the NTT, unless neither is both allowed and valid.
    #[inline(never)]
    pub(super) fn transform(&self, shape: Shape, need: Need) -> Option<TransformPlan> {
        let Self { tuning, kernels, limits } = *self;
        let search = Search::new(shape, need, tuning, limits.forced);
        let is_for_fft =
            shape.short < limits.threshold(Algorithm::Ntt, tuning.for_shape(shape).ntt);
        let by_fft = limits
            .fft
            .filter(|_| is_for_fft)
            .and_then(|norms| fft::cheapest(kernels.fft, &search, norms));
        let by_ntt = || {
            limits.ceiling.allows(Algorithm::Ntt).then(|| ntt::cheapest(kernels.ntt_lanes, &search))
        };
        by_fft.or_else(by_ntt).map(|plan| self.with_mullo(plan, &search))
    }

    /// Adds the method for the low half, if the product wraps around and must be recovered.
    #[inline]
    pub(super) fn with_mullo(&self, plan: TransformPlan, search: &Search) -> TransformPlan {
        let excess = search.shape.total().saturating_sub(plan.capacity());
        if excess == 0 || plan.sectioning != Sectioning::Whole || search.need.wrapped.is_some() {
            return plan;
        }
        TransformPlan {
            mullo: self.mullo(Shape { long: excess, short: excess, ..search.shape }),
            ..plan
        }
    }
}
