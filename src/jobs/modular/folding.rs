//! Least residues: their sums, and products under a modulus within 1 of a power of two.

use crate::engine::modular::{Pattern, modular_sums};
use crate::engine::number::{bit_len, looks_sparse, low_zeros, significant};
use crate::engine::{Sign, limbs};

/// Adds `b` to `a` with this `sign`. All three numbers are equally long, and `b` is less than the modulus.
/// So is `a`, except that it may equal the modulus if `b` is added.
#[inline(always)]
pub fn add(a: &mut [u64], b: &[u64], sign: Sign, modulus: &[u64]) {
    match modulus.len() {
        ..=modular_sums::MAX_LIMBS => modular_sums::set(a, None, b, sign, modulus),
        _ => add_long(a, b, sign, modulus),
    }
}

fn add_long(a: &mut [u64], b: &[u64], sign: Sign, modulus: &[u64]) {
    // A long chain often adds a small constant.
    let (skipped, b) = if looks_sparse(b) { significant(b) } else { (0, b) };
    if sign == Sign::Minus {
        if limbs::sub(&mut a[skipped..], b) {
            limbs::add(a, modulus);
        }
    } else if limbs::add(&mut a[skipped..], b) || limbs::cmp(a, modulus).is_ge() {
        limbs::sub(a, modulus);
    }
}

/// The pattern of a modulus that has no high zero limb, and is not zero.
#[inline]
pub fn pattern(modulus: &[u64]) -> Pattern {
    let (top, bits) = (modulus[modulus.len() - 1], bit_len(modulus));
    let between = &modulus[..modulus.len() - 1];
    if top & top.wrapping_add(1) == 0 && between.iter().all(|&limb| limb == u64::MAX) && bits > 1 {
        return Pattern::NearPowerOfTwo { bits, offset: -1 };
    }
    // What the modulus has over its top bit.
    let rest = match between {
        [] => top ^ 1 << (bits - 1),
        [low, middle @ ..] if top.is_power_of_two() && low_zeros(middle) == middle.len() => *low,
        _ => u64::MAX,
    };
    match rest {
        0 | 1 => Pattern::NearPowerOfTwo { bits: bits - 1, offset: rest as i8 },
        _ if modulus[0] % 2 == 1 => Pattern::Odd,
        _ => Pattern::Even,
    }
}

/// Clears the bits of `a` from `bits` up, all of which are in its last limb.
#[inline]
pub fn keep_low_bits(a: &mut [u64], bits: u64) {
    if let Some(top) = a.get_mut((bits / 64) as usize) {
        *top &= (1 << (bits % 64)) - 1;
    }
}

/// Sets `out` to a `product` of least residues, modulo `2^bits + offset`. That power of two is
/// `-offset`, so the product's high bits are added to its low ones, or taken from them.
pub fn reduce(out: &mut [u64], product: &mut [u64], modulus: &[u64], bits: u64, offset: i8) {
    out.copy_from_slice(&product[..modulus.len()]);
    keep_low_bits(out, bits);
    if offset != 0 {
        let high = &mut product[(bits / 64) as usize..];
        limbs::shr(high, (bits % 64) as u32);
        add(out, &high[..modulus.len()], Sign::minus_if(offset > 0), modulus);
    }
}
