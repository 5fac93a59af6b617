//! `limbmul mul`, `div`, `sqrt`, `pow`, `gcd`, `inverse` and `convert`.

use crate::Result;
use crate::number::Number;
use crate::options::{Operand, Options};
use crate::progress::Progress;
use limbmul::{Algorithm, Backend, Multiplier, limbs};
use std::ffi::OsString;

/// A process that makes one product of text is faster with a vector NTT once the shorter operand
/// has this many digits, since it never earns back the FFT's tables and page faults. Timing
/// `limbmul mul --algorithm fft` and `--algorithm ntt` measures it.
const SINGLE_PRODUCT_NTT_DIGITS: usize = 200_000;

#[derive(clap::Subcommand)]
pub enum Calculation {
    /// Prints the product of two integers
    #[command(after_help = MUL_EXAMPLES)]
    Mul(Two),
    /// Prints the quotient, rounded towards zero, and then the remainder
    Div {
        #[command(flatten)]
        operands: Two,
        /// Prints the quotient alone
        #[arg(long)]
        no_remainder: bool,
    },
    /// Prints the square root, rounded down, and then the remainder
    Sqrt {
        #[command(flatten)]
        operand: One,
        /// Prints the root alone
        #[arg(long)]
        no_remainder: bool,
    },
    /// Prints a power of an integer
    Pow {
        #[command(flatten)]
        operand: One,
        /// In decimal whatever --base is, or with a prefix
        #[arg(allow_hyphen_values = true)]
        exponent: OsString,
        /// Prints the least residue modulo M. It is not constant-time, so it is not for private keys
        #[arg(long = "mod", value_name = "M", allow_hyphen_values = true)]
        modulus: Option<OsString>,
    },
    /// Prints the greatest common divisor of two integers, which is not negative
    Gcd(Two),
    /// Prints the least inverse of A modulo B. It is not constant-time, so it is not for private keys
    Inverse(Two),
    /// Prints an integer in another base, with no prefix
    Convert {
        #[command(flatten)]
        operand: One,
        /// The base to print it in
        #[arg(long, value_name = "BASE", value_parser = clap::value_parser!(u32).range(2..=36))]
        to: u32,
    },
}

#[derive(clap::Args)]
pub struct One {
    /// A number, @FILE, or - for standard input (at most 1 GiB)
    #[arg(allow_hyphen_values = true)]
    a: OsString,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Args)]
pub struct Two {
    #[command(flatten)]
    first: One,
    /// Another, in the same base
    #[arg(allow_hyphen_values = true)]
    b: OsString,
}

const MUL_EXAMPLES: &str = "Examples:
  limbmul mul 1,000,003 -7            -7000021
  limbmul mul 0xffff -0x1234          -0x1233edcc
  limbmul mul --base 36 zz zz         zy01
  echo '2^9999' | bc | limbmul mul - @b.txt --output product.txt";

impl Calculation {
    pub fn run(&self) -> Result<()> {
        let (first, mut operands) = match self {
            Self::Mul(operands)
            | Self::Gcd(operands)
            | Self::Inverse(operands)
            | Self::Div { operands, .. } => (&operands.first, vec![Operand::Number(&operands.b)]),
            Self::Pow { operand, exponent, modulus } => {
                let modulus = modulus.as_deref().map(Operand::Number);
                (operand, [Operand::Exponent(exponent)].into_iter().chain(modulus).collect())
            }
            Self::Sqrt { operand, .. } | Self::Convert { operand, .. } => (operand, Vec::new()),
        };
        operands.insert(0, Operand::Number(&first.a));
        first.options.run(&operands, |multiplier, numbers| {
            let (a, b) = (&numbers[0], &numbers[numbers.len() - 1]);
            let job = |steps: u64| Job {
                multiplier,
                progress: Progress::new(steps),
                base: a.base,
                prefix: a.prefix.max(b.prefix),
                pieces: Vec::new(),
            };
            match *self {
                Self::Mul(_) => job(1).mul(a, b),
                Self::Div { no_remainder, .. } => {
                    job(5 - u64::from(no_remainder)).div(a, b, no_remainder)
                }
                Self::Sqrt { no_remainder, .. } => {
                    job(4 - u64::from(no_remainder)).sqrt(a, no_remainder)
                }
                Self::Pow { .. } if numbers[1].negative && !numbers[1].is_zero() => {
                    Err("a negative exponent would make a fraction".into())
                }
                Self::Pow { modulus: None, .. } => Job { prefix: a.prefix, ..job(3) }.pow(a, b),
                Self::Pow { .. } => job(5).pow_mod(a, &numbers[1], b),
                Self::Gcd(_) => job(4).gcd(a, b),
                Self::Inverse(_) => job(4).inverse(a, b),
                Self::Convert { to, .. } => Job { base: to, prefix: "", ..job(2) }.convert(a),
            }
        })
    }
}

/// The result that `job` puts in `len` limbs, and no remainder.
fn alone(
    len: usize,
    job: impl FnOnce(&mut [u64]) -> std::result::Result<(), limbmul::Error>,
) -> std::result::Result<(Vec<u64>, Vec<u64>), limbmul::Error> {
    let mut out = Vec::new();
    out.try_reserve_exact(len).or(Err(limbmul::Error::OutOfMemory { bytes: 8 * len }))?;
    out.resize(len, 0);
    job(&mut out).map(|()| (out, Vec::new()))
}

fn check_modulus(modulus: &Number) -> Result<()> {
    match modulus.negative {
        _ if modulus.is_zero() => Err(limbmul::Error::ZeroModulus.into()),
        true => Err("the modulus is negative".into()),
        false => Ok(()),
    }
}

