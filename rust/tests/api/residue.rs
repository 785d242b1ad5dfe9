//! What an operation leaves on the stack in a release build.
//!
//! It runs twice, on one stack and with two secrets. A byte that then differs depends on the secret,
//! whatever form the library gave it.
//!
//! To print the figures: `cargo test --release --test api residue -- --nocapture --test-threads=1`.

use std::collections::HashSet;
use std::hint::black_box;
use std::sync::Mutex;

use qedcrypt::aes::Aes256;
use qedcrypt::aes_gcm::Aes256Gcm;
use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
use qedcrypt::hkdf::Hkdf;
use qedcrypt::hmac::Hmac;
use qedcrypt::hpke::{Mode, Suite, aead, aead::Aead, kdf, kdf::Kdf, kem::DhKemX25519, kem::Kem};
use qedcrypt::sha2::{Sha256, Sha512};
use qedcrypt::sha3::{Sha3_224, Sha3_256, Sha3_384, Sha3_512, Shake256};
use qedcrypt::{
    Backend, chacha20, clear_stack_after, frodokem, mldsa, mlkem, poly1305, x25519, xwing,
};

use crate::backends::on_each_backend;
use crate::painted::{KIB, Stack, Trace};
use crate::random::Random;

/// Counts the bytes that differ, less copies of what the dropped result still holds, which is public.
fn count_secret_bytes(first: &Trace, second: &Trace) -> usize {
    let public: HashSet<&[u8]> = first.bytes[first.result.clone()].windows(8).collect();
    let is_public = |at: usize| {
        let around = &first.bytes[at.saturating_sub(7)..(at + 8).min(first.bytes.len())];
        first.result.contains(&at) || around.windows(8).any(|part| public.contains(part))
    };
    let pairs = first.bytes.iter().enumerate().rev().zip(second.bytes.iter().rev());
    pairs.filter(|&((at, a), b)| a != b && !is_public(at)).count()
}

/// Runs `operation` on two inputs that `prepare` makes from different secrets.
fn twin_traces<I: Sync, T>(
    prepare: impl Fn(&mut Random) -> I,
    operation: impl Fn(&I) -> T + Sync,
) -> [Trace; 2] {
    // The inputs take turns at one address, so that pointers to them are equal.
    let (mut stack, mut input) = (Stack::new(), Box::new(prepare(&mut Random::new(0))));
    // A first call also detects the processor's features.
    let [_, first, second] = [1, 1, 2].map(|seed| {
        *input = prepare(&mut Random::new(seed));
        stack.trace(|| operation(&input))
    });
    [first, second]
}

/// Returns how many bytes of the stack depend on the secret.
fn residue<I: Sync, T>(
    prepare: impl Fn(&mut Random) -> I,
    operation: impl Fn(&I) -> T + Sync,
) -> usize {
    let [first, second] = twin_traces(prepare, operation);
    count_secret_bytes(&first, &second)
}

/// No operation leaves anything, on any backend. With `cleared N`, each may: this prints how much,
/// and requires clearing N KiB to remove it.
macro_rules! assert_clean {
    ($subject:expr; $($name:literal: $prepare:expr => $operation:expr;)+) => {
        on_each_backend(|| {
            let left = [$(($name, residue($prepare, $operation))),+];
            assert!(left.iter().all(|&(_, bytes)| bytes == 0), "{} leaves {left:?}", $subject);
        })
    };
    ($subject:expr, cleared $kib:literal; $($name:literal: $prepare:expr => $operation:expr;)+) => {
        on_each_backend(|| {$(
            let [plain, cleared] = both_residues::<{ $kib * KIB }, _, _>($prepare, $operation);
            println!("{:9} {:20} {:20} {plain:6} bytes", Backend::current().name(), $subject, $name);
            assert_eq!(cleared, 0, "{} {}", $subject, $name);
        )+})
    };
}

fn both_residues<const BYTES: usize, I: Sync, T>(
    prepare: impl Fn(&mut Random) -> I,
    operation: impl Fn(&I) -> T + Sync,
) -> [usize; 2] {
    let cleared = |input: &I| clear_stack_after::<BYTES, _>(|| operation(input));
    [residue(&prepare, &operation), residue(&prepare, cleared)]
}

#[inline(never)]
fn leave_a_copy(secret: &[u8; 32]) {
    black_box(&mut secret.map(|byte| !byte));
}

