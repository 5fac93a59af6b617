//! The kernel that converts short numbers to and from decimal.

use super::Engine;
use crate::kernel::vector::decimal::{DecimalKernel, FOR_PARSING, FOR_PRINTING};

pub use crate::kernel::vector::decimal::{DIGIT_BITS, MOST_LIMBS, PLACES, group_digits};

/// A back end's [kernel](DecimalKernel), which is handed its tables.
#[derive(Clone, Copy)]
pub struct VectorTables {
    kernel: &'static dyn DecimalKernel,
    /// As [`DecimalKernel::format`].
    pub format: usize,
}

impl VectorTables {
    /// As [`DecimalKernel::join`].
    #[inline(always)]
    pub fn join(self, out: &mut [u64], groups: &mut [u64; PLACES], count: usize) {
        self.kernel.join(out, &FOR_PARSING[self.format], groups, count);
    }

    /// As [`DecimalKernel::split`].
    #[inline(always)]
    pub fn split(self, halves: &mut [[u64; PLACES]; 2], a: &[u64], count: usize) {
        self.kernel.split(halves, &FOR_PRINTING[self.format], a, count);
    }
}

impl Engine<'_> {
    /// It is `None` if the back end has no such kernel.
    #[inline(always)]
    pub fn vector_tables(&self) -> Option<VectorTables> {
        self.context(0)
            .kernels
            .decimal
            .map(|kernel| VectorTables { kernel, format: kernel.format() })
    }
}
