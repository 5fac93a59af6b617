//! The memory of products.

use super::*;

/// The peak extra memory of a product, over the product's size.
fn peak_ratio(m: usize, n: usize) -> f64 {
    count_every_block();
    let (a, b, mut out) = (Random(1).limbs(m), Random(2).limbs(n), vec![1; m + n]);
    let (before, start) = (LIVE.get(), std::time::Instant::now());
    PEAK.set(before);
    Multiplier::new().mul_into(&mut out, &a, &b).unwrap();
    let ratio = (PEAK.get() - before) as f64 / size_of_val(&out[..]) as f64;
    println!("{m} x {n}: {:.2?}, peak extra memory {ratio:.2} times the product", start.elapsed());
    assert_product(&out, &a, &b, "mul");
    ratio
}

#[test]
fn peak_memory_is_a_small_multiple_of_the_product() {
    let balanced = std::iter::successors(Some(500_000), |n| Some(n + n / 12)).take(13);
    for (m, n) in balanced.map(|n| (n, n)).chain([(900_000, 150_000), (3_000_000, 900_000)]) {
        assert!(peak_ratio(m, n) <= 4.0);
    }
    assert!(peak_ratio(5_100_000, 5_100_000) <= 3.0);
}

#[test]
#[ignore = "it takes 8 GiB"]
fn a_hundred_million_limbs() {
    assert!(peak_ratio(100_000_000, 100_000_000) <= 3.0);
}

#[test]
fn the_free_functions_keep_at_most_64_mib_and_can_give_it_back() {
    count_every_block();
    let (a, before) = (Random(1).limbs(2_000_000), LIVE.get());
    for n in [100, 30_000, 110_000, 170_000, 260_000, 380_000, 1_000_000, 2_000_000] {
        assert_ne!(limbmul::mul(&a[..n], &a[1..n])[n], 0);
        assert!(LIVE.get() - before <= 64 << 20, "after {n} limbs");
    }
    assert_ne!(limbmul::sqr(&a[..30_000])[30_000], 0);
    assert!(LIVE.get() - before > 1 << 20);
    limbmul::release_memory();
    assert!(LIVE.get() - before < 1 << 10);
}

/// Calls `check` with a fresh multiplier and operands, for every back end, algorithm and way to fit
/// a transform.
fn for_each_case(check: impl Fn(Multiplier, &[u64], &[u64])) {
    use Algorithm::{Auto, Fft, Karatsuba, Ntt, Schoolbook, Toom3};
    count_every_block();
    for backend in Backend::available() {
        for algorithm in [Auto, Schoolbook, Karatsuba, Toom3, Fft, Ntt] {
            for (m, n) in [(5, 5), (70, 70), (1000, 1000), (1180, 1180), (3100, 3100), (9000, 300)]
            {
                check(
                    Multiplier::with_backend(backend).unwrap().algorithm(algorithm),
                    &Random(1).limbs(m),
                    &Random(2).limbs(n),
                );
            }
        }
    }
}

#[test]
fn a_warm_multiplier_allocates_nothing() {
    for_each_case(|mut multiplier, a, b| {
        let mut out = vec![0; a.len() + b.len()];
        multiplier.mul_into(&mut out, a, b).unwrap();
        assert_eq!(within(0, || multiplier.mul_into(&mut out, a, b)), Ok(()), "{multiplier:?}");
        assert_product(&out, a, b, &multiplier);
    });
}

#[test]
fn a_failed_allocation_leaves_the_output_and_the_multiplier_as_they_were() {
    let failures = Cell::new(0);
    for_each_case(|mut multiplier, a, b| {
        let (mut out, mut bytes) = (vec![7; a.len() + b.len()], 0);
        while let Err(error) = within(bytes, || multiplier.mul_into(&mut out, a, b)) {
            assert!(
                matches!(error, Error::OutOfMemory { .. }) && out.iter().all(|&limb| limb == 7),
                "{multiplier:?}"
            );
            failures.set(failures.get() + 1);
            bytes += 64 + bytes / 8;
        }
        assert_product(&out, a, b, &multiplier);
    });
    assert!(failures.get() > 100);
}

/// Sets an output to some part of a product.
type Partial = fn(&mut Multiplier, &mut [u64], &[u64], &[u64]) -> Result<(), Error>;

