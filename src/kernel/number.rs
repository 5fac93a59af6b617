//! Small steps on whole numbers, which every job takes.

use super::shifts::shl;
use crate::types::{Error, MAX_LIMBS};

pub use super::limbs::{decrement, increment, mul_add};
#[cfg(feature = "modular")]
pub use super::limbs::{looks_sparse, significant};
pub use crate::types::trimmed;

/// Refuses a number of `len` limbs unless a product that makes it, which may have a zero limb on
/// top, is within the limit.
#[inline(always)]
pub fn check_len(len: usize) -> Result<(), Error> {
    if len < MAX_LIMBS { Ok(()) } else { Err(Error::TooLarge { limbs: len.saturating_add(1) }) }
}

/// The bits of `a`, which has no high zero limb.
#[inline]
pub fn bit_len(a: &[u64]) -> u64 {
    64 * a.len() as u64 - a.last().map_or(0, |top| u64::from(top.leading_zeros()))
}

/// How many zero limbs `a` has at the bottom.
#[inline]
pub fn low_zeros(a: &[u64]) -> usize {
    a.iter().take_while(|&&limb| limb == 0).count()
}

/// How many zero bits `a`, which is not zero, has at the bottom.
#[inline]
pub fn low_zero_bits(a: &[u64]) -> u64 {
    let zeros = low_zeros(a);
    64 * zeros as u64 + u64::from(a[zeros].trailing_zeros())
}

/// The number that has these two limbs.
#[inline(always)]
pub fn join(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

/// The 64 bits of `a` from bit `start` on, with zeros past its end.
#[inline(always)]
pub fn bits_from(a: &[u64], start: u64) -> u64 {
    let limb = |above: usize| a.get((start / 64) as usize + above).copied().unwrap_or(0);
    (join(limb(1), limb(0)) >> (start % 64)) as u64
}

/// `a * b`.
#[inline(always)]
pub fn wide(a: u64, b: u64) -> u128 {
    let (low, high) = mul_add(a, b, 0, 0);
    join(high, low)
}

/// The sum of three limbs and a `term`, which fits three limbs.
#[inline(always)]
pub fn add_wide([mut low, mut middle, mut high]: [u64; 3], term: u128) -> [u64; 3] {
    cfg_if::cfg_if! {
        if #[cfg(arch_x86_64)] {
            // SAFETY: it only changes its registers. The compiler would save up the carries of a sum, and add them later.
            unsafe {
                core::arch::asm!(
                    "add {0}, {3}", "adc {1}, {4}", "adc {2}, 0",
                    inout(reg) low, inout(reg) middle, inout(reg) high, in(reg) term as u64, in(reg) (term >> 64) as u64,
                    options(pure, nomem, nostack),
                );
            }
        } else {
            let (sum, is_carried) = join(middle, low).overflowing_add(term);
            (low, middle, high) = (sum as u64, (sum >> 64) as u64, high + u64::from(is_carried));
        }
    }
    [low, middle, high]
}

/// `a / divisor`, which fits a limb.
#[inline(always)]
pub fn divide_wide(a: u128, divisor: u64) -> u64 {
    assert!(((a >> 64) as u64) < divisor);
    cfg_if::cfg_if! {
        if #[cfg(arch_x86_64)] {
            let quotient;
            // SAFETY: the quotient fits, so the instruction does not trap. The compiler would call a function.
            unsafe {
                core::arch::asm!(
                    "div {}", in(reg) divisor, inout("rax") a as u64 => quotient, inout("rdx") (a >> 64) as u64 => _,
                    options(pure, nomem, nostack),
                );
            }
            quotient
        } else {
            (a / u128::from(divisor)) as u64
        }
    }
}

/// The high limb of these two, once they are shifted left by fewer than 64 bits.
#[inline(always)]
pub fn shifted(high: u64, low: u64, shift: u32) -> u64 {
    // A shift of both limbs at once is one instruction on x86-64, but a slow one.
    high << (shift % 64) | low >> 1 >> (!shift % 64)
}

/// The limb of `a` that has `above` limbs over it, or zero if there is none.
#[inline(always)]
pub fn from_top(a: &[u64], above: usize) -> u64 {
    if a.len() > above { a[a.len() - 1 - above] } else { 0 }
}

/// Sets `out` to the leading limbs of `a`, shifted left by fewer than 64 bits. Zeros follow them if
/// `a` is the shorter.
pub fn set_leading(out: &mut [u64], a: &[u64], shift: u32) {
    let len = out.len().min(a.len());
    let (zeros, out) = out.split_at_mut(out.len() - len);
    zeros.fill(0);
    out.copy_from_slice(&a[a.len() - len..]);
    shl(out, shift);
    out[0] |= shifted(0, from_top(a, len), shift);
}

/// Flips every bit of `a`.
#[inline(always)]
pub fn complement(a: &mut [u64]) {
    a.iter_mut().for_each(|limb| *limb = !*limb);
}

/// Sets `a` to its two's complement.
#[inline]
pub fn negate(a: &mut [u64]) {
    complement(a);
    increment(a, 1);
}

/// The limb whose product with `odd` ends in a limb of 1.
#[inline]
pub fn limb_inverse(odd: u64) -> u64 {
    // The first guess is right to 5 bits, and each of Newton's steps doubles that.
    let step = |x: u64, _: u32| x.wrapping_mul(2_u64.wrapping_sub(x.wrapping_mul(odd)));
    (0..4).fold(odd.wrapping_mul(3) ^ 2, step)
}
