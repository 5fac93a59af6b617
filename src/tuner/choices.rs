//! Fits each of the other numbers by trying it higher and lower, on the work whose method it decides.

use super::work::{Work, ratios};
use crate::tuning::Tuning;

/// One number: where it is, the least and the most that it may be, and the work and lengths that show it.
type Number = (fn(&mut Tuning) -> &mut usize, (usize, usize), Work, (usize, usize));

/// What a number is multiplied by. The first leaves it as it is.
const FACTORS: [f64; 7] = [1.0, 0.35, 0.55, 0.75, 1.35, 1.8, 2.8];
/// A number only changes if the work then takes less than this share of its time. Noise alone would not do that.
const LEAST_GAIN: f64 = 0.985;

fn settle(tuning: &mut Tuning, numbers: &[Number]) {
    for &(field, (least, most), work, lengths) in numbers {
        let trials = FACTORS.map(|factor| {
            let mut trial = *tuning;
            let number = field(&mut trial);
            *number = ((*number as f64 * factor) as usize).clamp(least, most);
            trial
        });
        let timed = ratios(work, lengths, trials).into_iter().zip(trials);
        let (ratio, best) = timed.min_by(|x, y| x.0.total_cmp(&y.0)).unwrap();
        if ratio < LEAST_GAIN {
            *tuning = best;
        }
    }
}

const ANY: (usize, usize) = (1, 1 << 20);

pub fn costs(tuning: &mut Tuning) {
    let fft = tuning.mul.fft.balanced.min(1000);
    settle(
        tuning,
        &[
            (|tuning| &mut tuning.choices.low_product, (1, 64), Work::Product, (4000, 60_000)),
            (|tuning| &mut tuning.choices.section, (1800, 2500), Work::Skewed, (fft, 20_000)),
            (|tuning| &mut tuning.choices.prepared, (1, 1024), Work::Prepared, (fft / 3, 2 * fft)),
            (|tuning| &mut tuning.choices.band, ANY, Work::Low, (10, 120)),
            (|tuning| &mut tuning.choices.split, ANY, Work::Cyclic, (48, 600)),
            (|tuning| &mut tuning.choices.split_limb, ANY, Work::Cyclic, (48, 2000)),
            (|tuning| &mut tuning.choices.leaves, ANY, Work::Matrices, (fft / 6, 2 * fft)),
            (|tuning| &mut tuning.choices.uncached_tile, ANY, Work::Matrices, (3000, 30_000)),
            (|tuning| &mut tuning.choices.packing_limb, ANY, Work::Polynomials, (1, 300)),
            (|tuning| &mut tuning.choices.convolution, ANY, Work::Convolution, (300, 30_000)),
        ],
    );
}

const JOBS: &[Number] = &[
    (|tuning| &mut tuning.jobs.recursion, (9, 1000), Work::Division, (12, 100)),
    (|tuning| &mut tuning.jobs.svoboda, (1, 1000), Work::Division, (20, 130)),
    (|tuning| &mut tuning.jobs.blocks, ANY, Work::Division, (30, 600)),
    (|tuning| &mut tuning.jobs.newton, (3, 1000), Work::Division, (60, 600)),
    (|tuning| &mut tuning.jobs.cyclic, ANY, Work::Division, (100, 1000)),
    // The best lengths for these methods may be further off than one trial reaches, and depend on those above.
    (|tuning| &mut tuning.jobs.svoboda, (1, 1000), Work::Division, (16, 48)),
    (|tuning| &mut tuning.jobs.blocks, ANY, Work::Division, (100, 1200)),
    (|tuning| &mut tuning.jobs.svoboda_end, ANY, Work::Division, (100, 320)),
    (|tuning| &mut tuning.jobs.svoboda_quotient, ANY, Work::Quotient, (30, 320)),
    (|tuning| &mut tuning.jobs.root, (9, 1000), Work::Root, (22, 250)),
    (|tuning| &mut tuning.jobs.prepared, ANY, Work::Parse, (400, 4000)),
    (|tuning| &mut tuning.jobs.print, (65, 4000), Work::Print, (130, 1200)),
    (|tuning| &mut tuning.jobs.print, (65, 4000), Work::Print, (600, 3000)),
    (|tuning| &mut tuning.jobs.vector_print, (1, 1000), Work::Print, (6, 46)),
    (|tuning| &mut tuning.jobs.vector_parse, (1, 1000), Work::Parse, (4, 46)),
    (|tuning| &mut tuning.jobs.parse, (9, 256), Work::Parse, (10, 100)),
    #[cfg(feature = "modular")]
    (|tuning| &mut tuning.jobs.folding, (2, 1000), Work::Mersenne, (2, 20)),
    #[cfg(feature = "modular")]
    (|tuning| &mut tuning.jobs.halves, (17, 1000), Work::Power, (17, 120)),
    #[cfg(feature = "modular")]
    (|tuning| &mut tuning.jobs.division, (9, 1000), Work::Power, (40, 200)),
    #[cfg(feature = "euclid")]
    (|tuning| &mut tuning.jobs.lehmer, (3, 200), Work::Gcd, (12, 80)),
    #[cfg(feature = "euclid")]
    (|tuning| &mut tuning.jobs.doubles, ANY, Work::Inverse, (16, 120)),
    #[cfg(feature = "euclid")]
    (|tuning| &mut tuning.jobs.half_gcd, ANY, Work::Gcd, (1500, 4000)),
    #[cfg(feature = "euclid")]
    (|tuning| &mut tuning.jobs.gcd, ANY, Work::Gcd, (250, 2000)),
];

pub fn jobs(tuning: &mut Tuning) {
    settle(tuning, JOBS);
}

#[test]
fn the_jobs_are_exact_with_every_threshold_at_either_end_of_its_range() {
    use crate::common::Random;
    use crate::{arith, digits};
    for is_least in [true, false] {
        let mut tuning = *crate::detect::context().tuning;
        for (field, (least, most), ..) in JOBS {
            *field(&mut tuning) = if is_least { *least } else { *most };
        }
        let (with, mut random) = (&mut super::timing::multiplier(tuning), Random(1));
        #[cfg(feature = "euclid")]
        for len in (1..20).chain([33, 70]) {
            use crate::common::{euclid::check, pairs::hard_pairs};
            hard_pairs(len, &mut random).iter().for_each(|(a, b)| check(with, a, b));
        }
        for len in (1..70).chain([129, 200]) {
            for (a, b) in
                [(random.limbs(2 * len), random.limbs(len)), (vec![!0; 2 * len], vec![!0; len])]
            {
                assert_eq!(with.div_rem(&a, &b), arith::div_rem(&a, &b));
                let mut quotient = vec![0; len + 1];
                with.div_into(&mut quotient, &a, &b).unwrap();
                assert_eq!(crate::types::trimmed(&quotient), arith::div_rem(&a, &b).unwrap().0);
                assert_eq!(with.sqrt_rem(&a), arith::sqrt_rem(&a));
                for base in [3, 10, 36] {
                    let text = with.to_string(&b, base).unwrap();
                    assert_eq!(Ok(&text), digits::to_string(&b, base).as_ref());
                    assert_eq!(
                        with.parse(text, base),
                        digits::parse(digits::to_string(&b, 16).unwrap(), 16)
                    );
                }
                #[cfg(feature = "modular")]
                assert_eq!(with.pow_mod(&a, &[77_777], &b), crate::modular::pow(&a, &[77_777], &b));
            }
        }
    }
}
