//! What two lists of numbers stand for, and which of their products each result sums.

use super::entries::Layout;
use crate::engine::Engine;
use crate::types::Error;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Matrices { rows: usize, inner: usize, columns: usize },
    Polynomials,
}

/// The methods take the lengths of the two lists.
impl Form {
    /// A row times a column.
    #[inline]
    pub fn dot(len: usize) -> Self {
        Self::Matrices { rows: 1, inner: len, columns: 1 }
    }

    /// How many results there are, if the lengths are right.
    #[inline]
    pub fn results(self, [m, n]: [usize; 2]) -> Result<usize, Error> {
        let Self::Matrices { rows, inner, columns } = self else {
            return Ok(if m.min(n) == 0 { 0 } else { m.saturating_add(n - 1) });
        };
        for (expected, actual) in
            [(rows.saturating_mul(inner), m), (inner.saturating_mul(columns), n)]
        {
            if expected != actual {
                return Err(Error::Dimensions { expected, actual });
            }
        }
        Ok(rows.saturating_mul(columns))
    }

    /// The places in a line.
    #[inline]
    pub(super) fn inner(self) -> usize {
        if let Self::Matrices { inner, .. } = self { inner } else { 1 }
    }

    /// The lines of a matrix's product are the first factor's rows and the second's columns. Each coefficient
    /// of a polynomial is a line.
    #[inline]
    pub(super) fn layouts(self) -> [Layout; 2] {
        let (inner, columns) =
            (self.inner(), if let Self::Matrices { columns, .. } = self { columns } else { 1 });
        [
            Layout { inner, line_step: inner, place_step: 1, sum_step: columns },
            Layout { inner, line_step: 1, place_step: columns, sum_step: 1 },
        ]
    }

    /// The indexes of both factors, for each term of result `index`.
    #[cfg(any(
        feature = "num-bigint",
        feature = "num-bigint-04",
        feature = "dashu",
        feature = "dashu-04"
    ))]
    #[inline(always)]
    pub fn terms(self, index: usize, [m, n]: [usize; 2]) -> impl Iterator<Item = (usize, usize)> {
        let (first, second, step) = match self {
            Self::Matrices { inner, columns, .. } => {
                let row = index / columns * inner;
                (row..row + inner, index % columns, columns as isize)
            }
            Self::Polynomials => {
                ((index + 1).saturating_sub(n)..m.min(index + 1), index.min(n - 1), -1)
            }
        };
        first.enumerate().map(move |(k, i)| (i, second.wrapping_add_signed(k as isize * step)))
    }

    /// Whether anything might beat a plain loop. `limbs` gives the length of the shorter side's longest entry.
    #[inline]
    pub fn may_share(
        self,
        engine: &Engine,
        [m, n]: [usize; 2],
        limbs: impl FnOnce() -> usize,
    ) -> bool {
        let each = if let Self::Matrices { columns, .. } = self { columns } else { n };
        let numbers =
            (m as u64 + n as u64).saturating_add(self.results([m, n]).unwrap_or(0) as u64);
        let terms = (m as u64).saturating_mul(each as u64);
        engine.planner().may_share(terms, numbers, self == Self::Polynomials, limbs)
    }
}
