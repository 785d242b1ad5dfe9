//! The library's public functions, with the model on each kind of processor.
//!
//! Rust runs on this machine's best backend, as all backends give the same results.

use crate::lean::{Case, compare, random_bytes, word};
use fastrand::Rng;
use qedcrypt::Error;
use qedcrypt::mlkem::{
    Ciphertext, DecapsulationKey, EncapsulationKey, MlKem512, MlKem768, MlKem1024, ParameterSet,
};
use qedcrypt::sha3::{Sha3_224, Sha3_256, Sha3_384, Sha3_512, Shake128, Shake256};

fn words(pieces: &[Vec<u8>]) -> String {
    pieces.iter().map(|piece| word(piece)).collect::<Vec<_>>().join(" ")
}

/// Pieces that fall short of a block, fill it, are empty, and run through the next.
fn pieces(random: &mut Rng, rate: usize) -> Vec<Vec<u8>> {
    let first = random.usize(1..rate);
    let lengths = [first, rate - first, 0, 1, rate + random.usize(..rate)];
    lengths.map(|length| random_bytes(random, length)).into()
}

macro_rules! hash_cases {
    ($Hash:ty, $name:literal, $rate:literal, $random:expr) => {{
        let mut cases = Vec::new();
        for length in [0, $rate - 1, $rate] {
            let input = random_bytes($random, length);
            let request = format!("{} digest {}", $name, word(&input));
            cases.push(Case { request, expected: word(&<$Hash>::digest(&input)) });
        }
        let (inputs, mut hash) = (pieces($random, $rate), <$Hash>::new());
        inputs.iter().for_each(|input| hash.update(input));
        let request = format!("{} pieces {}", $name, words(&inputs));
        cases.push(Case { request, expected: word(&hash.finalize()) });
        cases
    }};
}

macro_rules! shake_cases {
    ($Shake:ty, $name:literal, $rate:literal, $random:expr) => {{
        let mut cases = Vec::new();
        for (length, output_length) in [(0, 0), ($rate - 1, $rate), ($rate, $rate + 1)] {
            let (input, mut output) = (random_bytes($random, length), vec![0xff; output_length]);
            let request = format!("{} digest {} {}", $name, word(&input), word(&output));
            <$Shake>::digest(&input, &mut output);
            cases.push(Case { request, expected: word(&output) });
        }
        let (inputs, mut outputs) = (pieces($random, $rate), pieces($random, $rate));
        let request = format!("{} pieces {} / {}", $name, words(&inputs), words(&outputs));
        let mut shake = <$Shake>::new();
        inputs.iter().for_each(|input| shake.update(input));
        let mut reader = shake.finalize();
        outputs.iter_mut().for_each(|output| reader.read(output));
        cases.push(Case { request, expected: words(&outputs) });
        cases
    }};
}

fn sha3_cases(random: &mut Rng) -> Vec<Case> {
    let groups = [
        hash_cases!(Sha3_224, "sha3-224", 144, random),
        hash_cases!(Sha3_256, "sha3-256", 136, random),
        hash_cases!(Sha3_384, "sha3-384", 104, random),
        hash_cases!(Sha3_512, "sha3-512", 72, random),
        shake_cases!(Shake128, "shake128", 168, random),
        shake_cases!(Shake256, "shake256", 136, random),
    ];
    groups.into_iter().flatten().collect()
}

fn show_key<P: ParameterSet>(key: &DecapsulationKey<P>) -> String {
    let seed = key.seed().map_or("none".into(), |seed| word(seed));
    let public = word(key.encapsulation_key().as_bytes());
    format!("{seed} {public} {}", word(key.to_expanded().as_bytes()))
}

/// Key generation, encapsulation, decapsulation and an implicit rejection.
fn exchange<P: ParameterSet>(random: &mut Rng) -> Case {
    let seed = random_bytes(random, 64).try_into().unwrap();
    let m = random_bytes(random, 32).try_into().unwrap();
    let key = DecapsulationKey::<P>::from_seed(&seed);
    let (ciphertext, sent) = key.encapsulation_key().encapsulate_deterministic(&m);
    let secret = word(sent.as_bytes());
    let mut forged = ciphertext.as_bytes().to_vec();
    forged[random.usize(..P::CIPHERTEXT_LEN)] ^= 1;
    let rejected = word(key.decapsulate(&Ciphertext::from_bytes(&forged).unwrap()).as_bytes());
    let request = format!("{} exchange {} {} {}", P::NAME, word(&seed), word(&m), word(&forged));
    let (key, ciphertext) = (show_key(&key), word(ciphertext.as_bytes()));
    let expected = format!("{key} {ciphertext} {secret} {secret} true {rejected} false");
    Case { request, expected }
}

