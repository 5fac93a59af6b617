//! The inner loops: one strip against its rows.

use super::sum::{Sum, to_float};
use crate::kernel::simd::{Float, MAX_LANES, Simd, Word, lanes};
use crate::kernel::vector::lanes_from;

/// `WIDTH` vectors of digits, as doubles.
pub struct Strip<S: Simd, const WIDTH: usize, const REGISTERS: usize> {
    simd: S,
    /// By the number of lanes that they are slid up, and then by vector.
    slid: [[S::Float; WIDTH]; MAX_LANES],
}

/// The sums for the next `WIDTH` vectors of columns. Each takes the rows of `WIDTH` groups.
struct Window<S: Simd, const WIDTH: usize> {
    sums: [Sum<S>; WIDTH],
    /// The sum that left last.
    below: Sum<S>,
}

impl<S: Simd, const WIDTH: usize> Window<S, WIDTH> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self { sums: [Sum::new(simd); WIDTH], below: Sum::new(simd) }
    }

    /// Moves up by a vector, and returns the columns that leave.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn advance(&mut self, simd: S) -> S::Word {
        let columns = self.sums[0].columns(simd, self.below);
        self.below = self.sums[0];
        unroll!(index in WIDTH - 1 => { self.sums[index] = self.sums[index + 1]; });
        self.sums[WIDTH - 1] = Sum::new(simd);
        columns
    }

    /// Writes all that is left over the first of `columns`. What does not fit is zero.
    #[inline(always)]
    fn empty_into(mut self, simd: S, columns: &mut [S::Word]) {
        unroll!(index in WIDTH => {
            let leaving = self.advance(simd);
            if let Some(column) = columns.get_mut(index) {
                *column = leaving;
            }
        });
    }
}

impl<S: Simd, const WIDTH: usize, const REGISTERS: usize> Strip<S, WIDTH, REGISTERS> {
    /// The strip from vector `start` of `digits`. It may reach a vector past their end.
    #[inline(always)]
    pub fn new(simd: S, digits: &[S::Word], start: usize) -> Self {
        let vector = core::convert::identity(
            #[inline(always)]
            |index: usize| match digits.get(index) {
                Some(&digits) => to_float(simd, digits).to_bits(),
                None => simd.splat(0),
            },
        );
        let mut slid = [[simd.splat_float(0.0); WIDTH]; MAX_LANES];
        let mut below = vector(start.wrapping_sub(1));
        unroll!(index in WIDTH => {
            let here = vector(start + index);
            unroll!(by in S::LANES => { slid[by][index] = Float::from_bits(here.slide(below, by)); });
            below = here;
        });
        Self { simd, slid }
    }

    /// If the strip does not fit in the registers beside the sums, each use of it must be a load.
    /// Left to itself, the compiler would keep part of it in registers, and spill the sums.
    #[inline(always)]
    fn vector(&self, by: usize, index: usize) -> S::Float {
        let vector = &self.slid[by][index];
        if const { WIDTH * (S::LANES + 2) + 4 <= REGISTERS } {
            return *vector;
        }
        // SAFETY: a reference is valid to read.
        unsafe { core::ptr::read_volatile(vector) }
    }

    /// Adds the strip, slid up `by` lanes, times lane `by` of `group`.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn row(&self, window: &mut Window<S, WIDTH>, group: &S::Float, by: usize) {
        let row = Float::from_bits(self.simd.splat(lanes(core::slice::from_ref(group))[by]));
        unroll!(index in WIDTH => {
            let sum = &mut window.sums[index];
            *sum = sum.add(self.vector(by, index), self.vector(by, index), row);
        });
    }

    /// Adds the strip times each of `groups` to as many `columns`.
    #[inline(always)]
    fn full_groups(
        &self,
        window: &mut Window<S, WIDTH>,
        columns: &mut [S::Word],
        groups: &[S::Float],
    ) {
        for (column, group) in columns[..groups.len()].iter_mut().zip(groups) {
            unroll!(by in S::LANES => { self.row(window, group, by); });
            *column = *column + window.advance(self.simd);
        }
    }

    /// Adds the strip times the `rows` digits in `groups` to `columns`.
    ///
    /// As many columns as there are groups hold sums already. The `WIDTH` above are overwritten.
    #[inline(always)]
    pub fn add_product(&self, columns: &mut [S::Word], groups: &[S::Float], rows: usize) {
        let mut window = Window::new(self.simd);
        let (last, full) = groups.split_last().expect("an operand has digits");
        self.full_groups(&mut window, columns, full);
        let rest = rows - full.len() * S::LANES;
        unroll!(by in S::LANES => {
            if by == 0 || by < rest {
                self.row(&mut window, last, by);
            }
        });
        let (column, above) = columns[full.len()..].split_first_mut().expect("the product fits");
        *column = *column + window.advance(self.simd);
        window.empty_into(self.simd, above);
    }

    /// Adds each of the strip's digits times the digits below it to `columns`. `groups` are the
    /// operand's digits up to the strip's end, and `LOWEST` says that the strip has them all.
    ///
    /// As many columns as there are groups below the strip hold sums already. The `2 * WIDTH` above
    /// are overwritten.
    #[inline(always)]
    pub fn add_triangle<const LOWEST: bool>(&self, columns: &mut [S::Word], groups: &[S::Float]) {
        let mut window = Window::new(self.simd);
        let (below, own) = groups.split_at(groups.len() - WIDTH);
        let (sums, fresh) = columns.split_at_mut(below.len());
        if !LOWEST && let Some((last, full)) = below.split_last() {
            self.full_groups(&mut window, sums, full);
            self.masked_group(&mut window, last, -1);
            sums[full.len()] = sums[full.len()] + window.advance(self.simd);
        }
        unroll!(group in WIDTH => {
            self.masked_group(&mut window, &own[group], group as isize);
            let leaving = window.advance(self.simd);
            if let Some(column) = fresh.get_mut(group) {
                *column = leaving;
            }
        });
        window.empty_into(self.simd, fresh.get_mut(WIDTH..).unwrap_or_default());
    }

    /// Adds each row of `group`, which is vector `position` of the strip, times the digits above it.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn masked_group(&self, window: &mut Window<S, WIDTH>, group: &S::Float, position: isize) {
        unroll!(by in S::LANES => {
            let row = lanes(core::slice::from_ref(group))[by];
            unroll!(index in WIDTH => {
                // Lane `l` holds the strip's digit `index * LANES + l - by`, and the row is its
                // digit `position * LANES + by`.
                let first = (position - index as isize) * S::LANES as isize + 2 * by as isize + 1;
                if let Some(row) = lanes_from(self.simd, self.simd.splat(row), first) {
                    let (sum, row) = (&mut window.sums[index], Float::from_bits(row));
                    *sum = sum.add(self.vector(by, index), self.vector(by, index), row);
                }
            });
        });
    }
}
