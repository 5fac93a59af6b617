//! The system's GMP, which is loaded at run time, and its form of each job that it has.

use super::jobs::{Operands, POWERS, Value};
use crate::Result;
use libloading::Library;
use std::ffi::{CStr, CString, OsStr, c_char, c_int, c_long, c_ulong};
use std::path::Path;

/// Where each system has it. The loader does not search the folders of Homebrew.
const NAMES: [&str; 4] = [
    "libgmp.so.10",
    "/opt/homebrew/lib/libgmp.10.dylib",
    "/usr/local/lib/libgmp.10.dylib",
    "libgmp-10.dll",
];

/// GMP's `mpz_t`.
#[repr(C)]
struct Integer {
    room: c_int,
    len: c_int,
    limbs: *const u64,
}

impl Integer {
    /// An operand for as long as `limbs` lasts, which have no high zero limb.
    fn of(limbs: &[u64]) -> Self {
        Self { room: 0, len: limbs.len() as c_int, limbs: limbs.as_ptr() }
    }
}

/// Declares the functions that are looked up. `Out` is an integer that GMP writes, and `In` one that it reads.
macro_rules! functions {
    ($($name:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {
        #[derive(Clone, Copy)]
        struct Functions {
            $($name: unsafe extern "C" fn($($argument),*) $(-> $result)?,)*
        }

        impl Functions {
            /// # Safety
            /// `library` is GMP, and outlasts the result.
            unsafe fn of(library: &Library) -> Result<Self> {
                // SAFETY: GMP's manual gives these signatures.
                Ok(unsafe { Self { $($name: *library.get(concat!("__g", stringify!($name)))?,)* } })
            }
        }
    };
}
type Out = *mut Integer;
type In = *const Integer;

functions! {
    mpn_mul_n(*mut u64, *const u64, *const u64, c_long);
    mpz_init(Out);
    mpz_clear(Out);
    mpz_tdiv_qr(Out, Out, In, In);
    mpz_sqrtrem(Out, Out, In);
    mpz_get_str(*mut u8, c_int, In) -> *const c_char;
    mpz_set_str(Out, *const c_char, c_int) -> c_int;
    mpz_ui_pow_ui(Out, c_ulong, c_ulong);
    mpz_powm(Out, In, In, In);
    mpz_gcd(Out, In, In);
    mpz_invert(Out, In, In) -> c_int;
    mpz_jacobi(In, In) -> c_int;
}

pub struct Gmp {
    functions: Functions,
    pub version: String,
    /// The name or the path that it was loaded by.
    pub file: String,
    _library: Library,
}

impl Gmp {
    /// The GMP in `file`, or else the system's, if it has one with limbs of 64 bits.
    pub fn find(file: Option<&Path>) -> Result<Option<Self>> {
        let Some(file) = file else {
            return Ok(NAMES.iter().find_map(|name| Self::load(name.as_ref()).ok()));
        };
        // The loader would not look in the current folder for a bare name.
        let gmp = Self::load(std::path::absolute(file)?.as_os_str()).map_err(|error| {
            let cause = error.source().map_or(error.to_string(), ToString::to_string);
            format!("cannot load {} as GMP: {cause}", file.display())
        });
        Ok(Some(gmp?))
    }

    fn load(file: &OsStr) -> Result<Self> {
        // SAFETY: a library with these symbols is GMP, which has these types for them and starts nothing when it is
        // loaded. The user answers for any other file.
        unsafe {
            let library = Library::new(file)?;
            if **library.get::<*const c_int>("__gmp_bits_per_limb")? != 64 {
                return Err("its limbs do not have 64 bits".into());
            }
            let version = CStr::from_ptr(**library.get::<*const *const c_char>("__gmp_version")?);
            let (version, file) = (version.to_string_lossy().into(), file.to_string_lossy().into());
            Ok(Self { functions: Functions::of(&library)?, version, file, _library: library })
        }
    }

    /// Whether it has the job of this `name`.
    pub fn has(name: &str) -> bool {
        !matches!(name, "product" | "matrix" | "polynomial" | "convolution")
    }

    /// Room for the results of jobs on these `operands`.
    pub fn worker(&self, operands: &Operands) -> Result<Worker<'_>> {
        let mut results = [Integer::of(&[]), Integer::of(&[])];
        // SAFETY: it may be given any memory for an integer.
        results.iter_mut().for_each(|result| unsafe { (self.functions.mpz_init)(result) });
        let (text, printed) = (CString::new(&*operands.text)?, vec![0; 20 * operands.b.len() + 3]);
        Ok(Worker { gmp: self, results, text, printed })
    }
}

/// GMP's results, which keep their memory from one call to the next.
pub struct Worker<'a> {
    gmp: &'a Gmp,
    results: [Integer; 2],
    text: CString,
    printed: Vec<u8>,
}

