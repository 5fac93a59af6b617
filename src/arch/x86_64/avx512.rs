//! AVX-512: eight lanes.

use super::avx2::Avx2;
use super::{Adx, SCHOOLBOOK, scalar};
use crate::kernel::Kernels;
use crate::kernel::ntt::direct::Small;
use crate::kernel::ntt::{Doubles, Integers, Ntt, Wide};
use crate::kernel::simd::{Float, MAX_LANES, Plain, Simd, Word, eight_from};
use crate::kernel::vector::{Ifma, Radix, TwoFma};
use core::arch::x86_64::*;
use core::mem::MaybeUninit;
use core::mem::transmute;

/// Proof that the CPU has AVX-512 F and BW. With `IFMA` it also has the 52-bit multiplier, and permutations of
/// single bytes.
#[derive(Clone, Copy)]
pub struct Avx512<const IFMA: bool>(());

impl<const IFMA: bool> Avx512<IFMA> {
    pub fn check() -> Option<Self> {
        let has_more = match IFMA {
            true => has!("avx512ifma", "avx512vbmi"),
            false => has!("avx512dq", "avx512vl"),
        };
        Avx2::check().filter(|_| has!("avx512f", "avx512bw", "f16c") && has_more).map(|_| Self(()))
    }

    intrinsics! {
        fn select(self, a: U64x8, b: U64x8, lanes: [u64; 8]) -> U64x8 {
            U64x8(_mm512_permutex2var_epi64(a.0, self.load(&lanes).0, b.0))
        }
        // Each grain of `pattern` names the one of `bytes` that it wants.
        fn permute(self, bytes: __m512i, pattern: U64x8) -> __m512i {
            match IFMA {
                true => _mm512_permutexvar_epi8(pattern.0, bytes),
                false => _mm512_permutexvar_epi16(pattern.0, bytes),
            }
        }
        // The digits end to end, and then zeros.
        fn packed(self, digits: U64x8) -> __m512i {
            if !IFMA {
                return self.permute(digits.0, transmute::<[u16; 32], U64x8>(PACKING_48));
            }
            let shifted = _mm512_mask_slli_epi64::<4>(digits.0, 0xaa, digits.0);
            let [even, odd] = transmute::<[[u8; 64]; 2], [U64x8; 2]>(PACKING_52);
            _mm512_or_si512(self.permute(shifted, even), self.permute(shifted, odd))
        }
        // A mask of the bytes that a number of `limbs` has among the 64 from `start`.
        fn present(self, limbs: usize, start: usize) -> u64 {
            _bzhi_u64(u64::MAX, (8 * limbs).saturating_sub(start).min(64) as u32)
        }
    }
}

/// The kernels hold copies of the tokens, so only a token can hand them out.
const PLAIN: Avx512<false> = Avx512(());

#[cfg(not(without = "avx512f"))]
impl Avx512<false> {
    pub fn kernels(self, _: Adx) -> &'static Kernels {
        static KERNELS: Kernels =
            Kernels::new(scalar(SCHOOLBOOK), &PLAIN, &Ntt::<Doubles<_>>(PLAIN))
                .with_vector(&PLAIN)
                .with_terms(&PLAIN)
                .with_doubles(&PLAIN);
        &KERNELS
    }
}

#[cfg(not(without = "avx512"))]
impl Avx512<true> {
    pub fn kernels(self, _: Adx) -> &'static Kernels {
        const TOKEN: Avx512<true> = Avx512(());
        // The FFT and the gcd have no use for IFMA, so they share the code of `avx512f`.
        static KERNELS: Kernels =
            Kernels::new(scalar(SCHOOLBOOK), &PLAIN, &Ntt::<Integers<_>>(TOKEN))
                .with_vector(&TOKEN)
                .with_terms(&TOKEN)
                .with_integers(&Small(TOKEN))
                .with_doubles(&PLAIN);
        &KERNELS
    }
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct U64x8(__m512i);

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct F64x8(__m512d);

// SAFETY: it is eight limbs.
unsafe impl Plain for U64x8 {}
// SAFETY: it is eight limbs.
unsafe impl Plain for F64x8 {}

