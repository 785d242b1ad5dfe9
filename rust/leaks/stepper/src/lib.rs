//! Runs a function several times, with other secrets each time, and requires the same instructions
//! and the same memory addresses in every run. On x86-64 it single-steps the function, and compares
//! the operands of divisions too. On AArch64 it asks a plugin of qemu's.
//!
//! The function marks bytes as public with valgrind's request `MAKE_MEM_DEFINED`. They are noted in
//! the first run, and put back in the later ones.

#![cfg(all(any(target_arch = "x86_64", target_arch = "aarch64"), target_os = "linux"))]

#[cfg(target_arch = "x86_64")]
mod comparison;
mod difference;
#[cfg(target_arch = "x86_64")]
mod displaced;
#[cfg(target_arch = "aarch64")]
pub mod emulated;
#[cfg(target_arch = "x86_64")]
mod footprint;
mod memory;
#[cfg(target_arch = "x86_64")]
mod registers;
pub mod request;
#[cfg(target_arch = "x86_64")]
mod trap;

#[cfg(target_arch = "x86_64")]
pub use comparison::{Comparison, Method};
pub use difference::Difference;
pub use memory::Allocator;

/// The code that is stepped.
pub type Body = extern "C" fn();
