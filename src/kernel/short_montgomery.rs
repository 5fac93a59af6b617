//! Products in Montgomery's form under a short modulus, which go straight from one kernel to the next.

use super::Kernels;
use super::limbs::{increment, mul_add};
use super::modular_sums;
use super::number::limb_inverse;
use super::scalar::{MAX_UNROLLED, Product, Scalar, WIDTH};
use super::table::Unit;
use crate::types::{Half, Shape, Sign};
use core::hint::select_unpredictable;
use core::mem::MaybeUninit;

/// The kernels for one odd modulus of `n` limbs, up to [`Self::MAX_LIMBS`]. They need no other memory.
#[derive(Clone)]
pub struct ShortMontgomery {
    scalar: &'static Scalar,
    /// The length `n`, and the kernels for a product and for a square of that length.
    len: usize,
    product: Product,
    square: Product,
    /// The low limbs of the modulus's inverse.
    inverse: [u64; MAX_UNROLLED],
}

impl ShortMontgomery {
    const MAX_LIMBS: usize = MAX_UNROLLED;

    /// It is `None` if the modulus is too long, or unless `unit` names a multiplier that has a kernel for each shape.
    #[inline(always)]
    pub fn new(
        kernels: &'static Kernels,
        modulus: &[u64],
        unit: impl Fn(Shape) -> Option<Unit>,
    ) -> Option<Self> {
        let len = Some(modulus.len()).filter(|&len| len <= Self::MAX_LIMBS)?;
        let kernel = inlined!(|shape: Shape| unit(shape)?.kernel(kernels, shape));
        let (product, square) = (kernel(Shape::product(len, len))?, kernel(Shape::square(len))?);
        let mut inverse = [0; _];
        inverse[0] = limb_inverse(modulus[0]);
        if let [low, high] = *modulus {
            // One of Newton's steps gives the inverse its second limb.
            let error =
                mul_add(inverse[0], low, 0, 0).1.wrapping_add(inverse[0].wrapping_mul(high));
            inverse[1] = inverse[0].wrapping_mul(error).wrapping_neg();
        }
        Some(Self { scalar: &kernels.scalar, len, product, square, inverse })
    }

    /// A modulus of `len` limbs that does not fit the registers is reduced by two triangles. The caller must then
    /// set this room to its whole inverse.
    #[inline(always)]
    pub fn whole_inverse(&mut self, len: usize) -> Option<&mut [u64]> {
        (len > WIDTH).then(|| &mut self.inverse[..len])
    }

    /// Sets `out` to the least residue of `product / B^n`.
    #[inline(always)]
    pub fn reduce(&self, out: &mut [u64], product: &[u64], modulus: &[u64]) {
        assert!(out.len() == modulus.len() && product.len() == 2 * modulus.len());
        if modulus.len() > WIDTH {
            return self.reduce_by_triangles(out, product, modulus);
        }
        let (kernel, inverse) =
            (self.scalar.reduction(modulus.len()), self.inverse[0].wrapping_neg());
        // SAFETY: the kernel is for this length.
        unsafe { kernel(out.as_mut_ptr(), product.as_ptr(), modulus.as_ptr(), inverse) }
    }

    /// The quotient's product with the modulus has the same low half as `product`. So the true guard of its high
    /// half is known, and an estimate is one too small just if its guard is larger than that.
    #[inline(never)]
    fn reduce_by_triangles(&self, out: &mut [u64], product: &[u64], modulus: &[u64]) {
        let (len, mut room) = (modulus.len(), [[0; MAX_UNROLLED]; 2]);
        let ([quotient, multiple], (low, high)) =
            (room.each_mut().map(|limbs| &mut limbs[..len]), product.split_at(len));
        self.scalar.triangle(Half::Low, quotient, low, &self.inverse[..len]);
        if self.scalar.triangle(Half::High, multiple, quotient, modulus) > low[len - 1] {
            increment(multiple, 1);
        }
        modular_sums::set(out, Some(high), multiple, Sign::Minus, modulus);
    }

