//! Requests that the table of short products meets at once, with no plan and no memory.

use super::Engine;
use super::request::{Action, Request};
use crate::kernel::guard::is_doubtful;
use crate::kernel::limbs::{increment, longer_first, mul_add};
use crate::kernel::scalar::{MAX_TRIANGLE, MAX_UNROLLED, Scalar};
use crate::kernel::sums::{Inline, Sums};
use crate::kernel::table::{ShortTable, TABLE_LIMBS, cold};
use crate::kernel::vector::STACK_LIMBS;
use crate::methods::cyclic::{fold, reduce_fully};
use crate::types::{Half, Part, Sign};

/// Meets `request` if the engine's table has an entry for it, and returns the carry. It writes nothing
/// if a length is wrong.
#[inline(always)]
pub fn try_run(engine: &Engine, out: &mut [u64], request: Request) -> Option<bool> {
    let (table, a, b) = (engine.table(), request.operands.a, request.operands.b);
    let may_inline = engine.settings.is_none();
    let mut carry = false;
    let is_done = match request.action {
        Action::Set(Part::Whole) => may_inline && try_inline(out, a, b) || table.try_mul(out, a, b),
        Action::Square => may_inline && try_inline(out, a, a) || table.try_sqr(out, a),
        Action::Set(Part::Cyclic) => try_cyclic(table, out, a, b),
        Action::Set(part) => {
            try_half(engine, out, (a, b), part) || try_window(table, out, (a, b), part)
        }
        Action::Accumulate(sign) => {
            out.len() >= a.len() + b.len()
                && table.try_on_stack(a, b, |product| {
                    carry = if sign == Sign::Minus {
                        Inline.sub_from(out, product)
                    } else {
                        Inline.add_to(out, product)
                    };
                })
        }
    };
    is_done.then_some(carry)
}

/// The schoolbook for the shortest products, which take less time than a call does.
#[inline(always)]
fn try_inline(out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    if a.len() > 2 {
        return false;
    }
    // This moves the code below off the main path, so that longer products need not jump over it.
    cold();
    match (a, b, out) {
        (&[a], &[b], [low, high]) => (*low, *high) = mul_add(a, b, 0, 0),
        (&[a0, a1], &[b], [out0, out1, out2]) | (&[b], &[a0, a1], [out0, out1, out2]) => {
            let (low, carry) = mul_add(a0, b, 0, 0);
            (*out0, (*out1, *out2)) = (low, mul_add(a1, b, carry, 0));
        }
        (&[a0, a1], &[b0, b1], [out0, out1, out2, out3]) => {
            let (low, carry) = mul_add(a0, b0, 0, 0);
            let (middle, high) = mul_add(a1, b0, carry, 0);
            let (middle, carry) = mul_add(a0, b1, middle, 0);
            (*out0, *out1, (*out2, *out3)) = (low, middle, mul_add(a1, b1, high, carry));
        }
        _ => return false,
    }
    true
}

#[cfg_attr(not(unoptimized), inline(always))]
fn try_half(engine: &Engine, out: &mut [u64], (a, b): (&[u64], &[u64]), part: Part) -> bool {
    let half = match part {
        Part::Low => Half::Low,
        Part::High => Half::High,
        _ => return false,
    };
    let Some(guard) = engine.table().try_half(half, out, a, b) else { return false };
    if half == Half::High && is_doubtful(guard) {
        settle(&engine.context(0).kernels.scalar, out, (a, b), guard);
    }
    true
}

/// Corrects a high half whose estimate has a doubtful `guard`.
///
/// The true guard is the top limb of the low half. If it is below the estimate's, then what was left
/// out has carried into the high half.
#[cold]
fn settle(scalar: &Scalar, high: &mut [u64], (a, b): (&[u64], &[u64]), guard: u64) {
    let low = match high.len() {
        len @ ..=MAX_UNROLLED => &mut [0; MAX_UNROLLED][..len],
        len => &mut [0; MAX_TRIANGLE][..len],
    };
    scalar.triangle(Half::Low, low, a, b);
    increment(high, u64::from(low[low.len() - 1] < guard));
}

/// Copies a window from the whole product.
#[cfg_attr(not(unoptimized), inline(always))]
fn try_window(table: &ShortTable, out: &mut [u64], (a, b): (&[u64], &[u64]), part: Part) -> bool {
    let (total, len) = (a.len() + b.len(), out.len());
    let start = part.start(len, total);
    start.saturating_add(len) <= total
        && table.is_too_short_to_plan(a, b, (start + len).min(total - start))
        && table.try_on_stack(a, b, |product| out.copy_from_slice(&product[start..][..len]))
}

/// Folds the whole product. An operand that is far longer than a short ring is folded first.
#[inline]
fn try_cyclic(table: &ShortTable, out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    let ((a, b), len) = (longer_first(a, b), out.len());
    let mut try_fold = |a: &[u64]| {
        table.try_on_stack(a, b, |product| {
            fold(&Inline, out, product);
            reduce_fully(out);
        })
    };
    if len == 0 || !table.is_too_short_to_plan(a, b, usize::MAX) {
        false
    } else if a.len() <= 2 * len {
        try_fold(a)
    } else if len <= TABLE_LIMBS / 2 && a.len() <= STACK_LIMBS {
        let folded = &mut [0; TABLE_LIMBS / 2][..len];
        fold(&Inline, folded, a);
        try_fold(folded)
    } else {
        false
    }
}
