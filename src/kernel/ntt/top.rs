//! The first pass, which reads the digits as it goes, and the last.
//!
//! The points are cut into up to [`MAX_ROWS`] rows, and these passes make all the levels above the rows. They
//! take a few columns at a time through a *panel* that stays in the nearest cache, so they cross memory once.
//!
//! A panel has a power of two of rows. If the transform has fewer, it is *truncated*: the first pass does not
//! make the other rows, and the last does without them. It can, since the product has only as many
//! coefficients as the transform has points. This is van der Hoeven's truncated Fourier transform.

use super::block::{butterflies, node_pass};
use super::field::{Factor, Field, SIGNED, UNSIGNED, Vector};
use super::reader::{BATCH, Reader};
use super::tree::Tree;
use super::twiddles::{Roots, Table};
use super::{MAX_ROWS, row_len};
use crate::kernel::grid::{Grid, SHARED_COLUMNS, rows};
use crate::kernel::pass::{array, pass};
use crate::kernel::simd::Simd;
use crate::kernel::transform::Layout;
use core::cell::Cell;

/// Each row has up to a [`BATCH`] of digits.
#[repr(align(64))]
struct Panel([u64; MAX_ROWS * BATCH]);

/// One direction's passes over a panel. Entry `k` of the table has the children `2k` and `2k + 1`, and the whole
/// panel is entry 1.
struct Top<F: Field> {
    field: F,
    table: Table<MAX_ROWS>,
}

impl<F: Field> Tree<F> {
    /// Unpacks `limbs` through the levels above the rows.
    pub fn first_pass(&self, layout: Layout, points: &mut [Vector<F>], limbs: &[u64]) {
        let (field, simd, len) = (self.field, self.field.simd(), row_len(points.len()));
        let (count, width) = (points.len() / len, Top::<F>::WIDTH);
        Grid::new(points, count, len).share(layout.threads, |start, mut grid| {
            simd.run(
                #[inline(always)]
                move || {
                    let top = Top::new(field, &self.forward);
                    let reader = Reader::new(field, self.prime, limbs, layout.bits);
                    let mut panel = Panel([0; _]);
                    let panel =
                        &mut simd.view_mut(&mut panel.0)[..count.next_power_of_two() * width];
                    let mut filled = count.next_power_of_two();
                    for first in (start..start + grid.width()).step_by(width) {
                        while filled > 4 && reader.ends_before(first + filled / 2 * len) {
                            filled /= 2;
                        }
                        for row in 0..filled {
                            reader.read(&mut panel[row * width..][..width], first + row * len);
                        }
                        top.forward(panel, filled * width, grid.split_off(width));
                    }
                },
            );
        });
    }

    /// Undoes those levels. That leaves each coefficient times `weight`, as an unsigned residue.
    pub fn last_pass(&self, points: &mut [Vector<F>], weight: u64, threads: usize) {
        let (field, simd, len) = (self.field, self.field.simd(), row_len(points.len()));
        let (count, width) = (points.len() / len, Top::<F>::WIDTH);
        // Each level has doubled the coefficients, and the leaves have scaled them as a product does.
        let (prime, p) = (self.prime, self.prime.p);
        let reciprocal = p - (p - 1) / points.len().next_power_of_two() as u64;
        let weight = prime.shifted(prime.mul(weight, reciprocal), F::SCALE_BITS);
        Grid::new(points, count, len).share(threads, |_, mut grid| {
            simd.run(
                #[inline(always)]
                move || {
                    let (top, forward) =
                        (Top::new(field, &self.inverse), Top::new(field, &self.forward));
                    let (half, weight) =
                        (field.constant(prime, p.div_ceil(2)), field.constant(prime, weight));
                    let mut panel = Panel([0; _]);
                    let panel =
                        &mut simd.view_mut(&mut panel.0)[..count.next_power_of_two() * width];
                    while grid.width() > 0 {
                        let mut columns = grid.split_off(width);
                        top.load(panel, columns.reborrow());
                        top.truncated_inverse(&(&forward.table, half), 1, panel, count * width);
                        top.store(
                            panel,
                            columns,
                            #[inline(always)]
                            |x| field.whole_lane(field.mul(field.lift(x), weight, UNSIGNED)),
                        );
                    }
                },
            );
        });
    }
}

