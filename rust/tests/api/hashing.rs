//! The tests that every hash of a fixed length takes.

/// Cuts `bytes` into consecutive pieces of the given lengths.
pub fn cut<'a>(mut bytes: &'a [u8], lengths: &[usize]) -> Vec<&'a [u8]> {
    lengths.iter().map(|&len| bytes.split_off(..len).unwrap()).collect()
}

/// Compares a hash with RustCrypto's of the same name, on messages of up to `$blocks` blocks.
macro_rules! hash_tests {
    (
        $module:ident, $family:ident::$name:ident, block = $block:literal, blocks = $blocks:literal
    ) => {
        mod $module {
            use qedcrypt::$family::$name as Hasher;

            use crate::backends::on_each_backend;
            use crate::effort::sample;
            use crate::hashing::cut;
            use crate::random::Random;

            const BLOCK: usize = $block;

            fn expected(message: &[u8]) -> Vec<u8> {
                <::$family::$name as ::$family::Digest>::digest(message).to_vec()
            }

            #[test]
            fn every_length_up_to_several_blocks() {
                let bytes = Random::new(1).bytes($blocks * BLOCK + 1);
                on_each_backend(|| {
                    for len in sample(0..=bytes.len()) {
                        let message = &bytes[..len];
                        assert_eq!(Hasher::digest(message)[..], expected(message), "{len} bytes");
                    }
                });
            }

            #[test]
            fn every_cut_in_two_and_a_clone_at_the_cut() {
                let message = Random::new(2).bytes($blocks / 2 * BLOCK + 1);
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
            fn lengths_at_which_the_padding_takes_another_block() {
                on_each_backend(|| {
                    for len in [0, BLOCK - 17, BLOCK - 16, BLOCK - 9, BLOCK - 8, BLOCK - 1, BLOCK] {
                        let message = &[0xff; BLOCK][..len];
                        assert_eq!(Hasher::digest(message)[..], expected(message), "{len} bytes");
                    }
                });
            }

            #[test]
            fn a_last_piece_that_just_fills_the_block() {
                let message = Random::new(2).bytes(BLOCK);
                on_each_backend(|| {
                    let mut hasher = Hasher::new();
                    cut(&message, &[1, BLOCK - 1]).iter().for_each(|piece| hasher.update(piece));
                    assert_eq!(hasher.finalize()[..], expected(&message));
                });
            }

            #[test]
            fn random_pieces() {
                on_each_backend(|| {
                    let mut random = Random::new(3);
                    for _ in sample(0..500) {
                        let len = random.below(12 * BLOCK);
                        let (message, lengths) = (random.bytes(len), random.pieces(len, BLOCK));
                        let mut hasher = Hasher::new();
                        cut(&message, &lengths).iter().for_each(|piece| hasher.update(piece));
                        assert_eq!(hasher.finalize()[..], expected(&message), "{lengths:?}");
                    }
                });
            }
        }
    };
}
