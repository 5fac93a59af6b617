//! Models of AVX-512 and AVX-IFMA in plain Rust, for tests: eight lanes with or without the 52-bit multiply, and four
//! lanes with it.
//!
//! They run all the generic code in those shapes on any CPU. Each operation is written from the
//! trait's contract, and `compare` checks the real instructions against it.

#[cfg(arch_avx)]
pub mod compare;

use super::portable::{self, Incomplete, Version};
use crate::kernel::Kernels;
use crate::kernel::ntt::direct::Small;
use crate::kernel::ntt::{Doubles, Integers, Ntt, Wide};
use crate::kernel::simd::{Float, MAX_LANES, Plain, Simd, Word};
use crate::kernel::vector::{Ifma, Radix, TwoFma, convert};
use crate::types::Backend;
use core::array::from_fn;
use core::mem::MaybeUninit;

pub fn kernels(backend: Backend) -> &'static Kernels {
    match backend {
        Backend::Avx512 => portable::complete::<Model<true>>(),
        Backend::AvxIfma => portable::complete::<Model<true, 4>>(),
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
                .with_integers(&Small(Self))
                .with_terms(&Self)
                .with_doubles(&Model::<false>)
        }
    }
}

/// The real back end shares its work in doubles with `avx2`, so the model has no copy of that.
impl Incomplete for Model<true, 4> {
    fn with<V: Version>() -> &'static Kernels {
        const {
            &Kernels::new(portable::scalar::<V>(), &Model::<false>, &Ntt::<Integers<_>>(Self))
                .with_vector(&Self)
                .with_terms(&Self)
        }
    }
}

#[derive(Clone, Copy)]
pub struct Model<const IFMA: bool, const LANES: usize = 8>;

#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub struct Words<const LANES: usize>([u64; LANES]);

#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub struct Floats<const LANES: usize>([f64; LANES]);

// SAFETY: it is four limbs or eight.
unsafe impl<const LANES: usize> Plain for Words<LANES> {}
// SAFETY: it is four limbs or eight, and any bits are a double.
unsafe impl<const LANES: usize> Plain for Floats<LANES> {}

