//! SHA-3 and SHAKE against RustCrypto, however input and output are cut.

use crate::backends::on_each_backend;
use crate::effort::sample;
use crate::random::Random;

/// Cuts `bytes` into consecutive pieces of the given lengths.
fn cut<'a>(mut bytes: &'a [u8], lengths: &[usize]) -> Vec<&'a [u8]> {
    lengths.iter().map(|&len| bytes.split_off(..len).unwrap()).collect()
}

macro_rules! hash_tests {
    ($module:ident, $name:ident, rate = $rate:literal) => {
        mod $module {
            use qedcrypt::sha3::$name as Hasher;

            use super::*;

            const RATE: usize = $rate;

            fn expected(message: &[u8]) -> Vec<u8> {
                <::sha3::$name as ::sha3::Digest>::digest(message).to_vec()
            }

            #[test]
            fn every_length_up_to_four_blocks() {
                let bytes = Random::new(1).bytes(4 * RATE + 1);
                on_each_backend(|| {
                    for len in sample(0..=bytes.len()) {
                        let message = &bytes[..len];
                        assert_eq!(Hasher::digest(message)[..], expected(message), "{len} bytes");
                    }
                });
            }

            #[test]
            fn every_cut_in_two_and_a_clone_at_the_cut() {
                let message = Random::new(2).bytes(2 * RATE + 1);
                on_each_backend(|| {
                    for at in sample(0..=message.len()) {
                        let (first, second) = message.split_at(at);
                        let mut hasher = Hasher::default();
                        hasher.update(first);
                        let clone = hasher.clone();
                        hasher.update(second);
                        assert_eq!(hasher.finalize()[..], expected(&message), "cut at {at}");
                        assert_eq!(clone.finalize()[..], expected(first), "cut at {at}");
                    }
                });
            }

            #[test]
            fn a_last_piece_that_just_fills_the_block() {
                let message = Random::new(2).bytes(RATE);
                on_each_backend(|| {
                    let mut hasher = Hasher::new();
                    cut(&message, &[1, RATE - 1]).iter().for_each(|piece| hasher.update(piece));
                    assert_eq!(hasher.finalize()[..], expected(&message));
                });
            }

            #[test]
            fn random_pieces() {
                on_each_backend(|| {
                    let mut random = Random::new(3);
                    for _ in sample(0..500) {
                        let len = random.below(12 * RATE);
                        let (message, lengths) = (random.bytes(len), random.pieces(len, RATE));
                        let mut hasher = Hasher::new();
                        cut(&message, &lengths).iter().for_each(|piece| hasher.update(piece));
                        assert_eq!(hasher.finalize()[..], expected(&message), "{lengths:?}");
                    }
                });
            }
        }
    };
}

hash_tests!(sha3_224, Sha3_224, rate = 144);
hash_tests!(sha3_256, Sha3_256, rate = 136);
hash_tests!(sha3_384, Sha3_384, rate = 104);
hash_tests!(sha3_512, Sha3_512, rate = 72);

macro_rules! shake_tests {
    ($module:ident, $name:ident, rate = $rate:literal) => {
        mod $module {
            use qedcrypt::sha3::$name as Hasher;

            use super::*;

            const RATE: usize = $rate;

            fn expected(message: &[u8], len: usize) -> Vec<u8> {
                let mut output = vec![0; len];
                <shake::$name as shake::ExtendableOutput>::digest_xof(message, &mut output);
                output
            }

            /// Absorbs and reads in pieces, which must give the bytes of one long read.
            fn check(message: &[u8], updates: &[usize], reads: &[usize]) {
                let mut hasher = Hasher::new();
                cut(message, updates).iter().for_each(|piece| hasher.update(piece));
                let mut reader = hasher.finalize();
                let mut output = Vec::new();
                for &len in reads {
                    // Not zeros, so that a reader which mixes into the buffer is caught.
                    let mut piece = vec![0xa5; len];
                    reader.read(&mut piece);
                    output.extend(piece);
                }
                assert_eq!(output, expected(message, output.len()), "{updates:?}, {reads:?}");
            }

            #[test]
            fn every_input_and_output_length_up_to_four_blocks() {
                let bytes = Random::new(4).bytes(4 * RATE + 1);
                on_each_backend(|| {
                    for len in sample(0..=bytes.len()) {
                        let (message, mut output) = (&bytes[..len], vec![0xa5; bytes.len() - len]);
                        Hasher::digest(message, &mut output);
                        assert_eq!(output, expected(message, output.len()), "{len} bytes");
                    }
                });
            }

            #[test]
            fn reads_that_other_libraries_got_wrong() {
                let reads: [&[usize]; 5] =
                    [&[3, 40], &[1, 200], &[169], &[0, 0, 32, 0, 5], &[RATE, 0, RATE, 0, 1]];
                on_each_backend(|| reads.iter().for_each(|reads| check(b"abc", &[3], reads)));
            }

            #[test]
            fn every_cut_in_two() {
                let message = Random::new(5).bytes(2 * RATE + 1);
                on_each_backend(|| {
                    for at in sample(0..=message.len()) {
                        let lengths = [at, message.len() - at];
                        check(&message, &lengths, &lengths);
                    }
                });
            }

            #[test]
            fn random_pieces() {
                on_each_backend(|| {
                    let mut random = Random::new(6);
                    for _ in sample(0..500) {
                        let (input, output) = (random.below(12 * RATE), random.below(12 * RATE));
                        let message = random.bytes(input);
                        check(&message, &random.pieces(input, RATE), &random.pieces(output, RATE));
                    }
                });
            }
        }
    };
}

shake_tests!(shake128, Shake128, rate = 168);
shake_tests!(shake256, Shake256, rate = 136);
