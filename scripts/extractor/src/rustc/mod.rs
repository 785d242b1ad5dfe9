//! Runs rustc on a crate and reads what it says. Only this module knows the formats of its dumps.

mod attributes;
pub mod compiler;
mod hir;
mod thir;
mod tree;
mod type_text;

use crate::error::{Error, Result};
use crate::rust::items::Crate;
use std::path::Path;
use std::process::Command;

/// Reads the library `package` of the workspace `folder`, as a debug build for `target` sees it.
pub fn read_crate(compiler: &Path, folder: &Path, package: &str, target: &str) -> Result<Crate> {
    // Cargo locks the folder that it builds in, so each target has its own.
    let build_folder = format!("target/extract/{target}");
    let rustc = |flag: &str| {
        let mut cargo = Command::new("cargo");
        cargo.current_dir(folder).args(["rustc", "--quiet", "--lib", "--profile", "check"]);
        cargo.args(["--package", package, "--target", target, "--target-dir", &build_folder]);
        cargo.args(["--", "--cap-lints=allow", "-Cdebug-assertions=on", flag]);
        // Flags from the environment or from a configuration file could change what `cfg` keeps.
        cargo.env("CARGO_ENCODED_RUSTFLAGS", "").env("RUSTC_BOOTSTRAP", "1");
        run(cargo.env("RUSTC", compiler))
    };
    // The dumps stop before the borrow checker, on which the translation relies.
    rustc("-Zallow-features=")?;
    let dump = |format: &str| rustc(&format!("-Zunpretty={format}"));
    let bodies = thir::read_bodies(&dump("thir-flat")?)?;
    let attributes = attributes::read(&dump("hir,identified")?)?;
    Ok(Crate { bodies, ..hir::read_items(&dump("hir-tree")?, &attributes)? })
}

fn run(command: &mut Command) -> Result<String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output = command.output().map_err(|e| Error::new(format!("cannot run {program}: {e}")))?;
    if !output.status.success() {
        let diagnostics = String::from_utf8_lossy(&output.stderr);
        return Err(Error::new(format!("{program} failed:\n{}", diagnostics.trim_end())));
    }
    String::from_utf8(output.stdout).map_err(|_| Error::new(format!("{program} wrote bad UTF-8")))
}
