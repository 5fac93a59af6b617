//! Checks of the FFT's proof against its code.

use super::*;
use crate::common::{Random, assert_product, emulated, from_fields};
use crate::kernel::fft::{Format, MAX_BITS, roots, scale};
use crate::methods::whole::by_transform;
use crate::plan::Limits;
use crate::plan::Method;
use crate::plan::bound::Norms;
use crate::plan::length::{Length, MAX_LEN};
use crate::plan::tests::shapes;
use crate::tests::contexts;
use crate::types::Algorithm;
use num_bigint::BigInt;
use std::vec::Vec;

fn forced_plan(context: &Context, shape: Shape) -> (TransformPlan, Length) {
    let limits = Limits { fft: context.limits.fft, ..Limits::forcing(Algorithm::Fft) };
    match (Context { limits, ..*context }).planner().whole(shape) {
        Method::Transform(plan @ TransformPlan { kind: Kind::Fft(length), .. }) => (plan, length),
        other => panic!("{shape:?} got {other:?}"),
    }
}

/// Fraction bits of the reference arithmetic.
const PRECISION: u32 = 200;

/// Pi by Machin's formula.
fn pi() -> BigInt {
    let arctan_of_inverse = |x: i32| -> BigInt {
        (0..100)
            .map(|k: u32| {
                (BigInt::from(1 - 2 * (k as i32 % 2)) << PRECISION)
                    / (BigInt::from(x).pow(2 * k + 1) * (2 * k + 1))
            })
            .sum()
    };
    16 * arctan_of_inverse(5) - 4 * arctan_of_inverse(239)
}

/// `exp(i angle)` by its Taylor series, with no reduction of the angle.
fn exp_i(angle: &BigInt) -> [BigInt; 2] {
    let (mut sums, mut term) = ([BigInt::ZERO, BigInt::ZERO], BigInt::from(1) << PRECISION);
    for k in 0..70 {
        sums[k % 2] += if k % 4 < 2 { term.clone() } else { -&term };
        term = ((term * angle) >> PRECISION) / (k + 1);
    }
    sums
}

#[test]
fn twiddles_reach_their_claimed_accuracy() {
    let (pi, mut random) = (pi(), Random(1));
    let allowed = BigInt::from(64 + 1) << (PRECISION - 60);
    let small = [3, 5, 7, 16, 48, 80, 112]
        .into_iter()
        .flat_map(|order| (0..order).map(move |k| (k, order)));
    let large = (0..if emulated() { 100 } else { 20_000 }).map(|_| {
        let order = (2 * random.below(4) as u64 + 1) << random.below(34);
        (random.limb() % order, order)
    });
    for (k, order) in small.chain(large) {
        for (part, exact) in roots::root(k, order).into_iter().zip(exp_i(&(&pi * 2 * k / order))) {
            let scaled = part * (1_u64 << 53) as f64;
            assert_eq!(scaled.fract(), 0.0);
            let error = (BigInt::from(scaled as i64) << (PRECISION - 53)) - exact;
            assert!(error.magnitude() <= allowed.magnitude(), "root {k} of {order}");
        }
    }
}

/// The bound as `docs/fft.md` states it: a product of factors, with nothing linearized.
fn documented_error(format: Format, length: &Length) -> f64 {
    let (u, root_2, fused) = (f64::EPSILON / 2.0, 2_f64.sqrt(), format.fused);
    let factor = |units: f64| (units * u).ln_1p();
    let multiplication = if fused { factor(2.0) } else { factor(1.0 + root_2) };
    let rotation = multiplication + factor(root_2 * (0.5 + 1.0 / 128.0));
    let odd = roots::odd_factor(length.points);
    let (levels, k) = (length.points.trailing_zeros(), (odd / 2 + usize::from(!fused)) as f64);
    let first = if odd == 1 { 0.0 } else { factor((3.2 + 2.0 * k).max(root_2 * (k + 2.0) + 1.02)) };
    let transform = first
        + f64::from(levels / 2) * (rotation + 2.0 * factor(1.0))
        + f64::from(levels % 2) * (rotation + factor(1.0));
    let lanes = format.lanes as f64;
    let (transform, leaf) = match format.lanes {
        1 => (transform, multiplication),
        8 => (
            transform + 2.0 * rotation + 2.0 * factor(1.0),
            multiplication + 2.0 * rotation + factor(1.0),
        ),
        _ => (transform, rotation + factor(root_2 * lanes) + factor(1.0)),
    };
    (3.0 * transform + leaf + 2.0 * factor(1.0)).exp_m1()
}

