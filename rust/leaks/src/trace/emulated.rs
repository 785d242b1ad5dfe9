//! The scenarios under qemu's plugin, on AArch64.

use std::arch::is_aarch64_feature_detected;
use std::panic;

use qedcrypt::Backend;
use qedcrypt_stepper::{Difference, emulated};

use super::{Control, body, check_controls, explain, prepare};
use crate::controls;
use crate::scenarios::{Selection, Tool};
use crate::secrets::Pattern;

/// Requires that on `backend` each scenario does the same with every pattern of secrets.
pub fn check(selection: &Selection, backend: Backend) -> Result<(), String> {
    // A run goes on after a difference, and may then fail an assertion.
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if let Some(Err(difference)) = emulated::stop() {
            eprintln!("FAILED: {}", explain(difference));
        }
        report(panic);
    }));

    let address = Difference::Address(0);
    let more: [Control; _] = [
        ("vector load", controls::vector_load, address),
        ("vector store", controls::vector_store, address),
        ("copy", controls::copy, address),
    ];
    check_controls(&more, compare)?;
    check_naming()?;
    println!("this processor's extensions: {}", extensions().join(", "));
    selection.check_each(Tool::Emulator(backend), |scenario| {
        Ok(format!("the same {} instructions in each run", compare(scenario).map_err(explain)?))
    })
}

/// Runs `scenario` with each pattern, and returns the number of instructions in one run.
fn compare(scenario: fn()) -> Result<usize, Difference> {
    prepare(scenario);
    let mut instructions = 0;
    for (index, pattern) in Pattern::ALL.into_iter().enumerate() {
        pattern.select();
        // SAFETY: the program has one thread, and no scenario keeps memory.
        instructions = unsafe { emulated::run(index == 0, body) }?;
    }
    Ok(instructions)
}

/// Requires that a leak is blamed on the function that has it.
fn check_naming() -> Result<(), String> {
    match compare(controls::branch).map_err(explain) {
        Err(finding) if finding.contains("controls::aarch64::branch") => Ok(()),
        outcome => Err(format!("the leaky branch is not named: {outcome:?}")),
    }
}

fn extensions() -> Vec<&'static str> {
    let features = [
        ("AES and PMULL", is_aarch64_feature_detected!("aes")),
        ("SHA-256", is_aarch64_feature_detected!("sha2")),
        ("SHA-3 and SHA-512", is_aarch64_feature_detected!("sha3")),
    ];
    features.into_iter().filter(|(_, is_present)| *is_present).map(|(name, _)| name).collect()
}
