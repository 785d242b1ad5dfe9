//! The text of errors and of backends' names.

use crate::{Backend, Error, Input};
use core::fmt::{Display, Formatter, Result};

impl core::error::Error for Error {}

impl Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::WrongLength { input, expected, actual } => {
                write!(f, "the {input} has length {actual}, but must have {expected} bytes")
            }
            Self::TooShort { input, minimum: 1, actual: _ } => {
                write!(f, "the {input} must not be empty")
            }
            Self::TooShort { input, minimum, actual } => {
                write!(f, "the {input} has length {actual}, but needs at least {minimum} bytes")
            }
            Self::TooLong { input, maximum, actual } => {
                write!(f, "the {input} has length {actual}, but can have at most {maximum} bytes")
            }
            Self::WrongCount { expected, actual } => {
                write!(f, "the batch has {expected} elements, but one of its slices has {actual}")
            }
            Self::UnsupportedTagLength { actual } => {
                write!(f, "an AES-GCM tag has 4, 8 or 12 to 16 bytes, not {actual}")
            }
            Self::AuthenticationFailed => {
                f.write_str("the tag is wrong: the data was changed, or is not for this key")
            }
            Self::ZeroSharedSecret => {
                f.write_str("the X25519 public key has a low order, and gives an all-zero secret")
            }
            Self::SequenceExhausted => f.write_str("the HPKE context has no sequence number left"),
            Self::ExportOnly => f.write_str("an export-only HPKE context cannot seal or open"),
            Self::UnsupportedAuthMode => f.write_str("this KEM cannot authenticate a sender's key"),
            Self::WrongKem { expected, actual } => {
                write!(f, "the key is for the KEM {actual:#06x}, but the suite has {expected:#06x}")
            }
            Self::UnknownAlgorithm { input, id } => write!(f, "the {input} {id:#06x} is unknown"),
            Self::UnreducedCoefficient { input } => {
                write!(f, "the {input} has a coefficient that is not below the modulus")
            }
            Self::KeyHashMismatch => {
                f.write_str("the hash in the private key does not match its public part")
            }
            Self::CoefficientOutOfRange { input } => {
                write!(f, "the {input} has a coefficient that is out of range")
            }
            Self::InconsistentKey => f.write_str("the parts of the private key do not match"),
            Self::InvalidSignature => {
                f.write_str("the signature is not valid for this message, context and key")
            }
            Self::SigningAttemptsExhausted => f.write_str("every attempt to sign was rejected"),
            Self::RandomSource => f.write_str("the random source failed"),
            Self::BackendUnavailable { backend } => {
                write!(f, "this processor cannot run the {backend} backend")
            }
        }
    }
}

impl Display for Input {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.pad(match self {
            Self::Seed => "seed",
            Self::EncapsulationKey => "encapsulation key",
            Self::DecapsulationKey => "decapsulation key",
            Self::Ciphertext => "ciphertext",
            Self::Key => "key",
            Self::PublicKey => "public key",
            Self::PrivateKey => "private key",
            Self::Nonce => "nonce",
            Self::Message => "message",
            Self::Buffer => "buffer",
            Self::AssociatedData => "associated data",
            Self::Tag => "tag",
            Self::Output => "output",
            Self::Randomness => "randomness",
            Self::Encapsulation => "encapsulation",
            Self::Info => "info string",
            Self::Psk => "pre-shared key",
            Self::PskId => "pre-shared key's identifier",
            Self::KemId => "KEM identifier",
            Self::KdfId => "KDF identifier",
            Self::AeadId => "AEAD identifier",
            Self::VerifyingKey => "verifying key",
            Self::SigningKey => "signing key",
            Self::Signature => "signature",
            Self::Context => "context",
            Self::Digest => "digest",
        })
    }
}

impl Display for Backend {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.pad(self.name())
    }
}