impl Worker<'_> {
    /// Runs the job of this `name` so many times, on the operands that the worker was made for. It returns the last
    /// result if that `is_wanted`.
    pub fn run(
        &mut self,
        name: &str,
        x: &mut Operands,
        count: usize,
        is_wanted: bool,
    ) -> Option<Value> {
        let (gmp, [first, second], n) = (self.gmp.functions, &mut self.results, x.b.len());
        let [a, b, double, exponent] =
            &[&x.long[..n], &x.b, x.double(), x.exponent()].map(Integer::of);
        assert!(x.out.len() == 2 * n && self.printed.len() > 20 * n + 2 && x.b[0] % 2 == 1);
        let (mut symbol, mut is_found) = (0, true);
        macro_rules! repeat {
            ($call:expr) => {
                // SAFETY: the results have been initialized, the operands outlast the call, and the assertion covers
                // the room and the modulus.
                (0..count).for_each(|_| unsafe {
                    $call;
                })
            };
        }
        match name {
            "mul" => repeat!((gmp.mpn_mul_n)(x.out.as_mut_ptr(), a.limbs, b.limbs, n as c_long)),
            "div" => repeat!((gmp.mpz_tdiv_qr)(first, second, double, b)),
            "sqrt" => repeat!((gmp.mpz_sqrtrem)(first, second, double)),
            "print" => repeat!((gmp.mpz_get_str)(self.printed.as_mut_ptr(), 10, b)),
            "parse" => repeat!((gmp.mpz_set_str)(first, self.text.as_ptr(), 10)),
            "power" => repeat!((gmp.mpz_ui_pow_ui)(first, 3, 40 * n as c_ulong)),
            "pow" => repeat!((gmp.mpz_powm)(first, a, exponent, b)),
            "pow-each" => repeat!((0..POWERS).for_each(|_| (gmp.mpz_powm)(first, a, exponent, b))),
            "gcd" => repeat!((gmp.mpz_gcd)(first, &Integer::of(x.next_pair().0), b)),
            "inverse" => {
                repeat!(is_found = (gmp.mpz_invert)(first, &Integer::of(x.next_pair().0), b) != 0)
            }
            "jacobi" => repeat!(symbol = (gmp.mpz_jacobi)(&Integer::of(x.next_pair().0), b)),
            _ => unreachable!("GMP has no job {name}"),
        }
        is_wanted.then(|| match name {
            "mul" => Value::Product,
            "print" => {
                let digits = self.printed.iter().take_while(|&&byte| byte != 0);
                Value::Text(digits.copied().map(char::from).collect())
            }
            "jacobi" => Value::Limbs(vec![symbol as u64]),
            _ if !is_found => Value::Limbs(Vec::new()),
            // SAFETY: the result is not negative, and has that many limbs.
            _ => Value::Limbs(
                unsafe { std::slice::from_raw_parts(first.limbs, first.len as usize) }.to_vec(),
            ),
        })
    }
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        // SAFETY: each result has been initialized, and is not used again.
        self.results
            .iter_mut()
            .for_each(|result| unsafe { (self.gmp.functions.mpz_clear)(result) });
    }
}