/// Reads `bytes` as the `kind` of value that Aeneas/Tests/Library.lean names so.
fn import<P: ParameterSet>(kind: &str, bytes: &[u8]) -> Case {
    let outcome: Result<String, Error> = match kind {
        "seed" => DecapsulationKey::<P>::from_seed_slice(bytes).map(|key| show_key(&key)),
        "expanded" => DecapsulationKey::<P>::from_expanded(bytes).map(|key| show_key(&key)),
        "public" => EncapsulationKey::<P>::from_bytes(bytes)
            .map(|key| word(key.encapsulate_deterministic(&[0; 32]).0.as_bytes())),
        _ => Ciphertext::<P>::from_bytes(bytes).map(|ciphertext| word(ciphertext.as_bytes())),
    };
    let request = format!("{} {kind} {}", P::NAME, word(bytes));
    Case { request, expected: outcome.unwrap_or_else(|error| format!("{error:?}")) }
}

/// Wrong lengths and unreduced coefficients, which are found before the matrix is expanded.
fn early_errors<P: ParameterSet>(random: &mut Rng) -> Vec<Case> {
    let unreduced = |length| {
        let mut bytes = vec![0; length];
        bytes[3..5].copy_from_slice(&3329u16.to_le_bytes());
        bytes
    };
    let cases = vec![
        import::<P>("seed", &random_bytes(random, 63)),
        import::<P>("public", &random_bytes(random, P::ENCAPSULATION_KEY_LEN + 1)),
        import::<P>("expanded", &[]),
        import::<P>("ciphertext", &random_bytes(random, P::CIPHERTEXT_LEN - 1)),
        import::<P>("public", &unreduced(P::ENCAPSULATION_KEY_LEN)),
        import::<P>("expanded", &unreduced(P::EXPANDED_KEY_LEN)),
    ];
    assert!(cases.iter().all(|case| case.expected.contains("input:")));
    cases
}

/// An exchange with the parameter set `P`, and the errors of every set.
fn kem_cases<P: ParameterSet>(random: &mut Rng) -> Vec<Case> {
    let sets = [early_errors::<MlKem512>, early_errors::<MlKem768>, early_errors::<MlKem1024>];
    let mut cases: Vec<_> = sets.into_iter().flat_map(|errors| errors(random)).collect();
    cases.push(exchange::<P>(random));
    cases
}

/// An expanded key that is sound, and one with the wrong hash.
fn expanded_keys(random: &mut Rng) -> [Case; 2] {
    let key = DecapsulationKey::<MlKem512>::from_seed_slice(&random_bytes(random, 64)).unwrap();
    let mut bytes = key.to_expanded().as_bytes().to_vec();
    let sound = import::<MlKem512>("expanded", &bytes);
    bytes[MlKem512::EXPANDED_KEY_LEN - 33] ^= 1;
    let damaged = import::<MlKem512>("expanded", &bytes);
    assert_eq!(damaged.expected, "KeyHashMismatch");
    [sound, damaged]
}

/// Compares SHA-3 and `cases` on `processor` with Rust, and checks which backend it gets.
fn check(processor: &str, random: &mut Rng, mut cases: Vec<Case>, mut controls: Vec<Case>) {
    cases.push(Case { request: "backend".into(), expected: processor.into() });
    cases.extend(sha3_cases(random));
    let mut hash = || hash_cases!(Sha3_256, "sha3-256", 136, random).swap_remove(1);
    controls.push(hash().crossed_with(hash()));
    for case in cases.iter_mut().chain(&mut controls) {
        case.request.insert_str(0, &format!("{processor} "));
    }
    compare("Aeneas.Tests.Library", &cases, &controls);
}

// ML-KEM is slow in Lean's interpreter, so each backend runs an exchange with just one set.

#[test]
fn on_a_processor_without_extensions() {
    let random = &mut Rng::with_seed(1);
    let mut cases = kem_cases::<MlKem512>(random);
    cases.extend(expanded_keys(random));
    check("portable", random, cases, Vec::new());
}

/// ML-KEM has no backend of its own for this processor.
#[test]
fn on_a_processor_with_bmi() {
    let random = &mut Rng::with_seed(2);
    let seed = random_bytes(random, 64);
    let key = DecapsulationKey::<MlKem512>::from_seed_slice(&seed).unwrap();
    let public = import::<MlKem512>("public", key.encapsulation_key().as_bytes());
    let other = import::<MlKem512>("seed", &[0; 64]);
    let control = import::<MlKem512>("seed", &seed).crossed_with(other);
    check("bmi", random, vec![import::<MlKem512>("seed", &seed), public], vec![control]);
}

#[test]
fn on_a_processor_with_avx2() {
    let random = &mut Rng::with_seed(3);
    let cases = kem_cases::<MlKem1024>(random);
    check("avx2", random, cases, Vec::new());
}

#[test]
fn on_a_processor_with_avx512() {
    let random = &mut Rng::with_seed(4);
    let cases = kem_cases::<MlKem768>(random);
    check("avx512", random, cases, Vec::new());
}