#[test]
fn the_measure_sees_a_disguised_copy() {
    assert_eq!(both_residues::<KIB, _, _>(Random::array, leave_a_copy), [32, 0]);
}

fn mlkem_leaves_nothing<P: mlkem::ParameterSet>() {
    use mlkem::DecapsulationKey as Key;

    let key = |random: &mut Random| Key::<P>::from_seed(&random.array());
    let exchange = |random: &mut Random| {
        let key = key(random);
        (key.encapsulation_key().encapsulate_deterministic(&random.array()).0, key)
    };
    assert_clean! { P::NAME;
        "generate": |_| () => |()| Key::<P>::generate();
        "from_seed": Random::array => Key::<P>::from_seed;
        "from_expanded": |r| key(r).to_expanded() => |k| Key::<P>::from_expanded(k.as_bytes());
        "to_expanded": key => Key::to_expanded;
        "decapsulate": exchange => |(ciphertext, key)| key.decapsulate(ciphertext);
    }
    assert_clean! { P::NAME, cleared 16;
        "encapsulate": key => |key| key.encapsulation_key().encapsulate();
    }
}

#[test]
fn mlkem() {
    mlkem_leaves_nothing::<mlkem::MlKem512>();
    mlkem_leaves_nothing::<mlkem::MlKem768>();
    mlkem_leaves_nothing::<mlkem::MlKem1024>();
}

/// Nine elements are a whole group, and then one that goes without the vector lanes.
fn mlkem_batches_leave_nothing<P: mlkem::ParameterSet>() {
    use mlkem::{DecapsulationKey as Key, EncapsulationKey as Public};

    let exchange = |random: &mut Random| {
        let key = Key::<P>::from_seed(&random.array());
        (key.encapsulation_key().encapsulate_deterministic(&random.array()).0, key)
    };
    let recipient = Key::<P>::from_seed(&[1; 64]);
    let public = &[recipient.encapsulation_key().as_bytes(); 9];
    let slots = Mutex::new((vec![None; 9], vec![None; 9], vec![None; 9]));
    let slots = || slots.lock().unwrap();
    assert_clean! { P::NAME;
        "generate_batch": |_| () => |()| Key::<P>::generate_batch(&mut slots().0);
        "from_seed_batch": |r| [(); 9].map(|()| r.array())
            => |seeds| Key::from_seed_batch(seeds, &mut slots().0);
        "encapsulate_batch": |_| () => |()| Public::<P>::encapsulate_batch(public, &mut slots().1);
        "encapsulate_batch_deterministic": |r| [(); 9].map(|()| r.array())
            => |m| Public::encapsulate_batch_deterministic(public, m, &mut slots().1);
        "decapsulate_batch": exchange
            => |(ciphertext, key)| Key::decapsulate_batch(&[(key, ciphertext); 9], &mut slots().2);
    }
}

#[test]
fn mlkem_batches() {
    mlkem_batches_leave_nothing::<mlkem::MlKem512>();
    mlkem_batches_leave_nothing::<mlkem::MlKem768>();
    mlkem_batches_leave_nothing::<mlkem::MlKem1024>();
}

fn mldsa_leaves_nothing<P: mldsa::ParameterSet>() {
    use mldsa::SigningKey as Key;

    let key = |random: &mut Random| Key::<P>::from_seed(&random.array());
    let (slot, mu) = (Box::new(Mutex::new(None)), mldsa::Mu::new(&[1; 64]));
    assert_clean! { P::NAME;
        "generate": |_| () => |()| Key::<P>::generate();
        "from_seed": Random::array => Key::<P>::from_seed;
        "from_seed_in_place": Random::array
            => |seed| Key::<P>::from_seed_in_place(seed, &mut slot.lock().unwrap());
        "from_expanded": |r| key(r).to_expanded() => |k| Key::<P>::from_expanded(k.as_bytes());
        "to_expanded": key => Key::to_expanded;
        "sign_mu": key => |key| key.sign_mu(&mu);
        "sign_mu_deterministic": key => |key| key.sign_mu_deterministic(&mu);
    }
}

#[test]
fn mldsa() {
    mldsa_leaves_nothing::<mldsa::MlDsa44>();
    mldsa_leaves_nothing::<mldsa::MlDsa65>();
    mldsa_leaves_nothing::<mldsa::MlDsa87>();
}

