//! Spreads a transform over a budget of threads. Without the `rayon` feature the budget is one.

use super::simd::Simd;

/// Calls `work` with the budget that keeps up to `threads` busy.
///
/// If that is more than one, it runs in the pool, where a fork is far cheaper than from outside.
#[inline]
pub fn share<R: Send>(threads: usize, work: impl FnOnce(usize) -> R + Send) -> R {
    #[cfg(feature = "rayon")]
    if threads > 1 && rayon::current_num_threads() > 1 {
        // The whole pool cannot be exceeded, so it gets spare pieces for its faster threads to
        // steal.
        let pool = rayon::current_num_threads();
        return rayon::scope(|_| work(if threads < pool { threads } else { 4 * pool }));
    }
    work(threads.min(1))
}

/// Runs `left` and `right` side by side.
pub fn join<S: Simd, A: Send, B: Send>(
    simd: S,
    left: impl FnOnce() -> A + Send,
    right: impl FnOnce() -> B + Send,
) -> (A, B) {
    // The pool's threads have a floating-point mode of their own.
    let (left, right) = (|| simd.nearest(left), || simd.nearest(right));
    #[cfg(feature = "rayon")]
    return rayon::join(left, right);
    #[cfg(not(feature = "rayon"))]
    (left(), right())
}

/// Calls `work(index, chunk, threads)` on each chunk of `len` items, sharing out the budget.
pub fn for_chunks<S: Simd, T: Send>(
    simd: S,
    threads: usize,
    items: &mut [T],
    len: usize,
    work: &(impl Fn(usize, &mut [T], usize) + Sync),
) {
    fn split<S: Simd, T: Send>(
        simd: S,
        threads: usize,
        (first, items): (usize, &mut [T]),
        len: usize,
        work: &(impl Fn(usize, &mut [T], usize) + Sync),
    ) {
        if threads == 1 || items.len() == len {
            for (index, chunk) in items.chunks_exact_mut(len).enumerate() {
                work(first + index, chunk, threads);
            }
        } else {
            let half = items.len() / len / 2;
            let (left, rest) = items.split_at_mut(half * len);
            let (right, odd) = rest.split_at_mut(half * len);
            join(
                simd,
                || split(simd, threads / 2, (first, left), len, work),
                || split(simd, threads.div_ceil(2), (first + half, right), len, work),
            );
            if !odd.is_empty() {
                work(first + 2 * half, odd, threads);
            }
        }
    }
    split(simd, threads, (0, items), len, work);
}

/// Cuts `rows`, which are equally long, into ranges of columns, and calls `work(start, rows)` on
/// each. `start` is the first column's index.
pub fn for_columns<S: Simd, T: Send, const R: usize>(
    simd: S,
    threads: usize,
    rows: [&mut [T]; R],
    work: &(impl Fn(usize, [&mut [T]; R]) + Sync),
) {
    sum_columns(simd, threads, (0, rows), &|start, rows| {
        work(start, rows);
        0
    });
}

/// As [`for_columns`] from column `start` on, and returns the saturating sum of the results.
pub fn sum_columns<S: Simd, T: Send, const R: usize>(
    simd: S,
    threads: usize,
    (start, rows): (usize, [&mut [T]; R]),
    work: &(impl Fn(usize, [&mut [T]; R]) -> u64 + Sync),
) -> u64 {
    // No range is empty.
    if threads == 1 || rows[0].len() < threads {
        return work(start, rows);
    }
    let cut = rows[0].len() / threads * (threads / 2);
    let mut right = rows;
    let left = right.each_mut().map(|row| row.split_off_mut(..cut).unwrap_or_default());
    let (left, right) = join(
        simd,
        || sum_columns(simd, threads / 2, (start, left), work),
        || sum_columns(simd, threads.div_ceil(2), (start + cut, right), work),
    );
    left.saturating_add(right)
}
