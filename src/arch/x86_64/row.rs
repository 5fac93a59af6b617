//! One row of the schoolbook, with BMI2 and ADX.
//!
//! Each limb of a quotient waits for a row, so a row must start and end quickly. The code is straight-line, and a
//! short row jumps into the middle of it.

/// The limbs that the straight-line code takes.
const RUN: usize = 96;
/// The bytes of code for each limb.
const STEP_BYTES: usize = 32;
/// Every offset is at least this, which gives all the steps one encoding, and so one length.
const BIAS: usize = 128;

/// # Safety
/// As a [`Row`](crate::kernel::scalar::Row), on a CPU with BMI2 and ADX.
#[inline(never)]
pub unsafe fn add(sum: *mut u64, a: *const u64, limb: u64, len: usize, mut carry: u64) -> u64 {
    if len > RUN {
        // SAFETY: the caller's promise.
        return unsafe { in_runs(sum, a, limb, len, carry) };
    }
    // SAFETY: the jump leaves the last `len` steps, which take the limbs of both numbers. Either register for a
    // high half may be read first, so both start as the carry.
    unsafe {
        core::arch::asm!(
            "lea rax, [rip + 2f]",
            "sub rax, rcx",
            "xor ecx, ecx",
            "notrack jmp rax",
            ".p2align 5",
            ".set .Loffset, {bias}",
            ".rept {pairs}",
            "mulx r8, rax, [rsi + .Loffset]",
            "adcx rax, r9",
            "adox rax, [rdi + .Loffset]",
            "mov [rdi + .Loffset], rax",
            "mulx r9, rax, [rsi + .Loffset + 8]",
            "adcx rax, r8",
            "adox rax, [rdi + .Loffset + 8]",
            "mov [rdi + .Loffset + 8], rax",
            ".set .Loffset, .Loffset + 16",
            ".endr",
            "2:",
            "adcx r9, rcx",
            "adox r9, rcx",
            bias = const BIAS,
            pairs = const RUN / 2,
            in("rdi") sum.add(len).wrapping_sub(RUN).wrapping_byte_sub(BIAS),
            in("rsi") a.add(len).wrapping_sub(RUN).wrapping_byte_sub(BIAS),
            in("rdx") limb,
            inout("rcx") len * STEP_BYTES => _,
            inout("r8") carry => _,
            inout("r9") carry,
            out("rax") _,
            options(nostack),
        );
    }
    carry
}

/// # Safety
/// As [`add`].
#[inline(never)]
unsafe fn in_runs(sum: *mut u64, a: *const u64, limb: u64, len: usize, carry: u64) -> u64 {
    // SAFETY: the runs make up both numbers.
    (0..len).step_by(RUN).fold(carry, |carry, start| unsafe {
        add(sum.add(start), a.add(start), limb, RUN.min(len - start), carry)
    })
}
