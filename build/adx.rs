//! x86-64 with BMI2 and ADX.
//!
//! `rdi`, `rsi` and `rcx` point at `out`, `a` and `b`. `rdx` holds the row's limb, `rax` a low
//! half, `r8` the sum on its way out and `rbp` the row count. Low halves ride the carry flag and
//! high halves the overflow flag. Each `mulx` writes its high half over a sum that has just been
//! consumed, which slides the window without moves.

use crate::schoolbook::{Isa, Row};
use std::ops::Range;

const WINDOW: [&str; 8] = ["r9", "r10", "r11", "r12", "r13", "r14", "r15", "rbx"];

#[derive(Default)]
pub struct Adx {
    lines: Vec<String>,
    /// How many window registers the code uses.
    width: usize,
}

fn limb(pointer: &str, index: usize) -> String {
    format!("qword ptr [{pointer} + {}]", 8 * index)
}

impl Isa for Adx {
    fn strip(&mut self, b: Range<usize>) {
        self.width = self.width.max(b.len());
    }

    fn row(&mut self, row: &Row) {
        let (a, out) = (limb("rsi", row.a), limb("rdi", row.out));
        let window = &WINDOW[row.window.clone()];
        let (lowest, highest) = (window[0], window[window.len() - 1]);
        let b = |j: usize| limb("rcx", row.b + row.window.start + j);
        let b0 = b(0);
        emit!(self, "mov rdx, {a}");
        if row.fresh {
            emit!(self, "mulx {lowest}, r8, {b0}");
            if row.add {
                emit!(self, "add r8, {out}");
            }
        } else {
            emit!(self, "xor eax, eax", "mov r8, {lowest}");
            emit!(self, "mulx {lowest}, rax, {b0}", "adcx r8, rax");
            if row.add {
                emit!(self, "adox r8, {out}");
            }
        }
        emit!(self, "mov {out}, r8");
        for j in 1..window.len() {
            let (below, sum, b) = (window[j - 1], window[j], b(j));
            if row.fresh {
                let add = if j == 1 && !row.add { "add" } else { "adc" };
                emit!(self, "mulx {sum}, rax, {b}", "{add} {below}, rax");
            } else {
                emit!(self, "adox {below}, {sum}", "mulx {sum}, rax, {b}", "adcx {below}, rax");
            }
        }
        if !row.fresh && (row.add || window.len() > 1) {
            emit!(self, "mov eax, 0", "adox {highest}, rax", "adcx {highest}, rax");
        } else if !row.fresh || row.add || window.len() > 1 {
            emit!(self, "adc {highest}, 0");
        }
    }

    fn store(&mut self, register: usize, out: usize) {
        let (sum, out) = (WINDOW[register], limb("rdi", out));
        emit!(self, "mov {out}, {sum}");
    }

    fn repeat(&mut self, row: &Row) {
        emit!(self, "dec rbp", "jz 3f", ".p2align 4", "2:", "add rsi, 8", "add rdi, 8");
        self.row(row);
        emit!(self, "dec rbp", "jnz 2b", "3:");
    }

    fn diagonal(&mut self, n: usize) {
        self.width = self.width.max(1);
        emit!(self, "xor eax, eax");
        for i in 0..n {
            let a = limb("rsi", i);
            emit!(self, "mov rdx, {a}", "mulx r8, rax, rdx");
            for (position, half) in [(2 * i, "rax"), (2 * i + 1, "r8")] {
                let out = limb("rdi", position);
                if position == 2 * n - 1 {
                    emit!(self, "mov r9d, 0", "adcx {half}, r9", "adox {half}, r9");
                } else if position > 0 {
                    emit!(self, "mov r9, {out}", "adcx r9, r9", "adox {half}, r9");
                }
                emit!(self, "mov {out}, {half}");
            }
        }
    }

    fn finish(mut self, looped: bool) -> (Vec<String>, String) {
        let mut operands = String::from(
            r#"inout("rdi") out => _, inout("rsi") a => _, in("rcx") b, out("rdx") _, out("rax") _"#,
        );
        operands += if looped { r#", inout("r8") len => _"# } else { r#", out("r8") _"# };
        for register in &WINDOW[..self.width.min(7)] {
            operands += &format!(r#", out("{register}") _"#);
        }
        // `rbx` and `rbp` cannot be operands, so the block saves them itself.
        if looped {
            self.lines.insert(0, "mov rbp, r8".into());
        }
        for (register, used) in [("rbp", looped), ("rbx", self.width == 8)] {
            if used {
                self.lines.insert(0, format!("push {register}"));
                emit!(self, "pop {register}");
            }
        }
        if !looped && self.width < 8 {
            operands += ", options(nostack)";
        }
        (self.lines, operands)
    }
}
