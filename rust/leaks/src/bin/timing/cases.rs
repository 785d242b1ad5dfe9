//! What is timed. A name says what differs between the classes.
//!
//! Key generation of ML-KEM and ML-DSA is absent: the time that they take to sample their public
//! matrix is the same for one seed and varies over many.

use std::hint::black_box;
use std::time::Duration;

use qedcrypt::aes::Aes256;
use qedcrypt::aes_gcm::Aes256Gcm;
use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
use qedcrypt::hkdf::Hkdf;
use qedcrypt::hmac::Hmac;
use qedcrypt::hpke::{Mode, Suite};
use qedcrypt::keys::Algorithm::{self, FrodoKem640Aes, MlDsa65, MlKem768, X25519, XWing};
use qedcrypt::keys::{Encoding, KeyFile, PrivateKey};
use qedcrypt::sha2::{Sha256, Sha512};
use qedcrypt::sha3::Sha3_256;
use qedcrypt::{mldsa::Mu, x25519};

use crate::measure::{Samples, Secret, measure, random};

type Case = fn(Duration) -> Samples;

macro_rules! sealing {
    ($Aead:ident) => {
        |time| {
            let prepare = |secret: &Secret| (secret.first(), secret.disturb(&[0; 600]));
            measure(time, prepare, |(key, text)| $Aead::new(key).seal_in_place(&[1; 12], b"", text))
        }
    };
}

/// The fixed tag is wrong in its last bit alone.
macro_rules! refusal {
    ($Aead:ident) => {
        |time| {
            let (aead, mut sealed) = ($Aead::new(&random()), [0; 32]);
            aead.seal_in_place(&[1; 12], b"", &mut sealed).expect("a short message");
            sealed[31] ^= 1;
            let prepare = |secret: &Secret| secret.disturb(&sealed);
            measure(time, prepare, |sealed| aead.open_in_place(&[1; 12], b"", sealed).is_ok())
        }
    };
}

pub const CASES: &[(&str, Case)] = &[
    ("SHA-256: message", |time| measure(time, Secret::first::<64>, |it| Sha256::digest(it))),
    ("SHA-512: message", |time| measure(time, Secret::first::<64>, |it| Sha512::digest(it))),
    ("SHA3-256: message", |time| measure(time, Secret::first::<64>, |it| Sha3_256::digest(it))),
    ("HMAC-SHA-256: wrong tag", hmac_refusal),
    ("HKDF-SHA-256: key", hkdf),
    ("AES-256: key and block", aes),
    ("AES-256-GCM sealing: key and message", sealing!(Aes256Gcm)),
    ("AES-256-GCM opening: wrong tag", refusal!(Aes256Gcm)),
    ("ChaCha20-Poly1305 sealing: key and message", sealing!(ChaCha20Poly1305)),
    ("ChaCha20-Poly1305 opening: wrong tag", refusal!(ChaCha20Poly1305)),
    ("X25519 key generation: key", |time| generation(time, X25519)),
    ("X25519 exchange: key", exchange),
    ("ML-KEM-768 encapsulation: randomness", |time| encapsulation(time, MlKem768)),
    ("ML-KEM-768 decapsulation: key", |time| decapsulation_by_key(time, MlKem768)),
    ("ML-KEM-768 decapsulation: validity", |time| decapsulation_by_validity(time, MlKem768)),
    ("X-Wing decapsulation: key", |time| decapsulation_by_key(time, XWing)),
    ("ML-DSA-65 signing: key", signing),
    ("FrodoKEM-640-AES key generation: seed", |time| generation(time, FrodoKem640Aes)),
    ("FrodoKEM-640-AES encapsulation: randomness", |time| encapsulation(time, FrodoKem640Aes)),
    ("FrodoKEM-640-AES decapsulation: validity", |t| decapsulation_by_validity(t, FrodoKem640Aes)),
    ("HPKE sealing: randomness", hpke),
    ("PEM loading of X25519: key", pem),
];

