//! Spreads a transform over a budget of threads. Without the `rayon` feature the budget is one.
//!
//! Work is passed as `dyn`, so that this code is compiled once and not for every closure. Each
//! piece of work runs in the default floating-point mode, on whichever thread takes it.

use super::rounding;

/// Calls `work` with the budget that keeps up to `threads` busy.
///
/// If that is more than one, it runs in the pool, where a fork is far cheaper than from outside.
#[inline]
pub fn share(threads: usize, work: &mut (dyn FnMut(usize) + Send)) {
    #[cfg(feature = "rayon")]
    if threads > 1 && fork::has_pool() && rayon::current_num_threads() > 1 {
        /// A budget of the whole pool is cut this much finer, so that faster threads can take more.
        const PIECES_PER_THREAD: usize = 4;
        let pool = rayon::current_num_threads();
        let budget = if threads < pool { threads } else { PIECES_PER_THREAD * pool };
        if rayon::scope(|_| try_here(&mut || work(budget))) {
            return;
        }
    }
    rounding::in_default_mode(&mut || work(threads.min(1)));
}

/// A forked child has only the thread that forked, so its copy of a pool would never answer.
#[cfg(feature = "rayon")]
mod fork {
    use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

    /// The process that loaded this code, or zero until that is known.
    static FIRST_PROCESS: AtomicU32 = AtomicU32::new(0);

    /// The program may start the pool itself and fork before its first product, so the loader calls
    /// this where it can.
    #[cfg_attr(target_os = "linux", unsafe(link_section = ".init_array"))]
    #[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
    #[used]
    static AT_LOAD: extern "C" fn() = note_first_process;

    extern "C" fn note_first_process() {
        let _ = FIRST_PROCESS.compare_exchange(0, std::process::id(), Relaxed, Relaxed);
    }

    /// Whether work that is given to the current pool will be done. One of a pool's own threads
    /// does whatever the others do not.
    pub fn has_pool() -> bool {
        if !cfg!(unix) || rayon::current_thread_index().is_some() {
            return true;
        }
        note_first_process();
        FIRST_PROCESS.load(Relaxed) == std::process::id()
    }
}

/// Runs `work` unless this thread is stuck in another rounding mode, and says whether it did.
#[cfg(feature = "rayon")]
fn try_here(work: &mut dyn FnMut()) -> bool {
    let available = rounding::is_available();
    if available {
        rounding::in_default_mode(work);
    }
    available
}

/// Runs `left` and `right` side by side. It is called from the work that [`share`] runs.
pub fn join(left: &mut (dyn FnMut() + Send), right: &mut (dyn FnMut() + Send)) {
    #[cfg(feature = "rayon")]
    let done = rayon::join(|| try_here(left), || try_here(right));
    #[cfg(not(feature = "rayon"))]
    let done = (false, false);
    if !done.0 {
        left();
    }
    if !done.1 {
        right();
    }
}

/// `(index, chunk, threads)`: works on one chunk, with a budget of threads.
type ChunkWork<'a, T> = &'a (dyn Fn(usize, &mut [T], usize) + Sync);

/// Calls `work` on each chunk of `len` items, sharing out the budget.
#[inline]
pub fn for_chunks<T: Send>(threads: usize, items: &mut [T], len: usize, work: ChunkWork<T>) {
    chunks_from(0, threads, items, len, work);
}

fn chunks_from<T: Send>(
    first: usize,
    threads: usize,
    mut items: &mut [T],
    len: usize,
    work: ChunkWork<T>,
) {
    let mut index = first;
    if cfg!(feature = "rayon") && threads > 1 && items.len() > len {
        let half = items.len() / len / 2;
        let (left, right);
        (left, items) = items.split_at_mut(half * len);
        (right, items) = items.split_at_mut(half * len);
        join(&mut || chunks_from(first, threads / 2, left, len, work), &mut || {
            chunks_from(first + half, threads.div_ceil(2), right, len, work)
        });
        index += 2 * half;
    }
    while let Some(chunk) = items.split_off_mut(..len) {
        work(index, chunk, threads);
        index += 1;
    }
}
