//! The AES block cipher against RustCrypto.

macro_rules! tests {
    ($module:ident, $name:ident, key = $len:literal) => {
        mod $module {
            use aes::cipher::{BlockCipherEncrypt, KeyInit};
            use qedcrypt::aes::$name as Aes;

            use crate::backends::{across_backends, on_each_backend};
            use crate::effort::{lengths, sample};
            use crate::random::Random;

            fn check(aes: &Aes, key: &[u8; $len], plain: &[[u8; 16]]) {
                let (reference, mut expected) = (aes::$name::new(key.into()), plain.to_vec());
                expected.iter_mut().for_each(|block| reference.encrypt_block(block.into()));
                let mut blocks = plain.to_vec();
                aes.encrypt_blocks(&mut blocks);
                assert_eq!(blocks, expected, "{} blocks under {key:?}", plain.len());
                aes.decrypt_blocks(&mut blocks);
                assert_eq!(blocks, plain, "{} blocks under {key:?}", plain.len());
                if let Some(block) = blocks.first_mut() {
                    aes.encrypt_block(block);
                    assert_eq!(*block, expected[0]);
                    aes.decrypt_block(block);
                    assert_eq!(*block, plain[0]);
                }
            }

            #[test]
            fn every_number_of_blocks() {
                on_each_backend(|| {
                    let mut random = Random::new(1);
                    for count in lengths(100, 16) {
                        let (key, bytes) = (random.array(), random.bytes(16 * count));
                        check(&Aes::new(&key), &key, bytes.as_chunks().0);
                    }
                });
            }

            /// The first round's S-boxes, and the key schedule's, meet every byte.
            #[test]
            fn keys_and_blocks_of_one_repeated_byte() {
                let blocks: Vec<_> = (0..=255).map(|byte| [byte; 16]).collect();
                on_each_backend(|| {
                    for key in sample(0..=255).map(|byte| [byte; $len]) {
                        check(&Aes::from_slice(&key).unwrap(), &key, &blocks);
                    }
                });
            }

            #[test]
            fn a_key_made_under_one_backend_works_under_another() {
                let (key, bytes) = (Random::new(2).array(), Random::new(3).bytes(16 * 37));
                across_backends(|| Aes::new(&key), |aes| check(&aes, &key, bytes.as_chunks().0));
            }
        }
    };
}

tests!(aes128, Aes128, key = 16);
tests!(aes192, Aes192, key = 24);
tests!(aes256, Aes256, key = 32);
