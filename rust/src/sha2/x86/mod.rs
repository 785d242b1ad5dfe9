//! The compression functions with the optional instructions of x86-64.

mod sha256;
mod sha512;
