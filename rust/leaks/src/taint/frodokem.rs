//! FrodoKEM.

use std::hint::black_box;

use qedcrypt::frodokem::{Ciphertext, DecapsulationKey, EncapsulationKey, ParameterSet};

use super::{Sink, published, secret};
use crate::memcheck::{mark_public, mark_secret};

pub fn scenario<P: ParameterSet>(sink: Sink) {
    // An expanded key is s, the public key, the private matrix, and the public key's hash.
    let s = ..P::SHARED_SECRET_LEN;
    let matrix = s.end + P::ENCAPSULATION_KEY_LEN..P::EXPANDED_KEY_LEN - s.end;

    let generated = DecapsulationKey::<P>::from_seed_slice(&secret::<112>()[..P::SEED_LEN]);
    let generated = generated.expect("a valid seed");
    sink("the exported seed", generated.seed().expect("a seed").as_ref());
    let exported = generated.to_expanded();
    sink("the exported s", &exported.as_bytes()[s]);
    sink("the exported private matrix", &exported.as_bytes()[matrix.clone()]);

    let mut expanded = published(exported.as_bytes());
    mark_secret(&mut expanded[s]);
    mark_secret(&mut expanded[matrix.clone()]);
    let imported = DecapsulationKey::<P>::from_expanded(&expanded).expect("a valid key");
    sink("the imported s", &imported.to_expanded().as_bytes()[s]);

    // With s secret, everything that a decapsulation returns is marked through s alone. So also
    // leave s unmarked, for the controls to show that the private matrix's mark gets through.
    mark_public(&mut expanded[s]);
    let imported = DecapsulationKey::<P>::from_expanded(&expanded).expect("a valid key");
    sink("the imported private matrix", &imported.to_expanded().as_bytes()[matrix]);

    let public = published(generated.encapsulation_key().as_bytes());
    let public = EncapsulationKey::<P>::from_bytes(&public).expect("a valid key");
    let randomness = &secret::<96>()[..P::RANDOMNESS_LEN];
    let (ciphertext, sent) = public.encapsulate_deterministic_slice(randomness).expect("a secret");
    sink("the encapsulated secret", sent.as_bytes().as_ref());

    let mut bytes = published(ciphertext.as_bytes());
    for (name, is_valid) in [("the decapsulated secret", true), ("the rejection secret", false)] {
        bytes[0] ^= u8::from(!is_valid);
        for key in [&generated, &imported] {
            let received = key.decapsulate(&Ciphertext::from_bytes(&bytes).expect("a ciphertext"));
            sink(name, received.as_bytes().as_ref());
            // Whether two secrets are equal is the caller's to know.
            assert_eq!(published(&[u8::from(received == sent)]), [u8::from(is_valid)]);
        }
    }

    // The system's randomness is not marked; this brings the code into the scan for divisions.
    let key = DecapsulationKey::<P>::generate().expect("randomness");
    black_box(&key.encapsulation_key().encapsulate());
}
