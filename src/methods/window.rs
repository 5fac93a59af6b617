//! A window of a product: its low, high or middle limbs. `docs/partial.md` shows why it is exact.
//!
//! Most methods give an [estimate](crate::kernel::guard), and if its guard is doubtful the window
//! comes from the whole product instead. Norman and Watt's "Computing Clipped Products" (2024) treats
//! the same problem.

use super::transform::{self, Factors};
use super::{Arena, Context, Operands, mulders, recursion, whole};
use crate::kernel::guard::is_doubtful;
use crate::kernel::limbs::{decrement, longer_first, looks_all_ones};
use crate::kernel::sums::Sums;
use crate::plan::window::WindowMethod;
use crate::plan::{Kind, Method};
use crate::tuning::costs::part::THIN_LIMBS;
use crate::types::{Error, Half, Shape, Trimmed, Window};

/// Sets `out` to `window` of the product, by the `method` that was planned for it.
pub fn run(
    context: &Context,
    method: &WindowMethod,
    arena: &mut Arena,
    out: &mut [u64],
    operands: Operands,
    window: Window,
) -> Result<(), Error> {
    debug_assert!(!out.is_empty() && out.len() == window.len() && window.end <= operands.total());
    let below_end = |limbs: &[u64]| limbs.len().min(window.end);
    let (a, b) =
        longer_first(&operands.a[..below_end(operands.a)], &operands.b[..below_end(operands.b)]);
    let (trimmed, place) = match method {
        WindowMethod::InPlace => return in_place(context, arena, out, (a, b), window.start),
        WindowMethod::Whole(Method::Transform(plan)) | WindowMethod::Wrapped(plan)
            if plan.is_prepared =>
        {
            (operands, window)
        }
        _ => {
            let Trimmed { skipped, window, .. } = window.trim(Shape::of(a, b));
            (Operands::new(&a[skipped[0]..], &b[skipped[1]..]), window)
        }
    };
    let is_exact = window.start == 0 || place == window && matches!(method, WindowMethod::Whole(_));
    if (is_exact || !looks_all_ones(a, b))
        && try_estimate(context, method, arena, out, &trimmed, (place, is_exact))?
    {
        return Ok(());
    }
    let (product, workspace) = arena.split(a.len() + b.len())?;
    whole::mul(context, workspace, product, a, b)?;
    out.copy_from_slice(&product[window.start..window.end]);
    Ok(())
}

/// Sets `out` to `window` of an estimate, unless that is in doubt, and says whether it did.
#[cfg_attr(not(unoptimized), inline(always))]
fn try_estimate(
    context: &Context,
    method: &WindowMethod,
    arena: &mut Arena,
    out: &mut [u64],
    operands: &Operands,
    (window, is_exact): (Window, bool),
) -> Result<bool, Error> {
    let (Operands { a, b, .. }, (product, workspace)) = (*operands, arena.split(operands.total())?);
    match method {
        WindowMethod::Whole(method) => whole::run(context, method, workspace, product, operands)?,
        WindowMethod::InPlace => unreachable!("that method makes no estimate"),
        WindowMethod::Half(half) => {
            let scratch = workspace.scratch(mulders::scratch(context, a.len()))?;
            let (low, high) = product.split_at_mut(a.len());
            match half {
                Half::Low => _ = mulders::half(context, *half, low, (a, b), scratch),
                Half::High => {
                    low[a.len() - 1] = mulders::half(context, *half, high, (a, b), scratch)
                }
            }
        }
        WindowMethod::ScalarBand => context.kernels.scalar.band(product, a, b, window),
        WindowMethod::VectorBand => {
            return Ok(recursion::vector(context.kernels).try_band(out, a, b, window.start));
        }
        WindowMethod::Wrapped(plan) => {
            let (residue, factors) =
                (&mut product[..plan.capacity()], &Factors::new(plan, *operands));
            if transform::try_mul(context, plan, workspace, residue, factors)?.is_none() {
                return Ok(false);
            } else if plan.kind == Kind::Ntt {
                // What wraps around has been added, and an estimate must not be too large.
                decrement(&mut residue[window.guard()..], 1);
            }
        }
    }
    let is_sure = is_exact || !is_doubtful(product[window.guard()]);
    if is_sure {
        out.copy_from_slice(&product[window.start..window.end]);
    }
    Ok(is_sure)
}

/// A long window of a thin product, from limb `start` on.
///
/// ```text
///   a     |   below   |        inside        |above|
///   out               |----------------------------|
///                     |edge |                |edge |
/// ```
///
/// `inside * b` fills `out`. The products of the other two pieces add `b.len()` limbs at each end.
fn in_place(
    context: &Context,
    arena: &mut Arena,
    out: &mut [u64],
    (a, b): (&[u64], &[u64]),
    start: usize,
) -> Result<(), Error> {
    debug_assert!(b.len() <= THIN_LIMBS && b.len() < out.len());
    let ((below, rest), len) = (a.split_at(start), b.len());
    let ((inside, above), mut edges) = (rest.split_at(out.len() - len), [[0; THIN_LIMBS]; 2]);
    for (edge, (piece, start)) in edges.iter_mut().zip([(below, start), (above, 0)]) {
        if !piece.is_empty() {
            let window = Window { start, end: start + len };
            let method = context.planner().window(Shape::sorted(piece.len(), len, false), window).0;
            run(context, &method, arena, &mut edge[..len], Operands::new(piece, b), window)?;
        }
    }
    whole::mul(context, &mut arena.workspace, out, inside, b)?;
    context.kernels.scalar.add_to(out, &edges[0][..len]);
    context.kernels.scalar.add_to(&mut out[inside.len()..], &edges[1][..len]);
    Ok(())
}
