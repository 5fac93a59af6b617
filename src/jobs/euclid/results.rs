//! Each job of this module, from its operands to results that are in temporaries.

use super::reduction::{divide, identity, identity_row, reduce};
use crate::Error;
use crate::engine::euclid::{Limits, Pair, State, Symbol, binary, words};
use crate::engine::number::{bit_len, check_len, join, low_zero_bits, low_zeros, trimmed};
use crate::engine::{Engine, Signed, limbs};
use crate::jobs::arith::division::Division;

/// Reduces the numbers until one of them is zero.
const TO_THE_END: Limits = Limits { floor: 0, goal: 0 };

/// The significant limbs of both operands.
#[inline(always)]
pub fn checked<'o>(a: &'o [u64], b: &'o [u64]) -> Result<[&'o [u64]; 2], Error> {
    let (a, b) = (trimmed(a), trimmed(b));
    check_len(a.len().max(b.len()))?;
    Ok([a, b])
}

/// About how many limbs of temporaries a job takes, if it keeps so many `rows`.
#[inline(always)]
pub fn temporaries([a, b]: [&[u64]; 2], rows: usize) -> usize {
    (7 + 4 * rows) * a.len().max(b.len())
}

/// The start of Euclid's algorithm on copies of `a` and `b`, with so many rows.
#[inline(always)]
fn start<'a>(
    engine: &mut Engine<'a>,
    [a, b]: [&[u64]; 2],
    row_count: usize,
) -> Result<State<'a>, Error> {
    let len = a.len().max(b.len()).max(1);
    let limbs = [engine.padded(a, len)?, engine.padded(b, len)?];
    let (symbol, rows) =
        (Symbol::new([limbs[0][0], limbs[1][0]]), identity(engine, row_count, len)?);
    Ok(State { numbers: Pair::new(limbs), rows, row_count, symbol })
}

/// A number that is congruent to `a` and no longer than `modulus`, which is not zero.
#[inline(always)]
fn shortened<'a: 'o, 'o>(
    engine: &mut Engine<'a>,
    a: &'o [u64],
    modulus: &[u64],
) -> Result<&'o [u64], Error> {
    match a.len() > modulus.len() {
        true => Ok(trimmed(Division { a, b: modulus, divider: None }.remainder(engine)?)),
        false => Ok(a),
    }
}

/// The gcd of numbers that have one limb or two.
#[inline(always)]
pub fn gcd_of_short(a: &[u64], b: &[u64]) -> [u64; 2] {
    let value = |x: &[u64]| join(*x.get(1).unwrap_or(&0), *x.first().unwrap_or(&0));
    let gcd = words::gcd(value(a), value(b));
    [gcd as u64, (gcd >> 64) as u64]
}

/// The gcd of numbers that are not zero. It may have high zero limbs.
pub fn gcd<'a>(engine: &mut Engine<'a>, [a, b]: [&[u64]; 2]) -> Result<&'a [u64], Error> {
    // Numbers that agree at the top have a shorter difference, which binary rounds would not find.
    let (a, b) = match a.len() == b.len() && a.last() == b.last() && a != b {
        true => {
            let (larger, smaller) = if limbs::cmp(a, b).is_gt() { (a, b) } else { (b, a) };
            let difference = engine.padded(larger, larger.len())?;
            limbs::sub(difference, smaller);
            (smaller, trimmed(difference))
        }
        false => (a, b),
    };
    // Once the shared zero limbs are gone, one number has fewer factors of 2 than any zero limb has. So the
    // other needs only one of its zero limbs.
    let (a_zeros, b_zeros) = (low_zeros(a), low_zeros(b));
    let shared = a_zeros.min(b_zeros);
    let (a, b) =
        (&a[shared.max(a_zeros.saturating_sub(1))..], &b[shared.max(b_zeros.saturating_sub(1))..]);
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    let binary_len = short.len().min(engine.thresholds().lehmer - 1);
    let long = match short {
        [1] => short,
        // The reduction divides in place if the quotient is short.
        _ if short.len() > binary_len && long.len() == short.len() + 1 => long,
        _ => shortened(engine, long, short)?,
    };

    // Binary rounds need room to move up. Random numbers take about three of them for every two limbs.
    let len = short.len().max(long.len());
    let room = len.max(3 * binary_len);
    let numbers = Pair { limbs: [engine.padded(long, room)?, engine.padded(short, room)?], len };
    let state =
        &mut State { numbers, rows: Default::default(), row_count: 0, symbol: Symbol::new([0; 2]) };
    let twos = (state.numbers.limbs[0][0] | short[0]).trailing_zeros();
    for number in &mut state.numbers.limbs {
        // Long numbers lose their own factors of 2 as well, which may leave one a multiple of the other.
        let shift = if len > binary_len { number[0].trailing_zeros().min(63) } else { twos };
        if shift > 0 {
            limbs::shr(&mut number[..len], shift);
        }
    }
    state.numbers.trim();
    if short.len() > binary_len {
        reduce(engine, state, Limits { floor: 0, goal: 64 * binary_len as u64 })?;
    }
    binary::shorten(&mut state.numbers);
    if state.numbers.len > 2 {
        reduce(engine, state, Limits { floor: 0, goal: 128 })?;
    }
    let lens = [0, 1].map(|index| state.numbers.get(index).len());
    let [x, y] = core::mem::take(&mut state.numbers.limbs);
    let odd = match (&x[..lens[0]], &y[..lens[1]]) {
        ([], only) | (only, []) if shared == 0 && twos == 0 => return Ok(only),
        ([], only) | (only, []) => only,
        (a, b) => &gcd_of_short(a, b),
    };
    let result = engine.zeros(shared + odd.len() + 1)?;
    result[shared..][..odd.len()].copy_from_slice(odd);
    limbs::shl(&mut result[shared..], twos);
    Ok(result)
}

