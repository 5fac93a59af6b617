//! The public chain: a modulus, and its residues.

use super::power::{Table, raise};
use super::reducer::{self, Chain, Reducer};
use super::{folding, inversion};
use crate::engine::modular::{ChainMemory, OPEN_ENDED};
use crate::engine::number::{check_len, trimmed};
use crate::engine::{Buffer, Engine, Settings, Sign, limbs};
use crate::jobs::output::{check_room, put};
use crate::{Error, Multiplier};
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::fmt;

/// A step takes about this many limbs of temporaries for each limb of the modulus.
const TEMPORARIES: usize = 4;

/// A modulus that is set up once, for any chain of operations on [`Residue`]s.
///
/// **It is not constant-time, so it is not for private keys.**
///
/// Each operation works in place, or has a form that ends in `_into` and sets another residue. It takes its
/// memory from that residue and from the thread, so it allocates nothing when it is repeated. After an error
/// the residue is as it was. A modulus `2^k - 1`, `2^k` or
/// `2^k + 1` is noticed, and a long one then costs little more than the product alone.
///
/// ```
/// use limbmul::modular::Modulus;
///
/// // The Lucas-Lehmer test shows that 2^127 - 1 is prime.
/// let modulus = Modulus::new(&[u64::MAX, u64::MAX >> 1])?;
/// let (mut s, two) = (modulus.enter(&[4])?, modulus.enter(&[2])?);
/// for _ in 2..127 {
///     modulus.sqr(&mut s)?;
///     modulus.sub(&mut s, &two)?;
/// }
/// assert_eq!(modulus.leave(&s)?, []);
/// # Ok::<(), limbmul::Error>(())
/// ```
#[derive(Clone)]
pub struct Modulus {
    limbs: Vec<u64>,
    reducer: Reducer<'static>,
    /// A hash of the number and of its residues' form.
    mark: u64,
    settings: Option<Settings>,
}

/// A number under a [`Modulus`], in the form that is fastest there. `clone_from` copies one residue into
/// another's memory.
pub struct Residue {
    words: Buffer<'static>,
    mark: u64,
    /// The work of its products, once it has been the result of one.
    work: Option<Buffer<'static>>,
    memory: ChainMemory,
}

impl Modulus {
    /// Copies `modulus`, and sets up its reduction.
    ///
    /// # Errors
    /// As [`pow`](super::pow).
    pub fn new(modulus: &[u64]) -> Result<Self, Error> {
        Self::set_up(&mut Engine::of_thread(), modulus)
    }

    #[doc(hidden)]
    pub fn new_with(multiplier: &mut Multiplier, modulus: &[u64]) -> Result<Self, Error> {
        multiplier.modulus(modulus)
    }

    /// The number, with no high zero limbs.
    pub fn limbs(&self) -> &[u64] {
        &self.limbs
    }

    /// Returns the residue of `a`, which may be any number.
    ///
    /// # Errors
    /// [`Error::TooLarge`] and [`Error::OutOfMemory`].
    pub fn enter(&self, a: &[u64]) -> Result<Residue, Error> {
        let mut residue = Residue::new(Buffer::owned(self.reducer.words)?, self.mark);
        self.enter_into(&mut residue, a)?;
        Ok(residue)
    }

    /// Sets `out` to the residue of `a`.
    ///
    /// # Errors
    /// [`Error::TooLarge`], and as [`Self::mul`].
    pub fn enter_into(&self, out: &mut Residue, a: &[u64]) -> Result<(), Error> {
        self.words_of(out)?;
        check_len(trimmed(a).len())?;
        let temporaries = TEMPORARIES * self.limbs.len() + 2 * trimmed(a).len();
        let mut engine = out.memory.engine(&self.settings);
        engine
            .lend(temporaries, |engine| self.reducer.enter(engine, &mut out.words, a, &self.limbs))
    }

    /// Returns the least number that has the residue `a`, with no high zero limbs.
    ///
    /// # Errors
    /// As [`Self::mul`].
    pub fn leave(&self, a: &Residue) -> Result<Vec<u64>, Error> {
        self.with_least([a], |[least]| Engine::copy_of(least))
    }

