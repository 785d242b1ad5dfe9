//! ML-DSA, the module-lattice digital signature algorithm (FIPS 204).
//!
//! The signer makes a [`SigningKey`] and publishes its [`VerifyingKey`], with which anyone can
//! check a [`Signature`]. The parameter set is part of each type; [`MlDsa65`] is the usual choice.
//!
//! ```
//! # #[cfg(feature = "os-random")] {
//! use qedcrypt::mldsa::{MlDsa65, Signature, VerifyingKey};
//!
//! let signer = MlDsa65::generate()?;
//! let published: &[u8] = signer.verifying_key().as_bytes();
//! let signature = signer.sign(b"the message", b"")?;
//!
//! let verifier = VerifyingKey::<MlDsa65>::from_bytes(published)?;
//! verifier.verify(b"the message", b"", &Signature::from_bytes(signature.as_bytes())?)?;
//! assert!(verifier.verify(b"another message", b"", &signature).is_err());
//! # }
//! # Ok::<(), qedcrypt::Error>(())
//! ```
//!
//! The second argument is the *context*: up to 255 bytes that say what a signature is for, so that
//! it is valid for nothing else. Leave it empty unless the protocol gives one.
//!
//! For a message that arrives in pieces, for HashML-DSA, or to hash on one machine and sign on
//! another, make the message's [`Mu`] and sign or verify that.
//!
//! A key object keeps its expanded matrix and its NTT forms, so using one again is much faster than
//! parsing it again. It takes 21 to 90 KiB: box it if it is moved often, or build it where it will
//! stay with [`SigningKey::from_seed_in_place`] or [`VerifyingKey::from_bytes_in_place`].

mod backend;
mod batch;
mod encoding;
mod expansion;
mod kernels;
mod message;
mod params;
mod poly;
mod sample;
mod signer;
mod signing;
mod values;
mod verifying;

pub use batch::SignedMessage;
pub use message::{Mu, MuHasher, PreHash};
pub use params::{MlDsa44, MlDsa65, MlDsa87, ParameterSet};
pub use signing::SigningKey;
pub use values::{ExpandedKey, Signature};
pub use verifying::VerifyingKey;

/// How often signing tries before it gives up. FIPS 204, Appendix C, asks for at least 814, which
/// all fail with a probability below 2⁻²⁵⁶.
pub const MAX_ATTEMPTS: usize = 1024;
