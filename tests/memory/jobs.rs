//! The memory of division, roots, powers and text.

use super::*;

#[test]
fn digit_strings_report_a_failed_allocation() {
    count_every_block();
    let (nines, mut bytes) = ("9".repeat(10_000), 0);
    let mut multiplier = Multiplier::new();
    while let Err(error) =
        within(bytes, || limbmul::digits::mul_with(&mut multiplier, &nines, &nines[1..], 10))
    {
        assert!(matches!(error, Error::OutOfMemory { .. }));
        bytes += 1000;
    }
    assert!(bytes > 20_000);
}

type Job<'a> = Box<dyn Fn(&mut Multiplier) -> Result<usize, Error> + 'a>;

/// Each job on `a`, which is its longest number, by name.
fn jobs(a: &[u64]) -> [(&'static str, Job<'_>); 6] {
    use limbmul::{arith, digits};
    let (half, text) = (a.len() / 2, "7".repeat(19 * a.len()));
    let thirds: Vec<&[u64]> = a.chunks(a.len() / 3).collect();
    [
        ("div_rem", Box::new(move |m| Ok(arith::div_rem_with(m, a, &a[..half])?.0.len()))),
        ("sqrt_rem", Box::new(|m| Ok(arith::sqrt_rem_with(m, a)?.0.len()))),
        ("pow", Box::new(|m| Ok(arith::pow_with(m, &[6], 24 * a.len() as u64)?.len()))),
        ("product", Box::new(move |m| Ok(arith::product_with(m, &thirds)?.len()))),
        ("to_string", Box::new(|m| Ok(digits::to_string_with(m, a, 10)?.len()))),
        ("parse", Box::new(move |m| Ok(digits::parse_with(m, &text, 10)?.len()))),
    ]
}

/// The jobs of `euclid` on `a` and a number as long.
#[cfg(feature = "euclid")]
fn gcds(a: &[u64]) -> [(&'static str, Job<'_>); 4] {
    let b = || [vec![1], Random(2).limbs(a.len() - 1)].concat();
    let (first, second, third, fourth) = (b(), b(), b(), b());
    [
        ("gcd", Box::new(move |m| Ok(m.gcd(a, &first)?.len()))),
        ("extended_gcd", Box::new(move |m| Ok(m.extended_gcd(a, &second)?.0.len()))),
        ("inverse", Box::new(move |m| Ok(m.inverse(a, &third)?.map_or(0, |x| x.len())))),
        ("jacobi", Box::new(move |m| Ok(m.jacobi(a, &fourth)?.unsigned_abs().into()))),
    ]
}

/// Runs `job`, and returns its peak of extra memory over the size of `a`.
fn peak_ratio(name: &str, job: Job, a: &[u64]) -> f64 {
    let (before, start) = (LIVE.get(), std::time::Instant::now());
    PEAK.set(before);
    job(&mut Multiplier::new()).unwrap();
    let ratio = (PEAK.get() - before) as f64 / size_of_val(a) as f64;
    println!(
        "{name}, {} limbs: {:.2?}, peak extra memory {ratio:.2} times",
        a.len(),
        start.elapsed()
    );
    ratio
}

#[test]
#[cfg(feature = "euclid")]
#[ignore = "it takes a quarter of a minute"]
fn gcds_of_a_million_limbs_keep_to_their_memory() {
    count_every_block();
    for n in [100_000, 1_000_000] {
        let a = Random(1).limbs(n);
        for (name, job) in gcds(&a) {
            assert!(peak_ratio(name, job, &a) <= 12.0 || n < 1_000_000);
        }
    }
}

#[test]
fn a_job_reports_whichever_allocation_fails() {
    count_every_block();
    let a = Random(1).limbs(1500);
    let all = jobs(&a).into_iter();
    #[cfg(feature = "euclid")]
    let all = all.chain(gcds(&a[..600]));
    for (name, job) in all {
        let (expected, mut allowed) = (job(&mut Multiplier::new()), 0);
        loop {
            match within(allowed, || job(&mut Multiplier::new())) {
                Err(Error::OutOfMemory { .. }) => allowed += 8 + allowed / 40,
                result => break assert!(result == expected && allowed > 0, "{name}"),
            }
        }
    }
}

#[test]
#[ignore = "it takes half a minute"]
fn jobs_of_ten_million_limbs_take_at_most_ten_times_their_size() {
    count_every_block();
    for n in [1_000_000, 10_000_000] {
        let a = Random(1).limbs(n);
        for (name, job) in jobs(&a) {
            let ratio = peak_ratio(name, job, &a);
            assert!(n < 10_000_000 || ratio <= 10.0);
        }
    }
}

#[test]
fn a_repeated_job_into_slices_allocates_nothing() {
    use limbmul::{arith, digits};
    count_every_block();
    for n in [1, 2, 3, 9, 40, 110, 700, 20_000] {
        let (a, b) = (Random(1).limbs(2 * n), Random(2).limbs(n));
        let (mut q, mut r, mut text) = (vec![0; 2 * n], vec![0; n + 1], vec![0; 20 * n + 1]);
        let mut jobs = || {
            arith::div_rem_into(&mut q, &mut r, &a, &b)?;
            arith::div_into(&mut q, &a, &b)?;
            arith::rem_into(&mut r, &a, &b)?;
            arith::sqrt_rem_into(&mut q, &mut r, &a)?;
            arith::sqrt_into(&mut q, &a)?;
            #[cfg(feature = "modular")]
            limbmul::modular::pow_into(&mut q, &a, &[0x9_87b5], &b)?;
            #[cfg(feature = "euclid")]
            {
                limbmul::euclid::gcd_into(&mut q, &a, &b)?;
                limbmul::euclid::extended_gcd_into(&mut q, &mut r, None, &a, &b)?;
            }
            let len = digits::to_string_into(&mut text, &b, 10)?;
            digits::parse_into(&mut r, &text[..len], 10)
        };
        jobs().unwrap();
        assert_eq!(within(0, jobs), Ok(()), "{n} limbs");
        assert_eq!(r[..n], b);
    }
}
