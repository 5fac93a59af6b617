//! AArch64: the tables, the core's identity, and the floating-point control register.

mod neon;

use super::{InstructionSet, portable};
use crate::kernel::Kernels;
use crate::kernel::ntt::{Doubles, Ntt};
use crate::kernel::scalar::{Scalar, Schoolbook};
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
pub fn kernels(set: InstructionSet) -> Option<&'static Kernels> {
    static AARCH64: Kernels =
        Kernels { scalar: SCALAR, digits: None, fft: portable::FFT, ntt: portable::NTT };
    static NEON: Kernels = Kernels {
        scalar: SCALAR,
        digits: Some(&Neon),
        fft: &Neon,
        ntt: &Ntt::<Doubles<Neon>>(Neon),
    };
    match set {
        InstructionSet::Aarch64 => Some(&AARCH64),
        InstructionSet::Neon => Some(&NEON),
        _ => None,
    }
}

/// Whether this core takes several cycles over each 64-bit multiplication. Only Linux tells.
pub fn slow_multiplier() -> bool {
    #[cfg(all(feature = "std", target_os = "linux"))]
    // SAFETY: `getauxval` has no preconditions.
    if unsafe { libc::getauxval(libc::AT_HWCAP) } & 1 << 11 != 0 {
        let id: u64;
        // SAFETY: that bit, `HWCAP_CPUID`, says that the kernel answers reads of this register.
        unsafe { asm!("mrs {}, midr_el1", out(reg) id, options(nomem, nostack, preserves_flags)) };
        // Arm's Cortex-A57, A72, A73, A75 and A76, Neoverse N1, and Cortex-A77.
        return id >> 24 & 0xff == 0x41 && matches!(id >> 4 & 0xfff, 0xd07..=0xd0d);
    }
    false
}

pub fn can_round_to_nearest() -> bool {
    true
}

/// Runs `code` with FPCR at its default, zero.
#[inline]
pub fn nearest<R>(code: impl FnOnce() -> R) -> R {
    /// Puts the caller's state back, even if `code` panics.
    struct Saved(u64);
    impl Drop for Saved {
        fn drop(&mut self) {
            write(self.0);
        }
    }
    fn write(state: u64) {
        // SAFETY: the state is the default, or one that the register held.
        unsafe { asm!("msr fpcr, {}", in(reg) state, options(nostack, preserves_flags)) };
    }

    let state: u64;
    // SAFETY: any program may read this register.
    unsafe { asm!("mrs {}, fpcr", out(reg) state, options(nomem, nostack, preserves_flags)) };
    let _saved = (state != 0).then(|| {
        write(0);
        Saved(state)
    });
    super::out_of_line(code)
}
