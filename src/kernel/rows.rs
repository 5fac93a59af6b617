//! The schoolbook's rows, each of which gives a limb of a quotient or of a root.
//!
//! A row takes a multiple of the divisor from a *window*, which is one limb longer than the divisor.
//! Adding is faster than subtracting, so the windows are complemented. A limb is estimated from
//! below, to a fraction that shows when it might be one too small. Only then is it checked.

use super::limbs::{decrement, mul_add, sub_borrow};
use super::number::{complement, from_top, join, shifted, wide};
use super::scalar::Scalar;
use super::short_root::first_limbs;
use super::sums::Sums;
use super::top::Top;
use core::mem::MaybeUninit;

/// An estimate is too small by less than this many units of its fractional limb.
const ERROR: u64 = 32;
/// The most limbs of a dividend that [`divide`] takes.
pub const DIVIDEND_LIMBS: usize = 255;

/// As [`short_division::divide`](super::short_division::divide), for a divisor of three limbs or more, and a
/// dividend that fits the stack.
#[cfg_attr(multiversioned, multiversion::multiversion(targets("x86_64+avx2+bmi2+lzcnt")))]
pub fn divide(
    scalar: &Scalar,
    top: Option<&Top>,
    quotient: &mut [u64],
    remainder: &mut [u64],
    a: &[u64],
    b: &[u64],
) {
    let top = &match top {
        Some(top) => *top,
        None => Top::of(b),
    };
    if quotient.len() <= 2 && try_short_quotient(scalar, top, quotient, remainder, a, b) {
        return;
    }
    let mut room = [const { MaybeUninit::<u64>::uninit() }; DIVIDEND_LIMBS + 1];
    room[..a.len()].iter_mut().zip(a).for_each(|(place, limb)| _ = place.write(!limb));
    room[a.len()].write(u64::MAX);
    // SAFETY: that many limbs have just been written.
    let work =
        unsafe { core::slice::from_raw_parts_mut(room.as_mut_ptr().cast::<u64>(), a.len() + 1) };
    divide_complement(scalar, top, quotient, &mut work[..quotient.len() + b.len()], b);
    remainder.iter_mut().zip(work).for_each(|(out, limb)| *out = !*limb);
}

/// As [`divide`], for a quotient of one limb or two. The divisor's leading 128 bits give that quotient, or up to
/// two more, so one product and one subtraction make the remainder. It does nothing, and says so, if the quotient
/// by those bits would not fit.
#[inline(always)]
fn try_short_quotient(
    scalar: &Scalar,
    top: &Top,
    quotient: &mut [u64],
    remainder: &mut [u64],
    a: &[u64],
    b: &[u64],
) -> bool {
    let (len, n) = (quotient.len(), b.len());
    let limb = inlined!(|index: usize| shifted(
        a.get(index).copied().unwrap_or(0),
        a[index - 1],
        top.shift
    ));
    let mut rest = join(limb(n + len - 1), limb(n + len - 2));
    if rest >= top.bits {
        return false;
    }
    for index in (0..len).rev() {
        (quotient[index], rest) = top.three_by_two(rest, limb(n + index - 2));
    }
    let mut room = [const { MaybeUninit::<u64>::uninit() }; DIVIDEND_LIMBS + 1];
    let product = scalar.mul_by_strip(&mut room[..n + len], b, quotient);
    let borrow = scalar.sub(remainder, &a[..n], &product[..n]);
    let mut above = sub_borrow(a.get(n).copied().unwrap_or(0), product[n], borrow).0;
    for _ in 0..2 {
        if above != 0 {
            above = above.wrapping_add(scalar.add_to(remainder, b).into());
            decrement(quotient, 1);
        }
    }
    assert!(above == 0, "a short quotient needs a third correction");
    true
}

/// As [`short_division::divide_in_place`](super::short_division::divide_in_place), for a divisor of three limbs
/// or more. `top` may also be that of a longer number that starts with the same three limbs.
#[cfg_attr(multiversioned, multiversion::multiversion(targets("x86_64+avx2+bmi2+lzcnt")))]
pub fn divide_in_place(
    scalar: &Scalar,
    top: &Top,
    quotient: &mut [u64],
    work: &mut [u64],
    b: &[u64],
) {
    complement(work);
    divide_complement(scalar, top, quotient, work, b);
    complement(&mut work[..b.len()]);
}

