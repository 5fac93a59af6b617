//! An operand that is transformed once, for many products.

use super::fft::Spectrum;
use super::{Context, Workspace, fft, ntt};
use crate::choice::bound::Digits;
use crate::choice::{Limits, Method, prepared};
use crate::host::block::Block;
use crate::host::{rounding, signals};
use crate::kernel::Kernels;
use crate::kernel::limbs::significant;
use crate::kernel::simd::{ALIGNMENT_SLACK, aligned, unaligned_limbs};
use crate::types::{Error, MAX_LIMBS};
use core::fmt;

/// An operand that has been transformed once, so that each product by it takes less time.
///
/// [`Multiplier::prepare`](crate::Multiplier::prepare) makes one. It has a copy of the operand, and
/// gives the right product with any other operand, on any `Multiplier` and any thread.
pub struct Prepared {
    limbs: Block,
    transform: Option<Transformed>,
}

/// The transform of an operand's limbs, less the zeros at their ends.
struct Transformed {
    /// The kernels that made it, and that alone can read it.
    kernels: &'static Kernels,
    /// What `method` was chosen for.
    limits: Limits,
    other_len: usize,
    method: Method,
    /// It starts at its first aligned limb.
    points: Block,
    /// For the FFT, the sum of the digits' squares.
    norm: u64,
}

impl Prepared {
    /// Prepares `b` for products with operands of about `other_len` limbs.
    pub(crate) fn new(
        context: &Context<'static>,
        workspace: &mut Workspace,
        b: &[u64],
        other_len: usize,
    ) -> Result<Self, Error> {
        let room = MAX_LIMBS.checked_sub(b.len()).ok_or(Error::TooLarge { limbs: b.len() })?;
        let transform =
            Transformed::new(context, workspace, significant(b).1, other_len.min(room))?;
        let mut limbs = signals::held_back(|| Block::new(b.len()))?;
        limbs.limbs().copy_from_slice(b);
        Ok(Self { limbs, transform })
    }

    /// The operand.
    #[inline]
    pub(crate) fn limbs(&self) -> &[u64] {
        self.limbs.as_slice()
    }

    /// As [`Context::mul_in`], for the operands that [`Context::mul`] makes of this and another.
    pub(crate) fn mul_in(
        &self,
        context: &Context,
        workspace: &mut Workspace,
        out: &mut [u64],
        (long, short): (&[u64], &[u64]),
    ) -> Result<(), Error> {
        let is_own = |limbs: &[u64]| self.limbs().as_ptr_range().contains(&limbs.as_ptr());
        let (a, b) = if is_own(short) { (long, short) } else { (short, long) };
        let fitted =
            self.transform.as_ref().and_then(|kept| Some((kept, kept.fit(context, a, b)?)));
        let Some((kept, method)) = fitted else {
            return context.mul_in(workspace, out, long, short);
        };
        let points = &kept.points.as_slice()[unaligned_limbs(kept.points.as_slice())..];
        match method {
            Method::Fft(plan) => {
                let spectrum = Spectrum { points, norm: kept.norm };
                fft::mul(context, &plan, workspace, out, (a, b, Some(spectrum)))
            }
            Method::Ntt(plan) => ntt::mul(context, &plan, workspace, out, (a, b, Some(points))),
            _ => unreachable!("only a transform is kept"),
        }
    }
}

impl Transformed {
    fn new(
        context: &Context<'static>,
        workspace: &mut Workspace,
        b: &[u64],
        other_len: usize,
    ) -> Result<Option<Self>, Error> {
        let Context { kernels, thresholds, limits, .. } = *context;
        let allocate = |len: usize| signals::held_back(|| Block::new(len + ALIGNMENT_SLACK));
        let method =
            prepared::choose(b.len(), other_len, thresholds, &kernels.capabilities, limits);
        let (method, points, norm) = match method {
            Some(method @ Method::Fft(plan)) if rounding::is_available() => {
                let mut points = allocate(2 * plan.length.len)?;
                let norm = fft::forward(context, &plan, workspace, aligned(points.limbs()), b)?;
                if limits.digits == Digits::Typical && !plan.suits(other_len, norm) {
                    signals::held_back(|| drop(points));
                    let limits = Limits { digits: Digits::Any, ..limits };
                    return Self::new(&Context { limits, ..*context }, workspace, b, other_len);
                }
                (method, points, norm)
            }
            Some(method @ Method::Ntt(plan)) => {
                let mut points = allocate(plan.primes * plan.len)?;
                ntt::forward(context, &plan, aligned(points.limbs()), b);
                (method, points, 0)
            }
            _ => return Ok(None),
        };
        Ok(Some(Self { kernels, limits, other_len, method, points, norm }))
    }

    /// The method that multiplies `a` by this transform of `b`, if `context` can and should.
    #[inline]
    fn fit(&self, context: &Context, a: &[u64], b: &[u64]) -> Option<Method> {
        if !core::ptr::eq(self.kernels, context.kernels)
            || self.limits.forced != context.limits.forced
            || !rounding::is_available()
        {
            None
        } else if a.len() == self.other_len {
            Some(self.method)
        } else {
            prepared::refit(&self.method, b.len(), a.len(), context.thresholds, self.limits)
        }
    }
}

impl fmt::Debug for Prepared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prepared").field("len", &self.limbs().len()).finish_non_exhaustive()
    }
}
