//! A division from its operands to its outputs, and the choice among the recursion, Svoboda's method and blocks.

use super::blocks::{Blocks, Uses};
use super::recursion;
use super::svoboda::{self, Svoboda};
use crate::engine::number::{check_len, low_zeros, trimmed};
use crate::engine::{Buffer, Engine, Take, Top};
use crate::jobs::output::{check_room, clear, put, to_vector, trim};
use crate::{Error, MAX_LIMBS};
use alloc::vec::Vec;

/// Blocks need this many limbs in the divisor and in the quotient. They also need enough *area*, which is the
/// product of those two lengths, summed over all the divisions.
const BLOCKS_LIMBS: usize = 10;

/// For a quotient of this many limbs, leaving out a divisor's low zero limbs repays a copy of the dividend.
const SHORTENED_LIMBS: usize = 16;

/// The most divisions that a [`Divider`] is set up for. More would not change its blocks.
const MOST_DIVISIONS: usize = 64;

/// Whether a division or a root must make its remainder.
#[derive(Clone, Copy, PartialEq)]
pub enum Remainder {
    Made,
    /// It may be skipped where it is at least `B^(n - 3)`, for a divisor of `n` limbs. As a function's result,
    /// this says that it was.
    Skipped,
}

#[inline(always)]
fn area(divisor_len: usize, quotient_len: usize, count: usize) -> u64 {
    (quotient_len as u64 * count as u64).saturating_mul(divisor_len as u64)
}

/// The ways to divide.
#[derive(Clone, Copy, PartialEq)]
enum Method {
    Recursion,
    Svoboda,
    Blocks,
}

/// The fastest way for `count` divisions of these lengths.
#[inline(always)]
fn choose(engine: &Engine, divisor_len: usize, quotient_len: usize, count: usize) -> Method {
    let thresholds = engine.thresholds();
    let suits_blocks = divisor_len.min(quotient_len) >= BLOCKS_LIMBS
        && area(divisor_len, quotient_len, count) >= (thresholds.blocks as u64).pow(2);
    // Blocks gain on the vectors twice as soon if their reciprocal serves several divisors' worth of quotient.
    let is_repaid = quotient_len.saturating_mul(count) > 3 * divisor_len;
    match svoboda::suits(engine, divisor_len, quotient_len, count) {
        true if !suits_blocks || divisor_len < thresholds.svoboda_end >> u32::from(is_repaid) => {
            Method::Svoboda
        }
        _ if suits_blocks => Method::Blocks,
        _ => Method::Recursion,
    }
}

/// The blocks for `count` quotients of `quotient_len` limbs.
fn blocks_for<'a, 'k>(
    engine: &mut Engine<'a>,
    take: Take<'a, Buffer<'k>>,
    divisor: &[u64],
    quotient_len: usize,
    count: usize,
) -> Result<Blocks<'k>, Error> {
    // A reciprocal costs in proportion to a block's length, and each block costs a product as long as
    // the divisor. This length makes their sum least.
    let best = area(divisor.len(), quotient_len, count).isqrt() as usize / 2;
    let best = best.min(divisor.len() + 1).min(MAX_LIMBS / 4);
    let blocks = ((quotient_len + best / 2) / best).max(1);
    let uses = Uses { estimates: blocks * count, remainders: blocks * count };
    Blocks::new(engine, take, divisor, quotient_len.div_ceil(blocks), uses)
}

