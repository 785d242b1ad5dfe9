//! ChaCha20 and ChaCha20-Poly1305 against RustCrypto.

use chacha20::cipher::{KeyIvInit, StreamCipherCore};
use qedcrypt::chacha20::apply_keystream;
use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
use qedcrypt::{Error, Input};

use crate::backends::on_each_backend;
use crate::effort::lengths;
use crate::random::Random;

aead_tests!(
    aead,
    super::ChaCha20Poly1305,
    chacha20poly1305::ChaCha20Poly1305,
    key = 32,
    batch = 1024
);

/// Goes block by block, since RustCrypto's stream stops short of the last one.
fn expected(key: &[u8; 32], nonce: &[u8; 12], counter: u32, message: &[u8]) -> Vec<u8> {
    type Core = chacha20::ChaChaCore<chacha20::R20, chacha20::variants::Ietf>;
    let stream = (counter..=u32::MAX).flat_map(|number| {
        let (mut core, mut block) = (Core::new(key.into(), nonce.into()), [0; 64]);
        core.set_block_pos(number);
        core.write_keystream_block((&mut block).into());
        block
    });
    message.iter().zip(stream).map(|(a, b)| a ^ b).collect()
}

fn check(random: &mut Random, counter: u32, len: usize) {
    let (key, nonce, mut text) = (random.array(), random.array(), random.bytes(len));
    let expected = expected(&key, &nonce, counter, &text);
    apply_keystream(&key, &nonce, counter, &mut text).unwrap();
    assert_eq!(text, expected, "{len} bytes from block {counter}");
}

#[test]
fn every_length_from_counters_that_carry() {
    on_each_backend(|| {
        let mut random = Random::new(1);
        for len in lengths(3 * 1024 + 1, 512) {
            let limit = [0, 0xff, 0xffff, 0xff_ffff, 0x7fff_ffff_u32][len % 5];
            let counter = limit.saturating_sub(random.below(20) as u32);
            check(&mut random, counter, len);
        }
    });
}

#[test]
fn every_cut_at_a_block() {
    let message = Random::new(2).bytes(2 * 1024 + 100);
    let expected = expected(&[1; 32], &[2; 12], 7, &message);
    on_each_backend(|| {
        for blocks in lengths(message.len() / 64, 8) {
            let mut text = message.clone();
            let (first, second) = text.split_at_mut(64 * blocks);
            apply_keystream(&[1; 32], &[2; 12], 7, first).unwrap();
            apply_keystream(&[1; 32], &[2; 12], 7 + blocks as u32, second).unwrap();
            assert_eq!(text, expected, "cut after {blocks} blocks");
        }
    });
}

#[test]
fn the_stream_ends_with_the_last_counter() {
    on_each_backend(|| {
        let mut random = Random::new(3);
        for after in lengths(34, 8) {
            let (counter, max) = (u32::MAX - after as u32, 64 * (after + 1));
            check(&mut random, counter, max - 1);
            check(&mut random, counter, max);

            let mut text = vec![0xa5; max + 1];
            let error =
                Error::TooLong { input: Input::Message, maximum: max as u64, actual: max + 1 };
            assert_eq!(apply_keystream(&[1; 32], &[2; 12], counter, &mut text), Err(error));
            assert!(text.iter().all(|&byte| byte == 0xa5));
        }
    });
}
