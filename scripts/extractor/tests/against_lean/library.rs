//! The library's public functions, with the model on each kind of processor.
//!
//! Rust runs on this machine's best backend, as all backends give the same results.

use crate::lean::{Case, compare, random_bytes, word};
use crate::{frodokem, hashes, public_key, signatures, symmetric};
use fastrand::Rng;
use qedcrypt::Error;
use qedcrypt::frodokem::{EphemeralFrodoKem640Shake, FrodoKem640Aes};
use qedcrypt::mldsa::{MlDsa44, MlDsa65};
use qedcrypt::mlkem::{
    Ciphertext, DecapsulationKey, EncapsulationKey, MlKem512, MlKem768, MlKem1024, ParameterSet,
};

fn show_key<P: ParameterSet>(key: &DecapsulationKey<P>) -> String {
    let seed = key.seed().map_or("none".into(), |seed| word(seed));
    let public = word(key.encapsulation_key().as_bytes());
    format!("{seed} {public} {}", word(key.to_expanded().as_bytes()))
}

/// Key generation, encapsulation, decapsulation and an implicit rejection.
fn exchange<P: ParameterSet>(random: &mut Rng) -> Case {
    let seed = random_bytes(random, 64).try_into().unwrap();
    let m = random_bytes(random, 32).try_into().unwrap();
    let key = DecapsulationKey::<P>::from_seed(&seed);
    let (ciphertext, sent) = key.encapsulation_key().encapsulate_deterministic(&m);
    let secret = word(sent.as_bytes());
    let mut forged = ciphertext.as_bytes().to_vec();
    forged[random.usize(..P::CIPHERTEXT_LEN)] ^= 1;
    let rejected = word(key.decapsulate(&Ciphertext::from_bytes(&forged).unwrap()).as_bytes());
    let request = format!("{} exchange {} {} {}", P::NAME, word(&seed), word(&m), word(&forged));
    let (key, ciphertext) = (show_key(&key), word(ciphertext.as_bytes()));
    let expected = format!("{key} {ciphertext} {secret} {secret} true {rejected} false");
    Case { request, expected }
}

/// Reads `bytes` as the `kind` of value that Aeneas/Tests/Library.lean names so.
fn import<P: ParameterSet>(kind: &str, bytes: &[u8]) -> Case {
    let outcome: Result<String, Error> = match kind {
        "seed" => DecapsulationKey::<P>::from_seed_slice(bytes).map(|key| show_key(&key)),
        "expanded" => DecapsulationKey::<P>::from_expanded(bytes).map(|key| show_key(&key)),
        "public" => EncapsulationKey::<P>::from_bytes(bytes)
            .map(|key| word(key.encapsulate_deterministic(&[0; 32]).0.as_bytes())),
        _ => Ciphertext::<P>::from_bytes(bytes).map(|ciphertext| word(ciphertext.as_bytes())),
    };
    let request = format!("{} {kind} {}", P::NAME, word(bytes));
    Case { request, expected: outcome.unwrap_or_else(|error| format!("{error:?}")) }
}

/// Wrong lengths and unreduced coefficients, which are found before the matrix is expanded.
fn early_errors<P: ParameterSet>(random: &mut Rng) -> Vec<Case> {
    let unreduced = |length| {
        let mut bytes = vec![0; length];
        bytes[3..5].copy_from_slice(&3329u16.to_le_bytes());
        bytes
    };
    let cases = vec![
        import::<P>("seed", &random_bytes(random, 63)),
        import::<P>("public", &random_bytes(random, P::ENCAPSULATION_KEY_LEN + 1)),
        import::<P>("expanded", &[]),
        import::<P>("ciphertext", &random_bytes(random, P::CIPHERTEXT_LEN - 1)),
        import::<P>("public", &unreduced(P::ENCAPSULATION_KEY_LEN)),
        import::<P>("expanded", &unreduced(P::EXPANDED_KEY_LEN)),
    ];
    assert!(cases.iter().all(|case| case.expected.contains("input:")));
    cases
}