#[test]
fn every_length_keeps_to_the_documented_bound() {
    for (backend, context) in contexts() {
        let format = context.kernels.capabilities.fft;
        for length in Length::all(format, 1) {
            assert!(
                length.bound.limit as f64 * documented_error(format, &length) < 0.5,
                "{backend}: {length:?}"
            );
            // Rounding by a bias needs coefficients below 2^51 in magnitude.
            assert!(length.bound.limit < 1 << 49);
        }
    }
}

#[test]
fn every_plan_has_a_second_that_is_exact_for_any_digits() {
    for (backend, context) in contexts() {
        for shape in shapes(if usize::BITS >= 64 { 10_000_000 } else { 100_000 }) {
            let (plan, length) = forced_plan(&context, shape);
            let safe = length.for_any_norms(plan.bits, shape);
            let section = safe.sectioning.section(shape.long);
            // Only a square may wrap around, and the square that recovers it must be shorter.
            let least_capacity = if shape.square { shape.long + 1 } else { section + shape.short };
            assert!(plan.bits >= 9 && least_capacity <= safe.capacity(), "{backend}: {safe:?}");
            let norm = |limbs: usize| {
                (((64.0 * limbs as f64 / f64::from(safe.bits)).floor() + 1.0).sqrt())
                    * f64::from(1 << (safe.bits - 1))
            };
            assert!(
                norm(section)
                    * norm(shape.short)
                    * documented_error(context.kernels.capabilities.fft, &length)
                    < 0.5,
                "{backend}: {safe:?}"
            );
        }
    }
}

/// Operands whose balanced digits are as large as they can be, in several rhythms, and the plain
/// extremes.
fn worst_cases(len: usize, bits: u32) -> Vec<Vec<u64>> {
    let (half, digits) = (1_u64 << (bits - 1), 64 * len / bits as usize);
    let wave = |period: usize| {
        from_fields(len, bits, |i| if (i / period).is_multiple_of(2) { half } else { half - 1 })
    };
    let mut cases: Vec<Vec<u64>> = [usize::MAX, 1, 2, 7, 64, (digits / 2).max(1)].map(wave).into();
    cases.extend([from_fields(len, bits, |_| half - 1), vec![u64::MAX; len], vec![0; len]]);
    cases
}

/// Runs the worst cases at the longest transform that each odd factor and digit width may use.
fn check_parameter_sets(longest: usize) {
    for (backend, context) in contexts() {
        let (format, mut workspace) = (context.kernels.capabilities.fft, Workspace::new());
        for (odd, bits) in
            [1, 3, 5, 7].into_iter().flat_map(|odd| (9..=MAX_BITS).map(move |bits| (odd, bits)))
        {
            let half = |length: &Length| length.capacity(bits) / 2;
            let allowed = |length: &Length| {
                roots::odd_factor(length.points) == odd
                    && length.bound.allows(half(length), half(length), bits, Norms::Any)
            };
            let Some(length) = Length::all(format, 1)
                .filter(allowed)
                .last()
                .filter(|length| length.len <= longest)
            else {
                continue;
            };
            let (plan, n) = (length.plan(bits, false), half(&length));
            let digits = (64 * n / bits as usize + 1) as f64;
            let bound = digits * 4_f64.powi(bits as i32 - 1) * documented_error(format, &length);
            let cases = worst_cases(n, bits);
            for (a, b) in
                cases.iter().map(|a| (a, a)).chain([(&cases[0], &cases[1]), (&cases[0], &cases[6])])
            {
                let mut out = vec![1; 2 * n];
                let factors = Factors { a, b, spectrum: None };
                try_mul(&context, &plan, &mut workspace, &mut out, &factors).unwrap().unwrap();
                let scratch = workspace.scratch(plan.scratch(Shape::square(n))).unwrap();
                assert_product(&out, a, b, (&backend, plan));
                let coefficients = aligned(scratch)[..2 * length.len]
                    .iter()
                    .map(|&bits| f64::from_bits(bits) / scale(length.points, format.lanes) as f64);
                let observed = coefficients.map(|c| (c - c.round()).abs()).fold(0.0, f64::max);
                assert!(observed <= bound, "{backend}, {plan:?}: {observed} > {bound}");
            }
        }
    }
}

