//! Keys, signatures and ciphertexts cross both ways with OpenSSL. `scripts/check openssl` builds it
//! and runs these. It has neither X-Wing nor FrodoKEM.

use crate::{Folder, random};

const KEMS: [&str; 4] = ["ML-KEM-512", "ML-KEM-768", "ML-KEM-1024", "X25519"];
const SIGNERS: [&str; 3] = ["ML-DSA-44", "ML-DSA-65", "ML-DSA-87"];

/// Returns a folder with `key` for each way of making one: by each of us, in each form and encoding.
fn keys(algorithm: &str) -> Vec<Folder> {
    let forms = [("seed", "seed-only"), ("expanded", "priv-only"), ("both", "seed-priv")];
    let family = algorithm[..6].to_lowercase();
    let mut lines = Vec::new();
    for (ours, theirs) in &forms[..if algorithm == "X25519" { 1 } else { 3 }] {
        for (der, encoding) in [("", "PEM"), ("--der", "DER")] {
            lines.push(format!("qedcrypt keygen {algorithm} --form {ours} {der} -o key"));
            let form = if algorithm == "X25519" {
                String::new()
            } else {
                format!("-provparam {family}.output_formats={theirs}")
            };
            lines.push(format!(
                "$OPENSSL genpkey -algorithm {algorithm} {form} -outform {encoding} -out key"
            ));
        }
    }
    let make = |line: &String| {
        let folder = Folder::new();
        folder.ok(line);
        folder
            .ok("qedcrypt pubkey key -o ours.pub && $OPENSSL pkey -in key -pubout -out theirs.pub");
        assert_eq!(folder.read("ours.pub"), folder.read("theirs.pub"), "{line}");
        folder
    };
    lines.iter().map(make).collect()
}

#[test]
#[ignore = "needs OpenSSL 3.5 or later in $OPENSSL"]
fn ciphertexts_cross() {
    for algorithm in KEMS {
        let mode = if algorithm == "X25519" { "-kemop DHKEM" } else { "" };
        for folder in keys(algorithm) {
            folder.ok(&format!(
                "set -e; qedcrypt encaps -k theirs.pub -o ours.ct --raw -s a
                $OPENSSL pkeyutl -decap {mode} -inkey key -in ours.ct -secret b
                $OPENSSL pkeyutl -encap {mode} -pubin -inkey ours.pub -out theirs.ct -secret c
                qedcrypt decaps -k key theirs.ct --raw -o d"
            ));
            assert_eq!((folder.read("a"), folder.read("c")), (folder.read("b"), folder.read("d")));
        }
    }
}

#[test]
#[ignore = "needs OpenSSL 3.5 or later in $OPENSSL"]
fn signatures_cross() {
    for folder in SIGNERS.into_iter().flat_map(keys) {
        folder.write("message", random(200_000));
        let theirs = "$OPENSSL pkeyutl -rawin -in message -pkeyopt context-string:why";
        folder.ok(&format!(
            "set -e; qedcrypt sign -k key -c why message -o ours.sig
            {theirs} -verify -pubin -inkey ours.pub -sigfile ours.sig
            {theirs} -sign -inkey key -out theirs.sig
            qedcrypt verify -k theirs.pub -c why -s theirs.sig message
            qedcrypt sign -k key -c why --deterministic message -o a
            {theirs} -sign -inkey key -pkeyopt deterministic:1 -out b"
        ));
        assert!(folder.read("a") == folder.read("b"));
    }
}

#[test]
#[ignore = "needs OpenSSL 3.5 or later in $OPENSSL"]
fn its_other_files_load_or_get_their_reason() {
    let folder = Folder::with_keys("ml-kem-768");
    assert_eq!(
        folder.ok("$OPENSSL pkey -in key -text | qedcrypt pubkey").as_bytes(),
        folder.read("pub")
    );
    for (theirs, words) in [
        ("pkey -in key -aes256 -passout pass:secret", "encrypted"),
        ("pkcs8 -topk8 -in key -outform DER -passout pass:secret", "encrypted"),
        ("genpkey -algorithm ED25519", "Ed25519 is not supported"),
        ("genpkey -algorithm EC -pkeyopt group:P-256", "ECDSA or ECDH is not supported"),
    ] {
        folder.fails(&format!("$OPENSSL {theirs} | qedcrypt pubkey"), 4, words);
    }
}