    /// Sets `out` to the least number that has the residue `a`, with zeros above it.
    ///
    /// # Errors
    /// [`Error::ShortOutput`] if `out` has fewer limbs than the modulus, and as [`Self::mul`].
    pub fn leave_into(&self, out: &mut [u64], a: &Residue) -> Result<(), Error> {
        check_room(out.len(), self.limbs.len())?;
        self.with_least([a], |[least]| put(out, least))
    }

    /// Compares the least numbers that have the residues `a` and `b`.
    ///
    /// # Errors
    /// As [`Self::mul`].
    pub fn compare(&self, a: &Residue, b: &Residue) -> Result<Ordering, Error> {
        self.with_least([a, b], |[a, b]| Ok(limbs::cmp(a, b)))
    }

    /// Whether `a` is the residue of zero.
    ///
    /// # Errors
    /// As [`Self::mul`].
    pub fn is_zero(&self, a: &Residue) -> Result<bool, Error> {
        match self.reducer.weights() {
            Some(_) => self.with_least([a], |[least]| Ok(least.is_empty())),
            None => Ok(trimmed(self.words_of(a)?).is_empty()),
        }
    }

    /// Multiplies `a` by `b`.
    ///
    /// # Errors
    /// [`Error::ForeignResidue`] and [`Error::OutOfMemory`].
    #[inline]
    pub fn mul(&self, a: &mut Residue, b: &Residue) -> Result<(), Error> {
        self.product(a, None, Some(self.words_of(b)?))
    }

    /// Sets `out` to `a * b`.
    ///
    /// # Errors
    /// As [`Self::mul`].
    pub fn mul_into(&self, out: &mut Residue, a: &Residue, b: &Residue) -> Result<(), Error> {
        self.product(out, Some(self.words_of(a)?), Some(self.words_of(b)?))
    }

    /// Multiplies `a` by itself.
    ///
    /// # Errors
    /// As [`Self::mul`].
    #[inline]
    pub fn sqr(&self, a: &mut Residue) -> Result<(), Error> {
        self.product(a, None, None)
    }

    /// Sets `out` to `a * a`.
    ///
    /// # Errors
    /// As [`Self::mul`].
    pub fn sqr_into(&self, out: &mut Residue, a: &Residue) -> Result<(), Error> {
        self.product(out, Some(self.words_of(a)?), None)
    }

    /// Adds `b` to `a`.
    ///
    /// # Errors
    /// As [`Self::mul`].
    #[inline]
    pub fn add(&self, a: &mut Residue, b: &Residue) -> Result<(), Error> {
        self.sum(a, None, self.words_of(b)?, Sign::Plus)
    }

    /// Sets `out` to `a + b`.
    ///
    /// # Errors
    /// As [`Self::mul`].
    pub fn add_into(&self, out: &mut Residue, a: &Residue, b: &Residue) -> Result<(), Error> {
        self.sum(out, Some(self.words_of(a)?), self.words_of(b)?, Sign::Plus)
    }

    /// Subtracts `b` from `a`.
    ///
    /// # Errors
    /// As [`Self::mul`].
    #[inline]
    pub fn sub(&self, a: &mut Residue, b: &Residue) -> Result<(), Error> {
        self.sum(a, None, self.words_of(b)?, Sign::Minus)
    }

    /// Sets `out` to `a - b`.
    ///
    /// # Errors
    /// As [`Self::mul`].
    pub fn sub_into(&self, out: &mut Residue, a: &Residue, b: &Residue) -> Result<(), Error> {
        self.sum(out, Some(self.words_of(a)?), self.words_of(b)?, Sign::Minus)
    }

    /// Negates `a`.
    ///
    /// # Errors
    /// As [`Self::mul`].
    pub fn neg(&self, a: &mut Residue) -> Result<(), Error> {
        self.in_chain(a, TEMPORARIES, |chain, a| {
            let copy = chain.engine.aligned(a.len())?;
            copy.swap_with_slice(a);
            chain.add(a, copy, Sign::Minus);
            Ok(())
        })
    }

