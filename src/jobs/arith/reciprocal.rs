//! Reciprocals, by Newton's iteration.
//!
//! The divisor is read as a fraction `d` from 1/2 up to 1. Its reciprocal to `k` limbs is an integer
//! `x` of `k + 1` limbs, with `0 < B^k / d - x < 3`. If `y` is close to `1 / d`, and `e = 1 - d y`,
//! then `y + y e` has twice as many right limbs.

use super::division::Remainder;
use super::recursion;
use crate::engine::number::{complement, set_leading};
use crate::engine::{Engine, Top, limbs};
use crate::{Error, Part};

/// Sets `out` to the reciprocal of `divisor`, to one limb fewer than `out` has.
pub fn set_reciprocal(engine: &mut Engine, out: &mut [u64], divisor: &[u64]) -> Result<(), Error> {
    let (fraction, scratch) = engine.zeros(3 * out.len() + 2)?.split_at_mut(out.len());
    set_leading(fraction, divisor, divisor[divisor.len() - 1].leading_zeros());
    // Each step nearly doubles the limbs, and each reciprocal is the leading part of the next.
    let (last, newton) = (out.len() - 1, engine.thresholds().newton);
    let before = |steps: usize| (0..steps).fold(last, |k, _| k / 2 + 1);
    let steps = (0..).take_while(|&steps| before(steps) >= newton).count();
    for step in (0..=steps).rev() {
        let (out, fraction) = (&mut out[last - before(step)..], &fraction[last - before(step)..]);
        (if step == steps { by_division } else { by_newton })(engine, out, fraction, scratch)?;
        // This outweighs the limbs of `d` that were left out.
        limbs::sub(out, &[1]);
    }
    Ok(())
}

/// `fraction` has the leading limbs of `d`, as many as `out` has.
fn by_division(
    engine: &mut Engine,
    out: &mut [u64],
    fraction: &[u64],
    scratch: &mut [u64],
) -> Result<(), Error> {
    let ones = &mut scratch[..2 * out.len()];
    ones.fill(u64::MAX);
    ones[2 * out.len() - 1] = 0;
    recursion::divide(engine, &Top::of(fraction), out, ones, fraction, Remainder::Skipped).map(drop)
}

/// The same, where `out` ends with the reciprocal to one limb more than half as many.
fn by_newton(
    engine: &mut Engine,
    out: &mut [u64],
    fraction: &[u64],
    scratch: &mut [u64],
) -> Result<(), Error> {
    let k = out.len() - 1;
    let half = k / 2 + 1;
    let (low, rough) = out.split_at_mut(k - half);
    // The product `d y` is just under 1, so its high limbs are all ones, and are not needed.
    let (error, scratch) = scratch.split_at_mut(low.len() + 2);
    engine.part(error, fraction, rough, Part::Middle { start: half })?;
    complement(error);
    assert!(error[low.len() + 1] <= 3, "a reciprocal is outside its bound");
    let step = &mut scratch[..error.len()];
    engine.part(step, rough, error, Part::High)?;
    low.copy_from_slice(&step[..low.len()]);
    limbs::add(rough, &step[low.len()..]);
    Ok(())
}
