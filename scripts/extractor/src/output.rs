//! Compares generated Lean modules with the files on disk, and brings those up to date.

use crate::module_path;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// What must happen to each file that is out of date: new text, or removal.
pub type Changes = BTreeMap<PathBuf, Option<String>>;

/// The changes that make the Lean files within the module `lean_root` exactly `modules`.
pub fn changes(
    root: &Path,
    lean_root: &str,
    modules: BTreeMap<String, String>,
) -> io::Result<Changes> {
    let mut changes = Changes::new();
    list(&root.join(module_path(lean_root)), &mut changes)?;
    for (module, text) in modules {
        let path = root.join(module_path(&module)).with_extension("lean");
        if fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
            changes.remove(&path);
        } else {
            changes.insert(path, Some(text));
        }
    }
    Ok(changes)
}

/// Marks every Lean file under `folder` for removal.
fn list(folder: &Path, changes: &mut Changes) -> io::Result<()> {
    if !folder.exists() {
        return Ok(());
    }
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            list(&path, changes)?;
        } else if path.extension().is_some_and(|extension| extension == "lean") {
            changes.insert(path, None);
        }
    }
    Ok(())
}

/// Makes the changes. Every new text is on disk before the first file is replaced.
pub fn apply(changes: &Changes) -> io::Result<()> {
    let draft = |path: &Path| path.with_extension("lean.new");
    let mut written = changes.iter().filter_map(|(path, text)| Some((path, text.as_ref()?)));
    let drafted = written.try_for_each(|(path, text)| {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::write(draft(path), text)
    });
    if drafted.is_err() {
        changes.keys().for_each(|path| drop(fs::remove_file(draft(path))));
        return drafted;
    }
    changes.iter().try_for_each(|(path, text)| match text {
        Some(_) => fs::rename(draft(path), path),
        None => fs::remove_file(path),
    })
}