fn frodokem_leaves_nothing<P: frodokem::ParameterSet<Seed = [u8; N]>, const N: usize>() {
    use frodokem::DecapsulationKey as Key;

    let key = |random: &mut Random| Key::<P>::from_seed(&random.array());
    let exchange = |random: &mut Random| {
        let key = key(random);
        (key.encapsulation_key().encapsulate().unwrap().0, key)
    };
    let slot = Box::new(Mutex::new(None));
    assert_clean! { P::NAME;
        "generate": |_| () => |()| Key::<P>::generate();
        "from_seed": Random::array => Key::<P>::from_seed;
        "from_seed_in_place": Random::array
            => |seed| Key::<P>::from_seed_in_place(seed, &mut slot.lock().unwrap());
        "from_expanded": |r| key(r).to_expanded() => |k| Key::<P>::from_expanded(k.as_bytes());
        "to_expanded": key => Key::to_expanded;
        "encapsulate": key => |key| key.encapsulation_key().encapsulate();
        "decapsulate": exchange => |(ciphertext, key)| key.decapsulate(ciphertext);
    }
}

#[test]
fn frodokem() {
    frodokem_leaves_nothing::<frodokem::FrodoKem640Aes, _>();
    frodokem_leaves_nothing::<frodokem::FrodoKem976Shake, _>();
    frodokem_leaves_nothing::<frodokem::FrodoKem1344Aes, _>();
    frodokem_leaves_nothing::<frodokem::FrodoKem1344Shake, _>();
}

#[test]
fn x25519() {
    use x25519::PrivateKey as Key;

    let peer = x25519::PublicKey::new(&[9; 32]);
    assert_clean! { "X25519";
        "generate": |_| () => |()| Key::generate();
        "new": Random::array => Key::new;
        "from_bytes": Random::array::<32> => |bytes| Key::from_bytes(bytes);
        "exchange": |r| Key::new(&r.array()) => |key| key.exchange(&peer);
    }
}

#[test]
fn xwing() {
    use xwing::DecapsulationKey as Key;

    let key = |random: &mut Random| Key::from_seed(&random.array());
    let exchange = |random: &mut Random| {
        let key = key(random);
        (key.encapsulation_key().encapsulate_deterministic(&random.array()).0, key)
    };
    assert_clean! { "X-Wing";
        "generate": |_| () => |()| Key::generate();
        "from_seed": Random::array => Key::from_seed;
        "from_seed_slice": Random::array::<32> => |seed| Key::from_seed_slice(seed);
        "encapsulate": key => |key| key.encapsulation_key().encapsulate();
        "decapsulate": exchange => |(ciphertext, key)| key.decapsulate(ciphertext);
    }
}

fn hpke_leaves_nothing<K: Kem, F: Kdf, A: Aead>(name: &str, suite: Suite<K, F, A>) {
    let key = |random: &mut Random| suite.derive_key(&random.array::<32>());
    let public = |random: &mut Random| suite.public_key(&key(random));
    let stored = |random: &mut Random| {
        let (key, mut bytes) = (key(random), [0; 64]);
        let stored = suite.private_key_to_bytes(&key).unwrap();
        bytes[..stored.len()].copy_from_slice(stored);
        (bytes, stored.len())
    };
    let sealed = |random: &mut Random| {
        let (key, mut text) = (key(random), [0; 2000]);
        let enc = suite.seal(&suite.public_key(&key), b"", Mode::Base, b"", &mut text).unwrap();
        (key, enc, Mutex::new(text))
    };
    assert_clean! { name;
        "generate_key": |_| () => |()| suite.generate_key();
        "derive_key": Random::array::<32> => |ikm| suite.derive_key(ikm);
        "private_key_from_bytes": stored => |(key, len)| suite.private_key_from_bytes(&key[..*len]);
        "setup_receiver": sealed
            => |(key, enc, _)| suite.setup_receiver(key, enc.as_bytes(), b"", Mode::Base);
        "open": sealed => |(key, enc, text)| {
            let text = &mut *text.lock().unwrap();
            suite.open(key, enc.as_bytes(), b"", Mode::Base, b"", text).is_ok()
        };
        "receive_export": sealed => |(key, enc, text)| {
            let output = &mut *text.lock().unwrap();
            suite.receive_export(key, enc.as_bytes(), b"", Mode::Base, b"", output)
        };
    }

    let text = Mutex::new([0; 2000]);
    let text = || text.lock().unwrap();
    macro_rules! check_sender {
        ($($subject:tt)+) => {
            assert_clean! { $($subject)+;
                "setup_sender": public => |key| suite.setup_sender(key, b"", Mode::Base);
                "seal": public => |key| suite.seal(key, b"", Mode::Base, b"", &mut *text());
                "send_export": public
                    => |key| suite.send_export(key, b"", Mode::Base, b"", &mut *text());
            }
        };
    }
    match suite.kem.id() {
        0x0040..=0x0042 => check_sender!(name, cleared 36),
        _ => check_sender!(name),
    }
}

