//! ML-KEM against RustCrypto, on random and on extreme inputs.

use qedcrypt::mlkem::{Ciphertext, DecapsulationKey};

use crate::effort::sample;
use crate::encoding::{Q, coefficients, repair_hash, set_coefficient};
use crate::random::Random;
use crate::reference::{Reference, assert_exchange_matches};

for_every_parameter_set!(
    lengths_match,
    exchanges_match,
    random_ciphertexts_match,
    extreme_keys_and_ciphertexts_match,
    secrets_are_equal_only_when_their_bytes_are,
);
#[cfg(feature = "os-random")]
for_every_parameter_set!(system_randomness_gives_fresh_exchanges);

fn lengths_match<P: Reference>() {
    let (public, expanded) = P::reference_keys(&[0; 64]);
    assert_eq!(P::NAME, format!("ML-KEM-{}", 256 * P::RANK));
    assert_eq!(P::ENCAPSULATION_KEY_LEN, public.len());
    assert_eq!(P::EXPANDED_KEY_LEN, expanded.len());
    assert_eq!(P::CIPHERTEXT_LEN, P::reference_encapsulate(&public, &[0; 32]).0.len());
}

fn exchanges_match<P: Reference>() {
    assert_exchange_matches::<P>(&[0; 64], &[0; 32]);
    assert_exchange_matches::<P>(&[0xff; 64], &[0xff; 32]);
    let mut random = Random::new(1);
    for _ in sample(0..300) {
        assert_exchange_matches::<P>(&random.array(), &random.array());
    }
}

fn assert_decapsulation_matches<P: Reference>(expanded: &[u8], ciphertext: &[u8]) {
    let key = DecapsulationKey::<P>::from_expanded(expanded).unwrap();
    let secret = key.decapsulate(&Ciphertext::from_bytes(ciphertext).unwrap());
    assert_eq!(secret.as_bytes(), &P::reference_decapsulate(expanded, ciphertext));
}

fn random_ciphertexts_match<P: Reference>() {
    let mut random = Random::new(2);
    for _ in sample(0..100) {
        let (_, expanded) = P::reference_keys(&random.array());
        assert_decapsulation_matches::<P>(&expanded, &random.bytes(P::CIPHERTEXT_LEN));
    }
}

/// Key generation never makes such keys, but the key checks admit them.
fn extreme_keys_and_ciphertexts_match<P: Reference>() {
    let mut random = Random::new(3);
    for (even, odd) in [(0, 0), (Q - 1, Q - 1), (0, Q - 1), (Q / 2, Q / 2), (Q / 2, Q / 2 + 1)] {
        let (_, mut expanded) = P::reference_keys(&random.array());
        for index in 0..2 * coefficients::<P>() {
            set_coefficient(&mut expanded, index, [even, odd][index % 2]);
        }
        repair_hash::<P>(&mut expanded);
        let key = DecapsulationKey::<P>::from_expanded(&expanded).unwrap();
        assert_eq!(key.to_expanded().as_bytes(), expanded);

        let public = key.encapsulation_key();
        for message in [[0; 32], [0xff; 32], random.array()] {
            let (ciphertext, secret) = public.encapsulate_deterministic(&message);
            let results = (ciphertext.as_bytes().to_vec(), *secret.as_bytes());
            assert_eq!(results, P::reference_encapsulate(public.as_bytes(), &message));
            assert_decapsulation_matches::<P>(&expanded, ciphertext.as_bytes());
        }
        for byte in [0x00, 0x55, 0x80, 0xff] {
            assert_decapsulation_matches::<P>(&expanded, &vec![byte; P::CIPHERTEXT_LEN]);
        }
    }
}

fn secrets_are_equal_only_when_their_bytes_are<P: Reference>() {
    let key = DecapsulationKey::<P>::from_seed(&[1; 64]);
    let secret = |byte| key.encapsulation_key().encapsulate_deterministic(&[byte; 32]).1;
    // Enough pairs that some agree in their first or last byte.
    let secrets: Vec<_> = sample(0..=255).map(secret).collect();
    for a in &secrets {
        for b in &secrets {
            assert_eq!(a == b, a.as_bytes() == b.as_bytes());
        }
    }
}

#[cfg(feature = "os-random")]
fn system_randomness_gives_fresh_exchanges<P: Reference>() {
    let key = DecapsulationKey::<P>::generate().unwrap();
    let other = DecapsulationKey::<P>::generate().unwrap();
    let (seed, other_seed) = (key.seed().unwrap(), other.seed().unwrap());
    assert_ne!(seed[..32], other_seed[..32]);
    assert_ne!(seed[32..], other_seed[32..]);
    assert_eq!(key.to_expanded().as_bytes(), P::reference_keys(seed).1);

    let (ciphertext, secret) = key.encapsulation_key().encapsulate().unwrap();
    assert_eq!(key.decapsulate(&ciphertext), secret);
    assert_ne!(other.decapsulate(&ciphertext), secret);
    assert_ne!(key.encapsulation_key().encapsulate().unwrap().1, secret);
}
