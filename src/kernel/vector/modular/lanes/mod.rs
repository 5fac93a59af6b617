//! One residue to a lane, each with an odd modulus of its own.
//!
//! A number is a vector for each digit, so nothing moves between lanes. The product is Montgomery's,
//! a few columns at a time, as in Koç, Acar and Kaliski's finely integrated product scanning (1996).
//! Each column of the low half gives a digit of the *quotient*, whose product with the modulus clears
//! that column. Each column of the high half gives a digit of the result.
//!
//! Each modulus is replaced by a multiple of it that ends in a digit of all ones (Orup, 1995). A digit of the
//! quotient is then its column's own low digit, so the chain from one column to the next has a single product.

mod product;
pub mod registers;

use super::{Format, MAX_DIGITS};
use crate::kernel::pass::array;
use crate::kernel::simd::{Float, MAX_LANES};
use crate::kernel::vector::accumulators::{Accumulating, Halves, SUMS, Terms};
use crate::kernel::vector::{Radix, Schoolbook};
use product::Lists;

/// The scratch has the lists of the quotient. For paired digits, it also has those of both factors and of the modulus.
const SCRATCH_NUMBERS: usize = 4;
/// The vectors of zeros on each side of a number. They let the columns of a block share their rows.
const PADDING: usize = SUMS - 1;

/// The bits of a *narrow* digit, the most first. A whole column of their products fits one word, so a short
/// product spends far less on reading and carrying its columns than it does in doubles.
const NARROW_BITS: [usize; 2] = [29, 28];

/// The digits of a number, and their places.
#[derive(Clone, Copy)]
pub struct Layout {
    pub format: Format,
    pub digits: usize,
    /// Whether the products take the digits in pairs, as [`product`] describes.
    pub is_paired: bool,
}

impl Layout {
    /// The layout for moduli of `bits` bits, unless that is too long. A sum of two paired digits must fit the
    /// multiplier, so those are a bit narrower than the digits of its `format`.
    pub fn new(format: Format, bits: u64, is_paired: bool) -> Option<Self> {
        let digit_bits = format.digit_bits - usize::from(is_paired);
        Self::of_digits(Format { digit_bits, ..format }, bits, is_paired)
    }

    /// The multiple has a digit more than the modulus. With two bits to spare, a product of residues below twice
    /// the multiple is below that too.
    fn of_digits(format: Format, bits: u64, is_paired: bool) -> Option<Self> {
        let digits = (bits + 2).div_ceil(format.digit_bits as u64) + 1;
        let digits = digits + digits % 2 * u64::from(is_paired);
        (digits <= MAX_DIGITS as u64).then_some(Self { format, digits: digits as usize, is_paired })
    }

    /// As [`Self::new`] with narrow digits, if the kernel of this `format` takes those. A column has two terms
    /// for each digit, and a carry that is smaller than a term.
    pub fn narrow(format: Format, bits: u64, is_paired: bool) -> Option<Self> {
        let layouts = NARROW_BITS.map(|digit_bits| {
            Self::of_digits(Format { digit_bits, in_doubles: false, ..format }, bits, is_paired)
        });
        let fits = |layout: &Self| 2 * layout.digits < 1 << (64 - 2 * layout.format.digit_bits);
        layouts.into_iter().flatten().find(fits).filter(|_| format.has_narrow_digits())
    }

    /// The most bits of a modulus that it takes.
    pub fn modulus_bits(self) -> usize {
        (self.digits - 1) * self.format.digit_bits - 2
    }

    /// The words of a number.
    pub fn words(self) -> usize {
        ((self.digits + 2 * PADDING) * self.format.lanes).next_multiple_of(MAX_LANES)
    }

    /// The words of the scratch for [`steps`].
    pub fn scratch_words(self) -> usize {
        match self.is_paired {
            true => SCRATCH_NUMBERS * 3 * (self.digits / 2 + 2 * PADDING) * self.format.lanes,
            false => self.words(),
        }
    }

