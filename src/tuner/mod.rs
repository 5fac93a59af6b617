//! `cargo tune`: measures the detected back end's [`Tuning`] on this CPU, and writes its file.
//!
//! It is built as a test only to reach the crate's private items.

#[cfg(feature = "modular")]
mod chains;
mod choices;
mod file;
mod fit;
mod thresholds;
mod timing;
mod work;

use crate::tuning::Tuning;
use std::time::Instant;

/// One stage: what it measures, and how. Each builds on those before it.
type Stage = (&'static str, fn(&mut Tuning));

const STAGES: &[Stage] = &[
    ("the costs of the transforms", fit::transforms),
    ("the cost of a term in vectors", thresholds::vector_term),
    ("the thresholds for products", |tuning| tuning.mul = thresholds::measure(tuning, false)),
    ("the thresholds for squares", |tuning| tuning.sqr = thresholds::measure(tuning, true)),
    #[cfg(feature = "modular")]
    ("modular powers", chains::measure),
    ("the planners' other costs", choices::costs),
    ("the thresholds of the jobs", choices::jobs),
];

#[test]
#[ignore = "it measures this CPU; run `cargo tune`"]
fn write_this_cores_tuning() {
    let (before, start) = (crate::detect::context().tuning, Instant::now());
    // No run depends on the one before.
    let mut tuning = Tuning::PLAIN;
    for (index, (name, stage)) in STAGES.iter().enumerate() {
        eprintln!("[{}/{}] after {:.0?}: {name}", index + 1, STAGES.len(), start.elapsed());
        stage(&mut tuning);
    }
    work::compare(before, &tuning);
    eprintln!("done after {:.0?}", start.elapsed());
    file::write(before, &tuning);
}
