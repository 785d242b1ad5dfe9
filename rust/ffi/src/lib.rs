//! The C library. `include/qedcrypt.h` is generated from these files, and `docs/c-library.md` is
//! the manual.
//!
//! # Safety
//!
//! Every function has the header's contract: a pointer that is not null is valid for its length,
//! or is an object that this library made and has not freed, and no other thread changes it.

#![allow(clippy::missing_safety_doc, reason = "all functions share the crate's contract")]
#![allow(unsafe_op_in_unsafe_fn, reason = "each only hands its arguments to `boundary`")]

mod boundary;
pub mod status;

pub mod aead;
pub mod algorithms;
pub mod hash;
pub mod hpke;
pub mod kem;
pub mod keys;
pub mod mac;
pub mod primitives;
pub mod signature;

use std::ffi::c_char;

use qedcrypt::Backend;
use zeroize::Zeroize;

use boundary::{call, filled};
use status::Status;

/// Returns the library's version, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn qedcrypt_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Returns the name of the backend in use, such as "avx2".
#[unsafe(no_mangle)]
pub extern "C" fn qedcrypt_backend() -> *const c_char {
    match Backend::current() {
        Backend::Portable => c"portable",
        Backend::AesNi => c"aesni",
        Backend::Avx2 => c"avx2",
        Backend::Avx512 => c"avx512",
        Backend::Neon => c"neon",
        _ => c"other",
    }
    .as_ptr()
}

/// Overwrites a secret with zeros, in a way that the compiler keeps.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_wipe(secret: *mut u8, secret_len: usize) -> Status {
    call(|| {
        filled("secret", secret, secret_len, &[])?.zeroize();
        Ok(())
    })
}
