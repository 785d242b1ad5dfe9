//! Writing files and standard output, so that nothing is lost or half written.

use std::ffi::OsString;
use std::fmt::{self, Display, Formatter};
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use crate::failure::{Failure, Outcome, Status};
use crate::input::{Source, duplicate, show_path};
use crate::staging::{Staged, folder};

/// An output on the command line: a path, or `-`.
#[derive(Clone)]
pub struct Target(PathBuf);

impl From<OsString> for Target {
    fn from(path: OsString) -> Self {
        Self(path.into())
    }
}

impl Display for Target {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.is_standard() { f.write_str("standard output") } else { show_path(&self.0, f) }
    }
}

impl Target {
    fn is_standard(&self) -> bool {
        ["-", "/dev/stdout"].iter().any(|name| self.0.as_os_str() == *name)
    }

    /// Follows links, so that the file which a link names is replaced, and not the link.
    fn resolved(&self) -> PathBuf {
        let in_folder = || Some(folder(&self.0).canonicalize().ok()?.join(self.0.file_name()?));
        self.0.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| self.0.clone())
    }
}

/// The options of every command that writes a result.
#[derive(Args)]
pub struct Destination {
    /// Where to write the result
    #[arg(short, long, value_name = "FILE", default_value = "-", value_hint = ValueHint::FilePath)]
    pub output: Target,

    /// Replace a file that exists
    #[arg(short, long)]
    pub force: bool,
}

/// What an output holds, which decides how it is handled.
#[derive(Clone, Copy)]
pub struct Content {
    /// Only its owner may read the file.
    pub is_secret: bool,
    /// It is kept off a terminal.
    pub is_binary: bool,
    /// It is on the disk before the command ends. So is any file that replaces another.
    pub is_durable: bool,
}

impl Content {
    pub const BINARY: Self = Self { is_secret: false, is_binary: true, is_durable: false };
    pub const PLAINTEXT: Self = Self { is_secret: true, is_binary: false, is_durable: false };

    /// A key or a shared secret.
    pub const fn key(is_secret: bool, is_binary: bool) -> Self {
        Self { is_secret, is_binary, is_durable: true }
    }
}

impl Destination {
    /// Opens `--output`, which must not be one of the files to `keep`.
    pub fn create(&self, content: Content, keep: &[&Source]) -> Outcome<Output> {
        self.create_at(&self.output, content, keep)
    }

    /// Opens a command's second output.
    pub fn create_other(
        &self,
        target: &Target,
        content: Content,
        keep: &[&Source],
    ) -> Outcome<Output> {
        let both_standard = target.is_standard() && self.output.is_standard();
        let both_named = !target.is_standard() && !self.output.is_standard();
        if both_standard || (both_named && target.resolved() == self.output.resolved()) {
            return Err(Failure::about(Status::Usage, target, "two results cannot both go there"));
        }
        self.create_at(target, content, keep)
    }

    fn create_at(&self, target: &Target, content: Content, keep: &[&Source]) -> Outcome<Output> {
        let failed = |error| Failure::io(target, &error);
        let existing = if target.is_standard() { None } else { fs::metadata(&target.0).ok() };
        let sink = match existing {
            None if target.is_standard() => Sink::Stream(standard(content).map_err(failed)?),
            Some(existing) if existing.is_dir() => {
                return Err(failed(io::ErrorKind::IsADirectory.into()));
            }
            Some(existing) if !existing.is_file() && (self.force || !holds_data(&existing)) => {
                Sink::Stream(OpenOptions::new().write(true).open(&target.0).map_err(failed)?)
            }
            _ => self.stage(target, content, existing, keep)?,
        };
        if content.is_binary && matches!(&sink, Sink::Stream(file) if file.is_terminal()) {
            let advice = "the result is binary; give --output FILE, or redirect it";
            return Err(Failure::new(Status::Usage, advice));
        }
        Ok(Output { target: target.clone(), sink })
    }

    fn stage(
        &self,
        target: &Target,
        content: Content,
        existing: Option<Metadata>,
        keep: &[&Source],
    ) -> Outcome<Sink> {
        let failed = |error| Failure::io(target, &error);
        let old =
            existing.as_ref().filter(|old| old.is_file()).and_then(|_| File::open(&target.0).ok());
        if old.is_some_and(|old| keep.iter().any(|source| source.is_same_file(&old))) {
            let cause = "this is an input of the command, and would be lost";
            return Err(Failure::about(Status::Usage, target, cause));
        }
        let replaces = fs::symlink_metadata(&target.0).is_ok();
        if replaces && !self.force {
            return Err(exists(target));
        }
        if target.0.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(failed(io::ErrorKind::NotADirectory.into()));
        }
        let path = target.resolved();
        let mode = if content.is_secret { 0o600 } else { 0o666 };
        let staged = Staged::new(&path, mode).map_err(failed)?;
        if let Some(existing) = existing.filter(|_| !content.is_secret) {
            staged.file.set_permissions(existing.permissions()).map_err(failed)?;
        }
        Ok(Sink::File { staged, path, replaces, syncs: replaces || content.is_durable })
    }
}

