//! GMP's internal products and power. No manual fixes their contracts, so these are only for the
//! releases in which they are known, and pass every call on under any other.

use crate::real::{Function, is_known_release};
use crate::{made, multiplied, report};
use limbmul::{Part, try_mul_part_into};
use std::slice::{from_raw_parts, from_raw_parts_mut};

/// Writes the low `n` limbs of `a * b` to `out`.
///
/// # Safety
/// `n >= 1`, each pointer has `n` limbs, and `out` overlaps neither operand.
#[unsafe(no_mangle)]
unsafe extern "C" fn __gmpn_mullo_n(out: *mut u64, a: *const u64, b: *const u64, n: usize) {
    // SAFETY: the caller's promise.
    unsafe {
        let low = || {
            try_mul_part_into(
                from_raw_parts_mut(out, n),
                from_raw_parts(a, n),
                from_raw_parts(b, n),
                Part::Low,
            )
        };
        if !is_known_release(Function::MulloN) || !made(low) {
            real!(MulloN(out, a, b, n) -> ());
        }
    }
}

unsafe extern "C" {
    /// Unlike the Rust function, it lets the output overlap an input.
    fn limbmul_pow_mod(
        out: *mut u64,
        base: *const u64,
        base_len: usize,
        exponent: *const u64,
        exponent_len: usize,
        modulus: *const u64,
        modulus_len: usize,
    ) -> std::ffi::c_int;
}

/// A power is taken if its exponent's bits, times the limbs of its modulus, are this many.
const POWER_BITS_BY_LIMBS: usize = 256;

/// Writes the `n` limbs of a modular power to `out`. `mpz_powm` calls it for the odd part of a modulus.
///
/// # Safety
/// Each pointer has its number of limbs, of which there is at least one, and the modulus is odd.
/// `scratch` is as large as GMP needs.
#[unsafe(no_mangle)]
unsafe extern "C" fn __gmpn_powm(
    out: *mut u64,
    base: *const u64,
    base_len: usize,
    exponent: *const u64,
    exponent_len: usize,
    modulus: *const u64,
    n: usize,
    scratch: *mut u64,
) {
    // SAFETY: the caller's promise.
    unsafe {
        let bits = 64 * exponent_len - (*exponent.add(exponent_len - 1)).leading_zeros() as usize;
        if bits.saturating_mul(n) < POWER_BITS_BY_LIMBS {
            return real!(quietly Powm(out, base, base_len, exponent, exponent_len, modulus, n, scratch) -> ());
        }
        report::announce();
        if !is_known_release(Function::Powm)
            || limbmul_pow_mod(out, base, base_len, exponent, exponent_len, modulus, n) != 0
        {
            real!(Powm(out, base, base_len, exponent, exponent_len, modulus, n, scratch) -> ());
        }
    }
}

/// Writes `a * b` modulo `B^len - 1` to `out`, and says whether it could.
///
/// A product that is shorter than `len` takes only its own limbs. The result is zero only if an
/// operand is, and that residue is otherwise all ones.
///
/// # Safety
/// `1 <= n <= m <= len`, and each pointer has its number of limbs.
unsafe fn wrapped(
    out: *mut u64,
    len: usize,
    (a, m): (*const u64, usize),
    (b, n): (*const u64, usize),
) -> bool {
    // SAFETY: the caller's promise.
    let (out, a, b) = unsafe {
        if m + n <= len {
            return multiplied(out, a, m, b, n);
        }
        (from_raw_parts_mut(out, len), from_raw_parts(a, m), from_raw_parts(b, n))
    };
    if !made(|| try_mul_part_into(out, a, b, Part::Cyclic)) {
        return false;
    }
    let is_zero = |limbs: &[u64]| limbs.iter().all(|&limb| limb == 0);
    if is_zero(out) && !is_zero(a) && !is_zero(b) {
        out.fill(u64::MAX);
    }
    true
}

/// # Safety
/// As [`wrapped`], and `scratch` is as large as GMP needs.
#[unsafe(no_mangle)]
unsafe extern "C" fn __gmpn_mulmod_bnm1(
    out: *mut u64,
    len: usize,
    a: *const u64,
    m: usize,
    b: *const u64,
    n: usize,
    scratch: *mut u64,
) {
    // SAFETY: the caller's promise.
    unsafe {
        if !is_known_release(Function::MulmodBnm1) || !wrapped(out, len, (a, m), (b, n)) {
            real!(MulmodBnm1(out, len, a, m, b, n, scratch) -> ());
        }
    }
}

/// # Safety
/// As [`__gmpn_mulmod_bnm1`].
#[unsafe(no_mangle)]
unsafe extern "C" fn __gmpn_sqrmod_bnm1(
    out: *mut u64,
    len: usize,
    a: *const u64,
    n: usize,
    scratch: *mut u64,
) {
    // SAFETY: the caller's promise.
    unsafe {
        if !is_known_release(Function::SqrmodBnm1) || !wrapped(out, len, (a, n), (a, n)) {
            real!(SqrmodBnm1(out, len, a, n, scratch) -> ());
        }
    }
}

/// The ring for `n` limbs, unless GMP must choose it. GMP sizes buffers on its never falling as `n`
/// grows, and on its staying below `1.5 n`.
fn next_size(n: usize, caller: Function) -> Option<usize> {
    /// GMP's own rings include every power of two, and up to this one its tests rely on that.
    const LAST_FIXED_RING: usize = 1 << 12;
    /// A long product that is passed on goes to `mpn_mulmod_bnm1`. Unless half of its ring suits
    /// GMP's shortest FFT, that calls `mpn_mul` again, with operands as long as before.
    const GRANULE: usize = 32;
    (is_known_release(caller) && n <= limbmul::MAX_LIMBS).then(|| match limbmul::cyclic_len(n) {
        len if n <= LAST_FIXED_RING => len.min(n.next_power_of_two()),
        len => len.next_multiple_of(GRANULE),
    })
}

#[unsafe(no_mangle)]
extern "C" fn __gmpn_mulmod_bnm1_next_size(n: usize) -> usize {
    // SAFETY: GMP's function takes any length.
    next_size(n, Function::MulmodBnm1NextSize)
        .unwrap_or_else(|| unsafe { real!(MulmodBnm1NextSize(n) -> usize) })
}

#[unsafe(no_mangle)]
extern "C" fn __gmpn_sqrmod_bnm1_next_size(n: usize) -> usize {
    // SAFETY: GMP's function takes any length.
    next_size(n, Function::SqrmodBnm1NextSize)
        .unwrap_or_else(|| unsafe { real!(SqrmodBnm1NextSize(n) -> usize) })
}
