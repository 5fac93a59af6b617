//! Where a job's result goes: to a new vector, or to the caller's slice.

use crate::Error;
use crate::engine::Engine;
use crate::engine::number::trimmed;
use alloc::vec::Vec;

/// What is known of a job before it runs, in limbs.
#[derive(Clone, Copy)]
pub struct Size {
    /// The room that it makes its result in.
    pub room: usize,
    /// The result has at least this many significant limbs.
    pub least: usize,
    /// About how many temporaries it takes.
    pub temporaries: usize,
}

/// A place for one number.
pub trait Output: Sized {
    /// What the caller gets back.
    type Value;

    /// Runs `job` on zeroed room, and keeps the number that it leaves there.
    fn fill(
        self,
        engine: &mut Engine,
        size: Size,
        job: impl FnMut(&mut Engine, &mut [u64]) -> Result<(), Error>,
    ) -> Result<Self::Value, Error>;

    /// Keeps a `number` that needs no work.
    fn set(self, engine: &mut Engine, number: &[u64]) -> Result<Self::Value, Error>;
}

/// A new vector, with no high zero limbs.
pub struct NewVector;

impl Output for NewVector {
    type Value = Vec<u64>;

    #[inline(always)]
    fn fill(
        self,
        engine: &mut Engine,
        size: Size,
        mut job: impl FnMut(&mut Engine, &mut [u64]) -> Result<(), Error>,
    ) -> Result<Vec<u64>, Error> {
        engine.lend(size.temporaries, |engine| {
            let mut room = engine.zero_vector(size.room)?;
            job(engine, &mut room)?;
            Ok(trim(room))
        })
    }

    #[inline]
    fn set(self, engine: &mut Engine, number: &[u64]) -> Result<Vec<u64>, Error> {
        engine.copied(trimmed(number))
    }
}

/// The result is made in a temporary, so an error leaves the slice as it was.
impl Output for &mut [u64] {
    type Value = ();

    #[inline(always)]
    fn fill(
        self,
        engine: &mut Engine,
        size: Size,
        mut job: impl FnMut(&mut Engine, &mut [u64]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        check_room(self.len(), size.least)?;
        engine.lend(size.temporaries.saturating_add(size.room), |engine| {
            let room = engine.zeros(size.room)?;
            job(engine, room)?;
            put(self, room)
        })
    }

    #[inline]
    fn set(self, _: &mut Engine, number: &[u64]) -> Result<(), Error> {
        put(self, number)
    }
}

/// Refuses an output whose length is less than the result has `needed`.
#[inline(always)]
pub fn check_room(actual: usize, needed: usize) -> Result<(), Error> {
    if actual < needed { Err(Error::ShortOutput { needed, actual }) } else { Ok(()) }
}

/// Sets `out` to `number`, with zeros above it, unless it does not fit.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn put(out: &mut [u64], number: &[u64]) -> Result<(), Error> {
    let number = if number.len() > out.len() { trimmed(number) } else { number };
    check_room(out.len(), number.len())?;
    let (low, high) = out.split_at_mut(number.len());
    // A call of `memcpy` would take as long as the shortest jobs do.
    match (low, number) {
        ([out], [limb]) => *out = *limb,
        ([first, second], [low, high]) => (*first, *second) = (*low, *high),
        (low, _) => low.copy_from_slice(number),
    }
    clear(high);
    Ok(())
}

/// Fills `limbs` with zeros. There are often none or one, which need no call of `memset`.
#[inline(always)]
pub fn clear(limbs: &mut [u64]) {
    match limbs {
        [] => {}
        [limb] => *limb = 0,
        _ => limbs.fill(0),
    }
}

/// `a` without its high zero limbs.
#[inline(always)]
pub fn trim(mut a: Vec<u64>) -> Vec<u64> {
    a.truncate(trimmed(&a).len());
    a
}

/// A result of up to this many limbs is allocated before its job.
const EARLY_LIMBS: usize = 256;

/// Lends `job` its `temporaries`, and returns the significant limbs of its result, which has up to `most` limbs.
///
/// A long result is allocated last, when the temporaries can make way for it. A short job would lose a tenth of its time
/// in handing that new vector back.
#[inline(always)]
pub fn to_vector(
    engine: &mut Engine,
    temporaries: usize,
    most: usize,
    mut job: impl for<'a> FnMut(&mut Engine<'a>) -> Result<&'a [u64], Error>,
) -> Result<Vec<u64>, Error> {
    let mut vector = if most <= EARLY_LIMBS { engine.zero_vector(most)? } else { Vec::new() };
    let len = engine.lend(temporaries, |engine| {
        let result = trimmed(job(engine)?);
        match most <= EARLY_LIMBS {
            true => vector[..result.len()].copy_from_slice(result),
            false => vector = engine.copied(result)?,
        }
        Ok::<usize, Error>(result.len())
    })?;
    vector.truncate(len);
    Ok(vector)
}
