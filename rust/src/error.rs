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
    /// An input is shorter than its standard allows.
    TooShort {
        /// Which input.
        input: Input,
        /// The least length, in bytes.
        minimum: usize,
        /// The length given, in bytes.
        actual: usize,
    },
    /// An input, or the output asked for, is longer than its standard allows.
    TooLong {
        /// Which input.
        input: Input,
        /// The greatest length, in bytes.
        maximum: u64,
        /// The length given, in bytes.
        actual: usize,
    },
    /// The slices of a batch call do not have the same number of elements.
    WrongCount {
        /// The number in the first slice.
        expected: usize,
        /// The number in the first that differs.
        actual: usize,
    },
    /// AES-GCM has no tags of this length.
    UnsupportedTagLength {
        /// The length asked for, in bytes.
        actual: usize,
    },
    /// A tag is wrong: the message was changed, or the key, nonce or associated data differ.
    AuthenticationFailed,
    /// An X25519 exchange gave all zeros, because the other side's public key has a low order.
    ZeroSharedSecret,
    /// An HPKE context has used all its sequence numbers.
    SequenceExhausted,
    /// An HPKE context with no AEAD was asked to seal or to open.
    ExportOnly,
    /// An HPKE mode that authenticates the sender's key was asked of a KEM that has none.
    UnsupportedAuthMode,
    /// An HPKE key belongs to another KEM than the suite's.
    WrongKem {
        /// The identifier of the suite's KEM.
        expected: u16,
        /// The identifier of the key's KEM.
        actual: u16,
    },
    /// An HPKE identifier is not that of an algorithm in this library.
    UnknownAlgorithm {
        /// Which identifier.
        input: Input,
        /// Its value.
        id: u16,
    },
    /// A key holds a coefficient that is not below the modulus.
    UnreducedCoefficient {
        /// Which key.
        input: Input,
    },
    /// The hash stored in a private key is not that of the public key stored with it.
    KeyHashMismatch,
    /// A private key holds a coefficient that key generation cannot give.
    CoefficientOutOfRange {
        /// Which key.
        input: Input,
    },
    /// The secret part of a private key does not belong to the rest of it.
    InconsistentKey,
    /// A signature is wrong: it or the message was changed, or the key or context differ.
    InvalidSignature,
    /// Each of the [`MAX_ATTEMPTS`](crate::mldsa::MAX_ATTEMPTS) attempts to sign was rejected.
    SigningAttemptsExhausted,
    /// The operating system, or the caller's generator, gave no random bytes.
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
    /// A symmetric key.
    Key,
    /// An X25519 public key.
    PublicKey,
    /// An X25519 private key.
    PrivateKey,
    /// A nonce, which SP 800-38D calls an IV.
    Nonce,
    /// A message to encrypt or decrypt.
    Message,
    /// The buffer for a message and its tag.
    Buffer,
    /// The associated data of an AEAD.
    AssociatedData,
    /// An authentication tag.
    Tag,
    /// The output of a key derivation.
    Output,
    /// The caller's randomness for an encapsulation.
    Randomness,
    /// HPKE's `enc`, the encapsulated secret.
    Encapsulation,
    /// HPKE's `info`.
    Info,
    /// HPKE's pre-shared key.
    Psk,
    /// The identifier of HPKE's pre-shared key.
    PskId,
    /// HPKE's `kem_id`.
    KemId,
    /// HPKE's `kdf_id`.
    KdfId,
    /// HPKE's `aead_id`.
    AeadId,
    /// A verifying (public) key.
    VerifyingKey,
    /// A signing (private) key in expanded form.
    SigningKey,
    /// A signature.
    Signature,
    /// The context string of a signature.
    Context,
    /// The digest of a message.
    Digest,
}

/// Fails unless `bytes` has the `expected` length.
#[inline]
pub(crate) fn check_length(input: Input, bytes: &[u8], expected: usize) -> Result<(), Error> {
    let actual = bytes.len();
    if actual == expected { Ok(()) } else { Err(Error::WrongLength { input, expected, actual }) }
}

/// Fails unless a batch's slice has the `expected` number of elements.
#[inline]
pub(crate) fn check_count(expected: usize, actual: usize) -> Result<(), Error> {
    if actual == expected { Ok(()) } else { Err(Error::WrongCount { expected, actual }) }
}

/// Fails if `bytes` is shorter than `minimum`.
#[inline]
pub(crate) fn check_minimum(input: Input, bytes: &[u8], minimum: usize) -> Result<(), Error> {
    let actual = bytes.len();
    if actual >= minimum { Ok(()) } else { Err(Error::TooShort { input, minimum, actual }) }
}

/// Fails if `bytes` is longer than `maximum`.
#[inline]
pub(crate) fn check_maximum(input: Input, bytes: &[u8], maximum: u64) -> Result<(), Error> {
    let actual = bytes.len();
    if actual as u64 <= maximum { Ok(()) } else { Err(Error::TooLong { input, maximum, actual }) }
}

/// Returns `bytes` as an array, or fails unless there are `N` of them.
#[inline]
pub(crate) fn sized<const N: usize>(input: Input, bytes: &[u8]) -> Result<&[u8; N], Error> {
    match bytes.try_into() {
        Ok(array) => Ok(array),
        Err(_) => Err(Error::WrongLength { input, expected: N, actual: bytes.len() }),
    }
}
