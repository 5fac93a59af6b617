//! Rounds on digits of 48 bits, which are held in doubles. A vector then applies a matrix to several digits
//! at once.
//!
//! The digits are signed, and may be a few times the radix. A matrix's entries are less than half the radix, so
//! the digits stay that small although no carry is ever passed on. `docs/euclid.md` gives the bounds.
//!
//! The next round's steps need only the leading digits, and keep only the CPU's divider busy. So those digits are
//! made first, and the others are made between the steps.

use super::steps::{Filler, Matrix, steps};
use super::{Limits, Pair, State};
use crate::host::rounding;
use crate::kernel::pass::array;
use crate::kernel::simd::{Float, MAX_LANES, Simd, Word};
use core::{iter::Zip, mem::replace, slice::IterMut};

const DIGIT_BITS: u32 = 48;
const RADIX: f64 = (1_u64 << DIGIT_BITS) as f64;
/// Near this number, doubles are the multiples of the radix.
const ROUNDER: f64 = (3_u64 << 51) as f64 * RADIX;
/// The larger of two top digits is at least this. That is more than the digits below it can take away.
const LEAST_TOP: f64 = 8.0;
/// The leading words have 127 bits. With this floor under their high halves, the entries in a column of their
/// matrix add up to less than half the radix.
const WORD_FLOOR: u64 = 1 << (65 - DIGIT_BITS);
/// The leading three digits after a round are among this many of its highest.
const TOP_DIGITS: usize = 6;
/// The least goal of these rounds, in bits. Numbers that are longer have three digits.
pub const LEAST_GOAL: u64 = 3 * DIGIT_BITS as u64 + 8;

/// The rounds on one instruction set's vectors.
pub trait DoublesKernel: Sync {
    /// As [`rounds::run`](super::rounds::run), but it may stop a bit short of its goal, which is at least
    /// [`LEAST_GOAL`]. It takes aligned zeros as its [`scratch`].
    fn run(&self, state: &mut State, limits: Limits, scratch: &mut [u64]) -> bool;
}

impl<S: Simd> DoublesKernel for S {
    fn run(&self, state: &mut State, limits: Limits, scratch: &mut [u64]) -> bool {
        let mut is_done = false;
        rounding::in_default_mode(&mut || {
            is_done = Simd::run(
                *self,
                #[inline(always)]
                || rounds(*self, state, limits, scratch),
            );
        });
        is_done
    }
}

/// A [`Pair`] in digits. Each word holds the bits of a double, and those from `len` up are zero.
#[derive(Default)]
struct Digits<'a> {
    words: [&'a mut [u64]; 2],
    len: usize,
}

/// The words for the digits of a number that may grow to so many `limbs`.
fn words_for(limbs: usize) -> usize {
    (4 * (limbs.div_ceil(3) + 1)).next_multiple_of(MAX_LANES)
}

impl<'a> Digits<'a> {
    /// Takes its words from the start of `scratch`.
    fn new(pair: &Pair, most_limbs: usize, scratch: &mut &'a mut [u64]) -> Self {
        let word = |digit: u64| ((digit << 16 >> 16) as i64 as f64).to_bits();
        let split = |[a, b, c]: [u64; 3]| {
            [word(a), word(a >> 48 | b << 16), word(b >> 32 | c << 32), word(c >> 16)]
        };
        let words = [0, 1].map(|index| {
            let words =
                scratch.split_off_mut(..words_for(most_limbs)).expect("the scratch has room");
            let ((threes, rest), fours) =
                (pair.limbs[index][..pair.len].as_chunks(), words.as_chunks_mut().0);
            fours.iter_mut().zip(threes).for_each(|(four, three)| *four = split(*three));
            fours[threes.len()] =
                split([*rest.first().unwrap_or(&0), *rest.get(1).unwrap_or(&0), 0]);
            words
        });
        let mut digits = Self { words, len: 4 * pair.len.div_ceil(3) };
        digits.trim();
        digits
    }

