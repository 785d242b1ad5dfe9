//! AES-GCM and ChaCha20-Poly1305: sealing in place, from a key object, with the tag apart.

use std::hint::black_box;

use aes_gcm::aead::{AeadInOut, KeyInit};

use crate::inputs::{AAD, MESSAGE_LEN, Message, array};
use crate::openssl::Cipher;
use crate::scope::HAS_OPENSSL;
use crate::suite::{Library, Output, Suite};

const KEY: &[u8; 32] = b"a key of exactly thirty-two byte";
const NONCE: &[u8; 12] = b"twelve bytes";

#[derive(Clone, Copy)]
enum Algorithm {
    Aes128,
    Aes256,
    ChaCha,
}

use Algorithm::{Aes128, Aes256, ChaCha};

impl Algorithm {
    fn key(self) -> &'static [u8] {
        if matches!(self, Aes128) { &KEY[..16] } else { KEY }
    }

    /// Seals with RustCrypto, and returns the tag.
    fn reference(self, text: &mut [u8]) -> [u8; 16] {
        match self {
            Aes128 => rustcrypto_seal(&rustcrypto_key::<aes_gcm::Aes128Gcm>(self), text),
            Aes256 => rustcrypto_seal(&rustcrypto_key::<aes_gcm::Aes256Gcm>(self), text),
            ChaCha => {
                rustcrypto_seal(&rustcrypto_key::<chacha20poly1305::ChaCha20Poly1305>(self), text)
            }
        }
    }
}

impl Suite {
    /// Adds an AEAD at each length. `seal` gets a key that `key` has made, and outputs the tag.
    fn aead<K: 'static>(
        &mut self,
        library: &Library,
        algorithm: Algorithm,
        key: impl Fn(Algorithm) -> K,
        seal: impl Fn(&K, &mut [u8], &mut Output) + Copy + 'static,
    ) {
        let (name, lengths): (_, &[usize]) = match algorithm {
            Aes128 => ("aes128gcm", &[64, 1350, MESSAGE_LEN]),
            Aes256 => ("aes256gcm", &[64, 1350, MESSAGE_LEN]),
            ChaCha => ("chacha20poly1305", &[1350, MESSAGE_LEN]),
        };
        for &len in lengths {
            let (key, mut buffer) = (key(algorithm), Message::new());
            let mut ciphertext = buffer.0[..len].to_vec();
            let expected = [algorithm.reference(&mut ciphertext).to_vec(), ciphertext];
            let plaintext = buffer.0[..len].to_vec();
            // A timed pass seals what the last call left, so that no copy is timed.
            let run = move |_, output: &mut Output| {
                let text = black_box(&mut buffer.0[..len]);
                if output.is_recorded() {
                    text.copy_from_slice(&plaintext);
                }
                seal(&key, text, output);
                output.put(text);
            };
            let (operation, calls) = (format!("{name}-seal/{len}"), 16 + 16384 / len);
            self.add(&operation, library, calls, run, move |_, results| results == expected);
        }
    }
}

pub fn add(suite: &mut Suite) {
    for library in &Library::ours() {
        ours(suite, library);
    }
    #[cfg(feature = "all-peers")]
    {
        aws_lc(suite, &Library::peer("aws-lc-rs"));
        if super::runs_vector_peers() {
            graviola(suite, &Library::peer("graviola"));
            libcrux(suite, &Library::peer("libcrux"));
        }
    }
    rustcrypto::<aes_gcm::Aes128Gcm>(suite, Aes128);
    rustcrypto::<aes_gcm::Aes256Gcm>(suite, Aes256);
    rustcrypto::<chacha20poly1305::ChaCha20Poly1305>(suite, ChaCha);
    if const { HAS_OPENSSL } {
        openssl(suite, &Library::peer("openssl"));
    }
}

