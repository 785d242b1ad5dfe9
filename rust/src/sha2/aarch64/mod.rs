//! The compression functions with the optional instructions of AArch64.

mod sha256;
mod sha512;
