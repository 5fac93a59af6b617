//! Products of other crates' numbers.

#[cfg(feature = "dashu")]
pub mod dashu;
#[cfg(feature = "num-bigint")]
pub mod num_bigint;
