//! num-bigint's costly methods, made by limbmul. `cargo limbmul patch` wrote this file.
//!
//! A function here returns `None` to leave the work to num-bigint's own code. It does so if the numbers are too
//! short to gain, and if limbmul refuses them. So a zero divisor, a bad digit and a bad radix give num-bigint's
//! own panic or error.

#![allow(clippy::useless_conversion, clippy::unnecessary_cast, reason = "a digit may have 32 bits")]

use crate::big_digit::{BigDigit, DoubleBigDigit};
use crate::biguint::{biguint_from_vec, IntDigits};
use crate::{BigInt, BigUint, Sign};
use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;
use limbmul::sums::Signed;
use limbmul::{arith, digits, euclid, modular};
use num_integer::{ExtendedGcd, Integer};
use num_traits::{Pow, ToPrimitive, Zero};

/// Chooses a threshold. Where num-bigint's digits have 32 bits, they must be copied into limbs and back.
const fn by_digit(wide: usize, narrow: usize) -> usize {
    if BigDigit::BITS == 64 {
        wide
    } else {
        narrow
    }
}

// limbmul is the faster from these sizes on. They count num-bigint's digits, unless they name another unit.
// `compare.sh methods` shows the sizes for wide digits, and those for narrow ones are cautious estimates.

/// Of the shorter factor.
const FACTOR_DIGITS: usize = by_digit(2, 16);
const DIVISOR_DIGITS: usize = by_digit(2, 16);
/// Of a number that is divided by one digit.
const DIVIDEND_DIGITS: usize = by_digit(32, usize::MAX);
const POWER_BITS: u64 = by_digit(128, 2048) as u64;
const SQUARE_DIGITS: usize = by_digit(2, 3);
/// Of a root of a higher degree.
const ROOT_BITS: u64 = 128;
const PRINTED_DIGITS: usize = by_digit(3, 8);
const PARSED_BYTES: usize = by_digit(20, 100);
/// Of a number whose digits come as values, which num-bigint reads faster than text.
const PARSED_VALUES: usize = by_digit(130, 260);
/// Of a number that is cut in two, since its radix is past [`MAX_RADIX`].
const HALVED_DIGITS: usize = 30;
const HALVED_VALUES: usize = 2000;

/// The largest radix that limbmul prints and parses.
const MAX_RADIX: u32 = 36;

#[cfg(target_pointer_width = "64")]
#[inline]
fn limbs(digits: &[u64]) -> Cow<'_, [u64]> {
    Cow::Borrowed(digits)
}

#[cfg(target_pointer_width = "64")]
#[inline]
fn number(limbs: Vec<u64>) -> BigUint {
    biguint_from_vec(limbs)
}

#[cfg(not(target_pointer_width = "64"))]
fn limbs(digits: &[u32]) -> Cow<'_, [u64]> {
    let limb = |pair: &[u32]| pair.iter().rfold(0, |high, &low| high << 32 | u64::from(low));
    digits.chunks(2).map(limb).collect()
}

#[cfg(not(target_pointer_width = "64"))]
fn number(limbs: Vec<u64>) -> BigUint {
    biguint_from_vec(
        limbs.into_iter().flat_map(|limb| [limb as u32, (limb >> 32) as u32]).collect(),
    )
}

/// Runs `job` if its operands are `long`. It is kept out of line, so that num-bigint's code for short numbers, which
/// takes only a few nanoseconds, stays as it was.
#[inline(always)]
fn when<T>(long: bool, job: impl FnOnce() -> Option<T>) -> Option<T> {
    #[cold]
    #[inline(never)]
    fn apart<T>(job: impl FnOnce() -> T) -> T {
        job()
    }
    if long {
        apart(job)
    } else {
        None
    }
}

/// The number that `job` writes into `len` limbs.
#[inline]
fn written<T>(
    len: usize,
    job: impl FnOnce(&mut [u64]) -> Result<T, limbmul::Error>,
) -> Option<BigUint> {
    // num-bigint may hold one limb with no allocation. Zeroing a short vector is faster than `calloc` is.
    if len == 1 {
        let mut limb = [0];
        return job(&mut limb).ok().map(|_| limb[0].into());
    }
    let mut out: Vec<u64> = core::iter::repeat(0).take(len).collect();
    job(&mut out).ok().map(|_| number(out))
}

