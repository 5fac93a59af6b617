//! A window of a product: its low, high or middle limbs. `docs/partial.md` shows why it is exact.
//!
//! Most methods give an [estimate](crate::kernel::guard), and if its guard is doubtful the window
//! comes from the whole product instead.

use super::{Arena, Context, Lender, fft, longer_first, mulders, ntt, product_len, recursion};
use crate::choice::window::{WindowMethod, is_too_short_to_cut, mulders_triangle};
use crate::choice::{Limits, Method};
use crate::kernel::guard::is_doubtful;
use crate::kernel::limbs::{decrement, has_zero_end, significant};
use crate::kernel::table::{LOOPED_LIMBS, ShortTable};
use crate::types::{Algorithm, Error, Half, Shape, Window};

/// Which limbs of a product an output takes.
#[derive(Clone, Copy)]
pub enum Place {
    Low,
    High,
    From(usize),
}

impl Place {
    /// The window's start. For a window that is too long, it is zero.
    #[inline(always)]
    fn start(self, out: &[u64], a: &[u64], b: &[u64]) -> usize {
        match self {
            Self::Low => 0,
            Self::High => (a.len() + b.len()).saturating_sub(out.len()),
            Self::From(start) => start,
        }
    }
}

/// Sets `out` to a window of `a * b` if the table has an entry for it, and says whether it did. It
/// asks for the table's `context` only if a guard is doubtful.
#[inline(always)]
pub fn try_short<'a>(
    (table, context): (&ShortTable, impl FnOnce() -> Context<'a>),
    out: &mut [u64],
    (a, b): (&[u64], &[u64]),
    place: Place,
) -> bool {
    let guard = match place {
        Place::Low => table.try_half(Half::Low, out, a, b),
        Place::High => table.try_half(Half::High, out, a, b),
        Place::From(_) => None,
    };
    match (guard, place) {
        (Some(guard), Place::High) if is_doubtful(guard) => settle_high(&context(), out, a, b),
        (Some(_), _) => {}
        (None, _) => {
            return is_too_short_to_cut(a.len(), b.len(), out.len())
                && try_whole(table, out, (a, b), place.start(out, a, b));
        }
    }
    true
}

/// Copies the window from the whole product, if that has it and the table has an entry.
#[inline(always)]
fn try_whole(table: &ShortTable, out: &mut [u64], (a, b): (&[u64], &[u64]), start: usize) -> bool {
    start.saturating_add(out.len()) <= a.len() + b.len()
        && table.try_on_stack(a, b, |product| out.copy_from_slice(&product[start..][..out.len()]))
}

/// Makes a high half that the table has left in doubt. It cannot fail, since `out` may have been
/// written to.
#[cold]
fn settle_high(context: &Context, out: &mut [u64], a: &[u64], b: &[u64]) {
    let schoolbook = Context { limits: Limits::forcing(Algorithm::Schoolbook), ..*context };
    let high = Part { a, b, window: Window { start: a.len(), end: 2 * a.len() } };
    assert!(high.try_on_stack(&schoolbook, out));
}

/// What a window is made with. The table is absent if an algorithm is forced that it does not have.
pub struct Means<'a> {
    pub context: &'a Context<'a>,
    pub table: Option<&'a ShortTable>,
    pub lender: &'a mut dyn Lender,
}

impl Means<'_> {
    /// Checks the lengths, and sets `out` to a window of `a * b`. On an error, `out` is untouched.
    #[inline(never)]
    pub fn mul(
        &mut self,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
        place: Place,
    ) -> Result<(), Error> {
        let (limbs, start) = (product_len(a, b)?, place.start(out, a, b));
        let needed = start.saturating_add(out.len());
        if needed > limbs {
            Err(Error::WindowPastProduct { needed, limbs })
        } else if out.is_empty() || has_zero_end(a) || has_zero_end(b) {
            self.without_zero_ends(out, a, b, start)
        } else {
            self.nonzero(out, a, b, start)
        }
    }

    #[inline(never)]
    fn without_zero_ends(
        &mut self,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
        start: usize,
    ) -> Result<(), Error> {
        let ((a_skipped, a), (b_skipped, b)) = (significant(a), significant(b));
        let skipped = a_skipped + b_skipped;
        let len = if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() };
        let [first, end] =
            [skipped, skipped + len].map(|at| at.saturating_sub(start).min(out.len()));
        if first < end {
            self.nonzero(&mut out[first..end], a, b, start + first - skipped)?;
        }
        out[..first].fill(0);
        out[end..].fill(0);
        Ok(())
    }

    /// For a window and operands that are not empty.
    #[inline(always)]
    fn nonzero(
        &mut self,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
        start: usize,
    ) -> Result<(), Error> {
        let whole = Part::new(a, b, Window { start, end: start + out.len() });
        let part = whole.without_low_limbs();
        let Part { a, b, window } = part;
        let (context, table) = (self.context, self.table);
        let method = context.choose_window(Shape::of(a, b), window);
        let in_doubt = match method {
            WindowMethod::VectorBand => {
                if recursion::vector(context.kernels).try_band(out, a, b, window.start) {
                    return Ok(());
                }
                true
            }
            WindowMethod::Half(Half::Low) => return self.low_half(out, a, b),
            WindowMethod::Whole if window == whole.window => {
                if table.is_some_and(|table| try_whole(table, out, (a, b), start))
                    || part.try_on_stack(context, out)
                {
                    return Ok(());
                }
                true
            }
            _ => false,
        };
        self.lender.lend(&mut |arena| {
            if in_doubt || !part.try_estimate(context, &method, arena, out)? {
                whole.exactly(context, arena, out)?;
            }
            Ok(())
        })
    }

    /// A low half has no guard to doubt. If one kernel makes it, it takes no memory either.
    #[inline(always)]
    fn low_half(&mut self, out: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
        let context = self.context;
        if mulders_triangle(out.len(), context.thresholds).is_none() {
            context.kernels.scalar.triangle(Half::Low, out, a, b);
            return Ok(());
        }
        self.lender.lend(&mut |arena| mulders::low_half(context, &mut arena.workspace, out, (a, b)))
    }
}

