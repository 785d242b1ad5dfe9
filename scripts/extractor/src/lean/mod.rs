//! The Lean side: its syntax, and the way from declarations to files. Nothing here knows Rust.

pub mod layout;
mod print;
pub mod simplify;
pub mod syntax;
mod wrap;
