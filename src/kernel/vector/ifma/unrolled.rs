//! The schoolbook for operands that fit in registers, fully unrolled.
//!
//! There is a kernel for each number of vectors in the long operand. It skips the rows that the short operand
//! does not have, and the slides that leave the last vector empty. The longer kernels also multiply the parts of
//! Karatsuba's method, from digits to columns.

use super::with_diagonal;
use crate::kernel::ntt::Wide;
use crate::kernel::pass::array;
use crate::kernel::scalar::Product;
use crate::kernel::simd::{Simd, Word};
use crate::kernel::table::cold;
use crate::kernel::vector::convert::{pack_far, pack_stored, store, vector_bytes};
use crate::kernel::vector::{Digits, Radix, digits_in, lanes_from, operands, vectors_in};
use crate::types::Shape;
use core::hint::{assert_unchecked, black_box};
use core::mem::MaybeUninit;
use core::slice::from_raw_parts;

/// The vectors of the longest operand on any instruction set.
const MAX_VECTORS: usize = 10;
/// Up to this many vectors, a call to follow long carries would take nearly as long as the product.
const INLINE_CARRIES_VECTORS: usize = 3;
/// Up to this many vectors, multiplying by a few zero digits is faster than testing for each.
const COARSE_VECTORS: usize = 4;
/// Nearly every short operand that comes here has this many digits.
const UNTESTED_ROWS: usize = 5;

/// The vectors of columns for two operands of `N` vectors, in pairs.
type Columns<S, const N: usize> = [[<S as Simd>::Word; 2]; N];

/// How many vector registers the instruction set has: AVX-512 has 32, and AVX2 has 16.
const fn registers<S: Radix>() -> usize {
    4 * S::LANES
}

/// Whether there is a kernel for an operand of this many `vectors`. The registers hold its columns, one slide of it,
/// and a digit of the other operand. A product stops sooner, where two of its kernels just fit the instruction cache.
const fn is_unrolled<S: Radix>(vectors: usize, square: bool) -> bool {
    if square { 3 * vectors + 2 <= registers::<S>() } else { 4 * vectors <= registers::<S>() }
}

/// Whether that kernel also takes a part of Karatsuba's method. No shorter part is worth splitting off.
const fn has_part<S: Radix>(vectors: usize, square: bool) -> bool {
    vectors >= 4 && is_unrolled::<S>(vectors, square) && !cfg!(optimized_for_size)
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
                $(($n, false) if const { is_unrolled::<S>($n, false) } => Some(product::<S, $n, false, false>),
                ($n, true) if const { is_unrolled::<S>($n, true) } => Some(product::<S, $n, true, false>),)*
                _ => None,
            }
        };
    }
    by_vectors!(2 3 4 5 6 7 8 9 10)
}

/// As [`Schoolbook::try_in_registers`](crate::kernel::vector::Schoolbook::try_in_registers).
#[inline(always)]
pub fn try_part<S: Radix + Wide>(
    columns: &mut [MaybeUninit<S::Word>],
    a: Digits<S>,
    b: Digits<S>,
    widest: usize,
) -> bool {
    macro_rules! by_vectors {
        ($square:literal: $($n:literal)*) => {
            [$(if const { has_part::<S>($n, $square) } { Some(product::<S, $n, $square, true>) } else { None }),*]
        };
    }
    let parts: &[[Option<Product>; _]; 2] =
        const { &[by_vectors!(false: 2 3 4 5 6 7 8 9 10), by_vectors!(true: 2 3 4 5 6 7 8 9 10)] };
    let square = core::ptr::eq(a.vectors, b.vectors);
    // A product's kernel is as fast on an operand that is a vector short. One kernel for all parts stays in the cache.
    let vectors = a.vectors.len() + usize::from(!square && a.vectors.len() < widest);
    let part = parts[usize::from(square)].get(vectors.wrapping_sub(2));
    let (Some(Some(part)), true) = (part, a.len >= b.len) else { return false };
    assert!(columns.len() == a.vectors.len() + b.vectors.len());
    let [x, y] = [a, b].map(|digits| digits.vectors.as_ptr().cast());
    // SAFETY: the kernel is for the vectors of `a`, and the other lengths have just been checked.
    unsafe { part(columns.as_mut_ptr().cast(), x, y, a.len, b.len) };
    true
}