/// As [`Engine::divide_by_rows_in_place`], by the method that suits one division of these lengths.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn in_place(
    engine: &mut Engine,
    quotient: &mut [u64],
    work: &mut [u64],
    divisor: &[u64],
    remainder: Remainder,
) -> Result<Remainder, Error> {
    #[inline(never)]
    fn by_blocks(
        mut engine: Engine,
        quotient: &mut [u64],
        work: &mut [u64],
        divisor: &[u64],
        remainder: Remainder,
    ) -> Result<Remainder, Error> {
        let blocks = blocks_for(&mut engine, Engine::buffer, divisor, quotient.len(), 1)?;
        blocks.divide(&mut engine, quotient, work, divisor, remainder)
    }
    // Skipping the remainder only saves work on the quotient's last piece, which is half as long as the divisor.
    let skips_much = remainder == Remainder::Skipped
        && quotient.len() <= 2 * divisor.len()
        && divisor.len() < engine.thresholds().svoboda_quotient;
    match choose(engine, divisor.len(), quotient.len(), 1) {
        Method::Svoboda if !skips_much => {
            svoboda::divide(engine.frame(), quotient, work, divisor).map(|()| Remainder::Made)
        }
        Method::Blocks => by_blocks(engine.frame(), quotient, work, divisor, remainder),
        _ => recursion::divide(engine, &Top::of(divisor), quotient, work, divisor, remainder),
    }
}

/// What a [`Method`] has worked out for a divisor.
#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "a job may not allocate")]
enum Kept<'k> {
    Nothing,
    Svoboda(Svoboda),
    Blocks(Blocks<'k>),
}

/// What is worked out once for many divisions by one number. It does not hold that number.
#[derive(Clone)]
pub struct Divider<'k> {
    /// How many zero limbs the divisor has at the bottom. The other fields are for its other limbs.
    zeros: usize,
    top: Top,
    kept: Kept<'k>,
}

impl<'k> Divider<'k> {
    /// For a [`checked`] divisor. It takes the recursion until it is [prepared](Self::prepare).
    #[inline]
    pub fn new(b: &[u64]) -> Self {
        let zeros = low_zeros(b);
        Self { zeros, top: Top::of(&b[zeros..]), kept: Kept::Nothing }
    }

    /// Sets up the fastest way for about `count` divisions by `b`, of numbers of twice its length.
    #[inline]
    pub fn prepare<'a>(
        &mut self,
        engine: &mut Engine<'a>,
        take: Take<'a, Buffer<'k>>,
        b: &[u64],
        count: u64,
    ) -> Result<(), Error> {
        let (divisor, count) = (&b[self.zeros..], count.min(MOST_DIVISIONS as u64) as usize);
        self.kept = match choose(engine, divisor.len(), b.len() + 1, count) {
            Method::Recursion => Kept::Nothing,
            Method::Svoboda => Kept::Svoboda(Svoboda::new(engine, divisor)),
            Method::Blocks => Kept::Blocks(blocks_for(engine, take, divisor, b.len() + 1, count)?),
        };
        Ok(())
    }

    /// As [`Engine::divide_by_rows_in_place`], where `b` is the number that this was made from.
    pub fn in_place(
        &self,
        engine: &mut Engine,
        quotient: &mut [u64],
        work: &mut [u64],
        b: &[u64],
        remainder: Remainder,
    ) -> Result<Remainder, Error> {
        let (work, divisor) = (&mut work[self.zeros..], &b[self.zeros..]);
        match &self.kept {
            Kept::Svoboda(kept) if svoboda::suits(engine, divisor.len(), quotient.len(), 2) => {
                kept.divide(engine, quotient, work, divisor).map(|()| Remainder::Made)
            }
            Kept::Blocks(blocks) if quotient.len() >= BLOCKS_LIMBS => {
                blocks.divide(engine, quotient, work, divisor, remainder)
            }
            _ => recursion::divide(engine, &self.top, quotient, work, divisor, remainder),
        }
    }
}

/// The significant limbs of a divisor.
#[inline(always)]
pub fn checked(b: &[u64]) -> Result<&[u64], Error> {
    let b = trimmed(b);
    check_len(b.len())?;
    if b.is_empty() { Err(Error::DivisionByZero) } else { Ok(b) }
}

/// A dividend and a divisor that have no high zero limbs. The divisor is not zero.
#[derive(Clone, Copy)]
pub struct Division<'o> {
    pub a: &'o [u64],
    pub b: &'o [u64],
    /// What has been worked out for `b`, if anything has.
    pub divider: Option<&'o Divider<'o>>,
}

