//! Reading files and standard input, with a progress bar.

use std::ffi::OsString;
use std::fmt::{self, Display, Formatter};
use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use qedcrypt::keys::KeyFile;

use crate::failure::{Failure, Outcome, Status};

/// Large enough to make system calls rare, and small enough to stay in the cache.
const BUFFER_LEN: usize = 128 << 10;

/// Where the buffer starts. The allocator would put it 16 bytes into a page, and on AMD's Zen 3 the
/// kernel copies a file to such an address several times more slowly.
const BUFFER_ALIGN: usize = 4096;

/// How much is read before a progress bar appears.
const QUIET_LEN: u64 = 1 << 20;

/// An input on the command line: a path, or `-`.
#[derive(Clone)]
pub struct Source(PathBuf);

impl From<OsString> for Source {
    fn from(path: OsString) -> Self {
        Self(path.into())
    }
}

impl Display for Source {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.is_standard() { f.write_str("standard input") } else { show_path(&self.0, f) }
    }
}

/// Writes a path on one line, with no character that a terminal would act on.
pub fn show_path(path: &Path, f: &mut Formatter<'_>) -> fmt::Result {
    path.to_string_lossy().chars().try_for_each(|c| {
        if c.is_control() { write!(f, "{}", c.escape_default()) } else { write!(f, "{c}") }
    })
}

impl Source {
    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn is_standard(&self) -> bool {
        self.0.as_os_str() == "-"
    }

    /// Opens the file. Standard input is read without `std`'s buffer, which is never wiped.
    pub fn file(&self) -> io::Result<File> {
        if self.is_standard() { duplicate(&io::stdin()) } else { File::open(&self.0) }
    }

    /// Returns whether this is the regular file that `other` has open.
    pub fn is_same_file(&self, other: &File) -> bool {
        let handle = |file: io::Result<File>| file.and_then(same_file::Handle::from_file).ok();
        // Opening a named pipe again could wait for ever.
        (self.is_standard() || self.0.is_file())
            && other.metadata().is_ok_and(|metadata| metadata.is_file())
            && handle(self.file()).is_some_and(|own| Some(own) == handle(other.try_clone()))
    }

    pub fn open(&self) -> Outcome<Input> {
        self.file().map(|file| Input::new(self, file)).map_err(|error| Failure::io(self, &error))
    }

    pub fn key<K: KeyFile>(&self) -> Outcome<K> {
        let file = self.file().map_err(|error| Failure::io(self, &error))?;
        K::from_reader(file).map_err(|error| Failure::key(self, error))
    }

    /// Reads a signature or a ciphertext, which `what` names.
    pub fn small(&self, what: &str) -> Outcome<Vec<u8>> {
        let mut bytes = vec![0; 64 << 10];
        let len = self.open()?.fill(&mut bytes)?;
        if len == bytes.len() {
            let cause = format_args!("the file is too large to be a {what}");
            return Err(Failure::about(Status::BadInput, self, cause));
        }
        bytes.truncate(len);
        Ok(bytes)
    }
}

/// Fails if more than one of a command's inputs is standard input.
pub fn check_distinct(sources: &[&Source]) -> Outcome {
    if sources.iter().filter(|source| source.is_standard()).count() > 1 {
        return Err(Failure::new(Status::Usage, "only one input can be standard input"));
    }
    Ok(())
}

#[cfg(unix)]
pub fn duplicate(stream: &impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
pub fn duplicate(stream: &impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// An open input.
pub struct Input {
    source: Source,
    file: File,
    done: u64,
    bar: Option<ProgressBar>,
}

impl Input {
    pub fn new(source: &Source, file: File) -> Self {
        Self { source: source.clone(), file, done: 0, bar: None }
    }

    /// Fills `buffer` unless the input ends first, and returns how much was read.
    pub fn fill(&mut self, buffer: &mut [u8]) -> Outcome<usize> {
        crate::sealed::fill(self, buffer).map_err(|error| Failure::io(&self.source, &error))
    }

    /// Hands the whole input to `consume`, in pieces.
    pub fn drain(mut self, mut consume: impl FnMut(&[u8])) -> Outcome {
        let mut space = vec![0; BUFFER_LEN + BUFFER_ALIGN];
        let start = space.as_ptr().addr().wrapping_neg() % BUFFER_ALIGN;
        let buffer = &mut space[start..start + BUFFER_LEN];
        loop {
            let len = self.fill(buffer)?;
            consume(&buffer[..len]);
            if len < buffer.len() {
                return Ok(());
            }
        }
    }

    /// Returns the length of what is left, if this is a regular file.
    pub fn remaining(&mut self) -> Option<u64> {
        let metadata = self.file.metadata().ok().filter(std::fs::Metadata::is_file)?;
        Some(metadata.len().saturating_sub(self.file.stream_position().ok()?))
    }

    /// Goes back to where reading began, in a regular file.
    pub fn restart(&mut self) -> io::Result<()> {
        let start = self.file.stream_position()?.saturating_sub(self.done);
        self.file.seek(SeekFrom::Start(start))?;
        (self.done, self.bar) = (0, None);
        Ok(())
    }

    fn new_bar(&mut self) -> ProgressBar {
        if !io::stderr().is_terminal() {
            return ProgressBar::hidden();
        }
        let (bar, template) = match self.remaining() {
            Some(left) => (
                ProgressBar::new(self.done + left),
                "{wide_bar} {percent}% {bytes}/{total_bytes} {bytes_per_sec} {eta}",
            ),
            None => (ProgressBar::no_length(), "{spinner} {bytes} {bytes_per_sec}"),
        };
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        bar.with_style(style).with_finish(ProgressFinish::AndClear)
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.file.read(buffer)?;
        self.done += len as u64;
        if self.bar.is_none() && self.done > QUIET_LEN {
            self.bar = Some(self.new_bar());
        }
        if let Some(bar) = &self.bar {
            bar.set_position(self.done);
        }
        Ok(len)
    }
}
