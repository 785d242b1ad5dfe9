//! The `zeroize` crate's traits. Secrets are wiped on drop with or without them.

use crate::hpke::{Receiver, Sender, aead::Aead, kdf::Kdf, kem::AnyPrivateKey};
use crate::storage::wipe;
use crate::{Hash, aes, aes_gcm, chacha20poly1305, frodokem, hkdf, hmac, mldsa, mlkem};
use crate::{sha2, sha3, x25519, xwing};
use zeroize::{Zeroize, ZeroizeOnDrop};

macro_rules! wiped_on_drop {
    ($($Type:ty $(where $P:ident: $Bound:path)?;)*) => {
        $(impl$(<$P: $Bound>)? ZeroizeOnDrop for $Type {})*
    };
}

wiped_on_drop! {
    sha2::Sha224; sha2::Sha256; sha2::Sha384; sha2::Sha512; sha2::Sha512_224; sha2::Sha512_256;
    sha3::Sha3_224; sha3::Sha3_256; sha3::Sha3_384; sha3::Sha3_512;
    sha3::Shake128; sha3::Shake128Reader; sha3::Shake256; sha3::Shake256Reader;
    hmac::Hmac<H> where H: Hash;
    hkdf::Hkdf<H> where H: Hash;
    aes::Aes128; aes::Aes192; aes::Aes256;
    aes_gcm::Aes128Gcm; aes_gcm::Aes192Gcm; aes_gcm::Aes256Gcm;
    chacha20poly1305::ChaCha20Poly1305;
    mlkem::DecapsulationKey<P> where P: mlkem::ParameterSet;
    mldsa::SigningKey<P> where P: mldsa::ParameterSet;
    mldsa::MuHasher;
    frodokem::DecapsulationKey<P> where P: frodokem::ParameterSet;
    x25519::PrivateKey; xwing::DecapsulationKey; AnyPrivateKey;
}

impl<F: Kdf, A: Aead> ZeroizeOnDrop for Sender<F, A> {}

impl<F: Kdf, A: Aead> ZeroizeOnDrop for Receiver<F, A> {}

#[cfg(feature = "pkcs8")]
wiped_on_drop! {
    crate::keys::PrivateKey; crate::keys::SharedSecret;
}

/// Only plain bytes can be wiped early: a key that was would go on working, with a known secret.
macro_rules! plain_bytes {
    ($($Type:ty $(where $P:ident: $Bound:path)?;)*) => {$(
        wiped_on_drop!($Type $(where $P: $Bound)?;);

        impl$(<$P: $Bound>)? Zeroize for $Type {
            fn zeroize(&mut self) {
                wipe(&mut self.0);
            }
        }
    )*};
}

plain_bytes! {
    mlkem::SharedSecret;
    x25519::SharedSecret;
    frodokem::SharedSecret<P> where P: frodokem::ParameterSet;
    mlkem::ExpandedKey<P> where P: mlkem::ParameterSet;
    mldsa::ExpandedKey<P> where P: mldsa::ParameterSet;
    frodokem::ExpandedKey<P> where P: frodokem::ParameterSet;
}
