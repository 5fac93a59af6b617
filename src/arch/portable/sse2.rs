//! Vectors of two lanes for the FFT, which every x86-64 CPU has.

use crate::kernel::simd::{Float, MAX_LANES, Plain, Simd, Word};
use core::arch::x86_64::*;

#[derive(Clone, Copy)]
pub struct Sse2;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct U64x2(__m128i);

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct F64x2(__m128d);

// SAFETY: it is two limbs.
unsafe impl Plain for U64x2 {}
// SAFETY: it is two limbs, and any bits are a double.
unsafe impl Plain for F64x2 {}

operators! { U64x2:
    Add add(a, b: Self) => _mm_add_epi64(a, b.0);
    Sub sub(a, b: Self) => _mm_sub_epi64(a, b.0);
    BitAnd bitand(a, b: Self) => _mm_and_si128(a, b.0);
    BitOr bitor(a, b: Self) => _mm_or_si128(a, b.0);
    BitXor bitxor(a, b: Self) => _mm_xor_si128(a, b.0);
    Shl shl(a, count: u32) => _mm_sll_epi64(a, _mm_cvtsi32_si128(count as i32));
    Shr shr(a, count: u32) => _mm_srl_epi64(a, _mm_cvtsi32_si128(count as i32));
}

operators! { F64x2:
    Add add(a, b: Self) => _mm_add_pd(a, b.0);
    Sub sub(a, b: Self) => _mm_sub_pd(a, b.0);
    Mul mul(a, b: Self) => _mm_mul_pd(a, b.0);
    Neg neg(a) => _mm_xor_pd(a, _mm_set1_pd(-0.0));
}

impl U64x2 {
    intrinsics! {
        fn high_lane_twice(self) -> __m128i { _mm_unpackhi_epi64(self.0, self.0) }
    }
}

impl Word for U64x2 {
    intrinsics! {
        fn shr_each(self, counts: Self) -> Self {
            let high = _mm_srl_epi64(self.high_lane_twice(), counts.high_lane_twice());
            Self(_mm_unpacklo_epi64(_mm_srl_epi64(self.0, counts.0), high))
        }
        fn slide(self, below: Self, by: usize) -> Self {
            match by {
                0 => self,
                1 => Self(_mm_unpacklo_epi64(below.high_lane_twice(), self.0)),
                _ => below,
            }
        }
    }
}

impl Float for F64x2 {
    type Bits = U64x2;

    intrinsics! {
        fn to_bits(self) -> U64x2 { U64x2(_mm_castpd_si128(self.0)) }
        fn from_bits(bits: U64x2) -> Self { Self(_mm_castsi128_pd(bits.0)) }
    }
}

// SAFETY: both types are two limbs.
unsafe impl Simd for Sse2 {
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
        fn splat(self, value: u64) -> U64x2 { U64x2(_mm_set1_epi64x(value as i64)) }
        fn transpose(self, rows: &mut [U64x2; MAX_LANES]) -> () {
            let [first, second] = [rows[0].0, rows[1].0];
            rows[0] = U64x2(_mm_unpacklo_epi64(first, second));
            rows[1] = U64x2(_mm_unpackhi_epi64(first, second));
        }
    }

    /// There is no shuffle of bytes. But a lane's pattern is always eight in a row, and the first lane's are the first.
    #[inline(always)]
    unsafe fn pick(self, bytes: *const u8, pattern: U64x2) -> U64x2 {
        let mut offsets = [0; MAX_LANES];
        offsets[1] = usize::from(crate::kernel::simd::lanes(&[pattern])[1] as u8).min(8);
        // SAFETY: the caller promises 16 readable bytes, and this reads eight at each offset.
        unsafe { self.gather(bytes, &offsets) }
    }
}
