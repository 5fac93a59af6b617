//! Timing some work under trial tunings.

#[path = "../../benches/common/turns.rs"]
mod turns;

use crate::api::Multiplier;
use crate::detect::{self, fill};
use crate::kernel::table::ShortTable;
use crate::methods::Context;
use crate::tuning::{NEVER, Tuning};
use crate::types::Backend;
use std::time::Duration;
use std::{boxed::Box, vec::Vec};

const RACE: Duration = Duration::from_millis(60);

/// A multiplier on the detected back end, with this `tuning`.
pub fn multiplier(tuning: Tuning) -> Multiplier {
    let context = Context { tuning: Box::leak(Box::new(tuning)), ..detect::context() };
    let table = Box::leak(Box::new(ShortTable::empty()));
    fill(table, &context);
    Multiplier::from_parts(Backend::detect(), context, table)
}

/// The nanoseconds that `work` takes on each of the `entries`.
pub fn race<T, const N: usize>(mut entries: [T; N], work: impl FnMut(&mut T)) -> [f64; N] {
    race_for(RACE, &mut entries, work)
}

/// The same, for at least this `duration`.
pub fn race_for<T, const N: usize>(
    duration: Duration,
    entries: &mut [T; N],
    mut work: impl FnMut(&mut T),
) -> [f64; N] {
    let run = |index: usize, count: usize| (0..count).for_each(|_| work(&mut entries[index]));
    turns::take_turns(N, 6..=usize::MAX, duration, run).try_into().unwrap()
}

/// The lengths from `first` to `last`, about a twentieth apart. Short ones have kernels of their own, so none of those is
/// skipped. Long ones are slow to time, and are a sixth apart.
pub fn lengths((first, last): (usize, usize)) -> Vec<usize> {
    let step = |n: usize| match n {
        ..32 => 1,
        32..5000 => 1 + n / 20,
        _ => 1 + n / 6,
    };
    std::iter::successors(Some(first), |&n| n.checked_add(step(n)))
        .take_while(|&n| n <= last)
        .collect()
}

/// The last of `lengths` up to which their `gain`s add up to the most, or [`NEVER`] if none adds up to anything.
/// Given the lengths from the top down, that is a method's threshold.
pub fn best_reach(
    lengths: impl Iterator<Item = usize>,
    mut gain: impl FnMut(usize) -> f64,
) -> usize {
    let (mut total, mut best) = (0.0, (0.0, NEVER));
    for n in lengths {
        total += gain(n);
        if total > best.0 {
            best = (total, n);
        }
    }
    best.1
}

#[test]
fn a_threshold_outlasts_one_stray_timing() {
    let gain = |n: usize| if n == 40 { -0.2 } else { (n as f64 - 19.5) / 100.0 };
    assert_eq!(best_reach((10..60).rev(), gain), 20);
    assert_eq!(best_reach(10..19, gain), NEVER);
}
