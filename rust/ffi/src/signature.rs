//! ML-DSA.

use qedcrypt::mldsa::{self, Mu, PreHash};

use crate::boundary::{Buffer, array, bytes, call, create, free, object, object_mut};
use crate::hash;
use crate::keys::{PrivateKey, PublicKey};
use crate::status::{Failure, Outcome, Status};

/// The length of the longest signature.
pub const QEDCRYPT_MAX_SIGNATURE_LEN: usize = 4627;
/// The length of mu, the hash of a public key, a context and a message.
pub const QEDCRYPT_MU_LEN: usize = 64;

/// Computes the mu of a message that arrives in pieces.
pub struct MuHasher(mldsa::MuHasher);

fn pre_hash(id: u32) -> Outcome<PreHash> {
    Ok(match id {
        hash::QEDCRYPT_SHA224 => PreHash::Sha224,
        hash::QEDCRYPT_SHA256 => PreHash::Sha256,
        hash::QEDCRYPT_SHA384 => PreHash::Sha384,
        hash::QEDCRYPT_SHA512 => PreHash::Sha512,
        hash::QEDCRYPT_SHA512_224 => PreHash::Sha512_224,
        hash::QEDCRYPT_SHA512_256 => PreHash::Sha512_256,
        hash::QEDCRYPT_SHA3_224 => PreHash::Sha3_224,
        hash::QEDCRYPT_SHA3_256 => PreHash::Sha3_256,
        hash::QEDCRYPT_SHA3_384 => PreHash::Sha3_384,
        hash::QEDCRYPT_SHA3_512 => PreHash::Sha3_512,
        hash::QEDCRYPT_SHAKE128 => PreHash::Shake128,
        hash::QEDCRYPT_SHAKE256 => PreHash::Shake256,
        _ => return Err(Failure::unknown("a hash", id)),
    })
}

/// Signs `message`, hedged with the operating system's randomness. The context has at most 255
/// bytes, and is empty unless the protocol gives one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_sign(
    key: *const PrivateKey,
    message: *const u8,
    message_len: usize,
    context: *const u8,
    context_len: usize,
    signature: *mut u8,
    signature_len: *mut usize,
) -> Status {
    call(|| {
        let message = bytes("message", message, message_len)?;
        let context = bytes("context", context, context_len)?;
        let signature = Buffer::new("signature", signature, signature_len)?;
        signature.put(&object("key", key)?.0.sign(message, context)?)
    })
}

/// Returns QEDCRYPT_OK only if `signature` is valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_verify(
    key: *const PublicKey,
    message: *const u8,
    message_len: usize,
    context: *const u8,
    context_len: usize,
    signature: *const u8,
    signature_len: usize,
) -> Status {
    call(|| {
        let message = bytes("message", message, message_len)?;
        let context = bytes("context", context, context_len)?;
        let signature = bytes("signature", signature, signature_len)?;
        Ok(object("key", key)?.0.verify(message, context, signature)?)
    })
}

/// Starts on the mu of an empty message. A signature of it is an ordinary one of that message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_mu_hasher_new(
    key: *const PublicKey,
    context: *const u8,
    context_len: usize,
    result: *mut *mut MuHasher,
) -> Status {
    create(result, || {
        let context = bytes("context", context, context_len)?;
        Ok(MuHasher(object("key", key)?.0.mu_hasher(context)?))
    })
}

/// Appends `input` to the message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_mu_hasher_update(
    hasher: *mut MuHasher,
    input: *const u8,
    input_len: usize,
) -> Status {
    call(|| {
        object_mut("hasher", hasher)?.0.update(bytes("input", input, input_len)?);
        Ok(())
    })
}

/// Writes the mu of the message so far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_mu_hasher_value(
    hasher: *const MuHasher,
    mu: *mut u8,
    mu_len: *mut usize,
) -> Status {
    call(|| {
        let (hasher, mu) = (object("hasher", hasher)?, Buffer::new("mu", mu, mu_len)?);
        mu.put(hasher.0.clone().finalize().as_bytes())
    })
}

/// Wipes and frees a hasher.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_mu_hasher_free(hasher: *mut MuHasher) {
    free(hasher);
}

/// Writes the mu of HashML-DSA, for a message whose `digest` under `hash` the caller has computed.
/// SHAKE128's has 32 bytes, and SHAKE256's 64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_mu_of_digest(
    key: *const PublicKey,
    hash: u32,
    digest: *const u8,
    digest_len: usize,
    context: *const u8,
    context_len: usize,
    mu: *mut u8,
    mu_len: *mut usize,
) -> Status {
    call(|| {
        let digest = bytes("digest", digest, digest_len)?;
        let context = bytes("context", context, context_len)?;
        let (key, mu) = (object("key", key)?, Buffer::new("mu", mu, mu_len)?);
        mu.put(key.0.mu_of_digest(pre_hash(hash)?, digest, context)?.as_bytes())
    })
}

/// Signs what `mu` stands for, hedged with the operating system's randomness.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_sign_mu(
    key: *const PrivateKey,
    mu: *const u8,
    mu_len: usize,
    signature: *mut u8,
    signature_len: *mut usize,
) -> Status {
    call(|| {
        let mu = Mu::new(&*array("mu", mu, mu_len)?);
        let signature = Buffer::new("signature", signature, signature_len)?;
        signature.put(&object("key", key)?.0.sign_mu(&mu)?)
    })
}

/// Does the same with 32 random bytes from the caller. With 32 zeros, signing is deterministic.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_sign_mu_with_randomness(
    key: *const PrivateKey,
    mu: *const u8,
    mu_len: usize,
    randomness: *const u8,
    randomness_len: usize,
    signature: *mut u8,
    signature_len: *mut usize,
) -> Status {
    call(|| {
        let mu = Mu::new(&*array("mu", mu, mu_len)?);
        let randomness = array("randomness", randomness, randomness_len)?;
        let signature = Buffer::new("signature", signature, signature_len)?;
        signature.put(&object("key", key)?.0.sign_mu_with_randomness(&mu, &randomness)?)
    })
}

/// Returns QEDCRYPT_OK only if `signature` is valid for what `mu` stands for.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_verify_mu(
    key: *const PublicKey,
    mu: *const u8,
    mu_len: usize,
    signature: *const u8,
    signature_len: usize,
) -> Status {
    call(|| {
        let mu = Mu::new(&*array("mu", mu, mu_len)?);
        Ok(object("key", key)?.0.verify_mu(&mu, bytes("signature", signature, signature_len)?)?)
    })
}
