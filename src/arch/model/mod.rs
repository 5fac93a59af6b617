//! A model of AVX-512 in plain Rust, for tests: eight lanes, with or without the 52-bit multiply.
//!
//! It runs all the generic code in its AVX-512 shape on any CPU. Each operation is written from the
//! trait's contract, and `compare` checks the real instructions against it.

#[cfg(arch_avx)]
pub mod compare;

use super::portable::{self, Incomplete, Version};
use crate::kernel::Kernels;
use crate::kernel::ntt::{Doubles, Integers, Ntt, Wide};
use crate::kernel::simd::{Float, MAX_LANES, Plain, Simd, Word};
use crate::kernel::vector::{Ifma, Radix, TwoFma};
use crate::types::Backend;
use core::array::from_fn;
use core::mem::MaybeUninit;

const LANES: usize = 8;

pub fn kernels(backend: Backend) -> &'static Kernels {
    match backend {
        Backend::Avx512 => portable::complete::<Model<true>>(),
        _ => portable::complete::<Model<false>>(),
    }
}

impl Incomplete for Model<false> {
    fn with<V: Version>() -> &'static Kernels {
        const {
            &Kernels::new(portable::scalar::<V>(), &Self, &Ntt::<Doubles<_>>(Self))
                .with_vector(&Self)
                .with_terms(&Self)
                .with_doubles(&Model::<false>)
        }
    }
}

impl Incomplete for Model<true> {
    fn with<V: Version>() -> &'static Kernels {
        const {
            &Kernels::new(portable::scalar::<V>(), &Model::<false>, &Ntt::<Integers<_>>(Self))
                .with_vector(&Self)
                .with_terms(&Self)
                .with_doubles(&Model::<false>)
        }
    }
}

#[derive(Clone, Copy)]
pub struct Model<const IFMA: bool>;

#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Words([u64; LANES]);

#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Floats([f64; LANES]);

// SAFETY: it is eight limbs.
unsafe impl Plain for Words {}
// SAFETY: it is eight limbs, and any bits are a double.
unsafe impl Plain for Floats {}