#[test]
fn hpke() {
    let suite = Suite::new(DhKemX25519, kdf::HkdfSha512, aead::Aes256Gcm);
    hpke_leaves_nothing("HPKE, DHKEM", suite);
    let suite = Suite::new(mlkem::MlKem1024, kdf::HkdfSha512, aead::Aes256Gcm);
    hpke_leaves_nothing("HPKE, ML-KEM-1024", suite);
    let suite = Suite::new(xwing::XWing, kdf::Shake256, aead::ChaCha20Poly1305);
    hpke_leaves_nothing("HPKE, X-Wing", suite);
    for (kem, kdf, aead) in
        [(0x20, 1, 3), (0x40, 2, 1), (0x41, 0x10, 2), (0x42, 3, 3), (0x647a, 3, 1)]
    {
        let name = format!("HPKE {kem:#06x} {kdf:#x} {aead}");
        hpke_leaves_nothing(&name, Suite::from_ids(kem, kdf, aead).unwrap());
    }
}

/// A key of a KEM that is chosen at run time is an enum, and its drop wipes only its variant.
#[test]
fn the_spare_room_of_an_hpke_key_gets_no_secret() {
    let suite = Suite::from_ids(0x0020, 1, 1).unwrap();
    on_each_backend(|| {
        for twins in [
            twin_traces(|_| (), |()| suite.generate_key()),
            twin_traces(Random::array::<32>, |ikm| suite.derive_key(ikm)),
            twin_traces(Random::array::<32>, |bytes| suite.private_key_from_bytes(bytes)),
        ] {
            let [a, b] = twins.each_ref().map(|trace| &trace.bytes[trace.result.clone()]);
            let difference = a.iter().zip(b).filter(|(a, b)| a != b).count();
            assert!((1..=32).contains(&difference), "{difference} bytes, for a public key of 32");
        }
    });
}

#[test]
fn symmetric() {
    let text = Mutex::new([0; 2000]);
    let text = || text.lock().unwrap();
    let secret = Random::array::<2000>;
    assert_clean! { "symmetric", cleared 8;
        "SHA-256": secret => |message| Sha256::digest(message);
        "SHA-512": secret => |message| Sha512::digest(message);
        "SHA3-256": secret => |message| Sha3_256::digest(message);
        "HMAC-SHA-256": secret => |key| Hmac::<Sha256>::mac(&key[..32], b"");
        "HKDF-SHA-512": secret => |ikm| Hkdf::<Sha512>::new(b"", ikm).expand(b"", &mut *text());
        "Aes256::new": Random::array => Aes256::new;
        "Aes256Gcm::new": Random::array => Aes256Gcm::new;
        "AES-256-GCM": |r| Aes256Gcm::new(&r.array())
            => |key| key.seal_detached(&[0; 12], b"", &mut *text());
        "ChaCha20-Poly1305": |r| ChaCha20Poly1305::new(&r.array())
            => |key| key.seal_detached(&[0; 12], b"", &mut *text());
    }
}

#[test]
fn hashes_of_8_kib() {
    let output = Mutex::new([0; 8 * KIB]);
    let output = || output.lock().unwrap();
    let secret = Random::array::<{ 8 * KIB }>;
    assert_clean! { "8 KiB";
        "SHA-256": secret => |message| Sha256::digest(message);
        "SHA-512": secret => |message| Sha512::digest(message);
        "SHA3-256": secret => |message| Sha3_256::digest(message);
        "SHAKE256": secret => |message| Shake256::digest(&message[..32], &mut *output());
        "HMAC-SHA-256": secret => |message| Hmac::<Sha256>::mac(&message[..32], message);
        "HMAC-SHA-512": secret => |message| Hmac::<Sha512>::mac(&message[..200], message);
        "HMAC-SHA3-256": secret => |message| Hmac::<Sha3_256>::mac(&message[..200], message);
        "Sha512::update": |r| (Mutex::new(Sha512::new()), secret(r))
            => |(hasher, message)| hasher.lock().unwrap().update(message);
        "Shake256::update": |r| (Mutex::new(Shake256::new()), secret(r))
            => |(hasher, message)| hasher.lock().unwrap().update(message);
        "Hmac::update": |r| (Mutex::new(Hmac::<Sha256>::new(&r.array::<32>())), secret(r))
            => |(hmac, message)| hmac.lock().unwrap().update(message);
        "Shake256Reader::read": |r| {
            let mut hasher = Shake256::new();
            hasher.update(&r.array::<32>());
            Mutex::new(hasher.finalize())
        } => |reader| reader.lock().unwrap().read(&mut *output());
    }
}

