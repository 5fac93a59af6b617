//! What the crate takes from the process and the machine that it runs in.

pub mod cpu;
pub mod memory;
pub mod once;
pub mod rounding;
pub mod threads;
