//! The schoolbook for operands of about equal lengths whose terms all fit one sum, in straight-line code.
//!
//! It broadcasts nothing. Two vectors of digits give terms of two even columns when they are multiplied as they
//! are, and two terms of the odd column between those when one has its lanes swapped.

use super::{MAX_TERMS, Planes, STARTS, columns_of, each_plane, planes};
use crate::kernel::pass::array;
use crate::kernel::scalar::Product;
use crate::kernel::simd::{Float, Word};
use crate::kernel::table::cold;
use crate::kernel::vector::convert::{pack_far, try_pack, unpack, vector_bytes};
use crate::kernel::vector::{Radix, operands, vectors_in};
use crate::types::Shape;
use core::hint::assert_unchecked;
use core::mem::MaybeUninit;

/// The vectors of the longest operand, 12 limbs.
const MAX_VECTORS: usize = MAX_TERMS / 2;

/// The unrolled code for `shape`, if there is any.
#[inline(always)]
pub fn kernel<S: Radix>(Shape { long, short, .. }: Shape) -> Option<Product> {
    match vectors_in::<S>(long) {
        vectors if vectors > vectors_in::<S>(short) + 1 => None,
        4 => Some(product::<S, 4>),
        5 => Some(product::<S, 5>),
        6 => Some(product::<S, 6>),
        7 => Some(product::<S, 7>),
        8 => Some(product::<S, 8>),
        _ => None,
    }
}

/// # Safety
/// As a [`Product`] whose long operand has `N` vectors of digits, and whose short one has at most one fewer.
unsafe extern "C-unwind" fn product<S: Radix, const N: usize>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    long: usize,
    short: usize,
) {
    const { assert!(S::LANES == 2 && N <= MAX_VECTORS) };
    let limbs = |vectors: usize| vectors * vector_bytes::<S>() / 8;
    // SAFETY: the caller's promise. With these bounds, the compiler drops the tests that cannot fail.
    let (simd, (out, a, b)) = unsafe {
        assert_unchecked(long > limbs(N - 1) && long <= limbs(N));
        assert_unchecked(short > limbs(N - 2) && short <= long);
        (S::assume(), operands((out, a, b), (long, short)))
    };
    let mut rooms = [[[MaybeUninit::uninit(); 3]; N]; 2];
    let [a_room, b_room] = &mut rooms;
    let (a, b) = (split(simd, a_room, a), split(simd, b_room, b));
    let mut sums = [[MaybeUninit::uninit(); 3]; 2 * MAX_VECTORS];
    each_plane(inlined!(|plane: usize| plane_sums(simd, &mut sums, [a, b], plane)));
    // SAFETY: each plane has written so many sums.
    pack(simd, out, unsafe { core::slice::from_raw_parts(sums.as_ptr().cast(), 2 * N) });
}

/// Turns the planes' `sums` into columns, and carries those into `out`.
#[inline(never)]
fn pack<S: Radix>(simd: S, out: &mut [MaybeUninit<u64>], sums: &[Planes<S>]) {
    let columns = inlined!(|| {
        let mut next = columns_of(simd);
        inlined!(move |index: usize| next(sums[index]))
    });
    if try_pack(simd, out, (0, sums.len()), 0, columns()).is_none() {
        cold();
        pack_far(simd, out, (0, sums.len()), 0, columns());
    }
}

/// Fills `room` with the planes of `limbs`, and with zeros past their end.
#[inline(always)]
fn split<'a, S: Radix, const N: usize>(
    simd: S,
    room: &'a mut [[MaybeUninit<S::Float>; 3]; N],
    limbs: &[u64],
) -> &'a [Planes<S>; N] {
    let mut digits = [MaybeUninit::uninit(); N];
    let digits = unpack(simd, &mut digits[..vectors_in::<S>(limbs.len())], limbs, 0);
    unroll!(q in N => {
        let planes = planes(simd, digits.get(q).copied().unwrap_or(simd.splat(0)));
        // SAFETY: it is a reference. The write keeps V8 from holding all the vectors at once.
        unroll!(plane in 3 => { unsafe { room[q][plane].as_mut_ptr().write_volatile(planes[plane]) } });
    });
    // SAFETY: it has all been written.
    unsafe { &*room.as_ptr().cast() }
}

/// Writes one `plane` of the first `2 * N` sums.
#[inline(always)]
fn plane_sums<S: Radix, const N: usize>(
    simd: S,
    sums: &mut [[MaybeUninit<S::Float>; 3]; 2 * MAX_VECTORS],
    [a, b]: [&[Planes<S>; N]; 2],
    plane: usize,
) {
    let (start, mut even_below) = (simd.splat_float(STARTS[plane]), simd.splat(0));
    let a: [S::Float; N] = array(inlined!(|q: usize| a[q][plane]));
    unroll!(k in 2 * N => {
        // Adding a negative zero changes no value, so the compiler drops that addition.
        let [mut even, mut odd] = [simd.splat_float(-0.0); 2];
        unroll!(q in N => {
            if (q..q + N).contains(&k) {
                // SAFETY: it is a reference. Reading it at each use leaves the registers to `a`.
                let y = unsafe { core::ptr::read_volatile(&b[k - q][plane]) };
                let swapped = Float::from_bits(y.to_bits().slide(y.to_bits(), 1));
                (even, odd) = (a[q].mul_add(y, even), a[q].mul_add(swapped, odd));
            }
        });
        let [first_lanes, _] = simd.interleave(even.to_bits(), odd.to_bits());
        let [_, second_lanes] = simd.interleave(even_below, odd.to_bits());
        sums[k][plane].write(S::Float::from_bits(first_lanes) + Float::from_bits(second_lanes) + start);
        even_below = even.to_bits();
    });
}
