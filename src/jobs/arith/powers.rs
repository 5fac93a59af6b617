//! Powers and products of many factors, whose size is bounded before any is made.

use crate::Error;
use crate::engine::number::{bit_len, check_len, from_top, low_zero_bits, shifted, trimmed};
use crate::engine::{Engine, limbs};
use crate::jobs::output::{Output, Size};

/// Up to this many factors of one limb are multiplied one after another.
const CHAIN_FACTORS: usize = 16;
/// A power whose base's bits times its exponent are at most this gets that much room, with no closer bound.
const SHORT_POWER_BITS: u64 = 4096;

/// The bits of `exponent` below its highest, from the top down.
#[inline]
fn steps(exponent: u64) -> impl Iterator<Item = bool> {
    (0..exponent.ilog2()).rev().map(move |bit| exponent >> bit & 1 == 1)
}

pub fn pow<O: Output>(
    engine: &mut Engine,
    out: O,
    base: &[u64],
    exponent: u64,
) -> Result<O::Value, Error> {
    let base = trimmed(base);
    if exponent == 0 || base == [1] {
        return out.set(engine, &[1]);
    } else if base.is_empty() {
        return out.set(engine, &[]);
    }
    let (len, least) = match bit_len(base).saturating_mul(exponent) {
        bits @ ..=SHORT_POWER_BITS => (bits as usize / 64 + 1, (bits - exponent) as usize / 64 + 1),
        _ => {
            let first = Bound::of(base);
            let step = |bound: Bound, is_set: bool| {
                if is_set { bound.times(bound).times(first) } else { bound.times(bound) }
            };
            let len = steps(exponent).fold(first, step).checked_len()?;
            (len, len - 1)
        }
    };
    // The last product may have a zero limb on top.
    let size = Size { room: len + 1, least, temporaries: len + 1 + base.len() };
    out.fill(engine, size, |engine, room| set_power(engine, room, base, exponent))
}

/// Sets `room`, which is zero and has a limb to spare, to a power. Neither `base` nor `exponent` is zero, and the
/// base has no high zero limb. Its factors of two become one shift of the result.
pub fn set_power(
    engine: &mut Engine,
    room: &mut [u64],
    base: &[u64],
    exponent: u64,
) -> Result<(), Error> {
    let twos = low_zero_bits(base);
    let odd = &base[(twos / 64) as usize..];
    let odd = if twos.is_multiple_of(64) {
        odd
    } else {
        let copy = engine.padded(odd, odd.len())?;
        limbs::shr(copy, (twos % 64) as u32);
        trimmed(copy)
    };
    let (room, shift) =
        (&mut room[(twos * exponent / 64) as usize..], (twos * exponent % 64) as u32);
    set_odd_power(engine, room, odd, exponent)?;
    if shift > 0 {
        limbs::shl(room, shift);
    }
    Ok(())
}

fn set_odd_power(
    engine: &mut Engine,
    room: &mut [u64],
    odd: &[u64],
    exponent: u64,
) -> Result<(), Error> {
    // The first steps stay in a register, for as long as the power fits a limb.
    let (mut limb, mut left) = ([odd[0]], exponent.ilog2());
    while odd.len() == 1 && left > 0 {
        let factor = if exponent >> (left - 1) & 1 == 1 { odd[0] } else { 1 };
        let Some(next) = limb[0].checked_mul(limb[0]).and_then(|square| square.checked_mul(factor))
        else {
            break;
        };
        (limb, left) = ([next], left - 1);
    }
    let (first, unread) = (if odd.len() == 1 { &limb } else { odd }, exponent & ((1 << left) - 1));

    // Each product goes from one buffer to the other, and the last one ends in `room`.
    let other = engine.zeros(if left == 0 { 0 } else { room.len() })?;
    let products = left + unread.count_ones();
    let (mut from, mut to) = if products.is_multiple_of(2) { (room, other) } else { (other, room) };
    let mut len = first.len();
    from[..len].copy_from_slice(first);
    for is_set in steps(1 << left | unread) {
        for factor in [None, Some(odd)].into_iter().take(1 + usize::from(is_set)) {
            let factor = factor.unwrap_or(&from[..len]);
            let product = &mut to[..len + factor.len()];
            engine.mul(product, &from[..len], factor)?;
            len = trimmed(product).len();
            (from, to) = (to, from);
        }
    }
    Ok(())
}

