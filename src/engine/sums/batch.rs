//! A *batch*: a range of results whose totals are all in memory at once.
//!
//! Terms may cancel, so the totals of all the results can be far larger than the results are.

use super::entries::{Class, Entries, lines, reaching};
use super::total::Total;
use super::{Form, Sink, kronecker};
use crate::engine::Engine;
use crate::plan::sums::{SumsOutline, SumsPlan};
use crate::types::Error;
use core::ops::Range;

/// What all the batches of one call share.
pub struct Problem<'p> {
    pub form: Form,
    /// Whether any plan might beat the plain one.
    pub may_share: bool,
    pub budget: u64,
    /// A number for each place in a line. They are all zero between uses.
    pub by_place: &'p mut [usize],
}

impl Problem<'_> {
    pub fn plan(&mut self, engine: &Engine, [a, b]: [&Class; 2], is_square: bool) -> SumsPlan {
        if !self.may_share {
            return SumsPlan::Plain;
        }
        a.entries.iter().for_each(|entry| self.by_place[entry.place] += 1);
        let terms = b.entries.iter().map(|entry| self.by_place[entry.place] as u64).sum();
        a.entries.iter().for_each(|entry| self.by_place[entry.place] = 0);
        let packed = (self.form == Form::Polynomials).then(|| kronecker::packed_limbs([a, b]));
        let (sides, inner, budget) = ([a.side, b.side], self.form.inner(), self.budget);
        engine.planner().sums(&SumsOutline { sides, inner, terms, is_square, packed, budget })
    }
}

/// The first of these `results` whose totals take at most about this many `limbs`. There is at least one.
pub fn next_batch<'c>(
    form: Form,
    pairs: impl Iterator<Item = [&'c Class<'c>; 2]> + Clone,
    mut results: Range<usize>,
    limbs: u64,
) -> Range<usize> {
    let row = if let Form::Matrices { columns, .. } = form { columns } else { 1 };
    let needed = |results: &Range<usize>| {
        let len = results.len() as u64;
        pairs.clone().fold(
            len.saturating_mul(size_of::<Total>() as u64 / 8),
            |sum, classes @ [a, b]| {
                let [x, y] = reaching([a.entries, b.entries], results);
                let totals = len.min((x.len() as u64).saturating_mul(y.len() as u64));
                sum.saturating_add(totals.saturating_mul(widest(classes) as u64))
            },
        )
    };
    // A batch of a matrix has whole rows, or is within one row.
    if !results.start.is_multiple_of(row) {
        results.end = results.start.next_multiple_of(row);
    }
    while results.len() > 1 && needed(&results) > limbs {
        let half = results.len().div_ceil(2);
        results.end = results.start + if half > row { half - half % row } else { half };
    }
    results
}

/// The most limbs that a total of these classes' products takes.
fn widest([a, b]: [&Class; 2]) -> usize {
    a.side.longest + b.side.longest + 2
}

pub struct Batch<'a> {
    pub engine: Engine<'a>,
    pub results: Range<usize>,
    pub totals: &'a mut [Total<'a>],
}

impl<'a> Batch<'a> {
    pub fn new(mut engine: Engine<'a>, results: Range<usize>) -> Result<Self, Error> {
        let totals = engine.list(results.len(), core::iter::repeat_with(Total::default))?;
        Ok(Self { engine, results, totals })
    }

    /// Hands `sink` the results, and returns how many limbs they have.
    pub fn hand_over(self, sink: Sink) -> Result<u64, Error> {
        let mut limbs = 0;
        for (index, total) in self.results.zip(self.totals) {
            let value = total.value();
            if !value.limbs.is_empty() {
                limbs += value.limbs.len() as u64;
                sink(index, value)?;
            }
        }
        Ok(limbs)
    }

    /// Adds the products of two classes that belong to this batch.
    pub fn add(
        &mut self,
        problem: &mut Problem,
        [a, b]: [&Class; 2],
        is_square: bool,
    ) -> Result<(), Error> {
        let [x, y] = reaching([a.entries, b.entries], &self.results);
        if x.is_empty() || y.is_empty() {
            return Ok(());
        } else if !problem.may_share {
            return self.add_plainly(problem.by_place, [a, b], [x, y]);
        }
        let is_square = is_square && x.len() == a.entries.len() && y.len() == b.entries.len();
        let classes @ [a, b] = [&a.part(x), &b.part(y)];
        match problem.plan(&self.engine, classes, is_square) {
            SumsPlan::Plain => self.add_plainly(problem.by_place, classes, [x, y]),
            SumsPlan::Shared(tiling) => {
                self.add_tiles(&tiling, [x, y], problem.form.inner(), widest(classes))
            }
            SumsPlan::Kronecker => self.add_by_substitution(classes, is_square),
            SumsPlan::CutInTwo => {
                let [short, long] = if x.len() < y.len() { [a, b] } else { [b, a] };
                let mut pieces = long.entries.chunks(long.entries.len().div_ceil(2));
                pieces.try_for_each(|piece| self.add(problem, [short, &Class::of(piece)], false))
            }
        }
    }

    /// Makes each product alone. For each line of one side, it looks at each entry of the other side once.
    fn add_plainly(
        &mut self,
        by_place: &mut [usize],
        classes @ [a, b]: [&Class; 2],
        [x, y]: [Entries; 2],
    ) -> Result<(), Error> {
        let looks = |class: &Class, others: Entries| {
            (class.side.lines as u64 * others.len() as u64, class.side.lines)
        };
        let (outer, inner) = if looks(a, y) <= looks(b, x) { (x, y) } else { (y, x) };
        let (Self { engine, results, totals }, widest) = (self, widest(classes));
        for line in lines(outer) {
            line.iter().zip(1..).for_each(|(entry, count)| by_place[entry.place] = count);
            for y in reaching([line, inner], results)[1] {
                if let Some(x) = line.get(by_place[y.place].wrapping_sub(1)) {
                    let total = &mut totals[x.line + y.line - results.start];
                    total.add_product(engine, x.value, y.value, widest)?;
                }
            }
            line.iter().for_each(|entry| by_place[entry.place] = 0);
        }
        Ok(())
    }

    fn add_by_substitution(
        &mut self,
        classes @ [a, b]: [&Class; 2],
        is_square: bool,
    ) -> Result<(), Error> {
        let (Self { engine, results, totals }, first) =
            (self, a.entries[0].line + b.entries[0].line);
        for index in first.max(results.start)..results.end.min(first + a.span() + b.span() - 1) {
            totals[index - results.start].reserve(engine, widest(classes))?;
        }
        kronecker::mul(engine, classes, is_square, &mut |index, value| {
            if let Some(total) = totals.get_mut(index.wrapping_sub(results.start)) {
                total.add(value)
            }
            Ok(())
        })
    }
}
