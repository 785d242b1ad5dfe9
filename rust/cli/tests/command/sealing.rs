//! The sealed file, against its definition in `docs/sealed-files.md`.

use hpke::aead::AesGcm256;
use hpke::kdf::HkdfSha512;
use hpke::kem::X25519HkdfSha256 as Kem;
use hpke::{Deserializable, OpModeR};
use qedcrypt::keys::{KeyFile, PrivateKey};

use crate::{Folder, random};

const CHUNK: usize = 128 << 10;

/// The length of the header with an X25519 key.
const HEADER: usize = 27 + 32 + 16;

#[test]
fn any_length_comes_back() {
    for (algorithm, aead) in [("x-wing", "aes-256-gcm"), ("ml-kem-1024", "chacha20-poly1305")] {
        let folder = Folder::with_keys(algorithm);
        for len in [0, 1, CHUNK - 1, CHUNK, CHUNK + 1, 2 * CHUNK] {
            folder.write("plain", random(len));
            folder.ok(&format!(
                "set -e; cat plain | qedcrypt seal -k pub --aead {aead} > sealed
                qedcrypt open -k key sealed -fo a; qedcrypt open -k key < sealed > b
                cat sealed | qedcrypt open -k key > c; cat sealed | qedcrypt open -k key --stream > d"
            ));
            assert!(["a", "b", "c", "d"].iter().all(|name| folder.read(name) == random(len)));
        }
    }
}

#[test]
fn another_hpke_opens_it_by_the_definition() {
    let folder = Folder::with_keys("x25519");
    folder.write("plain", random(CHUNK + 5));
    let sealed = folder.run("qedcrypt seal -k pub --aead aes-256-gcm plain").stdout;
    let (info, enc) = (&sealed[..27], Deserializable::from_bytes(&sealed[27..59]).unwrap());
    assert_eq!(info, b"qedcrypt-sealed\n\x01\x00\x20\x00\x03\x00\x02\x00\x02\x00\x00");
    let key = PrivateKey::read(folder.path("key")).unwrap();
    let key = Deserializable::from_bytes(key.seed().unwrap()).unwrap();
    let mut context =
        hpke::setup_receiver::<AesGcm256, HkdfSha512, Kem>(&OpModeR::Base, &key, &enc, info)
            .unwrap();
    let (full, last) = sealed[HEADER..].split_at(CHUNK + 16);
    let messages = [(&sealed[59..HEADER], 0), (full, 1), (last, 2)];
    assert!(
        messages.map(|(message, aad)| context.open(message, &[aad]).unwrap()).concat()
            == random(CHUNK + 5)
    );
}

#[test]
fn a_changed_file_gives_no_plaintext() {
    let folder = Folder::with_keys("x25519");
    folder.write("plain", random(2 * CHUNK + 100));
    let seal = || folder.run("qedcrypt seal -k pub plain").stdout;
    let (sealed, other) = (seal(), seal());
    let (header, body) = sealed.split_at(HEADER);
    let chunks: Vec<_> = body.chunks(CHUNK + 16).collect();
    let with = |at: usize, byte: u8| [&sealed[..at], &[byte], &sealed[at + 1..]].concat();
    let flipped = |at: usize| with(at, sealed[at] ^ 1);
    for (file, status, words) in [
        (vec![], 5, "not a sealed file"),
        (sealed[..20].to_vec(), 1, "truncated"),
        (sealed[..50].to_vec(), 1, "truncated"),
        (header.to_vec(), 1, "truncated"),
        ([header, chunks[0], chunks[1]].concat(), 1, "truncated"),
        (sealed[..sealed.len() - 1].to_vec(), 1, "truncated"),
        (
            [header, chunks[1], chunks[0], chunks[2]].concat(),
            1,
            "at byte 75 is damaged or out of order",
        ),
        ([header, chunks[0], chunks[2]].concat(), 1, "last chunk"),
        ([header, &other[HEADER..]].concat(), 1, "damaged"),
        ([&sealed[..], b"\n"].concat(), 1, "appended"),
        ([&sealed[..], &sealed].concat(), 1, "appended"),
        (flipped(HEADER + CHUNK + 20), 1, "at byte 131163 is damaged"),
        (flipped(26), 1, "header is damaged"),
        (flipped(40), 1, "header is damaged"),
        (with(16, 2), 5, "version 2"),
        (with(20, 0x77), 5, "KDF identifier"),
        (with(23, 0xff), 5, "claims chunks of 4278321152 bytes"),
    ] {
        folder.write("bad", file);
        for line in [
            "qedcrypt open -k key bad -o out",
            "qedcrypt open -k key bad",
            "cat bad | qedcrypt open -k key",
        ] {
            // Room for the program, and for no large allocation.
            folder.fails(&format!("ulimit -t 20; ulimit -v 65536; {line}"), status, words);
        }
    }
}

#[test]
fn streaming_passes_on_authentic_chunks_alone() {
    let folder = Folder::with_keys("x25519");
    folder.write("plain", random(CHUNK + 100));
    let output = folder.run(&format!(
        "qedcrypt seal -k pub plain | head -c {} | qedcrypt open -k key --stream",
        CHUNK + 150
    ));
    assert!(output.status.code() == Some(1) && output.stdout == random(CHUNK + 100)[..CHUNK]);
}

#[test]
fn a_wrong_key_is_told_apart() {
    let folder = Folder::with_keys("x-wing");
    folder.ok("qedcrypt seal -k pub pub -o sealed; qedcrypt keygen x-wing -o other; qedcrypt keygen x25519 -o classical");
    folder.fails(
        "qedcrypt open -k other sealed -o out",
        1,
        "sealed: the file is sealed to another key",
    );
    folder.fails("qedcrypt open -k classical sealed", 4, "for X-Wing, but this key is for X25519");
    folder.fails("qedcrypt open -k pub sealed", 4, "this is a public key");
    folder.fails("cat sealed | TMPDIR=missing qedcrypt open -k key", 3, "set TMPDIR");
}
