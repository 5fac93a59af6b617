//! Where each method starts. They are settled from the lowest up, with those above switched off.

use super::timing::{best_reach, lengths, multiplier, race};
use crate::common::Random;
use crate::kernel::scalar::MAX_UNROLLED;
use crate::tuning::costs::TERM;
use crate::tuning::{Crossovers, NEVER, Region, Tuning, from, region};
use crate::types::Part;

/// From these lengths of a product and of a square, the FFT outgrows its memory budget. So the NTT starts there even
/// if it is slower.
const LATEST_NTT: [usize; 2] = [400_000, 500_000];

struct Tuner {
    tuning: Tuning,
    square: bool,
    part: Part,
    /// What has been settled so far.
    crossovers: Crossovers,
}

impl Tuner {
    /// The nanoseconds that a product takes under each of two sets of thresholds.
    fn times(&self, sets: [Crossovers; 2], long: usize, short: usize) -> [f64; 2] {
        let (a, other) = (Random(1).limbs(long), Random(2).limbs(short));
        let (b, len) = (
            if self.square { &a } else { &other },
            if self.part == Part::Whole { long + short } else { long },
        );
        let mut outs = [vec![0; len], vec![0; len]];
        let mut sets =
            sets.into_iter().map(|set| multiplier(Tuning { mul: set, sqr: set, ..self.tuning }));
        let entries = outs.each_mut().map(|out| (sets.next().unwrap(), out));
        let times = race(entries, |(multiplier, out)| {
            multiplier.mul_part_into(out, &a, b, self.part).unwrap()
        });
        assert!(outs[0] == outs[1], "the methods disagree at {long} x {short}");
        times
    }

    /// The threshold in `range` that gains the most over it, when `long` gives the long operand's length from
    /// the short one's. `set` applies a threshold.
    fn search(
        &self,
        range: (usize, usize),
        long: impl Fn(usize) -> usize,
        set: impl Fn(&mut Crossovers, usize),
    ) -> usize {
        best_reach(lengths(range).into_iter().rev(), |n| {
            let mut on = self.crossovers;
            set(&mut on, n);
            let [off, on] = self.times([self.crossovers, on], long(n), n);
            (off / on).ln()
        })
    }

    fn settle(&mut self, range: (usize, usize), field: fn(&mut Crossovers) -> &mut usize) {
        *field(&mut self.crossovers) =
            self.search(range, |n| n, |crossovers, n| *field(crossovers) = n);
    }

    fn settle_region(&mut self, range: (usize, usize), field: fn(&mut Crossovers) -> &mut Region) {
        let set = |crossovers: &mut Crossovers, n: usize| *field(crossovers) = from(n);
        // Equal lengths have kernels of their own, which the rest of a region does not meet.
        let balanced = self.search(range, |n| n + usize::from(!self.square), set);
        let thin = match balanced {
            NEVER => return,
            _ if self.square => balanced - 1,
            _ => self.search((1, balanced), |n| 100 * n, set).min(balanced) - 1,
        };
        *field(&mut self.crossovers) = region(balanced, thin);
    }
}

fn vector_limbs() -> Option<usize> {
    crate::detect::context().kernels.capabilities.vector_limbs
}

/// Compares what more rows add to the scalar schoolbook with what they add to the vector one.
pub fn vector_term(tuning: &mut Tuning) {
    let Some(longest) = vector_limbs() else { return };
    let tuner =
        Tuner { tuning: *tuning, square: false, part: Part::Whole, crossovers: Crossovers::NEVER };
    let sets =
        [Crossovers::NEVER, Crossovers { vector: from(1), vector_equal: 1, ..Crossovers::NEVER }];
    let [few, many] = [longest / 4, longest / 2].map(|rows| tuner.times(sets, 4 * longest, rows));
    tuning.vector_term =
        ((TERM as f64 * (many[1] - few[1]) / (many[0] - few[0])).round() as u64).clamp(1, TERM);
}

pub fn measure(tuning: &Tuning, square: bool) -> Crossovers {
    /// A narrow multiplier makes every method start sooner.
    const SCALE: usize = if cfg!(narrow_multiplier) { 2 } else { 1 };
    let mut tuner =
        Tuner { tuning: *tuning, square, part: Part::Whole, crossovers: Crossovers::NEVER };
    tuner.settle((9, 80), |crossovers| &mut crossovers.karatsuba);
    tuner.settle((MAX_UNROLLED + 1, 2 * MAX_UNROLLED), |crossovers| {
        &mut crossovers.unrolled_karatsuba
    });
    if let Some(longest) = vector_limbs() {
        (tuner.crossovers.vector, tuner.crossovers.vector_equal) = (from(1), 1);
        tuner.settle((24, longest), |crossovers| &mut crossovers.vector_karatsuba);
        tuner.crossovers.vector = Region::NEVER;
        tuner.settle_region((7 / SCALE, longest), |crossovers| &mut crossovers.vector);
        tuner.crossovers.vector_equal = NEVER;
        tuner.settle((tuner.crossovers.vector.balanced, longest), |crossovers| {
            &mut crossovers.vector_equal
        });
    }
    tuner.settle((60 / SCALE, 3000), |crossovers| &mut crossovers.toom3);
    tuner.settle_region((40 / SCALE, 3000), |crossovers| &mut crossovers.fft);
    let latest = LATEST_NTT[usize::from(square)];
    tuner.settle((8_000, latest), |crossovers| &mut crossovers.ntt);
    tuner.crossovers.ntt = tuner.crossovers.ntt.min(latest);
    if let Some(longest) = vector_limbs() {
        tuner.part = Part::Low;
        tuner.settle((tuner.crossovers.vector.balanced, longest), |crossovers| {
            &mut crossovers.vector_band
        });
    }
    tuner.crossovers
}
