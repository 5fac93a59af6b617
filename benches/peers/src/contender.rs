//! The multipliers.

use dashu_int::UBig;
use limbmul::{Algorithm, Backend, Multiplier};
use malachite_nz::natural::Natural;
use num_bigint::BigUint;
use std::hint::black_box;
use std::{fmt, str::FromStr};

unsafe extern "C" {
    fn repeat_gmp(out: *mut u64, a: *const u64, m: usize, b: *const u64, n: usize, count: usize);
    fn repeat_flint(out: *mut u64, a: *const u64, m: usize, b: *const u64, n: usize, count: usize);
}

#[derive(Clone, Copy, PartialEq)]
pub enum Contender {
    /// limbmul's free functions.
    Auto,
    Held(Backend, Algorithm, usize),
    Gmp,
    Flint,
    Malachite,
    Dashu,
    NumBigint,
    /// limbmul's functions on those crates' types.
    OnDashu,
    OnNumBigint,
    /// It only multiplies polynomials, under a prime that has roots of unity.
    TfheNtt,
}

const NAMED: [(Contender, &str); 9] = [
    (Contender::Auto, "auto"),
    (Contender::Gmp, "gmp"),
    (Contender::Flint, "flint"),
    (Contender::Malachite, "malachite"),
    (Contender::Dashu, "dashu"),
    (Contender::NumBigint, "num-bigint"),
    (Contender::OnDashu, "on-dashu"),
    (Contender::OnNumBigint, "on-num-bigint"),
    (Contender::TfheNtt, "tfhe-ntt"),
];

impl fmt::Display for Contender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Held(backend, Algorithm::Auto, 1) => backend.fmt(f),
            Self::Held(backend, algorithm, 1) => f.pad(&format!("{backend}:{algorithm}")),
            Self::Held(backend, algorithm, threads) => {
                f.pad(&format!("{backend}:{algorithm}:{threads}"))
            }
            _ => f.pad(NAMED.iter().find(|named| named.0 == *self).ok_or(fmt::Error)?.1),
        }
    }
}

/// A name, or `backend[:algorithm[:threads]]`.
impl FromStr for Contender {
    type Err = Box<dyn std::error::Error + Send + Sync>;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if let Some(named) = NAMED.iter().find(|named| named.1 == text) {
            return Ok(named.0);
        }
        let mut parts = text.split(':');
        let mut next = |default: &'static str| parts.next().unwrap_or(default);
        let backend = next("").parse()?;
        Multiplier::with_backend(backend)?;
        Ok(Self::Held(backend, next("auto").parse()?, next("1").parse()?))
    }
}

/// Makes a product some number of times. With zero, it makes it once and leaves it in the buffer.
pub type Job<'a> = Box<dyn FnMut(&mut [u64], usize) + 'a>;

/// Hides the slices from the compiler, as the C loops do. Unlike `black_box`, it leaves them in
/// registers.
#[inline(always)]
pub fn hide(out: &mut &mut [u64], a: &mut &[u64], b: &mut &[u64]) {
    let mut starts = [out.as_mut_ptr().cast_const(), a.as_ptr(), b.as_ptr()];
    let mut lens = [out.len(), a.len(), b.len()];
    // SAFETY: the block is empty, so these are still the slices' own starts and lengths.
    unsafe {
        std::arch::asm!(
            "/* {} {} {} {} {} {} */",
            inout(reg) starts[0], inout(reg) starts[1], inout(reg) starts[2],
            inout(reg) lens[0], inout(reg) lens[1], inout(reg) lens[2],
            options(nostack),
        );
        *out = std::slice::from_raw_parts_mut(starts[0].cast_mut(), lens[0]);
        *a = std::slice::from_raw_parts(starts[1], lens[1]);
        *b = std::slice::from_raw_parts(starts[2], lens[2]);
    }
}

