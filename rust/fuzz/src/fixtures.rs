//! A valid key of each algorithm, and a valid use of it, to be edited.

use std::sync::OnceLock;

use qedcrypt::keys::{Algorithm, PrivateKey, PublicKey, SharedSecret};
use qedcrypt::mldsa::Mu;

use crate::data::Data;

pub struct Fixture {
    pub key: PrivateKey,
    /// A ciphertext, or a signature of `mu()`.
    pub message: Vec<u8>,
    pub secret: Option<SharedSecret>,
}

pub fn mu() -> Mu {
    Mu::new(&[3; 64])
}

pub fn encapsulate(key: &PublicKey) -> Option<(Vec<u8>, SharedSecret)> {
    key.encapsulate_deterministic(&vec![2; key.randomness_len()?]).ok()
}

/// Picks an algorithm; seldom FrodoKEM, which is slow.
pub fn any(data: &mut Data<'_>) -> &'static Fixture {
    let is_frodo = data.rarely(24);
    matching(data, |algorithm| algorithm.name().contains("Frodo") == is_frodo)
}

pub fn matching(data: &mut Data<'_>, wanted: impl Fn(Algorithm) -> bool) -> &'static Fixture {
    const COUNT: usize = Algorithm::ALL.len();
    static FIXTURES: [OnceLock<Fixture>; COUNT] = [const { OnceLock::new() }; COUNT];
    let indices: Vec<_> = (0..COUNT).filter(|&index| wanted(Algorithm::ALL[index])).collect();
    let index = data.pick(&indices);
    FIXTURES[index].get_or_init(|| {
        let algorithm = Algorithm::ALL[index];
        let key = PrivateKey::from_seed(algorithm, &vec![1; algorithm.seed_len()]).unwrap();
        let (message, secret) = match encapsulate(key.public_key()) {
            Some((ciphertext, secret)) => (ciphertext, Some(secret)),
            None => (key.sign_mu_with_randomness(&mu(), &[0; 32]).unwrap(), None),
        };
        Fixture { key, message, secret }
    })
}
