//! The public functions and types. Each builds a request, and hands it to the engine.

mod fallible;
mod functions;
mod multiplier;
mod parts;
mod prepared;

pub use fallible::{
    try_add_mul, try_mul, try_mul_into, try_mul_part_into, try_mul_prepared_part_into,
    try_mul_uninit, try_prepare_part, try_sqr, try_sqr_into, try_sub_mul,
};
pub use functions::{add_mul, mul, mul_into, or_panic, release_memory, sqr, sqr_into, sub_mul};
pub use multiplier::Multiplier;
pub use parts::{cyclic_len, mul_cyclic_into, mul_high_into, mul_low_into, mul_middle_into};
pub use prepared::Prepared;