#[test]
fn hashes_in_batches() {
    let output = Mutex::new([0; 9 * 64]);
    macro_rules! batch {
        ($Hash:ident) => {
            |message| {
                let mut output = output.lock().unwrap();
                $Hash::digest_batch(&[&message[..]; 9], &mut output.as_chunks_mut().0[..9])
            }
        };
    }
    let secret = Random::array::<200>;
    assert_clean! { "digest_batch";
        "SHA3-224": secret => batch!(Sha3_224);
        "SHA3-256": secret => batch!(Sha3_256);
        "SHA3-384": secret => batch!(Sha3_384);
        "SHA3-512": secret => batch!(Sha3_512);
    }
}

#[test]
fn ciphers_on_64_kib() {
    let text = Mutex::new(vec![0; 64 * KIB]);
    let text = || text.lock().unwrap();
    let aes = |random: &mut Random| Aes256::new(&random.array());
    let gcm = |random: &mut Random| Aes256Gcm::new(&random.array());
    let chacha = |random: &mut Random| ChaCha20Poly1305::new(&random.array());
    let (nonce, forged) = (&[0; 12], &[0; 16]);
    assert_clean! { "64 KiB";
        "encrypt_blocks": aes => |key| key.encrypt_blocks(text().as_chunks_mut().0);
        "decrypt_blocks": aes => |key| key.decrypt_blocks(text().as_chunks_mut().0);
        "AES-GCM, seal": gcm => |key| key.seal_detached(nonce, b"", &mut text());
        "AES-GCM, open": gcm => |key| key.open_detached(nonce, b"", &mut text(), forged);
        "ChaCha20": Random::array => |key| chacha20::apply_keystream(key, nonce, 0, &mut text());
        "Poly1305": Random::array => |key| poly1305::mac(key, &text());
        "ChaCha20-Poly1305, seal": chacha => |key| key.seal_detached(nonce, b"", &mut text());
        "ChaCha20-Poly1305, open": chacha
            => |key| key.open_detached(nonce, b"", &mut text(), forged);
    }
}

/// Such a key is built on the stack, and moved several times on its way to the heap.
#[test]
#[cfg(feature = "pkcs8")]
fn keys_of_any_algorithm() {
    use qedcrypt::keys::{Algorithm, PrivateKey};

    for algorithm in [
        Algorithm::MlKem768,
        Algorithm::MlDsa87,
        Algorithm::FrodoKem640Aes,
        Algorithm::XWing,
        Algorithm::X25519,
    ] {
        assert_clean! { algorithm;
            "PrivateKey::from_seed": Random::array::<64>
                => |seed| PrivateKey::from_seed(algorithm, &seed[..algorithm.seed_len()]);
        }
    }
}

#[test]
#[cfg(feature = "pkcs8")]
fn conversions_of_a_private_key() {
    use qedcrypt::keys::PrivateKey;

    let mlkem = |r: &mut Random| mlkem::DecapsulationKey::<mlkem::MlKem1024>::from_seed(&r.array());
    let mldsa = |r: &mut Random| mldsa::SigningKey::<mldsa::MlDsa87>::from_seed(&r.array());
    let xwing = |r: &mut Random| xwing::DecapsulationKey::from_seed(&r.array());
    assert_clean! { "PrivateKey";
        "from ML-KEM": mlkem => |key| PrivateKey::from(key);
        "from ML-DSA": mldsa => |key| PrivateKey::from(key);
        "from X-Wing": xwing => |key| PrivateKey::from(key);
        "from X25519": |r| x25519::PrivateKey::new(&r.array()) => |key| PrivateKey::from(key);
        "to_hpke, ML-KEM": |r| PrivateKey::from(&mlkem(r)) => PrivateKey::to_hpke;
        "to_hpke, X-Wing": |r| PrivateKey::from(&xwing(r)) => PrivateKey::to_hpke;
    }
}
