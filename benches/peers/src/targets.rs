//! The speed-up in each band of `targets.tsv`, at sizes drawn at random.

use crate::contender::Contender;
use crate::race::{Shape, race};
use crate::timing::sizes;
use crate::{job, jobs, mixed};
use clap::ValueEnum;
use limbmul::{Algorithm, Backend};

pub fn shape(kind: &str, n: usize) -> Shape {
    match kind {
        "sqr" => Shape(n, None),
        "near" => Shape(n, Some(fastrand::usize(n.div_ceil(2)..n))),
        "thin" => Shape(n, Some(fastrand::usize(1..=n.min(8)))),
        "skew" => {
            Shape((n as f64 * 1.5 * (100.0_f64 / 1.5).powf(fastrand::f64())) as usize, Some(n))
        }
        _ => Shape(n, Some(n)),
    }
}

/// The name of this CPU's rows.
fn own_rows() -> String {
    let cpu = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let zen_5 = cpu.contains("AuthenticAMD") && cpu.contains("cpu family\t: 26");
    match Backend::detect() {
        Backend::Avx512 if zen_5 => "zen5".into(),
        backend => backend.to_string(),
    }
}

/// One row of `targets.tsv`.
struct Band<'a> {
    ours: Contender,
    kind: &'a str,
    lo: usize,
    hi: usize,
    peer: &'a str,
}

impl Band<'_> {
    /// The mean speed-up, and the worst with its shape.
    fn measure(&self, samples: usize, verbose: bool) -> (f64, Option<(f64, Shape)>) {
        let speed_up = |what: &dyn std::fmt::Display, times: Vec<f64>| {
            let ratio = times[1..].iter().copied().fold(f64::MAX, f64::min) / times[0];
            if verbose {
                eprintln!("{what:>16} {:>14.1} ns {ratio:>6.2}", times[0]);
            }
            ratio
        };
        if self.kind == "mixed" {
            let length = || fastrand::choice(sizes(self.lo, self.hi, samples)).unwrap();
            return (speed_up(&"mixed", mixed::race(length)), None);
        }
        let contenders = match self.peer {
            "best" => [self.ours, Contender::Gmp, Contender::Flint],
            _ => [self.ours, Contender::Dashu, Contender::NumBigint],
        };
        // A narrow band of unequal shapes goes round again, with other short operands.
        let sizes = sizes(self.lo, self.hi, samples);
        let rounds = if matches!(self.kind, "near" | "thin") { samples / sizes.len() } else { 1 };
        let shapes = sizes.repeat(rounds).into_iter().map(|n| shape(self.kind, n));
        let times = |shape: Shape| match job::Kind::from_str(self.kind, false) {
            Ok(kind) if self.peer == "tfhe-ntt" => {
                jobs::race(&[self.ours, Contender::TfheNtt], kind, shape.0)
            }
            Ok(kind @ job::Kind::Chain) => jobs::race(&[self.ours, Contender::Gmp], kind, shape.0),
            Ok(kind) if kind.is_a_sum() => {
                jobs::race(&[self.ours, Contender::Flint], kind, shape.0)
            }
            Ok(kind) => jobs::race(&contenders, kind, shape.0),
            Err(_) => race(&contenders, shape),
        };
        let ratios: Vec<(f64, Shape)> =
            shapes.map(|shape| (speed_up(&shape, times(shape)), shape)).collect();
        let logs: f64 = ratios.iter().map(|ratio| ratio.0.ln()).sum();
        ((logs / ratios.len() as f64).exp(), ratios.into_iter().min_by(|x, y| x.0.total_cmp(&y.0)))
    }
}

/// Prints a Markdown table of this CPU's bands whose names contain `filter`.
pub fn report(filter: &str, samples: usize, verbose: bool) {
    println!("| back end | shape | limbs | peer | mean | worst (at) | target | met |");
    println!("|---|---|---|---|---|---|---|---|");
    for line in include_str!("../targets.tsv").lines().filter(|line| !line.starts_with('#')) {
        let fields: Vec<&str> = line.split('\t').collect();
        let &[_, backend, kind, lo, hi, peer, least_mean, least] = &fields[..] else {
            panic!("a row of targets.tsv has eight columns");
        };
        let ours = match backend {
            _ if !fields[..5].join(" ").contains(filter) => continue,
            "portable" => Contender::Held(Backend::Portable, Algorithm::Auto, 1),
            _ if backend == "any" || backend == own_rows() => Contender::Auto,
            _ => continue,
        };
        let band = Band { ours, kind, lo: lo.parse().unwrap(), hi: hi.parse().unwrap(), peer };
        let (mean, worst) = band.measure(samples, verbose);
        let met = mean >= least_mean.parse::<f64>().unwrap()
            && worst.is_none_or(|worst| worst.0 >= least.parse::<f64>().unwrap());
        let worst = worst.map_or(String::new(), |(ratio, at)| format!("{ratio:.2} ({at})"));
        let met = if met { "yes" } else { "no" };
        println!(
            "| {backend} | {kind} | {lo} to {hi} | {peer} | {mean:.2} | {worst} | {least_mean}, {least} | {met} |"
        );
    }
}
