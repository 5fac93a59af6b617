//! Division by a number that is just below a power of two, which needs no estimates.
//!
//! The divisor is `P - E`. The *power* `P` is that of a whole number of vectors, and the *excess* `E` is shorter
//! than `P` by more than a vector of digits. A top vector `q` of the dividend stands for `q P`, which is
//! `q (P - E) + q E`. So `q` is a vector of the quotient as it stands, and `q E` is added to the columns below it.
//!
//! The columns are summed from the top down, each vector of them once.

use crate::kernel::simd::{Word, lanes};
use crate::kernel::vector::accumulators::{Accumulating, Accumulators, Halves, SUMS};
use crate::kernel::vector::columns::{Carry, Slides, integers};
use crate::kernel::vector::convert::digit_mask;
use crate::kernel::vector::{Schoolbook, lanes_from};

/// The pass from the top of a dividend down.
pub struct Sweep<'a, S: Accumulating> {
    pub simd: S,
    /// The dividend's digits, as integers. They become the columns of the remainder, and above those the columns
    /// of the quotient.
    pub columns: &'a mut [S::Word],
    /// It has one vector fewer than there are below the power.
    pub excess: &'a [S::Word],
    pub slides: Slides<S>,
    /// The encoded digits of the quotient, as far as they are known. [`SUMS`] zeros or more follow them.
    pub quotient: &'a mut [S::Word],
    /// How many digits the dividend has above the power. Each gives a *row*, which is its product with the excess.
    pub rows: usize,
}

impl<S: Accumulating> Sweep<'_, S> {
    /// Leaves the remainder as digits, and the quotient as columns.
    #[inline(always)]
    pub fn run(mut self) {
        let (simd, zero, low) = (self.simd, self.simd.splat(0), self.excess.len() + 1);
        let blocks = self.rows.div_ceil(S::LANES);
        let mut top = self.columns[low + blocks - 1];
        for block in (0..blocks).rev() {
            // The vector below has the terms of every earlier block, and carries from its last lane.
            let (index, first_row) = (low + block - 1, block * S::LANES);
            let [lows, highs] = self.terms(index, first_row + S::LANES);
            let below = self.columns[index] + lows + highs.slide(zero, 1);
            let last = lanes_from(simd, below, S::LANES as isize - 1).unwrap_or(zero);
            let mut carry = Carry::new(simd);
            let digits = carry.digits([top + zero.slide(simd.carries(below) + highs, 1), zero]);
            (self.quotient[block], self.columns[index + 1]) = (digits, integers(simd, digits));
            top = below - last + (last & digit_mask(simd));
            if simd.overlap(carry.out(), carry.out()) {
                self.columns[index] = top;
                self.add_overflow(block + 1, carry.out());
                top = self.columns[index];
            }

            // This block's terms leave the last lane of that vector alone, so they carry nothing.
            let (rows, mut sums) = (lanes(&self.quotient[block..=block]), Accumulators::new(simd));
            unroll!(row in S::LANES => {
                if row > 0 {
                    let position = (self.excess.len() * S::LANES - row) as isize;
                    // SAFETY: that is a digit of the excess.
                    sums.add(row % SUMS, simd.splat(rows[row]), unsafe { *self.slides.at(position) });
                }
            });
            let [lows, highs] = sums.total(0, 1);
            top = top + lows + highs.slide(zero, 1);
        }
        let mut before = zero;
        for index in 0..low - 1 {
            let [lows, highs] = self.terms(index, 0);
            self.columns[index] = self.columns[index] + lows + highs.slide(before, 1);
            before = highs;
        }
        self.columns[low - 1] = top + zero.slide(before, 1);

        for overflows in 0.. {
            let mut carry = Carry::new(simd);
            for columns in &mut self.columns[..low] {
                *columns = carry.integers([*columns, zero]);
            }
            if !simd.overlap(carry.out(), carry.out()) {
                break;
            }
            assert!(overflows == 0, "the remainder overflows at most once");
            self.add_overflow(0, carry.out());
        }
    }

    /// The terms of vector `index` of the columns, from the rows from `first` up. The row before those has no
    /// term there, or has its terms added apart. The oldest rows go first, so that they need not wait for the newest.
    #[inline(always)]
    fn terms(&self, index: usize, first: usize) -> Halves<S> {
        let (simd, column) = (self.simd, index * S::LANES);
        let groups = self.rows.min(column + S::LANES).saturating_sub(first).div_ceil(SUMS);
        let (end, rows) = (first + groups * SUMS, lanes(self.quotient));
        assert!(end <= rows.len() && column < first + self.excess.len() * S::LANES);
        let (digits, excess) =
            (rows[..end].as_ptr_range().end, self.slides.at(column as isize - end as isize + 1));
        let mut sums = Accumulators::new(simd);
        sums.add_rows(
            (0, groups),
            // SAFETY: the assertion covers the rows and the highest position, and the rows go past those that
            // have terms by less than `SUMS`.
            inlined!(|group: usize, sum: usize| unsafe {
                let (digits, excess) = (digits.sub(group * SUMS), excess.add(group * SUMS));
                (simd.splat(*digits.sub(sum + 1)), &*excess.add(sum))
            }),
        );
        sums.total(0, 1)
    }

    /// Takes the first lane of `overflow`, which is 1 or -1, as one more row at the start of this `block`.
    #[inline(always)]
    fn add_overflow(&mut self, block: usize, overflow: S::Word) {
        let (simd, zero) = (self.simd, self.simd.splat(0));
        let (below, above) = self.columns[block..].split_at_mut(self.excess.len() + 1);
        above[0] = above[0] + overflow;
        let is_negative = lanes(&[overflow])[0] != 1;
        for (column, &digits) in below.iter_mut().zip(self.excess) {
            let [x, y] = if is_negative { [zero, digits] } else { [digits, zero] };
            *column = *column + S::Schoolbook::difference(simd, x, y);
        }
    }
}
