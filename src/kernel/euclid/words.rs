//! Euclid's algorithm on numbers that fit in registers.
//!
//! A gcd alone takes the same steps as a [binary round](super::binary), on the whole numbers. The other results
//! take divisions.

use super::Symbol;
use super::steps::{Matrix, last_steps};
use crate::kernel::number::{join, trimmed};
use crate::types::Signed;
use core::hint::select_unpredictable;

/// Once the smaller number is below this, one division and a table are faster than the steps that are left.
const SMALL: usize = 64;
/// The loop takes this many steps between two tests of its end. A test would delay the next step.
const STEPS_PER_TEST: usize = 3;

/// The gcd of a small odd number and any smaller number, at the index of half the first, and of the second.
static SMALL_GCDS: [[u8; SMALL]; SMALL / 2] = {
    let (mut table, mut index) = ([[0; SMALL]; SMALL / 2], 0);
    while index < SMALL * SMALL / 2 {
        let (mut a, mut b) = (index / SMALL * 2 + 1, index % SMALL);
        while b > 0 {
            (a, b) = (b, a % b);
        }
        table[index / SMALL][index % SMALL] = a as u8;
        index += 1;
    }
    table
};

/// The gcd of two limbs that are not zero.
#[cfg_attr(multiversioned, multiversion::multiversion(targets("x86_64+bmi1+bmi2")))]
pub fn gcd_of_limbs(a: u64, b: u64) -> u64 {
    of_odd_limbs(a >> a.trailing_zeros(), b >> b.trailing_zeros()) << (a | b).trailing_zeros()
}

/// The gcd of two numbers that are not zero.
#[cfg_attr(multiversioned, multiversion::multiversion(targets("x86_64+bmi1+bmi2")))]
pub fn gcd(a: u128, b: u128) -> u128 {
    let odd = inlined!(|x: u128| x >> x.trailing_zeros());
    let (shared, mut a, mut b) = ((a | b).trailing_zeros(), odd(a), odd(b));
    while (a | b) >> 64 != 0 {
        (a, b) = match a as u64 != b as u64 {
            true => wide_step(a, b),
            false if a == b => return a << shared,
            false => (odd(a.abs_diff(b)), a.min(b)),
        };
    }
    u128::from(of_odd_limbs(a as u64, b as u64)) << shared
}

/// The odd part of the difference of two odd numbers whose low limbs differ, and the smaller number.
#[inline(always)]
fn wide_step(a: u128, b: u128) -> (u128, u128) {
    cfg_if::cfg_if! {
        if #[cfg(arch_x86_64)] {
            let [mut a_low, mut a_high, mut b_low, mut b_high] = [a, a >> 64, b, b >> 64].map(|limb| limb as u64);
            // SAFETY: it only changes its registers, and every x86-64 CPU runs these instructions. The compiler
            // would compare the numbers again for each choice, which takes a sixth longer.
            unsafe {
                core::arch::asm!(
                    "sub {other_low}, {a_low}", "sbb {other_high}, {a_high}", "tzcnt rcx, {other_low}",
                    "sub {a_low}, {b_low}", "sbb {a_high}, {b_high}",
                    "cmovb {a_high}, {other_high}", "cmovb {a_low}, {other_low}",
                    "cmovb {b_low}, {old_low}", "cmovb {b_high}, {spare}",
                    "mov {spare}, {a_high}", "shr {a_low}, cl", "shr {a_high}, cl",
                    "neg ecx", "shl {spare}, cl", "or {a_low}, {spare}",
                    other_low = inout(reg) b_low => _, other_high = inout(reg) b_high => _,
                    old_low = inout(reg) a_low => _, spare = inout(reg) a_high => _,
                    a_low = inout(reg) a_low, a_high = inout(reg) a_high,
                    b_low = inout(reg) b_low, b_high = inout(reg) b_high,
                    out("rcx") _, options(pure, nomem, nostack),
                );
            }
            (join(a_high, a_low), join(b_high, b_low))
        } else {
            let (difference, zeros) = (a.abs_diff(b), (a as u64 ^ b as u64).trailing_zeros());
            let (high, low) = ((difference >> 64) as u64, difference as u64);
            (join(high >> zeros, low >> zeros | high << (64 - zeros)), a.min(b))
        }
    }
}

#[inline(always)]
fn of_odd_limbs(mut a: u64, mut b: u64) -> u64 {
    // The `xor` has as many low zeros as the difference, and is known sooner than its magnitude. A step takes
    // equal numbers to zero and their gcd, and later steps leave the gcd in `a`.
    let step = inlined!(|a: u64, b: u64| {
        (a.abs_diff(b).wrapping_shr((a ^ b).trailing_zeros()), a.min(b))
    });
    while b >= SMALL as u64 {
        for _ in 0..STEPS_PER_TEST {
            (a, b) = step(a, b);
        }
    }
    a.checked_rem(b).map_or(a, |rest| SMALL_GCDS[b as usize / 2][rest as usize].into())
}

/// All the results of Euclid's algorithm on two limbs.
pub struct Results {
    /// The gcd `g`, and the magnitudes of the least `s` and `t` with `g = a s + b t`.
    magnitudes: [u64; 3],
    /// Whether `s` is the cofactor that is not positive.
    subtracts_a: bool,
    symbol: Symbol,
}

impl Results {
    /// Neither limb is zero.
    #[inline(always)]
    pub fn of(a: u64, b: u64) -> Self {
        let mut symbol = Symbol::new([a, b]);
        let Matrix([[p, q], [r, s]]) = last_steps([a, b], &mut symbol).expect("neither is zero");
        // The steps leave the gcd in the place of one number, and zero in the other's.
        let first = s.wrapping_mul(a).wrapping_sub(q.wrapping_mul(b));
        let second = p.wrapping_mul(b).wrapping_sub(r.wrapping_mul(a));
        let [of_a, of_b] = select_unpredictable(first == 0, [r, p], [s, q]);
        Self { magnitudes: [first | second, of_a, of_b], subtracts_a: first == 0, symbol }
    }

    /// `[g, s, t]`, in normal form.
    #[inline(always)]
    pub fn extended_gcd(&self) -> [Signed<&[u64]>; 3] {
        let signs = [false, self.subtracts_a, !self.subtracts_a];
        [0, 1, 2].map(|index| {
            let limbs = trimmed(&self.magnitudes[index..=index]);
            Signed { is_negative: signs[index] & !limbs.is_empty(), limbs }
        })
    }

    /// The least inverse of `a` modulo `b`, if it has one. `b` is at least 2.
    #[inline(always)]
    pub fn inverse(&self, b: u64) -> Option<u64> {
        let [gcd, s, _] = self.magnitudes;
        (gcd == 1).then_some(select_unpredictable(self.subtracts_a, b - s, s))
    }

    /// The Jacobi symbol `(a / b)`, for an odd `b`.
    #[inline(always)]
    pub fn jacobi(&self) -> i8 {
        i8::from(self.magnitudes[0] == 1) * if self.symbol.is_negated() { -1 } else { 1 }
    }
}