#[test]
fn worst_cases_stay_under_the_bound() {
    check_parameter_sets(if emulated() { 1 << 12 } else { 1 << 17 });
}

#[test]
#[ignore = "it takes minutes, and gigabytes"]
fn worst_cases_stay_under_the_bound_at_every_length() {
    check_parameter_sets(MAX_LEN);
}

#[test]
fn the_cheapest_plan_for_any_digits_passes_for_them_and_leaves_a_square_whole() {
    let context = crate::detect::context().forcing(Algorithm::Fft);
    let context = Context { limits: Limits { fft: Some(Norms::Any), ..context.limits }, ..context };
    for shape in shapes(100_000) {
        let (plan, length) = forced_plan(&context, shape);
        let long = if let Sectioning::Sections(len) = plan.sectioning { len } else { shape.long };
        assert!(length.bound.allows(long, shape.short, plan.bits, Norms::Any), "{plan:?}");
        assert!(!shape.square || plan.sectioning == Sectioning::Whole, "{shape:?}: {plan:?}");
    }
}

#[test]
fn operands_that_are_not_certified_are_multiplied_again() {
    for (backend, context) in contexts() {
        let (context, mut workspace, mut refused) =
            (context.forcing(Algorithm::Fft), Workspace::new(), 0);
        for shape in shapes(if emulated() { 40 } else { 700 }).filter(|shape| shape.long < 5000) {
            let plan = forced_plan(&context, shape).0;
            let [a, other] = [shape.long, shape.short]
                .map(|len| from_fields(len, plan.bits, |_| 1 << (plan.bits - 1)));
            let (b, mut out) =
                (if shape.square { &a } else { &other }, vec![1; shape.long + shape.short]);
            by_transform(&context, &plan, &mut workspace, &mut out, Operands::new(&a, b)).unwrap();
            assert_product(&out, &a, b, (&backend, plan));
            let top = try_mul(
                &context,
                &plan,
                &mut workspace,
                &mut out,
                &Factors { a: &a, b, spectrum: None },
            );
            refused += usize::from(top == Ok(None));
        }
        assert!(refused > 10, "{backend} refused only {refused}");
    }
}

/// `docs/sums.md` adds one rounding for each of a sum's 16 terms to the bound for a product.
#[test]
fn every_plan_for_sums_keeps_to_the_documented_bound() {
    use crate::plan::sums::{Side, SumsOutline, SumsPlan, term_limit};
    for (backend, context) in contexts() {
        let planner = context.forcing(Algorithm::Fft).planner();
        for len in core::iter::successors(Some(1), |len| Some(len + 1 + len / 9))
            .take_while(|&len| len < 50_000)
        {
            let side = Side { lines: 2, entries: 32, longest: len, mean: len };
            let outline = SumsOutline {
                sides: [side; 2],
                inner: 16,
                terms: 64,
                is_square: false,
                packed: None,
                budget: u64::MAX,
            };
            let SumsPlan::Shared(tiling) = planner.sums(&outline) else {
                panic!("{len} limbs get no tiles")
            };
            let Kind::Fft(length) = tiling.transform.kind else { panic!("{len} limbs get no FFT") };
            let product = documented_error(context.kernels.capabilities.fft, &length);
            let sum = (product.ln_1p() + 16.0 * (f64::EPSILON / 2.0).ln_1p()).exp_m1();
            assert!(term_limit(&tiling.transform) as f64 * sum < 0.5, "{backend}: {length:?}");
        }
    }
}
