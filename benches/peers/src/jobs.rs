//! Whole jobs: division, square roots and decimal text.

use crate::chain::Chain;
use crate::contender::Contender;
use crate::euclid::Pairs;
use crate::job::{Job, Kind};
use crate::powers::Powers;
use crate::sums::{self, Sums};
use crate::timing::{operand, take_turns};
use dashu_int::UBig;
use dashu_int::ops::{DivRem, SquareRootRem};
use limbmul::{arith, digits};
use malachite_base::num::arithmetic::traits::{DivMod, Pow, SqrtRem};
use malachite_nz::natural::Natural;
use num_bigint::BigUint;
use num_integer::Integer;
use std::ffi::{c_int, c_void};
use std::hint::black_box;

unsafe extern "C" {
    fn job_new(
        kind: Kind,
        is_flint: c_int,
        a: *const u64,
        m: usize,
        b: *const u64,
        n: usize,
        text: *const u8,
        text_len: usize,
    ) -> *mut c_void;
    fn job_run(job: *mut c_void, count: usize);
    fn job_result(job: *mut c_void, size: &mut usize) -> *const u8;
    fn job_free(job: *mut c_void);
}

/// From limbs, and to them.
type Conversions<T> = (fn(&[u64]) -> T, fn(&T) -> Vec<u64>);
/// A power, and a product of many factors.
type Products<T> = (fn(&T, u32) -> T, fn(&[T]) -> T);

struct Operands {
    kind: Kind,
    a: Vec<u64>,
    b: Vec<u64>,
    text: String,
}

/// A job of `jobs.c`.
struct Foreign(*mut c_void);

impl Foreign {
    fn run(&mut self, count: usize) -> Vec<u8> {
        let mut size = 0;
        // SAFETY: the job has not been freed, and its result has that size.
        unsafe {
            job_run(self.0, count.max(1));
            if count > 0 {
                return Vec::new();
            }
            std::slice::from_raw_parts(job_result(self.0, &mut size), size).to_vec()
        }
    }
}

impl Drop for Foreign {
    fn drop(&mut self) {
        // SAFETY: `job_new` made it.
        unsafe { job_free(self.0) }
    }
}

impl Operands {
    /// The job of a library whose numbers are `T`.
    fn of_library<'a, T: 'a>(
        &'a self,
        (from_limbs, to_limbs): Conversions<T>,
        div: fn(&T, &T) -> T,
        sqrt: fn(&T) -> T,
        print: fn(&T) -> String,
        parse: fn(&str) -> T,
        (pow, product): Products<T>,
    ) -> Job<'a> {
        let (a, b) = (from_limbs(&self.a), from_limbs(&self.b));
        let (three, factors): (T, Vec<T>) =
            (from_limbs(&[3]), self.b.chunks(2).map(from_limbs).collect());
        let number = move |a: &T, b: &T| match self.kind {
            Kind::Div => div(a, b),
            Kind::Sqrt => sqrt(a),
            Kind::Power => pow(black_box(&three), 40 * self.b.len() as u32),
            Kind::Product => product(black_box(&factors)),
            _ => parse(&self.text),
        };
        Box::new(move |count| {
            match (self.kind, count) {
                (Kind::Print, 0) => return print(&a).into_bytes(),
                (_, 0) => {
                    return to_limbs(&number(&a, &b))
                        .into_iter()
                        .flat_map(u64::to_ne_bytes)
                        .collect();
                }
                (Kind::Print, _) => (0..count).for_each(|_| drop(black_box(print(black_box(&a))))),
                _ => (0..count).for_each(|_| drop(black_box(number(black_box(&a), &b)))),
            }
            Vec::new()
        })
    }

    fn job(&self, contender: Contender) -> Job<'_> {
        let dashu: Conversions<UBig> = (UBig::from_words, |x| x.as_words().to_vec());
        let num_bigint: Conversions<BigUint> =
            (crate::contender::to_big_uint, BigUint::to_u64_digits);
        match contender {
            Contender::Auto => self.of_library(
                (<[u64]>::to_vec, Vec::clone),
                |a, b| arith::div_rem(a, b).unwrap().0,
                |a| arith::sqrt_rem(a).unwrap().0,
                |a| digits::to_string(a, 10).unwrap(),
                |text| digits::parse(text, 10).unwrap(),
                (
                    |a, exponent| arith::pow(a, exponent.into()).unwrap(),
                    |factors| {
                        arith::product(&factors.iter().map(Vec::as_slice).collect::<Vec<&[u64]>>())
                            .unwrap()
                    },
                ),
            ),
            Contender::Held(..) => panic!("LIMBMUL_BACKEND chooses the back end of a job"),
            Contender::TfheNtt => panic!("{contender} has no such job"),
            Contender::Gmp | Contender::Flint => {
                let Self { kind, a, b, text } = self;
                assert!(
                    !matches!(kind, Kind::Power | Kind::Product),
                    "{contender} has no such job here"
                );
                let is_flint = c_int::from(contender == Contender::Flint);
                let (m, n, digits) = (a.len(), b.len(), text.len());
                // SAFETY: each pointer has its length, and the job does not outlive `self`.
                let mut job = Foreign(unsafe {
                    job_new(*kind, is_flint, a.as_ptr(), m, b.as_ptr(), n, text.as_ptr(), digits)
                });
                Box::new(move |count| job.run(count))
            }
            Contender::Malachite => self.of_library(
                (Natural::from_limbs_asc, Natural::to_limbs_asc),
                |a, b| a.div_mod(b).0,
                |a| a.sqrt_rem().0,
                Natural::to_string,
                |text| text.parse().unwrap(),
                (|a, exponent| Pow::pow(a, exponent.into()), |factors| factors.iter().product()),
            ),
            Contender::Dashu => self.of_library(
                dashu,
                |a, b| DivRem::div_rem(a, b).0,
                |a| SquareRootRem::sqrt_rem(a).0,
                UBig::to_string,
                |text| text.parse().unwrap(),
                (|a, exponent| UBig::pow(a, exponent as usize), |factors| factors.iter().product()),
            ),
            Contender::NumBigint => self.of_library(
                num_bigint,
                |a, b| Integer::div_rem(a, b).0,
                BigUint::sqrt,
                |a| a.to_str_radix(10),
                |text| text.parse().unwrap(),
                (BigUint::pow, |factors| factors.iter().product()),
            ),
            Contender::OnDashu => self.of_library(
                dashu,
                |a, b| limbmul::dashu::div_rem(a, b).0,
                |a| limbmul::dashu::sqrt_rem(a).0,
                |a| limbmul::dashu::to_string(a, 10),
                |text| limbmul::dashu::parse(text, 10).unwrap(),
                (limbmul::dashu::pow, limbmul::dashu::product),
            ),
            Contender::OnNumBigint => self.of_library(
                num_bigint,
                |a, b| limbmul::num_bigint::div_rem(a, b).0,
                limbmul::num_bigint::sqrt,
                |a| limbmul::num_bigint::to_string(a, 10),
                |text| limbmul::num_bigint::parse(text, 10).unwrap(),
                (limbmul::num_bigint::pow, limbmul::num_bigint::product),
            ),
        }
    }
}

