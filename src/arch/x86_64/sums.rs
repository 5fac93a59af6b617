//! Addition and subtraction with the carry in its flag throughout.

macro_rules! sum {
    ($name:ident, $op:literal) => {
        /// # Safety
        /// All three point at `len` limbs.
        pub unsafe fn $name(out: *mut u64, a: *const u64, b: *const u64, len: usize) -> bool {
            let carry: u8;
            // SAFETY: it takes `len % 4` single limbs and then `len / 4` runs of four, and reads
            // each limb of `a` before it writes that of `out`.
            unsafe {
                core::arch::asm!(
                    "and {odd:e}, 3",
                    "jz 3f",
                    "2:",
                    sum!(@limb $op, 0),
                    sum!(@advance 8),
                    "dec {odd:e}",
                    "jnz 2b",
                    "3:",
                    "jrcxz 5f",
                    ".p2align 4",
                    "4:",
                    sum!(@limb $op, 0),
                    sum!(@limb $op, 8),
                    sum!(@limb $op, 16),
                    sum!(@limb $op, 24),
                    sum!(@advance 32),
                    "dec rcx",
                    "jnz 4b",
                    "5:",
                    "setc {carry}",
                    out = inout(reg) out => _,
                    a = inout(reg) a => _,
                    b = inout(reg) b => _,
                    odd = inout(reg) len => _,
                    inout("rcx") len / 4 => _,
                    limb = out(reg) _,
                    carry = lateout(reg_byte) carry,
                    options(nostack),
                );
            }
            carry != 0
        }
    };
    (@limb $op:literal, $at:literal) => {
        concat!(
            "mov {limb}, [{a} + ", $at, "]\n",
            $op, " {limb}, [{b} + ", $at, "]\n",
            "mov [{out} + ", $at, "], {limb}",
        )
    };
    (@advance $by:literal) => {
        concat!(
            "lea {a}, [{a} + ", $by, "]\n",
            "lea {b}, [{b} + ", $by, "]\n",
            "lea {out}, [{out} + ", $by, "]",
        )
    };
}

sum!(add, "adc");
sum!(sub, "sbb");
