//! Short numbers to and from decimal, as a table of powers times a list of factors.
//!
//! A *group* here is as many decimal digits as fit one digit of the vector radix. A number is the sum of its groups
//! times powers of ten, and a table has those powers as digits. It is also the sum of its digits times powers of the
//! radix, and a second table has those powers as groups. Either way, the terms of a column do not wait for each other.

use super::accumulators::{Accumulating, Accumulators, Halves, SUMS, enter};
use super::convert::{pack, unpack};
use super::{Schoolbook, digits_in, vectors_in};
use crate::kernel::simd::{MAX_LANES, Simd, Word, lanes, written};
use core::mem::MaybeUninit;

/// The powers in a table, and the places of each.
pub const PLACES: usize = 64;
/// The most limbs of a number. Its digits and its groups then fit those places in either radix.
pub const MOST_LIMBS: usize = 46;

/// The bits of a digit in doubles, and of one in integers.
pub const DIGIT_BITS: [u32; 2] = [48, 52];

/// The decimal digits of a group.
pub const fn group_digits(digit_bits: u32) -> usize {
    (1_u64 << digit_bits).ilog10() as usize
}

/// The encoded places of each power. It has the lowest [`MAX_LANES`] of each, then the next of each, and so on.
#[repr(align(64))]
pub struct Table([[[u64; MAX_LANES]; PLACES]; PLACES / MAX_LANES]);

/// The tables for each of the [`DIGIT_BITS`]. No kernel refers to them, so a program only has those that it uses.
pub static FOR_PARSING: [Table; 2] = [Table::new(true, false), Table::new(false, false)];
pub static FOR_PRINTING: [Table; 2] = [Table::new(true, true), Table::new(false, true)];

impl Table {
    const fn new(in_doubles: bool, in_groups: bool) -> Self {
        let bits = DIGIT_BITS[!in_doubles as usize];
        let (binary, decimal) = (1 << bits, 10_u128.pow(group_digits(bits) as u32));
        assert!(64 * MOST_LIMBS <= PLACES * decimal.ilog2() as usize);
        let (base, radix) = if in_groups { (binary, decimal) } else { (decimal, binary) };
        let (mut table, mut places, mut power) = ([[[0; _]; _]; _], [0_u64; PLACES], 0);
        places[0] = 1;
        while power < PLACES {
            let (mut index, mut carry) = (0, 0);
            while index < PLACES {
                let place = places[index];
                table[index / MAX_LANES][power][index % MAX_LANES] =
                    if in_doubles { (place as f64).to_bits() } else { place };
                carry += place as u128 * base;
                (places[index], carry) = ((carry % radix) as u64, carry / radix);
                index += 1;
            }
            power += 1;
        }
        Self(table)
    }

    /// Vector `index` of the columns, for these encoded `factors`. Only the powers from `first` up to `end` have terms there.
    #[inline(always)]
    fn columns<S: Accumulating>(
        &self,
        simd: S,
        index: usize,
        factors: &[u64; PLACES],
        (first, end): (usize, usize),
    ) -> Halves<S> {
        let (place, mut sums) = (index * S::LANES, Accumulators::new(simd));
        let powers = &self.0[place / MAX_LANES];
        sums.add_rows(
            (first / SUMS, end.div_ceil(SUMS).min(PLACES / SUMS)),
            inlined!(|row: usize, sum: usize| {
                let power = row % (PLACES / SUMS) * SUMS + sum;
                (
                    simd.splat(factors[power]),
                    &simd.view(&powers[power])[place % MAX_LANES / S::LANES],
                )
            }),
        );
        sums.total(0, 1)
    }
}

