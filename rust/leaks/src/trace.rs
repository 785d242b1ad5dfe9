//! The AVX-512 backend, which valgrind cannot run: with the public inputs fixed, an operation
//! must execute the very same instructions whatever the secrets are.

use std::hint::black_box;

use qedcrypt::Backend;
use qedcrypt::mlkem::{DecapsulationKey, MlKem512, MlKem768, MlKem1024, ParameterSet};
use qedcrypt::sha3::{Sha3_256, Shake256};

use crate::controls;
use crate::single_step::{Path, Recorder};

/// The bytes from which secrets are made.
const FILLS: [u8; 3] = [0x00, 0x5a, 0xff];

pub fn check() -> Result<(), String> {
    if Backend::Avx512.force().is_err() {
        println!("avx512: NOT CHECKED, as this processor cannot run it");
        return Ok(());
    }
    let recorder = Recorder::install().map_err(|error| format!("cannot trap steps: {error}"))?;

    let digest = |fill: u8| Sha3_256::digest(&[fill]);
    let leaky = |digest: &[u8; 32]| digest.iter().copied().for_each(controls::branch);
    if steps(&recorder, digest, leaky).is_some() {
        return Err("avx512: the leaky control was missed".to_owned());
    }
    println!("avx512: the leaky control is caught");

    let hash = |message: &[u8; 300]| {
        Shake256::digest(message, black_box(&mut [0; 300]));
        Sha3_256::digest(message)
    };
    report("SHA-3 and SHAKE", &[("hashing", steps(&recorder, |fill| [fill; 300], hash))])?;
    mlkem::<MlKem512>(&recorder)?;
    mlkem::<MlKem768>(&recorder)?;
    mlkem::<MlKem1024>(&recorder)
}

/// Returns how many instructions `operation` takes, or `None` if its path varies with the secret.
fn steps<S, T>(
    recorder: &Recorder,
    secret: impl Fn(u8) -> S,
    operation: impl Fn(&S) -> T,
) -> Option<u64> {
    // Each secret in turn lies at one address, since `memcpy` branches on alignment.
    let mut slot = Box::new(secret(0));
    // A first call may do more, such as finding a function in the C library.
    black_box(&operation(&slot));
    let mut paths: Vec<Path> = Vec::new();
    for fill in FILLS {
        *slot = secret(fill);
        paths.push(recorder.record(&|| _ = black_box(&operation(black_box(&slot)))));
    }
    paths.iter().all(|path| *path == paths[0]).then_some(paths[0].steps)
}

fn report(subject: &str, operations: &[(&str, Option<u64>)]) -> Result<(), String> {
    let mut total = 0;
    for (name, steps) in operations {
        total += steps.ok_or(format!("avx512, {subject}: a secret decides a branch in {name}"))?;
    }
    println!("avx512, {subject}: the same {total} instructions for each secret");
    Ok(())
}

fn mlkem<P: ParameterSet>(recorder: &Recorder) -> Result<(), String> {
    let generate = |fill| DecapsulationKey::<P>::from_seed(&[fill; 64]);
    let owner = generate(FILLS[0]);
    let public = owner.encapsulation_key();
    let encapsulate = |message: &[u8; 32]| public.encapsulate_deterministic(message);
    let (ciphertext, sent) = encapsulate(&[FILLS[0]; 32]);

    // Keys with the owner's public part. The first accepts the ciphertext; the others reject it.
    let expanded = |fill| {
        let shared = P::ENCAPSULATION_KEY_LEN - 32..P::EXPANDED_KEY_LEN - 32;
        let mut bytes = generate(fill).to_expanded().as_bytes().to_vec();
        bytes[shared.clone()].copy_from_slice(&owner.to_expanded().as_bytes()[shared]);
        bytes
    };
    let in_place = |fill| {
        let mut bytes = [0; MlKem1024::EXPANDED_KEY_LEN];
        bytes[..P::EXPANDED_KEY_LEN].copy_from_slice(&expanded(fill));
        bytes
    };
    let import = |bytes: &[u8]| DecapsulationKey::<P>::from_expanded(&bytes[..P::EXPANDED_KEY_LEN]);
    let key = |fill| import(&expanded(fill)).expect("a valid key");
    let shared_secret = |fill| encapsulate(&[fill; 32]).1;

    let operations = [
        ("import", steps(recorder, in_place, |bytes| import(bytes))),
        ("export", steps(recorder, key, DecapsulationKey::to_expanded)),
        ("encapsulation", steps(recorder, |fill| [fill; 32], encapsulate)),
        ("decapsulation", steps(recorder, key, |key| key.decapsulate(&ciphertext))),
        ("comparison", steps(recorder, shared_secret, |secret| *secret == sent)),
    ];
    report(P::NAME, &operations)
}
