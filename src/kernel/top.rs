//! The reciprocal of a divisor's leading limbs, and the steps that divide by those limbs.
//!
//! They follow Möller and Granlund, "Improved division by invariant integers" (2011).

use super::limbs::{add_carry, sub_borrow};
use super::number::{add_wide, divide_wide, from_top, join, shifted, wide};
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

#[inline(always)]
fn split(pair: u128) -> [u64; 2] {
    [pair as u64, (pair >> 64) as u64]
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
        let guess = divide_wide(!bits, high);
        let (rest, product) =
            (u128::from((!low).wrapping_sub(guess.wrapping_mul(high))), wide(guess, low));
        // These test the guess and the number below it. Neither test waits for the other.
        let is_over = product >> 64 > rest;
        let is_over_twice =
            is_over & (product.wrapping_sub(low.into()) >> 64 > rest + u128::from(high));
        let inverse = guess - u64::from(is_over) - u64::from(is_over_twice);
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
            let mut sum = [run[0], 0, 0];
            unroll!(k in FOLD + 2 => {
                let limb = if k + 1 < FOLD { run[k + 1] } else { folded[k + 1 - FOLD] };
                sum = add_wide(sum, wide(limb, powers[k + 1]));
            });
            folded = sum;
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
        let (guess, [bits_low, bits_high]) = ((estimate >> 64) as u64, split(self.bits));
        // Each quotient limb waits for this remainder. Working on single limbs stops the compiler from putting
        // the subtractions and the correction in a longer chain.
        let [start_low, start_high] = split(join(high as u64, low).wrapping_sub(self.bits));
        let [product_low, product_high] = split(wide(guess, bits_low));
        let (rest_low, borrow) = sub_borrow(start_low, product_low, false);
        let start_high = start_high.wrapping_sub(guess.wrapping_mul(bits_high));
        let (rest_high, _) = sub_borrow(start_high, product_high, borrow);
        let (raised_low, carry) = add_carry(rest_low, bits_low, false);
        let (raised_high, _) = add_carry(rest_high, bits_high, carry);
        let is_over = rest_high >= estimate as u64;
        let mut limb = guess.wrapping_add(u64::from(!is_over));
        let mut rest = join(
            select_unpredictable(is_over, raised_high, rest_high),
            select_unpredictable(is_over, raised_low, rest_low),
        );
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

#[cfg(test)]
mod tests {
    use super::{Top, divide_wide};
    use num_bigint::BigUint;

    #[test]
    fn the_reciprocal_is_exact_after_each_number_of_corrections() {
        let mut seen = [false; 3];
        let spread = (0..60).map(|k: u64| k.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let limbs = spread.chain([1, 2, 1 << 63, u64::MAX - 1, u64::MAX]);
        for high in limbs.clone().map(|limb| limb | 1 << 63) {
            for low in limbs.clone() {
                let Top { bits, inverse, .. } = Top::of(&[low, high]);
                let expected = ((BigUint::from(1u8) << 192) - 1u8) / bits;
                assert_eq!(BigUint::from(1 << 64 | u128::from(inverse)), expected);
                seen[(divide_wide(!bits, high) - inverse) as usize] = true;
            }
        }
        assert_eq!(seen, [true; 3]);
    }
}
