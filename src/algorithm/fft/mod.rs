//! Products by complex FFT: the choice of length and digit width, and the check of each call.
//!
//! A plan's digits are as wide as the bound allows for typical operands. The kernel measures the
//! real norms, and if they are too large the product is made again in the same memory, with digits
//! that the bound allows for any operands.

mod bound;

use super::fit::{Fit, Shape};
use super::thresholds::THREADED_FFT;
use super::{Context, Workspace, strips, wrap};
use crate::Error;
use crate::kernel::fft::roots::{self, Node};
use crate::kernel::fft::{FftKernel, MAX_BITS, Transform};
use crate::kernel::simd::{ALIGNMENT_SLACK, aligned};
use crate::kernel::threads;
use bound::{Bound, Digits};

/// The longest transform, in complex numbers.
const MAX_LEN: usize = 1 << if usize::BITS >= 64 { 26 } else { usize::BITS - 10 };

#[derive(Clone, Copy, Debug)]
pub struct Plan {
    length: Length,
    bits: u32,
    fit: Fit,
}

#[derive(Clone, Copy, Debug)]
struct Length {
    odd: usize,
    /// In vectors.
    points: usize,
    /// In complex numbers.
    len: usize,
    bound: Bound,
}

impl Length {
    /// The lengths {4, 5, 6, 7} x 2^k from about `least` complex numbers up.
    #[inline]
    fn all(kernel: &dyn FftKernel, least: usize) -> impl Iterator<Item = Self> {
        let (lanes, fused) = (kernel.lanes(), kernel.fused());
        let (shift, granule) = (lanes.ilog2(), (32 >> lanes.ilog2()).max(8));
        let least = (least >> shift).max(granule);
        let scale = least.ilog2() as usize - 2;
        (4 * scale + (least >> scale) - 4..)
            .map(|index| (4 + index % 4) << (index / 4))
            .take_while(move |&points: &usize| points << shift <= MAX_LEN)
            .filter(move |points| points & (granule - 1) == 0)
            .map(move |points| {
                let odd = points >> points.trailing_zeros();
                Self {
                    odd,
                    points,
                    len: points << shift,
                    bound: Bound::new(odd, points, lanes, fused),
                }
            })
    }

    /// The limbs that `2 * len` digits hold.
    fn capacity(&self, bits: u32) -> usize {
        self.len / 32 * bits as usize
    }

    /// Two transforms, and an overlap for strips.
    fn scratch(&self, short: usize) -> usize {
        4 * self.len + short + ALIGNMENT_SLACK
    }

    fn memory(&self, short: usize) -> u64 {
        (self.scratch(short) + roots::nodes(self.odd, self.points) * size_of::<Node>() / 8) as u64
    }

    /// The time of one transform, in no particular unit.
    fn cost(&self) -> u64 {
        let first = [0, 24, 28, 46][self.odd / 2];
        let spilled = self.len.ilog2().saturating_sub(13);
        self.len as u64 * u64::from(80 + first + 10 * self.points.trailing_zeros() + 5 * spilled)
            + 12_000
    }

    /// The widest digits that the bound allows for typical operands, with the cheapest fit.
    #[inline]
    fn widest(self, shape: &Shape) -> Option<(Plan, u64)> {
        let most = ((self.bound.limit / self.len as u64).ilog2() + 4) / 2;
        for bits in (1..=most.min(MAX_BITS)).rev() {
            let fits = shape.fits(self.capacity(bits)).into_iter().flatten();
            let (fit, cost) = fits.min_by_key(|&(_, cost)| cost)?;
            let long = if let Fit::Strips(len) = fit { len } else { shape.long };
            if self.bound.allows(long, shape.short, bits, Digits::Typical) {
                return Some((Plan { length: self, bits, fit }, cost));
            }
        }
        None
    }
}

