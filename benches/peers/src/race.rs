//! How multipliers are timed against each other.

use crate::contender::{Contender, Job};
use std::time::{Duration, Instant};
use std::{fmt, str::FromStr};

/// The operands' lengths, the longer first. Without a second, a square.
#[derive(Clone, Copy, PartialEq)]
pub struct Shape(pub usize, pub Option<usize>);

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match *self {
            Self(m, None) => format!("{m}^2"),
            Self(m, Some(n)) if m == n => format!("{m}"),
            Self(m, Some(n)) => format!("{m}x{n}"),
        })
    }
}

impl FromStr for Shape {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let length = |text: &str| text.parse::<std::num::NonZeroUsize>().map(usize::from);
        if let Some(n) = text.strip_suffix("^2") {
            return Ok(Self(length(n)?, None));
        }
        let (m, n) = text.split_once('x').unwrap_or((text, text));
        let (m, n) = (length(m)?, length(n)?);
        Ok(Self(m.max(n), Some(m.min(n))))
    }
}

pub fn operand(len: usize) -> Vec<u64> {
    (0..len).map(|_| fastrand::u64(1..)).collect()
}

/// Nanoseconds per product for each contender. They must all get the same product.
pub fn race(contenders: &[Contender], shape: Shape) -> Vec<f64> {
    race_shapes(&contenders.iter().map(|&contender| (contender, shape)).collect::<Vec<_>>())
}

/// As [`race`], each at its own shape.
pub fn race_shapes(entries: &[(Contender, Shape)]) -> Vec<f64> {
    let longest = entries.iter().map(|entry| entry.1.0).max().unwrap_or(0);
    let (a, b, mut out) = (operand(longest), operand(longest), vec![0; 2 * longest]);
    let mut first = None;
    let mut jobs: Vec<(Job, usize)> = Vec::new();
    for &(contender, shape) in entries {
        let a = &a[..shape.0];
        let b = shape.1.map_or(a, |len| &b[..len]);
        let (mut job, out) = (contender.job(a, b), &mut out[..a.len() + b.len()]);
        out.fill(u64::MAX);
        job(out, 0);
        if shape == entries[0].1 {
            let expected = first.get_or_insert_with(|| out.to_vec());
            assert!(expected == out, "{contender} disagrees at {shape}");
        }
        jobs.push((job, out.len()));
    }
    take_turns(jobs.len(), |index, count| {
        let (job, len) = &mut jobs[index];
        job(&mut out[..*len], count);
    })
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