impl<F: Field> Top<F> {
    /// The vectors in a row of the panel. Each thread's columns are a multiple of it.
    const WIDTH: usize = if BATCH / F::Simd::LANES < SHARED_COLUMNS {
        BATCH / F::Simd::LANES
    } else {
        SHARED_COLUMNS
    };

    #[inline(always)]
    fn new(field: F, roots: &Roots) -> Self {
        let mut table = Table::new();
        roots.fill(field, &mut table, 0, MAX_ROWS.ilog2());
        Self { field, table }
    }

    /// Makes the outputs that `out` has rows for, from the first `len` inputs. That is a power of two, and the
    /// rest are taken to be zero.
    #[inline(always)]
    fn forward(&self, panel: &mut [Vector<F>], mut len: usize, mut out: Grid<Vector<F>>) {
        let (field, simd, width) = (self.field, self.field.simd(), Self::WIDTH);
        let (wanted, mut entry) = (out.rows() * width, panel.len() >> len.trailing_zeros());
        // A butterfly whose second input is zero only copies the first. So at first all nodes share their
        // inputs, which the first node must be the last to read.
        let mut stride = 0;
        if len == 16 * width {
            node_pass::<F, true, _>(field, &self.table, entry, rows(&mut panel[..16 * width]));
            (len, entry, stride) = (4 * width, 4 * entry, 4 * width);
        } else if len != 4 * width {
            // Digits are small enough for one level with nothing reduced.
            let (panel, half) = (Cell::from_mut(&mut *panel).as_slice_of_cells(), len / 2);
            for node in (0..=(wanted - 1) >> len.trailing_zeros()).rev() {
                let w = self.table.factor(field, entry + node);
                let [x, y, left, right] =
                    [0, half, node * len, node * len + half].map(|start| &panel[start..][..half]);
                for i in 0..half {
                    let outputs = field.plus_minus(x[i].get(), y[i].get(), w);
                    left[i].set(outputs[0]);
                    right[i].set(outputs[1]);
                }
            }
            (len, entry, stride) = (half, 2 * entry, half);
        }
        // The last level writes to memory, as far as all four of its outputs are wanted.
        let mut panel = panel;
        while out.rows() >= 4 {
            let inputs = &panel[..4 * width];
            butterflies::<F, true, _, _>(
                field,
                (&self.table, entry),
                (Self::next_rows::<4>(&mut out), width),
                #[inline(always)]
                |_, i| array(inlined!(|k: usize| inputs[k * width + i])),
                #[inline(always)]
                |rows, i, outputs| {
                    unroll!(k in 4 => {
                        simd.prefetch(rows[k], i + width, 1);
                        rows[k][i] = outputs[k];
                    });
                },
            );
            (entry, panel) = (entry + 1, &mut panel[stride..]);
        }
        if out.rows() > 0 && len > width {
            node_pass::<F, true, _>(field, &self.table, entry, rows(&mut panel[..4 * width]));
        }
        self.store(panel, out, core::convert::identity);
    }

