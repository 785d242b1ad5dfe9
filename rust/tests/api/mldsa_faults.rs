//! ML-DSA refuses what other libraries have let through.

use qedcrypt::mldsa::{Mu, MuHasher, PreHash, Signature, SigningKey, VerifyingKey};
use qedcrypt::sha3::{Shake128, Shake256};
use qedcrypt::{Error, Input};

use crate::effort::sample;
use crate::mldsa_properties::Dsa;

for_every_dsa_set!(
    every_changed_bit_is_refused,
    z_must_be_below_its_bound,
    a_hint_has_one_encoding,
    a_private_key_must_be_in_range_and_consistent,
    a_context_has_at_most_255_bytes,
    every_wrong_length_is_refused,
);

const Q: i64 = 8_380_417;
const REFUSED: Result<(), Error> = Err(Error::InvalidSignature);

fn verify<P: Dsa>(key: &VerifyingKey<P>, signature: &[u8]) -> Result<(), Error> {
    key.verify(b"message", b"", &Signature::from_bytes(signature)?)
}

fn flipped(bytes: &[u8], bit: usize) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    bytes[bit / 8] ^= 1 << (bit % 8);
    bytes
}

/// Overwrites a field of `width` bits.
fn set_field(bytes: &mut [u8], width: usize, index: usize, value: i64) {
    for i in 0..width {
        let (at, bit) = ((width * index + i) / 8, (width * index + i) % 8);
        bytes[at] = bytes[at] & !(1 << bit) | ((value >> i & 1) as u8) << bit;
    }
}

fn every_changed_bit_is_refused<P: Dsa>() {
    let key = SigningKey::<P>::from_seed(&[1; 32]);
    let (public, signature) =
        (key.verifying_key(), key.sign_deterministic(b"message", b"").unwrap());
    assert_eq!(verify(public, signature.as_bytes()), Ok(()));
    assert_eq!(public.verify(b"massage", b"", &signature), REFUSED);
    assert_eq!(public.verify(b"essage", b"m", &signature), REFUSED);
    // All of c̃ and of the hint, and a bit of each coefficient of z.
    let z = 8 * 64..8 * (P::SIGNATURE_LEN - P::MAX_HINTS - P::ROWS);
    let bits = (0..8 * P::SIGNATURE_LEN).filter(|bit| !z.contains(bit) || bit % 17 == 0);
    for bit in sample(bits) {
        assert_eq!(verify(public, &flipped(signature.as_bytes(), bit)), REFUSED, "bit {bit}");
    }
    for bit in sample((0..8 * P::VERIFYING_KEY_LEN).step_by(61)) {
        let changed = VerifyingKey::<P>::from_bytes(&flipped(public.as_bytes(), bit)).unwrap();
        assert_eq!(verify(&changed, signature.as_bytes()), REFUSED, "bit {bit}");
    }
}

/// The key whose ρ and t₁ are zero. With it w′ is Az, so anyone can sign with a z of their choice.
fn open_key<P: Dsa>() -> VerifyingKey<P> {
    VerifyingKey::from_bytes(&vec![0; P::VERIFYING_KEY_LEN]).unwrap()
}

/// Returns that key's A[row][column], by the definitions of `RejNTTPoly` and of the NTT.
fn matrix_entry(row: usize, column: usize) -> Vec<i64> {
    let mut stream = [0; 900];
    Shake128::digest(&[&[0; 32][..], &[column as u8, row as u8]].concat(), &mut stream);
    let candidates = stream.chunks(3).map(|b| i32::from_le_bytes([b[0], b[1], b[2] & 127, 0]));
    let values: Vec<_> = candidates.map(i64::from).filter(|&x| x < Q).take(256).collect();
    let powers: Vec<_> = std::iter::successors(Some(1), |x| Some(x * 1753 % Q)).take(512).collect();
    let term = |i: usize, j: usize| {
        let exponent = (2 * usize::from((i as u8).reverse_bits()) + 1) * j;
        values[i] * powers[(512 - exponent % 512) % 512] % Q
    };
    // 8,347,681 is the inverse of 256.
    (0..256).map(|j| (0..256).map(|i| term(i, j)).sum::<i64>() % Q * 8_347_681 % Q).collect()
}

