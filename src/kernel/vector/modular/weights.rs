//! One residue across the lanes, reduced by the weights of its high digits.
//!
//! Let `R` be the radix. A residue is any number of `D` digits, and the modulus is a few bits shorter
//! than `D - 1` digits. *Weight* `i` is `R^(D - 1 + i)` modulo the modulus. A *step* replaces each digit
//! from position `D - 1` up by its product with its weight, which leaves `D` digits again. No term waits
//! for another, and the modulus may be even.
//!
//! A long table of weights would not fit the cache. So a long product takes several steps, from the
//! top down, and each treats the digits from some offset up as a number of their own.

use super::columns::{product_columns, square_columns};
use super::{Format, MAX_DIGITS};
use crate::kernel::simd::{MAX_LANES, lanes};
use crate::kernel::vector::accumulators::{Accumulating, Accumulators, SUMS};
use crate::kernel::vector::columns::{Carry, Slides, integers};
use crate::kernel::vector::convert::unpack;
use crate::kernel::vector::{Digits, Schoolbook, lanes_from, vectors_in};
use crate::types::Sign;
use core::mem::MaybeUninit;

/// The bits that the modulus leaves free, for the sum of a step's terms.
const SPARE_BITS: usize = 6;
/// The most digits that a step may take off.
pub const MAX_STEP: usize = 56;
// A step is rounded up to whole vectors, and must still have fewer terms than the spare bits can count.
const _: () = assert!(MAX_STEP.next_multiple_of(MAX_LANES) < 1 << SPARE_BITS);

/// The lengths of a residue and of a table of weights.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layout {
    digits: usize,
    /// The digits that a whole step takes off.
    step: usize,
}

impl Layout {
    /// The layout for a modulus of `bits` bits, unless that is too long. `step` gives about how many
    /// digits a step should take off a residue of so many.
    pub fn new(format: Format, bits: u64, step: impl Fn(usize) -> usize) -> Option<Self> {
        let digits = (bits + SPARE_BITS as u64).div_ceil(format.digit_bits as u64) + 1;
        let digits = usize::try_from(digits).ok().filter(|&digits| digits <= MAX_DIGITS)?;
        Some(Self { digits, step: step(digits).clamp(1, MAX_STEP).next_multiple_of(MAX_LANES) })
    }

    pub fn digits(self) -> usize {
        self.digits
    }

    /// The words of a residue, which has zeros after its digits.
    pub fn words(self) -> usize {
        (self.digits + 1).next_multiple_of(MAX_LANES)
    }

    /// How many weights there are.
    pub fn weights(self) -> usize {
        self.step.min(self.digits) + 1
    }

    /// The same, with the weights of zero that let the last few be taken together.
    fn padded_weights(self) -> usize {
        self.weights().next_multiple_of(SUMS)
    }

    /// The words of the table.
    pub fn table_words(self) -> usize {
        self.padded_weights() * (self.digits - 1).next_multiple_of(MAX_LANES)
    }

    /// The words of a product, with the zeros after it.
    fn product_words(self) -> usize {
        2 * self.words() + MAX_LANES
    }

    /// The words for a product, and for [`Slides`].
    pub fn scratch_words(self) -> usize {
        self.product_words() + (self.words() + 3 * MAX_LANES) * MAX_LANES
    }
}

pub struct Weights<'a> {
    pub layout: Layout,
    pub table: &'a [u64],
    /// The least multiple of the modulus that has more digits than a residue.
    pub multiple: &'a [u64],
}

/// Sets weight `index` of `table`, which has zeros there. The table goes by the digits' vector first, and then by
/// the weight.
#[inline(always)]
pub fn set<S: Accumulating>(
    simd: S,
    layout: Layout,
    table: &mut [u64],
    index: usize,
    weight: &[u64],
) {
    let vectors = (layout.digits - 1).div_ceil(S::LANES).min(vectors_in::<S>(weight.len()));
    let places =
        simd.view_mut::<S::Word>(table)[index..].iter_mut().step_by(layout.padded_weights());
    for (first, place) in places.take(vectors).enumerate() {
        *place = unpack(simd, &mut [MaybeUninit::uninit()], weight, first)[0];
    }
}

