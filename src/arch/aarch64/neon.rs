//! NEON: two lanes.

use crate::kernel::simd::{Float, MAX_LANES, Plain, Simd, Word, lanes, room_bytes};
use crate::kernel::vector::{Radix, TwoFma};
use core::arch::aarch64::*;
use core::mem::MaybeUninit;

#[derive(Clone, Copy)]
pub struct Neon;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct U64x2(uint64x2_t);

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct F64x2(float64x2_t);

// SAFETY: it is two limbs.
unsafe impl Plain for U64x2 {}
// SAFETY: it is two limbs.
unsafe impl Plain for F64x2 {}

operators! { U64x2:
    Add add(a, b: Self) => vaddq_u64(a, b.0);
    Sub sub(a, b: Self) => vsubq_u64(a, b.0);
    BitAnd bitand(a, b: Self) => vandq_u64(a, b.0);
    BitOr bitor(a, b: Self) => vorrq_u64(a, b.0);
    BitXor bitxor(a, b: Self) => veorq_u64(a, b.0);
    Shl shl(a, count: u32) => vshlq_u64(a, vdupq_n_s64(count.into()));
    Shr shr(a, count: u32) => vshlq_u64(a, vdupq_n_s64(-i64::from(count)));
}

operators! { F64x2:
    Add add(a, b: Self) => vaddq_f64(a, b.0);
    Sub sub(a, b: Self) => vsubq_f64(a, b.0);
    Mul mul(a, b: Self) => vmulq_f64(a, b.0);
    Neg neg(a) => vnegq_f64(a);
}

impl Word for U64x2 {
    intrinsics! {
        fn shr_each(self, counts: Self) -> Self {
            Self(vshlq_u64(self.0, vnegq_s64(vreinterpretq_s64_u64(counts.0))))
        }
        fn slide(self, below: Self, by: usize) -> Self {
            match by {
                0 => self,
                1 => Self(vextq_u64::<1>(below.0, self.0)),
                _ => below,
            }
        }
    }
}

impl Float for F64x2 {
    type Bits = U64x2;
    const FUSED: bool = true;

    intrinsics! {
        fn mul_add(self, b: Self, c: Self) -> Self { Self(vfmaq_f64(c.0, self.0, b.0)) }
        fn mul_sub(self, b: Self, c: Self) -> Self { self.mul_add(b, -c) }
        fn neg_mul_add(self, b: Self, c: Self) -> Self { Self(vfmsq_f64(c.0, self.0, b.0)) }
        fn to_bits(self) -> U64x2 { U64x2(vreinterpretq_u64_f64(self.0)) }
        fn from_bits(bits: U64x2) -> Self { Self(vreinterpretq_f64_u64(bits.0)) }
    }
}

// SAFETY: both types are two limbs.
unsafe impl Simd for Neon {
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
        fn splat(self, value: u64) -> U64x2 { U64x2(vdupq_n_u64(value)) }
        fn transpose(self, rows: &mut [U64x2; MAX_LANES]) -> () {
            [rows[0], rows[1]] = self.interleave(rows[0], rows[1]);
        }
    }

    #[inline(always)]
    fn fetch_line(self, address: *const u64) {
        // SAFETY: a prefetch changes nothing, and never faults.
        unsafe {
            core::arch::asm!(
                "prfm pldl1keep, [{}]",
                in(reg) address,
                options(readonly, nostack, preserves_flags),
            )
        };
    }

    #[inline(always)]
    unsafe fn pick(self, bytes: *const u8, pattern: U64x2) -> U64x2 {
        // SAFETY: the caller promises 16 readable bytes.
        U64x2(unsafe {
            vreinterpretq_u64_u8(vqtbl1q_u8(vld1q_u8(bytes), vreinterpretq_u8_u64(pattern.0)))
        })
    }

    #[inline(always)]
    fn pick_at_end(self, limbs: &[u64], start: usize, pattern: U64x2) -> Option<U64x2> {
        let last = limbs.last_chunk::<2>()?;
        let skip = usize::try_from(start as isize - (size_of_val(limbs) - 16) as isize).ok()?;
        let pattern = pattern + self.splat(u64::from_ne_bytes([skip.min(16) as u8; 8]));
        // SAFETY: `last` is 16 bytes. An index past it picks zero.
        Some(unsafe { self.pick(last.as_ptr().cast(), pattern) })
    }

    #[inline(always)]
    unsafe fn gather(self, bytes: *const u8, offsets: &[usize; MAX_LANES]) -> U64x2 {
        // SAFETY: the caller promises readable bytes at each offset.
        U64x2(unsafe {
            vreinterpretq_u64_u8(vcombine_u8(
                vld1_u8(bytes.add(offsets[0])),
                vld1_u8(bytes.add(offsets[1])),
            ))
        })
    }
}

impl Radix for Neon {
    type Schoolbook = TwoFma;

    intrinsics! {
        fn carries(self, columns: U64x2) -> U64x2 {
            U64x2(vreinterpretq_u64_s64(vshrq_n_s64::<48>(vreinterpretq_s64_u64(columns.0))))
        }
        fn overlap(self, a: U64x2, b: U64x2) -> bool {
            vmaxvq_u32(vreinterpretq_u32_u64((a & b).0)) != 0
        }
        fn interleave(self, even: U64x2, odd: U64x2) -> [U64x2; 2] {
            [U64x2(vzip1q_u64(even.0, odd.0)), U64x2(vzip2q_u64(even.0, odd.0))]
        }
    }

    #[inline(always)]
    unsafe fn store_digits(self, bytes: *mut u8, digits: U64x2) {
        // SAFETY: the caller promises 16 writable bytes.
        unsafe { vst1q_u8(bytes, vreinterpretq_u8_u64(self.packed(digits).0)) }
    }

    /// What is left of `out` is 4, 8 or 12 bytes.
    #[inline(always)]
    fn store_last_digits(self, out: &mut [MaybeUninit<u64>], start: usize, digits: U64x2) {
        let packed = [self.packed(digits)];
        let targets = room_bytes(out)[start..].as_chunks_mut::<4>().0;
        unroll!(index in 3 => {
            if let Some(target) = targets.get_mut(index) {
                *target = ((lanes(&packed)[index / 2] >> (index % 2 * 32)) as u32).to_le_bytes().map(MaybeUninit::new);
            }
        });
    }
}

impl Neon {
    intrinsics! {
        // Both digits as 12 bytes, and four zeros.
        fn packed(self, digits: U64x2) -> U64x2 {
            let pattern = vreinterpretq_u8_u64(self.load(&[0x0908_0504_0302_0100, 0xffff_ffff_0d0c_0b0a]).0);
            U64x2(vreinterpretq_u64_u8(vqtbl1q_u8(vreinterpretq_u8_u64(digits.0), pattern)))
        }
    }
}
