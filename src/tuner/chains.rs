//! Where modular powers gain from vectors.

use super::timing::{best_reach, lengths, multiplier, race};
use crate::common::Random;
use crate::modular::Power;
use crate::tuning::{Chains, LANES_LIMBS, NEVER, Tuning};

/// How many times as fast `count` powers under moduli of `len` limbs are by the second chains as by the first.
fn gain(tuning: &Tuning, sets: [Chains; 2], len: usize, count: usize) -> f64 {
    let (base, exponent, mut modulus) =
        (&Random(1).limbs(len), &Random(2).limbs(len.min(4)), Random(3).limbs(len));
    modulus[0] |= 1;
    let powers = vec![Power { base, exponent, modulus: &modulus }; count];
    let entries = sets.map(|chains| multiplier(Tuning { chains, ..*tuning }));
    let [off, on] = race(entries, |multiplier| drop(multiplier.pow_mod_each(&powers)));
    off / on
}

pub fn measure(tuning: &mut Tuning) {
    let Some(format) = crate::detect::context().kernels.capabilities.modular else { return };
    // Past the longest residue both sets are the same, and their timings would only be noise.
    let longest = (crate::kernel::vector::modular::MAX_DIGITS - 2) * format.digit_bits / 64;
    let sets = [Chains::NEVER, Chains { weights: [1, NEVER], ..Chains::NEVER }];
    let gains: std::collections::BTreeMap<usize, f64> = lengths((2, longest))
        .into_iter()
        .map(|len| (len, gain(tuning, sets, len, 1).ln()))
        .collect();
    let most = gains.keys().copied().max_by(|x, y| gains[x].total_cmp(&gains[y])).unwrap();
    let up = best_reach(gains.range(most..).map(|entry| *entry.0), |len| gains[&len]);
    let down = best_reach(gains.range(..=most).rev().map(|entry| *entry.0), |len| gains[&len]);
    let pairings = [NEVER, 1].map(|paired| Chains { lanes: [1000; _], paired, ..Chains::NEVER });
    let paired = best_reach(lengths((2, longest / 2)).into_iter().rev(), |len| {
        gain(tuning, pairings, len, format.lanes).ln()
    });
    let alone = Chains { weights: [down, up], paired, ..Chains::NEVER };
    let sets = [alone, Chains { lanes: [1000; _], ..alone }];
    let lanes = core::array::from_fn(|band| {
        let ends = [
            band.checked_sub(1).map_or(1, |below| LANES_LIMBS[below] + 1),
            LANES_LIMBS[band].min(longest),
        ];
        let [first, last] = ends.map(|len| gain(tuning, sets, len, format.lanes));
        (10.0 * first.min(last)).round() as u64
    });
    tuning.chains = Chains { lanes, ..alone };
}