operators! { U64x8:
    Add add(a, b: Self) => _mm512_add_epi64(a, b.0);
    Sub sub(a, b: Self) => _mm512_sub_epi64(a, b.0);
    BitAnd bitand(a, b: Self) => _mm512_and_si512(a, b.0);
    BitOr bitor(a, b: Self) => _mm512_or_si512(a, b.0);
    BitXor bitxor(a, b: Self) => _mm512_xor_si512(a, b.0);
    Shl shl(a, count: u32) => _mm512_sll_epi64(a, _mm_cvtsi32_si128(count as i32));
    Shr shr(a, count: u32) => _mm512_srl_epi64(a, _mm_cvtsi32_si128(count as i32));
}

operators! { F64x8:
    Add add(a, b: Self) => _mm512_add_pd(a, b.0);
    Sub sub(a, b: Self) => _mm512_sub_pd(a, b.0);
    Mul mul(a, b: Self) => _mm512_mul_pd(a, b.0);
    Neg neg(a) => _mm512_castsi512_pd(
        _mm512_xor_si512(_mm512_castpd_si512(a), _mm512_set1_epi64(i64::MIN)),
    );
}

impl Word for U64x8 {
    intrinsics! {
        fn shr_each(self, counts: Self) -> Self { Self(_mm512_srlv_epi64(self.0, counts.0)) }
        fn slide(self, below: Self, by: usize) -> Self {
            Self(match by {
                0 => self.0,
                1 => _mm512_alignr_epi64::<7>(self.0, below.0),
                2 => _mm512_alignr_epi64::<6>(self.0, below.0),
                3 => _mm512_alignr_epi64::<5>(self.0, below.0),
                4 => _mm512_alignr_epi64::<4>(self.0, below.0),
                5 => _mm512_alignr_epi64::<3>(self.0, below.0),
                6 => _mm512_alignr_epi64::<2>(self.0, below.0),
                7 => _mm512_alignr_epi64::<1>(self.0, below.0),
                _ => below.0,
            })
        }
    }
}

impl Float for F64x8 {
    type Bits = U64x8;
    const FUSED: bool = true;

    intrinsics! {
        fn mul_add(self, b: Self, c: Self) -> Self { Self(_mm512_fmadd_pd(self.0, b.0, c.0)) }
        fn mul_sub(self, b: Self, c: Self) -> Self { Self(_mm512_fmsub_pd(self.0, b.0, c.0)) }
        fn neg_mul_add(self, b: Self, c: Self) -> Self { Self(_mm512_fnmadd_pd(self.0, b.0, c.0)) }
        fn to_bits(self) -> U64x8 { U64x8(_mm512_castpd_si512(self.0)) }
        fn from_bits(bits: U64x8) -> Self { Self(_mm512_castsi512_pd(bits.0)) }
    }
}

// SAFETY: both types are eight limbs.
unsafe impl<const IFMA: bool> Simd for Avx512<IFMA> {
    const LANES: usize = 8;
    const REACH: usize = 64;
    const GRAIN: usize = if IFMA { 1 } else { 2 };
    /// Their gain has only been measured on a CPU with IFMA.
    const STREAMS: bool = IFMA;
    type Word = U64x8;
    type Float = F64x8;

    #[inline(always)]
    unsafe fn assume() -> Self {
        Self(())
    }

    #[inline(always)]
    fn run<R>(self, code: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512bw,avx512ifma,avx512vbmi,bmi2")]
        fn with_ifma<R>(code: impl FnOnce() -> R) -> R {
            code()
        }
        #[target_feature(enable = "avx512f,avx512bw,bmi2")]
        fn enabled<R>(code: impl FnOnce() -> R) -> R {
            code()
        }
        // SAFETY: the token stands for these features.
        unsafe { if const { IFMA } { with_ifma(code) } else { enabled(code) } }
    }

