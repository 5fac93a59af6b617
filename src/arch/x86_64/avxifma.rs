//! AVX-IFMA: the 52-bit multiplier in the four lanes of AVX2, for Intel's cores that have no AVX-512.
//!
//! With `--cfg limbmul_stand_in`, the two multiplying instructions take their EVEX prefix instead, and the back end is
//! offered on CPUs with AVX-512 IFMA. All the other code stays the same, so such a CPU can test it and time it.

use super::avx2::{Avx2, U64x4};
use super::{Adx, SCHOOLBOOK, scalar};
use crate::kernel::Kernels;
use crate::kernel::ntt::direct::Small;
use crate::kernel::ntt::{Integers, Ntt, Wide};
use crate::kernel::simd::{Simd, Word, room_bytes};
use crate::kernel::vector::{Ifma, Radix};
use core::arch::x86_64::*;
use core::mem::MaybeUninit;

pub type AvxIfma = Avx2<true>;

/// The token for the operations that do not depend on the multiplier.
const PLAIN: Avx2 = Avx2(());
/// The bytes of two digits, which one half of a vector holds.
const PAIR_BYTES: usize = 13;

impl AvxIfma {
    pub fn check_ifma() -> Option<Self> {
        #[cfg(limbmul_stand_in)]
        let has_ifma = has!("avx512ifma", "avx512vl");
        #[cfg(not(limbmul_stand_in))]
        let has_ifma = has!("avxifma");
        Avx2::check().filter(|_| has_ifma).map(|_| Self(()))
    }

    /// The kernels hold copies of the tokens, so only a token can hand them out.
    #[cfg(not(without = "avxifma"))]
    pub fn ifma_kernels(self, _: Adx) -> &'static Kernels {
        const TOKEN: AvxIfma = Avx2(());
        // The FFT and the gcd have no use for IFMA, so they share the code of `avx2`.
        static KERNELS: Kernels =
            Kernels::new(scalar(SCHOOLBOOK), &PLAIN, &Ntt::<Integers<_>>(TOKEN))
                .with_vector(&TOKEN)
                .with_terms(&TOKEN)
                .with_integers(&Small(TOKEN))
                .with_doubles(&PLAIN);
        &KERNELS
    }

    intrinsics! {
        // The digits of two pairs, each of which starts `skipped` bytes into its half of `bytes`.
        fn unpacked_pairs(self, bytes: __m256i, skipped: [u64; 2]) -> U64x4 {
            let from = inlined!(|first: u64| first * 0x0101_0101_0101_0101 + 0x0006_0504_0302_0100);
            let pattern = self.load(&[from(skipped[0]), from(skipped[0] + 6), from(skipped[1]), from(skipped[1] + 6)]);
            U64x4(_mm256_shuffle_epi8(bytes, pattern.0)).shr_each(self.load(&[0, 4, 0, 4])) & self.splat((1 << 52) - 1)
        }
        // Each pair of digits as 13 bytes, and three zeros. A byte of a pattern with its top bit set picks zero.
        fn packed_pairs(self, digits: U64x4) -> [__m128i; 2] {
            let shifted = _mm256_sllv_epi64(digits.0, self.load(&[0, 4, 0, 4]).0);
            let pick = inlined!(|low: u64, high: u64| _mm256_shuffle_epi8(shifted, self.load(&[low, high, low, high]).0));
            let (even, odd) = (pick(0xff06_0504_0302_0100, u64::MAX), pick(0x0908_ffff_ffff_ffff, 0xffff_ff0e_0d0c_0b0a));
            let bytes = _mm256_or_si256(even, odd);
            [_mm256_castsi256_si128(bytes), _mm256_extracti128_si256::<1>(bytes)]
        }
    }
}

