//! Files that a release wrote, which every later one must open. Never change or remove a sample.

use std::path::Path;

use crate::Folder;

fn version_1() -> Folder {
    let (folder, samples) =
        (Folder::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples/v1"));
    for entry in samples.read_dir().unwrap().map(Result::unwrap) {
        std::fs::copy(entry.path(), folder.0.path().join(entry.file_name())).unwrap();
    }
    folder
}

/// Returns what `seq 1 last` prints.
fn numbers(last: u32) -> String {
    (1..=last).map(|number| format!("{number}\n")).collect()
}

#[test]
fn sealed_files_of_version_1_open() {
    let folder = version_1();
    for (name, last) in [
        ("x-wing", 24_000),
        ("ml-kem-512", 0),
        ("ml-kem-768", 10),
        ("ml-kem-1024", 10),
        ("x25519", 10),
    ] {
        assert!(
            folder.ok(&format!("qedcrypt open -k {name}.key {name}.sealed")) == numbers(last),
            "{name}"
        );
    }
}

#[test]
fn keys_of_version_1_load() {
    let folder = version_1();
    for name in ["x-wing", "ml-kem-768", "x25519", "ml-dsa-44", "frodokem-640-aes"] {
        assert_eq!(
            folder.ok(&format!("qedcrypt pubkey {name}.key")),
            folder.ok(&format!("qedcrypt pubkey {name}.pub"))
        );
    }
    folder.ok("qedcrypt info efrodokem-640-shake.key | grep -Ff efrodokem-640-shake.sha256");
    folder.write("message", numbers(10));
    folder.ok("qedcrypt verify -k ml-dsa-44.pub -s ml-dsa-44.sig message");
}
