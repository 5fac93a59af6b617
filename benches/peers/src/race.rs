//! How multipliers are timed against each other.

use crate::contender::{Contender, Job};
use crate::timing::{operand, take_turns};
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
