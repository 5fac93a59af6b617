//! A multiplier with its own settings and memory.

use super::Prepared;
use crate::detect::Setup;
use crate::engine::{Action, Engine, Memory, Request, Reuse, Settings};
use crate::kernel::table::ShortTable;
use crate::methods::Context;
use crate::plan::Limits;
use crate::types::{Algorithm, Backend, Error, Part, Sign};
use core::fmt;
use core::mem::MaybeUninit;

/// Multiplies with a chosen back end and algorithm, and returns errors instead of panicking.
///
/// Every product and every job is one of its methods. It keeps its workspace until it is dropped, so a
/// call that it has made before allocates nothing but the vectors that it returns. A clone has the same settings, and starts with no memory.
///
/// ```
/// use limbmul::{Backend, Multiplier};
///
/// let mut multiplier = Multiplier::with_backend(Backend::Portable)?;
/// let mut out = [0; 2];
/// multiplier.mul_into(&mut out, &[u64::MAX], &[2])?;
/// assert_eq!(out, [u64::MAX - 1, 1]);
/// multiplier.sqr_into(&mut out, &[1 << 32])?;
/// assert_eq!(out, [0, 1]);
/// # Ok::<(), limbmul::Error>(())
/// ```
pub struct Multiplier {
    backend: Backend,
    /// The back end's table, which was filled for `Algorithm::Auto`.
    table: &'static ShortTable,
    settings: Settings,
    memory: Memory,
}

impl Multiplier {
    /// A multiplier on the [detected](Backend::detect) back end.
    pub fn new() -> Self {
        Self::with_backend(Backend::detect()).expect("the detected back end is available")
    }

    /// A multiplier on `backend`.
    ///
    /// # Errors
    /// [`Error::UnsupportedBackend`] if it is not [available](Backend::available).
    pub fn with_backend(backend: Backend) -> Result<Self, Error> {
        let (setup, context) = Setup::of(backend).ok_or(Error::UnsupportedBackend(backend))?;
        Ok(Self::from_parts(backend, context, &setup.table))
    }

    /// `table` has been filled from `context`.
    pub(crate) fn from_parts(
        backend: Backend,
        context: Context<'static>,
        table: &'static ShortTable,
    ) -> Self {
        Self { backend, table, settings: Settings { context, table }, memory: Memory::new() }
    }

