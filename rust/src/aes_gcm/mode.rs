//! The mode of operation (SP 800-38D, section 7), once for all keys and backends.

use super::backend::{Gcm, HashExpander};
use super::hash_key::HashKey;
use crate::aead::TAG_LEN;
use crate::aes::RoundKeys;
use crate::arch::dispatch;
use crate::error::{check_length, check_maximum, check_minimum};
use crate::storage::wipe;
use crate::{Error, Input, Tag, ct};

/// The most bytes in a message (section 5.2.1.1).
const MAX_MESSAGE_LEN: u64 = (1 << 36) - 32;

/// The most bytes in an IV or in the associated data.
const MAX_HASHED_LEN: u64 = (1 << 61) - 1;

/// A key of any size.
#[derive(Clone)]
pub(super) struct Key {
    pub(super) cipher: RoundKeys,
    pub(super) hash: HashKey,
    tag_len: usize,
}

impl Key {
    /// Storage to be filled with a key.
    pub(super) const BLANK: Self =
        Self { cipher: RoundKeys::BLANK, hash: HashKey::BLANK, tag_len: TAG_LEN };

    /// Takes an AES key of 16, 24 or 32 bytes.
    pub(super) fn expand<const LEN: usize>(&mut self, key: &[u8; LEN]) {
        self.cipher.expand(key);
        dispatch!(AesNi | NeonAes; expander => self.expand_hash(expander));
    }

    /// Takes one of the lengths in section 5.2.1.2.
    pub(super) fn set_tag_len(&mut self, tag_len: usize) -> Result<(), Error> {
        if !matches!(tag_len, 4 | 8 | 12..=16) {
            return Err(Error::UnsupportedTagLength { actual: tag_len });
        }
        self.tag_len = tag_len;
        Ok(())
    }

    #[inline]
    pub(super) fn tag_len(&self) -> usize {
        self.tag_len
    }

    pub(super) fn seal(&self, iv: &[u8], aad: &[u8], text: &mut [u8]) -> Result<Tag, Error> {
        check_lengths(iv, aad, text)?;
        let tag = dispatch!(Vaes512, Vaes256, AesNi | NeonAesSha3, NeonAes; backend => self.seal_on(backend, iv, aad, text));
        Ok(Tag::new(tag, self.tag_len))
    }

    pub(super) fn open(
        &self,
        iv: &[u8],
        aad: &[u8],
        text: &mut [u8],
        tag: &[u8],
    ) -> Result<(), Error> {
        check_lengths(iv, aad, text)?;
        check_length(Input::Tag, tag, self.tag_len)?;
        dispatch!(Vaes512, Vaes256, AesNi | NeonAesSha3, NeonAes; backend => self.open_on(backend, iv, aad, text, tag))
    }

    fn expand_hash<E: HashExpander>(&mut self, expander: E) {
        let mut h = [0; 16];
        expander.encrypt_blocks(&self.cipher, &mut h);
        expander.expand_hash(&h, &mut self.hash);
        wipe(&mut h);
    }

    /// Algorithm 4, `GCM-AE`. Returns the whole tag.
    #[inline]
    fn seal_on<B: Gcm>(&self, backend: B, iv: &[u8], aad: &[u8], text: &mut [u8]) -> [u8; 16] {
        let j0 = self.pre_counter(backend, iv);
        let mut s = [0; 16];
        backend.hash(self, &mut s, aad);
        backend.encrypt(self, &j0, &mut s, text);
        backend.finish(self, &j0, &mut s, bit_lengths(aad, text));
        s
    }

    /// Algorithm 5, `GCM-AD`.
    #[inline]
    fn open_on<B: Gcm>(
        &self,
        backend: B,
        iv: &[u8],
        aad: &[u8],
        text: &mut [u8],
        tag: &[u8],
    ) -> Result<(), Error> {
        let j0 = self.pre_counter(backend, iv);
        let mut s = [0; 16];
        backend.hash(self, &mut s, aad);
        backend.decrypt(self, &j0, &mut s, text);
        backend.finish(self, &j0, &mut s, bit_lengths(aad, text));
        // The caller is told whether the tag is right.
        let is_right = ct::verify(&s[..tag.len()], tag);
        if !is_right {
            // One pass has both hashed and decrypted, so put the ciphertext back.
            backend.encrypt(self, &j0, &mut s, text);
        }
        wipe(&mut s);
        if is_right { Ok(()) } else { Err(Error::AuthenticationFailed) }
    }

    /// Step 2 of both algorithms: the block J₀, with its bytes reversed.
    #[inline]
    fn pre_counter<B: Gcm>(&self, backend: B, iv: &[u8]) -> [u8; 16] {
        if iv.len() == 12 {
            // No call borrows this block, so it can stay in registers.
            let mut padded = [0; 16];
            padded[..12].copy_from_slice(iv);
            return (u128::from_be_bytes(padded) | 1).to_le_bytes();
        }
        let mut j0 = [0; 16];
        backend.hash(self, &mut j0, iv);
        backend.hash(self, &mut j0, &bit_lengths(&[], iv).to_be_bytes());
        j0
    }
}

#[inline]
fn check_lengths(iv: &[u8], aad: &[u8], text: &[u8]) -> Result<(), Error> {
    check_minimum(Input::Nonce, iv, 1)?;
    check_maximum(Input::Nonce, iv, MAX_HASHED_LEN)?;
    check_maximum(Input::AssociatedData, aad, MAX_HASHED_LEN)?;
    check_maximum(Input::Message, text, MAX_MESSAGE_LEN)
}

/// Returns `[len(a)]₆₄ ‖ [len(b)]₆₄` as a number.
#[inline]
fn bit_lengths(a: &[u8], b: &[u8]) -> u128 {
    (u128::from(8 * a.len() as u64) << 64) | u128::from(8 * b.len() as u64)
}
