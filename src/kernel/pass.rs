//! One pass of butterflies, as both transforms make them.

/// Cuts `points` into `R` equal rows.
#[inline(always)]
pub fn rows<T, const R: usize>(mut points: &mut [T]) -> [&mut [T]; R] {
    let len = points.len() / R;
    core::array::from_fn(
        #[inline(always)]
        |_| {
            let row;
            (row, points) = core::mem::take(&mut points).split_at_mut(len);
            row
        },
    )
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
