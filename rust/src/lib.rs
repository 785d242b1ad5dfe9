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
//! # #[cfg(all(feature = "mlkem", feature = "os-random"))] {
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
//! | `all-algorithms` (default) | Every algorithm |
//! | `aes`, `aes-gcm`, `chacha20`, `chacha20poly1305`, `frodokem`, `hkdf`, `hmac`, `hpke`, `mldsa`, `mlkem`, `poly1305`, `sha2`, `sha3`, `x25519`, `xwing` | The module of that name, and those that it needs. `hmac` and `hkdf` take their hash from `sha2` or `sha3`. |
//! | `os-random` (default) | The functions that draw randomness from the operating system |
//! | `rand_core` | The same with the caller's generator, named `…_using` |
//! | `aead`, `digest`, `kem`, `signature`, `zeroize` | The traits of the crate of that name, for the algorithms that are on |
//! | `pkcs8` | Key files in `keys`, and the traits of `pkcs8` and `spki`. It allocates, and turns on every algorithm. |
//! | `std` | With `pkcs8`, reading a key file by its path |
//!
//! With `default-features = false, features = ["mlkem", "os-random"]`, the crate has ML-KEM alone.

#![no_std]
#![allow(clippy::needless_range_loop, reason = "indices mirror the standards and the proofs")]
#![cfg_attr(
    not(feature = "all-algorithms"),
    allow(
        dead_code,
        unused_imports,
        unused_macros,
        rustdoc::broken_intra_doc_links,
        reason = "shared code and documentation also serve the algorithms that are off"
    )
)]

#[cfg(feature = "pkcs8")]
extern crate alloc;
#[cfg(all(feature = "pkcs8", feature = "std"))]
extern crate std;

#[cfg(any(feature = "aes-gcm", feature = "chacha20poly1305"))]
mod aead;
#[cfg(feature = "aes")]
pub mod aes;
#[cfg(feature = "aes-gcm")]
pub mod aes_gcm;
mod arch;
#[cfg(feature = "chacha20")]
pub mod chacha20;
#[cfg(feature = "chacha20poly1305")]
pub mod chacha20poly1305;
mod ct;
mod error;
#[cfg(feature = "frodokem")]
pub mod frodokem;
#[cfg(any(feature = "hmac", feature = "sha2", feature = "sha3"))]
mod hash;
#[cfg(feature = "hkdf")]
pub mod hkdf;
#[cfg(feature = "hmac")]
pub mod hmac;
#[cfg(feature = "hpke")]
pub mod hpke;
#[cfg(any(feature = "frodokem", feature = "mlkem", feature = "sha3"))]
mod keccak;
#[cfg(feature = "mldsa")]
pub mod mldsa;
#[cfg(feature = "mlkem")]
pub mod mlkem;
#[cfg(feature = "poly1305")]
pub mod poly1305;
#[cfg(feature = "sha2")]
pub mod sha2;
#[cfg(feature = "sha3")]
pub mod sha3;
mod shell;
mod storage;
mod unroll;
#[cfg(feature = "x25519")]
pub mod x25519;
#[cfg(feature = "xwing")]
pub mod xwing;

#[cfg(any(feature = "aes-gcm", feature = "chacha20poly1305"))]
pub use aead::Tag;
pub use error::{Error, Input};
#[cfg(any(feature = "hmac", feature = "sha2", feature = "sha3"))]
pub use hash::Hash;
pub use shell::backend::Backend;
#[cfg(feature = "pkcs8")]
pub use shell::keys;
pub use shell::stack::clear_stack_after;
use shell::stack::{cleared, cleared_if_long, moved};
