//! Bad input gives a typed error whose message names the cause.

use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
use qedcrypt::mlkem::{Ciphertext, DecapsulationKey, EncapsulationKey};
use qedcrypt::{Backend, Error, Input, aes, aes_gcm, frodokem, x25519, xwing};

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
    let empty = |input| Error::TooShort { input, minimum: 1, actual: 0 };
    let too_long = |input| Error::TooLong { input, maximum: 8160, actual: 9000 };
    let unknown = |input| Error::UnknownAlgorithm { input, id: 0x12 };
    let cases: &[(Error, &[&str])] = &[
        (wrong_length(Input::Seed), &["seed", "64", "7", "bytes"]),
        (wrong_length(Input::Ciphertext), &["ciphertext"]),
        (unreduced(Input::EncapsulationKey), &["encapsulation key", "coefficient"]),
        (unreduced(Input::DecapsulationKey), &["decapsulation key", "coefficient"]),
        (wrong_length(Input::Key), &["the key"]),
        (wrong_length(Input::PublicKey), &["public key"]),
        (wrong_length(Input::PrivateKey), &["private key"]),
        (wrong_length(Input::Tag), &["tag"]),
        (wrong_length(Input::Randomness), &["randomness"]),
        (wrong_length(Input::Encapsulation), &["encapsulation"]),
        (empty(Input::Nonce), &["nonce", "empty"]),
        (empty(Input::Psk), &["pre-shared key", "empty"]),
        (empty(Input::PskId), &["pre-shared key", "identifier", "empty"]),
        (
            Error::TooShort { input: Input::Buffer, minimum: 16, actual: 7 },
            &["buffer", "least 16", "7"],
        ),
        (too_long(Input::Output), &["output", "9000", "most 8160"]),
        (too_long(Input::Message), &["message"]),
        (too_long(Input::AssociatedData), &["associated data"]),
        (too_long(Input::Info), &["info"]),
        (Error::WrongCount { expected: 9, actual: 8 }, &["batch has 9 elements", "slices has 8"]),
        (Error::UnsupportedTagLength { actual: 11 }, &["tag", "12 to 16", "11"]),
        (Error::AuthenticationFailed, &["tag", "wrong"]),
        (Error::ZeroSharedSecret, &["X25519", "low order", "zero"]),
        (Error::SequenceExhausted, &["sequence number"]),
        (Error::ExportOnly, &["export-only", "seal", "open"]),
        (Error::UnsupportedAuthMode, &["KEM", "authenticate"]),
        (Error::WrongKem { expected: 0x20, actual: 0x647a }, &["KEM 0x647a", "suite has 0x0020"]),
        (unknown(Input::KemId), &["KEM", "0x0012", "unknown"]),
        (unknown(Input::KdfId), &["KDF"]),
        (unknown(Input::AeadId), &["AEAD"]),
        (Error::KeyHashMismatch, &["hash"]),
        (wrong_length(Input::VerifyingKey), &["verifying key"]),
        (wrong_length(Input::Signature), &["signature"]),
        (wrong_length(Input::Digest), &["digest"]),
        (too_long(Input::Context), &["context"]),
        (Error::CoefficientOutOfRange { input: Input::SigningKey }, &["signing key", "range"]),
        (Error::InconsistentKey, &["private key", "match"]),
        (Error::InvalidSignature, &["signature", "not valid"]),
        (Error::SigningAttemptsExhausted, &["attempt", "sign"]),
        (Error::RandomSource, &["random"]),
        (Error::BackendUnavailable { backend: Backend::Avx512 }, &["avx512", "processor"]),
        (Error::CoefficientOutOfRange { input: Input::DecapsulationKey }, &["key", "out of range"]),
    ];
    for (error, words) in cases {
        let message = (error as &dyn std::error::Error).to_string();
        for word in *words {
            assert!(message.contains(word), "no `{word}` in `{message}`");
        }
    }
}

