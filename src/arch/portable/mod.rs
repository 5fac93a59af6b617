//! Kernels that need nothing of the CPU. They are in plain Rust, but for the FFT on x86-64.

mod one_lane;

cfg_if::cfg_if! {
    if #[cfg(narrow_multiplier)] {
        mod narrow;
        pub(super) use narrow::complete;
    } else {
        mod schoolbook;
        pub(super) use schoolbook::complete;
    }
}

cfg_if::cfg_if! {
    if #[cfg(arch_avx)] {
        mod sse2;
        use sse2::Sse2 as FftLanes;
    } else {
        use OneLane as FftLanes;
    }
}

use crate::kernel::Kernels;
use crate::kernel::ntt::{Integers, Ntt};
use crate::kernel::scalar::{Scalar, Schoolbook};
use crate::kernel::sums::{Inline, Sums};
use core::slice;
use one_lane::OneLane;

/// The portable schoolbook, as it was compiled for one set of CPU features.
pub(super) trait Version {
    const SCHOOLBOOK: Schoolbook;
}

/// A set of kernels that lacks only a scalar schoolbook. [`complete`] gives it the [`Version`] that
/// suits this CPU.
pub(super) trait Incomplete {
    fn with<V: Version>() -> &'static Kernels;
}

pub fn kernels() -> &'static Kernels {
    struct Portable;
    impl Incomplete for Portable {
        fn with<V: Version>() -> &'static Kernels {
            const { &with_scalar(scalar::<V>()) }
        }
    }
    complete::<Portable>()
}

/// One version of the schoolbook, with sums in plain Rust.
pub(super) const fn scalar<V: Version>() -> Scalar {
    // SAFETY: these kernels keep the contracts, and `complete` only gives a version that runs here.
    unsafe { Scalar::new(V::SCHOOLBOOK, sum::<false>, sum::<true>) }
}

pub(super) const NTT: Ntt<Integers<OneLane>> = Ntt(OneLane);

/// The portable transforms beside `scalar`.
pub(super) const fn with_scalar(scalar: Scalar) -> Kernels {
    Kernels::new(scalar, &FftLanes, &NTT)
}

/// # Safety
/// As [`Sums::chain`].
unsafe fn sum<const SUBTRACT: bool>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    len: usize,
) -> bool {
    // SAFETY: the caller's promise.
    unsafe { Inline.chain::<SUBTRACT>(out, a, b, len) }
}

/// Makes a triangle, where `column(x, y)` adds each limb of `x` times the limb that is as far from
/// the end of `y`, and returns the next limb of the product.
///
/// # Safety
/// As a `Triangle`.
#[inline(always)]
unsafe fn by_columns<const HIGH: bool>(
    out: *mut u64,
    [a, b]: [*const u64; 2],
    len: usize,
    mut column: impl FnMut(&[u64], &[u64]) -> u64,
) -> u64 {
    // SAFETY: the caller promises these lengths.
    let (out, [a, b]) = unsafe {
        (slice::from_raw_parts_mut(out, len), [a, b].map(|limbs| slice::from_raw_parts(limbs, len)))
    };
    if !HIGH {
        (1..=len).zip(out).for_each(|(end, out)| *out = column(&a[..end], &b[..end]));
        return 0;
    }
    column(&a[..len - 1], &b[..len - 1]);
    let guard = column(a, b);
    (1..=len).zip(out).for_each(|(start, out)| *out = column(&a[start..], &b[start..]));
    guard
}
