//! Karatsuba, for `ceil(a.len() / 2) < b.len() <= a.len()`.
//!
//! ```text
//!        <-- h -->
//!   a = |   a0    |   a1   |        X = 2^(64 h)
//!   b = |   b0    | b1 |
//!
//!   a b = a0 b0 + (a0 b0 + a1 b1 - (a0 - a1)(b0 - b1)) X + a1 b1 X^2
//! ```
//!
//! A square takes one difference, and its three parts are squares.

use super::ladder::Ladder;
use crate::kernel::limbs::{add_signed, increment};

/// Takes `2h` limbs of `scratch`, and passes the rest on.
#[inline(never)]
pub fn mul(ladder: &Ladder, out: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
    let (scalar, half) = (&ladder.kernels.scalar, a.len().div_ceil(2));
    let ((a0, a1), (b0, b1)) = (a.split_at(half), b.split_at(half));
    let (middle, scratch) = scratch.split_at_mut(2 * half);
    let (low, high) = out.split_at_mut(2 * half);

    let (da, db) = low.split_at_mut(half);
    let a_falls = scalar.distance(da, a0, a1);
    let square = core::ptr::eq(a, b);
    let negative = !square && a_falls != scalar.distance(db, b0, b1);
    ladder.mul(middle, da, if square { da } else { db }, scratch);
    ladder.mul(low, a0, b0, scratch);
    ladder.mul(high, a1, b1, scratch);

    // With the outer products as (low0, low1) and (high0, high1), both middle quarters need
    // `low1 + high0`.
    let ((low0, low1), (high0, high1)) = (low.split_at_mut(half), high.split_at_mut(half));
    let shared = scalar.add_to(high0, low1);
    let lower = scalar.add(low1, high0, low0);
    let upper = scalar.add_to(high0, high1);
    let quarters = &mut out[half..3 * half];
    let last = match negative {
        true => i128::from(scalar.add_to(quarters, middle)),
        false => -i128::from(scalar.sub_from(quarters, middle)),
    };
    increment(&mut out[2 * half..], u64::from(shared) + u64::from(lower));
    add_signed(&mut out[3 * half..], i128::from(shared) + i128::from(upper) + last);
}