    /// Uses `algorithm` wherever it is valid, and nothing higher. Its smaller pieces, and operands
    /// that it is not valid for, use the fastest algorithm up to it.
    #[must_use]
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        static EMPTY: ShortTable = ShortTable::empty();
        self.settings.context.limits = Limits::forcing(algorithm);
        // The table holds only schoolbook products, so it is right for a forced schoolbook too.
        self.settings.table =
            if Algorithm::Schoolbook.allows(algorithm) { self.table } else { &EMPTY };
        self
    }

    /// Spreads a large product over up to `n` threads of the current rayon pool. Zero stands for
    /// all of them. The result is the same, and a small product stays on the calling thread. So
    /// does any product while the pool cannot start, or in a forked child, unless it is made inside a
    /// pool.
    ///
    /// ```
    /// let a = vec![u64::MAX; 100_000];
    /// let mut out = vec![0; 200_000];
    /// limbmul::Multiplier::new().threads(2).sqr_into(&mut out, &a)?;
    /// assert_eq!(out, limbmul::sqr(&a));
    /// # Ok::<(), limbmul::Error>(())
    /// ```
    #[cfg(feature = "rayon")]
    #[must_use]
    pub fn threads(mut self, n: usize) -> Self {
        self.settings.context.threads = if n == 0 { usize::MAX } else { n };
        self
    }

    #[inline(always)]
    pub(crate) fn engine(&mut self) -> Engine<'_> {
        Engine::new(Some(&self.settings), &mut self.memory)
    }

    /// Its back end.
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// The [algorithm](Self::algorithm) that it has been told to use.
    pub fn forced_algorithm(&self) -> Algorithm {
        self.settings.context.limits.forced
    }

    /// The most threads that it uses, or zero for all those of the pool. It is 1 unless `threads`
    /// has set it.
    pub fn max_threads(&self) -> usize {
        if self.settings.context.threads == usize::MAX { 0 } else { self.settings.context.threads }
    }

    /// As [`cyclic_len`](crate::cyclic_len), for its own back end.
    #[must_use]
    pub fn cyclic_len(&self, at_least: usize) -> usize {
        self.settings.context.planner().cyclic_len(at_least)
    }

    /// Sets `out` to `a * b`.
    ///
    /// # Errors
    /// [`Error::OutputLength`] unless `out.len()` is `a.len() + b.len()`, [`Error::TooLarge`] and
    /// [`Error::OutOfMemory`]. `out` is then untouched, and the multiplier is still usable.
    #[inline]
    pub fn mul_into(&mut self, out: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
        self.mul_part_into(out, a, b, Part::Whole)
    }

    /// Sets `out` to `a * a`.
    ///
    /// # Errors
    /// As [`Self::mul_into`].
    #[inline]
    pub fn sqr_into(&mut self, out: &mut [u64], a: &[u64]) -> Result<(), Error> {
        self.run(out, Request::new(a, a, Action::Square)).map(drop)
    }

    /// Sets `out` to the lowest limbs of `a * b`, as [`mul_low_into`](crate::mul_low_into) does.
    ///
    /// # Errors
    /// [`Error::WindowPastProduct`] if the product does not have those limbs, [`Error::TooLarge`]
    /// and [`Error::OutOfMemory`]. `out` is then untouched.
    #[inline]
    pub fn mul_low_into(&mut self, out: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
        self.mul_part_into(out, a, b, Part::Low)
    }

    /// Sets `out` to the highest limbs of `a * b`, as [`mul_high_into`](crate::mul_high_into) does.
    ///
    /// # Errors
    /// As [`Self::mul_low_into`].
    #[inline]
    pub fn mul_high_into(&mut self, out: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
        self.mul_part_into(out, a, b, Part::High)
    }

    /// Sets `out` to the limbs of `a * b` from index `start` on, as
    /// [`mul_middle_into`](crate::mul_middle_into) does.
    ///
    /// # Errors
    /// As [`Self::mul_low_into`].
    #[inline]
    pub fn mul_middle_into(
        &mut self,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
        start: usize,
    ) -> Result<(), Error> {
        self.mul_part_into(out, a, b, Part::Middle { start })
    }

    /// Sets `out` to `a * b` modulo `2^(64 out.len()) - 1`, as
    /// [`mul_cyclic_into`](crate::mul_cyclic_into) does.
    ///
    /// # Errors
    /// [`Error::EmptyRing`] if `out` is empty, [`Error::TooLarge`] and [`Error::OutOfMemory`].
    /// `out` is then untouched.
    pub fn mul_cyclic_into(&mut self, out: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
        self.mul_part_into(out, a, b, Part::Cyclic)
    }

    /// Sets `out` to a [`Part`] of `a * b`.
    ///
    /// # Errors
    /// As [`try_mul_part_into`](crate::try_mul_part_into).
    #[inline(always)]
    pub fn mul_part_into(
        &mut self,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
        part: Part,
    ) -> Result<(), Error> {
        self.run(out, Request::new(a, b, Action::Set(part))).map(drop)
    }

    /// Writes `a * b` into memory that need not be initialized, and returns that as limbs.
    ///
    /// # Errors
    /// As [`try_mul_uninit`](crate::try_mul_uninit).
    #[inline]
    pub fn mul_uninit<'a>(
        &mut self,
        out: &'a mut [MaybeUninit<u64>],
        a: &[u64],
        b: &[u64],
    ) -> Result<&'a mut [u64], Error> {
        self.engine().run_uninit(out, a, b)
    }

    /// Adds `a * b` to `sum`, and returns the carry out of its last limb.
    ///
    /// # Errors
    /// As [`try_add_mul`](crate::try_add_mul).
    #[inline]
    pub fn add_mul(&mut self, sum: &mut [u64], a: &[u64], b: &[u64]) -> Result<bool, Error> {
        self.run(sum, Request::new(a, b, Action::Accumulate(Sign::Plus)))
    }

    /// Subtracts `a * b` from `difference`, and returns the borrow out of its last limb.
    ///
    /// # Errors
    /// As [`try_add_mul`](crate::try_add_mul).
    #[inline]
    pub fn sub_mul(&mut self, difference: &mut [u64], a: &[u64], b: &[u64]) -> Result<bool, Error> {
        self.run(difference, Request::new(a, b, Action::Accumulate(Sign::Minus)))
    }

    /// Copies and transforms `b`, for many products with operands of about `other_len` limbs.
    ///
    /// That length is only a hint, and any operand gives the right product.
    ///
    /// ```
    /// let (a, b) = (vec![3; 500], vec![5; 400]);
    /// let mut multiplier = limbmul::Multiplier::new();
    /// let prepared = multiplier.prepare(&b, a.len())?;
    /// let mut out = vec![0; 900];
    /// multiplier.mul_prepared_into(&mut out, &a, &prepared)?;
    /// assert_eq!(out, limbmul::mul(&a, &b));
    /// # Ok::<(), limbmul::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::TooLarge`] and [`Error::OutOfMemory`].
    pub fn prepare(&mut self, b: &[u64], other_len: usize) -> Result<Prepared, Error> {
        self.prepare_part(b, other_len, Part::Whole, 0)
    }

    /// As [`try_prepare_part`](crate::try_prepare_part), for its own back end and algorithm.
    ///
    /// # Errors
    /// As [`Self::prepare`].
    pub fn prepare_part(
        &mut self,
        b: &[u64],
        other_len: usize,
        part: Part,
        out_len: usize,
    ) -> Result<Prepared, Error> {
        Prepared::new(&mut self.engine(), b, Reuse { other_len, part, out_len })
    }

    /// Sets `out` to `a` times the operand that `b` was [prepared](Self::prepare) from.
    ///
    /// # Errors
    /// As [`Self::mul_into`].
    #[inline]
    pub fn mul_prepared_into(
        &mut self,
        out: &mut [u64],
        a: &[u64],
        b: &Prepared,
    ) -> Result<(), Error> {
        self.mul_prepared_part_into(out, a, b, Part::Whole)
    }

    /// As [`Self::mul_part_into`], with an operand that has been [prepared](Self::prepare_part).
    ///
    /// # Errors
    /// As [`Self::mul_part_into`].
    #[inline]
    pub fn mul_prepared_part_into(
        &mut self,
        out: &mut [u64],
        a: &[u64],
        b: &Prepared,
        part: Part,
    ) -> Result<(), Error> {
        self.run(out, b.request(a, part)).map(drop)
    }

    #[inline(always)]
    fn run(&mut self, out: &mut [u64], request: Request) -> Result<bool, Error> {
        self.engine().run(out, request)
    }
}

impl Clone for Multiplier {
    fn clone(&self) -> Self {
        Self { memory: Memory::new(), ..*self }
    }
}

impl Default for Multiplier {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Multiplier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Multiplier")
            .field("backend", &self.backend)
            .field("algorithm", &self.forced_algorithm())
            .finish_non_exhaustive()
    }
}
