//! AVX2 with FMA: four lanes.

use crate::kernel::simd::{Float, MAX_LANES, Plain, Simd, Word, lanes, last_16_bytes};
use crate::kernel::vector::{Radix, write_sevens};
use core::arch::x86_64::*;

#[derive(Clone, Copy)]
pub struct Avx2(());

impl Avx2 {
    /// # Safety
    /// The token may only be used on a CPU with AVX2, FMA and BMI2.
    pub const unsafe fn new() -> Self {
        Self(())
    }

    intrinsics! {
        // Transposes the 2 x 2 block in each half.
        fn columns(self, a: __m256i, b: __m256i) -> [U64x4; 2] {
            [U64x4(_mm256_unpacklo_epi64(a, b)), U64x4(_mm256_unpackhi_epi64(a, b))]
        }
    }
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct U64x4(__m256i);

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct F64x4(__m256d);

// SAFETY: it is four limbs.
unsafe impl Plain for U64x4 {}
// SAFETY: it is four limbs.
unsafe impl Plain for F64x4 {}

operators! { U64x4:
    Add add(a, b: Self) => _mm256_add_epi64(a, b.0);
    Sub sub(a, b: Self) => _mm256_sub_epi64(a, b.0);
    BitAnd bitand(a, b: Self) => _mm256_and_si256(a, b.0);
    BitOr bitor(a, b: Self) => _mm256_or_si256(a, b.0);
    BitXor bitxor(a, b: Self) => _mm256_xor_si256(a, b.0);
    Shl shl(a, count: u32) => _mm256_sll_epi64(a, _mm_cvtsi32_si128(count as i32));
    Shr shr(a, count: u32) => _mm256_srl_epi64(a, _mm_cvtsi32_si128(count as i32));
}

operators! { F64x4:
    Add add(a, b: Self) => _mm256_add_pd(a, b.0);
    Sub sub(a, b: Self) => _mm256_sub_pd(a, b.0);
    Mul mul(a, b: Self) => _mm256_mul_pd(a, b.0);
    Neg neg(a) => _mm256_xor_pd(a, _mm256_set1_pd(-0.0));
}

impl Word for U64x4 {
    intrinsics! {
        fn shr_each(self, counts: Self) -> Self { Self(_mm256_srlv_epi64(self.0, counts.0)) }
        fn slide(self, below: Self, by: usize) -> Self {
            let middle = _mm256_permute2x128_si256::<0x21>(below.0, self.0);
            Self(match by {
                0 => self.0,
                1 => _mm256_alignr_epi8::<8>(self.0, middle),
                2 => middle,
                3 => _mm256_alignr_epi8::<8>(middle, below.0),
                _ => below.0,
            })
        }
    }
}

impl Float for F64x4 {
    type Bits = U64x4;
    const FUSED: bool = true;

    intrinsics! {
        fn mul_add(self, b: Self, c: Self) -> Self { Self(_mm256_fmadd_pd(self.0, b.0, c.0)) }
        fn mul_sub(self, b: Self, c: Self) -> Self { Self(_mm256_fmsub_pd(self.0, b.0, c.0)) }
        fn neg_mul_add(self, b: Self, c: Self) -> Self { Self(_mm256_fnmadd_pd(self.0, b.0, c.0)) }
        fn to_bits(self) -> U64x4 { U64x4(_mm256_castpd_si256(self.0)) }
        fn from_bits(bits: U64x4) -> Self { Self(_mm256_castsi256_pd(bits.0)) }
    }
}

// SAFETY: both types are four limbs.
unsafe impl Simd for Avx2 {
    const LANES: usize = 4;
    const REACH: usize = 16;
    type Word = U64x4;
    type Float = F64x4;

    #[inline(always)]
    unsafe fn assume() -> Self {
        Self(())
    }

    #[inline(always)]
    fn run<R>(self, code: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma,bmi2")]
        fn enabled<R>(code: impl FnOnce() -> R) -> R {
            code()
        }
        // SAFETY: the token stands for these features.
        unsafe { enabled(code) }
    }