impl Plan {
    /// The cheapest plan, if any fits the shape's budget.
    pub fn new(kernel: &dyn FftKernel, shape: Shape) -> Option<Self> {
        let mut best = (None, u64::MAX);
        // A complex number holds 5/8 of a limb at most, and there is no use in a shorter length.
        for length in Length::all(kernel, shape.least_capacity() / 5 * 8) {
            if length.memory(shape.short) > shape.budget {
                break;
            }
            if let Some((plan, cost)) = length.widest(&shape) {
                let cost = cost.saturating_mul(length.cost());
                if cost < best.1 {
                    best = (Some(plan), cost);
                }
                if length.capacity(plan.bits) >= shape.long + shape.short {
                    break;
                }
            }
        }
        best.0
    }

    /// The plan of the same length that is exact for any operands.
    ///
    /// Two bits fewer divide each squared norm by more than 32/11, and leave a capacity above
    /// `short`, since digits have at least 9 bits. Shorter strips only lower the norm.
    fn for_any_digits(&self, long: usize, short: usize) -> Self {
        let plan = |bits: u32| {
            let room = self.length.capacity(bits) - short;
            let len = long.div_ceil(long.div_ceil(room));
            let plan = Self { bits, fit: Fit::Strips(len), ..*self };
            self.length.bound.allows(len, short, bits, Digits::Any).then_some(plan)
        };
        (self.bits - 2..=self.bits).rev().find_map(plan).expect("two bits fewer suit any digits")
    }

    pub fn mul(
        &self,
        context: &Context,
        workspace: &mut Workspace,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
    ) -> Result<(), Error> {
        let (Length { odd, points, .. }, len) = (self.length, self.length.scratch(b.len()));
        if self.fit == Fit::Once {
            // Nothing may fail once `out` has been written to.
            workspace.for_fft(len, odd, points)?;
            wrap::prepare(context, workspace, out, (a, b), self.length.capacity(self.bits))?;
        }
        let (scratch, nodes) = workspace.for_fft(len, odd, points)?;
        let wanted = if self.length.len >= THREADED_FFT { context.threads } else { 1 };
        threads::share(wanted, |threads| {
            let context = &Context { threads, ..*context };
            if !self.try_mul(context, nodes, out, (a, b), scratch) {
                let certified = self.for_any_digits(a.len(), b.len()).try_mul(
                    context,
                    nodes,
                    out,
                    (a, b),
                    scratch,
                );
                assert!(certified, "the bound holds for any digits");
            }
        });
        Ok(())
    }

    /// Returns whether the bound certifies the result.
    fn try_mul(
        &self,
        context: &Context,
        nodes: &[Node],
        out: &mut [u64],
        (a, b): (&[u64], &[u64]),
        scratch: &mut [u64],
    ) -> bool {
        let (kernel, scalar) = (context.kernels.fft, &context.kernels.scalar);
        let Length { odd, points, len, bound } = self.length;

        let transform = Transform { odd, points, bits: self.bits, nodes, threads: context.threads };
        let (data, scratch) = aligned(scratch).split_at_mut(2 * len);
        let (spectrum, overlap) = scratch.split_at_mut(2 * len);

        let square = self.fit == Fit::Once && core::ptr::eq(a, b);
        let b_norm = (!square).then(|| kernel.forward(transform, spectrum, b));
        let mut certified = true;
        let mut product = |out: &mut [u64], a: &[u64]| {
            if certified {
                let a_norm = kernel.convolve(transform, data, a, (!square).then_some(spectrum));
                certified = bound.certifies(a_norm, b_norm.unwrap_or(a_norm));
            }
            if certified {
                match out.split_at_mut_checked(self.length.capacity(self.bits)) {
                    Some((low, high)) => {
                        let carry = kernel.pack(transform, low, data);
                        wrap::mend_negacyclic(scalar, low, high, carry);
                    }
                    None => _ = kernel.pack(transform, out, data),
                }
            }
        };
        match self.fit {
            Fit::Once => product(out, a),
            Fit::Strips(len) => strips::mul(scalar, out, a, len, &mut overlap[..b.len()], product),
        }
        certified
    }
}

#[cfg(test)]
mod tests;