/// Defines methods that stay out of line, which keeps the tests' build short.
macro_rules! operations {
    ($($method:item)*) => { $(#[inline(never)] $method)* };
}

/// Implements operators, each as an expression for lane `$i`.
macro_rules! lanewise {
    ($type:ident, $i:ident: $($trait:ident $method:ident($a:ident $(, $b:ident: $other:ty)?) => $lane:expr;)*) => {
        $(impl core::ops::$trait$(<$other>)? for $type {
            type Output = Self;
            #[inline(never)]
            fn $method(self $(, $b: $other)?) -> Self {
                let $a = self.0;
                Self(from_fn(|$i| $lane))
            }
        })*
    };
}

lanewise! { Words, i:
    Add add(a, b: Self) => a[i].wrapping_add(b.0[i]);
    Sub sub(a, b: Self) => a[i].wrapping_sub(b.0[i]);
    BitAnd bitand(a, b: Self) => a[i] & b.0[i];
    BitOr bitor(a, b: Self) => a[i] | b.0[i];
    BitXor bitxor(a, b: Self) => a[i] ^ b.0[i];
    Shl shl(a, count: u32) => a[i] << count;
    Shr shr(a, count: u32) => a[i] >> count;
}

lanewise! { Floats, i:
    Add add(a, b: Self) => a[i] + b.0[i];
    Sub sub(a, b: Self) => a[i] - b.0[i];
    Mul mul(a, b: Self) => a[i] * b.0[i];
    Neg neg(a) => -a[i];
}

impl Word for Words {
    operations! {
        fn shr_each(self, counts: Self) -> Self { Self(from_fn(|i| self.0[i] >> counts.0[i])) }
        fn slide(self, below: Self, by: usize) -> Self {
            Self(from_fn(|i| [below.0, self.0].as_flattened()[LANES + i - by]))
        }
    }
}

#[inline(always)]
fn fused(a: &Floats, b: &Floats, c: &Floats) -> Floats {
    let mut sums = *c;
    for (index, sum) in sums.0.iter_mut().enumerate() {
        *sum = a.0[index].mul_add(b.0[index], *sum);
    }
    sums
}

impl Float for Floats {
    type Bits = Words;
    const FUSED: bool = true;

    operations! {
        fn mul_add(self, b: Self, c: Self) -> Self {
            // The C library's `fma` is slow, and MinGW's rounds twice.
            #[cfg(target_arch = "x86_64")]
            if std::arch::is_x86_feature_detected!("fma") {
                #[target_feature(enable = "fma")]
                fn in_hardware(a: &Floats, b: &Floats, c: &Floats) -> Floats {
                    fused(a, b, c)
                }
                // SAFETY: the CPU has just been checked.
                return unsafe { in_hardware(&self, &b, &c) };
            }
            fused(&self, &b, &c)
        }
        fn mul_sub(self, b: Self, c: Self) -> Self { self.mul_add(b, -c) }
        fn neg_mul_add(self, b: Self, c: Self) -> Self { (-self).mul_add(b, c) }
        fn to_bits(self) -> Words { Words(self.0.map(f64::to_bits)) }
        fn from_bits(bits: Words) -> Self { Self(bits.0.map(f64::from_bits)) }
    }
}

/// Each grain of `pattern` picks one of those in `bytes`, by its low bits.
fn permute<S: Simd>(bytes: &[u8; 64], pattern: Words) -> Words {
    let byte = |indices: [u8; 8], at: usize| {
        bytes[usize::from(indices[at - at % S::GRAIN]) * S::GRAIN % 64 + at % S::GRAIN]
    };
    Words(pattern.0.map(|lane| u64::from_le_bytes(from_fn(|at| byte(lane.to_le_bytes(), at)))))
}

// SAFETY: both types are eight limbs.
unsafe impl<const IFMA: bool> Simd for Model<IFMA> {
    const LANES: usize = LANES;
    const REACH: usize = 64;
    const GRAIN: usize = if IFMA { 1 } else { 2 };
    type Word = Words;
    type Float = Floats;

    operations! {
        unsafe fn assume() -> Self { Self }
        fn run<R>(self, code: impl FnOnce() -> R) -> R { code() }
        fn splat(self, value: u64) -> Words { Words([value; LANES]) }
        fn transpose(self, rows: &mut [Words; MAX_LANES]) {
            *rows = from_fn(|row| Words(from_fn(|lane| rows[lane].0[row])));
        }
        unsafe fn pick(self, bytes: *const u8, pattern: Words) -> Words {
            // SAFETY: the caller promises 64 readable bytes. The volatile read touches them all,
            // as the real load does, so that a test's unmapped page catches a broken promise.
            permute::<Self>(&unsafe { bytes.cast::<[u8; 64]>().read_volatile() }, pattern)
        }
        fn pick_at_end(self, limbs: &[u64], start: usize, pattern: Words) -> Option<Words> {
            let byte = |at: usize| limbs.get(at / 8).map_or(0, |limb| limb.to_le_bytes()[at % 8]);
            (start != usize::MAX).then(|| permute::<Self>(&from_fn(|i| byte(start + i)), pattern))
        }
        unsafe fn gather(self, bytes: *const u8, offsets: &[usize; MAX_LANES]) -> Words {
            assert!(offsets.iter().all(|offset| offset % Self::GRAIN == 0));
            // SAFETY: the caller promises 64 readable bytes at each offset, and the last is
            // highest.
            unsafe {
                bytes.add(offsets[LANES - 1] + 63).read_volatile();
                Words(offsets.map(|at| u64::from_le(bytes.add(at).cast::<u64>().read_unaligned())))
            }
        }
    }
}

/// Adds 52 bits of each product of 52-bit values to `sum`, from bit `first` up.
fn multiply(sum: Words, a: Words, b: Words, first: u32) -> Words {
    const MASK: u64 = (1 << 52) - 1;
    let product = |i: usize| u128::from(a.0[i] & MASK) * u128::from(b.0[i] & MASK);
    sum + Words(from_fn(|i| (product(i) >> first) as u64 & MASK))
}

impl Wide for Model<true> {
    const BITS: u32 = 52;

    operations! {
        fn low(self, sum: Words, a: Words, b: Words) -> Words { multiply(sum, a, b, 0) }
        fn high(self, sum: Words, a: Words, b: Words) -> Words { multiply(sum, a, b, 52) }
        fn min(self, a: Words, b: Words) -> Words { Words(from_fn(|i| a.0[i].min(b.0[i]))) }
    }
}

macro_rules! radix {
    ($($ifma:literal => $schoolbook:ty),*) => {
        $(impl Radix for Model<$ifma> {
            type Schoolbook = $schoolbook;

            operations! {
                fn carries(self, columns: Words) -> Words {
                    Words(columns.0.map(|column| (column as i64 >> Self::DIGIT_BITS) as u64))
                }
                fn overlap(self, a: Words, b: Words) -> bool { (a & b).0 != [0; LANES] }
                fn interleave(self, even: Words, odd: Words) -> [Words; 2] {
                    [0, LANES].map(|first| Words(from_fn(|i| [even, odd][i % 2].0[(first + i) / 2])))
                }
                unsafe fn store_digits(self, bytes: *mut u8, digits: Words) {
                    // SAFETY: the caller promises 64 writable bytes.
                    unsafe { bytes.cast::<[u8; 64]>().write(packed::<Self>(digits)) }
                }
                fn store_last_digits(self, out: &mut [MaybeUninit<u64>], start: usize, digits: Words) {
                    let out = crate::kernel::simd::room_bytes(out).iter_mut().skip(start);
                    out.zip(packed::<Self>(digits)).for_each(|(target, byte)| _ = target.write(byte));
                }
            }
        })*
    };
}

radix!(true => Ifma, false => TwoFma);

/// The digits end to end, and then zeros.
fn packed<S: Radix>(digits: Words) -> [u8; 64] {
    let (mut bytes, bits) = ([0; 64], S::DIGIT_BITS as usize);
    for (index, pair) in digits.0.as_chunks::<2>().0.iter().enumerate() {
        let pair = u128::from(pair[0]) | u128::from(pair[1]) << bits;
        bytes[bits / 4 * index..][..16].copy_from_slice(&pair.to_le_bytes());
    }
    bytes
}
