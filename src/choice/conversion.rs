//! The thresholds of the ways in that convert their operands: the adapters, and the command.
//!
//! The command compiles this file too, so it imports nothing.
#![allow(dead_code, reason = "each way in takes its own")]

/// An adapter copies operands into limbs if the shorter has this many limbs, and the product
/// [`ADAPTER_PRODUCT_LIMBS`]. `cargo peers times -w dashu,on-dashu` measures both.
const ADAPTER_SHORT_LIMBS: usize = 6;
const ADAPTER_PRODUCT_LIMBS: usize = 24;

/// Whether a product of these lengths, in limbs, repays copying it into another crate's form.
#[inline(always)]
pub fn repays_copying(a: usize, b: usize) -> bool {
    a >= ADAPTER_SHORT_LIMBS && b >= ADAPTER_SHORT_LIMBS && a + b >= ADAPTER_PRODUCT_LIMBS
}

/// A process that makes one product of text is faster with a vector NTT once the shorter operand
/// has this many digits, since it never earns back the FFT's tables and page faults. Timing
/// `limbmul mul --algorithm fft` and `--algorithm ntt` measures it.
pub const SINGLE_PRODUCT_NTT_DIGITS: usize = 200_000;
