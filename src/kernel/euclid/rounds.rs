//! Rounds on limbs. Each takes nearly a limb off both numbers.

use super::steps::{Matrix, last_steps, steps};
use super::{Limits, State};
use crate::kernel::number::{from_top, join, shifted, wide};

/// Takes rounds until the goal is reached, or no step is found. It says whether the goal was reached.
#[cfg_attr(multiversioned, multiversion::multiversion(targets("x86_64+avx2+bmi2+lzcnt")))]
pub fn run(state: &mut State, limits: Limits) -> bool {
    let (State { numbers, rows, row_count, symbol }, Limits { floor, goal }) = (state, limits);
    loop {
        let ([a, b], len) = (&mut numbers.limbs, numbers.len);
        let (a, b) = (&mut a[..len], &mut b[..len]);
        let shift = (a[len - 1] | b[len - 1]).leading_zeros();
        let bits = 64 * len as u64 - u64::from(shift);
        if bits <= goal {
            return true;
        }
        let leading = inlined!(|x: &[u64]| {
            let (high, middle, low) = (x[len - 1], from_top(x, 1), from_top(x, 2));
            join(shifted(high, middle, shift), shifted(middle, low, shift))
        });
        let found = match floor == 0 && bits < 64 {
            true => last_steps([a[0], b[0]], symbol),
            false => {
                let floor = 1 << (floor + 64).saturating_sub(bits);
                steps([leading(a), leading(b)], floor + 1, symbol, &mut ())
            }
        };
        let Some(Matrix([[p, q], [r, s]])) = found else { return false };

        let [top_a, top_b] = combine::<true>(a, b, [s, q], [p, r]).0;
        numbers.len -= usize::from(top_a | top_b == 0);
        for row in &mut rows[..*row_count] {
            let ([x, y], len) = (&mut row.limbs, row.len);
            [x[len], y[len]] = combine::<false>(&mut x[..len], &mut y[..len], [p, r], [s, q]).1;
            row.len += usize::from(x[len] | y[len] != 0);
        }
    }
}

/// Sets `x` to `for_x[0] * x ± for_x[1] * y`, and `y` to `for_y[0] * y ± for_y[1] * x`. The two factors of each
/// add up to less than 2^64. It returns the last limbs that it wrote, and the carries of a sum.
#[inline(always)]
pub(super) fn combine<const SUBTRACT: bool>(
    x: &mut [u64],
    y: &mut [u64],
    for_x: [u64; 2],
    for_y: [u64; 2],
) -> ([u64; 2], [u64; 2]) {
    // The negative of a number is its complement plus 1.
    let mask = if SUBTRACT { u64::MAX } else { 0 };
    let (mut last, mut carries) = ([0; 2], [for_x[1] & mask, for_y[1] & mask]);
    for (x, y) in x.iter_mut().zip(y) {
        let new_x = wide(*x, for_x[0]) + wide(*y ^ mask, for_x[1]) + u128::from(carries[0]);
        let new_y = wide(*y, for_y[0]) + wide(*x ^ mask, for_y[1]) + u128::from(carries[1]);
        (last, carries) =
            ([new_x as u64, new_y as u64], [(new_x >> 64) as u64, (new_y >> 64) as u64]);
        [*x, *y] = last;
    }
    (last, carries)
}
