//! The Python module `limbmul`. `docs/python.md` is its manual.

#![deny(unsafe_code)]

#[macro_use]
mod work;

mod arith;
#[allow(unsafe_code)]
mod digits;
mod lists;
#[allow(unsafe_code)]
mod number;
mod powers;
mod text;

/// Fast products, quotients, powers, roots, gcds and text for Python's own ints.
///
/// Each function takes ints, bools and anything else with __index__, and returns plain ints. With threads=n, long work
/// is spread over up to n threads, and with threads=0 over all the cores.
///
/// Nothing here is constant-time, so it is not for private keys.
#[pyo3::pymodule(name = "limbmul")]
mod module {
    use crate::digits::DIGIT_BITS;
    use pyo3::exceptions::PyImportError;
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        arith::{divmod, gcd, isqrt, mul},
        lists::{mul_matrices, mul_polynomials, prod},
        powers::{pow, pow_each},
        text::{from_str, to_str},
    };

    #[pymodule_init]
    fn check_digits(module: &Bound<PyModule>) -> PyResult<()> {
        let facts = module.py().import("sys")?.getattr("int_info")?;
        match facts.getattr("bits_per_digit")?.extract()? {
            DIGIT_BITS => Ok(()),
            bits => Err(PyImportError::new_err(format!(
                "limbmul needs a Python whose ints have digits of {DIGIT_BITS} bits, and this one's have {bits}"
            ))),
        }
    }
}
