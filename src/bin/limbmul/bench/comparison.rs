//! Times jobs beside GMP, or beside the portable back end where there is no GMP.

use super::gmp::Gmp;
use super::jobs::{Job, Operands};
use super::table::{PATIENCE, Table};
use super::turns::take_turns;
use crate::Result;
use limbmul::{Backend, Multiplier};
use serde_json::{Value, json};

const SIZES: [usize; 8] = [4, 16, 64, 256, 1000, 10_000, 100_000, 1_000_000];

/// A table for each of the `jobs`, as text and as JSON. With no `sizes`, each job has its own.
pub fn report(
    jobs: &[Job],
    backend: Backend,
    sizes: &[usize],
    gmp: Option<&Gmp>,
) -> Result<(String, Value)> {
    let (mut text, mut data) = (String::new(), json!({}));
    for job in jobs {
        let gmp = gmp.filter(|_| Gmp::has(job.name));
        let baseline = if gmp.is_some() { "GMP" } else { "portable" };
        let own: Vec<usize> = SIZES.into_iter().filter(|&size| size <= job.longest).collect();
        let names = vec![baseline.into(), backend.to_string()];
        let table = Table::of_races(names, if sizes.is_empty() { &own } else { sizes }, |size| {
            race(job, size, backend, gmp)
        })?;
        text += &format!(
            "\nTime for {}, and the speed-up over {baseline}\n\n{}",
            job.summary,
            table.text()
        );
        data[job.name] = json!(table.json());
    }
    if let Some(Gmp { version, file, .. }) = gmp {
        text += &format!(
            "\nGMP is release {version}, from {file}. It may not be built for this CPU, and is then slower than it could be.\n"
        );
    }
    Ok((text, data))
}

/// Checks that the baseline and `backend` agree, and returns the nanoseconds that each takes.
fn race(job: &Job, size: usize, backend: Backend, gmp: Option<&Gmp>) -> Result<Vec<Option<f64>>> {
    let x = &mut Operands::new(job, size)?;
    let mut worker = gmp.map(|gmp| gmp.worker(x)).transpose()?;
    let mut multipliers =
        [Multiplier::with_backend(Backend::Portable)?, Multiplier::with_backend(backend)?];
    let expected = match &mut worker {
        Some(worker) => worker.run(job.name, x, 1, true),
        None => Some((job.run)(&mut multipliers[0], x)?),
    };
    let product = std::mem::replace(&mut x.out, vec![0; 2 * size]);
    x.turn = 0;
    if Some((job.run)(&mut multipliers[1], x)?) != expected || x.out != product {
        return Err(format!("the results of {} differ at {size} limbs", job.name).into());
    }
    let mut status = Ok(());
    let times = take_turns(2, 2..=usize::MAX, PATIENCE, |index, count| match &mut worker {
        Some(worker) if index == 0 => drop(worker.run(job.name, x, count, false)),
        _ => {
            status = status
                .and((0..count).try_for_each(|_| (job.run)(&mut multipliers[index], x).map(drop)))
        }
    });
    status?;
    Ok(times.into_iter().map(Some).collect())
}
