//! What is kept of a prepared operand, besides its limbs.

use super::arena::Workspace;
use super::cyclic::{fold, halves};
use super::transform::{self, Spectrum};
use super::{Arena, Context};
use crate::host::buffer::{ALIGNMENT_SLACK, Buffer};
use crate::kernel::Kernels;
use crate::plan::cyclic::{Halvings, MAX_HALVINGS};
use crate::plan::{Kept, TransformPlan};
use crate::types::{Algorithm, Error};

/// One spectrum, or one for each level of a ring's halves.
#[derive(Clone)]
pub struct Spectra<'k> {
    /// The kernels that made them, and that alone can read them.
    kernels: &'static Kernels,
    forced: Algorithm,
    kept: Kept,
    /// For halves, the residues that [`halves::split`] gives. The spectra follow.
    limbs: Buffer<'k>,
    /// Where each spectrum starts, and its squared norm.
    levels: [(usize, u64); MAX_HALVINGS],
    pub(super) signs: [bool; MAX_HALVINGS],
}

impl<'k> Spectra<'k> {
    /// Room for what is `kept`, in limbs from `take`. It is of no use until it has been [filled](Self::fill).
    pub fn new(
        context: &Context<'static>,
        kept: Kept,
        take: impl FnOnce(usize) -> Result<Buffer<'k>, Error>,
    ) -> Result<Self, Error> {
        let (Context { kernels, limits, .. }, format) =
            (*context, context.kernels.capabilities.fft);
        let mut levels = [(0, 0); MAX_HALVINGS];
        let len = match kept {
            Kept::Spectrum(plan) => plan.spectrum_limbs(),
            Kept::Halves(len, halvings) => (0..halvings.count).fold(
                len.next_multiple_of(ALIGNMENT_SLACK + 1),
                |start, level| {
                    levels[level].0 = start;
                    start
                        + halvings
                            .transform(level, len >> (level + 1), format)
                            .map_or(0, |plan| plan.len)
                },
            ),
        };
        Ok(Self {
            kernels,
            forced: limits.forced,
            kept,
            limbs: take(len)?,
            levels,
            signs: [false; _],
        })
    }

    /// Transforms `b`, which has no zero limb at either end. It says whether the FFT's bound would pass `b`
    /// beside a typical operand of `other_len` limbs.
    pub fn fill(
        &mut self,
        context: &Context,
        arena: &mut Arena,
        b: &[u64],
        other_len: usize,
    ) -> Result<bool, Error> {
        match self.kept {
            Kept::Spectrum(plan) => {
                let other_len = plan.sectioning.section(other_len);
                self.transform(context, &plan, &mut arena.workspace, 0, b, other_len)
            }
            Kept::Halves(len, halvings) => self.split(context, arena, b, len, halvings),
        }
    }

    /// As [`Self::fill`], for the one spectrum at `level`.
    fn transform(
        &mut self,
        context: &Context,
        plan: &TransformPlan,
        workspace: &mut Workspace,
        level: usize,
        b: &[u64],
        other_len: usize,
    ) -> Result<bool, Error> {
        let (start, norm) = &mut self.levels[level];
        *norm = transform::forward(context, plan, workspace, &mut self.limbs[*start..], b)?;
        Ok(plan.suits(other_len, *norm))
    }

    /// Fills in every level of the ring of `len` limbs, and says whether the FFT can take them all.
    fn split(
        &mut self,
        context: &Context,
        arena: &mut Arena,
        b: &[u64],
        len: usize,
        halvings: Halvings,
    ) -> Result<bool, Error> {
        let (buffer, workspace) = arena.split(2 * len)?;
        let (folded, scratch) = buffer.split_at_mut(len);
        fold(&context.kernels.scalar, folded, b);
        let residues = &mut self.limbs[..len];
        self.signs = halves::split(
            context.kernels,
            residues,
            scratch,
            &folded[..b.len().min(len)],
            halvings.count,
        )
        .0;
        folded.copy_from_slice(residues);
        for level in 0..halvings.count {
            let residue = &mut folded[halves::range(len, level)];
            if let Some(plan) =
                halvings.transform(level, residue.len(), context.kernels.capabilities.fft)
                && !(halves::to_signed(residue)
                    && self.transform(context, &plan, workspace, level, residue, residue.len())?)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// What has been kept, if `context` can use it.
    #[inline]
    pub fn kept_for(&self, context: &Context) -> Option<Kept> {
        (core::ptr::eq(self.kernels, context.kernels) && self.forced == context.limits.forced)
            .then_some(self.kept)
    }

    #[inline]
    pub(super) fn at(&self, level: usize) -> Spectrum<'_> {
        let (start, norm) = self.levels[level];
        Spectrum { points: &self.limbs[start..], norm }
    }

    #[inline]
    pub(super) fn residues(&self) -> &[u64] {
        &self.limbs
    }
}