    fn store(&self, pair: &mut Pair) {
        pair.len = pair.len.max(3 * self.len / 4 + 1).min(pair.limbs[0].len());
        for (limbs, words) in pair.limbs.iter_mut().zip(&self.words) {
            let ((threes, rest), fours) = (limbs[..pair.len].as_chunks_mut(), words.as_chunks().0);
            let mut carry = 0;
            let mut join = inlined!(|&[a, b, c, d]: &[u64; 4]| {
                let mut digit = inlined!(|word: u64| {
                    let column = carry + integer(word);
                    carry = column >> DIGIT_BITS;
                    (column as u64) << 16 >> 16
                });
                let (a, b, c, d) = (digit(a), digit(b), digit(c), digit(d));
                [a | b << 48, b >> 16 | c << 32, c >> 32 | d << 16]
            });
            threes.iter_mut().zip(fours).for_each(|(three, four)| *three = join(four));
            let last = fours.get(threes.len()).map_or([0; 3], join);
            rest.iter_mut().zip(last).for_each(|(limb, joined)| *limb = joined);
        }
        pair.trim();
    }

    /// Merges the top digits into the next ones, until one of them is at least [`LEAST_TOP`].
    #[inline(always)]
    fn trim(&mut self) {
        let is_small = inlined!(|word: u64| f64::from_bits(word) < LEAST_TOP);
        while self.len > 1
            && is_small(self.words[0][self.len - 1]) & is_small(self.words[1][self.len - 1])
        {
            self.len -= 1;
            for words in &mut self.words {
                let top = f64::from_bits(core::mem::take(&mut words[self.len]));
                words[self.len - 1] = (top * RADIX + f64::from_bits(words[self.len - 1])).to_bits();
            }
        }
    }

    /// Adds a digit on top, for the high half of the one below it. It returns the vectors that then have digits.
    #[inline(always)]
    fn grow<S: Simd>(&mut self, simd: S) -> [&mut [S::Float]; 2] {
        self.len += 1;
        self.vectors(simd, self.len.div_ceil(S::LANES))
    }

    #[inline(always)]
    fn vectors<S: Simd>(&mut self, simd: S, count: usize) -> [&mut [S::Float]; 2] {
        let [x, y] = &mut self.words;
        [&mut simd.view_mut(x)[..count], &mut simd.view_mut(y)[..count]]
    }

    /// Makes the end of an update, which gives the leading digits. It returns how many vectors are left below that.
    #[inline(always)]
    fn combine_top<S: Simd>(&mut self, simd: S, factors: Factors<S>) -> usize {
        let left = self.len.saturating_sub(TOP_DIGITS - 1) / S::LANES;
        let [x, y] = self.grow(simd);
        let below = left.checked_sub(1).map(inlined!(|last: usize| [x[last], y[last]]));
        let mut update = Update::new(simd, [&mut x[left..], &mut y[left..]], factors);
        if let Some(below) = below {
            update.combine(below);
        }
        while update.try_advance() {}
        self.trim();
        assert!(left == 0 || self.len - 3 >= left * S::LANES, "a round took off too many digits");
        left
    }

    /// About the leading 127 bits of both numbers, and about how many bits the larger number has.
    #[inline(always)]
    fn leading(&self) -> ([u128; 2], u64) {
        // The top three digits are shifted by as much as the top two allow.
        let top = inlined!(|words: &[u64]| {
            let [low, middle, high] =
                *words[..self.len].last_chunk().expect("the goal leaves three digits");
            let two = (i128::from(integer(high)) << DIGIT_BITS) + i128::from(integer(middle));
            let low = integer(low);
            let two = two + i128::from(low >> DIGIT_BITS);
            (two.max(0) as u128, (low as u64) << 16)
        });
        let (a, b) = (top(self.words[0]), top(self.words[1]));
        let shift = (a.0 | b.0).leading_zeros() - 1;
        let word = inlined!(
            |(two, low): (u128, u64)| two << shift | u128::from(low) << 16 >> (80 - shift)
        );
        ([word(a), word(b)], (self.len as u64 - 2) * u64::from(DIGIT_BITS) + 127 - u64::from(shift))
    }
}