/// Both conversions, on one vector multiplier. A number has up to [`MOST_LIMBS`].
pub trait DecimalKernel: Sync {
    /// The index of its digits among the [`DIGIT_BITS`], and so of its tables.
    fn format(&self) -> usize;
    /// Sets `out` to the low limbs of the number that has these `groups`, the lowest first. Only the first `count` may
    /// differ from zero. Their values are lost.
    fn join(&self, out: &mut [u64], table: &Table, groups: &mut [u64; PLACES], count: usize);
    /// Sets the first `count` of the low and of the high `halves`. Those are signed, and make up the columns of the
    /// groups of `a`, before any carry.
    fn split(&self, halves: &mut [[u64; PLACES]; 2], table: &Table, a: &[u64], count: usize);
}

impl<S: Accumulating> DecimalKernel for S {
    fn format(&self) -> usize {
        const { assert!(S::DIGIT_BITS == DIGIT_BITS[!S::Schoolbook::IN_DOUBLES as usize]) };
        usize::from(!S::Schoolbook::IN_DOUBLES)
    }

    fn join(&self, out: &mut [u64], table: &Table, groups: &mut [u64; PLACES], count: usize) {
        enter(*self, inlined!(|| join(*self, out, table, groups, count)));
    }

    fn split(&self, halves: &mut [[u64; PLACES]; 2], table: &Table, a: &[u64], count: usize) {
        enter(*self, inlined!(|| split(*self, halves, table, a, count)));
    }
}

/// Room for a vector from each place on. A vector has two lanes or more.
type Room<S> = [MaybeUninit<<S as Simd>::Word>; PLACES / 2];

#[inline(always)]
fn join<S: Accumulating>(
    simd: S,
    out: &mut [u64],
    table: &Table,
    groups: &mut [u64; PLACES],
    count: usize,
) {
    assert!(out.len() <= MOST_LIMBS && count <= PLACES);
    if S::Schoolbook::IN_DOUBLES {
        for index in 0..count.div_ceil(S::LANES) {
            let encoded = S::Schoolbook::encode(simd, simd.load_at(groups, index * S::LANES));
            simd.store_at(groups, index * S::LANES, encoded);
        }
    }
    let mut room: Room<S> = [MaybeUninit::uninit(); _];
    let (room, mut below) = (&mut room[..vectors_in::<S>(out.len())], simd.splat(0));
    for index in 0..room.len() {
        // Power `i` has no digit above place `i`. It has a zero bit at the bottom for each of its decimal zeros.
        let end = (index + 1) * S::LANES * S::DIGIT_BITS as usize
            / const { group_digits(S::DIGIT_BITS) }
            + 1;
        let [lows, highs] = table.columns(simd, index, groups, (index * S::LANES, end.min(count)));
        room[index].write(lows + highs.slide(core::mem::replace(&mut below, highs), 1));
    }
    // SAFETY: every vector has been written.
    pack(simd, out, unsafe { written(room) });
}

#[inline(always)]
fn split<S: Accumulating>(
    simd: S,
    [lows, highs]: &mut [[u64; PLACES]; 2],
    table: &Table,
    a: &[u64],
    count: usize,
) {
    assert!(a.len() <= MOST_LIMBS && count <= PLACES);
    let mut room: Room<S> = [MaybeUninit::uninit(); _];
    let room = &mut room[..PLACES / S::LANES];
    room.fill(MaybeUninit::new(simd.splat(0)));
    unpack(simd, &mut room[..vectors_in::<S>(a.len())], a, 0);
    // SAFETY: every vector has been written.
    let digits = lanes(unsafe { written(room) });
    let digits = digits.first_chunk().expect("the room has every place");
    for index in 0..count.div_ceil(S::LANES) {
        // A group has more than `DIGIT_BITS - 3` bits, so the powers before this one end below the vector.
        let first = index * S::LANES * (S::DIGIT_BITS as usize - 3) / S::DIGIT_BITS as usize;
        let [low, high] = table.columns(simd, index, digits, (first, digits_in::<S>(a.len())));
        simd.store_at(lows, index * S::LANES, low);
        simd.store_at(highs, index * S::LANES, high);
    }
}