/// Defines a function that is one of the multiplier's instructions.
macro_rules! multiplier {
    ($name:ident, $intrinsic:ident, $instruction:literal) => {
        #[cfg(not(limbmul_stand_in))]
        use core::arch::x86_64::$intrinsic as $name;

        #[cfg(limbmul_stand_in)]
        #[inline]
        #[target_feature(enable = "avx2")]
        fn $name(mut sum: __m256i, a: __m256i, b: __m256i) -> __m256i {
            // SAFETY: it is only called through a token, which stands for this instruction.
            unsafe {
                core::arch::asm!(
                    concat!("{{evex}} ", $instruction, " {}, {}, {}"),
                    inout(ymm_reg) sum, in(ymm_reg) a, in(ymm_reg) b,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            sum
        }
    };
}

multiplier!(add_low, _mm256_madd52lo_avx_epu64, "vpmadd52luq");
multiplier!(add_high, _mm256_madd52hi_avx_epu64, "vpmadd52huq");

impl Wide for AvxIfma {
    const BITS: u32 = 52;

    intrinsics! {
        fn low(self, sum: U64x4, a: U64x4, b: U64x4) -> U64x4 { U64x4(add_low(sum.0, a.0, b.0)) }
        fn high(self, sum: U64x4, a: U64x4, b: U64x4) -> U64x4 { U64x4(add_high(sum.0, a.0, b.0)) }
        // The only comparison is signed, so both sign bits are flipped.
        fn min(self, a: U64x4, b: U64x4) -> U64x4 {
            let sign = self.splat(1 << 63);
            U64x4(_mm256_blendv_epi8(a.0, b.0, _mm256_cmpgt_epi64((a ^ sign).0, (b ^ sign).0)))
        }
    }
}

/// A vector of digits is 26 bytes.
impl Radix for AvxIfma {
    type Schoolbook = Ifma;

    intrinsics! {
        fn carries(self, columns: U64x4) -> U64x4 { self.signed_carries(columns, Self::DIGIT_BITS) }
        fn overlap(self, a: U64x4, b: U64x4) -> bool { PLAIN.overlap(a, b) }
        fn signs(self, word: U64x4) -> u64 { PLAIN.signs(word) }
        fn interleave(self, even: U64x4, odd: U64x4) -> [U64x4; 2] { PLAIN.interleave(even, odd) }
    }

    #[inline(always)]
    unsafe fn load_digits(self, bytes: *const u8) -> U64x4 {
        // SAFETY: the caller promises more than these 29 bytes.
        self.unpacked_pairs(
            unsafe { _mm256_loadu2_m128i(bytes.add(PAIR_BYTES).cast(), bytes.cast()) },
            [0; 2],
        )
    }

    #[inline(always)]
    fn digits_from(self, limbs: &[u64], start: usize) -> U64x4 {
        if start >= size_of_val(limbs).saturating_sub(size_of::<U64x4>() - 1) {
            return self.last_digits(limbs, start);
        }
        // SAFETY: the whole vector has just been found to be within `limbs`.
        unsafe { self.load_digits(limbs.as_ptr().cast::<u8>().add(start)) }
    }

    /// A vector of digits starts at an even byte, so four limbs hold it. Each half then takes the 16 bytes from the
    /// last multiple of 4 before its pair.
    #[inline(always)]
    fn last_digits(self, limbs: &[u64], start: usize) -> U64x4 {
        const PRESENT: [u64; 8] = [u64::MAX, u64::MAX, u64::MAX, u64::MAX, 0, 0, 0, 0];
        let left = limbs.len().saturating_sub(start / 8).min(4);
        let first = limbs.as_ptr().wrapping_add(start / 8);
        let [low, high] =
            [start % 8, start % 8 + PAIR_BYTES].map(inlined!(|byte: usize| byte as u64));
        let two_from = inlined!(|index: u64| index * 0x1_0000_0001 + (1 << 32));
        let order =
            [two_from(low / 4), two_from(low / 4 + 2), two_from(high / 4), two_from(high / 4 + 2)];
        // SAFETY: the mask leaves out every limb past the end of `limbs`.
        let bytes = unsafe {
            let words = _mm256_maskload_epi64(first.cast(), self.load_at(&PRESENT, 4 - left).0);
            _mm256_permutevar8x32_epi32(words, self.load(&order).0)
        };
        self.unpacked_pairs(bytes, [low % 4, high % 4])
    }

    #[inline(always)]
    unsafe fn store_digits(self, bytes: *mut u8, digits: U64x4) {
        let [low, high] = self.packed_pairs(digits);
        // SAFETY: the caller promises more than these 29 bytes.
        unsafe {
            _mm_storeu_si128(bytes.cast(), low);
            _mm_storeu_si128(bytes.add(PAIR_BYTES).cast(), high);
        }
    }

    /// The count of the bytes that fit is even, and each of its bits stands for one store.
    #[inline(always)]
    fn store_last_digits(self, out: &mut [MaybeUninit<u64>], start: usize, digits: U64x4) {
        let (out, [low, high]) = (&mut room_bytes(out)[start..], self.packed_pairs(digits));
        let (left, mut target) = (out.len(), out.as_mut_ptr());
        // SAFETY: the stores follow each other, and add up to no more than the bytes that are left.
        unsafe {
            let mut bytes = _mm_or_si128(low, _mm_slli_si128::<13>(high));
            if left & 16 != 0 {
                _mm_storeu_si128(target.cast(), bytes);
                (target, bytes) = (target.add(16), _mm_srli_si128::<3>(high));
            }
            if left & 8 != 0 {
                _mm_storeu_si64(target.cast(), bytes);
                (target, bytes) = (target.add(8), _mm_srli_si128::<8>(bytes));
            }
            if left & 4 != 0 {
                _mm_storeu_si32(target.cast(), bytes);
                (target, bytes) = (target.add(4), _mm_srli_si128::<4>(bytes));
            }
            if left & 2 != 0 {
                _mm_storeu_si16(target.cast(), bytes);
            }
        }
    }
}
