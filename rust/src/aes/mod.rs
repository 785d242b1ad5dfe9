//! The AES block cipher (FIPS 197), for building other modes.
//!
//! On its own it hides nothing about which blocks are equal, and detects no change. To encrypt a
//! message, use [`aes_gcm`](crate::aes_gcm). No backend looks up a table by a secret.
//!
//! ```
//! use qedcrypt::aes::Aes128;
//!
//! let aes = Aes128::new(&[7; 16]);
//! let mut block = *b"sixteen byte msg";
//! aes.encrypt_block(&mut block);
//! aes.decrypt_block(&mut block);
//! assert_eq!(&block, b"sixteen byte msg");
//! ```

mod backend;
pub(crate) mod bitsliced;
mod sbox;
mod schedule;
#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
))]
pub(crate) mod vector;

use crate::arch::dispatch;
use crate::error::sized;
use crate::{Error, Input, cleared_if_long};
pub(crate) use backend::Cipher;
pub(crate) use schedule::RoundKeys;

fn encrypt(keys: &RoundKeys, blocks: &mut [u8]) {
    dispatch!(Vaes512, Vaes256, AesNi | NeonAes; cipher => cipher.encrypt_blocks(keys, blocks));
}

fn decrypt(keys: &RoundKeys, blocks: &mut [u8]) {
    dispatch!(Vaes512, Vaes256, AesNi | NeonAes; cipher => cipher.decrypt_blocks(keys, blocks));
}

macro_rules! block_cipher {
    ($(#[$doc:meta])* $Name:ident, key $len:literal) => {
        $(#[$doc])*
        #[derive(Clone)]
        pub struct $Name(RoundKeys);

        impl $Name {
            /// Expands `key`.
            #[must_use]
            pub fn new(key: &[u8; $len]) -> Self {
                let mut aes = Self(RoundKeys::BLANK);
                aes.0.expand(key);
                aes
            }

            /// Does as [`new`](Self::new), for bytes of unchecked length.
            ///
            /// # Errors
            ///
            #[doc = concat!("[`Error::WrongLength`] unless there are ", $len, " bytes.")]
            pub fn from_slice(key: &[u8]) -> Result<Self, Error> {
                Ok(Self::new(sized(Input::Key, key)?))
            }

            /// Enciphers one block.
            pub fn encrypt_block(&self, block: &mut [u8; 16]) {
                encrypt(&self.0, block);
            }

            /// Deciphers one block.
            pub fn decrypt_block(&self, block: &mut [u8; 16]) {
                decrypt(&self.0, block);
            }

            /// Enciphers each block on its own, several at a time.
            pub fn encrypt_blocks(&self, blocks: &mut [[u8; 16]]) {
                let bytes = blocks.as_flattened_mut();
                cleared_if_long!(Cipher, bytes.len(), encrypt(&self.0, bytes));
            }

            /// Deciphers each block on its own, several at a time.
            pub fn decrypt_blocks(&self, blocks: &mut [[u8; 16]]) {
                let bytes = blocks.as_flattened_mut();
                cleared_if_long!(Cipher, bytes.len(), decrypt(&self.0, bytes));
            }
        }
    };
}

block_cipher! {
    /// An expanded AES-128 key. Wiped on drop.
    Aes128, key 16
}

block_cipher! {
    /// An expanded AES-192 key. Wiped on drop.
    Aes192, key 24
}

block_cipher! {
    /// An expanded AES-256 key. Wiped on drop.
    Aes256, key 32
}
