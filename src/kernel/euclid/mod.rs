//! Euclid's algorithm by Lehmer's method: many steps are found from the leading words of two numbers, and are
//! then applied to the whole numbers at once. That is a *round*. `docs/euclid.md` proves it exact.

pub mod binary;
pub mod doubles;
pub mod rounds;
mod steps;
mod symbol;
pub mod words;

pub use symbol::Symbol;

use super::number::{bit_len, trimmed};

/// Two numbers. Both have zeros from limb `len` up, and `len` is the least for which that holds.
#[derive(Default)]
pub struct Pair<'a> {
    pub limbs: [&'a mut [u64]; 2],
    pub len: usize,
}

impl<'a> Pair<'a> {
    #[inline(always)]
    pub fn new(limbs: [&'a mut [u64]; 2]) -> Self {
        let mut pair = Self { len: limbs[0].len(), limbs };
        pair.trim();
        pair
    }

    /// Lowers `len` past the limbs that are zero in both numbers.
    #[inline(always)]
    pub fn trim(&mut self) {
        while self.len > 0 && self.limbs[0][self.len - 1] | self.limbs[1][self.len - 1] == 0 {
            self.len -= 1;
        }
    }

    /// Number `index`, with no high zero limbs.
    #[inline(always)]
    pub fn get(&self, index: usize) -> &[u64] {
        match &self.limbs[index][..self.len] {
            far_shorter @ [.., 0, 0, 0] => trimmed_in_blocks(far_shorter),
            limbs => trimmed(limbs),
        }
    }

    /// The bits of the smaller number, and of the larger.
    #[inline(always)]
    pub fn bit_lens(&self) -> [u64; 2] {
        let (a, b) = (bit_len(self.get(0)), bit_len(self.get(1)));
        [a.min(b), a.max(b)]
    }
}

/// As [`trimmed`], and faster for a number with many high zero limbs.
#[inline(never)]
fn trimmed_in_blocks(mut a: &[u64]) -> &[u64] {
    while let Some((rest, block)) = a.split_last_chunk::<16>()
        && block.iter().fold(0, |bits, limb| bits | limb) == 0
    {
        a = rest;
    }
    trimmed(a)
}

/// Euclid's algorithm, part of the way through.
///
/// Each step subtracts a multiple of one number from the other, and leaves both in their places. So the
/// first numbers are a matrix times the present ones. That matrix has a determinant of 1, and no negative entry.
pub struct State<'a> {
    pub numbers: Pair<'a>,
    /// The first `row_count` of these are rows of the matrix. Each has room for a limb more than its entries
    /// will ever take.
    pub rows: [Pair<'a>; 2],
    pub row_count: usize,
    pub symbol: Symbol,
}

/// How far the numbers are to be reduced, in bits.
#[derive(Clone, Copy)]
pub struct Limits {
    /// Neither number may fall below 2 to this power. But if this is 0, one of them may become zero.
    pub floor: u64,
    /// The work is done once neither number has more bits than this.
    pub goal: u64,
}
