//! How much stack a call takes. `.ci/packaging` runs this against an unoptimized build, and
//! `.ci/long` against a release build.
#![cfg(all(on_linux, target_arch = "x86_64"))]

use limbmul::Algorithm::{Auto, Fft, Karatsuba, Ntt, Schoolbook, Toom3};
use limbmul::sums::{self, Signed};
use limbmul::{Backend, Multiplier, cyclic_len};

/// What `docs/rust.md` promises.
const PROMISED_BYTES: usize = if cfg!(unoptimized) { 96 << 10 } else { 40 << 10 };

/// The bytes of stack that `work` writes to, found by painting them first.
#[inline(never)]
fn stack_bytes(work: &mut dyn FnMut()) -> usize {
    const PAINT: u64 = 0x57ac_c57a_cc57_acc5;
    const WORDS: usize = 1 << 16;
    let used: usize;
    // SAFETY: the thread's stack goes on for longer than this, and nothing below `rsp` is in use.
    unsafe {
        core::arch::asm!(
            "lea rdi, [rsp + {}]", "rep stosq", const -8 * WORDS as isize,
            in("rax") PAINT, inout("rcx") WORDS => _, out("rdi") _,
        );
        work();
        core::arch::asm!(
            "lea rdi, [rsp + {}]", "repe scasq", const -8 * WORDS as isize,
            in("rax") PAINT, inout("rcx") WORDS => used, out("rdi") _,
        );
    }
    8 * used
}

#[test]
fn no_call_takes_more_stack_than_is_promised() {
    let cases = [(Auto, 26), (Auto, 52), (Auto, 90), (Auto, 150), (Auto, 1100), (Schoolbook, 300)];
    let forced = [(Karatsuba, 3000), (Toom3, 3000), (Fft, 9000), (Ntt, 20_000)];
    let mut most = 0;
    for backend in Backend::available() {
        for (algorithm, n) in cases.into_iter().chain(forced) {
            let mut multiplier = Multiplier::with_backend(backend).unwrap().algorithm(algorithm);
            let a: Vec<u64> =
                (1..=n as u64).map(|i| i.wrapping_mul(0x9e37_79b9_7f4a_7c15)).collect();
            let (b, mut out) = (vec![u64::MAX / 3; n], vec![0; 2 * n]);
            let bytes = stack_bytes(&mut || {
                multiplier.sqr_into(&mut out, &a).unwrap();
                multiplier.mul_high_into(&mut out[..n], &a, &b).unwrap();
                multiplier.mul_middle_into(&mut out[..n / 2], &a, &b[..n / 2], n / 2).unwrap();
                multiplier.mul_cyclic_into(&mut out[..cyclic_len(n)], &a, &b).unwrap();
                let prepared = multiplier.prepare(&b, n).unwrap();
                multiplier.mul_prepared_into(&mut out, &a, &prepared).unwrap();
                multiplier.mul_into(&mut out, &a, &b).unwrap();
                let both = [&a, &b].map(|limbs| Signed { is_negative: false, limbs });
                sums::dot_with(&mut multiplier, &both, &both).unwrap();
                sums::mul_polynomials_mod_with(&mut multiplier, &a, &b, 101).unwrap();
                #[cfg(feature = "modular")]
                if n <= 150 {
                    let power =
                        limbmul::modular::Power { base: &b, exponent: &[1 << 20], modulus: &a };
                    limbmul::modular::pow_each_with(&mut multiplier, &[power; 9]).unwrap();
                }
            });
            assert_eq!(out[0], a[0].wrapping_mul(b[0]));
            assert!(bytes <= PROMISED_BYTES, "{multiplier:?} takes {bytes} bytes at {n} limbs");
            most = most.max(bytes);
        }
    }
    println!("the most stack that a call took is {most} bytes");
    assert!(most > 4096, "the paint shows no use of the stack");
}

/// The most stack that a job takes on `multiplier`, with operands of up to `n` limbs.
fn job_bytes(multiplier: &mut Multiplier, n: usize) -> usize {
    let a: Vec<u64> = (1..=n as u64).map(|i| i.wrapping_mul(0x9e37_79b9_7f4a_7c15)).collect();
    let (half, text) = (&a[..n / 2], "7".repeat(19 * n));
    let entries: Vec<Signed<&[u64]>> = a.chunks(n / 4).take(4).map(Signed::from).collect();
    let factors: Vec<&[u64]> = a.chunks(n / 100).collect();
    let mut out = vec![0; n];
    #[cfg(feature = "euclid")]
    let powers =
        [(3, 20), (7, 11)].map(|(base, each)| multiplier.pow(&[base], each * n as u64).unwrap());
    stack_bytes(&mut || {
        multiplier.div_rem(&a, half).unwrap();
        multiplier.divisor(half).unwrap();
        multiplier.div_into(&mut out, &a, half).unwrap();
        multiplier.sqrt_rem(&a).unwrap();
        multiplier.pow(&[3], 40 * n as u64).unwrap();
        multiplier.product(&factors).unwrap();
        multiplier.to_string(&a, 10).unwrap();
        multiplier.parse(&text, 10).unwrap();
        multiplier.mul_matrices(&entries, &entries, 2, 2, 2).unwrap();
        multiplier.mul_polynomials(&entries, &entries[1..]).unwrap();
        #[cfg(feature = "modular")]
        multiplier.pow_mod(&a[n / 2..], &[7], half).unwrap();
        #[cfg(feature = "euclid")]
        multiplier.inverse(&powers[0], &powers[1]).unwrap();
    })
}

#[test]
fn no_job_takes_more_stack_than_is_promised() {
    // Without optimization, longer operands would take minutes.
    let (long, forced) = if cfg!(unoptimized) { (8000, 800) } else { (1_000_000, 6000) };
    let on = |backend: Backend| Multiplier::with_backend(backend).unwrap();
    let each = |backend: Backend| [(on(backend), forced), (on(backend).algorithm(Ntt), forced)];
    for (mut multiplier, n) in
        Backend::available().flat_map(each).chain([(Multiplier::new(), long)])
    {
        let bytes = job_bytes(&mut multiplier, n);
        println!("the jobs of {multiplier:?} take {bytes} bytes at {n} limbs");
        assert!((4096..=PROMISED_BYTES).contains(&bytes));
    }
}
