//! Products, quotients, roots and gcds.
//!
//! Work that is too short to repay the repacking of its digits goes to Python's own operation.

use crate::number::{Int, Object, to_int};
use crate::work::{GCD_PRODUCTS, collect, exception, products, run, zeros};
use limbmul::{Error, MAX_LIMBS, arith, euclid, limbs};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyInt, PyTuple};

/// A product is taken if the shorter factor has this many bits, and a quotient if it has this many itself.
const FACTOR_BITS: u64 = 200;
const QUOTIENT_BITS: u64 = 120;
/// Either also needs this much *area*, which is the product of the bits of the two numbers that are multiplied.
const PRODUCT_AREA: u64 = 400 * 400;
const DIVISION_AREA: u64 = 350 * 350;
/// A root is taken from this many bits, and a gcd if some operand has this many.
const ROOT_BITS: u64 = 65;
const GCD_BITS: u64 = 300;

/// Return a * b.
#[pyfunction]
#[pyo3(signature = (a, b, *, threads = 1))]
pub fn mul<'py>(
    py: Python<'py>,
    a: Int<'py>,
    b: Int<'py>,
    threads: usize,
) -> PyResult<Object<'py>> {
    if a.bits.min(b.bits) < FACTOR_BITS || a.bits.saturating_mul(b.bits) < PRODUCT_AREA {
        return a.object.mul(b.object);
    }
    let total = a.bits.div_ceil(64) + b.bits.div_ceil(64);
    if total > MAX_LIMBS as u64 {
        return Err(exception(Error::TooLarge { limbs: total as usize }));
    }
    let x = &a.limbs()?;
    // The same limbs twice are squared, which takes less time.
    let y = if a.object.is(&b.object) { x } else { &b.limbs()? };
    let mut product = zeros(x.len() + y.len())?;
    run(py, products(x.len(), y.len()), || {
        job!(threads, limbmul::try_mul_into | mul_into(&mut product, x, y))
    })?;
    to_int(py, a.is_negative != b.is_negative, &product)
}

/// Return (a // b, a % b), as the built-in divmod does.
#[pyfunction]
#[pyo3(signature = (a, b, *, threads = 1))]
pub fn divmod<'py>(
    py: Python<'py>,
    a: Int<'py>,
    b: Int<'py>,
    threads: usize,
) -> PyResult<Object<'py>> {
    let quotient_bits = a.bits.saturating_sub(b.bits);
    if quotient_bits < QUOTIENT_BITS || quotient_bits.saturating_mul(b.bits) < DIVISION_AREA {
        return a.object.divmod(b.object);
    }
    let (x, mut y, is_negative) = (a.limbs()?, b.limbs()?, a.is_negative != b.is_negative);
    let (mut quotient, mut rest) =
        run(py, products(x.len(), y.len()), || job!(threads, arith::div_rem | div_rem(&x, &y)))?;
    // Python rounds a negative quotient down, which is away from zero.
    if is_negative && !rest.is_empty() {
        limbs::sub(&mut y, &rest);
        if limbs::add(&mut quotient, &[1]) {
            quotient = collect(quotient.into_iter().chain([1]).map(Ok))?;
        }
        rest = y;
    }
    let pair = [to_int(py, is_negative, &quotient)?, to_int(py, b.is_negative, &rest)?];
    Ok(PyTuple::new(py, pair)?.into_any())
}

/// Return the square root of n, rounded down, as math.isqrt does.
#[pyfunction]
#[pyo3(signature = (n, *, threads = 1))]
pub fn isqrt<'py>(py: Python<'py>, n: Int<'py>, threads: usize) -> PyResult<Object<'py>> {
    static OWN: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    if n.bits < ROOT_BITS || n.is_negative {
        return OWN.import(py, "math", "isqrt")?.call1((n.object,));
    }
    let x = n.limbs()?;
    let mut root = zeros(x.len().div_ceil(2))?;
    run(py, products(x.len(), root.len()), || {
        job!(threads, arith::sqrt_into | sqrt_into(&mut root, &x))
    })?;
    to_int(py, false, &root)
}

/// Return the greatest common divisor of the integers, as math.gcd does.
#[pyfunction]
#[pyo3(signature = (*integers, threads = 1))]
pub fn gcd<'py>(
    py: Python<'py>,
    integers: &Bound<'py, PyTuple>,
    threads: usize,
) -> PyResult<Object<'py>> {
    static OWN: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let is_short = |n: Borrowed<PyAny>| {
        n.is_exact_instance_of::<PyInt>() && n.extract::<Int>().is_ok_and(|n| n.bits < GCD_BITS)
    };
    if integers.iter_borrowed().all(is_short) {
        return OWN.import(py, "math", "gcd")?.call1(integers);
    }
    let mut divisor = Vec::new();
    for n in integers.iter_borrowed() {
        let x = n.extract::<Int>()?.limbs()?;
        let work = GCD_PRODUCTS * products(x.len(), divisor.len());
        divisor = run(py, work, || job!(threads, euclid::gcd | gcd(&divisor, &x)))?;
    }
    to_int(py, false, &divisor)
}
