//! The `zeroize` crate's traits. Secrets are wiped on drop with or without them.

use crate::storage::wipe;
use zeroize::{Zeroize, ZeroizeOnDrop};

macro_rules! wiped_on_drop {
    ($($Type:ty $(where $P:ident: $Bound:path)?;)*) => {
        $(impl$(<$P: $Bound>)? ZeroizeOnDrop for $Type {})*
    };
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

#[cfg(feature = "pkcs8")]
wiped_on_drop! {
    crate::keys::PrivateKey; crate::keys::SharedSecret;
}

#[cfg(feature = "aes")]
mod aes {
    use super::*;
    use crate::aes;

    wiped_on_drop! {
        aes::Aes128; aes::Aes192; aes::Aes256;
    }
}

#[cfg(feature = "aes-gcm")]
mod aes_gcm {
    use super::*;
    use crate::aes_gcm;

    wiped_on_drop! {
        aes_gcm::Aes128Gcm; aes_gcm::Aes192Gcm; aes_gcm::Aes256Gcm;
    }
}

#[cfg(feature = "chacha20poly1305")]
mod chacha20poly1305 {
    use super::*;
    use crate::chacha20poly1305;

    wiped_on_drop! {
        chacha20poly1305::ChaCha20Poly1305;
    }
}

#[cfg(feature = "frodokem")]
mod frodokem {
    use super::*;
    use crate::frodokem;

    wiped_on_drop! {
        frodokem::DecapsulationKey<P> where P: frodokem::ParameterSet;
    }

    plain_bytes! {
        frodokem::SharedSecret<P> where P: frodokem::ParameterSet;
        frodokem::ExpandedKey<P> where P: frodokem::ParameterSet;
    }
}

#[cfg(feature = "hkdf")]
mod hkdf {
    use super::*;
    use crate::{Hash, hkdf};

    wiped_on_drop! {
        hkdf::Hkdf<H> where H: Hash;
    }
}

#[cfg(feature = "hmac")]
mod hmac {
    use super::*;
    use crate::{Hash, hmac};

    wiped_on_drop! {
        hmac::Hmac<H> where H: Hash;
    }
}

#[cfg(feature = "hpke")]
mod hpke {
    use super::*;
    use crate::hpke::{Receiver, Sender, aead::Aead, kdf::Kdf, kem::AnyPrivateKey};

    wiped_on_drop! {
        AnyPrivateKey;
    }

    impl<F: Kdf, A: Aead> ZeroizeOnDrop for Sender<F, A> {}

    impl<F: Kdf, A: Aead> ZeroizeOnDrop for Receiver<F, A> {}
}

#[cfg(feature = "mldsa")]
mod mldsa {
    use super::*;
    use crate::mldsa;

    wiped_on_drop! {
        mldsa::SigningKey<P> where P: mldsa::ParameterSet;
        mldsa::MuHasher;
    }

    plain_bytes! {
        mldsa::ExpandedKey<P> where P: mldsa::ParameterSet;
    }
}

#[cfg(feature = "mlkem")]
mod mlkem {
    use super::*;
    use crate::mlkem;

    wiped_on_drop! {
        mlkem::DecapsulationKey<P> where P: mlkem::ParameterSet;
    }

    plain_bytes! {
        mlkem::SharedSecret;
        mlkem::ExpandedKey<P> where P: mlkem::ParameterSet;
    }
}

#[cfg(feature = "sha2")]
mod sha2 {
    use super::*;
    use crate::sha2;

    wiped_on_drop! {
        sha2::Sha224; sha2::Sha256; sha2::Sha384; sha2::Sha512;
        sha2::Sha512_224; sha2::Sha512_256;
    }
}

#[cfg(feature = "sha3")]
mod sha3 {
    use super::*;
    use crate::sha3;

    wiped_on_drop! {
        sha3::Sha3_224; sha3::Sha3_256; sha3::Sha3_384; sha3::Sha3_512;
        sha3::Shake128; sha3::Shake128Reader; sha3::Shake256; sha3::Shake256Reader;
    }
}

#[cfg(feature = "x25519")]
mod x25519 {
    use super::*;
    use crate::x25519;

    wiped_on_drop! {
        x25519::PrivateKey;
    }

    plain_bytes! {
        x25519::SharedSecret;
    }
}

#[cfg(feature = "xwing")]
mod xwing {
    use super::*;
    use crate::xwing;

    wiped_on_drop! {
        xwing::DecapsulationKey;
    }
}
