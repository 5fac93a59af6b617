//! Montgomery's product in lanes for a short modulus, a row at a time, with the columns in registers.
//!
//! It is for IFMA, which adds each half of a term straight to its column, and ignores the bits above a digit.

use crate::kernel::table::cold;
use crate::kernel::vector::accumulators::{Accumulating, Terms};
use crate::kernel::vector::convert::digit_mask;

/// Adds `x` times each of `digits` to the columns from `first` on.
#[inline(always)]
fn add_row<S: Accumulating>(
    simd: S,
    columns: &mut [S::Word],
    first: usize,
    x: S::Word,
    digits: &[S::Word],
) {
    for index in 0..digits.len() {
        let sum = S::Schoolbook::start(simd, [columns[first + index], columns[first + index + 1]]);
        let sum = <S::Schoolbook as Terms<S>>::add(simd, sum, x, digits[index]);
        [columns[first + index], columns[first + index + 1]] = S::Schoolbook::halves(simd, sum);
    }
}

/// The low and the high columns of the square of `a`.
#[inline(always)]
fn square<S: Accumulating, const N: usize>(simd: S, a: &[S::Word; N]) -> [[S::Word; N]; 2] {
    let mut halves = [[simd.splat(0); N]; 2];
    let columns = halves.as_flattened_mut();
    unroll!(pair in N.div_ceil(2) => { unroll!(second in 2 => {
        let row = 2 * pair + second;
        if row < N {
            add_row(simd, columns, 2 * row + 1, a[row], &a[row + 1..]);
            // No later row has a term in these two columns.
            unroll!(half in 2 => { columns[2 * row + half] = columns[2 * row + half] + columns[2 * row + half]; });
            add_row(simd, columns, 2 * row, a[row], &a[row..=row]);
        }
    }); });
    halves
}

/// Divides by the radix `N` times over, and returns the digits that are left. `low` has the first `N` columns. Before each
/// division, `add_terms` gets the row's index and the columns that are not yet cleared, with room for one more.
#[inline(always)]
fn reduce<S: Accumulating, const N: usize>(
    simd: S,
    mut low: [S::Word; N],
    modulus: &[S::Word; N],
    add_terms: impl Fn(usize, &mut [S::Word]),
) -> [S::Word; N] {
    let zero = simd.splat(0);
    for row in 0..N {
        let mut room = [low, [zero; N]];
        let columns = &mut room.as_flattened_mut()[..=N];
        add_terms(row, columns);
        add_row(simd, columns, 1, columns[0], &modulus[1..]);
        columns[1] = columns[1] + simd.carries(columns[0]);
        #[allow(
            clippy::manual_memcpy,
            reason = "a copy of memory would take the columns out of their registers"
        )]
        for index in 0..N {
            low[index] = columns[index + 1];
        }
    }
    // Random columns almost never pass a carry on. Each round settles at least one more digit.
    loop {
        let (mut carry, mut bits) = (zero, zero);
        for index in 0..N {
            (low[index], carry) =
                ((low[index] & digit_mask(simd)) + carry, simd.carries(low[index]));
            bits = bits | low[index];
        }
        if !simd.overlap(bits, simd.splat(u64::MAX << S::DIGIT_BITS)) {
            return low;
        }
        cold();
    }
}

/// As [`super::steps`], for numbers of `N` digits.
#[inline(always)]
pub fn steps<S: Accumulating, const N: usize>(
    simd: S,
    modulus: &[u64],
    a: &mut [u64],
    (squarings, factor): (u32, Option<&[u64]>),
) {
    let digits = inlined!(|number| -> &[S::Word; N] {
        simd.view(number)[super::PADDING..].first_chunk().expect("the number has its digits")
    });
    let modulus = digits(modulus);
    let a: &mut [S::Word; N] =
        simd.view_mut(a)[super::PADDING..].first_chunk_mut().expect("the number has its digits");
    for _ in 0..squarings {
        let [low, high] = square(simd, a);
        *a = reduce(
            simd,
            low,
            modulus,
            inlined!(|row: usize, columns: &mut [S::Word]| columns[N] = high[row]),
        );
    }
    if let Some(factor) = factor {
        let factor = digits(factor);
        let add_terms = inlined!(|row: usize, columns: &mut [S::Word]| add_row(
            simd, columns, 0, a[row], factor
        ));
        *a = reduce(simd, [simd.splat(0); N], modulus, add_terms);
    }
}
