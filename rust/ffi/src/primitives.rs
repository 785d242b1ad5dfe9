//! AES, ChaCha20 and Poly1305 on their own, for building other modes.

use qedcrypt::aes::{Aes128, Aes192, Aes256};
use qedcrypt::{chacha20, poly1305};

use crate::boundary::{Buffer, Movable, array, bytes, call, create, free, object};
use crate::status::{Failure, Outcome, QEDCRYPT_ERROR_LENGTH, Status};

trait BlockCipher: Send + Sync {
    fn encrypt(&self, blocks: &mut [[u8; 16]]);
    fn decrypt(&self, blocks: &mut [[u8; 16]]);
}

macro_rules! block_ciphers {
    ($($Key:ty),*) => {$(
        impl BlockCipher for $Key {
            fn encrypt(&self, blocks: &mut [[u8; 16]]) {
                self.encrypt_blocks(blocks);
            }

            fn decrypt(&self, blocks: &mut [[u8; 16]]) {
                self.decrypt_blocks(blocks);
            }
        }
    )*};
}

block_ciphers!(Aes128, Aes192, Aes256);

/// An AES key.
pub struct Aes(Box<dyn BlockCipher>);

fn each_block(input: Movable, output: Buffer, apply: impl FnOnce(&mut [[u8; 16]])) -> Outcome {
    if !input.len().is_multiple_of(16) {
        let message = format_args!("`input` has length {}, not a multiple of 16", input.len());
        return Err(Failure::new(QEDCRYPT_ERROR_LENGTH, message));
    }
    output.transform(input, 0, &[], |blocks| {
        apply(blocks.as_chunks_mut().0);
        Ok(())
    })
}

/// Expands a key of 16, 24 or 32 bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_aes_new(
    key: *const u8,
    key_len: usize,
    result: *mut *mut Aes,
) -> Status {
    create(result, || {
        let key = bytes("key", key, key_len)?;
        Ok(Aes(match key_len {
            16 => Box::new(Aes128::from_slice(key)?),
            24 => Box::new(Aes192::from_slice(key)?),
            32 => Box::new(Aes256::from_slice(key)?),
            _ => {
                let message = format_args!("an AES key has 16, 24 or 32 bytes, not {key_len}");
                return Err(Failure::new(QEDCRYPT_ERROR_LENGTH, message));
            }
        }))
    })
}

/// Encrypts each block of 16 bytes on its own. This is no way to encrypt a message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_aes_encrypt(
    aes: *const Aes,
    input: *const u8,
    input_len: usize,
    output: *mut u8,
    output_len: *mut usize,
) -> Status {
    call(|| {
        let (aes, input) = (object("aes", aes)?, Movable::new("input", input, input_len)?);
        each_block(input, Buffer::new("output", output, output_len)?, |blocks| {
            aes.0.encrypt(blocks)
        })
    })
}

/// Decrypts each block of 16 bytes on its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_aes_decrypt(
    aes: *const Aes,
    input: *const u8,
    input_len: usize,
    output: *mut u8,
    output_len: *mut usize,
) -> Status {
    call(|| {
        let (aes, input) = (object("aes", aes)?, Movable::new("input", input, input_len)?);
        each_block(input, Buffer::new("output", output, output_len)?, |blocks| {
            aes.0.decrypt(blocks)
        })
    })
}

/// Wipes and frees a key.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_aes_free(aes: *mut Aes) {
    free(aes);
}

/// XORs `input` with ChaCha20's stream from the block `counter`. The key has 32 bytes, and the
/// nonce 12. On its own this detects no change.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_chacha20(
    key: *const u8,
    key_len: usize,
    nonce: *const u8,
    nonce_len: usize,
    counter: u32,
    input: *const u8,
    input_len: usize,
    output: *mut u8,
    output_len: *mut usize,
) -> Status {
    call(|| {
        let (key, nonce) = (array("key", key, key_len)?, array("nonce", nonce, nonce_len)?);
        let input = Movable::new("input", input, input_len)?;
        Buffer::new("output", output, output_len)?
            .transform(input, 0, &[], |text| chacha20::apply_keystream(&key, &nonce, counter, text))
    })
}

/// Writes the Poly1305 tag of `message`. The key has 32 bytes, and must serve for one message only.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_poly1305(
    key: *const u8,
    key_len: usize,
    message: *const u8,
    message_len: usize,
    tag: *mut u8,
    tag_len: *mut usize,
) -> Status {
    call(|| {
        let (key, message) = (array("key", key, key_len)?, bytes("message", message, message_len)?);
        Buffer::new("tag", tag, tag_len)?.put(&poly1305::mac(&key, message))
    })
}

/// Checks the Poly1305 tag of `message`, in constant time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_poly1305_verify(
    key: *const u8,
    key_len: usize,
    message: *const u8,
    message_len: usize,
    tag: *const u8,
    tag_len: usize,
) -> Status {
    call(|| {
        let (key, message) = (array("key", key, key_len)?, bytes("message", message, message_len)?);
        Ok(poly1305::verify(&key, message, bytes("tag", tag, tag_len)?)?)
    })
}
