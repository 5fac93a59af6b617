//! Division in vectors, by a multiple of the divisor that needs no estimates (Svoboda, "An algorithm for
//! division", 1963).
//!
//! For a power of two `P` that is a vector of digits longer than the divisor `D`, let `P = V D + E`. The [`sweep`]
//! divides by `P - E`, which is `D` times the *scale* `V`. That leaves a remainder below `P`, and one step of
//! Barrett's method finishes:
//!
//! ```text
//! A = T (P - E) + S        S = U D + R        A = (T V + U) D + R
//! ```
//!
//! `V` and `U` are short, and their products are made on digits too. `docs/arith.md` has the bounds.

mod sweep;

use super::Schoolbook;
use super::accumulators::{Accumulating, Halves, SUMS, Terms, enter};
use super::columns::{Carry, Slides, integers};
use super::convert::{pack, unpack, vector_bytes};
use crate::kernel::number::{bit_len, decrement, from_top, shifted};
use crate::kernel::pass::array;
use crate::kernel::short_division::{self, REGISTER_LIMBS};
use crate::kernel::simd::{MAX_LANES, Word, as_room, bytes, bytes_mut, lanes};
use core::mem::MaybeUninit;
use sweep::Sweep;

/// Twice the divisor is shorter than the power by a vector of digits and this many bytes.
const SPARE_BYTES: usize = 2;
/// The most limbs of a divisor.
pub const MOST_LIMBS: usize = 322;
/// A dividend has more than this many limbs above its divisor's.
pub const LEAST_GAP_LIMBS: usize = MAX_LANES;
/// The reciprocal's digit after the point has this many zero bits at the bottom, so that a short division finds it.
const CUT_BITS: u32 = 32;

/// A little less than the power over the divisor, with one digit after the point. Its whole part is the scale.
#[derive(Clone)]
pub struct Reciprocal([u64; REGISTER_LIMBS + 1]);

/// Svoboda's division, on one vector multiplier.
pub trait SvobodaKernel: Sync {
    /// For a `divisor` that has no high zero limb, and from [`LEAST_GAP_LIMBS`] to [`MOST_LIMBS`].
    fn reciprocal(&self, divisor: &[u64]) -> Reciprocal;
    /// The limbs of scratch for a quotient of `len` limbs.
    fn scratch(&self, len: usize, divisor: &[u64]) -> usize;
    /// Sets `quotient` to that of `number` by `divisor`, or to 1 less. It fits, and `number` is no longer than the
    /// two together. The remainder is left in the low limbs of `number`, in one more than the divisor has.
    ///
    /// `scratch` starts at a multiple of 64 bytes.
    fn divide(
        &self,
        quotient: &mut [u64],
        number: &mut [u64],
        divisor: (&[u64], &Reciprocal),
        scratch: &mut [u64],
    );
}

/// The bytes that hold twice the `divisor`.
#[inline(always)]
fn divisor_bytes(divisor: &[u64]) -> usize {
    (bit_len(divisor) / 8) as usize + 1
}

#[inline(always)]
fn power_bytes<S: Accumulating>(divisor: &[u64]) -> usize {
    divisor_bytes(divisor) + SPARE_BYTES + vector_bytes::<S>()
}

/// The lengths of one division. Both numbers are shifted up until the power is that of a whole vector.
#[derive(Clone, Copy)]
struct Lengths {
    shift_bytes: usize,
    /// The vectors of digits below the power.
    low: usize,
    /// The vectors that hold the whole dividend, and all the limbs of the quotient above the power.
    all: usize,
    /// The vectors of room for the excess's [`Slides`].
    slides: usize,
}

impl Lengths {
    #[inline(always)]
    fn new<S: Accumulating>(quotient_len: usize, divisor: &[u64]) -> Self {
        let power_bytes = power_bytes::<S>(divisor);
        let low = power_bytes.div_ceil(vector_bytes::<S>());
        let all = low + (8 * quotient_len + 8).div_ceil(vector_bytes::<S>());
        let slides = Slides::<S>::room((low - 1) * S::LANES);
        Self { shift_bytes: low * vector_bytes::<S>() - power_bytes, low, all, slides }
    }