    /// Raises `a` to the power `exponent`. Zero to the power zero is one.
    ///
    /// # Errors
    /// As [`Self::mul`].
    pub fn pow(&self, a: &mut Residue, exponent: &[u64]) -> Result<(), Error> {
        let exponent = trimmed(exponent);
        self.in_chain(a, 8 * TEMPORARIES, |chain, a| {
            let table = &mut Table::new(&mut chain.engine, a.len(), exponent)?;
            raise(chain, a, exponent, table)
                .inspect_err(|_| a.copy_from_slice(&table.powers[..a.len()]))
        })
    }

    /// Sets `a` to its inverse, and says whether it has one. If not, it stays as it was, and
    /// [`euclid::gcd`](crate::euclid::gcd) finds the factor that it shares with the modulus.
    ///
    /// # Errors
    /// As [`Self::mul`].
    pub fn invert(&self, a: &mut Residue) -> Result<bool, Error> {
        self.invert_each(core::slice::from_mut(a))
    }

    /// Inverts all the `residues`, by one inverse and three products for each. It says whether they all have
    /// inverses. If not, they all stay as they were.
    ///
    /// # Errors
    /// As [`Self::mul`].
    pub fn invert_each(&self, residues: &mut [Residue]) -> Result<bool, Error> {
        residues.iter().try_for_each(|residue| self.words_of(residue).map(drop))?;
        let Self { limbs: modulus, reducer, settings, .. } = self;
        let temporaries = (residues.len() + 4 * TEMPORARIES).saturating_mul(reducer.words);
        Engine::with_settings(settings).lend(temporaries, |engine| {
            let mut engine = engine.frame();
            let work = engine.aligned(reducer.work_words)?;
            let chain = &mut Chain { engine, reducer, modulus, work };
            inversion::invert_each(chain, residues, |residue| &mut residue.words)
        })
    }

    fn set_up(engine: &mut Engine, modulus: &[u64]) -> Result<Self, Error> {
        /// Any odd number with no pattern would do. This is 2^64 over the golden ratio.
        const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;
        let limbs = engine.copied(reducer::checked(modulus)?)?;
        let mut reducer = Reducer::new(&limbs);
        engine.lend(TEMPORARIES * limbs.len(), |engine| {
            reducer.prepare(engine, Engine::owned_buffer, &limbs, OPEN_ENDED)
        })?;
        let mix = |hash: u64, limb: &u64| {
            (hash ^ hash >> 29).wrapping_mul(MIXER).rotate_left(32).wrapping_mul(MIXER) ^ limb
        };
        let mark = limbs.iter().fold(reducer.form_id(), mix);
        Ok(Self { limbs, reducer, mark, settings: engine.settings() })
    }

