//! Why a run failed: a message, and an exit status.

use std::fmt::Display;
use std::io::{self, Write};

use qedcrypt::keys;

pub type Outcome<T = ()> = Result<T, Failure>;

/// The exit statuses, which `--help` lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    NotAuthentic = 1,
    Usage = 2,
    Io = 3,
    BadKey = 4,
    BadInput = 5,
    Exists = 6,
    NoRandomness = 7,
    /// What a shell reports for a process that SIGPIPE ended.
    ClosedPipe = 141,
}

#[derive(Debug)]
pub struct Failure {
    pub status: Status,
    message: Option<String>,
}

impl Failure {
    pub fn new(status: Status, message: impl Display) -> Self {
        Self { status, message: Some(message.to_string()) }
    }

    /// A failure that has been explained already, or needs no word.
    pub fn silent(status: Status) -> Self {
        Self { status, message: None }
    }

    pub fn about(status: Status, file: impl Display, cause: impl Display) -> Self {
        Self::new(status, format_args!("{file}: {cause}"))
    }

    pub fn io(file: impl Display, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::silent(Status::ClosedPipe),
            _ => Self::about(Status::Io, file, error),
        }
    }

    /// Blames the key in `file`, unless the system is at fault.
    pub fn key(file: impl Display, error: impl Into<keys::Error>) -> Self {
        match error.into() {
            keys::Error::Algorithm(error @ qedcrypt::Error::RandomSource) => {
                Self::new(Status::NoRandomness, error)
            }
            error @ keys::Error::Io(_) => Self::about(Status::Io, file, error),
            error => Self::about(Status::BadKey, file, error),
        }
    }

    pub fn report(self) -> Status {
        if let Some(message) = self.message {
            warn(message);
        }
        self.status
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it survives that being closed.
pub fn warn(message: impl Display) {
    let _ = writeln!(io::stderr(), "qedcrypt: {message}");
}