    intrinsics! {
        fn fetch_line(self, address: *const u64) -> () {
            _mm_prefetch::<_MM_HINT_T0>(address.cast())
        }
        fn end_streams(self) -> () { _mm_sfence() }
        fn splat(self, value: u64) -> U64x8 { U64x8(_mm512_set1_epi64(value as i64)) }
        // The first round transposes within pairs of lanes, and the others move whole pairs. A general
        // permutation would keep a multiplier from starting on Zen 5.
        fn transpose(self, rows: &mut [U64x8; MAX_LANES]) -> () {
            unroll!(bit in 3 => {
                let old = *rows;
                unroll!(row in 8 => {
                    let (a, b) = (old[row & !(1 << bit)].0, old[row | 1 << bit].0);
                    rows[row] = U64x8(match (bit, row >> bit & 1) {
                        (0, 0) => _mm512_unpacklo_epi64(a, b),
                        (0, _) => _mm512_unpackhi_epi64(a, b),
                        (_, 0) => _mm512_shuffle_i64x2::<0x88>(a, b),
                        _ => _mm512_shuffle_i64x2::<0xdd>(a, b),
                    });
                });
            });
        }
    }

    #[inline(always)]
    unsafe fn stream(self, target: &mut U64x8, word: U64x8) {
        // SAFETY: a vector is aligned, and the caller promises the fence.
        unsafe { _mm512_stream_si512(&raw mut target.0, word.0) }
    }

    #[inline(always)]
    unsafe fn pick(self, bytes: *const u8, pattern: U64x8) -> U64x8 {
        // SAFETY: the caller promises 64 readable bytes.
        U64x8(unsafe { self.permute(_mm512_loadu_si512(bytes.cast()), pattern) })
    }

    #[inline(always)]
    fn pick_at_end(self, limbs: &[u64], start: usize, pattern: U64x8) -> Option<U64x8> {
        // A load waits for any store in flight to the bytes that it masks off, which may be a neighbour's. So
        // this takes the last 64 bytes if there are as many, and moves the pattern to match.
        if IFMA
            && let Some(last) = limbs.last_chunk::<8>()
            && (8 * limbs.len() - 64..usize::MAX).contains(&start)
        {
            let skipped = (start - (8 * limbs.len() - 64)).min(64);
            // SAFETY: the token stands for these instructions.
            return Some(U64x8(unsafe {
                let pattern = _mm512_add_epi8(pattern.0, _mm512_set1_epi8(skipped as i8));
                _mm512_permutex2var_epi8(self.load(last).0, pattern, _mm512_setzero_si512())
            }));
        }
        let bytes = limbs.as_ptr().cast::<i8>().wrapping_add(start);
        // SAFETY: the mask leaves out every byte past the end of `limbs`.
        let word = unsafe { _mm512_maskz_loadu_epi8(self.present(limbs.len(), start), bytes) };
        // A `start` of -1 has wrapped, and its mask would leave out every byte.
        (start != usize::MAX).then_some(U64x8(self.permute(word, pattern)))
    }

    /// Four lanes span at most 62 bytes, so each half is one load, and one permutation takes both.
    #[inline(always)]
    unsafe fn gather(self, bytes: *const u8, offsets: &[usize; MAX_LANES]) -> U64x8 {
        let pattern = self.build(
            #[inline(always)]
            |lane| eight_from::<Self>(offsets[lane] - offsets[lane & 4] + lane / 4 * 64),
        );
        // SAFETY: the caller promises 64 readable bytes at each offset.
        unsafe {
            let low = _mm512_loadu_si512(bytes.add(offsets[0]).cast());
            let high = _mm512_loadu_si512(bytes.add(offsets[4]).cast());
            U64x8(match IFMA {
                true => _mm512_permutex2var_epi8(low, pattern.0, high),
                false => _mm512_permutex2var_epi16(low, pattern.0, high),
            })
        }
    }
}

impl Wide for Avx512<true> {
    const BITS: u32 = 52;

    intrinsics! {
        fn low(self, sum: U64x8, a: U64x8, b: U64x8) -> U64x8 {
            U64x8(_mm512_madd52lo_epu64(sum.0, a.0, b.0))
        }
        fn high(self, sum: U64x8, a: U64x8, b: U64x8) -> U64x8 {
            U64x8(_mm512_madd52hi_epu64(sum.0, a.0, b.0))
        }
        fn min(self, a: U64x8, b: U64x8) -> U64x8 { U64x8(_mm512_min_epu64(a.0, b.0)) }
        // The eight multiples are made once for a whole loop, which then only looks them up.
        fn small_multiple(self, sum: U64x8, a: U64x8, b: U64x8) -> U64x8 {
            let multiples = self.low(sum, self.load(&[0, 1, 2, 3, 4, 5, 6, 7]), b);
            U64x8(_mm512_permutexvar_epi64(a.0, multiples.0))
        }
    }
}