#[inline(always)]
pub fn mul(a: &[BigDigit], b: &[BigDigit]) -> Option<BigUint> {
    when(a.len().min(b.len()) >= FACTOR_DIGITS, move || {
        let x = limbs(a);
        let product = if core::ptr::eq(a, b) {
            limbmul::try_sqr(&x)
        } else {
            limbmul::try_mul(&x, &limbs(b))
        };
        product.ok().map(number)
    })
}

/// Makes some results of a division: with no copy of a dividend of up to two digits, and by limbmul if it is long.
#[inline(always)]
fn division<T>(
    [a, b]: [&BigUint; 2],
    of_digits: impl FnOnce(DoubleBigDigit, DoubleBigDigit) -> T,
    of_limbs: impl FnOnce(&[u64], &[u64]) -> Option<T>,
) -> Option<T> {
    match (a.digits(), b.digits()) {
        (&[a], &[b]) => Some(of_digits(a.into(), b.into())),
        (&[low, high], &[b]) => Some(of_digits(
            DoubleBigDigit::from(high) << BigDigit::BITS | DoubleBigDigit::from(low),
            b.into(),
        )),
        (x, y) => when(y.len() >= DIVISOR_DIGITS && x.len() >= y.len(), move || {
            of_limbs(&limbs(x), &limbs(y))
        }),
    }
}

#[inline(always)]
pub fn div_rem(a: &BigUint, b: &BigUint) -> Option<(BigUint, BigUint)> {
    division(
        [a, b],
        |a, b| ((a / b).into(), (a % b).into()),
        |a, b| {
            arith::div_rem(a, b)
                .ok()
                .map(|(quotient, remainder)| (number(quotient), number(remainder)))
        },
    )
}

#[inline(always)]
pub fn div(a: &BigUint, b: &BigUint) -> Option<BigUint> {
    division(
        [a, b],
        |a, b| (a / b).into(),
        |a, b| written(a.len() - b.len() + 1, |quotient| arith::div_into(quotient, a, b)),
    )
}

#[inline(always)]
pub fn rem(a: &BigUint, b: &BigUint) -> Option<BigUint> {
    division(
        [a, b],
        |a, b| (a % b).into(),
        |a, b| written(b.len(), |remainder| arith::rem_into(remainder, a, b)),
    )
}

#[inline(always)]
pub fn div_rem_digit(a: &BigUint, b: BigDigit) -> Option<(BigUint, BigDigit)> {
    let a = a.digits();
    when(a.len() >= DIVIDEND_DIGITS, move || {
        let (a, mut remainder) = (limbs(a), [0]);
        let quotient = written(a.len(), |quotient| {
            arith::div_rem_into(quotient, &mut remainder, &a, &[b.into()])
        })?;
        Some((quotient, remainder[0] as BigDigit))
    })
}

#[inline(always)]
pub fn rem_digit(a: &BigUint, b: BigDigit) -> Option<BigDigit> {
    let a = a.digits();
    when(a.len() >= DIVIDEND_DIGITS, move || {
        let mut remainder = [0];
        arith::rem_into(&mut remainder, &limbs(a), &[b.into()]).ok()?;
        Some(remainder[0] as BigDigit)
    })
}

#[inline(always)]
pub fn pow(base: &BigUint, exponent: impl ToPrimitive) -> Option<BigUint> {
    let exponent = exponent.to_u64()?;
    when(exponent > 2 && base.bits().saturating_mul(exponent) >= POWER_BITS, move || {
        arith::pow(&limbs(base.digits()), exponent).ok().map(number)
    })
}

pub fn modpow(base: &BigUint, exponent: &BigUint, modulus: &BigUint) -> Option<BigUint> {
    let [base, exponent, modulus] = [base, exponent, modulus].map(|x| limbs(x.digits()));
    modular::pow(&base, &exponent, &modulus).ok().map(number)
}

/// The inner option is `None` if there is no inverse.
pub fn modinv(a: &BigUint, modulus: &BigUint) -> Option<Option<BigUint>> {
    let inverse = euclid::inverse(&limbs(a.digits()), &limbs(modulus.digits())).ok()?;
    Some(inverse.map(number))
}

pub fn gcd(a: &BigUint, b: &BigUint) -> Option<BigUint> {
    if a.is_zero() || b.is_zero() {
        return None;
    }
    let (a, b) = (limbs(a.digits()), limbs(b.digits()));
    written(a.len().min(b.len()), |gcd| euclid::gcd_into(gcd, &a, &b))
}

