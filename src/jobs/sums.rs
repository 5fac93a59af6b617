//! Sums of products of signed numbers: dot products, and products of matrices and of polynomials.
//!
//! Long entries share their transforms. Each is transformed once, however many products it is in, and each
//! result is transformed back once. Entries may have any lengths and signs, and may be zero.
//!
//! ```
//! use limbmul::sums::{self, Signed};
//!
//! let number = |x: i64| Signed { is_negative: x < 0, limbs: vec![x.unsigned_abs()] };
//! let (a, b) = ([1, -2].map(number), [3, 4].map(number));
//! assert_eq!(sums::dot(&a, &b)?, number(-5));
//! assert_eq!(sums::mul_matrices(&a, &b, 2, 1, 2)?, [3, 4, -6, -8].map(number));
//! assert_eq!(sums::mul_polynomials(&a, &b)?, [3, -2, -8].map(number));
//! assert_eq!(sums::mul_polynomials_mod(&[1, 5], &[3, 4], 7)?, [3, 5, 6]);
//! # Ok::<(), limbmul::Error>(())
//! ```
//!
//! Beside its operands and results, a call takes at most 64 MiB, or 6 times their size if that is more.
//! Each function is also a method of [`Multiplier`](crate::Multiplier).

use crate::Error;
use crate::engine::sums::Form;
use crate::engine::{Engine, product_len};
use alloc::vec::Vec;

pub use crate::engine::Signed;

/// Sums take about this many limbs of temporaries for each operand and result, beside the limbs of the totals.
const BOOKKEEPING_LIMBS: usize = 16;

/// About how many limbs of temporaries the sums of two lists take, if they are short.
#[inline]
pub(crate) fn temporaries(lens: [usize; 2], results: usize) -> usize {
    (lens[0] + lens[1]).saturating_add(results).saturating_mul(BOOKKEEPING_LIMBS)
}

/// Returns a default value for each result, which `set` changes unless that result is zero.
pub(crate) fn collect<L: AsRef<[u64]>, T: Default>(
    engine: &mut Engine,
    form: Form,
    [a, b]: [&[Signed<L>]; 2],
    set: impl Fn(&mut T, Signed<&[u64]>) -> Result<(), Error>,
) -> Result<Vec<T>, Error> {
    let (lens, count) = ([a.len(), b.len()], form.results([a.len(), b.len()])?);
    let mut results = engine.vector(count)?;
    results.resize_with(count, T::default);
    let longest = |list: &[Signed<L>]| {
        list.iter().take(4).map(|x| x.limbs.as_ref().len()).fold(0, usize::max)
    };
    let totals = count.saturating_mul(longest(a) + longest(b));
    engine.lend(temporaries(lens, count).saturating_add(totals), |engine| {
        engine.sums(form, a, b, &mut |index, result| set(&mut results[index], result))
    })?;
    Ok(results)
}

fn owned<L: AsRef<[u64]>>(
    engine: &mut Engine,
    form: Form,
    a: &[Signed<L>],
    b: &[Signed<L>],
) -> Result<Vec<Signed<Vec<u64>>>, Error> {
    collect(engine, form, [a, b], |result, Signed { is_negative, limbs }| {
        Engine::copy_of(limbs).map(|limbs| *result = Signed { is_negative, limbs })
    })
}

/// How many coefficients a product modulo one limb has, if its arguments are right.
pub(crate) fn convolution_len(a: &[u64], b: &[u64], modulus: u64) -> Result<usize, Error> {
    match modulus {
        0 => Err(Error::ZeroModulus),
        _ if a.is_empty() || b.is_empty() => Ok(0),
        _ => Ok(product_len(a, b)? - 1),
    }
}

fn convolution(engine: &mut Engine, a: &[u64], b: &[u64], modulus: u64) -> Result<Vec<u64>, Error> {
    let mut out = engine.zero_vector(convolution_len(a, b, modulus)?)?;
    engine.convolve(&mut out, a, b, modulus).map(|()| out)
}

job! {
    /// Returns `a[0] * b[0] + a[1] * b[1] + ...`, which is zero if there are no terms.
    ///
    /// # Errors
    /// [`Error::Dimensions`] unless `a` is as long as `b`, [`Error::OutOfMemory`], and [`Error::TooLarge`],
    /// before any work, if one of the products would have [`MAX_LIMBS`](crate::MAX_LIMBS) or more.
    pub fn sums::dot<L: AsRef<[u64]>>(a: &[Signed<L>], b: &[Signed<L>]) -> Signed<Vec<u64>>;
    method dot and dot_with =
        |engine, a: &[_], b| owned(engine, Form::dot(a.len()), a, b).map(|mut all| all.swap_remove(0))
}

job! {
    /// Returns the product of the `rows` by `inner` matrix `a` and the `inner` by `columns` matrix `b`. All
    /// three go row by row.
    ///
    /// # Errors
    /// [`Error::Dimensions`] unless both have that many entries, and as [`dot`].
    #[doc(alias = "fmpz_mat_mul")]
    pub fn sums::mul_matrices<L: AsRef<[u64]>>(
        a: &[Signed<L>], b: &[Signed<L>], rows: usize, inner: usize, columns: usize
    ) -> Vec<Signed<Vec<u64>>>;
    method mul_matrices and mul_matrices_with =
        |engine, a, b, rows, inner, columns| owned(engine, Form::Matrices { rows, inner, columns }, a, b)
}

job! {
    /// Returns the `a.len() + b.len() - 1` coefficients of the product of two polynomials, or none if either
    /// is empty. The lowest coefficient comes first.
    ///
    /// # Errors
    /// [`Error::TooLarge`] and [`Error::OutOfMemory`], as for [`dot`].
    #[doc(alias = "fmpz_poly_mul")]
    pub fn sums::mul_polynomials<L: AsRef<[u64]>>(a: &[Signed<L>], b: &[Signed<L>]) -> Vec<Signed<Vec<u64>>>;
    method mul_polynomials and mul_polynomials_with = |engine, a, b| owned(engine, Form::Polynomials, a, b)
}

job! {
    /// As [`mul_polynomials`], for coefficients of one limb, modulo any `modulus` from 1 up. They need not be
    /// less than it, and those of the result are.
    ///
    /// # Errors
    /// [`Error::ZeroModulus`], [`Error::OutOfMemory`], and [`Error::TooLarge`] if the operands have over
    /// [`MAX_LIMBS`](crate::MAX_LIMBS) coefficients together.
    #[doc(alias("nmod_poly_mul", "convolution"))]
    pub fn sums::mul_polynomials_mod(a: &[u64], b: &[u64], modulus: u64) -> Vec<u64>;
    method mul_polynomials_mod and mul_polynomials_mod_with = convolution
}
