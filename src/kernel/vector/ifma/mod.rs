//! The schoolbook in radix 2^52, for a multiplier that adds either half of a product to a sum.

mod looped;
mod thin;
mod unrolled;

use super::{Band, Digits, Radix, Schoolbook, cleared};
use crate::kernel::ntt::Wide;
use crate::kernel::scalar::Product;
use crate::types::Shape;
use core::mem::MaybeUninit;

pub struct Ifma;

impl<S: Radix + Wide> Schoolbook<S> for Ifma {
    const DIGIT_BITS: u32 = S::BITS;
    const IN_DOUBLES: bool = false;

    #[inline(always)]
    unsafe fn mul(
        simd: S,
        columns: *mut S::Word,
        _spare: *mut S::Word,
        a: Digits<S>,
        b: Digits<S>,
    ) {
        simd.run(
            #[inline(always)]
            move || {
                let len = a.vectors.len() + b.vectors.len();
                // SAFETY: the caller promises the room.
                let columns = unsafe { cleared(simd, columns, len) };
                if core::ptr::eq(a.vectors, b.vectors) {
                    looped::square(simd, columns, a)
                } else {
                    looped::product(simd, columns, a, b)
                }
            },
        );
    }

    #[inline(always)]
    unsafe fn band(simd: S, sums: [*mut S::Word; 2], a: Digits<S>, b: Digits<S>, band: Band) {
        // SAFETY: the caller promises the room.
        let columns = unsafe { cleared(simd, sums[0], a.vectors.len() + b.vectors.len()) };
        looped::band(simd, columns, a, b, band);
    }

    #[inline(always)]
    fn try_thin(simd: S, out: &mut [MaybeUninit<u64>], a: &[u64], b: &[u64]) -> bool {
        thin::try_mul(simd, out, a, b)
    }

    #[inline(always)]
    fn try_in_registers(
        _simd: S,
        columns: &mut [MaybeUninit<S::Word>],
        a: Digits<S>,
        b: Digits<S>,
        widest: usize,
    ) -> bool {
        unrolled::try_part(columns, a, b, widest)
    }

    #[inline(always)]
    fn unrolled(shape: Shape) -> Option<Product> {
        unrolled::kernel::<S>(shape)
    }
}

/// Doubles two vectors of cross products, and adds the squares of the `digits` that go with them.
#[inline(always)]
fn with_diagonal<S: Radix + Wide>(simd: S, cross: [S::Word; 2], digits: S::Word) -> [S::Word; 2] {
    let [low, high] = simd.both([simd.splat(0); 2], digits, digits);
    let [low, high] = simd.interleave(low, high);
    [cross[0] + cross[0] + low, cross[1] + cross[1] + high]
}

impl<S: Radix + Wide> super::accumulators::Terms<S> for Ifma {
    type Sum = [S::Word; 2];
    const MAX_TERMS: Option<usize> = None;

    #[inline(always)]
    fn start(_simd: S, halves: [S::Word; 2]) -> Self::Sum {
        halves
    }

    #[inline(always)]
    fn add(simd: S, sum: Self::Sum, x: S::Word, y: S::Word) -> Self::Sum {
        simd.both(sum, x, y)
    }

    #[inline(always)]
    fn halves(_simd: S, sum: Self::Sum) -> [S::Word; 2] {
        sum
    }
}
