//! x86-64 with BMI2 and ADX.
//!
//! `rdi`, `rsi` and `rcx` point at `out`, `a` and `b`. `rdx` holds the row's limb, `rax` a low
//! half, and `rbp` the row count. Low halves ride the carry flag and high halves the overflow flag.
//! Each `mulx` writes its high half over a sum that has just been consumed, which slides the
//! accumulator without moves.

use crate::frame::Abi;
use crate::schoolbook::{
    Half, Isa, Kind, MAX_UNROLLED, Row, WIDTH, add_strip, close, flush, open, row, tile,
};
use std::ops::Range;

/// The registers for sums, those that need no saving first. A square has `rcx` too.
pub const POOL: [&str; 10] = ["rcx", "r8", "r9", "r10", "r11", "r12", "r13", "r14", "r15", "rbx"];
/// The longest operand whose cross products all stay in registers while it is squared.
const HELD_SQUARE: usize = 5;

pub struct Adx {
    kind: Kind,
    lines: Vec<String>,
    /// Unused registers, the next one last.
    free: Vec<&'static str>,
    /// Registers that the code has used.
    used: Vec<&'static str>,
    accumulator: [&'static str; 8],
    /// Limbs of `out` that are in registers instead.
    held: Vec<(usize, &'static str)>,
    /// Where the code finds a zero on the stack, if it has one.
    zero: Option<&'static str>,
    /// The rows of each shared block that the code calls.
    calls: Vec<usize>,
}

/// A block of up to this many rows is not worth a call.
const INLINE_ROWS: usize = 3;

pub fn limb(pointer: &str, index: usize) -> String {
    format!("qword ptr [{pointer} + {}]", 8 * index)
}

impl Adx {
    fn take(&mut self) -> &'static str {
        let register = self.free.pop().expect("a strip leaves a register spare");
        if !self.used.contains(&register) {
            self.used.push(register);
        }
        register
    }

    fn retire(&mut self, register: &'static str, out: usize) {
        if matches!(self.kind, Kind::Square(n) if n <= HELD_SQUARE) {
            self.held.push((out, register));
        } else {
            let out = limb("rdi", out);
            emit!(self, "mov {out}, {register}");
            self.free.push(register);
        }
    }

    /// Clears the carry flag for a chain of `len` additions, if they should be `adcx`, and returns
    /// each one's instruction. Beside `mulx`, Zen 3 runs a chain of `adc` a fifth slower.
    fn chain(&mut self, len: usize) -> impl Fn(usize) -> &'static str + use<> {
        if len > 2 {
            emit!(self, "xor eax, eax");
        }
        move |index| if len > 2 { "adcx" } else { ["add", "adc"][index] }
    }

    /// Adds the carry flag to `sum`.
    fn absorb_carry(&mut self, sum: &str) {
        if let Some(zero) = self.zero {
            emit!(self, "adcx {sum}, {zero}");
        } else {
            emit!(self, "adc {sum}, 0");
        }
    }

    /// Adds both flags to `sum`.
    fn absorb_flags(&mut self, sum: &str) {
        if let Some(zero) = self.zero {
            emit!(self, "adox {sum}, {zero}");
        } else {
            emit!(self, "mov eax, 0", "adox {sum}, rax");
        }
        self.absorb_carry(sum);
    }

    /// Emits `rows` rows, moves the pointers past them, and puts the accumulator back where it was.
    fn loop_body(&mut self, width: usize, add: bool, rows: usize) {
        let lowest = self.accumulator[0];
        (1..=rows).for_each(|i| self.row(&row(i, 0, width, add)));
        self.put_back(lowest);
        self.advance(rows);
    }

    /// Moves the accumulator's lowest sum back to the register `lowest`, which is free or has it.
    fn put_back(&mut self, lowest: &'static str) {
        let moved = self.accumulator[0];
        if moved != lowest {
            self.free.retain(|&register| register != lowest);
            self.free.push(moved);
            self.accumulator[0] = lowest;
            emit!(self, "mov {lowest}, {moved}");
        }
    }

