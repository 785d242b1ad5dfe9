//! Key files: a refusal is a printable message, and a key that loads is written and loads again.

use pkcs8::der::pem::{self, LineEnding};
use pkcs8::{DecodePrivateKey, DecodePublicKey};
use qedcrypt::keys::{Encoding, Form, Key, KeyFile, PrivateKey, PublicKey};
use qedcrypt::x25519;

use crate::data::Data;
use crate::fixtures;

const PIECES: [&str; 12] = [
    "-----BEGIN ",
    "-----END ",
    "-----",
    "PRIVATE KEY",
    "PUBLIC KEY",
    "ENCRYPTED ",
    "Proc-Type: 4,ENCRYPTED",
    "\r\n",
    "\\n",
    "=",
    "\u{feff}",
    "\u{a0}",
];

pub fn check(bytes: &[u8]) {
    let mut data = Data::new(bytes);
    if data.rarely(8) {
        return load(data.rest());
    }
    let parts = data.pick(&[1, 1, 1, 2, 6]);
    load(&(0..parts).flat_map(|_| part(&mut data)).collect::<Vec<_>>());
}

fn part(data: &mut Data<'_>) -> Vec<u8> {
    if data.rarely(5) {
        return data.pick(&PIECES).into();
    }
    let (key, encoding) = (&fixtures::any(data).key, data.pick(&[Encoding::Der, Encoding::Pem]));
    let private = data.pick(&[Some(Form::Seed), Some(Form::Expanded), Some(Form::Both), None]);
    let private = private.and_then(|form| key.to_file_bytes_as(form, encoding).ok());
    let file =
        data.edited(&private.unwrap_or_else(|| key.public_key().to_file_bytes(encoding).unwrap()));
    match data.below(8) {
        6 => pem::encode_string(data.pick(&PIECES[3..5]), LineEnding::CRLF, &file)
            .unwrap_or_default()
            .into(),
        7 => file.iter().flat_map(|&byte| [byte, 0]).collect(),
        _ => file,
    }
}

fn load(file: &[u8]) {
    let (private, public) = (PrivateKey::from_file_bytes(file), PublicKey::from_file_bytes(file));
    for error in [private.as_ref().err(), public.as_ref().err()].into_iter().flatten() {
        let message = error.to_string();
        assert!(message.len() < 200 && !message.contains(char::is_control), "{message:?}");
    }
    // What the strict traits take, we take too.
    if let Ok(strict) = x25519::PrivateKey::from_pkcs8_der(file) {
        assert_eq!(private.as_ref().unwrap().seed(), Some(&strict.as_bytes()[..]));
    }
    if let Ok(strict) = x25519::PublicKey::from_public_key_der(file) {
        assert_eq!(public.as_ref().unwrap().as_bytes(), strict.as_bytes());
    }
    for key in private.map(Key::Private).into_iter().chain(public.map(Key::Public)) {
        let written = key.to_file_bytes(Encoding::Pem).unwrap();
        let again = Key::from_file_bytes(&written).unwrap();
        assert_eq!(again.public_key(), key.public_key());
        assert!(again.to_file_bytes(Encoding::Pem).unwrap() == written);
    }
}
