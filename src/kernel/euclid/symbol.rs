//! The sign that the steps of Euclid's algorithm give to a Jacobi symbol.
//!
//! For two numbers that are not both even, write `J(x, y)` for `(x / y)` if `y` is odd, and otherwise for
//! `(y / x)`. Whether a step negates `J` depends only on both numbers and the quotient, modulo 4. The idea is from
//! Möller, "Efficient computation of the Jacobi symbol".

/// What the steps so far have done. It holds `x` and `y` modulo 4, and whether `J` has been negated. Its three
/// lowest bits are zero, so that the next steps can make it an index.
#[derive(Clone, Copy)]
pub struct Symbol(u8);

const X_SHIFT: u8 = 3;
const Y_SHIFT: u8 = 5;
const NEGATED: u8 = 1 << 7;

/// The state after a step whose quotient is below 4.
const fn after_step(state: u8, mut quotient: u8) -> u8 {
    let (mut x, y) = (state >> X_SHIFT & 3, state >> Y_SHIFT & 3);
    let mut negates = false;
    while quotient > 0 {
        negates ^= y == 2 && x == 3;
        (quotient, x) = (quotient - 1, x.wrapping_sub(y) & 3);
    }
    // This is quadratic reciprocity, for the change of places.
    negates ^= x == 3 && y == 3;
    let sign = state & NEGATED ^ (negates as u8 * NEGATED);
    sign | y << X_SHIFT | x << Y_SHIFT
}

/// The state after one step or two. An index adds twice the first quotient to the state before, and 1 for a second
/// step. Any byte is an index, which spares a check.
static NEXT: [u8; 256] = {
    let (mut table, mut index) = ([0; 256], 0);
    while index < table.len() {
        let state = after_step(index as u8, index as u8 >> 1 & 3);
        table[index] = if index % 2 == 0 { state } else { after_step(state, 1) };
        index += 1;
    }
    table
};

impl Symbol {
    /// For numbers with these lowest limbs.
    #[inline(always)]
    pub fn new([x, y]: [u64; 2]) -> Self {
        Self((x as u8 & 3) << X_SHIFT | (y as u8 & 3) << Y_SHIFT)
    }

    /// After the step from `(x, y)` to `(y, x - quotient * y)`. Only the quotient's lowest limb is needed.
    /// If it `adds_step`, a second step follows, whose quotient is 1.
    #[inline(always)]
    pub(super) fn steps(self, quotient: u64, adds_step: bool) -> Self {
        Self(
            NEXT[usize::from(
                (u64::from(self.0) + 2 * (quotient % 4) + u64::from(adds_step)) as u8,
            )],
        )
    }

    #[inline(always)]
    pub(super) fn swap_if(self, condition: bool) -> Self {
        core::hint::select_unpredictable(condition, self.steps(0, false), self)
    }

    /// After number `index` has lost `quotient` times the other, and both have kept their places.
    #[inline]
    pub fn subtract(self, index: usize, quotient: u64) -> Self {
        self.swap_if(index == 1).steps(quotient, false).swap_if(index == 0)
    }

    /// Whether `J` of the first numbers is the negative of `J` of the present ones.
    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & NEGATED != 0
    }
}
