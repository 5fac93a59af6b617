//! Divisions on each back end, of numbers that are made from their results.

use super::{STRIDE, back_ends};
use crate::common::{Pattern, Random, any, big, full, lengths};
use limbmul::arith::{self, Divisor};
use num_bigint::BigUint;

#[test]
fn quotients_and_remainders_at_their_extremes() {
    let (mut random, mut multipliers) = (Random(1), back_ends());
    if multipliers.is_empty() {
        return;
    }
    for (n, pattern) in
        lengths(45, 1500).step_by(STRIDE).flat_map(|n| Pattern::ALL.map(|pattern| (n, pattern)))
    {
        let turn = random.below(multipliers.len());
        let (b, multiplier) = (full(pattern, n, &mut random), &mut multipliers[turn]);
        let (divisor, d) = (Divisor::new_with(multiplier, &b).unwrap(), big(&b));
        for len in [1, 1 + random.below(n), n, n + 1, 1 + random.below(4 * n + 200)] {
            let q = big(&any(len, &mut random));
            let rests = [BigUint::ZERO, &d - 1_u8, big(&random.limbs(n)) % &d];
            let r = &rests[random.below(3)];
            let a = (&q * &d + r).to_u64_digits();
            let expected = Ok((q.to_u64_digits(), r.to_u64_digits()));
            assert!(arith::div_rem(&a, &b) == expected, "{len} by {n}, {pattern:?}");
            assert!(arith::div_rem_with(multiplier, &a, &b) == expected, "{multiplier:?}");
            assert!(divisor.div_rem(&a) == expected, "{len} by a kept {n}, {pattern:?}");
        }
    }
}

/// The vectors divide by a multiple of the divisor that is just below a power of two. Runs of equal bits in the
/// quotient by that multiple make their digits overflow, and so does a remainder near either end of its range.
/// Each kind of vector has its own gap between the divisor and that power.
#[test]
fn dividends_next_to_multiples_of_the_scaled_divisor() {
    let mut random = Random(9);
    for multiplier in &mut back_ends() {
        for (n, gap_bytes) in
            [41, 80, 131].into_iter().flat_map(|n| [15, 27, 29, 55].map(|gap| (n, gap)))
        {
            for pattern in Pattern::ALL {
                let b = full([Pattern::ALL[0], pattern][random.below(2)], n, &mut random);
                let (d, len) = (big(&b), [n, n + 7, 600][random.below(3)]);
                let power = BigUint::from(1_u8) << (8 * (d.bits() / 8 + gap_bytes));
                let (scaled, plain) = (&power / &d * &d, big(&full(pattern, len, &mut random)));
                let (multiple, twice) = (&plain * &scaled, &d * 2_u8);
                for a in [
                    &multiple - &twice,
                    &multiple - 1_u8,
                    &multiple + twice,
                    multiple,
                    plain * power,
                ] {
                    let expected = Ok(((&a / &d).to_u64_digits(), (&a % &d).to_u64_digits()));
                    let found = multiplier.div_rem(&a.to_u64_digits(), &b);
                    assert!(found == expected, "{len} by {n}, {pattern:?}, {multiplier:?}");
                }
            }
        }
    }
}
