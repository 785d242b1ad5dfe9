//! Keys, and the contexts that make and use them. A context serves for any number of calls.

use std::ffi::CStr;
use std::ptr::{null, null_mut};

use super::ffi::*;

/// Stops the import of an ML-KEM private key from running a whole exchange as a test, which
/// FIPS 203 does not ask for.
pub fn skip_pairwise_test() {
    // SAFETY: the strings are terminated, and the provider is never unloaded.
    unsafe {
        let provider = made(OSSL_PROVIDER_load(null_mut(), c"default".as_ptr()));
        let (name, value) = (c"ml-kem.import_pct_type".as_ptr(), c"none".as_ptr());
        succeeded(OSSL_PROVIDER_add_conf_parameter(provider, name, value));
    }
}

/// Makes private keys from seeds.
pub struct Generator(Context);

impl Generator {
    pub fn new(algorithm: &CStr) -> Self {
        let context = Context::named(algorithm);
        // SAFETY: the context is live.
        succeeded(unsafe { EVP_PKEY_keygen_init(context.0) });
        Self(context)
    }

    pub fn key(&self, seed: &[u8]) -> Key {
        self.0.set(c"seed", seed);
        let mut key = null_mut();
        // SAFETY: the context is live.
        succeeded(unsafe { EVP_PKEY_generate(self.0.0, &mut key) });
        Key(key)
    }
}

/// Parses encoded keys.
pub struct Importer(Context);

impl Importer {
    pub fn new(algorithm: &CStr) -> Self {
        let context = Context::named(algorithm);
        // SAFETY: the context is live.
        succeeded(unsafe { EVP_PKEY_fromdata_init(context.0) });
        Self(context)
    }

    pub fn public(&self, bytes: &[u8]) -> Key {
        self.import(c"pub", bytes)
    }

    pub fn private(&self, bytes: &[u8]) -> Key {
        self.import(c"priv", bytes)
    }

    fn import(&self, part: &'static CStr, bytes: &[u8]) -> Key {
        let (mut key, params) = (null_mut(), Param::list(part, bytes));
        let selection = if part == c"pub" { EVP_PKEY_PUBLIC_KEY } else { EVP_PKEY_KEYPAIR };
        // SAFETY: the context is live, and the list is terminated.
        succeeded(unsafe { EVP_PKEY_fromdata(self.0.0, &mut key, selection, params.as_ptr()) });
        Key(key)
    }
}

/// A signature algorithm, fetched once and kept until the end.
#[derive(Clone, Copy)]
pub struct Scheme(Object);

impl Scheme {
    pub fn new(algorithm: &CStr) -> Self {
        // SAFETY: the name is terminated, and null selects the defaults.
        Self(made(unsafe { EVP_SIGNATURE_fetch(null_mut(), algorithm.as_ptr(), null()) }))
    }
}

pub struct Key(Object);

impl Key {
    pub fn public_bytes<'a>(&self, room: &'a mut [u8]) -> &'a [u8] {
        let mut len = room.len();
        // SAFETY: the key is live, and `len` bounds what is written.
        succeeded(unsafe { EVP_PKEY_get_raw_public_key(self.0, room.as_mut_ptr(), &mut len) });
        &room[..len]
    }

    /// Returns a context, which holds its own reference to the key, after `init` on it.
    fn context(&self, init: impl FnOnce(Object) -> i32) -> Context {
        // SAFETY: the key is live.
        let context = made(unsafe { EVP_PKEY_CTX_new_from_pkey(null_mut(), self.0, null()) });
        succeeded(init(context));
        Context(context)
    }

    pub fn encapsulator(&self) -> Context {
        // SAFETY: the context is live.
        self.context(|context| unsafe { EVP_PKEY_encapsulate_init(context, null()) })
    }

    pub fn decapsulator(&self) -> Context {
        // SAFETY: the context is live.
        self.context(|context| unsafe { EVP_PKEY_decapsulate_init(context, null()) })
    }

    pub fn signer(&self, scheme: Scheme, randomness: &[u8]) -> Context {
        let params = Param::list(c"test-entropy", randomness);
        // SAFETY: both objects are live, and the list is terminated.
        self.context(|context| unsafe {
            EVP_PKEY_sign_message_init(context, scheme.0, params.as_ptr())
        })
    }

    pub fn verifier(&self, scheme: Scheme) -> Context {
        // SAFETY: both objects are live.
        self.context(|context| unsafe { EVP_PKEY_verify_message_init(context, scheme.0, null()) })
    }

    pub fn exchanger(&self) -> Context {
        // SAFETY: the context is live.
        self.context(|context| unsafe { EVP_PKEY_derive_init(context) })
    }
}

impl Drop for Key {
    fn drop(&mut self) {
        // SAFETY: this value owns one reference.
        unsafe { EVP_PKEY_free(self.0) }
    }
}

/// OpenSSL refuses a call for which the context was not made.
pub struct Context(Object);

impl Context {
    fn named(algorithm: &CStr) -> Self {
        // SAFETY: the name is terminated, and null selects the defaults.
        Self(made(unsafe { EVP_PKEY_CTX_new_from_name(null_mut(), algorithm.as_ptr(), null()) }))
    }

    fn set(&self, name: &'static CStr, bytes: &[u8]) {
        // SAFETY: the context is live, and the list is terminated.
        succeeded(unsafe { EVP_PKEY_CTX_set_params(self.0, Param::list(name, bytes).as_ptr()) });
    }

    /// Returns the ciphertext and the secret.
    pub fn encapsulate<'a>(&self, randomness: &[u8], room: &'a mut [u8]) -> (&'a [u8], [u8; 32]) {
        self.set(c"ikme", randomness);
        let (mut len, mut secret) = (room.len(), [0; 32]);
        // SAFETY: the lengths bound what is written.
        succeeded(unsafe {
            EVP_PKEY_encapsulate(self.0, room.as_mut_ptr(), &mut len, secret.as_mut_ptr(), &mut 32)
        });
        (&room[..len], secret)
    }

    pub fn decapsulate(&self, ciphertext: &[u8]) -> [u8; 32] {
        let (mut secret, len) = ([0; 32], ciphertext.len());
        // SAFETY: the lengths are those of the buffers.
        succeeded(unsafe {
            EVP_PKEY_decapsulate(self.0, secret.as_mut_ptr(), &mut 32, ciphertext.as_ptr(), len)
        });
        secret
    }

    pub fn sign<'a>(&self, message: &[u8], room: &'a mut [u8]) -> &'a [u8] {
        let mut len = room.len();
        // SAFETY: the lengths are those of the buffers.
        succeeded(unsafe {
            EVP_PKEY_sign(self.0, room.as_mut_ptr(), &mut len, message.as_ptr(), message.len())
        });
        &room[..len]
    }

    pub fn verify(&self, message: &[u8], signature: &[u8]) -> bool {
        let (start, len) = (signature.as_ptr(), signature.len());
        // SAFETY: the lengths are those of the buffers.
        unsafe { EVP_PKEY_verify(self.0, start, len, message.as_ptr(), message.len()) == 1 }
    }

    pub fn exchange(&self, peer: &Key) -> [u8; 32] {
        let mut secret = [0; 32];
        // SAFETY: both objects are live, and the length is the secret's.
        unsafe {
            succeeded(EVP_PKEY_derive_set_peer_ex(self.0, peer.0, 0));
            succeeded(EVP_PKEY_derive(self.0, secret.as_mut_ptr(), &mut 32));
        }
        secret
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: this value owns the context.
        unsafe { EVP_PKEY_CTX_free(self.0) }
    }
}
