//! Properties that must hold on any bytes. Each module's `check` panics if its property does not.
//!
//! The same functions serve the seeded tests and `cargo fuzz`; see `docs/hostile-input.md`.

pub mod backends;
pub mod c_api;
mod data;
pub mod decoders;
mod fixtures;
pub mod key_files;
pub mod sealed_files;
pub mod sequences;