impl<'o> Division<'o> {
    #[inline(always)]
    fn checked(a: &'o [u64], b: &'o [u64], divider: Option<&'o Divider>) -> Result<Self, Error> {
        let (a, b) = (trimmed(a), checked(b)?);
        check_len(a.len())?;
        Ok(Self { a, b, divider })
    }

    /// The limbs that the quotient is made in. It has that many, or one fewer.
    #[inline(always)]
    pub fn quotient_len(self) -> usize {
        (self.a.len() + usize::from(self.a.last() >= self.b.last())).saturating_sub(self.b.len())
    }

    /// Whether [`Self::by_rows`] is the fastest way. It needs no temporaries, and cannot fail.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn suits_rows(self, engine: &Engine) -> bool {
        let (len, n) = (self.quotient_len(), self.b.len());
        let has_kept = self.divider.is_some_and(|divider| !matches!(divider.kept, Kept::Nothing));
        len > 0
            && Engine::rows_take(self.a.len(), n)
            && recursion::suits_rows(engine, len, n)
            && !has_kept
            && !svoboda::suits(engine, n, len, 1)
            && (self.b[0] != 0 || len < SHORTENED_LIMBS)
    }

    /// `quotient` has [`Self::quotient_len`] limbs, and `remainder` as many as the divisor.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn by_rows(self, engine: &Engine, quotient: &mut [u64], remainder: &mut [u64]) {
        engine.divide_by_rows(
            self.divider.map(|divider| &divider.top),
            quotient,
            remainder,
            self.a,
            self.b,
        );
    }

    /// Sets the [`Self::quotient_len`] limbs of `quotient`, and returns the remainder in a temporary that is
    /// no longer than the divisor. A remainder that was skipped comes back with any value.
    #[inline]
    pub fn run<'a>(
        self,
        engine: &mut Engine<'a>,
        quotient: &mut [u64],
        remainder: Remainder,
    ) -> Result<&'a mut [u64], Error> {
        let Self { a, b, divider } = self;
        if quotient.is_empty() {
            return engine.padded(a, a.len());
        } else if b == [1] {
            quotient.copy_from_slice(a);
            return engine.zeros(1);
        } else if remainder == Remainder::Skipped && b.len() >= recursion::SKIPPING_LIMBS {
            if self.try_leading_limbs(engine, quotient)? {
                return Ok(&mut []);
            }
        } else if self.suits_rows(engine) {
            let rest = engine.zeros(b.len())?;
            self.by_rows(engine, quotient, rest);
            return Ok(rest);
        }
        let (work, zeros) = (engine.padded(a, quotient.len() + b.len())?, low_zeros(b));
        match divider {
            Some(divider) => divider.in_place(engine, quotient, work, b, remainder)?,
            None => in_place(engine, quotient, &mut work[zeros..], &b[zeros..], remainder)?,
        };
        Ok(&mut work[..b.len()])
    }

    /// Finds a quotient that is far shorter than the divisor from the operands' leading limbs, without reading
    /// the others. It says whether those limbs settled it, by the test of [`recursion`].
    #[inline(never)]
    fn try_leading_limbs(self, engine: &mut Engine, quotient: &mut [u64]) -> Result<bool, Error> {
        let kept = quotient.len() + recursion::SETTLING_LIMBS;
        let Some(cut) = self.b.len().checked_sub(kept).filter(|&cut| cut > kept) else {
            return Ok(false);
        };
        let leading = Division { a: &self.a[cut..], b: &self.b[cut..], divider: None };
        Ok(recursion::is_settled(leading.run(&mut engine.frame(), quotient, Remainder::Made)?))
    }

    /// The remainder alone, in a temporary that is no longer than the divisor.
    pub fn remainder<'a>(self, engine: &mut Engine<'a>) -> Result<&'a mut [u64], Error> {
        if self.a.len() >= self.b.len()
            && let zeros = low_zeros(self.b)
            && let limb @ [_] = &self.b[zeros..]
        {
            let top = self.divider.map_or_else(|| Top::of(limb), |divider| divider.top);
            let rest = engine.padded(&self.a[..zeros], zeros + 1)?;
            rest[zeros] = top.remainder_by_one_limb(&self.a[zeros..]);
            return Ok(rest);
        }
        let quotient = engine.zeros(self.quotient_len())?;
        self.run(engine, quotient, Remainder::Made)
    }

    /// About how many limbs of temporaries it takes, with a quotient among them.
    #[inline(always)]
    pub fn temporaries(self) -> usize {
        2 * (self.a.len() + self.b.len().min(self.a.len()))
    }
}

