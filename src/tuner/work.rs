//! Kinds of work through the public API, timed under several tunings at once.

use super::timing::{multiplier, race_for};
use crate::api::{Multiplier, Prepared};
use crate::common::Random;
use crate::digits;
use crate::sums::Signed;
use crate::tuning::Tuning;
use crate::types::Part;
use std::time::Duration;
use std::vec::Vec;

/// The lengths that are drawn from a range.
const LENGTHS: usize = 16;
const RACE: Duration = Duration::from_millis(50);

/// What is done with operands of some length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Work {
    Product,
    Square,
    /// A product by five times that length.
    Skewed,
    Low,
    Cyclic,
    Prepared,
    /// Of 3 x 3 entries of that length.
    Matrices,
    /// Of 24 coefficients of that length.
    Polynomials,
    /// Of that many coefficients modulo one limb.
    Convolution,
    Division,
    /// A division with no remainder.
    Quotient,
    Root,
    Print,
    Parse,
    /// A power modulo an odd number.
    #[cfg(feature = "modular")]
    Power,
    /// A power modulo one less than a power of two.
    #[cfg(feature = "modular")]
    Mersenne,
    #[cfg(feature = "euclid")]
    Gcd,
    #[cfg(feature = "euclid")]
    Inverse,
}

/// The nanoseconds that `work` takes at this `len` by each of the `multipliers`.
fn times<const N: usize>(work: Work, len: usize, multipliers: &mut [Multiplier; N]) -> [f64; N] {
    let (limbs, mut b, mut out) =
        (Random(1).limbs(24 * len), Random(2).limbs(len), vec![0; 6 * len]);
    // An inverse of two even numbers would end at once, and spoil the timing.
    b[0] |= 1;
    let b = &b;
    let (a, double) = (&limbs[..len], &limbs[..2 * len]);
    let entries: Vec<Signed<&[u64]>> =
        limbs.chunks(len).map(|limbs| Signed { is_negative: false, limbs }).collect();
    let others: Vec<Signed<&[u64]>> = entries.iter().rev().copied().collect();
    let text = if work == Work::Parse { digits::to_string(a, 10).unwrap() } else { "".into() };
    let mut entrants = multipliers.each_mut().map(|multiplier| (multiplier, None::<Prepared>));
    #[cfg(feature = "euclid")]
    let mut turn = 0;
    race_for(RACE, &mut entrants, |(with, prepared)| {
        match work {
            Work::Product => with.mul_into(&mut out[..2 * len], a, b),
            Work::Square => with.sqr_into(&mut out[..2 * len], a),
            Work::Skewed => with.mul_into(&mut out, &limbs[..5 * len], b),
            Work::Low => with.mul_part_into(&mut out[..len], a, b, Part::Low),
            Work::Cyclic => {
                with.mul_part_into(&mut out[..len.next_multiple_of(16)], a, b, Part::Cyclic)
            }
            Work::Prepared => {
                let b = prepared.get_or_insert_with(|| with.prepare(b, len).unwrap());
                with.mul_prepared_into(&mut out[..2 * len], a, b)
            }
            Work::Matrices => with.mul_matrices(&entries[..9], &others[..9], 3, 3, 3).map(drop),
            Work::Polynomials => with.mul_polynomials(&entries, &others).map(drop),
            Work::Convolution => with.mul_polynomials_mod(a, b, u64::MAX).map(drop),
            Work::Division => with.div_rem(double, b).map(drop),
            Work::Quotient => with.div_into(&mut out[..=len], double, b),
            Work::Root => with.sqrt_rem(double).map(drop),
            Work::Print => with.to_string(a, 10).map(drop),
            Work::Parse => with.parse(&text, 10).map(drop),
            #[cfg(feature = "euclid")]
            Work::Gcd | Work::Inverse => {
                // A branch predictor would learn a gcd that was repeated.
                turn = (turn + 1) % (23 * len);
                let a = &limbs[turn..][..len];
                if work == Work::Gcd {
                    with.gcd(a, b).map(drop)
                } else {
                    with.inverse(a, b).map(drop)
                }
            }
            #[cfg(feature = "modular")]
            Work::Power | Work::Mersenne => {
                let modulus = &mut out[..len];
                let limb = |limb: &u64| if work == Work::Power { limb | 1 } else { u64::MAX };
                modulus.iter_mut().zip(b).for_each(|(target, source)| *target = limb(source));
                with.pow_mod(a, &b[..1], modulus).map(drop)
            }
        }
        .unwrap()
    })
}

/// How many times as long `work` takes by each of the `tunings` as by the first: the geometric mean over lengths
/// from `first` to `last`.
pub fn ratios<const N: usize>(
    work: Work,
    (first, last): (usize, usize),
    tunings: [Tuning; N],
) -> [f64; N] {
    let (mut multipliers, mut logs) = (tunings.map(multiplier), [0.0; N]);
    for step in 0..LENGTHS {
        let len =
            first as f64 * (last as f64 / first as f64).powf((step as f64 + 0.5) / LENGTHS as f64);
        let times = times(work, len as usize, &mut multipliers);
        logs.iter_mut().zip(times).for_each(|(log, time)| *log += (time / times[0]).ln());
    }
    logs.map(|log| (log / LENGTHS as f64).exp())
}

/// Prints how long each kind of work takes by the `new` tuning, beside the `old`. After a second run of the tuner,
/// that shows how far the two agree.
pub fn compare(old: &Tuning, new: &Tuning) {
    use Work::*;
    let (short, medium) = ((8, 200), (200, 20_000));
    let products =
        [Product, Square].map(|work| [(work, short), (work, medium), (work, (20_000, 300_000))]);
    let others = [
        Skewed,
        Low,
        Cyclic,
        Prepared,
        Division,
        Root,
        Print,
        Parse,
        #[cfg(feature = "euclid")]
        Gcd,
        #[cfg(feature = "euclid")]
        Inverse,
    ]
    .map(|work| [(work, short), (work, medium)]);
    let sums = [(Matrices, (20, 5000)), (Polynomials, (1, 300)), (Convolution, (300, 30_000))];
    eprintln!("time by the new tuning, over that by the old:");
    for &(work, range) in products.as_flattened().iter().chain(others.as_flattened()).chain(&sums) {
        eprintln!(
            "{:7.3} {work:?}, {} to {} limbs",
            ratios(work, range, [*old, *new])[1],
            range.0,
            range.1
        );
    }
}
