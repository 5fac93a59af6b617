//! The plan of Euclid's algorithm: rounds, divisions, and the half-gcd.
//!
//! The steps that take `k` bits off two numbers depend only on their leading `2k` bits or so. So long numbers are
//! reduced by a recursion on a leading *part*, whose matrix is then applied to the rest by long products:
//!
//! ```text
//!  a  |   part   |    low    |      (a)  =  M (a')      a' = part' B^p + (M^-1 low)
//!  b  |   part   |    low    |      (b)       (b')
//!     <-- 2k -->  <- p limbs ->
//! ```
//!
//! The method is from Möller, "On Schönhage's algorithm and subquadratic integer gcd computation". Every step is
//! one that Euclid would take, so none has to be undone. `docs/euclid.md` has the proofs.

use crate::Error;
use crate::engine::euclid::{Limits, Pair, State};
use crate::engine::number::{bit_len, bits_from, trimmed};
use crate::engine::sums::Form;
use crate::engine::{Engine, Sign, Signed, limbs};
use crate::jobs::arith::division::{Division, Remainder};
use crate::jobs::output::put;

/// A part is done once it is within this many bits of its floor. The last few bits would take several passes.
const SLACK_BITS: u64 = 32;
/// A recursion takes off more than this many bits. Rounds are faster for fewer.
const LEAST_PART_BITS: u64 = 128;
/// After a division, this many bits are taken off in limbs. Otherwise numbers that have many long quotients
/// would be turned into doubles and back for each of those.
const WARY_BITS: u64 = 1024;

/// The opening takes this many bits off the numbers, which is usually one round.
const OPENING_BITS: u64 = 40;
/// Long numbers take this many divisions before that round, which costs as much as several of them.
const OPENING_DIVISIONS: usize = 3;

/// A matrix's entries may always have this many limbs. The unit tests reach the limit with short numbers.
const ENTRY_LIMBS: usize = if cfg!(test) { 150 } else { 40_000 };
/// Longer entries have at most the numbers' length over one of these divisors, which bounds the memory of their
/// transforms. The index is the number of rows that the job keeps.
const ENTRY_DIVISORS: [usize; 3] = [10, 15, 17];
/// Products that are longer than this are made for one row at a time, which also bounds that memory.
const SHARED_LIMBS: usize = ENTRY_LIMBS / 2 * 3;

/// What to do next.
enum Move {
    Rounds,
    /// Reduce the numbers from this limb up, with a new matrix.
    Part {
        start: usize,
        limits: Limits,
    },
}

/// Reduces the numbers until the goal is reached, one of them is zero, or the next remainder would be below the
/// floor.
#[inline(always)]
pub fn reduce(engine: &mut Engine, state: &mut State, limits: Limits) -> Result<(), Error> {
    if state.numbers.len >= engine.thresholds().doubles {
        open(engine, state, limits)?;
    }
    let entry_limbs = ENTRY_LIMBS.max(state.numbers.len / ENTRY_DIVISORS[state.row_count]);
    reduce_within(engine, state, limits, entry_limbs)
}

/// Takes the first bits off long numbers by the methods that have no set-up. Numbers such as `a` and `a + 1` are
/// only a few steps from their end.
#[inline(never)]
fn open(engine: &mut Engine, state: &mut State, limits: Limits) -> Result<(), Error> {
    let goal = limits.goal.max(state.numbers.bit_lens()[1].saturating_sub(OPENING_BITS));
    let divisions =
        if state.numbers.len < engine.thresholds().half_gcd { 0 } else { OPENING_DIVISIONS };
    for count in 0.. {
        let [short, long] = state.numbers.bit_lens();
        if short <= limits.floor
            || long <= goal
            || count >= divisions && engine.rounds_on_limbs(state, Limits { goal, ..limits })
            || !divide(engine, state, limits.floor)?
        {
            break;
        }
    }
    Ok(())
}

/// As [`reduce`], by matrices whose entries have no more than `entry_limbs`.
#[inline(never)]
fn reduce_within(
    engine: &mut Engine,
    state: &mut State,
    limits: Limits,
    entry_limbs: usize,
) -> Result<(), Error> {
    let mut wary_until = u64::MAX;
    loop {
        let [short, long] = state.numbers.bit_lens();
        if short <= limits.floor || long <= limits.goal {
            return Ok(());
        }
        let has_moved = match next_move(engine, state, long, limits, entry_limbs) {
            Move::Part { start, limits } => {
                short > 64 * start as u64 + limits.floor
                    && by_part(engine, state, start, limits, entry_limbs)?
            }
            Move::Rounds if long > wary_until => engine
                .rounds_on_limbs(state, Limits { goal: limits.goal.max(wary_until), ..limits }),
            Move::Rounds => engine.rounds(state, limits)?,
        };
        if !has_moved {
            if !divide(engine, state, limits.floor)? {
                return Ok(());
            }
            wary_until = state.numbers.bit_lens()[1].saturating_sub(WARY_BITS);
        }
    }
}

