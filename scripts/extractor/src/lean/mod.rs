//! The Lean side: its syntax, and the way from declarations to files. Nothing here knows Rust.

pub mod layout;
pub mod merge;
mod print;
pub mod simplify;
pub mod syntax;
mod wrap;
