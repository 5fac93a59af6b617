//! `cargo tune`: measures this CPU's thresholds, and prints them as `thresholds.rs` holds them.
//!
//! It is built as a test only to reach the crate's private items.

use super::thresholds::{NEVER, Region, Steps, Thresholds, region};
use super::{Context, Workspace};
use crate::Backend;
use crate::common::Random;
use crate::kernel::scalar::BALANCED;
use std::time::Instant;
use std::{format, println, string::String, vec, vec::Vec};

struct Tuner {
    context: Context<'static>,
    square: bool,
    /// What has been settled so far. The rest is switched off.
    steps: Steps,
}

impl Tuner {
    /// The log of how many times faster `on` is than `off`.
    fn gain(&self, [off, on]: [Steps; 2], long: usize, short: usize) -> f64 {
        let (a, other) = (Random(1).limbs(long), Random(2).limbs(short));
        let b = if self.square { &a } else { &other };
        let mut runs = [off, on].map(|steps| {
            (Thresholds::new(steps, steps), Workspace::new(), vec![0; long + short], f64::MAX)
        });
        let count = 1 + 5000 / (long + short);
        for _ in 0..(3_000_000 / (count * (long + short))).clamp(4, 100) {
            for (thresholds, workspace, out, best) in &mut runs {
                let (context, start) = (Context { thresholds, ..self.context }, Instant::now());
                for _ in 0..count {
                    if !context.try_mul(out, &a, b) {
                        context.mul(workspace, out, &a, b).unwrap();
                    }
                }
                *best = best.min(start.elapsed().as_secs_f64());
            }
        }
        assert!(runs[0].2 == runs[1].2, "the methods disagree at {long} x {short}");
        (runs[0].3 / runs[1].3).ln()
    }

    /// The threshold in `from..=to` that gains the most over that range, when `long` gives the long
    /// operand's length from the short one's. `set` applies a threshold.
    fn search(
        &self,
        (from, to): (usize, usize),
        long: impl Fn(usize) -> usize,
        set: impl Fn(&mut Steps, usize),
    ) -> usize {
        let sizes: Vec<usize> = std::iter::successors(Some(from), |n| n.checked_add(1 + n / 20))
            .take_while(|&n| n <= to)
            .collect();
        let (mut total, mut best) = (0.0, (0.0, NEVER));
        for &n in sizes.iter().rev() {
            let mut on = self.steps;
            set(&mut on, n);
            total += self.gain([self.steps, on], long(n), n);
            if total > best.0 {
                best = (total, n);
            }
        }
        best.1
    }

    fn settle(&mut self, range: (usize, usize), field: fn(&mut Steps) -> &mut usize) {
        *field(&mut self.steps) = self.search(range, |n| n, |steps, n| *field(steps) = n);
    }

    fn settle_region(&mut self, range: (usize, usize), field: fn(&mut Steps) -> &mut Region) {
        let set = |steps: &mut Steps, n: usize| *field(steps) = region(n, n);
        // Equal lengths have kernels of their own, which the rest of a region does not meet.
        let balanced = self.search(range, |n| n + usize::from(!self.square), set);
        let thin = match balanced {
            _ if self.square || balanced == NEVER => balanced,
            _ => self.search((range.0 / 4, balanced), |n| 100 * n, set).min(balanced) - 1,
        };
        *field(&mut self.steps) = region(balanced, thin);
    }

    fn measure(context: Context<'static>, square: bool) -> Steps {
        let (vector, fft) = (Region::NEVER, Region::NEVER);
        let steps = Steps {
            vector,
            vector_equal: NEVER,
            vector_karatsuba: NEVER,
            unrolled_karatsuba: NEVER,
            karatsuba: NEVER,
            toom3: NEVER,
            fft,
            ntt: NEVER,
        };
        let mut tuner = Self { context, square, steps };
        tuner.settle((9, 80), |steps| &mut steps.karatsuba);
        tuner.settle((BALANCED + 1, 2 * BALANCED), |steps| &mut steps.unrolled_karatsuba);
        if let Some(digits) = context.kernels.digits {
            let longest = digits.limit(false);
            (tuner.steps.vector, tuner.steps.vector_equal) = (region(1, 1), 1);
            tuner.settle((24, longest), |steps| &mut steps.vector_karatsuba);
            tuner.steps.vector = Region::NEVER;
            tuner.settle_region((9, longest), |steps| &mut steps.vector);
            tuner.steps.vector_equal = NEVER;
            tuner.settle((tuner.steps.vector.balanced, longest), |steps| &mut steps.vector_equal);
        }
        tuner.settle((60, 3000), |steps| &mut steps.toom3);
        tuner.settle_region((40, 3000), |steps| &mut steps.fft);
        tuner.settle((30_000, 500_000), |steps| &mut steps.ntt);
        tuner.steps
    }
}

fn fields(steps: &Steps) -> [(&'static str, String); 8] {
    let size = |size: usize| if size == NEVER { "NEVER".into() } else { format!("{size}") };
    let region = |Region { balanced, thin, .. }: Region| match balanced {
        NEVER => "Region::NEVER".into(),
        _ => format!("region({balanced}, {thin})"),
    };
    [
        ("vector", region(steps.vector)),
        ("vector_equal", size(steps.vector_equal)),
        ("vector_karatsuba", size(steps.vector_karatsuba)),
        ("unrolled_karatsuba", size(steps.unrolled_karatsuba)),
        ("karatsuba", size(steps.karatsuba)),
        ("toom3", size(steps.toom3)),
        ("fft", region(steps.fft)),
        ("ntt", size(steps.ntt)),
    ]
}

#[test]
#[ignore = "it measures this CPU; run `cargo tune`"]
fn print_thresholds() {
    for backend in Backend::available() {
        let [mul, sqr] =
            [false, true].map(|square| fields(&Tuner::measure(backend.context().unwrap(), square)));
        println!("    {} {{", format!("{backend}").to_uppercase());
        for ((name, mul), (_, sqr)) in mul.iter().zip(&sqr) {
            println!("        {name}: {mul}, {sqr};");
        }
        println!("    }}");
    }
}
