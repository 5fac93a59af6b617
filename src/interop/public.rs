//! The functions that both adapters have.

/// Defines the public jobs, in an adapter's module.
macro_rules! public_jobs {
    () => {
        /// Returns `a / b` and `a % b`, as the crate's own operators do: the quotient is rounded
        /// towards zero, and the remainder has the sign of `a`.
        ///
        /// # Panics
        /// If `b` is zero, and where [`crate::arith::div_rem`] returns an error.
        #[inline(always)]
        #[must_use]
        pub fn div_rem<T: Integer>(a: &T, b: &T) -> (T, T) {
            super::jobs::div_rem(a, b)
        }

        /// Returns the square root of `a`, rounded down.
        ///
        /// # Panics
        /// If `a` is negative, and where [`crate::arith::sqrt_rem`] returns an error.
        #[inline(always)]
        #[must_use]
        pub fn sqrt<T: Integer>(a: &T) -> T {
            super::jobs::sqrt(a)
        }

        /// Returns [`sqrt`], and what `a` has over its square.
        ///
        /// # Panics
        /// As [`sqrt`].
        #[inline(always)]
        #[must_use]
        pub fn sqrt_rem<T: Integer>(a: &T) -> (T, T) {
            super::jobs::sqrt_rem(a)
        }

        /// Returns `base` to the power `exponent`.
        ///
        /// # Panics
        /// Where [`crate::arith::pow`] returns an error.
        #[inline(always)]
        #[must_use]
        pub fn pow<T: Integer>(base: &T, exponent: u32) -> T {
            super::jobs::pow(base, exponent)
        }

        /// Returns `base` to the power `exponent`, modulo `modulus`. The result is nearer to zero than
        /// the modulus, and is zero or has its sign.
        ///
        /// It is not constant-time, so it is not for private keys.
        ///
        /// # Panics
        /// If `exponent` is negative, and where [`crate::modular::pow`] returns an error.
        #[inline(always)]
        #[must_use]
        pub fn modpow<T: Integer>(base: &T, exponent: &T, modulus: &T) -> T {
            super::jobs::modpow(base, exponent, modulus)
        }

        /// Returns the greatest common divisor, which is not negative. For two zeros, num-bigint's is zero.
        ///
        /// # Panics
        /// For two of dashu's zeros, as dashu does, and where [`crate::euclid::gcd`] returns an error.
        #[inline(always)]
        #[must_use]
        pub fn gcd<T: Integer>(a: &T, b: &T) -> T {
            super::jobs::gcd(a, b)
        }

        /// Returns the least common multiple, which is not negative. It is zero if either number is.
        ///
        /// # Panics
        /// Where [`crate::euclid::gcd`] returns an error, and as [`crate::mul`].
        #[must_use]
        pub fn lcm<T: Integer>(a: &T, b: &T) -> T {
            super::jobs::lcm(a, b)
        }

        /// Returns the inverse of `a` modulo `modulus`, if there is one. It is nearer to zero than the modulus,
        /// and is zero or has its sign.
        ///
        /// It is not constant-time, so it is not for private keys.
        ///
        /// # Panics
        /// Where [`crate::euclid::inverse`] returns an error.
        #[must_use]
        pub fn modinv<T: Integer>(a: &T, modulus: &T) -> Option<T> {
            super::jobs::modinv(a, modulus)
        }

        /// Returns the product of all the `factors`.
        ///
        /// # Panics
        /// Where [`crate::arith::product`] returns an error.
        #[inline(always)]
        #[must_use]
        pub fn product<T: Integer>(factors: &[T]) -> T {
            super::jobs::product(factors)
        }

        /// Returns `a[0] * b[0] + a[1] * b[1] + ...`, which is zero if there are no terms.
        ///
        /// # Panics
        /// Where [`crate::sums::dot`] returns an error.
        #[inline]
        #[must_use]
        pub fn dot<T: Integer>(a: &[T], b: &[T]) -> T {
            super::sums::dot(a, b)
        }

        /// Returns the product of the `rows` by `inner` matrix `a` and the `inner` by `columns` matrix
        /// `b`. All three go row by row.
        ///
        /// # Panics
        /// Where [`crate::sums::mul_matrices`] returns an error.
        #[must_use]
        pub fn mul_matrices<T: Integer>(
            a: &[T],
            b: &[T],
            rows: usize,
            inner: usize,
            columns: usize,
        ) -> alloc::vec::Vec<T> {
            super::sums::all(crate::engine::sums::Form::Matrices { rows, inner, columns }, a, b)
        }

        /// Returns the `a.len() + b.len() - 1` coefficients of the product of two polynomials, or none if
        /// either is empty. The lowest coefficient comes first.
        ///
        /// # Panics
        /// Where [`crate::sums::mul_polynomials`] returns an error.
        #[must_use]
        pub fn mul_polynomials<T: Integer>(a: &[T], b: &[T]) -> alloc::vec::Vec<T> {
            super::sums::all(crate::engine::sums::Form::Polynomials, a, b)
        }

        /// Returns the digits of `a` in `base`, in lower case, after a `-` if it is negative.
        ///
        /// # Panics
        /// If `base` is not from 2 to 36, and where [`crate::digits::to_string`] returns an error.
        #[inline(always)]
        #[must_use]
        pub fn to_string<T: Integer>(a: &T, base: u32) -> alloc::string::String {
            super::jobs::to_string(a, base)
        }

        /// As the crate's own `from_str_radix`, which also reads any text with `_` in it.
        ///
        /// # Errors
        /// The crate's own error, for the same texts.
        ///
        /// # Panics
        /// Where that function does, and if memory runs out.
        #[inline]
        pub fn parse<T: Integer>(text: &str, base: u32) -> Result<T, T::ParseError> {
            super::jobs::parse(text, base)
        }
    };
}
pub(super) use public_jobs;
