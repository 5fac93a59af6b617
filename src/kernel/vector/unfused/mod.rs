//! The schoolbook in radix 2^48, in doubles with no FMA. `docs/schoolbook.md` proves it exact.
//!
//! A digit is two halves of 24 bits, whose products a double holds. As in Karatsuba's method, three
//! of those make a product of digits: of the low halves, of the high ones, and of their
//! differences. Each is summed in a *plane* of its own.

mod looped;
mod unrolled;

use super::{Band, Digits, Radix, Schoolbook, cleared};
use crate::kernel::scalar::Product;
use crate::kernel::simd::{Float, Simd, Word};
use crate::types::Shape;

const HALF_BITS: u32 = 24;
/// The most terms that a plane's sum can take.
const MAX_TERMS: usize = 16;

/// From here to twice as much, doubles are the integers.
const INTEGERS: f64 = (1_u64 << 52) as f64;
/// From here to twice as much, doubles are the multiples of `2^HALF_BITS`.
const MULTIPLES: f64 = INTEGERS * (1 << HALF_BITS) as f64;
/// What each plane's sums start from.
const STARTS: [f64; 3] = [INTEGERS, INTEGERS, 0.0];
const _: () = assert!((MAX_TERMS as u64) << (2 * HALF_BITS) <= INTEGERS as u64);

/// One vector of each plane.
type Planes<S> = [<S as Simd>::Float; 3];

pub struct Unfused;

impl<S: Radix> Schoolbook<S> for Unfused {
    const DIGIT_BITS: u32 = 2 * HALF_BITS;
    const IN_DOUBLES: bool = true;

    #[inline(always)]
    unsafe fn mul(simd: S, columns: *mut S::Word, _: *mut S::Word, a: Digits<S>, b: Digits<S>) {
        // SAFETY: the caller promises the room.
        let columns = unsafe { cleared(simd, columns, a.vectors.len() + b.vectors.len()) };
        if core::ptr::eq(a.vectors, b.vectors) {
            looped::square(simd, columns, a.vectors);
        } else {
            looped::add_product(simd, columns, 0, a.vectors, b.vectors);
        }
    }

    #[inline(always)]
    unsafe fn band(simd: S, sums: [*mut S::Word; 2], a: Digits<S>, b: Digits<S>, band: Band) {
        // SAFETY: the caller promises the room.
        let columns = unsafe { cleared(simd, sums[0], band.end) };
        looped::add_product(simd, columns, band.first, a.vectors, b.vectors);
    }

    #[inline(always)]
    fn unrolled(shape: Shape) -> Option<Product> {
        unrolled::kernel::<S>(shape)
    }
}

/// Calls `body` with the index of each plane. With its count hidden this stays a loop, which keeps a module small.
#[inline(always)]
fn each_plane(body: impl FnMut(usize)) {
    (0..core::hint::black_box(3).min(3)).for_each(body);
}

/// The digits' low halves, their high halves, and the differences of those.
#[inline(always)]
fn planes<S: Simd>(simd: S, digits: S::Word) -> [S::Float; 3] {
    let integers = simd.splat_float(INTEGERS);
    let low = S::Float::from_bits(digits & simd.splat((1 << HALF_BITS) - 1) | integers.to_bits());
    let high = S::Float::from_bits(digits >> HALF_BITS | integers.to_bits());
    [low - integers, high - integers, low - high]
}

/// The signed integers `[low, high]` for which the sum of the digits' products is
/// `low + high * 2^48`, from the planes' sums.
#[inline(always)]
fn low_and_high<S: Simd>(simd: S, [lows, highs, differences]: [S::Float; 3]) -> [S::Word; 2] {
    let middle = (lows - differences) + (highs - simd.splat_float(2.0 * INTEGERS));
    let rounded = middle + simd.splat_float(MULTIPLES);
    let rest = middle - (rounded - simd.splat_float(MULTIPLES + 1.5 * INTEGERS));
    // The shift drops the bits that `rest` has from its own start.
    const { assert!((1.5 * INTEGERS).to_bits() << HALF_BITS == 0) };
    [
        lows.to_bits() + (rest.to_bits() << HALF_BITS) - simd.splat(INTEGERS.to_bits()),
        highs.to_bits() + rounded.to_bits() - simd.splat(INTEGERS.to_bits() + MULTIPLES.to_bits()),
    ]
}

/// Turns the planes' sums for one vector after another into columns. Each high part belongs to the next column.
#[inline(always)]
fn columns_of<S: Simd>(simd: S) -> impl FnMut(Planes<S>) -> S::Word {
    let mut below = simd.splat(0);
    inlined!(move |sums: Planes<S>| {
        let [low, high] = low_and_high(simd, sums);
        low + high.slide(core::mem::replace(&mut below, high), 1)
    })
}
