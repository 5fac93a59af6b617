//! Division in vectors, by Svoboda's method: when it is the fastest way, and the pieces that its kernel takes.

use super::division::Remainder;
use super::recursion;
use crate::Error;
use crate::engine::division::{LEAST_GAP_LIMBS, MOST_LIMBS, Reciprocal, SvobodaKernel};
use crate::engine::number::{increment, trimmed};
use crate::engine::{Engine, Top, limbs};

/// A divisor has at least this many limbs.
const LEAST_LIMBS: usize = 12;
/// A longer quotient is found in pieces of this many limbs, which keeps the kernel's scratch in a cache.
const PIECE_LIMBS: usize = 512;

/// Whether `count` divisions of these lengths are faster this way than by rows or the recursion. The short
/// products take time in proportion to the divisor, and the vectors save on the square of the quotient's length.
#[inline(always)]
pub fn suits(engine: &Engine, divisor_len: usize, quotient_len: usize, count: usize) -> bool {
    let least = engine.thresholds().svoboda;
    (LEAST_LIMBS.max(least / 2)..=MOST_LIMBS).contains(&divisor_len)
        && quotient_len.min(PIECE_LIMBS).pow(2) * count.min(2) >= least * divisor_len
        && engine.svoboda().is_some()
}

/// As [`Engine::divide_by_rows_in_place`], for one division whose lengths this method [`suits`].
#[inline(never)]
pub fn divide(
    mut engine: Engine,
    quotient: &mut [u64],
    work: &mut [u64],
    divisor: &[u64],
) -> Result<(), Error> {
    Svoboda::new(&engine, divisor).divide(&mut engine, quotient, work, divisor)
}

/// A kernel, with its reciprocal of one divisor.
#[derive(Clone)]
pub struct Svoboda {
    kernel: &'static dyn SvobodaKernel,
    reciprocal: Reciprocal,
}

impl Svoboda {
    /// For a `divisor` that [`suits`].
    pub fn new(engine: &Engine, divisor: &[u64]) -> Self {
        let kernel = engine.svoboda().expect("the divisor suits the kernel");
        Self { kernel, reciprocal: kernel.reciprocal(divisor) }
    }

    /// As [`Engine::divide_by_rows_in_place`], for the divisor that this was made from.
    pub fn divide(
        &self,
        engine: &mut Engine,
        quotient: &mut [u64],
        work: &mut [u64],
        divisor: &[u64],
    ) -> Result<(), Error> {
        for (index, piece) in quotient.chunks_mut(PIECE_LIMBS).enumerate().rev() {
            let window = &mut work[index * PIECE_LIMBS..][..piece.len() + divisor.len()];
            let len = trimmed(window).len();
            if len <= divisor.len() + LEAST_GAP_LIMBS {
                recursion::divide(
                    engine,
                    &Top::of(divisor),
                    piece,
                    window,
                    divisor,
                    Remainder::Made,
                )?;
                continue;
            }
            engine.divide_in_vectors(
                self.kernel,
                piece,
                &mut window[..len],
                (divisor, &self.reciprocal),
            )?;
            let rest = &mut window[..=divisor.len()];
            if limbs::cmp(rest, divisor).is_ge() {
                limbs::sub(rest, divisor);
                increment(piece, 1);
            }
        }
        Ok(())
    }
}
