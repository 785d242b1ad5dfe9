//! HPKE, encryption to a public key (RFC 9180, draft-ietf-hpke-hpke-02, draft-ietf-hpke-pq-04).
//!
//! A [`Suite`] is a [`kem`], a [`kdf`] and an [`aead`]. For new uses, take the hybrid
//! [`XWing`](crate::xwing::XWing). The sender transmits an [`Encapsulation`] with the ciphertext.
//!
//! ```
//! # #[cfg(feature = "os-random")] {
//! use qedcrypt::hpke::{Mode, Suite, TAG_LEN, aead::Aes256Gcm, kdf::HkdfSha256};
//! use qedcrypt::xwing::XWing;
//!
//! let suite = Suite::new(XWing, HkdfSha256, Aes256Gcm);
//! let key = XWing::generate()?;
//!
//! let mut buffer = [b"attack at dawn".as_slice(), &[0; TAG_LEN]].concat();
//! let enc = suite.seal(key.encapsulation_key(), b"info", Mode::Base, b"aad", &mut buffer)?;
//!
//! let message = suite.open(&key, enc.as_bytes(), b"info", Mode::Base, b"aad", &mut buffer)?;
//! assert_eq!(message, b"attack at dawn");
//! # }
//! # Ok::<(), qedcrypt::Error>(())
//! ```
//!
//! A suite can also be chosen at run time, by its identifiers. A [`Sender`] and a [`Receiver`]
//! carry many messages, in order, and export secrets:
//!
//! ```
//! # #[cfg(feature = "os-random")] {
//! use qedcrypt::hpke::{Mode, Suite};
//!
//! let suite = Suite::from_ids(0x0041, 0x0001, 0x0001)?;
//! let key = suite.generate_key()?;
//! let public = suite.public_key_from_bytes(key.public_key().as_bytes())?;
//!
//! let (enc, mut sender) = suite.setup_sender(&public, b"info", Mode::Base)?;
//! let mut receiver = suite.setup_receiver(&key, enc.as_bytes(), b"info", Mode::Base)?;
//! for mut message in [*b"first", *b"again"] {
//!     let tag = sender.seal_detached(b"", &mut message)?;
//!     receiver.open_detached(b"", &mut message, tag.as_bytes())?;
//! }
//!
//! let (mut ours, mut theirs) = ([0; 32], [0; 32]);
//! sender.export(b"purpose", &mut ours)?;
//! receiver.export(b"purpose", &mut theirs)?;
//! assert_eq!(ours, theirs);
//! # }
//! # Ok::<(), qedcrypt::Error>(())
//! ```

pub mod aead;
mod context;
pub mod kdf;
pub mod kem;
mod labeled;
mod mode;
mod suite;

pub(crate) use aead::sealed::AnyKey;
pub use context::{Receiver, Sender};
pub(crate) use kdf::sealed::Secrets;
pub use kem::Encapsulation;
pub use mode::{Mode, Psk};
pub use suite::Suite;

/// The length of a tag under every AEAD, in bytes.
pub const TAG_LEN: usize = crate::aead::TAG_LEN;
