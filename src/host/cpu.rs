//! The kind of core. Cores with the same instructions run them at different rates, so each kind
//! has its own thresholds.

#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(dead_code, reason = "each architecture has only some of these")]
pub enum Core {
    /// An AArch64 core that takes several cycles over each 64-bit multiplication.
    SlowMultiplier,
    /// An Intel core, whose multiply-adds and additions share two pipes. AMD's have two for each.
    Intel,
    Other,
}

impl Core {
    pub fn detect() -> Self {
        #[cfg(all(target_arch = "x86_64", not(target_env = "sgx")))]
        {
            #[allow(unused_unsafe, reason = "newer compilers take it as safe")]
            // SAFETY: every x86-64 CPU has this instruction.
            let vendor = unsafe { core::arch::x86_64::__cpuid(0) };
            let name = [vendor.ebx, vendor.edx, vendor.ecx].map(u32::to_le_bytes);
            if name.as_flattened() == b"GenuineIntel" {
                return Self::Intel;
            }
        }
        // Only Linux lets a program read the core's identity on AArch64.
        #[cfg(all(target_arch = "aarch64", feature = "std", target_os = "linux"))]
        {
            const HWCAP_CPUID: libc::c_ulong = 1 << 11;
            // SAFETY: `getauxval` has no preconditions.
            if unsafe { libc::getauxval(libc::AT_HWCAP) } & HWCAP_CPUID != 0 {
                let id: u64;
                // SAFETY: that bit says that the kernel answers reads of this register.
                unsafe {
                    core::arch::asm!("mrs {}, midr_el1", out(reg) id, options(nomem, nostack))
                };
                // Arm's Cortex-A57, A72, A73, A75 and A76, Neoverse N1, and Cortex-A77.
                if id >> 24 & 0xff == 0x41 && matches!(id >> 4 & 0xfff, 0xd07..=0xd0d) {
                    return Self::SlowMultiplier;
                }
            }
        }
        Self::Other
    }
}
