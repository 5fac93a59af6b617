//! Products of many factors, of polynomials and of matrices.

use crate::number::{Int, Number, Object, to_int};
use crate::work::{collect, products, run};
use limbmul::{arith, sums};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyList;

fn numbers(list: &Object) -> PyResult<Vec<Number>> {
    collect(list.try_iter()?.map(|n| n?.extract::<Int>()?.number()))
}

/// The limbs of all the `numbers`, with one more for each.
fn total_len(numbers: &[Number]) -> usize {
    numbers.iter().map(|n| n.limbs.len() + 1).sum()
}

/// A list of the `items`, or the first error. PyO3's own constructor would panic if memory ran out.
pub fn to_list<'py>(
    py: Python<'py>,
    items: impl IntoIterator<Item = PyResult<Object<'py>>>,
) -> PyResult<Bound<'py, PyList>> {
    let list = py.get_type::<PyList>().call0()?.cast_into::<PyList>()?;
    items.into_iter().try_for_each(|item| list.append(item?))?;
    Ok(list)
}

fn to_ints<'py>(py: Python<'py>, numbers: &[Number]) -> PyResult<Bound<'py, PyList>> {
    to_list(py, numbers.iter().map(|n| to_int(py, n.is_negative, &n.limbs)))
}

/// Return the product of the integers in factors, as math.prod does.
#[pyfunction]
#[pyo3(signature = (factors, *, threads = 1))]
pub fn prod<'py>(py: Python<'py>, factors: &Object<'py>, threads: usize) -> PyResult<Object<'py>> {
    let factors = numbers(factors)?;
    let (limbs, len) = (collect(factors.iter().map(|n| Ok(&n.limbs[..])))?, total_len(&factors));
    let product = run(py, products(len, len), || job!(threads, arith::product | product(&limbs)))?;
    to_int(py, factors.iter().filter(|n| n.is_negative).count() % 2 == 1, &product)
}

/// Return the coefficients of the product of two polynomials, lowest first.
///
/// There are len(a) + len(b) - 1 of them, or none if either polynomial is empty.
#[pyfunction]
#[pyo3(signature = (a, b, *, threads = 1))]
pub fn mul_polynomials<'py>(
    py: Python<'py>,
    a: &Object<'py>,
    b: &Object<'py>,
    threads: usize,
) -> PyResult<Bound<'py, PyList>> {
    let x = &numbers(a)?;
    let y = if a.is(b) { x } else { &numbers(b)? };
    let work = products(total_len(x), total_len(y));
    to_ints(py, &run(py, work, || job!(threads, sums::mul_polynomials | mul_polynomials(x, y)))?)
}

struct Matrix {
    /// They go row by row.
    entries: Vec<Number>,
    rows: usize,
    columns: usize,
}

impl Matrix {
    fn new(list: &Object, name: &str) -> PyResult<Self> {
        let rows = collect(list.try_iter()?.map(|row| numbers(&row?)))?;
        let columns = rows.first().map_or(0, Vec::len);
        if let Some(index) = rows.iter().position(|row| row.len() != columns) {
            let len = rows[index].len();
            return Err(PyValueError::new_err(format!(
                "row {index} of {name} has {len} entries, but row 0 has {columns}"
            )));
        }
        Ok(Self {
            rows: rows.len(),
            columns,
            entries: collect(rows.into_iter().flatten().map(Ok))?,
        })
    }
}

/// Return the product of two matrices, each of which is a list of rows.
#[pyfunction]
#[pyo3(signature = (a, b, *, threads = 1))]
pub fn mul_matrices<'py>(
    py: Python<'py>,
    a: &Object<'py>,
    b: &Object<'py>,
    threads: usize,
) -> PyResult<Bound<'py, PyList>> {
    let x = &Matrix::new(a, "a")?;
    let y = if a.is(b) { x } else { &Matrix::new(b, "b")? };
    let (rows, inner, columns) = (x.rows, y.rows, y.columns);
    if rows > 0 && x.columns != inner {
        return Err(PyValueError::new_err(format!(
            "a has {} columns, but b has {inner} rows",
            x.columns
        )));
    }
    let work = products(total_len(&x.entries), total_len(&y.entries));
    let entries = run(py, work, || {
        job!(
            threads,
            sums::mul_matrices | mul_matrices(&x.entries, &y.entries, rows, inner, columns)
        )
    })?;
    to_list(
        py,
        (0..rows).map(|row| Ok(to_ints(py, &entries[row * columns..][..columns])?.into_any())),
    )
}
