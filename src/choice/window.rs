//! The choice of method for a window of a product.

use super::costs::window as cost;
use super::sectioning::Goal;
use super::thresholds::{Crossovers, Thresholds};
use super::{Limits, Method, transform};
use crate::kernel::Capabilities;
use crate::kernel::scalar::{MAX_TRIANGLE, MAX_UNROLLED, WIDTH};
use crate::kernel::vector::BAND_LIMBS;
use crate::types::{Algorithm, Half, Shape, Window};

/// How a window is made. All but the first give an [estimate](crate::kernel::guard).
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WindowMethod {
    /// The whole product, and a copy.
    Whole,
    /// One half, by a triangle's kernel or by Mulders' method above those.
    Half(Half),
    /// The scalar schoolbook's terms that reach the window.
    ScalarBand,
    /// The vector schoolbook's terms that reach it.
    VectorBand,
    /// A transform shorter than the product, whose top wraps around to below the window's guard.
    Wrapped(Method),
}

/// Whether a product is so short that no window of `len` limbs repays a choice. [`choose`] then
/// gives [`WindowMethod::Whole`], unless the window is a half.
#[inline(always)]
pub fn is_too_short_to_cut(a: usize, b: usize, len: usize) -> bool {
    (a as u64).saturating_mul(b as u64) <= cost::WHOLE_TERMS[usize::from(len > WIDTH)]
}

/// The fastest method for `window`, which is not empty. Each limb of both operands reaches the
/// window or its guard.
#[inline(always)]
pub fn choose(
    shape: Shape,
    window: Window,
    thresholds: &Thresholds,
    kernels: &Capabilities,
    limits: Limits,
) -> WindowMethod {
    let crossovers = thresholds.for_shape(shape);
    if Algorithm::Schoolbook.allows(limits.forced)
        && let Some(method) = fewer_terms(shape, window, crossovers, kernels)
    {
        return method;
    }
    // What wraps around must stay below the guard, and the longer operand must fit.
    let capacity = (shape.total() - window.guard()).max(window.end).max(shape.long + 1);
    let pays = |capacity: usize| capacity + capacity / cost::WRAPPED_SHARE < shape.total();
    if pays(capacity)
        && limits.wants_transform(crossovers, shape)
        && let Some(method) = transform(shape, Goal::Residue(capacity), thresholds, kernels, limits)
        && method.capacity().is_some_and(pays)
    {
        return WindowMethod::Wrapped(method);
    }
    WindowMethod::Whole
}

/// The method that leaves terms of the schoolbook out, if one pays.
#[inline(always)]
fn fewer_terms(
    shape: Shape,
    window: Window,
    crossovers: &Crossovers,
    kernels: &Capabilities,
) -> Option<WindowMethod> {
    let Shape { long, short, square } = shape;
    let quarters = |count: usize, len: usize| len.saturating_mul(count) / 4;
    let has_vector = kernels.vector_limbs.is_some();
    let in_vectors = has_vector && short >= crossovers.vector_band;
    if let Some(half) = window.half_of(shape)
        && !square
        && (kernels.assembly || short >= cost::LOOPED_TRIANGLE_LIMBS)
        && (!has_vector || short < quarters(cost::TRIANGLE_QUARTERS, crossovers.vector_equal))
        && short < quarters(cost::MULDERS_QUARTERS, crossovers.fft.balanced)
    {
        return Some(WindowMethod::Half(half));
    } else if is_too_short_to_cut(long, short, window.end - window.start) {
        return None;
    }

    // The band is the rectangle of terms, less a corner at each end.
    let corner = |side: usize| (side as u64).pow(2) / 2;
    let terms = long as u64 * short as u64;
    let corners = corner(window.guard().saturating_sub(1)) + corner(shape.total() - window.end);
    let band = terms.saturating_sub(corners);
    let whole = if square { terms / 16 * cost::SQUARE_SIXTEENTHS } else { terms };
    // Karatsuba and the FFT gain on the schoolbook as the operands grow, until at `longest` limbs
    // they are level with half of it.
    let pays = |band: u64, longest: usize| {
        let spared = whole.saturating_sub(band + cost::SETUP_TERMS);
        spared >= whole / cost::LEAST_SHARE
            && spared.saturating_mul(2 * longest as u64) >= whole.saturating_mul(short as u64)
    };
    if in_vectors && shape.total() <= BAND_LIMBS {
        let longest = quarters(cost::VECTOR_BAND_QUARTERS, crossovers.fft.balanced);
        return pays(band, longest.min(BAND_LIMBS / 2)).then_some(WindowMethod::VectorBand);
    }
    // A strip goes half its width past the band, on average.
    let band = band + (WIDTH / 2 * short) as u64;
    let is_narrow = band <= whole / 4 && band / short as u64 <= crossovers.fft.thin as u64;
    let longest = quarters(cost::SCALAR_BAND_QUARTERS, crossovers.karatsuba);
    let whole_in_vectors = has_vector && crossovers.prefers_vector(shape);
    (is_narrow || !whole_in_vectors && pays(band, longest)).then_some(WindowMethod::ScalarBand)
}

/// The length of the two triangles that Mulders' method cuts from a half of `len` limbs, which is
/// less than half of that. It is `None` if one kernel makes the half.
#[inline(always)]
pub fn mulders_triangle(len: usize, thresholds: &Thresholds) -> Option<usize> {
    let longest = thresholds.mul.karatsuba.saturating_mul(cost::KERNEL_QUARTERS) / 4;
    (len > longest.clamp(MAX_UNROLLED, MAX_TRIANGLE)).then_some(len * cost::MULDERS_SIXTEENTHS / 16)
}
