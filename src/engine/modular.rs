//! The steps of modular chains that have kernels of their own, and the plans that choose among them.

use super::{Buffer, Engine, Memory, Settings, Take, limbs};
use crate::host::buffer::{ALIGNMENT_SLACK, aligned};
use crate::kernel::number::limb_inverse;
use crate::kernel::scalar::WIDTH;
use crate::kernel::simd::MAX_LANES;
use crate::kernel::table::Unit;
use crate::kernel::vector::modular::lanes;
use crate::kernel::vector::modular::weights::{Layout, Weights};
use crate::kernel::vector::modular::{Format, ModularKernel};
use crate::plan::Method;
use crate::types::{Error, Sign};

pub use crate::kernel::modular_sums;
pub use crate::kernel::montgomery::Strips;
pub use crate::kernel::short_montgomery::ShortMontgomery;
pub use crate::kernel::vector::modular::lanes::Layout as LanesLayout;
pub use crate::plan::modular::{
    OPEN_ENDED, Pattern, PowerOutline, Regime, fixed_width, limb_width, sliding_width,
};

impl<'a> Engine<'a> {
    /// Its settings, for a value that makes products of its own later.
    pub fn settings(&self) -> Option<Settings> {
        self.settings.copied()
    }

    /// An engine with these `settings`, for such a value. It uses the thread's memory.
    #[inline(always)]
    pub fn with_settings(settings: &'a Option<Settings>) -> Self {
        Self::on_thread_memory(settings.as_ref())
    }

    /// The kernels for a short odd `modulus`, if it has any and they are the fastest.
    #[inline]
    pub fn short_montgomery(&self, modulus: &[u64]) -> Option<ShortMontgomery> {
        let (len, kernels) = (modulus.len(), self.context(0).kernels);
        ShortMontgomery::new(kernels, modulus, |shape| match len {
            ..=WIDTH => Some(Unit::Scalar),
            _ => match self.planner().whole(shape) {
                Method::ScalarBasecase => Some(Unit::Scalar),
                // Only triangles in assembly are faster than a vector's low and high products.
                Method::VectorBasecase if kernels.scalar.is_assembly() => Some(Unit::Vector),
                _ => None,
            },
        })
    }

    /// The scalar reduction for a longer odd `modulus`, if there is one and it is the fastest.
    #[inline]
    pub fn montgomery_strips(&self, modulus: &[u64]) -> Option<Strips> {
        Strips::new(self.scalar(), modulus).filter(|_| modulus.len() < self.thresholds().halves)
    }

    fn modular_kernel(&self) -> (&'static dyn ModularKernel, Format) {
        let kernels = self.context(0).kernels;
        kernels
            .modular
            .zip(kernels.capabilities.modular)
            .expect("a plan has chosen the vector kernel")
    }
}

/// The memory of a chain's long steps. Without `std` a thread keeps none, so each residue has its own.
#[derive(Default)]
pub struct ChainMemory([Memory; !cfg!(feature = "std") as usize]);

impl ChainMemory {
    #[inline(always)]
    pub fn engine<'a>(&'a mut self, settings: &'a Option<Settings>) -> Engine<'a> {
        match self.0.first_mut() {
            Some(memory) => Engine::new(settings.as_ref(), memory),
            None => Engine::with_settings(settings),
        }
    }
}

impl Default for Memory {
    fn default() -> Self {
        Self::new()
    }
}

/// The table for a [reduction by weights](crate::kernel::vector::modular::weights). Its residues and its
/// `work` are aligned.
#[derive(Clone)]
pub struct WeightTable<'k> {
    kernel: &'static dyn ModularKernel,
    pub format: Format,
    pub layout: Layout,
    /// The multiple of the modulus that a subtraction adds, in the words of a residue, and then the weights.
    words: Buffer<'k>,
}

