//! Short decimal texts, by two tables that the compiler works out.
//!
//! Let `B` be 2^64, and `G` the radix 10^19 of a group. One table has the groups of each power of `B`. A number
//! is the sum of its limbs times those powers, so each of its groups is a sum of products that do not wait for each
//! other, with a carry. The other table has some powers of `G`, at which longer numbers and texts are split.
//!
//! Where the engine has tables in [`vectors`], those take the pieces both ways. Otherwise a piece is read one group at a time.

use super::group::DECIMAL;
use super::vectors;
use crate::Error;
use crate::engine::decimal::MOST_LIMBS;
use crate::engine::number::{add_wide, join, mul_add, trimmed, wide};
use crate::engine::{Engine, Top, limbs};
use crate::jobs::arith::division::{Division, Remainder};
use crate::jobs::output::clear;

/// The most limbs that are printed by the table alone.
pub const TABLE_LIMBS: usize = 64;
/// The table of powers has every so many, up to that of [`MOST_GROUPS`].
const STEP: usize = 8;
pub const MOST_GROUPS: usize = 128;

/// Group 0 of `B^0` to `B^63`, then group 1 of `B^1` to `B^63`, and so on. `B^i` has `i + 1` groups.
static GROUPS: [u64; TABLE_LIMBS * (TABLE_LIMBS + 1) / 2] = {
    let (mut table, mut index) = ([0; _], 0);
    // Each power is `B` times the one before it. This has what that product carries into the current group.
    let mut carries = [0_u64; TABLE_LIMBS];
    carries[0] = 1;
    let mut group = 0;
    while group < TABLE_LIMBS {
        let (mut power, mut before) = (group, 0);
        while power < TABLE_LIMBS {
            let sum = (before as u128) << 64 | carries[power] as u128;
            (carries[power], before) =
                ((sum / DECIMAL.radix as u128) as u64, (sum % DECIMAL.radix as u128) as u64);
            table[index] = before;
            (power, index) = (power + 1, index + 1);
        }
        assert!(carries[group] == 0, "a power has no more groups than the table has room for");
        group += 1;
    }
    table
};

/// Where the power of so many `steps` starts in [`POWERS`]. Each power has a limb for each of its groups.
const fn start(steps: usize) -> usize {
    STEP * steps * (steps - 1) / 2
}

static POWERS: [u64; start(MOST_GROUPS / STEP + 1)] = {
    let (mut table, mut power, mut groups) = ([0; _], [0; MOST_GROUPS], 1);
    power[0] = 1;
    while groups <= MOST_GROUPS {
        let (mut index, mut carry) = (0, 0);
        while index < groups {
            (power[index], carry) = mul_add(power[index], DECIMAL.radix, carry, 0);
            if groups % STEP == 0 {
                table[start(groups / STEP) + index] = power[index];
            }
            index += 1;
        }
        groups += 1;
    }
    table
};

/// The greatest power of `G` in the table that has at most this many `groups`, and how many it has.
pub fn power_up_to(groups: usize) -> (&'static [u64], usize) {
    match groups.min(MOST_GROUPS) / STEP {
        0 => (&[1], 0),
        steps => (trimmed(&POWERS[start(steps)..start(steps + 1)]), steps * STEP),
    }
}

/// The power that splits a text of at least [`STEP`] `groups` most evenly, and how many groups it has.
fn middle_power(groups: usize) -> (&'static [u64], usize) {
    power_up_to((groups + STEP) / 2)
}

/// Writes the digits of `a` to the end of `text`, which has room for them, and is all zero digits.
pub fn print(engine: &mut Engine, text: &mut [u8], a: &[u64]) -> Result<(), Error> {
    let a = trimmed(a);
    match engine.vector_tables().filter(|_| a.len() >= engine.thresholds().vector_print) {
        Some(tables) if a.len() <= MOST_LIMBS => vectors::print(tables, text, a),
        None if a.len() <= TABLE_LIMBS => print_by_table(text, a),
        _ => return print_in_halves(engine, text, a),
    }
    Ok(())
}

fn print_in_halves(engine: &mut Engine, text: &mut [u8], a: &[u64]) -> Result<(), Error> {
    let (engine, (power, groups)) = (&mut engine.frame(), middle_power(a.len()));
    let division = Division { a, b: power, divider: None };
    let high = engine.zeros(division.quotient_len())?;
    let low = division.run(engine, high, Remainder::Made)?;
    let (high_text, low_text) = text.split_at_mut(text.len() - groups * DECIMAL.digits);
    print(engine, low_text, low)?;
    print(engine, high_text, high)
}

#[cfg_attr(multiversioned, multiversion::multiversion(targets("x86_64+bmi2")))]
fn print_by_table(text: &mut [u8], a: &[u64]) {
    let (top, mut table, mut carry) = (Top::of(&[DECIMAL.radix]), &GROUPS[..], 0_u128);
    let mut next = |first: usize| {
        let terms = a[first..].iter().zip(table).map(|(&limb, &group)| wide(limb, group));
        let sum = add_wide(terms.fold([0; 3], add_wide), carry);
        table = &table[TABLE_LIMBS - first..];
        let (high, rest) = top.two_by_one(sum[2], sum[1]);
        let (low, value) = top.two_by_one(rest, sum[0]);
        carry = join(high, low);
        value
    };
    let values = &mut [0; TABLE_LIMBS + 1][..=(text.len() / DECIMAL.digits).min(a.len())];
    values.iter_mut().enumerate().for_each(|(first, value)| *value = next(first));
    DECIMAL.write_all::<{ DECIMAL.digits }>(text, values);
}

/// Sets `out`, which is long enough, to the value of `text`, whose digits have been checked.
pub fn parse(engine: &mut Engine, out: &mut [u64], text: &[u8]) -> Result<(), Error> {
    let groups = text.len().div_ceil(DECIMAL.digits);
    let thresholds = engine.thresholds();
    if (thresholds.vector_parse..=MOST_LIMBS).contains(&groups)
        && let Some(tables) = engine.vector_tables()
    {
        let (limbs, above) = out.split_at_mut(groups.min(out.len()));
        vectors::parse(tables, limbs, text);
        clear(above);
        return Ok(());
    } else if groups <= STEP || groups < thresholds.parse {
        DECIMAL.read_all(out, text);
        return Ok(());
    }
    let (engine, (power, low_groups)) = (&mut engine.frame(), middle_power(groups));
    let (high_text, low_text) = text.split_at(text.len() - low_groups * DECIMAL.digits);
    // A power of ten has a zero bit at the bottom for each digit.
    let (zeros, high_len) = (low_text.len() / 64, groups - low_groups);
    let (high, product) = engine.zeros(2 * high_len + power.len())?.split_at_mut(high_len);
    parse(engine, high, high_text)?;
    parse(engine, out, low_text)?;
    let (high, power) = (trimmed(high), &power[zeros..]);
    let product = &mut product[..high.len() + power.len()];
    engine.mul(product, high, power)?;
    limbs::add(&mut out[zeros..], trimmed(product));
    Ok(())
}
