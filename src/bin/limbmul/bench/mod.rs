//! `limbmul bench`.

mod comparison;
mod four_products;
#[allow(unsafe_code)]
mod gmp;
mod growth;
#[path = "../../../../benches/common/jobs.rs"]
mod jobs;
mod table;
#[path = "../../../../benches/common/turns.rs"]
mod turns;

use crate::{Result, chosen_backend};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use gmp::Gmp;
use jobs::{JOBS, Job};
use limbmul::{Algorithm, Backend, Multiplier};
use serde_json::{Value, json};
use std::io::{self, Write};
use std::path::PathBuf;
use table::{Contender, Table};

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The operands' lengths in 64-bit limbs, at most 10 million
    #[arg(long, value_name = "N,N,...", value_delimiter = ',')]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    sizes: Vec<u32>,
    /// Compares the algorithms, with their fitted exponents and crossovers
    #[arg(long, group = "mode")]
    algorithms: bool,
    /// Times these jobs instead, or with no list the usual ones
    #[arg(long, group = "mode", value_name = "JOB,JOB,...", value_delimiter = ',', num_args = 0..=1)]
    #[arg(value_parser = PossibleValuesParser::new(JOBS.iter().map(|job| job.name)).map(job_named))]
    #[arg(default_missing_value = "mul,div,sqrt,print,parse,pow,gcd")]
    jobs: Vec<Job>,
    /// The back end that --algorithms or --jobs runs on
    #[arg(long, value_name = "NAME", requires = "mode")]
    backend: Option<Backend>,
    /// Compares with the GMP in this shared library, and not with the system's
    #[arg(long, value_name = "FILE", conflicts_with = "algorithms")]
    gmp: Option<PathBuf>,
    /// Leaves GMP out
    #[arg(long, conflicts_with = "gmp")]
    no_gmp: bool,
    /// Prints JSON instead of a table
    #[arg(long)]
    json: bool,
}

const EXAMPLES: &str = "Examples:
  limbmul bench
  limbmul bench --jobs
  limbmul bench --jobs div,gcd --sizes 50,5000
  limbmul bench --sizes 32,1000,50000 --json
  limbmul bench --algorithms --backend portable";

fn job_named(name: String) -> Job {
    *JOBS.iter().find(|job| job.name == name).expect("clap has checked the name")
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let backend = chosen_backend(arguments.backend)?;
    let mut sizes: Vec<usize> = match (&arguments.sizes[..], arguments.algorithms) {
        ([], false) if arguments.jobs.is_empty() => {
            vec![1, 4, 8, 16, 32, 64, 128, 256, 1000, 4000, 16_000, 100_000, 1_000_000]
        }
        ([], true) => (1..=16).map(|k| 3 << k).collect(),
        (sizes, _) => sizes.iter().map(|&size| size as usize).collect(),
    };
    sizes.sort_unstable();
    sizes.dedup();
    let gmp = if arguments.no_gmp || arguments.algorithms {
        None
    } else {
        Gmp::find(arguments.gmp.as_deref())?
    };
    let ((mut text, mut data), jobs) = match &arguments.jobs[..] {
        _ if arguments.algorithms => (algorithms(backend, &sizes)?, &[][..]),
        [] => (backends(&sizes)?, &JOBS[..usize::from(gmp.is_some())]),
        jobs => ((String::new(), json!({})), jobs),
    };
    if !jobs.is_empty() {
        let (tables, results) = comparison::report(jobs, backend, &sizes, gmp.as_ref())?;
        (text, data["jobs"]) = (text + &tables, results);
    }
    if let Some(Gmp { version, file, .. }) = &gmp {
        data["gmp"] = json!({ "version": version, "file": file });
    }
    let cpu = cpu_name();
    data["cpu"] = json!(cpu);
    Ok(if arguments.json {
        writeln!(io::stdout(), "{data:#}")
    } else {
        write!(io::stdout(), "{cpu}\n{text}")
    }?)
}

