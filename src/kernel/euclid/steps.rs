//! The steps of one round, which are found from the numbers' leading words.
//!
//! Each division by the CPU gives one step or two. No branch depends on a quotient, so the only one that is
//! mispredicted is the end of the loop.

use super::Symbol;
use crate::kernel::number::{join, shifted, wide};
use crate::kernel::pass::array;
use core::hint::select_unpredictable;

/// The numbers before some steps are this matrix times the numbers after them. Its determinant is 1.
#[derive(Clone, Copy)]
pub struct Matrix(pub [[u64; 2]; 2]);

impl Matrix {
    #[inline(always)]
    fn unless_identity(self) -> Option<Self> {
        (self.0[0][1] | self.0[1][0] != 0).then_some(self)
    }
}

/// Work that the steps do not wait for. Each step waits for a division, which leaves the CPU time for a little of it.
pub trait Filler {
    fn advance(&mut self);
}

impl Filler for () {
    #[inline(always)]
    fn advance(&mut self) {}
}

/// While a word stays above this, so does it above every entry of its matrix.
const HALF_WORD: u64 = 1 << 32;

/// The step whose divisor is less than this many times the floor is the last. The next one would probably be
/// refused. Since this is known a division ahead, the CPU recovers from the loop's end during that division.
const MARGIN: u64 = 64;

/// The quotient and the remainder, for a `y` that is not zero.
#[inline(always)]
fn divide(x: u64, y: u64) -> (u64, u64) {
    assert!(y != 0);
    cfg_if::cfg_if! {
        if #[cfg(arch_x86_64)] {
            let (quotient, rest);
            // SAFETY: the divisor is not zero. The compiler would first test for a division of half words.
            unsafe {
                core::arch::asm!(
                    "div {}", in(reg) y, inout("rax") x => quotient, inout("rdx") 0_u64 => rest,
                    options(pure, nomem, nostack),
                );
            }
            (quotient, rest)
        } else {
            (x / y, x % y)
        }
    }
}

/// Takes steps on two words while both stay at or above `floor`.
///
/// Each column of the matrix takes `WORDS` words. One word is enough if the floor is above [`HALF_WORD`]. The CPU
/// then has time to look for a second step after each division.
#[inline(always)]
fn word_steps<const WORDS: usize>(
    [a, b]: [u64; 2],
    floor: u64,
    symbol: &mut Symbol,
    meanwhile: &mut impl Filler,
) -> Matrix {
    let (mut x, mut y, mut state) = (a.max(b), a.min(b), symbol.swap_if(a < b));
    let unit = inlined!(|row: bool| {
        array(inlined!(|word: usize| match WORDS {
            1 => select_unpredictable(row, HALF_WORD, 1),
            _ => u64::from(word == usize::from(row)),
        }))
    });
    // These are the matrix's columns for `x` and for `y`.
    let (mut of_x, mut of_y): ([u64; WORDS], [u64; WORDS]) = (unit(a < b), unit(a >= b));
    let least = floor.min(u64::MAX / MARGIN) * MARGIN;
    if y >= floor.max(1) {
        // After a second step, `x` is left too large by `y`, so that the next division does not wait for it.
        let mut excess = 0_u64;
        loop {
            let (quotient, rest) = divide(x, y);
            let quotient = quotient - excess;
            // A remainder above half the divisor makes the next quotient 1, so that step needs no division.
            let adds_step = WORDS == 1 && y / 2 < rest;
            let pick = inlined!(|two: u64, one: u64| select_unpredictable(adds_step, two, one));
            let smaller = pick(y - rest, rest);
            if smaller < floor {
                break;
            }
            (x, y, excess, state) =
                (y, smaller, adds_step.into(), state.steps(quotient, adds_step));
            for (of_x, of_y) in of_x.iter_mut().zip(&mut of_y) {
                let next = *of_x * quotient + *of_y;
                (*of_x, *of_y) = (*of_x * (quotient + excess) + *of_y, pick(next, *of_x));
            }
            if x < least || floor == 0 && y == 0 {
                break;
            }
            meanwhile.advance();
        }
    }
    let entries = inlined!(|column: [u64; WORDS]| match WORDS {
        1 => [column[0] % HALF_WORD, column[0] / HALF_WORD],
        _ => [column[0], column[WORDS - 1]],
    });
    // The determinant is -1 if `x` and `y` have changed places.
    let ([p, r], [q, s]) = (entries(of_x), entries(of_y));
    let is_swapped = p.wrapping_mul(s).wrapping_sub(q.wrapping_mul(r)) != 1;
    *symbol = state.swap_if(is_swapped);
    let row = inlined!(|x: u64, y: u64| {
        [select_unpredictable(is_swapped, y, x), select_unpredictable(is_swapped, x, y)]
    });
    Matrix([row(p, q), row(r, s)])
}

/// All the steps that take one of two numbers to zero, if there are any.
#[inline(always)]
pub fn last_steps(numbers: [u64; 2], symbol: &mut Symbol) -> Option<Matrix> {
    word_steps::<2>(numbers, 0, symbol, &mut ()).unless_identity()
}

/// Some steps that leave both `a` and `b` at or above `floor * 2^64`, if any are found. `floor` is at least 2.
///
/// A word only settles half its own length of steps. So the steps are taken in two runs, and the leading words
/// are found again between them.
#[inline(always)]
pub fn steps(
    [a, b]: [u128; 2],
    floor: u64,
    symbol: &mut Symbol,
    meanwhile: &mut impl Filler,
) -> Option<Matrix> {
    let high = inlined!(|x: u128| (x >> 64) as u64);
    let first =
        word_steps::<1>([high(a), high(b)], floor.saturating_add(HALF_WORD), symbol, meanwhile);
    let Matrix([[p, q], [r, s]]) = first.unless_identity()?;

    let times = inlined!(|x: u128, entry: u64| {
        wide(x as u64, entry).wrapping_add(join(high(x).wrapping_mul(entry), 0))
    });
    let (a, b) = (times(a, s).wrapping_sub(times(b, q)), times(b, p).wrapping_sub(times(a, r)));
    let shift = high(a | b).leading_zeros();
    let words = [shifted(high(a), a as u64, shift), shifted(high(b), b as u64, shift)];
    let Matrix([[t, u], [v, w]]) =
        word_steps::<1>(words, (floor << shift).saturating_add(HALF_WORD), symbol, meanwhile);
    Some(Matrix([[p * t + q * v, p * u + q * w], [r * t + s * v, r * u + s * w]]))
}