    /// Where a number has the digits of one lane.
    #[inline]
    fn places(self, lane: usize) -> impl Iterator<Item = usize> {
        (PADDING..PADDING + self.digits).map(move |digit| digit * self.format.lanes + lane)
    }

    /// Sets one lane of `number` to `a`.
    pub fn put(self, number: &mut [u64], lane: usize, a: &[u64]) {
        self.places(lane)
            .enumerate()
            .for_each(|(digit, at)| number[at] = self.format.word(a, digit));
    }

    /// Sets `out` to one lane of `number`.
    pub fn get(self, out: &mut [u64], number: &[u64], lane: usize) {
        self.format.join(out, self.places(lane).map(|at| number[at]));
    }
}

#[derive(Clone, Copy)]
pub struct Moduli<'a> {
    pub layout: Layout,
    /// Each multiple plus 1, which ends in a zero digit.
    pub number: &'a [u64],
}

/// Sums of the products of narrow digits.
pub struct Narrow;

impl<S: Radix> Terms<S> for Narrow {
    type Sum = S::Word;
    const MAX_TERMS: Option<usize> = None;
    const IS_NARROW: bool = true;

    #[inline(always)]
    fn start(_simd: S, [low, _]: Halves<S>) -> S::Word {
        low
    }

    #[inline(always)]
    fn add(simd: S, sum: S::Word, x: S::Word, y: S::Word) -> S::Word {
        simd.add_narrow_product(sum, x, y)
    }

    #[inline(always)]
    fn halves(simd: S, sum: S::Word) -> Halves<S> {
        [sum, simd.splat(0)]
    }
}

/// Squares `a` so many times, and then multiplies it by any `factor`. `T` sums the terms of the layout's digits,
/// which make three `LISTS` if they are paired, and otherwise one. `scratch` starts as zeros, and only this
/// function writes to it.
#[inline(always)]
pub fn steps<S: Accumulating, T: Terms<S>, const LISTS: usize>(
    simd: S,
    Moduli { layout: Layout { format, digits, .. }, number }: Moduli,
    a: &mut [u64],
    (squarings, factor): (u32, Option<&[u64]>),
    scratch: &mut [u64],
) {
    let len = if LISTS == 1 { digits } else { digits / 2 };
    let (padded, stride) = (digits + 2 * PADDING, len + 2 * PADDING);
    let first = inlined!(|number: &[u64]| {
        simd.view::<S::Word>(number)[..padded].as_ptr().wrapping_add(PADDING).cast_mut()
    });
    let a = simd.view_mut::<S::Word>(a)[..padded].as_mut_ptr().wrapping_add(PADDING);
    let numbers = if LISTS == 1 { 1 } else { SCRATCH_NUMBERS };
    let scratch = simd.view_mut::<S::Word>(scratch)[..numbers * LISTS * stride].as_mut_ptr();
    let room = inlined!(|number: usize| -> Lists<S::Word, LISTS> {
        array(inlined!(
            |list: usize| scratch.wrapping_add((number * LISTS + list) * stride + PADDING)
        ))
    });
    let lists_of = inlined!(|digits: *mut S::Word, room: Lists<S::Word, LISTS>| {
        let [even, odd, sum] = room[..] else { return [digits; LISTS] };
        for index in 0..len {
            // SAFETY: the number has two digits for each one of a list.
            unsafe {
                let (x, y) = (*digits.add(2 * index), *digits.add(2 * index + 1));
                (*even.add(index), *odd.add(index)) = (x, y);
                *sum.add(index) = match S::Schoolbook::IN_DOUBLES && !T::IS_NARROW {
                    true => (S::Float::from_bits(x) + S::Float::from_bits(y)).to_bits(),
                    false => x + y,
                };
            }
        }
        room
    });
    let (lists, m) = (lists_of(a, room(1)), lists_of(first(number), room(2)));
    let factor = factor.map(inlined!(|factor: &[u64]| lists_of(first(factor), room(3))));
    for index in 0..squarings + u32::from(factor.is_some()) {
        let (b, bits) = (factor.filter(|_| index == squarings), format.digit_bits as u64);
        // SAFETY: each list has its digits and their padding. Only `a` and the scratch are written.
        unsafe { product::mul::<S, T, LISTS>(simd, (lists, b), (m, room(0)), (len, bits)) }
    }
    if let [even, odd, _] = lists[..] {
        for index in 0..len {
            // SAFETY: as above.
            unsafe {
                (*a.add(2 * index), *a.add(2 * index + 1)) = (*even.add(index), *odd.add(index))
            };
        }
    }
}