fn held(name: String, mut multiplier: Multiplier, longest: usize) -> Contender {
    Contender { name, longest, mul: Box::new(move |out, a, b| multiplier.mul_into(out, a, b)) }
}

fn backends(sizes: &[usize]) -> Result<(String, Value)> {
    let contender = |backend: Backend| {
        Ok(held(backend.to_string(), Multiplier::with_backend(backend)?, usize::MAX))
    };
    let table = Table::measure(Backend::available().map(contender).collect::<Result<_>>()?, sizes)?;
    let text = format!(
        "Time for a product of n x n limbs, and the speed-up over portable\n\n{}",
        table.text()
    );
    Ok((text, json!({ "results": table.json() })))
}

fn algorithms(backend: Backend, sizes: &[usize]) -> Result<(String, Value)> {
    // Each stops where one product would take a good part of a second.
    const LADDER: [(Algorithm, usize); 5] = [
        (Algorithm::Schoolbook, 15_000),
        (Algorithm::Karatsuba, 100_000),
        (Algorithm::Toom3, 200_000),
        (Algorithm::Fft, usize::MAX),
        (Algorithm::Ntt, usize::MAX),
    ];
    let forced = |algorithm: Algorithm| {
        Multiplier::with_backend(backend).map(|held| held.algorithm(algorithm))
    };
    let mut contenders = Vec::new();
    for (algorithm, longest) in LADDER {
        contenders.push(held(algorithm.to_string(), forced(algorithm)?, longest));
    }
    let mut leaves = forced(Algorithm::Schoolbook)?;
    let mul = Box::new(move |out: &mut [u64], a: &[u64], b: &[u64]| {
        four_products::mul(&mut leaves, out, a, b)
    });
    contenders.insert(1, Contender { name: "four-product".into(), longest: LADDER[0].1, mul });
    let table = Table::measure(contenders, sizes)?;

    let mut text = format!(
        "Time for a product of n x n limbs on {backend}, and the speed-up over schoolbook\n\n{}",
        table.text()
    );
    let mut data = json!({
        "backend": backend.to_string(),
        "results": table.json(),
        "exponents": {},
        "crossovers": {},
    });
    text += "\nFitted exponents: time grows as n^e over the largest sizes\n";
    for (column, name) in table.names.iter().enumerate() {
        let exponent = growth::exponent(&table.column(column));
        text += &format!(
            "  {name:<14}{}\n",
            exponent.map_or("too few sizes".into(), |exponent| format!("{exponent:.3}"))
        );
        data["exponents"][name] = json!(exponent);
    }
    text += "\nCrossovers\n";
    for (lower, higher) in [(0, 2), (2, 3), (3, 4), (4, 5)] {
        let (name, size) =
            (&table.names[higher], growth::crossover(&table.column(lower), &table.column(higher)));
        let when =
            size.map_or("at none of these sizes".into(), |size| format!("from about {size} limbs"));
        text += &format!("  {name} stays ahead of {} {when}\n", table.names[lower]);
        data["crossovers"][name] = json!({ "overtakes": table.names[lower], "limbs": size });
    }
    Ok((text, data))
}

fn cpu_name() -> String {
    let linux = || {
        let info = std::fs::read_to_string("/proc/cpuinfo").ok()?;
        Some(info.lines().find(|line| line.starts_with("model name"))?.split_once(':')?.1.into())
    };
    let macos = || {
        let output = std::process::Command::new("sysctl")
            .args(["-n", "machdep.cpu.brand_string"])
            .output()
            .ok()?;
        String::from_utf8(output.stdout).ok().filter(|name| !name.is_empty())
    };
    let name = linux().or_else(|| std::env::var("PROCESSOR_IDENTIFIER").ok()).or_else(macos);
    name.as_deref().unwrap_or(std::env::consts::ARCH).trim().into()
}