    /// Takes the next rows of some columns, and tells the compiler how long they are.
    #[inline(always)]
    fn next_rows<'a, const R: usize>(
        columns: &mut Grid<'a, Vector<F>>,
    ) -> [&'a mut [Vector<F>]; R] {
        assert!(columns.width() == Self::WIDTH);
        columns.take_rows()
    }

    /// Writes the first rows of `panel` to `out`, through `then`.
    #[inline(always)]
    fn store(
        &self,
        mut panel: &[Vector<F>],
        mut out: Grid<Vector<F>>,
        then: impl Fn(Vector<F>) -> Vector<F>,
    ) {
        while out.rows() > 0 {
            let ([row], points) = (Self::next_rows(&mut out), &panel[..Self::WIDTH]);
            panel = &panel[Self::WIDTH..];
            for i in 0..Self::WIDTH {
                self.field.simd().prefetch(row, i + Self::WIDTH, 1);
                row[i] = then(points[i]);
            }
        }
    }

    /// Fills `panel` with `columns`, and then zeros. It undoes the lowest pass in each whole group of four rows.
    #[inline(always)]
    fn load(&self, mut panel: &mut [Vector<F>], mut columns: Grid<Vector<F>>) {
        let (field, width) = (self.field, Self::WIDTH);
        let mut entry = panel.len() / (4 * width);
        while columns.rows() >= 4 {
            let (rows, inputs) = (Self::next_rows::<4>(&mut columns), &mut panel[..4 * width]);
            butterflies::<F, false, _, _>(
                field,
                (&self.table, entry),
                (inputs, width),
                #[inline(always)]
                |_, i| array(inlined!(|k: usize| rows[k][i])),
                #[inline(always)]
                |inputs, i, x| unroll!(k in 4 => { inputs[k * width + i] = x[k]; }),
            );
            (entry, panel) = (entry + 1, &mut panel[4 * width..]);
        }
        while columns.rows() > 0 {
            panel[..width].copy_from_slice(Self::next_rows::<1>(&mut columns)[0]);
            panel = &mut panel[width..];
        }
        panel.fill(field.simd().splat(0));
    }

    /// Turns all the outputs of `entry`, as [`Self::load`] left them, into its inputs times its rows.
    #[inline(always)]
    fn inverse(&self, entry: usize, points: &mut [Vector<F>]) {
        match points.len() / Self::WIDTH {
            2 | 8 => self.join(entry, rows(points)),
            16 => node_pass::<F, false, _>(self.field, &self.table, entry, rows(points)),
            _ => {}
        }
    }

    /// The inverse butterflies of radix 2 at `entry`.
    #[inline(always)]
    fn join(&self, entry: usize, halves: [&mut [Vector<F>]; 2]) {
        let (field, w) = (self.field, self.table.factor(self.field, entry));
        pass(
            halves,
            #[inline(always)]
            |[x, y]| {
                let x = field.lift(x);
                [field.reduce(field.add(x, y), SIGNED), field.mul(field.sub(x, y), w, SIGNED)]
            },
        );
    }

    /// Turns the first `known` outputs of `entry` into as many of its inputs, times its rows. The other `points`
    /// hold the other inputs, times as much, and are lost.
    ///
    /// With the twiddle `w`, the inputs `x` and `y` of a butterfly give `left = x + w y` and `right = x - w y`.
    /// Any two of those four fix the others. Each half has half the rows, and so half the scale.
    fn truncated_inverse(
        &self,
        constants @ &(forward, half): &(&Table<MAX_ROWS>, Factor<F>),
        entry: usize,
        points: &mut [Vector<F>],
        known: usize,
    ) {
        let field = self.field;
        field.simd().run(
            #[inline(always)]
            move || {
                let middle = points.len() / 2;
                let whole = if known == points.len() {
                    known
                } else if known >= middle {
                    middle
                } else {
                    0
                };
                if whole > 0 {
                    self.inverse(
                        if whole == middle { 2 * entry } else { entry },
                        &mut points[..whole],
                    );
                }
                if whole == points.len() {
                    return;
                }
                let (w, rest) = (forward.factor(field, entry), known - whole);
                let turned = inlined!(|y| field.mul(field.lift(y), w, SIGNED));
                let (low, high) = points.split_at_mut(middle);
                if whole > 0 {
                    // Where `y` is known, it and `left` give `right` and `x`.
                    pass(
                        [&mut low[rest..], &mut high[rest..]],
                        #[inline(always)]
                        |[left, y]| {
                            let right = field.sub(field.lift(left), turned(y));
                            [
                                field.reduce(field.add(right, left), SIGNED),
                                field.reduce(right, SIGNED),
                            ]
                        },
                    );
                    if rest > 0 {
                        self.truncated_inverse(constants, 2 * entry + 1, high, rest);
                        self.join(entry, [&mut low[..rest], &mut high[..rest]]);
                    }
                    return;
                }
                // Where `x` and `y` are known, they give `left`. Elsewhere `left` and `y` will give `x`.
                for index in rest..middle {
                    let left = field.add(field.lift(low[index]), turned(high[index]));
                    low[index] = field.mul(left, half, SIGNED);
                }
                self.truncated_inverse(constants, 2 * entry, low, rest);
                for index in 0..rest {
                    let twice = field.add(field.lift(low[index]), low[index]);
                    low[index] = field.reduce(field.sub(twice, turned(high[index])), SIGNED);
                }
            },
        );
    }
}
