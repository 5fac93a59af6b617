//! Whole products: limbs to digits, digits to columns, and columns back to limbs.

use super::convert::{pack_stored, pack_uninit, try_pack, unpack};
use super::room::{Parts, Room, room_for};
use super::{Digits, MAX_ROWS, Radix, STACK_LIMBS, Schoolbook, VectorKernel, operands};
use super::{band, digits_in, gather_columns, karatsuba, vectors_in};
use crate::host::buffer::{ALIGNMENT_SLACK, aligned};
use crate::host::rounding;
use crate::kernel::scalar::{Product, Triangle};
use crate::kernel::simd::as_room;
use crate::kernel::table::cold;
use crate::types::{Half, Shape};
use core::mem::MaybeUninit;
use core::slice::{from_raw_parts, from_raw_parts_mut};

/// The most vectors of the long operand that are unpacked at a time.
#[inline(always)]
fn longest_section(short_vectors: usize) -> usize {
    (2 * short_vectors).max(64)
}

impl<S: Radix> VectorKernel for S {
    fn scratch(&self, long: usize, short: usize) -> usize {
        let short = vectors_in::<S>(short);
        let section = vectors_in::<S>(long).min(longest_section(short));
        // Both operands, their columns, and the overlap.
        (2 * section + 3 * short + karatsuba::scratch(section)) * S::LANES + ALIGNMENT_SLACK
    }

    fn mul(
        &self,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
        floor: Option<usize>,
        scratch: &mut [u64],
    ) {
        assert!(a.len() >= b.len() && !b.is_empty() && out.len() == a.len() + b.len());
        if S::Schoolbook::IN_DOUBLES && !rounding::is_default() {
            return rounding::in_default_mode(&mut || self.mul(out, a, b, floor, scratch));
        }
        let simd = *self;
        // SAFETY: only limbs are written there.
        if floor.is_none() && S::Schoolbook::try_thin(simd, unsafe { as_room(out) }, a, b) {
            return;
        }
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
        (shape.total() <= STACK_LIMBS)
            .then(|| S::Schoolbook::unrolled(shape).unwrap_or(looped::<S>))
    }

    fn looped_kernel(&self) -> Product {
        looped::<S>
    }

    fn karatsuba_kernel(&self) -> Option<Product> {
        // In doubles a product takes so much longer that a plan and a workspace hardly add to it.
        if const { S::Schoolbook::IN_DOUBLES } { None } else { Some(split_once::<S>) }
    }

    fn try_band(&self, out: &mut [u64], a: &[u64], b: &[u64], start: usize) -> bool {
        if S::Schoolbook::IN_DOUBLES && !rounding::is_default() {
            let mut done = false;
            rounding::in_default_mode(&mut || done = self.try_band(out, a, b, start));
            return done;
        }
        let simd = *self;
        simd.run(
            #[inline(always)]
            move || band::try_band(simd, out, a, b, start),
        )
    }

    fn triangle_kernel(&self, half: Half) -> Triangle {
        [triangle::<S, false>, triangle::<S, true>][half as usize]
    }
}

/// # Safety
/// As a [`Triangle`], on a CPU with the instruction set.
unsafe extern "C-unwind" fn triangle<S: Radix, const HIGH: bool>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    len: usize,
) -> u64 {
    // SAFETY: the caller's promise.
    let (simd, out, [a, b]) = unsafe {
        (S::assume(), from_raw_parts_mut(out, len), [a, b].map(|limbs| from_raw_parts(limbs, len)))
    };
    if !simd.try_band(out, a, b, if HIGH { len } else { 0 }) {
        high_of_whole(simd, out, a, b);
    }
    0
}

#[cold]
fn high_of_whole<S: Radix>(simd: S, out: &mut [u64], a: &[u64], b: &[u64]) {
    let product = &mut [0; STACK_LIMBS][..2 * out.len()];
    simd.mul_on_stack(product, a, b);
    out.copy_from_slice(&product[out.len()..]);
}

/// # Safety
/// As a [`Product`] of any shape, on a CPU with the instruction set.
unsafe extern "C-unwind" fn looped<S: Radix>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    long: usize,
    short: usize,
) {
    if S::Schoolbook::IN_DOUBLES && !rounding::is_default() {
        // SAFETY: the caller's promise.
        return rounding::in_default_mode(&mut move || unsafe {
            looped::<S>(out, a, b, long, short)
        });
    }
    if let Some(kernel) = S::Schoolbook::unrolled(Shape::product(long, short)) {
        // SAFETY: the caller's promise, and the kernel is for this shape.
        return unsafe { kernel(out, a, b, long, short) };
    }
    // SAFETY: the caller's promise.
    let (simd, (out, a, b)) = unsafe { (S::assume(), operands((out, a, b), (long, short))) };
    if S::Schoolbook::try_thin(simd, out, a, b) {
        return;
    }
    simd.run(
        #[inline(always)]
        move || on_stack(simd, out, a, b),
    );
}

