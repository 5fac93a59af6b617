//! Times contenders against each other.

use super::jobs::{JOBS, Operands};
use super::turns::take_turns;
use crate::Result;
use serde_json::{Value, json};
use std::hint::black_box;
use std::io::{self, IsTerminal};
use std::time::Duration;

/// How long the contenders go on taking turns at one size.
pub const PATIENCE: Duration = Duration::from_millis(300);

type Mul = dyn FnMut(&mut [u64], &[u64], &[u64]) -> std::result::Result<(), limbmul::Error>;

pub struct Contender {
    pub name: String,
    /// It sits out longer operands.
    pub longest: usize,
    pub mul: Box<Mul>,
}

/// Nanoseconds per call, by size and then by contender. The first contender is the baseline.
pub struct Table {
    pub names: Vec<String>,
    rows: Vec<(usize, Vec<Option<f64>>)>,
}

impl Table {
    pub fn measure(mut contenders: Vec<Contender>, sizes: &[usize]) -> Result<Self> {
        let names = contenders.iter().map(|contender| contender.name.clone()).collect();
        Self::of_races(names, sizes, |size| race(&mut contenders, size))
    }

    /// `race` gives the time of each of the `names` at one size.
    pub fn of_races(
        names: Vec<String>,
        sizes: &[usize],
        mut race: impl FnMut(usize) -> Result<Vec<Option<f64>>>,
    ) -> Result<Self> {
        let progress = |text: &str| {
            if io::stderr().is_terminal() {
                eprint!("\r{text:<50}\r");
            }
        };
        let mut rows = Vec::new();
        for (index, &size) in sizes.iter().enumerate() {
            progress(&format!("size {} of {}: {size} limbs", index + 1, sizes.len()));
            rows.push((size, race(size)?));
        }
        progress("");
        Ok(Self { names, rows })
    }

    /// One contender's sizes and times.
    pub fn column(&self, column: usize) -> Vec<(f64, f64)> {
        self.rows.iter().filter_map(|(size, times)| Some((*size as f64, times[column]?))).collect()
    }

    pub fn text(&self) -> String {
        let line = |first: &str, cells: Vec<String>| {
            let cells: String = cells.iter().map(|cell| format!("{cell:<17}")).collect();
            format!("{first:>8} {}\n", cells.trim_end())
        };
        let mut text = line("n", self.names.iter().map(|name| format!("{name:>9}")).collect());
        for (size, times) in &self.rows {
            let cell = |time: &Option<f64>| match (*time, times[0]) {
                (Some(time), Some(baseline)) => {
                    format!("{} {:5.2}x", duration(time), baseline / time)
                }
                (Some(time), None) => duration(time),
                (None, _) => format!("{:>9}", "-"),
            };
            text += &line(&size.to_string(), times.iter().map(cell).collect());
        }
        text
    }

    pub fn json(&self) -> Vec<Value> {
        let mut results = Vec::new();
        for (size, times) in &self.rows {
            for (name, time) in self.names.iter().zip(times) {
                let Some(time) = time else { continue };
                let speedup = times[0].map(|baseline| baseline / time);
                results.push(
                    json!({ "limbs": size, "name": name, "nanoseconds": time, "speedup": speedup }),
                );
            }
        }
        results
    }
}

fn duration(nanoseconds: f64) -> String {
    let thousands = (nanoseconds.log10() as usize / 3).min(2);
    format!(
        "{:6.1} {}",
        nanoseconds / 1000_f64.powi(thousands as i32),
        ["ns", "us", "ms"][thousands]
    )
}

/// Checks that the contenders agree. They then take turns, and each keeps its fastest batch.
fn race(contenders: &mut [Contender], size: usize) -> Result<Vec<Option<f64>>> {
    let Operands { long, b, .. } = Operands::new(&JOBS[0], size)?;
    let a = &long[..size];
    let (mut out, mut first) = (vec![0; 2 * size], None);
    for contender in contenders.iter_mut().filter(|contender| size <= contender.longest) {
        out.fill(u64::MAX);
        (contender.mul)(&mut out, a, &b)?;
        if *first.get_or_insert_with(|| out.clone()) != out {
            return Err(
                format!("{} gets a different product at {size} limbs", contender.name).into()
            );
        }
    }

    let mut entrants: Vec<&mut Contender> =
        contenders.iter_mut().filter(|other| size <= other.longest).collect();
    let mut status = Ok(());
    let times = take_turns(entrants.len(), 2..=usize::MAX, PATIENCE, |index, count| {
        status = status
            .and((0..count).try_for_each(|_| (entrants[index].mul)(&mut out, black_box(a), &b)));
    });
    status?;
    let mut times = times.into_iter();
    Ok(contenders
        .iter()
        .map(|contender| (size <= contender.longest).then(|| times.next()).flatten())
        .collect())
}
