//! Products, quotients, roots, powers, gcds and text, on dashu's `UBig` and `IBig`.
//!
//! The feature `dashu` is for dashu-int 0.6, and `dashu-04` for 0.4.
//!
//! With 64-bit words the operands are borrowed, and the results are copied once. Work too small to
//! repay that goes to dashu's own methods.
//!
//! ```
//! # #[cfg(not(feature = "dashu"))] use dashu_int_04 as dashu_int;
//! use dashu_int::IBig;
//!
//! let (a, b) = (IBig::from(-3).pow(5001), IBig::from(7).pow(4000));
//! assert_eq!(limbmul::dashu::mul(&a, &b), &a * &b);
//! assert_eq!(limbmul::dashu::sqr(&a), &a * &a);
//! assert_eq!(limbmul::dashu::div_rem(&a, &b), (&a / &b, &a % &b));
//! assert_eq!(limbmul::dashu::to_string(&a, 10), a.to_string());
//! ```

use super::number::Number;
use super::public::public_jobs;
use super::thresholds::JobThresholds;
use super::worth_converting;
use crate::api;
use alloc::borrow::Cow;
use alloc::string::{String, ToString};

const THRESHOLDS: JobThresholds = JobThresholds {
    division_limbs: 6,
    root_limbs: 14,
    power_limbs: 80,
    product_limbs: 220,
    gcd_limbs: 3,
    print_limbs: 2,
    parse_digits: 100,
};

/// `UBig` or `IBig`.
pub trait Integer: sealed::Product {}

mod sealed {
    pub trait Product: super::Number {
        fn product(&self, other: &Self) -> Self;
    }
}

/// Returns `a * b`.
///
/// # Panics
/// As [`crate::mul`].
#[inline(always)]
#[must_use]
pub fn mul<T: Integer>(a: &T, b: &T) -> T {
    a.product(b)
}

/// Returns `a * a`.
///
/// # Panics
/// As [`crate::mul`].
#[inline(always)]
#[must_use]
pub fn sqr<T: Integer>(a: &T) -> T {
    a.product(a)
}

public_jobs!();

/// Implements [`Number`] for one type, given how to take its sign off, to put one on, and to find a
/// root and its remainder.
macro_rules! number {
    ($type:ident, $split:expr, $join:expr, $sqrt_rem:expr) => {
        impl Number for $type {
            type ParseError = <Self as core::str::FromStr>::Err;
            const THRESHOLDS: JobThresholds = THRESHOLDS;
            const LENDS_LIMBS: bool = Word::BITS == 64;

            #[inline]
            fn shape_of(number: &Self) -> (bool, usize) {
                let split: fn(&Self) -> (bool, &[Word]) = $split;
                let (is_negative, words) = split(number);
                (is_negative, size_of_val(words).div_ceil(8))
            }
            #[inline]
            fn multiplied_bits(number: &Self) -> u64 {
                (ops::BitTest::bit_len(number).saturating_sub(number.trailing_zeros().unwrap_or(0)))
                    as u64
            }
            fn limbs_of(number: &Self) -> Cow<'_, [u64]> {
                let split: fn(&Self) -> (bool, &[Word]) = $split;
                Word::to_limbs(split(number).1)
            }
            #[inline]
            fn add_product(sum: &mut Self, a: &Self, b: &Self) {
                *sum += mul(a, b);
            }
            fn of_limbs(is_negative: bool, limbs: &[u64]) -> Option<Self> {
                let join: fn(bool, UBig) -> Option<Self> = $join;
                join(is_negative, UBig::from_words(&Word::from_limbs(limbs)))
            }
            #[inline]
            fn own_div_rem(a: &Self, b: &Self) -> (Self, Self) {
                ops::DivRem::div_rem(a, b)
            }
            #[inline]
            fn own_sqrt(a: &Self) -> Self {
                ops::SquareRoot::sqrt(a).into()
            }
            #[inline]
            fn own_sqrt_rem(a: &Self) -> (Self, Self) {
                let sqrt_rem: fn(&Self) -> (Self, Self) = $sqrt_rem;
                sqrt_rem(a)
            }
            #[inline]
            fn own_gcd(a: &Self, b: &Self) -> Self {
                ops::Gcd::gcd(a, b).into()
            }
            #[inline]
            fn own_pow(base: &Self, exponent: u32) -> Self {
                base.pow(exponent as usize)
            }
            #[inline]
            fn own_product(factors: &[Self]) -> Self {
                factors.iter().product()
            }
            #[inline]
            fn own_to_string(a: &Self, base: u32) -> String {
                match base {
                    10 => a.to_string(),
                    // Its releases take the base in different types. It refuses zero as it does 256.
                    _ => a.in_radix(u8::try_from(base).unwrap_or(0).into()).to_string(),
                }
            }
            #[inline]
            fn own_parse(text: &str, base: u32) -> Result<Self, Self::ParseError> {
                Self::from_str_radix(text, base)
            }
        }
    };
}

