//! Vectors of one lane, which give the scalar back ends the same transforms as the others.

#[cfg(not(narrow_multiplier))]
use crate::kernel::limbs::mul_add;
use crate::kernel::ntt::Wide;
use crate::kernel::simd::{Float, MAX_LANES, Plain, Simd, Word};

#[derive(Clone, Copy)]
pub struct OneLane;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct U64x1(u64);

// SAFETY: it is one limb.
unsafe impl Plain for U64x1 {}
// SAFETY: it is one limb, and any bits are a double.
unsafe impl Plain for f64 {}

operators! { U64x1:
    Add add(a, b: Self) => a.wrapping_add(b.0);
    Sub sub(a, b: Self) => a.wrapping_sub(b.0);
    BitAnd bitand(a, b: Self) => a & b.0;
    BitOr bitor(a, b: Self) => a | b.0;
    BitXor bitxor(a, b: Self) => a ^ b.0;
    Shl shl(a, count: u32) => a << count;
    Shr shr(a, count: u32) => a >> count;
}

impl Word for U64x1 {
    intrinsics! {
        fn shr_each(self, counts: Self) -> Self { Self(self.0 >> counts.0) }
        fn slide(self, below: Self, by: usize) -> Self { if by == 0 { self } else { below } }
    }
}

impl Float for f64 {
    type Bits = U64x1;

    intrinsics! {
        fn to_bits(self) -> U64x1 { U64x1(f64::to_bits(self)) }
        fn from_bits(bits: U64x1) -> Self { f64::from_bits(bits.0) }
    }
}

// SAFETY: both types are one limb.
unsafe impl Simd for OneLane {
    const LANES: usize = 1;
    const REACH: usize = 8;
    type Word = U64x1;
    type Float = f64;

    unsafe fn assume() -> Self {
        Self
    }

    #[inline(never)]
    fn run<R>(self, code: impl FnOnce() -> R) -> R {
        code()
    }

    intrinsics! {
        fn splat(self, value: u64) -> U64x1 { U64x1(value) }
        fn transpose(self, _rows: &mut [U64x1; MAX_LANES]) -> () {}
    }

    /// The only lane's pattern is always its own eight bytes.
    #[inline(always)]
    unsafe fn pick(self, bytes: *const u8, _pattern: U64x1) -> U64x1 {
        // SAFETY: the caller promises eight readable bytes.
        U64x1(u64::from_le(unsafe { bytes.cast::<u64>().read_unaligned() }))
    }
}

/// Halves of 26 bits leave room for every carry between their four products.
#[cfg(narrow_multiplier)]
impl Wide for OneLane {
    const BITS: u32 = 52;

    intrinsics! {
        fn low(self, sum: U64x1, a: U64x1, b: U64x1) -> U64x1 {
            sum + U64x1(a.0.wrapping_mul(b.0) & ((1 << 52) - 1))
        }
        fn high(self, sum: U64x1, a: U64x1, b: U64x1) -> U64x1 {
            let [[a0, a1], [b0, b1]] = [a, b].map(|x| [x.0, x.0 >> 26].map(|x| x & ((1 << 26) - 1)));
            sum + U64x1(a1 * b1 + ((a0 * b1 + a1 * b0 + ((a0 * b0) >> 26)) >> 26))
        }
        fn min(self, a: U64x1, b: U64x1) -> U64x1 {
            U64x1(core::hint::select_unpredictable(a.0 < b.0, a.0, b.0))
        }
    }
}

#[cfg(not(narrow_multiplier))]
impl Wide for OneLane {
    const BITS: u32 = 64;

    intrinsics! {
        fn low(self, sum: U64x1, a: U64x1, b: U64x1) -> U64x1 { sum + U64x1(a.0.wrapping_mul(b.0)) }
        fn high(self, sum: U64x1, a: U64x1, b: U64x1) -> U64x1 {
            sum + U64x1(mul_add(a.0, b.0, 0, 0).1)
        }
        fn both(self, [low, high]: [U64x1; 2], a: U64x1, b: U64x1) -> [U64x1; 2] {
            let (low, carry) = mul_add(a.0, b.0, low.0, 0);
            [U64x1(low), high + U64x1(carry)]
        }
        fn min(self, a: U64x1, b: U64x1) -> U64x1 {
            U64x1(core::hint::select_unpredictable(a.0 < b.0, a.0, b.0))
        }
    }
}
