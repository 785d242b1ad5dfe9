//! AES-GCM and ChaCha20-Poly1305.

use qedcrypt::aes_gcm::{Aes128Gcm, Aes192Gcm, Aes256Gcm};
use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
use qedcrypt::{Error, Input};

use crate::boundary::{Buffer, Movable, array, bytes, call, create, free, object};
use crate::status::{Failure, Status};

/// AES-128-GCM.
pub const QEDCRYPT_AES_128_GCM: u32 = 21;
/// AES-192-GCM. HPKE does not have it.
pub const QEDCRYPT_AES_192_GCM: u32 = 22;
/// AES-256-GCM.
pub const QEDCRYPT_AES_256_GCM: u32 = 23;
/// ChaCha20-Poly1305.
pub const QEDCRYPT_CHACHA20_POLY1305: u32 = 24;
/// The length of a whole tag.
pub const QEDCRYPT_TAG_LEN: usize = 16;

trait Cipher: Send + Sync {
    fn seal(&self, nonce: &[u8], aad: &[u8], buffer: &mut [u8]) -> Result<(), Error>;
    fn open(&self, nonce: &[u8], aad: &[u8], text: &mut [u8], tag: &[u8]) -> Result<(), Error>;
}

macro_rules! ciphers {
    ($($Key:ty: $nonce:expr;)*) => {$(
        impl Cipher for $Key {
            fn seal(&self, nonce: &[u8], aad: &[u8], buffer: &mut [u8]) -> Result<(), Error> {
                self.seal_in_place($nonce(nonce)?, aad, buffer)
            }

            fn open(
                &self,
                nonce: &[u8],
                aad: &[u8],
                text: &mut [u8],
                tag: &[u8],
            ) -> Result<(), Error> {
                self.open_detached($nonce(nonce)?, aad, text, tag)
            }
        }
    )*};
}

ciphers! {
    Aes128Gcm: Ok;
    Aes192Gcm: Ok;
    Aes256Gcm: Ok;
    ChaCha20Poly1305: twelve_bytes;
}

fn twelve_bytes(nonce: &[u8]) -> Result<&[u8; 12], Error> {
    nonce.try_into().or(Err(Error::WrongLength {
        input: Input::Nonce,
        expected: 12,
        actual: nonce.len(),
    }))
}

/// An AEAD's key.
pub struct Aead {
    cipher: Box<dyn Cipher>,
    tag_len: usize,
}

/// Expands `key`. `tag_len` is QEDCRYPT_TAG_LEN, or for AES-GCM also 4, 8 or 12 to 15.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_aead_new(
    algorithm: u32,
    key: *const u8,
    key_len: usize,
    tag_len: usize,
    result: *mut *mut Aead,
) -> Status {
    macro_rules! gcm {
        ($Key:ty) => {
            Box::new(<$Key>::with_tag_len(&*array("key", key, key_len)?, tag_len)?)
        };
    }
    create(result, || {
        let cipher: Box<dyn Cipher> = match algorithm {
            QEDCRYPT_AES_128_GCM => gcm!(Aes128Gcm),
            QEDCRYPT_AES_192_GCM => gcm!(Aes192Gcm),
            QEDCRYPT_AES_256_GCM => gcm!(Aes256Gcm),
            QEDCRYPT_CHACHA20_POLY1305 if tag_len != QEDCRYPT_TAG_LEN => {
                let (expected, actual) = (QEDCRYPT_TAG_LEN, tag_len);
                return Err(Error::WrongLength { input: Input::Tag, expected, actual }.into());
            }
            QEDCRYPT_CHACHA20_POLY1305 => {
                Box::new(ChaCha20Poly1305::from_slice(bytes("key", key, key_len)?)?)
            }
            _ => return Err(Failure::unknown("an AEAD", algorithm)),
        };
        Ok(Aead { cipher, tag_len })
    })
}

/// Writes the ciphertext and then the tag. Never use a nonce twice with one key. It has 12 bytes,
/// or for AES-GCM any other number but 0. `sealed` may overlap `message`, but no other input.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_aead_seal(
    aead: *const Aead,
    nonce: *const u8,
    nonce_len: usize,
    aad: *const u8,
    aad_len: usize,
    message: *const u8,
    message_len: usize,
    sealed: *mut u8,
    sealed_len: *mut usize,
) -> Status {
    call(|| {
        let Aead { cipher, tag_len } = object("aead", aead)?;
        let (nonce, aad) = (bytes("nonce", nonce, nonce_len)?, bytes("aad", aad, aad_len)?);
        let message = Movable::new("message", message, message_len)?;
        let sealed = Buffer::new("sealed", sealed, sealed_len)?;
        sealed.transform(message, *tag_len, &[nonce, aad], |buffer| cipher.seal(nonce, aad, buffer))
    })
}

/// Checks and decrypts. `message` may overlap `sealed`, but no other input. After an error it holds
/// no plaintext, and if it is `sealed` itself, that is unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_aead_open(
    aead: *const Aead,
    nonce: *const u8,
    nonce_len: usize,
    aad: *const u8,
    aad_len: usize,
    sealed: *const u8,
    sealed_len: usize,
    message: *mut u8,
    message_len: *mut usize,
) -> Status {
    call(|| {
        let Aead { cipher, tag_len } = object("aead", aead)?;
        let (nonce, aad) = (bytes("nonce", nonce, nonce_len)?, bytes("aad", aad, aad_len)?);
        let (text, tag) = Movable::new("sealed", sealed, sealed_len)?.split_tag(*tag_len)?;
        let message = Buffer::new("message", message, message_len)?;
        message.transform(text, 0, &[nonce, aad], |text| cipher.open(nonce, aad, text, &tag))
    })
}

/// Wipes and frees a key.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_aead_free(aead: *mut Aead) {
    free(aead);
}