/// Signs for [`open_key`], with the constant `z` in polynomial `column`, given the w₁ that the
/// verifier will find and the encoded hint.
fn forge<P: Dsa>(w1: &[i64], column: usize, z: i64, hint: &[u8]) -> Vec<u8> {
    let width = if P::HIGH_VALUES == 44 { 6 } else { 4 };
    let mut encoded = vec![0; 32 * width * P::ROWS];
    w1.iter().enumerate().for_each(|(i, &high)| set_field(&mut encoded, width, i, high));
    let mut response = vec![0; 32 * P::Z_BITS * P::COLUMNS];
    for i in 0..256 * P::COLUMNS {
        let coefficient = if i == 256 * column { z } else { 0 };
        set_field(&mut response, P::Z_BITS, i, (1 << (P::Z_BITS - 1)) - coefficient);
    }
    let mu = Mu::of_message(&open_key::<P>(), b"message", b"").unwrap();
    let mut commitment = vec![0; P::SIGNATURE_LEN - response.len() - hint.len()];
    Shake256::digest(&[&mu.as_bytes()[..], &encoded].concat(), &mut commitment);
    [&commitment, &response, hint].concat()
}

fn z_must_be_below_its_bound<P: Dsa>() {
    let (key, hint) = (open_key::<P>(), vec![0; P::MAX_HINTS + P::ROWS]);
    let alpha = (Q - 1) / P::HIGH_VALUES;
    for column in sample(0..P::COLUMNS) {
        let entries: Vec<_> = (0..P::ROWS).flat_map(|row| matrix_entry(row, column)).collect();
        for (size, expected) in [(P::Z_BOUND - 1, Ok(())), (P::Z_BOUND, REFUSED)] {
            for z in [size, -size] {
                let high =
                    |a: &i64| ((a * z).rem_euclid(Q) + alpha / 2 - 1) / alpha % P::HIGH_VALUES;
                let w1: Vec<_> = entries.iter().map(high).collect();
                assert_eq!(verify(&key, &forge::<P>(&w1, column, z, &hint)), expected, "z = {z}");
            }
        }
    }
}

fn a_hint_has_one_encoding<P: Dsa>() {
    let (key, omega) = (open_key::<P>(), P::MAX_HINTS);
    // With z zero, w₁ is `UseHint(1, 0)`, the greatest value, at each one of the hint. A position
    // that `ones` lists twice moves twice, as it would in a verifier that took each in turn.
    let verdict = |ones: &[usize], positions: &[u8], ends: &[u8]| {
        let mut w1 = vec![0; 256 * P::ROWS];
        ones.iter().for_each(|&i| w1[i] = (w1[i] + P::HIGH_VALUES - 1) % P::HIGH_VALUES);
        let (mut positions, mut ends) = (positions.to_vec(), ends.to_vec());
        positions.resize(omega, 0);
        ends.resize(P::ROWS, ends[ends.len() - 1]);
        verify(&key, &forge::<P>(&w1, 0, 0, &[positions, ends].concat()))
    };
    let ones = [0, 255, 512 + 7];
    assert_eq!(verdict(&ones, &[0, 255, 7], &[2, 2, 3]), Ok(()));
    assert_eq!(verdict(&ones, &[255, 0, 7], &[2, 2, 3]), REFUSED, "out of order");
    assert_eq!(verdict(&ones, &[0, 255, 7, 7], &[2, 2, 4]), REFUSED, "repeated");
    let twice = [0, 255, 512 + 7, 512 + 7];
    assert_eq!(verdict(&twice, &[0, 255, 7, 7], &[2, 2, 4]), REFUSED, "repeated, and used twice");
    assert_eq!(verdict(&ones, &[0, 255, 7], &[2, 0, 3]), REFUSED, "an end goes back");
    assert_eq!(verdict(&ones, &[0, 255, 7], &[2, 2, 3, 0]), REFUSED, "the last ends go back");
    for at in sample(3..omega) {
        let mut positions = vec![0, 255, 7];
        positions.resize(at, 0);
        positions.push(1);
        assert_eq!(verdict(&ones, &positions, &[2, 2, 3]), REFUSED, "padding at {at}");
    }

    let (ones, positions): (Vec<_>, Vec<_>) = (0..omega).map(|i| (i, i as u8)).unzip();
    assert_eq!(verdict(&ones, &positions, &[omega as u8]), Ok(()));
    for end in sample(omega as u8 + 1..=255) {
        assert_eq!(verdict(&ones, &positions, &[end]), REFUSED, "an end of {end}");
        assert_eq!(verdict(&ones, &positions, &[omega as u8, end]), REFUSED, "an end of {end}");
    }
}

