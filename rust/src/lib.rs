//! Post-quantum cryptography whose shipped code is translated to Lean and checked there.
//!
//! | To | Use |
//! |---|---|
//! | Encrypt to a public key | [`hpke`] |
//! | Agree on a secret | [`mlkem`], the hybrid [`xwing`], [`frodokem`], or the classical [`x25519`] |
//! | Sign | [`mldsa`] |
//! | Encrypt with a shared key | [`aes_gcm`], [`chacha20poly1305`] |
//! | Hash | [`sha2`], [`sha3`] |
//! | Authenticate a message, or derive keys | [`hmac`], [`hkdf`] |
//! | Build another mode | [`aes`], [`chacha20`], [`poly1305`] |
//!
//! The crate is `no_std`, its algorithms never allocate, and it picks the fastest [`Backend`] at
//! run time. `docs/status.md` in the repository says which functions are proved and which are only
//! tested.
//!
//! ```
//! # #[cfg(feature = "os-random")] {
//! use qedcrypt::mlkem::MlKem768;
//!
//! let key = MlKem768::generate()?;
//! let (ciphertext, sent) = key.encapsulation_key().encapsulate()?;
//! assert_eq!(key.decapsulate(&ciphertext), sent);
//! # }
//! # Ok::<(), qedcrypt::Error>(())
//! ```
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `os-random` (default) | The functions that draw randomness from the operating system |
//! | `rand_core` | The same with the caller's generator, named `…_using` |
//! | `aead`, `digest`, `kem`, `signature`, `zeroize` | The traits of the crate of that name |
//! | `pkcs8` | Key files in `keys`, and the traits of `pkcs8` and `spki`. It allocates. |
//! | `std` | With `pkcs8`, reading a key file by its path |

#![no_std]
#![allow(clippy::needless_range_loop, reason = "indices mirror the standards and the proofs")]

#[cfg(feature = "pkcs8")]
extern crate alloc;
#[cfg(all(feature = "pkcs8", feature = "std"))]
extern crate std;

mod aead;
pub mod aes;
pub mod aes_gcm;
mod arch;
pub mod chacha20;
pub mod chacha20poly1305;
mod ct;
mod error;
pub mod frodokem;
mod hash;
pub mod hkdf;
pub mod hmac;
pub mod hpke;
mod keccak;
pub mod mldsa;
pub mod mlkem;
pub mod poly1305;
pub mod sha2;
pub mod sha3;
mod shell;
mod storage;
mod unroll;
pub mod x25519;
pub mod xwing;

pub use aead::Tag;
pub use error::{Error, Input};
pub use hash::Hash;
pub use shell::backend::Backend;
#[cfg(feature = "pkcs8")]
pub use shell::keys;
pub use shell::stack::clear_stack_after;
use shell::stack::{cleared, cleared_if_long, moved};
