//! The entries that are not zero, in lines, and in classes of about one length.

use crate::engine::Engine;
use crate::kernel::number::bit_len;
use crate::plan::sums::Side;
use crate::types::{Error, Signed};
use core::ops::Range;

/// Two entries, one from each side, are multiplied if they have the same `place`. The indexes of their
/// lines then add up to that of their sum.
///
/// A side's entries are in the order of their lines, and within a line in that of their places.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub line: usize,
    pub place: usize,
    /// It is not zero, and has no high zero limb.
    pub value: Signed<&'a [u64]>,
}

pub type Entries<'a> = &'a [Entry<'a>];

/// Where a list has the numbers of its lines.
#[derive(Clone, Copy)]
pub struct Layout {
    /// The places in a line.
    pub inner: usize,
    /// The steps in the list between two lines, and between two places.
    pub line_step: usize,
    pub place_step: usize,
    /// The step between the indexes of two lines.
    pub sum_step: usize,
}

impl Layout {
    pub fn entries<'a, L: AsRef<[u64]>>(
        self,
        engine: &mut Engine<'a>,
        numbers: &'a [Signed<L>],
    ) -> Result<&'a mut [Entry<'a>], Error> {
        let Self { inner, line_step, place_step, sum_step } = self;
        let lines = (0..numbers.len().checked_div(inner).unwrap_or(0)).flat_map(|line| {
            (0..inner).map(move |place| {
                let value = numbers[line * line_step + place * place_step].normalized();
                Entry { line: line * sum_step, place, value }
            })
        });
        let count = numbers.iter().filter(|number| !number.limbs.as_ref().is_empty()).count();
        engine.list(count, lines.filter(|entry| !entry.value.limbs.is_empty()))
    }
}

/// Cuts `entries` into lines. The search for each line's end doubles its stride, so a long line takes little
/// longer than a short one.
pub fn lines(mut entries: Entries<'_>) -> impl Iterator<Item = Entries<'_>> + Clone {
    core::iter::from_fn(move || {
        let (line, mut reach) = (entries.first()?.line, 1);
        while entries.get(reach).is_some_and(|entry| entry.line == line) {
            reach *= 2;
        }
        let rest = &entries[reach / 2 + 1..reach.min(entries.len())];
        entries.split_off(..reach / 2 + 1 + rest.partition_point(|entry| entry.line == line))
    })
}

/// Cuts `entries` into runs of `count` lines.
pub fn runs(mut entries: Entries<'_>, count: usize) -> impl Iterator<Item = Entries<'_>> {
    core::iter::from_fn(move || {
        let len = lines(entries).take(count).map(<[Entry]>::len).sum();
        entries.split_off(..len).filter(|run| !run.is_empty())
    })
}

/// Each side without the lines that come too early or too late to reach these `results`.
#[inline]
pub fn reaching<'a>([a, b]: [Entries<'a>; 2], results: &Range<usize>) -> [Entries<'a>; 2] {
    let cut = |side: Entries<'a>, others: Entries<'a>| {
        let Some((first, last)) = others.first().zip(others.last()) else { return others };
        let start = side.partition_point(|entry| entry.line + last.line < results.start);
        &side[start..side.partition_point(|entry| entry.line + first.line < results.end)]
    };
    let a = cut(a, b);
    [a, cut(b, a)]
}

/// Entries that may be padded to the longest of them. There is at least one.
#[derive(Clone, Copy)]
pub struct Class<'a> {
    pub entries: Entries<'a>,
    pub side: Side,
    /// The bits of the longest.
    pub bits: u64,
}

impl<'a> Class<'a> {
    pub fn of(entries: Entries<'a>) -> Self {
        Self { entries, ..Self::without_entries(entries) }
    }

    /// The figures of such a class alone, so that its entries can still be sorted.
    pub fn without_entries(entries: Entries) -> Class<'static> {
        let (mut lines, mut limbs, mut bits, mut last) = (0, 0, 0, usize::MAX);
        for &Entry { line, value, .. } in entries {
            (lines, last) = (lines + usize::from(line != last), line);
            (limbs, bits) = (limbs + value.limbs.len() as u64, bits.max(bit_len(value.limbs)));
        }
        let (longest, mean) =
            (bits.div_ceil(64) as usize, limbs.div_ceil(entries.len() as u64) as usize);
        Class { entries: &[], side: Side { lines, entries: entries.len(), longest, mean }, bits }
    }

    /// The class of some of its `entries`.
    pub fn part(&self, entries: Entries<'a>) -> Self {
        if entries.len() == self.entries.len() { *self } else { Self::of(entries) }
    }

    /// The lines from its first to its last.
    pub fn span(&self) -> usize {
        self.entries[self.entries.len() - 1].line + 1 - self.entries[0].line
    }
}

/// Sorts `entries` into classes, whose limbs are at most doubled by padding. Unless it `splits`, they all stay
/// in one class.
pub fn classes<'a>(
    engine: &mut Engine<'a>,
    mut entries: &'a mut [Entry<'a>],
    whole: Class<'static>,
    splits: bool,
) -> Result<&'a [Class<'a>], Error> {
    let mut rest = whole;
    let classes = core::iter::from_fn(|| {
        let (Side { longest, mean, .. }, all) = (rest.side, core::mem::take(&mut entries));
        if !splits || longest <= 2 * mean {
            return (!all.is_empty()).then_some(Class { entries: all, ..rest });
        }
        let is_short = |entry: &Entry| 2 * entry.value.limbs.len() < longest;
        all.sort_unstable_by_key(|entry| (is_short(entry), entry.line, entry.place));
        let class;
        (class, entries) = all.split_at_mut(all.partition_point(|entry| !is_short(entry)));
        rest = Class::without_entries(entries);
        Some(Class::of(class))
    });
    // The longest entry of each class is less than half of the one before.
    Ok(engine.list(if splits { whole.side.longest.ilog2() as usize + 1 } else { 1 }, classes)?)
}
