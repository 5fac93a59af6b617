//! Kronecker substitution: a polynomial's value at a power of two is one long number, and the product of
//! two such numbers has the coefficients of their product side by side.

use super::Sink;
use super::entries::Class;
use super::packing::{get, limbs_for, product_bits, put};
use crate::engine::{Engine, limbs};
use crate::kernel::number::{increment, negate, trimmed};
use crate::types::{Error, Signed};

/// The bits for a coefficient of the product, with its sign.
fn field_bits([a, b]: [&Class; 2]) -> u64 {
    product_bits([a.bits, b.bits], a.side.entries.min(b.side.entries)) + 1
}

pub fn packed_limbs(classes: [&Class; 2]) -> [u64; 2] {
    classes.map(|class| limbs_for(class.span(), field_bits(classes)))
}

/// Sets `out` to the polynomial's absolute value at `2^bits`, and says whether it is negative there. `out`
/// and `room` start as zeros.
fn pack(out: &mut [u64], room: &mut [u64], class: &Class, bits: u64) -> bool {
    let (first, mut has_negative) = (class.entries[0].line, false);
    for entry in class.entries {
        let Signed { is_negative, limbs } = entry.value;
        put(if is_negative { room } else { out }, (entry.line - first) as u64 * bits, limbs);
        has_negative |= is_negative;
    }
    let is_negative = has_negative && limbs::sub(out, room);
    if is_negative {
        negate(out);
    }
    is_negative
}

/// Hands `sink` the coefficients of the product, by their degrees.
pub fn mul(
    engine: &mut Engine,
    classes @ [a, b]: [&Class; 2],
    is_square: bool,
    sink: Sink,
) -> Result<(), Error> {
    let (bits, [m, n]) = (field_bits(classes), packed_limbs(classes).map(|limbs| limbs as usize));
    let engine = &mut engine.frame();
    let (operands, product) = engine.zeros(2 * (m + n))?.split_at_mut(m + n);
    let ((x, y), rooms) = (operands.split_at_mut(m), product.split_at_mut(m));
    let is_negative = pack(x, rooms.0, a, bits);
    let is_negated = !is_square && is_negative != pack(y, rooms.1, b, bits);
    engine.mul(product, x, if is_square { x } else { y })?;

    // A field is its coefficient in two's complement, less 1 if the field below is negative.
    let (field, spare) = (&mut x[..bits.div_ceil(64) as usize], bits.wrapping_neg() % 64);
    let (first, top, mut borrow) = (a.entries[0].line + b.entries[0].line, field.len() - 1, 0);
    for index in 0..a.span() + b.span() - 1 {
        get(field, product, index as u64 * bits);
        field[top] = ((field[top] << spare) as i64 >> spare) as u64;
        let sign = field[top] >> 63;
        field.iter_mut().for_each(|limb| *limb ^= sign.wrapping_neg());
        increment(field, sign ^ borrow);
        let limbs = trimmed(field);
        if !limbs.is_empty() {
            sink(first + index, Signed { is_negative: (sign == 1) != is_negated, limbs })?;
        }
        borrow = sign;
    }
    Ok(())
}
