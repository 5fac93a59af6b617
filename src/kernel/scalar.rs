//! The scalar kernels: schoolbook products, and carry chains.

use super::limbs;
use super::sums::Sums;

/// The widest strip, and the longest operand of a straight-line product.
pub const WIDTH: usize = 8;
/// The longest operands with straight-line code for equal lengths, and for a square.
pub const BALANCED: usize = 16;

/// `(out, a, b)`: multiplies operands of fixed lengths.
type Product = unsafe fn(*mut u64, *const u64, *const u64);
/// `(out, a)`: squares an operand of a fixed length.
type Square = unsafe fn(*mut u64, *const u64);
/// `(out, a, b, len)`: multiplies `len` limbs of `a`, no fewer than the strip's width, by a strip.
type Strip = unsafe fn(*mut u64, *const u64, *const u64, usize);
/// `(out, a, b, len)`: adds or subtracts `len` limbs and returns the carry. `out` may be `a`.
type Sum = unsafe fn(*mut u64, *const u64, *const u64, usize) -> bool;

/// Schoolbook kernels by shape. Entry `i` is for `i + 1` limbs, and each writes a whole product.
pub struct Schoolbook {
    pub products: [[Product; WIDTH]; WIDTH],
    /// Equal lengths, from `WIDTH + 1` on.
    pub balanced: [Product; BALANCED - WIDTH],
    pub squares: [Square; BALANCED],
    /// From `BALANCED + 1` on.
    pub long_squares: &'static [Square],
    pub set_strips: [Strip; WIDTH],
    /// As `set_strips`, adding in the first `len` limbs of `out`.
    pub add_strips: [Strip; WIDTH],
}

/// A safe front for one instruction set's scalar code.
pub struct Scalar {
    schoolbook: Schoolbook,
    add: Sum,
    sub: Sum,
}

impl Scalar {
    /// # Safety
    /// Each function must keep to its documented contract, and the result may only be used on a
    /// CPU that can run them all.
    pub const unsafe fn new(schoolbook: Schoolbook, add: Sum, sub: Sum) -> Self {
        Self { schoolbook, add, sub }
    }

    /// Sets `out` to `a * b` if straight-line code exists for the shape, and says whether it did.
    #[inline(always)]
    pub fn try_mul(&self, out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        let (m, n) = (a.len().wrapping_sub(1), b.len().wrapping_sub(1));
        if (m | n) >= WIDTH || out.len() != a.len() + b.len() {
            return false;
        }
        let kernel = self.schoolbook.products[m % WIDTH][n % WIDTH];
        // SAFETY: the three lengths are those of this kernel's shape.
        unsafe { kernel(out.as_mut_ptr(), a.as_ptr(), b.as_ptr()) };
        true
    }

    /// As [`Self::try_mul`], for `a * a`.
    #[inline(always)]
    pub fn try_short_sqr(&self, out: &mut [u64], a: &[u64]) -> bool {
        Self::square(&self.schoolbook.squares[..WIDTH], 1, out, a)
    }

    /// As [`Self::try_short_sqr`], up to [`BALANCED`].
    #[inline(always)]
    pub fn try_sqr(&self, out: &mut [u64], a: &[u64]) -> bool {
        Self::square(&self.schoolbook.squares, 1, out, a)
    }

    /// Squares with one of `kernels`, which are for the lengths from `first` on, if it can.
    #[inline(always)]
    fn square(kernels: &[Square], first: usize, out: &mut [u64], a: &[u64]) -> bool {
        let Some(kernel) = kernels.get(a.len().wrapping_sub(first)) else { return false };
        if out.len() != 2 * a.len() {
            return false;
        }
        // SAFETY: both lengths are those of this kernel's shape.
        unsafe { kernel(out.as_mut_ptr(), a.as_ptr()) };
        true
    }

    /// Sets `out` to `a * b`, where `a` is no shorter than `b` and `b` is not empty.
    #[inline(always)]
    pub fn mul(&self, out: &mut [u64], a: &[u64], b: &[u64]) {
        if core::ptr::eq(a, b) {
            if !self.try_sqr(out, a)
                && !Self::square(self.schoolbook.long_squares, BALANCED + 1, out, a)
            {
                self.long_sqr(out, a);
            }
        } else if !(self.try_mul(out, a, b)
            || self.try_strip(out, a, b)
            || self.try_balanced(out, a, b))
        {
            self.in_strips(out, a, b);
        }
    }

    /// As [`Self::try_mul`], for equal lengths above [`WIDTH`].
    #[inline(always)]
    pub fn try_balanced(&self, out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        let kernel = self.schoolbook.balanced.get(a.len().wrapping_sub(WIDTH + 1));
        let Some(kernel) = kernel.filter(|_| a.len() == b.len()) else { return false };
        if out.len() != 2 * a.len() {
            return false;
        }
        // SAFETY: the three lengths are those of this kernel's shape.
        unsafe { kernel(out.as_mut_ptr(), a.as_ptr(), b.as_ptr()) };
        true
    }

    /// As [`Self::try_mul`], for a `b` that is one strip and no longer than `a`.
    #[inline(always)]
    pub fn try_strip(&self, out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        if !(1..=WIDTH).contains(&b.len()) || a.len() < b.len() || out.len() != a.len() + b.len() {
            return false;
        }
        self.strip(&self.schoolbook.set_strips, out, a, b);
        true
    }

    /// The narrow strip goes first, where it has nothing to add.
    #[inline(never)]
    fn in_strips(&self, out: &mut [u64], a: &[u64], b: &[u64]) {
        let (first, rest) = b.split_at((b.len() - 1) % WIDTH + 1);
        self.strip(&self.schoolbook.set_strips, out, a, first);
        for (index, strip) in rest.as_chunks::<WIDTH>().0.iter().enumerate() {
            self.strip(
                &self.schoolbook.add_strips,
                &mut out[first.len() + index * WIDTH..],
                a,
                strip,
            );
        }
    }

    #[inline(always)]
    fn strip(&self, kernels: &[Strip; WIDTH], out: &mut [u64], a: &[u64], b: &[u64]) {
        assert!(a.len() >= b.len() && out.len() >= a.len() + b.len());
        // SAFETY: the kernel is the one for `b`'s width, and the assertion covers the rest.
        unsafe { kernels[b.len() - 1](out.as_mut_ptr(), a.as_ptr(), b.as_ptr(), a.len()) }
    }

    /// Cuts `a` into blocks, sums the products of distinct blocks, doubles the sum, and adds each
    /// block's own square.
    #[inline(never)]
    fn long_sqr(&self, out: &mut [u64], a: &[u64]) {
        out.fill(0);
        for start in (BALANCED..a.len()).step_by(WIDTH) {
            let strip = &a[start..a.len().min(start + WIDTH)];
            let below = &a[..start - start % BALANCED];
            self.strip(&self.schoolbook.add_strips, &mut out[start..], below, strip);
        }
        limbs::double(out);
        let mut square = [0; 2 * BALANCED];
        for (index, block) in a.chunks(BALANCED).enumerate() {
            let square = &mut square[..2 * block.len()];
            self.mul(square, block, block);
            self.add_to(&mut out[2 * BALANCED * index..], square);
        }
    }
}

impl Sums for Scalar {
    #[inline(always)]
    unsafe fn chain<const SUBTRACT: bool>(
        &self,
        out: *mut u64,
        a: *const u64,
        b: *const u64,
        len: usize,
    ) -> bool {
        // SAFETY: the caller's promise is a `Sum`'s contract.
        unsafe { (if SUBTRACT { self.sub } else { self.add })(out, a, b, len) }
    }
}
