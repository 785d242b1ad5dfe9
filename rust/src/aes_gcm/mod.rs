//! AES-GCM, authenticated encryption with associated data (SP 800-38D).
//!
//! **Never use a nonce twice with one key:** that reveals both messages' difference, and lets
//! anyone forge tags. Use 12 bytes, from a counter, or at random for at most 2³² messages. Other
//! lengths work, from one byte up.
//!
//! ```
//! use qedcrypt::aes_gcm::Aes256Gcm;
//!
//! let key = Aes256Gcm::new(&[7; 32]);
//! let nonce = [0; 12];
//!
//! let mut message = *b"attack at dawn";
//! let tag = key.seal_detached(&nonce, b"header", &mut message)?;
//! key.open_detached(&nonce, b"header", &mut message, tag.as_bytes())?;
//! assert_eq!(&message, b"attack at dawn");
//!
//! let mut buffer = [b"attack at dawn".as_slice(), &[0; 16]].concat();
//! key.seal_in_place(&[1; 12], b"header", &mut buffer)?;
//! assert_eq!(key.open_in_place(&[1; 12], b"header", &mut buffer)?, b"attack at dawn");
//! # Ok::<(), qedcrypt::Error>(())
//! ```

mod backend;
mod hash_key;
mod mode;
mod portable;
#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
))]
mod vector;

use crate::aead::in_place;
use crate::error::sized;
use crate::{Error, Input, Tag, cleared_if_long};
pub(crate) use hash_key::HashKey;
use mode::Key;

macro_rules! aead {
    ($(#[$doc:meta])* $Name:ident, key $len:literal) => {
        $(#[$doc])*
        #[derive(Clone)]
        pub struct $Name(Key);

        impl $Name {
            /// Expands `key`, for tags of 16 bytes.
            #[must_use]
            pub fn new(key: &[u8; $len]) -> Self {
                let mut aead = Self(Key::BLANK);
                aead.0.expand(key);
                aead
            }

            /// Does as [`new`](Self::new), for bytes of unchecked length.
            ///
            /// # Errors
            ///
            #[doc = concat!("[`Error::WrongLength`] unless there are ", $len, " bytes.")]
            pub fn from_slice(key: &[u8]) -> Result<Self, Error> {
                Ok(Self::new(sized(Input::Key, key)?))
            }

            /// Expands `key`, for tags of `tag_len` bytes. A key must keep one length for life.
            ///
            /// Shorter tags are easier to forge. With 4 or 8 bytes, the caller must also keep to
            /// the limits on sizes and on failures in SP 800-38D, Appendix C.
            ///
            /// # Errors
            ///
            /// [`Error::UnsupportedTagLength`] unless `tag_len` is 4, 8, or from 12 to 16.
            pub fn with_tag_len(key: &[u8; $len], tag_len: usize) -> Result<Self, Error> {
                let mut aead = Self(Key::BLANK);
                aead.0.set_tag_len(tag_len)?;
                aead.0.expand(key);
                Ok(aead)
            }

            /// Returns the length of this key's tags, in bytes.
            #[must_use]
            pub fn tag_len(&self) -> usize {
                self.0.tag_len()
            }

            /// Encrypts `message`, and returns the tag that authenticates it and `aad`.
            ///
            /// # Errors
            ///
            /// [`Error::TooShort`] if `nonce` is empty. [`Error::TooLong`] if `nonce` or `aad` has
            /// 2⁶¹ bytes or more, or `message` has more than 2³⁶ − 32. It is then unchanged.
            pub fn seal_detached(
                &self,
                nonce: &[u8],
                aad: &[u8],
                message: &mut [u8],
            ) -> Result<Tag, Error> {
                cleared_if_long!(Cipher, message.len(), self.0.seal(nonce, aad, message))
            }

            /// Checks `tag`, in constant time, and decrypts `message`.
            ///
            /// # Errors
            ///
            /// Those of [`seal_detached`](Self::seal_detached), [`Error::WrongLength`] unless `tag`
            /// has this key's [length](Self::tag_len), and [`Error::AuthenticationFailed`] if it is
            /// wrong. After any error, `message` holds the ciphertext as it was given.
            pub fn open_detached(
                &self,
                nonce: &[u8],
                aad: &[u8],
                message: &mut [u8],
                tag: &[u8],
            ) -> Result<(), Error> {
                cleared_if_long!(Cipher, message.len(), self.0.open(nonce, aad, message, tag))
            }

            in_place!(seal: self: &Self, (nonce: &[u8]), self.tag_len());
            in_place!(open: self: &Self, (nonce: &[u8]), self.tag_len());
        }
    };
}

aead! {
    /// An expanded AES-128-GCM key. Wiped on drop.
    Aes128Gcm, key 16
}

aead! {
    /// An expanded AES-192-GCM key. Wiped on drop.
    Aes192Gcm, key 24
}

aead! {
    /// An expanded AES-256-GCM key. Wiped on drop.
    Aes256Gcm, key 32
}
