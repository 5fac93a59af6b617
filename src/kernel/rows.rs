//! The schoolbook's rows, each of which gives a limb of a quotient or of a root.
//!
//! A row takes a multiple of the divisor from a *window*, which is one limb longer than the divisor.
//! Adding is faster than subtracting, so the windows are complemented. A limb is estimated from
//! below, to a fraction that shows when it might be one too small. Only then is it checked.

use crate::engine::number::{complement, from_top, join, mul_add, shifted, wide};
use crate::engine::{Top, limbs};

/// An estimate is too small by less than this many units of its fractional limb.
const ERROR: u64 = 32;

/// Sets `quotient` to `work / divisor`, and the low limbs of `work` to the remainder. `top` is that of
/// `divisor`, or of a longer number that starts with the same three limbs.
///
/// `work` is as long as `quotient` and `divisor` together, and the quotient fits.
#[inline]
pub fn divide(top: &Top, quotient: &mut [u64], work: &mut [u64], divisor: &[u64]) {
    match divisor.len() {
        1 => [work[0], _] = in_registers(top, quotient, work, 1),
        2 => [work[0], work[1]] = in_registers(top, quotient, work, 2),
        _ => by_rows(top, quotient, work, divisor),
    }
}

/// Sets `quotient` to `a` over a divisor of `len` limbs, which is 1 or 2, and returns the remainder.
#[inline(always)]
pub fn in_registers(top: &Top, quotient: &mut [u64], a: &[u64], len: usize) -> [u64; 2] {
    if len == 1 {
        return [top.divide_by_one_limb(quotient, a), 0];
    }
    let rest = top.divide_by_two_limbs(quotient, a);
    [rest as u64, (rest >> 64) as u64]
}

fn by_rows(top: &Top, quotient: &mut [u64], work: &mut [u64], divisor: &[u64]) {
    complement(work);
    let mut rows = Rows::new(top.shift, top.long_inverse(), work);
    for (index, quotient) in quotient.iter_mut().enumerate().rev() {
        let window = &mut work[index..][..divisor.len() + 1];
        let (limb, is_in_doubt) = rows.estimate();
        rows.subtract(window, divisor, limb);
        *quotient = limb + u64::from(is_in_doubt && rows.settle(window, divisor));
        assert_cleared(window);
    }
    let rest = &mut work[..divisor.len()];
    assert!(is_complement_below(rest, divisor), "a row's estimate is outside its bound");
    complement(rest);
}

/// What one row hands to the next.
pub struct Rows {
    /// The zero bits at the top of the divisor's last limb.
    shift: u32,
    /// The divisor's reciprocal to two limbs, from below, without its leading one.
    inverse: u128,
    /// The next window's leading limbs, the highest first. The last may be too large by up to 2.
    leading: [u64; 3],
}

impl Rows {
    /// `work` is complemented, and ends with the first window.
    #[inline(always)]
    pub fn new(shift: u32, inverse: u128, work: &[u64]) -> Self {
        Self { shift, inverse, leading: leading(work) }
    }

    /// The next limb, and whether it may be one too small. The greatest limb never is, since the quotient fits.
    #[inline(always)]
    pub fn estimate(&self) -> (u64, bool) {
        let ([top, next, last], shift) = (self.leading, self.shift);
        let (high, low) = (!shifted(top, next, shift), !shifted(next, last, shift));
        let (inverse_high, inverse_low) = ((self.inverse >> 64) as u64, self.inverse as u64);
        let estimate = (wide(high, inverse_high) + join(high, low))
            + ((wide(low, inverse_high) >> 64) + (wide(high, inverse_low) >> 64));
        let limb = (estimate >> 64) as u64;
        (limb, estimate as u64 > u64::MAX - ERROR && limb != u64::MAX)
    }

    /// Takes `limb` times `divisor`, which has three limbs or more, from `window`.
    #[inline(always)]
    pub fn subtract(&mut self, window: &mut [u64], divisor: &[u64], limb: u64) {
        let (rest, top) = window.split_at_mut(divisor.len());
        // Making the row's leading limbs apart lets the next estimate start before the row ends. They
        // lack a carry of up to 2.
        let mut carry = mul_add(from_top(divisor, 3), limb, 0, 0).1;
        for above in [2, 1, 0] {
            let index = divisor.len() - 1 - above;
            (self.leading[above], carry) = mul_add(divisor[index], limb, rest[index], carry);
        }
        top[0] += limbs::add_mul_1(rest, divisor, limb);
        match self.leading[2].checked_add(2) {
            Some(last) => self.leading[2] = last,
            None => self.leading = leading(rest),
        }
    }

    /// Settles a limb that is in doubt, and says whether it was too small. What is left in `window`
    /// must come out below `divisor`.
    #[inline(always)]
    pub fn settle(&mut self, window: &mut [u64], divisor: &[u64]) -> bool {
        let (rest, top) = window.split_at_mut(divisor.len());
        let was_over = top[0] != u64::MAX || !is_complement_below(rest, divisor);
        if was_over {
            limbs::add(window, divisor);
        }
        self.leading = leading(&window[..divisor.len()]);
        was_over
    }
}

/// Whether the complement of `a` is less than `b`, which is as long.
#[inline(always)]
fn is_complement_below(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).rev().find(|&(&a, &b)| !a != b).is_some_and(|(&a, &b)| !a < b)
}

#[inline(always)]
fn leading(a: &[u64]) -> [u64; 3] {
    [a[a.len() - 1], a[a.len() - 2], a[a.len() - 3]]
}

/// Asserts that a row has cleared the top limb of its window.
#[inline(always)]
pub fn assert_cleared(window: &[u64]) {
    assert!(window.last() == Some(&u64::MAX), "a row's estimate is outside its bound");
}