/// Implements [`Integer`] for one release of the crate.
macro_rules! release {
    ($release:ident) => {
        const _: () = {
            use ::$release::{DoubleWord, IBig, Sign, UBig, Word, ops};

            impl Integer for UBig {}
            impl Integer for IBig {}

            number!(
                UBig,
                |x| (false, x.as_words()),
                |minus, x| (!minus).then_some(x),
                ops::SquareRootRem::sqrt_rem
            );
            number!(
                IBig,
                |x| (x.sign() == Sign::Negative, x.as_sign_words().1),
                |minus, x| Some(IBig::from_parts(minus.into(), x)),
                |x| {
                    let root = ops::SquareRoot::sqrt(x);
                    let rest = x - root.sqr();
                    (root.into(), rest)
                }
            );

            impl sealed::Product for UBig {
                #[inline(always)]
                fn product(&self, other: &Self) -> Self {
                    magnitudes_product(self.as_words(), other.as_words())
                        .unwrap_or_else(|| self * other)
                }
            }

            impl sealed::Product for IBig {
                #[inline(always)]
                fn product(&self, other: &Self) -> Self {
                    let ((a_sign, a), (b_sign, b)) = (self.as_sign_words(), other.as_sign_words());
                    magnitudes_product(a, b).map_or_else(
                        || self * other,
                        |magnitude| Self::from_parts(a_sign * b_sign, magnitude),
                    )
                }
            }

            /// The product of two magnitudes, unless dashu's own is faster.
            #[inline(always)]
            fn magnitudes_product(a: &[Word], b: &[Word]) -> Option<UBig> {
                // For one word by one, even the test of the lengths below would be a large share of
                // the time.
                if let (&[a], &[b]) = (a, b) {
                    return Some(UBig::from(DoubleWord::from(a) * DoubleWord::from(b)));
                }
                worth_converting(size_of_val(a) / 8, size_of_val(b) / 8).then(|| converted(a, b))
            }

            #[inline(never)]
            fn converted(a: &[Word], b: &[Word]) -> UBig {
                let (x, y) = (Word::to_limbs(a), (!core::ptr::eq(a, b)).then(|| Word::to_limbs(b)));
                UBig::from_words(&Word::from_limbs(&api::mul(&x, y.as_ref().unwrap_or(&x))))
            }
        };
    };
}

#[cfg(feature = "dashu")]
release!(dashu_int);
#[cfg(feature = "dashu-04")]
release!(dashu_int_04);

/// The types that dashu's `Word` has on 64-bit and 32-bit targets.
trait Digit: Clone {
    fn to_limbs(words: &[Self]) -> Cow<'_, [u64]>;
    fn from_limbs(limbs: &[u64]) -> Cow<'_, [Self]>;
}

impl Digit for u64 {
    #[inline(always)]
    fn to_limbs(words: &[u64]) -> Cow<'_, [u64]> {
        words.into()
    }

    #[inline(always)]
    fn from_limbs(limbs: &[u64]) -> Cow<'_, [u64]> {
        limbs.into()
    }
}

impl Digit for u32 {
    fn to_limbs(words: &[u32]) -> Cow<'_, [u64]> {
        let limb = |pair: &[u32]| pair.iter().rfold(0, |limb, &half| limb << 32 | u64::from(half));
        words.chunks(2).map(limb).collect()
    }

    fn from_limbs(limbs: &[u64]) -> Cow<'_, [u32]> {
        limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect()
    }
}

#[cfg(test)]
#[test]
fn words_of_32_bits_are_paired() {
    assert_eq!(*u32::to_limbs(&[1, 2, 3]), [2 << 32 | 1, 3]);
    assert_eq!(*u32::from_limbs(&[2 << 32 | 1, 3]), [1, 2, 3, 0]);
}