fn ours(suite: &mut Suite, library: &Library) {
    macro_rules! add {
        ($algorithm:ident, $Key:ty) => {
            let key = |algorithm: Algorithm| <$Key>::new(array(algorithm.key()));
            suite.aead(library, $algorithm, key, |key, text, output| {
                output.put(key.seal_detached(NONCE, AAD, text).expect("a tag").as_bytes());
            });
        };
    }
    add!(Aes128, qedcrypt::aes_gcm::Aes128Gcm);
    add!(Aes256, qedcrypt::aes_gcm::Aes256Gcm);
    add!(ChaCha, qedcrypt::chacha20poly1305::ChaCha20Poly1305);
}

#[cfg(feature = "all-peers")]
fn aws_lc(suite: &mut Suite, library: &Library) {
    use aws_lc_rs::aead::{self, Aad, LessSafeKey, Nonce, UnboundKey};

    for (algorithm, theirs) in [
        (Aes128, &aead::AES_128_GCM),
        (Aes256, &aead::AES_256_GCM),
        (ChaCha, &aead::CHACHA20_POLY1305),
    ] {
        let key = |_| LessSafeKey::new(UnboundKey::new(theirs, algorithm.key()).expect("a key"));
        suite.aead(library, algorithm, key, |key, text, output| {
            let nonce = Nonce::assume_unique_for_key(*NONCE);
            let tag = key.seal_in_place_separate_tag(nonce, Aad::from(AAD), text);
            output.put(tag.expect("a tag").as_ref());
        });
    }
}

#[cfg(feature = "all-peers")]
fn graviola(suite: &mut Suite, library: &Library) {
    use graviola::aead::{AesGcm, ChaCha20Poly1305};

    macro_rules! add {
        ($algorithm:expr, $key:expr) => {
            suite.aead(library, $algorithm, $key, |key, text, output| {
                let mut tag = [0; 16];
                key.encrypt(NONCE, AAD, text, &mut tag);
                output.put(&tag);
            })
        };
    }
    for algorithm in [Aes128, Aes256] {
        add!(algorithm, |_| AesGcm::new(algorithm.key()));
    }
    add!(ChaCha, |_| ChaCha20Poly1305::new(*KEY));
}

/// It does not work in place, so it gets a second buffer, which is copied back only to be checked.
#[cfg(feature = "all-peers")]
fn libcrux(suite: &mut Suite, library: &Library) {
    let buffer = |_| std::cell::RefCell::new(Message::new());
    suite.aead(library, ChaCha, buffer, |buffer, text, output| {
        let (sealed, mut tag) = (&mut buffer.borrow_mut().0[..text.len()], [0; 16]);
        libcrux_chacha20poly1305::encrypt_detached(KEY, text, sealed, &mut tag, AAD, NONCE)
            .expect("a tag");
        if output.is_recorded() {
            text.copy_from_slice(sealed);
        }
        output.put(&tag);
    });
}

fn openssl(suite: &mut Suite, library: &Library) {
    for (algorithm, name) in
        [(Aes128, c"AES-128-GCM"), (Aes256, c"AES-256-GCM"), (ChaCha, c"ChaCha20-Poly1305")]
    {
        let key = |_| Cipher::new(name, algorithm.key());
        suite.aead(library, algorithm, key, |key, text, output| {
            output.put(&key.seal(NONCE, AAD, text));
        });
    }
}

fn rustcrypto<K: AeadInOut + KeyInit + 'static>(suite: &mut Suite, algorithm: Algorithm) {
    suite.aead(
        &Library::peer("rustcrypto"),
        algorithm,
        rustcrypto_key::<K>,
        |key, text, output| {
            output.put(&rustcrypto_seal(key, text));
        },
    );
}

fn rustcrypto_key<K: KeyInit>(algorithm: Algorithm) -> K {
    K::new_from_slice(algorithm.key()).expect("a key")
}

fn rustcrypto_seal<K: AeadInOut>(key: &K, text: &mut [u8]) -> [u8; 16] {
    let nonce = NONCE[..].try_into().expect("a nonce");
    *array(&key.encrypt_inout_detached(nonce, AAD, text.into()).expect("a tag"))
}
