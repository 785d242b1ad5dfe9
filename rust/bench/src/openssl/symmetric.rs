//! Hashes and ciphers. Each fetches its algorithm once, and keeps one context until the end.

use std::ffi::{CStr, c_int};
use std::ptr::{null, null_mut};

use super::ffi::*;

pub struct Digest {
    algorithm: Object,
    context: Object,
}

impl Digest {
    pub fn new(name: &CStr) -> Self {
        // SAFETY: the name is terminated, and null selects the defaults.
        unsafe {
            let algorithm = made(EVP_MD_fetch(null_mut(), name.as_ptr(), null()));
            Self { algorithm, context: made(EVP_MD_CTX_new()) }
        }
    }

    fn absorb(&self, message: &[u8]) {
        // SAFETY: both objects are live, and the length is the message's.
        unsafe {
            succeeded(EVP_DigestInit_ex2(self.context, self.algorithm, null()));
            succeeded(EVP_DigestUpdate(self.context, message.as_ptr(), message.len()));
        }
    }

    pub fn hash<'a>(&self, message: &[u8], room: &'a mut [u8; 64]) -> &'a [u8] {
        self.absorb(message);
        let mut len = 0;
        // SAFETY: no digest is longer than 64 bytes.
        succeeded(unsafe { EVP_DigestFinal_ex(self.context, room.as_mut_ptr(), &mut len) });
        &room[..len as usize]
    }

    pub fn squeeze(&self, message: &[u8], output: &mut [u8]) {
        self.absorb(message);
        // SAFETY: the length is the output's.
        succeeded(unsafe { EVP_DigestFinalXOF(self.context, output.as_mut_ptr(), output.len()) });
    }
}

/// A cipher with its key expanded.
pub struct Cipher(Object);

impl Cipher {
    pub fn new(name: &CStr, key: &[u8]) -> Self {
        // SAFETY: the name is terminated, and the key's length is checked before it is read.
        unsafe {
            let algorithm = made(EVP_CIPHER_fetch(null_mut(), name.as_ptr(), null()));
            assert_eq!(EVP_CIPHER_get_key_length(algorithm), length(key));
            let context = made(EVP_CIPHER_CTX_new());
            succeeded(EVP_EncryptInit_ex2(context, algorithm, key.as_ptr(), null(), null()));
            Self(context)
        }
    }

    /// Encrypts in place. A block cipher must get whole blocks.
    pub fn encrypt(&self, text: &mut [u8]) {
        let (len, text) = (length(text), text.as_mut_ptr());
        // SAFETY: nothing is left over from an earlier call, so `len` bytes are written.
        succeeded(unsafe { EVP_EncryptUpdate(self.0, text, &mut 0, text, len) });
    }

    /// Seals in place with an AEAD, and returns the tag.
    pub fn seal(&self, nonce: &[u8; 12], aad: &[u8], text: &mut [u8]) -> [u8; 16] {
        let mut tag = [0; 16];
        // SAFETY: both AEADs take 12 bytes of nonce by default, and write nothing at the end.
        unsafe {
            succeeded(EVP_EncryptInit_ex2(self.0, null_mut(), null(), nonce.as_ptr(), null()));
            succeeded(EVP_EncryptUpdate(self.0, null_mut(), &mut 0, aad.as_ptr(), length(aad)));
            self.encrypt(text);
            succeeded(EVP_EncryptFinal_ex(self.0, tag.as_mut_ptr(), &mut 0));
            succeeded(EVP_CIPHER_CTX_ctrl(self.0, EVP_CTRL_AEAD_GET_TAG, 16, tag.as_mut_ptr()));
        }
        tag
    }
}

fn length(bytes: &[u8]) -> c_int {
    bytes.len().try_into().expect("a short input")
}
