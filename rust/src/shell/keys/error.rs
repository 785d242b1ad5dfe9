//! Why a key cannot be loaded, written or used.

use super::{Algorithm, Form};
use alloc::string::String;
use core::fmt::{self, Display, Formatter};
use pkcs8::der;

/// Why a key cannot be loaded, written or used.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The file cannot be read.
    #[cfg(feature = "std")]
    Io(std::io::Error),
    /// The file has more than [`MAX_FILE_LEN`](super::MAX_FILE_LEN) bytes.
    TooLarge,
    /// The file is empty.
    Empty,
    /// The file has neither a PEM block nor a key in DER.
    NoKey,
    /// The file has several keys of the kind that is needed, and they differ.
    SeveralKeys,
    /// The file ends before its key does.
    Truncated,
    /// The key is encrypted with a password.
    Encrypted,
    /// The file's structure is wrong.
    Malformed {
        /// What is wrong with it.
        reason: &'static str,
    },
    /// The file's PEM block is not a key in a known format.
    OtherBlock {
        /// The block's label, such as `CERTIFICATE`.
        label: String,
    },
    /// The FrodoKEM container is from a later release.
    UnknownVersion {
        /// The container's version.
        version: u32,
    },
    /// The algorithm is not in this library.
    UnknownAlgorithm {
        /// Its name, or else its object identifier.
        name: String,
    },
    /// The key is for another algorithm than its type.
    WrongAlgorithm {
        /// The type's algorithm.
        expected: Algorithm,
        /// The key's algorithm.
        actual: Algorithm,
    },
    /// A public key was given where a private one is needed.
    NotPrivate,
    /// A private key was given where a public one is needed.
    NotPublic,
    /// The key's algorithm does not do what was asked.
    WrongPurpose {
        /// The key's algorithm.
        algorithm: Algorithm,
        /// What was asked.
        purpose: Purpose,
    },
    /// The key came without its seed, or its algorithm has no expanded form.
    MissingForm {
        /// The part that is missing: [`Form::Seed`] or [`Form::Expanded`].
        form: Form,
    },
    /// The algorithm itself refused the key or the operation.
    Algorithm(crate::Error),
}

/// What a key is used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Purpose {
    /// Encapsulating and decapsulating.
    Encapsulation,
    /// Signing and verifying.
    Signing,
    /// Sealing and opening with HPKE.
    Hpke,
}

impl Error {
    pub(super) const BAD_DER: Self = Self::Malformed { reason: "its DER is not that of a key" };

    pub(super) fn unknown_algorithm(name: &str) -> Self {
        Self::UnknownAlgorithm { name: printable(name.as_bytes()) }
    }

    /// Blames the structure. Truncation is found earlier, at the outermost value.
    pub(super) fn bad_der<E: Into<pkcs8::Error>>(_: E) -> Self {
        Self::BAD_DER
    }

    pub(super) fn of_outermost(error: der::Error) -> Self {
        match error.kind() {
            der::ErrorKind::Incomplete { .. } => Self::Truncated,
            _ => Self::BAD_DER,
        }
    }
}

/// Returns the start of a file's `text`, fit to be shown on a terminal.
pub(super) fn printable(text: &[u8]) -> String {
    let shown = |&c: &u8| if matches!(c, b' '..=b'~') { char::from(c) } else { '?' };
    text.iter().take(64).map(shown).collect()
}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        Self::Algorithm(error)
    }
}

impl core::error::Error for Error {}

impl Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            #[cfg(feature = "std")]
            Self::Io(error) => write!(f, "cannot read the key: {error}"),
            Self::TooLarge => f.write_str("the file is larger than 1 MiB, too large for a key"),
            Self::Empty => f.write_str("the file is empty"),
            Self::NoKey => f.write_str("the file holds no key in PEM or DER"),
            Self::SeveralKeys => f.write_str("the file holds several different keys; keep one"),
            Self::Truncated => f.write_str("the key is truncated"),
            Self::Encrypted => f.write_str(
                "the key is encrypted with a password; decrypt it first, as with `openssl pkey`",
            ),
            Self::Malformed { reason } => write!(f, "the key is malformed: {reason}"),
            Self::OtherBlock { label } => {
                write!(f, "the PEM block is `{label}`, not `PRIVATE KEY` or `PUBLIC KEY`")
            }
            Self::UnknownVersion { version } => {
                write!(f, "the key's container has version {version}, which needs a later release")
            }
            Self::UnknownAlgorithm { name } => write!(f, "the algorithm {name} is not supported"),
            Self::WrongAlgorithm { expected, actual } => {
                write!(f, "the key is for {actual}, but {expected} is needed")
            }
            Self::NotPrivate => f.write_str("this is a public key, but a private key is needed"),
            Self::NotPublic => f.write_str("this is a private key, but a public key is needed"),
            Self::WrongPurpose { algorithm, purpose } => {
                let (verb, needed) = match purpose {
                    Purpose::Encapsulation => ("encapsulate", "ML-KEM, X-Wing, FrodoKEM or X25519"),
                    Purpose::Signing => ("sign or verify", "ML-DSA"),
                    Purpose::Hpke => ("seal or open", "X-Wing, ML-KEM or X25519"),
                };
                write!(f, "the key is for {algorithm}, which cannot {verb}; that needs {needed}")
            }
            Self::MissingForm { form: Form::Seed } => {
                f.write_str("the key came in expanded form, and has no seed")
            }
            Self::MissingForm { form: _ } => f.write_str("the algorithm has no expanded form"),
            Self::Algorithm(error) => error.fmt(f),
        }
    }
}

/// Why the key at a path cannot be loaded. Its message names the file and the cause.
#[cfg(feature = "std")]
#[derive(Debug)]
#[non_exhaustive]
pub struct ReadError {
    /// The file.
    pub path: std::path::PathBuf,
    /// The cause.
    pub cause: Error,
}

#[cfg(feature = "std")]
impl core::error::Error for ReadError {}

#[cfg(feature = "std")]
impl Display for ReadError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.path.display(), self.cause)
    }
}
