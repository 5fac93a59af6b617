//! GMP's integers.

use limbmul::sums::Signed;
use std::ffi::{c_char, c_int, c_ulong};

/// An `mpz_t`, which owns its limbs.
#[repr(C)]
pub struct Mpz {
    capacity: c_int,
    size: c_int,
    limbs: *mut u64,
}

/// Declares functions of GMP that are safe for any integers. A division by zero ends the process.
macro_rules! functions {
    ($($name:ident($($parameter:tt)*) $(-> $result:ty)?;)*) => {
        unsafe extern "C" {
            $(#[link_name = concat!("__gmpz_", stringify!($name))] pub safe fn $name($($parameter)*) $(-> $result)?;)*
        }
    };
}

functions! {
    addmul(sum: &mut Mpz, a: &Mpz, b: &Mpz);
    mul(product: &mut Mpz, a: &Mpz, b: &Mpz);
    tdiv_qr(quotient: &mut Mpz, remainder: &mut Mpz, a: &Mpz, b: &Mpz);
    tdiv_q(quotient: &mut Mpz, a: &Mpz, b: &Mpz);
    tdiv_r(remainder: &mut Mpz, a: &Mpz, b: &Mpz);
    sqrtrem(root: &mut Mpz, remainder: &mut Mpz, a: &Mpz);
    sqrt(root: &mut Mpz, a: &Mpz);
    pow_ui(power: &mut Mpz, base: &Mpz, exponent: c_ulong);
    gcd(gcd: &mut Mpz, a: &Mpz, b: &Mpz);
    gcdext(gcd: &mut Mpz, s: &mut Mpz, t: &mut Mpz, a: &Mpz, b: &Mpz);
    invert(inverse: &mut Mpz, a: &Mpz, modulus: &Mpz) -> c_int;
    jacobi(a: &Mpz, n: &Mpz) -> c_int;
    powm(power: &mut Mpz, base: &Mpz, exponent: &Mpz, modulus: &Mpz);
}

unsafe extern "C" {
    fn __gmpz_init(a: *mut Mpz);
    fn __gmpz_clear(a: &mut Mpz);
    fn __gmpz_limbs_write(a: &mut Mpz, len: isize) -> *mut u64;
    fn __gmpz_limbs_finish(a: &mut Mpz, size: isize);
    fn __gmpz_get_str(text: *mut u8, base: c_int, a: &Mpz) -> *mut c_char;
    fn __gmpz_set_str(a: &mut Mpz, text: *const c_char, base: c_int) -> c_int;
}

impl Mpz {
    pub fn zero() -> Self {
        let mut zero = std::mem::MaybeUninit::uninit();
        // SAFETY: GMP initializes it.
        unsafe {
            __gmpz_init(zero.as_mut_ptr());
            zero.assume_init()
        }
    }

    pub fn of(limbs: &[u64]) -> Self {
        Self::signed(Signed::from(limbs))
    }

    pub fn signed(Signed { is_negative, limbs }: Signed<&[u64]>) -> Self {
        let (mut number, len) = (Self::zero(), limbs.len() as isize);
        // SAFETY: GMP gives room for that many limbs.
        unsafe {
            __gmpz_limbs_write(&mut number, len.max(1)).copy_from(limbs.as_ptr(), limbs.len());
            __gmpz_limbs_finish(&mut number, if is_negative { -len } else { len });
        }
        number
    }

    pub fn is_zero(&self) -> bool {
        self.size == 0
    }

    pub fn limbs(&self) -> &[u64] {
        // SAFETY: it has that many limbs.
        unsafe { std::slice::from_raw_parts(self.limbs, self.size.unsigned_abs() as usize) }
    }

    pub fn text(&self, base: u32) -> Vec<u8> {
        let mut text = Vec::with_capacity(64 * self.limbs().len() + 3);
        // SAFETY: there is room for the digits in any base, and GMP ends them with a zero.
        unsafe {
            let len =
                std::ffi::CStr::from_ptr(__gmpz_get_str(text.as_mut_ptr(), base as c_int, self))
                    .count_bytes();
            text.set_len(len);
        }
        text
    }

    pub fn parse(text: &std::ffi::CStr, base: u32) -> Self {
        let mut number = Self::zero();
        // SAFETY: it is a C string.
        assert!(unsafe { __gmpz_set_str(&mut number, text.as_ptr(), base as c_int) } == 0);
        number
    }
}

impl Drop for Mpz {
    fn drop(&mut self) {
        // SAFETY: it has been initialized.
        unsafe { __gmpz_clear(self) }
    }
}
