//! An operand that is transformed once, for many products.

use crate::engine::{Engine, Request, Reuse, Spectra};
use crate::host::memory;
use crate::types::{Error, Part};
use alloc::vec::Vec;
use core::fmt;

/// An operand that has been transformed once, so that each long product by it takes less time.
///
/// [`Multiplier::prepare`](crate::Multiplier::prepare) and
/// [`try_prepare_part`](crate::try_prepare_part) make one. It has a copy of the operand, and gives
/// the right result for any part of a product with any other operand, on any `Multiplier` and any
/// thread. A clone copies all of it.
#[derive(Clone)]
pub struct Prepared {
    limbs: Vec<u64>,
    spectra: Option<Spectra<'static>>,
}

impl Prepared {
    pub(super) fn new(engine: &mut Engine, b: &[u64], reuse: Reuse) -> Result<Self, Error> {
        let spectra = engine.prepare(Engine::owned_buffer, b, reuse)?;
        let mut limbs = memory::zeroed(b.len())?;
        limbs.copy_from_slice(b);
        Ok(Self { limbs, spectra })
    }

    /// The operand, as it was given.
    #[inline]
    pub fn limbs(&self) -> &[u64] {
        &self.limbs
    }

    /// The operand's length in limbs.
    #[inline]
    pub fn len(&self) -> usize {
        self.limbs.len()
    }

    /// Whether the operand has no limbs.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.limbs.is_empty()
    }

    #[inline(always)]
    pub(super) fn request<'a>(&'a self, a: &'a [u64], part: Part) -> Request<'a> {
        Request::prepared(a, &self.limbs, self.spectra.as_ref(), part)
    }
}

impl fmt::Debug for Prepared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prepared").field("len", &self.len()).finish_non_exhaustive()
    }
}
