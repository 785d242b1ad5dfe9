//! The code that valgrind cannot run: AVX-512, VAES and the SHA extensions. With the public inputs
//! fixed, an operation must execute the very same instructions whatever the secrets are.

use std::cell::RefCell;
use std::hint::black_box;

use qedcrypt::aes::{Aes128, Aes192, Aes256};
use qedcrypt::aes_gcm::{Aes128Gcm, Aes192Gcm, Aes256Gcm};
use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
use qedcrypt::frodokem::{self, FrodoKem640Aes};
use qedcrypt::hmac::Hmac;
use qedcrypt::mlkem::{DecapsulationKey, MlKem512, MlKem768, MlKem1024, ParameterSet};
use qedcrypt::sha2::Sha256;
use qedcrypt::sha3::{Sha3_256, Shake256};
use qedcrypt::{Backend, chacha20, poly1305, x25519};

use crate::controls;
use crate::single_step::{Path, Recorder};

/// The bytes from which secrets are made.
const FILLS: [u8; 3] = [0x00, 0x5a, 0xff];

/// Each operation's name, and what [`steps`] found for it.
type Findings = Vec<(&'static str, Option<u64>)>;

type Scenario = fn(&Recorder) -> Findings;

pub fn check() -> Result<(), String> {
    let recorder = Recorder::install().map_err(|error| format!("cannot trap steps: {error}"))?;
    let digest = |fill: u8| Sha3_256::digest(&[fill]);
    let leaky = |digest: &[u8; 32]| digest.iter().copied().for_each(controls::branch);
    if steps(&recorder, digest, leaky).is_some() {
        return Err("the leaky control was missed".to_owned());
    }
    println!("the leaky control is caught");

    let sha = is_x86_feature_detected!("sha");
    let vaes = is_x86_feature_detected!("vaes") && is_x86_feature_detected!("vpclmulqdq");
    let ifma = is_x86_feature_detected!("avx512ifma");
    // Each has the backend to force, and whether the processor has what else it needs.
    let scenarios: [(Backend, bool, &str, Scenario); 10] = [
        (Backend::AesNi, sha, "SHA-256 with the SHA extensions", sha256),
        (Backend::Avx2, vaes, "AES and AES-GCM with VAES", aes),
        (Backend::Avx512, vaes, "AES and AES-GCM with VAES", aes),
        (Backend::Avx512, true, "ChaCha20 and Poly1305", chacha20_and_poly1305),
        (Backend::Avx512, ifma, "X25519 with IFMA", x25519),
        (Backend::Avx512, true, "SHA-3 and SHAKE", sha3),
        (Backend::Avx512, true, MlKem512::NAME, mlkem::<MlKem512>),
        (Backend::Avx512, true, MlKem768::NAME, mlkem::<MlKem768>),
        (Backend::Avx512, true, MlKem1024::NAME, mlkem::<MlKem1024>),
        (Backend::Avx512, true, "FrodoKEM-640-AES", frodokem),
    ];
    for (backend, is_present, subject, scenario) in scenarios {
        if !is_present || backend.force().is_err() {
            println!("{backend}, {subject}: NOT CHECKED, as this processor cannot run it");
            continue;
        }
        let mut total = 0;
        for (name, steps) in scenario(&recorder) {
            total += steps
                .ok_or(format!("{backend}, {subject}: a secret decides a branch in {name}"))?;
        }
        println!("{backend}, {subject}: the same {total} instructions for each secret");
    }
    Ok(())
}

/// Returns how many instructions `operation` takes, or `None` if its path varies with the secret.
fn steps<S, T>(
    recorder: &Recorder,
    secret: impl Fn(u8) -> S,
    operation: impl Fn(&S) -> T,
) -> Option<u64> {
    // Each secret in turn lies at one address, since `memcpy` branches on alignment.
    let mut slot = Box::new(secret(0));
    // A first call may do more, such as finding a function in the C library.
    black_box(&operation(&slot));
    let mut paths: Vec<Path> = Vec::new();
    for fill in FILLS {
        *slot = secret(fill);
        paths.push(recorder.record(&|| _ = black_box(&operation(black_box(&slot)))));
    }
    paths.iter().all(|path| *path == paths[0]).then_some(paths[0].steps)
}

fn sha3(recorder: &Recorder) -> Findings {
    let hash = |message: &[u8; 300]| {
        Shake256::digest(message, black_box(&mut [0; 300]));
        Sha3_256::digest(message)
    };
    vec![("hashing", steps(recorder, |fill| [fill; 300], hash))]
}

fn sha256(recorder: &Recorder) -> Findings {
    let tag = Hmac::<Sha256>::mac(&[1; 32], b"");
    vec![
        ("hashing", steps(recorder, |fill| [fill; 317], |message| Sha256::digest(message))),
        ("HMAC", steps(recorder, |fill| [fill; 32], |key| Hmac::<Sha256>::new(key).verify(&tag))),
    ]
}

/// Traces an AEAD from its key's bytes: sealing, opening, and refusing a tag that is wrong in a
/// place that depends on the secret.
macro_rules! aead_steps {
    ($recorder:ident, $Aead:ident, $nonce:expr, $len:expr) => {{
        let secret = |fill| ([fill; _], RefCell::new([fill; $len + 16]));
        steps($recorder, secret, |(key, buffer)| {
            let (aead, buffer) = ($Aead::new(key), &mut *buffer.borrow_mut());
            aead.seal_in_place($nonce, &[7; 300], buffer).expect("a short message");
            let at = $len + usize::from(key[0] & 15);
            buffer[at] ^= 1;
            aead.open_in_place($nonce, &[7; 300], buffer).expect_err("a wrong tag");
            buffer[at] ^= 1;
            aead.open_in_place($nonce, &[7; 300], buffer).expect("the right tag");
        })
    }};
}

fn aes(recorder: &Recorder) -> Findings {
    macro_rules! cipher_steps {
        ($Aes:ident) => {
            steps(
                recorder,
                |fill| [fill; _],
                |key| {
                    let (aes, mut blocks) = ($Aes::new(key), [[key[0]; 16]; 47]);
                    aes.encrypt_blocks(&mut blocks);
                    aes.decrypt_blocks(&mut blocks);
                    blocks
                },
            )
        };
    }
    vec![
        ("AES-128", cipher_steps!(Aes128)),
        ("AES-192", cipher_steps!(Aes192)),
        ("AES-256", cipher_steps!(Aes256)),
        ("AES-128-GCM", aead_steps!(recorder, Aes128Gcm, &[1; 12], 3 * 256 + 241)),
        ("AES-192-GCM", aead_steps!(recorder, Aes192Gcm, &[1; 12], 21)),
        // With this length of IV, the counter is a secret too.
        ("AES-256-GCM", aead_steps!(recorder, Aes256Gcm, &[1; 20], 3 * 256 + 100)),
    ]
}

fn chacha20_and_poly1305(recorder: &Recorder) -> Findings {
    let stream = |key: &[u8; 32]| {
        chacha20::apply_keystream(key, &[1; 12], 0, black_box(&mut [key[0]; 1100]))
    };
    vec![
        ("ChaCha20", steps(recorder, |fill| [fill; 32], stream)),
        ("Poly1305", steps(recorder, |fill| [fill; 32], |key| poly1305::mac(key, &[key[0]; 700]))),
        ("ChaCha20-Poly1305", aead_steps!(recorder, ChaCha20Poly1305, &[1; 12], 2100)),
    ]
}

fn x25519(recorder: &Recorder) -> Findings {
    let key = |fill| x25519::PrivateKey::new(&[fill; 32]);
    let peer = *key(1).public_key();
    vec![
        ("key generation", steps(recorder, |fill| [fill; 32], x25519::PrivateKey::new)),
        ("exchange", steps(recorder, key, |key| key.exchange(&peer))),
    ]
}

fn mlkem<P: ParameterSet>(recorder: &Recorder) -> Findings {
    let generate = |fill| DecapsulationKey::<P>::from_seed(&[fill; 64]);
    let owner = generate(FILLS[0]);
    let public = owner.encapsulation_key();
    let encapsulate = |message: &[u8; 32]| public.encapsulate_deterministic(message);
    let (ciphertext, sent) = encapsulate(&[FILLS[0]; 32]);

    // Keys with the owner's public part. The first accepts the ciphertext; the others reject it.
    let expanded = |fill| {
        let shared = P::ENCAPSULATION_KEY_LEN - 32..P::EXPANDED_KEY_LEN - 32;
        let mut bytes = generate(fill).to_expanded().as_bytes().to_vec();
        bytes[shared.clone()].copy_from_slice(&owner.to_expanded().as_bytes()[shared]);
        bytes
    };
    let in_place = |fill| {
        let mut bytes = [0; MlKem1024::EXPANDED_KEY_LEN];
        bytes[..P::EXPANDED_KEY_LEN].copy_from_slice(&expanded(fill));
        bytes
    };
    let import = |bytes: &[u8]| DecapsulationKey::<P>::from_expanded(&bytes[..P::EXPANDED_KEY_LEN]);
    let key = |fill| import(&expanded(fill)).expect("a valid key");
    let shared_secret = |fill| encapsulate(&[fill; 32]).1;

    vec![
        ("import", steps(recorder, in_place, |bytes| import(bytes))),
        ("export", steps(recorder, key, DecapsulationKey::to_expanded)),
        ("encapsulation", steps(recorder, |fill| [fill; 32], encapsulate)),
        ("decapsulation", steps(recorder, key, |key| key.decapsulate(&ciphertext))),
        ("comparison", steps(recorder, shared_secret, |secret| *secret == sent)),
    ]
}

/// An operation takes very many steps, so only decapsulation is traced. It runs every kernel.
fn frodokem(recorder: &Recorder) -> Findings {
    // The first key accepts the ciphertext; the others reject it.
    let key = |fill| frodokem::DecapsulationKey::<FrodoKem640Aes>::from_seed(&[fill; 64]);
    let (ciphertext, _) = key(FILLS[0]).encapsulation_key().encapsulate_deterministic(&[1; 48]);
    vec![("decapsulation", steps(recorder, key, |key| key.decapsulate(&ciphertext)))]
}