/// Leaks how many of 32 bytes are zero, up to the first that is not.
pub fn control(time: Duration) -> Samples {
    measure(time, Secret::first::<32>, |bytes| bytes.iter().all(|&byte| black_box(byte) == 0))
}

fn hmac_refusal(time: Duration) -> Samples {
    let hmac = Hmac::<Sha256>::new(&random::<32>());
    let mut tag = hmac.clone().finalize();
    tag[31] ^= 1;
    measure(time, |secret| secret.disturb(&tag), |tag| hmac.clone().verify(tag))
}

fn hkdf(time: Duration) -> Samples {
    measure(time, Secret::first::<32>, |key| Hkdf::<Sha256>::new(b"", key).expand(b"", key))
}

fn aes(time: Duration) -> Samples {
    let prepare = |secret: &Secret| (secret.first(), secret.first());
    measure(time, prepare, |(key, block)| Aes256::new(key).encrypt_block(block))
}

fn exchange(time: Duration) -> Samples {
    let peer = *x25519::PrivateKey::new(&random()).public_key();
    measure(time, |secret| x25519::PrivateKey::new(&secret.first()), |key| key.exchange(&peer))
}

fn seed(algorithm: Algorithm, secret: &Secret) -> Vec<u8> {
    secret.disturb(&vec![0; algorithm.seed_len()])
}

fn key(algorithm: Algorithm, secret: &Secret) -> PrivateKey {
    PrivateKey::from_seed(algorithm, &seed(algorithm, secret)).expect("a seed")
}

fn generation(time: Duration, algorithm: Algorithm) -> Samples {
    measure(time, |secret| seed(algorithm, secret), |seed| PrivateKey::from_seed(algorithm, seed))
}

fn encapsulation(time: Duration, algorithm: Algorithm) -> Samples {
    let key = PrivateKey::generate(algorithm).expect("randomness");
    let zeros = vec![0; key.public_key().randomness_len().expect("a KEM")];
    let encapsulate = |random: &mut Vec<u8>| key.public_key().encapsulate_deterministic(random);
    measure(time, |secret| secret.disturb(&zeros), encapsulate)
}

/// Returns a key and a ciphertext for it.
fn key_and_ciphertext(algorithm: Algorithm) -> (PrivateKey, Vec<u8>) {
    let key = PrivateKey::generate(algorithm).expect("randomness");
    let (ciphertext, _) = key.public_key().encapsulate().expect("randomness");
    (key, ciphertext)
}

fn decapsulation_by_key(time: Duration, algorithm: Algorithm) -> Samples {
    let (_, ciphertext) = key_and_ciphertext(algorithm);
    measure(time, |secret| key(algorithm, secret), |key| key.decapsulate(&ciphertext))
}

/// The fixed ciphertext is valid, and the random ones are rejected.
fn decapsulation_by_validity(time: Duration, algorithm: Algorithm) -> Samples {
    let (key, ciphertext) = key_and_ciphertext(algorithm);
    measure(time, |secret| secret.disturb(&ciphertext), |ciphertext| key.decapsulate(ciphertext))
}

/// Both classes have fresh randomness, so that their attempts are rejected alike.
fn signing(time: Duration) -> Samples {
    let mu = Mu::new(&random());
    let prepare = |secret: &Secret| (key(MlDsa65, secret), random());
    measure(time, prepare, |(key, random)| key.sign_mu_with_randomness(&mu, random))
}

fn hpke(time: Duration) -> Samples {
    let suite = Suite::from_ids(0x0020, 1, 1).expect("a known suite");
    let public = suite.public_key(&suite.derive_key(&random::<32>()));
    measure(time, Secret::first::<32>, |random| {
        suite.seal_deterministic(&public, b"", Mode::Base, b"", &mut [0; 48], random)
    })
}

fn pem(time: Duration) -> Samples {
    let prepare = |secret: &Secret| key(X25519, secret).to_file_bytes(Encoding::Pem).expect("PEM");
    measure(time, prepare, |file| PrivateKey::from_file_bytes(file))
}
