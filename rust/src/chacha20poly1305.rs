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

use crate::aead::{TAG_LEN, in_place};
use crate::arch::dispatch;
use crate::chacha20::{self, ChaCha20, MAX_BATCH_LEN};
use crate::error::{check_length, check_maximum, sized};
use crate::poly1305::{self, Poly1305};
use crate::storage::wipe;
use crate::{Error, Input, Tag, ct};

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
        let tag = dispatch!(Avx512, Avx2; backend => self.seal_on(backend, nonce, aad, message));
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
        dispatch!(Avx512, Avx2; backend => self.open_on(backend, nonce, aad, message, tag))
    }

    in_place!(seal: self: &Self, (nonce: &[u8; 12]), TAG_LEN);
    in_place!(open: self: &Self, (nonce: &[u8; 12]), TAG_LEN);

    fn seal_on<B: ChaCha20 + Poly1305>(
        &self,
        backend: B,
        nonce: &[u8; 12],
        aad: &[u8],
        text: &mut [u8],
    ) -> [u8; TAG_LEN] {
        let (mut state, mut head) = (chacha20::State::new(&self.0, nonce, 0), [0; MAX_BATCH_LEN]);
        backend.apply_batches(&mut state, &mut head[..B::BATCH_LEN]);
        apply_keystream(backend, &head[64..B::BATCH_LEN], &mut state, text);
        let tag = authenticate(backend, &head[..32], aad, text);
        wipe(&mut head);
        tag
    }

    fn open_on<B: ChaCha20 + Poly1305>(
        &self,
        backend: B,
        nonce: &[u8; 12],
        aad: &[u8],
        text: &mut [u8],
        tag: &[u8],
    ) -> Result<(), Error> {
        let (mut state, mut head) = (chacha20::State::new(&self.0, nonce, 0), [0; MAX_BATCH_LEN]);
        backend.apply_batches(&mut state, &mut head[..B::BATCH_LEN]);
        let mut expected = authenticate(backend, &head[..32], aad, text);
        // The caller is told whether the tag is right.
        let is_right = ct::verify(&expected, tag);
        if is_right {
            apply_keystream(backend, &head[64..B::BATCH_LEN], &mut state, text);
        }
        wipe(&mut head);
        wipe(&mut expected);
        if is_right { Ok(()) } else { Err(Error::AuthenticationFailed) }
    }
}

/// XORs into `text` the key stream that is `ready`, and then that of `state`.
///
/// Block 0 gives Poly1305's key, and the rest of its batch is what is ready.
#[inline]
fn apply_keystream<B: ChaCha20>(
    backend: B,
    ready: &[u8],
    state: &mut chacha20::State,
    text: &mut [u8],
) {
    let (start, rest) = text.split_at_mut(text.len().min(ready.len()));
    for i in 0..start.len() {
        start[i] ^= ready[i];
    }
    backend.apply_keystream(state, rest);
}

/// Returns the tag of `aad` and `ciphertext` under the one-time `key`.
#[inline]
fn authenticate<B: Poly1305>(
    backend: B,
    key: &[u8],
    aad: &[u8],
    ciphertext: &[u8],
) -> [u8; TAG_LEN] {
    let mut state = poly1305::State::new(key);
    for data in [aad, ciphertext] {
        let (blocks, tail) = data.as_chunks::<16>();
        backend.absorb(&mut state, blocks);
        if !tail.is_empty() {
            let mut padded = [0; 16];
            padded[..tail.len()].copy_from_slice(tail);
            state.absorb(&padded, 1);
        }
    }
    let lengths = aad.len() as u128 | ((ciphertext.len() as u128) << 64);
    state.absorb(&lengths.to_le_bytes(), 1);
    state.tag()
}
