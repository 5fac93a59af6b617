//! Cuts the products of two classes into tiles, each of which shares its transforms.

use super::batch::Batch;
use super::entries::{Entries, Entry, lines, runs};
use crate::methods::tile::{self, Term, Tile};
use crate::plan::sums::Tiling;
use crate::types::{Error, Sign};
use core::ops::Range;

/// The entries of `run` that are at these `places`.
fn at_places<'e>(
    run: Entries<'e>,
    places: &Range<usize>,
) -> impl Iterator<Item = &'e Entry<'e>> + Clone {
    let places = [places.start, places.end];
    lines(run).flat_map(move |line| {
        let [start, end] = places.map(|at| line.partition_point(|entry| entry.place < at));
        &line[start..end]
    })
}

impl Batch<'_> {
    /// Adds the products of two sides, whose lines have `inner` places. No total takes more than `widest` limbs.
    pub fn add_tiles(
        &mut self,
        tiling: &Tiling,
        [a, b]: [Entries; 2],
        inner: usize,
        widest: usize,
    ) -> Result<(), Error> {
        let [rows, columns] = tiling.lines;
        for (x, y) in runs(a, rows).flat_map(|x| runs(b, columns).map(move |y| (x, y))) {
            // The totals outlast the temporaries of the tiles, so their memory is taken first.
            for sum in lines(x).flat_map(|x| lines(y).map(move |y| x[0].line + y[0].line)) {
                if let Some(total) = self.totals.get_mut(sum.wrapping_sub(self.results.start)) {
                    total.reserve(&mut self.engine, widest)?;
                }
            }
            for first in (0..inner).step_by(tiling.places) {
                self.add_tile(tiling, [x, y], first..first + tiling.places)?;
            }
        }
        Ok(())
    }

    /// Adds the products of some lines at these `places`.
    fn add_tile<'e>(
        &mut self,
        tiling: &Tiling,
        [a, b]: [Entries<'e>; 2],
        places: Range<usize>,
    ) -> Result<(), Error> {
        let (Self { engine, results, totals }, [rows, columns]) = (self, tiling.lines);
        let engine = &mut engine.frame();
        // Each entry goes with the index of its operand, once it has taken part in a term.
        let unused = |entry: &'e Entry<'e>| (entry, None);
        let a = engine.list(rows * places.len(), at_places(a, &places).map(unused))?;
        let b = engine.list(columns * places.len(), at_places(b, &places).map(unused))?;
        let operands = engine.filled(a.len() + b.len(), &[][..])?;
        let mut count = 0;
        // Equal entries are one operand. Comparing two takes far less time than a transform.
        let mut index_of = |(entry, known): &mut (&'e Entry<'e>, Option<usize>)| {
            *known.get_or_insert_with(|| {
                let limbs = entry.value.limbs;
                let is_same = |other: &&[u64]| {
                    other[0] == limbs[0] && (core::ptr::eq(*other, limbs) || *other == limbs)
                };
                operands[..count].iter().position(is_same).unwrap_or_else(|| {
                    operands[count] = limbs;
                    count += 1;
                    count - 1
                })
            })
        };
        let (most, b_len) = (a.len() * columns, b.len());
        let terms =
            (0..a.len()).flat_map(|i| (0..b_len).map(move |j| (i, j))).filter_map(|(i, j)| {
                let (x, y) = (a[i].0, b[j].0);
                (x.place == y.place && results.contains(&(x.line + y.line))).then(|| {
                    let sign = Sign::minus_if(x.value.is_negative != y.value.is_negative);
                    Term::new(
                        x.line + y.line - results.start,
                        [index_of(&mut a[i]), index_of(&mut b[j])],
                        sign,
                    )
                })
            });
        let terms = engine.list(most, terms)?;
        if terms.is_empty() {
            return Ok(());
        }
        terms.sort_unstable_by_key(|term| term.sum);
        let (context, tile) = (engine.context(0), Tile { operands: &operands[..count], terms });
        engine.with_product_memory(|memory| {
            let sink =
                &mut |sum: usize, part: &[u64], sign: Sign| totals[sum].add_complement(part, sign);
            tile::run(&context, &tiling.transform, &mut memory.arena, tile, sink)
        })
    }
}
