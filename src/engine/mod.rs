//! The [`Engine`]: the one handle by which the API and the jobs reach products, thresholds and memory.
//!
//! This module's names are all that a job may use of the layers below it.

pub mod decimal;
pub mod division;
#[cfg(feature = "euclid")]
pub mod euclid;
pub mod limbs;
mod memory;
#[cfg(feature = "modular")]
pub mod modular;
mod products;
mod request;
mod short;
pub mod sums;

pub use crate::host::buffer::Buffer;
pub use crate::kernel::{number, top::Top};
pub use crate::methods::Spectra;
#[cfg(feature = "euclid")]
pub use crate::types::Sign;
pub use crate::types::Signed;
pub use memory::{Memory, Take};
pub use products::Reuse;
pub use request::{Action, Request, product_len};

use crate::detect::{self, DETECTED};
use crate::host::rounding;
use crate::host::scratch::Scratch;
use crate::kernel::scalar::Scalar;
use crate::kernel::table::ShortTable;
use crate::methods::Context;
use crate::plan::Planner;
use crate::tuning::Jobs;
use memory::ProductMemory;

/// What a `Multiplier` has chosen.
#[derive(Clone, Copy)]
pub struct Settings {
    pub context: Context<'static>,
    /// The back end's table, or an empty one if an algorithm is forced that the table does not have.
    pub table: &'static ShortTable,
}

/// Makes products, and lends temporaries that last for `'a`. It belongs to the calling thread or to a
/// `Multiplier`, and a job cannot tell which.
pub struct Engine<'a> {
    /// `None` stands for the detected back end, on one thread.
    settings: Option<&'a Settings>,
    /// While this is `None`, each product that needs memory borrows the thread's.
    memory: Option<&'a mut ProductMemory>,
    scratch: Scratch<'a>,
}

impl<'a> Engine<'a> {
    /// The engine of the free functions.
    #[inline(always)]
    pub fn of_thread() -> Self {
        Self::on_thread_memory(None)
    }

    #[inline(always)]
    fn on_thread_memory(settings: Option<&'a Settings>) -> Self {
        Self { settings, memory: None, scratch: Scratch::within(&mut []) }
    }

    #[inline(always)]
    pub fn new(settings: Option<&'a Settings>, memory: &'a mut Memory) -> Self {
        let Memory { products, chunks } = memory;
        Self { settings, memory: Some(products), scratch: Scratch::new(chunks) }
    }

    /// The same engine, for a step of a job. What the step takes from it is given back when it is dropped.
    #[inline(always)]
    pub fn frame(&mut self) -> Engine<'_> {
        let memory = self.memory.as_deref_mut();
        Engine { settings: self.settings, memory, scratch: self.scratch.frame() }
    }

    /// The lengths at which the methods of the jobs start.
    #[inline(always)]
    pub fn thresholds(&self) -> &'static Jobs {
        match self.settings {
            None => &detect::context().tuning.jobs,
            Some(own) => &own.context.tuning.jobs,
        }
    }

    #[inline(always)]
    pub fn planner(&self) -> Planner<'static> {
        self.context(0).planner()
    }

    #[inline(always)]
    fn scalar(&self) -> &'static Scalar {
        &self.context(0).kernels.scalar
    }

    #[inline(always)]
    fn table(&self) -> &'static ShortTable {
        self.settings.map_or(&DETECTED.table, |own| own.table)
    }

    /// The context for a product whose shorter operand has `short` limbs.
    #[inline(always)]
    fn context(&self, short: usize) -> Context<'static> {
        let mut context = match self.settings {
            None => detect::context_for(short),
            Some(own) => own.context,
        };
        if !rounding::is_available() {
            context.limits.fft = None;
        }
        context
    }
}