/// Hands `then` the results of [`extended_gcd`], if they take no temporaries.
#[inline(always)]
pub fn with_quick_cofactors<T>(
    [a, b]: [&[u64]; 2],
    then: impl FnOnce([Signed<&[u64]>; 3]) -> T,
) -> Option<T> {
    let (zero, one): (&[u64], &[u64]) = (&[], &[1]);
    let of_limbs;
    Some(then(match (a, b) {
        (&[a], &[b]) => {
            of_limbs = words::Results::of(a, b);
            of_limbs.extended_gcd()
        }
        ([], []) => [zero.into(); 3],
        ([], _) | (_, [1]) => [b, zero, one].map(Signed::from),
        ([1], _) | (_, []) => [a, one, zero].map(Signed::from),
        _ if a.last() == b.last() && a == b => [b, zero, one].map(Signed::from),
        _ => return None,
    }))
}

/// The limbs of the room that [`extended_gcd`] makes a cofactor in.
#[inline(always)]
pub fn cofactor_room([a, b]: [&[u64]; 2]) -> usize {
    a.len().max(b.len()) + 1
}

/// `[g, s, t]` with `g = a s + b t`, as [`extended_gcd`](super::extended_gcd) describes them, for operands that
/// have no [quick results](with_quick_cofactors). The `rooms` start as zeros, and end with the magnitudes of `s`
/// and `t`. If the second room is empty, `t` is left out.
pub fn extended_gcd<'a: 'o, 'o>(
    engine: &mut Engine<'a>,
    [a, b]: [&[u64]; 2],
    rooms: [&'o mut [u64]; 2],
) -> Result<[Signed<&'o [u64]>; 3], Error> {
    let row_count = 2 - usize::from(rooms[1].is_empty());
    let mut results = [Signed::from(&[][..]); 3];
    let mut state = State { row_count, ..start(engine, [b, a], 0)? };
    for (index, room) in rooms.into_iter().enumerate().take(row_count) {
        state.rows[index] = identity_row(index, [engine.zeros(room.len())?, room]);
    }
    reduce(engine, &mut state, TO_THE_END)?;
    let at = usize::from(state.numbers.get(0).is_empty());
    let [x, y] = state.numbers.limbs;
    results[0].limbs = trimmed(if at == 0 { x } else { y });

    // The first row holds `b / g` and the magnitude of an `s`. The other small `s` is their difference, with
    // the opposite sign. The second row holds the same for `t`.
    let (mut is_negative, mut takes_other) = (at == 0, None);
    for (result, row) in results[1..].iter_mut().zip(state.rows).take(row_count) {
        let [spare, room] = row.limbs.map(|entry| &mut entry[..row.len]);
        let (other, own) = if at == 0 { (&mut *spare, &*room) } else { (&mut *room, &*spare) };
        let fits = !limbs::sub(other, own);
        let takes_other = *takes_other.get_or_insert_with(|| {
            fits && limbs::cmp(other, own).then((!is_negative).cmp(&is_negative)).is_lt()
        });
        if takes_other == (at == 0) {
            room.copy_from_slice(spare);
        }
        let limbs = trimmed(room);
        *result = Signed { is_negative: is_negative != takes_other && !limbs.is_empty(), limbs };
        is_negative ^= true;
    }
    Ok(results)
}