/// An exchange with the parameter set `P`, and the errors of every set.
fn kem_cases<P: ParameterSet>(random: &mut Rng) -> Vec<Case> {
    let sets = [early_errors::<MlKem512>, early_errors::<MlKem768>, early_errors::<MlKem1024>];
    let mut cases: Vec<_> = sets.into_iter().flat_map(|errors| errors(random)).collect();
    cases.push(exchange::<P>(random));
    cases
}

/// An expanded key that is sound, and one with the wrong hash.
fn expanded_keys(random: &mut Rng) -> [Case; 2] {
    let key = DecapsulationKey::<MlKem512>::from_seed_slice(&random_bytes(random, 64)).unwrap();
    let mut bytes = key.to_expanded().as_bytes().to_vec();
    let sound = import::<MlKem512>("expanded", &bytes);
    bytes[MlKem512::EXPANDED_KEY_LEN - 33] ^= 1;
    let damaged = import::<MlKem512>("expanded", &bytes);
    assert_eq!(damaged.expected, "KeyHashMismatch");
    [sound, damaged]
}

/// Compares `cases` on `processor` with Rust, and checks which backend it gets.
fn check(processor: &str, random: &mut Rng, mut cases: Vec<Case>, mut controls: Vec<Case>) {
    cases.push(Case { request: "backend".into(), expected: processor.into() });
    controls.push(hashes::control(random));
    for case in cases.iter_mut().chain(&mut controls) {
        case.request.insert_str(0, &format!("{processor} "));
    }
    compare("Aeneas.Tests.Library", &cases, &controls);
}

// ML-KEM is slow in Lean's interpreter, so each backend runs an exchange with just one set.

#[test]
fn on_a_processor_without_extensions() {
    let random = &mut Rng::with_seed(1);
    let mut cases = kem_cases::<MlKem512>(random);
    cases.extend(expanded_keys(random));
    cases.extend(hashes::sha2_cases(random).into_iter().chain(hashes::sha3_cases(random)));
    cases.extend(symmetric::cases(random, 64, 64).into_iter().chain(symmetric::mac_cases(random)));
    cases.extend(public_key::errors().into_iter().chain([public_key::x25519(random)]));
    check("portable", random, cases, Vec::new());
}

/// ML-KEM has no backend of its own for this processor.
#[test]
fn on_a_processor_with_bmi() {
    let random = &mut Rng::with_seed(2);
    let seed = random_bytes(random, 64);
    let key = DecapsulationKey::<MlKem512>::from_seed_slice(&seed).unwrap();
    let public = import::<MlKem512>("public", key.encapsulation_key().as_bytes());
    let other = import::<MlKem512>("seed", &[0; 64]);
    let control = import::<MlKem512>("seed", &seed).crossed_with(other);
    let mut cases = vec![import::<MlKem512>("seed", &seed), public];
    cases.extend(hashes::sha2_cases(random).into_iter().chain(hashes::sha3_cases(random)));
    check("bmi", random, cases, vec![control]);
}

#[test]
fn on_a_processor_with_avx2() {
    let random = &mut Rng::with_seed(3);
    let mut cases = kem_cases::<MlKem1024>(random);
    cases.extend(hashes::sha3_cases(random));
    check("avx2", random, cases, Vec::new());
}

#[test]
fn on_a_processor_with_avx512() {
    let random = &mut Rng::with_seed(4);
    let mut cases = kem_cases::<MlKem768>(random);
    cases.extend(hashes::sha3_cases(random));
    check("avx512", random, cases, Vec::new());
}

/// This one has the SHA extensions too.
#[test]
fn on_a_processor_with_aesni() {
    let random = &mut Rng::with_seed(5);
    let mut cases = symmetric::cases(random, 128, 64);
    cases.extend(hashes::sha2_cases(random));
    check("aesni", random, cases, Vec::new());
}

#[test]
fn on_a_processor_with_avx2_and_vaes() {
    let random = &mut Rng::with_seed(6);
    let mut cases = symmetric::cases(random, 256, 512);
    cases.extend(hashes::sha2_cases(random));
    cases.push(public_key::seal(random, [0x647a, 0x0002, 0x0003], false));
    cases.push(public_key::open(random, [0x0020, 0x0001, 0x0002], true));
    check("vaes256", random, cases, Vec::new());
}

