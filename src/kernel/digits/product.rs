//! Whole products: limbs to digits, digits to columns, and columns back to limbs.

use super::convert::{Packer, digits_at, unpack};
use super::{DigitKernel, Digits, Radix, SHORT_LIMBS, Splitting};
use super::{ceiling, digits_in, karatsuba, max_rows, schoolbook, vectors_in};
use crate::kernel::simd::{ALIGNMENT_SLACK, aligned, built_in};
use core::mem::MaybeUninit;

/// The most vectors of the long operand that are unpacked at a time. It is even.
#[inline(always)]
fn longest_strip(short_vectors: usize) -> usize {
    (2 * short_vectors).max(64)
}

impl<S: Radix> DigitKernel for S {
    fn limit(&self, karatsuba: bool) -> usize {
        if karatsuba && S::SPLIT { usize::MAX } else { max_rows::<S>() * S::BITS as usize / 64 }
    }

    fn scratch(&self, long: usize, short: usize) -> usize {
        let short = vectors_in::<S>(short);
        let strip = vectors_in::<S>(long).min(longest_strip(short));
        // Both operands, their columns (and one to pair the last with), and the overlap.
        (2 * strip + 3 * short + 1 + karatsuba::scratch(strip)) * S::LANES + ALIGNMENT_SLACK
    }

    fn mul(
        &self,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
        splitting: Splitting,
        scratch: &mut [u64],
    ) {
        assert!(b.len() <= self.limit(true));
        let simd = *self;
        simd.run(
            #[inline(always)]
            || in_strips(simd, out, a, b, splitting, simd.view_mut(aligned(scratch))),
        );
    }

    fn mul_short(&self, out: &mut [u64], a: &[u64], b: &[u64]) {
        // Unrolled code takes as long as if `b` were as long as `a`.
        if !(3 * b.len() >= 2 * a.len() && self.unrolled(out, a, b)) {
            let simd = *self;
            simd.run(
                #[inline(always)]
                move || on_the_stack(simd, out, a, b),
            );
        }
    }
}

/// A product in one strip, with none of the bookkeeping of [`in_strips`].
#[inline(always)]
fn on_the_stack<S: Radix>(simd: S, out: &mut [u64], a: &[u64], b: &[u64]) {
    #[repr(align(64))]
    struct Room([MaybeUninit<u64>; 2 * (SHORT_LIMBS * 64 / 28 + 12)]);
    const { assert!(digits_in::<S>(SHORT_LIMBS / 2) <= max_rows::<S>()) };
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

/// Unpacks `b` once, and streams `a` past it in equal strips.
#[inline(always)]
fn in_strips<S: Radix>(
    simd: S,
    out: &mut [u64],
    a: &[u64],
    b: &[u64],
    splitting: Splitting,
    scratch: &mut [S::Word],
) {
    let (long, short) = (vectors_in::<S>(a.len()), vectors_in::<S>(b.len()));
    let strip = match longest_strip(short) {
        longest if long <= longest => long,
        longest => long.div_ceil(long.div_ceil(longest)).next_multiple_of(2),
    };
    let (b_vectors, scratch) = scratch.split_at_mut(short);
    let (a_vectors, scratch) = scratch.split_at_mut(strip);
    let (columns, scratch) = scratch.split_at_mut(strip + short + 1);
    let (overlap, scratch) = scratch.split_at_mut(short);
    unpack(simd, b_vectors, b, 0);
    let b_digits = Digits { vectors: b_vectors, len: digits_in::<S>(b.len()) };
    let split = b.len() >= splitting.top;
    let threshold = digits_in::<S>(splitting.below.min(max_rows::<S>()));

    let mut packer = Packer::new(simd, out);
    let mut done = 0;
    while done < long {
        let count = strip.min(long - done);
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
