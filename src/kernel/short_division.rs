//! Division by a divisor of a few limbs, with the remainder in registers.
//!
//! Each limb of the dividend is shifted as it is read, so the operands are never copied.

use super::limbs::{add_carry, mul_add, sub_borrow};
use super::number::{divide_wide, from_top, join, shifted};
use super::pass::array;
use super::top::Top;

/// The most limbs in the divisor.
pub const REGISTER_LIMBS: usize = 8;
/// A quotient by one limb that has up to this many limbs does not repay a reciprocal, so the CPU divides.
const UNPREPARED_LIMBS: usize = 4;

/// Sets `quotient` to `a / b`, and `remainder` to `a % b`. The quotient fits, and is as long as `a` less `b`, or
/// a limb longer. `b` has no high zero limb, and `remainder` is as long. `top` is that of `b`, if that is known.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn divide(
    top: Option<&Top>,
    quotient: &mut [u64],
    remainder: &mut [u64],
    a: &[u64],
    b: &[u64],
) {
    assert!(remainder.len() == b.len() && (quotient.len() + b.len()).wrapping_sub(a.len()) <= 1);
    if let (None, [divisor], ..=UNPREPARED_LIMBS) = (top, b, quotient.len()) {
        let mut rest = from_top(&a[quotient.len()..], 0);
        for index in (0..quotient.len()).rev() {
            quotient[index] = divide_wide(join(rest, a[index]), *divisor);
            rest = a[index].wrapping_sub(quotient[index].wrapping_mul(*divisor));
        }
        return remainder[0] = rest;
    }
    // SAFETY: the lengths have just been checked.
    unsafe { dispatch(top, quotient, remainder.as_mut_ptr(), a.as_ptr(), a.len(), b) }
}

/// As [`divide`], where `work` is the dividend and gets the remainder in its low limbs. It is as long as
/// `quotient` and `b` together.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn divide_in_place(top: &Top, quotient: &mut [u64], work: &mut [u64], b: &[u64]) {
    assert!(work.len() == quotient.len() + b.len());
    let (limbs, len) = (work.as_mut_ptr(), work.len());
    // SAFETY: the lengths have just been checked.
    unsafe { dispatch(Some(top), quotient, limbs, limbs, len, b) }
}

/// # Safety
/// `a` has `len` limbs, and `remainder` as many as `b`. They may overlap. The lengths are as for [`divide`].
#[cfg_attr(multiversioned, multiversion::multiversion(targets("x86_64+bmi2+lzcnt")))]
unsafe fn dispatch(
    top: Option<&Top>,
    quotient: &mut [u64],
    remainder: *mut u64,
    a: *const u64,
    len: usize,
    b: &[u64],
) {
    let top = &match top {
        Some(top) => *top,
        // For one limb, the compiler drops the steps that take in a second.
        None if b.len() == 1 => Top::of(&b[..1]),
        None => Top::of(b),
    };
    macro_rules! by_length {
        ($($n:literal: $divide:expr),*) => {
            match b.len() {
                // SAFETY: the caller's promise. The dividend has been read when the remainder is written.
                $($n => unsafe {
                    let rest: [u64; $n] = $divide(top, quotient, core::slice::from_raw_parts(a, len), b);
                    remainder.cast::<[u64; $n]>().write(rest);
                })*
                _ => panic!("the divisor does not fit the registers"),
            }
        };
    }
    by_length!(1: by_one_limb, 2: by_limbs, 3: by_limbs, 4: by_limbs, 5: by_limbs, 6: by_limbs, 7: by_limbs, 8: by_limbs);
}

#[inline(always)]
fn by_one_limb(top: &Top, quotient: &mut [u64], a: &[u64], _: &[u64]) -> [u64; 1] {
    let (shift, (a, above)) = (top.shift, a.split_at(quotient.len()));
    let mut rest = shifted(from_top(above, 0), from_top(a, 0), shift);
    for index in (0..a.len()).rev() {
        (quotient[index], rest) =
            top.two_by_one(rest, shifted(a[index], from_top(&a[..index], 0), shift));
    }
    [rest >> shift]
}

/// Knuth's algorithm D. The remainder's three leading limbs give a limb of the quotient, or one more.
#[cfg_attr(not(unoptimized), inline(always))]
fn by_limbs<const N: usize>(top: &Top, quotient: &mut [u64], a: &[u64], b: &[u64]) -> [u64; N] {
    let (shift, (a, above)) = (top.shift, a.split_at(quotient.len()));
    let raised = inlined!(|limbs: [u64; N]| -> [u64; N] {
        array(inlined!(|k: usize| shifted(limbs[k], if k == 0 { 0 } else { limbs[k - 1] }, shift)))
    });
    let divisor = raised(array(inlined!(|k: usize| b[k])));
    let mut rest = raised(array(inlined!(|k: usize| if k + 1 < N || above.len() == N {
        above[k]
    } else {
        0
    })));
    rest[0] |= shifted(0, from_top(a, 0), shift);
    for index in (0..a.len()).rev() {
        let next = shifted(a[index], from_top(&a[..index], 0), shift);
        // The window is these limbs, with the last limb of `rest` above them.
        let mut window: [u64; N] =
            array(inlined!(|k: usize| if k == 0 { next } else { rest[k - 1] }));
        let leading = join(rest[N - 1], rest[N - 2]);
        if N > 2 && leading == top.bits {
            (quotient[index], rest) = (u64::MAX, after_greatest_limb(window, divisor));
            continue;
        }
        let (mut limb, upper) = top.three_by_two(leading, window[N - 2]);
        (window[N - 2], window[N - 1]) = (upper as u64, (upper >> 64) as u64);
        let (mut multiple, mut carry, mut borrow) = ([0; N], 0, false);
        unroll!(k in N - 2 => { (multiple[k], carry) = mul_add(divisor[k], limb, carry, 0); });
        multiple[N - 2] = carry;
        unroll!(k in N => { (rest[k], borrow) = sub_borrow(window[k], multiple[k], borrow); });
        if borrow {
            super::table::cold();
            (limb, borrow) = (limb - 1, false);
            unroll!(k in N => { (rest[k], borrow) = add_carry(rest[k], divisor[k], borrow); });
            assert!(borrow, "a limb of the quotient needs a second correction");
        }
        quotient[index] = limb;
    }
    let above = inlined!(|k: usize| if k + 1 < N { rest[k + 1] << 1 << (63 - shift) } else { 0 });
    array(inlined!(|k: usize| rest[k] >> shift | above(k)))
}

/// What is left of a `window` that starts as the divisor does, so that its quotient is `B - 1`.
#[cfg_attr(not(unoptimized), inline(always))]
fn after_greatest_limb<const N: usize>(mut window: [u64; N], divisor: [u64; N]) -> [u64; N] {
    super::table::cold();
    let (mut carry, mut borrow) = (false, false);
    unroll!(k in N => { (window[k], carry) = add_carry(window[k], divisor[k], carry); });
    unroll!(k in N - 1 => { (window[k + 1], borrow) = sub_borrow(window[k + 1], divisor[k], borrow); });
    window
}
