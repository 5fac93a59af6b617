//! Modular products whose operands and results are digits, so that a chain of them converts once.
//!
//! One residue across the lanes is reduced by [`weights`]. One residue to a lane is reduced by
//! Montgomery's method, in [`lanes`]. `docs/modular.md` proves both exact.

mod columns;
pub mod lanes;
pub mod weights;

use super::Schoolbook;
use super::accumulators::{Accumulating, enter};
use crate::kernel::simd::MAX_LANES;
use crate::types::Sign;
use lanes::Narrow;
use weights::{Layout, Weights};

/// The most digits in a residue.
pub const MAX_DIGITS: usize = 240;

/// Such an instruction set has 32 registers, and sums that take any number of terms. Its terms are so quick that
/// short loops would take as long as they do.
const fn has_eight_lanes_of_ifma<S: Accumulating>() -> bool {
    S::LANES == MAX_LANES && !S::Schoolbook::IN_DOUBLES
}

/// How a kernel holds digits. Each takes a *word*, which is one lane of a vector.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Format {
    pub digit_bits: usize,
    pub lanes: usize,
    in_doubles: bool,
}

impl Format {
    pub const fn of<S: Accumulating>() -> Self {
        // A column has two halves from each term of two products, and what it was carried.
        assert!((4 * MAX_DIGITS as u64 + 64) << S::DIGIT_BITS <= 1 << 62);
        assert!(MAX_LANES.is_multiple_of(S::LANES));
        let in_doubles = S::Schoolbook::IN_DOUBLES;
        Self { digit_bits: S::DIGIT_BITS as usize, lanes: S::LANES, in_doubles }
    }

    /// Whether the kernel also takes [narrow](lanes::Layout::narrow) digits. IFMA is faster than they are, and NEON
    /// would have to move each factor into place first.
    const fn has_narrow_digits(self) -> bool {
        self.in_doubles && self.lanes > 2
    }

    /// The word for digit `index` of `a`, which has zeros past its end.
    #[inline(always)]
    pub fn word(self, a: &[u64], index: usize) -> u64 {
        let (limb, shift) = (index * self.digit_bits / 64, index * self.digit_bits % 64);
        let [low, high] = [limb, limb + 1].map(|at| u128::from(*a.get(at).unwrap_or(&0)));
        let digit = ((high << 64 | low) >> shift) as u64 & ((1 << self.digit_bits) - 1);
        if self.in_doubles { to_double(digit) } else { digit }
    }

    /// Fills `words` with the digits of `a`.
    #[inline]
    pub fn split(self, words: &mut [u64], a: &[u64]) {
        words.iter_mut().enumerate().for_each(|(index, word)| *word = self.word(a, index));
    }

    /// Sets `out` to the number whose digits are in `words`, as far as it fits.
    #[inline]
    pub fn join(self, out: &mut [u64], mut words: impl Iterator<Item = u64>) {
        let (mut pending, mut bits) = (0_u128, 0);
        for limb in out {
            while bits < 64 {
                let word = words.next().unwrap_or(0);
                let digit = if self.in_doubles { from_double(word) } else { word };
                (pending, bits) = (pending | u128::from(digit) << bits, bits + self.digit_bits);
            }
            (*limb, pending, bits) = (pending as u64, pending >> 64, bits - 64);
        }
    }
}

/// The bits of the double that equals `digit`. This and the next use only integers, since they run in
/// the caller's floating-point mode, which may have traps.
#[inline(always)]
fn to_double(digit: u64) -> u64 {
    digit.checked_ilog2().map_or(0, |log| (u64::from(1022 + log) << 52) + (digit << (52 - log)))
}

#[inline(always)]
fn from_double(word: u64) -> u64 {
    let (significand, exponent) = (word << 11 | 1 << 63, word >> 52 & 0x7ff);
    if exponent == 0 { 0 } else { significand >> (1086 - exponent) }
}

