//! At ten times the usual size, an operation takes at most ten times the instructions, and no more
//! memory. Nothing is timed: callgrind counts.
//!
//! To count: `cargo test --release --test api scaling::the_work -- --ignored --nocapture`.

use std::hint::black_box;
use std::process::Command;
use std::sync::Mutex;
use std::{env, fs};

use qedcrypt::aes::Aes128;
use qedcrypt::aes_gcm::Aes128Gcm;
use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
use qedcrypt::hkdf::Hkdf;
use qedcrypt::hmac::Hmac;
use qedcrypt::hpke::{Mode, Suite};
use qedcrypt::mldsa::{MlDsa44, Mu, SigningKey};
use qedcrypt::sha2::{Sha256, Sha512};
use qedcrypt::sha3::{Sha3_256, Shake128};
use qedcrypt::{Backend, chacha20, poly1305};

use crate::backends::on_each_backend;
use crate::effort;
use crate::heap::bytes_allocated;
use crate::painted::{KIB, depth};

const USUAL: usize = 16 * KIB;
const KEY: &[u8; 32] = &[1; 32];
const NONCE: &[u8; 12] = &[2; 12];

/// An operation on a buffer, whose length is the size.
type Case = (&'static str, fn(&mut [u8]));

macro_rules! cases {
    ($($name:literal: |$data:ident| $operation:expr;)+) => {
        &[$(($name, |$data| {
            black_box(&$operation);
        })),+]
    };
}

fn gcm() -> Aes128Gcm {
    Aes128Gcm::new(&[1; 16])
}

fn hpke(info: &[u8], messages: &mut [u8]) {
    let suite = Suite::from_ids(0x0041, 1, 3).unwrap();
    let public = suite.derive_key(KEY).public_key();
    let (_, mut sender) = suite.setup_sender_deterministic(&public, info, Mode::Base, KEY).unwrap();
    messages.chunks_mut(512).for_each(|message| sender.seal_in_place(b"", message).unwrap());
}

const ALGORITHMS: &[Case] = cases! {
    "SHA-256": |data| Sha256::digest(data);
    "SHA-512": |data| Sha512::digest(data);
    "SHA3-256": |data| Sha3_256::digest(data);
    "SHA-512, in short pieces": |data| {
        let mut hasher = Sha512::new();
        data.chunks(3).for_each(|piece| hasher.update(piece));
        hasher.finalize()
    };
    "SHAKE128, in and out in short pieces": |data| {
        let mut hasher = Shake128::new();
        data.chunks(3).for_each(|piece| hasher.update(piece));
        let mut reader = hasher.finalize();
        data.chunks_mut(3).for_each(|piece| reader.read(piece));
    };
    "SHAKE128, output": |data| Shake128::digest(KEY, data);
    "HMAC, key and message": |data| Hmac::<Sha256>::mac(data, data);
    "HKDF, salt, key and info": |data| Hkdf::<Sha256>::new(data, data).expand(data, &mut [0; 40]);
    "HKDF, output": |data| {
        let len = data.len() / 128;
        Hkdf::<Sha256>::new(KEY, KEY).expand(b"", &mut data[..len]).unwrap()
    };
    "AES": |data| Aes128::new(&[1; 16]).decrypt_blocks(data.as_chunks_mut().0);
    "AES-GCM, sealing": |data| gcm().seal_in_place(NONCE, b"", data).unwrap();
    "AES-GCM, a forgery": |data| gcm().open_in_place(NONCE, b"", data).unwrap_err();
    "AES-GCM, IV and associated data": |data| gcm().seal_detached(data, data, &mut []).unwrap();
    "ChaCha20": |data| chacha20::apply_keystream(KEY, NONCE, 0, data).unwrap();
    "Poly1305": |data| poly1305::mac(KEY, data);
    "ChaCha20-Poly1305, sealing": |data| {
        ChaCha20Poly1305::new(KEY).seal_in_place(NONCE, b"", data).unwrap()
    };
    "ChaCha20-Poly1305, a forgery": |data| {
        ChaCha20Poly1305::new(KEY).open_in_place(NONCE, b"", data).unwrap_err()
    };
    // The rest of signing and verifying does not see the message.
    "ML-DSA, message": |data| {
        Mu::of_message(SigningKey::<MlDsa44>::from_seed(KEY).verifying_key(), data, b"").unwrap()
    };
    "HPKE, info": |data| hpke(data, &mut []);
    "HPKE, many messages": |data| hpke(b"", data);
};

/// These allocate, but in proportion to the file.
#[cfg(feature = "pkcs8")]
const KEY_FILES: &[Case] = cases! {
    "key file, dashes": |data| read_key_file(data, b"-");
    "key file, unfinished blocks": |data| read_key_file(data, b"-----BEGIN ");
    "key file, other blocks": |data| read_key_file(data, b"-----BEGIN X-----\n-----END X-----\n");
    "key file, many keys": |data| {
        read_key_file(data, b"-----BEGIN PUBLIC KEY-----\nAAAA\n-----END PUBLIC KEY-----\n")
    };
    "key file, nested DER": |data| read_key_file(data, b"\x30\x82\x30\x00");
};
#[cfg(not(feature = "pkcs8"))]
const KEY_FILES: &[Case] = &[];

#[cfg(feature = "pkcs8")]
fn read_key_file(file: &mut [u8], pattern: &[u8]) -> qedcrypt::keys::Error {
    use qedcrypt::keys::{KeyFile, PublicKey};

    file.iter_mut().zip(pattern.iter().cycle()).for_each(|(byte, next)| *byte = *next);
    let len = file.len() - file.len() % pattern.len();
    PublicKey::from_file_bytes(&file[..len]).unwrap_err()
}

/// Returns the bytes of stack and of heap that an operation takes at a size, and at ten times that.
fn memory(size: usize, operation: fn(&mut [u8])) -> [(usize, usize); 2] {
    [size, 10 * size].map(|len| {
        let data = Mutex::new(vec![3; len]);
        let run = || operation(&mut data.lock().unwrap());
        let heap = bytes_allocated(run);
        (depth(run), heap)
    })
}

#[test]
fn memory_is_flat() {
    // From 64 KiB on, a release build also clears a fixed part of the stack.
    let size = if cfg!(debug_assertions) { USUAL } else { 65 * KIB };
    let check = || {
        for &(name, operation) in ALGORITHMS {
            let [usual, tenfold] = memory(size, operation);
            assert_eq!([usual, tenfold], [(usual.0, 0); 2], "{name}");
        }
    };
    if effort::is_sampled() {
        crate::backends::on_widest_backend(check)
    } else {
        on_each_backend(check)
    }
}

#[test]
fn a_key_file_takes_memory_in_proportion() {
    for &(name, operation) in KEY_FILES {
        let [(stack, _), (tenfold_stack, heap)] = memory(USUAL, operation);
        // The allocator's own depth varies.
        assert!(tenfold_stack <= stack + KIB, "{name}: {stack} bytes, then {tenfold_stack}");
        assert!(heap <= 8 * 10 * USUAL, "{name}: {heap} bytes");
    }
}

/// The control. Its square term is a twentieth of its work at the usual size.
const QUADRATIC: &[Case] = cases! {
    "control": |data| {
        let square = (data.len() / USUAL).pow(2) * USUAL / 20;
        (0..data.len() + square).for_each(|step| _ = black_box(step))
    };
};

fn counted_cases() -> impl Iterator<Item = &'static Case> {
    QUADRATIC.iter().chain(ALGORITHMS).chain(KEY_FILES)
}

