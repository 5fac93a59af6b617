//! Montgomery's product in lanes, a block of columns at a time.
//!
//! A number is given as one *list* of digits, or as three. Three lists hold the even digits, the odd digits, and the
//! sums of each such pair. Karatsuba's identity then gives the columns from three products of lists, each of which
//! has a quarter of the terms:
//!
//! ```text
//!  column 2k     = even[k] + odd[k - 1]              even = x_even * y_even,  odd = x_odd * y_odd,
//!  column 2k + 1 = sum[k] - even[k] - odd[k]         sum = x_sum * y_sum
//! ```

use crate::kernel::pass::array;
use crate::kernel::simd::Word;
use crate::kernel::vector::Schoolbook;
use crate::kernel::vector::accumulators::{Accumulating, Accumulators, Halves, SUMS, Terms};
use crate::kernel::vector::modular::has_eight_lanes_of_ifma;

/// The first vector of each list of a number.
pub type Lists<W, const LISTS: usize> = [*mut W; LISTS];

/// As [`Accumulators::add_rows`], for each of up to three `lists` of sums. `factors` gets the list's index first.
#[inline(always)]
fn add_rows<'y, S: Accumulating, T: Terms<S>>(
    lists: &mut [Accumulators<S, T>],
    (first, end): (usize, usize),
    factors: impl Fn(usize, usize, usize) -> (S::Word, &'y S::Word),
) {
    if const { has_eight_lanes_of_ifma::<S>() } {
        for row in first..end {
            unroll!(list in 3 => {
                if let Some(sums) = lists.get_mut(list) {
                    unroll!(index in SUMS => {
                        let (x, y) = factors(list, row, index);
                        sums.add(index, x, *y);
                    });
                }
            });
        }
    } else {
        lists[0]
            .add_rows((first, end), inlined!(|row: usize, index: usize| factors(0, row, index)));
    }
}

/// Adds a block of a square's columns, from `column` on, for each of some lists.
///
/// # Safety
/// Each of `a` is the first of `digits` vectors, between their padding. The square has that column.
#[inline(always)]
unsafe fn add_square<S: Accumulating, T: Terms<S>>(
    lists: &mut [Accumulators<S, T>],
    a: &[*mut S::Word],
    digits: usize,
    column: usize,
) {
    // SAFETY: the caller's promise.
    unsafe {
        add_rows(
            lists,
            ((column + 1).saturating_sub(digits), column / 2),
            inlined!(|list: usize, row: usize, index: usize| (
                *a[list].add(row),
                &*a[list].add(column - row).add(index)
            )),
        );
        unroll!(list in if has_eight_lanes_of_ifma::<S>() { 3 } else { 1 } => {
            let Some(sums) = lists.get_mut(list) else { return };
            let middle = inlined!(|index: usize| *a[list].add(column / 2 + index));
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
        });
    }
}

/// Adds a block of columns, from `column` on, of the product of `y` and the first `rows` digits of `x`, for each of
/// some lists.
///
/// # Safety
/// As [`add_square`], for `y`. `x` has those rows, which end within the block.
#[inline(always)]
unsafe fn add_product<S: Accumulating, T: Terms<S>>(
    lists: &mut [Accumulators<S, T>],
    (x, rows): (&[*mut S::Word], usize),
    (y, digits): (&[*mut S::Word], usize),
    column: usize,
) {
    add_rows(
        lists,
        ((column + 1).saturating_sub(digits), rows.min(digits)),
        // SAFETY: the caller's promise.
        inlined!(|list: usize, row: usize, index: usize| unsafe {
            (*x[list].add(row), &*y[list].add(column + index).sub(row))
        }),
    );
}

/// Turns columns into digits, from the lowest up.
struct Carrier<S: Accumulating> {
    simd: S,
    mask: S::Word,
    bits: S::Word,
    carry: S::Word,
}

