//! The products of a block's leaves.

use super::BLOCK;
use super::block::Block;
use super::field::{Field, SIGNED, UNSIGNED, Vector};
use super::twiddles::Table;
use crate::kernel::pass::pipeline;
use crate::kernel::simd::Simd;

/// What wraps round in the leaves of pair `index`. Their moduli are `x^LANES - w` and `x^LANES + w`.
#[inline(always)]
fn wrapped<F: Field>(
    field: F,
    table: &Table<BLOCK>,
    index: usize,
    [x0, x1]: [Vector<F>; 2],
) -> [Vector<F>; 2] {
    let (w, zero) = (table.factor(field, BLOCK / 2 + index), field.lift(field.simd().splat(0)));
    [field.mul(x0, w, UNSIGNED), field.sub(zero, field.mul(x1, w, SIGNED))]
}

/// Adds the products of the leaves of two spectra to those of `block`, or subtracts them.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn add<F: Field>(
    field: F,
    table: &Table<BLOCK>,
    block: &mut Block<F>,
    [a, b]: [&[Vector<F>]; 2],
    subtract: bool,
) {
    let (a, b) = (a[..BLOCK].as_chunks::<2>().0, b[..BLOCK].as_chunks::<2>().0);
    pipeline(
        block.as_chunks_mut::<2>().0,
        BLOCK / 2,
        #[inline(always)]
        |_, i| wrapped(field, table, i, a[i]),
        #[inline(always)]
        |sums, i, wrapped| {
            unroll!(k in 2 => {
                let (sum, term) = (field.lift(sums[i][k]), field.leaf(a[i][k], wrapped[k], &b[i][k]));
                let sum = if subtract { field.sub(sum, term) } else { field.add(sum, term) };
                sums[i][k] = field.reduce(sum, SIGNED);
            });
        },
    );
}

/// Multiplies each leaf by that of `other`, or by itself. The second factor must be reduced.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn multiply<F: Field>(
    field: F,
    table: &Table<BLOCK>,
    block: &mut Block<F>,
    other: Option<&[Vector<F>]>,
) {
    let other = other.map(|other| other[..BLOCK].as_chunks::<2>().0);
    pipeline(
        block.as_chunks_mut::<2>().0,
        BLOCK / 2,
        #[inline(always)]
        |pairs, i| {
            if let Some(other) = other {
                field.simd().prefetch(other, i + 32, 1);
            }
            wrapped(field, table, i, pairs[i])
        },
        #[inline(always)]
        |pairs, i, wrapped| {
            let (x, y) = (pairs[i], if let Some(other) = other { &other[i] } else { &pairs[i] });
            pairs[i] = [field.leaf(x[0], wrapped[0], &y[0]), field.leaf(x[1], wrapped[1], &y[1])];
        },
    );
}
