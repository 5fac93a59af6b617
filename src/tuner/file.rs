//! A tuning as a file of `src/tuning/cores/`.

use crate::tuning::{Crossovers, NEVER, Region, Tuning, cores};
use std::string::{String, ToString};

fn thresholds(crossovers: &Crossovers) -> [(&'static str, String); 9] {
    let region = |Region { balanced, thin, .. }: Region| match balanced {
        NEVER => "Region::NEVER".into(),
        _ if thin + 1 == balanced => format!("from({balanced})"),
        _ => format!("region({balanced}, {thin})"),
    };
    [
        ("vector", region(crossovers.vector)),
        ("vector_equal", crossovers.vector_equal.to_string()),
        ("vector_band", crossovers.vector_band.to_string()),
        ("vector_karatsuba", crossovers.vector_karatsuba.to_string()),
        ("unrolled_karatsuba", crossovers.unrolled_karatsuba.to_string()),
        ("karatsuba", crossovers.karatsuba.to_string()),
        ("toom3", crossovers.toom3.to_string()),
        ("fft", region(crossovers.fft)),
        ("ntt", crossovers.ntt.to_string()),
    ]
}

/// The CPU's name and family, as far as the system tells them.
fn cpu() -> String {
    let facts = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let fact =
        |name: &str| Some(facts.lines().find(|line| line.starts_with(name))?.split_once(": ")?.1);
    match (fact("model name"), fact("cpu family"), fact("CPU part")) {
        (Some(name), Some(family), _) => format!("{name}, family {family}"),
        (_, _, Some(part)) => format!("the AArch64 part {part}"),
        _ => "a CPU that it could not name".into(),
    }
}

fn source(tuning: &Tuning) -> String {
    let mut text =
        format!("//! Measured by `cargo tune` on {}.\n\ntuning! {{\n    thresholds {{\n", cpu());
    for ((name, mul), (_, sqr)) in thresholds(&tuning.mul).iter().zip(thresholds(&tuning.sqr)) {
        text += &format!("        {name}: {mul}, {sqr};\n");
    }
    let Tuning { mul: _, sqr: _, vector_term, chains, fft_costs, ntt_costs, choices, jobs } =
        tuning;
    text += &format!("    }}\n    vector_term: {vector_term},\n    chains: {chains:?},\n");
    text += &format!("    fft_costs: {fft_costs:?},\n    ntt_costs: {ntt_costs:?},\n");
    text += &format!("    choices: {choices:?},\n    jobs: {jobs:?},\n}}\n");
    let broken =
        [", level: ", ", split_limb", ", blocks", ", vector_print", ", lehmer"].into_iter();
    broken.fold(text.replace(&NEVER.to_string(), "NEVER"), |text, at| {
        text.replace(at, &at.replacen(' ', "\n        ", 1))
    })
}

/// Prints `tuning`, and writes it over the file that `before` came from.
pub fn write(before: &Tuning, tuning: &Tuning) {
    let (name, _) = cores::ALL.iter().find(|entry| core::ptr::eq(entry.1, before)).unwrap();
    let (path, source) = (format!("src/tuning/cores/{name}.rs"), source(tuning));
    println!("{source}");
    match std::fs::write(&path, source) {
        Ok(()) => eprintln!("that is now in {path}"),
        Err(error) => eprintln!("copy that into {path}, which could not be written: {error}"),
    }
}
