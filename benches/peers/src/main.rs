//! limbmul beside GMP, FLINT, malachite, dashu-int and num-bigint, in one process.

mod chain;
mod chart;
mod cliffs;
mod cold;
#[allow(unexpected_cfgs, reason = "it is shared with the tests, whose build sets those")]
#[path = "../../../tests/common/mod.rs"]
mod common;
mod contender;
mod euclid;
mod integers;
mod job;
mod job_cliffs;
mod jobs;
mod mixed;
mod mpz;
mod parts;
mod powers;
mod race;
mod regular;
mod sums;
mod sweep;
mod targets;
mod timing;

use clap::{Parser, Subcommand, ValueEnum};
use contender::Contender;
use limbmul::Backend;
use parts::Part;
use race::Shape;
use std::{error::Error, path::PathBuf};

/// Times limbmul beside other multipliers. Without a command, it runs `targets` and `parts`.
#[derive(Parser)]
struct Arguments {
    /// Repeats an earlier run's sizes and operands
    #[arg(long, global = true)]
    seed: Option<u64>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// The speed-up in each band of targets.tsv
    Targets {
        /// Only the bands whose "part backend shape lo hi" contains this
        #[arg(default_value = "")]
        filter: String,
        /// Sizes to draw from each band
        #[arg(long, default_value_t = SAMPLES)]
        samples: usize,
        /// Prints every size
        #[arg(short, long)]
        verbose: bool,
    },
    /// The speed-up of partial, cyclic and prepared products over whole ones, and over the peers'
    Parts {
        #[arg(
            value_delimiter = ',',
            default_value = "low,high,middle,cyclic,prepared,prepared-middle,prepared-cyclic"
        )]
        parts: Vec<Part>,
        /// These lengths, in place of each product's band
        #[arg(long, value_delimiter = ',')]
        at: Vec<usize>,
    },
    /// Looks for parts that take longer than their whole product, and for jobs that take far longer than GMP's
    Cliffs {
        /// Requests such as 127x29:ring:128, 84^2:high:84 or 100:30:50, in place of random ones
        requests: Vec<cliffs::Request>,
        #[arg(long, default_value_t = Backend::detect())]
        backend: Backend,
        /// How many random requests to draw
        #[arg(long, default_value_t = 600)]
        samples: usize,
        /// The longest operand
        #[arg(long, default_value_t = 100_000)]
        to: usize,
        /// Multiplies operands of all ones, and not random ones
        #[arg(long)]
        ones: bool,
        /// Only looks among the jobs
        #[arg(long, conflicts_with_all = ["requests", "ones", "backend"])]
        jobs: bool,
    },
    /// Nanoseconds per product at the given shapes: 100, 1000x4 or 100^2
    Times {
        #[arg(required = true)]
        shapes: Vec<Shape>,
        /// Names, or backend[:algorithm[:threads]]
        #[arg(
            short,
            long,
            value_delimiter = ',',
            default_value = "auto,gmp,flint,malachite,dashu,num-bigint"
        )]
        with: Vec<Contender>,
        /// Times the first product of a fresh process
        #[arg(long)]
        cold: bool,
        /// Times these jobs in place of products
        #[arg(long, value_delimiter = ',', conflicts_with = "cold")]
        jobs: Vec<job::Kind>,
    },
    /// Looks for sizes where a forced algorithm beats the automatic one, and for cliffs
    Sweep {
        #[arg(default_value_t = Backend::detect())]
        backend: Backend,
        /// The longest operand
        #[arg(long, default_value_t = 1_000_000)]
        to: usize,
    },
    /// How much longer products of regular operands take than those of random ones
    Regular {
        /// The longest operand
        #[arg(long, default_value_t = 1_000_000)]
        to: usize,
    },
    /// Draws the speed-up over GMP against size, as SVG
    Chart {
        path: PathBuf,
        /// The CPU's name, if the one that it reports is too vague
        #[arg(long)]
        cpu: Option<String>,
    },
    #[command(hide = true)]
    Once { contender: Contender, shape: Shape },
}

const SAMPLES: usize = 40;

fn times(
    shapes: &[Shape],
    contenders: &[Contender],
    race: impl Fn(&[Contender], Shape) -> Vec<f64>,
) {
    let row = |first: &dyn std::fmt::Display, cells: Vec<String>| {
        println!("| {first:>14} | {} |", cells.join(" | "))
    };
    row(&"limbs", contenders.iter().map(|contender| format!("{contender:>13}")).collect());
    println!("|---:|{}", "---:|".repeat(contenders.len()));
    for &shape in shapes {
        let cell = |time: f64| format!("{time:>13.*}", usize::from(time < 100.0));
        row(&shape, race(contenders, shape).into_iter().map(cell).collect());
    }
}

/// The folder of GMP's source that its kernels came from, unless they waste this CPU.
fn fair_gmp() -> Result<&'static str, String> {
    let kernels = option_env!("GMP_KERNELS").unwrap_or("unknown");
    let has_adx = Backend::available().any(|backend| backend == Backend::Adx);
    if has_adx && option_env!("GMP_MULX_COUNT") == Some("0") {
        let prefix = option_env!("GMP_PREFIX").unwrap_or_default();
        return Err(format!(
            "GMP's kernels ({kernels}) have no mulx, so it is no fair peer on this CPU. \
             Delete {prefix} to build it again."
        ));
    }
    Ok(kernels)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Arguments::parse();
    let seed = arguments.seed.unwrap_or_else(|| fastrand::u64(..10_000));
    fastrand::seed(seed);
    if !matches!(arguments.command, Some(Command::Once { .. })) {
        eprintln!("back end {}, GMP's kernels {}, seed {seed}", Backend::detect(), fair_gmp()?);
    }
    match arguments.command {
        None => {
            targets::report("", SAMPLES, false);
            println!();
            parts::report(Part::value_variants(), &[], SAMPLES)
        }
        Some(Command::Parts { parts, at }) => parts::report(&parts, &at, SAMPLES),
        Some(Command::Targets { filter, samples, verbose }) => {
            targets::report(&filter, samples, verbose)
        }
        Some(Command::Times { shapes, with, cold, jobs }) if jobs.is_empty() => {
            times(&shapes, &with, if cold { cold::race } else { race::race })
        }
        Some(Command::Times { shapes, with, jobs, .. }) => {
            for kind in jobs {
                println!("\n{kind:?}\n");
                times(&shapes, &with, |with, shape| jobs::race(with, kind, shape.0));
            }
        }
        Some(Command::Cliffs { requests, backend, samples, to, ones, jobs }) => {
            let has_jobs = requests.is_empty() && !ones && backend == Backend::detect();
            if !jobs {
                cliffs::run(backend, requests, samples, to, ones)?;
                println!();
            }
            if has_jobs {
                job_cliffs::run(samples, to);
            }
        }
        Some(Command::Sweep { backend, to }) => sweep::run(backend, to),
        Some(Command::Regular { to }) => regular::run(to),
        Some(Command::Chart { path, cpu }) => chart::draw(&path, cpu)?,
        Some(Command::Once { contender, shape }) => cold::child(contender, shape),
    }
    Ok(())
}
