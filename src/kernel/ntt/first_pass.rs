//! The first pass, which reads the digits and takes them through a [panel](super::panel).

use super::block::{butterflies, node_pass};
use super::field::{Field, Four, Vector};
use super::panel::{Panel, next_rows, twiddles, width};
use super::reader::Reader;
use super::tree::Tree;
use super::twiddles::Table;
use super::{MAX_ROWS, row_len};
use crate::kernel::grid::{Grid, rows};
use crate::kernel::pass::array;
use crate::kernel::simd::Simd;
use crate::kernel::transform::Layout;
use core::cell::Cell;

/// From this many digits, the points are out of the caches before they are read again. So they are streamed past.
const STREAMED_DIGITS: usize = 1 << 20;

/// Unpacks `limbs` through the levels above the rows.
pub fn run<F: Field>(tree: &Tree<F>, layout: Layout, points: &mut [Vector<F>], limbs: &[u64]) {
    let (field, len) = (tree.field, row_len(points.len()));
    let count = points.len() / len;
    assert!(count * len == points.len(), "a transform is a whole number of rows");
    Grid::new(points, count, len).share(layout.threads, |start, mut grid| {
        field.simd().run(
            #[inline(always)]
            move || {
                let (table, width) = (twiddles(field, &tree.forward), width::<F>());
                let mut panel = Panel::ZERO;
                let reader = Reader::new(field, tree.prime, limbs, layout.bits);
                let (panel, mut filled) = (panel.for_rows(field, count), count.next_power_of_two());
                let (simd, is_streamed) =
                    (field.simd(), F::Simd::STREAMS && layout.len >= STREAMED_DIGITS);
                let store = inlined!(|row: &mut [Vector<F>], i: usize, point: Vector<F>| {
                    if is_streamed {
                        // SAFETY: each point is written once, and the streams end below.
                        unsafe { simd.stream(&mut row[i], point) }
                    } else {
                        simd.prefetch(row, i + width, 1);
                        row[i] = point;
                    }
                });
                for first in (start..start + grid.width()).step_by(width) {
                    while filled > 4 && reader.ends_before(first + filled / 2 * len) {
                        filled /= 2;
                    }
                    for row in 0..filled {
                        reader.read(&mut panel[row * width..][..width], first + row * len);
                    }
                    forward(field, &table, (panel, filled * width), grid.split_off(width), store);
                }
                simd.end_streams();
            },
        );
    });
}

/// Makes the outputs that `out` has rows for, from the first `len` inputs in `panel`. That is a power of two, and
/// the rest are taken to be zero. `store` writes one to a place in a row.
#[cfg_attr(not(unoptimized), inline(always))]
fn forward<F: Field>(
    field: F,
    table: &Table<MAX_ROWS>,
    (mut panel, mut len): (&mut [Vector<F>], usize),
    mut out: Grid<Vector<F>>,
    store: impl Fn(&mut [Vector<F>], usize, Vector<F>),
) {
    const { assert!(MAX_ROWS == 16) };
    let width = width::<F>();
    // A butterfly whose second input is zero only copies the first. So at first all the nodes of `len` points
    // share their inputs, which the first node must be the last to read.
    let (mut entry, mut stride) = (panel.len() >> len.trailing_zeros(), 0);
    if len == 16 * width {
        node_pass::<F, true>(field, table.factors(field, entry), rows(&mut panel[..16 * width]));
        (len, entry, stride) = (4 * width, 4 * entry, 4 * width);
    } else if len != 4 * width {
        let (panel, half) = (Cell::from_mut(&mut *panel).as_slice_of_cells(), len / 2);
        let row = inlined!(|start: usize| &panel[start..][..half]);
        for node in (0..entry).rev() {
            let (x, y, left, right) = (row(0), row(half), row(node * len), row(node * len + half));
            let w = table.factor(field, entry + node);
            // Digits are small enough for one level with nothing reduced.
            for i in 0..half {
                let outputs = field.plus_minus(x[i].get(), y[i].get(), w);
                left[i].set(outputs[0]);
                right[i].set(outputs[1]);
            }
        }
        (len, entry, stride) = (half, 2 * entry, half);
    }
    // The last level writes straight to memory, as far as all four of its outputs are wanted.
    while out.rows() >= 4 {
        let inputs = &panel[..4 * width];
        butterflies::<F, true, _>(
            field,
            table.factors(field, entry),
            (next_rows::<F, 4>(&mut out), width),
            #[inline(always)]
            |_, i| array(inlined!(|k: usize| inputs[k * width + i])),
            #[inline(always)]
            |rows, i, outputs: Four<F>| unroll!(k in 4 => { store(rows[k], i, outputs[k]); }),
        );
        (entry, panel) = (entry + 1, &mut panel[stride..]);
    }
    if out.rows() > 0 && len > width {
        node_pass::<F, true>(field, table.factors(field, entry), rows(&mut panel[..4 * width]));
    }
    for row in 0..out.rows() {
        let [points] = next_rows::<F, 1>(&mut out);
        let outputs = &panel[row * width..][..width];
        for i in 0..width {
            store(points, i, outputs[i]);
        }
    }
}
