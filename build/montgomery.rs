//! Montgomery's reduction on x86-64 with BMI2 and ADX, with the sums in registers.
//!
//! A row is as in [`crate::adx`]. The limb of a *clearing* row is the one that makes the lowest sum zero.
//! `src/kernel/montgomery.rs` has each kernel's contract.

use crate::adx::{POOL, limb};
use crate::frame::Abi;
use crate::schoolbook::WIDTH;

/// The narrowest strip that a modulus of more than two strips is cut into.
const LEAST_STRIP: usize = 5;

struct Code {
    lines: Vec<String>,
    /// The registers of the accumulator, lowest first, and one more.
    sums: Vec<&'static str>,
    spare: &'static str,
}

impl Code {
    /// Code with `width` sums, which starts by moving each argument to its register.
    fn new(width: usize, registers: [&str; 4]) -> Self {
        let mut code =
            Self { lines: Vec::new(), sums: POOL[2..2 + width].to_vec(), spare: POOL[1] };
        // In this order, no move overwrites an argument that a later one reads.
        for index in [0, 3, 1, 2] {
            let (to, from) = (registers[index], Abi::of_target().arguments()[index]);
            emit!(code, "mov {to}, {from}");
        }
        code
    }

    /// Applies `first` to the lowest sum and `rest` to the others, with the limbs at `pointer` from `start` on.
    fn each(&mut self, [first, rest]: [&str; 2], pointer: &str, start: usize) {
        for (index, sum) in self.sums.iter().enumerate() {
            let (verb, limb) =
                (if index == 0 { first } else { rest }, limb(pointer, start + index));
            emit!(self, "{verb} {sum}, {limb}");
        }
    }

    /// Writes the sums at `rdi`.
    fn store(&mut self) {
        for (index, sum) in self.sums.iter().enumerate() {
            let out = limb("rdi", index);
            emit!(self, "mov {out}, {sum}");
        }
    }

    /// Adds `rdx` times the limbs at `strip`, and moves the accumulator up by a limb. The sum that leaves it is
    /// added to the limb at `out`. With no `out`, that sum is zero.
    fn row(&mut self, strip: &str, out: Option<String>) {
        let (high, lowest) = (self.spare, std::mem::replace(&mut self.sums[0], self.spare));
        emit!(self, "xor eax, eax", "mulx {high}, rax, [{strip}]", "adcx {lowest}, rax");
        if let Some(out) = &out {
            emit!(self, "adox {lowest}, {out}", "mov {out}, {lowest}", "mov {lowest}, 0");
        }
        for index in 1..self.sums.len() {
            let (below, sum, limb) = (self.sums[index - 1], self.sums[index], limb(strip, index));
            emit!(self, "adox {below}, {sum}", "mulx {sum}, rax, {limb}", "adcx {below}, rax");
        }
        let top = self.sums[self.sums.len() - 1];
        emit!(self, "adox {top}, {lowest}", "adcx {top}, {lowest}");
        self.spare = lowest;
    }

    /// Puts the limb of the next clearing row in `rdx`. The register `inverse` has the modulus's.
    fn clearing_limb(&mut self, inverse: &str) {
        let lowest = self.sums[0];
        emit!(self, "mov rdx, {lowest}", "imul rdx, {inverse}");
    }

    fn finish(self, name: &str, signature: &str) -> String {
        let changed = [&["rdi", "rsi", "rbp"], &POOL[1..2 + self.sums.len()]].concat();
        let code = Abi::of_target().function(name, &changed, false, &self.lines);
        format!(
            "#[unsafe(naked)]
unsafe extern \"C-unwind\" fn {name}{signature} {{
    core::arch::naked_asm!({code})
}}\n"
        )
    }
}

/// A whole reduction. `rdi`, `rsi` and `rcx` point at `out`, the product and the modulus, and `rbp` holds the
/// inverse.
fn reduction(len: usize) -> String {
    let mut code = Code::new(len, ["rdi", "rsi", "rcx", "rbp"]);
    code.each(["mov"; 2], "rsi", 0);
    for _ in 0..len {
        code.clearing_limb("rbp");
        code.row("rcx", None);
    }
    // The sum waits in `out`, and comes back if it was less than the modulus.
    let carry = code.spare;
    code.each(["add", "adc"], "rsi", len);
    emit!(code, "adc {carry}, 0");
    code.store();
    code.each(["sub", "sbb"], "rcx", 0);
    emit!(code, "sbb {carry}, 0");
    code.each(["cmovc"; 2], "rdi", 0);
    code.store();
    code.finish(&format!("reduce_{len}"), "(_: *mut u64, _: *const u64, _: *const u64, _: u64)")
}

/// One strip of a longer reduction. `rdi` and `rsi` point at the product and the modulus, `rcx` holds the inverse,
/// and `rbp` the count of the rows that do not clear, above the carry.
///
/// The clearing rows meet the modulus's low limbs, and leave their own limbs in the places that they cleared. Those
/// limbs are then the strip, and each further limb of the modulus gives a row.
fn strip(width: usize) -> String {
    let (mut code, bytes) = (Code::new(width, ["rdi", "rsi", "rcx", "rbp"]), 8 * width);
    code.each(["mov"; 2], "rdi", 0);
    for index in 0..width {
        let place = limb("rdi", index);
        code.clearing_limb("rcx");
        emit!(code, "mov {place}, rdx");
        code.row("rsi", None);
    }
    emit!(code, "mov rcx, rdi", "add rdi, {bytes}", "add rsi, {bytes}");
    let rows = |code: &mut Code, count: usize| {
        for index in 0..count {
            let limb_of_modulus = limb("rsi", index);
            emit!(code, "mov rdx, {limb_of_modulus}");
            code.row("rcx", Some(limb("rdi", index)));
        }
        let bytes = 8 * count;
        emit!(code, "add rdi, {bytes}", "add rsi, {bytes}");
    };
    // A row trades the lowest sum's register for the spare one, so an odd row must trade them back.
    emit!(code, "test ebp, 2", "jz 2f");
    rows(&mut code, 1);
    std::mem::swap(&mut code.sums[0], &mut code.spare);
    let (lowest, spare) = (code.sums[0], code.spare);
    emit!(code, "mov {lowest}, {spare}", "2:", "sub rbp, 4", "jb 4f", ".p2align 4", "3:");
    rows(&mut code, 2);
    emit!(code, "sub rbp, 4", "jae 3b", "4:", "shr ebp, 1");
    code.each(["adc"; 2], "rdi", 0);
    code.store();
    emit!(code, "setc al");
    code.finish(
        &format!("reduce_strip_{width}"),
        "(_: *mut u64, _: *const u64, _: u64, _: usize) -> bool",
    )
}

/// Rust source that defines the kernels, and their tables `REDUCTIONS` and `REDUCTION_STRIPS`.
pub fn source() -> String {
    let table = |name: &str,
                 kind: &str,
                 first: usize,
                 prefix: &str,
                 function: fn(usize) -> String| {
        let functions: String = (first..=WIDTH).map(function).collect();
        let names: String = (first..=WIDTH).map(|len| format!("{prefix}_{len}, ")).collect();
        let count = WIDTH + 1 - first;
        format!(
            "{functions}const {name}: [crate::kernel::montgomery::{kind}; {count}] = [{names}];\n"
        )
    };
    table("REDUCTIONS", "Reduction", 1, "reduce", reduction)
        + &table("REDUCTION_STRIPS", "Strip", LEAST_STRIP, "reduce_strip", strip)
}
