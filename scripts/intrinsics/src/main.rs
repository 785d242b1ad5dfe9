//! Runs each intrinsic that has a Lean model, and prints a line for each call:
//!
//! ```text
//! NAME FEATURE,... ARGUMENT... = OUTCOME
//! ```
//!
//! A value is `TYPE:HEX`, or `[TYPE]:HEX,...` for the slice behind a pointer. The outcome is the
//! value returned, the slice after a store, `fault` if the instruction left its slice, or `unknown`
//! if this processor lacks a feature.

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
compile_error!("only x86-64 and AArch64 have intrinsics to run");

#[cfg_attr(target_arch = "aarch64", path = "aarch64.rs")]
#[cfg_attr(target_arch = "x86_64", path = "x86.rs")]
mod arch;
mod cases;
mod memory;
mod values;

fn main() -> std::io::Result<()> {
    arch::print_cases()
}
