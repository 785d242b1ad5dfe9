//! ML-KEM.

use std::hint::black_box;

use qedcrypt::mlkem::{Ciphertext, DecapsulationKey, EncapsulationKey, ParameterSet};

use super::{Sink, published, secret};
use crate::memcheck::{mark_public, mark_secret};

pub fn scenario<P: ParameterSet>(sink: Sink) {
    // An expanded key is the private vector, the public key, the latter's hash, and z.
    let private_len = P::ENCAPSULATION_KEY_LEN - 32;
    let z_start = P::EXPANDED_KEY_LEN - 32;

    // With z secret, everything that a decapsulation returns is marked through z alone. So also
    // leave z unmarked, for the controls to show that the private vector's mark gets through.
    for z_is_secret in [true, false] {
        let mut seed = secret::<64>();
        if !z_is_secret {
            mark_public(&mut seed[32..]);
        }
        let generated = DecapsulationKey::<P>::from_seed(&seed);
        sink("the exported seed", &generated.seed().expect("a seed")[..32]);

        let mut expanded = published(generated.to_expanded().as_bytes());
        mark_secret(&mut expanded[..private_len]);
        if z_is_secret {
            mark_secret(&mut expanded[z_start..]);
        }
        let imported = DecapsulationKey::<P>::from_expanded(&expanded).expect("a valid key");
        let from_slice = DecapsulationKey::<P>::from_seed_slice(&seed).expect("a valid seed");

        for key in [&generated, &imported, &from_slice] {
            let exported = key.to_expanded();
            sink("the exported private vector", &exported.as_bytes()[..private_len]);
            if z_is_secret {
                sink("the exported z", &exported.as_bytes()[z_start..]);
            }
            exchange(key, sink);
        }
    }

    // The system's randomness is not marked; this brings the code into the scan for divisions.
    let key = DecapsulationKey::<P>::generate().expect("randomness");
    black_box(&key.encapsulation_key().encapsulate());
}

fn exchange<P: ParameterSet>(key: &DecapsulationKey<P>, sink: Sink) {
    let public = published(key.encapsulation_key().as_bytes());
    let public = EncapsulationKey::<P>::from_bytes(&public).expect("a valid key");
    let (ciphertext, sent) = public.encapsulate_deterministic(&secret());
    sink("the encapsulated secret", sent.as_bytes());

    let mut bytes = published(ciphertext.as_bytes());
    for (name, is_valid) in [("the decapsulated secret", true), ("the rejection secret", false)] {
        bytes[0] ^= u8::from(!is_valid);
        let received = key.decapsulate(&Ciphertext::from_bytes(&bytes).expect("a ciphertext"));
        sink(name, received.as_bytes());
        // Whether two secrets are equal is the caller's to know.
        assert_eq!(published(&[u8::from(received == sent)]), [u8::from(is_valid)]);
    }
}
