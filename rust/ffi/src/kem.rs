//! Agreeing on a secret: ML-KEM, X-Wing, FrodoKEM and X25519.

use qedcrypt::keys::{self, Algorithm, SharedSecret};
use qedcrypt::x25519;

use crate::boundary::{Buffer, bytes, call, object};
use crate::keys::{PrivateKey, PublicKey};
use crate::status::{Outcome, Status};

/// The length of the longest shared secret.
pub const QEDCRYPT_MAX_SECRET_LEN: usize = 32;
/// The length of the longest ciphertext, but for FrodoKEM's. It bounds HPKE's `enc` too.
pub const QEDCRYPT_MAX_CIPHERTEXT_LEN: usize = 1568;
/// The length of FrodoKEM's longest ciphertext.
pub const QEDCRYPT_MAX_FRODOKEM_CIPHERTEXT_LEN: usize = 21696;

/// Writes both results or neither, and tells the caller each length that is too small.
fn put_both(result: &(Vec<u8>, SharedSecret), ciphertext: Buffer, secret: Buffer) -> Outcome {
    ciphertext.reserve(result.0.len()).and(secret.reserve(result.1.as_bytes().len()))?;
    ciphertext.put(&result.0)?;
    secret.put(result.1.as_bytes())
}

/// Writes a new secret, and the ciphertext that carries it to the key's owner. X25519 does this as
/// HPKE's DHKEM(X25519, HKDF-SHA256).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_encapsulate(
    key: *const PublicKey,
    ciphertext: *mut u8,
    ciphertext_len: *mut usize,
    secret: *mut u8,
    secret_len: *mut usize,
) -> Status {
    call(|| {
        let ciphertext = Buffer::new("ciphertext", ciphertext, ciphertext_len)?;
        let secret = Buffer::new("secret", secret, secret_len)?;
        put_both(&object("key", key)?.0.encapsulate()?, ciphertext, secret)
    })
}

/// Does the same with the caller's randomness, which must be secret and used once: 32 bytes, but 64
/// for X-Wing, and for FrodoKEM those of u and the salt.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_encapsulate_deterministic(
    key: *const PublicKey,
    randomness: *const u8,
    randomness_len: usize,
    ciphertext: *mut u8,
    ciphertext_len: *mut usize,
    secret: *mut u8,
    secret_len: *mut usize,
) -> Status {
    call(|| {
        let randomness = bytes("randomness", randomness, randomness_len)?;
        let ciphertext = Buffer::new("ciphertext", ciphertext, ciphertext_len)?;
        let secret = Buffer::new("secret", secret, secret_len)?;
        put_both(&object("key", key)?.0.encapsulate_deterministic(randomness)?, ciphertext, secret)
    })
}

/// Writes the secret that `ciphertext` carries. One that was changed, or made for another key,
/// gives an unrelated secret and no error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_decapsulate(
    key: *const PrivateKey,
    ciphertext: *const u8,
    ciphertext_len: usize,
    secret: *mut u8,
    secret_len: *mut usize,
) -> Status {
    call(|| {
        let ciphertext = bytes("ciphertext", ciphertext, ciphertext_len)?;
        let secret = Buffer::new("secret", secret, secret_len)?;
        secret.put(object("key", key)?.0.decapsulate(ciphertext)?.as_bytes())
    })
}

/// Writes the plain X25519 secret of two keys. It is not uniform: derive keys from it with HKDF.
/// A peer of low order gives QEDCRYPT_ERROR_KEY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_x25519_exchange(
    key: *const PrivateKey,
    peer: *const PublicKey,
    secret: *mut u8,
    secret_len: *mut usize,
) -> Status {
    call(|| {
        let (key, peer) = (&object("key", key)?.0, &object("peer", peer)?.0);
        let wrong = |actual| keys::Error::WrongAlgorithm { expected: Algorithm::X25519, actual };
        let key = key.downcast_ref::<x25519::PrivateKey>().ok_or(wrong(key.algorithm()))?;
        let peer = peer.downcast_ref().ok_or(wrong(peer.algorithm()))?;
        Buffer::new("secret", secret, secret_len)?.put(key.exchange(peer)?.as_bytes())
    })
}
