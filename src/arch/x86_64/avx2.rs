//! AVX2 with FMA: four lanes.

use super::{Adx, SCHOOLBOOK, scalar};
use crate::arch::portable::{self, Incomplete, Version};
use crate::kernel::Kernels;
use crate::kernel::ntt::{Doubles, Ntt};
use crate::kernel::scalar::Schoolbook;
use crate::kernel::simd::{Float, MAX_LANES, Plain, Simd, Word};
use crate::kernel::vector::{Radix, TwoFma};
use core::arch::asm;
use core::arch::x86_64::*;
use core::mem::MaybeUninit;

/// Proof that the CPU has AVX2, FMA and BMI2. With `IFMA` it also has the 52-bit multiplier, which
/// [`avxifma`](super::avxifma) uses.
#[derive(Clone, Copy)]
pub struct Avx2<const IFMA: bool = false>(pub(super) ());

impl Avx2 {
    pub fn check() -> Option<Self> {
        has!("avx2", "fma", "bmi2").then_some(Self(()))
    }

    /// The kernels hold copies of the token, so only a token can hand them out.
    #[cfg(not(without = "avx2"))]
    pub fn kernels(self, adx: Option<Adx>) -> &'static Kernels {
        const fn with(schoolbook: Schoolbook) -> Kernels {
            const TOKEN: Avx2 = Avx2(());
            Kernels::new(scalar(schoolbook), &TOKEN, &Ntt::<Doubles<Avx2>>(TOKEN))
                .with_vector(&TOKEN)
                .with_terms(&TOKEN)
                .with_doubles(&TOKEN)
        }
        struct WithoutAdx;
        impl Incomplete for WithoutAdx {
            fn with<V: Version>() -> &'static Kernels {
                const { &with(V::SCHOOLBOOK) }
            }
        }
        static WITH_ADX: Kernels = with(SCHOOLBOOK);
        if adx.is_some() { &WITH_ADX } else { portable::complete::<WithoutAdx>() }
    }
}

impl<const IFMA: bool> Avx2<IFMA> {
    intrinsics! {
        // Transposes the 2 x 2 block in each half.
        fn columns(self, a: __m256i, b: __m256i) -> [U64x4; 2] {
            [U64x4(_mm256_unpacklo_epi64(a, b)), U64x4(_mm256_unpackhi_epi64(a, b))]
        }
    }