/// Callgrind counts within this function, and writes the count out after it.
#[inline(never)]
fn counted_call(operation: fn(&mut [u8]), data: &mut [u8]) {
    black_box(operation)(data);
    black_box(());
}

#[test]
#[ignore = "the next test runs it, under callgrind"]
fn counted() {
    on_each_backend(|| {
        println!("\nbackend {}", Backend::current().name());
        for &(_, operation) in counted_cases() {
            // A first call also detects the processor's features.
            operation(&mut [3; 64]);
            [USUAL, 10 * USUAL].iter().for_each(|&len| counted_call(operation, &mut vec![3; len]));
        }
    });
}

#[test]
#[ignore = "needs valgrind"]
fn the_work_is_linear() {
    let (folder, function) = (tempfile::tempdir().unwrap(), "api::scaling::counted_call");
    let output = Command::new("valgrind")
        .args(["--tool=callgrind", "--callgrind-out-file=counts", "--collect-atstart=no"])
        .args([format!("--toggle-collect={function}"), format!("--dump-after={function}")])
        .arg(env::current_exe().unwrap())
        .args(["--ignored", "--exact", "--nocapture", "scaling::counted"])
        .current_dir(&folder)
        .output()
        .expect("valgrind is not installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let mut counts = (1..).map(|part| -> f64 {
        let text = fs::read_to_string(folder.path().join(format!("counts.{part}"))).unwrap();
        text.lines().find_map(|line| line.strip_prefix("totals: ")).unwrap().parse().unwrap()
    });
    let report = String::from_utf8(output.stdout).unwrap();
    let backends: Vec<_> =
        report.lines().filter_map(|line| line.strip_prefix("backend ")).collect();
    assert!(!backends.is_empty(), "{report}");
    for backend in backends {
        for &(name, _) in counted_cases() {
            let (usual, tenfold) = (counts.next().unwrap(), counts.next().unwrap());
            println!("{backend:9} {name:37} {usual:9} {tenfold:10} {:5.2}", tenfold / usual);
            // A tenth more allows for whole blocks, and for a vector that doubles.
            let is_linear = tenfold > usual && tenfold <= 11.0 * usual;
            assert_eq!(is_linear, name != "control", "{backend}: {name}");
        }
    }
}
