//! Products of other crates' numbers.

#[cfg(feature = "dashu")]
pub mod dashu;
#[cfg(feature = "num-bigint")]
pub mod num_bigint;

use crate::choice::conversion::repays_copying;
use crate::detect;

/// Whether limbmul should make a product of these lengths, in limbs, and not the other crate.
///
/// Without optimization, only assembly kernels beat the other crate's own code.
#[inline(always)]
fn worth_converting(a: usize, b: usize) -> bool {
    repays_copying(a, b) && (!cfg!(unoptimized) || detect::context().kernels.scalar.is_assembly())
}
