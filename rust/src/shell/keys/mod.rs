//! Key files, and keys whose algorithm is chosen at run time.
//!
//! Every key type has the trait [`KeyFile`]. It reads PEM or DER, however an editor saved it, and
//! writes PKCS#8 and SubjectPublicKeyInfo, or for FrodoKEM a container of this library's own.
//! `docs/keys.md` in the repository has the formats.
//!
//! ```
//! use qedcrypt::keys::{Encoding, KeyFile};
//! use qedcrypt::mlkem::{DecapsulationKey, MlKem768, MlKem1024};
//!
//! # let key = DecapsulationKey::<MlKem768>::from_seed(&[7; 64]);
//! let pem = key.to_file_bytes(Encoding::Pem)?;
//! let loaded = DecapsulationKey::<MlKem768>::from_file_bytes(&pem)?;
//! assert_eq!(loaded.encapsulation_key(), key.encapsulation_key());
//!
//! let error = DecapsulationKey::<MlKem1024>::from_file_bytes(&pem).unwrap_err();
//! assert_eq!(error.to_string(), "the key is for ML-KEM-768, but ML-KEM-1024 is needed");
//! # Ok::<(), qedcrypt::keys::Error>(())
//! ```
//!
//! A [`PrivateKey`] or a [`PublicKey`] takes its algorithm from the file:
//!
//! ```
//! # #[cfg(feature = "os-random")] {
//! use qedcrypt::keys::{Algorithm, Encoding, KeyFile, PrivateKey, PublicKey};
//!
//! let key = PrivateKey::generate(Algorithm::XWing)?;
//! let published = key.public_key().to_file_bytes(Encoding::Pem)?;
//!
//! let (ciphertext, sent) = PublicKey::from_file_bytes(&published)?.encapsulate()?;
//! assert_eq!(key.decapsulate(&ciphertext)?, sent);
//! # }
//! # Ok::<(), qedcrypt::keys::Error>(())
//! ```

mod algorithm;
mod error;
mod file;
mod frodo_container;
mod operations;
mod parts;
mod pem;
mod pkcs8_traits;
mod pkix;
mod private;
mod public;
mod stored;

pub use algorithm::Algorithm;
#[cfg(feature = "std")]
pub use error::ReadError;
pub use error::{Error, Purpose};
pub use file::{Encoding, Form, Key, KeyFile, MAX_FILE_LEN};
pub use operations::SharedSecret;
pub use private::PrivateKey;
pub use public::PublicKey;
