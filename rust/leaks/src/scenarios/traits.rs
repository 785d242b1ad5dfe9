//! The adapters to other crates' traits, and the functions that take the caller's generator.

use aead::AeadInOut;
use digest::{Digest, ExtendableOutput, KeyInit, Mac};
use getrandom::SysRng;
use getrandom::rand_core::UnwrapErr;
use kem::{Decapsulate, Encapsulate, Generate, KeyExport, TryKeyInit};
use qedcrypt::aes_gcm::Aes256Gcm;
use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
use qedcrypt::hmac::Hmac;
use qedcrypt::hpke::{Mode, Suite, aead::Aes128Gcm, kdf::HkdfSha256, kem::DhKemX25519};
use qedcrypt::mldsa::{MlDsa65, Signature, SigningKey};
use qedcrypt::mlkem::MlKem768;
use qedcrypt::sha2::Sha256;
use qedcrypt::sha3::Shake256;
use qedcrypt::{x25519, xwing};
use signature::{RandomizedSigner, Signer};

use super::mldsa::RESPONSE;
use crate::secrets::{expect_secret, publish, published, secret};

pub fn adapters() {
    let key = secret::<32>();
    expect_secret(&<Sha256 as Digest>::digest(key));
    let mut output = [0; 50];
    Shake256::digest_xof(key, &mut output);
    expect_secret(&output);
    let hmac = <Hmac<Sha256> as KeyInit>::new_from_slice(&key).expect("any length");
    expect_secret(&Mac::finalize(hmac.chain_update(b"message")).into_bytes());

    seal_and_open::<Aes256Gcm>();
    seal_and_open::<ChaCha20Poly1305>();
    exchange::<MlKem768>();
    exchange::<xwing::XWing>();

    let key = SigningKey::<MlDsa65>::generate_from_rng(&mut UnwrapErr(SysRng));
    let message = secret::<40>();
    let signatures: [Signature<MlDsa65>; 2] =
        [Signer::sign(&key, &message), key.sign_with_rng(&mut UnwrapErr(SysRng), &message)];
    for signature in signatures {
        expect_secret(&signature.as_bytes()[RESPONSE]);
    }
}

fn seal_and_open<A: AeadInOut + KeyInit>() {
    let aead = A::new_from_slice(&secret::<32>()).expect("a key's length");
    let (nonce, mut text) = (Default::default(), secret::<100>());
    let mut tag = aead.encrypt_inout_detached(&nonce, b"", (&mut text[..]).into()).expect("a tag");
    expect_secret(&tag);
    publish(&mut tag);
    publish(&mut text);
    aead.decrypt_inout_detached(&nonce, b"", (&mut text[..]).into(), &tag).expect("the right tag");
    expect_secret(&text);
}

fn exchange<K: kem::Kem<DecapsulationKey: Decapsulate>>() {
    let (key, public) = K::generate_keypair_from_rng(&mut UnwrapErr(SysRng));
    let public = K::EncapsulationKey::new_from_slice(&published(&public.to_bytes()));
    let (mut ciphertext, sent) =
        public.expect("a valid key").encapsulate_with_rng(&mut UnwrapErr(SysRng));
    expect_secret(&sent);
    publish(&mut ciphertext);
    expect_secret(&key.decapsulate(&ciphertext));
}

/// Those that no adapter calls.
pub fn generators() {
    expect_secret(x25519::PrivateKey::generate_using(&mut SysRng).expect("randomness").as_bytes());

    let suite = Suite::new(DhKemX25519, HkdfSha256, Aes128Gcm);
    let key = suite.generate_key_using(&mut SysRng).expect("randomness");
    let public = suite.public_key_from_bytes(&published(suite.public_key(&key).as_bytes()));
    let sender = suite.setup_sender_using(&mut SysRng, &public.expect("a key"), b"", Mode::Base);
    let mut output = [0; 32];
    sender.expect("randomness").1.export(b"", &mut output).expect("a short output");
    expect_secret(&output);
}
