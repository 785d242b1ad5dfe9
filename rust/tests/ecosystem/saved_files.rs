//! A file as people save it gives the same key.

use qedcrypt::keys::{Algorithm, Form, KeyFile, PrivateKey, PublicKey};

use crate::{der, key, pem};

const CERTIFICATE: &str = "-----BEGIN CERTIFICATE-----\nMAA=\n-----END CERTIFICATE-----\n";

fn with_width(file: &str, width: usize) -> String {
    let lines: Vec<_> = file.lines().collect();
    let body = lines[1..lines.len() - 1].concat();
    let body: Vec<_> =
        body.as_bytes().chunks(width).map(|line| str::from_utf8(line).unwrap()).collect();
    format!("{}\n{}\n{}\n", lines[0], body.join("\n"), lines[lines.len() - 1])
}

fn variants(file: &str) -> Vec<(&'static str, Vec<u8>)> {
    let noted = format!("\u{feff}Clé privée — 鍵\r\n{}", file.replace('\n', "\r\n"));
    let texts = [
        ("CRLF", file.replace('\n', "\r\n")),
        ("CR", file.replace('\n', "\r")),
        ("byte-order mark", format!("\u{feff}{file}")),
        ("blank lines", format!("\n\n{}", file.replace('\n', "\n\n"))),
        ("no last newline", file.trim_end().into()),
        ("indented", file.replace('\n', " \n\t ")),
        ("no-break spaces", file.replace('\n', "\n\u{a0}")),
        ("one line", file.replace('\n', " ")),
        ("in a string", format!("{{\"key\": {file:?}}}")),
        ("text around it", format!("Bag Attributes\n  name: test\n{file}-- \nsent by mail\n")),
        ("text that starts as DER", format!("0x0 is the key\n{file}")),
        ("among certificates", format!("{CERTIFICATE}{file}{CERTIFICATE}")),
        ("twice", format!("{file}{}", with_width(file, 76))),
        ("narrow", with_width(file, 7)),
        ("wide", with_width(file, usize::MAX)),
    ];
    let others = [
        ("UTF-16LE", noted.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", noted.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-16 with no mark", file.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("Latin-1", [b"Cl\xe9\n", file.as_bytes()].concat()),
    ];
    texts.into_iter().map(|(name, text)| (name, text.into_bytes())).chain(others).collect()
}

#[test]
fn each_way_of_saving_gives_the_same_key() {
    for algorithm in [Algorithm::X25519, Algorithm::MlKem512, Algorithm::FrodoKem640Aes] {
        let key = key(algorithm);
        for (name, file) in variants(&pem(&key)) {
            let loaded = PrivateKey::from_file_bytes(&file).expect(name);
            assert_eq!((loaded.algorithm(), loaded.seed()), (algorithm, key.seed()), "{name}");
        }
        for (name, file) in variants(&pem(key.public_key())) {
            assert_eq!(&PublicKey::from_file_bytes(&file).expect(name), key.public_key(), "{name}");
        }
    }
}

#[test]
fn a_file_with_both_keys_serves_as_either() {
    let key = key(Algorithm::X25519);
    for file in [pem(&key) + &pem(key.public_key()), pem(key.public_key()) + &pem(&key)] {
        assert_eq!(PrivateKey::from_file_bytes(file.as_bytes()).unwrap().seed(), key.seed());
        assert_eq!(&PublicKey::from_file_bytes(file.as_bytes()).unwrap(), key.public_key());
    }
}

#[test]
fn der_may_end_in_a_newline() {
    let file = [der(Algorithm::X25519, Form::Seed), b"\r\n".to_vec()].concat();
    assert_eq!(PrivateKey::from_file_bytes(&file).unwrap().seed(), key(Algorithm::X25519).seed());
}
