//! Many threads at once: their first use of the library, shared keys, and a backend that changes.

use std::process::Command;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::{env, thread};

use qedcrypt::Backend;
use qedcrypt::aes_gcm::Aes256Gcm;
use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
use qedcrypt::mldsa::{MlDsa44, SigningKey};
use qedcrypt::mlkem::{DecapsulationKey, MlKem768};
use qedcrypt::sha2::{Sha256, Sha512};
use qedcrypt::sha3::Sha3_256;
use qedcrypt::x25519::x25519;

use crate::backends::on_each_backend;
use crate::effort;

const THREADS: usize = 16;

/// Between them, these ask for every feature of the processor.
const OPERATIONS: [fn() -> Vec<u8>; 8] = [
    || Backend::ALL.iter().map(|backend| backend.is_available().into()).collect(),
    || Sha256::digest(&[1; 200]).to_vec(),
    || Sha512::digest(&[1; 2000]).to_vec(),
    || Sha3_256::digest(&[1; 200]).to_vec(),
    || x25519(&[1; 32], &[2; 32]).to_vec(),
    || DecapsulationKey::<MlKem768>::from_seed(&[1; 64]).to_expanded().as_bytes().to_vec(),
    || {
        let mut text = vec![1; 1000];
        Aes256Gcm::new(&[2; 32]).seal_in_place(&[3; 12], b"", &mut text).unwrap();
        text
    },
    || {
        let mut text = vec![1; 1000];
        ChaCha20Poly1305::new(&[2; 32]).seal_in_place(&[3; 12], b"", &mut text).unwrap();
        text
    },
];

/// Returns what `work` gives on each of many threads, which all start it together.
fn at_once<T: Send>(work: impl Fn() -> T + Sync) -> Vec<T> {
    let arrived = AtomicUsize::new(0);
    // A barrier that sleeps would wake them one by one.
    let run = || {
        arrived.fetch_add(1, SeqCst);
        while arrived.load(SeqCst) < THREADS {
            thread::yield_now();
        }
        work()
    };
    thread::scope(|scope| {
        let threads: Vec<_> = (0..THREADS).map(|_| scope.spawn(run)).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

#[test]
#[ignore = "the next test runs it, alone in a process"]
fn first_use() {
    let operation = OPERATIONS[env::var("OPERATION").map_or(0, |index| index.parse().unwrap())];
    let results = at_once(operation);
    Backend::Portable.force().unwrap();
    assert_eq!(results, vec![operation(); THREADS]);
}

#[test]
fn a_first_use_from_many_threads() {
    for round in 0..OPERATIONS.len() * effort::rounds(2, 25) {
        let output = Command::new(env::current_exe().unwrap())
            .args(["--ignored", "--exact", "threads::first_use"])
            .env("OPERATION", (round % OPERATIONS.len()).to_string())
            .output()
            .unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && report.contains(" 1 passed"), "{report}");
    }
}

#[test]
fn shared_keys_work_while_the_backend_changes() {
    let (kem, aead) = (DecapsulationKey::<MlKem768>::from_seed(&[1; 64]), Aes256Gcm::new(&[2; 32]));
    let signer = SigningKey::<MlDsa44>::from_seed(&[3; 32]);
    let use_keys = || {
        let (ciphertext, _) = kem.encapsulation_key().encapsulate_deterministic(&[4; 32]);
        let tag = aead.seal_detached(&[5; 12], b"", &mut [6; 1000]);
        (kem.decapsulate(&ciphertext), tag, signer.sign_deterministic(b"", b""))
    };
    let (expected, is_done) = (use_keys(), AtomicBool::new(false));
    let verdicts = thread::scope(|scope| {
        scope.spawn(|| {
            while !is_done.load(SeqCst) {
                on_each_backend(thread::yield_now);
            }
        });
        let all_agree = || (0..effort::rounds(1, 50)).all(|_| use_keys() == expected);
        let verdicts = scope.spawn(move || at_once(all_agree)).join();
        is_done.store(true, SeqCst);
        verdicts
    });
    assert_eq!(verdicts.unwrap(), [true; THREADS]);
}