/// Two operands, the longer first, and the window of their product that is wanted.
#[derive(Clone, Copy)]
struct Part<'a> {
    a: &'a [u64],
    b: &'a [u64],
    window: Window,
}

impl<'a> Part<'a> {
    /// It leaves out the operands' limbs that are above the window.
    #[inline(always)]
    fn new(a: &'a [u64], b: &'a [u64], window: Window) -> Self {
        let (a, b) = longer_first(&a[..window.end.min(a.len())], &b[..window.end.min(b.len())]);
        Self { a, b, window }
    }

    /// Leaves out the limbs of each operand whose product with the other is below the guard.
    #[inline(always)]
    fn without_low_limbs(self) -> Self {
        let Self { a, b, window } = self;
        let [from_a, from_b] = [b, a].map(|other| window.guard().saturating_sub(other.len()));
        let [start, end] = [window.start, window.end].map(|at| at - from_a - from_b);
        Self { a: &a[from_a..], b: &b[from_b..], window: Window { start, end } }
    }

    /// As [`Self::exactly`], for a short product that needs no scratch. It says whether it was one.
    #[inline(never)]
    fn try_on_stack(self, context: &Context, out: &mut [u64]) -> bool {
        let (Self { a, b, window }, room) = (self, &mut [0; 2 * LOOPED_LIMBS]);
        let Some(product) = room.get_mut(..a.len() + b.len()) else { return false };
        let method = context.choose(Shape::of(a, b));
        let done = recursion::try_without_scratch(context.kernels, method, product, a, b);
        if done {
            out.copy_from_slice(&product[window.start..window.end]);
        }
        done
    }

    /// Sets `out` to the window, from the whole product.
    fn exactly(self, context: &Context, arena: &mut Arena, out: &mut [u64]) -> Result<(), Error> {
        let Self { a, b, window } = self;
        if out.len() == a.len() + b.len() {
            return context.product(&mut arena.workspace, out, a, b);
        }
        let (product, workspace) = arena.split(a.len() + b.len())?;
        context.product(workspace, product, a, b)?;
        out.copy_from_slice(&product[window.start..window.end]);
        Ok(())
    }

    /// Sets `out` to the window if `method` leaves no doubt of it, and says whether it did.
    fn try_estimate(
        self,
        context: &Context,
        method: &WindowMethod,
        arena: &mut Arena,
        out: &mut [u64],
    ) -> Result<bool, Error> {
        let Self { a, b, window } = self;
        let (product, workspace) = arena.split(a.len() + b.len())?;
        match method {
            WindowMethod::Half(Half::High) => {
                let scratch = workspace.scratch(mulders::scratch(context, a.len()))?;
                let (low, high) = product.split_at_mut(a.len());
                low[a.len() - 1] = mulders::half(context, Half::High, high, (a, b), scratch);
            }
            WindowMethod::ScalarBand => context.kernels.scalar.band(product, a, b, window),
            WindowMethod::Wrapped(Method::Fft(plan)) => {
                let residue = &mut product[..plan.capacity()];
                if fft::try_residue(context, plan, workspace, residue, (a, b))?.is_none() {
                    return Ok(false);
                }
            }
            WindowMethod::Wrapped(Method::Ntt(plan)) => {
                let residue = &mut product[..plan.capacity()];
                ntt::mul(context, plan, workspace, residue, (a, b, None))?;
                // What wraps around is added here, and an estimate must not be too large.
                decrement(&mut residue[window.guard()..], 1);
            }
            _ => context.product(workspace, product, a, b)?,
        }
        let is_sure = window.start == 0 || !is_doubtful(product[window.guard()]);
        if is_sure {
            out.copy_from_slice(&product[window.start..window.end]);
        }
        Ok(is_sure)
    }
}