/// For each output byte, where it lies among the even 52-bit digits, and among the odd ones once
/// they are shifted up by 4 bits. Byte 7 of a lane is always zero.
const PACKING_52: [[u8; 64]; 2] = {
    let (mut patterns, mut byte) = ([[7; 64]; 2], 0);
    while byte < 52 {
        let (pair, offset) = (byte as u8 / 13, byte as u8 % 13);
        if offset <= 6 {
            patterns[0][byte] = 16 * pair + offset;
        }
        if offset >= 6 {
            patterns[1][byte] = 16 * pair + 2 + offset;
        }
        byte += 1;
    }
    patterns
};

/// For each pair of output bytes, the pair that it takes from a vector of 48-bit digits. Pair 3 is
/// always zero.
const PACKING_48: [u16; 32] = {
    let (mut pattern, mut pair) = ([3; 32], 0);
    while pair < 24 {
        pattern[pair] = (pair / 3 * 4 + pair % 3) as u16;
        pair += 1;
    }
    pattern
};

macro_rules! radix {
    ($($ifma:literal => $schoolbook:ty),*) => {
        $(impl Radix for Avx512<$ifma> {
            type Schoolbook = $schoolbook;

            intrinsics! {
                fn carries(self, columns: U64x8) -> U64x8 {
                    U64x8(_mm512_sra_epi64(columns.0, _mm_cvtsi32_si128(Self::DIGIT_BITS as i32)))
                }
                fn overlap(self, a: U64x8, b: U64x8) -> bool { _mm512_test_epi64_mask(a.0, b.0) != 0 }
                fn signs(self, word: U64x8) -> u64 { _mm512_cmplt_epi64_mask(word.0, self.splat(0).0).into() }
                fn add_narrow_product(self, sum: U64x8, a: U64x8, b: U64x8) -> U64x8 { sum + U64x8(_mm512_mul_epu32(a.0, b.0)) }
                fn interleave(self, even: U64x8, odd: U64x8) -> [U64x8; 2] {
                    let low = self.select(even, odd, [0, 8, 1, 9, 2, 10, 3, 11]);
                    [low, self.select(even, odd, [4, 12, 5, 13, 6, 14, 7, 15])]
                }
            }

            #[inline(always)]
            unsafe fn store_digits(self, bytes: *mut u8, digits: U64x8) {
                // SAFETY: the caller promises 64 writable bytes.
                unsafe { _mm512_storeu_si512(bytes.cast(), self.packed(digits)) }
            }

            #[inline(always)]
            fn store_last_digits(self, out: &mut [MaybeUninit<u64>], start: usize, digits: U64x8) {
                // As in `pick_at_end`, it keeps within `out` if it can.
                if $ifma && let Some(last) = out.len().checked_sub(8) && let Some(kept @ ..64) = start.checked_sub(8 * last) {
                    // SAFETY: these are the last 64 bytes of `out`.
                    return unsafe {
                        let order = self.build(#[inline(always)] |lane| eight_from::<Self>(8 * lane));
                        let moved = U64x8(_mm512_sub_epi8(order.0, _mm512_set1_epi8(kept as i8)));
                        let target = out.as_mut_ptr().add(last).cast();
                        _mm512_mask_storeu_epi8(target, u64::MAX << kept, self.permute(self.packed(digits), moved))
                    };
                }
                let target = out.as_mut_ptr().cast::<i8>().wrapping_add(start);
                // SAFETY: the mask leaves out every byte past the end of `out`.
                unsafe { _mm512_mask_storeu_epi8(target, self.present(out.len(), start), self.packed(digits)) }
            }
        })*
    };
}

radix!(true => Ifma, false => TwoFma);
