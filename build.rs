//! Describes the target as `cfg`s, and writes its scalar kernels, in assembly, into `OUT_DIR`.

/// Appends instructions to an assembler.
macro_rules! emit {
    ($isa:ident, $($format:literal),+) => {{ $($isa.lines.push(format!($format));)+ }};
}

#[path = "build/a64.rs"]
mod a64;
#[path = "build/adx.rs"]
mod adx;
#[path = "build/frame.rs"]
mod frame;
#[path = "build/montgomery.rs"]
mod montgomery;
#[path = "build/schoolbook.rs"]
mod schoolbook;

use std::{env, error::Error, fs, path::Path};

/// The values of the target's `cfg(name)`, with commas between them.
fn target(name: &str) -> String {
    env::var(format!("CARGO_CFG_{}", name.to_uppercase())).unwrap_or_default()
}

fn has(name: &str, value: &str) -> bool {
    target(name).split(',').any(|present| present == value)
}

fn define(name: &str, is_set: bool) {
    println!("cargo::rustc-check-cfg=cfg({name})");
    if is_set {
        println!("cargo::rustc-cfg={name}");
    }
}

/// Sets `cfg(without = "name")` for each part of the crate that the variable `LIMBMUL_WITHOUT` names.
fn leave_parts_out() -> Result<(), String> {
    const PARTS: [&str; 6] = ["avx2", "avxifma", "avx512f", "avx512", "neon", "jobs"];
    println!("cargo::rerun-if-env-changed=LIMBMUL_WITHOUT");
    println!("cargo::rustc-check-cfg=cfg(without, values(\"{}\"))", PARTS.join("\", \""));
    let list = env::var_os("LIMBMUL_WITHOUT").unwrap_or_default().to_string_lossy().to_lowercase();
    let names: Vec<&str> = list.split([' ', ',']).filter(|name| !name.is_empty()).collect();
    define("partial_build", !names.is_empty());
    for name in names {
        if !PARTS.contains(&name) {
            return Err(format!(
                "LIMBMUL_WITHOUT has {name}, which is not one of {}",
                PARTS.join(" ")
            ));
        } else if name == "jobs" && env::var_os("CARGO_FEATURE_EUCLID").is_some() {
            return Err("LIMBMUL_WITHOUT has jobs, but a feature that needs them is on".into());
        }
        println!("cargo::rustc-cfg=without=\"{name}\"");
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-changed=build");
    leave_parts_out()?;
    let (arch, os) = (target("target_arch"), target("target_os"));
    let has_wide_pointers = has("target_pointer_width", "64");

    let level = env::var("OPT_LEVEL")?;
    define("unoptimized", level == "0");
    define("optimized_for_size", level == "s" || level == "z");

    // The target has no instruction for the whole product of 64 bits by 64.
    let is_64_bit = has_wide_pointers || arch.contains("64");
    let narrow_multiplier = !is_64_bit || arch.starts_with("wasm");
    define("narrow_multiplier", narrow_multiplier);

    // The NTT's larger steps are left as calls: to spare the stack, or because each product is many instructions.
    define("compact_ntt", level == "0" || narrow_multiplier);

    // The target may not use vector registers, whatever target features are switched on. No stable
    // `cfg` says so for x86, where it holds for the targets without an operating system.
    let is_bare = matches!(os.as_str(), "none" | "uefi");
    let soft_float = arch.starts_with("x86") && is_bare || has("target_abi", "softfloat");
    define("soft_float", soft_float);

    // Miri and MemorySanitizer cannot follow assembly, intrinsics or most calls of the C library.
    let plain_rust = env::var_os("CARGO_CFG_MIRI").is_some() || has("sanitize", "memory");
    define("plain_rust", plain_rust);

    // The crate may call Linux's C library.
    let has_std = env::var_os("CARGO_FEATURE_STD").is_some();
    define("on_linux", has_std && os == "linux" && !plain_rust);

    // `multiversion` picks among versions of a loop at run time.
    define("multiversioned", has_std && arch == "x86_64" && !soft_float && !plain_rust);

    // The tests are only for an emulator, which would take hours over the model of AVX-512.
    println!("cargo::rerun-if-env-changed=LIMBMUL_TEST_EMULATED");
    define("for_emulator", env::var_os("LIMBMUL_TEST_EMULATED").is_some());

    // `--cfg limbmul_stand_in` lets a CPU with AVX-512 IFMA run the back end for AVX-IFMA.
    define("limbmul_stand_in", false);

    // The back ends in `src/arch/` that the target has, apart from those for any target and
    // for WebAssembly.
    let x86_64 = arch == "x86_64" && has_wide_pointers && !plain_rust;
    let has_neon = has("target_feature", "neon") && !soft_float && !plain_rust;
    let aarch64 =
        arch == "aarch64" && has_wide_pointers && has("target_endian", "little") && has_neon;
    define("arch_x86_64", x86_64);
    define("arch_avx", x86_64 && has("target_feature", "sse2") && !soft_float);
    define("arch_aarch64", aarch64);

    let source = match (x86_64, aarch64) {
        (true, _) if env::var_os("CARGO_FEATURE_MODULAR").is_some() => {
            schoolbook::source::<adx::Adx>() + &montgomery::source()
        }
        (true, _) => schoolbook::source::<adx::Adx>(),
        (_, true) => schoolbook::source::<a64::A64>(),
        _ => return Ok(()),
    };
    fs::write(Path::new(&env::var("OUT_DIR")?).join("schoolbook.rs"), source)?;
    Ok(())
}
