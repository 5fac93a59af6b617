//! A divisor that keeps its reciprocal.

use super::division::{self, Divider};
use crate::engine::Engine;
use crate::{Error, Multiplier};
use alloc::vec::Vec;
use core::fmt;

/// A number with its reciprocal, for many divisions by it.
///
/// It suits dividends of twice its length or more best, and is right for any.
///
/// ```
/// let divisor = limbmul::arith::Divisor::new(&[0, 3])?;
/// assert_eq!(divisor.div_rem(&[5, 7])?, (vec![2], vec![5, 1]));
/// # Ok::<(), limbmul::Error>(())
/// ```
#[derive(Clone)]
pub struct Divisor {
    limbs: Vec<u64>,
    pub(crate) divider: Divider<'static>,
}

impl Divisor {
    /// Copies `b`, and works out its reciprocal.
    ///
    /// # Errors
    /// As [`div_rem`](super::div_rem).
    pub fn new(b: &[u64]) -> Result<Self, Error> {
        Self::set_up(&mut Engine::of_thread(), b)
    }

    #[doc(hidden)]
    pub fn new_with(multiplier: &mut Multiplier, b: &[u64]) -> Result<Self, Error> {
        multiplier.divisor(b)
    }

    /// The number, with no high zero limbs.
    pub fn limbs(&self) -> &[u64] {
        &self.limbs
    }

    /// Returns the quotient of `a` by this number, and the remainder.
    ///
    /// # Errors
    /// [`Error::TooLarge`] and [`Error::OutOfMemory`].
    pub fn div_rem(&self, a: &[u64]) -> Result<(Vec<u64>, Vec<u64>), Error> {
        division::to_vectors(&mut Engine::of_thread(), a, &self.limbs, Some(&self.divider))
    }

    /// As [`div_rem_into`](super::div_rem_into), by this number.
    ///
    /// # Errors
    /// [`Error::ShortOutput`], and as [`Self::div_rem`].
    pub fn div_rem_into(
        &self,
        quotient: &mut [u64],
        remainder: &mut [u64],
        a: &[u64],
    ) -> Result<(), Error> {
        let engine = &mut Engine::of_thread();
        division::to_slices(
            engine,
            Some(quotient),
            Some(remainder),
            a,
            &self.limbs,
            Some(&self.divider),
        )
    }

    #[doc(hidden)]
    pub fn div_rem_with(
        &self,
        multiplier: &mut Multiplier,
        a: &[u64],
    ) -> Result<(Vec<u64>, Vec<u64>), Error> {
        multiplier.div_rem_by(a, self)
    }

    fn set_up(engine: &mut Engine, b: &[u64]) -> Result<Self, Error> {
        let b = division::checked(b)?;
        let mut divider = Divider::new(b);
        engine.lend(8 * b.len(), |engine| {
            divider.prepare(engine, Engine::owned_buffer, b, u64::MAX)
        })?;
        Ok(Self { limbs: engine.copied(b)?, divider })
    }
}

impl Multiplier {
    /// As [`Divisor::new`], for this multiplier's settings, and with its memory.
    ///
    /// # Errors
    /// As that function.
    pub fn divisor(&mut self, b: &[u64]) -> Result<Divisor, Error> {
        Divisor::set_up(&mut self.engine(), b)
    }

    /// As [`Divisor::div_rem`], with this multiplier's settings and memory.
    ///
    /// # Errors
    /// As that function.
    pub fn div_rem_by(&mut self, a: &[u64], b: &Divisor) -> Result<(Vec<u64>, Vec<u64>), Error> {
        division::to_vectors(&mut self.engine(), a, &b.limbs, Some(&b.divider))
    }
}

impl fmt::Debug for Divisor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Divisor").field("len", &self.limbs.len()).finish_non_exhaustive()
    }
}
