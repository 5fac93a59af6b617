//! One power, by sliding windows from the top of the exponent down.

use super::exponent::{ones, sliding_windows};
use super::folding::keep_low_bits;
use super::montgomery::set_inverse;
use super::reducer::{self, Chain, Reducer};
use crate::engine::modular::{limb_width, sliding_width};
use crate::engine::number::{bit_len, check_len, low_zero_bits, trimmed};
use crate::engine::{Engine, limbs};
use crate::jobs::arith::division::Division;
use crate::jobs::arith::powers;
use crate::jobs::output::{Output, Size, put};
use crate::{Error, Part};

/// With an exponent up to [`SMALL_EXPONENT`] and a base of up to [`SMALL_EXPONENT_LIMBS`], making the power in
/// full takes less time than setting up a reduction would.
const SMALL_EXPONENT: u64 = 5;
const SMALL_EXPONENT_LIMBS: usize = 3;

/// One modular power to be made.
#[derive(Clone, Copy, Debug)]
pub struct Power<'a> {
    /// Any number, even one above the modulus.
    pub base: &'a [u64],
    /// Any number.
    pub exponent: &'a [u64],
    /// Any number but zero.
    pub modulus: &'a [u64],
}

impl<'a> Power<'a> {
    /// The same numbers without their high zero limbs, if they are within the limits.
    #[inline]
    pub(crate) fn checked(self) -> Result<Self, Error> {
        let (base, exponent) = (trimmed(self.base), trimmed(self.exponent));
        let modulus = reducer::checked(self.modulus)?;
        check_len(base.len().max(exponent.len()))?;
        Ok(Self { base, exponent, modulus })
    }

    /// The result of a checked power, if that takes no work.
    #[inline]
    pub(super) fn known(self) -> Option<&'a [u64]> {
        match (self.base, self.exponent, self.modulus) {
            (_, _, [1]) | ([], [_, ..], _) => Some(&[]),
            ([1], _, _) | (_, [], _) => Some(&[1]),
            (base, [1], modulus) if limbs::cmp(base, modulus).is_lt() => Some(base),
            _ => None,
        }
    }

    /// About how many limbs of temporaries it takes. Most are its table.
    #[inline]
    pub(super) fn temporaries(self) -> usize {
        let residues = if self.exponent.len() > 1 { 48 } else { 16 };
        self.modulus.len().saturating_mul(residues).saturating_add(2 * self.base.len())
    }
}

#[inline]
pub fn pow<O: Output>(engine: &mut Engine, out: O, power: Power) -> Result<O::Value, Error> {
    let power = power.checked()?;
    if let Some(result) = power.known() {
        return out.set(engine, result);
    }
    let size = Size { room: power.modulus.len(), least: 0, temporaries: power.temporaries() };
    out.fill(engine, size, |engine, room| set_power(engine, room, power))
}

/// Sets `out`, which the result fits, to a [checked](Power::checked) power.
pub fn set_power(engine: &mut Engine, out: &mut [u64], power: Power) -> Result<(), Error> {
    let (engine, Power { base, exponent, modulus }) = (&mut engine.frame(), power);
    if let Some(result) = power.known() {
        return put(out, result);
    } else if exponent == [1] {
        return put(out, Division { a: base, b: modulus, divider: None }.remainder(engine)?);
    }
    let uses = bit_len(exponent) + ones(exponent).min(bit_len(exponent) / 4 + 1) - 1;
    if matches!(exponent, [..=SMALL_EXPONENT]) && base.len() <= SMALL_EXPONENT_LIMBS {
        return in_full(engine, out, power);
    }
    let twos = low_zero_bits(modulus);
    if twos + 1 == bit_len(modulus) {
        under_power_of_two(engine, out, power, twos)
    } else if twos > 0 && engine.planner().splits(bit_len(modulus) - twos, twos, uses) {
        in_two_parts(engine, out, power, twos)
    } else {
        under(engine, out, power, uses)
    }
}

/// Makes the power in full, and divides once.
fn in_full(engine: &mut Engine, out: &mut [u64], power: Power) -> Result<(), Error> {
    let Power { base, exponent, modulus } = power;
    let full = engine.zeros(base.len() * exponent[0] as usize + 1)?;
    powers::set_power(engine, full, base, exponent[0])?;
    put(out, Division { a: trimmed(full), b: modulus, divider: None }.remainder(engine)?)
}

/// A table for the odd powers of a residue, up to those of a window of `width` bits.
pub struct Table<'a> {
    width: u32,
    pub powers: &'a mut [u64],
}

impl<'a> Table<'a> {
    /// The table that suits `exponent`, for residues of this many `words`.
    #[inline]
    pub fn new(engine: &mut Engine<'a>, words: usize, exponent: &[u64]) -> Result<Self, Error> {
        Self::of_width(engine, words, sliding_width(words, bit_len(exponent), ones(exponent)))
    }

    #[inline]
    fn of_width(engine: &mut Engine<'a>, words: usize, width: u32) -> Result<Self, Error> {
        Ok(Self { width, powers: engine.aligned(words << (width - 1))? })
    }
}