    /// The vectors for the columns, for the staging of shifted limbs and of the quotient's digits, for the divisor, for
    /// the excess, and for its slides.
    #[inline(always)]
    fn parts(self) -> [usize; 5] {
        [self.all, self.all + SUMS, self.low - 1, self.low - 1, self.slides]
    }
}

impl<S: Accumulating> SvobodaKernel for S {
    fn reciprocal(&self, divisor: &[u64]) -> Reciprocal {
        let fraction_bits = S::DIGIT_BITS - CUT_BITS;
        let len = const {
            // A column has a digit, two halves from each row, and a digit from each overflow.
            let rows = (64 * MOST_LIMBS as u64 + 64).div_ceil(48) + 3 * MAX_LANES as u64;
            assert!(S::DIGIT_BITS >= 48 && (1 + 3 * rows) << S::DIGIT_BITS < 3 << 61);
            // The divisor's leading limbs must be more than the quotient that they give.
            (8 * (vector_bytes::<S>() + SPARE_BYTES) + 10 + (S::DIGIT_BITS - CUT_BITS) as usize)
                .div_ceil(64)
        };
        let shift = divisor[divisor.len() - 1].leading_zeros();
        let leading: [u64; REGISTER_LIMBS] = array(inlined!(|index: usize| {
            let above = REGISTER_LIMBS - 1 - index;
            shifted(from_top(divisor, above), from_top(divisor, above + 1), shift)
        }));
        let (mut power, mut limbs, mut rest) =
            ([0; 2 * REGISTER_LIMBS], [0; REGISTER_LIMBS + 1], leading);
        let bit = 8 * power_bytes::<S>(divisor) + fraction_bits as usize + 64 * len
            - bit_len(divisor) as usize;
        power[bit / 64] = 1 << (bit % 64);
        let leading = &leading[REGISTER_LIMBS - len..];
        short_division::divide(
            None,
            &mut limbs[..len],
            &mut rest[..len],
            &power[..2 * len],
            leading,
        );
        decrement(&mut limbs, 1);
        Reciprocal(array(inlined!(|index: usize| shifted(
            limbs[index],
            from_top(&limbs[..index], 0),
            CUT_BITS
        ))))
    }

    fn scratch(&self, len: usize, divisor: &[u64]) -> usize {
        Lengths::new::<S>(len, divisor).parts().iter().sum::<usize>() * S::LANES
    }

    fn divide(
        &self,
        quotient: &mut [u64],
        number: &mut [u64],
        divisor: (&[u64], &Reciprocal),
        scratch: &mut [u64],
    ) {
        enter(*self, inlined!(|| divide(*self, quotient, number, divisor, scratch)));
    }
}

/// Multiplies a number, a vector at a time from the lowest up, by a factor that has a digit more than a vector does.
struct ShortProduct<S: Accumulating> {
    simd: S,
    /// Each digit of the factor, in every lane.
    rows: [S::Word; MAX_LANES + 1],
    /// The number's vector before this one, and the high halves of its columns.
    below: S::Word,
    highs: S::Word,
}

impl<S: Accumulating> ShortProduct<S> {
    /// The factor starts at digit `first` of these encoded `vectors`.
    #[inline(always)]
    fn new(simd: S, vectors: &[S::Word], first: usize) -> Self {
        let (zero, digits) = (simd.splat(0), &lanes(vectors)[first..][..=S::LANES]);
        let rows = array(inlined!(|row: usize| if row <= S::LANES {
            simd.splat(digits[row])
        } else {
            zero
        }));
        Self { simd, rows, below: zero, highs: zero }
    }

    /// The next vector of columns, given the next vector of encoded `digits`.
    #[inline(always)]
    fn next(&mut self, digits: S::Word) -> S::Word {
        let simd = self.simd;
        let mut sum = S::Schoolbook::start(simd, [simd.splat(0); 2]);
        unroll!(row in S::LANES + 1 => {
            sum = <S::Schoolbook as Terms<S>>::add(simd, sum, self.rows[row], digits.slide(self.below, row));
        });
        let [lows, highs]: Halves<S> = S::Schoolbook::halves(simd, sum);
        self.below = digits;
        lows + highs.slide(core::mem::replace(&mut self.highs, highs), 1)
    }
}

