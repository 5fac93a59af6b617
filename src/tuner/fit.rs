//! Fits the planners' costs to the times of transforms of every length.
//!
//! A plan's cost is linear in them. So what each contributes is read off the planner itself, and no formula is
//! written twice.

use super::timing::race_for;
use crate::common::Random;
use crate::kernel::fft::MAX_BITS;
use crate::kernel::ntt::primes::PRIMES;
use crate::methods::{self, Arena, Operands};
use crate::plan::bound::Norms;
use crate::plan::length::Length;
use crate::plan::{Kind, Method, Plan, Sectioning, TransformPlan, ntt};
use crate::tuning::{FftCosts, NttCosts, Tuning};
use std::time::Duration;
use std::vec::Vec;

const COSTS: usize = 18;
/// The longest transforms that are timed, in vectors of complex numbers and of residues. Narrow vectors are too slow
/// for the time that longer ones would take.
const LONGEST_FFT: usize = 1 << 18;
const LONGEST_NTT: usize = 1 << 18;
/// No FFT is timed of more complex numbers than this, since it would not keep to the memory budget.
const LARGEST_FFT: usize = 1 << 20;
/// Each transform is timed this many times, far apart, and keeps the median.
const VISITS: usize = 7;
const VISIT: Duration = Duration::from_millis(10);
/// A busy neighbour slows everything for seconds at a time. So each time is taken as a multiple of that of the
/// first FFT with this many complex numbers, just before and after.
const REFERENCE_FFT: usize = 1 << 12;

fn costs(tuning: &mut Tuning) -> [&mut u64; COSTS] {
    let FftCosts {
        ends,
        odd_pass: [a, b, c],
        complex_odd_pass: [d, e, f],
        level,
        lone_level,
        uncached: [g, h],
        setup,
    } = &mut tuning.fft_costs;
    let NttCosts { ends: i, remainder, truncation, level: j, uncached: k, uncached_remainder } =
        &mut tuning.ntt_costs;
    [
        ends,
        a,
        b,
        c,
        d,
        e,
        f,
        level,
        lone_level,
        g,
        h,
        setup,
        i,
        remainder,
        truncation,
        j,
        k,
        uncached_remainder,
    ]
}

/// Each plan, with the lengths of operands that fill it.
fn samples() -> Vec<(TransformPlan, [usize; 2])> {
    let capabilities = crate::detect::context().kernels.capabilities;
    let mut samples = Vec::new();
    for length in Length::all(capabilities.fft, 0)
        .take_while(|length| length.points <= LONGEST_FFT && length.len <= LARGEST_FFT)
    {
        let passes = |&bits: &u32| {
            length.bound.allows(length.capacity(bits), length.capacity(bits), bits, Norms::Any)
        };
        let plan = length.plan((1..=MAX_BITS).rev().find(passes).unwrap(), false);
        // The longer operand of the second reaches the imaginary parts.
        samples.extend([2, 8].map(|share| {
            (plan, [plan.capacity() - plan.capacity() / share, plan.capacity() / share])
        }));
    }
    let lens = (15..=(LONGEST_NTT * capabilities.ntt_lanes).ilog2())
        .flat_map(|log| [5, 7, 8].map(|eighths| eighths << (log - 3)));
    for (len, primes) in lens.flat_map(|len| (3..=PRIMES.len()).map(move |primes| (len, primes))) {
        let plan = ntt::plan(len, primes, ntt::widest_digits(primes, 2 * len), false);
        samples.push((plan, [plan.capacity() / 2; 2]));
    }
    samples
}

/// The weights, none negative, for which each row's weighted sum is nearest to 1, by least squares.
fn solve(rows: &[[f64; COSTS]]) -> [f64; COSTS] {
    const SWEEPS: usize = 20_000;
    let (mut weights, mut errors) = ([0.0; COSTS], vec![1.0; rows.len()]);
    for column in (0..COSTS).cycle().take(COSTS * SWEEPS) {
        let norm: f64 = rows.iter().map(|row| row[column] * row[column]).sum();
        let along: f64 = rows.iter().zip(&errors).map(|(row, error)| row[column] * error).sum();
        let step = if norm > 0.0 { (along / norm).max(-weights[column]) } else { 0.0 };
        weights[column] += step;
        rows.iter().zip(&mut errors).for_each(|(row, error)| *error -= step * row[column]);
    }
    weights
}

