//! GMP's division, square root, gcds and conversions, from the sizes at which limbmul's are faster.
//!
//! A job that fails has written nothing, so its call can still be passed on. Where GMP lets an output overlap
//! an input, the job goes through limbmul's C function, which allows that too.

use crate::made;
use crate::real::Function;
use limbmul::{arith, digits};
use std::ffi::c_int;
use std::mem::transmute;
use std::slice::{from_raw_parts, from_raw_parts_mut};

unsafe extern "C" {
    fn limbmul_div_rem(
        q: *mut u64,
        q_len: usize,
        r: *mut u64,
        r_len: usize,
        a: *const u64,
        m: usize,
        b: *const u64,
        n: usize,
    ) -> c_int;
    fn limbmul_sqrt_rem(
        s: *mut u64,
        s_len: usize,
        r: *mut u64,
        r_len: usize,
        a: *const u64,
        m: usize,
    ) -> c_int;
    fn limbmul_gcd(
        g: *mut u64,
        g_len: usize,
        a: *const u64,
        m: usize,
        b: *const u64,
        n: usize,
    ) -> c_int;
    fn limbmul_extended_gcd(
        g: *mut u64,
        g_len: usize,
        s: &mut Signed,
        t: Option<&mut Signed>,
        a: *const u64,
        m: usize,
        b: *const u64,
        n: usize,
    ) -> c_int;
}

/// The header's `limbmul_signed`.
#[repr(C)]
struct Signed {
    limbs: *mut u64,
    len: usize,
    is_negative: c_int,
}

/// The least sizes that are taken: of a number to print, and of a text to read. Below them, GMP's own over
/// limbmul's products is as fast.
const PRINT_LIMBS: usize = 100;
const PARSE_DIGITS: usize = 2400;
/// The same for decimal, which has tables.
const DECIMAL_PRINT_LIMBS: usize = 10;
/// The first is with AVX-512 IFMA.
const DECIMAL_PARSE_DIGITS: [usize; 2] = [480, 1000];

/// The least lengths that are taken where the CPU suits the job, and elsewhere. They are those of the shorter operand
/// of a gcd, of a divisor and its quotient, and of a root's operand.
const GCD_LIMBS: [usize; 2] = [3, 3000];
const DIVISION_LIMBS: [usize; 2] = [12, 100];
const ROOT_LIMBS: [usize; 2] = [18, 600];

/// Whether the CPU is an x86-64 with this feature.
macro_rules! has {
    ($feature:tt) => {{
        #[cfg(target_arch = "x86_64")]
        let has = std::arch::is_x86_feature_detected!($feature);
        #[cfg(not(target_arch = "x86_64"))]
        let has = false;
        has
    }};
}

/// limbmul's rounds take a division for each step, and GMP's do not. The x86-64 cores that divide in about ten
/// cycles are those with VAES: Ice Lake, Zen 3 and later ones. Other CPUs have not been timed.
#[inline(always)]
fn suits_gcd(len: usize) -> bool {
    len >= GCD_LIMBS[0] && (len >= GCD_LIMBS[1] || has!("vaes"))
}

/// The rows of a division or a root are only known to be faster than GMP's with ADX.
#[inline(always)]
fn suits_rows(len: usize, [with_adx, without]: [usize; 2]) -> bool {
    len >= with_adx && (len >= without || has!("adx"))
}

#[inline(always)]
fn suits_decimal_parsing(digits: usize) -> bool {
    let [with_ifma, without] = DECIMAL_PARSE_DIGITS;
    digits >= with_ifma && (digits >= without || has!("avx512ifma"))
}

/// GMP's own is as fast in a base that is a power of two, and has more bases.
fn is_taken(base: c_int) -> bool {
    (2..=36).contains(&base) && base.count_ones() > 1
}

/// `2^32 log2(base)`, too small by less than 2. Doubles are avoided, since the program may trap their rounding.
fn scaled_log(base: c_int) -> u128 {
    // Each squaring of the base, scaled to lie between 1 and 2, gives a bit of its logarithm.
    let start = (u128::from(base.ilog2()), (base as u128) << (63 - base.ilog2()));
    let step = |(log, scaled): (u128, u128), _: u32| {
        let (square, bit) = ((scaled * scaled) >> 63, (scaled * scaled) >> 127);
        (2 * log + bit, square >> bit)
    };
    (0..32).fold(start, step).0
}

/// How many limbs `a` has without its high zero limbs.
fn significant_len(a: &[u64]) -> usize {
    a.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1)
}

