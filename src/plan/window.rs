//! The plan for a window of a product.

use super::sectioning::Need;
use super::{Method, Mullo, Planner, TransformPlan};
use crate::kernel::scalar::{MAX_TRIANGLE, MAX_UNROLLED, WIDTH};
use crate::kernel::table::{LOOPED_LIMBS, Unit};
use crate::kernel::vector::BAND_LIMBS;
use crate::tuning::costs::{TERM, part as cost};
use crate::types::{Algorithm, Half, Shape, Trimmed, Window};

/// How a window is made. The operands are [trimmed](Window::trim) first, unless the window is made
/// in place or from a prepared operand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WindowMethod {
    /// The whole product, and a copy.
    Whole(Method),
    /// The product of the limbs that fall wholly inside, made in the output, and a short window at
    /// each edge.
    InPlace,
    /// One half, by a triangle's kernel or by Mulders' method above those.
    Half(Half),
    /// The scalar schoolbook's terms that reach the window.
    ScalarBand,
    /// The vector schoolbook's terms that reach it.
    VectorBand,
    /// A transform shorter than the product, whose top wraps around to below the window's guard.
    Wrapped(TransformPlan),
}

/// The least capacity of a transform that gives `window`. What wraps around must stay below the
/// guard, and the longer operand must fit.
pub(super) fn wrapped_capacity(shape: Shape, window: Window) -> usize {
    (shape.total() - window.guard()).max(window.end).max(shape.long.max(shape.short) + 1)
}

