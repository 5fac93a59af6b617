//! What makes a call a good guest: it lets other threads run, and turns each failure into an exception.

use limbmul::Error;
use pyo3::exceptions::{PyMemoryError, PyOverflowError, PyValueError};
use pyo3::prelude::*;

/// A call that takes about this many products of limbs releases the GIL. Getting it back can take milliseconds if
/// another thread is busy, so a shorter call keeps it.
const DETACHED_PRODUCTS: u64 = 1 << 16;
/// A gcd takes about as long as this many products of its operands.
pub const GCD_PRODUCTS: u64 = 16;

/// Calls a job of limbmul with the thread's own memory, or else as a method of a multiplier with several `threads`.
macro_rules! job {
    ($threads:expr, $function:path | $method:ident($($argument:expr),*)) => {
        match $threads {
            1 => $function($($argument),*),
            threads => limbmul::Multiplier::new().threads(threads).$method($($argument),*),
        }
    };
}

/// About how long a job takes on numbers of these lengths, in products of limbs.
pub fn products(a: usize, b: usize) -> u64 {
    /// From this many limbs on, the time for each limb of the longer operand hardly grows.
    const TRANSFORMED_LIMBS: usize = 128;
    /// A call takes as long as this many products do.
    const CALL_PRODUCTS: u64 = 32;
    a.max(b) as u64 * a.min(b).min(TRANSFORMED_LIMBS) as u64 + CALL_PRODUCTS
}

/// Runs `job`, which takes about this many [`products`].
pub fn run<T: Send>(
    py: Python,
    products: u64,
    job: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    if products < DETACHED_PRODUCTS { job() } else { py.detach(job) }.map_err(exception)
}

pub fn exception(error: Error) -> PyErr {
    match error {
        Error::OutOfMemory { .. } => PyMemoryError::new_err(error.to_string()),
        Error::TooLarge { .. } => PyOverflowError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// An empty vector with room for `len` items. Rust's usual ways to get one end the process if memory runs out.
pub fn with_capacity<T>(len: usize) -> PyResult<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(len).map_err(|_| PyMemoryError::new_err(()))?;
    Ok(items)
}

/// Collects `items`, or returns the first error.
pub fn collect<T>(items: impl IntoIterator<Item = PyResult<T>>) -> PyResult<Vec<T>> {
    let mut all = Vec::new();
    for item in items {
        all.try_reserve(1).map_err(|_| PyMemoryError::new_err(()))?;
        all.push(item?);
    }
    Ok(all)
}

/// A vector of `len` zeros.
pub fn zeros<T: Clone + Default>(len: usize) -> PyResult<Vec<T>> {
    let mut items = with_capacity(len)?;
    items.resize(len, T::default());
    Ok(items)
}