    /// It leaves the flags alone.
    fn advance(&mut self, limbs: usize) {
        let bytes = 8 * limbs;
        emit!(self, "lea rsi, [rsi + {bytes}]", "lea rdi, [rdi + {bytes}]");
    }

    /// Multiplies the first limb at `long` by the one at `limb`, which stays in `rdx`.
    fn start_by_one_limb(&mut self, long: &str, limb: &str, add: bool) {
        let high = self.take();
        emit!(self, "mov rdx, [{limb}]", "mulx {high}, rax, [{long}]");
        if add {
            emit!(self, "add rax, [rdi]", "adc {high}, 0");
        }
        emit!(self, "mov [rdi], rax");
        self.accumulator[0] = high;
    }

    /// Goes on with the next `count` limbs, in one carry chain that it leaves open. If it is to `add`
    /// what `out` holds, that takes a second chain.
    fn by_one_limb(
        &mut self,
        long: &str,
        (count, add): (usize, bool),
        chain: impl Fn(usize) -> &'static str,
    ) {
        // Zen 5 runs a single chain a twentieth faster if it takes two limbs at a time.
        let paired = if add { 0 } else { count & !1 };
        for i in (1..=paired).step_by(2) {
            let ([first, second], low) = ([i, i + 1].map(|i| limb(long, i)), self.accumulator[0]);
            let [middle, addend, high] = [(); 3].map(|()| self.take());
            let [first_link, second_link] = [i - 1, i].map(&chain);
            emit!(self, "mulx {middle}, rax, {first}", "mulx {high}, {addend}, {second}");
            emit!(self, "{first_link} {low}, rax", "{second_link} {middle}, {addend}");
            self.free.push(addend);
            self.retire(low, i);
            self.retire(middle, i + 1);
            self.accumulator[0] = high;
        }
        for i in paired + 1..=count {
            let (low, high) = (self.accumulator[0], self.take());
            let (long, out, link) = (limb(long, i), limb("rdi", i), chain(i - 1));
            emit!(self, "mulx {high}, rax, {long}");
            if add {
                emit!(self, "adox rax, {out}");
            }
            emit!(self, "{link} {low}, rax");
            self.retire(low, i);
            self.accumulator[0] = high;
        }
    }

    /// A strip of one limb. The main loop is a single carry chain, which `dec` does not break. It
    /// would break the second, so a strip that adds closes both after each run.
    fn looped_by_one_limb(&mut self, add: bool) {
        self.start_by_one_limb("rsi", "rcx", add);
        let high = self.accumulator[0];
        emit!(self, "dec rbp");
        for run in [1, 2, 4] {
            emit!(self, "test ebp, {run}", "jz 2f");
            self.by_one_limb("rsi", (run, add), |_| "adcx");
            let absorb = if add { Self::absorb_flags } else { Self::absorb_carry };
            absorb(self, self.accumulator[0]);
            self.put_back(high);
            self.advance(run);
            emit!(self, "2:");
        }
        emit!(self, "shr rbp, 3", "test rbp, rbp", "jz 4f", ".p2align 4", "3:");
        self.by_one_limb("rsi", (8, add), |_| "adcx");
        if add {
            self.absorb_flags(self.accumulator[0]);
            emit!(self, "xor eax, eax");
        }
        self.put_back(high);
        self.advance(8);
        emit!(self, "dec rbp", "jnz 3b", "4:");
        self.absorb_carry(high);
        self.store(0, 1);
    }
}

impl Isa for Adx {
    const TILES: bool = true;
    const ATTRIBUTES: &str = "#[unsafe(naked)]";

    fn new(kind: Kind) -> Self {
        let first = usize::from(!matches!(kind, Kind::Square(_)));
        Self {
            kind,
            lines: Vec::new(),
            free: POOL[first..].iter().rev().copied().collect(),
            used: Vec::new(),
            accumulator: [""; 8],
            held: Vec::new(),
            zero: match kind {
                Kind::Product(0..=INLINE_ROWS, _) | Kind::Square(0..=HELD_SQUARE) => None,
                Kind::Triangle(0..=WIDTH, Half::Low) | Kind::Triangle(0..=INLINE_ROWS, _) => None,
                _ => Some("qword ptr [rsp]"),
            },
            calls: Vec::new(),
        }
    }

