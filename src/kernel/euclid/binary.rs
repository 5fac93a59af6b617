//! The gcd of numbers that fit in registers, by Stein's binary method.
//!
//! A step takes two odd numbers to the smaller and the odd part of their difference. It has no branch, and
//! takes less time for each bit than a division does. But it gives no cofactors.

use crate::kernel::number::join;
use core::hint::select_unpredictable;

#[cfg_attr(multiversioned, multiversion::multiversion(targets("x86_64+bmi1+bmi2")))]
pub fn gcd(a: u128, b: u128) -> u128 {
    if a == 0 || b == 0 {
        return a | b;
    } else if (a | b) >> 64 == 0 {
        let (a, b) = (a as u64, b as u64);
        let odd = of_odd_limbs(a >> a.trailing_zeros(), b >> b.trailing_zeros());
        return (odd << (a | b).trailing_zeros()).into();
    }
    let common = (a | b).trailing_zeros();
    let (mut a, mut b) = (a >> a.trailing_zeros(), b >> b.trailing_zeros());
    while (a | b) >> 64 != 0 {
        let (low, is_less) = ((a ^ b) as u64, a < b);
        let (forward, backward) = (a.wrapping_sub(b), b.wrapping_sub(a));
        let difference = select_unpredictable(is_less, backward, forward);
        b = select_unpredictable(is_less, a, b);
        let (zeros, high) = (low.trailing_zeros(), (difference >> 64) as u64);
        a = match (low, high) {
            (0, 0) => return b << common,
            (0, _) => (high >> high.trailing_zeros()).into(),
            _ => join(high >> zeros, difference as u64 >> zeros | high << 1 << (63 - zeros)),
        };
    }
    u128::from(of_odd_limbs(a as u64, b as u64)) << common
}

#[inline(always)]
fn of_odd_limbs(mut a: u64, mut b: u64) -> u64 {
    while a != b {
        // Their `xor` has as many low zeros as their difference, and is known sooner than its magnitude.
        (a, b) = (a.abs_diff(b) >> (a ^ b).trailing_zeros(), a.min(b));
    }
    a
}
