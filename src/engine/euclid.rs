//! The rounds of Euclid's algorithm, on limbs or in doubles.

use super::Engine;
use crate::host::rounding;
use crate::kernel::euclid::{doubles, rounds};
use crate::types::Error;

pub use crate::kernel::euclid::{Limits, Pair, State, Symbol, binary, words};

/// Numbers are only turned into doubles if they are to lose at least this many bits there.
const DOUBLES_BITS: u64 = 8 * 64;

impl Engine<'_> {
    /// Takes rounds on limbs, until the goal is reached or no step is found. It says whether the goal was
    /// reached. Neither number is zero or below the floor.
    #[inline(always)]
    pub fn rounds_on_limbs(&self, state: &mut State, limits: Limits) -> bool {
        rounds::run(state, limits)
    }

    /// As [`Self::rounds_on_limbs`], in doubles for as long as those are faster.
    #[inline(always)]
    pub fn rounds(&mut self, state: &mut State, limits: Limits) -> Result<bool, Error> {
        let rows: usize = state.rows[..state.row_count].iter().map(|row| row.len).sum();
        let is_stuck = state.numbers.len + rows >= self.thresholds().doubles
            && !self.rounds_in_doubles(state, limits)?;
        Ok(!is_stuck && rounds::run(state, limits))
    }

    /// Says whether the rounds may go on.
    #[inline(never)]
    fn rounds_in_doubles(&mut self, state: &mut State, limits: Limits) -> Result<bool, Error> {
        // A row grows as the numbers shrink. With no row, the passes become too short for vectors.
        let least =
            if state.row_count == 0 { self.thresholds().doubles as u64 / 2 * 64 } else { 0 };
        let goal = limits.goal.max(least).max(doubles::LEAST_GOAL);
        match self.context(0).kernels.euclid.filter(|_| rounding::is_available()) {
            Some(kernel) if state.numbers.bit_lens()[0] >= goal + DOUBLES_BITS => {
                let scratch = self.frame().aligned(doubles::scratch(state))?;
                Ok(kernel.run(state, Limits { goal, ..limits }, scratch))
            }
            _ => Ok(true),
        }
    }
}
