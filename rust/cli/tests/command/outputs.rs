//! Nothing is lost, half written or left open to others.

use std::os::unix::fs::PermissionsExt;

use crate::{Folder, random};

fn sealed_folder() -> Folder {
    let folder = Folder::with_keys("x25519");
    folder.write("plain", random(2 << 20));
    folder.ok("qedcrypt seal -k pub plain -o sealed");
    folder
}

fn mode(folder: &Folder, name: &str) -> u32 {
    folder.path(name).metadata().unwrap().permissions().mode() & 0o777
}

#[test]
fn secrets_are_their_owners_alone() {
    let folder = sealed_folder();
    folder.ok("set -e; umask 0; touch old kept; chmod 640 kept
        qedcrypt keygen x25519 -o new -p public; qedcrypt keygen x25519 -fo old
        qedcrypt keygen x25519 > redirected; qedcrypt encaps -k pub -fo kept -s secret
        qedcrypt open -k key sealed -o opened");
    for name in ["new", "old", "redirected", "secret", "opened"] {
        assert_eq!(mode(&folder, name), 0o600, "{name}");
    }
    assert_eq!((mode(&folder, "public"), mode(&folder, "kept")), (0o666, 0o640));
}

#[test]
fn nothing_is_replaced_without_force() {
    let folder = sealed_folder();
    folder.ok("echo old > old; ln -s nowhere dangling; ln -s old link; qedcrypt keygen ml-dsa-44 -o signer");
    folder.ok("qedcrypt encaps -k pub -o ct");
    for command in [
        "keygen x25519 -o old",
        "keygen x25519 -o new -p old",
        "pubkey key -o old",
        "encaps -k pub -o old -s new",
        "encaps -k pub -o new -s old",
        "decaps -k key ct -o old",
        "sign -k signer plain -o old",
        "seal -k pub plain -o link",
        "seal -k pub plain -o dangling",
        "open -k key sealed -o old",
    ] {
        folder.fails(&format!("qedcrypt {command}"), 6, "give --force");
    }
    folder.fails("qedcrypt open -k key plain -fo old", 5, "not a sealed file");
    assert_eq!(folder.read("old"), b"old\n");
    folder.ok("qedcrypt open -k key sealed -fo link");
    assert!(folder.path("link").is_symlink() && folder.read("old") == folder.read("plain"));
}

#[test]
fn force_spares_the_inputs_that_would_be_lost() {
    let folder = sealed_folder();
    let (key, plain) = (folder.read("key"), folder.read("plain"));
    folder.fails("qedcrypt pubkey key -fo ./key", 2, "would be lost");
    folder.fails("qedcrypt open -k - sealed -fo key < key", 2, "would be lost");
    folder.fails("qedcrypt keygen x25519 -fo new -p ./new", 2, "two results");
    folder.fails("qedcrypt encaps -k pub", 2, "two results");
    folder.fails("qedcrypt seal -k pub plain >> plain", 2, "also the output");
    folder.fails("qedcrypt seal -k pub plain -fo .", 3, "is a directory");
    folder.fails("qedcrypt seal -k pub . -o new", 3, ".: Is a directory");
    folder.fails("qedcrypt keygen x25519 -o new -p missing/pub", 3, "missing/pub: No such file");
    folder.ok("qedcrypt seal -k pub plain -fo plain && qedcrypt open -k key plain -fo plain");
    assert!(folder.read("key") == key && folder.read("plain") == plain);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_leaves_nothing() {
    let folder = sealed_folder();
    let limited = "trap '' XFSZ; ulimit -f 1000; qedcrypt";
    folder.fails(&format!("{limited} seal -k pub plain -o out"), 3, "out: File too large");
    folder.fails(&format!("{limited} open -k key sealed -o out"), 3, "out: File too large");
    folder.fails("qedcrypt keygen x25519 -o new -p /dev/full", 3, "/dev/full: No space left");
    folder.fails("qedcrypt hash plain > /dev/full", 3, "standard output: No space left");
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupted_run_leaves_nothing() {
    let folder = sealed_folder();
    let names = folder.names();
    for signal in ["TERM", "KILL"] {
        for (command, input) in [("seal -k pub", "plain"), ("open -k key", "sealed")] {
            // A pipe holds far less than this, so the command has written chunks by now.
            let mut child = folder
                .start(&format!("exec qedcrypt {command} -o out"), &folder.read(input)[..1 << 20]);
            folder.ok(&format!("kill -{signal} {}", child.id()));
            // `wait` would end the input, and let the command finish.
            let input = child.stdin.take();
            assert!(!child.wait().unwrap().success());
            drop(input);
            assert_eq!(folder.names(), names);
        }
    }
}

#[test]
fn a_file_that_appears_meanwhile_is_kept() {
    let folder = sealed_folder();
    let child = folder.start("qedcrypt seal -k pub -o out", &random(1 << 20));
    folder.write("out", "theirs");
    assert_eq!(child.wait_with_output().unwrap().status.code(), Some(6));
    assert_eq!(folder.read("out"), b"theirs");
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder = sealed_folder();
    for command in [
        "seal -k pub plain",
        "open -k key sealed",
        "hash plain",
        "info",
        "keygen x25519",
        "completions bash",
    ] {
        // Unlike closing a pipe, this holds while another test's child has a copy of our end.
        let (ours, theirs) = std::os::unix::net::UnixStream::pair().unwrap();
        ours.shutdown(std::net::Shutdown::Both).unwrap();
        let mut shell = folder.shell(&format!("qedcrypt {command}"));
        let output = shell.stdout(std::os::fd::OwnedFd::from(theirs)).output().unwrap();
        assert_eq!((output.status.code(), output.stderr.len()), (Some(141), 0), "{command}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_gets_a_progress_bar_and_no_binary() {
    let folder = sealed_folder();
    let on_terminal = |command: &str| {
        let mut shell = folder.shell(&format!("script -qec 'qedcrypt {command}' /dev/null"));
        let output = shell.env("TERM", "xterm").output().unwrap();
        (output.status.code(), String::from_utf8(output.stdout).unwrap())
    };
    for command in ["hash plain", "seal -k pub plain -o out"] {
        let (status, shown) = on_terminal(command);
        assert!(status == Some(0) && shown.contains("/2.00 MiB"), "{shown}");
    }
    assert_eq!(on_terminal("seal -k pub plain").0, Some(2));
}

/// The limit is on all mapped memory, which is more than what is in use.
#[test]
#[cfg(target_os = "linux")]
#[cfg_attr(debug_assertions, ignore = "too slow without optimisation")]
fn a_gibibyte_takes_32_mebibytes() {
    let folder = Folder::with_keys("x-wing");
    folder.ok("qedcrypt keygen ml-dsa-87 -o signer; truncate -s 1G big");
    let limited = |line: &str| folder.ok(&format!("ulimit -v 32768; {line}"));
    let digest = limited("qedcrypt hash < big");
    assert_eq!(
        limited("qedcrypt seal -k pub big | qedcrypt open -k key --stream | qedcrypt hash"),
        digest
    );
    limited("qedcrypt sign -k signer big | qedcrypt verify -k signer -s - big");
}
