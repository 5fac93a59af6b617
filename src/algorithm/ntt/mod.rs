//! Products by NTT: the choice of length, primes and digit width.

use super::fit::{Fit, Shape};
use super::thresholds::THREADED_NTT;
use super::{Context, Workspace, strips, wrap};
use crate::Error;
use crate::kernel::ntt::primes::{PRIMES, TWO_ADICITY};
use crate::kernel::ntt::{MAX_BITS, MIN_POINTS, Transform};
use crate::kernel::simd::{ALIGNMENT_SLACK, aligned};
use crate::kernel::threads;

#[derive(Clone, Copy, Debug)]
pub struct Plan {
    len: usize,
    primes: usize,
    bits: u32,
    fit: Fit,
}

/// The widest digits whose coefficients are all below the product of the first `primes`.
///
/// A coefficient sums one product for each digit of the short operand, at most. Each prime is
/// above `2^49 * 0.999`, so their product is above `2^(49 primes) * 0.994`. The Chinese remainder
/// step needs some room below that, which a coefficient of at most `2^(49 primes) * 15 / 16`
/// leaves.
fn widest_digits(primes: usize, short: usize) -> u32 {
    let fits = |&bits: &u32| {
        let terms = (64 * short as u64).div_ceil(bits.into());
        let room = 49 * primes as u32 - 2 * bits;
        room >= 64 || 16 * u128::from(terms) <= 15 << room
    };
    (1..=MAX_BITS.min(49 * primes as u32 / 2)).rev().find(fits).unwrap_or(1)
}

impl Plan {
    /// The cheapest plan within the shape's budget, or failing that the smallest.
    pub fn new(lanes: usize, shape: Shape) -> Self {
        let longest = TWO_ADICITY.min(usize::BITS - 6);
        let plans = (3..=PRIMES.len()).flat_map(|primes| {
            let bits = widest_digits(primes, shape.short);
            ((MIN_POINTS * lanes).ilog2()..=longest).flat_map(move |log| {
                let plan = Self { len: 1 << log, primes, bits, fit: Fit::Once };
                let fits = shape.fits(plan.capacity()).into_iter().flatten();
                fits.map(move |(fit, cost)| {
                    (Self { fit, ..plan }, cost.saturating_mul(plan.cost()))
                })
            })
        });
        let best = plans
            .min_by_key(|(plan, cost)| ((plan.scratch(&shape) as u64).max(shape.budget), *cost));
        best.expect("the longest transform holds the longest product").0
    }

    fn capacity(&self) -> usize {
        self.len / 64 * self.bits as usize
    }

    /// The time of one transform for every prime, in no particular unit.
    fn cost(&self) -> u64 {
        let levels = u64::from(self.len.ilog2());
        let primes = self.primes as u64;
        (self.len as u64 / 64)
            * primes
            * (10 * levels + 5 * levels.saturating_sub(18) + 40 + 5 * primes)
    }

    /// Whether `b`'s transform, one prime at a time, fits in the output until that is written.
    fn borrows_output(&self, product: usize) -> bool {
        product.min(self.capacity()) >= self.len + ALIGNMENT_SLACK
    }

    fn scratch(&self, shape: &Shape) -> usize {
        let beside = match self.fit {
            Fit::Once if shape.square || self.borrows_output(shape.long + shape.short) => 0,
            Fit::Once => self.len,
            Fit::Strips(_) => self.primes * self.len + shape.short,
        };
        self.primes * self.len + beside + ALIGNMENT_SLACK
    }

    pub fn mul(
        &self,
        context: &Context,
        workspace: &mut Workspace,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
    ) -> Result<(), Error> {
        let shape = Shape::of(context, a, b);
        if self.fit == Fit::Once {
            // Nothing may fail once `out` has been written to.
            workspace.scratch(self.scratch(&shape))?;
            wrap::prepare(context, workspace, out, (a, b), self.capacity())?;
        }
        let scratch = workspace.scratch(self.scratch(&shape))?;
        let wanted = if self.len >= THREADED_NTT { context.threads } else { 1 };
        threads::share(wanted, |threads| {
            self.run(&Context { threads, ..*context }, out, (a, b), scratch)
        });
        Ok(())
    }

    fn run(
        &self,
        context: &Context,
        out: &mut [u64],
        (a, b): (&[u64], &[u64]),
        scratch: &mut [u64],
    ) {
        let (Self { len, primes, bits, .. }, square) = (*self, core::ptr::eq(a, b));
        let (data, spectra) = aligned(scratch).split_at_mut(primes * len);
        let transform = Transform { len, bits, primes, threads: context.threads };
        let (kernel, scalar) = (context.kernels.ntt, &context.kernels.scalar);
        let finish = |out: &mut [u64], data: &[u64]| match out.split_at_mut_checked(self.capacity())
        {
            Some((low, high)) => {
                let carry = kernel.pack(transform, low, data);
                wrap::mend_cyclic(scalar, low, high, carry);
            }
            None => _ = kernel.pack(transform, out, data),
        };

        if let Fit::Strips(strip) = self.fit {
            let (spectra, overlap) = spectra.split_at_mut(primes * len);
            for (prime, spectrum) in spectra.chunks_mut(len).enumerate() {
                kernel.forward(transform, prime, spectrum, b);
            }
            strips::mul(scalar, out, a, strip, &mut overlap[..b.len()], |out, strip| {
                for (prime, (data, spectrum)) in
                    data.chunks_mut(len).zip(spectra.chunks(len)).enumerate()
                {
                    kernel.convolve(transform, prime, data, strip, Some(spectrum));
                }
                finish(out, data);
            });
        } else {
            let spectrum = if self.borrows_output(out.len()) { aligned(out) } else { spectra };
            for (prime, data) in data.chunks_mut(len).enumerate() {
                if !square {
                    kernel.forward(transform, prime, spectrum, b);
                }
                kernel.convolve(transform, prime, data, a, (!square).then_some(spectrum));
            }
            finish(out, data);
        }
    }
}

#[cfg(test)]
mod tests;
