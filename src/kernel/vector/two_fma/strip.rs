//! The inner loops: one strip against its rows.
//!
//! An operand's strips are multiplied in order, lowest first. Each adds to the columns that those
//! before it wrote, and writes the ones above for the first time.

use super::sum::Sum;
use crate::kernel::simd::{Float, MAX_LANES, Simd, Word, lanes};
use crate::kernel::vector::lanes_from;

/// `WIDTH` vectors of an operand's digits.
pub struct Strip<S: Simd, const WIDTH: usize, const REGISTERS: usize> {
    simd: S,
    /// The index of its first vector.
    start: usize,
    /// Whether its last vector is past the operand's end, and has only what slides into it. The
    /// columns that only that vector reaches are then past the product's end.
    overhangs: bool,
    /// By the number of lanes that they are slid up, and then by vector.
    slid: [[S::Float; WIDTH]; MAX_LANES],
}

/// The sums for the next `WIDTH` vectors of columns. Each takes the rows of `WIDTH` groups.
struct Window<S: Simd, const WIDTH: usize> {
    simd: S,
    sums: [Sum<S>; WIDTH],
    /// The sum that left last.
    below: Sum<S>,
    /// Where the lowest sum goes.
    column: *mut S::Word,
}

impl<S: Simd, const WIDTH: usize> Window<S, WIDTH> {
    #[inline(always)]
    fn new(simd: S, column: *mut S::Word) -> Self {
        Self { simd, sums: [Sum::new(simd); WIDTH], below: Sum::new(simd), column }
    }

    /// Writes the lowest sum plus `earlier` to its column, and moves up by a vector.
    ///
    /// # Safety
    /// That column is writable.
    #[cfg_attr(not(unoptimized), inline(always))]
    unsafe fn advance(&mut self, earlier: S::Word) {
        // SAFETY: the caller's promise.
        unsafe {
            self.column.write(self.sums[0].columns(self.simd, self.below) + earlier);
            self.column = self.column.add(1);
        }
        self.below = self.sums[0];
        unroll!(index in WIDTH - 1 => { self.sums[index] = self.sums[index + 1]; });
        self.sums[WIDTH - 1] = Sum::new(self.simd);
    }
}

impl<S: Simd, const WIDTH: usize, const REGISTERS: usize> Strip<S, WIDTH, REGISTERS> {
    /// The strip from vector `start` of `digits`.
    ///
    /// # Safety
    /// It ends at most one vector past `digits`.
    #[inline(always)]
    pub unsafe fn new(simd: S, digits: &[S::Float], start: usize) -> Self {
        let (zero, overhangs) = (simd.splat_float(0.0), start + WIDTH > digits.len());
        let mut slid = [[zero; WIDTH]; MAX_LANES];
        // SAFETY: the caller promises the vectors up to the strip's last but one.
        let mut below = if start > 0 { unsafe { *digits.get_unchecked(start - 1) } } else { zero };
        unroll!(index in WIDTH => {
            let past_the_end = index + 1 == WIDTH && overhangs;
            // SAFETY: as above, and the last has been checked.
            let here = if past_the_end { zero } else { unsafe { *digits.get_unchecked(start + index) } };
            unroll!(by in S::LANES => {
                slid[by][index] = Float::from_bits(here.to_bits().slide(below.to_bits(), by));
            });
            below = here;
        });
        Self { simd, start, overhangs, slid }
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

    /// Multiplies the strip by the first `rows` digits of `groups`.
    ///
    /// # Safety
    /// `groups` are as few as hold `rows`, which is not zero. `columns` has room for the whole
    /// product, and every lower strip has been added to it.
    #[inline(always)]
    pub unsafe fn add_product(&self, columns: *mut S::Word, groups: &[S::Float], rows: usize) {
        let zero = self.simd.splat(0);
        // SAFETY: the lower strips wrote the columns below `start + groups.len()`, and this one
        // writes those below `start + groups.len() + WIDTH`, less any overhang.
        unsafe {
            let mut window = Window::new(self.simd, columns.add(self.start));
            // The lowest strip has no sums to add to, so it adds the same zero to each column.
            let (mut earlier, stride) = match self.start {
                0 => (&raw const zero, 0),
                _ => (window.column.cast_const(), 1),
            };
            let (last, full) = groups.split_last().unwrap_unchecked();
            for group in full {
                unroll!(by in S::LANES => { self.row(&mut window, group, by); });
                window.advance(*earlier);
                earlier = earlier.add(stride);
            }
            unroll!(by in S::LANES => {
                if by == 0 || by < rows - full.len() * S::LANES {
                    self.row(&mut window, last, by);
                }
            });
            window.advance(*earlier);
            unroll!(index in WIDTH => {
                if index + 1 < WIDTH || !self.overhangs {
                    window.advance(zero);
                }
            });
        }
    }

    /// Multiplies each of the strip's digits by those below it in `digits`, which it was cut from.
    /// `LOWEST` says whether it starts at the first of them.
    ///
    /// # Safety
    /// `columns` has room for the whole square, and every lower strip has been added to it.
    #[inline(always)]
    pub unsafe fn add_triangle<const LOWEST: bool>(
        &self,
        columns: *mut S::Word,
        digits: &[S::Float],
    ) {
        let zero = self.simd.splat(0);
        // SAFETY: the lower strips wrote the columns below `2 * start`, and this one writes those
        // below `2 * (start + WIDTH)`, less two for any overhang. It reads the groups that it has.
        unsafe {
            let mut window = Window::new(self.simd, columns.add(self.start));
            if !LOWEST {
                let (last, full) =
                    digits.get_unchecked(..self.start).split_last().unwrap_unchecked();
                for group in full {
                    unroll!(by in S::LANES => { self.row(&mut window, group, by); });
                    window.advance(*window.column);
                }
                self.masked_group(&mut window, last, -1);
                window.advance(*window.column);
            }
            unroll!(index in 2 * WIDTH => {
                if index + 1 < WIDTH || index + 1 == WIDTH && !self.overhangs {
                    let group = digits.get_unchecked(self.start + index);
                    self.masked_group(&mut window, group, index as isize);
                }
                if index + 2 < 2 * WIDTH || !self.overhangs {
                    window.advance(zero);
                }
            });
        }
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
