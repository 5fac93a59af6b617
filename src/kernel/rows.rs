//! The schoolbook's rows, each of which gives a limb of a quotient or of a root.
//!
//! A row takes a multiple of the divisor from a *window*, which is one limb longer than the divisor.
//! Adding is faster than subtracting, so the windows are complemented. A limb is estimated from
//! below, to a fraction that shows when it might be one too small. Only then is it checked.

use super::limbs::{decrement, mul_add, sub_borrow};
use super::number::{complement, join, shifted, wide};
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
    let rows = Rows { scalar, shift: top.shift, inverse: top.long_inverse() };
    for (index, quotient) in quotient.iter_mut().enumerate().rev() {
        let window = &mut work[index..][..b.len() + 1];
        let (limb, is_in_doubt) = rows.estimate(window);
        rows.subtract(window, b, limb, 0);
        *quotient = limb + u64::from(is_in_doubt && settle(scalar, window, b));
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
    let rows = Rows { scalar, shift: 63, inverse: Top::of(&[low, high]).long_inverse() };
    for index in (0..len - 2).rev() {
        // A new limb `q` adds `q (2 s B + q)` to the square of `s B`.
        let (window, divisor) = (&mut work[2 * index..][..len - index + 2], &mut twice[index..]);
        let (mut limb, is_in_doubt) = rows.estimate(window);
        let carry;
        (window[0], carry) = mul_add(limb, limb, window[0], 0);
        rows.subtract(&mut window[1..], &divisor[1..], limb, carry);
        if is_in_doubt {
            // The next square is larger by twice the root, and one.
            (divisor[0], divisor[1]) = (limb << 1 | 1, divisor[1] | limb >> 63);
            limb += u64::from(settle(scalar, window, divisor));
        }
        (divisor[0], divisor[1]) = (limb << 1, divisor[1] | limb >> 63);
        root[index] = limb;
        assert_cleared(window);
    }
    twice[0] |= 1;
    assert!(is_complement_below(&work[..=len], twice), "a row's estimate is outside its bound");
    complement(&mut work[..=len]);
}

/// What all the rows of a quotient or a root share.
struct Rows<'a> {
    scalar: &'a Scalar,
    /// The zero bits at the top of the divisor's last limb.
    shift: u32,
    /// The divisor's reciprocal to two limbs, from below, without its leading one.
    inverse: u128,
}

impl Rows<'_> {
    /// The limb for `window`, and whether it may be one too small. The greatest limb never is, since the quotient
    /// fits.
    #[inline(always)]
    fn estimate(&self, window: &[u64]) -> (u64, bool) {
        let &[last, next, top] = window.last_chunk().expect("a divisor has two limbs or more");
        let (high, low) = (!shifted(top, next, self.shift), !shifted(next, last, self.shift));
        let (inverse_high, inverse_low) = ((self.inverse >> 64) as u64, self.inverse as u64);
        let estimate = (wide(high, inverse_high) + join(high, low))
            + ((wide(low, inverse_high) >> 64) + (wide(high, inverse_low) >> 64));
        let limb = (estimate >> 64) as u64;
        (limb, estimate as u64 > u64::MAX - ERROR && limb != u64::MAX)
    }

    /// Takes `limb * divisor + carry` from `window`.
    #[inline(always)]
    fn subtract(&self, window: &mut [u64], divisor: &[u64], limb: u64, carry: u64) {
        let (rest, top) = window.split_at_mut(divisor.len());
        top[0] += self.scalar.add_row(rest, divisor, limb, carry);
    }
}

/// Settles a limb that is in doubt, and says whether it was too small. What is left in `window` must come out
/// below `divisor`.
#[inline(never)]
fn settle(scalar: &Scalar, window: &mut [u64], divisor: &[u64]) -> bool {
    let (rest, top) = window.split_at_mut(divisor.len());
    let was_over = top[0] != u64::MAX || !is_complement_below(rest, divisor);
    if was_over {
        scalar.add_to(window, divisor);
    }
    was_over
}

/// Whether the complement of `a` is less than `b`, which is as long.
#[inline(always)]
fn is_complement_below(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).rev().find(|&(&a, &b)| !a != b).is_some_and(|(&a, &b)| !a < b)
}

/// Asserts that a row has cleared the top limb of its window.
#[inline(always)]
fn assert_cleared(window: &[u64]) {
    assert!(window.last() == Some(&u64::MAX), "a row's estimate is outside its bound");
}