#[inline(always)]
fn divide<S: Accumulating>(
    simd: S,
    quotient: &mut [u64],
    number: &mut [u64],
    (divisor, Reciprocal(reciprocal)): (&[u64], &Reciprocal),
    mut scratch: &mut [u64],
) {
    assert!((LEAST_GAP_LIMBS..=MOST_LIMBS).contains(&divisor.len()));
    assert!((LEAST_GAP_LIMBS + 1..=quotient.len()).contains(&(number.len() - divisor.len())));
    let lengths @ Lengths { shift_bytes, low, .. } = Lengths::new::<S>(quotient.len(), divisor);
    let [columns, staging, digits, excess, room] =
        lengths.parts().map(inlined!(|vectors: usize| {
            scratch.split_off_mut(..vectors * S::LANES).expect("the scratch is long enough")
        }));
    let [columns, digits, excess]: [&mut [S::Word]; 3] =
        [simd.view_mut(columns), simd.view_mut(digits), simd.view_mut(excess)];

    staging.fill(0);
    // The divisor is the shorter, so the dividend overwrites all of it.
    for (vectors, limbs) in [(&mut *digits, divisor), (&mut *columns, &*number)] {
        bytes_mut(staging)[shift_bytes..][..size_of_val(limbs)].copy_from_slice(bytes(limbs));
        // SAFETY: `unpack` writes only digits.
        unpack(simd, unsafe { as_room(vectors) }, staging, 0);
    }
    columns.iter_mut().for_each(inlined!(|vector: &mut S::Word| *vector = integers(simd, *vector)));
    let (zero, mut of_reciprocal) = (simd.splat(0), [MaybeUninit::uninit(); 2]);
    let reciprocal = unpack(simd, &mut of_reciprocal, reciprocal, 0);

    // The excess is below the power's last vector, so it is the low part of `-V D`.
    let (mut product, mut carry) = (ShortProduct::new(simd, reciprocal, 1), Carry::new(simd));
    for (excess, &digits) in excess.iter_mut().zip(&*digits) {
        *excess = carry.digits([zero - product.next(digits), zero]);
    }
    let slides = Slides::new(simd, simd.view_mut(room), excess, excess.len() * S::LANES);
    let rows =
        (8 * (size_of_val(number) - power_bytes::<S>(divisor))).div_ceil(S::DIGIT_BITS as usize);
    let quotient_digits = simd.view_mut::<S::Word>(staging);
    quotient_digits.fill(zero);
    Sweep { simd, columns, excess, slides, quotient: quotient_digits, rows }.run();

    // `U` is the remainder's leading digits times the reciprocal, from the digit `first` of that product on.
    let (rest, scaled) = columns.split_at_mut(low);
    let leading =
        [rest[low - 2], rest[low - 1]].map(inlined!(|x: S::Word| S::Schoolbook::encode(simd, x)));
    let (mut product, mut carry) =
        (ShortProduct::new(simd, &leading, S::LANES - 1), Carry::new(simd));
    let (first, mut estimate) = (S::LANES + 2, [zero; 4]);
    for (index, digits) in estimate[..(2 * S::LANES + 3).div_ceil(S::LANES)].iter_mut().enumerate()
    {
        *digits = carry.digits([product.next(*reciprocal.get(index).unwrap_or(&zero)), zero]);
    }

    let mut product = ShortProduct::new(simd, &estimate, first);
    for (columns, &digits) in rest.iter_mut().zip(&*digits) {
        *columns = *columns - product.next(digits);
    }
    pack(simd, staging, &rest[..low - 1]);
    let (rest, above) =
        bytes_mut(&mut number[..=divisor.len()]).split_at_mut(divisor_bytes(divisor));
    rest.copy_from_slice(&bytes(staging)[shift_bytes..][..rest.len()]);
    above.fill(0);

    let (mut product, mut carry) = (ShortProduct::new(simd, reciprocal, 1), Carry::new(simd));
    for columns in &mut *scaled {
        *columns = product.next(carry.digits([*columns, zero]));
    }
    unroll!(index in 2 => {
        scaled[index] = scaled[index] + integers(simd, simd.load_at(lanes(&estimate), first + index * S::LANES));
    });
    pack(simd, quotient, scaled);
}