impl<'k> WeightTable<'k> {
    /// A table of zeros.
    pub fn new<'a>(
        engine: &mut Engine<'a>,
        take: Take<'a, Buffer<'k>>,
        layout: Layout,
    ) -> Result<Self, Error> {
        let (kernel, format) = engine.modular_kernel();
        Ok(Self {
            kernel,
            format,
            layout,
            words: take(engine, layout.words() + layout.table_words())?,
        })
    }

    /// Sets weight `index`, which is less than the modulus.
    pub fn set_weight(&mut self, index: usize, weight: &[u64]) {
        let table = &mut self.words[self.layout.words()..];
        self.kernel.set_weight(self.layout, table, index, weight);
    }

    /// Sets the multiple to `low` plus the value of the first digit past a residue.
    pub fn set_multiple(&mut self, low: &[u64]) {
        let digits = self.layout.digits();
        self.format.split(&mut self.words[..digits], low);
        self.words[digits] = self.format.word(&[1], 0);
    }

    #[inline(always)]
    fn weights(&self) -> Weights<'_> {
        let (multiple, table) = self.words.split_at(self.layout.words());
        Weights { layout: self.layout, table, multiple }
    }

    /// Multiplies `a` by `b`, or by itself.
    #[inline(always)]
    pub fn mul(&self, a: &mut [u64], b: Option<&[u64]>, work: &mut [u64]) {
        self.kernel.mul(&self.weights(), a, b.map(|b| (b, self.layout.digits())), 1, work);
    }

    /// Squares `a` so many `times`.
    #[inline(always)]
    pub fn square(&self, a: &mut [u64], times: u64, work: &mut [u64]) {
        self.kernel.mul(&self.weights(), a, None, times, work);
    }

    /// Multiplies `a` by one limb.
    pub fn scale(&self, a: &mut [u64], limb: u64, work: &mut [u64]) {
        let room = &mut [0; MAX_LANES + ALIGNMENT_SLACK];
        let digits = aligned(room);
        self.format.split(&mut digits[..2], &[limb]);
        self.kernel.mul(&self.weights(), a, Some((digits, 2)), 1, work);
    }

    #[inline(always)]
    pub fn add(&self, a: &mut [u64], b: &[u64], sign: Sign, work: &mut [u64]) {
        self.kernel.add(&self.weights(), a, b, sign, work);
    }
}

/// Products in Montgomery's form under odd moduli, one to each lane of a vector. A *number* here has a residue in
/// each lane, and is aligned.
pub struct Lanes<'a> {
    kernel: &'static dyn ModularKernel,
    moduli: lanes::Moduli<'a>,
    work: &'a mut [u64],
}

impl<'a> Lanes<'a> {
    pub fn new<'m>(
        engine: &mut Engine<'a>,
        layout: LanesLayout,
        moduli: impl Iterator<Item = &'m [u64]>,
    ) -> Result<Self, Error> {
        let (number, work) =
            engine.aligned(layout.words() + layout.scratch_words())?.split_at_mut(layout.words());
        for (lane, modulus) in moduli.enumerate() {
            let factor =
                limb_inverse(modulus[0]).wrapping_neg() & ((1 << layout.format.digit_bits) - 1);
            let mut engine = engine.frame();
            let multiple = engine.padded(modulus, modulus.len() + 1)?;
            limbs::mul_1(multiple, factor, 1);
            layout.put(number, lane, multiple);
        }
        Ok(Self {
            kernel: engine.modular_kernel().0,
            moduli: lanes::Moduli { layout, number },
            work,
        })
    }

    /// Sets each lane of the number `out` to the same lane of the number that `entries` has for it. There is at least one.
    #[inline]
    pub fn pick<'e>(&self, out: &mut [u64], mut entries: impl Iterator<Item = &'e [u64]>) {
        let mut all = [entries.next().expect("a lane is in use"); MAX_LANES];
        all[1..].iter_mut().zip(entries).for_each(|(place, entry)| *place = entry);
        self.kernel.pick_lanes(self.moduli.layout, out, &all);
    }

    /// Squares the number `a` so many times, and then multiplies it by any `factor`.
    #[inline]
    pub fn steps(&mut self, a: &mut [u64], squarings: u32, factor: Option<&[u64]>) {
        self.kernel.steps_in_lanes(self.moduli, a, squarings, factor, self.work);
    }
}
