//! AArch64: the sets of kernels, and their sums.

mod neon;

use super::portable;
use crate::kernel::Kernels;
use crate::kernel::ntt::{Doubles, Ntt};
use crate::kernel::scalar::{Scalar, Schoolbook};
use crate::types::Backend;
use core::arch::asm;
use neon::Neon;

include!(concat!(env!("OUT_DIR"), "/schoolbook.rs"));

/// Defines an addition or a subtraction with the carry in its flag throughout.
macro_rules! sum {
    ($name:ident, $clear:literal, $op:literal, $carried:literal) => {
        /// # Safety
        /// All three point at `len` limbs.
        unsafe fn $name(out: *mut u64, a: *const u64, b: *const u64, len: usize) -> bool {
            let carry: u64;
            // SAFETY: it takes an odd limb and then pairs, and reads each limb of `a` before it
            // writes that of `out`.
            unsafe {
                asm!(
                    concat!($clear, " xzr, xzr"),
                    "tbz {len}, #0, 2f",
                    "ldr x4, [{a}], #8",
                    "ldr x6, [{b}], #8",
                    concat!($op, " x4, x4, x6"),
                    "str x4, [{out}], #8",
                    "2:",
                    "lsr {len}, {len}, #1",
                    "cbz {len}, 4f",
                    "3:",
                    "ldp x4, x5, [{a}], #16",
                    "ldp x6, x7, [{b}], #16",
                    concat!($op, " x4, x4, x6"),
                    concat!($op, " x5, x5, x7"),
                    "stp x4, x5, [{out}], #16",
                    "sub {len}, {len}, #1",
                    "cbnz {len}, 3b",
                    "4:",
                    concat!("cset x4, ", $carried),
                    out = inout(reg) out => _,
                    a = inout(reg) a => _,
                    b = inout(reg) b => _,
                    len = inout(reg) len => _,
                    out("x4") carry,
                    out("x5") _,
                    out("x6") _,
                    out("x7") _,
                    options(nostack),
                );
            }
            carry != 0
        }
    };
}

sum!(add, "cmn", "adcs", "cs");
sum!(sub, "cmp", "sbcs", "cc");

// SAFETY: the kernels keep the contracts, and use only the base instruction set.
const SCALAR: Scalar = unsafe { Scalar::new(SCHOOLBOOK, add, sub) };

/// This module is only built for targets whose every CPU has NEON.
pub fn kernels(backend: Backend) -> Option<&'static Kernels> {
    static AARCH64: Kernels = portable::with_scalar(SCALAR);
    #[cfg(not(without = "neon"))]
    static NEON: Kernels = Kernels::new(SCALAR, &Neon, &Ntt::<Doubles<Neon>>(Neon))
        .with_vector(&Neon)
        .with_terms(&Neon)
        .with_doubles(&Neon);
    match backend {
        Backend::Aarch64 => Some(&AARCH64),
        #[cfg(not(without = "neon"))]
        Backend::Neon => Some(&NEON),
        _ => None,
    }
}