#[test]
fn partial_products_fail_cleanly_and_allocate_nothing_once_warm() {
    let partials: [Partial; 5] = [
        Multiplier::mul_low_into,
        Multiplier::mul_high_into,
        |multiplier, out, a, b| multiplier.mul_middle_into(out, a, b, b.len() / 2),
        Multiplier::mul_cyclic_into,
        |multiplier, out, a, b| {
            multiplier.add_mul(out, &a[..a.len() / 2], &b[..b.len() / 2]).map(drop)
        },
    ];
    count_every_block();
    let failures = Cell::new(0);
    let cases = [(16, 16), (40, 40), (256, 256), (2048, 4), (2048, 1024), (2048, 2048)];
    for (backend, (m, n)) in Backend::available().flat_map(|backend| cases.map(|c| (backend, c))) {
        // All ones leave every guard in doubt.
        let pairs = [[1, 2].map(|seed| Random(seed).limbs(m)), [(); 2].map(|()| vec![u64::MAX; m])];
        for (partial, [a, b]) in partials.iter().flat_map(|p| pairs.iter().map(move |x| (p, x))) {
            let (mut multiplier, b) = (Multiplier::with_backend(backend).unwrap(), &b[..n]);
            let (mut out, mut expected, mut bytes) = (vec![7; m], vec![7; m], 0);
            partial(&mut Multiplier::new(), &mut expected, a, b).unwrap();
            while let Err(error) = within(bytes, || partial(&mut multiplier, &mut out, a, b)) {
                assert!(matches!(error, Error::OutOfMemory { .. }) && out == vec![7; m]);
                failures.set(failures.get() + 1);
                bytes += 64 + bytes / 4;
            }
            assert_eq!(out, expected);
            assert_eq!(within(0, || partial(&mut multiplier, &mut out, a, b)), Ok(()));
        }
    }
    assert!(failures.get() > 100);
}

#[test]
fn prepared_products_fail_cleanly_and_allocate_nothing_once_warm() {
    for_each_case(|mut multiplier, a, b| {
        let mut budgets = std::iter::successors(Some(0), |bytes| Some(bytes + 64 + bytes / 4));
        let prepared =
            budgets.clone().map(|bytes| within(bytes, || multiplier.prepare(b, a.len())));
        let prepared = prepared.flatten().next().unwrap();
        let mut out = vec![7; a.len() + b.len()];
        let mut run = |bytes: usize, out: &mut [u64]| {
            within(bytes, || multiplier.mul_prepared_into(out, a, &prepared))
        };
        while let Err(error) = run(budgets.next().unwrap(), &mut out) {
            assert!(
                matches!(error, Error::OutOfMemory { .. }) && out.iter().all(|&limb| limb == 7)
            );
        }
        assert_eq!(run(0, &mut out), Ok(()));
        assert_product(&out, a, b, "prepared");
    });
}

#[test]
fn prepared_parts_fail_cleanly_and_allocate_nothing_once_warm() {
    use limbmul::Part;
    count_every_block();
    let (a, b, mut failures) = (Random(1).limbs(4000), Random(2).limbs(2000), 0);
    for (backend, part) in Backend::available().flat_map(|backend| {
        [Part::High, Part::Middle { start: 2000 }, Part::Cyclic].map(|part| (backend, part))
    }) {
        let mut multiplier = Multiplier::with_backend(backend).unwrap();
        let len = if part == Part::Cyclic { multiplier.cyclic_len(2000) } else { 2000 };
        let (mut out, mut expected) = (vec![7; len], vec![0; len]);
        limbmul::try_mul_part_into(&mut expected, &a, &b, part).unwrap();
        let budgets = || std::iter::successors(Some(0), |bytes| Some(bytes + 64 + bytes / 4));
        let prepared = budgets()
            .find_map(|bytes| {
                within(bytes, || multiplier.prepare_part(&b, a.len(), part, len)).ok()
            })
            .unwrap();
        let mut multiplier = multiplier.clone();
        let mut run = |bytes: usize, out: &mut [u64]| {
            within(bytes, || multiplier.mul_prepared_part_into(out, &a, &prepared, part))
        };
        for bytes in budgets() {
            let Err(error) = run(bytes, &mut out) else { break };
            assert!(matches!(error, Error::OutOfMemory { .. }) && out == vec![7; len]);
            failures += 1;
        }
        assert_eq!((run(0, &mut out), &out), (Ok(()), &expected));
    }
    assert!(failures > 30);
}

