//! The kernels of short divisions and roots.

use super::{Engine, Top};
use crate::host::buffer::{ALIGNMENT_SLACK, aligned};
use crate::kernel::rows::{self, DIVIDEND_LIMBS};
use crate::kernel::short_division::{self, REGISTER_LIMBS};
use crate::types::Error;

pub use crate::kernel::vector::svoboda::{LEAST_GAP_LIMBS, MOST_LIMBS, Reciprocal, SvobodaKernel};

impl Engine<'_> {
    /// The kernel of Svoboda's division, if the back end has one.
    #[inline]
    pub fn svoboda(&self) -> Option<&'static dyn SvobodaKernel> {
        self.context(0).kernels.svoboda
    }

    /// As [`SvobodaKernel::divide`], in the scratch of products. After an error, nothing has changed.
    #[inline]
    pub fn divide_in_vectors(
        &mut self,
        kernel: &dyn SvobodaKernel,
        quotient: &mut [u64],
        number: &mut [u64],
        divisor: (&[u64], &Reciprocal),
    ) -> Result<(), Error> {
        let len = kernel.scratch(quotient.len(), divisor.0) + ALIGNMENT_SLACK;
        self.with_product_memory(|memory| {
            kernel.divide(quotient, number, divisor, aligned(memory.arena.workspace.scratch(len)?));
            Ok(())
        })
    }

    /// Whether [`Self::divide_by_rows`] takes operands of these lengths.
    #[inline(always)]
    pub fn rows_take(dividend_len: usize, divisor_len: usize) -> bool {
        divisor_len <= REGISTER_LIMBS || dividend_len <= DIVIDEND_LIMBS
    }

    /// Sets `quotient` to `a / b`, a limb at a time, and `remainder` to `a % b`. The quotient fits, and is as long
    /// as `a` less `b`, or a limb longer. `b` has no high zero limb, and `remainder` is as long. `top` is that of
    /// `b`, if that is known.
    #[inline(always)]
    pub fn divide_by_rows(
        &self,
        top: Option<&Top>,
        quotient: &mut [u64],
        remainder: &mut [u64],
        a: &[u64],
        b: &[u64],
    ) {
        match b.len() {
            ..=REGISTER_LIMBS => short_division::divide(top, quotient, remainder, a, b),
            _ => rows::divide(self.scalar(), top, quotient, remainder, a, b),
        }
    }

    /// Sets `quotient` to `work / b`, a limb at a time, and the low limbs of `work` to the remainder. `work` is as
    /// long as `quotient` and `b` together, and the quotient fits. `top` is that of `b`, or of a longer number that
    /// starts with the same three limbs.
    #[inline(always)]
    pub fn divide_by_rows_in_place(
        &self,
        top: &Top,
        quotient: &mut [u64],
        work: &mut [u64],
        b: &[u64],
    ) {
        match b.len() {
            ..=REGISTER_LIMBS => short_division::divide_in_place(top, quotient, work, b),
            _ => rows::divide_in_place(self.scalar(), top, quotient, work, b),
        }
    }

    /// As [`rows::square_root`].
    #[inline(always)]
    pub fn root_by_rows(&self, root: &mut [u64], work: &mut [u64], scratch: &mut [u64]) {
        rows::square_root(self.scalar(), root, work, scratch);
    }
}
