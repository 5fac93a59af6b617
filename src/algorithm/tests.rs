//! Tests of what the public API cannot aim at: thresholds, scratch, and kernels that it passes
//! over.

use super::thresholds::{self, NEVER};
use super::*;
use crate::Backend;
use crate::common::{Pattern, Random, assert_product, emulated, from_fields};
use crate::kernel::digits::Splitting;
use std::{vec, vec::Vec};

pub fn contexts() -> impl Iterator<Item = (Backend, Context<'static>)> {
    Backend::available().map(|backend| (backend, backend.context().unwrap()))
}

#[test]
fn every_threshold_plus_and_minus_one() {
    let mut random = Random(1);
    // The slow cores' table is checked on every CPU, since few that run the tests would pick it.
    let slow =
        Context { thresholds: &thresholds::NEON_SLOW_MULTIPLIER, ..contexts().last().unwrap().1 };
    for (backend, context) in contexts().chain([(Backend::Neon, slow)]) {
        let mut workspace = Workspace::new();
        for (square, steps) in [(false, context.thresholds.mul), (true, context.thresholds.sqr)] {
            let Steps {
                vector,
                vector_equal,
                vector_karatsuba,
                unrolled_karatsuba,
                karatsuba,
                toom3,
                fft,
                ntt,
            } = steps;
            let mut sizes = vec![
                SHORT_LIMBS / 2,
                vector.balanced,
                vector.thin,
                vector_equal,
                vector_karatsuba,
                unrolled_karatsuba,
                karatsuba,
                toom3,
                fft.balanced,
                fft.thin,
                ntt,
            ];
            sizes.extend(
                context
                    .kernels
                    .digits
                    .iter()
                    .flat_map(|digits| [digits.limit(false), digits.limit(true)]),
            );
            sizes.retain(|&size| size < if emulated() { 2000 } else { NEVER });
            for short in sizes.into_iter().flat_map(|size| size - 1..=size + 1) {
                let ratios: &[usize] = if square || short > 2000 { &[1] } else { &[1, 2, 40] };
                for (ratio, pattern) in ratios
                    .iter()
                    .flat_map(|ratio| [(ratio, Pattern::Random), (ratio, Pattern::Ones)])
                {
                    let (a, other) = (
                        pattern.limbs(ratio * short, &mut random),
                        pattern.limbs(short, &mut random),
                    );
                    let b = if square { &a } else { &other };
                    let mut out = vec![1; a.len() + b.len()];
                    crate::multiplier::product(&context, &mut out, &a, b, |out, a, b| {
                        context.mul(&mut workspace, out, a, b)
                    })
                    .unwrap();
                    assert_product(&out, &a, b, backend);
                }
            }
        }
    }
}

#[test]
fn the_short_cuts_take_what_the_thresholds_leave_to_one_kernel() {
    use crate::kernel::scalar::{BALANCED, WIDTH};
    let (long, other) = (Random(4).limbs(200), Random(5).limbs(BALANCED + 1));
    for limits in [&thresholds::AVX2, &thresholds::AVX512, &thresholds::NEON_SLOW_MULTIPLIER] {
        let context = Context::new(&crate::arch::portable::KERNELS, limits);
        let scalar = |steps: Steps, m: usize, n: usize| {
            !steps.prefers_vector(m, n) && n < steps.karatsuba && n <= BALANCED
        };
        for b in (1..=other.len()).map(|n| &other[..n]) {
            let n = b.len();
            for m in n..=long.len() {
                let taken = context.try_one_kernel(&mut vec![0; m + n], &long[..m], b);
                assert_eq!(taken, scalar(limits.mul, m, n) && (n <= WIDTH || m == n), "{m} x {n}");
            }
            let taken = context.try_one_square(&mut vec![0; 2 * n], b);
            assert_eq!(taken, scalar(limits.sqr, n, n), "{n} squared");
        }
    }
}

