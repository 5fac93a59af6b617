//! Montgomery's reduction a limb at a time ("Modular multiplication without trial division", 1985).

use super::limbs::{add_carry, mul_add, sub_borrow};
use super::number::limb_inverse;
use super::scalar::{Scalar, WIDTH};
use super::sums::Sums;
use core::hint::select_unpredictable;

/// `(out, product, modulus, inverse)`, for a modulus of some fixed length `n`: sets the `n` limbs of
/// `out` to the least residue of `product / 2^(64 n)`.
///
/// `product` has `2 n` limbs, and is less than `modulus * 2^(64 n)`. `inverse * modulus` ends in a
/// limb of all ones.
pub type Reduction = unsafe extern "C-unwind" fn(*mut u64, *const u64, *const u64, u64);

/// `(product, modulus, inverse, 2 * (n - width) + carry)`, for some fixed `width` below the modulus's `n` limbs:
/// adds the multiple of the modulus that clears the first `width` limbs of `product`, and adds `carry` at limb `n`.
///
/// It returns the carry out of those `n + width` limbs, and leaves anything in the cleared ones. `inverse` is as
/// for a [`Reduction`].
pub type Strip = unsafe extern "C-unwind" fn(*mut u64, *const u64, u64, usize) -> bool;

/// The strips of each width from [`LEAST_STRIP`] to [`WIDTH`].
pub type StripKernels = [Strip; WIDTH + 1 - LEAST_STRIP];
const LEAST_STRIP: usize = 5;

/// The reduction under one odd modulus of more than twice [`WIDTH`] limbs, in strips of about equal widths.
#[derive(Clone, Copy)]
pub struct Strips {
    scalar: &'static Scalar,
    kernels: &'static StripKernels,
    inverse: u64,
    /// How many strips there are, and the limbs of the narrower ones.
    count: usize,
    width: usize,
}

impl Strips {
    /// It is `None` if `scalar` has no such kernels, or if the modulus is too short for them.
    #[inline]
    pub fn new(scalar: &'static Scalar, modulus: &[u64]) -> Option<Self> {
        let kernels = scalar.reduction_strips().filter(|_| modulus.len() > 2 * WIDTH)?;
        let (inverse, count) =
            (limb_inverse(modulus[0]).wrapping_neg(), modulus.len().div_ceil(WIDTH));
        Some(Self { scalar, kernels, inverse, count, width: modulus.len() / count })
    }

    /// Sets `out` to the least residue of `product / 2^(64 n)`, and overwrites `product`.
    pub fn reduce(&self, out: &mut [u64], product: &mut [u64], modulus: &[u64]) {
        let (len, mut done, mut carry) = (modulus.len(), 0, false);
        let wider = len - self.count * self.width;
        assert!(
            out.len() == len && product.len() == 2 * len && len > 2 * WIDTH && wider < self.count
        );
        for index in 0..self.count {
            let width = self.width + usize::from(index < wider);
            let (kernel, rows) = (self.kernels[width - LEAST_STRIP], len - width);
            // SAFETY: the kernel is for this width. The widths add up to `len`, so the product has those limbs.
            carry = unsafe {
                let product = product.as_mut_ptr().add(done);
                kernel(product, modulus.as_ptr(), self.inverse, 2 * rows + usize::from(carry))
            };
            done += width;
        }
        let high = &product[len..];
        if carry || high.iter().rev().ge(modulus.iter().rev()) {
            self.scalar.sub(out, high, modulus);
        } else {
            out.copy_from_slice(high);
        }
    }
}

/// The reductions in plain Rust. Entry `i` is for `i + 1` limbs.
pub const PLAIN: [Reduction; 8] = [
    plain::<1>, plain::<2>, plain::<3>, plain::<4>, plain::<5>, plain::<6>, plain::<7>, plain::<8>,
];

/// # Safety
/// As a [`Reduction`] for `N` limbs.
unsafe extern "C-unwind" fn plain<const N: usize>(
    out: *mut u64,
    product: *const u64,
    modulus: *const u64,
    inverse: u64,
) {
    // SAFETY: the caller promises these lengths.
    let (out, [mut low, high], modulus): (&mut [u64; N], [[u64; N]; 2], &[u64; N]) =
        unsafe { (&mut *out.cast(), *product.cast(), &*modulus.cast()) };
    // Each row adds the multiple of the modulus that clears the lowest limb, and drops that limb.
    for _ in 0..N {
        let factor = low[0].wrapping_mul(inverse);
        let mut carry = mul_add(factor, modulus[0], low[0], 0).1;
        for index in 1..N {
            (low[index - 1], carry) = mul_add(factor, modulus[index], low[index], carry);
        }
        low[N - 1] = carry;
    }
    let (mut carry, mut borrow) = (false, false);
    for index in 0..N {
        (low[index], carry) = add_carry(low[index], high[index], carry);
    }
    for index in 0..N {
        (out[index], borrow) = sub_borrow(low[index], modulus[index], borrow);
    }
    for index in 0..N {
        out[index] = select_unpredictable(borrow && !carry, low[index], out[index]);
    }
}
