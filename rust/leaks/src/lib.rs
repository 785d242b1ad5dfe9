//! Checks that no secret decides a branch, an address or a division. `scripts/leaks` runs them.
//!
//! This is a library so that its object files hold all of qedcrypt's generic code, for every
//! parameter set and backend, and nothing of the standard library's: they are what is scanned
//! for divisions.

#![cfg(all(target_arch = "x86_64", target_os = "linux"))]

pub mod controls;
mod memcheck;
mod single_step;
pub mod taint;
pub mod trace;
