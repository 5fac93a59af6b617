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
use crate::kernel::vector::convert::{pack_far, pack_stored, store, vector_bytes};
use crate::kernel::vector::{Radix, digits_in, lanes_from, operands, vectors_in};
use crate::types::Shape;
use core::hint::assert_unchecked;
use core::mem::MaybeUninit;

/// The vectors of the longest operand on any instruction set.
const MAX_VECTORS: usize = 8;
/// Up to this many vectors, a call to follow long carries would take nearly as long as the product.
const INLINE_CARRIES_VECTORS: usize = 3;

/// How many vector registers the instruction set has: AVX-512 has 32, and AVX2 has 16.
const fn registers<S: Radix>() -> usize {
    4 * S::LANES
}

/// Whether there is a kernel for an operand of this many `vectors`. Its columns may take half the registers.
const fn is_unrolled<S: Radix>(vectors: usize) -> bool {
    4 * vectors <= registers::<S>()
}

/// Whether there are registers to sum the high halves apart, which shortens each chain of products.
const fn has_two_sums<S: Radix>(vectors: usize) -> bool {
    5 * vectors + 2 <= registers::<S>()
}

/// The unrolled code for `shape`, if there is any.
#[inline(always)]
pub fn kernel<S: Radix + Wide>(Shape { long, short, square }: Shape) -> Option<Product> {
    // With this few rows, the thin product's single loop is faster than an unrolled kernel. A build for size
    // would not unroll these kernels' loops at all.
    if cfg!(optimized_for_size)
        || short <= super::thin::max_limbs::<S>().min(vectors_in::<S>(long) + 1)
    {
        return None;
    }
    macro_rules! by_vectors {
        ($($n:literal)*) => {
            match (vectors_in::<S>(long), square) {
                $(($n, false) if const { is_unrolled::<S>($n) } => Some(product::<S, $n, false>),
                ($n, true) if const { is_unrolled::<S>($n) } => Some(product::<S, $n, true>),)*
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
                a_digits[q + 1] = simd.digits_from(a, start);
                if SQUARE {
                    b_digits[q].write(a_digits[q + 1]);
                } else if start < size_of_val(b) {
                    b_digits[q].write(simd.digits_from(b, start));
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
    let mut sums = [[simd.splat(0); 2 * MAX_VECTORS]; 2];
    unroll!(by in S::LANES + 1 => {
        let slid: [S::Word; N] = array(inlined!(|q: usize| a[q + 1].slide(a[q], by)));
        add_rows::<S, N, SQUARE, N>(simd, &mut sums, (&slid, 0), by, rows);
        if N * S::LANES < len + by {
            add_rows::<S, N, SQUARE, 1>(simd, &mut sums, (&[a[N + 1].slide(a[N], by)], N), by, rows);
        }
    });
    array(inlined!(|q: usize| sums[0][q] + sums[1][q]))
}

/// Adds the terms of `slid`, which has the vectors of `a` from `start` on, slid up `by` lanes. A high half belongs a
/// column up, so it takes the next row's slide.
///
/// The compiler unrolls these loops in a fraction of the time that it would take to inline as many copies.
#[inline(always)]
fn add_rows<S: Radix + Wide, const N: usize, const SQUARE: bool, const LEN: usize>(
    simd: S,
    sums: &mut [[S::Word; 2 * MAX_VECTORS]; 2],
    (slid, start): (&[S::Word; LEN], usize),
    by: usize,
    rows: &[u64],
) {
    unroll!(u in N => { for half in 0..2 {
        let row = (u * S::LANES + by).wrapping_sub(half);
        if (half..half + S::LANES).contains(&by) && row < rows.len() {
            let (sums, digit) = (&mut sums[if const { has_two_sums::<S>(N) } { half } else { 0 }], simd.splat(rows[row]));
            for q in start..start + LEN {
                // A square starts above its diagonal, and a slide by all the lanes leaves the first vector empty.
                let first = if SQUARE { row + by + 1 } else { by & S::LANES } as isize - (q * S::LANES) as isize;
                if let Some(slid) = lanes_from(simd, slid[q - start], first) {
                    let sum = &mut sums[q + u];
                    *sum = if half == 0 { simd.low(*sum, slid, digit) } else { simd.high(*sum, slid, digit) };
                }
            }
        }
    } });
}
