//! Products, quotients, roots, powers, gcds and text, on num-bigint's `BigUint` and `BigInt`.
//!
//! The feature `num-bigint` is for its release 0.5, and `num-bigint-04` for 0.4.
//!
//! num-bigint hides its limbs, so the operands and the results are each copied once. Work too small
//! to repay that goes to num-bigint's own methods, or to `u128`'s `*` for one limb by one.
//!
//! ```
//! # #[cfg(not(feature = "num-bigint"))] use num_bigint_04 as num_bigint;
//! use num_bigint::BigInt;
//!
//! let (a, b) = (BigInt::from(-3).pow(5001), BigInt::from(7).pow(4000));
//! assert_eq!(limbmul::num_bigint::mul(&a, &b), &a * &b);
//! assert_eq!(limbmul::num_bigint::sqr(&a), &a * &a);
//! assert_eq!(limbmul::num_bigint::div_rem(&a, &b), (&a / &b, &a % &b));
//! assert_eq!(limbmul::num_bigint::to_string(&a, 10), a.to_string());
//! ```

use super::number::Number;
use super::public::public_jobs;
use super::thresholds::{JobThresholds, looks_like_a_short_number_shifted};
use super::worth_converting;
use crate::api;
use crate::host::memory;
use alloc::{borrow::Cow, string::String, vec::Vec};

const THRESHOLDS: JobThresholds = JobThresholds {
    division_limbs: 10,
    root_limbs: 4,
    power_limbs: 32,
    product_limbs: 150,
    gcd_limbs: 1,
    print_limbs: 3,
    parse_digits: 60,
};

/// `BigUint` or `BigInt`.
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

/// Implements [`Number`] for one type, given how to read its sign, to put one on, and to assign a sign and digits.
macro_rules! number {
    ($type:ident, $error:ty, $is_negative:expr, $join:expr, $assign:expr) => {
        impl Number for $type {
            type ParseError = $error;
            const THRESHOLDS: JobThresholds = THRESHOLDS;
            const LENDS_LIMBS: bool = false;

            #[inline]
            fn shape_of(number: &Self) -> (bool, usize) {
                let is_negative: fn(&Self) -> bool = $is_negative;
                (is_negative(number), number.iter_u64_digits().len())
            }
            #[inline]
            fn multiplied_bits(number: &Self) -> u64 {
                number.bits()
            }
            fn limbs_of(number: &Self) -> Cow<'_, [u64]> {
                number.iter_u64_digits().collect()
            }
            #[inline]
            fn append_limbs(number: &Self, limbs: &mut Vec<u64>) {
                limbs.extend(number.iter_u64_digits());
            }
            #[inline]
            fn add_product(sum: &mut Self, a: &Self, b: &Self) {
                *sum = core::mem::take(sum) + mul(a, b);
            }
            fn of_limbs(is_negative: bool, limbs: &[u64]) -> Option<Self> {
                let join: fn(bool, BigUint) -> Option<Self> = $join;
                join(is_negative, BigUint::from_slice(&memory::as_u32s(limbs)))
            }
            #[inline]
            fn set(number: &mut Self, is_negative: bool, limbs: &[u64]) {
                let assign: fn(&mut Self, Sign, &[u32]) = $assign;
                assign(number, sign(is_negative), &memory::as_u32s(limbs));
            }
            #[inline]
            fn own_div_rem(a: &Self, b: &Self) -> (Self, Self) {
                num_integer::Integer::div_rem(a, b)
            }
            #[inline]
            fn own_sqrt(a: &Self) -> Self {
                a.sqrt()
            }
            fn own_sqrt_rem(a: &Self) -> (Self, Self) {
                let root = a.sqrt();
                let rest = a - &root * &root;
                (root, rest)
            }
            #[inline]
            fn own_gcd(a: &Self, b: &Self) -> Self {
                num_integer::Integer::gcd(a, b)
            }
            #[inline]
            fn own_pow(base: &Self, exponent: u32) -> Self {
                base.pow(exponent)
            }
            #[inline]
            fn own_product(factors: &[Self]) -> Self {
                factors.iter().product()
            }
            fn own_modpow(base: &Self, exponent: &Self, modulus: &Self) -> Option<Self> {
                Some(base.modpow(exponent, modulus))
            }
            #[inline]
            fn own_to_string(a: &Self, base: u32) -> String {
                a.to_str_radix(base)
            }
            #[inline]
            fn own_parse(text: &str, base: u32) -> Result<Self, $error> {
                num_traits::Num::from_str_radix(text, base)
            }
        }
    };
}

