//! One residue to a lane, each with an odd modulus of its own.
//!
//! A number is a vector for each digit, so nothing moves between lanes. The product is Montgomery's,
//! a few columns at a time, as in Koç, Acar and Kaliski's finely integrated product scanning (1996).
//! Each column of the low half gives a digit of the *quotient*, whose product with the modulus clears
//! that column. Each column of the high half gives a digit of the result.
//!
//! Each modulus is replaced by a multiple of it that ends in a digit of all ones (Orup, 1995). A digit of the
//! quotient is then its column's own low digit, so the chain from one column to the next has a single product.

use super::{Format, MAX_DIGITS};
use crate::kernel::simd::{MAX_LANES, Word};
use crate::kernel::vector::accumulators::{Accumulating, Accumulators, Halves, SUMS, Terms};
use crate::kernel::vector::{Radix, Schoolbook};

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
}

impl Layout {
    /// The layout for moduli of `bits` bits, unless that is too long. The multiple has a digit more. With two bits
    /// to spare, a product of residues below twice the multiple is below that too.
    pub fn new(format: Format, bits: u64) -> Option<Self> {
        let digits = (bits + 2).div_ceil(format.digit_bits as u64) + 1;
        (digits <= MAX_DIGITS as u64).then_some(Self { format, digits: digits as usize })
    }

    /// The same with narrow digits, if the kernel of this `format` takes those. A column has two terms
    /// for each digit, and a carry that is smaller than a term.
    pub fn narrow(format: Format, bits: u64) -> Option<Self> {
        let layouts = NARROW_BITS
            .map(|digit_bits| Self::new(Format { digit_bits, in_doubles: false, ..format }, bits));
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

    /// Where a number has the digits of one lane.
    #[inline]
    pub fn places(self, lane: usize) -> impl Iterator<Item = usize> {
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

/// Adds a block of a square's columns, from `column` on.
///
/// # Safety
/// `a` is the first of `digits` vectors, between their padding. The square has that column.
#[inline(always)]
unsafe fn add_square<S: Accumulating, T: Terms<S>>(
    sums: &mut Accumulators<S, T>,
    a: *const S::Word,
    digits: usize,
    column: usize,
) {
    // SAFETY: the caller's promise.
    unsafe {
        sums.add_rows(
            ((column + 1).saturating_sub(digits), column / 2),
            inlined!(|row: usize, index: usize| (*a.add(row), &*a.add(column - row).add(index))),
        );
        let middle = inlined!(|index: usize| *a.add(column / 2 + index));
        sums.reserve(SUMS / 2);
        unroll!(row in SUMS / 2 => {
            unroll!(index in SUMS => {
                if index > 2 * row {
                    sums.add(index, middle(row), middle(index - row));
                }
            });
        });
        sums.double();
        sums.reserve(1);
        unroll!(row in SUMS / 2 => { sums.add(2 * row, middle(row), middle(row)); });
    }
}

/// Adds a block of columns, from `column` on, of the product of `y` and the first `rows` digits of `x`.
///
/// # Safety
/// As [`add_square`], for `y`. `x` has those rows, which end within the block.
#[inline(always)]
unsafe fn add_product<S: Accumulating, T: Terms<S>>(
    sums: &mut Accumulators<S, T>,
    (x, rows): (*const S::Word, usize),
    (y, digits): (*const S::Word, usize),
    column: usize,
) {
    sums.add_rows(
        ((column + 1).saturating_sub(digits), rows.min(digits)),
        // SAFETY: the caller's promise.
        inlined!(|row: usize, index: usize| unsafe {
            (*x.add(row), &*y.add(column + index).sub(row))
        }),
    );
}

/// Squares `a` so many times, and then multiplies it by any `factor`. `T` sums the terms of the layout's digits.
#[inline(always)]
pub fn steps<S: Accumulating, T: Terms<S>, const NARROW: bool>(
    simd: S,
    Moduli { layout: Layout { format, digits }, number }: Moduli,
    a: &mut [u64],
    (squarings, factor): (u32, Option<&[u64]>),
    scratch: &mut [u64],
) {
    let len = digits + 2 * PADDING;
    let first = inlined!(|number: &[u64]| simd.view::<S::Word>(number)[..len]
        .as_ptr()
        .wrapping_add(PADDING));
    let (m, factor) = (first(number), factor.map(first));
    let a = simd.view_mut::<S::Word>(a)[..len].as_mut_ptr().wrapping_add(PADDING);
    let quotient = simd.view_mut::<S::Word>(scratch)[..digits].as_mut_ptr();
    let bits = if NARROW { format.digit_bits as u64 } else { S::DIGIT_BITS.into() };
    let (mask, shifts) = (simd.splat((1 << bits) - 1), simd.splat(bits));
    let split = inlined!(|column: S::Word| match NARROW {
        true => [column & mask, column.shr_each(shifts)],
        false => [S::Schoolbook::encode(simd, column & mask), simd.carries(column)],
    });
    for index in 0..squarings + u32::from(factor.is_some()) {
        let b = factor.filter(|_| index == squarings);
        // SAFETY: each number has its digits and their padding, and the quotient its digits.
        unsafe { mul::<S, T>(simd, (a, b), (m, quotient), digits, split) }
    }
}

/// Sets `a` to its product with `b`, or with itself. `split` gives a column's digit and its carry.
///
/// # Safety
/// Each number is the first of `digits` vectors, between their padding. `quotient` has room for as many.
#[inline(always)]
unsafe fn mul<S: Accumulating, T: Terms<S>>(
    simd: S,
    (a, b): (*mut S::Word, Option<*const S::Word>),
    (m, quotient): (*const S::Word, *mut S::Word),
    digits: usize,
    split: impl Fn(S::Word) -> [S::Word; 2],
) {
    // SAFETY: the caller's promise.
    unsafe {
        let mut carry = simd.splat(0);
        let mut block = 0;
        while block < 2 * digits {
            let mut sums = Accumulators::<S, T>::of(simd);
            match b {
                None => add_square(&mut sums, a, digits, block),
                Some(b) => add_product(&mut sums, (a, block + SUMS), (b, digits), block),
            }
            add_product(&mut sums, (quotient, block), (m, digits), block);
            sums.reserve(if block < digits { SUMS - 1 } else { 0 });
            unroll!(index in SUMS => {
                let ([low, high], column) = (sums.get(index), block + index);
                let [digit, carried] = split(low + carry);
                if column < digits {
                    *quotient.add(column) = digit;
                    unroll!(above in SUMS => {
                        if above > index {
                            sums.add(above, digit, *m.add(above - index));
                        }
                    });
                } else if column < 2 * digits {
                    // No later column has a term of this digit of `a`.
                    *a.add(column - digits) = digit;
                }
                carry = high + carried;
            });
            block += SUMS;
        }
    }
}

#[test]
fn narrow_digits_end_where_a_column_could_overflow() {
    let own = Format { digit_bits: 48, lanes: 4, in_doubles: true };
    let narrow = |bits: u64| {
        Layout::narrow(own, bits).map(|layout| (layout.format.digit_bits, layout.digits))
    };
    assert_eq!(
        [868, 869, 3526, 3527].map(narrow),
        [Some((29, 31)), Some((28, 33)), Some((28, 127)), None]
    );
}
