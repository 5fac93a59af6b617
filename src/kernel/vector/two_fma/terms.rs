//! Sums of terms, in doubles.

use super::TwoFma;
use super::sum::{MAX_TERMS, SplitSum};
use crate::kernel::simd::Float;
use crate::kernel::vector::Radix;
use crate::kernel::vector::accumulators::Terms;

impl<S: Radix> Terms<S> for TwoFma {
    /// The latest terms, and the halves of the earlier ones.
    type Sum = (SplitSum<S>, [S::Word; 2]);
    const MAX_TERMS: Option<usize> = Some(MAX_TERMS);

    #[inline(always)]
    fn start(simd: S, halves: [S::Word; 2]) -> Self::Sum {
        (SplitSum::new(simd), halves)
    }

    #[inline(always)]
    fn add(_simd: S, (latest, earlier): Self::Sum, x: S::Word, y: S::Word) -> Self::Sum {
        (latest.add(Float::from_bits(x), Float::from_bits(y)), earlier)
    }

    /// Each multiply-add loads the factor for itself, which spares the CPU an instruction for a separate load.
    #[inline(always)]
    fn add_loaded(
        _simd: S,
        (mut latest, earlier): Self::Sum,
        x: S::Word,
        y: &S::Word,
    ) -> Self::Sum {
        // SAFETY: a reference is readable.
        let load = inlined!(|| Float::from_bits(unsafe { core::ptr::read_volatile(y) }));
        let lost = latest.add_rounded(load, Float::from_bits(x));
        latest.add_lost(lost);
        (latest, earlier)
    }

    #[inline(always)]
    fn halves(simd: S, (latest, earlier): Self::Sum) -> [S::Word; 2] {
        let [low, high] = latest.halves(simd);
        [earlier[0] + low, earlier[1] + high]
    }
}
