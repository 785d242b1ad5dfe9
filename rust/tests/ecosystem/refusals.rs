//! A file that holds no sound key gets a message that names it and the cause.

use pkcs8::der::Encode;
use pkcs8::der::asn1::{AnyRef, BitStringRef};
use pkcs8::{ObjectIdentifier, PrivateKeyInfoRef};
use qedcrypt::keys::{Algorithm, Error, Form, KeyFile, MAX_FILE_LEN, PrivateKey, PublicKey};
use qedcrypt::mlkem::{DecapsulationKey, MlKem768};

use crate::{der, key, pem};

#[track_caller]
fn assert_refused<K: KeyFile>(file: impl AsRef<[u8]>, cause: &str) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my key.pem");
    std::fs::write(&path, file).unwrap();
    let message = K::read(&path).err().expect("it loaded").to_string();
    assert!(message.starts_with(path.to_str().unwrap()) && message.contains(cause), "{message}");
}

/// Returns an X25519 key's PKCS#8, changed.
fn changed(change: impl FnOnce(&mut PrivateKeyInfoRef<'_>)) -> Vec<u8> {
    let file = der(Algorithm::X25519, Form::Seed);
    let mut info = PrivateKeyInfoRef::try_from(&file[..]).unwrap();
    change(&mut info);
    info.to_der().unwrap()
}

#[test]
fn the_wrong_key() {
    let key = key(Algorithm::MlDsa44);
    assert_refused::<PrivateKey>(pem(key.public_key()), "this is a public key");
    assert_refused::<PublicKey>(pem(&key), "this is a private key");
    assert_refused::<DecapsulationKey<MlKem768>>(pem(&key), "for ML-DSA-44, but ML-KEM-768");
    let other = crate::key(Algorithm::X25519);
    assert_refused::<PrivateKey>(pem(&key) + &pem(&other), "several different keys");
    for (oid, name) in [("1.3.101.112", "Ed25519"), ("1.2.3.4", "1.2.3.4")] {
        let file = changed(|info| info.algorithm.oid = ObjectIdentifier::new_unwrap(oid));
        assert_refused::<PrivateKey>(file, &format!("the algorithm {name} is not supported"));
    }
}

#[test]
fn an_encrypted_key() {
    let label = pem(&key(Algorithm::X25519)).replace("PRIVATE", "ENCRYPTED PRIVATE");
    let header = "-----BEGIN EC PRIVATE KEY-----\nProc-Type: 4,ENCRYPTED\n\nAAAA\n-----END EC PRIVATE KEY-----";
    let der = b"\x30\x0a\x30\x04\x06\x02\x2a\x03\x04\x02ab";
    for file in [label.as_bytes(), header.as_bytes(), der] {
        assert_refused::<PrivateKey>(file, "encrypted with a password");
    }
}

#[test]
fn every_truncation() {
    for algorithm in [Algorithm::X25519, Algorithm::MlKem512, Algorithm::FrodoKem640Aes] {
        let (der, pem) = (der(algorithm, Form::Seed), pem(&key(algorithm)));
        let cuts = (1..der.len()).map(|len| &der[..len]);
        for cut in
            cuts.chain(("-----BEGIN ".len()..pem.len() - 1).map(|len| &pem.as_bytes()[..len]))
        {
            assert!(matches!(PrivateKey::from_file_bytes(cut), Err(Error::Truncated)), "{cut:?}");
        }
    }
    let public = pem(key(Algorithm::MlKem512).public_key());
    let mut lines: Vec<_> = public.lines().collect();
    assert_refused::<PublicKey>(lines[1..].join("\n"), "truncated");
    lines.remove(5);
    assert_refused::<PublicKey>(lines.join("\n"), "truncated");
}

#[test]
fn no_key_at_all() {
    assert_refused::<PrivateKey>("", "empty");
    assert_refused::<PrivateKey>("0123 is not a key\n", "no key in PEM or DER");
    assert_refused::<PublicKey>(
        "-----BEGIN CERTIFICATE-----\nMAA=\n-----END CERTIFICATE-----",
        "`CERTIFICATE`",
    );
    assert_refused::<PublicKey>("-----BEGIN \x1b[2J-----", "`?[2J`");
    let error = PrivateKey::read("no such file").unwrap_err();
    assert!(matches!(error.cause, Error::Io(_)) && error.to_string().starts_with("no such file: "));
}

#[test]
fn a_malformed_key() {
    let text = pem(&key(Algorithm::X25519));
    assert_refused::<PrivateKey>(text.replacen("MC", "M*", 1), "not base64");
    assert_refused::<PrivateKey>(text.replace("END PRIVATE", "END PUBLIC"), "lines differ");
    assert_refused::<PrivateKey>(
        [der(Algorithm::X25519, Form::Seed), vec![1]].concat(),
        "other data follows",
    );
    assert_refused::<PrivateKey>(
        changed(|info| info.algorithm.parameters = Some(AnyRef::NULL)),
        "no parameters",
    );

    let mut later = der(Algorithm::FrodoKem640Aes, Form::Seed);
    later[27] = 2;
    assert_refused::<PrivateKey>(later, "version 2");
}

#[test]
fn a_public_key_within_a_private_one_must_be_its_own() {
    let with = |public: &'static [u8]| {
        changed(|info| info.public_key = BitStringRef::from_bytes(public).ok())
    };
    PrivateKey::from_file_bytes(&with(
        key(Algorithm::X25519).public_key().as_bytes().to_vec().leak(),
    ))
    .unwrap();
    assert_refused::<PrivateKey>(with(&[9; 32]), "do not match");
}

#[test]
fn the_limit_is_one_mebibyte() {
    let mut file = pem(&key(Algorithm::X25519)).into_bytes();
    file.resize(MAX_FILE_LEN, b'\n');
    PrivateKey::from_reader(&file[..]).unwrap();
    file.push(b'\n');
    assert_refused::<PrivateKey>(file, "larger than 1 MiB");
    assert!(matches!(PrivateKey::from_reader(std::io::repeat(b' ')), Err(Error::TooLarge)));
}
