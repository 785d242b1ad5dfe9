//! ML-DSA.

use std::hint::black_box;

use qedcrypt::mldsa::{ParameterSet, Signature, SigningKey, VerifyingKey};

use super::{Sink, published, secret};
use crate::memcheck::mark_secret;

pub fn scenario<P: ParameterSet>(sink: Sink) {
    // An expanded key is ρ, K, tr, and then s₁, s₂ and t₀, of which the last has 416 bytes a row.
    let rows = (P::VERIFYING_KEY_LEN - 32) / 320;
    let (k, t0) = (32..64, P::EXPANDED_KEY_LEN - 416 * rows);

    let generated = SigningKey::<P>::from_seed(&secret());
    sink("the exported seed", generated.seed().expect("a seed"));
    let mut expanded = published(generated.to_expanded().as_bytes());
    mark_secret(&mut expanded[k.clone()]);
    mark_secret(&mut expanded[128..]);
    let imported = SigningKey::<P>::from_expanded(&expanded).expect("a valid key");

    let public = published(generated.verifying_key().as_bytes());
    let public = VerifyingKey::<P>::from_bytes(&public).expect("a valid key");
    for key in [&generated, &imported] {
        let exported = key.to_expanded();
        sink("the exported K", &exported.as_bytes()[k.clone()]);
        sink("the exported s1 and s2", &exported.as_bytes()[128..t0]);
        sink("the exported t0", &exported.as_bytes()[t0..]);
        // Several messages, so that each check rejects some attempt.
        for message in 0..4 {
            let signature = key.sign_with_randomness(&[message], b"", &secret()).expect("success");
            // The response is public only once it is sent. Its mark shows that y kept its own.
            sink("the response", &signature.as_bytes()[64..1000]);
            let signature = Signature::from_bytes(&published(signature.as_bytes()));
            public.verify(&[message], b"", &signature.expect("a signature")).expect("a valid one");
        }
    }

    // The system's randomness is not marked; this brings the code into the scan for divisions.
    black_box(&SigningKey::<P>::generate().expect("randomness").sign(b"", b""));
}
