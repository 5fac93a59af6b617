//! The schoolbook on `u128`, a row at a time.

use crate::kernel::limbs::{add_carry, double, increment, mul_add};
use crate::kernel::scalar::WIDTH;
use crate::kernel::sums::{Inline, Sums};
use core::slice;

/// Defines `SCHOOLBOOK`, whose kernels are compiled with the given attributes.
macro_rules! portable_schoolbook {
    ($(#[$attribute:meta])*) => {
        use $crate::arch::portable::schoolbook as body;
        use $crate::kernel::scalar::Schoolbook;

        portable_schoolbook!(@kernels [$(#[$attribute])*]
            product<const M: usize, const N: usize>[M, N]
            square<const N: usize>[N]
            strip<const ADD: bool, const N: usize>[ADD, N]
        );

        $(#[$attribute])*
        unsafe fn triangle<const HIGH: bool>(out: *mut u64, a: *const u64, b: *const u64, len: usize) -> u64 {
            // SAFETY: the caller's promise.
            unsafe { body::triangle::<HIGH>(out, a, b, len) }
        }

        /// Equal lengths above one strip, as two strips.
        unsafe fn halves<const N: usize>(out: *mut u64, a: *const u64, b: *const u64, _: usize, _: usize) {
            let (first, second) = (N / 2, N - N / 2);
            // SAFETY: the strips make up `b`, and each writes within the `2 * N` limbs of `out`.
            unsafe {
                SCHOOLBOOK.set_strips[first - 1](out, a, b, N, first);
                SCHOOLBOOK.add_strips[second - 1](out.add(first), a, b.add(first), N, second);
            }
        }

        /// A square above one strip, from the squares of its halves and their product.
        /// Straight-line code for these would be a tenth of the crate's build time.
        unsafe fn square_of_halves<const N: usize>(out: *mut u64, a: *const u64, _: *const u64, _: usize, _: usize) {
            let (low, high, mut cross) = (N - N / 2, N / 2, [0; N]);
            let squares = SCHOOLBOOK.squares;
            let product = SCHOOLBOOK.products[low - 1][high - 1].expect("both halves fit a strip");
            // SAFETY: the halves make up `a`, their squares `out`, and their product `cross`.
            unsafe {
                squares[low - 1](out, a, a, low, low);
                squares[high - 1](out.add(2 * low), a.add(low), a.add(low), high, high);
                product(cross.as_mut_ptr(), a, a.add(low), low, high);
                body::add_twice(core::slice::from_raw_parts_mut(out.add(low), 2 * N - low), &mut cross);
            }
        }

        pub const SCHOOLBOOK: Schoolbook = portable_schoolbook!(@table
            1 [1] 2 [1 2] 3 [1 2 3] 4 [1 2 3 4] 5 [1 2 3 4 5] 6 [1 2 3 4 5 6] 7 [1 2 3 4 5 6 7]
            8 [1 2 3 4 5 6 7 8]; 9 10 11 12 13 14 15 16
        );
    };
    (@kernels $attributes:tt $($name:ident<$(const $c:ident: $type:ty),*>[$($argument:ident),*])*) => {
        $(portable_schoolbook!(@kernel $attributes $name[$(const $c: $type),*][$($argument),*]);)*
    };
    (@kernel [$(#[$attribute:meta])*] $name:ident[$($generics:tt)*][$($argument:ident),*]) => {
        $(#[$attribute])*
        unsafe fn $name<$($generics)*>(out: *mut u64, a: *const u64, b: *const u64, long: usize, _: usize) {
            // SAFETY: the caller's promise.
            unsafe { body::$name::<$($argument),*>(out, a, b, long) }
        }
    };
    (@table $($m:literal [$($n:literal)*])*; $($long:literal)*) => {
        Schoolbook {
            assembly: false,
            products: {
                let mut products = [[None; _]; _];
                $($(products[$m - 1][$n - 1] = Some(product::<$m, $n> as _);)*)*
                $(products[$long - 1][$long - 1] = Some(halves::<$long> as _);)*
                products
            },
            squares: &[$(square::<$m>,)* $(square_of_halves::<$long>),*],
            set_strips: [$(strip::<false, $m>),*],
            add_strips: [$(strip::<true, $m>),*],
            triangles: [[triangle::<false>; _], [triangle::<true>; _]],
            long_triangles: [triangle::<false>, triangle::<true>],
        }
    };
}

/// Adds `limb * b + carry` to `sums`, and returns the limb above them.
///
/// The product and the sum are two carry chains in turn, which compilers keep in the flag.
#[inline(always)]
fn add_row(sums: &mut [u64], limb: u64, b: &[u64], mut high: u64) -> u64 {
    let (mut row, mut carry) = ([0; WIDTH], false);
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

/// Adds `2 * cross` to `sums`, which are longer and have room for it.
#[inline(never)]
pub fn add_twice(sums: &mut [u64], cross: &mut [u64]) {
    let top = cross.last().map_or(0, |limb| limb >> 63);
    double(cross);
    let (low, high) = sums.split_at_mut(cross.len());
    increment(high, top + u64::from(Inline.add_to(low, cross)));
}

/// Adds a row to an accumulator of sums, slides the accumulator up, and returns the limb that
/// leaves it.
#[inline(always)]
fn slide<const N: usize>(accumulator: &mut [u64; N], limb: u64, b: &[u64; N], carry: u64) -> u64 {
    let (top, sums) = (add_row(accumulator, limb, b, carry), *accumulator);
    *accumulator = core::array::from_fn(|j| if j + 1 < N { sums[j + 1] } else { top });
    sums[0]
}

/// # Safety
/// As a `Product` of `M` limbs by `N`.
#[inline(always)]
pub unsafe fn product<const M: usize, const N: usize>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    _long: usize,
) {
    // SAFETY: the caller promises these lengths.
    let (out, a, b) =
        unsafe { (slice::from_raw_parts_mut(out, M + N), &*a.cast::<[u64; M]>(), &*b.cast()) };
    let mut accumulator = [0; N];
    unroll!(i in M => { out[i] = slide(&mut accumulator, a[i], b, 0); });
    out[M..].copy_from_slice(&accumulator);
}

/// # Safety
/// As a `Product` of `len` limbs by `N`.
#[inline(always)]
pub unsafe fn strip<const ADD: bool, const N: usize>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    len: usize,
) {
    // SAFETY: the caller promises these lengths.
    let (out, a, b) = unsafe {
        (slice::from_raw_parts_mut(out, len + N), slice::from_raw_parts(a, len), &*b.cast())
    };
    let mut accumulator = [0; N];
    for (out, &limb) in out.iter_mut().zip(a) {
        *out = slide(&mut accumulator, limb, b, if ADD { *out } else { 0 });
    }
    out[len..].copy_from_slice(&accumulator);
}

/// # Safety
/// As a `Product` that squares `N` limbs.
#[inline(always)]
pub unsafe fn square<const N: usize>(out: *mut u64, a: *const u64, _b: *const u64, _long: usize) {
    // SAFETY: the caller promises these lengths.
    let (out, a) = unsafe { (slice::from_raw_parts_mut(out, 2 * N), &*a.cast::<[u64; N]>()) };
    let mut cross = [0; 2 * WIDTH];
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

/// It sums a column of terms at a time, in three limbs.
///
/// # Safety
/// As a `Triangle`.
#[inline(always)]
pub unsafe fn triangle<const HIGH: bool>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    len: usize,
) -> u64 {
    let mut carry = 0_u128;
    let column = |a: &[u64], b: &[u64]| {
        let (mut sum, mut top) = (carry, 0_u64);
        for (&x, &y) in a.iter().zip(b.iter().rev()) {
            let over;
            (sum, over) = sum.overflowing_add(u128::from(x) * u128::from(y));
            top += u64::from(over);
        }
        carry = sum >> 64 | u128::from(top) << 64;
        sum as u64
    };
    // SAFETY: the caller's promise.
    unsafe { super::by_columns::<HIGH>(out, [a, b], len, column) }
}
