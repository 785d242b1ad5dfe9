//! ML-KEM, FrodoKEM, X25519 and X-Wing.

use qedcrypt::frodokem::{self, FrodoKem640Aes};
use qedcrypt::keys::{Algorithm, PrivateKey, PublicKey};
use qedcrypt::mlkem::{self, MlKem768};
use qedcrypt::{Error, x25519, xwing};

use super::expanded::Layout;
use crate::memcheck;
use crate::secrets::{expect_secret, publish, published, secret, verdict};

/// Every operation, on keys whose algorithm is chosen at run time. The library's own object code
/// has these for each parameter set.
pub fn any(algorithm: Algorithm) {
    let mut key = PrivateKey::generate(algorithm).expect("randomness");
    expect_secret(key.seed().expect("a seed"));
    let public = PublicKey::from_bytes(algorithm, &published(key.public_key().as_bytes()));
    let (mut ciphertext, sent) = public.expect("a valid key").encapsulate().expect("randomness");
    expect_secret(sent.as_bytes());

    // Under the stepper, only the first run's key accepts this ciphertext.
    publish(&mut ciphertext);
    let received = key.decapsulate(&ciphertext).expect("a ciphertext");
    expect_secret(received.as_bytes());
    assert!(verdict(received == sent));

    if let Some(mut expanded) = key.to_expanded() {
        let layout = Layout::of(&key, expanded.len());
        layout.separate(&mut expanded);
        // The rejection seed would mark all that follows by itself. Without its mark, the shared
        // secret shows that the private vector's gets through.
        if memcheck::is_running() {
            publish(&mut expanded[layout.seed]);
        }
        key = PrivateKey::from_expanded(algorithm, &expanded).expect("a valid key");
    }
    ciphertext[0] ^= 1;
    let rejection = key.decapsulate(&ciphertext).expect("a ciphertext");
    expect_secret(rejection.as_bytes());
    assert!(!verdict(rejection == sent));
}

/// Exchanges a secret with a typed key, whose generic code is compiled here as in a user's crate.
macro_rules! exchange {
    ($module:ident $(<$Set:ty>)?, $key:expr) => {
        let key = $key;
        let public = published(key.encapsulation_key().as_bytes());
        let public = <$module::EncapsulationKey$(<$Set>)?>::from_bytes(&public).expect("a key");
        let (ciphertext, sent) = public.encapsulate().expect("randomness");
        let ciphertext = $module::Ciphertext::from_bytes(&published(ciphertext.as_bytes()));
        let received = key.decapsulate(&ciphertext.expect("a ciphertext"));
        expect_secret(received.as_bytes());
        assert!(verdict(received == sent));
    };
}

pub fn typed() {
    exchange!(mlkem<MlKem768>, MlKem768::generate().expect("randomness"));
    exchange!(mlkem<MlKem768>, mlkem::DecapsulationKey::<MlKem768>::from_seed(&secret()));
    exchange!(xwing, xwing::XWing::generate().expect("randomness"));
}

/// Three elements take the vector lanes, and leave some idle. One key is bad, and one ciphertext.
pub fn batches() {
    type Private = mlkem::DecapsulationKey<MlKem768>;
    type Public = mlkem::EncapsulationKey<MlKem768>;

    let mut keys = [const { None }; 3];
    Private::generate_batch(&mut keys).expect("randomness");
    let keys = keys.each_ref().map(|key| key.as_ref().expect("a key"));
    let public = keys.map(|key| {
        expect_secret(key.seed().expect("a seed"));
        published(key.encapsulation_key().as_bytes())
    });

    let mut results = [const { None }; 4];
    Public::encapsulate_batch(&[&public[0], &public[1], &public[2], b"not a key"], &mut results)
        .expect("randomness");
    let sent = |i: usize| results[i].as_ref().expect("a result").as_ref().expect("a valid key");
    let ciphertexts = [0, 1, 2].map(|i| {
        expect_secret(sent(i).1.as_bytes());
        let mut bytes = published(sent(i).0.as_bytes());
        bytes[0] ^= u8::from(i == 1);
        mlkem::Ciphertext::from_bytes(&bytes).expect("a ciphertext")
    });

    let (pairs, mut secrets) = ([0, 1, 2].map(|i| (keys[i], &ciphertexts[i])), [const { None }; 3]);
    Private::decapsulate_batch(&pairs, &mut secrets).expect("three pairs");
    for i in [0, 1, 2] {
        let received = secrets[i].as_ref().expect("a secret");
        expect_secret(received.as_bytes());
        assert_eq!(verdict(*received == sent(i).1), i != 1);
    }
}

pub fn typed_frodokem() {
    let mut slot = Box::new(None);
    frodokem::DecapsulationKey::<FrodoKem640Aes>::from_seed_in_place(&secret(), &mut slot);
    exchange!(frodokem<FrodoKem640Aes>, (*slot).as_ref().expect("a key"));
}

pub fn x25519() {
    expect_secret(&x25519::x25519(&secret(), &secret()));

    let key = x25519::PrivateKey::generate().expect("randomness");
    expect_secret(key.as_bytes());
    expect_secret(key.public_key().as_bytes());
    let exchange = |u| key.exchange(&x25519::PublicKey::new(&[u; 32]));
    let [first, second] = [9, 10].map(|u| exchange(u).expect("a point"));
    expect_secret(first.as_bytes());
    assert!(!verdict(first == second));
    assert_eq!(exchange(0).err(), Some(Error::ZeroSharedSecret));
}
