//! Short decimal texts, by the engine's tables of powers in vectors. Their groups are narrower than a limb's.

use super::group::Group;
use crate::engine::decimal::{DIGIT_BITS, PLACES, VectorTables, group_digits};
use crate::engine::number::wide;

/// The decimal digits of a group, in each format.
const DIGITS: [usize; 2] = [group_digits(DIGIT_BITS[0]), group_digits(DIGIT_BITS[1])];
/// A column fits a limb without this many low bits, and a group's radix has more.
const CUT_BITS: u32 = 46;

/// Sets `out`, which has no more limbs than the tables take, to the value of `text`. That has at most 19 digits for
/// each of those limbs, and they have been checked.
#[inline(always)]
pub fn parse(tables: VectorTables, out: &mut [u64], text: &[u8]) {
    [parse_in::<{ DIGITS[0] }>, parse_in::<{ DIGITS[1] }>][tables.format](tables, out, text);
}

fn parse_in<const N: usize>(tables: VectorTables, out: &mut [u64], text: &[u8]) {
    let (group, (head, groups), values) =
        (const { Group::new(10, N) }, text.as_rchunks::<N>(), &mut [0; PLACES]);
    values
        .iter_mut()
        .zip(groups.iter().rev())
        .for_each(|(value, digits)| *value = group.read(digits));
    values[groups.len()] = group.read(head);
    tables.join(out, values, text.len().div_ceil(N));
}

/// Writes the digits of `a`, which has no more limbs than the tables take, to the end of `text`. That has room for
/// them, and is all zero digits.
#[inline(always)]
pub fn print(tables: VectorTables, text: &mut [u8], a: &[u64]) {
    [print_in::<{ DIGITS[0] }, { DIGIT_BITS[0] }>, print_in::<{ DIGITS[1] }, { DIGIT_BITS[1] }>]
        [tables.format](tables, text, a);
}

#[cfg_attr(multiversioned, multiversion::multiversion(targets("x86_64+bmi2")))]
fn print_in<const N: usize, const BITS: u32>(tables: VectorTables, text: &mut [u8], a: &[u64]) {
    let (group, halves) = (const { Group::new(10, N) }, &mut [[0; PLACES]; 2]);
    let count = (64 * a.len()).div_ceil(group.radix.ilog2() as usize).min(text.len().div_ceil(N));
    tables.split(halves, a, count);
    let ([lows, highs], reciprocal) =
        (halves, const { ((1 << (64 + CUT_BITS)) / 10_u128.pow(N as u32)) as u64 });
    let mut carry = 0;
    for (low, &high) in lows[..count].iter_mut().zip(&*highs) {
        // The estimate leaves a rest that fits a limb, and does not wait for the carry.
        let column = (i128::from(high as i64) << BITS) + i128::from(*low as i64);
        let estimate = (wide((column >> CUT_BITS) as u64, reciprocal) >> 64) as u64;
        let rest = (column as u64).wrapping_sub(estimate.wrapping_mul(group.radix)) + carry;
        (*low, carry) = (rest % group.radix, rest / group.radix + estimate);
    }
    group.write_all::<N>(text, &lows[..count]);
}
