//! The `aead` crate's traits, with nonces of 12 bytes and tags of 16.

#[cfg(feature = "aes-gcm")]
use crate::aes_gcm::{Aes128Gcm, Aes192Gcm, Aes256Gcm};
#[cfg(feature = "chacha20poly1305")]
use crate::chacha20poly1305::ChaCha20Poly1305;
use aead::consts::{U12, U16, U24, U32};
use aead::inout::InOutBuf;
use aead::{AeadCore, AeadInOut, Error, Key, KeyInit, KeySizeUser, Nonce, Tag, TagPosition};

macro_rules! aeads {
    ($($Aead:ident, key $KeySize:ty, $has_whole_tags:expr;)*) => {$(
        impl KeySizeUser for $Aead {
            type KeySize = $KeySize;
        }

        impl KeyInit for $Aead {
            fn new(key: &Key<Self>) -> Self {
                Self::new(&key.0)
            }
        }

        impl AeadCore for $Aead {
            type NonceSize = U12;
            type TagSize = U16;
            const TAG_POSITION: TagPosition = TagPosition::Postfix;
        }

        /// Both directions fail with a key that was made for shorter tags.
        impl AeadInOut for $Aead {
            fn encrypt_inout_detached(
                &self,
                nonce: &Nonce<Self>,
                aad: &[u8],
                buffer: InOutBuf<'_, '_, u8>,
            ) -> Result<Tag<Self>, Error> {
                if !$has_whole_tags(self) {
                    return Err(Error);
                }
                let message = buffer.into_out_with_copied_in();
                let tag = self.seal_detached(&nonce.0, aad, message).map_err(|_| Error)?;
                tag.as_bytes().try_into().map_err(|_| Error)
            }

            fn decrypt_inout_detached(
                &self,
                nonce: &Nonce<Self>,
                aad: &[u8],
                buffer: InOutBuf<'_, '_, u8>,
                tag: &Tag<Self>,
            ) -> Result<(), Error> {
                let message = buffer.into_out_with_copied_in();
                self.open_detached(&nonce.0, aad, message, tag).map_err(|_| Error)
            }
        }
    )*};
}

#[cfg(feature = "aes-gcm")]
aeads! {
    Aes128Gcm, key U16, |key: &Self| key.tag_len() == 16;
    Aes192Gcm, key U24, |key: &Self| key.tag_len() == 16;
    Aes256Gcm, key U32, |key: &Self| key.tag_len() == 16;
}

#[cfg(feature = "chacha20poly1305")]
aeads! {
    ChaCha20Poly1305, key U32, |_| true;
}
