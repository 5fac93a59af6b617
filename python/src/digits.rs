//! Access to the digits of CPython's ints, each of which has [`DIGIT_BITS`] bits.
//!
//! From Python 3.14 on it is through the public API of PEP 757. The earlier releases have none, but their layouts no
//! longer change.

use pyo3::prelude::*;
use pyo3::types::PyInt;
use pyo3::{PyErr, ffi};
use std::mem::MaybeUninit;
use std::slice::{from_raw_parts, from_raw_parts_mut};

/// The module refuses to load in a Python that was built with other digits.
pub const DIGIT_BITS: usize = 30;

/// Hands `read` whether `n` is negative, and its digits, lowest first. The last is not zero.
#[cfg(Py_3_14)]
#[inline]
pub fn with_digits<R>(n: &Bound<PyInt>, read: impl FnOnce(bool, &[u32]) -> R) -> PyResult<R> {
    let mut export = MaybeUninit::<ffi::PyLongExport>::uninit();
    // SAFETY: `n` is an int. An export that succeeds has a value, or else digits that last until it is freed.
    unsafe {
        if ffi::PyLong_Export(n.as_ptr(), export.as_mut_ptr()) != 0 {
            return Err(PyErr::fetch(n.py()));
        }
        let export = export.as_mut_ptr();
        if (*export).digits.is_null() {
            let magnitude = (*export).value.unsigned_abs();
            let digits = [0, 1, 2]
                .map(|index| (magnitude >> (index * DIGIT_BITS)) as u32 % (1 << DIGIT_BITS));
            let len = (magnitude.checked_ilog2()).map_or(0, |log| log as usize / DIGIT_BITS + 1);
            return Ok(read((*export).value < 0, &digits[..len]));
        }
        let digits = from_raw_parts((*export).digits.cast(), (*export).ndigits as usize);
        let result = read((*export).negative != 0, digits);
        ffi::PyLong_FreeExport(export);
        Ok(result)
    }
}

/// A new int of `len` digits.
///
/// # Safety
/// `write` sets every digit to a value in range, and the last is not zero.
#[cfg(Py_3_14)]
pub unsafe fn new_int<'py>(
    py: Python<'py>,
    is_negative: bool,
    len: usize,
    write: impl FnOnce(&mut [MaybeUninit<u32>]),
) -> PyResult<Bound<'py, PyAny>> {
    let mut digits = std::ptr::null_mut();
    // SAFETY: a writer has room for that many digits, and the caller promises their values.
    unsafe {
        let writer = ffi::PyLongWriter_Create(is_negative.into(), len as isize, &mut digits);
        if writer.is_null() {
            return Err(PyErr::fetch(py));
        }
        write(from_raw_parts_mut(digits.cast(), len));
        Bound::from_owned_ptr_or_err(py, ffi::PyLongWriter_Finish(writer))
    }
}

/// The start of an int.
#[cfg(not(Py_3_14))]
#[repr(C)]
struct Header {
    object: ffi::PyObject,
    /// Up to Python 3.11 it is the count of digits, with the number's sign. After that it is 8 times that count,
    /// plus 2 for a negative number.
    size: isize,
    digits: [u32; 0],
}

/// Hands `read` whether `n` is negative, and its digits, lowest first. The last is not zero.
#[cfg(not(Py_3_14))]
#[inline]
pub fn with_digits<R>(n: &Bound<PyInt>, read: impl FnOnce(bool, &[u32]) -> R) -> PyResult<R> {
    let header = n.as_ptr().cast::<Header>();
    // SAFETY: `n` is an int, which has that many digits after its header and never changes.
    unsafe {
        let size = (*header).size;
        let (is_negative, len) = match cfg!(Py_3_12) {
            true => (size & 3 == 2, size as usize >> 3),
            false => (size < 0, size.unsigned_abs()),
        };
        Ok(read(is_negative, from_raw_parts((&raw const (*header).digits).cast(), len)))
    }
}

/// A new int of `len` digits.
///
/// # Safety
/// `write` sets every digit to a value in range, and the last is not zero.
#[cfg(not(Py_3_14))]
pub unsafe fn new_int<'py>(
    py: Python<'py>,
    is_negative: bool,
    len: usize,
    write: impl FnOnce(&mut [MaybeUninit<u32>]),
) -> PyResult<Bound<'py, PyAny>> {
    // SAFETY: the new int has room for that many digits, and the caller promises their values. Nothing else has
    // seen it yet.
    unsafe {
        let header =
            ffi::PyType_GenericAlloc(&raw mut ffi::PyLong_Type, len as isize).cast::<Header>();
        if header.is_null() {
            return Err(PyErr::fetch(py));
        }
        write(from_raw_parts_mut((&raw mut (*header).digits).cast(), len));
        (*header).size = match (cfg!(Py_3_12), is_negative) {
            (true, _) => 8 * len as isize + 2 * isize::from(is_negative),
            (false, true) => -(len as isize),
            (false, false) => len as isize,
        };
        Ok(Bound::from_owned_ptr(py, header.cast()))
    }
}

#[cfg(any(PyPy, GraalPy))]
compile_error!("limbmul reads the digits of CPython's ints, so it needs CPython");