#[test]
fn every_wrong_length_of_a_key_is_refused() {
    let check = |input, expected: usize, parse: fn(&[u8]) -> Option<Error>| {
        let zeros = [0; 1300];
        assert_eq!(parse(&zeros[..expected]), None);
        for actual in (0..zeros.len()).filter(|&len| len != expected) {
            let error = Error::WrongLength { input, expected, actual };
            assert_eq!(parse(&zeros[..actual]), Some(error));
        }
    };
    check(Input::Key, 16, |bytes| aes::Aes128::from_slice(bytes).err());
    check(Input::Key, 24, |bytes| aes::Aes192::from_slice(bytes).err());
    check(Input::Key, 32, |bytes| aes::Aes256::from_slice(bytes).err());
    check(Input::Key, 16, |bytes| aes_gcm::Aes128Gcm::from_slice(bytes).err());
    check(Input::Key, 24, |bytes| aes_gcm::Aes192Gcm::from_slice(bytes).err());
    check(Input::Key, 32, |bytes| aes_gcm::Aes256Gcm::from_slice(bytes).err());
    check(Input::Key, 32, |bytes| ChaCha20Poly1305::from_slice(bytes).err());
    check(Input::PrivateKey, 32, |bytes| x25519::PrivateKey::from_bytes(bytes).err());
    check(Input::PublicKey, 32, |bytes| x25519::PublicKey::from_bytes(bytes).err());
    check(Input::Seed, 32, |bytes| xwing::DecapsulationKey::from_seed_slice(bytes).err());
    check(Input::EncapsulationKey, 1216, |bytes| xwing::EncapsulationKey::from_bytes(bytes).err());
    check(Input::Ciphertext, 1120, |bytes| xwing::Ciphertext::from_bytes(bytes).err());
}

#[test]
fn every_wrong_length_is_refused_by_frodokem() {
    use frodokem::*;

    /// `lengths` are those of the seed, the randomness, both keys and the ciphertext.
    fn check_set<P: ParameterSet>(lengths: [usize; 5]) {
        let zeros = vec![0; 44_000];
        let check = |input, expected: usize, parse: &dyn Fn(&[u8]) -> Option<Error>| {
            let lengths = crate::effort::lengths(zeros.len(), expected);
            for actual in lengths.filter(|&len| len != expected) {
                let error = Error::WrongLength { input, expected, actual };
                assert_eq!(parse(&zeros[..actual]), Some(error));
            }
        };
        let [seed, randomness, pk, sk, ct] = lengths;
        let public = EncapsulationKey::<P>::from_bytes(&zeros[..pk]).unwrap();
        check(Input::Seed, seed, &|bytes| DecapsulationKey::<P>::from_seed_slice(bytes).err());
        check(Input::Randomness, randomness, &|bytes| {
            public.encapsulate_deterministic_slice(bytes).err()
        });
        check(Input::EncapsulationKey, pk, &|bytes| EncapsulationKey::<P>::from_bytes(bytes).err());
        check(Input::DecapsulationKey, sk, &|bytes| {
            DecapsulationKey::<P>::from_expanded(bytes).err()
        });
        check(Input::Ciphertext, ct, &|bytes| Ciphertext::<P>::from_bytes(bytes).err());
    }
    check_set::<FrodoKem640Aes>([64, 48, 9616, 19_888, 9752]);
    check_set::<FrodoKem976Shake>([88, 72, 15_632, 31_296, 15_792]);
    check_set::<FrodoKem1344Aes>([112, 96, 21_520, 43_088, 21_696]);
    check_set::<EphemeralFrodoKem640Shake>([48, 16, 9616, 19_888, 9720]);
    check_set::<EphemeralFrodoKem976Aes>([64, 24, 15_632, 31_296, 15_744]);
    check_set::<EphemeralFrodoKem1344Shake>([80, 32, 21_520, 43_088, 21_632]);
}