/// # Safety
/// As a [`Product`] whose long operand has `N` vectors of digits, on a CPU with the instruction set. For a `PART` of
/// Karatsuba's method, the operands are such vectors, their lengths are in digits, and `out` takes the columns.
/// Unless it is squared, the long operand of a part may have one vector fewer.
unsafe extern "C-unwind" fn product<
    S: Radix + Wide,
    const N: usize,
    const SQUARE: bool,
    const PART: bool,
>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    long: usize,
    short: usize,
) {
    // SAFETY: the caller's promise.
    unsafe { whole_or_part::<S, N, SQUARE>((out, a, b), (long, short), PART) }
}

/// Whole products and parts share this code, which is long.
///
/// # Safety
/// As [`product`].
#[inline(always)]
unsafe fn whole_or_part<S: Radix + Wide, const N: usize, const SQUARE: bool>(
    (out, a, b): (*mut u64, *const u64, *const u64),
    (long, short): (usize, usize),
    is_part: bool,
) {
    // SAFETY: the caller's promise.
    let simd = unsafe { S::assume() };
    const { assert!(N <= MAX_VECTORS) };
    simd.run(
        #[inline(always)]
        move || {
            let short = if SQUARE { long } else { short };
            let is_part = const { has_part::<S>(N, SQUARE) } && is_part;
            // SAFETY: this is only called for a whole product, for which the caller promises these bounds. With them,
            // the compiler drops the tests that cannot fail.
            let limbs = inlined!(|| unsafe {
                assert_unchecked(
                    long > (N - 1) * vector_bytes::<S>() / 8 && long <= N * vector_bytes::<S>() / 8,
                );
                assert_unchecked(short >= 1 && short <= long);
                operands((out, a, b), (long, short))
            });
            // `a` has a zero vector on each side, for the slides.
            let (mut a_digits, mut b_digits) =
                ([simd.splat(0); MAX_VECTORS + 2], [MaybeUninit::uninit(); N]);
            let (rows, [a_len, b_len]) = if is_part {
                let least = (N - 1) * S::LANES + 1;
                unroll!(q in N => {
                    if SQUARE || q + 1 < N || long >= least {
                        // SAFETY: the caller promises this vector.
                        a_digits[q + 1] = unsafe { *a.cast::<S::Word>().add(q) };
                    }
                });
                (b.cast::<S::Word>(), [if SQUARE { long } else { long.max(least) }, short])
            } else {
                let (_, a, b) = limbs();
                unroll!(q in N => {
                    let start = q * vector_bytes::<S>();
                    a_digits[q + 1] = simd.digits_from(a, start);
                    if SQUARE {
                        b_digits[q].write(a_digits[q + 1]);
                    } else if start < size_of_val(b) {
                        b_digits[q].write(simd.digits_from(b, start));
                    }
                });
                (b_digits.as_ptr().cast(), [digits_in::<S>(long), digits_in::<S>(short)])
            };
            // SAFETY: the caller promises the bounds, and the vectors with these digits have been written.
            let rows = unsafe {
                assert_unchecked(a_len > (N - 1) * S::LANES && a_len <= N * S::LANES && b_len >= 1);
                // Broadcasts from memory leave the shuffle unit to the slides.
                Digits {
                    vectors: from_raw_parts(black_box(rows), b_len.div_ceil(S::LANES)),
                    len: b_len,
                }
            };
            let mut columns = cross_products::<S, N, SQUARE>(simd, (&a_digits, a_len), rows);
            if SQUARE {
                unroll!(q in N => { columns[q] = with_diagonal(simd, columns[q], a_digits[q + 1]); });
            }
            if !is_part {
                return pack::<S, N>(simd, limbs().0, &columns);
            }
            unroll!(pair in N => { for q in 2 * pair..2 * pair + 2 {
                if q < long.div_ceil(S::LANES) + rows.vectors.len() {
                    // SAFETY: there is room for as many vectors as both operands have.
                    unsafe { out.cast::<S::Word>().add(q).write(columns.as_flattened()[q]) };
                }
            } });
        },
    );
}