/// A calculation under way, with the pieces of text that it has made.
struct Job {
    multiplier: Multiplier,
    progress: Progress,
    /// The base and prefix of the results.
    base: u32,
    prefix: &'static str,
    pieces: Vec<String>,
}

impl Job {
    fn mul(mut self, a: &Number, b: &Number) -> Result<Vec<String>> {
        use Backend::{Avx2, Avx512, Avx512F, AvxIfma, Neon};
        if self.multiplier.forced_algorithm() == Algorithm::Auto
            && matches!(self.multiplier.backend(), Avx2 | Avx512F | Avx512 | AvxIfma | Neon)
            && a.digits.len().min(b.digits.len()) >= SINGLE_PRODUCT_NTT_DIGITS
        {
            self.multiplier = self.multiplier.algorithm(Algorithm::Ntt);
        }
        let work = || self.multiplier.mul_digits(&*a.digits, &*b.digits, a.base);
        let product = self.progress.step("multiplying", work)?;
        self.push_line(a.negative != b.negative, product);
        Ok(self.pieces)
    }

    fn div(mut self, a: &Number, b: &Number, no_remainder: bool) -> Result<Vec<String>> {
        if b.is_zero() {
            return Err(limbmul::Error::DivisionByZero.into());
        }
        let (x, y) = (self.parse(a)?, self.parse(b)?);
        let work = || match no_remainder {
            true => alone(x.len(), |out| self.multiplier.div_into(out, &x, &y)),
            false => self.multiplier.div_rem(&x, &y),
        };
        let (quotient, remainder) = self.progress.step("dividing", work)?;
        self.print(a.negative != b.negative, &quotient)?;
        if !no_remainder {
            self.print(a.negative, &remainder)?;
        }
        Ok(self.pieces)
    }

    fn sqrt(mut self, a: &Number, no_remainder: bool) -> Result<Vec<String>> {
        if a.negative && !a.is_zero() {
            return Err("a negative number has no square root".into());
        }
        let x = self.parse(a)?;
        let work = || match no_remainder {
            true => alone(x.len().div_ceil(2), |out| self.multiplier.sqrt_into(out, &x).map(drop)),
            false => self.multiplier.sqrt_rem(&x),
        };
        let (root, remainder) = self.progress.step("taking the root", work)?;
        self.print(false, &root)?;
        if !no_remainder {
            self.print(false, &remainder)?;
        }
        Ok(self.pieces)
    }

    fn pow(mut self, a: &Number, exponent: &Number) -> Result<Vec<String>> {
        let exponent = u64::from_str_radix(&exponent.digits, exponent.base)
            .or(Err("an exponent must be below 2^64, unless there is a modulus"))?;
        let x = self.parse(a)?;
        let work = || self.multiplier.pow(&x, exponent);
        let power = self.progress.step("raising to the power", work)?;
        self.print(a.negative && exponent % 2 == 1, &power)?;
        Ok(self.pieces)
    }

    fn pow_mod(mut self, a: &Number, exponent: &Number, modulus: &Number) -> Result<Vec<String>> {
        check_modulus(modulus)?;
        let (x, e, m) = (self.parse(a)?, self.parse(exponent)?, self.parse(modulus)?);
        let work = || self.multiplier.pow_mod(&x, &e, &m);
        let rest = self.progress.step("raising to the power", work)?;
        self.print_residue(a.negative && e.first().is_some_and(|limb| limb % 2 == 1), &rest, m)
    }

    fn gcd(mut self, a: &Number, b: &Number) -> Result<Vec<String>> {
        let (x, y) = (self.parse(a)?, self.parse(b)?);
        let gcd = self.progress.step("finding the gcd", || self.multiplier.gcd(&x, &y))?;
        self.print(false, &gcd)?;
        Ok(self.pieces)
    }

    fn inverse(mut self, a: &Number, modulus: &Number) -> Result<Vec<String>> {
        check_modulus(modulus)?;
        let (x, m) = (self.parse(a)?, self.parse(modulus)?);
        let inverse = self.progress.step("inverting", || self.multiplier.inverse(&x, &m))?;
        let inverse = inverse
            .ok_or("there is no inverse, since the number and the modulus share a factor")?;
        self.print_residue(a.negative, &inverse, m)
    }

    /// Prints the least residue of `rest`, or of its negative. `rest` is less than the `modulus`.
    fn print_residue(
        mut self,
        negative: bool,
        rest: &[u64],
        mut modulus: Vec<u64>,
    ) -> Result<Vec<String>> {
        limbs::sub(&mut modulus, rest);
        self.print(false, if negative && !rest.is_empty() { &modulus } else { rest })?;
        Ok(self.pieces)
    }

    fn convert(mut self, a: &Number) -> Result<Vec<String>> {
        let x = self.parse(a)?;
        self.print(a.negative, &x)?;
        Ok(self.pieces)
    }

    fn parse(&mut self, number: &Number) -> Result<Vec<u64>> {
        let work = || self.multiplier.parse(&*number.digits, number.base);
        Ok(self.progress.step("reading digits", work)?)
    }

    fn print(&mut self, negative: bool, limbs: &[u64]) -> Result<()> {
        let work = || self.multiplier.to_string(limbs, self.base);
        let digits = self.progress.step("making digits", work)?;
        self.push_line(negative, digits);
        Ok(())
    }

    fn push_line(&mut self, negative: bool, digits: String) {
        let sign = if negative && digits != "0" { "-" } else { "" };
        self.pieces.extend([[sign, self.prefix].concat(), digits, "\n".into()]);
    }
}
