//! Division by a number that is just below a power of two, which needs no estimates (Svoboda, "An algorithm for
//! division", 1963).
//!
//! The divisor is `P - E`. The *power* `P` is that of a whole number of bytes, and the *excess* `E` is shorter
//! than `P` by more than a vector of digits. A top vector `q` of the dividend stands for `q P`, which is
//! `q (P - E) + q E`. So `q` is a vector of the quotient as it stands, and `q E` is added to the columns below it.
//!
//! The columns are summed from the top down, each vector of them once. `docs/arith.md` has the bounds.

use super::accumulators::{Accumulating, Accumulators, Halves, SUMS, enter};
use super::columns::{Carry, Slides, integers};
use super::convert::{digit_mask, pack_stored, unpack, vector_bytes};
use super::{Schoolbook, lanes_from};
use crate::kernel::simd::{MAX_LANES, Word, as_room, bytes, bytes_mut, lanes};

/// The excess is shorter than the power by a vector of digits and at least this many bytes.
const SPARE_BYTES: usize = 2;
/// The most bytes of the power.
pub const MAX_POWER_BYTES: usize = 2640;

/// A divisor `2^(8 power_bytes) - excess`.
#[derive(Clone, Copy)]
pub struct NearPower<'a> {
    pub power_bytes: usize,
    pub excess: &'a [u64],
}

/// Svoboda's division, on one vector multiplier.
pub trait SvobodaKernel: Sync {
    /// The excess must be shorter than the power by this many bytes.
    fn gap_bytes(&self) -> usize;
    /// The limbs of scratch for a dividend of `len` limbs.
    fn scratch(&self, len: usize, power_bytes: usize) -> usize;
    /// Divides `number`, which has more bytes than the power, and leaves the remainder in its place.
    ///
    /// It returns a `carry` of -1, 0 or 1. What it leaves is less than the power, and the true remainder is that
    /// plus `carry` times the power. `quotient` has a byte more than `number` has above the power, rounded up to
    /// limbs. `scratch` is zero, and starts at a multiple of 64 bytes.
    fn divide(
        &self,
        quotient: &mut [u64],
        number: &mut [u64],
        divisor: NearPower,
        scratch: &mut [u64],
    ) -> i64;
}

/// The lengths of one division. Both numbers are shifted up until the power is that of a whole vector.
#[derive(Clone, Copy)]
struct Lengths {
    shift_bytes: usize,
    /// The vectors of digits below the power.
    low: usize,
    /// The vectors that hold the whole dividend, and all the limbs of the quotient.
    all: usize,
    /// The vectors of room for the excess's [`Slides`].
    slides: usize,
}

impl Lengths {
    #[inline(always)]
    fn new<S: Accumulating>(len: usize, power_bytes: usize) -> Self {
        let low = power_bytes.div_ceil(vector_bytes::<S>());
        let quotient_bytes = (8 * len + 1 - power_bytes).next_multiple_of(8);
        let all = low + quotient_bytes.div_ceil(vector_bytes::<S>());
        let slides = Slides::<S>::room((low - 1) * S::LANES);
        Self { shift_bytes: low * vector_bytes::<S>() - power_bytes, low, all, slides }
    }

    /// The vectors for the columns, for the shifted limbs that are later the quotient's digits, for the excess, and
    /// for its slides.
    #[inline(always)]
    fn parts(self) -> [usize; 4] {
        [self.all, self.all + SUMS, self.low - 1, self.slides]
    }
}

impl<S: Accumulating> SvobodaKernel for S {
    fn gap_bytes(&self) -> usize {
        // A column has a digit, two halves from each row, and a digit from each overflow.
        const ROWS: usize = (MAX_POWER_BYTES * 8).div_ceil(48) + 2 * MAX_LANES;
        const { assert!(S::DIGIT_BITS >= 48 && ((1 + 3 * ROWS as u64) << S::DIGIT_BITS) < 3 << 61) };
        vector_bytes::<S>() + SPARE_BYTES
    }

    fn scratch(&self, len: usize, power_bytes: usize) -> usize {
        Lengths::new::<S>(len, power_bytes).parts().iter().sum::<usize>() * S::LANES
    }

    fn divide(
        &self,
        quotient: &mut [u64],
        number: &mut [u64],
        divisor: NearPower,
        scratch: &mut [u64],
    ) -> i64 {
        let mut carry = 0;
        enter(*self, inlined!(|| carry = divide(*self, quotient, number, divisor, scratch)));
        carry
    }
}

#[inline(always)]
fn divide<S: Accumulating>(
    simd: S,
    quotient: &mut [u64],
    number: &mut [u64],
    NearPower { power_bytes, excess }: NearPower,
    scratch: &mut [u64],
) -> i64 {
    assert!((2 * vector_bytes::<S>()..=MAX_POWER_BYTES).contains(&power_bytes));
    assert!(8 * number.len() > power_bytes);
    let lengths @ Lengths { shift_bytes, low, .. } = Lengths::new::<S>(number.len(), power_bytes);
    let mut scratch = scratch;
    let [columns, shifted, digits, room] = lengths.parts().map(inlined!(|vectors: usize| {
        scratch.split_off_mut(..vectors * S::LANES).expect("the scratch is long enough")
    }));
    let (columns, digits): (&mut [S::Word], &mut [S::Word]) =
        (simd.view_mut(columns), simd.view_mut(digits));

    // The excess is the shorter, so the dividend overwrites all of it.
    for (vectors, limbs) in [(&mut *digits, excess), (&mut *columns, &*number)] {
        bytes_mut(shifted)[shift_bytes..][..size_of_val(limbs)].copy_from_slice(bytes(limbs));
        // SAFETY: `unpack` writes only digits.
        unpack(simd, unsafe { as_room(vectors) }, shifted, 0);
    }
    columns.iter_mut().for_each(inlined!(|vector: &mut S::Word| *vector = integers(simd, *vector)));
    let slides = Slides::new(simd, simd.view_mut(room), digits, digits.len() * S::LANES);
    let rows = (8 * (size_of_val(number) - power_bytes)).div_ceil(S::DIGIT_BITS as usize);
    let quotient_digits = simd.view_mut::<S::Word>(shifted);
    quotient_digits.fill(simd.splat(0));
    Sweep { simd, columns, excess: digits, slides, quotient: quotient_digits, rows }.run();

    // SAFETY: `pack_stored` writes only limbs.
    let carry = unsafe {
        pack_stored(simd, as_room(quotient), 0, &columns[low..], 0);
        pack_stored(simd, as_room(shifted), 0, &columns[..low], 0)
    };
    let (rest, above) = bytes_mut(number).split_at_mut(power_bytes);
    rest.copy_from_slice(&bytes(shifted)[shift_bytes..][..power_bytes]);
    above.fill(0);
    carry as i64
}

/// The pass from the top of a dividend down.
struct Sweep<'a, S: Accumulating> {
    simd: S,
    /// The dividend's digits, as integers. They become the columns of the remainder, and above those the columns
    /// of the quotient.
    columns: &'a mut [S::Word],
    /// It has one vector fewer than there are below the power.
    excess: &'a [S::Word],
    slides: Slides<S>,
    /// The encoded digits of the quotient, as far as they are known. [`SUMS`] zeros or more follow them.
    quotient: &'a mut [S::Word],
    /// How many digits the dividend has above the power. Each gives a *row*, which is its product with the excess.
    rows: usize,
}

impl<S: Accumulating> Sweep<'_, S> {
    #[inline(always)]
    fn run(mut self) {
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
