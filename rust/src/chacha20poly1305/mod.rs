//! ChaCha20-Poly1305, authenticated encryption with associated data (RFC 8439, section 2.8).
//!
//! **Never use a nonce twice with one key:** that reveals both messages' difference, and lets
//! anyone forge tags. Take nonces from a counter.
//!
//! ```
//! use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
//!
//! let key = ChaCha20Poly1305::new(&[7; 32]);
//! let nonce = [0; 12];
//!
//! let mut message = *b"attack at dawn";
//! let tag = key.seal_detached(&nonce, b"header", &mut message)?;
//! key.open_detached(&nonce, b"header", &mut message, tag.as_bytes())?;
//! assert_eq!(&message, b"attack at dawn");
//! # Ok::<(), qedcrypt::Error>(())
//! ```

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
mod backend;

use crate::aead::{TAG_LEN, in_place};
use crate::arch::dispatch;
use crate::chacha20::{self, MAX_BATCH_LEN};
use crate::error::{check_length, check_maximum, sized};
use crate::poly1305;
use crate::storage::wipe;
use crate::{Error, Input, Tag, cleared_if_long, ct};
use backend::{Stitch, absorb_padded};

/// The most bytes in a message: those of the blocks 1 to 2³² − 1.
const MAX_MESSAGE_LEN: u64 = (1 << 38) - 64;

/// A ChaCha20-Poly1305 key. Its tags have 16 bytes. Wiped on drop.
#[derive(Clone)]
pub struct ChaCha20Poly1305(pub(crate) [u8; 32]);

impl ChaCha20Poly1305 {
    /// Takes a copy of `key`.
    #[must_use]
    pub fn new(key: &[u8; 32]) -> Self {
        Self(*key)
    }

    /// Does as [`new`](Self::new), for bytes of unchecked length.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless there are 32 bytes.
    pub fn from_slice(key: &[u8]) -> Result<Self, Error> {
        Ok(Self::new(sized(Input::Key, key)?))
    }

    /// Encrypts `message`, and returns the tag that authenticates it and `aad`.
    ///
    /// # Errors
    ///
    /// [`Error::TooLong`] if `message` has more than 2³⁸ − 64 bytes. It is then unchanged.
    pub fn seal_detached(
        &self,
        nonce: &[u8; 12],
        aad: &[u8],
        message: &mut [u8],
    ) -> Result<Tag, Error> {
        check_maximum(Input::Message, message, MAX_MESSAGE_LEN)?;
        let tag = cleared_if_long!(
            Cipher,
            message.len(),
            dispatch!(Avx512, Avx2 | Neon; backend => self.seal_on(backend, nonce, aad, message))
        );
        Ok(Tag::new(tag, TAG_LEN))
    }

    /// Checks `tag`, in constant time, and decrypts `message`.
    ///
    /// # Errors
    ///
    /// That of [`seal_detached`](Self::seal_detached), [`Error::WrongLength`] unless `tag` has 16
    /// bytes, and [`Error::AuthenticationFailed`] if it is wrong. After any error, `message` holds
    /// the ciphertext as it was given.
    pub fn open_detached(
        &self,
        nonce: &[u8; 12],
        aad: &[u8],
        message: &mut [u8],
        tag: &[u8],
    ) -> Result<(), Error> {
        check_maximum(Input::Message, message, MAX_MESSAGE_LEN)?;
        check_length(Input::Tag, tag, TAG_LEN)?;
        cleared_if_long!(
            Cipher,
            message.len(),
            dispatch!(Avx512, Avx2 | Neon; backend => self.open_on(backend, nonce, aad, message, tag))
        )
    }

    in_place!(seal: self: &Self, (nonce: &[u8; 12]), TAG_LEN);
    in_place!(open: self: &Self, (nonce: &[u8; 12]), TAG_LEN);

    fn seal_on<B: Stitch>(
        &self,
        backend: B,
        nonce: &[u8; 12],
        aad: &[u8],
        text: &mut [u8],
    ) -> [u8; TAG_LEN] {
        let (mut stream, mut head) = (chacha20::State::new(&self.0, nonce, 0), [0; MAX_BATCH_LEN]);
        let mut mac = start(backend, &mut stream, &mut head, aad);
        backend.encrypt(&head[64..B::BATCH_LEN], &mut stream, &mut mac, text);
        wipe(&mut head);
        finish(&mut mac, aad, text)
    }

    fn open_on<B: Stitch>(
        &self,
        backend: B,
        nonce: &[u8; 12],
        aad: &[u8],
        text: &mut [u8],
        tag: &[u8],
    ) -> Result<(), Error> {
        let (mut stream, mut head) = (chacha20::State::new(&self.0, nonce, 0), [0; MAX_BATCH_LEN]);
        let mut mac = start(backend, &mut stream, &mut head, aad);
        backend.decrypt(&head[64..B::BATCH_LEN], &mut stream, &mut mac, text);
        let mut expected = finish(&mut mac, aad, text);
        // The caller is told whether the tag is right.
        let is_right = ct::verify(&expected, tag);
        if !is_right {
            // One pass has both absorbed and decrypted, so put the ciphertext back.
            backend.apply_keystream(&mut chacha20::State::new(&self.0, nonce, 1), text);
        }
        wipe(&mut head);
        wipe(&mut expected);
        if is_right { Ok(()) } else { Err(Error::AuthenticationFailed) }
    }
}

/// Writes the first batch of key stream to `head`, which is zeros. Returns the authenticator that
/// its block 0 gives the key for, with `aad` absorbed.
#[inline]
fn start<B: Stitch>(
    backend: B,
    stream: &mut chacha20::State,
    head: &mut [u8; MAX_BATCH_LEN],
    aad: &[u8],
) -> poly1305::State {
    backend.apply_batches(stream, &mut head[..B::BATCH_LEN]);
    let mut mac = poly1305::State::new(&head[..32]);
    absorb_padded(backend, &mut mac, aad);
    mac
}

/// Absorbs the two lengths, and returns the tag.
#[inline]
fn finish(mac: &mut poly1305::State, aad: &[u8], text: &[u8]) -> [u8; TAG_LEN] {
    let lengths = aad.len() as u128 | ((text.len() as u128) << 64);
    mac.absorb(&lengths.to_le_bytes(), 1);
    mac.tag()
}
