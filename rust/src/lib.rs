//! Post-quantum cryptography whose shipped code is translated to Lean and checked there.
//!
//! - [`mlkem`]: the key-encapsulation mechanism ML-KEM (FIPS 203).
//! - [`sha3`]: the hashes SHA3-224 to SHA3-512, and SHAKE128 and SHAKE256 (FIPS 202).
//!
//! The crate is `no_std`, never allocates, and picks the fastest [`Backend`] at run time.
//! `docs/status.md` in the repository says which functions are proved and which are only tested.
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
//! `os-random`, on by default, adds the functions that draw randomness from the operating
//! system. Turn it off for a target without one.

#![no_std]
#![allow(clippy::needless_range_loop, reason = "indices mirror the standards and the proofs")]

mod arch;
mod ct;
mod error;
mod keccak;
pub mod mlkem;
pub mod sha3;
mod shell;
mod storage;

pub use error::{Error, Input};
pub use shell::backend::Backend;