/// How many of the `limbs` are zero before the first that is not.
#[inline(always)]
fn zero_limbs<I: ExactSizeIterator<Item = u64>>(limbs: impl Fn() -> I) -> usize {
    /// Testing this many limbs at once takes fewer branches than `trailing_zeros` does.
    const RUN: usize = 16;
    let (mut rest, mut zeros) = (limbs(), 0);
    while rest.len() >= RUN && (0..RUN).fold(0, |bits, _| bits | rest.next().unwrap_or(0)) == 0 {
        zeros += RUN;
    }
    zeros + limbs().skip(zeros).take_while(|&limb| limb == 0).count()
}

/// Implements [`Integer`] for one release of the crate.
macro_rules! release {
    ($release:ident) => {
        const _: () = {
            use ::$release::{BigInt, BigUint, ParseBigIntError, Sign};

            impl Integer for BigUint {}
            impl Integer for BigInt {}

            number!(
                BigUint,
                ParseBigIntError,
                |_| false,
                |minus, x| (!minus).then_some(x),
                |x, _, digits| x.assign_from_slice(digits)
            );
            number!(
                BigInt,
                ParseBigIntError,
                |x| x.sign() == Sign::Minus,
                |minus, x| Some(BigInt::from_biguint(sign(minus), x)),
                BigInt::assign_from_slice
            );

            #[inline(always)]
            fn sign(is_negative: bool) -> Sign {
                if is_negative { Sign::Minus } else { Sign::Plus }
            }

            impl sealed::Product for BigUint {
                #[inline(always)]
                fn product(&self, other: &Self) -> Self {
                    match (len(self), len(other)) {
                        (1, 1) => Self::from(low_limb(self) * low_limb(other)),
                        (m, n) if !worth_converting(m, n) => self * other,
                        _ if low_limb(self) == 0 || low_limb(other) == 0 => shifted(self, other),
                        _ => converted(self, other),
                    }
                }
            }

            impl sealed::Product for BigInt {
                #[inline(always)]
                fn product(&self, other: &Self) -> Self {
                    Self::from_biguint(
                        self.sign() * other.sign(),
                        self.magnitude().product(other.magnitude()),
                    )
                }
            }

            #[inline(always)]
            fn len(number: &BigUint) -> usize {
                number.iter_u64_digits().len()
            }

            #[inline(always)]
            fn low_limb(number: &BigUint) -> u128 {
                number.iter_u64_digits().next().map_or(0, u128::from)
            }

            /// A product of numbers of which one has zero limbs at the bottom. Copying those would
            /// take longer than num-bigint does, which skips them too.
            #[inline(never)]
            fn shifted(a: &BigUint, b: &BigUint) -> BigUint {
                let is_sparse = |number: &BigUint| {
                    looks_like_a_short_number_shifted(len(number), |index| {
                        number.iter_u64_digits().nth(index) == Some(0)
                    })
                };
                if is_sparse(a) || is_sparse(b) {
                    return a * b;
                }
                let zeros = |number: &BigUint| 64 * zero_limbs(|| number.iter_u64_digits()) as u64;
                let (a_zeros, b_zeros) = (zeros(a), zeros(b));
                let x = if a_zeros > 0 { &(a >> a_zeros) } else { a };
                let y = match b_zeros {
                    _ if core::ptr::eq(a, b) => x,
                    0 => b,
                    _ => &(b >> b_zeros),
                };
                mul(x, y) << (a_zeros + b_zeros)
            }

            #[inline(never)]
            fn converted(a: &BigUint, b: &BigUint) -> BigUint {
                let (square, total) = (core::ptr::eq(a, b), len(a) + len(b));
                let mut block = api::or_panic(memory::zeroed(2 * total));
                let (out, operands) = block.split_at_mut(total);
                let (x, y) = operands.split_at_mut(len(a));
                let copy = |limbs: &mut [u64], number: &BigUint| {
                    limbs
                        .iter_mut()
                        .zip(number.iter_u64_digits())
                        .for_each(|(limb, digit)| *limb = digit);
                };
                copy(x, a);
                if !square {
                    copy(y, b);
                }
                api::mul_into(out, x, if square { x } else { y });
                BigUint::from_slice(&memory::as_u32s(out))
            }
        };
    };
}

#[cfg(feature = "num-bigint")]
release!(num_bigint);
#[cfg(feature = "num-bigint-04")]
release!(num_bigint_04);
