//! The command behind `scripts/extract`.

use clap::Parser;
use qedcrypt_extractor::{CONSTRUCTS, LIBRARY, extract, output};
use std::path::PathBuf;
use std::process::ExitCode;

/// Translates the Rust library to Aeneas/Extracted/, and the test functions for each construct to
/// Aeneas/Tests/Constructs/Extracted/.
#[derive(Parser)]
#[command(name = "scripts/extract", bin_name = "scripts/extract")]
struct Options {
    /// Write nothing, and fail if a file is out of date.
    #[arg(long)]
    check: bool,

    /// The root of the project. The last one given counts.
    #[arg(long, default_value = ".", overrides_with = "root")]
    root: PathBuf,
}

fn run(options: &Options) -> Result<(), Vec<String>> {
    let mut changes = output::Changes::new();
    for job in [LIBRARY, CONSTRUCTS] {
        eprintln!("extracting {}", job.package);
        let modules = extract(&options.root, &job)
            .map_err(|errors| errors.iter().map(ToString::to_string).collect::<Vec<_>>())?;
        let found = output::changes(&options.root, job.lean_root, modules);
        changes.extend(
            found.map_err(|cause| vec![format!("cannot read {}: {cause}", job.lean_root)])?,
        );
    }
    if options.check && !changes.is_empty() {
        let paths = changes.keys().map(|path| path.strip_prefix(&options.root).unwrap_or(path));
        let stale = paths.map(|path| format!("{} is out of date", path.display()));
        return Err(stale.chain(["run scripts/extract, and commit the result".into()]).collect());
    }
    output::apply(&changes).map_err(|cause| vec![format!("cannot write the model: {cause}")])?;
    eprintln!("the model is up to date ({} files changed)", changes.len());
    Ok(())
}

fn main() -> ExitCode {
    let Err(errors) = run(&Options::parse()) else { return ExitCode::SUCCESS };
    for error in errors {
        eprintln!("error: {error}");
    }
    ExitCode::FAILURE
}
