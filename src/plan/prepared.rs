//! What to keep of an operand `b` that is prepared once, and the plans that use it.

use super::cyclic::{CyclicPlan, Halvings, RingMethod};
use super::sectioning::{Need, Search, Sectioning};
use super::window::{WindowMethod, wrapped_capacity};
use super::{Goal, Kind, Method, Outline, Plan, Planner, TransformPlan};
use crate::tuning::costs::LONGEST_PREPARED_RATIO;
use crate::types::Shape;

/// What has been kept of `b`, besides its limbs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kept {
    /// The spectrum of `b` in this transform.
    Spectrum(TransformPlan),
    /// The residues of `b` in the halves of the ring of this length, and the spectra of those
    /// residues.
    Halves(usize, Halvings),
}

impl Plan {
    /// What must be kept of `b` for this plan, which was made for `goal`.
    pub fn kept(&self, goal: Goal) -> Option<Kept> {
        match (*self, goal) {
            (Self::Cyclic(plan), Goal::Cyclic(len)) if plan.has_prepared_halves => {
                Some(Kept::Halves(len, plan.halvings))
            }
            (Self::Whole(Method::Transform(plan)), _)
            | (
                Self::Window(
                    _,
                    WindowMethod::Whole(Method::Transform(plan)) | WindowMethod::Wrapped(plan),
                ),
                _,
            )
            | (
                Self::Cyclic(CyclicPlan {
                    last: RingMethod::Fold(Method::Transform(plan)) | RingMethod::Ntt(plan),
                    ..
                }),
                _,
            ) => plan.is_prepared.then_some(Kept::Spectrum(plan)),
            _ => None,
        }
    }
}

impl Planner<'_> {
    /// What to keep of `b` for requests like `hint`, if anything pays.
    pub fn what_to_keep(&self, hint: &Outline) -> Option<Kept> {
        let ([a, b], goal) = (hint.lens, hint.goal);
        let shape = Shape::product(a, b);
        let spectrum = |wrapped: Option<usize>| {
            let suits = b / LONGEST_PREPARED_RATIO <= a && self.limits.allows_transforms();
            let plan = suits.then(|| self.transform(shape, Need { wrapped, is_prepared: true }))?;
            plan.map(Kept::Spectrum)
        };
        let for_part = match goal {
            Goal::Whole => None,
            Goal::Window(window) => spectrum(Some(wrapped_capacity(shape, window))),
            Goal::Cyclic(len) => Plan::Cyclic(self.cyclic(hint.shape(), len, true).0).kept(goal),
        };
        let candidates = [spectrum(None), for_part].into_iter().flatten();
        let timed = candidates.filter_map(|kept| Some((kept, self.with_kept(hint, &kept)?.1)));
        let kept = timed.min_by_key(|&(_, ticks)| ticks).map(|(kept, _)| kept);
        self.plan(&Outline { kept, ..*hint }).kept(goal)
    }

    /// The fastest plan that uses what has been `kept`, with its ticks, if there is one.
    pub(super) fn with_kept(&self, outline: &Outline, kept: &Kept) -> Option<(Plan, u64)> {
        let [a, b] = outline.lens;
        let in_ring = |len: usize| {
            let (plan, ticks) = self.cyclic(outline.shape(), len, true);
            (Plan::Cyclic(plan), ticks)
        };
        let timed = |wrap: &dyn Fn(TransformPlan) -> Plan, plan: TransformPlan| {
            (wrap(plan), self.transform_ticks(&plan))
        };
        match (*kept, outline.goal) {
            (Kept::Halves(ring, _), Goal::Cyclic(len)) if ring == len => {
                Some(in_ring(len)).filter(|(plan, _)| plan.kept(outline.goal) == Some(*kept))
            }
            (Kept::Halves(..), _) => None,
            (Kept::Spectrum(plan), Goal::Whole) => Some(timed(
                &|plan| Plan::Whole(Method::Transform(plan)),
                self.refit(plan, [a, b], None)?,
            )),
            (Kept::Spectrum(plan), Goal::Window(window)) => {
                let capacity = wrapped_capacity(Shape::product(a, b), window);
                let wrapped =
                    self.refit(plan, [a, b], Some(capacity)).filter(|_| plan.capacity() < a + b);
                Some(match wrapped {
                    Some(plan) => {
                        timed(&|plan| Plan::Window(window, WindowMethod::Wrapped(plan)), plan)
                    }
                    None => timed(
                        &|plan| Plan::Window(window, WindowMethod::Whole(Method::Transform(plan))),
                        self.refit(plan, [a, b], None)?,
                    ),
                })
            }
            (Kept::Spectrum(_), Goal::Cyclic(len)) if b > len => None,
            (Kept::Spectrum(plan), Goal::Cyclic(len)) => {
                let is_ring = plan.kind == Kind::Ntt && plan.can_wrap() && plan.capacity() == len;
                let last = |plan| {
                    if is_ring {
                        RingMethod::Ntt(plan)
                    } else {
                        RingMethod::Fold(Method::Transform(plan))
                    }
                };
                let cyclic = |plan| {
                    Plan::Cyclic(CyclicPlan {
                        halvings: Halvings::default(),
                        last: last(plan),
                        has_prepared_halves: false,
                    })
                };
                Some(timed(&cyclic, self.refit(plan, [a.min(len), b], is_ring.then_some(len))?))
            }
        }
    }

    /// The transform of `plan`, fitted to operands of these lengths, if it can take them.
    fn refit(
        &self,
        plan: TransformPlan,
        [a, b]: [usize; 2],
        wrapped: Option<usize>,
    ) -> Option<TransformPlan> {
        let need = Need { wrapped, is_prepared: true };
        let search = Search::new(Shape::product(a, b), need, self.tuning, self.limits.forced);
        let is_allowed = |&(sectioning, _): &(Sectioning, u64)| match plan.kind {
            Kind::Fft(length) => self.limits.fft.is_some_and(|norms| {
                length.bound.allows(sectioning.section(a), b, plan.bits, norms)
            }),
            Kind::Ntt => plan.can_wrap() || sectioning.section(a) + b <= plan.capacity(),
        };
        let sectionings =
            search.sectionings(plan.capacity()).into_iter().flatten().filter(is_allowed);
        Some(self.with_mullo(
            plan.priced(self.tuning, a, sectionings.min_by_key(|&(_, cost)| cost)?),
            &search,
        ))
    }
}
