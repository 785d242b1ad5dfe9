//! Tests of the optional features: the ecosystem's traits, and key files.

mod any_keys;
mod examples;
mod refusals;
mod saved_files;
mod traits;

use qedcrypt::keys::{Algorithm, Encoding, Form, KeyFile, PrivateKey};

/// Returns the key whose seed is 0, 1, 2, …, as in the standards' examples.
fn key(algorithm: Algorithm) -> PrivateKey {
    let seed: Vec<u8> = (0..).take(algorithm.seed_len()).collect();
    PrivateKey::from_seed(algorithm, &seed).unwrap()
}

fn der(algorithm: Algorithm, form: Form) -> Vec<u8> {
    key(algorithm).to_file_bytes_as(form, Encoding::Der).unwrap().to_vec()
}

fn pem(key: &impl KeyFile) -> String {
    String::from_utf8(key.to_file_bytes(Encoding::Pem).unwrap().to_vec()).unwrap()
}

/// Every algorithm, but in a debug build FrodoKEM's smallest size alone.
fn algorithms() -> impl Iterator<Item = Algorithm> {
    let is_quick = |name: &str| !name.contains("Frodo") || name.contains("640");
    Algorithm::ALL
        .iter()
        .copied()
        .filter(move |each| !cfg!(debug_assertions) || is_quick(each.name()))
}
