//! Tests of what the public API cannot aim at: thresholds, scratch, and kernels that it passes
//! over.

use super::arena::Workspace;
use super::recursion::Recursion;
use super::*;
use crate::common::{Pattern, Random, assert_product, emulated, from_fields, thorough};
use crate::kernel::table::{LOOPED_LIMBS, ShortTable, TABLE_LIMBS};
use crate::kernel::vector::{EXTREME_DIGITS, STACK_LIMBS, is_balanced};
use crate::plan::Kind;
use crate::plan::length::Length;
use crate::tests::contexts;
use crate::tuning::costs::{REMEMBERED_LIMBS, THREADED_SUM_LIMBS};
use crate::tuning::{Crossovers, cores};
use crate::types::{Algorithm, MAX_LIMBS, Shape};
use std::vec::Vec;

impl Context<'_> {
    pub fn forcing(self, algorithm: Algorithm) -> Self {
        Self { limits: Limits::forcing(algorithm), ..self }
    }
}

/// The lengths of the short operand at which something changes.
fn edges(context: &Context, crossovers: Crossovers) -> Vec<usize> {
    let Crossovers {
        vector,
        vector_equal,
        vector_band: _,
        vector_karatsuba,
        unrolled_karatsuba,
        karatsuba,
        toom3,
        fft,
        ntt,
    } = crossovers;
    let mut sizes =
        vec![TABLE_LIMBS / 2, STACK_LIMBS / 2, REMEMBERED_LIMBS / 2, vector.balanced, vector.thin];
    sizes.extend([vector_equal, vector_karatsuba, unrolled_karatsuba, karatsuba, toom3]);
    sizes.extend([fft.balanced, fft.thin, ntt]);
    sizes.extend(context.kernels.capabilities.vector_limbs);
    let longest = if thorough() { 1_000_000 } else { 110_000 };
    sizes.retain(|&size| size < if emulated() { 2000 } else { longest });
    sizes
}

#[test]
fn every_threshold_plus_and_minus_one() {
    let mut random = Random(1);
    // Few CPUs that run the tests would pick these sets.
    let kernels = crate::detect::context().kernels;
    let rare = [&cores::neon_slow_multiplier::TUNING, &cores::unoptimized::TUNING]
        .map(|tuning| ("a rare set".into(), Context::new(kernels, tuning)));
    for (backend, context) in contexts().chain(rare) {
        let (mut workspace, Tuning { mul, sqr, .. }) = (Workspace::new(), *context.tuning);
        for (square, crossovers) in [(false, mul), (true, sqr)] {
            for short in edges(&context, crossovers).into_iter().flat_map(|n| n.max(2) - 1..=n + 1)
            {
                let ratios: &[usize] = if square || short > 2000 { &[1] } else { &[1, 2, 40] };
                for ratio in ratios {
                    for pattern in [Pattern::Random, Pattern::Ones] {
                        let [a, other] =
                            [ratio * short, short].map(|n| pattern.limbs(n, &mut random));
                        let b = if square { &a } else { &other };
                        let mut out = vec![1; a.len() + b.len()];
                        whole::mul(&context, &mut workspace, &mut out, &a, b).unwrap();
                        assert_product(&out, &a, b, &backend);
                    }
                }
            }
        }
    }
}

#[test]
fn the_table_takes_just_the_short_shapes_that_are_chosen_for_one_kernel() {
    let (long, other) = (Random(4).limbs(200), Random(5).limbs(STACK_LIMBS / 2 + 1));
    let kernels = contexts().last().unwrap().1.kernels;
    let can_split = kernels.vector.is_some_and(|vector| vector.karatsuba_kernel().is_some());
    for (name, tuning) in cores::ALL {
        let (context, table) = (Context::new(kernels, tuning), ShortTable::empty());
        crate::detect::fill(&table, &context);
        let has_kernel = |shape: Shape| match context.planner().whole(shape) {
            Method::ScalarBasecase => kernels.scalar.kernel(shape).is_some(),
            _ if shape.total() > STACK_LIMBS => false,
            Method::VectorKaratsuba { floor } => {
                can_split && shape.long / 2 < floor && is_balanced(shape.long, shape.short)
            }
            method => method == Method::VectorBasecase,
        };
        // A longer shape has an entry if the shortest one that is past the full table shares it.
        let expected = |shape: Shape| {
            let first = (TABLE_LIMBS + 1).saturating_sub(shape.short).max(shape.short);
            let methods = [Shape::product(first, shape.short), shape]
                .map(|shape| context.planner().whole(shape));
            let shares = methods[0] == methods[1]
                || can_split
                    && matches!(methods, [Method::VectorKaratsuba { .. }, Method::VectorBasecase]);
            let reached =
                shape.short <= LOOPED_LIMBS && (shape.square || shape.long < first || shares);
            reached && has_kernel(shape)
        };
        for b in (1..=other.len()).filter(|&n| n < 36 || n % 12 <= 1).map(|n| &other[..n]) {
            let pairs = (b.len()..=long.len()).map(|m| (&long[..m], b)).chain([(b, b)]);
            for (a, b) in pairs {
                let (shape, mut out) = (Shape::of(a, b), vec![1; a.len() + b.len()]);
                assert_eq!(table.try_mul(&mut out, b, a), expected(shape), "{name}: {shape:?}");
                assert_eq!(table.try_mul(&mut out, a, b), expected(shape), "{name}: {shape:?}");
                if expected(shape) && b.len() > TABLE_LIMBS / 2 {
                    assert_product(&out, a, b, name);
                }
            }
            let taken = table.try_sqr(&mut vec![1; 2 * b.len()], b);
            assert_eq!(taken, expected(Shape::of(b, b)), "{name}: {} squared", b.len());
        }
    }
}