/// An update sets `x` to `f[0][0] * x + f[0][1] * y`, and `y` to `f[1][0] * y + f[1][1] * x`.
type Factors<S> = [[<S as Simd>::Float; 2]; 2];

/// Applies a matrix to two numbers, a vector at a time, from the lowest up.
struct Update<'a, S: Simd> {
    simd: S,
    /// The vectors that are left.
    vectors: Zip<IterMut<'a, S::Float>, IterMut<'a, S::Float>>,
    factors: Factors<S>,
    /// The high halves of the last vectors.
    highs: [S::Word; 2],
}

impl<'a, S: Simd> Update<'a, S> {
    #[inline(always)]
    fn new(simd: S, [x, y]: [&'a mut [S::Float]; 2], factors: Factors<S>) -> Self {
        Self { simd, vectors: x.iter_mut().zip(y), factors, highs: [simd.splat(0); 2] }
    }

    /// The new vectors, from the old ones.
    #[inline(always)]
    fn combine(&mut self, old: [S::Float; 2]) -> [S::Float; 2] {
        const { assert!(S::Float::FUSED) };
        let (rounder, scale) =
            (self.simd.splat_float(ROUNDER), self.simd.splat_float(-1.0 / RADIX));
        array(inlined!(|index: usize| {
            let (own, other, factors) = (old[index], old[1 - index], self.factors[index]);
            // These are the negatives of the products, rounded to multiples of the radix.
            let first = rounder - own.mul_add(factors[0], rounder);
            let second = rounder - other.mul_add(factors[1], rounder);
            let low = own.mul_add(factors[0], first) + other.mul_add(factors[1], second);
            let high = (first + second).to_bits();
            S::Float::from_bits(high.slide(replace(&mut self.highs[index], high), 1))
                .mul_add(scale, low)
        }))
    }

    /// Makes the next vector of each number, and says whether there was one.
    #[inline(always)]
    fn try_advance(&mut self) -> bool {
        let Some((x, y)) = self.vectors.next() else { return false };
        [*x, *y] = self.combine([*x, *y]);
        true
    }
}

/// What is left of a round while the next one's steps are found: the numbers' lower digits, and then the rows.
struct Backlog<'a, 'd, S: Simd> {
    update: Update<'a, S>,
    rows: IterMut<'a, Digits<'d>>,
    row_factors: Factors<S>,
}

impl<S: Simd> Backlog<'_, '_, S> {
    /// Starts the update of the next row, and says whether there was one.
    #[inline(always)]
    fn try_next_row(&mut self) -> bool {
        let Some(row) = self.rows.next() else { return false };
        self.update = Update::new(self.update.simd, row.grow(self.update.simd), self.row_factors);
        true
    }
}

impl<S: Simd> Filler for Backlog<'_, '_, S> {
    #[inline(always)]
    fn advance(&mut self) {
        _ = self.update.try_advance() && self.update.try_advance() || self.try_next_row();
    }
}

/// The integer that a digit's word holds.
#[inline(always)]
fn integer(word: u64) -> i64 {
    f64::from_bits(word) as i64
}

/// The most limbs that a `row` takes once the numbers have been reduced.
fn row_limbs(state: &State, row: &Pair) -> usize {
    row.limbs[0].len().min(row.len + state.numbers.len + 1)
}

/// The limbs of aligned zeros that [`run`] needs.
pub fn scratch(state: &State) -> usize {
    let rows = state.rows[..state.row_count].iter().map(|row| words_for(row_limbs(state, row)));
    2 * (words_for(state.numbers.len) + rows.sum::<usize>())
}

#[inline(always)]
fn rounds<S: Simd>(simd: S, state: &mut State, limits: Limits, mut scratch: &mut [u64]) -> bool {
    let mut numbers = Digits::new(&state.numbers, state.numbers.len, &mut scratch);
    let rows = &mut <[Digits; 2]>::default()[..state.row_count];
    for (digits, row) in rows.iter_mut().zip(&state.rows) {
        *digits = Digits::new(row, row_limbs(state, row), &mut scratch);
    }
    let (mut found, zeros) = (None, [[simd.splat_float(0.0); 2]; 2]);
    let bits = loop {
        let (mut factors, mut row_factors, mut left, mut row_count) = (zeros, zeros, 0, 0);
        if let Some(Matrix([[p, q], [r, s]])) = found {
            let splat = inlined!(|entry: u64| simd.splat_float(entry as i64 as f64));
            let (p, q, r, s) = (splat(p), splat(q), splat(r), splat(s));
            (factors, row_factors) = ([[s, -q], [p, -r]], [[p, r], [s, q]]);
            (left, row_count) = (numbers.combine_top(simd, factors), rows.len());
        }
        let (words, bits) = numbers.leading();
        let update = Update::new(simd, numbers.vectors(simd, left), factors);
        let backlog = &mut Backlog { update, rows: rows[..row_count].iter_mut(), row_factors };
        found = None;
        if bits > limits.goal {
            let floor = WORD_FLOOR + (1 << (limits.floor + 63).saturating_sub(bits));
            found = steps(words, floor, &mut state.symbol, backlog);
        }
        loop {
            while backlog.update.try_advance() {}
            if !backlog.try_next_row() {
                break;
            }
        }
        rows.iter_mut().for_each(Digits::trim);
        if found.is_none() {
            break bits;
        }
    };
    numbers.store(&mut state.numbers);
    rows.iter().zip(&mut state.rows).for_each(|(digits, row)| digits.store(row));
    bits <= limits.goal
}

#[test]
#[cfg(not(for_emulator))]
fn extreme_digits_and_entries_stay_exact_and_within_their_bounds() {
    use crate::{arch::model::Model, host::buffer::aligned};
    use num_bigint::BigInt;
    let (simd, radix) = (Model::<false>, 1_i64 << DIGIT_BITS);
    let value =
        |words: &[u64]| words.iter().rfold(BigInt::ZERO, |sum, &word| sum * radix + integer(word));
    let lows = [3 * radix, -3 * radix, 3 * radix - 1, 1 - 3 * radix, radix / 2, -1, 3];
    for (own, other) in
        [(radix / 2 - 1, 1), (radix / 4 + 1, radix / 4 - 1), (radix / 4 + 1, 1 - radix / 4)]
    {
        for turn in 0..lows.len() {
            let mut room = [0; 40];
            let (x, y) = aligned(&mut room)[..32].split_at_mut(16);
            for (words, step, top) in [(&mut *x, 0, 10 * radix), (&mut *y, turn, 10 * radix - 1)] {
                let digits = (0..10).map(|index| lows[(index + step) % lows.len()]).chain([top]);
                words
                    .iter_mut()
                    .zip(digits)
                    .for_each(|(word, digit)| *word = (digit as f64).to_bits());
            }
            let expected = [value(x) * own + value(y) * other, value(y) * own + value(x) * other];
            let (mut pair, factors) = (
                Digits { words: [x, y], len: 11 },
                [own, other].map(|x| simd.splat_float(x as f64)),
            );
            let mut update = Update::new(simd, pair.grow(simd), [factors; 2]);
            while update.try_advance() {}
            pair.trim();
            for (words, expected) in pair.words.iter().zip(expected) {
                assert_eq!(value(words), expected);
                assert!(words[..pair.len - 1].iter().all(|&word| integer(word).abs() <= 3 * radix));
                assert!(integer(words[pair.len - 1]).abs() <= 10 * radix);
            }
        }
    }
}
