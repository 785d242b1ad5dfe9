//! X25519, X-Wing and HPKE.

use std::hint::black_box;

use qedcrypt::Error;
use qedcrypt::hpke::aead::{Aead, Aes256Gcm};
use qedcrypt::hpke::kdf::{HkdfSha256, Kdf};
use qedcrypt::hpke::kem::Kem;
use qedcrypt::hpke::{Mode, Psk, Suite};
use qedcrypt::x25519::{PrivateKey, PublicKey};
use qedcrypt::xwing::{self, XWing};

use super::{Sink, published, secret};

pub fn x25519(sink: Sink) {
    sink("X25519 of a secret point", &qedcrypt::x25519::x25519(&[1; 32], &secret()));

    let key = PrivateKey::new(&secret());
    sink("the exported key", key.as_bytes());
    sink("the public key, until it is sent", key.public_key().as_bytes());
    let [first, second] =
        [9, 10].map(|u| key.exchange(&PublicKey::new(&[u; 32])).expect("a point"));
    sink("the shared secret", first.as_bytes());
    // Whether two secrets are equal is the caller's to know.
    assert_eq!(published(&[u8::from(first == second)]), [0]);
    assert_eq!(key.exchange(&PublicKey::new(&[0; 32])).err(), Some(Error::ZeroSharedSecret));

    // The system's randomness is not marked; this brings the code into the scan for divisions.
    black_box(&PrivateKey::generate());
}

pub fn xwing(sink: Sink) {
    let key = xwing::DecapsulationKey::from_seed(&secret());
    sink("the exported seed", key.seed());
    let public = published(key.encapsulation_key().as_bytes());
    let public = xwing::EncapsulationKey::from_bytes(&public).expect("a valid key");
    let (ciphertext, sent) = public.encapsulate_deterministic(&secret());
    sink("the encapsulated secret", sent.as_bytes());

    let mut bytes = published(ciphertext.as_bytes());
    for name in ["the decapsulated secret", "the rejection secret"] {
        let ciphertext = xwing::Ciphertext::from_bytes(&bytes).expect("a ciphertext");
        sink(name, key.decapsulate(&ciphertext).as_bytes());
        bytes[0] ^= 1;
    }
    black_box(&(XWing::generate(), public.encapsulate()));
}

/// Each KEM, KDF, AEAD and mode is in one of these exchanges at least.
pub fn suites(sink: Sink) {
    let psk = secret::<32>();
    let psk = Psk::new(&psk, b"id").expect("a key and its identifier");
    let of = |kem, kdf, aead| Suite::from_ids(kem, kdf, aead).expect("a known suite");

    let author = of(0x0020, 1, 1).derive_key(&secret::<40>());
    let public = public_key(of(0x0020, 1, 1), &secret::<40>());
    exchange(sink, of(0x0020, 1, 1), Mode::Base, Mode::Base);
    exchange(sink, of(0x0020, 2, 2), Mode::Auth(&author), Mode::Auth(&public));
    exchange(sink, of(0x0020, 0x10, 3), Mode::AuthPsk(&author, psk), Mode::AuthPsk(&public, psk));
    exchange(sink, of(0x0040, 3, 3), Mode::Psk(psk), Mode::Psk(psk));
    exchange(sink, of(0x0041, 0x11, 1), Mode::Base, Mode::Base);
    exchange(sink, of(0x0042, 2, 0xffff), Mode::Base, Mode::Base);
    exchange(sink, of(0x647a, 0x11, 3), Mode::Psk(psk), Mode::Psk(psk));
    exchange(sink, Suite::new(XWing, HkdfSha256, Aes256Gcm), Mode::Base, Mode::Base);
}

/// Returns the public key of `ikm` as someone else has it.
fn public_key<K: Kem, F: Kdf, A: Aead>(suite: Suite<K, F, A>, ikm: &[u8]) -> K::PublicKey {
    let key = Suite::from_ids(suite.kem.id(), 1, 1).expect("a known suite").derive_key(ikm);
    suite.public_key_from_bytes(&published(key.public_key().as_bytes())).expect("a valid key")
}

fn exchange<K: Kem, F: Kdf, A: Aead>(
    sink: Sink,
    suite: Suite<K, F, A>,
    sending: Mode<K::PrivateKey>,
    receiving: Mode<K::PublicKey>,
) {
    let (ikm, randomness) = (secret::<32>(), &secret::<64>()[..suite.kem.randomness_len()]);
    let (key, public) = (suite.derive_key(&ikm), public_key(suite, &ikm));
    let (enc, mut sender) =
        suite.setup_sender_deterministic(&public, b"info", sending, randomness).expect("a sender");
    let enc = published(enc.as_bytes());
    let mut receiver = suite.setup_receiver(&key, &enc, b"info", receiving).expect("a receiver");

    let (mut sent, mut received) = ([0; 70], [0; 70]);
    sender.export(b"context", &mut sent).expect("a short output");
    receiver.export(b"context", &mut received).expect("a short output");
    sink("the sender's export", &sent);
    sink("the receiver's export", &received);

    for _ in 0..if suite.aead.id() == 0xffff { 0 } else { 2 } {
        let mut buffer = secret::<100>();
        sender.seal_in_place(b"aad", &mut buffer).expect("a short message");
        let refusal = receiver.open_in_place(b"other", &mut published(&buffer)).err();
        assert_eq!(refusal, Some(Error::AuthenticationFailed));
        sink("a message", receiver.open_in_place(b"aad", &mut published(&buffer)).expect("a tag"));
    }
    black_box(&(suite.generate_key(), suite.seal(&public, b"", sending, b"", &mut [0; 16])));
}
