//! The reciprocal of a divisor's leading limbs, and the steps that divide by those limbs.
//!
//! They follow Möller and Granlund, "Improved division by invariant integers" (2011).

use super::number::{divide_wide, from_top, join, shifted, wide};
use super::table::cold;
use core::hint::select_unpredictable;

/// A remainder by one limb takes this many limbs of the dividend at a time, if the dividend has
/// [`FOLDED_LIMBS`] or more.
const FOLD: usize = 8;
const FOLDED_LIMBS: usize = 28;

/// The first 128 bits of a divisor, and their reciprocal.
#[derive(Clone, Copy)]
pub struct Top {
    /// The zero bits at the top of the divisor's last limb.
    pub(super) shift: u32,
    pub(super) bits: u128,
    /// `(B^3 - 1) / bits - B`.
    inverse: u64,
}

impl Top {
    /// `divisor` is not empty, and has no high zero limb.
    #[inline(always)]
    pub fn of(divisor: &[u64]) -> Self {
        let limb = |above: usize| from_top(divisor, above);
        let shift = limb(0).leading_zeros();
        let (high, low) = (shifted(limb(0), limb(1), shift), shifted(limb(1), limb(2), shift));
        let bits = join(high, low);
        // Dividing by the high limb alone gives at most two too many (Knuth's theorem 4.3.1 B).
        let mut inverse = divide_wide(!bits, high);
        let mut rest = !bits - wide(inverse, high);
        for _ in 0..2 {
            let is_over = wide(inverse, low) >> 64 > rest;
            inverse -= u64::from(is_over);
            rest += u128::from(select_unpredictable(is_over, high, 0));
        }
        Self { shift, bits, inverse }
    }

    /// The remainder of `a` by a divisor of one limb.
    ///
    /// A long number is first folded to three limbs: each limb is multiplied by the residue of its power of
    /// `B`. Those products do not wait for each other, as the steps of a division do.
    pub fn remainder_by_one_limb(&self, a: &[u64]) -> u64 {
        let step = |rest: u64, &limb: &u64| {
            self.two_by_one(rest | shifted(0, limb, self.shift), limb << self.shift).1
        };
        if a.len() < FOLDED_LIMBS {
            return a.iter().rev().fold(0, step) >> self.shift;
        }
        let (mut powers, mut power) = ([0; FOLD + 3], step(0, &1));
        for place in &mut powers {
            (*place, power) = (power >> self.shift, step(power, &0));
        }
        let (runs, top) = a.as_chunks::<FOLD>();
        let mut folded = [top.iter().rev().fold(0, step) >> self.shift, 0, 0];
        for run in runs.iter().rev() {
            let (mut sum, mut carries) = (u128::from(run[0]), 0);
            unroll!(k in FOLD + 2 => {
                let limb = if k + 1 < FOLD { run[k + 1] } else { folded[k + 1 - FOLD] };
                let is_carried;
                (sum, is_carried) = sum.overflowing_add(wide(limb, powers[k + 1]));
                carries += u64::from(is_carried);
            });
            folded = [sum as u64, (sum >> 64) as u64, carries];
        }
        folded.iter().rev().fold(0, step) >> self.shift
    }

    /// Divides `a` in place, `N` times over, by a divisor of one limb. Each division starts from
    /// what is in `rests`, which is less than the divisor, and returns its remainder there.
    ///
    /// A step waits for the one before it, so several divisions take little longer than one.
    #[inline(always)]
    pub fn divide_repeatedly<const N: usize>(&self, a: &mut [u64], rests: [u64; N]) -> [u64; N] {
        let mut rests = rests.map(|rest| rest << self.shift);
        for limb in a.iter_mut().rev() {
            for rest in &mut rests {
                let high = *rest | shifted(0, *limb, self.shift);
                (*limb, *rest) = self.two_by_one(high, *limb << self.shift);
            }
        }
        rests.map(|rest| rest >> self.shift)
    }

    /// The quotient and remainder of `high * B + low` by the high limb of `self.bits`, which is
    /// larger than `high`.
    #[inline(always)]
    pub fn two_by_one(&self, high: u64, low: u64) -> (u64, u64) {
        let divisor = (self.bits >> 64) as u64;
        let estimate = wide(high, self.inverse).wrapping_add(join(high + 1, low));
        let mut limb = (estimate >> 64) as u64;
        let mut rest = low.wrapping_sub(limb.wrapping_mul(divisor));
        let is_over = rest > estimate as u64;
        limb = limb.wrapping_sub(u64::from(is_over));
        rest = select_unpredictable(is_over, rest.wrapping_add(divisor), rest);
        if rest >= divisor {
            cold();
            (limb, rest) = (limb + 1, rest - divisor);
            assert!(rest < divisor, "a limb of the quotient needs a second correction");
        }
        (limb, rest)
    }

    /// The quotient and remainder of `high * B + low` by `self.bits`, which is larger than `high`.
    #[inline(always)]
    pub(super) fn three_by_two(&self, high: u128, low: u64) -> (u64, u128) {
        let estimate = wide((high >> 64) as u64, self.inverse).wrapping_add(high);
        let mut limb = ((estimate >> 64) as u64).wrapping_add(1);
        let mut rest = join(high as u64, low)
            .wrapping_sub(self.bits)
            .wrapping_sub(self.bits.wrapping_mul(estimate >> 64));
        let is_over = (rest >> 64) as u64 >= estimate as u64;
        limb = limb.wrapping_sub(u64::from(is_over));
        rest = rest.wrapping_add(select_unpredictable(is_over, self.bits, 0));
        if rest >= self.bits {
            cold();
            (limb, rest) = (limb + 1, rest - self.bits);
            assert!(rest < self.bits, "a limb of the quotient needs a second correction");
        }
        (limb, rest)
    }

    /// The reciprocal to two limbs, without its leading one. The divisor's other limbs could lower it by up
    /// to 4, so that much is subtracted: it is then too small for any divisor that starts with these bits.
    #[inline(always)]
    pub fn long_inverse(&self) -> u128 {
        let rest = !self.bits.wrapping_mul(self.inverse.into()).wrapping_add(self.bits << 64);
        join(self.inverse, self.three_by_two(rest, u64::MAX).0).saturating_sub(4)
    }
}
