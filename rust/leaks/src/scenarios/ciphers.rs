//! AES, AES-GCM, ChaCha20, Poly1305 and ChaCha20-Poly1305.

use qedcrypt::aes::{Aes128, Aes192, Aes256};
use qedcrypt::aes_gcm::{Aes128Gcm, Aes192Gcm, Aes256Gcm};
use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
use qedcrypt::hmac::Hmac;
use qedcrypt::sha2::Sha256;
use qedcrypt::sha3::Sha3_256;
use qedcrypt::{Error, chacha20, poly1305};

use crate::secrets::{expect_secret, published, secret, verdict};

/// Part of a block, a short message, and whole chunks of each kernel with and without a tail.
const LENGTHS: [usize; 6] = [5, 100, 250, 500, 1024, 2301];

pub fn aes() {
    macro_rules! cipher {
        ($($Aes:ident),+) => {$(
            let aes = $Aes::new(&secret());
            for count in [1, 8, 47] {
                let mut blocks = vec![[0; 16]; count];
                aes.encrypt_blocks(&mut blocks);
                expect_secret(blocks.as_flattened());
                blocks.fill([0; 16]);
                aes.decrypt_blocks(&mut blocks);
                expect_secret(blocks.as_flattened());
            }
            let mut block = secret();
            aes.encrypt_block(&mut block);
            aes.decrypt_block(&mut block);
            expect_secret(&block);
        )+};
    }
    cipher!(Aes128, Aes192, Aes256);
}

/// Seals secret messages, and opens them with a wrong tag and with the right one.
macro_rules! aead {
    ($aead:expr, $nonce:expr) => {
        let (aead, bytes) = ($aead, secret::<2301>());
        for len in LENGTHS {
            let (aad, mut text) = (&bytes[..len / 2], bytes[..len].to_vec());
            let tag = aead.seal_detached($nonce, aad, &mut text).expect("a short message");
            expect_secret(tag.as_bytes());
            assert!(verdict(tag == *std::hint::black_box(&tag)));

            let mut sealed = published(&[&text, tag.as_bytes()].concat());
            sealed[len] ^= 1;
            let refusal = aead.open_in_place($nonce, aad, &mut sealed).err();
            assert_eq!(refusal, Some(Error::AuthenticationFailed));
            sealed[len] ^= 1;
            let mut sealed = published(&sealed);
            expect_secret(aead.open_in_place($nonce, aad, &mut sealed).expect("the right tag"));
        }
    };
}

pub fn aes_gcm() {
    // An IV of another length than 12 bytes makes the counter a secret too.
    for iv in [&secret::<12>()[..], &secret::<200>()] {
        aead!(Aes128Gcm::new(&secret()), iv);
        aead!(Aes192Gcm::with_tag_len(&secret(), 12).expect("a tag's length"), iv);
        aead!(Aes256Gcm::new(&secret()), iv);
    }
}

pub fn chacha20_and_poly1305() {
    let (key, nonce) = (secret(), secret());
    aead!(ChaCha20Poly1305::new(&key), &nonce);
    for len in LENGTHS {
        let mut text = vec![0; len];
        chacha20::apply_keystream(&key, &nonce, 1, &mut text).expect("a short message");
        expect_secret(&text);

        let tag = poly1305::mac(&key, &text);
        expect_secret(&tag);
        let mut tag = published(&tag);
        for outcome in [Ok(()), Err(Error::AuthenticationFailed)] {
            assert_eq!(poly1305::verify(&key, &text, &tag), outcome);
            tag[0] ^= 1;
        }
    }
}

/// From some length on, each call takes another path, which clears the stack afterwards.
pub fn long_messages() {
    let (key, nonce, mut text) = (secret(), secret(), vec![0; 64 << 10]);
    chacha20::apply_keystream(&key, &nonce, 1, &mut text).expect("a short message");
    expect_secret(&poly1305::mac(&key, &text));
    expect_secret(&Hmac::<Sha256>::mac(&key, &text[..8 << 10]));
    expect_secret(&Sha256::digest(&text[..8 << 10]));
    expect_secret(&Sha3_256::digest(&text[..8 << 10]));
    Aes256::new(&key).encrypt_blocks(text.as_chunks_mut().0);
    Aes256::new(&key).decrypt_blocks(text.as_chunks_mut().0);
    macro_rules! seal_and_open {
        ($($Aead:ident),+) => {$(
            let aead = $Aead::new(&key);
            let tag = aead.seal_detached(&nonce, b"", &mut text).expect("a short message");
            let tag = published(tag.as_bytes());
            aead.open_detached(&nonce, b"", &mut text, &tag).expect("the right tag");
            expect_secret(&text);
        )+};
    }
    seal_and_open!(Aes256Gcm, ChaCha20Poly1305);
}