#[test]
fn the_vector_kernels_at_every_shape() {
    let mut random = Random(2);
    for (backend, Context { kernels, .. }) in contexts() {
        let (Some(vector), Some(limit)) = (kernels.vector, kernels.capabilities.vector_limbs)
        else {
            continue;
        };
        let mut shapes: Vec<(usize, usize)> =
            (1..=48).flat_map(|m| (1..=m).map(move |n| (m, n))).collect();
        shapes.extend(
            (49..=limit)
                .step_by(if emulated() { 9 } else { 1 })
                .flat_map(|n| [(n, n), (n + random.below(n / 2), n), (n + random.below(500), n)]),
        );
        shapes.extend([(2 * limit, limit), (2 * limit - 5, limit), (1000, 1000)]);
        for (m, n) in shapes {
            // Digits that alternate in runs make Karatsuba's differences as large as they can be.
            let (bits, run) = ([48, 52][random.below(2)], random.limb() as usize);
            let extreme = |len: usize| {
                from_fields(len, bits, |i| {
                    u64::from((i & run).count_ones() % 2) * ((1 << bits) - 1)
                })
            };
            let mut repeated = |len: usize| {
                // The last two have the greatest differences between their halves.
                let digits = [&EXTREME_DIGITS[..], &[0xff_ffff, 0xff_ffff << 24]].concat();
                let digit = digits[random.below(digits.len())];
                from_fields(len, 48, |_| digit)
            };
            let mut operands = vec![(extreme(m), extreme(n)), (repeated(m), repeated(n))];
            let patterns = [Pattern::Random, Pattern::Ones, Pattern::any(&mut random)];
            operands.extend(
                patterns
                    .map(|pattern| (pattern.limbs(m, &mut random), pattern.limbs(n, &mut random))),
            );
            for (a, b) in operands.iter().flat_map(|(a, b)| [(a, b), (b, b)]) {
                let mut out = vec![1; a.len() + n];
                for floor in [None, Some(1), Some(usize::MAX)] {
                    vector.mul(
                        &mut out,
                        a,
                        b,
                        floor,
                        &mut vec![u64::MAX; vector.scratch(a.len(), n)],
                    );
                    assert_product(&out, a, b, (&backend, floor));
                    out.fill(1);
                }
                if out.len() <= STACK_LIMBS {
                    vector.mul_on_stack(&mut out, a, b);
                    assert_product(&out, a, b, (&backend, "on the stack"));
                }
            }
        }
    }
}

#[test]
#[cfg_attr(panic = "abort", ignore = "it catches a panic")]
fn a_vector_kernel_refuses_lengths_that_it_cannot_take() {
    use std::panic::{AssertUnwindSafe, catch_unwind};
    let limbs = Random(1).limbs(300);
    for (backend, Context { kernels, .. }) in contexts() {
        let Some(vector) = kernels.vector else { continue };
        for (total, m, n) in [(99, 50, 50), (101, 50, 50), (220, 20, 200), (50, 50, 0)] {
            let (out, scratch) = (&mut vec![0; total], &mut vec![0; vector.scratch(300, 300)]);
            let product = || vector.mul(out, &limbs[..m], &limbs[1..][..n], None, scratch);
            assert!(catch_unwind(AssertUnwindSafe(product)).is_err(), "{backend}: {m} x {n}");
        }
    }
}

#[cfg(all(unix, not(miri)))]
#[test]
fn nothing_is_touched_outside_the_operands_the_output_and_the_promised_scratch() {
    use crate::common::fenced::Fenced;
    let [mut first, mut second, mut third, mut fourth] = [(); 4].map(|()| Fenced::new(1 << 16));
    let mut random = Random(3);
    // Against the upper fence, the length sets the alignment.
    let mut shapes: Vec<(usize, usize)> =
        (1..=34).flat_map(|m| (1..=m).map(move |n| (m, n))).collect();
    shapes.extend(
        (0..if emulated() { 8 } else { 40 })
            .map(|_| 35 + random.below(700))
            .flat_map(|m| [(m, m), (m, 1 + m * m % (m - 1) / 2 + m % 7)]),
    );
    for (backend, auto) in contexts() {
        let mut workspace = Workspace::new();
        for (&(m, n), algorithm) in
            shapes.iter().flat_map(|shape| Algorithm::ALL.map(|algorithm| (shape, algorithm)))
        {
            let transform = algorithm.allows(Algorithm::Fft);
            if transform && m < 35 && m != n && n > 2 {
                continue;
            }
            let context = auto.forcing(algorithm);
            for gap in [None, Some(0), Some(1 + (m + n) % 7)] {
                let a = first.copy(&random.limbs(m), gap);
                let other = second.copy(&random.limbs(n), gap);
                for b in [other, a].into_iter().take(1 + usize::from(m == n)) {
                    let out = third.dirty(m + n, gap);
                    if transform || algorithm == Algorithm::Auto {
                        whole::mul(&context, &mut workspace, out, a, b).unwrap();
                    } else {
                        let recursion = Recursion::new(&context);
                        let (shape, method) =
                            (Shape::of(a, b), context.planner().whole(Shape::of(a, b)));
                        let scratch = fourth.dirty(recursion.scratch(&method, shape), gap);
                        recursion.run(&method, out, a, b, scratch);
                    }
                    assert_product(out, a, b, (&backend, algorithm));
                }
            }
        }
    }
}

