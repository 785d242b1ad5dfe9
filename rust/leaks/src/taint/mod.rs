//! Every operation on secrets, under memcheck.
//!
//! Valgrind cannot run AVX-512, VAES or the SHA extensions, and hides them from the library. So
//! AES runs here with AES-NI at the widest, and SHA-256 with BMI2. The trace has the rest.

mod ciphers;
mod frodokem;
mod hashes;
mod hpke;
mod mldsa;
mod mlkem;

use std::hint::black_box;

use qedcrypt::Backend;
use qedcrypt::frodokem::{
    EphemeralFrodoKem640Shake, FrodoKem640Aes, FrodoKem976Aes, FrodoKem1344Shake,
};
use qedcrypt::mldsa::{MlDsa44, MlDsa65, MlDsa87};
use qedcrypt::mlkem::{MlKem512, MlKem768, MlKem1024, ParameterSet};

use crate::controls;
use crate::memcheck::{self, mark_public, mark_secret};

/// Gets each secret that comes out of the library, with a name for it.
type Sink<'a> = &'a mut dyn FnMut(&str, &[u8]);

type Scenario = fn(Sink);

const SCENARIOS: &[(&str, Scenario)] = &[
    ("SHA-2, SHA-3 and SHAKE", hashes::digests),
    ("HMAC and HKDF", hashes::hmac_and_hkdf),
    ("AES", ciphers::aes),
    ("AES-GCM", ciphers::aes_gcm),
    ("ChaCha20 and Poly1305", ciphers::chacha20_and_poly1305),
    (MlKem512::NAME, mlkem::scenario::<MlKem512>),
    (MlKem768::NAME, mlkem::scenario::<MlKem768>),
    (MlKem1024::NAME, mlkem::scenario::<MlKem1024>),
    ("X25519", hpke::x25519),
    ("X-Wing", hpke::xwing),
    ("HPKE", hpke::suites),
    ("ML-DSA-44", mldsa::scenario::<MlDsa44>),
    ("ML-DSA-65", mldsa::scenario::<MlDsa65>),
    ("ML-DSA-87", mldsa::scenario::<MlDsa87>),
    ("FrodoKEM-640-AES", frodokem::scenario::<FrodoKem640Aes>),
    ("eFrodoKEM-640-SHAKE", frodokem::scenario::<EphemeralFrodoKem640Shake>),
    ("FrodoKEM-976-AES", frodokem::scenario::<FrodoKem976Aes>),
    ("FrodoKEM-1344-SHAKE", frodokem::scenario::<FrodoKem1344Shake>),
];

/// Requires that the library's operations cause no report.
pub fn check_operations() -> Result<(), String> {
    for_each_scenario(|scenario| {
        let mut keep = |_: &str, secret: &[u8]| _ = black_box(secret);
        match memcheck::reports_during(|| scenario(&mut keep)) {
            0 => Ok("no secret decides a branch or an address".to_owned()),
            reports => Err(format!("{reports} reports from memcheck")),
        }
    })
}

/// Requires a report for a branch, and for an index, on each secret that the library returns.
/// If the library declassified too much, the bytes would come out unmarked and go unreported.
pub fn check_controls() -> Result<(), String> {
    for_each_scenario(|scenario| {
        let (mut caught, mut missed) = (0, Vec::new());
        scenario(&mut |name, secret| {
            for byte in [secret[0], secret[secret.len() - 1]] {
                let controls = [("branch", controls::branch as fn(u8)), ("index", controls::index)];
                for (kind, control) in controls {
                    match memcheck::reports_during(|| control(byte)) {
                        0 => missed.push(format!("{kind} on {name}")),
                        _ => caught += 1,
                    }
                }
            }
        });
        if missed.is_empty() && caught > 0 {
            Ok(format!("all {caught} leaky controls are caught"))
        } else {
            Err(format!("leaky controls were missed: {}", missed.join("; ")))
        }
    })
}

fn for_each_scenario(check: impl Fn(Scenario) -> Result<String, String>) -> Result<(), String> {
    if !memcheck::is_running() {
        return Err("this check runs under valgrind: use scripts/leaks".to_owned());
    }
    let mut failures = Vec::new();
    for backend in [Backend::Portable, Backend::AesNi, Backend::Avx2] {
        backend.force().map_err(|error| error.to_string())?;
        for &(name, scenario) in SCENARIOS {
            match check(scenario) {
                Ok(finding) => println!("{}, {name}: {finding}", backend.name()),
                Err(finding) => failures.push(format!("{}, {name}: {finding}", backend.name())),
            }
        }
    }
    if failures.is_empty() { Ok(()) } else { Err(failures.join("\n")) }
}

fn secret<const N: usize>() -> [u8; N] {
    let mut bytes = std::array::from_fn(|at| at as u8);
    mark_secret(&mut bytes);
    bytes
}

/// Copies bytes that are sent in the clear.
fn published(bytes: &[u8]) -> Vec<u8> {
    let mut copy = bytes.to_vec();
    mark_public(&mut copy);
    copy
}
