//! The tests that both AEADs take, with nonces of 12 bytes and tags of 16.

/// Compares an AEAD with RustCrypto's. `$batch` is the most bytes that a backend takes at once.
macro_rules! aead_tests {
    ($module:ident, $Ours:ty, $Theirs:ty, key = $len:literal, batch = $batch:literal) => {
        mod $module {
            use aes_gcm::aead::{AeadInOut, KeyInit};
            use qedcrypt::{Error, Input};

            use crate::backends::{across_backends, on_each_backend};
            use crate::effort::{lengths, sample};
            use crate::random::Random;

            type Aead = $Ours;

            const NONCE: &[u8; 12] = b"twelve bytes";

            /// Returns the ciphertext, and then the tag.
            fn expected(key: &[u8; $len], nonce: &[u8; 12], aad: &[u8], message: &[u8]) -> Vec<u8> {
                let (reference, mut text) = (<$Theirs>::new(key.into()), message.to_vec());
                let tag =
                    reference.encrypt_inout_detached(nonce.into(), aad, text.as_mut_slice().into());
                [&text[..], &tag.unwrap()[..]].concat()
            }

            /// Seals and opens in both ways, and opens with a wrong tag.
            fn check(aead: &Aead, key: &[u8; $len], nonce: &[u8; 12], aad: &[u8], message: &[u8]) {
                let (sealed, len) = (expected(key, nonce, aad, message), message.len());
                let case = format!("{len} bytes, and {} of associated data", aad.len());

                let mut text = message.to_vec();
                let tag = aead.seal_detached(nonce, aad, &mut text).unwrap();
                assert_eq!((&text[..], tag.as_bytes()), sealed.split_at(len), "{case}");
                let refusal = aead.open_detached(nonce, aad, &mut text, &[0; 16]);
                assert_eq!(refusal, Err(Error::AuthenticationFailed), "{case}");
                assert_eq!(text, sealed[..len], "{case}");
                assert_eq!(aead.open_detached(nonce, aad, &mut text, tag.as_bytes()), Ok(()));
                assert_eq!(text, message, "{case}");

                // The buffer starts at every alignment in turn.
                let mut memory = [&vec![0; len % 61], message, &[0xa5; 16]].concat();
                let buffer = &mut memory[len % 61..];
                aead.seal_in_place(nonce, aad, buffer).unwrap();
                assert_eq!(buffer, sealed, "{case}");
                assert_eq!(aead.open_in_place(nonce, aad, buffer), Ok(message), "{case}");
            }

            fn check_random(random: &mut Random, aad_len: usize, len: usize) {
                let (key, nonce) = (random.array(), random.array());
                check(&Aead::new(&key), &key, &nonce, &random.bytes(aad_len), &random.bytes(len));
            }

            #[test]
            fn every_length_of_message() {
                on_each_backend(|| {
                    let mut random = Random::new(1);
                    for len in lengths(4 * $batch + 1, $batch / 4) {
                        check_random(&mut random, len % 35, len);
                    }
                    check_random(&mut random, 13, 16384 + 17);
                });
            }

            #[test]
            fn every_length_of_associated_data() {
                on_each_backend(|| {
                    let mut random = Random::new(2);
                    for len in lengths(1025, 256) {
                        check_random(&mut random, len, len % 3 * 200);
                    }
                });
            }

            #[test]
            fn ciphertexts_and_associated_data_of_all_zeros_and_all_ones() {
                on_each_backend(|| {
                    for byte in [0, 0xff] {
                        let (key, bytes) = ([byte; $len], [byte; 2 * $batch + 17]);
                        // Both are stream ciphers, so this message encrypts to `bytes`.
                        let message = &expected(&key, NONCE, &[], &bytes)[..bytes.len()];
                        check(&Aead::from_slice(&key).unwrap(), &key, NONCE, &bytes, message);
                    }
                });
            }

            #[test]
            fn any_changed_bit_is_refused_and_leaves_the_ciphertext() {
                let mut random = Random::new(3);
                let (key, aad, message) = (random.array(), random.bytes(20), random.bytes(530));
                let sent = [&NONCE[..], &aad, &expected(&key, NONCE, &aad, &message)].concat();
                on_each_backend(|| {
                    let aead = Aead::new(&key);
                    for bit in sample((0..8 * sent.len()).rev()) {
                        let mut received = sent.clone();
                        received[bit / 8] ^= 1 << (bit % 8);
                        let (nonce, rest) = received.split_first_chunk::<12>().unwrap();
                        let (aad, sealed) = rest.split_at(aad.len());
                        let mut buffer = sealed.to_vec();
                        let refusal = aead.open_in_place(nonce, aad, &mut buffer);
                        assert_eq!(refusal, Err(Error::AuthenticationFailed), "bit {bit}");
                        assert_eq!(buffer, sealed, "bit {bit}");
                    }
                });
            }

            #[test]
            fn a_tag_of_another_length_is_refused() {
                let (aead, sealed) =
                    (Aead::new(&[1; $len]), expected(&[1; $len], NONCE, b"", b"abc"));
                let (tag, mut text) = ([&sealed[3..], &[0; 16]].concat(), sealed[..3].to_vec());
                for actual in (0..tag.len()).filter(|&len| len != 16) {
                    let error = Error::WrongLength { input: Input::Tag, expected: 16, actual };
                    assert_eq!(
                        aead.open_detached(NONCE, b"", &mut text, &tag[..actual]),
                        Err(error)
                    );
                    assert_eq!(text, sealed[..3]);
                }
            }

            #[test]
            fn a_buffer_shorter_than_a_tag_is_refused() {
                let (aead, mut memory) = (Aead::new(&[1; $len]), [0xa5; 16]);
                for actual in 0..16 {
                    let too_short = |input| Some(Error::TooShort { input, minimum: 16, actual });
                    let buffer = &mut memory[..actual];
                    assert_eq!(
                        aead.seal_in_place(NONCE, b"", buffer).err(),
                        too_short(Input::Buffer)
                    );
                    let refusal = aead.open_in_place(NONCE, b"", buffer).err();
                    assert_eq!(refusal, too_short(Input::Ciphertext));
                    assert_eq!(memory, [0xa5; 16]);
                }
            }

            #[test]
            fn a_key_made_under_one_backend_works_under_another() {
                let mut random = Random::new(4);
                let (key, aad, message) = (random.array(), random.bytes(300), random.bytes(700));
                across_backends(
                    || Aead::new(&key),
                    |aead| check(&aead, &key, NONCE, &aad, &message),
                );
            }
        }
    };
}
