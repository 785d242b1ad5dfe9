//! The stack that operations take, in a release and in a debug build.
//!
//! To print the figures: `cargo test --release --test api stack -- --nocapture`.

use std::hint::black_box;
use std::sync::Mutex;

use qedcrypt::aes::Aes256;
use qedcrypt::aes_gcm::Aes256Gcm;
use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
use qedcrypt::hkdf::Hkdf;
use qedcrypt::hmac::Hmac;
use qedcrypt::hpke::aead::{self, Aead};
use qedcrypt::hpke::kdf::{self, Kdf};
use qedcrypt::hpke::kem::{DhKemX25519, Kem};
use qedcrypt::hpke::{Mode, Suite};
use qedcrypt::mldsa::{MlDsa87, SignedMessage, SigningKey, VerifyingKey};
use qedcrypt::mlkem::{DecapsulationKey, EncapsulationKey, MlKem1024};
use qedcrypt::sha2::{Sha256, Sha512};
use qedcrypt::sha3::{Sha3_256, Sha3_512};
use qedcrypt::xwing::{self, XWing};
use qedcrypt::{Backend, chacha20, frodokem, poly1305, x25519};

use crate::backends::on_each_backend;
use crate::painted::{KIB, depth};

/// The bound for this build, from those in KiB for a release and a debug build.
const fn bound(release: usize, debug: usize) -> usize {
    KIB * if cfg!(debug_assertions) { debug } else { release }
}

#[test]
fn the_measure_sees_a_frame_of_known_size() {
    let measured = depth(|| {
        black_box(&mut [0_u8; 64 * KIB]);
    });
    assert!((64 * KIB..65 * KIB).contains(&measured), "{measured} bytes");
}

