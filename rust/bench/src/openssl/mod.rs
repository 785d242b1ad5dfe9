//! As much of OpenSSL as is timed. Every call panics if it fails.
//!
//! This is always compiled, but links only if it is called under `if const { HAS_OPENSSL }`.

mod ffi;
mod keys;
mod symmetric;

pub use keys::{Context, Generator, Importer, Scheme, skip_pairwise_test};
pub use symmetric::{Cipher, Digest};
