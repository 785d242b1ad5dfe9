//! Finds a compiler that can read a crate for a target.

use super::run;
use crate::error::{Error, Result};
use std::path::{Path, PathBuf};
use std::process::Command;

/// The releases whose dumps the extractor is tested against.
const TESTED_RELEASES: [&str; 2] = ["1.95.", "1.96."];

/// The user's rustc if it has `core` for `target`, and otherwise the one that `scripts/cross` of
/// the project at `root` unpacks. rustup chooses by the `folder` that rustc runs in.
pub fn find(root: &Path, folder: &Path, target: &str) -> Result<PathBuf> {
    let own = PathBuf::from(std::env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()));
    if has_core(&own, folder, target)? {
        return Ok(own);
    }
    let missing = |cause: &str| {
        Error::new(format!(
            "{} has no `core` for {target}: add it with `rustup target add {target}`. \
             Debian's compiler cannot stand in, as {cause}",
            own.display()
        ))
    };
    let tools = run(Command::new(root.join("scripts/cross")).arg("--install"))
        .map_err(|error| missing(&error.message))?;
    let debian = Path::new(tools.trim_end()).join("bin/rustc");
    if has_core(&debian, folder, target)? { Ok(debian) } else { Err(missing("it has none either")) }
}

/// Whether `rustc` has `core` for `target`. A release that is not tested is an error.
fn has_core(rustc: &Path, folder: &Path, target: &str) -> Result<bool> {
    let ask = |args: &[&str]| run(Command::new(rustc).current_dir(folder).args(args));
    check_release(&ask(&["--version"])?)?;
    let libraries = ask(&["--print", "target-libdir", "--target", target])?;
    let mut files = std::fs::read_dir(libraries.trim_end()).into_iter().flatten().flatten();
    Ok(files.any(|file| file.file_name().to_string_lossy().starts_with("libcore-")))
}

fn check_release(version: &str) -> Result<()> {
    let release = version.split_whitespace().nth(1).unwrap_or_default();
    if TESTED_RELEASES.iter().any(|tested| release.starts_with(tested)) && !release.contains('-') {
        return Ok(());
    }
    Err(Error::new(format!(
        "the extractor reads the unstable dumps of rustc 1.95 and 1.96 only, but found `{}`; \
         choose another with RUSTUP_TOOLCHAIN or RUSTC",
        version.trim()
    )))
}
