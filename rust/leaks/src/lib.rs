//! Checks that no secret decides a branch, an address or a division. `scripts/leaks` runs them.
//!
//! This is a library so that its object files hold the generic code of qedcrypt that the scenarios
//! use, and nothing of the standard library's: they are scanned for divisions, with qedcrypt's own.

#![cfg(all(any(target_arch = "x86_64", target_arch = "aarch64"), target_os = "linux"))]

pub mod controls;
mod memcheck;
pub mod scenarios;
mod secrets;
pub mod taint;
pub mod trace;
