//! Checks of the NTT's proof against its code.

use super::*;
use crate::common::{Random, assert_product, emulated};
use crate::kernel::Capabilities;
use crate::kernel::ntt::crt::Basis;
use crate::kernel::ntt::primes::PRIMES;
use crate::kernel::ntt::{MAX_BITS, MIN_POINTS, points_for};
use crate::methods::whole::by_transform;
use crate::plan::Limits;
use crate::plan::ntt::{plan, widest_digits};
use crate::plan::tests::shapes;
use crate::plan::{Method, Planner};
use crate::tests::contexts;
use crate::tuning::costs::memory_budget;
use crate::types::{Algorithm, MAX_LIMBS};
use num_bigint::BigUint;

#[test]
fn every_plan_has_room_for_its_coefficients_and_keeps_to_its_budget() {
    let Context { kernels, tuning, .. } = crate::detect::context();
    for (shape, ntt_lanes) in shapes(MAX_LIMBS / 2).zip([1, 2, 4, 8, 8].into_iter().cycle()) {
        let kernels = Capabilities { ntt_lanes, ..kernels.capabilities };
        let planner =
            Planner { tuning, kernels: &kernels, limits: Limits::forcing(Algorithm::Ntt) };
        let Method::Transform(plan @ TransformPlan { kind: Kind::Ntt, .. }) = planner.whole(shape)
        else {
            panic!("{shape:?} got no NTT");
        };
        let modulus: BigUint = PRIMES[..plan.primes].iter().map(|prime| prime.p).product();
        let terms = (64 * shape.short as u64).div_ceil(plan.bits.into());
        assert!(BigUint::from(1000 * terms) << (2 * plan.bits) < modulus * 944_u32, "{plan:?}");
        assert!(plan.bits <= MAX_BITS && plan.bits as usize / 49 == (plan.primes - 1) / 2);
        match plan.sectioning {
            Sectioning::Whole if !plan.can_wrap() => assert!(shape.total() <= plan.capacity()),
            Sectioning::Whole => assert!(shape.long < plan.capacity()),
            Sectioning::Sections(section) => assert!(section + shape.short <= plan.capacity()),
        }
        assert!(
            plan.scratch(shape) as u64 <= memory_budget(shape.total() as u64),
            "{plan:?} for {shape:?}"
        );
    }
}

/// The ranges of `docs/ntt.md` for residues in doubles, in units of `p`.
#[test]
fn the_documented_ranges_in_doubles_follow_from_each_other() {
    for prime in &PRIMES {
        assert!(prime.p < 1 << 49 && prime.p > (1 << 49) / 1000 * 999);
        let (unit, reduced) = (prime.p as f64 / (1_u64 << 53) as f64 * 1.000_001, 0.500_001);
        let product = |x: f64| {
            assert!(x * reduced * (prime.p as f64) < (1_u64 << 51) as f64);
            0.5 + 2.0 * x * reduced * unit
        };
        let forward = |x: f64| reduced + product(x) + product(x + product(x));
        assert!(DIGIT + product(DIGIT) <= 1.8 && forward(1.8) <= 1.8);
        // A leaf has four products of unreduced residues, or eight of reduced or multiplied ones.
        let sum = (4.0 * 1.8 * reduced).max(8.0 * product(1.8) * reduced);
        assert!(sum * (prime.p as f64) < (1_u64 << 51) as f64 * 0.95);
        assert!(0.5 + 2.0 * sum * unit <= 1.334);
        let inverse = |x: f64| product(4.0 * x).max(2.0 * product(2.0 * x));
        assert!(inverse(1.334) <= 1.334 && product(2.0 * 1.334) <= WEIGHTED);
        // A truncated inverse reduces or halves sums of at most two inputs and a product.
        assert!(product(2.0 * 1.334 + product(1.334)) <= 1.334);
    }
}

/// The ranges of `docs/ntt.md` for residues as integers, in units of `p`, with the narrowest multiplier.
#[test]
fn the_documented_ranges_of_integers_follow_from_each_other() {
    for prime in &PRIMES {
        let (p, limit) = (prime.p as f64, (1_u64 << 52) as f64 / prime.p as f64);
        let reduced = (8.0 * (1_u64 << 49) as f64 - 7.0 * p) / p;
        assert!(limit > 8.0 && reduced < 1.01);
        // The forward passes keep their inputs from 1 to this, and a product is from -1 to 1.
        let forward = 6.51;
        let digit = 4.0 + (1_u64 << 48) as f64 / p + 1.0;
        assert!(digit + 1.0 <= forward && 3.0 + reduced + 2.0 <= forward && forward + 1.0 < limit);
        let leaf = 8.0 * (3.0 + reduced + 2.0) * reduced / limit + 1.0 + 8.0 / p;
        assert!(leaf < limit);
    }
}