#[test]
fn karatsuba_takes_at_most_six_limbs_of_scratch_a_limb() {
    let without_vector = Context::new(crate::detect::context().kernels, &cores::avx2_intel::TUNING);
    for (backend, context) in contexts().chain([("Intel's thresholds".into(), without_vector)]) {
        let context = context.forcing(Algorithm::Karatsuba);
        let recursion = Recursion::new(&context);
        for n in [2, 100, 1025, 100_001, MAX_LIMBS.min(20_000_000) / 2] {
            let (shape, method) =
                (Shape::product(n, n), context.planner().whole(Shape::product(n, n)));
            // In a reduced radix, both operands, their columns and an overlap are conversion.
            let conversion =
                if matches!(method, Method::VectorKaratsuba { .. }) { n / 48 * 64 * 5 } else { 0 };
            assert!(
                recursion.scratch(&method, shape) <= 6 * n + conversion + 4096,
                "{backend} at {n}"
            );
        }
    }
}

#[test]
fn wrapped_products_are_recovered_at_the_edges_of_their_range() {
    use crate::common::big;
    let adder = adder::Adder { scalar: &crate::arch::portable::kernels().scalar, threads: 1 };
    let edges = [0, 1, 2, u64::MAX - 1, u64::MAX];
    // Every product of three limbs with these values, against a capacity of two.
    for index in 0..125 {
        let product = [edges[index % 5], edges[index / 5 % 5], edges[index / 25]];
        let x = num_bigint::BigInt::from(1) << 128_u32;
        for (sign, extra) in
            [1, -1].into_iter().flat_map(|sign| [-2, -1, 0, 1, 2].map(|extra| (sign, extra)))
        {
            let (modulus, p): (num_bigint::BigInt, num_bigint::BigInt) =
                (&x + sign, big(&product).into());
            let value: num_bigint::BigInt = &p % &modulus + &modulus * extra;
            // The NTT's value is positive and at most the product, which has a factor below `X`.
            if sign < 0 && (extra < 0 || value > p || product[2] == u64::MAX) {
                continue;
            }
            let carry: i128 = (&value >> 128_u32).try_into().unwrap();
            let low: u128 = (value - &x * carry).try_into().unwrap();
            let mut out = [low as u64, (low >> 64) as u64, product[0]];
            let (low, high) = out.split_at_mut(2);
            if sign > 0 {
                let fft =
                    Kind::Fft(Length::new(crate::arch::portable::kernels().capabilities.fft, 32));
                wraparound::recover(adder, &fft, low, high, carry);
            } else {
                // The NTT's kernel wraps its own carry around.
                crate::kernel::limbs::add_cyclic(low, carry);
                wraparound::recover(adder, &Kind::Ntt, low, high, 0);
            }
            assert_eq!(out, product, "modulo X + {sign}, carrying {carry}");
        }
    }
}

/// Equal operands and all ones send a carry across every cut between threads.
#[test]
fn sums_on_several_threads_carry_from_piece_to_piece() {
    use crate::common::{Random, big};
    use num_bigint::BigInt;
    let adder = adder::Adder { scalar: &crate::arch::portable::kernels().scalar, threads: 5 };
    let len = 4 * THREADED_SUM_LIMBS + 3;
    let value =
        |limbs: &[u64], carry: i128| BigInt::from(big(limbs)) + (BigInt::from(carry) << (64 * len));
    let (mut one, random) = (vec![0; len], Random(1).limbs(len));
    one[0] = 1;
    let cases = [vec![0; len], vec![u64::MAX; len], one, random];
    for (x, y) in cases.iter().flat_map(|x| cases.iter().map(move |y| (x, y))) {
        let after = |pass: &dyn Fn(&mut [u64]) -> i128| {
            let mut out = x.clone();
            let carry = pass(&mut out);
            value(&out, carry)
        };
        let short = &y[..len - 9];
        assert!(after(&|out| adder.add_to(out, short)) == value(x, 0) + value(short, 0));
        assert!(after(&|out| adder.sub_from(out, short)) == value(x, 0) - value(short, 0));
        assert!(after(&|out| adder.sub_reversed(out, y)) == value(y, 0) - value(x, 0));
    }
}
