//! Rounds on digits of 48 bits, which are held in doubles. A vector then applies a matrix to several digits
//! at once.
//!
//! The digits are signed, and may be a few times the radix. A matrix's entries are less than half the radix, so
//! the digits stay that small although no carry is ever passed on. `docs/euclid.md` gives the bounds.

use super::steps::{Matrix, steps};
use super::{Limits, Pair, State};
use crate::host::rounding;
use crate::kernel::simd::{Float, MAX_LANES, Simd, Word};

const DIGIT_BITS: u32 = 48;
const RADIX: f64 = (1_u64 << DIGIT_BITS) as f64;
/// Near this number, doubles are the multiples of the radix.
const ROUNDER: f64 = (3_u64 << 51) as f64 * RADIX;
/// The larger of two top digits is at least this. That is more than the digits below it can take away.
const LEAST_TOP: f64 = 8.0;
/// The leading words have 127 bits. With this floor under their high halves, the entries in a column of their
/// matrix add up to less than half the radix.
const WORD_FLOOR: u64 = 1 << (65 - DIGIT_BITS);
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
            is_done = Simd::run(*self, inlined!(|| rounds(*self, state, limits, scratch)));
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

    /// Sets `x` to `for_x[0] * x + for_x[1] * y`, and `y` to `for_y[0] * y + for_y[1] * x`.
    #[inline(always)]
    fn combine<S: Simd>(&mut self, simd: S, for_x: [S::Float; 2], for_y: [S::Float; 2]) {
        const { assert!(S::Float::FUSED) };
        let (rounder, scale) = (simd.splat_float(ROUNDER), simd.splat_float(-1.0 / RADIX));
        let digits = inlined!(|own: S::Float,
                               other: S::Float,
                               factors: [S::Float; 2],
                               below: &mut S::Word| {
            // These are the negatives of the products, rounded to multiples of the radix.
            let first = rounder - own.mul_add(factors[0], rounder);
            let second = rounder - other.mul_add(factors[1], rounder);
            let low = own.mul_add(factors[0], first) + other.mul_add(factors[1], second);
            let high = (first + second).to_bits();
            S::Float::from_bits(high.slide(core::mem::replace(below, high), 1)).mul_add(scale, low)
        });
        // One more digit takes the high half of the top one.
        self.len += 1;
        let ([x, y], vectors) = (&mut self.words, self.len.div_ceil(S::LANES));
        let (x, y) = (&mut simd.view_mut(x)[..vectors], &mut simd.view_mut(y)[..vectors]);
        let (mut below_x, mut below_y) = (simd.splat(0), simd.splat(0));
        for index in 0..vectors {
            (x[index], y[index]) = (
                digits(x[index], y[index], for_x, &mut below_x),
                digits(y[index], x[index], for_y, &mut below_y),
            );
        }
        self.trim();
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
    let (mut words, mut bits) = numbers.leading();
    while bits > limits.goal {
        let floor = WORD_FLOOR + (1 << (limits.floor + 63).saturating_sub(bits));
        let Some(Matrix([[p, q], [r, s]])) = steps(words, floor, &mut state.symbol) else { break };
        let splat = inlined!(|entry: u64| simd.splat_float(entry as i64 as f64));
        let (p, q, r, s) = (splat(p), splat(q), splat(r), splat(s));
        numbers.combine(simd, [s, -q], [p, -r]);
        // The next steps wait for these words, so the rows are made while the words are on their way.
        (words, bits) = numbers.leading();
        for row in rows.iter_mut() {
            row.combine(simd, [p, r], [s, q]);
        }
    }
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
            pair.combine(simd, factors, factors);
            for (words, expected) in pair.words.iter().zip(expected) {
                assert_eq!(value(words), expected);
                assert!(words[..pair.len - 1].iter().all(|&word| integer(word).abs() <= 3 * radix));
                assert!(integer(words[pair.len - 1]).abs() <= 10 * radix);
            }
        }
    }
}
