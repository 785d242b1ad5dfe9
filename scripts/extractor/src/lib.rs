//! Translates a Rust crate to Lean. docs/extractor.md describes the subset and the translation.

mod error;
mod lean;
pub mod output;
mod rust;
mod rustc;
mod translate;

pub use error::Error;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The target whose `cfg` the crate is read under.
const TARGET: &str = "x86_64-unknown-linux-gnu";

/// The Lean models of the functions in shell modules.
const SHELL_MODELS: &str = "Aeneas.Core.Shell";

/// A crate to translate. Folders are relative to the project's root.
pub struct Job<'a> {
    /// The root of its Cargo workspace.
    pub source_folder: &'a str,
    pub package: &'a str,
    /// The Lean module that will hold the translation, such as `Aeneas.Extracted`.
    pub lean_root: &'a str,
    /// The modules that are not translated.
    pub shell_modules: &'a [&'a str],
}

/// The library.
pub const LIBRARY: Job = Job {
    source_folder: "rust",
    package: "qedcrypt",
    lean_root: "Aeneas.Extracted",
    shell_modules: &["shell", "arch::detect", "arch::barrier"],
};

/// The functions that test each construct.
pub const CONSTRUCTS: Job = Job {
    source_folder: "scripts/extractor",
    package: "constructs",
    lean_root: "Aeneas.Tests.Constructs.Extracted",
    shell_modules: &[],
};

/// The path of a Lean module without its extension, which is also the folder of those within it.
pub fn module_path(module: &str) -> PathBuf {
    module.split('.').collect()
}

/// Translates a crate of the project at `root`, and returns each Lean module's text by its name.
pub fn extract(root: &Path, job: &Job) -> Result<BTreeMap<String, String>, Vec<Error>> {
    let in_project = |mut error: Error| {
        if let Some(span) = &mut error.span {
            span.file = format!("{}/{}", job.source_folder, span.file);
        }
        error
    };
    let one = |error| vec![in_project(error)];

    let folder = root.join(job.source_folder);
    let krate = rustc::read_crate(&folder, job.package, TARGET).map_err(one)?;
    let shell = if job.shell_modules.is_empty() {
        BTreeMap::new()
    } else {
        shell_models(root).map_err(one)?
    };
    let boundary = translate::Boundary {
        shell_modules: job.shell_modules.iter().map(|&module| module.to_owned()).collect(),
        shell_models: shell.keys().cloned().collect(),
    };
    let declarations = translate::translate(&krate, &boundary)
        .map_err(|errors| errors.into_iter().map(in_project).collect::<Vec<_>>())?;

    let model = |name: &str| match name.split_once('.') {
        Some(("Shell", function)) => (SHELL_MODELS, shell[function]),
        Some(("X86", item)) => ("Aeneas.Intrinsics.X86", item.starts_with('_')),
        other => ("Aeneas.Core", matches!(other, Some(("Cpu", _)))),
    };
    let project = lean::layout::Project {
        root: job.lean_root,
        namespace: &krate.name,
        source_folder: job.source_folder,
        model: &model,
    };
    lean::layout::files(&declarations, &project).map_err(one)
}

/// The name of each hand model of a shell function, and whether it takes a `[Cpu]`.
fn shell_models(root: &Path) -> Result<BTreeMap<String, bool>, Error> {
    let path = root.join(module_path(SHELL_MODELS)).with_extension("lean");
    let text = std::fs::read_to_string(&path)
        .map_err(|cause| Error::new(format!("cannot read {}: {cause}", path.display())))?;
    let definitions = text.lines().filter_map(|line| line.strip_prefix("def ")?.split_once(' '));
    Ok(definitions.map(|(name, rest)| (name.to_owned(), rest.starts_with("[Cpu]"))).collect())
}
