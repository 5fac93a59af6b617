//! Sums of products: from matrices and polynomials to their results.
//!
//! The numbers that are not zero become [`entries`], in classes of about one length. The results are made a
//! [`batch`] at a time, and each pair of classes adds its products to the batch's totals by a plan of its own.

mod batch;
mod convolution;
mod entries;
mod form;
mod kronecker;
mod packing;
mod tiles;
mod total;

pub use form::Form;

use super::Engine;
use crate::kernel::number::check_len;
use crate::plan::sums::{SumsPlan, budget};
use crate::types::{Error, MAX_LIMBS, Signed};
use batch::{Batch, Problem, next_batch};
use entries::{Class, Entry, classes};

/// Takes the index of a result, and its value in normal form. It gets each result that is not zero, in order.
pub type Sink<'a> = &'a mut dyn FnMut(usize, Signed<&[u64]>) -> Result<(), Error>;

/// A batch's totals may take this many limbs, however short the operands are.
const LEAST_BATCH_LIMBS: u64 = 1 << 20;

impl Engine<'_> {
    /// Hands `sink` the results of two lists, whose lengths suit their `form`. The engine has been
    /// [lent](Self::lend).
    pub fn sums<L: AsRef<[u64]>>(
        &mut self,
        form: Form,
        a: &[Signed<L>],
        b: &[Signed<L>],
        sink: Sink,
    ) -> Result<(), Error> {
        let (engine, lens) = (&mut self.frame(), [a.len(), b.len()]);
        let [x, y] = form.layouts();
        let sides = [x.entries(engine, a)?, y.entries(engine, b)?];
        solve(engine, form, lens, sides, core::ptr::eq(a, b), sink)
    }
}

fn solve<'a>(
    engine: &mut Engine<'a>,
    form: Form,
    lens: [usize; 2],
    [a, b]: [&'a mut [Entry<'a>]; 2],
    is_square: bool,
    sink: Sink,
) -> Result<(), Error> {
    if a.is_empty() || b.is_empty() {
        return Ok(());
    }
    let (count, [x, y]) = (form.results(lens)?, [&*a, b].map(Class::without_entries));
    let whole = [x.side, y.side];
    let may_share = form.may_share(engine, lens, || whole[0].longest.min(whole[1].longest));
    let is_near_limit = whole[0].longest + whole[1].longest >= MAX_LIMBS;
    let splits = may_share || is_near_limit;
    let (a, b) = (classes(engine, a, x, splits)?, classes(engine, b, y, splits)?);
    let pairs = || a.iter().flat_map(|x| b.iter().map(move |y| [x, y]));
    let mut limbs = 0;
    for [x, y] in pairs() {
        if x.side.longest + y.side.longest >= MAX_LIMBS {
            let terms = x.entries.iter().flat_map(|x| y.entries.iter().map(move |y| (x, y)));
            let mut terms = terms.filter(|(x, y)| x.place == y.place);
            terms.try_for_each(|(x, y)| check_len(x.value.limbs.len() + y.value.limbs.len()))?;
        }
        // These two classes alone have about this many limbs in their operands and results.
        let (x, y) = (x.side, y.side);
        let sums =
            if form == Form::Polynomials { x.lines + y.lines - 1 } else { x.lines * y.lines };
        limbs = limbs.max(x.limbs() + y.limbs() + (x.mean + y.mean) as u64 * sums as u64);
    }
    let by_place = engine.filled(form.inner(), 0)?;
    let problem = &mut Problem { form, may_share, budget: budget(limbs), by_place };

    // One substitution gives the results in their order, with no totals to keep.
    if let ([x], [y], Form::Polynomials) = (a, b, form)
        && problem.plan(engine, [x, y], is_square) == SumsPlan::Kronecker
    {
        return kronecker::mul(engine, [x, y], is_square, sink);
    }
    // The totals are never larger than the operands allow, or than the results that have been handed over.
    let (mut start, mut handed) = (0, 0);
    let least = LEAST_BATCH_LIMBS.max((whole[0].limbs() + whole[1].limbs()) / 2 * 3);
    while start < count {
        let results = next_batch(form, pairs(), start..count, least.max(handed));
        start = results.end;
        let mut batch = Batch::new(engine.frame(), results)?;
        for (index, classes) in pairs().enumerate() {
            batch.add(problem, classes, is_square && index / b.len() == index % b.len())?;
        }
        handed += batch.hand_over(sink)?;
    }
    Ok(())
}
