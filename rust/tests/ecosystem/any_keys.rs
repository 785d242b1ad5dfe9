//! Keys whose algorithm is chosen at run time, against the typed ones.

use qedcrypt::keys::{Algorithm, Encoding, Error, Form, KeyFile, PrivateKey, PublicKey, Purpose};
use qedcrypt::{frodokem, mldsa, mlkem};

use crate::{algorithms, key};

#[test]
fn every_form_and_encoding_gives_the_key_back() {
    for algorithm in algorithms() {
        let key = PrivateKey::generate(algorithm).unwrap();
        for encoding in [Encoding::Pem, Encoding::Der] {
            let public = key.public_key().to_file_bytes(encoding).unwrap();
            assert_eq!(&PublicKey::from_file_bytes(&public).unwrap(), key.public_key());
            for form in [Form::Seed, Form::Expanded, Form::Both] {
                let file = key.to_file_bytes_as(form, encoding);
                if form != Form::Seed && matches!(algorithm, Algorithm::X25519 | Algorithm::XWing) {
                    assert!(matches!(file, Err(Error::MissingForm { form: Form::Expanded })));
                    continue;
                }
                let loaded = PrivateKey::from_file_bytes(&file.unwrap()).unwrap();
                assert_eq!(loaded.public_key(), key.public_key());
                assert_eq!(loaded.to_expanded(), key.to_expanded());
                assert_eq!(loaded.seed(), key.seed().filter(|_| form != Form::Expanded));
                let default = if form == Form::Expanded { form } else { Form::Seed };
                assert_eq!(
                    loaded.to_file_bytes(encoding).ok(),
                    key.to_file_bytes_as(default, encoding).ok()
                );
            }
        }
    }
}

#[test]
fn each_key_does_what_its_algorithm_supports() {
    for algorithm in algorithms() {
        let key = key(algorithm);
        let public = key.public_key();
        assert_eq!(algorithm.name().to_lowercase().replace('-', "_").parse().ok(), Some(algorithm));
        assert_eq!(key.to_hpke().map(|key| key.kem()).ok(), algorithm.hpke_kem());
        assert_eq!(public.to_hpke().is_ok(), algorithm.supports(Purpose::Hpke));
        if algorithm.supports(Purpose::Signing) {
            let signature = key.sign(b"message", b"context").unwrap();
            public.verify(b"message", b"context", &signature).unwrap();
            public.verify(b"message", b"", &signature).unwrap_err();
            assert_ne!(key.sign(b"message", b"context").unwrap(), signature);
            assert!(matches!(public.encapsulate(), Err(Error::WrongPurpose { .. })));
        } else {
            let (ciphertext, sent) = public.encapsulate().unwrap();
            assert_eq!(key.decapsulate(&ciphertext).unwrap(), sent);
            assert_ne!(public.encapsulate().unwrap().1, sent);
            key.decapsulate(&ciphertext[1..]).unwrap_err();
            assert!(matches!(key.sign(b"", b""), Err(Error::WrongPurpose { .. })));
        }
    }
}

#[test]
fn the_typed_key_is_the_same_key() {
    let any = key(Algorithm::MlKem768);
    assert!(any.downcast_ref::<mlkem::DecapsulationKey<mlkem::MlKem512>>().is_none());
    let typed = any.downcast_ref::<mlkem::DecapsulationKey<mlkem::MlKem768>>().unwrap();
    assert_eq!(PrivateKey::from(typed).seed(), any.seed());
    assert_eq!(&PublicKey::from(typed.encapsulation_key()), any.public_key());
    let (ciphertext, sent) = typed.encapsulation_key().encapsulate().unwrap();
    assert_eq!(any.decapsulate(ciphertext.as_bytes()).unwrap().as_bytes(), sent.as_bytes());

    let any = key(Algorithm::MlDsa44);
    let typed = mldsa::SigningKey::<mldsa::MlDsa44>::from_file_bytes(crate::pem(&any).as_bytes());
    let signature = typed.unwrap().sign(b"message", b"context").unwrap();
    any.public_key().verify(b"message", b"context", signature.as_bytes()).unwrap();
}

#[test]
fn a_frodokem_file_names_its_set() {
    let file = crate::pem(key(Algorithm::FrodoKem640Aes).public_key());
    assert!(file.starts_with("-----BEGIN QEDCRYPT FRODOKEM PUBLIC KEY-----\n"));
    frodokem::EncapsulationKey::<frodokem::FrodoKem640Aes>::from_file_bytes(file.as_bytes())
        .unwrap();
    let other =
        frodokem::EncapsulationKey::<frodokem::FrodoKem640Shake>::from_file_bytes(file.as_bytes());
    assert!(matches!(other, Err(Error::WrongAlgorithm { actual: Algorithm::FrodoKem640Aes, .. })));

    let seed: Vec<u8> = (0..64).collect();
    let defined = [
        b"\x30\x6e\x0c\x15qedcrypt FrodoKEM key\x02\x01\x01\x0c\x10FrodoKEM-640-AES\x80\x40",
        &seed[..],
    ];
    assert_eq!(crate::der(Algorithm::FrodoKem640Aes, Form::Seed), defined.concat());
}
