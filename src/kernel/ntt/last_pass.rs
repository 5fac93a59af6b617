//! The last pass, which undoes the levels above the rows in a [panel](super::panel).
//!
//! With the twiddle `w`, the inputs `x` and `y` of a butterfly give the outputs `left = x + w y` and
//! `right = x - w y`. Any two of those four fix the others. No inverse divides by 2, so a node's inputs are held
//! times its rows, which is twice the scale of its outputs.

use super::block::butterflies;
use super::field::{Factor, Field, Four, SIGNED, UNSIGNED, Vector};
use super::panel::{Panel, next_rows, twiddles, width};
use super::tree::Tree;
use super::twiddles::Table;
use super::{MAX_ROWS, row_len};
use crate::kernel::grid::{Grid, rows};
use crate::kernel::pass::{array, pass};
use crate::kernel::simd::Simd;

/// Leaves each coefficient times `weight`, as an [`UNSIGNED`] residue that fills its lane.
pub fn run<F: Field>(tree: &Tree<F>, points: &mut [Vector<F>], weight: u64, threads: usize) {
    let (field, prime, len) = (tree.field, tree.prime, row_len(points.len()));
    // Each level has doubled the coefficients, and the leaves have scaled them as a product does.
    let reciprocal = prime.p - (prime.p - 1) / points.len().next_power_of_two() as u64;
    let (weight, count) =
        (prime.shifted(prime.mul(weight, reciprocal), F::SCALE_BITS), points.len() / len);
    Grid::new(points, count, len).share(threads, |_, mut grid| {
        field.simd().run(
            #[inline(always)]
            move || {
                let inverse = Inverse {
                    field,
                    forward: twiddles(field, &tree.forward),
                    inverse: twiddles(field, &tree.inverse),
                    half: field.constant(prime, prime.p.div_ceil(2)),
                    weight: field.constant(prime, weight),
                };
                let mut panel = Panel::ZERO;
                while grid.width() > 0 {
                    inverse.columns(panel.for_rows(field, count), grid.split_off(width::<F>()));
                }
            },
        );
    });
}

struct Inverse<F: Field> {
    field: F,
    forward: Table<MAX_ROWS>,
    inverse: Table<MAX_ROWS>,
    half: Factor<F>,
    weight: Factor<F>,
}

impl<F: Field> Inverse<F> {
    /// Undoes every level in `columns`. The top one has the twiddle 1, and where its `right` is missing, `y` is a
    /// coefficient past the product's last. That is zero, so `right` is `left`.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn columns(&self, panel: &mut [Vector<F>], mut columns: Grid<Vector<F>>) {
        let (field, width) = (self.field, width::<F>());
        let known = columns.rows() * width - panel.len() / 2;
        self.load(panel, columns.reborrow());
        let [left, right] = rows(panel);
        self.node(2, left, left.len());
        right[known..].copy_from_slice(&left[known..]);
        self.node(3, right, known);

        let mut store = inlined!(|start: usize, is_y: bool| {
            let ([out], left, right) = (
                next_rows::<F, 1>(&mut columns),
                &left[start..][..width],
                &right[start..][..width],
            );
            let right = if start < known { right } else { left };
            for i in 0..width {
                field.simd().prefetch(out, i + width, 1);
                let lifted = field.lift(left[i]);
                let input =
                    if is_y { field.sub(lifted, right[i]) } else { field.add(lifted, right[i]) };
                out[i] = field.whole_lane(field.mul(input, self.weight, UNSIGNED));
            }
        });
        for row in 0..left.len() / width {
            store(row * width, false);
        }
        for row in 0..known / width {
            store(row * width, true);
        }
    }

    /// Copies `columns` to `panel`. Below the top level, it undoes the lowest pass in each whole group of four rows.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn load(&self, mut panel: &mut [Vector<F>], mut columns: Grid<Vector<F>>) {
        let width = width::<F>();
        let mut entry = panel.len() / (4 * width);
        while entry > 1 && columns.rows() >= 4 {
            let rows = next_rows::<F, 4>(&mut columns);
            butterflies::<F, false, _>(
                self.field,
                self.inverse.factors(self.field, entry),
                (&mut panel[..4 * width], width),
                #[inline(always)]
                |_, i| array(inlined!(|k: usize| rows[k][i])),
                #[inline(always)]
                |inputs, i, x: Four<F>| unroll!(k in 4 => { inputs[k * width + i] = x[k]; }),
            );
            (entry, panel) = (entry + 1, &mut panel[4 * width..]);
        }
        for row in 0..columns.rows() {
            panel[row * width..][..width].copy_from_slice(next_rows::<F, 1>(&mut columns)[0]);
        }
    }

    /// Turns the first `known` outputs of `entry`, as [`Self::load`] left them, into as many of its inputs. The
    /// other `points` hold its other inputs, and are lost.
    fn node(&self, entry: usize, points: &mut [Vector<F>], known: usize) {
        let (field, rows_known) = (self.field, known / width::<F>());
        if known == 0 || known == points.len() && matches!(rows_known, 1 | 4) {
            return;
        }
        field.simd().run(
            #[inline(always)]
            move || {
                let (w, [low, high]) = (self.forward.factor(field, entry), rows(points));
                let turned = inlined!(|y: Vector<F>| field.mul(field.lift(y), w, SIGNED));
                let Some(rest) = known.checked_sub(low.len()) else {
                    // Where `x` and `y` are known, they give `left`. Elsewhere `left` and `y` will give `x`.
                    for i in known..low.len() {
                        let left = field.add(field.lift(low[i]), turned(high[i]));
                        low[i] = field.mul(left, self.half, SIGNED);
                    }
                    self.node(2 * entry, low, known);
                    for i in 0..known {
                        let twice = field.add(field.lift(low[i]), low[i]);
                        low[i] = field.reduce(field.sub(twice, turned(high[i])), SIGNED);
                    }
                    return;
                };
                self.node(2 * entry, low, low.len());
                // Where `y` is known, it and `left` give `x` and `right`. Elsewhere `left` and `right` will give both.
                pass(
                    [&mut low[rest..], &mut high[rest..]],
                    #[inline(always)]
                    |[left, y]| {
                        let right = field.sub(field.lift(left), turned(y));
                        [field.reduce(field.add(right, left), SIGNED), field.reduce(right, SIGNED)]
                    },
                );
                self.node(2 * entry + 1, high, rest);
                let w = self.inverse.factor(field, entry);
                pass(
                    [&mut low[..rest], &mut high[..rest]],
                    #[inline(always)]
                    |[left, right]| {
                        let left = field.lift(left);
                        [
                            field.reduce(field.add(left, right), SIGNED),
                            field.mul(field.sub(left, right), w, SIGNED),
                        ]
                    },
                );
            },
        );
    }
}
