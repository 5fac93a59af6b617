//! Checks of the NTT's proof against its code.

use super::super::tests::{contexts, shapes};
use super::*;
use crate::common::{Random, assert_product, emulated};
use crate::{Algorithm, MAX_LIMBS};
use num_bigint::BigUint;
use std::vec;

#[test]
fn every_plan_has_room_for_its_coefficients_and_keeps_to_its_budget() {
    for (lanes, shape) in shapes(MAX_LIMBS / 2, Algorithm::Ntt)
        .zip([1, 2, 4, 8, 8].into_iter().cycle())
        .map(|(shape, lanes)| (lanes, shape))
    {
        let plan = Plan::new(lanes, shape);
        let modulus: BigUint = PRIMES[..plan.primes].iter().map(|prime| prime.p).product();
        let terms = (64 * shape.short as u64).div_ceil(plan.bits.into());
        assert!(BigUint::from(terms) << (2 * plan.bits) < modulus, "{plan:?}");
        assert!((49..=MAX_BITS).contains(&plan.bits));
        match plan.fit {
            Fit::Once => assert!(shape.long < plan.capacity()),
            Fit::Strips(strip) => assert!(strip + shape.short <= plan.capacity()),
        }
        assert!(plan.scratch(&shape) as u64 <= shape.budget, "{plan:?} for {shape:?}");
    }
}

/// The ranges of `docs/ntt.md` for residues in doubles, in units of `p`.
#[test]
fn residues_in_doubles_stay_in_range() {
    for prime in &PRIMES {
        assert!(prime.p < 1 << 49 && prime.p > (1 << 49) / 1000 * 999);
        let (unit, reduced) = (prime.p as f64 / (1_u64 << 53) as f64 * 1.000_001, 0.500_001);
        let product = |x: f64| {
            assert!(x * reduced * (prime.p as f64) < (1_u64 << 51) as f64);
            0.5 + 2.0 * x * reduced * unit
        };
        let forward = |x: f64| reduced + product(x) + product(x + product(x));
        assert!(forward(1.8) <= 1.8 && forward(1.1) <= 1.8);
        let sum = 4.0 * 1.8 * reduced;
        assert!(sum * (prime.p as f64) < (1_u64 << 51) as f64 * 0.95);
        assert!(0.5 + 2.0 * sum * unit <= 1.4);
        let inverse = |x: f64| product(4.0 * x).max(2.0 * product(2.0 * x));
        assert!(inverse(1.4) <= 1.4 && product(2.0 * 1.4) <= 0.7);
    }
}

/// All ones give the largest coefficients, and a digit width's longest operand the least room.
fn check_parameter_sets(longest: usize) {
    let mut random = Random(1);
    for (backend, context) in contexts() {
        let (context, mut workspace) = (context.forcing(Algorithm::Ntt), Workspace::new());
        for primes in 3..=PRIMES.len() {
            for n in
                (1..longest).filter(|&n| widest_digits(primes, n + 1) < widest_digits(primes, n))
            {
                let bits = widest_digits(primes, n);
                let len = (128 * n)
                    .div_ceil(bits as usize)
                    .next_power_of_two()
                    .max(MIN_POINTS * context.kernels.ntt.lanes());
                let plan = Plan { len, primes, bits, fit: Fit::Once };
                let (ones, noise) = (vec![u64::MAX; n], random.limbs(n));
                for (a, b) in
                    [(&ones, &ones), (&ones, &ones.clone()), (&noise, &ones), (&noise, &vec![0; n])]
                {
                    let mut out = vec![1; 2 * n];
                    plan.mul(&context, &mut workspace, &mut out, a, b).unwrap();
                    assert_product(&out, a, b, (backend, plan));
                }
            }
        }
    }
}

#[test]
fn the_longest_operands_of_each_digit_width() {
    check_parameter_sets(if emulated() { 3000 } else { 300_000 });
}

#[test]
#[ignore = "it takes minutes, and gigabytes"]
fn the_longest_operands_of_each_digit_width_to_20_million_limbs() {
    check_parameter_sets(20_000_000);
}

#[test]
fn products_around_the_capacity() {
    let mut random = Random(2);
    for (backend, context) in contexts() {
        let (context, mut workspace) = (context.forcing(Algorithm::Ntt), Workspace::new());
        for (primes, doublings) in [(3, 0), (4, 1), (5, 0), (6, 1)] {
            let len = (MIN_POINTS * context.kernels.ntt.lanes()) << doublings;
            let plan = Plan { len, primes, bits: widest_digits(primes, 3 * len), fit: Fit::Once };
            let half = plan.capacity() / 2;
            for (m, n) in
                [(half, half - 1), (half, half), (half + 1, half), (2 * half - 1, half / 2)]
            {
                for (a, b) in
                    [(random.limbs(m), random.limbs(n)), (vec![u64::MAX; m], vec![u64::MAX; n])]
                {
                    let mut out = vec![1; m + n];
                    plan.mul(&context, &mut workspace, &mut out, &a, &b).unwrap();
                    assert_product(&out, &a, &b, (backend, plan));
                }
            }
        }
    }
}
