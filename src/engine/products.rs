//! The one path from a request to a kernel.
//!
//! A request goes to the table of short products. If that has no entry, the operands lose their zero
//! limbs, a plan is made, memory is borrowed, and the plan is run.

use super::memory::ProductMemory;
use super::{Action, Buffer, Engine, Request, Settings, Take, product_len, short};
use crate::kernel::limbs::{has_zero_end, longer_first, looks_sparse, significant};
use crate::methods::{self, Context, Operands, Spectra};
use crate::plan::bound::Norms;
use crate::plan::{Goal, Kept, Outline, Plan};
use crate::tuning::costs::REMEMBERED_LIMBS;
use crate::types::{Error, MAX_LIMBS, Part, Sign, Window};
use core::mem::MaybeUninit;

/// A job's factor is prepared if it is long enough, and takes part in this many products.
const PREPARED_USES: usize = 3;
/// A spectrum is several times the size of its factor. So a factor of [`HUGE_LIMBS`] or more is only
/// prepared for [`HUGE_USES`] products.
const HUGE_LIMBS: usize = 1 << 19;
const HUGE_USES: usize = 16;

/// The products that an operand is prepared for. These are only hints, and may have any values.
#[derive(Clone, Copy)]
pub struct Reuse {
    /// The limbs of the other operand.
    pub other_len: usize,
    pub part: Part,
    /// The limbs of the output, unless the part is the whole product.
    pub out_len: usize,
}

impl<'a> Engine<'a> {
    /// Meets `request`, and returns the carry or the borrow of an accumulation. On an error, `out` is
    /// untouched.
    #[inline(always)]
    pub fn run(&mut self, out: &mut [u64], request: Request) -> Result<bool, Error> {
        match short::try_run(self, out, request) {
            Some(carry) => Ok(carry),
            None => plan_and_run(self.settings, self.memory.as_deref_mut(), out, &{ request }),
        }
    }

    /// As [`Self::run`], for a whole product into `room`. The table's kernels write straight to `room`, and
    /// any other method gets it cleared.
    #[inline(always)]
    pub fn run_uninit<'o>(
        &mut self,
        room: &'o mut [MaybeUninit<u64>],
        a: &[u64],
        b: &[u64],
    ) -> Result<&'o mut [u64], Error> {
        let (out, is_done) = self.table().initialize(room, a, b);
        if !is_done {
            let request = &Request::new(a, b, Action::Set(Part::Whole));
            plan_and_run(self.settings, self.memory.as_deref_mut(), out, request)?;
        }
        Ok(out)
    }

    /// Sets `out` to `a * b`, which is as long as it.
    #[inline]
    pub fn mul(&mut self, out: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
        match self.table().try_mul(out, a, b) {
            true => Ok(()),
            false => {
                let request = &Request::new(a, b, Action::Set(Part::Whole));
                plan_and_run(self.settings, self.memory.as_deref_mut(), out, request).map(drop)
            }
        }
    }

    /// Sets `out` to a part of `a * b`.
    #[inline]
    pub fn part(&mut self, out: &mut [u64], a: &[u64], b: &[u64], part: Part) -> Result<(), Error> {
        self.prepared_part(out, a, b, None, part)
    }

    /// As [`Self::part`], with any `spectra` that have been prepared from `b`.
    #[inline(always)]
    pub fn prepared_part(
        &mut self,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
        spectra: Option<&Spectra>,
        part: Part,
    ) -> Result<(), Error> {
        self.run_apart(out, &Request::prepared(a, b, spectra, part)).map(drop)
    }

    /// As [`Self::run`], with no copy of the table's code in the caller. That code has a buffer on the stack,
    /// which is given back before a long product starts.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn run_apart(&mut self, out: &mut [u64], request: &Request) -> Result<bool, Error> {
        #[inline(never)]
        fn try_run(
            settings: Option<&Settings>,
            out: &mut [u64],
            request: &Request,
        ) -> Option<bool> {
            short::try_run(&Engine::on_thread_memory(settings), out, *request)
        }
        match try_run(self.settings, out, request) {
            Some(carry) => Ok(carry),
            None => plan_and_run(self.settings, self.memory.as_deref_mut(), out, request),
        }
    }

    /// Adds `a * b` to `sum` with this `sign`, and returns the carry or the borrow.
    #[inline]
    pub fn accumulate(
        &mut self,
        sum: &mut [u64],
        a: &[u64],
        b: &[u64],
        sign: Sign,
    ) -> Result<bool, Error> {
        self.run(sum, Request::new(a, b, Action::Accumulate(sign)))
    }

    /// As [`Self::prepare`], if that repays itself in this many `uses`.
    #[inline]
    pub fn prepare_for<'k>(
        &mut self,
        uses: usize,
        take: Take<'a, Buffer<'k>>,
        b: &[u64],
        reuse: Reuse,
    ) -> Result<Option<Spectra<'k>>, Error> {
        let least_uses = if b.len() < HUGE_LIMBS { PREPARED_USES } else { HUGE_USES };
        let pays = b.len() >= self.thresholds().prepared && uses >= least_uses;
        if pays { self.prepare(take, b, reuse) } else { Ok(None) }
    }

    /// Transforms `b`, if that makes the products of `reuse` faster.
    pub fn prepare<'k>(
        &mut self,
        take: Take<'a, Buffer<'k>>,
        b: &[u64],
        Reuse { other_len, part, out_len }: Reuse,
    ) -> Result<Option<Spectra<'k>>, Error> {
        let other_len = other_len.min(MAX_LIMBS - product_len(&[], b)?);
        let (start, (skipped, b)) = (part.start(out_len, other_len + b.len()), significant(b));
        let total = other_len + b.len();
        let [start, end] =
            [start, start.saturating_add(out_len)].map(|at| at.saturating_sub(skipped).min(total));
        let goal = match part {
            _ if other_len == 0 || b.is_empty() => return Ok(None),
            Part::Cyclic => Goal::Cyclic(out_len.clamp(1, MAX_LIMBS)),
            Part::Low | Part::High | Part::Middle { .. } if (1..total).contains(&(end - start)) => {
                Goal::Window(Window { start, end })
            }
            _ => Goal::Whole,
        };
        let hint = Outline { lens: [other_len, b.len()], square: false, goal, kept: None };
        let mut context: Context = self.context(0);
        while let Some(kept) = context.planner().what_to_keep(&hint) {
            let mut spectra = Spectra::new(&context, kept, |len| take(self, len))?;
            if self.with_product_memory(|memory| {
                spectra.fill(&context, &mut memory.arena, b, other_len)
            })? {
                return Ok(Some(spectra));
            }
            // The FFT's bound would refuse most products by `b`. Narrower digits may help, but a ring has
            // no room for them.
            match (kept, context.limits.fft) {
                (Kept::Spectrum(_), Some(Norms::Typical)) => context.limits.fft = Some(Norms::Any),
                _ => break,
            }
        }
        Ok(None)
    }
}

