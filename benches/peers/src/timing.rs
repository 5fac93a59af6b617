//! Random sizes and operands, and the fair timing of several jobs.

use std::time::{Duration, Instant};

/// `count` sizes from `lo` to `hi`, one from each of as many equal steps on a log scale, or every
/// size if there are no more.
pub fn sizes(lo: usize, hi: usize, count: usize) -> Vec<usize> {
    if hi - lo < count {
        return (lo..=hi).collect();
    }
    let ratio = (hi + 1) as f64 / lo as f64;
    (0..count)
        .map(|step| {
            (lo as f64 * ratio.powf((step as f64 + fastrand::f64()) / count as f64)) as usize
        })
        .collect()
}

pub fn operand(len: usize) -> Vec<u64> {
    (0..len).map(|_| fastrand::u64(1..)).collect()
}

/// The nanoseconds of each of `jobs`, which `run(job, count)` repeats.
///
/// They take turns in batches of at least 0.2 ms, and each keeps its fastest batch.
pub fn take_turns(jobs: usize, mut run: impl FnMut(usize, usize)) -> Vec<f64> {
    let (mut counts, mut best) = (vec![1; jobs], vec![f64::INFINITY; jobs]);
    let start = Instant::now();
    for round in 0.. {
        for (job, (count, best)) in counts.iter_mut().zip(&mut best).enumerate() {
            let batch = Instant::now();
            run(job, *count);
            let nanoseconds = batch.elapsed().as_secs_f64() * 1e9;
            if nanoseconds < 200e3 {
                *count = (*count as f64 * 250e3 / nanoseconds.max(100.0)).ceil() as usize;
            } else {
                *best = best.min(nanoseconds / *count as f64);
            }
        }
        let timed = best.iter().all(|best| best.is_finite());
        if timed && (round >= 40 || round >= 4 && start.elapsed() > Duration::from_millis(500)) {
            break;
        }
    }
    best
}
