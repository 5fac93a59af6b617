//! The schoolbook on `u128`, a row at a time. `multiversion` adds a `mulx` clone of each kernel.

use crate::kernel::limbs::{add_carry, mul_add};
use crate::kernel::scalar::{BALANCED, Schoolbook};
use core::slice;
use multiversion::multiversion;

macro_rules! widths {
    ($kernel:ident $(, $parameter:literal)?) => {
        [
            $kernel::<$($parameter,)? 1>, $kernel::<$($parameter,)? 2>,
            $kernel::<$($parameter,)? 3>, $kernel::<$($parameter,)? 4>,
            $kernel::<$($parameter,)? 5>, $kernel::<$($parameter,)? 6>,
            $kernel::<$($parameter,)? 7>, $kernel::<$($parameter,)? 8>,
        ]
    };
}

macro_rules! table {
    ($($short:literal)*; $($long:literal)*) => {
        Schoolbook {
            products: [$(widths!(product, $short)),*],
            balanced: [$(balanced::<$long>),*],
            squares: [$(square::<$short>,)* $(square::<$long>),*],
            long_squares: &[],
            set_strips: widths!(strip, false),
            add_strips: widths!(strip, true),
        }
    };
}

pub const SCHOOLBOOK: Schoolbook = table!(1 2 3 4 5 6 7 8; 9 10 11 12 13 14 15 16);

/// Adds `limb * b + carry` to `sums`, and returns the limb above them.
///
/// The product and the sum are two carry chains in turn, which compilers keep in the flag.
#[inline(always)]
fn add_row(sums: &mut [u64], limb: u64, b: &[u64], mut high: u64) -> u64 {
    let (mut row, mut carry) = ([0; BALANCED], false);
    for j in 0..b.len() {
        let (low, next) = mul_add(limb, b[j], 0, 0);
        (row[j], carry) = add_carry(low, high, carry);
        high = next;
    }
    (high, carry) = (high.wrapping_add(carry.into()), false);
    for j in 0..b.len() {
        (sums[j], carry) = add_carry(sums[j], row[j], carry);
    }
    high.wrapping_add(carry.into())
}

/// Adds a row to a window of sums, slides the window up, and returns the limb that leaves it.
#[inline(always)]
fn slide<const N: usize>(window: &mut [u64; N], limb: u64, b: &[u64; N], carry: u64) -> u64 {
    let (top, sums) = (add_row(window, limb, b, carry), *window);
    *window = core::array::from_fn(|j| if j + 1 < N { sums[j + 1] } else { top });
    sums[0]
}

#[multiversion(targets("x86_64+bmi2"))]
unsafe fn product<const M: usize, const N: usize>(out: *mut u64, a: *const u64, b: *const u64) {
    // SAFETY: the caller promises these lengths.
    let (out, a, b) =
        unsafe { (slice::from_raw_parts_mut(out, M + N), &*a.cast::<[u64; M]>(), &*b.cast()) };
    let mut window = [0; N];
    unroll!(i in M => { out[i] = slide(&mut window, a[i], b, 0); });
    out[M..].copy_from_slice(&window);
}

unsafe fn balanced<const N: usize>(out: *mut u64, a: *const u64, b: *const u64) {
    let first = N / 2;
    // SAFETY: the strips make up `b`, and each writes within the `2 * N` limbs of `out`.
    unsafe {
        SCHOOLBOOK.set_strips[first - 1](out, a, b, N);
        SCHOOLBOOK.add_strips[N - first - 1](out.add(first), a, b.add(first), N);
    }
}

#[multiversion(targets("x86_64+bmi2"))]
unsafe fn strip<const ADD: bool, const N: usize>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    len: usize,
) {
    // SAFETY: the caller promises these lengths.
    let (out, a, b) = unsafe {
        (slice::from_raw_parts_mut(out, len + N), slice::from_raw_parts(a, len), &*b.cast())
    };
    let mut window = [0; N];
    for (out, &limb) in out.iter_mut().zip(a) {
        *out = slide(&mut window, limb, b, if ADD { *out } else { 0 });
    }
    out[len..].copy_from_slice(&window);
}

#[multiversion(targets("x86_64+bmi2"))]
unsafe fn square<const N: usize>(out: *mut u64, a: *const u64) {
    // SAFETY: the caller promises these lengths.
    let (out, a) = unsafe { (slice::from_raw_parts_mut(out, 2 * N), &*a.cast::<[u64; N]>()) };
    let mut cross = [0; 2 * BALANCED];
    unroll!(i in N => { cross[N + i] = add_row(&mut cross[2 * i + 1..], a[i], &a[i + 1..], 0); });
    let (mut below, mut carry) = (0, false);
    unroll!(i in N => {
        let (low, high) = mul_add(a[i], a[i], 0, 0);
        for (at, half) in [(2 * i, low), (2 * i + 1, high)] {
            (out[at], carry) = add_carry(cross[at] << 1 | below >> 63, half, carry);
            below = cross[at];
        }
    });
}
