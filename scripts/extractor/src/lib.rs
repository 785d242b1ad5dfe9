//! Translates a Rust crate to Lean. docs/extractor.md describes the subset and the translation.

mod error;
mod lean;
pub mod output;
mod rust;
mod rustc;
mod translate;

pub use error::Error;
use rust::items::Crate;
use std::collections::BTreeMap;
use std::panic::resume_unwind;
use std::path::{Path, PathBuf};

const X86_64: &str = "x86_64-unknown-linux-gnu";
const AARCH64: &str = "aarch64-unknown-linux-gnu";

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
    /// Whether it is read for AArch64 as well as for x86-64.
    pub aarch64: bool,
}

/// The library.
pub const LIBRARY: Job = Job {
    source_folder: "rust",
    package: "qedcrypt",
    lean_root: "Aeneas.Extracted",
    shell_modules: &["shell", "arch::detect", "arch::barrier"],
    aarch64: true,
};

/// The functions that test each construct.
pub const CONSTRUCTS: Job = Job {
    source_folder: "scripts/extractor",
    package: "constructs",
    lean_root: "Aeneas.Tests.Constructs.Extracted",
    shell_modules: &[],
    aarch64: false,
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
    let all = |errors: Vec<Error>| errors.into_iter().map(in_project).collect::<Vec<_>>();

    let crates = read_targets(root, job).map_err(one)?;
    let shell = if job.shell_modules.is_empty() {
        BTreeMap::new()
    } else {
        shell_models(root).map_err(one)?
    };
    let boundary = translate::Boundary {
        shell_modules: job.shell_modules.iter().map(|&module| module.to_owned()).collect(),
        shell_models: shell.keys().cloned().collect(),
    };
    let translations = translate::translate(&crates, &boundary).map_err(all)?;
    // Each must be whole by itself, or the merge could fill a gap with the other target's code.
    translations.iter().try_for_each(|each| lean::layout::check_names(each)).map_err(one)?;
    let declarations =
        translations.into_iter().try_fold(Vec::new(), lean::merge::merge).map_err(all)?;

    let model = |name: &str| match name.split_once('.') {
        Some(("Shell", function)) => (SHELL_MODELS, shell[function]),
        Some(("X86", item)) => ("Aeneas.Intrinsics.X86", item.starts_with('_')),
        Some(("AArch64", item)) => ("Aeneas.Intrinsics.AArch64", item.starts_with('v')),
        other => ("Aeneas.Core", matches!(other, Some(("Cpu", _)))),
    };
    let project = lean::layout::Project {
        root: job.lean_root,
        namespace: &crates[0].name,
        source_folder: job.source_folder,
        model: &model,
    };
    lean::layout::files(&declarations, &project).map_err(one)
}

/// The crate as each of its targets sees it, x86-64 first.
fn read_targets(root: &Path, job: &Job) -> Result<Vec<Crate>, Error> {
    let folder = &root.join(job.source_folder);
    let read = |target| {
        let compiler = rustc::compiler::find(root, folder, target)?;
        rustc::read_crate(&compiler, folder, job.package, target)
    };
    std::thread::scope(|scope| {
        let aarch64 = job.aarch64.then(|| scope.spawn(|| read(AARCH64)));
        let x86 = read(X86_64);
        let aarch64 = aarch64.map(|thread| thread.join().unwrap_or_else(|p| resume_unwind(p)));
        [x86].into_iter().chain(aarch64).collect()
    })
}

/// The name of each hand model of a shell function, and whether it takes a `[Cpu]`.
fn shell_models(root: &Path) -> Result<BTreeMap<String, bool>, Error> {
    let path = root.join(module_path(SHELL_MODELS)).with_extension("lean");
    let text = std::fs::read_to_string(&path)
        .map_err(|cause| Error::new(format!("cannot read {}: {cause}", path.display())))?;
    let definitions = text.lines().filter_map(|line| line.strip_prefix("def ")?.split_once(' '));
    Ok(definitions.map(|(name, rest)| (name.to_owned(), rest.starts_with("[Cpu]"))).collect())
}
