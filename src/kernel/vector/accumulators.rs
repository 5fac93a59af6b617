//! Sums of products of digits, on any vector multiplier.

use super::{Radix, Schoolbook};
use crate::host::rounding;
use crate::kernel::simd::Simd;

/// The signed integers `[low, high]` that stand for `low + high * 2^DIGIT_BITS`.
pub type Halves<S> = [<S as Simd>::Word; 2];

/// A way to sum *terms*, each of which is the product of two encoded digits.
pub trait Terms<S: Simd> {
    type Sum: Copy;
    /// The most terms that a sum takes before it must be read, and started again.
    const MAX_TERMS: Option<usize>;
    /// Whether the digits are plain integers, and so narrow that the low half holds the whole sum.
    #[cfg(feature = "modular")]
    const IS_NARROW: bool = false;

    fn start(simd: S, halves: Halves<S>) -> Self::Sum;
    fn add(simd: S, sum: Self::Sum, x: S::Word, y: S::Word) -> Self::Sum;
    /// As [`Self::add`], for a factor that is in memory.
    #[inline(always)]
    fn add_loaded(simd: S, sum: Self::Sum, x: S::Word, y: &S::Word) -> Self::Sum {
        Self::add(simd, sum, x, *y)
    }
    fn halves(simd: S, sum: Self::Sum) -> Halves<S>;
}

/// An instruction set whose schoolbook can sum terms one at a time.
pub trait Accumulating: Radix<Schoolbook: Terms<Self>> {}

impl<S: Radix<Schoolbook: Terms<S>>> Accumulating for S {}

/// Runs `code` with the instruction set, in the floating-point mode that it needs.
#[inline(always)]
pub fn enter<S: Accumulating>(simd: S, mut code: impl FnMut()) {
    #[allow(clippy::redundant_closure, reason = "a call through `&mut` would not be inlined")]
    let mut code = || {
        simd.run(
            #[inline(always)]
            || code(),
        )
    };
    if S::Schoolbook::IN_DOUBLES && !rounding::is_default() {
        return rounding::in_default_mode(&mut code);
    }
    code();
}

/// How many sums keep a multiplier busy.
pub const SUMS: usize = 4;

/// The halves of `x * y`.
#[cfg(feature = "modular")]
#[inline(always)]
pub fn one_term<S: Accumulating>(simd: S, x: S::Word, y: S::Word) -> Halves<S> {
    let zero = S::Schoolbook::start(simd, [simd.splat(0); 2]);
    S::Schoolbook::halves(simd, <S::Schoolbook as Terms<S>>::add(simd, zero, x, y))
}

/// [`SUMS`] sums, which take any number of terms.
pub struct Accumulators<S: Accumulating, T: Terms<S> = <S as Radix>::Schoolbook> {
    simd: S,
    sums: [T::Sum; SUMS],
    /// The most terms that any of them has taken since it was started.
    terms: usize,
}

impl<S: Accumulating> Accumulators<S> {
    /// Zeros, for the terms of the schoolbook's own digits.
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self::of(simd)
    }
}

impl<S: Accumulating, T: Terms<S>> Accumulators<S, T> {
    #[inline(always)]
    pub fn of(simd: S) -> Self {
        Self { simd, sums: [T::start(simd, [simd.splat(0); 2]); SUMS], terms: 0 }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Halves<S> {
        T::halves(self.simd, self.sums[index])
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, halves: Halves<S>) {
        self.sums[index] = T::start(self.simd, halves);
    }

    /// The total of every `step`th sum from `first` on.
    #[inline(always)]
    pub fn total(&self, first: usize, step: usize) -> Halves<S> {
        let mut total = [self.simd.splat(0); 2];
        unroll!(index in SUMS => {
            if index % step == first {
                let halves = self.get(index);
                total = [total[0] + halves[0], total[1] + halves[1]];
            }
        });
        total
    }

    #[cfg(feature = "modular")]
    #[inline(always)]
    pub fn double(&mut self) {
        unroll!(index in SUMS => {
            let [low, high] = self.get(index);
            self.set(index, [low + low, high + high]);
        });
        self.terms = 0;
    }

    /// Makes room in each sum for `terms` calls of [`Self::add`].
    #[inline(always)]
    pub fn reserve(&mut self, terms: usize) {
        if let Some(most) = T::MAX_TERMS {
            if self.terms + terms > most {
                unroll!(index in SUMS => { self.set(index, self.get(index)); });
                self.terms = 0;
            }
            self.terms += terms;
        }
    }

    #[inline(always)]
    pub fn add(&mut self, index: usize, x: S::Word, y: S::Word) {
        self.sums[index] = T::add(self.simd, self.sums[index], x, y);
    }

    /// Adds the term of the digits `factors(row, index)` to each sum, for each row from `first` up to
    /// `end`.
    #[inline(always)]
    pub fn add_rows<'y>(
        &mut self,
        (mut first, end): (usize, usize),
        factors: impl Fn(usize, usize) -> (S::Word, &'y S::Word),
    ) {
        while first < end {
            let rows = (end - first).min(T::MAX_TERMS.unwrap_or(usize::MAX));
            self.reserve(rows);
            let last = first + rows;
            while first < last {
                unroll!(index in SUMS => {
                    let (x, y) = factors(first, index);
                    self.sums[index] = T::add_loaded(self.simd, self.sums[index], x, y);
                });
                first += 1;
            }
        }
    }
}