/// The largest digit in doubles, as it is read.
const DIGIT: f64 = 1.04;
/// The largest weighted residue in doubles.
const WEIGHTED: f64 = 0.667;

#[test]
fn the_columns_of_a_coefficient_are_exact_in_doubles() {
    // In units of 2^98. What is left below 2^100 is far more than `t` times a column of `M`.
    fn check<const P: usize>() {
        for k in 0..P - 1 {
            let digits: u64 = Basis::<P>::BASIS.cofactors.iter().map(|cofactor| cofactor[k]).sum();
            assert!(WEIGHTED * digits as f64 / ((1_u64 << 49) as f64) < 3.999, "column {k} of {P}");
        }
    }
    check::<3>();
    check::<4>();
    check::<5>();
    check::<6>();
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
                    .max(MIN_POINTS * context.kernels.capabilities.ntt_lanes);
                let plan = plan(len, primes, bits, false);
                let (ones, noise) = (vec![u64::MAX; n], random.limbs(n));
                for (a, b) in
                    [(&ones, &ones), (&ones, &ones.clone()), (&noise, &ones), (&noise, &vec![0; n])]
                {
                    let mut out = vec![1; 2 * n];
                    by_transform(&context, &plan, &mut workspace, &mut out, Operands::new(a, b))
                        .unwrap();
                    assert_product(&out, a, b, (&backend, plan));
                }
            }
        }
    }
}

#[test]
fn the_longest_operands_of_each_digit_width() {
    check_parameter_sets(if emulated() { 3000 } else { 70_000 });
}

#[test]
#[ignore = "it takes minutes, and gigabytes"]
fn the_longest_operands_of_each_digit_width_to_20_million_limbs() {
    check_parameter_sets(20_000_000);
}

fn check_random_and_all_ones(
    (backend, context): (&str, &Context),
    plan: &TransformPlan,
    workspace: &mut Workspace,
    [m, n]: [usize; 2],
) {
    for (a, b) in [(Random(2).limbs(m), Random(3).limbs(n)), (vec![u64::MAX; m], vec![u64::MAX; n])]
    {
        let mut out = vec![1; m + n];
        by_transform(context, plan, workspace, &mut out, Operands::new(&a, &b)).unwrap();
        assert_product(&out, &a, &b, (backend, plan));
    }
}

/// A transform this long streams its first pass past the caches, and its rows have several levels of passes.
#[test]
fn natively_a_long_truncated_product() {
    let context = crate::detect::context().forcing(Algorithm::Ntt);
    let lanes = context.kernels.capabilities.ntt_lanes;
    let len = points_for((9 << 17) / lanes) * lanes;
    let plan = plan(len, 3, widest_digits(3, len), false);
    check_random_and_all_ones(
        ("detected", &context),
        &plan,
        &mut Workspace::new(),
        [plan.capacity() / 2; 2],
    );
}

/// Every number of rows, of one block and of four. The operands fill the transform, in each way that the first
/// pass tells apart.
#[test]
fn truncated_products_of_every_number_of_rows() {
    for (backend, context) in contexts() {
        let is_slow = emulated() || backend.starts_with("model") && !crate::common::thorough();
        let longest = if is_slow { 8 } else { 32 } * MIN_POINTS;
        let (context, mut workspace) = (context.forcing(Algorithm::Ntt), Workspace::new());
        let lengths =
            core::iter::successors(Some(MIN_POINTS), |points| Some(points_for(points + 1)));
        for (points, primes) in lengths.take_while(|&points| points <= longest).zip((3..=6).cycle())
        {
            let len = points * context.kernels.capabilities.ntt_lanes;
            let plan = plan(len, primes, widest_digits(primes, 2 * len), false);
            for short in [plan.capacity() / 2, plan.capacity() / 3, 1] {
                check_random_and_all_ones(
                    (&backend, &context),
                    &plan,
                    &mut workspace,
                    [plan.capacity() - short, short],
                );
            }
        }
    }
}

#[test]
fn products_around_the_capacity() {
    for (backend, context) in contexts() {
        let (context, mut workspace) = (context.forcing(Algorithm::Ntt), Workspace::new());
        for (primes, doublings) in [(3, 0), (4, 1), (5, 0), (6, 1)] {
            let len = (MIN_POINTS * context.kernels.capabilities.ntt_lanes) << doublings;
            let plan = plan(len, primes, widest_digits(primes, 3 * len), false);
            let half = plan.capacity() / 2;
            for (m, n) in
                [(half, half - 1), (half, half), (half + 1, half), (2 * half - 1, half / 2)]
            {
                check_random_and_all_ones((&backend, &context), &plan, &mut workspace, [m, n]);
            }
        }
    }
}
