//! WebAssembly's SIMD: two lanes, and no FMA. Its relaxed instructions are not used, since their
//! results depend on the machine.

use super::portable::{self, Incomplete, Version};
use crate::kernel::Kernels;
use crate::kernel::simd::{Float, MAX_LANES, Plain, Simd, Word, lanes, room_bytes};
use crate::kernel::vector::{Radix, Unfused};
use crate::types::Backend;
use core::arch::wasm32::*;
use core::mem::MaybeUninit;

/// A module that has these instructions only loads where they can run.
#[inline]
pub fn kernels(backend: Backend) -> Option<&'static Kernels> {
    (backend == Backend::Simd128).then(portable::complete::<Simd128>)
}

impl Incomplete for Simd128 {
    fn with<V: Version>() -> &'static Kernels {
        const { &Kernels::new(portable::scalar::<V>(), &Simd128, &portable::NTT).with_vector(&Simd128) }
    }
}

#[derive(Clone, Copy)]
pub struct Simd128;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct U64x2(v128);

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct F64x2(v128);

// SAFETY: it is two limbs.
unsafe impl Plain for U64x2 {}
// SAFETY: it is two limbs.
unsafe impl Plain for F64x2 {}

operators! { U64x2:
    Add add(a, b: Self) => u64x2_add(a, b.0);
    Sub sub(a, b: Self) => u64x2_sub(a, b.0);
    BitAnd bitand(a, b: Self) => v128_and(a, b.0);
    BitOr bitor(a, b: Self) => v128_or(a, b.0);
    BitXor bitxor(a, b: Self) => v128_xor(a, b.0);
    Shl shl(a, count: u32) => u64x2_shl(a, count);
    Shr shr(a, count: u32) => u64x2_shr(a, count);
}

operators! { F64x2:
    Add add(a, b: Self) => f64x2_add(a, b.0);
    Sub sub(a, b: Self) => f64x2_sub(a, b.0);
    Mul mul(a, b: Self) => f64x2_mul(a, b.0);
    Neg neg(a) => f64x2_neg(a);
}

impl Word for U64x2 {
    intrinsics! {
        fn shr_each(self, counts: Self) -> Self {
            let low = self >> u32x4_extract_lane::<0>(counts.0);
            let high = self >> u32x4_extract_lane::<2>(counts.0);
            Self(u64x2_shuffle::<0, 3>(low.0, high.0))
        }
        fn slide(self, below: Self, by: usize) -> Self {
            match by {
                0 => self,
                1 => Self(u64x2_shuffle::<1, 2>(below.0, self.0)),
                _ => below,
            }
        }
    }
}

impl Float for F64x2 {
    type Bits = U64x2;

    intrinsics! {
        fn to_bits(self) -> U64x2 { U64x2(self.0) }
        fn from_bits(bits: U64x2) -> Self { Self(bits.0) }
    }
}

// SAFETY: both types are two limbs.
unsafe impl Simd for Simd128 {
    const LANES: usize = 2;
    const REACH: usize = 16;
    type Word = U64x2;
    type Float = F64x2;

    unsafe fn assume() -> Self {
        Self
    }

    #[inline(never)]
    fn run<R>(self, code: impl FnOnce() -> R) -> R {
        code()
    }

    intrinsics! {
        fn splat(self, value: u64) -> U64x2 { U64x2(u64x2_splat(value)) }
        fn transpose(self, rows: &mut [U64x2; MAX_LANES]) -> () {
            [rows[0], rows[1]] = self.interleave(rows[0], rows[1]);
        }
    }

    #[inline(always)]
    unsafe fn pick(self, bytes: *const u8, pattern: U64x2) -> U64x2 {
        // SAFETY: the caller promises 16 readable bytes.
        U64x2(u8x16_swizzle(unsafe { v128_load(bytes.cast()) }, pattern.0))
    }
}

const DIGIT_MASK: u64 = (1 << 48) - 1;

impl Radix for Simd128 {
    type Schoolbook = Unfused;

    intrinsics! {
        fn carries(self, columns: U64x2) -> U64x2 {
            // On x86-64, V8 takes six instructions for a signed shift of whole lanes.
            let halves = i32x4_shr(columns.0, 16);
            U64x2(i64x2_extend_low_i32x4(i32x4_shuffle::<1, 3, 1, 3>(halves, halves)))
        }
        fn overlap(self, a: U64x2, b: U64x2) -> bool { v128_any_true((a & b).0) }
        fn interleave(self, even: U64x2, odd: U64x2) -> [U64x2; 2] {
            [U64x2(u64x2_shuffle::<0, 2>(even.0, odd.0)), U64x2(u64x2_shuffle::<1, 3>(even.0, odd.0))]
        }
    }

    /// Two overlapping loads take no permutation, whose pattern V8 would build at every use.
    #[inline(always)]
    unsafe fn load_digits(self, bytes: *const u8) -> U64x2 {
        // SAFETY: the caller promises 16 readable bytes.
        let digits =
            unsafe { v128_load64_lane::<1>(v128_load64_zero(bytes.cast()), bytes.add(6).cast()) };
        U64x2(digits) & self.splat(DIGIT_MASK)
    }

    /// What is left of `limbs` is 4, 8 or 12 bytes.
    #[inline(always)]
    fn last_digits(self, limbs: &[u64], start: usize) -> U64x2 {
        let (low, high) = (limbs[start / 8], limbs.get(start / 8 + 1).copied().unwrap_or(0));
        let digits = match start % 8 {
            0 => u64x2(low, low >> 48),
            _ => u64x2(low >> 32 | high << 32, high >> 16),
        };
        U64x2(digits) & self.splat(DIGIT_MASK)
    }

    /// Two overlapping stores take no permutation.
    #[inline(always)]
    unsafe fn store_digits(self, bytes: *mut u8, digits: U64x2) {
        // SAFETY: the caller promises 16 writable bytes.
        unsafe {
            bytes.cast::<u64>().write_unaligned(u64x2_extract_lane::<0>(digits.0));
            bytes.add(6).cast::<u64>().write_unaligned(u64x2_extract_lane::<1>(digits.0));
        }
    }

    /// What is left of `out` is 4, 8 or 12 bytes.
    #[inline(always)]
    fn store_last_digits(self, out: &mut [MaybeUninit<u64>], start: usize, digits: U64x2) {
        let [low, high] = [0, 1].map(|lane| lanes(&[digits])[lane]);
        let packed = [low, low >> 32 | high << 16, high >> 16];
        let targets = room_bytes(out)[start..].as_chunks_mut::<4>().0;
        unroll!(index in 3 => {
            if let Some(target) = targets.get_mut(index) {
                *target = (packed[index] as u32).to_le_bytes().map(MaybeUninit::new);
            }
        });
    }
}
