//! HMAC, the message authentication code from a hash function (RFC 2104, FIPS 198-1).
//!
//! ```
//! use qedcrypt::{hmac::Hmac, sha2::Sha256};
//!
//! let tag = Hmac::<Sha256>::mac(b"key", b"a message");
//!
//! let mut check = Hmac::<Sha256>::new(b"key");
//! check.update(b"a ");
//! check.update(b"message");
//! check.verify(&tag)?;
//! # Ok::<(), qedcrypt::Error>(())
//! ```

use crate::error::{check_length, check_maximum, check_minimum};
use crate::hash::{Hash, Internal, MAX_BLOCK_LEN};
use crate::storage::{Buffer, Zero, wipe};
use crate::{Error, Input, cleared_if_long, ct};

/// The shortest tag that RFC 2104, section 5, recommends, in bytes.
const MIN_TAG_LEN: usize = 10;

/// An HMAC in progress. Wiped on drop.
///
/// To authenticate many messages under one key, clone a fresh one for each.
#[derive(Clone)]
pub struct Hmac<H: Hash> {
    inner: H,
    outer: H,
}

impl<H: Hash> Hmac<H> {
    /// Starts with an empty message. The key may have any length.
    #[must_use]
    pub fn new(key: &[u8]) -> Self {
        let mut block = [0; MAX_BLOCK_LEN];
        if key.len() > H::BLOCK_LEN {
            let mut hash = H::start();
            hash.append(key);
            hash.finish(Internal(()), &mut block[..H::DIGEST_LEN]);
        } else {
            block[..key.len()].copy_from_slice(key);
        }
        let mut hmac = Self { inner: H::start(), outer: H::start() };
        xor_each(&mut block[..H::BLOCK_LEN], 0x36);
        hmac.inner.append(&block[..H::BLOCK_LEN]);
        xor_each(&mut block[..H::BLOCK_LEN], 0x36 ^ 0x5c);
        hmac.outer.append(&block[..H::BLOCK_LEN]);
        wipe(&mut block);
        hmac
    }

    /// Appends `input` to the message.
    pub fn update(&mut self, input: &[u8]) {
        self.inner.append(input);
    }

    /// Returns the tag. To check a tag, use [`verify`](Self::verify): `==` would leak it.
    #[must_use]
    pub fn finalize(mut self) -> H::Digest {
        let mut tag = H::Digest::ZERO;
        self.finalize_into(tag.as_mut_slice());
        tag
    }

    /// Returns the tag of `message` under `key`.
    #[must_use]
    pub fn mac(key: &[u8], message: &[u8]) -> H::Digest {
        cleared_if_long!(Hashing, message.len(), {
            let (mut hmac, mut tag) = (Self::new(key), H::Digest::ZERO);
            hmac.update(message);
            hmac.finalize_into(tag.as_mut_slice());
            tag
        })
    }

    /// Checks the whole tag, in constant time.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless `tag` has [`H::DIGEST_LEN`](Hash::DIGEST_LEN) bytes, and
    /// [`Error::AuthenticationFailed`] if it is wrong.
    pub fn verify(mut self, tag: &[u8]) -> Result<(), Error> {
        check_length(Input::Tag, tag, H::DIGEST_LEN)?;
        self.verify_prefix(tag)
    }

    /// Checks the first `N` bytes of the tag, in constant time. The length is part of the call,
    /// so that a forger cannot choose it.
    ///
    /// # Errors
    ///
    /// [`Error::TooShort`] if `N` is below 10, [`Error::TooLong`] if it is above
    /// [`H::DIGEST_LEN`](Hash::DIGEST_LEN), and [`Error::AuthenticationFailed`] if `tag` is wrong.
    pub fn verify_truncated<const N: usize>(mut self, tag: &[u8; N]) -> Result<(), Error> {
        check_minimum(Input::Tag, tag, MIN_TAG_LEN)?;
        check_maximum(Input::Tag, tag, H::DIGEST_LEN as u64)?;
        self.verify_prefix(tag)
    }

    /// Writes the tag, for which `tag` has the length. Nothing may follow.
    pub(crate) fn finalize_into(&mut self, tag: &mut [u8]) {
        self.inner.finish(Internal(()), tag);
        self.outer.append(tag);
        self.outer.finish(Internal(()), tag);
    }

    fn verify_prefix(&mut self, tag: &[u8]) -> Result<(), Error> {
        let mut expected = H::Digest::ZERO;
        self.finalize_into(expected.as_mut_slice());
        // The caller is told whether the tag is right.
        let is_right = ct::verify(&expected.as_slice()[..tag.len()], tag);
        wipe(&mut expected);
        if is_right { Ok(()) } else { Err(Error::AuthenticationFailed) }
    }
}

#[inline]
fn xor_each(bytes: &mut [u8], pad: u8) {
    for i in 0..bytes.len() {
        bytes[i] ^= pad;
    }
}