impl<S: Accumulating> Carrier<S> {
    /// The next digit, as an integer.
    #[inline(always)]
    fn next<T: Terms<S>, const LISTS: usize>(&mut self, [low, high]: Halves<S>) -> S::Word {
        let column = low + self.carry;
        self.carry = match LISTS {
            _ if T::IS_NARROW => column.shr_each(self.bits),
            1 => high + self.simd.carries(column),
            // Paired digits are a bit narrower than the multiplier's.
            _ => high + high + self.simd.carries(column + column),
        };
        column & self.mask
    }
}

/// Sets `a` to its product with `b`, or with itself. Each list has `len` digits of so many `bits`.
///
/// # Safety
/// Each list of `a`, `b` and `m` has its padding. Those of `quotient` need none.
#[inline(always)]
pub unsafe fn mul<S: Accumulating, T: Terms<S>, const LISTS: usize>(
    simd: S,
    (a, b): (Lists<S::Word, LISTS>, Option<Lists<S::Word, LISTS>>),
    (m, quotient): (Lists<S::Word, LISTS>, Lists<S::Word, LISTS>),
    (len, bits): (usize, u64),
) {
    let (zero, mask) = (simd.splat(0), simd.splat((1 << bits) - 1));
    let carrier = &mut Carrier { simd, mask, bits: simd.splat(bits), carry: zero };
    let encode = inlined!(|digit: S::Word| if T::IS_NARROW {
        digit
    } else {
        S::Schoolbook::encode(simd, digit)
    });
    let (mut block, mut odd_below) = (0, [zero; 2]);
    // SAFETY: the caller's promise.
    unsafe {
        while block < 2 * len {
            let mut sums: [Accumulators<S, T>; LISTS] = array(inlined!(|_| Accumulators::of(simd)));
            // With registers for the sums of all the lists, they share their loops.
            unroll!(first in if has_eight_lanes_of_ifma::<S>() { 1 } else { LISTS } => {
                let sums = &mut sums[first..if has_eight_lanes_of_ifma::<S>() { LISTS } else { first + 1 }];
                match b {
                    None => add_square(sums, &a[first..], len, block),
                    Some(b) => add_product(sums, (&a[first..], block + SUMS), (&b[first..], len), block),
                }
                add_product(sums, (&quotient[first..], block), (&m[first..], len), block);
                sums[0].reserve(if block < len { SUMS } else { 0 });
            });
            unroll!(index in SUMS => {
                let (column, mut digits) = (block + index, [zero; LISTS]);
                if let ([even, odd, sum], [first, second, both]) = (&mut sums[..], &mut digits[..]) {
                    // The modulus's lowest digit is zero, and its next meets each digit of the quotient at once.
                    let (of_even, of_odd, next) = (even.get(index), odd.get(index), *m[1]);
                    let low = carrier.next::<T, LISTS>([of_even[0] + odd_below[0], of_even[1] + odd_below[1]]);
                    *first = encode(low);
                    if column < len {
                        sum.add(index, *first, next);
                    }
                    let of_sum = sum.get(index);
                    let high = carrier.next::<T, LISTS>(array(inlined!(|half: usize| {
                        of_sum[half] - (of_even[half] + of_odd[half])
                    })));
                    (*second, *both, odd_below) = (encode(high), encode(low + high), of_odd);
                    if column < len {
                        odd.add(index, *second, next);
                        odd_below = odd.get(index);
                    }
                } else {
                    digits[0] = encode(carrier.next::<T, LISTS>(sums[0].get(index)));
                }
                unroll!(list in LISTS => {
                    if column < len {
                        *quotient[list].add(column) = digits[list];
                        unroll!(above in SUMS => {
                            if above > index {
                                sums[list].add(above, digits[list], *m[list].add(above - index));
                            }
                        });
                    } else if column < 2 * len {
                        // No later column has a term of this digit of `a`.
                        *a[list].add(column - len) = digits[list];
                    }
                });
            });
            block += SUMS;
        }
    }
}