/// Sets each lane of the number `out` to the same lane of its own entry, which is a number too.
#[inline(always)]
pub fn pick<S: Accumulating>(
    simd: S,
    layout: Layout,
    out: &mut [u64],
    entries: &[&[u64]; MAX_LANES],
) {
    let (zero, end) = (simd.splat(0), PADDING + layout.digits);
    let out = &mut simd.view_mut::<S::Word>(out)[..end];
    let entries: [&[S::Word]; MAX_LANES] =
        array(inlined!(|lane: usize| &simd.view(entries[lane % S::LANES])[..end]));
    for index in PADDING..end {
        let mut digits = zero;
        unroll!(lane in S::LANES => {
            let mask = simd.build(inlined!(|other: usize| if other == lane { u64::MAX } else { 0 }));
            digits = digits | entries[lane][index] & mask;
        });
        out[index] = digits;
    }
}

#[test]
fn narrow_digits_end_where_a_column_could_overflow() {
    let own = Format { digit_bits: 48, lanes: 4, in_doubles: true };
    let narrow = |bits: u64| {
        Layout::narrow(own, bits, false).map(|layout| (layout.format.digit_bits, layout.digits))
    };
    assert_eq!(
        [868, 869, 3526, 3527].map(narrow),
        [Some((29, 31)), Some((28, 33)), Some((28, 127)), None]
    );
}

#[test]
#[cfg(not(for_emulator))]
fn the_largest_digits_are_exact_in_the_longest_layouts() {
    use super::ModularKernel;
    use crate::{arch::model::Model, common::big, host::buffer::Buffer};
    let kernels: [(&dyn ModularKernel, Format); 2] = [
        (&Model::<false>, Format::of::<Model<false>>()),
        (&Model::<true>, Format::of::<Model<true>>()),
    ];
    for ((kernel, format), is_paired) in kernels.into_iter().flat_map(|x| [(x, false), (x, true)]) {
        let longest = (1..13_000).rev().find_map(|bits| Layout::new(format, bits, is_paired));
        let narrow = [800, 3498].map(|bits| Layout::narrow(format, bits, is_paired));
        let in_registers = Layout::new(format, 1088, is_paired);
        for layout in narrow.into_iter().flatten().chain([in_registers.unwrap(), longest.unwrap()])
        {
            // Nearly every digit of the modulus and of the residue is all ones.
            let (bits, one) = (layout.digits * layout.format.digit_bits, big(&[1]));
            let above = (&one << (bits - 2)) - (&one << layout.format.digit_bits);
            let (modulus, residue) = (&above - 1_u8, &above * 2_u8 - 3_u8);
            let [mut number, mut a, mut scratch] =
                [(); 3].map(|()| Buffer::owned(layout.scratch_words()).unwrap());
            layout.put(&mut number, 0, &above.to_u64_digits());
            layout.put(&mut a, 0, &residue.to_u64_digits());
            let (factor, mut out) = (a.clone(), alloc::vec![0; bits / 64 + 1]);
            kernel.steps_in_lanes(
                Moduli { layout, number: &number },
                &mut a,
                1,
                Some(&factor),
                &mut scratch,
            );
            layout.get(&mut out, &a, 0);
            assert!(big(&out) < &modulus * 2_u8);
            assert!(
                (big(&out) << (2 * bits)) % &modulus == residue.pow(3) % &modulus,
                "{bits} bits"
            );
        }
    }
}
