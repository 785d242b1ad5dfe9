//! Every decoder of keys, signatures and ciphertexts: it accepts only what it should, what it
//! accepts encodes to the same bytes, and that can be used.

use qedcrypt::hpke::{Mode, Suite, TAG_LEN, aead::AnyAead, kdf::AnyKdf};
use qedcrypt::keys::{Algorithm, PrivateKey, PublicKey, Purpose};
use qedcrypt::mlkem::{self, MlKem512, MlKem768, MlKem1024};

use crate::data::Data;
use crate::fixtures::{self, Fixture, encapsulate, mu};

pub fn check(bytes: &[u8]) {
    let data = &mut Data::new(bytes);
    data.pick(&[public_key, seed, expanded_key, message, hpke])(data);
}

/// FIPS 203's modulus check, on the part of `key` that is ML-KEM's.
fn is_reduced(algorithm: Algorithm, key: &[u8]) -> bool {
    let len = match algorithm {
        Algorithm::MlKem512 | Algorithm::MlKem768 | Algorithm::MlKem1024 => key.len() - 32,
        Algorithm::XWing => key.len() - 64,
        _ => 0,
    };
    key[..len].as_chunks().0.iter().all(|&[a, b, c]| {
        let pair = u32::from_le_bytes([a, b, c, 0]);
        pair & 0xfff < 3329 && pair >> 12 < 3329
    })
}

fn public_key(data: &mut Data<'_>) {
    let fixture = fixtures::any(data);
    let (algorithm, valid) = (fixture.key.algorithm(), fixture.key.public_key().as_bytes());
    let bytes = data.edited(valid);
    let parsed = PublicKey::from_bytes(algorithm, &bytes);
    assert_eq!(parsed.is_ok(), bytes.len() == valid.len() && is_reduced(algorithm, &bytes));
    let Ok(key) = parsed else { return };
    assert!(key.as_bytes() == bytes);
    match &fixture.secret {
        // With μ fixed, a key that differs a little can accept the same signature.
        None => assert!(key.verify_mu(&mu(), &fixture.message).is_ok() || bytes != valid),
        Some(secret) => {
            let same = encapsulate(&key).is_some_and(|(_, other)| other == *secret);
            assert_eq!(same, bytes == valid);
        }
    }
}

fn assert_works(key: &PrivateKey) {
    match encapsulate(key.public_key()) {
        Some((ciphertext, secret)) => assert_eq!(key.decapsulate(&ciphertext).unwrap(), secret),
        None => {
            let signature = key.sign_mu_with_randomness(&mu(), &[0; 32]).unwrap();
            key.public_key().verify_mu(&mu(), &signature).unwrap();
        }
    }
}

fn seed(data: &mut Data<'_>) {
    let valid = &fixtures::any(data).key;
    let seed = data.edited(valid.seed().unwrap());
    let parsed = PrivateKey::from_seed(valid.algorithm(), &seed);
    assert_eq!(parsed.is_ok(), seed.len() == valid.algorithm().seed_len());
    if let Ok(key) = parsed {
        assert_eq!(key.seed(), Some(&seed[..]));
        assert_works(&key);
    }
}

fn expanded_key(data: &mut Data<'_>) {
    /// The typed decoder takes keys that do not work, and must still not panic on them.
    fn unpaired<P: mlkem::ParameterSet>(bytes: &[u8]) {
        if let Ok(key) = mlkem::DecapsulationKey::<P>::from_expanded(bytes) {
            assert!(key.to_expanded().as_bytes() == bytes);
            let _ = key.decapsulate(&key.encapsulation_key().encapsulate_deterministic(&[2; 32]).0);
        }
    }
    let valid = &fixtures::any(data).key;
    let Some(expanded) = valid.to_expanded() else { return };
    let bytes = data.edited(&expanded);
    [unpaired::<MlKem512>, unpaired::<MlKem768>, unpaired::<MlKem1024>]
        .iter()
        .for_each(|run| run(&bytes));
    match PrivateKey::from_expanded(valid.algorithm(), &bytes) {
        Ok(key) => {
            assert!(*key.to_expanded().unwrap() == bytes);
            assert_works(&key);
        }
        Err(error) => assert!(bytes != *expanded, "{error}"),
    }
}

fn message(data: &mut Data<'_>) {
    let Fixture { key, message, secret } = fixtures::any(data);
    let bytes = data.edited(message);
    let is_accepted = match secret {
        None => key.public_key().verify_mu(&mu(), &bytes).is_ok(),
        Some(secret) => {
            let outcome = key.decapsulate(&bytes);
            // X25519 alone may refuse a ciphertext of the right length, for its low order.
            let may_fail = bytes.len() != message.len() || key.algorithm() == Algorithm::X25519;
            assert!(outcome.is_ok() || may_fail);
            outcome.is_ok_and(|other| other == *secret)
        }
    };
    assert_eq!(is_accepted, bytes == *message);
}

fn hpke(data: &mut Data<'_>) {
    let key = fixtures::matching(data, |each| each.supports(Purpose::Hpke)).key.to_hpke().unwrap();
    let kdf = data.pick(&[AnyKdf::HkdfSha256, AnyKdf::HkdfSha512, AnyKdf::Shake128]);
    let suite =
        Suite::new(key.kem(), kdf, data.pick(&[AnyAead::Aes128Gcm, AnyAead::ChaCha20Poly1305]));
    let _ = suite.private_key_from_bytes(&data.edited(key.as_bytes().unwrap()));
    let _ = suite.public_key_from_bytes(&data.edited(key.public_key().as_bytes()));

    let (info, message) = (data.up_to(100), data.up_to(300));
    let mut sealed = [&message[..], &[0; TAG_LEN]].concat();
    let randomness = vec![2; qedcrypt::hpke::kem::Kem::randomness_len(suite.kem)];
    let enc = suite
        .seal_deterministic(&key.public_key(), &info, Mode::Base, b"", &mut sealed, &randomness)
        .unwrap();
    let (other_enc, other) = (data.edited(enc.as_bytes()), data.edited(&sealed));
    let (is_valid, mut buffer) = (other_enc == enc.as_bytes() && other == sealed, other.clone());
    match suite.open(&key, &other_enc, &info, Mode::Base, b"", &mut buffer) {
        Ok(opened) => assert!(is_valid && opened == message),
        Err(_) => assert!(!is_valid && buffer == other),
    }
}