    intrinsics! {
        fn fetch_line(self, address: *const u64) -> () {
            _mm_prefetch::<_MM_HINT_T0>(address.cast())
        }
        fn splat(self, value: u64) -> U64x4 { U64x4(_mm256_set1_epi64x(value as i64)) }
        fn transpose(self, rows: &mut [U64x4; MAX_LANES]) -> () {
            let [a, b, c, d, ..] = *rows;
            [rows[0], rows[1]] = self.columns(
                _mm256_permute2x128_si256::<0x20>(a.0, c.0),
                _mm256_permute2x128_si256::<0x20>(b.0, d.0),
            );
            [rows[2], rows[3]] = self.columns(
                _mm256_permute2x128_si256::<0x31>(a.0, c.0),
                _mm256_permute2x128_si256::<0x31>(b.0, d.0),
            );
        }
    }

    #[inline(always)]
    unsafe fn pick(self, bytes: *const u8, pattern: U64x4) -> U64x4 {
        // SAFETY: the caller promises 16 readable bytes.
        U64x4(unsafe {
            _mm256_shuffle_epi8(
                _mm256_broadcastsi128_si256(_mm_loadu_si128(bytes.cast())),
                pattern.0,
            )
        })
    }

    #[inline(always)]
    fn pick_at_end(self, limbs: &[u64], start: usize, pattern: U64x4) -> Option<U64x4> {
        let (last, skip) = last_16_bytes(limbs, start)?;
        // SAFETY: `last` is 16 bytes. Indices past it saturate to a set top bit, which picks zero.
        Some(unsafe {
            let pattern = _mm256_adds_epu8(pattern.0, _mm256_set1_epi8((0x70 + skip) as i8));
            self.pick(last.as_ptr().cast(), U64x4(pattern))
        })
    }

    #[inline(always)]
    unsafe fn gather(self, bytes: *const u8, offsets: &[usize; MAX_LANES]) -> U64x4 {
        // SAFETY: the caller promises 16 readable bytes at each offset.
        U64x4(unsafe {
            let even =
                _mm256_loadu2_m128i(bytes.add(offsets[2]).cast(), bytes.add(offsets[0]).cast());
            let odd =
                _mm256_loadu2_m128i(bytes.add(offsets[3]).cast(), bytes.add(offsets[1]).cast());
            _mm256_unpacklo_epi64(even, odd)
        })
    }
}

/// `_mm256_mul_epi32`, out of the optimizer's sight. It would sign-extend each broadcast digit in
/// a general register first.
#[inline]
#[target_feature(enable = "avx2")]
fn mul_signed(a: __m256i, b: __m256i) -> __m256i {
    let product;
    // SAFETY: an AVX2 instruction on registers alone.
    unsafe {
        core::arch::asm!(
            "vpmuldq {}, {}, {}",
            lateout(ymm_reg) product,
            in(ymm_reg) a,
            in(ymm_reg) b,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    product
}

impl Radix for Avx2 {
    const BITS: u32 = 28;
    const BLOCK: usize = 2;
    const SLIDES_BY_LOAD: bool = true;

    intrinsics! {
        fn mul_low(self, sum: U64x4, a: U64x4, b: U64x4) -> U64x4 {
            sum + U64x4(mul_signed(a.0, b.0))
        }
        fn overlap(self, a: U64x4, b: U64x4) -> bool { _mm256_testz_si256(a.0, b.0) == 0 }
        fn interleave(self, even: U64x4, odd: U64x4) -> [U64x4; 2] {
            let even = _mm256_permute4x64_epi64::<0xd8>(even.0);
            self.columns(even, _mm256_permute4x64_epi64::<0xd8>(odd.0))
        }
        fn deinterleave(self, pair: [U64x4; 2]) -> [U64x4; 2] {
            let low = _mm256_permute2x128_si256::<0x20>(pair[0].0, pair[1].0);
            let high = _mm256_permute2x128_si256::<0x31>(pair[0].0, pair[1].0);
            self.columns(low, high)
        }
    }

    #[inline(always)]
    fn write(self, out: &mut [u64], start: usize, digits: U64x4) {
        if start.saturating_add(30) > size_of_val(out) {
            return write_sevens(out, start, lanes(&[digits]));
        }
        // SAFETY: both halves, of 16 bytes, end within the 30 just checked.
        unsafe {
            let pattern = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 8, 9, 10, 11, 12, 13, 14, 15, 15);
            let packed = _mm256_shuffle_epi8(digits.0, _mm256_broadcastsi128_si256(pattern));
            let out = out.as_mut_ptr().cast::<u8>().add(start);
            _mm_storeu_si128(out.cast(), _mm256_castsi256_si128(packed));
            _mm_storeu_si128(out.add(14).cast(), _mm256_extracti128_si256::<1>(packed));
        }
    }
}
