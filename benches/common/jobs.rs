//! The jobs that the command and `cargo bench` both time, each with its operands.

use limbmul::sums::Signed;
use limbmul::{Error, Multiplier};

/// A matrix has this many rows and columns, and a polynomial this many coefficients.
const SIDE: usize = 4;
const COEFFICIENTS: usize = 16;
/// The exponent of a modular power has as many limbs as the modulus, up to this many.
const EXPONENT_LIMBS: usize = 16;
/// How many modular powers are made in one call.
#[cfg(feature = "modular")]
pub const POWERS: usize = 8;
/// A branch predictor would learn a gcd that was repeated, so a job of that kind goes round this many operands.
const VARIANTS: usize = 256;

type Run = fn(&mut Multiplier, &mut Operands) -> Result<Value, Error>;

#[derive(Clone, Copy)]
pub struct Job {
    pub name: &'static str,
    /// What it does at a size of `n`.
    #[allow(dead_code, reason = "only the command prints it")]
    pub summary: &'static str,
    /// The greatest size at which it takes well under a second.
    pub longest: usize,
    pub run: Run,
}

/// A job's first result.
#[derive(PartialEq)]
pub enum Value {
    Limbs(Vec<u64>),
    Text(String),
    Numbers(Vec<Signed<Vec<u64>>>),
    /// The product is in [`Operands::out`].
    Product,
}

const fn job(name: &'static str, summary: &'static str, longest: usize, run: Run) -> Job {
    Job { name, summary, longest, run }
}

pub const JOBS: &[Job] = &[
    job("mul", "a product of n x n limbs", 1_000_000, |with, Operands { out, long, b, .. }| {
        with.mul_into(out, &long[..b.len()], b).map(|()| Value::Product)
    }),
    job("div", "a division of 2n limbs by n", 100_000, |with, x| {
        Ok(Value::Limbs(with.div_rem(x.double(), &x.b)?.0))
    }),
    job("sqrt", "the square root of 2n limbs", 100_000, |with, x| {
        Ok(Value::Limbs(with.sqrt_rem(x.double())?.0))
    }),
    job("print", "printing n limbs in decimal", 100_000, |with, x| {
        with.to_string(&x.b, 10).map(Value::Text)
    }),
    job("parse", "parsing n limbs in decimal", 100_000, |with, x| {
        with.parse(&x.text, 10).map(Value::Limbs)
    }),
    job("power", "a power of 3 that has about n limbs", 100_000, |with, x| {
        with.pow(&[3], 40 * x.b.len() as u64).map(Value::Limbs)
    }),
    job("product", "the product of n factors of one limb", 100_000, |with, x| {
        with.product(&x.b.chunks(1).collect::<Vec<&[u64]>>()).map(Value::Limbs)
    }),
    job("matrix", "a product of 4 x 4 matrices with entries of n limbs", 10_000, |with, x| {
        let [a, b] = [0, 1].map(|side| x.entries(side, SIDE * SIDE));
        with.mul_matrices(&a, &b, SIDE, SIDE, SIDE).map(Value::Numbers)
    }),
    job("polynomial", "a product of polynomials with 16 terms of n limbs", 10_000, |with, x| {
        with.mul_polynomials(&x.entries(0, COEFFICIENTS), &x.entries(1, COEFFICIENTS))
            .map(Value::Numbers)
    }),
    job(
        "convolution",
        "a product of polynomials of n terms modulo 2^64 - 1",
        100_000,
        |with, x| with.mul_polynomials_mod(&x.long[..x.b.len()], &x.b, u64::MAX).map(Value::Limbs),
    ),
    #[cfg(feature = "modular")]
    job("pow", "a power modulo n limbs, with an exponent of up to 16", 256, |with, x| {
        with.pow_mod(&x.long[..x.b.len()], x.exponent(), &x.b).map(Value::Limbs)
    }),
    #[cfg(feature = "modular")]
    job("pow-each", "8 powers modulo n limbs in one call", 64, |with, x| {
        let power = limbmul::modular::Power {
            base: &x.long[..x.b.len()],
            exponent: x.exponent(),
            modulus: &x.b,
        };
        Ok(Value::Limbs(with.pow_mod_each(&[power; POWERS])?.swap_remove(0)))
    }),
    #[cfg(feature = "euclid")]
    job("gcd", "a gcd of n limbs and n", 10_000, |with, x| {
        let (a, b) = x.next_pair();
        with.gcd(a, b).map(Value::Limbs)
    }),
    #[cfg(feature = "euclid")]
    job("inverse", "an inverse modulo n limbs", 10_000, |with, x| {
        let (a, b) = x.next_pair();
        Ok(Value::Limbs(with.inverse(a, b)?.unwrap_or_default()))
    }),
    #[cfg(feature = "euclid")]
    job("jacobi", "a Jacobi symbol of n limbs and n", 10_000, |with, x| {
        let (a, b) = x.next_pair();
        Ok(Value::Limbs(vec![with.jacobi(a, b)? as u64]))
    }),
];

/// Random numbers for any job of one size `n`. None has a high zero limb.
pub struct Operands {
    /// The other operands are cut from this.
    pub long: Vec<u64>,
    /// It has `n` limbs, and is odd.
    pub b: Vec<u64>,
    /// For the job that parses, `b` in decimal.
    pub text: String,
    pub out: Vec<u64>,
    /// How many pairs have been handed out.
    pub turn: usize,
}

impl Operands {
    pub fn new(job: &Job, n: usize) -> Result<Self, Error> {
        let mut state = n as u64;
        let mut limbs = std::iter::repeat_with(|| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state ^ state >> 32) | 1
        });
        let [long, b]: [Vec<u64>; 2] =
            [2 * n + VARIANTS, n].map(|len| limbs.by_ref().take(len).collect());
        let text =
            if job.name == "parse" { limbmul::digits::to_string(&b, 10)? } else { String::new() };
        Ok(Self { long, b, text, out: vec![0; 2 * n], turn: 0 })
    }

    /// A number of `2 n` limbs.
    pub fn double(&self) -> &[u64] {
        &self.long[..2 * self.b.len()]
    }

    #[cfg_attr(not(feature = "modular"), allow(dead_code))]
    pub fn exponent(&self) -> &[u64] {
        &self.long[self.b.len()..][..self.b.len().min(EXPONENT_LIMBS)]
    }

    /// A number of `n` limbs that is not the one from the last call, and `b`.
    #[cfg_attr(not(feature = "euclid"), allow(dead_code))]
    pub fn next_pair(&mut self) -> (&[u64], &[u64]) {
        self.turn += 1;
        (&self.long[self.turn % VARIANTS..][..self.b.len()], &self.b)
    }

    /// `count` numbers of `n` limbs and either sign, for one `side` of a product.
    fn entries(&self, side: usize, count: usize) -> Vec<Signed<&[u64]>> {
        let entry = |start: usize| Signed {
            is_negative: start % 3 == 1,
            limbs: &self.long[start..][..self.b.len()],
        };
        (side * count..(side + 1) * count).map(entry).collect()
    }
}
