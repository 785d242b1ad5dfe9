//! The commands on keys, and the help.

use crate::{Folder, random};

#[test]
fn every_kind_of_kem_agrees_on_a_secret() {
    for algorithm in ["ml-kem-512", "MLKEM1024", "x25519", "x-wing", "efrodokem-640-aes"] {
        let folder = Folder::with_keys(algorithm);
        assert_eq!(folder.ok("qedcrypt pubkey < key").as_bytes(), folder.read("pub"));
        let sent = folder.ok("qedcrypt encaps -k pub -o ct");
        assert!(sent.len() > 32 && sent == folder.ok("qedcrypt decaps -k key < ct"));
        folder
            .ok("qedcrypt encaps -k pub --raw -s sent | qedcrypt decaps -k key --raw -o received");
        assert_eq!(folder.read("sent"), folder.read("received"));
        folder.fails("head -c 31 ct | qedcrypt decaps -k key", 5, "standard input: the");
        folder.fails("qedcrypt sign -k key ct", 4, "cannot sign");
    }
}

#[test]
fn a_signature_holds_for_its_message_context_and_key_alone() {
    let folder = Folder::with_keys("ml-dsa-65");
    folder.write("message", random(300_000));
    folder
        .ok("qedcrypt keygen ml-dsa-65 -o other; cat message | qedcrypt sign -k key -c why -o sig");
    assert_eq!(folder.ok("qedcrypt verify -k pub -s sig -c why message"), "message: OK\n");
    folder.fails("qedcrypt verify -k pub -s sig message", 1, "message: the signature is not valid");
    folder.fails("qedcrypt verify -k other -s sig -c why message", 1, "not valid");
    folder.fails("qedcrypt verify -k pub -s sig -c why key", 1, "not valid");
    folder.fails("qedcrypt verify -k pub -s key message", 5, "key: the signature has length");
    folder.fails("qedcrypt verify -k pub -s message message", 5, "too large to be a signature");
    folder.fails(&format!("qedcrypt sign -k key -c {} message", "x".repeat(256)), 2, "context");
    folder.fails("qedcrypt sign -k - < key", 2, "only one input");
    let sign = |options: &str| folder.run(&format!("qedcrypt sign -k key {options} pub")).stdout;
    assert!(sign("--deterministic") == sign("--deterministic") && sign("") != sign(""));
}

#[test]
fn a_bad_key_is_named_with_its_cause() {
    let folder = Folder::with_keys("ml-dsa-44");
    folder.ok("head -c 50 key > cut; qedcrypt keygen frodokem-640-aes -o frodo");
    folder.fails("qedcrypt sign -k pub key", 4, "pub: this is a public key");
    folder.fails("qedcrypt sign -k cut key", 4, "cut: the key is truncated");
    folder.fails("qedcrypt sign -k missing key", 3, "missing: No such file");
    folder.fails("qedcrypt sign -k /dev/zero key", 4, "/dev/zero: the file is larger than 1 MiB");
    folder.fails(
        "qedcrypt seal -k pub key -o out",
        4,
        "pub: the key is for ML-DSA-44, which cannot seal",
    );
    folder.fails("qedcrypt seal -k frodo key -o out", 4, "cannot seal");
    folder.fails("qedcrypt keygen x-wing --form both -o out", 2, "no expanded form");
    folder.fails("qedcrypt keygen rsa", 2, "ml-kem-768");
}

#[test]
fn info_describes_keys_sealed_files_and_backends() {
    let folder = Folder::with_keys("ml-kem-768 --form expanded --der");
    let (private, public) = (folder.ok("qedcrypt info key"), folder.ok("qedcrypt info - < pub"));
    let shared = public.strip_prefix("type: public key\n").unwrap();
    assert!(shared.starts_with("algorithm: ML-KEM-768\n"));
    assert_eq!(private, format!("type: private key\n{shared}has its seed: no\n"));
    for len in [0, 131_072, 131_073] {
        folder.write("plain", random(len));
        let facts = folder.ok("qedcrypt seal -k pub plain -fo sealed; qedcrypt info sealed");
        assert!(facts.contains("key algorithm: ML-KEM-768\n"));
        assert!(facts.ends_with(&format!("content size: {len} bytes\n")));
    }
    folder.fails("qedcrypt info plain", 5, "plain: this is neither");
    assert!(
        folder
            .ok("qedcrypt info")
            .contains(&format!("backend: {}\n", qedcrypt::Backend::current()))
    );
}

#[test]
fn the_examples_in_the_help_run() {
    let folder = Folder::new();
    folder.ok("mkdir src; echo a > report.pdf; echo b > a.tar");
    // In this order, each finds the files that it needs.
    for command in [
        "keygen", "", "hash", "pubkey", "encaps", "decaps", "sign", "verify", "seal", "open",
        "info",
    ] {
        let help = folder.ok(&format!("qedcrypt {command} --help"));
        let examples = help.split_once("Examples:\n").unwrap().1.lines();
        let examples: Vec<_> = examples.filter(|line| line.contains("qedcrypt ")).collect();
        assert!(examples.len() >= 2);
        for example in examples {
            folder.ok(&example.replace(" -o ", " --force -o "));
        }
    }
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(
            Folder::new().ok(&format!("qedcrypt completions {shell}")).contains("deterministic")
        );
    }
}
