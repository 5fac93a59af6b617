//! Random sizes and operands, and the fair timing of several jobs.

#[path = "../../common/turns.rs"]
mod turns;

use std::time::Duration;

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
pub fn take_turns(jobs: usize, run: impl FnMut(usize, usize)) -> Vec<f64> {
    turns::take_turns(jobs, 5..=41, Duration::from_millis(500), run)
}
