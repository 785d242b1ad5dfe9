//! HMAC and HKDF, with any hash of fixed length.

use qedcrypt::hkdf::Hkdf;
use qedcrypt::{Hash, hmac};
use zeroize::Zeroizing;

use crate::boundary::{Buffer, bytes, call, create, filled, free, object_mut};
use crate::hash::with_hash;
use crate::status::{Outcome, Status};

trait Authenticating: Send + Sync {
    fn update(&mut self, input: &[u8]);
    fn finish(&mut self, tag: Buffer) -> Outcome;
    fn verify(&mut self, tag: &[u8]) -> Outcome;
}

struct Keyed<H: Hash> {
    fresh: hmac::Hmac<H>,
    current: hmac::Hmac<H>,
}

impl<H: Hash> Keyed<H> {
    fn new(key: &[u8]) -> Self {
        let fresh = hmac::Hmac::new(key);
        Self { current: fresh.clone(), fresh }
    }

    fn take(&mut self) -> hmac::Hmac<H> {
        std::mem::replace(&mut self.current, self.fresh.clone())
    }
}

impl<H: Hash> Authenticating for Keyed<H> {
    fn update(&mut self, input: &[u8]) {
        self.current.update(input);
    }

    fn finish(&mut self, tag: Buffer) -> Outcome {
        tag.reserve(H::DIGEST_LEN)?;
        tag.put(self.take().finalize().as_ref())
    }

    fn verify(&mut self, tag: &[u8]) -> Outcome {
        Ok(self.take().verify(tag)?)
    }
}

/// An HMAC in progress, with its key.
pub struct Hmac(Box<dyn Authenticating>);

/// Writes the HMAC of `message`. To check one, use qedcrypt_hmac_verify: memcmp would leak it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hmac(
    hash: u32,
    key: *const u8,
    key_len: usize,
    message: *const u8,
    message_len: usize,
    tag: *mut u8,
    tag_len: *mut usize,
) -> Status {
    call(|| {
        let (key, message) = (bytes("key", key, key_len)?, bytes("message", message, message_len)?);
        let tag = Buffer::new("tag", tag, tag_len)?;
        with_hash!(hash, H => tag.put(&*Zeroizing::new(hmac::Hmac::<H>::mac(key, message))))
    })
}

/// Checks the whole HMAC of `message`, in constant time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hmac_verify(
    hash: u32,
    key: *const u8,
    key_len: usize,
    message: *const u8,
    message_len: usize,
    tag: *const u8,
    tag_len: usize,
) -> Status {
    call(|| {
        let (key, message) = (bytes("key", key, key_len)?, bytes("message", message, message_len)?);
        let tag = bytes("tag", tag, tag_len)?;
        with_hash!(hash, H => {
            let mut hmac = hmac::Hmac::<H>::new(key);
            hmac.update(message);
            Ok(hmac.verify(tag)?)
        })
    })
}

/// Starts an HMAC of an empty message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hmac_new(
    hash: u32,
    key: *const u8,
    key_len: usize,
    result: *mut *mut Hmac,
) -> Status {
    create(result, || {
        let key = bytes("key", key, key_len)?;
        with_hash!(hash, H => Ok(Hmac(Box::new(Keyed::<H>::new(key)))))
    })
}

/// Appends `input` to the message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hmac_update(
    state: *mut Hmac,
    input: *const u8,
    input_len: usize,
) -> Status {
    call(|| {
        object_mut("state", state)?.0.update(bytes("input", input, input_len)?);
        Ok(())
    })
}

/// Writes the tag, and starts again with an empty message and the same key.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hmac_finish(
    state: *mut Hmac,
    tag: *mut u8,
    tag_len: *mut usize,
) -> Status {
    call(|| object_mut("state", state)?.0.finish(Buffer::new("tag", tag, tag_len)?))
}

/// Checks the whole tag in constant time, and whatever the verdict starts again as above.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hmac_finish_verify(
    state: *mut Hmac,
    tag: *const u8,
    tag_len: usize,
) -> Status {
    call(|| object_mut("state", state)?.0.verify(bytes("tag", tag, tag_len)?))
}

/// Wipes and frees a state.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hmac_free(state: *mut Hmac) {
    free(state);
}

/// Fills `output`, of at most 255 digests, by HKDF. `output` may not overlap `info`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hkdf(
    hash: u32,
    salt: *const u8,
    salt_len: usize,
    ikm: *const u8,
    ikm_len: usize,
    info: *const u8,
    info_len: usize,
    output: *mut u8,
    output_len: usize,
) -> Status {
    call(|| {
        let (salt, ikm) = (bytes("salt", salt, salt_len)?, bytes("ikm", ikm, ikm_len)?);
        let info = bytes("info", info, info_len)?;
        with_hash!(hash, H => {
            let hkdf = Hkdf::<H>::new(salt, ikm);
            Ok(hkdf.expand(info, filled("output", output, output_len, &[info])?)?)
        })
    })
}

/// Writes HKDF-Extract(salt, ikm).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hkdf_extract(
    hash: u32,
    salt: *const u8,
    salt_len: usize,
    ikm: *const u8,
    ikm_len: usize,
    prk: *mut u8,
    prk_len: *mut usize,
) -> Status {
    call(|| {
        let (salt, ikm) = (bytes("salt", salt, salt_len)?, bytes("ikm", ikm, ikm_len)?);
        let prk = Buffer::new("prk", prk, prk_len)?;
        with_hash!(hash, H => prk.put(&*Zeroizing::new(Hkdf::<H>::extract(salt, ikm))))
    })
}

/// Fills `output` with HKDF-Expand(prk, info), within the limits of qedcrypt_hkdf.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedcrypt_hkdf_expand(
    hash: u32,
    prk: *const u8,
    prk_len: usize,
    info: *const u8,
    info_len: usize,
    output: *mut u8,
    output_len: usize,
) -> Status {
    call(|| {
        let (prk, info) = (bytes("prk", prk, prk_len)?, bytes("info", info, info_len)?);
        with_hash!(hash, H => {
            let hkdf = Hkdf::<H>::from_prk(prk)?;
            Ok(hkdf.expand(info, filled("output", output, output_len, &[info])?)?)
        })
    })
}
