//! Products of other crates' numbers.

#[cfg(feature = "dashu")]
pub mod dashu;
#[cfg(feature = "num-bigint")]
pub mod num_bigint;

/// Whether a product of these lengths, in limbs, repays copying it into the other crate's form.
#[inline(always)]
fn worth_converting(a: usize, b: usize) -> bool {
    a.min(b) >= 6 && a + b >= 24
}