#[test]
fn zero_limbs_at_either_end_take_no_part() {
    count_every_block();
    let middle = Random(1).limbs(12);
    let a = [&[0; 3000][..], &middle, &[0; 5000]].concat();
    for b in [&a, &a[2999..3020], &a[..3000], &Random(2).limbs(8)] {
        let (mut multiplier, mut out) = (Multiplier::new(), vec![7; a.len() + b.len()]);
        // A product of the whole lengths would need a workspace.
        assert_eq!(within(0, || multiplier.mul_into(&mut out, &a, b)), Ok(()));
        assert_product(&out, &a, b, "with zero limbs");
    }
}

#[test]
fn an_operand_of_few_limbs_among_zeros_needs_no_memory() {
    count_every_block();
    for (m, n) in [(32, 32), (32, 10_000), (5000, 700), (5000, 5000)] {
        let (mut sparse, dense) = (vec![0; m], vec![u64::MAX; n]);
        (sparse[0], sparse[1], sparse[m - 1]) = (1, u64::MAX, u64::MAX);
        for (a, b) in [(&sparse, &dense), (&dense, &sparse), (&sparse, &sparse)] {
            let (mut multiplier, mut out) = (Multiplier::new(), vec![7; a.len() + b.len()]);
            assert_eq!(within(0, || multiplier.mul_into(&mut out, a, b)), Ok(()), "{m} by {n}");
            assert_product(&out, a, b, "sparse");
        }
    }
}

/// The zero limb keeps a low half from the table at first.
#[test]
fn short_low_halves_need_no_memory() {
    count_every_block();
    for (backend, n) in Backend::available().flat_map(|backend| (2..=13).map(move |n| (backend, n)))
    {
        let (a, b) = ([&[0][..], &Random(1).limbs(n)].concat(), Random(2).limbs(n));
        let (mut multiplier, mut out) =
            (Multiplier::with_backend(backend).unwrap(), vec![7; n + 1]);
        assert_eq!(
            within(0, || multiplier.mul_low_into(&mut out, &a, &b)),
            Ok(()),
            "{backend}, {n}"
        );
        assert_eq!(out, limbmul::mul(&a, &b)[..=n]);
    }
}

/// Once a forced FFT has made a product, or a `square`, of `n` random limbs, it must make one of a
/// repeated limb with no more memory.
fn check_regular_operands(multiplier: Multiplier, n: usize, square: bool) {
    let (mut multiplier, mut out) = (multiplier.algorithm(Algorithm::Fft), vec![0; 2 * n]);
    let mut check = |a: Vec<u64>, bytes: usize| {
        let copy = a.clone();
        let b = if square { &a } else { &copy };
        let result = within(bytes, || multiplier.mul_into(&mut out, &a, b));
        assert_eq!(result, Ok(()), "{multiplier:?}, {n} limbs");
        assert_product(&out, &a, b, &multiplier);
    };
    check(Random(1).limbs(n), 64 << 20);
    for limb in [u64::MAX / 3, u64::MAX / 255 * 128, u64::MAX / 0xffff * 0x8000] {
        check(vec![limb; n], 0);
    }
}

#[test]
fn regular_operands_need_no_more_memory_than_random_ones_took() {
    count_every_block();
    for n in (100..3000).step_by(37) {
        check_regular_operands(Multiplier::new(), n, false);
    }
}

#[test]
fn regular_squares_need_no_more_memory_than_random_ones_took() {
    count_every_block();
    for backend in Backend::available() {
        for n in (100..6000).step_by(61) {
            check_regular_operands(Multiplier::with_backend(backend).unwrap(), n, true);
        }
    }
}

#[test]
fn a_square_takes_one_buffer_where_a_product_takes_two() {
    count_every_block();
    let (a, b) = (Random(1).limbs(170_000), Random(2).limbs(170_000));
    let [square, product] = [&a, &b].map(|other| {
        let (mut multiplier, mut out) =
            (Multiplier::new().algorithm(Algorithm::Fft), vec![0; 2 * a.len()]);
        let before = LIVE.get();
        multiplier.mul_into(&mut out, &a, other).unwrap();
        LIVE.get() - before
    });
    assert!(4 * square < 3 * product, "{square} bytes against {product}");
}