/// Raises the residue `a` to `exponent`, which has no high zero limb. The table starts with the base
/// afterwards, even after an error.
pub fn raise(
    chain: &mut Chain,
    a: &mut [u64],
    exponent: &[u64],
    table: &mut Table,
) -> Result<(), Error> {
    let (words, width) = (a.len(), table.width);
    table.powers[..words].copy_from_slice(a);
    if width > 1 {
        chain.steps(a, 1, None)?;
        let (mut last, powers) = table.powers.split_at_mut(words);
        for power in powers.chunks_exact_mut(words) {
            power.copy_from_slice(a);
            chain.steps(power, 0, Some(last))?;
            last = power;
        }
    }
    let power = |window: usize| &table.powers[window / 2 * words..][..words];
    let mut windows = sliding_windows(exponent, width);
    let Some((_, first)) = windows.next() else { return chain.enter(a, &[1]) };
    if width > 1 {
        a.copy_from_slice(power(first));
    }
    windows.try_for_each(|(squarings, window)| {
        chain.steps(a, squarings, (window != 0).then(|| power(window)))
    })
}

/// Sets `a` to the residue of a power of `limb`. The power for any window of `width` bits fits a limb.
fn raise_limb(
    chain: &mut Chain,
    a: &mut [u64],
    limb: u64,
    exponent: &[u64],
    width: u32,
) -> Result<(), Error> {
    let mut windows = sliding_windows(exponent, width);
    let first = windows.next().map_or(0, |(_, window)| window);
    chain.enter(a, &[limb.pow(first as u32)])?;
    windows.try_for_each(|(squarings, window)| {
        chain.steps(a, squarings, None)?;
        chain.scale(a, limb.pow(window as u32))
    })
}

/// A power that takes about `uses` products, under its modulus as it is.
fn under(engine: &mut Engine, out: &mut [u64], power: Power, uses: u64) -> Result<(), Error> {
    let Power { base, exponent, modulus } = power;
    let mut reducer = Reducer::new(modulus);
    reducer.prepare(engine, Engine::buffer, modulus, uses)?;
    let reducer = &reducer;
    let mut engine = engine.frame();
    let (a, work) = engine.aligned(reducer.words + reducer.work_words)?.split_at_mut(reducer.words);
    let chain = &mut Chain { engine, reducer, modulus, work };
    let width = sliding_width(reducer.words, bit_len(exponent), ones(exponent));
    if let &[limb] = base
        && let Some(width) = limb_width(limb, modulus.len(), width)
    {
        raise_limb(chain, a, limb, exponent, width)?;
    } else {
        chain.enter(a, base)?;
        let table = &mut Table::of_width(&mut chain.engine, reducer.words, width)?;
        raise(chain, a, exponent, table)?;
    }
    put(out, reducer.leave(&mut chain.engine, a, modulus)?)
}

/// A power under the modulus `2^bits`, where only that many bits of the exponent matter.
fn under_power_of_two(
    engine: &mut Engine,
    out: &mut [u64],
    power: Power,
    bits: u64,
) -> Result<(), Error> {
    let len = bits.div_ceil(64) as usize;
    let [base, exponent] = [power.base, power.exponent].map(|a| trimmed(&a[..len.min(a.len())]));
    let exponent = engine.padded(exponent, exponent.len())?;
    let twos = low_zero_bits(power.base);
    if twos == 0 {
        // The odd residues are a group whose order divides the modulus.
        keep_low_bits(exponent, bits);
    } else if limbs::cmp(power.exponent, &[bits.div_ceil(twos)]).is_ge() {
        return put(out, &[]);
    }
    let exponent = trimmed(exponent);
    under(engine, out, Power { base, exponent, modulus: power.modulus }, bit_len(exponent))
}

/// A power under an odd number times `2^twos`, from the powers under each, by the Chinese remainder theorem.
fn in_two_parts(
    engine: &mut Engine,
    out: &mut [u64],
    power: Power,
    twos: u64,
) -> Result<(), Error> {
    let (zeros, len) = ((twos / 64) as usize, twos.div_ceil(64) as usize);
    let odd = engine.padded(&power.modulus[zeros..], power.modulus.len() - zeros)?;
    limbs::shr(odd, (twos % 64) as u32);
    let (odd, even) = (trimmed(odd), engine.zeros(zeros + 1)?);
    even[zeros] = 1 << (twos % 64);
    let (under_odd, difference) = engine.zeros(odd.len() + len)?.split_at_mut(odd.len());
    set_power(engine, under_odd, Power { modulus: odd, ..power })?;
    set_power(engine, difference, Power { modulus: even, ..power })?;
    limbs::sub(difference, &under_odd[..len.min(odd.len())]);
    let (inverse, factor) = (engine.zeros(len)?, &mut even[..len]);
    set_inverse(engine, inverse, odd)?;
    engine.part(factor, difference, inverse, Part::Low)?;
    keep_low_bits(factor, twos);
    let result = engine.zeros(odd.len() + len)?;
    engine.part(result, odd, factor, Part::Whole)?;
    limbs::add(result, under_odd);
    put(out, result)
}
