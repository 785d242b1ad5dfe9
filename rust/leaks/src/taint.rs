//! Every operation on secrets, under memcheck. Valgrind cannot run AVX-512.

use std::hint::black_box;

use qedcrypt::Backend;
use qedcrypt::mlkem::{
    Ciphertext, DecapsulationKey, EncapsulationKey, MlKem512, MlKem768, MlKem1024, ParameterSet,
};
use qedcrypt::sha3::{Sha3_224, Sha3_256, Sha3_384, Sha3_512, Shake128, Shake256};

use crate::controls;
use crate::memcheck::{self, mark_public, mark_secret};

/// Gets each secret that comes out of the library, with a name for it.
type Sink<'a> = &'a mut dyn FnMut(&str, &[u8]);

type Scenario = fn(Sink);

const SCENARIOS: [(&str, Scenario); 4] = [
    ("SHA-3 and SHAKE", hashes),
    (MlKem512::NAME, mlkem::<MlKem512>),
    (MlKem768::NAME, mlkem::<MlKem768>),
    (MlKem1024::NAME, mlkem::<MlKem1024>),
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
    for backend in [Backend::Portable, Backend::Avx2] {
        backend.force().map_err(|error| error.to_string())?;
        for (name, scenario) in SCENARIOS {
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

fn hashes(sink: Sink) {
    let message = secret::<700>();
    macro_rules! absorbed {
        ($hasher:ident) => {{
            let mut hasher = $hasher::new();
            for piece in [&message[..3], &message[3..400], &message[400..]] {
                hasher.update(piece);
            }
            hasher
        }};
    }
    macro_rules! hash {
        ($($hasher:ident),+) => {$(
            sink(stringify!($hasher), &$hasher::digest(&message[..1]));
            sink(stringify!($hasher), &$hasher::digest(&message));
            sink(stringify!($hasher), &absorbed!($hasher).finalize());
        )+};
    }
    macro_rules! xof {
        ($($hasher:ident),+) => {$(
            let mut output = [0; 500];
            $hasher::digest(&message, &mut output);
            sink(stringify!($hasher), &output);
            let mut reader = absorbed!($hasher).finalize();
            for len in [3, 40, 500] {
                let mut output = vec![0; len];
                reader.read(&mut output);
                sink(stringify!($hasher), &output);
            }
        )+};
    }
    hash!(Sha3_224, Sha3_256, Sha3_384, Sha3_512);
    xof!(Shake128, Shake256);
}

fn mlkem<P: ParameterSet>(sink: Sink) {
    // An expanded key is the private vector, the public key, the latter's hash, and z.
    let private_len = P::ENCAPSULATION_KEY_LEN - 32;
    let z_start = P::EXPANDED_KEY_LEN - 32;

    // With z secret, everything that a decapsulation returns is marked through z alone. So also
    // leave z unmarked, for the controls to show that the private vector's mark gets through.
    for z_is_secret in [true, false] {
        let mut seed = secret::<64>();
        if !z_is_secret {
            mark_public(&mut seed[32..]);
        }
        let generated = DecapsulationKey::<P>::from_seed(&seed);
        sink("the exported seed", &generated.seed().expect("a seed")[..32]);

        let mut expanded = published(generated.to_expanded().as_bytes());
        mark_secret(&mut expanded[..private_len]);
        if z_is_secret {
            mark_secret(&mut expanded[z_start..]);
        }
        let imported = DecapsulationKey::<P>::from_expanded(&expanded).expect("a valid key");
        let from_slice = DecapsulationKey::<P>::from_seed_slice(&seed).expect("a valid seed");

        for key in [&generated, &imported, &from_slice] {
            let exported = key.to_expanded();
            sink("the exported private vector", &exported.as_bytes()[..private_len]);
            if z_is_secret {
                sink("the exported z", &exported.as_bytes()[z_start..]);
            }
            exchange(key, sink);
        }
    }

    // The system's randomness is not marked; this brings the code into the scan for divisions.
    let key = DecapsulationKey::<P>::generate().expect("randomness");
    black_box(&key.encapsulation_key().encapsulate());
}

fn exchange<P: ParameterSet>(key: &DecapsulationKey<P>, sink: Sink) {
    let public = published(key.encapsulation_key().as_bytes());
    let public = EncapsulationKey::<P>::from_bytes(&public).expect("a valid key");
    let (ciphertext, sent) = public.encapsulate_deterministic(&secret());
    sink("the encapsulated secret", sent.as_bytes());

    let mut bytes = published(ciphertext.as_bytes());
    for (name, is_valid) in [("the decapsulated secret", true), ("the rejection secret", false)] {
        bytes[0] ^= u8::from(!is_valid);
        let received = key.decapsulate(&Ciphertext::from_bytes(&bytes).expect("a ciphertext"));
        sink(name, received.as_bytes());
        // Whether two secrets are equal is the caller's to know.
        assert_eq!(published(&[u8::from(received == sent)]), [u8::from(is_valid)]);
    }
}
