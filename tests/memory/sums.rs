//! The memory of sums of products.

use super::*;
use limbmul::sums::{Signed, mul_matrices_with, mul_polynomials_mod_with, mul_polynomials_with};

type Numbers = Vec<Signed<Vec<u64>>>;

fn numbers(count: usize, len: impl Fn(usize) -> usize) -> Numbers {
    let number = |at: usize| Signed {
        is_negative: at % 3 == 1,
        limbs: Random((at + count) as u64).limbs(len(at)),
    };
    (0..count).map(number).collect()
}

#[test]
fn a_sum_reports_whichever_allocation_fails() {
    count_every_block();
    for (algorithm, len) in [(Algorithm::Auto, 2), (Algorithm::Auto, 300), (Algorithm::Toom3, 300)]
    {
        let (a, multiplier) =
            (numbers(16, |at| len >> (at / 14 * 4)), Multiplier::new().algorithm(algorithm));
        let matrices = || mul_matrices_with(&mut multiplier.clone(), &a, &a, 4, 4, 4);
        assert!(within(0, matrices).is_err() && Ok(squeezed(matrices)) == matrices());
        let polynomials = || mul_polynomials_with(&mut multiplier.clone(), &a, &a[1..]);
        assert!(Ok(squeezed(polynomials)) == polynomials());
        let convolution =
            || mul_polynomials_mod_with(&mut multiplier.clone(), &a[0].limbs, &a[1].limbs, 101);
        assert!(Ok(squeezed(convolution)) == convolution());
    }
}

/// Runs `job`, and checks its extra memory against `size`, the limbs of its operands and results.
fn within_the_promise<T>(
    job: impl FnOnce(&mut Multiplier) -> Result<T, Error>,
    size: impl Fn(&T) -> usize,
) -> T {
    let (mut multiplier, before) = (Multiplier::new(), LIVE.get());
    PEAK.set(before);
    let results = job(&mut multiplier).unwrap();
    drop(multiplier);
    let (extra, size) = ((PEAK.get() - LIVE.get()) as usize, 8 * size(&results));
    assert!(extra <= (6 * size).max(64 << 20), "{extra} bytes beside {size}");
    results
}

fn limbs(lists: [&Numbers; 3]) -> usize {
    lists.into_iter().flatten().map(|number| number.limbs.len()).sum()
}

/// A polynomial's value at 1 and at -1, modulo `B`.
fn values(coefficients: &Numbers) -> [u64; 2] {
    [false, true].map(|alternates| {
        let term = |(at, x): (usize, &Signed<Vec<u64>>)| {
            let low = x.limbs.first().copied().unwrap_or(0);
            if x.is_negative != (alternates && at % 2 == 1) { low.wrapping_neg() } else { low }
        };
        coefficients.iter().enumerate().map(term).fold(0, u64::wrapping_add)
    })
}

#[test]
fn sums_take_at_most_64_mib_or_six_times_their_size() {
    count_every_block();
    for (side, len) in [(2, 55_000), (2, 120_000), (7, 9000)] {
        let (a, b) = (numbers(side * side, |_| len), numbers(side * side, |_| len - 1));
        within_the_promise(
            |m| mul_matrices_with(m, &a, &b, side, side, side),
            |c| limbs([&a, &b, c]),
        );
    }
    // One long coefficient must not pad the others, and the second product is made in halves.
    let uneven = numbers(2000, |at| if at == 7 { 5000 } else { 1 });
    for (a, b) in [(&uneven, &numbers(40, |_| 1)), (&numbers(3400, |_| 50), &numbers(3401, |_| 50))]
    {
        let c = within_the_promise(|m| mul_polynomials_with(m, a, b), |c| limbs([a, b, c]));
        assert_eq!(values(&c), [0, 1].map(|at| values(a)[at].wrapping_mul(values(b)[at])));
    }
    // Each of these terms is 1, so each coefficient counts its terms. It takes four primes.
    let (n, modulus) = (420_000, u64::MAX - 58);
    let (a, b) = (vec![modulus - 1; n], vec![modulus - 1; n + 1]);
    let c = within_the_promise(|m| mul_polynomials_mod_with(m, &a, &b, modulus), |_| 4 * n);
    assert!(
        c.iter().enumerate().all(|(at, &count)| count == (at + 1).min(2 * n - at).min(n) as u64)
    );
}

#[test]
fn results_that_cancel_keep_no_memory() {
    count_every_block();
    let a = vec![Signed::from(Random(1).limbs(5000)); 400];
    let b = [vec![Signed::from(7); 200], vec![Signed::from(-7); 200]].concat();
    let before = LIVE.get();
    let c = within_the_promise(|m| m.mul_matrices(&a, &b, 200, 2, 200), |c| limbs([&a, &b, c]));
    assert_eq!((LIVE.get() - before) as usize, size_of_val(&c[..]));
    assert!(c == vec![Signed::default(); 200 * 200]);
}
