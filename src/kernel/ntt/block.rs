//! The passes over one block, a subtree that stays in the nearest cache.

use super::BLOCK;
use super::field::{Factor, Field, Four, UNSIGNED, Vector};
use super::twiddles::Table;
use crate::kernel::grid::rows;
use crate::kernel::pass::{array, pipeline, pipeline_if};

pub type Block<F> = [Vector<F>; BLOCK];

/// `count` butterflies of radix 4 with the twiddles `w`. `load` gives each one's inputs, and `store` takes
/// its outputs.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn butterflies<F: Field, const FORWARD: bool, D>(
    field: F,
    w: [Factor<F>; 3],
    (data, count): (D, usize),
    load: impl Fn(&D, usize) -> Four<F>,
    store: impl Fn(&mut D, usize, Four<F>),
) {
    let start = inlined!(|data: &mut D, i: usize| field.first_level::<FORWARD>(load(data, i), &w));
    let finish = inlined!(|data: &mut D, i: usize, y: Four<F>| store(
        data,
        i,
        field.second_level::<FORWARD>(y, &w)
    ));
    pipeline_if(F::IS_PIPELINED, data, count, start, finish);
}

/// The butterflies with the twiddles `w`, in place.
#[cfg_attr(not(compact_ntt), inline(always))]
pub fn node_pass<F: Field, const FORWARD: bool>(
    field: F,
    w: [Factor<F>; 3],
    rows: [&mut [Vector<F>]; 4],
) {
    let len = rows[0].len();
    unroll!(row in 4 => { assert!(rows[row].len() == len); });
    butterflies::<F, FORWARD, _>(
        field,
        w,
        (rows, len),
        #[inline(always)]
        |[x0, x1, x2, x3], i| [x0[i], x1[i], x2[i], x3[i]],
        #[inline(always)]
        |[x0, x1, x2, x3], i, y| [x0[i], x1[i], x2[i], x3[i]] = y,
    );
}

/// The butterflies of `entry` and of its four children, on 16 vectors in registers.
#[cfg_attr(not(unoptimized), inline(always))]
fn radix_16<F: Field, const FORWARD: bool>(
    field: F,
    table: &Table<BLOCK>,
    entry: usize,
    mut x: [Vector<F>; 16],
) -> [Vector<F>; 16] {
    unroll!(step in 4 => {
        let is_parent = (step < 2) == FORWARD;
        unroll!(k in 4 => {
            let w = table.factors(field, if is_parent { entry } else { 4 * entry + k });
            let place = inlined!(|j: usize| if is_parent { 4 * j + k } else { 4 * k + j });
            let four = array(inlined!(|j: usize| x[place(j)]));
            let four = match step % 2 {
                0 => field.first_level::<FORWARD>(four, &w),
                _ => field.second_level::<FORWARD>(four, &w),
            };
            unroll!(j in 4 => { x[place(j)] = four[j]; });
        });
    });
    x
}

/// One pass of radix 16 or two of radix 4, over the upper half of a block's levels.
#[cfg_attr(not(compact_ntt), inline(always))]
fn upper_half<F: Field, const FORWARD: bool>(field: F, table: &Table<BLOCK>, block: &mut Block<F>) {
    if !F::HAS_RADIX_16 {
        for nodes in if FORWARD { [1, 4] } else { [4, 1] } {
            level::<F, FORWARD>(field, table, nodes, block);
        }
        return;
    }
    for column in 0..16 {
        let x = array(inlined!(|row: usize| block[16 * row + column]));
        let x = radix_16::<F, FORWARD>(field, table, 1, x);
        unroll!(row in 16 => { block[16 * row + column] = x[row]; });
    }
}

/// The same over the lower half. The outputs of a forward pass go through `then`.
#[cfg_attr(not(compact_ntt), inline(always))]
fn lower_half<F: Field, const FORWARD: bool>(
    field: F,
    table: &Table<BLOCK>,
    block: &mut Block<F>,
    then: impl Fn(Vector<F>) -> Vector<F>,
) {
    if F::HAS_RADIX_16 {
        for (index, group) in block.as_chunks_mut().0.iter_mut().enumerate() {
            let x = radix_16::<F, FORWARD>(field, table, 16 + index, *group);
            unroll!(k in 16 => { group[k] = then(x[k]); });
        }
        return;
    }
    if FORWARD {
        level::<F, true>(field, table, 16, block);
    }
    pipeline(
        block.as_chunks_mut::<4>().0,
        BLOCK / 4,
        #[inline(always)]
        |groups, i| field.first_level::<FORWARD>(groups[i], &table.factors(field, BLOCK / 4 + i)),
        #[inline(always)]
        |groups, i, y| {
            let x = field.second_level::<FORWARD>(y, &table.factors(field, BLOCK / 4 + i));
            groups[i] = [then(x[0]), then(x[1]), then(x[2]), then(x[3])];
        },
    );
    if !FORWARD {
        level::<F, false>(field, table, 16, block);
    }
}

/// One pass of radix 4 over each of a block's `nodes`, of 16 vectors or more.
#[inline(always)]
fn level<F: Field, const FORWARD: bool>(
    field: F,
    table: &Table<BLOCK>,
    nodes: usize,
    block: &mut Block<F>,
) {
    let len = BLOCK / nodes;
    for node in 0..nodes {
        node_pass::<F, FORWARD>(
            field,
            table.factors(field, nodes + node),
            rows(&mut block[node * len..][..len]),
        );
    }
}

/// Transforms down to the leaves, and reduces them if asked to.
#[cfg_attr(not(compact_ntt), inline(always))]
pub fn forward<F: Field>(field: F, table: &Table<BLOCK>, block: &mut Block<F>, reduce: bool) {
    upper_half::<F, true>(field, table, block);
    lower_half::<F, true>(
        field,
        table,
        block,
        inlined!(|x| if reduce { field.reduce(x, UNSIGNED) } else { x }),
    );
}

#[cfg_attr(not(compact_ntt), inline(always))]
pub fn inverse<F: Field>(field: F, table: &Table<BLOCK>, block: &mut Block<F>) {
    lower_half::<F, false>(field, table, block, core::convert::identity);
    upper_half::<F, false>(field, table, block);
}