#[test]
fn on_a_processor_with_avx512_and_vaes() {
    let random = &mut Rng::with_seed(7);
    let mut cases = symmetric::cases(random, 256, 1024);
    cases.push(public_key::seal(random, [0x0040, 0x0010, 0x0001], true));
    cases.push(public_key::x25519(random));
    check("vaes512", random, cases, Vec::new());
}

// Each AArch64 processor runs only the code that the one before it cannot.

#[test]
fn on_a_processor_with_neon() {
    let random = &mut Rng::with_seed(14);
    let mut cases = symmetric::chacha_cases(random, 256);
    cases.push(exchange::<MlKem512>(random));
    check("neon", random, cases, Vec::new());
}

/// A Cortex-A53, which has SHA-256 too.
#[test]
fn on_a_processor_with_neon_and_aes() {
    let random = &mut Rng::with_seed(15);
    let mut cases = symmetric::aes_cases(random, 128);
    cases.extend(symmetric::gcm_cases(random, 128).into_iter().chain(hashes::sha256_cases(random)));
    check("neon-aes", random, cases, Vec::new());
}

/// This one has every extension. Key generation permutes two Keccak states at once.
#[test]
fn on_a_processor_with_neon_and_sha3() {
    let random = &mut Rng::with_seed(16);
    let mut cases = symmetric::gcm_cases(random, 128);
    cases.extend(hashes::sha512_cases(random).into_iter().chain(hashes::shake128_cases(random)));
    cases.push(import::<MlKem512>("seed", &random_bytes(random, 64)));
    check("neon-sha3", random, cases, Vec::new());
}

#[test]
fn mldsa_errors() {
    let random = &mut Rng::with_seed(13);
    check("portable", random, signatures::early_errors(), Vec::new());
}

// The offline Lean stops with a memory fault of its own in ML-DSA's whole operations.

#[test]
#[ignore = "needs the native Lean: `scripts/check extractor-native` runs it"]
fn mldsa_without_extensions() {
    let random = &mut Rng::with_seed(8);
    let cases = vec![signatures::from_seed::<MlDsa44>(random)];
    check("portable", random, cases, Vec::new());
}

#[test]
#[ignore = "needs the native Lean: `scripts/check extractor-native` runs it"]
fn mldsa_with_avx2() {
    let random = &mut Rng::with_seed(9);
    let cases = signatures::imports(random);
    check("avx2", random, cases, Vec::new());
}

#[test]
#[ignore = "needs the native Lean: `scripts/check extractor-native` runs it"]
fn mldsa_with_avx512() {
    let random = &mut Rng::with_seed(10);
    let cases = vec![signatures::from_seed::<MlDsa65>(random)];
    check("avx512", random, cases, Vec::new());
}

#[test]
#[ignore = "needs the native Lean: `scripts/check extractor-native` runs it"]
fn mldsa_with_neon() {
    let random = &mut Rng::with_seed(17);
    let cases = vec![signatures::from_seed::<MlDsa44>(random)];
    check("neon", random, cases, Vec::new());
}

#[test]
fn frodokem_errors() {
    let random = &mut Rng::with_seed(11);
    check("portable", random, frodokem::early_errors::<FrodoKem640Aes>(), Vec::new());
}

#[test]
#[ignore = "the matrix has 409,600 entries, which takes Lean's interpreter minutes"]
fn frodokem_in_full() {
    let random = &mut Rng::with_seed(12);
    let cases = [
        ("avx512", frodokem::exchange::<EphemeralFrodoKem640Shake>(random)),
        ("vaes256", frodokem::exchange::<FrodoKem640Aes>(random)),
        ("vaes512", frodokem::encapsulation::<FrodoKem640Aes>(random)),
        ("portable", frodokem::encapsulation::<EphemeralFrodoKem640Shake>(random)),
        ("neon-aes", frodokem::exchange::<FrodoKem640Aes>(random)),
    ];
    for (processor, case) in cases {
        check(processor, random, vec![case], Vec::new());
    }
}
