//! Products of polynomials modulo one limb: by the NTT, or by Kronecker substitution if they are short.

use super::packing::{get, limbs_for, product_bits, put};
use crate::arith::number::{bit_len, shifted, wide};
use crate::arith::products::Products;
use crate::arith::top::Top;
use crate::engine::{self, product_len};
use crate::host::memory;
use crate::kernel::ntt::primes::PRIMES;
use crate::types::{Error, Part};
use alloc::vec::Vec;

#[derive(Clone, Copy)]
struct Modulus {
    limb: u64,
    /// Its leading zeros.
    shift: u32,
    top: Top,
}

impl Modulus {
    /// The residue of a number that comes shifted as far as the modulus can be, with its top bit clear.
    #[inline(always)]
    fn of_shifted<const N: usize>(&self, limbs: [u64; N]) -> u64 {
        let step = |rest: u64, limb: &u64| self.top.two_by_one(rest, *limb).1;
        limbs[..N - 1].iter().rev().fold(limbs[N - 1], step) >> self.shift
    }

    fn mul(&self, a: u64, b: u64) -> u64 {
        (wide(a, b) % u128::from(self.limb)) as u64
    }
}

pub fn mul(products: &mut Products, a: &[u64], b: &[u64], modulus: u64) -> Result<Vec<u64>, Error> {
    if modulus == 0 {
        return Err(Error::ZeroModulus);
    } else if a.is_empty() || b.is_empty() {
        return Ok(Vec::new());
    }
    let mut out = memory::zeroed(product_len(a, b)? - 1)?;
    let modulus =
        Modulus { limb: modulus, shift: modulus.leading_zeros(), top: Top::of(&[modulus]) };
    let operands = [a, b];
    let widths = operands.map(|list| bit_len(&[list.iter().fold(1, |bits, x| bits | x)]));
    let lens @ [m, n] = operands.map(<[u64]>::len);
    let bits = product_bits(widths, m.min(n));
    let packed = lens.map(|len| limbs_for(len, bits));
    match products.context().planner().convolution(lens, bits, packed) {
        Some(plan) => {
            let combine = [combine::<1>, combine::<2>, combine::<3>, combine::<4>][plan.primes - 1];
            let read = |points: &[u64]| combine(&mut out, points, modulus);
            engine::run_residues(products.owner(), &plan, operands, read)?;
        }
        None => by_substitution(products, &mut out, operands, (bits, packed), &modulus)?,
    }
    Ok(out)
}

/// The Chinese remainder step of `docs/ntt.md`, with its constants reduced.
#[cfg_attr(multiversioned, multiversion::multiversion(targets("x86_64+bmi2")))]
fn combine<const P: usize>(out: &mut [u64], points: &[u64], modulus: Modulus) {
    let (mut cofactors, mut rows) = ([0; P], [points; P]);
    let without = |skipped: usize| {
        let others = (0..P).filter(|&i| i != skipped);
        others.fold(1 % modulus.limb, |product, i| modulus.mul(product, PRIMES[i].p))
    };
    for i in 0..P {
        (cofactors[i], rows[i]) =
            (without(i) << modulus.shift, &points[points.len() / P * i..][..out.len()]);
    }
    let negated = (modulus.limb - without(P)) << modulus.shift;
    for (index, out) in out.iter_mut().enumerate() {
        let (mut sum, mut total) = (0, 1 << 44);
        for (row, &cofactor) in rows.iter().zip(&cofactors) {
            (sum, total) = (sum + wide(row[index], cofactor), total + row[index]);
        }
        sum += wide(total >> 49, negated);
        *out = modulus.of_shifted([sum as u64, (sum >> 64) as u64]);
    }
}

fn by_substitution(
    products: &mut Products,
    out: &mut [u64],
    [a, b]: [&[u64]; 2],
    (bits, [m, n]): (u64, [u64; 2]),
    modulus: &Modulus,
) -> Result<(), Error> {
    let mut block = memory::zeroed(usize::try_from(2 * (m + n) + 2).unwrap_or(usize::MAX))?;
    let (m, n, is_square) = (m as usize, n as usize, core::ptr::eq(a, b));
    let (operands, product) = block.split_at_mut(m + n);
    let (x, y) = operands.split_at_mut(m);
    for (packed, list) in [(&mut *x, a), (&mut *y, b)].into_iter().take(2 - usize::from(is_square))
    {
        list.iter().zip(0..).for_each(|(&limb, index)| put(packed, index * bits, &[limb]));
    }
    products.part(&mut product[..m + n], x, if is_square { x } else { y }, Part::Whole)?;
    let unpack = [unpack::<2>, unpack::<2>, unpack::<3>, unpack::<4>]
        [(bits + u64::from(modulus.shift)) as usize / 64];
    unpack(out, product, bits, *modulus);
    Ok(())
}

/// Sets `out` to the residues of the fields of `packed`. Shifted as far as the modulus can be, a field has
/// fewer bits than `N` limbs do.
#[cfg_attr(multiversioned, multiversion::multiversion(targets("x86_64+bmi2")))]
fn unpack<const N: usize>(out: &mut [u64], packed: &[u64], bits: u64, modulus: Modulus) {
    let mask =
        |limb: usize| u64::MAX.unbounded_shr((64 * (limb as u64 + 1)).saturating_sub(bits) as u32);
    let masks: [u64; N] = core::array::from_fn(mask);
    for (index, out) in out.iter_mut().enumerate() {
        let (mut field, mut below) = ([0; N], 0);
        get(&mut field, packed, index as u64 * bits);
        for (limb, mask) in field.iter_mut().zip(masks) {
            (*limb, below) = (shifted(*limb & mask, below, modulus.shift), *limb & mask);
        }
        *out = modulus.of_shifted(field);
    }
}