    /// The words of `a`, if it belongs here.
    #[inline(always)]
    fn words_of<'a>(&self, a: &'a Residue) -> Result<&'a [u64], Error> {
        let belongs = a.mark == self.mark && a.words.len() == self.reducer.words;
        if belongs { Ok(&a.words) } else { Err(Error::ForeignResidue) }
    }

    /// The work of a residue, which is allocated if it is missing or has another length.
    #[inline(always)]
    fn work_in<'a>(&self, work: &'a mut Option<Buffer<'static>>) -> Result<&'a mut [u64], Error> {
        let len = self.reducer.work_words;
        if work.as_ref().is_none_or(|work| work.len() != len) {
            *work = Some(Buffer::owned(len)?);
        }
        Ok(work.as_mut().expect("it has been found or allocated"))
    }

    /// Sets `out` to `a`, if that is given, and returns its words and its work. A step by weights needs no more.
    #[inline(always)]
    fn for_weights<'a>(
        &self,
        out: &'a mut Residue,
        a: Option<&[u64]>,
    ) -> Result<[&'a mut [u64]; 2], Error> {
        self.words_of(out)?;
        let work = self.work_in(&mut out.work)?;
        a.inspect(|a| out.words.copy_from_slice(a));
        Ok([&mut out.words, work])
    }

    /// Runs `step` on the words of `a`. It takes about this many limbs of temporaries for each limb.
    #[inline(always)]
    fn in_chain(
        &self,
        a: &mut Residue,
        temporaries: usize,
        mut step: impl FnMut(&mut Chain, &mut [u64]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.words_of(a)?;
        let (Self { limbs, reducer, settings, .. }, Residue { words, work, memory, .. }) =
            (self, a);
        let work = self.work_in(work)?;
        memory.engine(settings).lend(temporaries.saturating_mul(limbs.len()), |engine| {
            step(&mut Chain { engine: engine.frame(), reducer, modulus: limbs, work }, words)
        })
    }

    /// As [`Chain::mul`].
    #[inline(always)]
    fn product(
        &self,
        out: &mut Residue,
        a: Option<&[u64]>,
        b: Option<&[u64]>,
    ) -> Result<(), Error> {
        let Some(short) = self.reducer.short() else {
            return self.long_product(out, a, b);
        };
        self.words_of(out)?;
        a.inspect(|a| out.words.copy_from_slice(a));
        short.steps(&mut out.words, b.is_none().into(), b, &self.limbs);
        Ok(())
    }

    /// It is out of line, so that a short step does not set up its frame.
    #[inline(never)]
    fn long_product(
        &self,
        out: &mut Residue,
        a: Option<&[u64]>,
        b: Option<&[u64]>,
    ) -> Result<(), Error> {
        match self.reducer.weights() {
            Some(table) => self.for_weights(out, a).map(|[out, work]| table.mul(out, b, work)),
            None => self.in_chain(out, 1, |chain, out| chain.mul(out, a, b)),
        }
    }

    /// Sets `out` to `a`, if that is given, and adds `b` to it with this `sign`.
    #[inline(always)]
    fn sum(
        &self,
        out: &mut Residue,
        a: Option<&[u64]>,
        b: &[u64],
        sign: Sign,
    ) -> Result<(), Error> {
        if let Some(table) = self.reducer.weights() {
            return self.for_weights(out, a).map(|[out, work]| table.add(out, b, sign, work));
        }
        self.words_of(out)?;
        a.inspect(|a| out.words.copy_from_slice(a));
        folding::add(&mut out.words, b, sign, &self.limbs);
        Ok(())
    }

    /// Hands `then` the least number that has each of the `residues`.
    fn with_least<T, const N: usize>(
        &self,
        residues: [&Residue; N],
        mut then: impl FnMut([&[u64]; N]) -> Result<T, Error>,
    ) -> Result<T, Error> {
        Engine::with_settings(&self.settings).lend(N * TEMPORARIES * self.limbs.len(), |engine| {
            let (engine, mut least) = (&mut engine.frame(), [&[][..]; N]);
            for (least, residue) in least.iter_mut().zip(residues) {
                *least = self.reducer.leave(engine, self.words_of(residue)?, &self.limbs)?;
            }
            then(least)
        })
    }
}

impl Multiplier {
    /// As [`Modulus::new`]. The modulus keeps this multiplier's settings, for all its operations.
    ///
    /// # Errors
    /// As that function.
    pub fn modulus(&mut self, modulus: &[u64]) -> Result<Modulus, Error> {
        Modulus::set_up(&mut self.engine(), modulus)
    }
}

impl Residue {
    fn new(words: Buffer<'static>, mark: u64) -> Self {
        Self { words, mark, work: None, memory: ChainMemory::default() }
    }
}

impl Clone for Residue {
    fn clone(&self) -> Self {
        Self::new(self.words.clone(), self.mark)
    }

    fn clone_from(&mut self, source: &Self) {
        self.words.clone_from(&source.words);
        self.mark = source.mark;
    }
}

impl fmt::Debug for Modulus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Modulus").field("len", &self.limbs().len()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Residue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Residue").finish_non_exhaustive()
    }
}
