//! The recipes in `docs/rust.md`, which are this crate's documentation tests.
#![doc = include_str!("../../../../docs/rust.md")]
