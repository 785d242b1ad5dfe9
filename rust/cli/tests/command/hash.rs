//! `hash`, beside coreutils.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::{Folder, random};

fn odd_files() -> Folder {
    let folder = Folder::new();
    let names: [&[u8]; 10] = [
        b"plain",
        b" lead",
        b"trail ",
        b"*star",
        b"new\nline",
        b"back\\slash",
        b"return\r",
        b"a) = b (",
        b"\xff\xfe",
        "é".as_bytes(),
    ];
    std::fs::create_dir(folder.path("in")).unwrap();
    for (i, name) in names.iter().enumerate() {
        std::fs::write(folder.path("in").join(OsStr::from_bytes(name)), random(i * 32_768))
            .unwrap();
    }
    folder
}

#[test]
#[cfg(target_os = "linux")]
fn lists_and_verdicts_are_those_of_coreutils() {
    let folder = odd_files();
    for (bits, options) in
        [(256, ""), (256, "--tag"), (256, "-b"), (256, "-z"), (224, ""), (384, "--tag"), (512, "")]
    {
        let (ours, theirs) = (format!("qedcrypt hash -a sha{bits}"), format!("sha{bits}sum"));
        folder.ok(&format!(
            "cd in; {ours} {options} -- * > ../ours; {theirs} {options} -- * > ../theirs"
        ));
        assert!(folder.read("ours") == folder.read("theirs"), "{ours} {options}");
        if options == "-z" {
            assert_eq!(
                folder.ok(&format!("cd in; {ours} -zc ../theirs")).matches(": OK\n").count(),
                10
            );
        } else {
            let verdicts = |command: &str| folder.ok(&format!("cd in; {command} -c ../theirs"));
            assert_eq!(verdicts(&ours), verdicts(&theirs));
        }
    }
}

#[test]
fn each_name_is_its_function() {
    let folder = Folder::new();
    for (name, start) in [
        ("sha512-224", "4634270f707b6a54"),
        ("sha512-256", "53048e2681941ef9"),
        ("sha3-224", "e642824c3f8cf24a"),
        ("SHA3-256", "3a985da74fe225b2"),
        ("sha3-384", "ec01498288516fc9"),
        ("sha3-512", "b751850b1a57168a"),
        ("shake128", "5881092dd818bf5c"),
        ("shake256 --length 8", "483366601360a877  -\n"),
    ] {
        assert!(
            folder.ok(&format!("printf abc | qedcrypt hash -a {name}")).starts_with(start),
            "{name}"
        );
    }
    folder.fails("qedcrypt hash --length 8", 2, "--length");
}

#[test]
fn checking_tells_each_failure() {
    let folder = Folder::new();
    folder.ok("echo a > a; echo b > b; qedcrypt hash a b > list; qedcrypt hash -a sha3-256 --tag a >> list");
    let list = String::from_utf8(folder.read("list")).unwrap();
    let windows = format!("\u{feff}# made elsewhere\r\n\r\n{}", list.replace('\n', "\r\n"));
    folder.write("windows", &windows);
    folder.write("wide", windows.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    for name in ["list", "windows", "wide", "< list"] {
        assert_eq!(folder.ok(&format!("qedcrypt hash -c {name}")), "a: OK\nb: OK\na: OK\n");
    }
    folder.write("noisy", list + "junk\n");
    assert!(folder.run("qedcrypt hash -c noisy").status.success());
    folder.fails(
        "qedcrypt hash -c --strict --quiet noisy",
        5,
        "noisy: not a checksum for SHA256: line 4",
    );
    folder.fails("qedcrypt hash -c a", 5, "a: no line is a checksum");
    folder.fails("qedcrypt hash -a shake128 -l 1 a | qedcrypt hash -c -a shake128", 5, "no line");

    folder.write("b", "changed");
    let output = folder.run("qedcrypt hash -c --quiet list");
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &b"b: FAILED\n"[..]));
    assert_eq!(output.stderr, b"qedcrypt: 1 checksum did not match\n");
    folder.ok("rm b");
    folder.fails("qedcrypt hash -c --status list", 3, "b: No such file");
    folder.ok("qedcrypt hash -c --ignore-missing list; rm a");
    folder.fails("qedcrypt hash -c --ignore-missing list", 3, "none of its files exists");

    let output = folder.run("qedcrypt hash missing list");
    assert_eq!(output.status.code(), Some(3));
    assert!(output.stdout.ends_with(b"  list\n"));
}
