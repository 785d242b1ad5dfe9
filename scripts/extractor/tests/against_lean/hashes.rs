//! Requests for SHA-2, SHA-3 and SHAKE.

use crate::lean::{Case, random_bytes, word};
use fastrand::Rng;
use qedcrypt::sha2::{Sha224, Sha256, Sha384, Sha512, Sha512_224, Sha512_256};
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

pub fn sha256_cases(random: &mut Rng) -> Vec<Case> {
    hash_cases!(Sha256, "sha256", 64, random)
}

pub fn sha512_cases(random: &mut Rng) -> Vec<Case> {
    hash_cases!(Sha512, "sha512", 128, random)
}

pub fn shake128_cases(random: &mut Rng) -> Vec<Case> {
    shake_cases!(Shake128, "shake128", 168, random)
}

pub fn sha3_cases(random: &mut Rng) -> Vec<Case> {
    let groups = [
        hash_cases!(Sha3_224, "sha3-224", 144, random),
        hash_cases!(Sha3_256, "sha3-256", 136, random),
        hash_cases!(Sha3_384, "sha3-384", 104, random),
        hash_cases!(Sha3_512, "sha3-512", 72, random),
        shake128_cases(random),
        shake_cases!(Shake256, "shake256", 136, random),
    ];
    groups.into_iter().flatten().collect()
}

pub fn sha2_cases(random: &mut Rng) -> Vec<Case> {
    let groups = [
        hash_cases!(Sha224, "sha224", 64, random),
        sha256_cases(random),
        hash_cases!(Sha384, "sha384", 128, random),
        sha512_cases(random),
        hash_cases!(Sha512_224, "sha512/224", 128, random),
        hash_cases!(Sha512_256, "sha512/256", 128, random),
    ];
    // The vector code takes four blocks together.
    let long = random_bytes(random, 6 * 128);
    let request = format!("sha512 digest {}", word(&long));
    let long = Case { request, expected: word(&Sha512::digest(&long)) };
    groups.into_iter().flatten().chain([long]).collect()
}

/// A case that must fail.
pub fn control(random: &mut Rng) -> Case {
    let mut hash = || hash_cases!(Sha3_256, "sha3-256", 136, random).swap_remove(1);
    hash().crossed_with(hash())
}
