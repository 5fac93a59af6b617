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
use crate::kernel::vector::Schoolbook;
use crate::kernel::vector::accumulators::{Accumulating, Accumulators, SUMS};
use crate::kernel::vector::convert::digit_mask;

/// The vectors of zeros on each side of a number. They let the columns of a block share their rows.
pub const PADDING: usize = SUMS - 1;

/// The digits of a residue under a modulus of `bits` bits, unless that is too long. The multiple has
/// a digit more. With two bits to spare, a product of residues below twice the multiple is below that too.
pub fn digits_for(format: Format, bits: u64) -> Option<usize> {
    let digits = (bits + 2).div_ceil(format.digit_bits as u64) + 1;
    usize::try_from(digits).ok().filter(|&digits| digits <= MAX_DIGITS)
}

pub struct Moduli<'a> {
    pub digits: usize,
    /// Each multiple plus 1, which ends in a zero digit.
    pub number: &'a [u64],
}

/// Adds a block of a square's columns, from `column` on.
///
/// # Safety
/// `a` is the first of `digits` vectors, between their padding. The square has that column.
#[inline(always)]
unsafe fn add_square<S: Accumulating>(
    sums: &mut Accumulators<S>,
    a: *const S::Word,
    digits: usize,
    column: usize,
) {
    // SAFETY: the caller's promise.
    unsafe {
        sums.add_rows(
            ((column + 1).saturating_sub(digits), column / 2),
            inlined!(|row: usize, index: usize| [*a.add(row), *a.add(column - row).add(index)]),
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
unsafe fn add_product<S: Accumulating>(
    sums: &mut Accumulators<S>,
    (x, rows): (*const S::Word, usize),
    (y, digits): (*const S::Word, usize),
    column: usize,
) {
    sums.add_rows(
        ((column + 1).saturating_sub(digits), rows.min(digits)),
        // SAFETY: the caller's promise.
        inlined!(|row: usize, index: usize| unsafe {
            [*x.add(row), *y.add(column + index).sub(row)]
        }),
    );
}

#[inline(always)]
pub fn mul<S: Accumulating>(
    simd: S,
    moduli: &Moduli,
    a: &mut [u64],
    b: Option<&[u64]>,
    scratch: &mut [u64],
) {
    let digits = moduli.digits;
    let len = digits + 2 * PADDING;
    let first = inlined!(|number: &[u64]| simd.view::<S::Word>(number)[..len].as_ptr());
    let (m, b) = (first(moduli.number), b.map(first));
    let a = simd.view_mut::<S::Word>(a)[..len].as_mut_ptr();
    let quotient = simd.view_mut::<S::Word>(scratch)[..digits].as_mut_ptr();
    // SAFETY: each number has its digits and their padding, and the quotient its digits.
    unsafe {
        let (a, m, mut carry) = (a.add(PADDING), m.add(PADDING), simd.splat(0));
        let mut block = 0;
        while block < 2 * digits {
            let mut sums = Accumulators::new(simd);
            match b {
                None => add_square(&mut sums, a, digits, block),
                Some(b) => {
                    add_product(&mut sums, (a, block + SUMS), (b.add(PADDING), digits), block)
                }
            }
            add_product(&mut sums, (quotient, block), (m, digits), block);
            sums.reserve(if block < digits { SUMS - 1 } else { 0 });
            unroll!(index in SUMS => {
                let ([low, high], column) = (sums.get(index), block + index);
                let low = low + carry;
                let digit = S::Schoolbook::encode(simd, low & digit_mask(simd));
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
                carry = high + simd.carries(low);
            });
            block += SUMS;
        }
    }
}
