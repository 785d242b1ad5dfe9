//! Every public type crosses threads, and can be printed. This only has to compile.

use std::fmt::Debug;

use qedcrypt::frodokem::{self, FrodoKem976Aes};
use qedcrypt::hpke::{self, aead::AnyAead, kdf::AnyKdf, kem};
use qedcrypt::mldsa::{self, MlDsa65};
use qedcrypt::mlkem::{self, MlKem768};
use qedcrypt::{aes, aes_gcm, chacha20poly1305, hkdf, hmac, sha2, sha3, x25519, xwing};

const fn shareable<T: Send + Sync + Unpin + Debug>() {}

macro_rules! shareable {
    ($($Type:ty),+ $(,)?) => {
        const _: () = { $(shareable::<$Type>();)+ };
    };
}

shareable!(qedcrypt::Error, qedcrypt::Backend, qedcrypt::Tag);
shareable!(sha2::Sha256, sha2::Sha512, sha3::Sha3_256, sha3::Shake128, sha3::Shake128Reader);
shareable!(hmac::Hmac<sha2::Sha256>, hkdf::Hkdf<sha3::Sha3_512>);
shareable!(aes::Aes128, aes_gcm::Aes256Gcm, chacha20poly1305::ChaCha20Poly1305);
shareable!(mlkem::DecapsulationKey<MlKem768>, mlkem::EncapsulationKey<MlKem768>);
shareable!(mlkem::Ciphertext<MlKem768>, mlkem::ExpandedKey<MlKem768>, mlkem::SharedSecret);
shareable!(x25519::PrivateKey, x25519::PublicKey, x25519::SharedSecret);
shareable!(xwing::DecapsulationKey, xwing::EncapsulationKey, xwing::Ciphertext);
shareable!(hpke::Suite, hpke::Encapsulation, hpke::Mode<kem::AnyPrivateKey>, hpke::Psk);
shareable!(hpke::Sender<AnyKdf, AnyAead>, hpke::Receiver<AnyKdf, AnyAead>);
shareable!(kem::AnyPrivateKey, kem::AnyPublicKey);
shareable!(mldsa::SigningKey<MlDsa65>, mldsa::VerifyingKey<MlDsa65>, mldsa::Signature<MlDsa65>);
shareable!(mldsa::ExpandedKey<MlDsa65>, mldsa::Mu, mldsa::MuHasher, mldsa::PreHash);
shareable!(mldsa::SignedMessage<MlDsa65>, mlkem::Encapsulated<MlKem768>);
shareable!(frodokem::DecapsulationKey<FrodoKem976Aes>, frodokem::ExpandedKey<FrodoKem976Aes>);
shareable!(frodokem::EncapsulationKey<FrodoKem976Aes>, frodokem::Ciphertext<FrodoKem976Aes>);
shareable!(frodokem::SharedSecret<FrodoKem976Aes>);
#[cfg(feature = "pkcs8")]
mod keys {
    use qedcrypt::keys::{Algorithm, Error, Key, PrivateKey, PublicKey, SharedSecret};

    use super::shareable;

    shareable!(Algorithm, Error, Key, PrivateKey, PublicKey, SharedSecret);
}