fn median(values: &mut [f64]) -> f64 {
    *values.select_nth_unstable_by(values.len() / 2, f64::total_cmp).1
}

pub fn transforms(tuning: &mut Tuning) {
    /// A cost of this size loses nothing to the planner's rounding.
    const PROBE: u64 = 1 << 10;
    let (samples, context, mut arena) = (samples(), crate::detect::context(), Arena::new());
    let longest = samples.iter().map(|sample| sample.1[0]).max().unwrap();
    let (a, b, mut out) =
        (Random(1).limbs(longest), Random(2).limbs(longest), vec![0; 2 * longest]);
    let mut time = |(plan, [m, n]): (TransformPlan, [usize; 2]), duration: Duration| {
        let (plan, operands) =
            (Plan::Whole(Method::Transform(plan)), Operands::new(&a[..m], &b[..n]));
        race_for(duration, &mut [()], |()| {
            methods::run(&context, &plan, &mut arena, &mut out[..m + n], operands).unwrap()
        })[0]
    };
    let reference = *samples.iter().find(|sample| sample.0.len >= 2 * REFERENCE_FFT).unwrap();
    let mut visits = vec![[0.0; VISITS]; samples.len()];
    for visit in 0..VISITS {
        for (&sample, visits) in samples.iter().zip(&mut visits) {
            let (before, seconds) = (time(reference, VISIT / 4), time(sample, VISIT));
            visits[visit] = seconds / before.min(time(reference, VISIT / 4));
        }
    }
    let times: Vec<f64> = visits.iter_mut().map(|visits| median(visits)).collect();
    let cost = |tuning: &Tuning, (plan, [long, _]): (TransformPlan, [usize; 2])| {
        plan.priced(tuning, long, (Sectioning::Whole, 1)).cost as f64
    };
    let row = |(&sample, time): (&(TransformPlan, [usize; 2]), &f64)| {
        core::array::from_fn(|column| {
            let mut probe = Tuning {
                fft_costs: FftCosts::default(),
                ntt_costs: NttCosts::default(),
                ..*tuning
            };
            *costs(&mut probe)[column] = PROBE;
            cost(&probe, sample) / PROBE as f64 / time
        })
    };
    let rows: Vec<[f64; COSTS]> = samples.iter().zip(&times).map(row).collect();
    // The unit is such that a middling FFT costs what it does by the shared numbers, which others are in terms of.
    let is_fft = |(sample, _): &(&(TransformPlan, [usize; 2]), &f64)| sample.0.kind != Kind::Ntt;
    let mut units: Vec<f64> = samples
        .iter()
        .zip(&times)
        .filter(is_fft)
        .map(|(&sample, time)| cost(&Tuning::PLAIN, sample) / time)
        .collect();
    let (weights, unit) = (solve(&rows), median(&mut units));
    for (cost, weight) in costs(tuning).into_iter().zip(weights) {
        *cost = (weight * unit).round() as u64;
    }
    let error = |row: &[f64; COSTS]| {
        (row.iter().zip(weights).map(|(x, weight)| x * weight).sum::<f64>() - 1.0).abs()
    };
    eprintln!(
        "the fit is out by {:.1}% on average",
        100.0 * rows.iter().map(error).sum::<f64>() / rows.len() as f64
    );
}

#[test]
fn a_fit_finds_the_weights_that_made_its_rows() {
    let (mut random, truth): (_, [f64; COSTS]) =
        (Random(1), core::array::from_fn(|column| (column % 5) as f64));
    let mut row = |_| {
        let row: [f64; COSTS] = core::array::from_fn(|_| random.below(100) as f64);
        let total: f64 = row.iter().zip(truth).map(|(x, weight)| x * weight).sum();
        row.map(|x| x / total)
    };
    let weights = solve(&(0..24).map(&mut row).collect::<Vec<_>>());
    assert!(
        weights.iter().zip(truth).all(|(weight, truth)| (weight - truth).abs() < 0.01),
        "{weights:?}"
    );
}