/// A vector multiplier's modular products. Each method panics unless its slices are long enough, and
/// start at a multiple of 64 bytes.
pub trait ModularKernel: Sync {
    /// Sets weight `index` of a `table` that has zeros there. `weight` is less than the modulus.
    fn set_weight(&self, layout: Layout, table: &mut [u64], index: usize, weight: &[u64]);
    /// Multiplies `a` so many `times` by itself, or by the first so many digits of `b`, which has zeros after them.
    fn mul(
        &self,
        weights: &Weights,
        a: &mut [u64],
        b: Option<(&[u64], usize)>,
        times: u64,
        scratch: &mut [u64],
    );
    /// Adds `b` to `a` with this `sign`.
    fn add(&self, weights: &Weights, a: &mut [u64], b: &[u64], sign: Sign, scratch: &mut [u64]);
    /// As [`lanes::pick`].
    fn pick_lanes(&self, layout: lanes::Layout, out: &mut [u64], entries: &[&[u64]; MAX_LANES]);
    /// As [`lanes::steps`].
    fn steps_in_lanes(
        &self,
        moduli: lanes::Moduli,
        a: &mut [u64],
        squarings: u32,
        factor: Option<&[u64]>,
        scratch: &mut [u64],
    );
}

impl<S: Accumulating> ModularKernel for S {
    fn set_weight(&self, layout: Layout, table: &mut [u64], index: usize, weight: &[u64]) {
        enter(*self, inlined!(|| weights::set(*self, layout, table, index, weight)));
    }

    fn mul(
        &self,
        weights: &Weights,
        a: &mut [u64],
        b: Option<(&[u64], usize)>,
        times: u64,
        scratch: &mut [u64],
    ) {
        macro_rules! short_squares {
            ($($digits:literal)*) => {
                match weights.layout.digits().next_multiple_of(4) {
                    $($digits => {
                        let square = inlined!(|| for _ in 0..times {
                            weights::short_square::<S, $digits>(*self, weights, a, scratch);
                        });
                        return enter(*self, square);
                    })*
                    _ => {}
                }
            };
        }
        if const { has_eight_lanes_of_ifma::<S>() } && b.is_none() {
            short_squares!(12 16 20 24 28 32 36 40 44 48);
        }
        enter(
            *self,
            inlined!(|| for _ in 0..times {
                weights::mul(*self, weights, a, b, scratch);
            }),
        );
    }

    fn add(&self, weights: &Weights, a: &mut [u64], b: &[u64], sign: Sign, scratch: &mut [u64]) {
        enter(*self, inlined!(|| weights::add(*self, weights, a, b, sign, scratch)));
    }

    fn pick_lanes(&self, layout: lanes::Layout, out: &mut [u64], entries: &[&[u64]; MAX_LANES]) {
        enter(*self, inlined!(|| lanes::pick(*self, layout, out, entries)));
    }

    fn steps_in_lanes(
        &self,
        moduli: lanes::Moduli,
        a: &mut [u64],
        squarings: u32,
        factor: Option<&[u64]>,
        scratch: &mut [u64],
    ) {
        let (simd, steps, layout) = (*self, (squarings, factor), moduli.layout);
        macro_rules! run {
            ($terms:ty, $lists:literal) => {
                enter(
                    simd,
                    inlined!(|| lanes::steps::<S, $terms, $lists>(simd, moduli, a, steps, scratch)),
                )
            };
        }
        macro_rules! in_registers {
            ($($digits:literal)*) => {
                match layout.digits {
                    $($digits => {
                        return enter(simd, inlined!(|| lanes::registers::steps::<S, $digits>(simd, moduli.number, a, steps)));
                    })*
                    _ => {}
                }
            };
        }
        if const { has_eight_lanes_of_ifma::<S>() } && !layout.is_paired {
            in_registers!(3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22);
        }
        if const { Format::of::<S>().has_narrow_digits() } && !layout.format.in_doubles {
            return if layout.is_paired { run!(Narrow, 3) } else { run!(Narrow, 1) };
        }
        if layout.is_paired { run!(S::Schoolbook, 3) } else { run!(S::Schoolbook, 1) }
    }
}
