//! Writes the target's scalar schoolbook kernels, as `asm!` blocks, into `OUT_DIR`.

/// Appends instructions to an assembler.
macro_rules! emit {
    ($isa:ident, $($format:literal),+) => {{ $($isa.lines.push(format!($format));)+ }};
}

#[path = "build/a64.rs"]
mod a64;
#[path = "build/adx.rs"]
mod adx;
#[path = "build/schoolbook.rs"]
mod schoolbook;

use std::{env, error::Error, fs, path::Path};

/// Whether the target may not use vector registers, whatever target features are switched on.
///
/// No stable `cfg` says so for x86, where it holds for the targets without an operating system.
fn is_soft_float() -> Result<bool, env::VarError> {
    let is_x86 = env::var("CARGO_CFG_TARGET_ARCH")?.starts_with("x86");
    let is_bare = matches!(env::var("CARGO_CFG_TARGET_OS")?.as_str(), "none" | "uefi");
    Ok(is_x86 && is_bare || env::var("CARGO_CFG_TARGET_ABI").is_ok_and(|abi| abi == "softfloat"))
}

/// Whether the target has no instruction for the whole product of 64 bits by 64.
fn has_narrow_multiplier() -> Result<bool, env::VarError> {
    let arch = env::var("CARGO_CFG_TARGET_ARCH")?;
    let is_64_bit = env::var("CARGO_CFG_TARGET_POINTER_WIDTH")? == "64" || arch.contains("64");
    Ok(!is_64_bit || arch.starts_with("wasm"))
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-changed=build");
    println!("cargo::rustc-check-cfg=cfg(unoptimized)");
    if env::var("OPT_LEVEL")? == "0" {
        println!("cargo::rustc-cfg=unoptimized");
    }
    println!("cargo::rustc-check-cfg=cfg(soft_float)");
    if is_soft_float()? {
        println!("cargo::rustc-cfg=soft_float");
    }
    println!("cargo::rustc-check-cfg=cfg(narrow_multiplier)");
    if has_narrow_multiplier()? {
        println!("cargo::rustc-cfg=narrow_multiplier");
    }
    let source = match env::var("CARGO_CFG_TARGET_ARCH")?.as_str() {
        "x86_64" => schoolbook::source::<adx::Adx>(),
        "aarch64" => schoolbook::source::<a64::A64>(),
        _ => return Ok(()),
    };
    fs::write(Path::new(&env::var("OUT_DIR")?).join("schoolbook.rs"), source)?;
    Ok(())
}