pub fn product<O: Output>(
    engine: &mut Engine,
    out: O,
    factors: &[&[u64]],
) -> Result<O::Value, Error> {
    let mut bound = Bound::of(&[1]);
    for factor in factors.iter().map(|factor| trimmed(factor)) {
        if factor.is_empty() {
            return out.set(engine, &[]);
        }
        bound = bound.times(Bound::of(factor));
    }
    let (least, room) = (bound.checked_len()? - 1, room_for(factors));
    match factors {
        [only] => out.set(engine, only),
        _ => out.fill(engine, Size { room, least, temporaries: 3 * room }, |engine, room| {
            tree(&mut engine.frame(), room, factors)
        }),
    }
}

/// Limbs enough for the product of `factors`, with the zero limb that its last product may have on top.
fn room_for(factors: &[&[u64]]) -> usize {
    let bits: u64 = factors.iter().map(|factor| bit_len(trimmed(factor))).sum();
    usize::try_from(bits / 64 + 2).unwrap_or(usize::MAX)
}

/// Sets `room`, which is zero, to the product of `factors`. None of them is zero, and they are not just one.
fn tree<'a>(engine: &mut Engine<'a>, room: &mut [u64], factors: &[&'a [u64]]) -> Result<(), Error> {
    let lens = || factors.iter().map(|factor| trimmed(factor).len());
    let total: usize = lens().sum();
    if total == factors.len() && total <= CHAIN_FACTORS {
        let mut len = 1;
        room[0] = 1;
        for factor in factors {
            room[len] = limbs::mul_1(&mut room[..len], factor[0], 0);
            len += usize::from(room[len] != 0);
        }
        return Ok(());
    }
    // A factor goes to the side that its middle limb is on. Neither side is then empty.
    let mut before = 0;
    let is_left = |len: &usize| {
        before += len;
        2 * before - len <= total
    };
    let (left, right) = factors.split_at(lens().take_while(is_left).count());
    let mut side = |factors: &[&'a [u64]]| -> Result<&'a [u64], Error> {
        if let [only] = factors {
            return Ok(trimmed(only));
        }
        let room = engine.zeros(room_for(factors))?;
        tree(&mut engine.frame(), room, factors)?;
        Ok(trimmed(room))
    };
    let (left, right) = (side(left)?, side(right)?);
    engine.mul(&mut room[..left.len() + right.len()], left, right)
}

/// A number is at most `mantissa * 2^(bits - 63)`, where the mantissa is from 2^62 to 2^63.
#[derive(Clone, Copy)]
struct Bound {
    mantissa: u64,
    bits: u64,
}

impl Bound {
    /// `a` is not empty, and has no high zero limb.
    fn of(a: &[u64]) -> Self {
        let (top, bits) = (from_top(a, 0), bit_len(a));
        let leading = shifted(top, from_top(a, 1), top.leading_zeros());
        Self { mantissa: leading / 2 + u64::from(bits > 63), bits }
    }

    fn times(self, other: Self) -> Self {
        let product = u128::from(self.mantissa) * u128::from(other.mantissa);
        let is_short = product < 1 << 125;
        Self {
            mantissa: product.div_ceil(1 << (63 - u32::from(is_short))) as u64,
            bits: self.bits.saturating_add(other.bits - u64::from(is_short)),
        }
    }

    /// Limbs enough for the number, unless they are too many.
    fn checked_len(self) -> Result<usize, Error> {
        let len = usize::try_from(self.bits / 64 + 1).unwrap_or(usize::MAX);
        check_len(len).map(|()| len)
    }
}