fn a_private_key_must_be_in_range_and_consistent<P: Dsa>() {
    let expanded = SigningKey::<P>::from_seed(&[2; 32]).to_expanded();
    let (bytes, import) =
        (expanded.as_bytes(), |bytes: &[u8]| SigningKey::<P>::from_expanded(bytes).err());
    let (width, greatest) = (if P::SECRET_BOUND == 2 { 3 } else { 4 }, 2 * P::SECRET_BOUND as i64);
    let count = 256 * (P::COLUMNS + P::ROWS);
    let with_field = |index, value| {
        let mut bytes = bytes.to_vec();
        set_field(&mut bytes[128..], width, index, value);
        bytes
    };
    for index in sample(0..count) {
        for value in [greatest + 1, (1 << width) - 1] {
            let error = Error::CoefficientOutOfRange { input: Input::SigningKey };
            assert_eq!(import(&with_field(index, value)), Some(error), "coefficient {index}");
        }
    }
    for index in sample((0..count).step_by(67)) {
        let changed = [0, greatest].map(|value| with_field(index, value));
        let changed = changed.iter().find(|changed| changed[..] != *bytes).unwrap();
        assert_eq!(import(changed), Some(Error::InconsistentKey), "coefficient {index}");
    }
    let (rho, t0) = (0..256, 8 * 128 + width * count..8 * P::EXPANDED_KEY_LEN);
    for bit in sample(rho.chain(t0).step_by(31)) {
        assert_eq!(import(&flipped(bytes, bit)), Some(Error::InconsistentKey), "bit {bit}");
    }
    for bit in sample((8 * 64..8 * 128).step_by(7)) {
        assert_eq!(import(&flipped(bytes, bit)), Some(Error::KeyHashMismatch), "bit {bit}");
    }
}

fn a_context_has_at_most_255_bytes<P: Dsa>() {
    let key = SigningKey::<P>::from_seed(&[3; 32]);
    let (public, signature) =
        (key.verifying_key(), key.sign_deterministic(b"", &[0; 255]).unwrap());
    assert_eq!(public.verify(b"", &[0; 255], &signature), Ok(()));
    let long = &[0; 256];
    let errors = [
        key.sign_deterministic(b"", long).err(),
        key.sign_with_randomness(b"", long, &[1; 32]).err(),
        #[cfg(feature = "os-random")]
        key.sign(b"", long).err(),
        public.verify(b"", long, &signature).err(),
        MuHasher::new(public, long).err(),
        Mu::of_digest(public, PreHash::Sha256, &[0; 32], long).err(),
    ];
    for error in errors {
        assert_eq!(
            error,
            Some(Error::TooLong { input: Input::Context, maximum: 255, actual: 256 })
        );
    }
}

fn every_wrong_length_is_refused<P: Dsa>() {
    let check = |input, expected: usize, parse: fn(&[u8]) -> Option<Error>| {
        let zeros = [0; 5000];
        for actual in sample(0..zeros.len()).chain([expected - 1, expected + 1]) {
            let error = Error::WrongLength { input, expected, actual };
            assert!(actual == expected || parse(&zeros[..actual]) == Some(error), "{error}");
        }
    };
    check(Input::Seed, 32, |bytes| SigningKey::<P>::from_seed_slice(bytes).err());
    check(Input::SigningKey, P::EXPANDED_KEY_LEN, |bytes| {
        SigningKey::<P>::from_expanded(bytes).err()
    });
    check(Input::VerifyingKey, P::VERIFYING_KEY_LEN, |bytes| {
        VerifyingKey::<P>::from_bytes(bytes).err()
    });
    check(Input::Signature, P::SIGNATURE_LEN, |bytes| Signature::<P>::from_bytes(bytes).err());
}
