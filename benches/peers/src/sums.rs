//! Products of matrices and of polynomials.

use crate::contender::{Contender, to_big_uint};
use crate::integers::{Fmpz, Integers};
use crate::job::{Job, Kind, repeating};
use crate::timing::operand;
use limbmul::num_bigint::{mul, mul_matrices, mul_polynomials};
use num_bigint::{BigInt, Sign};
use std::hint::black_box;

unsafe extern "C" {
    fn repeat_sums(
        out: *mut Fmpz,
        a: *const Fmpz,
        b: *const Fmpz,
        len: usize,
        side: usize,
        count: usize,
    );
    fn repeat_convolution(
        out: *mut u64,
        a: *const u64,
        b: *const u64,
        len: usize,
        modulus: u64,
        count: usize,
    );
}

pub struct Sums {
    operands: [Vec<BigInt>; 2],
    /// The rows of each square matrix, or zero for polynomials.
    side: usize,
}

impl Sums {
    pub fn draw(kind: Kind, n: usize) -> Self {
        let (side, len) = match kind {
            Kind::Matrix2 => (2, n),
            Kind::Matrix => (fastrand::usize(4..=8), n),
            _ => (0, (201_f64.powf(fastrand::f64()) as usize).min(n)),
        };
        let sign = || if fastrand::bool() { Sign::Minus } else { Sign::Plus };
        let entry = |_| BigInt::from_biguint(sign(), to_big_uint(&operand(len)));
        let count = if side > 0 { side * side } else { (n + len / 2) / len };
        Self { operands: [(); 2].map(|()| (0..count).map(entry).collect()), side }
    }

    fn results(&self) -> usize {
        if self.side > 0 { self.side * self.side } else { 2 * self.operands[0].len() - 1 }
    }

    fn plain_loop(&self, mul: fn(&BigInt, &BigInt) -> BigInt) -> Vec<BigInt> {
        let ([a, b], side, mut out) =
            (&self.operands, self.side, vec![BigInt::ZERO; self.results()]);
        for (i, x) in a.iter().enumerate() {
            let (sums, row) = match i.checked_div(side) {
                Some(row) => (&mut out[row * side..], &b[i % side * side..][..side]),
                None => (&mut out[i..], &b[..]),
            };
            sums.iter_mut().zip(row).for_each(|(sum, y)| *sum = std::mem::take(sum) + mul(x, y));
        }
        out
    }

    pub fn job(&self, contender: Contender) -> Job<'_> {
        let ([a, b], side) = (&self.operands, self.side);
        let limbs =
            |x: BigInt| x.iter_u64_digits().chain((x.sign() == Sign::Minus).then_some(0)).collect();
        match contender {
            Contender::Auto if side > 0 => {
                repeating(move || mul_matrices(a, b, side, side, side), limbs)
            }
            Contender::Auto => repeating(|| mul_polynomials(a, b), limbs),
            Contender::OnNumBigint => repeating(|| self.plain_loop(mul), limbs),
            Contender::NumBigint => repeating(|| self.plain_loop(|x, y| x * y), limbs),
            Contender::Flint => {
                let ([a, b], mut out) =
                    ([a, b].map(|list| integers(list)), Integers(vec![0; self.results()]));
                Box::new(move |count| {
                    let (a, b, out) = (&a, &b, &mut out);
                    // SAFETY: each list has the length that the others and `side` imply.
                    unsafe {
                        repeat_sums(
                            out.0.as_mut_ptr(),
                            a.0.as_ptr(),
                            b.0.as_ptr(),
                            a.0.len(),
                            side,
                            count.max(1),
                        )
                    };
                    if count == 0 { out.bytes() } else { Vec::new() }
                })
            }
            _ => panic!("{contender} has no such job here"),
        }
    }
}

fn integers(list: &[BigInt]) -> Integers {
    let limbs: Vec<Vec<u64>> = list.iter().map(|x| x.magnitude().to_u64_digits()).collect();
    let mut integers = Integers::of(limbs.iter().map(Vec::as_slice));
    (0..list.len()).filter(|&at| list[at].sign() == Sign::Minus).for_each(|at| integers.negate(at));
    integers
}

/// The job of one of tfhe-ntt's modules. It keeps its plan and its buffers, and has the operands in its own type.
macro_rules! by_tfhe_ntt {
    ($module:ident, $word:ty, $a:expr, $b:expr, $modulus:expr) => {{
        let (count, len) = (2 * $a.len() - 1, (2 * $a.len() - 1).next_power_of_two().max(32));
        let plan = tfhe_ntt::$module::Plan::try_new(len, $modulus as $word)
            .expect("the prime has the roots");
        let operands =
            [$a, $b].map(|list| list.iter().map(|&x| x as $word).collect::<Vec<$word>>());
        let mut buffers: [Vec<$word>; 2] = [vec![0; len], vec![0; len]];
        Box::new(move |repeats| {
            for _ in 0..repeats.max(1) {
                for (buffer, operand) in buffers.iter_mut().zip(&operands) {
                    buffer[..operand.len()].copy_from_slice(operand);
                    buffer[operand.len()..].fill(0);
                    plan.fwd(buffer);
                }
                let [x, y] = black_box(&mut buffers);
                plan.mul_assign_normalize(x, y);
                plan.inv(x);
            }
            let checked = &buffers[0][..if repeats == 0 { count } else { 0 }];
            checked.iter().flat_map(|&x| u64::from(x).to_ne_bytes()).collect()
        })
    }};
}

/// `a` and `b` are equally long, and reduced.
pub fn convolution<'a>(contender: Contender, a: &'a [u64], b: &'a [u64], modulus: u64) -> Job<'a> {
    let mut out = vec![0; 2 * a.len() - 1];
    match contender {
        Contender::Auto => repeating(
            move || limbmul::sums::mul_polynomials_mod(black_box(a), b, modulus),
            |out| out,
        ),
        Contender::Flint => Box::new(move |count| {
            // SAFETY: `out` has room for the product.
            unsafe {
                repeat_convolution(
                    out.as_mut_ptr(),
                    a.as_ptr(),
                    b.as_ptr(),
                    a.len(),
                    modulus,
                    count.max(1),
                )
            };
            out.iter()
                .take(if count == 0 { out.len() } else { 0 })
                .flat_map(|x| x.to_ne_bytes())
                .collect()
        }),
        Contender::TfheNtt if modulus < 1 << 32 => by_tfhe_ntt!(prime32, u32, a, b, modulus),
        Contender::TfheNtt => by_tfhe_ntt!(prime64, u64, a, b, modulus),
        _ => panic!("{contender} has no such job here"),
    }
}