    /// Squares `a` so many times, and then multiplies it by any `factor`. It [reduces](Self::reduce) each product.
    #[inline(always)]
    pub fn steps(&self, a: &mut [u64], squarings: u64, factor: Option<&[u64]>, modulus: &[u64]) {
        let len = modulus.len();
        assert!(
            len == self.len && a.len() == len && factor.is_none_or(|factor| factor.len() == len)
        );
        if len == 1 {
            let factor = factor.map(|factor| factor[0]);
            return a[0] = one_limb(a[0], squarings, factor, modulus[0], self.inverse[0]);
        } else if len == 2 {
            return two_limbs(a, squarings, factor, modulus, &self.inverse);
        }
        let mut room = MaybeUninit::<[u64; 2 * MAX_UNROLLED]>::uninit();
        let mut step = inlined!(|factor: Option<&[u64]>| {
            let kernel = if factor.is_some() { self.product } else { self.square };
            let product = room.as_mut_ptr().cast();
            // SAFETY: the kernel is for this shape, and writes the whole product, which fits the room.
            let product = unsafe {
                kernel(product, a.as_ptr(), factor.unwrap_or(a).as_ptr(), len, len);
                core::slice::from_raw_parts(product, 2 * len)
            };
            self.reduce(a, product, modulus);
        });
        for _ in 0..squarings {
            step(None);
        }
        if factor.is_some() {
            step(factor);
        }
    }
}

/// Squares `x` so many times, and then multiplies it by any `factor`. Each product is reduced as by a
/// [`Reduction`](super::montgomery::Reduction).
///
/// With one limb or two this beats a pair of kernels, which must pass their limbs through memory.
#[inline(always)]
fn steps<T: Copy>(x: T, squarings: u64, factor: Option<T>, mul: impl Fn(T, T) -> T) -> T {
    let x = (0..squarings).fold(x, |x, _| mul(x, x));
    factor.map_or(x, |factor| mul(x, factor))
}

/// The [`steps`] under a modulus of one limb.
#[inline]
fn one_limb(x: u64, squarings: u64, factor: Option<u64>, modulus: u64, inverse: u64) -> u64 {
    steps(x, squarings, factor, |x, y| {
        // This multiple of the modulus has the product's low half, so only the high halves differ.
        let (low, high) = mul_add(x, y, 0, 0);
        let multiple = mul_add(low.wrapping_mul(inverse), modulus, 0, 0).1;
        let (rest, borrow) = high.overflowing_sub(multiple);
        select_unpredictable(borrow, rest.wrapping_add(modulus), rest)
    })
}

/// The same for two limbs, which all the slices have.
#[inline(never)]
fn two_limbs(
    a: &mut [u64],
    squarings: u64,
    factor: Option<&[u64]>,
    modulus: &[u64],
    inverse: &[u64],
) {
    let join = |limbs: &[u64]| u128::from(limbs[1]) << 64 | u128::from(limbs[0]);
    let wide = |a: u64, b: u64| join(&<[u64; 2]>::from(mul_add(a, b, 0, 0)));
    let halves = inlined!(|a: u128, b: u128| {
        let [a0, a1, b0, b1] = [a as u64, (a >> 64) as u64, b as u64, (b >> 64) as u64];
        let first = wide(a1, b0) + (wide(a0, b0) >> 64);
        let second = wide(a0, b1) + u128::from(first as u64);
        (join(&[a0.wrapping_mul(b0), second as u64]), wide(a1, b1) + (first >> 64) + (second >> 64))
    });
    let (modulus, inverse) = (join(modulus), join(inverse));
    let mul = inlined!(|x: u128, y: u128| {
        let (low, high) = halves(x, y);
        let (rest, borrow) = high.overflowing_sub(halves(low.wrapping_mul(inverse), modulus).1);
        select_unpredictable(borrow, rest.wrapping_add(modulus), rest)
    });
    let x = steps(join(a), squarings, factor.map(join), mul);
    (a[0], a[1]) = (x as u64, (x >> 64) as u64);
}
