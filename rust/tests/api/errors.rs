//! Bad input gives a typed error whose message names the cause.

use qedcrypt::mlkem::{Ciphertext, DecapsulationKey, EncapsulationKey};
use qedcrypt::{Backend, Error, Input};

use crate::reference::Reference;

for_every_parameter_set!(every_wrong_length_is_refused);

fn every_wrong_length_is_refused<P: Reference>() {
    let check = |input, expected: usize, parse: fn(&[u8]) -> Option<Error>| {
        let zeros = [0; 4000];
        for actual in (0..zeros.len()).filter(|&len| len != expected) {
            let error = Error::WrongLength { input, expected, actual };
            assert_eq!(parse(&zeros[..actual]), Some(error));
        }
    };
    check(Input::Seed, 64, |bytes| DecapsulationKey::<P>::from_seed_slice(bytes).err());
    check(Input::EncapsulationKey, P::ENCAPSULATION_KEY_LEN, |bytes| {
        EncapsulationKey::<P>::from_bytes(bytes).err()
    });
    check(Input::DecapsulationKey, P::EXPANDED_KEY_LEN, |bytes| {
        DecapsulationKey::<P>::from_expanded(bytes).err()
    });
    check(Input::Ciphertext, P::CIPHERTEXT_LEN, |bytes| Ciphertext::<P>::from_bytes(bytes).err());
}

#[test]
fn messages_name_the_cause() {
    let wrong_length = |input| Error::WrongLength { input, expected: 64, actual: 7 };
    let unreduced = |input| Error::UnreducedCoefficient { input };
    let cases: &[(Error, &[&str])] = &[
        (wrong_length(Input::Seed), &["seed", "64", "7", "bytes"]),
        (wrong_length(Input::Ciphertext), &["ciphertext"]),
        (unreduced(Input::EncapsulationKey), &["encapsulation key", "coefficient"]),
        (unreduced(Input::DecapsulationKey), &["decapsulation key", "coefficient"]),
        (Error::KeyHashMismatch, &["hash"]),
        (Error::RandomSource, &["random"]),
        (Error::BackendUnavailable { backend: Backend::Avx512 }, &["avx512", "processor"]),
    ];
    for (error, words) in cases {
        let message = (error as &dyn std::error::Error).to_string();
        for word in *words {
            assert!(message.contains(word), "no `{word}` in `{message}`");
        }
    }
}
