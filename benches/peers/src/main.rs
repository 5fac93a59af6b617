//! limbmul beside GMP, FLINT, malachite, dashu-int and num-bigint, in one process.

mod contender;
mod targets;

use clap::{Parser, Subcommand};
use contender::{Contender, Shape, race};

/// Times limbmul beside other multipliers. Without a command, it runs `targets`.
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
        /// Only the bands whose "backend shape lo hi" contains this
        #[arg(default_value = "")]
        filter: String,
        /// Sizes to draw from each band
        #[arg(long, default_value_t = SAMPLES)]
        samples: usize,
        /// Prints every size
        #[arg(short, long)]
        verbose: bool,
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
    },
}

const SAMPLES: usize = 40;

fn times(shapes: &[Shape], contenders: &[Contender]) {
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

fn main() {
    let arguments = Arguments::parse();
    let seed = arguments.seed.unwrap_or_else(|| fastrand::u64(..10_000));
    fastrand::seed(seed);
    eprintln!("back end {}, seed {seed}", limbmul::Backend::detect());
    match arguments.command {
        None => targets::report("", SAMPLES, false),
        Some(Command::Targets { filter, samples, verbose }) => {
            targets::report(&filter, samples, verbose)
        }
        Some(Command::Times { shapes, with }) => times(&shapes, &with),
    }
}
