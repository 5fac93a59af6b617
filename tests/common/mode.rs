//! Floating-point modes that a C program may have set.

use core::arch::asm;

/// Rounding down, up and towards zero, and then rounding to nearest with every trap enabled.
#[cfg(not(target_arch = "aarch64"))]
pub const OTHERS: [usize; 4] = [0x3f80, 0x5f80, 0x7f80, 0];
#[cfg(target_arch = "aarch64")]
pub const OTHERS: [usize; 4] = [2 << 22, 1 << 22, 3 << 22, 0x1f00];

/// Sets this thread's control register, and returns its control bits as they were.
pub fn replace(mode: usize) -> usize {
    let mut before = 0_usize;
    // SAFETY: the tests do no arithmetic of their own in doubles while the mode is changed.
    unsafe {
        #[cfg(not(target_arch = "aarch64"))]
        asm!("stmxcsr [{}]", "ldmxcsr [{}]", in(reg) &raw mut before, in(reg) &raw const mode);
        #[cfg(target_arch = "aarch64")]
        asm!("mrs {}, fpcr", "msr fpcr, {}", inout(reg) before, in(reg) mode);
    }
    before & !0x3f
}

/// Runs `code` in `mode`, and asserts that it leaves the mode as it was.
pub fn with<T>(mode: usize, code: impl FnOnce() -> T) -> T {
    let default = replace(mode);
    // A CPU may ignore some of the bits.
    let set = replace(mode);
    let result = code();
    assert_eq!(replace(default), set);
    result
}
