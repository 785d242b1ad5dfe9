//! The ChaCha20 stream cipher (RFC 8439, section 2.4), for building other modes.
//!
//! On its own it detects no change. To encrypt a message, use
//! [`chacha20poly1305`](crate::chacha20poly1305).

mod backend;
pub(crate) mod rounds;

use crate::arch::dispatch;
use crate::error::check_maximum;
use crate::{Error, Input, cleared_if_long};
pub(crate) use backend::{ChaCha20, MAX_BATCH_LEN};
pub(crate) use rounds::State;

/// XORs the key stream into `text`, from the block number `counter`. This both encrypts and
/// decrypts. No block may serve twice under one key and nonce.
///
/// # Errors
///
/// [`Error::TooLong`] if `text` reaches past the block number 2³² − 1. It is then unchanged.
pub fn apply_keystream(
    key: &[u8; 32],
    nonce: &[u8; 12],
    counter: u32,
    text: &mut [u8],
) -> Result<(), Error> {
    check_maximum(Input::Message, text, 64 * ((1 << 32) - u64::from(counter)))?;
    cleared_if_long!(Cipher, text.len(), {
        let mut state = State::new(key, nonce, counter);
        dispatch!(Avx512, Avx2 | Neon; backend => backend.apply_keystream(&mut state, text));
    });
    Ok(())
}