/// As [`try_pack`](crate::kernel::vector::convert::try_pack), with the columns in registers.
#[inline(always)]
fn pack<S: Radix + Wide, const N: usize>(
    simd: S,
    out: &mut [MaybeUninit<u64>],
    columns: &Columns<S, N>,
) {
    let (zero, mask) = (simd.splat(0), (1 << S::BITS) - 1);
    let (mut room, mut below, mut bits) = (*columns, zero, zero);
    let (columns, digits) = (columns.as_flattened(), room.as_flattened_mut());
    unroll!(pair in N => { for q in 2 * pair..2 * pair + 2 {
        let carries = simd.carries(columns[q]);
        digits[q] = (columns[q] & simd.splat(mask)) + carries.slide(below, 1);
        (below, bits) = (carries, bits | digits[q]);
    } });
    if simd.overlap(bits, simd.splat(!mask)) {
        cold();
        if N <= INLINE_CARRIES_VECTORS {
            pack_far(simd, out, (0, 2 * N), 0, inlined!(|q: usize| columns[q]));
        } else {
            pack_stored(simd, out, 0, { room }.as_flattened(), 0);
        }
        return;
    }
    unroll!(pair in N => { for q in 2 * pair..2 * pair + 2 {
        if q * vector_bytes::<S>() < size_of_val(out) {
            store(simd, out, q * vector_bytes::<S>(), digits[q]);
        }
    } });
}

/// The columns of `a`, of `len` digits, times `rows`. A square gets only the products above the diagonal.
#[inline(always)]
fn cross_products<S: Radix + Wide, const N: usize, const SQUARE: bool>(
    simd: S,
    (a, len): (&[S::Word; MAX_VECTORS + 2], usize),
    rows: Digits<S>,
) -> Columns<S, N> {
    let mut sums = [[[simd.splat(0); 2]; N]; 2];
    unroll!(by in S::LANES + 1 => {
        let slid: [S::Word; N] = array(inlined!(|q: usize| a[q + 1].slide(a[q], by)));
        add_rows::<S, N, SQUARE, N>(simd, &mut sums, (&slid, 0), by, rows);
        if N * S::LANES < len + by {
            add_rows::<S, N, SQUARE, 1>(simd, &mut sums, (&[a[N + 1].slide(a[N], by)], N), by, rows);
        }
    });
    let [lows, highs] = &sums;
    array(inlined!(|pair: usize| [lows[pair][0] + highs[pair][0], lows[pair][1] + highs[pair][1]]))
}

/// Adds the terms of `slid`, which has the vectors of `a` from `start` on, slid up `by` lanes. A high half belongs a
/// column up, so it takes the next row's slide.
///
/// The compiler unrolls these loops in a fraction of the time that it would take to inline as many copies.
#[inline(always)]
fn add_rows<S: Radix + Wide, const N: usize, const SQUARE: bool, const LEN: usize>(
    simd: S,
    sums: &mut [Columns<S, N>; 2],
    (slid, start): (&[S::Word; LEN], usize),
    by: usize,
    rows: Digits<S>,
) {
    unroll!(u in N => { for half in 0..2 {
        let row = (u * S::LANES + by).wrapping_sub(half);
        // A short product spends more on tests than on terms. So it tests both halves alike, and the first rows not at all.
        let is_needed = if const { !SQUARE && N <= COARSE_VECTORS } {
            let lowest = u * S::LANES + by.saturating_sub(1);
            lowest < UNTESTED_ROWS.min(S::LANES) || lowest < rows.len
        } else {
            row < rows.len
        };
        if (half..half + S::LANES).contains(&by) && is_needed {
            // SAFETY: the row is in a vector that has a digit. Any lanes past the last digit are zero.
            let digit = simd.splat(unsafe { *rows.vectors.as_ptr().cast::<u64>().add(row) });
            let sums = sums[if const { has_two_sums::<S>(N) } { half } else { 0 }].as_flattened_mut();
            for q in if SQUARE { start.max(u) } else { start }..start + LEN {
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
