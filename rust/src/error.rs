//! The crate's error type.

use crate::Backend;

/// Why an operation failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// An input does not have the length that its parameter set fixes.
    WrongLength {
        /// Which input.
        input: Input,
        /// The right length, in bytes.
        expected: usize,
        /// The length given, in bytes.
        actual: usize,
    },
    /// A key holds a coefficient that is not below the modulus.
    UnreducedCoefficient {
        /// Which key.
        input: Input,
    },
    /// The hash stored in a private key is not that of the public key stored with it.
    KeyHashMismatch,
    /// The operating system gave no random bytes.
    RandomSource,
    /// The processor cannot run the backend that was asked for.
    BackendUnavailable {
        /// Which backend.
        backend: Backend,
    },
}

/// The input that an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// The seed of a private key.
    Seed,
    /// An encapsulation (public) key.
    EncapsulationKey,
    /// A decapsulation (private) key in expanded form.
    DecapsulationKey,
    /// A ciphertext.
    Ciphertext,
}

/// Fails unless `bytes` has the `expected` length.
pub(crate) fn check_length(input: Input, bytes: &[u8], expected: usize) -> Result<(), Error> {
    let actual = bytes.len();
    if actual == expected { Ok(()) } else { Err(Error::WrongLength { input, expected, actual }) }
}
