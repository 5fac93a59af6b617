//! Division in vectors, by a multiple of the divisor that needs no estimates.
//!
//! For a power of two `P` that is a few limbs longer than the divisor `D`, let `P = V D + E`. The kernel divides
//! by `P - E`, which is `D` times the *scale* `V`. That leaves a remainder below `P`, and one short division of
//! it by `D` finishes:
//!
//! ```text
//! A = T (P - E) + S        S = U D + R        A = (T V + U) D + R
//! ```

use super::division::Remainder;
use super::recursion;
use crate::Error;
use crate::engine::division::{MAX_POWER_BYTES, NearPower, SvobodaKernel};
use crate::engine::number::{bit_len, trimmed};
use crate::engine::{Buffer, Engine, Take, Top, limbs};
use crate::jobs::output::put;

/// A divisor has at least and at most this many limbs.
const LEAST_LIMBS: usize = 12;
const MOST_LIMBS: usize = MAX_POWER_BYTES / 8 - 8;
/// A longer quotient is found in pieces of this many limbs, which keeps the kernel's scratch in a cache.
const PIECE_LIMBS: usize = 512;
/// A division takes about this many limbs of temporaries for each limb of the divisor.
const TEMPORARIES: usize = 24;

/// Whether `count` divisions of these lengths are faster this way than by rows or the recursion. The two short
/// divisions take time in proportion to the divisor, and the vectors save on the square of the quotient's length.
#[inline(always)]
pub fn suits(engine: &Engine, divisor_len: usize, quotient_len: usize, count: usize) -> bool {
    let least = engine.thresholds().svoboda;
    (LEAST_LIMBS.max(least / 2)..=MOST_LIMBS).contains(&divisor_len)
        && quotient_len.min(PIECE_LIMBS).pow(2) * count.min(2) >= least * divisor_len
        && engine.svoboda().is_some()
}

/// About how many limbs of temporaries a division of these lengths takes here, if it [`suits`].
#[inline(always)]
pub fn temporaries(engine: &Engine, divisor_len: usize, quotient_len: usize) -> usize {
    if suits(engine, divisor_len, quotient_len, 1) { TEMPORARIES * divisor_len } else { 0 }
}

/// The scale and the excess of one divisor.
#[derive(Clone)]
pub struct Svoboda<'k> {
    kernel: &'static dyn SvobodaKernel,
    power_bytes: usize,
    /// The excess, in as many limbs as the divisor has, and then the scale.
    limbs: Buffer<'k>,
}

impl<'k> Svoboda<'k> {
    /// For a `divisor` that [`suits`], and its `top`.
    pub fn new<'a>(
        engine: &mut Engine<'a>,
        take: Take<'a, Buffer<'k>>,
        top: &Top,
        divisor: &[u64],
    ) -> Result<Self, Error> {
        let kernel = engine.svoboda().expect("the divisor suits the kernel");
        let (n, scale_len) = (divisor.len(), (kernel.gap_bytes() + 2).div_ceil(8));
        // The longest power whose scale surely fits makes the kernel's overflows rarest.
        let power_bytes = bit_len(divisor).div_ceil(8) as usize + 8 * scale_len - 2;
        let (mut limbs, engine) = (take(engine, n + scale_len)?, &mut engine.frame());
        limbs[power_bytes / 8] = 1 << (power_bytes % 8 * 8);
        let scale = engine.zeros(scale_len)?;
        recursion::divide(engine, top, scale, &mut limbs, divisor, Remainder::Made)?;
        limbs[n..].copy_from_slice(scale);
        Ok(Self { kernel, power_bytes, limbs })
    }

    /// As [`Engine::divide_by_rows_in_place`], for the divisor that this was made from.
    pub fn divide(
        &self,
        engine: &mut Engine,
        top: &Top,
        quotient: &mut [u64],
        work: &mut [u64],
        divisor: &[u64],
    ) -> Result<(), Error> {
        for (index, piece) in quotient.chunks_mut(PIECE_LIMBS).enumerate().rev() {
            let window = &mut work[index * PIECE_LIMBS..][..piece.len() + divisor.len()];
            self.divide_piece(&mut engine.frame(), top, piece, window, divisor)?;
        }
        Ok(())
    }

    fn divide_piece(
        &self,
        engine: &mut Engine,
        top: &Top,
        quotient: &mut [u64],
        work: &mut [u64],
        divisor: &[u64],
    ) -> Result<(), Error> {
        let Self { kernel, power_bytes, .. } = *self;
        let (len, (excess, scale)) = (trimmed(work).len(), self.limbs.split_at(divisor.len()));
        if len <= divisor.len() + scale.len() {
            return recursion::divide(engine, top, quotient, work, divisor, Remainder::Made)
                .map(drop);
        }
        let scaled = engine.zeros((8 * len + 1 - power_bytes).div_ceil(8))?;
        let scratch = engine.aligned(kernel.scratch(len, power_bytes))?;
        let carry =
            kernel.divide(scaled, &mut work[..len], NearPower { power_bytes, excess }, scratch);
        let rest = &mut work[..divisor.len() + scale.len()];
        if carry != 0 {
            let apply = if carry > 0 { limbs::add } else { limbs::sub };
            assert!(
                !apply(rest, excess) && !apply(scaled, &[1]),
                "a remainder is outside its bound"
            );
        }
        // The scratch is free again, and is longer than both of these.
        let (last, product) = scratch.split_at_mut(scale.len());
        let product = &mut product[..scaled.len() + scale.len()];
        engine.mul(product, scaled, scale)?;
        recursion::divide(engine, top, last, rest, divisor, Remainder::Made)?;
        limbs::add(product, last);
        put(quotient, product)
    }
}