impl Planner<'_> {
    /// The fastest method for `window`, which is not empty, with its ticks.
    pub fn window(&self, shape: Shape, window: Window) -> (WindowMethod, u64) {
        let Trimmed { shape, window, .. } = window.trim(shape);
        let (whole, whole_ticks) = self.timed_whole(shape);
        if self.is_made_in_place(shape, window.len()) {
            return (WindowMethod::InPlace, whole_ticks);
        }
        let mut best = (WindowMethod::Whole(whole), whole_ticks + cost::COPY * window.len() as u64);
        let mut least = best.1 / 16 * cost::MARGIN_SIXTEENTHS;
        let mut consider = |method: WindowMethod, ticks: u64| {
            if ticks <= least {
                (best, least) = ((method, ticks), ticks);
            }
        };
        if Algorithm::Schoolbook.allows(self.limits.forced) {
            self.leave_terms_out(shape, window, &mut consider);
        }
        let capacity = wrapped_capacity(shape, window);
        if matches!(whole, Method::Transform(_))
            && capacity < shape.total()
            && let Some(plan) =
                self.transform(shape, Need { wrapped: Some(capacity), is_prepared: false })
            && plan.capacity() < shape.total()
        {
            consider(WindowMethod::Wrapped(plan), self.transform_ticks(&plan));
        }
        best
    }

    /// The method for the low half of a product of equal lengths, as a piece of a longer one.
    #[inline]
    pub(super) fn mullo(&self, shape: Shape) -> Mullo {
        let planner = Planner { limits: self.limits.for_pieces(), ..*self };
        if self.kernels.assembly && shape.long <= MAX_UNROLLED {
            return Mullo::Triangle;
        } else if shape.long > BAND_LIMBS / 2 && shape.long >= self.tuning.mul.fft.balanced {
            return Mullo::Whole;
        }
        match planner.window(shape, Window { start: 0, end: shape.long }).0 {
            WindowMethod::Half(_) => Mullo::Triangle,
            WindowMethod::VectorBand => Mullo::VectorBand,
            _ => Mullo::Whole,
        }
    }

    /// Whether a window of `len` limbs is so long, and its product so thin, that copying it would be
    /// a large share of the time.
    pub(super) fn is_made_in_place(&self, shape: Shape, len: usize) -> bool {
        shape.short <= cost::THIN_LIMBS && len >= cost::IN_PLACE_LIMBS
    }

    /// Calls `consider` with each method that leaves terms of the schoolbook out, and its ticks.
    fn leave_terms_out(
        &self,
        shape: Shape,
        window: Window,
        consider: &mut impl FnMut(WindowMethod, u64),
    ) {
        let Shape { long, short, .. } = shape;
        // The band is the rectangle of terms, less a corner at each end.
        let corner = |side: usize| (side as u64).pow(2) / 2;
        let corners = corner(window.guard().saturating_sub(1)) + corner(shape.total() - window.end);
        let band = (long as u64 * short as u64).saturating_sub(corners);
        // A strip, or a block of vectors, goes past each edge of the band by half its width, and takes as
        // long as two more columns to start.
        let edges =
            short as u64 * (u64::from(window.start > 0) + u64::from(window.end < shape.total()));
        let scalar = band + edges * (WIDTH as u64 / 2 + 2);
        consider(
            WindowMethod::ScalarBand,
            scalar.saturating_mul(TERM).saturating_add(self.tuning.choices.band as u64),
        );
        if self.kernels.vector_limbs.is_some()
            && short >= self.tuning.for_shape(shape).vector_band
            && shape.total() <= BAND_LIMBS
        {
            let terms = band + edges * (self.kernels.fft.lanes as u64 + 2);
            consider(
                WindowMethod::VectorBand,
                self.vector_ticks(shape, terms) + self.tuning.choices.band as u64 / 2,
            );
        }
        if let Some(half) = window.half_of(shape)
            && (self.kernels.assembly || short >= cost::LOOPED_TRIANGLE_LIMBS)
            && short < self.tuning.mul.fft.balanced
        {
            // A high half has two more columns, for its guard.
            let guard = if half == Half::High { 2 * TERM * short as u64 } else { 0 };
            consider(WindowMethod::Half(half), self.half_ticks(short) + guard);
        }
    }

    fn half_ticks(&self, len: usize) -> u64 {
        match self.mulders_triangle(len) {
            None => (len * (len + 1) / 2) as u64 * TERM,
            Some(side) => {
                let square = self.recursion_ticks(Shape::product(len - side, len - side));
                square + 2 * self.half_ticks(side) + cost::ADD * len as u64
            }
        }
    }

    /// The length of the two triangles that Mulders' method cuts from a half of `len` limbs, which is
    /// less than half of that. It is `None` if one kernel makes the half.
    #[inline(always)]
    pub fn mulders_triangle(&self, len: usize) -> Option<usize> {
        let longest = self.tuning.mul.karatsuba.saturating_mul(cost::KERNEL_QUARTERS) / 4;
        (len > longest.clamp(MAX_UNROLLED, MAX_TRIANGLE))
            .then_some(len * cost::MULDERS_SIXTEENTHS / 16)
    }

    /// The multiplier whose one kernel should make `half` of `len` limbs by as many, if any should.
    pub fn triangle_unit(&self, half: Half, len: usize) -> Option<Unit> {
        let start = if half == Half::Low { 0 } else { len };
        match self.window(Shape::product(len, len), Window { start, end: start + len }).0 {
            WindowMethod::Half(_) if self.mulders_triangle(len).is_none() => Some(Unit::Scalar),
            // A whole product that is short enough to be copied has vector code that is faster than a band's.
            WindowMethod::VectorBand if len * len > self.copied_terms()[1] => Some(Unit::Vector),
            _ => None,
        }
    }

    /// For each time in [`cost::COPIED`], the most terms of a product that takes no longer. A part
    /// of such a product is not worth a plan.
    pub fn copied_terms(&self) -> [usize; 2] {
        cost::COPIED.map(|ticks| {
            let is_quick = |&len: &usize| self.recursion_ticks(Shape::product(len, len)) <= ticks;
            (1..=LOOPED_LIMBS).take_while(is_quick).count().pow(2)
        })
    }
}
