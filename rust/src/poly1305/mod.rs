//! The Poly1305 one-time authenticator (RFC 8439, section 2.5), for building other modes.
//!
//! **A key must authenticate one message only:** two tags under one key let anyone forge more. For
//! a key that can be used again, see [`hmac`](crate::hmac).

mod backend;
mod scalar;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod vector;

use crate::arch::dispatch;
use crate::error::check_length;
use crate::storage::wipe;
use crate::{Error, Input, cleared_if_long, ct};
pub(crate) use backend::Poly1305;
pub(crate) use scalar::State;

/// Returns the tag of `message`. To check a tag, use [`verify`]: `==` would leak it.
#[must_use]
pub fn mac(key: &[u8; 32], message: &[u8]) -> [u8; 16] {
    cleared_if_long!(Cipher, message.len(), {
        let mut state = State::new(key);
        let (blocks, tail) = message.as_chunks::<16>();
        dispatch!(Avx512, Avx2; backend => backend.absorb(&mut state, blocks));
        if !tail.is_empty() {
            let mut block = [0; 16];
            block[..tail.len()].copy_from_slice(tail);
            block[tail.len()] = 1;
            state.absorb(&block, 0);
        }
        state.tag()
    })
}

/// Checks the tag of `message`, in constant time.
///
/// # Errors
///
/// [`Error::WrongLength`] unless `tag` has 16 bytes, and [`Error::AuthenticationFailed`] if it is
/// wrong.
pub fn verify(key: &[u8; 32], message: &[u8], tag: &[u8]) -> Result<(), Error> {
    check_length(Input::Tag, tag, 16)?;
    let mut expected = mac(key, message);
    // The caller is told whether the tag is right.
    let is_right = ct::verify(&expected, tag);
    wipe(&mut expected);
    if is_right { Ok(()) } else { Err(Error::AuthenticationFailed) }
}
