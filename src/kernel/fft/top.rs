//! The first pass, which reads the digits, and the last.

use super::butterfly::{forward_top, inverse_top};
use super::reader::Reader;
use super::{Point, Tree};
use crate::kernel::grid::Grid;
use crate::kernel::simd::Simd;

/// The first pass reads this many bytes into each row, and transforms them while they are in the
/// nearest cache. Shorter batches cost more calls, but keep every row's memory busy at once, which
/// pays in a transform of more than `CACHED_BYTES`.
const BATCH_BYTES: usize = 4 << 10;
const UNCACHED_BATCH_BYTES: usize = 1 << 10;
const CACHED_BYTES: usize = 1 << 20;

/// Calls `$function::<_, R, ..>` with the radix of the first pass.
macro_rules! by_radix {
    ($radix:expr, $function:ident $(::<$flag:literal>)? ($($argument:expr),*)) => {
        match $radix {
            3 => $function::<_, 3 $(, $flag)?>($($argument),*),
            4 => $function::<_, 4 $(, $flag)?>($($argument),*),
            5 => $function::<_, 5 $(, $flag)?>($($argument),*),
            _ => $function::<_, 7 $(, $flag)?>($($argument),*),
        }
    };
}

impl<S: Simd> Tree<'_, S> {
    /// Unpacks `limbs` through the first pass, and returns the sum of the digits' squares.
    pub fn first_pass(&self, points: &mut [Point<S>], limbs: &[u64]) -> u64 {
        let (Self { simd, transform, radix, .. }, len) = (*self, self.row_len());
        let is_cached = transform.points <= CACHED_BYTES / size_of::<Point<S>>();
        let batch =
            if is_cached { BATCH_BYTES } else { UNCACHED_BATCH_BYTES } / size_of::<Point<S>>();
        Grid::new(points, radix, len).sum(transform.threads, &|mut first, mut grid| {
            let mut reader = Reader::new(simd, limbs, transform.bits, len);
            while grid.width() > 0 {
                let mut real = grid.split_off(batch);
                reader.read(&mut real, 0, first);
                let mut complex = real.split_off(reader.filled_from(transform.points + first));
                if complex.width() > 0 {
                    reader.read(&mut complex, 1, transform.points + first);
                    by_radix!(radix, forward_top::<false>(simd, complex));
                }
                if real.width() > 0 {
                    by_radix!(radix, forward_top::<true>(simd, real));
                }
                first += batch;
            }
            reader.norm()
        })
    }

    pub fn last_pass(&self, points: &mut [Point<S>]) {
        Grid::new(points, self.radix, self.row_len()).share(self.transform.threads, |_, grid| {
            by_radix!(self.radix, inverse_top(self.simd, grid));
        });
    }
}
