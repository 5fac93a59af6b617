//! The gcd of short numbers, by Stein's binary method.
//!
//! A step takes two odd numbers to the smaller and the odd part of their difference. It has no branch, and
//! takes less time for each bit than a division does. But it leaves powers of two in the cofactors, so it only
//! serves where those are not wanted.

use super::Pair;
use super::rounds::combine;
use crate::kernel::number::{limb_inverse, negate, shifted};
use core::hint::select_unpredictable;

/// A round divides by 2 to this power in all.
const HALVINGS: u32 = 62;

/// Shortens two numbers, of which one is odd, and keeps their gcd. It stops at two limbs, or where a division
/// would be faster. Each round moves the numbers up by a limb, so it also stops when their room ends.
///
/// The steps of a round are taken on the top and the bottom words alone, as in Pornin's "Optimized Binary GCD for
/// Modular Inversion". The top words may misjudge which number is smaller, which only makes a result negative.
#[cfg_attr(multiversioned, multiversion::multiversion(targets("x86_64+bmi1+bmi2+lzcnt")))]
pub fn shorten(pair: &mut Pair) {
    let ([mut x, mut y], mut len) = (core::mem::take(&mut pair.limbs), pair.len);
    while len > 2 && len < x.len().min(y.len()) {
        let shift = (x[len - 1] | y[len - 1]).leading_zeros();
        let ends = inlined!(|x: &[u64]| [shifted(x[len - 1], x[len - 2], shift), x[0]]);
        let (of_x, of_y, is_y_even) = (ends(x), ends(y), y[0] % 2 == 0);
        if of_x.contains(&0) || of_y.contains(&0) {
            break;
        }
        let (a, b) = swapped_if(is_y_even, of_x, of_y);
        let Some([for_a, for_b]) = steps(a, b) else { break };
        let (for_x, for_y) = swapped_if(is_y_even, for_a, for_b);
        let (_, carries) = combine::<true>(&mut x[..len], &mut y[..len], for_x, for_y);
        (x, y) = (&mut x[1..], &mut y[1..]);
        for (number, carry, subtracted) in
            [(&mut *x, carries[0], for_x[1]), (&mut *y, carries[1], for_y[1])]
        {
            number[len - 1] = carry.wrapping_sub(subtracted);
            if carry < subtracted {
                negate(&mut number[..len]);
            }
        }
        len -= usize::from(x[len - 1] | y[len - 1] == 0);
        if x[len - 1] | y[len - 1] == 0 {
            break;
        }
    }
    *pair = Pair { limbs: [x, y], len };
    pair.trim();
}

#[inline(always)]
fn swapped_if(condition: bool, a: [u64; 2], b: [u64; 2]) -> ([u64; 2], [u64; 2]) {
    let pick = inlined!(|a: [u64; 2], b: [u64; 2]| {
        [select_unpredictable(condition, b[0], a[0]), select_unpredictable(condition, b[1], a[1])]
    });
    (pick(a, b), pick(b, a))
}

/// Takes a round's steps on the top and the bottom words of `a` and of an odd `b`. It returns `[[p, q], [r, s]]`,
/// unless one of them would need all 64 bits. The new numbers are `(p a - q b) / 2^64` and `(r b - s a) / 2^64`.
#[inline(always)]
fn steps([mut a_top, a_start]: [u64; 2], [mut b_top, b_start]: [u64; 2]) -> Option<[[u64; 2]; 2]> {
    // Each number, times 2 to the power of the halvings so far, is `f` times the first `a` plus `g` times the first `b`.
    let (mut a_low, mut b_low, mut a_f, mut b_f) = (a_start, b_start, 1_i64, 0_i64);
    let (mut left, mut zeros) = (HALVINGS, a_low.trailing_zeros());
    // The compiler would find this after the loop, when everything waits for it.
    let inverse = core::hint::black_box(limb_inverse(b_start));
    while zeros < left {
        (left, a_top, a_low, b_f) = (left - zeros, a_top >> zeros, a_low >> zeros, b_f << zeros);
        zeros = (a_low ^ b_low).trailing_zeros();
        let is_less = a_top < b_top;
        let (a, b) = swapped_if(is_less, [a_low, a_f as u64], [b_low, b_f as u64]);
        (a_top, b_top) = (a_top.max(b_top) - a_top.min(b_top), a_top.min(b_top));
        (a_low, b_low, a_f, b_f) =
            (a[0].wrapping_sub(b[0]), b[0], a[1] as i64 - b[1] as i64, b[1] as i64);
    }
    // The loop is faster without each `g`, which the low words give modulo 2^64.
    let magnitudes = inlined!(|f: i64, low: u64| {
        let g =
            (low << HALVINGS).wrapping_sub(a_start.wrapping_mul(f as u64)).wrapping_mul(inverse);
        [f.unsigned_abs(), (g as i64).unsigned_abs()]
    });
    let rows = (magnitudes(a_f, a_low >> left), magnitudes(b_f << left, b_low));
    // In one row `f` is positive and `g` is not. In the other, it is the other way round.
    let ([p, q], [s, r]) = swapped_if(a_f < 0, rows.0, rows.1);
    let scaled = inlined!(|entry: u64| entry << (64 - HALVINGS));
    ((p | q | r | s) >> (HALVINGS - 1) == 0)
        .then_some([[scaled(p), scaled(q)], [scaled(r), scaled(s)]])
}
