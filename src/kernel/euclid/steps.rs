//! The steps of one round, which are found from the numbers' leading words.
//!
//! Each step is one division by the CPU. No branch depends on a quotient, so the only one that is
//! mispredicted is the end of the loop.

use super::Symbol;
use crate::kernel::number::{join, shifted, wide};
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
const MARGIN: u64 = 32;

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
#[inline(always)]
fn word_steps(
    [a, b]: [u64; 2],
    floor: u64,
    symbol: &mut Symbol,
    meanwhile: &mut impl Filler,
) -> Matrix {
    let (mut x, mut y, mut state) = (a.max(b), a.min(b), symbol.swap_if(a < b));
    // These are the matrix's columns for `x` and for `y`.
    let (swapped, kept) = (u64::from(a < b), u64::from(a >= b));
    let (mut of_x, mut of_y) = ([kept, swapped], [swapped, kept]);
    let (least, mut is_swapped) = (floor.min(u64::MAX / MARGIN) * MARGIN, a < b);
    if y >= floor.max(1) {
        loop {
            let (quotient, rest) = divide(x, y);
            if rest < floor {
                break;
            }
            (x, y, state, is_swapped) = (y, rest, state.step(quotient), !is_swapped);
            (of_x, of_y) = ([of_x[0] * quotient + of_y[0], of_x[1] * quotient + of_y[1]], of_x);
            if x < least || floor == 0 && y == 0 {
                break;
            }
            meanwhile.advance();
        }
    }
    *symbol = state.swap_if(is_swapped);
    let row = inlined!(|x: u64, y: u64| {
        [select_unpredictable(is_swapped, y, x), select_unpredictable(is_swapped, x, y)]
    });
    Matrix([row(of_x[0], of_y[0]), row(of_x[1], of_y[1])])
}

/// All the steps that take one of two numbers to zero, if there are any.
#[inline(always)]
pub fn last_steps(numbers: [u64; 2], symbol: &mut Symbol) -> Option<Matrix> {
    word_steps(numbers, 0, symbol, &mut ()).unless_identity()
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
    let first = word_steps([high(a), high(b)], floor.saturating_add(HALF_WORD), symbol, meanwhile);
    let Matrix([[p, q], [r, s]]) = first.unless_identity()?;

    let times = inlined!(|x: u128, entry: u64| {
        wide(x as u64, entry).wrapping_add(join(high(x).wrapping_mul(entry), 0))
    });
    let (a, b) = (times(a, s).wrapping_sub(times(b, q)), times(b, p).wrapping_sub(times(a, r)));
    let shift = high(a | b).leading_zeros();
    let words = [shifted(high(a), a as u64, shift), shifted(high(b), b as u64, shift)];
    let Matrix([[t, u], [v, w]]) =
        word_steps(words, (floor << shift).saturating_add(HALF_WORD), symbol, meanwhile);
    Some(Matrix([[p * t + q * v, p * u + q * w], [r * t + s * v, r * u + s * w]]))
}
