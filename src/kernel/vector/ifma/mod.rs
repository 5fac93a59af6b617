//! The schoolbook in radix 2^52, for a multiplier that adds either half of a product to a sum.

mod looped;
mod unrolled;

use super::{Digits, Radix, Schoolbook};
use crate::kernel::ntt::Wide;
use crate::kernel::scalar::Product;
use crate::types::Shape;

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
                // A call to `memset` would cost more than these few stores.
                let zero = core::hint::black_box(simd.splat(0));
                // SAFETY: the caller promises the room, and it is all written first.
                let columns = unsafe {
                    (0..len).for_each(|index| columns.add(index).write(zero));
                    core::slice::from_raw_parts_mut(columns, len)
                };
                if core::ptr::eq(a.vectors, b.vectors) {
                    looped::square(simd, columns, a)
                } else {
                    looped::product(simd, columns, a, b)
                }
            },
        );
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
