//! Error codes, and the message of the last error.

use std::cell::Cell;
use std::ffi::c_char;
use std::fmt::Display;

use qedcrypt::{Error, keys};

/// QEDCRYPT_OK, or one of the errors below. Later releases may add more.
pub type Status = i32;

/// Success.
pub const QEDCRYPT_OK: Status = 0;
/// A pointer that is needed is NULL.
pub const QEDCRYPT_ERROR_NULL_POINTER: Status = 1;
/// An input, or the output asked for, has a length that is not allowed.
pub const QEDCRYPT_ERROR_LENGTH: Status = 2;
/// An output's buffer is too small. Its length now holds what is needed.
pub const QEDCRYPT_ERROR_BUFFER_TOO_SMALL: Status = 3;
/// An output overlaps an input that it may not.
pub const QEDCRYPT_ERROR_OVERLAP: Status = 4;
/// An identifier is unknown, or the algorithm or key does not have what was asked.
pub const QEDCRYPT_ERROR_UNSUPPORTED: Status = 5;
/// A key, or its file, is malformed or of the wrong kind.
pub const QEDCRYPT_ERROR_KEY: Status = 6;
/// A tag or a signature is wrong.
pub const QEDCRYPT_ERROR_NOT_AUTHENTIC: Status = 7;
/// The object is past the point where this call is allowed.
pub const QEDCRYPT_ERROR_STATE: Status = 8;
/// The operating system gave no randomness.
pub const QEDCRYPT_ERROR_RANDOM: Status = 9;
/// A file cannot be read.
pub const QEDCRYPT_ERROR_IO: Status = 10;
/// A fault in the library or the processor. Free the objects that the call was given.
pub const QEDCRYPT_ERROR_INTERNAL: Status = 11;

const MESSAGE_LEN: usize = 512;

thread_local! {
    // An array needs no destructor, so the library can be unloaded while threads live on.
    static MESSAGE: Cell<[u8; MESSAGE_LEN]> = const { Cell::new([0; MESSAGE_LEN]) };
}

/// Describes this thread's last error. The text lasts until its next error, and is "" before any.
#[unsafe(no_mangle)]
pub extern "C" fn qedcrypt_last_error() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast_const().cast())
}

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

pub(crate) struct Failure {
    status: Status,
    message: String,
}

impl Failure {
    pub(crate) fn new(status: Status, message: impl Display) -> Self {
        Self { status, message: message.to_string() }
    }

    pub(crate) fn unknown(what: &str, id: u32) -> Self {
        Self::new(QEDCRYPT_ERROR_UNSUPPORTED, format_args!("{id} is not {what}"))
    }

    /// Keeps the message for `qedcrypt_last_error`. Of a long one that is the end, with the cause.
    pub(crate) fn record(self) -> Status {
        let start = self.message.len().saturating_sub(MESSAGE_LEN - 1);
        let kept = &self.message.as_bytes()[self.message.ceil_char_boundary(start)..];
        let mut text = [0; MESSAGE_LEN];
        text[..kept.len()].copy_from_slice(kept);
        MESSAGE.set(text);
        self.status
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::WrongLength { .. }
            | Error::TooShort { .. }
            | Error::TooLong { .. }
            | Error::UnsupportedTagLength { .. } => QEDCRYPT_ERROR_LENGTH,
            Error::AuthenticationFailed | Error::InvalidSignature => QEDCRYPT_ERROR_NOT_AUTHENTIC,
            Error::ExportOnly | Error::UnsupportedAuthMode | Error::UnknownAlgorithm { .. } => {
                QEDCRYPT_ERROR_UNSUPPORTED
            }
            Error::ZeroSharedSecret
            | Error::WrongKem { .. }
            | Error::UnreducedCoefficient { .. }
            | Error::KeyHashMismatch
            | Error::CoefficientOutOfRange { .. }
            | Error::InconsistentKey => QEDCRYPT_ERROR_KEY,
            Error::SequenceExhausted => QEDCRYPT_ERROR_STATE,
            Error::RandomSource => QEDCRYPT_ERROR_RANDOM,
            _ => QEDCRYPT_ERROR_INTERNAL,
        };
        Self::new(status, error)
    }
}

impl From<keys::Error> for Failure {
    fn from(error: keys::Error) -> Self {
        match error {
            keys::Error::Algorithm(error) => error.into(),
            keys::Error::Io(_) => Self::new(QEDCRYPT_ERROR_IO, error),
            keys::Error::WrongPurpose { .. } | keys::Error::MissingForm { .. } => {
                Self::new(QEDCRYPT_ERROR_UNSUPPORTED, error)
            }
            _ => Self::new(QEDCRYPT_ERROR_KEY, error),
        }
    }
}

impl From<keys::ReadError> for Failure {
    fn from(error: keys::ReadError) -> Self {
        let message = error.to_string();
        Self { message, ..error.cause.into() }
    }
}