/// Prints the depths that `measure` finds on each backend, none of which may pass `limit`.
fn assert_within(limit: usize, measure: impl Fn() -> Vec<(&'static str, usize)>) {
    let mut too_deep = Vec::new();
    on_each_backend(|| {
        let backend = Backend::current().name();
        for (operation, bytes) in measure() {
            println!("{backend:9} {operation:29} {bytes:6} bytes");
            if bytes > limit {
                too_deep.push((backend, operation, bytes));
            }
        }
    });
    assert!(too_deep.is_empty(), "over {limit} bytes: {too_deep:?}");
}

#[test]
fn mlkem1024() {
    type Private = DecapsulationKey<MlKem1024>;
    type Public = EncapsulationKey<MlKem1024>;

    assert_within(bound(64, 512), || {
        let (seed, message) = black_box((&[1; 64], &[2; 32]));
        let key = Private::from_seed(seed);
        let (public, expanded) = (key.encapsulation_key(), key.to_expanded());
        let (ciphertext, _) = public.encapsulate_deterministic(message);
        vec![
            #[cfg(feature = "os-random")]
            ("generate", depth(Private::generate)),
            ("from_seed", depth(|| Private::from_seed(seed))),
            ("from_seed_slice", depth(|| Private::from_seed_slice(seed))),
            ("from_expanded", depth(|| Private::from_expanded(expanded.as_bytes()))),
            ("to_expanded", depth(|| key.to_expanded())),
            ("EncapsulationKey::from_bytes", depth(|| Public::from_bytes(public.as_bytes()))),
            #[cfg(feature = "os-random")]
            ("encapsulate", depth(|| public.encapsulate())),
            ("encapsulate_deterministic", depth(|| public.encapsulate_deterministic(message))),
            ("decapsulate", depth(|| key.decapsulate(&ciphertext))),
        ]
    });
}

/// The slots are the caller's, and are not counted.
#[test]
fn mlkem1024_batches() {
    type Private = DecapsulationKey<MlKem1024>;
    type Public = EncapsulationKey<MlKem1024>;

    assert_within(bound(64, 512), || {
        let (seeds, m) = black_box((&[[1; 64]; 9], &[[2; 32]; 9]));
        let key = Private::from_seed(&seeds[0]);
        let (ciphertext, _) = key.encapsulation_key().encapsulate_deterministic(&m[0]);
        let (public, pairs) = (&[key.encapsulation_key().as_bytes(); 9], &[(&key, &ciphertext); 9]);
        let slots = Mutex::new((vec![None; 9], vec![None; 9], vec![None; 9]));
        let slots = || slots.lock().unwrap();
        let encapsulate = || Public::encapsulate_batch_deterministic(public, m, &mut slots().1);
        vec![
            #[cfg(feature = "os-random")]
            ("generate_batch", depth(|| Private::generate_batch(&mut slots().0))),
            ("from_seed_batch", depth(|| Private::from_seed_batch(seeds, &mut slots().0))),
            #[cfg(feature = "os-random")]
            ("encapsulate_batch", depth(|| Public::encapsulate_batch(public, &mut slots().1))),
            ("the same, deterministic", depth(encapsulate)),
            ("decapsulate_batch", depth(|| Private::decapsulate_batch(pairs, &mut slots().2))),
        ]
    });
}

/// The message is far longer than the limit, so the stack does not grow with it.
#[test]
fn symmetric_algorithms_and_x25519() {
    let (key, nonce) = black_box((&[1; 32], &[2; 12]));
    let message = &vec![3; 100 * KIB + 1];
    macro_rules! seal_and_open {
        ($Aead:ident) => {
            depth(|| {
                let (aead, mut buffer) = ($Aead::new(key), message.clone());
                aead.seal_in_place(nonce, message, &mut buffer).unwrap();
                aead.open_in_place(nonce, message, &mut buffer).unwrap();
            })
        };
    }
    let aes = || {
        let (aes, mut buffer) = (Aes256::new(key), message.clone());
        aes.encrypt_blocks(buffer.as_chunks_mut().0);
        aes.decrypt_blocks(buffer.as_chunks_mut().0);
    };
    let inputs = &[&message[..300]; 9];
    let peer = x25519::PublicKey::new(key);
    assert_within(bound(12, 256), || {
        vec![
            ("SHA-256", depth(|| Sha256::digest(message))),
            ("SHA-512", depth(|| Sha512::digest(message))),
            ("SHA3-256", depth(|| Sha3_256::digest(&message[..9 * KIB]))),
            (
                "SHA3-256, batch",
                depth(|| Sha3_256::digest_batch(inputs, black_box(&mut [[0; _]; 9]))),
            ),
            (
                "SHA3-512, batch",
                depth(|| Sha3_512::digest_batch(inputs, black_box(&mut [[0; _]; 9]))),
            ),
            ("HMAC-SHA-512", depth(|| Hmac::<Sha512>::mac(message, message))),
            (
                "HKDF-SHA-512",
                depth(|| Hkdf::<Sha512>::new(key, message).expand(message, &mut [0; 99])),
            ),
            ("AES-256", depth(aes)),
            ("AES-256-GCM", seal_and_open!(Aes256Gcm)),
            ("ChaCha20", depth(|| chacha20::apply_keystream(key, nonce, 0, &mut message.clone()))),
            ("Poly1305", depth(|| poly1305::mac(key, message))),
            ("ChaCha20-Poly1305", seal_and_open!(ChaCha20Poly1305)),
            ("X25519", depth(|| x25519::PrivateKey::new(key).exchange(&peer))),
        ]
    });
}

#[test]
fn xwing() {
    assert_within(bound(128, 512), || {
        let (seed, eseed) = black_box((&[1; 32], &[2; 64]));
        let key = xwing::DecapsulationKey::from_seed(seed);
        let public = key.encapsulation_key();
        let (ciphertext, _) = public.encapsulate_deterministic(eseed);
        vec![
            #[cfg(feature = "os-random")]
            ("generate", depth(XWing::generate)),
            ("from_seed", depth(|| xwing::DecapsulationKey::from_seed(seed))),
            ("from_seed_slice", depth(|| xwing::DecapsulationKey::from_seed_slice(seed))),
            ("from_bytes", depth(|| xwing::EncapsulationKey::from_bytes(public.as_bytes()))),
            ("encapsulate_deterministic", depth(|| public.encapsulate_deterministic(eseed))),
            ("decapsulate", depth(|| key.decapsulate(&ciphertext))),
        ]
    });
}

fn assert_suite_within<K: Kem, F: Kdf, A: Aead>(limit: usize, suite: Suite<K, F, A>) {
    println!("{suite:?}");
    let ikm = black_box(&[1; 32]);
    let any = Suite::from_ids(suite.kem.id(), 1, 1).unwrap().derive_key(ikm);
    let (private_bytes, any_public) = (any.as_bytes().unwrap(), any.public_key());
    let key = suite.derive_key(ikm);
    let public = suite.public_key_from_bytes(any_public.as_bytes()).unwrap();
    let randomness = &[2; 64][..suite.kem.randomness_len()];
    let seal = |buffer: &mut [u8]| {
        suite.seal_deterministic(&public, b"", Mode::Base, b"", buffer, randomness).unwrap()
    };
    let mut sealed = vec![3; 200 * KIB];
    let enc = seal(&mut sealed);
    let open = |buffer: &mut [u8]| {
        suite.open(&key, enc.as_bytes(), b"", Mode::Base, b"", buffer).unwrap();
    };
    assert_within(limit, || {
        vec![
            #[cfg(feature = "os-random")]
            ("generate_key", depth(|| suite.generate_key())),
            ("derive_key", depth(|| suite.derive_key(ikm))),
            ("private_key_from_bytes", depth(|| suite.private_key_from_bytes(private_bytes))),
            ("public_key_from_bytes", depth(|| suite.public_key_from_bytes(any_public.as_bytes()))),
            #[cfg(feature = "os-random")]
            ("seal", depth(|| suite.seal(&public, b"", Mode::Base, b"", &mut sealed.clone()))),
            ("seal_deterministic", depth(|| seal(&mut sealed.clone()))),
            ("open", depth(|| open(&mut sealed.clone()))),
        ]
    });
}

#[test]
fn hpke_by_type() {
    assert_suite_within(bound(32, 512), Suite::new(DhKemX25519, kdf::HkdfSha512, aead::Aes256Gcm));
    assert_suite_within(bound(64, 512), Suite::new(MlKem1024, kdf::HkdfSha512, aead::Aes256Gcm));
    assert_suite_within(bound(128, 512), Suite::new(XWing, kdf::Shake256, aead::ChaCha20Poly1305));
}

#[test]
fn hpke_by_identifiers() {
    for kem in [0x0020, 0x0040, 0x0041, 0x0042, 0x647a] {
        assert_suite_within(bound(128, 512), Suite::from_ids(kem, 0x0003, 0x0002).unwrap());
    }
}

#[test]
fn mldsa87() {
    type Private = SigningKey<MlDsa87>;
    type Public = VerifyingKey<MlDsa87>;

    assert_within(bound(256, 1024), || {
        let seed = black_box(&[1; 32]);
        let key = Box::new(Private::from_seed(seed));
        let (public, expanded) = (key.verifying_key(), key.to_expanded());
        let signature = key.sign_deterministic(seed, b"").unwrap();
        let signed =
            &[SignedMessage { key: public, message: seed, context: b"", signature: &signature }; 9];
        let slots = Box::new(Mutex::new((None, None)));
        let slots = || slots.lock().unwrap();
        vec![
            #[cfg(feature = "os-random")]
            ("generate", depth(MlDsa87::generate)),
            ("from_seed", depth(|| Private::from_seed(seed))),
            ("from_seed_slice", depth(|| Private::from_seed_slice(seed))),
            ("from_seed_in_place", depth(|| Private::from_seed_in_place(seed, &mut slots().0))),
            ("from_expanded", depth(|| Private::from_expanded(expanded.as_bytes()))),
            ("to_expanded", depth(|| key.to_expanded())),
            ("VerifyingKey::from_bytes", depth(|| Public::from_bytes(public.as_bytes()))),
            (
                "from_bytes_in_place",
                depth(|| Public::from_bytes_in_place(public.as_bytes(), &mut slots().1)),
            ),
            #[cfg(feature = "os-random")]
            ("sign", depth(|| key.sign(seed, b""))),
            ("sign_deterministic", depth(|| key.sign_deterministic(seed, b""))),
            ("verify", depth(|| public.verify(seed, b"", &signature))),
            ("verify_batch", depth(|| Public::verify_batch(signed, black_box(&mut [None; 9])))),
        ]
    });
}

fn frodokem_depths<P: frodokem::ParameterSet>(
    seed: &P::Seed,
    randomness: &P::Randomness,
) -> Vec<(&'static str, usize)> {
    use frodokem::{DecapsulationKey as Private, EncapsulationKey as Public};

    let (key, slot) = (Private::<P>::from_seed(seed), Mutex::new(None));
    let (public, expanded) = (key.encapsulation_key(), key.to_expanded());
    let (ciphertext, _) = public.encapsulate_deterministic(randomness);
    let in_place = || Private::<P>::from_seed_in_place(seed, &mut slot.lock().unwrap());
    vec![
        #[cfg(feature = "os-random")]
        ("generate", depth(Private::<P>::generate)),
        #[cfg(feature = "os-random")]
        ("generate, boxed", depth(|| Private::<P>::generate().map(Box::new))),
        ("from_seed", depth(|| Private::<P>::from_seed(seed))),
        ("from_seed_slice", depth(|| Private::<P>::from_seed_slice(seed.as_ref()))),
        ("from_seed_in_place", depth(in_place)),
        ("from_expanded", depth(|| Private::<P>::from_expanded(expanded.as_bytes()))),
        ("to_expanded", depth(|| key.to_expanded())),
        ("EncapsulationKey::from_bytes", depth(|| Public::<P>::from_bytes(public.as_bytes()))),
        #[cfg(feature = "os-random")]
        ("encapsulate", depth(|| public.encapsulate())),
        ("encapsulate_deterministic", depth(|| public.encapsulate_deterministic(randomness))),
        ("decapsulate", depth(|| key.decapsulate(&ciphertext))),
    ]
}

#[test]
#[cfg(not(debug_assertions))]
fn frodokem1344() {
    assert_within(256 * KIB, || frodokem_depths::<frodokem::FrodoKem1344Aes>(&[1; _], &[2; _]));
    assert_within(256 * KIB, || frodokem_depths::<frodokem::FrodoKem1344Shake>(&[1; _], &[2; _]));
}

/// One set on one backend, as the others take minutes in this build.
#[test]
#[cfg(debug_assertions)]
fn frodokem1344() {
    crate::backends::on_widest_backend(|| {
        for (operation, bytes) in frodokem_depths::<frodokem::FrodoKem1344Aes>(&[1; _], &[2; _]) {
            println!("{operation:29} {bytes:7} bytes");
            assert!(bytes <= 1024 * KIB, "{operation} takes {bytes} bytes");
        }
    });
}