/// Defines one of GMP's functions. If the call is one to take, `$job` gives its result, or `None` if it failed.
macro_rules! job {
    (
        $(#[$doc:meta])*
        $name:ident as $function:ident($($argument:ident: $type:ty),*) -> $result:ty,
        if $is_taken:expr => $job:block
    ) => {
        $(#[$doc])*
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name($($argument: $type),*) -> $result {
            #[inline(never)]
            unsafe extern "C" fn in_full($($argument: $type),*) -> $result {
                let mut result = None;
                // SAFETY: the caller's promise.
                unsafe {
                    if !$is_taken {
                        return real!(quietly $function($($argument),*) -> $result);
                    }
                    let job = || -> Option<$result> { $job };
                    made(|| {
                        result = job();
                        Ok(())
                    });
                    result.unwrap_or_else(|| real!($function($($argument),*) -> $result))
                }
            }
            // A short call takes only a few nanoseconds, so it leaves by one jump.
            let real = Function::$function.known_address();
            // SAFETY: the caller's promise, and both functions have this signature.
            unsafe {
                type Signature = unsafe extern "C" fn($($type),*) -> $result;
                let is_passed = real != 0 && !$is_taken;
                (if is_passed { transmute::<usize, Signature>(real) } else { in_full })($($argument),*)
            }
        }
    };
}

job! {
    /// Writes the `m - n + 1` limbs of `a / b` to `quotient`, and the `n` of `a % b` to `remainder`.
    ///
    /// # Safety
    /// As `mpn_tdiv_qr`: `m >= n`, each pointer has its number of limbs, and the top one of `b` is not
    /// zero. GMP refuses any `fraction_len` but zero.
    __gmpn_tdiv_qr as TdivQr(
        quotient: *mut u64, remainder: *mut u64, fraction_len: usize,
        a: *const u64, m: usize, b: *const u64, n: usize
    ) -> (),
    if suits_rows(n.min(m.saturating_sub(n)), DIVISION_LIMBS) && fraction_len == 0 => {
        (limbmul_div_rem(quotient, m - n + 1, remainder, n, a, m, b, n) == 0).then_some(())
    }
}

job! {
    /// Writes the square root of `a` to `root`, and what is left to `remainder`, unless that is null.
    /// Returns the remainder's length. With a null remainder, it only shows whether that is zero.
    ///
    /// # Safety
    /// As `mpn_sqrtrem`: `a` has `n` limbs, of which the top one is not zero, `root` has half as many,
    /// rounded up, and does not overlap `a`, and `remainder` is null or has `n`.
    __gmpn_sqrtrem as Sqrtrem(root: *mut u64, remainder: *mut u64, a: *const u64, n: usize) -> usize,
    if suits_rows(n, ROOT_LIMBS) => {
        if remainder.is_null() {
            let is_square = arith::sqrt_into(from_raw_parts_mut(root, n.div_ceil(2)), from_raw_parts(a, n));
            return Some(usize::from(!is_square.ok()?));
        }
        let status = limbmul_sqrt_rem(root, n.div_ceil(2), remainder, n / 2 + 1, a, n);
        (status == 0).then(|| significant_len(from_raw_parts(remainder, n / 2 + 1)))
    }
}

job! {
    /// Writes the greatest common divisor to `out`, and returns its length.
    ///
    /// # Safety
    /// As `mpn_gcd`: each operand has its number of limbs, the top one of `b` is not zero, and `out` has room for `n`.
    __gmpn_gcd as Gcd(out: *mut u64, a: *mut u64, m: usize, b: *mut u64, n: usize) -> usize,
    if suits_gcd(n) => {
        (limbmul_gcd(out, n, a, m, b, n) == 0).then(|| significant_len(from_raw_parts(out, n)))
    }
}

job! {
    /// As [`__gmpn_gcd`], and writes the least cofactor of `a` to `s`. `s_len` gets its length, with its sign.
    ///
    /// # Safety
    /// As `mpn_gcdext`, which asks the same, and that `s` has room for `n + 1` limbs.
    __gmpn_gcdext as Gcdext(
        out: *mut u64, s: *mut u64, s_len: *mut isize, a: *mut u64, m: usize, b: *mut u64, n: usize
    ) -> usize,
    if suits_gcd(n) => {
        let mut cofactor = Signed { limbs: s, len: n, is_negative: 0 };
        (limbmul_extended_gcd(out, n, &mut cofactor, None, a, m, b, n) == 0).then(|| {
            let len = significant_len(from_raw_parts(s, n)) as isize;
            *s_len = if cofactor.is_negative == 0 { len } else { -len };
            significant_len(from_raw_parts(out, n))
        })
    }
}

job! {
    /// Writes the values of the digits of `a` to `out`, and returns how many there are.
    ///
    /// # Safety
    /// As `mpn_get_str`: `a` has `n` limbs, and `out` has room for the digits of any such number.
    __gmpn_get_str as GetStr(out: *mut u8, base: c_int, a: *mut u64, n: usize) -> usize,
    if n >= PRINT_LIMBS && is_taken(base) || n >= DECIMAL_PRINT_LIMBS && base == 10 => {
        // GMP's own callers only have room for the digits of this many bits. In the rare case that this count
        // is rounded down too far, the call is passed on.
        let a = from_raw_parts(a, significant_len(from_raw_parts(a, n)));
        let bits = 64 * a.len() as u128 - u128::from(a.last()?.leading_zeros());
        let text = from_raw_parts_mut(out, ((bits << 32) / (scaled_log(base) + 2)) as usize + 1);
        let len = digits::to_string_into(text, a, base as u32).ok()?;
        text[..len].iter_mut().for_each(|byte| *byte -= if *byte <= b'9' { b'0' } else { b'a' - 10 });
        Some(len)
    }
}

job! {
    /// Writes the number whose digits have these `values` to `out`, and returns its length. With
    /// leading zeros GMP's length may count zero limbs, so such a call is left to it.
    ///
    /// # Safety
    /// As `mpn_set_str`: there are `count` values, and `out` has room for any number of as many digits.
    __gmpn_set_str as SetStr(out: *mut u64, values: *const u8, count: usize, base: c_int) -> usize,
    if (count >= PARSE_DIGITS && is_taken(base) || suits_decimal_parsing(count) && base == 10) && *values != 0 => {
        let out = from_raw_parts_mut(out, ((count as u128 * scaled_log(base)) >> 38) as usize + 1);
        digits::parse_values_into(out, from_raw_parts(values, count), base as u32).ok()?;
        Some(significant_len(out))
    }
}