    /// [`Radix::carries`], for digits of so many `bits`. There is no arithmetic shift, so the sign bit is flipped to
    /// make each column positive.
    #[inline(always)]
    pub(super) fn signed_carries(self, columns: U64x4, bits: u32) -> U64x4 {
        // SAFETY: the token stands for AVX2.
        let positive = U64x4(unsafe { opaque((columns ^ self.splat(1 << 63)).0) });
        (positive >> bits) - self.splat(1 << (63 - bits))
    }
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct U64x4(pub(super) __m256i);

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

/// Hides where a vector came from. The optimizer would otherwise trade the instructions around it
/// for ones that cross the halves, which are several times as slow on AMD's cores.
#[inline]
#[target_feature(enable = "avx2")]
fn opaque(mut vector: __m256i) -> __m256i {
    // SAFETY: there are no instructions.
    unsafe {
        asm!("/* {} */", inout(ymm_reg) vector, options(pure, nomem, nostack, preserves_flags))
    };
    vector
}

#[inline]
#[target_feature(enable = "avx2")]
fn pinned(mut vector: __m256d) -> __m256d {
    // SAFETY: there are no instructions.
    unsafe { asm!("/* {} */", inout(ymm_reg) vector, options(nomem, nostack, preserves_flags)) };
    vector
}

impl Word for U64x4 {
    intrinsics! {
        fn shr_each(self, counts: Self) -> Self { Self(_mm256_srlv_epi64(self.0, counts.0)) }
        fn slide(self, below: Self, by: usize) -> Self {
            let middle = opaque(_mm256_permute2x128_si256::<0x21>(below.0, self.0));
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
        fn pinned(self) -> Self { Self(pinned(self.0)) }
        fn to_bits(self) -> U64x4 { U64x4(_mm256_castpd_si256(self.0)) }
        fn from_bits(bits: U64x4) -> Self { Self(_mm256_castsi256_pd(bits.0)) }
    }
}

// SAFETY: both types are four limbs.
unsafe impl<const IFMA: bool> Simd for Avx2<IFMA> {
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
        #[target_feature(enable = "avx2,fma,bmi2,avxifma")]
        fn with_ifma<R>(code: impl FnOnce() -> R) -> R {
            code()
        }
        // SAFETY: the token stands for these features.
        unsafe {
            if const { IFMA && !cfg!(limbmul_stand_in) } { with_ifma(code) } else { enabled(code) }
        }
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
    fn reloading<T>(self, mut pointer: *const T) -> *const T {
        // SAFETY: there are no instructions.
        unsafe {
            asm!("/* {} */", inout(reg) pointer, options(readonly, nostack, preserves_flags))
        };
        pointer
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

/// A vector of digits is three limbs.
impl Radix for Avx2 {
    type Schoolbook = TwoFma;

    intrinsics! {
        fn carries(self, columns: U64x4) -> U64x4 { self.signed_carries(columns, Self::DIGIT_BITS) }
        fn overlap(self, a: U64x4, b: U64x4) -> bool { _mm256_testz_si256(a.0, b.0) == 0 }
        fn signs(self, word: U64x4) -> u64 { _mm256_movemask_pd(_mm256_castsi256_pd(word.0)) as u64 }
        fn add_narrow_product(self, sum: U64x4, a: U64x4, b: U64x4) -> U64x4 { sum + U64x4(_mm256_mul_epu32(a.0, b.0)) }
        fn interleave(self, even: U64x4, odd: U64x4) -> [U64x4; 2] {
            let even = _mm256_permute4x64_epi64::<0xd8>(even.0);
            self.columns(even, _mm256_permute4x64_epi64::<0xd8>(odd.0))
        }
    }

    #[inline(always)]
    unsafe fn load_digits(self, bytes: *const u8) -> U64x4 {
        // SAFETY: the caller promises more than these 24 bytes.
        unsafe { self.unpacked(bytes, bytes.add(8), 3) }
    }

    #[inline(always)]
    fn last_digits(self, limbs: &[u64], start: usize) -> U64x4 {
        let left = limbs.len().wrapping_sub(start / 8);
        if limbs.len() < 2 || !(1..=limbs.len().min(3)).contains(&left) {
            let limb = limbs[start / 8];
            return self.load(&[limb << 16 >> 16, limb >> 48, 0, 0]);
        }
        let end = limbs.as_ptr_range().end;
        // SAFETY: `limbs` has at least two limbs, and at least `left`.
        unsafe { self.unpacked(end.sub(left.max(2)).cast(), end.sub(2).cast(), left) }
    }

    #[inline(always)]
    unsafe fn store_digits(self, bytes: *mut u8, digits: U64x4) {
        let [low, high] = self.packed(digits);
        // SAFETY: the caller promises more than these 28 bytes.
        unsafe {
            _mm_storeu_si128(bytes.cast(), low);
            _mm_storeu_si128(bytes.add(12).cast(), high);
        }
    }

    intrinsics! {
        // A limb that does not fit goes where a lower one then overwrites it.
        fn store_last_digits(self, out: &mut [MaybeUninit<u64>], start: usize, digits: U64x4) -> () {
            let ([low, high], out) = (self.packed(digits), &mut out[start / 8..]);
            let middle = _mm_or_si128(_mm_srli_si128::<8>(low), _mm_slli_si128::<4>(high));
            if let Some(last) = out.len().checked_sub(1) {
                out[last].write(_mm_cvtsi128_si64(_mm_srli_si128::<4>(high)) as u64);
                out[usize::from(last > 0)].write(_mm_cvtsi128_si64(middle) as u64);
                out[0].write(_mm_cvtsi128_si64(low) as u64);
            }
        }
    }
}

impl Avx2 {
    /// The digits of 1, 2 or 3 `limbs`. `low` points at the first two, and `high` at the last two.
    /// If there is only one, both point at the limb before it.
    ///
    /// # Safety
    /// Each points at 16 readable bytes.
    #[inline(always)]
    unsafe fn unpacked(self, low: *const u8, high: *const u8, limbs: usize) -> U64x4 {
        /// A byte with its top bit set picks zero.
        const PATTERNS: [[u64; 4]; 3] = [
            [0xffff_0d0c_0b0a_0908, 0xffff_ffff_ffff_0f0e, u64::MAX, u64::MAX],
            [0xffff_0504_0302_0100, 0xffff_0b0a_0908_0706, 0xffff_ffff_0f0e_0d0c, u64::MAX],
            [
                0xffff_0504_0302_0100,
                0xffff_0b0a_0908_0706,
                0xffff_0908_0706_0504,
                0xffff_0f0e_0d0c_0b0a,
            ],
        ];
        let pattern = self.load(&(&PATTERNS)[limbs - 1]);
        // SAFETY: the caller's promise.
        U64x4(unsafe {
            _mm256_shuffle_epi8(_mm256_loadu2_m128i(high.cast(), low.cast()), pattern.0)
        })
    }

    intrinsics! {
        // Each pair of digits as 12 bytes, and four zeros.
        fn packed(self, digits: U64x4) -> [__m128i; 2] {
            let pattern = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 8, 9, 10, 11, 12, 13, -1, -1, -1, -1);
            let bytes = _mm256_shuffle_epi8(digits.0, _mm256_broadcastsi128_si256(pattern));
            [_mm256_castsi256_si128(bytes), _mm256_extracti128_si256::<1>(bytes)]
        }
    }
}