/// Nanoseconds per job for each contender. They must all get the same result.
pub fn race(contenders: &[Contender], kind: Kind, n: usize) -> Vec<f64> {
    match kind {
        Kind::Pow | Kind::Pow65537 | Kind::PowEach => {
            let powers = Powers::draw(kind, n);
            time(contenders, n, |contender| powers.job(contender))
        }
        Kind::Gcd | Kind::Inverse | Kind::Jacobi => {
            let pairs = Pairs::draw(kind, n);
            let times = time(contenders, n, |contender| pairs.job(contender));
            times.into_iter().map(|time| time / pairs.pairs.len() as f64).collect()
        }
        Kind::Chain => {
            let chain = Chain::draw(n);
            time(contenders, n, |contender| chain.job(contender))
        }
        Kind::Convolution30 | Kind::Convolution64 | Kind::NttPrime30 | Kind::NttPrime50 => {
            let modulus = match kind {
                Kind::Convolution30 => (1 << 30) - 35,
                Kind::Convolution64 => u64::MAX - 58,
                Kind::NttPrime30 => 998_244_353,
                _ => (1 << 50) - (7 << 26) + 1,
            };
            let [a, b] =
                [(); 2].map(|()| (0..n).map(|_| fastrand::u64(..modulus)).collect::<Vec<u64>>());
            time(contenders, n, |contender| sums::convolution(contender, &a, &b, modulus))
        }
        Kind::Matrix2 | Kind::Matrix | Kind::Polynomial => {
            let sums = Sums::draw(kind, n);
            time(contenders, n, |contender| sums.job(contender))
        }
        _ => {
            let is_text = matches!(kind, Kind::Print | Kind::Parse);
            let a = operand(if is_text { n } else { 2 * n });
            let text = if is_text { digits::to_string(&a, 10).unwrap() } else { String::new() };
            let operands = Operands { kind, a, b: operand(n), text };
            time(contenders, n, |contender| operands.job(contender))
        }
    }
}

fn time<'a>(contenders: &[Contender], n: usize, job: impl Fn(Contender) -> Job<'a>) -> Vec<f64> {
    let mut jobs: Vec<Job> = contenders.iter().copied().map(job).collect();
    let expected = jobs[0](0);
    for (job, contender) in jobs.iter_mut().zip(contenders).skip(1) {
        assert!(job(0) == expected, "{contender} disagrees at {n} limbs");
    }
    take_turns(jobs.len(), |index, count| drop(jobs[index](count)))
}