#[inline(always)]
fn repeat(
    count: usize,
    mut a: &[u64],
    mut b: &[u64],
    mut out: &mut [u64],
    mut product: impl FnMut(&mut [u64], &[u64], &[u64]),
) {
    assert_eq!(out.len(), a.len() + b.len());
    for _ in 0..count.max(1) {
        // SAFETY: it is the length that `out` has. Working it out again spares the loop a register,
        // which the C loops do not need either.
        out = unsafe { out.get_unchecked_mut(..a.len() + b.len()) };
        hide(&mut out, &mut a, &mut b);
        product(out, a, b);
    }
}

/// The job of a crate whose `*` allocates its result.
fn allocating<'a, T: 'a>(
    (a, b): (&[u64], &[u64]),
    from_limbs: fn(&[u64]) -> T,
    to_limbs: fn(&T) -> Vec<u64>,
    mul: impl Fn(&T, &T) -> T + 'a,
) -> Job<'a> {
    let (x, y) = (from_limbs(a), (!std::ptr::eq(a, b)).then(|| from_limbs(b)));
    Box::new(move |out, count| {
        let y = y.as_ref().unwrap_or(&x);
        if count == 0 {
            let limbs = to_limbs(&mul(&x, y));
            out.fill(0);
            out[..limbs.len()].copy_from_slice(&limbs);
        }
        (0..count).for_each(|_| drop(black_box(mul(black_box(&x), black_box(y)))));
    })
}

impl Contender {
    pub fn job<'a>(self, a: &'a [u64], b: &'a [u64]) -> Job<'a> {
        let square = std::ptr::eq(a, b);
        match self {
            Self::Auto if square => Box::new(|out, count| {
                repeat(count, a, b, out, |out, a, _| limbmul::sqr_into(out, a))
            }),
            Self::Auto => Box::new(|out, count| repeat(count, a, b, out, limbmul::mul_into)),
            Self::Held(backend, algorithm, threads) => {
                let mut held = Multiplier::with_backend(backend)
                    .unwrap()
                    .algorithm(algorithm)
                    .threads(threads);
                Box::new(move |out, count| match square {
                    true => repeat(count, a, b, out, |out, a, _| held.sqr_into(out, a).unwrap()),
                    false => {
                        repeat(count, a, b, out, |out, a, b| held.mul_into(out, a, b).unwrap())
                    }
                })
            }
            Self::Gmp | Self::Flint => Box::new(move |out, count| {
                assert!(out.len() == a.len() + b.len() && a.len() >= b.len() && !b.is_empty());
                let repeat = if self == Self::Gmp { repeat_gmp } else { repeat_flint };
                // SAFETY: the assertion is both libraries' contract.
                unsafe {
                    repeat(out.as_mut_ptr(), a.as_ptr(), a.len(), b.as_ptr(), b.len(), count.max(1))
                }
            }),
            Self::Malachite => {
                allocating((a, b), Natural::from_limbs_asc, Natural::to_limbs_asc, |x, y| x * y)
            }
            Self::Dashu => dashu((a, b), |x, y| x * y),
            Self::OnDashu => dashu((a, b), limbmul::dashu::mul),
            Self::NumBigint => num_bigint((a, b), |x, y| x * y),
            Self::OnNumBigint => num_bigint((a, b), limbmul::num_bigint::mul),
            Self::TfheNtt => panic!("{self} has no such product"),
        }
    }
}

fn dashu<'a>(operands: (&[u64], &[u64]), mul: impl Fn(&UBig, &UBig) -> UBig + 'a) -> Job<'a> {
    allocating(operands, UBig::from_words, |x| x.as_words().to_vec(), mul)
}

fn num_bigint<'a>(
    operands: (&[u64], &[u64]),
    mul: impl Fn(&BigUint, &BigUint) -> BigUint + 'a,
) -> Job<'a> {
    allocating(operands, to_big_uint, BigUint::to_u64_digits, mul)
}

pub fn to_big_uint(limbs: &[u64]) -> BigUint {
    BigUint::new(limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect())
}