    fn strip(&mut self, _b: Range<usize>) {}

    fn row(&mut self, row: &Row) {
        let pointer = if matches!(self.kind, Kind::Square(_)) { "rsi" } else { "rcx" };
        let (other, pointer) = if row.turned { (pointer, "rsi") } else { ("rsi", pointer) };
        let (a, out) = (limb(other, row.a), limb("rdi", row.out));
        let (start, end) = (row.accumulator.start, row.accumulator.end);
        let (b, high) = (limb(pointer, row.b + start), self.take());
        let lowest = if row.fresh { self.take() } else { self.accumulator[start] };
        emit!(self, "mov rdx, {a}");
        let chain = self.chain(if row.fresh { end - start - usize::from(!row.add) } else { 0 });
        match (row.fresh, end - start > 1 || row.add) {
            (true, _) => emit!(self, "mulx {high}, {lowest}, {b}"),
            _ if row.drops == Some(Half::Low) => {
                emit!(self, "xor eax, eax", "mulx {high}, rax, {b}")
            }
            (false, true) => {
                emit!(self, "xor eax, eax", "mulx {high}, rax, {b}", "adcx {lowest}, rax")
            }
            (false, false) => emit!(self, "mulx {high}, rax, {b}", "add {lowest}, rax"),
        }
        if row.add {
            let add = if row.fresh { chain(0) } else { "adox" };
            emit!(self, "{add} {lowest}, {out}");
        }
        if row.drops != Some(Half::Low) {
            self.retire(lowest, row.out);
        } else if row.fresh {
            self.free.push(lowest);
        }
        self.accumulator[start] = high;
        for j in start + 1..end {
            if row.fresh {
                self.accumulator[j] = self.take();
            }
            let (below, sum, b) =
                (self.accumulator[j - 1], self.accumulator[j], limb(pointer, row.b + j));
            if row.fresh {
                let add = chain(j - start - usize::from(!row.add));
                emit!(self, "mulx {sum}, rax, {b}", "{add} {below}, rax");
            } else {
                emit!(self, "adox {below}, {sum}", "mulx {sum}, rax, {b}", "adcx {below}, rax");
            }
        }
        let highest = self.accumulator[end - 1];
        match (row.fresh, end - start > 1 || row.add) {
            _ if row.drops == Some(Half::High) => {}
            (false, true) => self.absorb_flags(highest),
            (true, false) => {}
            _ => self.absorb_carry(highest),
        }
    }

    fn only_row(&mut self, len: usize) {
        self.start_by_one_limb("rcx", "rsi", false);
        let chain = self.chain(len - 1);
        self.by_one_limb("rcx", (len - 1, false), chain);
        if len > 1 {
            self.absorb_carry(self.accumulator[0]);
        }
        self.store(0, len);
    }

    fn add_block(&mut self, rows: usize, start: usize, turned: bool) {
        if rows <= INLINE_ROWS {
            (0..rows).for_each(|i| self.row(&Row { turned, ..row(i, start, WIDTH, true) }));
            return flush(self, 0..WIDTH, rows + start);
        }
        let bytes = 8 * start;
        if turned {
            emit!(self, "xchg rsi, rcx");
        }
        emit!(self, "add rcx, {bytes}", "add rdi, {bytes}", "call {{block_{rows}}}");
        if turned {
            emit!(self, "sub rcx, {bytes}", "sub rdi, {bytes}", "xchg rsi, rcx");
        }
        self.calls.push(rows);
        self.used = POOL[1..].to_vec();
    }

    /// A block takes its pointers and its zero from the calling kernel, and overwrites registers
    /// that the kernel has saved. So only that kernel's assembly may call it.
    fn shared_source() -> String {
        let block = |rows: usize| {
            let below_return_address = Some("qword ptr [rsp + 8]");
            let mut isa = Self { zero: below_return_address, ..Self::new(Kind::Strip) };
            add_strip(&mut isa, rows, 0);
            let name = format!("block_{rows}");
            let code = Abi::of_target().function(&name, &[], false, &isa.lines);
            format!(
                "#[unsafe(naked)]\nunsafe extern \"C\" fn {name}() {{ core::arch::naked_asm!({code}) }}\n"
            )
        };
        (INLINE_ROWS + 1..=MAX_UNROLLED).map(block).collect()
    }