#[inline(always)]
pub fn mul<S: Accumulating>(
    simd: S,
    weights: &Weights,
    a: &mut [u64],
    b: Option<(&[u64], usize)>,
    scratch: &mut [u64],
) {
    let (digits, a) = (weights.layout.digits, simd.view_mut(a));
    let (product, room) = scratch.split_at_mut(weights.layout.product_words());
    let len = digits + b.map_or(digits, |b| b.1);
    assert!(len <= 2 * digits && b.is_none_or(|(b, len)| len.next_multiple_of(SUMS) <= b.len()));
    let (product, room, mut carry) =
        (simd.view_mut(product), simd.view_mut(room), Carry::new(simd));
    let vectors = len.div_ceil(S::LANES);
    if S::Schoolbook::IN_DOUBLES {
        // A sum in doubles is slow to start and to read, so the schoolbook's strips beat one vector at a time.
        let x = Digits::<S> { vectors: &a[..digits.div_ceil(S::LANES)], len: digits };
        let y = b
            .map_or(x, |(b, len)| Digits { vectors: &simd.view(b)[..len.div_ceil(S::LANES)], len });
        assert!(x.vectors.len() + y.vectors.len() < product.len().min(room.len()) && y.len > 0);
        let (columns, spare) = (product.as_mut_ptr(), room.as_mut_ptr());
        // SAFETY: the assertions cover the room and the lengths, and the product has each of these vectors.
        unsafe {
            S::Schoolbook::mul(simd, columns, spare, x, y);
            for index in 0..vectors {
                let column = S::Schoolbook::column(simd, columns, spare, index);
                *columns.add(index) = carry.digits([column, simd.splat(0)]);
            }
        }
    } else {
        let slides = Slides::new(simd, room, a, digits);
        for (index, vector) in product[..vectors].iter_mut().enumerate() {
            // SAFETY: the product has that column, and `b` has been checked.
            *vector = carry.digits(unsafe {
                match b {
                    None => square_columns(simd, slides, digits, index * S::LANES),
                    Some(b) => product_columns(simd, (slides, digits), b, index * S::LANES),
                }
            });
        }
    }
    reduce(simd, weights, a, product, len);
}

/// As [`mul`], for the square of a residue of at most `DIGITS` digits, in straight-line code.
#[inline(always)]
pub fn short_square<S: Accumulating, const DIGITS: usize>(
    simd: S,
    weights: &Weights,
    a: &mut [u64],
    scratch: &mut [u64],
) {
    let (len, a) = (2 * weights.layout.digits, simd.view_mut(a));
    let (product, room) = scratch.split_at_mut(weights.layout.product_words());
    let slides = Slides::new(simd, simd.view_mut(room), a, DIGITS);
    let (product, mut carry) = (simd.view_mut(product), Carry::new(simd));
    assert!(len <= 2 * DIGITS && 2 * DIGITS <= product.len() * S::LANES);
    unroll!(index in 2 * DIGITS / MAX_LANES => {
        // SAFETY: the square has that column.
        product[index] = carry.digits(unsafe { square_columns(simd, slides, DIGITS, index * S::LANES) });
    });
    reduce(simd, weights, a, product, len);
}

#[inline(always)]
pub fn add<S: Accumulating>(
    simd: S,
    weights: &Weights,
    a: &mut [u64],
    b: &[u64],
    sign: Sign,
    scratch: &mut [u64],
) {
    let (len, mut carry) = (weights.layout.digits + 1, Carry::new(simd));
    let (a, sum): (&mut [S::Word], &mut [S::Word]) = (simd.view_mut(a), simd.view_mut(scratch));
    let [b, multiple]: [&[S::Word]; 2] = [simd.view(b), simd.view(weights.multiple)];
    for index in 0..len.div_ceil(S::LANES) {
        let other = match sign {
            Sign::Minus => S::Schoolbook::difference(simd, multiple[index], b[index]),
            Sign::Plus => integers(simd, b[index]),
        };
        sum[index] = carry.digits([integers(simd, a[index]) + other, simd.splat(0)]);
    }
    if lanes(sum)[len - 1] != 0 {
        return reduce(simd, weights, a, sum, len);
    }
    // A call of `memcpy` would take as long as the sum did.
    for index in 0..len.div_ceil(S::LANES) {
        a[index] = *core::hint::black_box(&sum[index]);
    }
}