pub fn to_vectors(
    engine: &mut Engine,
    a: &[u64],
    b: &[u64],
    divider: Option<&Divider>,
) -> Result<(Vec<u64>, Vec<u64>), Error> {
    let division = Division::checked(a, b, divider)?;
    let mut quotient = engine.zero_vector(division.quotient_len())?;
    if division.suits_rows(engine) {
        let mut rest = engine.zero_vector(division.b.len())?;
        division.by_rows(engine, &mut quotient, &mut rest);
        return Ok((trim(quotient), trim(rest)));
    }
    let rest = to_vector(engine, division.temporaries(), division.b.len(), |engine| {
        Ok(division.run(engine, &mut quotient, Remainder::Made)?)
    })?;
    Ok((trim(quotient), rest))
}

/// Fills each output that is wanted.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn to_slices(
    engine: &mut Engine,
    quotient: Option<&mut [u64]>,
    remainder: Option<&mut [u64]>,
    a: &[u64],
    b: &[u64],
    divider: Option<&Divider>,
) -> Result<(), Error> {
    let division = Division::checked(a, b, divider)?;
    let (len, n) = (division.quotient_len(), division.b.len());
    match (quotient, remainder) {
        // Nothing can fail here, so the results are made in their outputs.
        (Some(quotient), Some(remainder))
            if quotient.len() >= len && remainder.len() >= n && division.suits_rows(engine) =>
        {
            clear(&mut quotient[len..]);
            clear(&mut remainder[n..]);
            division.by_rows(engine, &mut quotient[..len], &mut remainder[..n]);
            Ok(())
        }
        (Some(quotient), None)
            if quotient.len() >= len
                && n < recursion::SKIPPING_LIMBS
                && division.suits_rows(engine) =>
        {
            clear(&mut quotient[len..]);
            division.by_rows(
                engine,
                &mut quotient[..len],
                &mut [0; recursion::SKIPPING_LIMBS][..n],
            );
            Ok(())
        }
        (quotient, remainder) => through_temporaries(engine, quotient, remainder, division),
    }
}

#[inline(never)]
fn through_temporaries(
    engine: &mut Engine,
    mut quotient: Option<&mut [u64]>,
    mut remainder: Option<&mut [u64]>,
    division: Division,
) -> Result<(), Error> {
    let len = division.quotient_len();
    quotient.as_ref().map_or(Ok(()), |out| check_room(out.len(), len.saturating_sub(1)))?;
    engine.lend(division.temporaries(), |engine| match (&mut quotient, &mut remainder) {
        (None, None) => Ok(()),
        (None, Some(out)) => put(out, division.remainder(engine)?),
        (Some(out), None) => {
            let made = engine.zeros(len)?;
            division.run(engine, made, Remainder::Skipped)?;
            put(out, made)
        }
        (Some(quotient), Some(remainder)) => {
            let made = engine.zeros(len)?;
            let rest = trimmed(division.run(engine, made, Remainder::Made)?);
            check_room(remainder.len(), rest.len())?;
            put(quotient, made)?;
            put(remainder, rest)
        }
    })
}
