//! SHA-3 and SHAKE against RustCrypto, however input and output are cut.

use crate::backends::on_each_backend;
use crate::effort::sample;
use crate::hashing::cut;
use crate::random::Random;

hash_tests!(sha3_224, sha3::Sha3_224, block = 144, blocks = 4);
hash_tests!(sha3_256, sha3::Sha3_256, block = 136, blocks = 4);
hash_tests!(sha3_384, sha3::Sha3_384, block = 104, blocks = 4);
hash_tests!(sha3_512, sha3::Sha3_512, block = 72, blocks = 4);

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
