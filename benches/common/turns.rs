//! The one timing loop, which the benchmarks, the tuner, the command and the examples all compile.

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};
use std::{vec, vec::Vec};

/// A batch is long enough for the clock, and short enough to miss most bursts of other work on the machine.
const BATCH_NANOSECONDS: f64 = 200e3;

/// The nanoseconds of each of `jobs`, which `run(job, count)` repeats.
///
/// The jobs take turns in batches, and each keeps its fastest batch. The number of `rounds` is within that range,
/// and no more rounds than needed start after `patience` has run out.
pub fn take_turns(
    jobs: usize,
    rounds: RangeInclusive<usize>,
    patience: Duration,
    mut run: impl FnMut(usize, usize),
) -> Vec<f64> {
    let (mut counts, mut best) = (vec![1; jobs], vec![f64::INFINITY; jobs]);
    let start = Instant::now();
    for round in 1.. {
        for (job, (count, best)) in counts.iter_mut().zip(&mut best).enumerate() {
            let batch = Instant::now();
            run(job, *count);
            let nanoseconds = batch.elapsed().as_secs_f64() * 1e9;
            if nanoseconds < BATCH_NANOSECONDS {
                *count = (*count as f64 * 1.25 * BATCH_NANOSECONDS / nanoseconds.max(100.0)).ceil()
                    as usize;
            } else {
                *best = best.min(nanoseconds / *count as f64);
            }
        }
        let is_enough =
            round >= *rounds.end() || round >= *rounds.start() && start.elapsed() > patience;
        if is_enough && best.iter().all(|best| best.is_finite()) {
            break;
        }
    }
    best
}
