//! Prints the nanoseconds of each back end, and the detected one's time over the fastest.

#[path = "../../common/turns.rs"]
mod turns;

use limbmul::{Backend, Multiplier};
use std::hint::black_box;
use std::time::Duration;

const LENGTHS: [usize; 14] =
    [5, 13, 21, 37, 61, 96, 150, 333, 700, 1500, 5000, 21_000, 110_000, 610_000];

fn main() {
    let backends: Vec<Backend> = Backend::available().collect();
    let detected = backends.iter().position(|&backend| backend == Backend::detect()).unwrap();
    let names: String = backends.iter().map(|backend| format!("{backend:>11}")).collect();
    println!("  limbs{names}");
    for n in LENGTHS {
        let [a, b] = [0x9e37_79b9_7f4a_7c15, 0xbf58_476d_1ce4_e5b9].map(|factor: u64| {
            let next = |limb: &u64| Some((limb ^ limb >> 29).wrapping_mul(factor));
            std::iter::successors(Some(factor), next).take(n).collect::<Vec<u64>>()
        });
        let mut out = vec![0; 2 * n];
        let mut multipliers: Vec<Multiplier> =
            backends.iter().map(|&backend| Multiplier::with_backend(backend).unwrap()).collect();
        let best = turns::take_turns(
            backends.len(),
            2..=30,
            Duration::from_millis(300),
            |index, count| {
                (0..count).for_each(|_| {
                    multipliers[index].mul_into(&mut out, black_box(&a), &b).unwrap()
                });
            },
        );
        let times: String = best.iter().map(|time| format!("{time:>11.0}")).collect();
        let ratio = best[detected] / best.iter().copied().fold(f64::INFINITY, f64::min);
        println!("{n:>7}{times} {ratio:>6.2}");
    }
}
