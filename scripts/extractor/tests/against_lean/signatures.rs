//! Requests for ML-DSA.

use crate::lean::{Case, outcome, random_bytes, request, word};
use fastrand::Rng;
use qedcrypt::mldsa::{MlDsa44, ParameterSet, Signature, SigningKey, VerifyingKey};

const MESSAGE: &[u8] = b"message";
const CONTEXT: &[u8] = b"context";

/// Reads a private key as a `seed` or `expanded`, exports it, signs and verifies.
fn sign<P: ParameterSet>(form: &str, bytes: &[u8]) -> Case {
    let read = if form == "seed" { SigningKey::from_seed_slice } else { SigningKey::from_expanded };
    let expected = outcome(read(bytes).and_then(|key: SigningKey<P>| {
        let (signature, expanded) = (key.sign_deterministic(MESSAGE, CONTEXT)?, key.to_expanded());
        let bytes = [key.verifying_key().as_bytes(), expanded.as_bytes(), signature.as_bytes()];
        Ok(bytes.map(word).join(" ") + " valid")
    }));
    Case { request: request(&format!("{} {form}", P::NAME), &[bytes, MESSAGE, CONTEXT]), expected }
}

fn verify<P: ParameterSet>(key: &[u8], signature: &[u8]) -> Case {
    let verdict = Signature::from_bytes(signature).and_then(|signature| {
        VerifyingKey::<P>::from_bytes(key)?.verify(MESSAGE, CONTEXT, &signature)
    });
    let request = request(&format!("{} verify", P::NAME), &[key, MESSAGE, CONTEXT, signature]);
    Case { request, expected: outcome(verdict.map(|()| "valid".into())) }
}

pub fn from_seed<P: ParameterSet>(random: &mut Rng) -> Case {
    sign::<P>("seed", &random_bytes(random, 32))
}

/// Signing with an imported key, a changed signature, and a key out of range.
pub fn imports(random: &mut Rng) -> Vec<Case> {
    let key = SigningKey::<MlDsa44>::from_seed_slice(&random_bytes(random, 32)).unwrap();
    let mut changed = key.sign_deterministic(MESSAGE, CONTEXT).unwrap().as_bytes().to_vec();
    changed[100] ^= 1;
    vec![
        sign::<MlDsa44>("expanded", key.to_expanded().as_bytes()),
        verify::<MlDsa44>(key.verifying_key().as_bytes(), &changed),
        sign::<MlDsa44>("expanded", &[0xff; MlDsa44::EXPANDED_KEY_LEN]),
    ]
}

/// Inputs of the wrong length.
pub fn early_errors() -> Vec<Case> {
    let signature = [0; MlDsa44::SIGNATURE_LEN];
    let cases = vec![
        verify::<MlDsa44>(b"", &signature),
        verify::<MlDsa44>(b"", &signature[1..]),
        sign::<MlDsa44>("seed", &[0; 64]),
    ];
    assert!(cases.iter().all(|case| !case.expected.ends_with("valid")));
    cases
}
