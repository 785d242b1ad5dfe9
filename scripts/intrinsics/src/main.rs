//! Runs each intrinsic that has a Lean model, and prints a line for each call:
//!
//! ```text
//! NAME FEATURE,... ARGUMENT... = OUTCOME
//! ```
//!
//! A value is `TYPE:HEX`, or `[TYPE]:HEX,...` for the slice behind a pointer. The outcome is the
//! value returned, the slice after a store, `fault` if the instruction left its slice, or `unknown`
//! if this processor lacks a feature.

#[cfg(target_arch = "x86_64")]
mod x86;

#[cfg(target_arch = "x86_64")]
fn main() -> std::io::Result<()> {
    x86::print_cases()
}

#[cfg(not(target_arch = "x86_64"))]
fn main() -> Result<(), &'static str> {
    Err("only an x86-64 processor can run the intrinsics")
}
