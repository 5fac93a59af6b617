//! Equally spaced rows of a buffer, which a pass takes a range of columns at a time.

use crate::host::threads::join;
use core::marker::PhantomData;

/// An exclusive borrow of `rows` slices of `width` items, which start `stride` items apart.
///
/// The width is at most the stride, so no two rows overlap.
pub struct Grid<'a, T> {
    start: *mut T,
    rows: usize,
    stride: usize,
    width: usize,
    items: PhantomData<&'a mut [T]>,
}

// SAFETY: it stands for a set of `&mut [T]`.
unsafe impl<T: Send> Send for Grid<'_, T> {}

/// `(first, grid)`: works on the columns from index `first` on, and returns a count.
type Work<'a, T> = &'a (dyn Fn(usize, Grid<T>) -> u64 + Sync);

/// Threads share columns in multiples of this many.
pub const SHARED_COLUMNS: usize = 64;

impl<'a, T: Send> Grid<'a, T> {
    /// The first `rows` slices of `width` items.
    #[inline(always)]
    pub fn new(items: &'a mut [T], rows: usize, width: usize) -> Self {
        assert!(matches!(rows.checked_mul(width), Some(len) if len <= items.len()));
        Self { start: items.as_mut_ptr(), rows, stride: width, width, items: PhantomData }
    }

    #[inline(always)]
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline(always)]
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The same items, for a while.
    #[inline(always)]
    pub fn reborrow(&mut self) -> Grid<'_, T> {
        Grid { ..*self }
    }

    /// Removes the first `R` rows, and returns them.
    #[inline(always)]
    pub fn take_rows<const R: usize>(&mut self) -> [&'a mut [T]; R] {
        assert!(R <= self.rows);
        let start = self.start;
        (self.start, self.rows) = (start.wrapping_add(R * self.stride), self.rows - R);
        super::pass::array(
            #[inline(always)]
            // SAFETY: the grid has given up these rows, which do not overlap.
            |row| unsafe {
                core::slice::from_raw_parts_mut(start.add(row * self.stride), self.width)
            },
        )
    }

    /// Removes the first `count` columns, or all if there are fewer, and returns them.
    #[inline(always)]
    pub fn split_off(&mut self, count: usize) -> Self {
        let first = Self { width: count.min(self.width), ..*self };
        (self.start, self.width) = (self.start.wrapping_add(first.width), self.width - first.width);
        first
    }

    /// Cuts the grid into a range of columns for each of `threads`, and calls `work(first, grid)`
    /// on each. `first` is the index of its first column.
    #[inline(always)]
    pub fn share(self, threads: usize, work: impl Fn(usize, Grid<T>) + Sync) {
        self.sum(threads, &|first, grid| {
            work(first, grid);
            0
        });
    }

    /// As [`Self::share`], and returns the saturating sum of the results.
    #[inline(always)]
    pub fn sum(self, threads: usize, work: Work<T>) -> u64 {
        match cfg!(feature = "rayon") && threads > 1 {
            true => self.sum_from(0, threads, work),
            false => work(0, self),
        }
    }

    fn sum_from(mut self, first: usize, threads: usize, work: Work<T>) -> u64 {
        let shares = self.width / SHARED_COLUMNS;
        if threads == 1 || shares < 2 {
            return work(first, self);
        }
        let threads = threads.min(shares);
        let cut = shares / threads * (threads / 2) * SHARED_COLUMNS;
        let (mut left, mut low, mut high) = (self.split_off(cut), 0, 0);
        let part = |grid: &mut Self, first: usize, threads: usize| {
            grid.split_off(usize::MAX).sum_from(first, threads, work)
        };
        join(&mut || low = part(&mut left, first, threads / 2), &mut || {
            high = part(&mut self, first + cut, threads.div_ceil(2));
        });
        low.saturating_add(high)
    }
}

/// Cuts `items` into `R` equal rows.
#[inline(always)]
pub fn rows<T: Send, const R: usize>(items: &mut [T]) -> [&mut [T]; R] {
    let width = items.len() / R;
    Grid { start: items.as_mut_ptr(), rows: R, stride: width, width, items: PhantomData }
        .take_rows()
}
