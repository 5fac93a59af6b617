//! Operands of one repeated limb, beside random ones. Their carries go far, and the FFT's bound refuses some.

use crate::contender::{Contender, Job};
use crate::race::Shape;
use crate::timing::{operand, sizes, take_turns};

const LIMBS: [u64; 5] =
    [u64::MAX, 0x8080_8080_8080_8080, 0x9999_9999_9999_9999, 0x5555_5555_5555_5555, 1];
const SAMPLES: usize = 60;

/// How many times as long each of [`LIMBS`] takes.
fn ratios(Shape(long, short): Shape) -> Vec<f64> {
    let lens = [long, short.unwrap_or(0)];
    let mut pairs = vec![lens.map(operand)];
    pairs.extend(LIMBS.map(|limb| lens.map(|len| vec![limb; len])));
    let mut jobs: Vec<Job> = pairs
        .iter()
        .map(|[a, b]| Contender::Auto.job(a, if b.is_empty() { a } else { b }))
        .collect();
    let mut out = vec![0; long + short.unwrap_or(long)];
    let times = take_turns(jobs.len(), |index, count| jobs[index](&mut out, count));
    times[1..].iter().map(|time| time / times[0]).collect()
}

pub fn run(longest: usize) {
    println!("| shape | every limb | mean | worst (at) |\n|---|---|---:|---|");
    for kind in ["mul", "sqr", "thin"] {
        let shape = |n: usize| crate::targets::shape(kind, n);
        let rows: Vec<(Vec<f64>, Shape)> = sizes(9, longest, SAMPLES)
            .into_iter()
            .map(shape)
            .map(|shape| (ratios(shape), shape))
            .collect();
        for (index, limb) in LIMBS.iter().enumerate() {
            let logs: f64 = rows.iter().map(|row| row.0[index].ln()).sum();
            let (worst, at) = rows.iter().max_by(|x, y| x.0[index].total_cmp(&y.0[index])).unwrap();
            let mean = (logs / rows.len() as f64).exp();
            println!("| {kind} | {limb:#x} | {mean:.2} | {:.2} ({at}) |", worst[index]);
        }
    }
}
