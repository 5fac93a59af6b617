//! Each back end at each size. `cargo bench -- mul/.*/64$` picks one size.

#[path = "../tests/common/mod.rs"]
mod common;

use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};
use limbmul::{Backend, Multiplier};
use std::hint::black_box;
use std::time::Duration;

const SIZES: [usize; 14] =
    [1, 4, 8, 12, 16, 32, 64, 128, 256, 1000, 4000, 16_000, 100_000, 1_000_000];

fn backends(criterion: &mut Criterion) {
    let mut random = common::Random(1);
    for (name, sizes) in [("mul", &SIZES[..]), ("sqr", &SIZES[..]), ("mul_by_10000", &SIZES[..10])]
    {
        let mut group = criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat).sample_size(10);
        group.warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_millis(500));
        for &size in sizes {
            let (a, other) =
                (random.limbs(size), random.limbs(if name == "mul" { size } else { 10_000 }));
            let b = if name == "sqr" { &a } else { &other };
            let mut out = vec![0; a.len() + b.len()];
            for backend in Backend::available() {
                let mut multiplier = Multiplier::with_backend(backend).unwrap();
                group.bench_function(BenchmarkId::new(backend.to_string(), size), |bencher| {
                    match name {
                        "sqr" => bencher.iter(|| multiplier.sqr_into(&mut out, black_box(&a))),
                        _ => bencher.iter(|| multiplier.mul_into(&mut out, black_box(&a), b)),
                    }
                });
            }
        }
        group.finish();
    }
}

criterion_group!(benches, backends);
criterion_main!(benches);
