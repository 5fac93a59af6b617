//! The scalar kernels: schoolbook products, and carry chains.
//!
//! A *strip* is a piece of the short operand, of up to [`WIDTH`] limbs, whose partial sums stay in
//! registers while it meets the whole of the long operand.

use super::limbs::{increment, mul_add};
#[cfg(feature = "modular")]
use super::montgomery::{self, Reduction, StripKernels};
use super::shifts;
use super::sums::Sums;
use crate::types::{Half, Shape, Window};

/// The widest strip.
pub const WIDTH: usize = 8;
/// The longest operands that a product may have straight-line code for.
pub const MAX_UNROLLED: usize = 16;
/// The longest operands that a [`Triangle`] takes.
pub const MAX_TRIANGLE: usize = 96;

/// `(out, a, b, long, short)`: writes the `long + short` limbs of `a * b`, where `a` has `long`
/// limbs and `b` has `short`. Each function is for some shapes only, and a square's has `b == a`.
///
/// `out` may be uninitialized. The calling convention is C's, since assembly must know it.
pub type Product = unsafe extern "C-unwind" fn(*mut u64, *const u64, *const u64, usize, usize);
/// `(out, a, b, len)`: sets `len` initialized limbs to half of the product of `len` limbs by as
/// many. For the low half it returns zero. For the high half it writes an
/// [estimate](super::guard), and returns its guard.
pub type Triangle = unsafe extern "C-unwind" fn(*mut u64, *const u64, *const u64, usize) -> u64;
/// `(sum, a, limb, len, carry)`: adds `a * limb + carry` to `sum`, and returns the limb that carries out. Both
/// numbers have `len` limbs.
pub type Row = unsafe fn(*mut u64, *const u64, u64, usize, u64) -> u64;
/// `(out, a, b, len)`: adds or subtracts `len` limbs and returns the carry. `out` may be `a`.
type Chain = unsafe fn(*mut u64, *const u64, *const u64, usize) -> bool;

/// Schoolbook kernels by shape. Entry `i` is for `i + 1` limbs.
pub struct Schoolbook {
    /// Whether the kernels are assembly, which is as fast in a build without optimization.
    pub assembly: bool,
    /// Straight-line code, by the long and then the short operand.
    pub products: [[Option<Product>; MAX_UNROLLED]; MAX_UNROLLED],
    /// Straight-line code for squares, up to [`MAX_UNROLLED`] limbs at least.
    pub squares: &'static [Product],
    /// A first operand of any length, even a shorter one, by one strip.
    pub set_strips: [Product; WIDTH],
    /// As `set_strips`, and adds what the first `long` limbs of `out` held.
    pub add_strips: [Product; WIDTH],
    /// By [`Half`], and then by length.
    pub triangles: [[Triangle; MAX_UNROLLED]; 2],
    /// By [`Half`], for any greater length.
    pub long_triangles: [Triangle; 2],
}

/// A safe front for one instruction set's scalar code.
pub struct Scalar {
    schoolbook: Schoolbook,
    add: Chain,
    sub: Chain,
    /// Without it, a row is a strip of one limb.
    row: Option<Row>,
    #[cfg(feature = "modular")]
    reductions: [Reduction; WIDTH],
    #[cfg(feature = "modular")]
    reduction_strips: Option<&'static StripKernels>,
}

impl Scalar {
    /// # Safety
    /// Each function must keep to its documented contract, and the result may only be used on a
    /// CPU that can run them all.
    pub const unsafe fn new(schoolbook: Schoolbook, add: Chain, sub: Chain) -> Self {
        Self {
            schoolbook,
            add,
            sub,
            row: None,
            #[cfg(feature = "modular")]
            reductions: montgomery::PLAIN,
            #[cfg(feature = "modular")]
            reduction_strips: None,
        }
    }