fn exists(target: &Target) -> Failure {
    Failure::about(Status::Exists, target, "the file exists; give --force to replace it")
}

/// Opens standard output without `std`'s buffer, which is never wiped. A file that the shell made
/// for a key is closed to others, as one of our own would be.
fn standard(content: Content) -> io::Result<File> {
    let file = duplicate(&io::stdout())?;
    #[cfg(unix)]
    if content.is_secret && content.is_durable && file.metadata()?.is_file() {
        // Some file systems have no permissions, and the file may be another user's.
        let _ = file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o600));
    }
    #[cfg(not(unix))]
    let _ = content;
    Ok(file)
}

/// Returns whether writing to something that is not a regular file would destroy what is there.
fn holds_data(metadata: &Metadata) -> bool {
    #[cfg(unix)]
    return std::os::unix::fs::FileTypeExt::is_block_device(&metadata.file_type());
    #[cfg(not(unix))]
    return metadata.len() > 0;
}

enum Sink {
    /// Standard output, a pipe or a device: what is written cannot be taken back.
    Stream(File),
    File {
        staged: Staged,
        path: PathBuf,
        replaces: bool,
        syncs: bool,
    },
}

/// An open output. If it is a file, dropping it without `commit` leaves no trace.
pub struct Output {
    target: Target,
    sink: Sink,
}

impl Output {
    pub fn is_stream(&self) -> bool {
        matches!(self.sink, Sink::Stream(_))
    }

    pub fn file(&mut self) -> &mut File {
        match &mut self.sink {
            Sink::Stream(file) | Sink::File { staged: Staged { file, .. }, .. } => file,
        }
    }

    pub fn commit(self) -> Outcome {
        commit_all(vec![(self, &[])])
    }

    /// Writes the whole result, and commits it.
    pub fn finish(self, bytes: &[u8]) -> Outcome {
        commit_all(vec![(self, bytes)])
    }

    fn prepare(&mut self, bytes: &[u8]) -> Outcome {
        let syncs = matches!(self.sink, Sink::File { syncs: true, .. });
        let file = self.file();
        let written =
            file.write_all(bytes).and_then(|()| if syncs { file.sync_all() } else { Ok(()) });
        written.map_err(|error| Failure::io(&self.target, &error))
    }

    /// Gives a file its name, and returns that if it is new.
    fn publish(self) -> Outcome<Option<PathBuf>> {
        let Sink::File { staged, path, replaces, syncs } = self.sink else { return Ok(None) };
        staged.commit(&path, replaces).map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => exists(&self.target),
            _ => Failure::io(&self.target, &error),
        })?;
        if syncs {
            sync_folder(&path);
        }
        Ok((!replaces).then_some(path))
    }
}

/// Makes a new name last. Not every system can, and the file itself is safe by now.
fn sync_folder(path: &Path) {
    let _ = File::open(folder(path)).and_then(|folder| folder.sync_all());
}

/// Writes the last bytes of each output and commits them all, or else leaves no new file.
///
/// The steps that can be undone come first: filling files, streams, new names, and replacements.
pub fn commit_all(mut outputs: Vec<(Output, &[u8])>) -> Outcome {
    outputs.sort_by_key(|(output, _)| output.is_stream());
    for (output, bytes) in &mut outputs {
        output.prepare(bytes)?;
    }
    outputs.sort_by_key(|(output, _)| matches!(output.sink, Sink::File { replaces: true, .. }));
    let mut created = Vec::new();
    for (output, _) in outputs {
        match output.publish() {
            Ok(path) => created.extend(path),
            Err(failure) => {
                for path in created {
                    let _ = fs::remove_file(path);
                }
                return Err(failure);
            }
        }
    }
    Ok(())
}

/// Writes to standard output. Unlike `print!`, it survives a closed pipe.
pub fn print(text: impl AsRef<[u8]>) -> Outcome {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(text.as_ref()).and_then(|()| stdout.flush());
    written.map_err(|error| Failure::io("standard output", &error))
}
