//! The subcommands: each one's options, and what it does.

pub mod hash;
pub mod info;
pub mod kem;
pub mod keys;
pub mod seal;
pub mod sign;
