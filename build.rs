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

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-changed=build");
    println!("cargo::rustc-check-cfg=cfg(unoptimized)");
    if env::var("OPT_LEVEL")? == "0" {
        println!("cargo::rustc-cfg=unoptimized");
    }
    let source = match env::var("CARGO_CFG_TARGET_ARCH")?.as_str() {
        "x86_64" => schoolbook::source::<adx::Adx>(),
        "aarch64" => schoolbook::source::<a64::A64>(),
        _ => return Ok(()),
    };
    fs::write(Path::new(&env::var("OUT_DIR")?).join("schoolbook.rs"), source)?;
    Ok(())
}