/// The least inverse of `a`, if there is one. `modulus` is not zero.
pub fn inverse<'a>(
    engine: &mut Engine<'a>,
    [a, modulus]: [&[u64]; 2],
) -> Result<Option<&'a [u64]>, Error> {
    if modulus == [1] {
        return Ok(Some(&[]));
    }
    let a = shortened(engine, a, modulus)?;
    if a == [1] {
        return Ok(Some(&[1]));
    } else if a.is_empty() || a == modulus || (a[0] | modulus[0]).is_multiple_of(2) {
        return Ok(None);
    }
    let mut state = start(engine, [modulus, a], 1)?;
    reduce(engine, &mut state, TO_THE_END)?;
    let [Pair { limbs: [x, y], len }, _] = state.rows;
    Ok(match (state.numbers.get(0), state.numbers.get(1)) {
        ([], [1]) => Some(trimmed(&x[..len])),
        // Here the cofactor is `-y`, and `x` is the modulus.
        ([1], []) => {
            limbs::sub(&mut x[..len], &y[..len]);
            Some(trimmed(&x[..len]))
        }
        _ => None,
    })
}

/// The Jacobi symbol, for an odd `n`.
pub fn jacobi(engine: &mut Engine, [a, n]: [&[u64]; 2]) -> Result<i8, Error> {
    // 2^64 is a square, so low zero limbs do not change the symbol.
    let (mut a, mut n, mut is_negated) = (&a[low_zeros(a)..], n, false);
    if !a.is_empty() && a.len() < n.len() {
        // A remainder is quicker to find than a quotient, so the odd part of `a` changes places with `n`.
        let (odd, twos) = (engine.padded(a, a.len())?, low_zero_bits(a) as u32);
        limbs::shr(odd, twos);
        is_negated = (twos % 2 == 1 && matches!(n[0] % 8, 3 | 5)) != (odd[0] & n[0] & 2 != 0);
        (a, n) = (n, trimmed(odd));
    }
    if n == [1] {
        return Ok(if is_negated { -1 } else { 1 });
    } else if a.is_empty() || a == n {
        return Ok(0);
    }
    let a = shortened(engine, a, n)?;
    let mut state = start(engine, [a, n], 0)?;
    reduce(engine, &mut state, TO_THE_END)?;
    Ok(match state.numbers.bit_lens() {
        [_, 1] if is_negated != state.symbol.is_negated() => -1,
        [_, 1] => 1,
        _ => 0,
    })
}

/// The numerator and the denominator that [`rational`](super::rational) describes. `modulus` is not zero.
pub fn rational<'a>(
    engine: &mut Engine<'a>,
    [a, modulus]: [&[u64]; 2],
    bound: &[u64],
) -> Result<Option<[Signed<&'a [u64]>; 2]>, Error> {
    let a = trimmed(Division { a, b: modulus, divider: None }.remainder(engine)?);
    let (mut state, floor) = (start(engine, [modulus, a], 1)?, bit_len(bound));
    reduce(engine, &mut state, Limits { floor, goal: floor })?;
    let at = loop {
        match [1, 0].into_iter().find(|&at| limbs::cmp(state.numbers.get(at), bound).is_le()) {
            Some(at) => break at,
            None => _ = divide(engine, &mut state, 0)?,
        }
    };
    let ([x, y], [Pair { limbs: [u, v], .. }, _]) = (state.numbers.limbs, state.rows);
    let (numerator, denominator) = if at == 0 { (&*x, &*v) } else { (&*y, &*u) };
    let (numerator, denominator) = (trimmed(numerator), trimmed(denominator));

    if bound.len() + denominator.len() > modulus.len() + 1 {
        return Ok(None);
    }
    let twice = engine.zeros(bound.len() + denominator.len() + 1)?;
    engine.mul(&mut twice[..bound.len() + denominator.len()], bound, denominator)?;
    limbs::shl(twice, 1);
    let shared =
        if numerator.is_empty() { denominator } else { gcd(engine, [numerator, denominator])? };
    let is_found = limbs::cmp(twice, modulus).is_lt() && trimmed(shared) == [1];
    let is_negative = at == 0 && !numerator.is_empty();
    Ok(is_found.then_some([Signed { is_negative, limbs: numerator }, denominator.into()]))
}