/// One level of Karatsuba on the stack, if the shape is balanced. It is not for a schoolbook in doubles.
///
/// # Safety
/// As a [`Product`] of any shape, on a CPU with the instruction set.
unsafe extern "C-unwind" fn split_once<S: Radix>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    long: usize,
    short: usize,
) {
    if !karatsuba::is_balanced(long, short) || vectors_in::<S>(long) < 2 {
        // SAFETY: the caller's promise.
        return unsafe { looped::<S>(out, a, b, long, short) };
    }
    // SAFETY: the caller's promise.
    let (simd, (out, a, b)) = unsafe { (S::assume(), operands((out, a, b), (long, short))) };
    simd.run(
        #[inline(always)]
        move || {
            assert!(a.len() + b.len() <= STACK_LIMBS);
            // The level's scratch starts at the spare vectors. It takes three times the long operand's vectors. In
            // a balanced product, that is less than twice those of the columns.
            const ROOM: usize = 4 * room_for(STACK_LIMBS) / 3;
            let mut room = Room::<ROOM>::new();
            // SAFETY: the assertion leaves space in the room, and the scratch is the rest of it.
            let (a, b, columns, scratch) = unsafe {
                let Parts { a, b, len, columns, spare } =
                    Parts::new(simd, room.start(), (a, b), core::ptr::eq(a, b));
                let scratch = from_raw_parts_mut(spare.cast(), ROOM / S::LANES - 2 * len);
                (a, b, from_raw_parts_mut(columns.cast(), len), scratch)
            };
            let (columns, _) = karatsuba::level(simd, columns, &a, &b, usize::MAX, scratch);
            pack_uninit(simd, out, columns);
        },
    );
}

/// A product in one section, with none of the bookkeeping of [`in_sections`].
#[inline(always)]
fn on_stack<S: Radix>(simd: S, out: &mut [MaybeUninit<u64>], a: &[u64], b: &[u64]) {
    assert!(a.len() + b.len() <= STACK_LIMBS);
    const { assert!(digits_in::<S>(STACK_LIMBS / 2) <= MAX_ROWS) };
    let mut room = Room::<{ room_for(STACK_LIMBS) }>::new();
    // SAFETY: the assertion leaves space in the room. The schoolbook writes every column.
    unsafe {
        let Parts { a, b, len, columns, spare } =
            Parts::new(simd, room.start(), (a, b), core::ptr::eq(a, b));
        S::Schoolbook::mul(simd, columns, spare, a, b);
        if try_pack(
            simd,
            out,
            (0, len),
            0,
            #[inline(always)]
            |index| S::Schoolbook::column(simd, columns, spare, index),
        )
        .is_none()
        {
            cold();
            gather_columns(simd, from_raw_parts_mut(columns, len), spare);
            pack_stored(simd, out, 0, from_raw_parts(columns, len), 0);
        }
    }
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
        longest => long.div_ceil(long.div_ceil(longest)),
    };
    let (b_vectors, scratch) = scratch.split_at_mut(short);
    let (a_vectors, scratch) = scratch.split_at_mut(section);
    let (columns, scratch) = scratch.split_at_mut(section + short);
    let (overlap, scratch) = scratch.split_at_mut(short);
    // SAFETY: only digits and limbs are written there.
    let (a_room, b_room, out) = unsafe { (as_room(a_vectors), as_room(b_vectors), as_room(out)) };
    let b_digits = Digits { vectors: unpack(simd, b_room, b, 0), len: digits_in::<S>(b.len()) };
    let split = floor.is_some();
    let floor = digits_in::<S>(floor.unwrap_or(usize::MAX).min(MAX_ROWS));

    let (mut done, mut carry) = (0, 0);
    while done < long {
        let count = section.min(long - done);
        let a_digits = if core::ptr::eq(a, b) {
            b_digits
        } else {
            let len = (digits_in::<S>(a.len()) - done * S::LANES).min(count * S::LANES);
            Digits { vectors: unpack(simd, &mut a_room[..count], a, done), len }
        };
        // SAFETY: only digits and columns are written there.
        let (room, scratch) = unsafe { (as_room(&mut columns[..count + short]), as_room(scratch)) };
        let (product, grown) =
            karatsuba::mul(simd, room, a_digits, b_digits, split, floor, scratch);
        if section < long {
            karatsuba::relax(simd, product, grown);
        }
        if done > 0 {
            for (column, &earlier) in product.iter_mut().zip(&*overlap) {
                *column = *column + earlier;
            }
        }
        let finished = if done + count < long {
            overlap.copy_from_slice(&product[count..]);
            count
        } else {
            count + short
        };
        let finished = &columns[..finished];
        carry = try_pack(
            simd,
            out,
            (done, finished.len()),
            carry,
            #[inline(always)]
            |index| finished[index],
        )
        .unwrap_or_else(|| pack_stored(simd, out, done, finished, carry));
        done += count;
    }
}
