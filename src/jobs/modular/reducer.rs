//! A modulus with what its regime needs, and the operations on residues in that regime's form.
//!
//! A residue is an aligned slice of [`Reducer::words`]. An operation that fails leaves it as it was.

use super::folding;
use super::montgomery::Montgomery;
use super::weights::{self, EXTRA_LIMBS};
use crate::engine::modular::{Regime, ShortMontgomery, WeightTable};
use crate::engine::number::{bit_len, trimmed};
use crate::engine::{Buffer, Engine, Sign, Take, limbs};
use crate::jobs::arith::division::{Divider, Remainder};
use crate::jobs::output::put;
use crate::{Error, MAX_LIMBS, Part};

/// The significant limbs of a modulus.
#[inline]
pub fn checked(modulus: &[u64]) -> Result<&[u64], Error> {
    match trimmed(modulus) {
        [] => Err(Error::ZeroModulus),
        modulus if modulus.len() > MAX_LIMBS / 2 => {
            Err(Error::TooLarge { limbs: 2 * modulus.len() })
        }
        modulus => Ok(modulus),
    }
}

#[derive(Clone)]
enum Form<'k> {
    Montgomery(Montgomery<'k>),
    /// A residue is the digits of a number that may be larger than the modulus.
    Weights(WeightTable<'k>),
    /// In this form and the next, a residue is the least one.
    Folding {
        bits: u64,
        offset: i8,
    },
    Division,
}

/// What has been worked out for a modulus. It does not hold the modulus's limbs.
#[derive(Clone)]
pub struct Reducer<'k> {
    divider: Divider<'k>,
    form: Form<'k>,
    /// The words of a residue.
    pub words: usize,
    /// The words of a [`Chain`]'s work.
    pub work_words: usize,
}

impl<'k> Reducer<'k> {
    /// For a [`checked`] modulus. It divides each product by rows, until it is [prepared](Self::prepare).
    #[inline]
    pub fn new(modulus: &[u64]) -> Self {
        let (words, work_words) = (modulus.len(), 3 * modulus.len());
        Self { divider: Divider::new(modulus), form: Form::Division, words, work_words }
    }

    /// Sets up the fastest regime for about `uses` products.
    pub fn prepare<'a>(
        &mut self,
        engine: &mut Engine<'a>,
        take: Take<'a, Buffer<'k>>,
        modulus: &[u64],
        uses: u64,
    ) -> Result<(), Error> {
        let regime = engine.planner().regime(bit_len(modulus), folding::pattern(modulus), uses);
        // The other regimes divide only to let a number in.
        self.divider.prepare(
            engine,
            take,
            modulus,
            if regime == Regime::Division { uses } else { 1 },
        )?;
        self.form = match regime {
            Regime::Montgomery => Form::Montgomery(Montgomery::new(engine, take, modulus)?),
            Regime::Weights(layout) => {
                let mut table = WeightTable::new(engine, take, layout)?;
                weights::fill(&mut engine.frame(), &mut table, modulus, &self.divider)?;
                (self.words, self.work_words) = (layout.words(), layout.scratch_words());
                Form::Weights(table)
            }
            Regime::Folding { bits, offset } => Form::Folding { bits, offset },
            Regime::Division => Form::Division,
        };
        Ok(())
    }

    /// A number that differs between forms whose residues do.
    pub fn form_id(&self) -> u64 {
        match &self.form {
            Form::Folding { .. } | Form::Division => 0,
            Form::Montgomery(_) => 1,
            Form::Weights(table) => table.format.digit_bits as u64,
        }
    }

    /// The kernel that multiplies with no work and no engine, if the modulus has one.
    #[inline(always)]
    pub fn short(&self) -> Option<&ShortMontgomery> {
        if let Form::Montgomery(Montgomery::Short(short)) = &self.form { Some(short) } else { None }
    }

    /// The table, if residues are digits. Any others are limbs that are less than the modulus.
    #[inline(always)]
    pub fn weights(&self) -> Option<&WeightTable<'k>> {
        if let Form::Weights(table) = &self.form { Some(table) } else { None }
    }

    /// Sets `out` to the residue of `a`.
    pub fn enter(
        &self,
        engine: &mut Engine,
        out: &mut [u64],
        a: &[u64],
        modulus: &[u64],
    ) -> Result<(), Error> {
        let (engine, a) = (&mut engine.frame(), trimmed(a));
        let shift = if matches!(self.form, Form::Montgomery(_)) { modulus.len() } else { 0 };
        // A zero limb on top makes the quotient fit, if it might not.
        let len = shift + a.len() + usize::from(a.last() >= modulus.last());
        let mut least = a;
        if len > modulus.len() {
            let (work, quotient) = engine.zeros(2 * len - modulus.len())?.split_at_mut(len);
            work[shift..][..a.len()].copy_from_slice(a);
            self.divider.in_place(engine, quotient, work, modulus, Remainder::Made)?;
            least = &work[..modulus.len()];
        }
        match &self.form {
            Form::Weights(table) => table.format.split(out, least),
            _ => put(out, least)?,
        }
        Ok(())
    }

    /// The least number that has the residue `a`, with no high zero limbs.
    pub fn leave<'a>(
        &self,
        engine: &mut Engine<'a>,
        a: &'a [u64],
        modulus: &[u64],
    ) -> Result<&'a [u64], Error> {
        let len = modulus.len();
        match &self.form {
            Form::Montgomery(montgomery) => {
                let (work, out) = engine.padded(a, 4 * len)?.split_at_mut(3 * len);
                montgomery.reduce(engine, out, work, modulus)?;
                Ok(trimmed(out))
            }
            Form::Weights(table) => {
                let work = engine.zeros(len + EXTRA_LIMBS + 1)?;
                table.format.join(work, a.iter().copied());
                self.divider.in_place(
                    engine,
                    &mut [0; EXTRA_LIMBS + 1],
                    work,
                    modulus,
                    Remainder::Made,
                )?;
                Ok(trimmed(&work[..len]))
            }
            Form::Folding { .. } | Form::Division => Ok(trimmed(a)),
        }
    }
}