/// Sets `out` to a residue of `number`, which has `len` digits: more than a residue has.
#[inline(always)]
fn reduce<S: Accumulating>(
    simd: S,
    Weights { layout, table, .. }: &Weights,
    out: &mut [S::Word],
    number: &mut [S::Word],
    mut len: usize,
) {
    let (kept, table) = (layout.digits - 1, simd.view::<S::Word>(table));
    assert!(table.len() * S::LANES >= layout.table_words() && out.len() > kept / S::LANES);
    let padding = &mut number[len.div_ceil(S::LANES)..][..SUMS.div_ceil(S::LANES)];
    unroll!(index in SUMS.div_ceil(S::LANES) => { padding[index] = simd.splat(0); });
    let mut offset = 0;
    while len - offset - kept > layout.weights() {
        offset += layout.step;
    }
    loop {
        // SAFETY: `number` has `len` digits and their padding, and the rest has been checked.
        unsafe {
            let digits = number.as_mut_ptr().add(offset / S::LANES);
            let out = if offset == 0 { out.as_mut_ptr() } else { digits };
            let (rows, carry) = (len - offset - kept, Carry::new(simd));
            Step { simd, layout: *layout, table: table.as_ptr(), digits, rows, out, carry }.run();
        }
        if offset == 0 {
            return;
        }
        (len, offset) = (offset + layout.digits, offset - layout.step);
    }
}

/// The replacement of the top `rows` of some `digits`, each by its product with a weight.
struct Step<S: Accumulating> {
    simd: S,
    layout: Layout,
    table: *const S::Word,
    digits: *const S::Word,
    rows: usize,
    /// It may be `digits`, since the one vector that has both kept digits and rows is written last.
    out: *mut S::Word,
    carry: Carry<S>,
}

impl<S: Accumulating> Step<S> {
    /// # Safety
    /// The table is that of the layout, and has a weight for each row. `SUMS - 1` digits are readable
    /// after the rows, and `out` has room for a residue.
    #[inline(always)]
    unsafe fn run(mut self) {
        let (kept, mut index) = (self.layout.digits - 1, 0);
        let vectors = kept.div_ceil(S::LANES);
        // SAFETY: the caller's promise.
        unsafe {
            while vectors - index >= SUMS {
                index = self.vectors::<SUMS>(index);
            }
            if vectors - index >= 2 {
                index = self.vectors::<2>(index);
            }
            if vectors > index {
                self.vectors::<1>(index);
            }
            if kept % S::LANES == 0 {
                *self.out.add(vectors) = self.carry.digits([self.simd.splat(0); 2]);
            }
        }
    }

    /// Makes `N` vectors from `first` on, and returns the index of the next. Fewer than [`SUMS`]
    /// vectors take several rows at a time.
    ///
    /// # Safety
    /// As [`Self::run`], and the weights have those vectors.
    #[inline(always)]
    unsafe fn vectors<const N: usize>(&mut self, first: usize) -> usize {
        let (simd, kept, stride) =
            (self.simd, self.layout.digits - 1, self.layout.padded_weights());
        let (mut sums, together) = (Accumulators::new(simd), SUMS / N);
        // SAFETY: the caller's promise.
        unsafe {
            let (rows, table) =
                (self.digits.cast::<u64>().add(kept), self.table.add(first * stride));
            unroll!(index in N => {
                let mut low = integers(simd, *self.digits.add(first + index));
                let lanes = kept - (first + index) * S::LANES;
                if index == N - 1 && let Some(rows) = lanes_from(simd, low, lanes as isize) {
                    low = low - rows;
                }
                sums.set(index, [low, simd.splat(0)]);
            });
            sums.add_rows(
                (0, self.rows.div_ceil(together)),
                inlined!(|group: usize, index: usize| {
                    let (rows, table) = (rows.add(group * together), table.add(group * together));
                    (
                        simd.splat(*rows.add(index / N)),
                        &*table.add(index % N * stride).add(index / N),
                    )
                }),
            );
            unroll!(index in N => {
                *self.out.add(first + index) = self.carry.digits(sums.total(index, N));
            });
        }
        first + N
    }
}