    /// # Safety
    /// As [`Self::new`].
    #[cfg(arch_x86_64)]
    pub const unsafe fn with_row(self, row: Row) -> Self {
        Self { row: Some(row), ..self }
    }

    /// # Safety
    /// As [`Self::new`].
    #[cfg(all(feature = "modular", arch_x86_64))]
    pub const unsafe fn with_reductions(
        self,
        reductions: [Reduction; WIDTH],
        strips: &'static StripKernels,
    ) -> Self {
        Self { reductions, reduction_strips: Some(strips), ..self }
    }

    #[cfg(feature = "modular")]
    #[inline(always)]
    pub(super) fn reduction_strips(&self) -> Option<&'static StripKernels> {
        self.reduction_strips
    }

    /// The [`Reduction`] for a modulus of `len` limbs, up to [`WIDTH`].
    #[cfg(feature = "modular")]
    #[inline(always)]
    pub(super) fn reduction(&self, len: usize) -> Reduction {
        self.reductions[len - 1]
    }

    pub const fn is_assembly(&self) -> bool {
        self.schoolbook.assembly
    }

    /// The one kernel that makes a whole product of this shape, if there is one.
    #[inline(always)]
    pub fn kernel(&self, Shape { long, short, square }: Shape) -> Option<Product> {
        let Schoolbook { products, squares, .. } = &self.schoolbook;
        if square {
            return squares.get(long - 1).copied();
        }
        let unrolled = products.get(long - 1).and_then(|by_short| *by_short.get(short - 1)?);
        unrolled.or_else(|| self.looped_kernel(short))
    }

    /// The kernel for a short operand of `short` limbs and a long one of any length, if there is one.
    #[inline(always)]
    pub fn looped_kernel(&self, short: usize) -> Option<Product> {
        self.schoolbook.set_strips.get(short - 1).copied()
    }

    /// Sets `out` to `a * b`, where `a` is no shorter than `b` and `b` is not empty.
    #[inline(always)]
    pub fn mul(&self, out: &mut [u64], a: &[u64], b: &[u64]) {
        assert!(a.len() >= b.len() && !b.is_empty() && out.len() == a.len() + b.len());
        match self.kernel(Shape::of(a, b)) {
            // SAFETY: the kernel is for this shape, and the assertion covers the rest.
            Some(kernel) => unsafe {
                kernel(out.as_mut_ptr(), a.as_ptr(), b.as_ptr(), a.len(), b.len());
            },
            None if core::ptr::eq(a, b) => self.long_sqr(out, a),
            None => self.in_strips(out, a, b),
        }
    }

    /// The kernel for one half of a product of `len` limbs by as many, up to [`MAX_TRIANGLE`].
    #[inline(always)]
    pub fn triangle_kernel(&self, half: Half, len: usize) -> Triangle {
        assert!((1..=MAX_TRIANGLE).contains(&len));
        let Schoolbook { triangles, long_triangles, .. } = &self.schoolbook;
        *triangles[half as usize].get(len - 1).unwrap_or(&long_triangles[half as usize])
    }

    /// Runs a [`Triangle`]. All three slices are equally long.
    #[inline(always)]
    pub fn triangle(&self, half: Half, out: &mut [u64], a: &[u64], b: &[u64]) -> u64 {
        assert!(a.len() == out.len() && b.len() == out.len());
        let kernel = self.triangle_kernel(half, out.len());
        // SAFETY: the kernel is for this length.
        unsafe { kernel(out.as_mut_ptr(), a.as_ptr(), b.as_ptr(), out.len()) }
    }

    /// Initializes `room` to `a * b`, where `b` is one strip.
    #[inline(always)]
    pub fn mul_by_strip<'a>(
        &self,
        room: &'a mut [core::mem::MaybeUninit<u64>],
        a: &[u64],
        b: &[u64],
    ) -> &'a [u64] {
        assert!(!a.is_empty() && room.len() == a.len() + b.len());
        let (kernel, out) = (self.schoolbook.set_strips[b.len() - 1], room.as_mut_ptr().cast());
        // SAFETY: the kernel is that of this strip, and writes the whole product.
        unsafe {
            kernel(out, a.as_ptr(), b.as_ptr(), a.len(), b.len());
            core::slice::from_raw_parts(out, room.len())
        }
    }

    /// Adds `a * limb + carry` to `sum`, which is as long as `a`, and returns the limb that carries out.
    #[inline(always)]
    pub fn add_row(&self, sum: &mut [u64], a: &[u64], limb: u64, mut carry: u64) -> u64 {
        assert!(sum.len() == a.len());
        if let Some(row) = self.row {
            // SAFETY: both have that many limbs.
            return unsafe { row(sum.as_mut_ptr(), a.as_ptr(), limb, a.len(), carry) };
        }
        let Some((&last, a)) = a.split_last() else { return carry };
        // The strip writes its own carry over the last limb of `sum`.
        let top = sum[a.len()];
        if !a.is_empty() {
            let kernel = self.schoolbook.add_strips[0];
            // SAFETY: the strip is for one limb, and `sum` has one more than `a` now has.
            unsafe { kernel(sum.as_mut_ptr(), a.as_ptr(), &limb, a.len(), 1) };
            if carry != 0 {
                increment(sum, carry);
            }
            carry = sum[a.len()];
        }
        (sum[a.len()], carry) = mul_add(last, limb, top, carry);
        carry
    }

    /// Leaves an [estimate](super::guard) of `a * b` in `window` of `product`, and in its guard.
    /// Each strip of `b` only meets the limbs of `a` that reach those.
    pub fn band(&self, product: &mut [u64], a: &[u64], b: &[u64], window: Window) {
        let lowest = window.guard().saturating_sub(1);
        product[lowest.saturating_sub(WIDTH)..].fill(0);
        for (start, strip) in (0..window.end).step_by(WIDTH).zip(b.chunks(WIDTH)) {
            let end = a.len().min(window.end - start);
            let first = (lowest + 1).saturating_sub(start + strip.len());
            if first < end {
                // It overwrites limbs that are still zero, or are past the window.
                let out = &mut product[start + first..];
                self.strip(&self.schoolbook.add_strips, out, &a[first..end], strip);
            }
        }
    }

    /// Cuts `b` into strips. The narrow one goes first, since the first has no sums to add.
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
    fn strip(&self, kernels: &[Product; WIDTH], out: &mut [u64], a: &[u64], b: &[u64]) {
        assert!(!a.is_empty() && out.len() >= a.len() + b.len());
        // SAFETY: the kernel is the one for `b`'s width, and the assertion covers the rest.
        unsafe { kernels[b.len() - 1](out.as_mut_ptr(), a.as_ptr(), b.as_ptr(), a.len(), b.len()) }
    }

    /// Cuts `a` into blocks, sums the products of distinct blocks, doubles the sum, and adds each
    /// block's own square.
    #[inline(never)]
    fn long_sqr(&self, out: &mut [u64], a: &[u64]) {
        out.fill(0);
        for start in (MAX_UNROLLED..a.len()).step_by(WIDTH) {
            let strip = &a[start..a.len().min(start + WIDTH)];
            let below = &a[..start - start % MAX_UNROLLED];
            self.strip(&self.schoolbook.add_strips, &mut out[start..], below, strip);
        }
        shifts::shl(out, 1);
        let mut square = [0; 2 * MAX_UNROLLED];
        for (index, block) in a.chunks(MAX_UNROLLED).enumerate() {
            let square = &mut square[..2 * block.len()];
            self.mul(square, block, block);
            self.add_to(&mut out[2 * MAX_UNROLLED * index..], square);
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
        // SAFETY: the caller's promise is a `Chain`'s contract.
        unsafe { (if SUBTRACT { self.sub } else { self.add })(out, a, b, len) }
    }
}