#[test]
fn the_vector_kernels_at_every_shape() {
    let mut random = Random(2);
    for (backend, digits) in
        contexts().filter_map(|(backend, context)| Some((backend, context.kernels.digits?)))
    {
        let limit = digits.limit(false);
        let mut shapes: Vec<(usize, usize)> =
            (1..=48).flat_map(|m| (1..=m).map(move |n| (m, n))).collect();
        shapes.extend(
            (49..=limit)
                .step_by(if emulated() { 9 } else { 1 })
                .flat_map(|n| [(n, n), (n + random.below(500), n)]),
        );
        shapes.extend([
            (2 * limit, limit),
            (2 * limit - 5, limit),
            (1000, digits.limit(true).min(1000)),
        ]);
        for (m, n) in shapes {
            // Digits that alternate in runs make Karatsuba's differences as large as they can be.
            let (bits, run) = ([28, 52][random.below(2)], random.limb() as usize);
            let extreme = |len: usize| {
                from_fields(len, bits, |i| {
                    u64::from((i & run).count_ones() % 2) * ((1 << bits) - 1)
                })
            };
            let mut operands = vec![(extreme(m), extreme(n))];
            let patterns = [Pattern::Random, Pattern::Ones, Pattern::any(&mut random)];
            operands.extend(
                patterns
                    .map(|pattern| (pattern.limbs(m, &mut random), pattern.limbs(n, &mut random))),
            );
            for (a, b) in operands.iter().flat_map(|(a, b)| [(a, b), (b, b)]) {
                let mut out = vec![1; a.len() + n];
                for threshold in [NEVER, 1] {
                    let splitting = Splitting { top: threshold, below: threshold };
                    digits.mul(
                        &mut out,
                        a,
                        b,
                        splitting,
                        &mut vec![u64::MAX; digits.scratch(a.len(), n)],
                    );
                    assert_product(&out, a, b, (backend, threshold));
                    out.fill(1);
                }
                if out.len() <= SHORT_LIMBS {
                    digits.mul_short(&mut out, a, b);
                    assert_product(&out, a, b, (backend, "short"));
                }
            }
        }
    }
}

#[cfg(unix)]
#[test]
fn nothing_is_touched_outside_the_operands_the_output_and_the_promised_scratch() {
    use crate::common::fenced::Fenced;
    let [mut first, mut second, mut third, mut fourth] = [(); 4].map(|()| Fenced::new(1 << 16));
    let mut random = Random(3);
    // Against the upper fence, the length sets the alignment.
    let mut shapes: Vec<(usize, usize)> =
        (1..=34).flat_map(|m| (1..=m).map(move |n| (m, n))).collect();
    shapes.extend(
        (0..if emulated() { 8 } else { 120 })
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
                        crate::multiplier::product(&context, out, a, b, |out, a, b| {
                            context.mul(&mut workspace, out, a, b)
                        })
                        .unwrap();
                    } else {
                        let ladder = Ladder {
                            kernels: context.kernels,
                            steps: context.steps(a, b),
                            ceiling: algorithm,
                        };
                        let method = ladder.method(m, n, algorithm);
                        ladder.run(
                            method,
                            out,
                            a,
                            b,
                            fourth.dirty(ladder.scratch(method, m, n), gap),
                        );
                    }
                    assert_product(out, a, b, (backend, algorithm));
                }
            }
        }
    }
}

#[test]
fn karatsuba_takes_at_most_six_limbs_of_scratch_a_limb() {
    for (backend, context) in contexts() {
        let ladder = Ladder {
            kernels: context.kernels,
            steps: &context.thresholds.mul,
            ceiling: Algorithm::Karatsuba,
        };
        for n in [2, 100, 1025, 100_001, 10_000_000] {
            let method = ladder.method(n, n, Algorithm::Karatsuba);
            // In radix 2^52, both operands, their columns and an overlap are conversion.
            let conversion = if matches!(method, Method::Vector(..)) { 5 * n * 64 / 52 } else { 0 };
            assert!(ladder.scratch(method, n, n) <= 6 * n + conversion + 4096, "{backend} at {n}");
        }
    }
}

#[test]
fn wrapped_products_are_mended_at_the_edges_of_their_range() {
    use crate::common::big;
    let scalar = &crate::arch::portable::KERNELS.scalar;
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
            match sign {
                1 => wrap::mend_negacyclic(scalar, low, high, carry),
                _ => wrap::mend_cyclic(scalar, low, high, [carry as u64, 0, 0, 0, 0, 0]),
            }
            assert_eq!(out, product, "modulo X + {sign}, carrying {carry}");
        }
    }
}

/// Shapes from one limb up to `longest`, balanced and not, as the planners see them.
pub fn shapes(longest: usize, forced: Algorithm) -> impl Iterator<Item = fit::Shape> {
    let sizes = std::iter::successors(Some(1), move |&n: &usize| {
        (n < longest).then(|| longest.min(n + 1 + n / 50))
    });
    let context = Backend::Portable.context().unwrap().forcing(forced);
    sizes.flat_map(move |short| {
        let longs = [
            short,
            short + short / 3,
            2 * short,
            short.saturating_mul(9),
            short.saturating_mul(100),
        ];
        let longs = longs.into_iter().filter(move |&long| long <= MAX_LIMBS - short);
        longs
            .map(move |long| fit::Shape::new(&context, long, short, false))
            .chain([fit::Shape::new(&context, short, short, true)])
    })
}