/// All that the products of a chain take beside their residues.
pub struct Chain<'a> {
    pub engine: Engine<'a>,
    pub reducer: &'a Reducer<'a>,
    pub modulus: &'a [u64],
    /// It is aligned.
    pub work: &'a mut [u64],
}

impl Chain<'_> {
    /// Sets `out` to the residue of `a`.
    pub fn enter(&mut self, out: &mut [u64], a: &[u64]) -> Result<(), Error> {
        self.reducer.enter(&mut self.engine, out, a, self.modulus)
    }

    /// Squares `a` so many times, and then multiplies it by any `factor`. After an error, `a` has been
    /// through the steps before the one that failed.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn steps(
        &mut self,
        a: &mut [u64],
        squarings: u64,
        factor: Option<&[u64]>,
    ) -> Result<(), Error> {
        if let Some(short) = self.reducer.short() {
            short.steps(a, squarings, factor, self.modulus);
            return Ok(());
        } else if let Some(table) = self.reducer.weights() {
            table.square(a, squarings, self.work);
            factor.inspect(|_| table.mul(a, factor, self.work));
            return Ok(());
        }
        (0..squarings).try_for_each(|_| self.mul(a, None, None))?;
        factor.map_or(Ok(()), |_| self.mul(a, None, factor))
    }

    /// Sets `out` to `a * b`. With no `a`, the first factor is `out`. With no `b`, the product is a square.
    pub fn mul(
        &mut self,
        out: &mut [u64],
        a: Option<&[u64]>,
        b: Option<&[u64]>,
    ) -> Result<(), Error> {
        let Self { engine, reducer, modulus, work } = self;
        let (len, x) = (modulus.len(), a.unwrap_or(out));
        let y = b.unwrap_or(x);
        match &reducer.form {
            Form::Weights(table) => {
                a.inspect(|a| out.copy_from_slice(a));
                table.mul(out, b, work);
            }
            Form::Montgomery(montgomery) => {
                engine.mul(&mut work[..2 * len], x, y)?;
                montgomery.reduce(engine, out, work, modulus)?;
            }
            &Form::Folding { bits, offset } => {
                let (part, len) =
                    if offset == 0 { (Part::Low, len) } else { (Part::Whole, 2 * len) };
                engine.part(&mut work[..len], x, y, part)?;
                folding::reduce(out, &mut work[..len], modulus, bits, offset);
            }
            Form::Division => {
                let (product, quotient) = work.split_at_mut(2 * len);
                engine.part(product, x, y, Part::Whole)?;
                reducer.divider.in_place(engine, quotient, product, modulus, Remainder::Made)?;
                put(out, &product[..len])?;
            }
        }
        Ok(())
    }

    /// Multiplies `a` by one limb, in linear time.
    pub fn scale(&mut self, a: &mut [u64], limb: u64) -> Result<(), Error> {
        let Self { engine, reducer, modulus, work } = self;
        if let Some(table) = reducer.weights() {
            table.scale(a, limb, work);
            return Ok(());
        }
        let product = &mut work[..a.len() + 1];
        product[..a.len()].copy_from_slice(a);
        product[a.len()] = limbs::mul_1(&mut product[..a.len()], limb, 0);
        reducer.divider.in_place(engine, &mut [0], product, modulus, Remainder::Made)?;
        put(a, &product[..a.len()])
    }

    /// Adds `b` to `a` with this `sign`.
    #[inline(always)]
    pub fn add(&mut self, a: &mut [u64], b: &[u64], sign: Sign) {
        match self.reducer.weights() {
            Some(table) => table.add(a, b, sign, self.work),
            None => folding::add(a, b, sign, self.modulus),
        }
    }
}
