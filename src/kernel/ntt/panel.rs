//! What the first pass and the last share.
//!
//! The points are cut into up to [`MAX_ROWS`] rows, and those passes make all the levels above the rows. They take
//! a few columns at a time through a *panel* that stays in the nearest cache, so they cross memory once.
//!
//! A panel has a power of two of rows. If the transform has fewer, it is *truncated*: the first pass does not
//! make the other rows, and the last does without them. It can, since the product has only as many
//! coefficients as the transform has points. This is van der Hoeven's truncated Fourier transform.

use super::MAX_ROWS;
use super::field::{Field, Vector};
use super::reader::BATCH;
use super::twiddles::{Roots, Table};
use crate::kernel::grid::{Grid, SHARED_COLUMNS};
use crate::kernel::simd::Simd;

/// Each row has up to a [`BATCH`] of digits.
#[repr(align(64))]
pub struct Panel([u64; MAX_ROWS * BATCH]);

impl Panel {
    pub const ZERO: Self = Self([0; _]);

    /// The panel for a transform of so many `rows`.
    #[inline(always)]
    pub fn for_rows<F: Field>(&mut self, field: F, rows: usize) -> &mut [Vector<F>] {
        &mut field.simd().view_mut(&mut self.0)[..rows.next_power_of_two() * width::<F>()]
    }
}

/// The vectors in a row of a panel. Each thread's columns are a multiple of it.
pub const fn width<F: Field>() -> usize {
    if BATCH / F::Simd::LANES < SHARED_COLUMNS { BATCH / F::Simd::LANES } else { SHARED_COLUMNS }
}

/// A panel's twiddles. The whole panel is entry 1, and entry `k` has the children `2k` and `2k + 1`.
#[cfg_attr(not(compact_ntt), inline(always))]
pub fn twiddles<F: Field>(field: F, roots: &Roots) -> Table<MAX_ROWS> {
    let mut table = Table::ZERO;
    roots.fill(field, table.rows(), 0, MAX_ROWS.ilog2());
    table
}

/// Takes the next rows of a panel's `columns`, and tells the compiler how long they are.
#[inline(always)]
pub fn next_rows<'a, F: Field, const R: usize>(
    columns: &mut Grid<'a, Vector<F>>,
) -> [&'a mut [Vector<F>]; R] {
    assert!(columns.width() == width::<F>());
    columns.take_rows()
}