    fn store(&mut self, register: usize, out: usize) {
        self.retire(self.accumulator[register], out);
    }

    fn discard(&mut self, register: usize) {
        self.free.push(self.accumulator[register]);
    }

    fn load_result(&mut self, out: usize) {
        let out = limb("rdi", out);
        emit!(self, "mov rdx, {out}");
    }

    fn skip_rows(&mut self, rows: usize) {
        let bytes = 8 * rows;
        emit!(self, "add rsi, {bytes}");
    }

    fn looped(&mut self, width: usize, add: bool, wedge: Option<Half>) {
        if width == 1 {
            assert!(wedge.is_none(), "a wedge is a whole strip wide");
            return self.looped_by_one_limb(add);
        }
        open(self, width, add, wedge);
        // One run for each low bit of the remaining count, and then `rows` at a time.
        let tiled = !add && (2..WIDTH).contains(&width);
        let rows = if tiled { WIDTH } else { 2 };
        emit!(self, "dec rbp");
        for run in [1, 2, 4].into_iter().filter(|&run| run < rows) {
            emit!(self, "test ebp, {run}", "jz 2f");
            self.loop_body(width, add, run);
            emit!(self, "2:");
        }
        if tiled {
            flush(self, 0..width, 1);
        }
        emit!(self, "and rbp, -{rows}", "jz 4f", ".p2align 4", "3:");
        if tiled {
            tile(self, width, 1);
            self.advance(rows);
        } else {
            self.loop_body(width, add, rows);
        }
        emit!(self, "sub rbp, {rows}", "jnz 3b", "4:");
        if !tiled {
            close(self, width, wedge);
        }
    }

    fn diagonal(&mut self, n: usize) {
        let high = self.take();
        emit!(self, "xor eax, eax");
        for i in 0..n {
            let a = limb("rsi", i);
            emit!(self, "mov rdx, {a}", "mulx {high}, rax, rdx");
            for (position, half) in [(2 * i, "rax"), (2 * i + 1, high)] {
                let out = limb("rdi", position);
                let held = self.held.iter().find(|held| held.0 == position).map(|held| held.1);
                if position == 2 * n - 1 {
                    self.absorb_flags(half);
                } else if position > 0 {
                    let cross = held.unwrap_or("rdx");
                    if held.is_none() {
                        emit!(self, "mov rdx, {out}");
                    }
                    emit!(self, "adcx {cross}, {cross}", "adox {half}, {cross}");
                }
                emit!(self, "mov {out}, {half}");
            }
        }
    }

    fn finish(mut self, name: &str) -> String {
        let abi = Abi::of_target();
        let [out, a, b, len] = abi.arguments();
        // In this order, no move overwrites an argument that a later one reads.
        let moves = match self.kind {
            Kind::Product(..) => vec![("rdi", out), ("rcx", a), ("rsi", b)],
            Kind::Square(_) => vec![("rdi", out), ("rsi", a)],
            Kind::Triangle(..) => vec![("rdi", out), ("rsi", a), ("rcx", b)],
            Kind::Strip => vec![("rdi", out), ("rbp", len), ("rsi", a), ("rcx", b)],
        };
        for (to, from) in moves.into_iter().rev().filter(|(to, from)| to != from) {
            self.lines.insert(0, format!("mov {to}, {from}"));
            self.used.push(to);
        }
        match self.kind {
            Kind::Triangle(_, Half::Low) => emit!(self, "xor eax, eax"),
            Kind::Triangle(_, Half::High) => emit!(self, "mov rax, rdx"),
            _ => {}
        }
        let code = abi.function(name, &self.used, self.zero.is_some(), &self.lines);
        let blocks: String =
            self.calls.iter().map(|rows| format!("block_{rows} = sym block_{rows}, ")).collect();
        format!("core::arch::naked_asm!({code}{blocks})")
    }
}