/// Euclid's algorithm, which num-integer runs, finds the least cofactors too. Only those of two zeros differ.
pub fn extended_gcd(a: &BigInt, b: &BigInt) -> ExtendedGcd<BigInt> {
    if a.is_zero() && b.is_zero() {
        return ExtendedGcd { gcd: BigInt::ZERO, x: 1.into(), y: BigInt::ZERO };
    }
    let (gcd, x, y) = euclid::extended_gcd(&limbs(a.digits()), &limbs(b.digits()))
        .unwrap_or_else(|error| panic!("{error}"));
    let cofactor = |Signed { is_negative, limbs }: Signed<Vec<u64>>, operand: &BigInt| {
        let sign = if is_negative { Sign::Minus } else { Sign::Plus };
        BigInt::from_biguint(sign * operand.sign(), number(limbs))
    };
    ExtendedGcd { gcd: number(gcd).into(), x: cofactor(x, a), y: cofactor(y, b) }
}

#[inline(always)]
pub fn sqrt(a: &BigUint) -> Option<BigUint> {
    when(a.len() >= SQUARE_DIGITS, move || {
        let a = limbs(a.digits());
        written(a.len().div_ceil(2), |root| arith::sqrt_into(root, &a))
    })
}

#[inline(always)]
pub fn nth_root(a: &BigUint, degree: u32) -> Option<BigUint> {
    when(degree > 2 && a.bits() >= ROOT_BITS * u64::from(degree), move || {
        Some(by_newton(a, degree))
    })
}

/// Takes one step of Newton's method from the root of the top half of `a`. num-bigint takes every step at the
/// full length.
///
/// A step never ends below the root, so the loop finds the root exactly. The guess is at most `2^shift` too
/// large, and the step squares that relative error, times less than the degree. So the loop subtracts 1 at most.
fn by_newton(a: &BigUint, degree: u32) -> BigUint {
    let shift = (a.bits() / u64::from(degree) - u64::from(u32::BITS)) / 2 - 1;
    let top = (a >> (shift * u64::from(degree))).nth_root(degree) + 1_u32;
    let quotient = (a >> (shift * u64::from(degree - 1))) / Pow::pow(&top, degree - 1);
    let mut root = (((top * (degree - 1)) << shift) + quotient) / degree;
    while Pow::pow(&root, degree) > *a {
        root -= 1_u32;
    }
    root
}

#[inline(always)]
pub fn to_string(a: &BigUint, radix: u32) -> Option<String> {
    when(a.len() >= PRINTED_DIGITS, move || digits::to_string(&limbs(a.digits()), radix).ok())
}

/// limbmul refuses a text that has a `+` or a `_`. num-bigint then removes them, and calls [`from_radix_be`].
#[inline(always)]
pub fn parse(text: &str, radix: u32) -> Option<BigUint> {
    when(text.len() >= PARSED_BYTES, move || digits::parse(text, radix).ok().map(number))
}

/// `a` is not zero. The last of its digits, which is the most significant, is not zero either.
#[inline(always)]
pub fn to_radix_le(a: &BigUint, radix: u32) -> Option<Vec<u8>> {
    when(a.len() >= if radix <= MAX_RADIX { PRINTED_DIGITS } else { HALVED_DIGITS }, move || {
        if radix <= MAX_RADIX {
            let mut values = to_string(a, radix)?.into_bytes();
            values
                .iter_mut()
                .for_each(|symbol| *symbol -= if *symbol <= b'9' { b'0' } else { b'a' - 10 });
            values.reverse();
            return Some(values);
        } else if radix > u8::MAX.into() {
            return None;
        }
        let low_len = (a.bits() / 2 / u64::from(radix.ilog2() + 1)) as usize;
        let (high, low) = a.div_rem(&Pow::pow(BigUint::from(radix), low_len));
        let mut values = low.to_radix_le(radix);
        values.resize(low_len, 0);
        values.extend(high.to_radix_le(radix));
        Some(values)
    })
}

/// Each of the `values` is below the radix.
#[inline(always)]
pub fn from_radix_be(values: &[u8], radix: u32) -> Option<BigUint> {
    when(
        values.len() >= if radix <= MAX_RADIX { PARSED_VALUES } else { HALVED_VALUES },
        move || {
            if radix <= MAX_RADIX {
                let len =
                    (values.len() as u64 * u64::from(radix.ilog2() + 1)).div_ceil(64) as usize;
                return written(len, |out| digits::parse_values_into(out, values, radix));
            }
            let (high, low) = values.split_at(values.len() / 2);
            let power = Pow::pow(BigUint::from(radix), low.len());
            Some(BigUint::from_radix_be(high, radix)? * power + BigUint::from_radix_be(low, radix)?)
        },
    )
}
