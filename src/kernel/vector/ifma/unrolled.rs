//! The schoolbook for operands that fit in registers, fully unrolled.
//!
//! There is a kernel for each number of vectors in the long operand. It skips the rows that the short operand
//! does not have, and the slides that leave the last vector empty.

use super::with_diagonal;
use crate::kernel::ntt::Wide;
use crate::kernel::pass::array;
use crate::kernel::scalar::Product;
use crate::kernel::simd::Word;
use crate::kernel::table::cold;
use crate::kernel::vector::convert::{digits_from, pack_far, pack_stored, store, vector_bytes};
use crate::kernel::vector::{Radix, digits_in, lanes_from, operands, vectors_in};
use crate::types::Shape;
use core::hint::assert_unchecked;
use core::mem::MaybeUninit;

/// The vectors of the longest operand, 52 limbs. Its columns take half the registers.
const MAX_VECTORS: usize = 8;
/// Up to this many, there are registers to sum the high halves apart, which shortens each chain of products.
const TWO_SUMS_VECTORS: usize = 6;
/// Up to this many, a call to follow long carries would take nearly as long as the product.
const INLINE_CARRIES_VECTORS: usize = 3;

/// The unrolled code for `shape`, if there is any.
#[inline(always)]
pub fn kernel<S: Radix + Wide>(Shape { long, short, square }: Shape) -> Option<Product> {
    // So few rows are made sooner in the one loop of a thin product.
    if short <= MAX_VECTORS.min(vectors_in::<S>(long) + 1) {
        return None;
    }
    macro_rules! by_vectors {
        ($($n:literal)*) => {
            match (vectors_in::<S>(long), square) {
                $(($n, false) => Some(product::<S, $n, false>), ($n, true) => Some(product::<S, $n, true>),)*
                _ => None,
            }
        };
    }
    by_vectors!(2 3 4 5 6 7 8)
}

/// # Safety
/// As a [`Product`] whose long operand has `N` vectors of digits, on a CPU with the instruction set.
unsafe extern "C-unwind" fn product<S: Radix + Wide, const N: usize, const SQUARE: bool>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    long: usize,
    short: usize,
) {
    // SAFETY: the caller's promise.
    let simd = unsafe { S::assume() };
    const { assert!(N <= MAX_VECTORS) };
    simd.run(
        #[inline(always)]
        move || {
            let short = if SQUARE { long } else { short };
            // SAFETY: the caller's promise. With these bounds, the compiler drops the tests that cannot fail.
            let (out, a, b) = unsafe {
                assert_unchecked(
                    long > (N - 1) * vector_bytes::<S>() / 8 && long <= N * vector_bytes::<S>() / 8,
                );
                assert_unchecked(short >= 1 && short <= long);
                operands((out, a, b), (long, short))
            };
            let zero = simd.splat(0);
            // `a` has a zero vector on each side, for the slides.
            let (mut a_digits, mut b_digits) =
                ([zero; MAX_VECTORS + 2], [MaybeUninit::uninit(); N]);
            unroll!(q in N => {
                let start = q * vector_bytes::<S>();
                a_digits[q + 1] = digits_from(simd, a, start);
                if SQUARE {
                    b_digits[q].write(a_digits[q + 1]);
                } else if start < size_of_val(b) {
                    b_digits[q].write(digits_from(simd, b, start));
                }
            });
            // Broadcasts from memory leave the shuffle unit to the slides.
            let rows = core::hint::black_box(b_digits.as_ptr().cast::<u64>());
            // SAFETY: the vectors with these digits have been written.
            let rows = unsafe { core::slice::from_raw_parts(rows, digits_in::<S>(short)) };
            let mut columns =
                cross_products::<S, N, SQUARE>(simd, (&a_digits, digits_in::<S>(long)), rows);
            if SQUARE {
                unroll!(q in N => {
                    [columns[2 * q], columns[2 * q + 1]] =
                        with_diagonal(simd, [columns[2 * q], columns[2 * q + 1]], a_digits[q + 1]);
                });
            }
            pack::<S, N>(simd, out, &columns);
        },
    );
}

/// As [`try_pack`](crate::kernel::vector::convert::try_pack), with the columns in registers.
#[inline(always)]
fn pack<S: Radix + Wide, const N: usize>(
    simd: S,
    out: &mut [MaybeUninit<u64>],
    columns: &[S::Word; 2 * MAX_VECTORS],
) {
    let (zero, mask) = (simd.splat(0), (1 << S::BITS) - 1);
    let (mut digits, mut below, mut bits) = (*columns, zero, zero);
    unroll!(q in 2 * N => {
        let carries = simd.carries(columns[q]);
        digits[q] = (columns[q] & simd.splat(mask)) + carries.slide(below, 1);
        (below, bits) = (carries, bits | digits[q]);
    });
    if simd.overlap(bits, simd.splat(!mask)) {
        cold();
        if N <= INLINE_CARRIES_VECTORS {
            pack_far(simd, out, (0, 2 * N), 0, inlined!(|q: usize| columns[q]));
        } else {
            pack_stored(simd, out, 0, &{ digits }[..2 * N], 0);
        }
        return;
    }
    unroll!(q in 2 * N => {
        if q * vector_bytes::<S>() < size_of_val(out) {
            store(simd, out, q * vector_bytes::<S>(), digits[q]);
        }
    });
}

/// The columns of `a`, of `len` digits, times `rows`. A square gets only the products above the diagonal.
#[inline(always)]
fn cross_products<S: Radix + Wide, const N: usize, const SQUARE: bool>(
    simd: S,
    (a, len): (&[S::Word; MAX_VECTORS + 2], usize),
    rows: &[u64],
) -> [S::Word; 2 * MAX_VECTORS] {
    let zero = simd.splat(0);
    let mut sums = [[zero; 2 * MAX_VECTORS]; 2];
    // Adds one half of `slid` times a row of vector `u`. That is vector `q` of `a`, slid up by `by` lanes. A high
    // half belongs a column up, so it takes the next row's slide.
    let mut add = inlined!(|slid: S::Word, [q, by, u]: [usize; 3], half: usize| {
        let row = u * S::LANES + by - half;
        let first = (row + by + 1) as isize - (q * S::LANES) as isize;
        if (q, by) != (0, S::LANES)
            && let Some(slid) = lanes_from(simd, slid, if SQUARE { first } else { 0 })
        {
            let (sum, digit) = (
                &mut sums[if N <= TWO_SUMS_VECTORS { half } else { 0 }][q + u],
                simd.splat(rows[row]),
            );
            *sum =
                if half == 0 { simd.low(*sum, slid, digit) } else { simd.high(*sum, slid, digit) };
        }
    });
    let has_row = inlined!(|by: usize, u: usize, half: usize| {
        (half..half + S::LANES).contains(&by) && u * S::LANES + by - half < rows.len()
    });
    unroll!(by in S::LANES + 1 => {
        let slid: [S::Word; N] = array(inlined!(|q: usize| a[q + 1].slide(a[q], by)));
        unroll!(u in N => { unroll!(half in 2 => {
            if has_row(by, u, half) {
                unroll!(q in N => { add(slid[q], [q, by, u], half); });
            }
        }); });
        if N * S::LANES < len + by {
            let slid = zero.slide(a[N], by);
            unroll!(u in N => { unroll!(half in 2 => {
                if has_row(by, u, half) {
                    add(slid, [N, by, u], half);
                }
            }); });
        }
    });
    array(inlined!(|q: usize| sums[0][q] + sums[1][q]))
}
