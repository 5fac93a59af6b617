//! The choice of transform for an operand that is prepared once, and used many times.

use super::costs::prepared as cost;
use super::sectioning::{Goal, Request, Sectioning};
use super::thresholds::Thresholds;
use super::{Limits, Method, fft, ntt, transform};
use crate::kernel::Capabilities;
use crate::types::{Algorithm, Shape};

/// Whether the transforms suit an operand of `len` limbs, once it is prepared, by one of `other`.
fn wants_transform(len: usize, other: usize, thresholds: &Thresholds, limits: Limits) -> bool {
    let [long, short] = [len.max(other), len.min(other)]
        .map(|len| len + len / cost::CROSSOVER_SIXTEENTHS * (16 - cost::CROSSOVER_SIXTEENTHS));
    short > 0
        && len / cost::LONGEST_RATIO <= other
        && limits.wants_transform(&thresholds.mul, Shape::product(long, short))
}

/// The transform to keep of an operand of `len` limbs, if one pays in products by `other` limbs.
pub fn choose(
    len: usize,
    other: usize,
    thresholds: &Thresholds,
    kernels: &Capabilities,
    limits: Limits,
) -> Option<Method> {
    let shape = Shape::product(other, len);
    wants_transform(len, other, thresholds, limits)
        .then(|| transform(shape, Goal::Prepared, thresholds, kernels, limits))?
}

/// The transform of `method`, fitted to another operand than it was chosen for. It is `None` if a
/// product that starts afresh would be faster.
pub fn refit(
    method: &Method,
    len: usize,
    other: usize,
    thresholds: &Thresholds,
    limits: Limits,
) -> Option<Method> {
    let (shape, capacity) = (Shape::product(other, len), method.capacity()?);
    let request = Request::new(shape, Goal::Prepared, thresholds, limits.forced);
    let is_allowed = |&(sectioning, _): &(Sectioning, u64)| match method {
        Method::Fft(plan) => {
            plan.length.bound.allows(sectioning.section(other), len, plan.bits, limits.digits)
        }
        _ => true,
    };
    let sectionings = request.sectionings(capacity).into_iter().flatten().filter(is_allowed);
    let (sectioning, cost) = sectionings.min_by_key(|&(_, cost)| cost)?;
    let is_cheaper =
        cost.saturating_mul(capacity as u64) <= cost::UNPREPARED * shape.total() as u64;
    let pays = wants_transform(len, other, thresholds, limits)
        && (is_cheaper || limits.forced != Algorithm::Auto);
    match *method {
        Method::Fft(plan) if pays => Some(Method::Fft(fft::Plan { sectioning, ..plan })),
        Method::Ntt(plan) if pays => Some(Method::Ntt(ntt::Plan { sectioning, ..plan })),
        _ => None,
    }
}