/// It takes an engine's parts, so that a short product need not store its engine in memory.
#[inline(never)]
fn plan_and_run(
    settings: Option<&Settings>,
    memory: Option<&mut ProductMemory>,
    out: &mut [u64],
    request: &Request,
) -> Result<bool, Error> {
    let mut engine = Engine { memory, ..Engine::on_thread_memory(settings) };
    let goal = request.goal(out.len())?;
    let Request { operands: Operands { a, b, spectra }, action } = *request;
    if has_zero_end(a) || has_zero_end(b) || out.is_empty() {
        return without_zero_limbs(engine.settings, engine.memory, out, request, goal);
    }
    let context = engine.context(a.len().min(b.len()));
    if (looks_sparse(a) || looks_sparse(b))
        && goal == Goal::Whole
        && !matches!(action, Action::Accumulate(_))
        && methods::rows::try_mul(&context, out, a, b)
    {
        return Ok(false);
    }
    let kept = spectra.and_then(|spectra| spectra.kept_for(&context));
    let outline = Outline { lens: [a.len(), b.len()], square: core::ptr::eq(a, b), goal, kept };

    // A short plan is quicker to make than to remember, and most short products need no memory.
    let is_short = goal == Goal::Whole && kept.is_none() && a.len() + b.len() < REMEMBERED_LIMBS;
    let short = is_short.then(|| context.planner().whole(outline.shape()));
    if let (Some(method), Action::Set(_) | Action::Square) = (&short, action)
        && let (long, short) = longer_first(a, b)
        && methods::try_on_stack(context.kernels, method, out, long, short)
    {
        return Ok(false);
    }
    engine.with_product_memory(|ProductMemory { plans, arena }| {
        let operands = Operands { a, b, spectra };
        let plan = match short {
            Some(method) => &Plan::Whole(method),
            None => plans.get(&context.planner(), &outline),
        };
        match (plan, action) {
            (Plan::Whole(method), Action::Accumulate(sign)) => {
                methods::accumulate(&context, method, arena, out, sign, operands)
            }
            _ => methods::run(&context, plan, arena, out, operands).map(|()| false),
        }
    })
}

/// Meets `request` from the limbs between the zeros at each operand's ends.
#[cold]
fn without_zero_limbs(
    settings: Option<&Settings>,
    memory: Option<&mut ProductMemory>,
    out: &mut [u64],
    request: &Request,
    goal: Goal,
) -> Result<bool, Error> {
    let mut engine = Engine { memory, ..Engine::on_thread_memory(settings) };
    let ((a_skipped, a), (b_skipped, b)) =
        (significant(request.operands.a), significant(request.operands.b));
    let (skipped, total) =
        (a_skipped + b_skipped, if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() });
    let operands = Operands { a, b, ..request.operands };
    let mut inner =
        |out: &mut [u64], action: Action| engine.run_apart(out, &Request { operands, action });
    let start = match (request.action, goal) {
        (Action::Accumulate(_), _) if total == 0 => return Ok(false),
        (Action::Accumulate(_), _) => return inner(&mut out[skipped..], request.action),
        (_, Goal::Cyclic(len)) if total > 0 => {
            inner(out, request.action)?;
            out.rotate_right(skipped % len);
            return Ok(false);
        }
        (_, Goal::Window(window)) => window.start,
        _ => 0,
    };
    let [first, end] = [skipped, skipped + total].map(|at| at.saturating_sub(start).min(out.len()));
    if first < end {
        let part = match start + first - skipped {
            _ if end - first == total => Part::Whole,
            0 => Part::Low,
            start => Part::Middle { start },
        };
        inner(&mut out[first..end], Action::Set(part))?;
    }
    out[..first].fill(0);
    out[end..].fill(0);
    Ok(false)
}
