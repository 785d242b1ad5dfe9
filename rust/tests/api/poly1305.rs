//! Poly1305 against RustCrypto, with inputs that reach the bounds of its arithmetic.

use num_bigint::BigUint;
use poly1305::universal_hash::KeyInit;
use qedcrypt::poly1305::{mac, verify};
use qedcrypt::{Error, Input};

use crate::backends::on_each_backend;
use crate::effort::lengths;
use crate::random::Random;

/// The bits of r that clamping keeps.
const CLAMP: u128 = 0x0fff_fffc_0fff_fffc_0fff_fffc_0fff_ffff;

/// Numbers of blocks on both sides of where the vector code starts, with and without a tail.
const BLOCKS: [usize; 9] = [2, 3, 4, 23, 24, 25, 32, 39, 64];

fn key(r: u128, s: u128) -> [u8; 32] {
    [r.to_le_bytes(), s.to_le_bytes()].as_flattened().try_into().unwrap()
}

fn expected(key: &[u8; 32], message: &[u8]) -> [u8; 16] {
    poly1305::Poly1305::new(key.into()).compute_unpadded(message).into()
}

#[test]
fn every_length() {
    on_each_backend(|| {
        let mut random = Random::new(1);
        for len in lengths(100 * 16, 64) {
            let (key, message) = (random.array(), random.bytes(len));
            assert_eq!(mac(&key, &message), expected(&key, &message), "{len} bytes");
        }
    });
}

#[test]
fn extreme_keys_and_blocks() {
    let low_word = u128::from(u64::MAX);
    on_each_backend(|| {
        for r in [0, 1, 2, 5, (1 << 26) - 1, 1 << 26, low_word, !low_word, 1 << 123, CLAMP, !0] {
            for (s, byte) in [(0, 0), (0, 0xff), (!0, 0), (!0, 0xff)] {
                for len in BLOCKS.into_iter().flat_map(|blocks| [16 * blocks - 1, 16 * blocks]) {
                    let (key, message) = (key(r, s), vec![byte; len]);
                    assert_eq!(mac(&key, &message), expected(&key, &message), "{r:#x}, {len}");
                }
            }
        }
    });
}

/// Carries that random inputs never cause come from words that are all zeros or all ones.
#[test]
fn words_of_zeros_and_ones() {
    let rounds = crate::effort::rounds(200, 20_000);
    on_each_backend(|| {
        let mut random = Random::new(2);
        for _ in 0..rounds {
            let len = 16 * BLOCKS[random.below(BLOCKS.len())];
            let (key, message) = (random.extreme(32).try_into().unwrap(), random.extreme(len));
            assert_eq!(mac(&key, &message), expected(&key, &message), "{key:?}, {message:?}");
        }
    });
}

fn modulus() -> BigUint {
    (BigUint::from(1_u8) << 130) - 5_u8
}

/// Returns a message after which the accumulator is `target`, by solving for the last block.
fn message_for(random: &mut Random, r: u128, blocks: usize, target: &BigUint) -> Vec<u8> {
    let (p, r, top) = (modulus(), BigUint::from(r), BigUint::from(1_u8) << 128);
    let before_product = target * r.modinv(&p).unwrap() + 2_u8 * &p - &top;
    loop {
        let mut message = random.bytes(16 * (blocks - 1));
        let accumulator = message.chunks(16).fold(BigUint::ZERO, |accumulator, block| {
            (accumulator + BigUint::from_bytes_le(block) + &top) * &r % &p
        });
        if let Ok(last) = u128::try_from((&before_product - accumulator) % &p) {
            message.extend(last.to_le_bytes());
            return message;
        }
    }
}

#[test]
fn accumulators_beside_the_modulus_and_the_ends_of_words() {
    let (mut random, p) = (Random::new(3), modulus());
    let ends = [64, 128, 129].map(|bits| BigUint::from(1_u8) << bits);
    let mut cases = Vec::new();
    for centre in ends.iter().chain([&p]) {
        for target in (0..12_u8).map(|offset| (centre + offset - 6_u8) % &p) {
            for (r, blocks) in [CLAMP, 1 << 100, 0x0123_4567_89ab_cdef_0123_4567 & CLAMP]
                .into_iter()
                .flat_map(|r| [2, 24, 25, 32].map(|n| (r, n)))
            {
                let low = u128::try_from(&target & BigUint::from(u128::MAX)).unwrap();
                cases.push((r, message_for(&mut random, r, blocks, &target), low));
            }
        }
    }
    on_each_backend(|| {
        for (r, message, low) in &cases {
            for s in [0, u128::MAX] {
                assert_eq!(mac(&key(*r, s), message), low.wrapping_add(s).to_le_bytes(), "{r:#x}");
            }
        }
    });
}

#[test]
fn only_the_right_tag_is_accepted() {
    let key = Random::new(4).array();
    let tag = u128::from_le_bytes(expected(&key, b"abc"));
    assert_eq!(verify(&key, b"abc", &tag.to_le_bytes()), Ok(()));
    for wrong in (0..128).map(|bit| tag ^ 1 << bit) {
        assert_eq!(verify(&key, b"abc", &wrong.to_le_bytes()), Err(Error::AuthenticationFailed));
    }
    let longer = [tag.to_le_bytes(); 2];
    for actual in (0..32).filter(|&len| len != 16) {
        let error = Error::WrongLength { input: Input::Tag, expected: 16, actual };
        assert_eq!(verify(&key, b"abc", &longer.as_flattened()[..actual]), Err(error));
    }
}
