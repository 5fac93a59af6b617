//! The free functions that return an [`Error`]. After one, the output is as it was.

use super::Prepared;
use crate::engine::{Action, Engine, Request, Reuse, product_len};
use crate::host::memory;
use crate::types::{Error, Part, Sign};
use alloc::vec::Vec;
use core::mem::MaybeUninit;

/// As [`mul`](crate::mul).
///
/// # Errors
/// [`Error::TooLarge`] and [`Error::OutOfMemory`].
#[inline]
pub fn try_mul(a: &[u64], b: &[u64]) -> Result<Vec<u64>, Error> {
    let mut out = memory::zeroed(product_len(a, b)?)?;
    try_mul_into(&mut out, a, b)?;
    Ok(out)
}

/// As [`sqr`](crate::sqr).
///
/// # Errors
/// As [`try_mul`].
#[inline]
pub fn try_sqr(a: &[u64]) -> Result<Vec<u64>, Error> {
    let mut out = memory::zeroed(product_len(a, a)?)?;
    try_sqr_into(&mut out, a)?;
    Ok(out)
}

/// As [`mul_into`](crate::mul_into).
///
/// ```
/// let error = limbmul::try_mul_into(&mut [0; 3], &[6], &[7]).unwrap_err();
/// assert_eq!(error, limbmul::Error::OutputLength { expected: 2, actual: 3 });
/// ```
///
/// # Errors
/// [`Error::OutputLength`] unless `out.len()` is `a.len() + b.len()`, and as [`try_mul`].
#[inline(always)]
pub fn try_mul_into(out: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
    try_mul_part_into(out, a, b, Part::Whole)
}

/// As [`sqr_into`](crate::sqr_into).
///
/// # Errors
/// As [`try_mul_into`].
#[inline(always)]
pub fn try_sqr_into(out: &mut [u64], a: &[u64]) -> Result<(), Error> {
    Engine::of_thread().run(out, Request::new(a, a, Action::Square)).map(drop)
}

/// Sets `out` to a [`Part`] of `a * b`.
///
/// # Errors
/// [`Error::OutputLength`], [`Error::WindowPastProduct`] or [`Error::EmptyRing`] if the product has
/// no such part of `out.len()` limbs, and as [`try_mul`].
#[inline(always)]
pub fn try_mul_part_into(out: &mut [u64], a: &[u64], b: &[u64], part: Part) -> Result<(), Error> {
    Engine::of_thread().run(out, Request::new(a, b, Action::Set(part))).map(drop)
}

/// As [`try_mul_into`], into memory that need not be initialized. It returns that memory as limbs.
///
/// ```
/// let mut room = [std::mem::MaybeUninit::uninit(); 2];
/// assert_eq!(limbmul::try_mul_uninit(&mut room, &[6], &[7])?, [42, 0]);
/// # Ok::<(), limbmul::Error>(())
/// ```
///
/// # Errors
/// As [`try_mul_into`], but `out` may then have been cleared.
#[inline]
pub fn try_mul_uninit<'a>(
    out: &'a mut [MaybeUninit<u64>],
    a: &[u64],
    b: &[u64],
) -> Result<&'a mut [u64], Error> {
    Engine::of_thread().run_uninit(out, a, b)
}

/// As [`add_mul`](crate::add_mul).
///
/// # Errors
/// [`Error::OutputLength`] if `sum` is shorter than `a.len() + b.len()`, and as [`try_mul`].
#[inline]
pub fn try_add_mul(sum: &mut [u64], a: &[u64], b: &[u64]) -> Result<bool, Error> {
    Engine::of_thread().run(sum, Request::new(a, b, Action::Accumulate(Sign::Plus)))
}

/// As [`sub_mul`](crate::sub_mul).
///
/// # Errors
/// As [`try_add_mul`].
#[inline]
pub fn try_sub_mul(difference: &mut [u64], a: &[u64], b: &[u64]) -> Result<bool, Error> {
    Engine::of_thread().run(difference, Request::new(a, b, Action::Accumulate(Sign::Minus)))
}

/// Copies and transforms `b`, for many outputs of `out_len` limbs that take this `part` of a product
/// with an operand of about `other_len` limbs.
///
/// Those three are only hints, and any request gives the right result.
///
/// ```
/// use limbmul::Part;
///
/// let (a, b) = (vec![3; 900], vec![5; 900]);
/// let len = limbmul::cyclic_len(900);
/// let prepared = limbmul::try_prepare_part(&b, a.len(), Part::Cyclic, len)?;
/// let (mut out, mut expected) = (vec![0; len], vec![0; len]);
/// limbmul::try_mul_prepared_part_into(&mut out, &a, &prepared, Part::Cyclic)?;
/// limbmul::mul_cyclic_into(&mut expected, &a, &b);
/// assert_eq!(out, expected);
/// # Ok::<(), limbmul::Error>(())
/// ```
///
/// # Errors
/// As [`try_mul`].
pub fn try_prepare_part(
    b: &[u64],
    other_len: usize,
    part: Part,
    out_len: usize,
) -> Result<Prepared, Error> {
    Prepared::new(&mut Engine::of_thread(), b, Reuse { other_len, part, out_len })
}

/// As [`try_mul_part_into`], with an operand that has been [prepared](try_prepare_part).
///
/// # Errors
/// As [`try_mul_part_into`].
#[inline]
pub fn try_mul_prepared_part_into(
    out: &mut [u64],
    a: &[u64],
    b: &Prepared,
    part: Part,
) -> Result<(), Error> {
    Engine::of_thread().run(out, b.request(a, part)).map(drop)
}
