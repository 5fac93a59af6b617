//! From Python's ints to limbs, and back.

use crate::digits::{DIGIT_BITS, new_int, with_digits};
use crate::work::with_capacity;
use limbmul::sums::Signed;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyInt;
use std::array::from_fn;
use std::mem::MaybeUninit;

pub type Object<'py> = Bound<'py, PyAny>;
pub type Number = Signed<Vec<u64>>;

/// A *run* is so many digits, which have as many bits as so many limbs. Within a run every shift is a constant.
const RUN_DIGITS: usize = 32;
const RUN_LIMBS: usize = RUN_DIGITS * DIGIT_BITS / 64;

/// An argument that is an int, a bool or anything else with `__index__`, as a plain int.
pub struct Int<'py> {
    pub object: Bound<'py, PyInt>,
    pub is_negative: bool,
    /// The bits of its absolute value.
    pub bits: u64,
}

impl<'py> FromPyObject<'_, 'py> for Int<'py> {
    type Error = PyErr;

    #[inline]
    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let object = match object.cast_exact::<PyInt>() {
            Ok(int) => int.to_owned(),
            // SAFETY: `PyNumber_Index` returns a new reference to a plain int, or null with an error.
            Err(_) => unsafe {
                Bound::from_owned_ptr_or_err(object.py(), ffi::PyNumber_Index(object.as_ptr()))?
                    .cast_into_unchecked()
            },
        };
        let (is_negative, bits) = with_digits(&object, |is_negative, digits| {
            let bits = |top: &u32| {
                (digits.len() - 1) as u64 * DIGIT_BITS as u64 + u64::from(top.ilog2()) + 1
            };
            (is_negative, digits.last().map_or(0, bits))
        })?;
        Ok(Self { object, is_negative, bits })
    }
}

impl Int<'_> {
    /// The limbs of its absolute value, with no high zero limb.
    pub fn limbs(&self) -> PyResult<Vec<u64>> {
        let len = self.bits.div_ceil(64) as usize;
        let mut limbs = with_capacity(len + 1)?;
        with_digits(&self.object, |_, digits| {
            let (runs, rest) = digits.as_chunks::<RUN_DIGITS>();
            runs.iter().for_each(|run| {
                limbs.extend(from_fn::<u64, RUN_LIMBS, _>(|index| limb(run, index)))
            });
            limbs.extend((0..len - RUN_LIMBS * runs.len()).map(|index| limb(rest, index)));
        })?;
        Ok(limbs)
    }

    pub fn number(&self) -> PyResult<Number> {
        Ok(Signed { is_negative: self.is_negative, limbs: self.limbs()? })
    }
}

/// Limb `index` of the number that has these `digits`.
#[inline(always)]
fn limb(digits: &[u32], index: usize) -> u64 {
    let (first, shift) = (64 * index / DIGIT_BITS, (64 * index % DIGIT_BITS) as u32);
    let digit = |above: u32| u64::from(digits.get(first + above as usize).copied().unwrap_or(0));
    let raised = |above: u32| digit(above).unbounded_shl(above * DIGIT_BITS as u32 - shift);
    digit(0) >> shift | raised(1) | raised(2) | raised(3)
}

/// Digit `index` of the number that has these `limbs`.
#[inline(always)]
fn digit(limbs: &[u64], index: usize) -> MaybeUninit<u32> {
    let (first, shift) = (DIGIT_BITS * index / 64, (DIGIT_BITS * index % 64) as u32);
    let limb = |above: usize| limbs.get(first + above).copied().unwrap_or(0);
    MaybeUninit::new(
        (limb(0) >> shift | limb(1).unbounded_shl(64 - shift)) as u32 % (1 << DIGIT_BITS),
    )
}

/// The int that has this sign and these `limbs`, which may end in zeros.
pub fn to_int<'py>(py: Python<'py>, is_negative: bool, limbs: &[u64]) -> PyResult<Object<'py>> {
    let limbs = Signed::from(limbs);
    let limbs = limbs.normalized().limbs;
    if let [] | [..0x8000_0000_0000_0000] = limbs {
        // Python keeps one copy of each small int, and only its own constructor finds that copy.
        let value = limbs.first().map_or(0, |&limb| limb as i64);
        // SAFETY: it returns a new reference, or null with an error.
        return unsafe {
            Bound::from_owned_ptr_or_err(
                py,
                ffi::PyLong_FromLongLong(if is_negative { -value } else { value }),
            )
        };
    }
    let bits = 64 * limbs.len() as u64 - u64::from(limbs[limbs.len() - 1].leading_zeros());
    let write = |digits: &mut [MaybeUninit<u32>]| {
        let whole = (digits.len() / RUN_DIGITS).min(limbs.len() / RUN_LIMBS);
        let ((runs, rest), (low, high)) =
            (digits.split_at_mut(whole * RUN_DIGITS), limbs.split_at(whole * RUN_LIMBS));
        for (out, run) in
            runs.as_chunks_mut::<RUN_DIGITS>().0.iter_mut().zip(low.as_chunks::<RUN_LIMBS>().0)
        {
            *out = from_fn(|index| digit(run, index));
        }
        rest.iter_mut().enumerate().for_each(|(index, out)| *out = digit(high, index));
    };
    // SAFETY: `write` sets each digit, and the last one has the number's top bit.
    unsafe { new_int(py, is_negative, bits.div_ceil(DIGIT_BITS as u64) as usize, write) }
}

/// A str of ASCII `text`. PyO3's own constructor would panic if memory ran out.
pub fn to_text<'py>(py: Python<'py>, text: &[u8]) -> PyResult<Object<'py>> {
    // SAFETY: it reads that many bytes, and returns a new reference, or null with an error.
    unsafe {
        let object = ffi::PyUnicode_FromStringAndSize(text.as_ptr().cast(), text.len() as isize);
        Bound::from_owned_ptr_or_err(py, object)
    }
}
