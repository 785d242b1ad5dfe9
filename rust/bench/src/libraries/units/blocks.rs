//! AES in ECB mode, and GHASH as AES-128-GCM with associated data alone.

use std::hint::black_box;

use aes::cipher::{Array, BlockCipherEncrypt, KeyInit, consts::U16};
use aes_gcm::AeadInOut;

use crate::inputs::{MESSAGE_LEN, Message, array};
use crate::openssl::Cipher;
use crate::scope::HAS_OPENSSL;
use crate::suite::{Library, Output, Suite};

const BLOCKS: usize = MESSAGE_LEN / 16;
const CALLS: usize = 32;

const KEY_128: &[u8; 16] = b"sixteen byte key";
const KEY_256: &[u8; 32] = b"a key of exactly thirty-two byte";
const NONCE: &[u8; 12] = b"twelve bytes";

impl Suite {
    /// Adds AES with `key`, which `encrypt` applies in place.
    fn ecb(&mut self, library: &Library, key: &[u8], encrypt: impl Fn(&mut [u8]) + 'static) {
        let (mut buffer, plaintext, mut expected) =
            (Message::new(), Message::new(), Message::new());
        match key.len() {
            16 => rustcrypto_ecb::<aes::Aes128>(key)(&mut expected.0),
            _ => rustcrypto_ecb::<aes::Aes256>(key)(&mut expected.0),
        }
        let run = move |_, output: &mut Output| {
            if output.is_recorded() {
                buffer.0 = plaintext.0;
            }
            encrypt(black_box(&mut buffer.0));
            output.put(&buffer.0);
        };
        let operation = format!("unit-aes{}/{BLOCKS}", 8 * key.len());
        self.add(&operation, library, CALLS, run, move |_, results| results == [expected.0]);
    }

    /// Adds GMAC with [`KEY_128`] and [`NONCE`].
    fn gmac(&mut self, library: &Library, tag: impl Fn(&[u8]) -> [u8; 16] + 'static) {
        let message = Message::new();
        let expected = rustcrypto_gmac()(&message.0);
        let run = move |_, output: &mut Output| output.put(&tag(black_box(&message.0)));
        let operation = format!("unit-ghash/{BLOCKS}");
        self.add(&operation, library, CALLS, run, move |_, results| results == [expected]);
    }
}

pub fn add(suite: &mut Suite) {
    for library in &Library::ours() {
        ours(suite, library);
    }
    #[cfg(feature = "all-peers")]
    {
        aws_lc(suite, &Library::peer("aws-lc-rs"));
        if crate::libraries::runs_vector_peers() {
            graviola(suite, &Library::peer("graviola"));
        }
    }
    let library = &Library::peer("rustcrypto");
    suite.ecb(library, KEY_128, rustcrypto_ecb::<aes::Aes128>(KEY_128));
    suite.ecb(library, KEY_256, rustcrypto_ecb::<aes::Aes256>(KEY_256));
    suite.gmac(library, rustcrypto_gmac());
    if const { HAS_OPENSSL } {
        openssl(suite, &Library::peer("openssl"));
    }
}

fn ours(suite: &mut Suite, library: &Library) {
    let key = qedcrypt::aes::Aes128::new(KEY_128);
    suite.ecb(library, KEY_128, move |text| key.encrypt_blocks(text.as_chunks_mut().0));
    let key = qedcrypt::aes::Aes256::new(KEY_256);
    suite.ecb(library, KEY_256, move |text| key.encrypt_blocks(text.as_chunks_mut().0));
    let key = qedcrypt::aes_gcm::Aes128Gcm::new(KEY_128);
    suite.gmac(library, move |aad| {
        *array(key.seal_detached(NONCE, aad, &mut []).expect("a tag").as_bytes())
    });
}

#[cfg(feature = "all-peers")]
fn aws_lc(suite: &mut Suite, library: &Library) {
    use aws_lc_rs::aead::{AES_128_GCM, Aad, LessSafeKey, Nonce, UnboundKey};
    use aws_lc_rs::cipher::{AES_128, AES_256, EncryptingKey, UnboundCipherKey};

    for (algorithm, bytes) in [(&AES_128, &KEY_128[..]), (&AES_256, KEY_256)] {
        let key = UnboundCipherKey::new(algorithm, bytes).and_then(EncryptingKey::ecb);
        let key = key.expect("a key");
        suite.ecb(library, bytes, move |text| {
            key.encrypt(text).expect("whole blocks");
        });
    }
    let key = LessSafeKey::new(UnboundKey::new(&AES_128_GCM, KEY_128).expect("a key"));
    suite.gmac(library, move |aad| {
        let nonce = Nonce::assume_unique_for_key(*NONCE);
        let tag = key.seal_in_place_separate_tag(nonce, Aad::from(aad), &mut []);
        *array(tag.expect("a tag").as_ref())
    });
}

/// It has no ECB mode.
#[cfg(feature = "all-peers")]
fn graviola(suite: &mut Suite, library: &Library) {
    let key = graviola::aead::AesGcm::new(KEY_128);
    suite.gmac(library, move |aad| {
        let mut tag = [0; 16];
        key.encrypt(NONCE, aad, &mut [], &mut tag);
        tag
    });
}

fn openssl(suite: &mut Suite, library: &Library) {
    for (name, bytes) in [(c"AES-128-ECB", &KEY_128[..]), (c"AES-256-ECB", KEY_256)] {
        let key = Cipher::new(name, bytes);
        suite.ecb(library, bytes, move |text| key.encrypt(text));
    }
    let key = Cipher::new(c"AES-128-GCM", KEY_128);
    suite.gmac(library, move |aad| key.seal(NONCE, aad, &mut []));
}

fn rustcrypto_ecb<K>(key: &[u8]) -> impl Fn(&mut [u8]) + use<K>
where
    K: BlockCipherEncrypt<BlockSize = U16> + KeyInit,
{
    let key = K::new_from_slice(key).expect("a key");
    move |text| key.encrypt_blocks(Array::slice_as_chunks_mut(text).0)
}

fn rustcrypto_gmac() -> impl Fn(&[u8]) -> [u8; 16] {
    let key = aes_gcm::Aes128Gcm::new(KEY_128.into());
    move |aad| {
        let tag = key.encrypt_inout_detached(NONCE.into(), aad, (&mut [][..]).into());
        tag.expect("a tag").into()
    }
}