/// The larger number has so many `bits`.
#[inline(always)]
fn next_move(
    engine: &Engine,
    state: &State,
    bits: u64,
    limits: Limits,
    entry_limbs: usize,
) -> Move {
    let (thresholds, len, excess) = (engine.thresholds(), state.numbers.len, bits - limits.floor);
    let least_len =
        [thresholds.gcd, thresholds.gcd.midpoint(thresholds.half_gcd), thresholds.half_gcd];
    if excess <= LEAST_PART_BITS {
        Move::Rounds
    } else if state.rows[0].len > len.max(thresholds.gcd) && len <= entry_limbs {
        // The long rows are then multiplied once, and not at every move.
        Move::Part { start: 0, limits }
    } else if len < least_len[state.row_count] {
        Move::Rounds
    } else {
        // A half-gcd takes off a quarter of the bits, and then all that are left, which are a third.
        let taken = if 8 * excess <= 3 * bits { excess } else { bits / 4 };
        let taken = taken.min(64 * entry_limbs as u64);
        let start = (bits - 2 * taken) / 64;
        // The low limbs can take away less than half of what the part leaves.
        let floor = bits - taken - 64 * start + 1;
        Move::Part { start: start as usize, limits: Limits { floor, goal: floor + SLACK_BITS } }
    }
}

/// Takes one step by a division, unless its remainder is below the `floor`. It says whether it took a step.
///
/// With no floor, a short quotient is found from the leading words. It may then be 1 too small, which leaves a
/// subtraction to the next step.
#[inline(never)]
pub fn divide(engine: &mut Engine, state: &mut State, floor: u64) -> Result<bool, Error> {
    let (engine, numbers) = (&mut engine.frame(), &mut state.numbers);
    let larger = usize::from(limbs::cmp(numbers.get(0), numbers.get(1)).is_lt());
    let division = Division { a: numbers.get(larger), b: numbers.get(1 - larger), divider: None };
    if division.b.is_empty() {
        return Ok(false);
    }
    let quotient = engine.zeros(division.quotient_len())?;
    let start = bit_len(division.a).saturating_sub(u64::from(u64::BITS - 1));
    let [a_word, b_word] = [division.a, division.b].map(|x| bits_from(x, start));
    if floor == 0 && b_word > u32::MAX.into() {
        quotient[0] = (a_word / (b_word + 1)).max(1);
        let [x, y] = numbers.limbs.each_mut().map(|limbs| &mut limbs[..numbers.len]);
        let (a, b) = if larger == 0 { (x, y) } else { (y, x) };
        match quotient[0] {
            1 => _ = limbs::sub(a, b),
            multiple => _ = limbs::sub_mul_1(a, b, multiple),
        }
    } else {
        let rest = trimmed(division.run(engine, quotient, Remainder::Made)?);
        if floor > 0 && bit_len(rest) <= floor {
            return Ok(false);
        }
        put(&mut numbers.limbs[larger][..numbers.len], rest)?;
    }
    numbers.trim();
    state.symbol = state.symbol.subtract(larger, quotient[0]);
    let quotient = trimmed(quotient);
    for row in &mut state.rows[..state.row_count] {
        let [x, y] = &mut row.limbs;
        let (factor, sum) = if larger == 0 { (x, y) } else { (y, x) };
        let factor = trimmed(&factor[..row.len]);
        if !factor.is_empty() {
            row.len = sum.len().min(row.len.max(factor.len() + quotient.len()) + 1);
            engine.accumulate(&mut sum[..row.len], factor, quotient, Sign::Plus)?;
            row.trim();
        }
    }
    Ok(true)
}

/// The first `count` rows of the identity, with room for `limbs` in each entry.
#[inline(always)]
pub fn identity<'a>(
    engine: &mut Engine<'a>,
    count: usize,
    limbs: usize,
) -> Result<[Pair<'a>; 2], Error> {
    let mut rows = <[Pair; 2]>::default();
    for (index, row) in rows[..count].iter_mut().enumerate() {
        *row = identity_row(index, engine.zeros(2 * limbs + 2)?.split_at_mut(limbs + 1).into());
    }
    Ok(rows)
}

