//! Requests for FrodoKEM.

use crate::lean::{Case, outcome, random_bytes, request, word};
use fastrand::Rng;
use qedcrypt::frodokem::{Ciphertext, DecapsulationKey, EncapsulationKey, ParameterSet};

fn decaps<P: ParameterSet>(seed: &[u8], ciphertext: &[u8]) -> Case {
    let expected = outcome(Ciphertext::from_bytes(ciphertext).and_then(|ciphertext| {
        let key = DecapsulationKey::<P>::from_seed_slice(seed)?;
        let (expanded, secret) = (key.to_expanded(), key.decapsulate(&ciphertext));
        Ok([expanded.as_bytes(), secret.as_bytes().as_ref()].map(word).join(" "))
    }));
    Case { request: request(&format!("{} decaps", P::NAME), &[seed, ciphertext]), expected }
}

fn encaps<P: ParameterSet>(key: &[u8], randomness: &[u8]) -> Case {
    let expected = outcome(EncapsulationKey::<P>::from_bytes(key).and_then(|key| {
        let (ciphertext, secret) = key.encapsulate_deterministic_slice(randomness)?;
        Ok([ciphertext.as_bytes(), secret.as_bytes().as_ref()].map(word).join(" "))
    }));
    Case { request: request(&format!("{} encaps", P::NAME), &[key, randomness]), expected }
}

fn import<P: ParameterSet>(bytes: &[u8]) -> Case {
    let key = DecapsulationKey::<P>::from_expanded(bytes);
    let expected = outcome(key.map(|key| word(key.to_expanded().as_bytes())));
    Case { request: request(&format!("{} expanded", P::NAME), &[bytes]), expected }
}

/// Key generation and a decapsulation that succeeds, which it does only if it encrypts rightly.
pub fn exchange<P: ParameterSet>(random: &mut Rng) -> Case {
    let seed = random_bytes(random, P::SEED_LEN);
    let key = DecapsulationKey::<P>::from_seed_slice(&seed).unwrap();
    let randomness = random_bytes(random, P::RANDOMNESS_LEN);
    let sent = key.encapsulation_key().encapsulate_deterministic_slice(&randomness).unwrap();
    decaps::<P>(&seed, sent.0.as_bytes())
}

pub fn encapsulation<P: ParameterSet>(random: &mut Rng) -> Case {
    let key = random_bytes(random, P::ENCAPSULATION_KEY_LEN);
    encaps::<P>(&key, &random_bytes(random, P::RANDOMNESS_LEN))
}

/// The errors that are found before the matrix is made.
pub fn early_errors<P: ParameterSet>() -> Vec<Case> {
    let cases = vec![
        decaps::<P>(b"", b""),
        decaps::<P>(b"", &vec![0; P::CIPHERTEXT_LEN]),
        encaps::<P>(b"", b""),
        import::<P>(&vec![0xfe; P::EXPANDED_KEY_LEN]),
        import::<P>(&vec![0; P::EXPANDED_KEY_LEN]),
    ];
    assert!(cases.iter().all(|case| !case.expected.starts_with('x')));
    cases
}
