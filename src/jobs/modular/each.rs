//! Many powers, one to a lane, by windows of a fixed width.

use super::exponent::{ones, window};
use super::folding::pattern;
use super::power::{Power, set_power};
use crate::Error;
use crate::engine::modular::{Lanes, LanesLayout, PowerOutline, Regime, fixed_width};
use crate::engine::number::{bit_len, trimmed};
use crate::engine::{Engine, limbs};
use crate::jobs::arith::division::Division;
use alloc::vec::Vec;
use core::cmp::Reverse;

/// Takes a power's index and its result, which has no high zero limbs.
pub type Sink<'s> = &'s mut dyn FnMut(usize, &[u64]) -> Result<(), Error>;

/// A power that waits for its turn.
struct Queued<'p> {
    index: usize,
    power: Power<'p>,
    /// It is `None` if the power does not take a lane.
    layout: Option<LanesLayout>,
}

impl Queued<'_> {
    fn outline(&self) -> PowerOutline {
        let Power { exponent, modulus, .. } = self.power;
        PowerOutline { modulus_bits: bit_len(modulus), exponent_bits: bit_len(exponent) }
    }
}

pub fn to_vectors(engine: &mut Engine, powers: &[Power]) -> Result<Vec<Vec<u64>>, Error> {
    let mut results = engine.vector(powers.len())?;
    results.resize_with(powers.len(), Vec::new);
    engine.lend(usize::MAX, |engine| {
        pow_each(engine, powers, &mut |index, result| {
            Engine::copy_of(result).map(|copy| results[index] = copy)
        })
    })?;
    Ok(results)
}

/// Hands `sink` each result, in any order.
pub fn pow_each(engine: &mut Engine, powers: &[Power], sink: Sink) -> Result<(), Error> {
    let (planner, engine) = (engine.planner(), &mut engine.frame());
    let queue =
        powers.iter().enumerate().map(|(index, &power)| Queued { index, power, layout: None });
    let queue = engine.list(powers.len(), queue)?;
    for Queued { power, layout, .. } in queue.iter_mut() {
        *power = power.checked()?;
        let bits = bit_len(power.modulus);
        let folds =
            matches!(planner.regime(bits, pattern(power.modulus), 0), Regime::Folding { .. });
        if power.modulus[0] % 2 == 1 && !folds && power.known().is_none() {
            *layout = planner.lanes_gain(bits).map(|(_, layout)| layout);
        }
    }
    queue.sort_unstable_by_key(|queued| {
        Reverse((queued.layout.map(LanesLayout::modulus_bits), bit_len(queued.power.exponent)))
    });
    let mut rest = &queue[..];
    while let Some(&Queued { index, power, layout }) = rest.first() {
        let count =
            rest.iter().take(planner.lanes()).take_while(|queued| queued.layout.is_some()).count();
        let engine = &mut engine.frame();
        if let Some(layout) = layout
            && planner.suits_lanes(rest[..count].iter().map(Queued::outline))
        {
            in_lanes(engine, layout, &rest[..count], sink)?;
            rest = &rest[count..];
        } else {
            let result = engine.zeros(power.known().unwrap_or(power.modulus).len())?;
            set_power(engine, result, power)?;
            sink(index, trimmed(result))?;
            rest = &rest[1..];
        }
    }
    Ok(())
}

/// Sets one lane of `number` to `a` in Montgomery's form.
fn enter(
    engine: &mut Engine,
    layout: LanesLayout,
    number: &mut [u64],
    lane: usize,
    a: &[u64],
    modulus: &[u64],
) -> Result<(), Error> {
    let (engine, shift) = (&mut engine.frame(), layout.digits * layout.format.digit_bits);
    let shifted = engine.zeros(shift / 64 + a.len() + 1)?;
    shifted[shift / 64..][..a.len()].copy_from_slice(a);
    limbs::shl(&mut shifted[shift / 64..], (shift % 64) as u32);
    let division = Division { a: trimmed(shifted), b: modulus, divider: None };
    layout.put(number, lane, division.remainder(engine)?);
    Ok(())
}

/// Makes a `batch` of powers side by side. Their moduli are odd, they all fit the `layout`, and no exponent is zero.
fn in_lanes(
    engine: &mut Engine,
    layout: LanesLayout,
    batch: &[Queued],
    sink: Sink,
) -> Result<(), Error> {
    let powers = || batch.iter().map(|queued| queued.power).enumerate();
    let mut lanes = Lanes::new(engine, layout, powers().map(|(_, power)| power.modulus))?;
    let words = layout.words();
    // A window needs a product if it is not zero in some exponent.
    let union = engine.zeros(powers().map(|(_, power)| power.exponent.len()).max().unwrap_or(0))?;
    for (_, power) in powers() {
        union.iter_mut().zip(power.exponent).for_each(|(bits, limb)| *bits |= limb);
    }
    let width = fixed_width(words, bit_len(union), ones(union));

    let (a, rest) = engine.aligned(words * (2 + (1 << width)))?.split_at_mut(words);
    let (picked, table) = rest.split_at_mut(words);
    for (lane, Power { base, modulus, .. }) in powers() {
        enter(engine, layout, table, lane, &[1], modulus)?;
        enter(engine, layout, &mut table[words..], lane, base, modulus)?;
    }
    for index in 2..1 << width {
        let (made, next) = table.split_at_mut(index * words);
        let from = if index % 2 == 0 { index / 2 } else { index - 1 };
        next[..words].copy_from_slice(&made[from * words..][..words]);
        lanes.steps(next, (index % 2 == 0).into(), (index % 2 == 1).then(|| &made[words..]));
    }

    let table = &*table;
    let entries = |start: u64| {
        powers().map(move |(_, power)| &table[window(power.exponent, start, width) * words..])
    };
    let mut start = (bit_len(union) - 1) / u64::from(width) * u64::from(width);
    lanes.pick(a, entries(start));
    while start > 0 {
        start -= u64::from(width);
        let is_needed = window(union, start, width) != 0;
        if is_needed {
            lanes.pick(picked, entries(start));
        }
        lanes.steps(a, width, is_needed.then_some(picked));
    }

    // A product with 1 leaves Montgomery's form, and has at most a limb more than the modulus.
    (0..batch.len()).for_each(|lane| layout.put(picked, lane, &[1]));
    lanes.steps(a, 0, Some(picked));
    for (lane, &Queued { index, power, .. }) in batch.iter().enumerate() {
        let result = &mut picked[..=power.modulus.len()];
        layout.get(result, a, lane);
        let division = Division { a: trimmed(result), b: power.modulus, divider: None };
        sink(index, trimmed(division.remainder(&mut engine.frame())?))?;
    }
    Ok(())
}
