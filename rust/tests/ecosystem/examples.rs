//! The examples in RFC 9935, RFC 9881 and X-Wing's draft.

use std::path::Path;

use qedcrypt::Error::{InconsistentKey, KeyHashMismatch};
use qedcrypt::keys::{Algorithm, Encoding, Error, Form, Key, KeyFile, PrivateKey};
use sha2::{Digest, Sha256};

use crate::{der, key};

const FORMS: [Form; 3] = [Form::Seed, Form::Expanded, Form::Both];

/// The start of the SHA-256 of each example's DER: the public key's, then those of `FORMS`.
const EXAMPLES: [(Algorithm, &[u64]); 7] = [
    (
        Algorithm::MlKem512,
        &[0x0e3c8b89b54202d2, 0x0fc934e3fb800359, 0x38be7feecbbe6e6e, 0x8426d7497a2ff1a4],
    ),
    (
        Algorithm::MlKem768,
        &[0xc23e23dd3d485a92, 0x67d4dc57d8f9e288, 0x994f7473b34fad03, 0x95738d2a0b7252a1],
    ),
    (
        Algorithm::MlKem1024,
        &[0xd2b7480ae006a14b, 0x2c19d9d89d8c36ff, 0x9cded660a340a6e7, 0x91004b1817d798dd],
    ),
    (
        Algorithm::MlDsa44,
        &[0x837832708c5236d9, 0xc823cb6a31172daa, 0x35cb529103b3a9ed, 0xe355e29f28e537fc],
    ),
    (
        Algorithm::MlDsa65,
        &[0xb8b62131bfbe8443, 0xaf965903772933b6, 0xfae10810e47ed4b4, 0x5259463f8ec68e21],
    ),
    (
        Algorithm::MlDsa87,
        &[0x07e57c4f14dbad12, 0x72cc4260a8d3d762, 0x8e2e40f141d1d678, 0xc71913419ea426e9],
    ),
    (Algorithm::XWing, &[0x11f463e56a32c42e, 0xa33cb7acdf9062e6]),
];

#[test]
fn we_write_the_examples_and_they_load() {
    for (algorithm, digests) in EXAMPLES {
        let key = key(algorithm);
        let private = FORMS.iter().map(|&form| key.to_file_bytes_as(form, Encoding::Der));
        let files = [key.public_key().to_file_bytes(Encoding::Der)].into_iter().chain(private);
        for (digest, file) in digests.iter().zip(files) {
            let file = file.unwrap();
            assert_eq!(Sha256::digest(&file)[..8], digest.to_be_bytes(), "{algorithm}");
            assert_eq!(Key::from_file_bytes(&file).unwrap().public_key(), key.public_key());
        }
    }
}

/// Each change is one that a bad example makes. An offset counts back from the end of the file.
#[test]
fn the_faults_of_the_bad_examples_are_refused() {
    let faults = [
        ("the seed", Algorithm::MlKem512, Form::Both, 1632 + 4 + 64, InconsistentKey),
        ("s", Algorithm::MlKem512, Form::Expanded, 1632, InconsistentKey),
        ("H(ek)", Algorithm::MlKem512, Form::Expanded, 64, KeyHashMismatch),
        ("z", Algorithm::MlKem512, Form::Both, 1, InconsistentKey),
        ("the seed", Algorithm::MlDsa44, Form::Both, 2560 + 4 + 32, InconsistentKey),
        ("tr", Algorithm::MlDsa44, Form::Expanded, 2560 - 64, KeyHashMismatch),
        ("t0", Algorithm::MlDsa44, Form::Expanded, 1, InconsistentKey),
    ];
    for (part, algorithm, form, offset, expected) in faults {
        let mut file = der(algorithm, form);
        let at = file.len() - offset;
        file[at] ^= 1;
        let error = PrivateKey::from_file_bytes(&file).unwrap_err();
        assert!(matches!(error, Error::Algorithm(cause) if cause == expected), "{part}: {error}");
    }
}

#[test]
#[ignore = "needs the standards' texts in $QEDCRYPT_STANDARDS"]
fn the_texts_own_blocks_load_or_are_refused() {
    let folder = std::env::var_os("QEDCRYPT_STANDARDS").unwrap();
    for (name, good, bad) in
        [("rfc9935.txt", 12, 4), ("rfc9881.txt", 12, 3), ("draft-xwing.txt", 2, 0)]
    {
        let text = std::fs::read_to_string(Path::new(&folder).join(name)).unwrap();
        let blocks = text.split("-----BEGIN P").skip(1).map(|rest| format!("-----BEGIN P{rest}"));
        let keys: Vec<_> = blocks.map(|block| Key::from_file_bytes(block.as_bytes())).collect();
        assert_eq!(keys.len(), good + bad);
        for loaded in keys[..good].iter().map(|loaded| loaded.as_ref().unwrap()) {
            assert_eq!(loaded.public_key(), key(loaded.algorithm()).public_key());
        }
        for refused in &keys[good..] {
            assert!(matches!(refused, Err(Error::Algorithm(InconsistentKey | KeyHashMismatch))));
        }
    }
}
