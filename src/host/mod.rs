//! What the crate takes from the process and the machine that it runs in.

pub mod block;
pub mod buffer;
pub mod cpu;
#[cfg(feature = "std")]
pub mod environment;
pub mod memory;
pub mod once;
#[cfg(feature = "std")]
pub mod per_thread;
#[cfg(feature = "rayon")]
mod pool;
pub mod rounding;
pub mod scratch;
pub mod signals;
pub mod threads;
