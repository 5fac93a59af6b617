//! Whole products: limbs to digits, digits to columns, and columns back to limbs.

use super::convert::{Packer, digits_at, unpack};
use super::{Capacity, Digits, Radix, STACK_LIMBS, VectorKernel, operands};
use super::{ceiling, digits_in, karatsuba, max_rows, schoolbook, vectors_in};
use crate::kernel::scalar::Product;
use crate::kernel::simd::{ALIGNMENT_SLACK, aligned, built_in};
use crate::types::Shape;
use core::mem::MaybeUninit;

/// The most vectors of the long operand that are unpacked at a time. It is even.
#[inline(always)]
fn longest_section(short_vectors: usize) -> usize {
    (2 * short_vectors).max(64)
}

impl<S: Radix> VectorKernel for S {
    fn scratch(&self, long: usize, short: usize) -> usize {
        let short = vectors_in::<S>(short);
        let section = vectors_in::<S>(long).min(longest_section(short));
        // Both operands, their columns (and one to pair the last with), and the overlap.
        (2 * section + 3 * short + 1 + karatsuba::scratch(section)) * S::LANES + ALIGNMENT_SLACK
    }

    fn mul(
        &self,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
        floor: Option<usize>,
        scratch: &mut [u64],
    ) {
        assert!(b.len() <= Capacity::of::<S>().karatsuba_limbs);
        let simd = *self;
        simd.run(
            #[inline(always)]
            || in_sections(simd, out, a, b, floor, simd.view_mut(aligned(scratch))),
        );
    }

    fn mul_on_stack(&self, out: &mut [u64], a: &[u64], b: &[u64]) {
        assert!(a.len() >= b.len() && !b.is_empty() && out.len() == a.len() + b.len());
        let kernel = self.kernel(Shape::of(a, b)).expect("the product is short");
        // SAFETY: the kernel is for this shape, and `self` shows that the CPU can run it.
        unsafe { kernel(out.as_mut_ptr(), a.as_ptr(), b.as_ptr(), a.len(), b.len()) }
    }

    #[inline(always)]
    fn kernel(&self, shape: Shape) -> Option<Product> {
        (shape.total() <= STACK_LIMBS).then(|| self.unrolled(shape).unwrap_or(looped::<S>))
    }
}

/// # Safety
/// As a [`Product`] of at most [`STACK_LIMBS`], on a CPU with the instruction set.
unsafe fn looped<S: Radix>(out: *mut u64, a: *const u64, b: *const u64, long: usize, short: usize) {
    // SAFETY: the caller's promise.
    let (simd, (out, a, b)) = unsafe { (S::assume(), operands((out, a, b), (long, short))) };
    simd.run(
        #[inline(always)]
        move || on_stack(simd, out, a, b),
    );
}

/// A product in one section, with none of the bookkeeping of [`in_sections`].
#[inline(always)]
fn on_stack<S: Radix>(simd: S, out: &mut [u64], a: &[u64], b: &[u64]) {
    #[repr(align(64))]
    struct Room([MaybeUninit<u64>; 2 * (STACK_LIMBS * 64 / 28 + 12)]);
    const { assert!(digits_in::<S>(STACK_LIMBS / 2) <= max_rows::<S>()) };
    let mut room = Room([MaybeUninit::uninit(); _]);
    let mut room = &mut room.0[..];
    let mut unpacked = core::convert::identity(
        #[inline(always)]
        |limbs: &[u64]| {
            let len = digits_in::<S>(limbs.len());
            let vectors = built_in(
                &mut room,
                ceiling(len, S::LANES),
                #[inline(always)]
                |index| digits_at(simd, limbs, index),
            );
            Digits::<S> { vectors, len }
        },
    );
    let a_digits = unpacked(a);
    let b_digits = if core::ptr::eq(a, b) { a_digits } else { unpacked(b) };
    // The narrow radix packs columns in pairs.
    let count = a_digits.vectors.len() + b_digits.vectors.len();
    let zero = core::hint::black_box(simd.splat(0));
    let columns = built_in(&mut room, count + usize::from(!S::SPLIT), |_| zero);
    schoolbook::add_product(simd, columns, a_digits, b_digits);
    Packer::new(simd, out).extend(columns);
}

/// Unpacks `b` once, and streams `a` past it in equal sections.
#[inline(always)]
fn in_sections<S: Radix>(
    simd: S,
    out: &mut [u64],
    a: &[u64],
    b: &[u64],
    floor: Option<usize>,
    scratch: &mut [S::Word],
) {
    let (long, short) = (vectors_in::<S>(a.len()), vectors_in::<S>(b.len()));
    let section = match longest_section(short) {
        longest if long <= longest => long,
        longest => long.div_ceil(long.div_ceil(longest)).next_multiple_of(2),
    };
    let (b_vectors, scratch) = scratch.split_at_mut(short);
    let (a_vectors, scratch) = scratch.split_at_mut(section);
    let (columns, scratch) = scratch.split_at_mut(section + short + 1);
    let (overlap, scratch) = scratch.split_at_mut(short);
    unpack(simd, b_vectors, b, 0);
    let b_digits = Digits { vectors: b_vectors, len: digits_in::<S>(b.len()) };
    let split = floor.is_some();
    let threshold = digits_in::<S>(floor.unwrap_or(usize::MAX).min(max_rows::<S>()));

    let mut packer = Packer::new(simd, out);
    let mut done = 0;
    while done < long {
        let count = section.min(long - done);
        let a_digits = if core::ptr::eq(a, b) {
            b_digits
        } else {
            unpack(simd, &mut a_vectors[..count], a, done);
            let len = (digits_in::<S>(a.len()) - done * S::LANES).min(count * S::LANES);
            Digits { vectors: &a_vectors[..count], len }
        };
        let product = &mut columns[..count + short];
        karatsuba::mul(simd, product, a_digits, b_digits, split, threshold, scratch);
        if done > 0 {
            for (column, &earlier) in product.iter_mut().zip(&*overlap) {
                *column = *column + earlier;
            }
        }
        done += count;
        let finished = if done < long {
            overlap.copy_from_slice(&product[count..]);
            count
        } else {
            columns[count + short] = simd.splat(0);
            count + short + usize::from(!S::SPLIT)
        };
        packer.extend(&columns[..finished]);
    }
}
