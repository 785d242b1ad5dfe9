//! Writing, loading and refusing private keys.

use qedcrypt::keys::{Algorithm, Encoding, Form, KeyFile, PrivateKey};

use super::expanded::Layout;
use crate::secrets::expect_secret;

/// One algorithm for each way of laying out a file.
const ALGORITHMS: [Algorithm; 4] =
    [Algorithm::MlKem768, Algorithm::MlDsa44, Algorithm::X25519, Algorithm::XWing];

pub fn der() {
    ALGORITHMS.into_iter().for_each(der_of);
}

pub fn der_of(algorithm: Algorithm) {
    let key = PrivateKey::generate(algorithm).expect("randomness");
    let write = |form| key.to_file_bytes_as(form, Encoding::Der).expect("a form that the key has");
    expect_secret(load(&write(Form::Seed)).seed().expect("a seed"));

    let Some(len) = key.to_expanded().map(|expanded| expanded.len()) else { return };
    let layout = Layout::of(&key, len);
    for form in [Form::Expanded, Form::Both] {
        // The expanded key is the last thing in a file.
        let mut file = write(form);
        let start = file.len() - len;
        layout.separate(&mut file[start..]);
        layout.separate(&mut load(&file).to_expanded().expect("an expanded form"));

        // Coefficients that are out of range or not the public key's, or a key not from its seed.
        let expanded = &mut file[start..];
        match form {
            Form::Expanded => expanded[layout.coefficients.start..][..64].fill(0x7f),
            _ => expanded[layout.seed.start] ^= 1,
        }
        assert!(PrivateKey::from_file_bytes(&file).is_err());
    }
}

/// For the stepper alone. The framing is found by tests of each character, which memcheck reports,
/// although every base64 character gives them the same outcome.
pub fn pem() {
    for algorithm in ALGORITHMS {
        let key = PrivateKey::generate(algorithm).expect("randomness");
        let form = if key.to_expanded().is_some() { Form::Both } else { Form::Seed };
        let file = key.to_file_bytes_as(form, Encoding::Pem).expect("a form that the key has");
        expect_secret(load(&file).seed().expect("a seed"));

        if algorithm == Algorithm::XWing {
            // The key twice, in UTF-16.
            let mut wide = vec![0; 4 * file.len()];
            for (at, &byte) in file.iter().chain(file.iter()).enumerate() {
                wide[2 * at] = byte;
            }
            expect_secret(load(&wide).seed().expect("a seed"));
        }
    }
}

fn load(file: &[u8]) -> PrivateKey {
    PrivateKey::from_file_bytes(file).expect("a valid file")
}
