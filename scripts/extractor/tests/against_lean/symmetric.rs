//! Requests for HMAC, HKDF, AES, ChaCha20, Poly1305 and the two AEADs.

use crate::lean::{Case, outcome, random_bytes, request, word};
use fastrand::Rng;
use qedcrypt::aes::{Aes128, Aes192, Aes256};
use qedcrypt::aes_gcm::{Aes128Gcm, Aes192Gcm, Aes256Gcm};
use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
use qedcrypt::hkdf::Hkdf;
use qedcrypt::hmac::Hmac;
use qedcrypt::sha2::{Sha256, Sha384};
use qedcrypt::sha3::Sha3_224;
use qedcrypt::{Error, Hash, chacha20, poly1305};

/// HMAC with a right tag and a wrong one, and HKDF within its limit and past it.
fn keyed_hash<H: Hash>(random: &mut Rng) -> [Case; 3] {
    let (key, message) = (random_bytes(random, H::BLOCK_LEN + 1), random_bytes(random, 5));
    let tag = word(Hmac::<H>::mac(&key, &message).as_ref());
    let name = format!("hmac {}", H::NAME);
    let expected = format!("{tag} verified AuthenticationFailed");
    let hmac = Case { request: request(&name, &[&key, &message]), expected };
    let [short, long] = [H::DIGEST_LEN + 3, 255 * H::DIGEST_LEN + 1].map(|len| {
        let (salt, mut output) = (&key[..7], vec![0; len]);
        let request = request(&format!("hkdf {}", H::NAME), &[salt, &message, b"info", &output]);
        let expanded = Hkdf::<H>::new(salt, &message).expand(b"info", &mut output);
        Case { request, expected: outcome(expanded.map(|()| word(&output))) }
    });
    [hmac, short, long]
}

pub fn mac_cases(random: &mut Rng) -> Vec<Case> {
    let hashes = [keyed_hash::<Sha256>, keyed_hash::<Sha384>, keyed_hash::<Sha3_224>];
    hashes.into_iter().flat_map(|cases| cases(random)).collect()
}

/// Enciphers blocks, and deciphers the same ones.
macro_rules! aes_case {
    ($Aes:ty, $key_len:literal, $len:expr, $random:expr) => {{
        let (key, blocks) = (random_bytes($random, $key_len), random_bytes($random, $len));
        let aes = <$Aes>::from_slice(&key).unwrap();
        let (mut forward, mut backward) = (blocks.clone(), blocks.clone());
        aes.encrypt_blocks(forward.as_chunks_mut().0);
        aes.decrypt_blocks(backward.as_chunks_mut().0);
        let expected = format!("{} {}", word(&forward), word(&backward));
        Case { request: request(stringify!($Aes), &[&key, &blocks]), expected }
    }};
}

/// Seals a message; opens it; and, if it is short, opens it under other associated data.
macro_rules! aead_cases {
    ($Aead:ty, $key_len:literal, $nonce:expr, $len:expr, $random:expr) => {{
        let (key, aad) = (random_bytes($random, $key_len), random_bytes($random, 21));
        let (aead, name) = (<$Aead>::from_slice(&key).unwrap(), stringify!($Aead));
        let mut buffer = random_bytes($random, $len + 16);
        let seal = request(&format!("{name} seal"), &[&key, $nonce, &aad, &buffer]);
        let sealed: Result<(), Error> = aead.seal_in_place($nonce, &aad, &mut buffer);
        let expected = format!("{} {}", outcome(sealed.map(|()| "sealed".into())), word(&buffer));
        let mut cases = vec![Case { request: seal, expected }];
        for aad in [&aad[..], &aad[1..]].into_iter().take(if $len < 64 { 2 } else { 1 }) {
            let request = request(&format!("{name} open"), &[&key, $nonce, aad, &buffer]);
            let mut opened = buffer.clone();
            let message = outcome(aead.open_in_place($nonce, aad, &mut opened).map(word));
            cases.push(Case { request, expected: format!("{message} {}", word(&opened)) });
        }
        cases
    }};
}

/// Cases that reach each loop of a backend whose AES-GCM works on `chunk` bytes at once, and whose
/// ChaCha20 on `batch`.
pub fn cases(random: &mut Rng, chunk: usize, batch: usize) -> Vec<Case> {
    let groups = [aes_cases(random, chunk), gcm_cases(random, chunk), chacha_cases(random, batch)];
    groups.into_iter().flatten().collect()
}

pub fn aes_cases(random: &mut Rng, chunk: usize) -> Vec<Case> {
    vec![
        aes_case!(Aes128, 16, 2 * chunk + 16, random),
        aes_case!(Aes192, 24, 16, random),
        aes_case!(Aes256, 32, 32, random),
    ]
}

pub fn gcm_cases(random: &mut Rng, chunk: usize) -> Vec<Case> {
    let mut cases = aead_cases!(Aes128Gcm, 16, &[1; 12], 2 * chunk + 83, random);
    cases.extend(aead_cases!(Aes192Gcm, 24, &[2; 17], 5, random));
    cases.extend(aead_cases!(Aes256Gcm, 32, &[3; 12], chunk, random));
    cases.extend(aead_cases!(Aes256Gcm, 32, &[0; 0], 1, random));
    cases
}

/// ChaCha20, Poly1305 and the two together.
pub fn chacha_cases(random: &mut Rng, batch: usize) -> Vec<Case> {
    let mut cases = aead_cases!(ChaCha20Poly1305, 32, &[4; 12], 2 * batch + 19, random);
    cases.extend(aead_cases!(ChaCha20Poly1305, 32, &[5; 12], 3, random));

    let key: [u8; 32] = random_bytes(random, 32).try_into().unwrap();
    let message = random_bytes(random, 27 * 16 + 5);
    let expected = word(&poly1305::mac(&key, &message));
    cases.push(Case { request: request("poly1305", &[&key, &message]), expected });
    for len in [64, 65] {
        let (name, mut text) = (format!("chacha20 {}", u32::MAX), message[..len].to_vec());
        let request = request(&name, &[&key, &[6; 12], &text]);
        let applied = chacha20::apply_keystream(&key, &[6; 12], u32::MAX, &mut text);
        cases.push(Case { request, expected: outcome(applied.map(|()| word(&text))) });
    }
    cases
}
