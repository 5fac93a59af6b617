//! The speed-up in each band of `targets.tsv`, at sizes drawn at random.

use crate::contender::Contender;
use crate::race::{Shape, race};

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

fn shape(kind: &str, n: usize) -> Shape {
    match kind {
        "sqr" => Shape(n, None),
        "thin" => Shape(n, Some(fastrand::usize(1..=8))),
        "skew" => {
            Shape((n as f64 * 1.5 * (100.0_f64 / 1.5).powf(fastrand::f64())) as usize, Some(n))
        }
        _ => Shape(n, Some(n)),
    }
}

/// Prints a Markdown table of the bands whose names contain `filter`.
pub fn report(filter: &str, samples: usize, verbose: bool) {
    println!("| back end | shape | limbs | peer | mean | worst (at) | floor | goal | reaches |");
    println!("|---|---|---|---|---|---|---|---|---|");
    for line in include_str!("../targets.tsv").lines().filter(|line| !line.starts_with('#')) {
        let fields: Vec<&str> = line.split('\t').collect();
        let &[backend, kind, lo, hi, peer, floor_mean, floor_worst, goal_mean, goal_worst] =
            &fields[..]
        else {
            panic!("a row of targets.tsv has nine columns");
        };
        if !fields[..4].join(" ").contains(filter) {
            continue;
        }
        let name = format!("| {backend} | {kind} | {lo} to {hi} | {peer}");
        let Ok(ours) = backend.parse() else {
            println!("{name} | skipped: this CPU cannot run it |");
            continue;
        };
        let contenders = match peer {
            "best" => [ours, Contender::Gmp, Contender::Flint],
            _ => [ours, Contender::Dashu, Contender::NumBigint],
        };
        let measure = |n: usize| {
            let shape = shape(kind, n);
            let times = race(&contenders, shape);
            let ratio = times[1].min(times[2]) / times[0];
            if verbose {
                eprintln!("{shape:>16} {:>14.1} ns {ratio:>6.2}", times[0]);
            }
            (ratio, shape)
        };
        let ratios: Vec<(f64, Shape)> = sizes(lo.parse().unwrap(), hi.parse().unwrap(), samples)
            .into_iter()
            .map(measure)
            .collect();
        let mean =
            (ratios.iter().map(|ratio| ratio.0.ln()).sum::<f64>() / ratios.len() as f64).exp();
        let (worst, at) = ratios.into_iter().min_by(|x, y| x.0.total_cmp(&y.0)).unwrap();
        let reaches = |least_mean: &str, least: &str| {
            mean >= least_mean.parse::<f64>().unwrap() && worst >= least.parse::<f64>().unwrap()
        };
        let verdict = match (reaches(goal_mean, goal_worst), reaches(floor_mean, floor_worst)) {
            (true, _) => "goal",
            (_, true) => "floor",
            _ => "neither",
        };
        println!(
            "{name} | {mean:.2} | {worst:.2} ({at}) | {floor_mean}, {floor_worst} | {goal_mean}, {goal_worst} | {verdict} |"
        );
    }
}