/// Row `index` of the identity, in `limbs` that start as zeros.
#[inline(always)]
pub fn identity_row(index: usize, limbs: [&mut [u64]; 2]) -> Pair<'_> {
    limbs[index][0] = 1;
    Pair { limbs, len: 1 }
}

/// Makes a [`Move::Part`], and says whether that took any step.
#[inline(never)]
fn by_part(
    engine: &mut Engine,
    state: &mut State,
    start: usize,
    limits: Limits,
    entry_limbs: usize,
) -> Result<bool, Error> {
    let (engine, len) = (&mut engine.frame(), state.numbers.len);
    let mut matrix = identity(engine, 2, len - start - (limits.floor / 64) as usize)?;
    let mut part = State {
        numbers: Pair {
            limbs: state.numbers.limbs.each_mut().map(|x| &mut x[start..len]),
            len: len - start,
        },
        rows: matrix
            .each_mut()
            .map(|row| Pair { limbs: row.limbs.each_mut().map(|x| &mut **x), len: 1 }),
        row_count: 2,
        symbol: state.symbol,
    };
    reduce_within(engine, &mut part, limits, entry_limbs)?;
    state.symbol = part.symbol;
    let entries =
        [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(row, column)| trimmed(matrix[row].limbs[column]));
    let has_moved = !(entries[1].is_empty() && entries[2].is_empty());
    if has_moved {
        apply(engine, state, start, entries.map(Signed::from), entry_limbs)?;
    }
    Ok(has_moved)
}

/// Applies the `matrix` of a part to the rows, and to the numbers' limbs below `start`.
///
/// The low limbs `(a, b)` make one more row, since `(b, -a) M = (b', -a')`. Rows of about one length are
/// multiplied together, so that they share the matrix's transforms. Long rows are multiplied in place, a
/// section at a time from the top down, so that no product has more than twice `entry_limbs`.
#[inline(never)]
fn apply(
    engine: &mut Engine,
    state: &mut State,
    start: usize,
    matrix: [Signed<&[u64]>; 4],
    entry_limbs: usize,
) -> Result<(), Error> {
    let growth = matrix.iter().fold(0, |longest, entry| entry.limbs.len().max(longest));
    let section = 2 * entry_limbs - growth;
    let State { numbers, rows: [first, second], row_count, .. } = state;
    let ([a, b], [p, q], [r, s]) = (&mut numbers.limbs, &mut first.limbs, &mut second.limbs);
    let (mut all, row_len, end) =
        ([b, a, p, q, r, s], first.len.max(second.len), 2 + 2 * *row_count);
    let len_of = |index: usize| if index < 2 { start } else { row_len };
    let are_alike = 4 * start.min(row_len) >= 3 * start.max(row_len).min(section);
    let groups = match are_alike {
        _ if growth + start.max(row_len).min(section) > SHARED_LIMBS => {
            [0..2, 2..end.min(4), 4..end]
        }
        true => [0..end, 0..0, 0..0],
        false => [0..2, 2..end, 0..0],
    };
    for group in groups {
        let longest = group.clone().map(len_of).fold(0, usize::max);
        let step = longest.div_ceil(longest.div_ceil(section).max(1)).max(1);
        for offset in (0..longest).step_by(step).rev() {
            let (engine, mut taken) = (&mut engine.frame(), [Signed::from(&[][..]); 6]);
            for index in group.clone() {
                let limbs =
                    &mut all[index][offset.min(len_of(index))..len_of(index).min(offset + step)];
                taken[index] =
                    Signed { is_negative: index == 1, limbs: engine.padded(limbs, limbs.len())? };
                limbs.fill(0);
            }
            let form = Form::Matrices { rows: group.len() / 2, inner: 2, columns: 2 };
            engine.sums(form, &taken[group.clone()], &matrix, &mut |result, value| {
                let index = group.start + result;
                let add = if value.is_negative == (index == 1) { limbs::add } else { limbs::sub };
                add(&mut all[index][offset..], value.limbs);
                Ok(())
            })?;
        }
    }
    for row in &mut state.rows[..state.row_count] {
        row.len = row.limbs[0].len().min(row_len + growth + 1);
        row.trim();
    }
    state.numbers.trim();
    Ok(())
}
