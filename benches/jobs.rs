//! A group for each job, on the detected back end. `cargo bench --features modular` adds the gcds and the modular
//! powers, and `cargo bench --bench jobs -- div/` picks one job.

#[path = "common/jobs.rs"]
mod jobs;

use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};
use jobs::{JOBS, Operands};
use limbmul::Multiplier;
use std::time::Duration;

const SIZES: [usize; 7] = [4, 16, 64, 256, 1000, 10_000, 100_000];

fn each_job(criterion: &mut Criterion) {
    let multiplier = &mut Multiplier::new();
    // The other benchmark has the products, on every back end.
    for job in JOBS.iter().filter(|job| job.name != "mul") {
        let mut group = criterion.benchmark_group(job.name);
        group.sampling_mode(SamplingMode::Flat).sample_size(10);
        group.warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_millis(500));
        for size in SIZES.into_iter().filter(|&size| size <= job.longest) {
            let operands = &mut Operands::new(job, size).unwrap();
            group.bench_function(BenchmarkId::from_parameter(size), |bencher| {
                bencher.iter(|| (job.run)(multiplier, operands).unwrap())
            });
        }
        group.finish();
    }
}

criterion_group!(benches, each_job);
criterion_main!(benches);
