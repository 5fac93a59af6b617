//! One pass of butterflies, as both transforms make them.

/// As `core::array::from_fn`, for up to 16 items, in straight-line code.
#[inline(always)]
pub fn array<T, const N: usize>(mut item: impl FnMut(usize) -> T) -> [T; N] {
    let mut items = core::mem::MaybeUninit::<[T; N]>::uninit();
    // SAFETY: each of the `N` items is written.
    unsafe {
        unroll!(index in N => { items.as_mut_ptr().cast::<T>().add(index).write(item(index)); });
        items.assume_init()
    }
}

/// Replaces each column of `rows`, which are equally long, by its `butterfly`.
#[inline(always)]
pub fn pass<T: Copy, const R: usize>(rows: [&mut [T]; R], butterfly: impl Fn([T; R]) -> [T; R]) {
    let len = rows[0].len();
    unroll!(row in R => { assert!(rows[row].len() == len); });
    for column in 0..len {
        let mut points = [rows[0][column]; R];
        unroll!(row in R => { points[row] = rows[row][column]; });
        points = butterfly(points);
        unroll!(row in R => { rows[row][column] = points[row]; });
    }
}

/// Runs `finish(data, i, start(data, i))` for each `i` below `count`, which is not zero.
///
/// Each item starts before the last one finishes. A modular butterfly is a chain of some 45 cycles,
/// which fills a CPU's scheduler with waiting work unless it is cut in two like this. WebAssembly and
/// 32-bit CPUs lack the registers for two items, so there each finishes first.
#[inline(always)]
pub fn pipeline<D, T>(
    data: D,
    count: usize,
    start: impl Fn(&mut D, usize) -> T,
    finish: impl Fn(&mut D, usize, T),
) {
    pipeline_if(true, data, count, start, finish);
}

/// As [`pipeline`], but each item finishes before the next starts unless they may `overlap`.
#[cfg_attr(not(unoptimized), inline(always))]
pub fn pipeline_if<D, T>(
    overlap: bool,
    mut data: D,
    count: usize,
    start: impl Fn(&mut D, usize) -> T,
    finish: impl Fn(&mut D, usize, T),
) {
    if !overlap || cfg!(narrow_multiplier) {
        for index in 0..count {
            let started = start(&mut data, index);
            finish(&mut data, index, started);
        }
        return;
    }
    let mut started = start(&mut data, 0);
    let mut index = 0;
    // The first condition always holds. It lets the compiler drop the bounds checks in `finish`.
    while (index < count) & (index + 1 < count) {
        let next = start(&mut data, index + 1);
        finish(&mut data, index, started);
        (index, started) = (index + 1, next);
    }
    finish(&mut data, count - 1, started);
}