/// Defines methods that stay out of line, which keeps the tests' build short.
macro_rules! operations {
    ($($method:item)*) => { $(#[inline(never)] $method)* };
}

/// Implements operators, each as an expression for lane `$i`.
macro_rules! lanewise {
    ($type:ident, $i:ident: $($trait:ident $method:ident($a:ident $(, $b:ident: $other:ty)?) => $lane:expr;)*) => {
        $(impl<const LANES: usize> core::ops::$trait$(<$other>)? for $type<LANES> {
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

impl<const LANES: usize> Word for Words<LANES> {
    operations! {
        fn shr_each(self, counts: Self) -> Self { Self(from_fn(|i| self.0[i] >> counts.0[i])) }
        fn slide(self, below: Self, by: usize) -> Self {
            Self(from_fn(|i| [below.0, self.0].as_flattened()[LANES + i - by]))
        }
    }
}

#[inline(always)]
fn fused<const N: usize>(a: &Floats<N>, b: &Floats<N>, c: &Floats<N>) -> Floats<N> {
    let mut sums = *c;
    for (index, sum) in sums.0.iter_mut().enumerate() {
        *sum = a.0[index].mul_add(b.0[index], *sum);
    }
    sums
}

impl<const LANES: usize> Float for Floats<LANES> {
    type Bits = Words<LANES>;
    const FUSED: bool = true;

    operations! {
        fn mul_add(self, b: Self, c: Self) -> Self {
            // The C library's `fma` is slow, and MinGW's rounds twice.
            #[cfg(target_arch = "x86_64")]
            if std::arch::is_x86_feature_detected!("fma") {
                #[target_feature(enable = "fma")]
                fn in_hardware<const N: usize>(a: &Floats<N>, b: &Floats<N>, c: &Floats<N>) -> Floats<N> {
                    fused(a, b, c)
                }
                // SAFETY: the CPU has just been checked.
                return unsafe { in_hardware(&self, &b, &c) };
            }
            fused(&self, &b, &c)
        }
        fn mul_sub(self, b: Self, c: Self) -> Self { self.mul_add(b, -c) }
        fn neg_mul_add(self, b: Self, c: Self) -> Self { (-self).mul_add(b, c) }
        fn to_bits(self) -> Self::Bits { Words(self.0.map(f64::to_bits)) }
        fn from_bits(bits: Self::Bits) -> Self { Self(bits.0.map(f64::from_bits)) }
    }
}

/// Each grain of `pattern` picks one of the first `S::REACH` of `bytes`, by its low bits.
fn permute<S: Simd, const N: usize>(bytes: &[u8; 64], pattern: Words<N>) -> Words<N> {
    let byte = |indices: [u8; 8], at: usize| {
        bytes[usize::from(indices[at - at % S::GRAIN]) * S::GRAIN % S::REACH + at % S::GRAIN]
    };
    Words(pattern.0.map(|lane| u64::from_le_bytes(from_fn(|at| byte(lane.to_le_bytes(), at)))))
}

/// The `len` bytes at `bytes`, and then zeros.
///
/// # Safety
/// They are readable. The volatile read touches the last, as a real load does, so that a test's unmapped page catches
/// a broken promise.
unsafe fn read(bytes: *const u8, len: usize) -> [u8; 64] {
    let mut copy = [0; 64];
    // SAFETY: the caller's promise.
    unsafe {
        bytes.add(len - 1).read_volatile();
        copy[..len].copy_from_slice(core::slice::from_raw_parts(bytes, len));
    }
    copy
}

/// The bytes of `limbs` from `start` on, with zeros past their end.
fn bytes_from(limbs: &[u64], start: usize) -> [u8; 64] {
    from_fn(|index| {
        limbs.get((start + index) / 8).map_or(0, |limb| limb.to_le_bytes()[(start + index) % 8])
    })
}

// SAFETY: both types are `LANES` limbs, which is four or eight.
unsafe impl<const IFMA: bool, const LANES: usize> Simd for Model<IFMA, LANES> {
    const LANES: usize = LANES;
    const REACH: usize = if LANES == 8 { 64 } else { 16 };
    const GRAIN: usize = if IFMA { 1 } else { 2 };
    type Word = Words<LANES>;
    type Float = Floats<LANES>;

    operations! {
        unsafe fn assume() -> Self { Self }
        fn run<R>(self, code: impl FnOnce() -> R) -> R { code() }
        fn splat(self, value: u64) -> Self::Word { Words([value; LANES]) }
        fn transpose(self, rows: &mut [Self::Word; MAX_LANES]) {
            let columns: [Self::Word; LANES] = from_fn(|row| Words(from_fn(|lane| rows[lane].0[row])));
            rows[..LANES].copy_from_slice(&columns);
        }
        unsafe fn pick(self, bytes: *const u8, pattern: Self::Word) -> Self::Word {
            // SAFETY: the caller promises these bytes.
            permute::<Self, LANES>(&unsafe { read(bytes, Self::REACH) }, pattern)
        }
        fn pick_at_end(self, limbs: &[u64], start: usize, pattern: Self::Word) -> Option<Self::Word> {
            (LANES == 8 && start != usize::MAX).then(|| permute::<Self, LANES>(&bytes_from(limbs, start), pattern))
        }
        unsafe fn gather(self, bytes: *const u8, offsets: &[usize; MAX_LANES]) -> Self::Word {
            assert!(offsets.iter().all(|offset| offset % Self::GRAIN == 0));
            // SAFETY: the caller promises `REACH` readable bytes at each offset, and the last is highest.
            unsafe {
                bytes.add(offsets[LANES - 1] + Self::REACH - 1).read_volatile();
                Words(from_fn(|lane| u64::from_le(bytes.add(offsets[lane]).cast::<u64>().read_unaligned())))
            }
        }
    }
}

/// Adds 52 bits of each product of 52-bit values to `sum`, from bit `first` up.
fn multiply<const N: usize>(sum: Words<N>, a: Words<N>, b: Words<N>, first: u32) -> Words<N> {
    const MASK: u64 = (1 << 52) - 1;
    let product = |i: usize| u128::from(a.0[i] & MASK) * u128::from(b.0[i] & MASK);
    sum + Words(from_fn(|i| (product(i) >> first) as u64 & MASK))
}

impl<const LANES: usize> Wide for Model<true, LANES> {
    const BITS: u32 = 52;

    operations! {
        fn low(self, sum: Self::Word, a: Self::Word, b: Self::Word) -> Self::Word { multiply(sum, a, b, 0) }
        fn high(self, sum: Self::Word, a: Self::Word, b: Self::Word) -> Self::Word { multiply(sum, a, b, 52) }
        fn min(self, a: Self::Word, b: Self::Word) -> Self::Word { Words(from_fn(|i| a.0[i].min(b.0[i]))) }
    }
}

macro_rules! radix {
    ($($ifma:literal => $schoolbook:ty),*) => {
        $(impl<const LANES: usize> Radix for Model<$ifma, LANES> {
            type Schoolbook = $schoolbook;

            // AVX-512 takes its digits by the generic code, so its models do too.
            operations! {
                unsafe fn load_digits(self, bytes: *const u8) -> Self::Word {
                    // SAFETY: the caller promises a whole vector's bytes.
                    unsafe {
                        if const { LANES == 8 } {
                            convert::load_digits(self, bytes)
                        } else {
                            unpacked::<Self, LANES>(read(bytes, 8 * LANES))
                        }
                    }
                }
                fn digits_from(self, limbs: &[u64], start: usize) -> Self::Word {
                    assert!(start.is_multiple_of(Self::DIGIT_BITS as usize * LANES / 8));
                    match LANES {
                        8 => convert::digits_from(self, limbs, start),
                        _ => unpacked::<Self, LANES>(bytes_from(limbs, start)),
                    }
                }
                fn carries(self, columns: Self::Word) -> Self::Word {
                    Words(columns.0.map(|column| (column as i64 >> Self::DIGIT_BITS) as u64))
                }
                fn overlap(self, a: Self::Word, b: Self::Word) -> bool { (a & b).0 != [0; LANES] }
                fn interleave(self, even: Self::Word, odd: Self::Word) -> [Self::Word; 2] {
                    [0, LANES].map(|first| Words(from_fn(|i| [even, odd][i % 2].0[(first + i) / 2])))
                }
                unsafe fn store_digits(self, bytes: *mut u8, digits: Self::Word) {
                    // SAFETY: the caller promises a whole vector's bytes.
                    unsafe { bytes.copy_from(packed::<Self, LANES>(digits).as_ptr(), 8 * LANES) }
                }
                fn store_last_digits(self, out: &mut [MaybeUninit<u64>], start: usize, digits: Self::Word) {
                    let out = crate::kernel::simd::room_bytes(out).iter_mut().skip(start);
                    out.zip(packed::<Self, LANES>(digits)).for_each(|(target, byte)| _ = target.write(byte));
                }
            }
        })*
    };
}

radix!(true => Ifma, false => TwoFma);

/// The digits that `bytes` start with.
fn unpacked<S: Radix, const N: usize>(bytes: [u8; 64]) -> Words<N> {
    let bits = S::DIGIT_BITS as usize;
    Words(from_fn(|lane| {
        let word = u64::from_le_bytes(*bytes[lane * bits / 8..].first_chunk().unwrap());
        word >> (lane * bits % 8) & ((1 << bits) - 1)
    }))
}

/// The digits end to end, and then zeros.
fn packed<S: Radix, const N: usize>(digits: Words<N>) -> [u8; 64] {
    let (mut bytes, bits) = ([0; 64], S::DIGIT_BITS as usize);
    for (index, pair) in digits.0.as_chunks::<2>().0.iter().enumerate() {
        let pair = u128::from(pair[0]) | u128::from(pair[1]) << bits;
        bytes[bits / 4 * index..][..16].copy_from_slice(&pair.to_le_bytes());
    }
    bytes
}