#[inline(always)]
fn divide_complement(
    scalar: &Scalar,
    top: &Top,
    quotient: &mut [u64],
    work: &mut [u64],
    b: &[u64],
) {
    assert!(b.len() >= 3 && work.len() == quotient.len() + b.len());
    let mut rows =
        Rows { scalar, shift: top.shift, inverse: top.long_inverse(), leading: leading(work) };
    for (index, quotient) in quotient.iter_mut().enumerate().rev() {
        let window = &mut work[index..][..b.len() + 1];
        let (limb, is_in_doubt) = rows.estimate();
        rows.subtract(window, b, limb);
        *quotient = limb + u64::from(is_in_doubt && rows.settle(window, b));
        assert_cleared(window);
    }
    assert!(is_complement_below(&work[..b.len()], b), "a row's estimate is outside its bound");
}

/// Sets `root` to the root of `work`, which is twice as long and has one of its top two bits set. The remainder
/// is left in the low limbs of `work`, one more than the root has. `twice` has as many, for twice the root so far.
#[cfg_attr(multiversioned, multiversion::multiversion(targets("x86_64+avx2+bmi2+lzcnt")))]
pub fn square_root(scalar: &Scalar, root: &mut [u64], work: &mut [u64], twice: &mut [u64]) {
    let len = root.len();
    first_limbs(&mut root[len.saturating_sub(2)..], &mut work[2 * len.saturating_sub(2)..]);
    if len <= 2 {
        return;
    }
    let (high, low) = (root[len - 1], root[len - 2]);
    (twice[len], twice[len - 1], twice[len - 2]) = (1, high << 1 | low >> 63, low << 1);
    let work = &mut work[..2 * len - 1];
    complement(work);
    let mut rows = Rows {
        scalar,
        shift: 63,
        inverse: Top::of(&[low, high]).long_inverse(),
        leading: leading(work),
    };
    for index in (0..len - 2).rev() {
        // A new limb `q` adds `q (2 s B + q)` to the square of `s B`.
        let (window, divisor) = (&mut work[2 * index..][..len - index + 2], &mut twice[index..]);
        let (mut limb, is_in_doubt) = rows.estimate();
        divisor[0] = limb;
        rows.subtract(window, divisor, limb);
        if is_in_doubt {
            // The next square is larger by twice the root, and one.
            (divisor[0], divisor[1]) = (limb << 1 | 1, divisor[1] | limb >> 63);
            limb += u64::from(rows.settle(window, divisor));
        }
        (divisor[0], divisor[1]) = (limb << 1, divisor[1] | limb >> 63);
        root[index] = limb;
        assert_cleared(window);
    }
    twice[0] |= 1;
    assert!(is_complement_below(&work[..=len], twice), "a row's estimate is outside its bound");
    complement(&mut work[..=len]);
}

/// What one row hands to the next.
struct Rows<'a> {
    scalar: &'a Scalar,
    /// The zero bits at the top of the divisor's last limb.
    shift: u32,
    /// The divisor's reciprocal to two limbs, from below, without its leading one.
    inverse: u128,
    /// The next window's leading limbs, the highest first. The last may be too large by up to 2.
    leading: [u64; 3],
}

impl Rows<'_> {
    /// The next limb, and whether it may be one too small. The greatest limb never is, since the quotient fits.
    #[inline(always)]
    fn estimate(&self) -> (u64, bool) {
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
    fn subtract(&mut self, window: &mut [u64], divisor: &[u64], limb: u64) {
        let (rest, top) = window.split_at_mut(divisor.len());
        // Making the row's leading limbs apart lets the next estimate start before the row ends. They
        // lack a carry of up to 2.
        let mut carry = mul_add(from_top(divisor, 3), limb, 0, 0).1;
        for above in [2, 1, 0] {
            let index = divisor.len() - 1 - above;
            (self.leading[above], carry) = mul_add(divisor[index], limb, rest[index], carry);
        }
        top[0] += self.scalar.add_row(rest, divisor, limb);
        match self.leading[2].checked_add(2) {
            Some(last) => self.leading[2] = last,
            None => self.leading = leading(rest),
        }
    }

    /// Settles a limb that is in doubt, and says whether it was too small. What is left in `window`
    /// must come out below `divisor`.
    #[inline(always)]
    fn settle(&mut self, window: &mut [u64], divisor: &[u64]) -> bool {
        let (rest, top) = window.split_at_mut(divisor.len());
        let was_over = top[0] != u64::MAX || !is_complement_below(rest, divisor);
        if was_over {
            self.scalar.add_to(window, divisor);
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
fn assert_cleared(window: &[u64]) {
    assert!(window.last() == Some(&u64::MAX), "a row's estimate is outside its bound");
}
