//! The crate, as rustc has resolved and typed it.

pub mod body;
pub mod fold;
pub mod items;
pub mod traits;
pub mod types;
