//! The products that a job is made of.

use super::number::trim;
use crate::api::{self, Multiplier, Prepared};
use crate::engine::{self, Action, Owner, Request};
use crate::host::memory;
use crate::methods::Context;
use crate::tuning::Jobs;
use crate::types::{Error, Part};
use alloc::vec::Vec;

/// A factor that is long enough is prepared if it takes part in this many products.
const PREPARED_USES: usize = 3;
/// A spectrum is several times the size of its factor. So one of this many limbs must take part in more.
const HUGE_LIMBS: usize = 1 << 19;
const HUGE_USES: usize = 16;

/// Makes products with a multiplier, or else with the free functions.
pub struct Products<'a>(pub Option<&'a mut Multiplier>);

impl Products<'_> {
    /// Sets `out` to a part of `a * b`.
    #[inline]
    pub fn part(&mut self, out: &mut [u64], a: &[u64], b: &[u64], part: Part) -> Result<(), Error> {
        match &mut self.0 {
            Some(multiplier) => multiplier.mul_part_into(out, a, b, part),
            None => api::try_mul_part_into(out, a, b, part),
        }
    }

    /// Returns `a * b`, with no high zero limbs.
    pub fn whole(&mut self, a: &[u64], b: &[u64]) -> Result<Vec<u64>, Error> {
        let mut out = memory::zeroed(a.len() + b.len())?;
        self.part(&mut out, a, b, Part::Whole)?;
        Ok(trim(out))
    }

    /// Prepares `b`, if that repays itself in `uses` products.
    pub fn prepare(
        &mut self,
        (b, uses): (&[u64], usize),
        other_len: usize,
        (part, out_len): (Part, usize),
    ) -> Result<Option<Prepared>, Error> {
        let least_uses = if b.len() < HUGE_LIMBS { PREPARED_USES } else { HUGE_USES };
        let pays = b.len() >= self.thresholds().prepared && uses >= least_uses;
        match &mut self.0 {
            _ if !pays => Ok(None),
            Some(multiplier) => multiplier.prepare_part(b, other_len, part, out_len).map(Some),
            None => api::try_prepare_part(b, other_len, part, out_len).map(Some),
        }
    }

    /// As [`Self::part`], with what [`Self::prepare`] made of `b`.
    pub fn prepared_part(
        &mut self,
        out: &mut [u64],
        a: &[u64],
        (b, prepared): (&[u64], Option<&Prepared>),
        part: Part,
    ) -> Result<(), Error> {
        match (&mut self.0, prepared) {
            (_, None) => self.part(out, a, b, part),
            (Some(multiplier), Some(b)) => multiplier.mul_prepared_part_into(out, a, b, part),
            (None, Some(b)) => api::try_mul_prepared_part_into(out, a, b, part),
        }
    }

    #[inline(always)]
    pub fn thresholds(&self) -> &'static Jobs {
        &self.0.as_ref().map_or_else(|| Owner::Thread.context(0).tuning, |own| own.tuning()).jobs
    }

    /// Adds `a * b` to `sum`, or subtracts it, and drops the carry.
    #[inline]
    pub fn accumulate(
        &mut self,
        sum: &mut [u64],
        [a, b]: [&[u64]; 2],
        subtract: bool,
    ) -> Result<(), Error> {
        engine::run(self.owner(), sum, Request::new(a, b, Action::Accumulate { subtract }))
            .map(drop)
    }

    #[inline(always)]
    pub fn owner(&mut self) -> Owner<'_> {
        self.0.as_mut().map_or(Owner::Thread, |own| own.owner())
    }

    #[inline]
    pub fn context(&mut self) -> Context<'static> {
        self.owner().context(0)
    }

    pub fn cyclic_len(&self, at_least: usize) -> usize {
        self.0.as_ref().map_or_else(|| api::cyclic_len(at_least), |own| own.cyclic_len(at_least))
    }
}
