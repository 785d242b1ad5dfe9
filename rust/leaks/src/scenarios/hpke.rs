//! HPKE. Each KEM, KDF, AEAD and mode is in one of these exchanges at least.

use qedcrypt::Error;
use qedcrypt::hpke::aead::{Aead, Aes256Gcm, AnyAead};
use qedcrypt::hpke::kdf::{AnyKdf, HkdfSha256, Kdf};
use qedcrypt::hpke::kem::{AnyKem, Kem};
use qedcrypt::hpke::{Mode, Psk, Suite};
use qedcrypt::xwing::XWing;

use crate::secrets::{expect_secret, published, secret};

const EXPORT_ONLY: u16 = 0xffff;

pub fn classical() {
    let psk = secret::<32>();
    let psk = Psk::new(&psk, b"id").expect("a key and its identifier");
    let (author, public) = key_pair(suite(0x0020, 1, 1));
    exchange(suite(0x0020, 1, 2), Mode::Auth(&author), Mode::Auth(&public));
    exchange(suite(0x0020, 0x10, 3), Mode::AuthPsk(&author, psk), Mode::AuthPsk(&public, psk));
}

pub fn post_quantum() {
    let psk = secret::<32>();
    let psk = Psk::new(&psk, b"id").expect("a key and its identifier");
    exchange(suite(0x0040, 3, 3), Mode::Psk(psk), Mode::Psk(psk));
    exchange(suite(0x0041, 0x11, 1), Mode::Base, Mode::Base);
    exchange(suite(0x0042, 2, EXPORT_ONLY), Mode::Base, Mode::Base);
    exchange(Suite::new(XWing, HkdfSha256, Aes256Gcm), Mode::Base, Mode::Base);
}

fn suite(kem: u16, kdf: u16, aead: u16) -> Suite<AnyKem, AnyKdf, AnyAead> {
    Suite::from_ids(kem, kdf, aead).expect("a known suite")
}

/// Returns a private key that has been stored and loaded, and its public key as others have it.
fn key_pair<K: Kem, F: Kdf, A: Aead>(suite: Suite<K, F, A>) -> (K::PrivateKey, K::PublicKey) {
    let key = suite.generate_key().expect("randomness");
    let stored = suite.private_key_to_bytes(&key).expect("a seed");
    expect_secret(stored);
    let public = published(suite.public_key_to_bytes(&suite.public_key(&key)));
    let public = suite.public_key_from_bytes(&public).expect("a valid key");
    (suite.private_key_from_bytes(stored).expect("a valid key"), public)
}

fn exchange<K: Kem, F: Kdf, A: Aead>(
    suite: Suite<K, F, A>,
    sending: Mode<K::PrivateKey>,
    receiving: Mode<K::PublicKey>,
) {
    let (key, public) = key_pair(suite);
    let (enc, mut sender) = suite.setup_sender(&public, b"info", sending).expect("a sender");
    let enc = published(enc.as_bytes());
    let mut receiver = suite.setup_receiver(&key, &enc, b"info", receiving).expect("a receiver");

    let (mut sent, mut received) = ([0; 70], [0; 70]);
    sender.export(b"context", &mut sent).expect("a short output");
    receiver.export(b"context", &mut received).expect("a short output");
    expect_secret(&sent);
    expect_secret(&received);

    for _ in 0..if suite.aead.id() == EXPORT_ONLY { 0 } else { 2 } {
        let mut buffer = secret::<100>();
        sender.seal_in_place(b"aad", &mut buffer).expect("a short message");
        let refusal = receiver.open_in_place(b"other", &mut published(&buffer)).err();
        assert_eq!(refusal, Some(Error::AuthenticationFailed));
        expect_secret(receiver.open_in_place(b"aad", &mut published(&buffer)).expect("a tag"));
    }
}
