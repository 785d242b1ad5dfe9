//! AES-GCM against RustCrypto. As that crate fixes an IV's length by a type, the other lengths are
//! compared with the standard's algorithm, written out here.

use aes::cipher::{BlockCipherEncrypt, KeyInit};
use aes_gcm::aead::{AeadInOut, consts};
use qedcrypt::aes_gcm::{Aes128Gcm, Aes192Gcm, Aes256Gcm};
use qedcrypt::{Error, Input};

use crate::backends::on_each_backend;
use crate::effort::lengths;
use crate::random::Random;

type TheirAes192Gcm = aes_gcm::AesGcm<aes::Aes192, consts::U12>;

aead_tests!(aes128, super::Aes128Gcm, aes_gcm::Aes128Gcm, key = 16, batch = 512);
aead_tests!(aes192, super::Aes192Gcm, super::TheirAes192Gcm, key = 24, batch = 512);
aead_tests!(aes256, super::Aes256Gcm, aes_gcm::Aes256Gcm, key = 32, batch = 512);

/// SP 800-38D, Algorithm 1.
fn multiply(x: u128, y: u128) -> u128 {
    let (mut z, mut v) = (0, y);
    for i in (0..128).rev() {
        z ^= v * (x >> i & 1);
        v = (v >> 1) ^ ((0xe1 << 120) * (v & 1));
    }
    z
}

/// Returns `x^(2¹²⁸ − 2)`.
fn invert(x: u128) -> u128 {
    let ones = (1..127).fold(x, |power, _| multiply(multiply(power, power), x));
    multiply(ones, ones)
}

/// AES-128-GCM as SP 800-38D writes it.
struct Textbook(aes::Aes128);

impl Textbook {
    fn new(key: &[u8; 16]) -> Self {
        Self(aes::Aes128::new(key.into()))
    }

    fn cipher(&self, block: u128) -> u128 {
        let mut bytes = block.to_be_bytes();
        self.0.encrypt_block((&mut bytes).into());
        u128::from_be_bytes(bytes)
    }

    /// GHASH of `a` and `b`, each padded to whole blocks, and of their lengths.
    fn ghash(&self, a: &[u8], b: &[u8]) -> u128 {
        let blocks = a.chunks(16).chain(b.chunks(16)).map(|bytes| {
            u128::from_be_bytes(std::array::from_fn(|at| *bytes.get(at).unwrap_or(&0)))
        });
        let (h, lengths) = (self.cipher(0), (8 * a.len() as u128) << 64 | (8 * b.len() as u128));
        blocks.chain([lengths]).fold(0, |y, block| multiply(y ^ block, h))
    }

    fn pre_counter(&self, iv: &[u8]) -> u128 {
        match iv.len() {
            12 => iv.iter().fold(0, |high, &byte| high << 8 | u128::from(byte)) << 32 | 1,
            _ => self.ghash(&[], iv),
        }
    }

    /// Algorithm 4. Returns the ciphertext, and then the tag.
    fn seal(&self, iv: &[u8], aad: &[u8], message: &[u8]) -> Vec<u8> {
        let j0 = self.pre_counter(iv);
        let counters = (1..).map(|i| j0 >> 32 << 32 | u128::from((j0 as u32).wrapping_add(i)));
        let stream = counters.flat_map(|counter| self.cipher(counter).to_be_bytes());
        let mut sealed: Vec<_> = message.iter().zip(stream).map(|(a, b)| a ^ b).collect();
        sealed.extend((self.ghash(aad, &sealed) ^ self.cipher(j0)).to_be_bytes());
        sealed
    }

    /// Returns an IV of two blocks whose J₀ is the given one. GHASH is linear in the second.
    fn iv_for(&self, j0: u128) -> [u8; 32] {
        let (h, mut iv) = (self.cipher(0), [0; 32]);
        iv[..16].fill(0x5a);
        let block = multiply(j0 ^ self.pre_counter(&iv), invert(multiply(h, h)));
        iv[16..].copy_from_slice(&block.to_be_bytes());
        assert_eq!(self.pre_counter(&iv), j0);
        iv
    }
}

#[track_caller]
fn check(aead: &Aes128Gcm, iv: &[u8], aad: &[u8], message: &[u8], sealed: &[u8]) {
    let mut buffer = [message, &vec![0; aead.tag_len()]].concat();
    aead.seal_in_place(iv, aad, &mut buffer).unwrap();
    assert_eq!(buffer, sealed, "{} bytes under the IV {iv:?}", message.len());

    let mut damaged = buffer.clone();
    *damaged.last_mut().unwrap() ^= 1;
    assert_eq!(aead.open_in_place(iv, aad, &mut damaged), Err(Error::AuthenticationFailed));
    assert_eq!(damaged[..message.len()], sealed[..message.len()]);
    assert_eq!(aead.open_in_place(iv, aad, &mut buffer), Ok(message));
}

#[test]
fn every_length_of_iv_and_of_tag() {
    let mut random = Random::new(1);
    for iv_len in lengths(800, 256).chain(11..=17).filter(|&len| len > 0) {
        let (key, iv) = (random.array(), random.bytes(iv_len));
        let (aad, message) = (random.bytes(iv_len % 20), random.bytes(iv_len % 50));
        let sealed = Textbook::new(&key).seal(&iv, &aad, &message);
        on_each_backend(|| {
            for tag_len in [4, 8, 12, 13, 14, 15, 16] {
                let aead = Aes128Gcm::with_tag_len(&key, tag_len).unwrap();
                check(&aead, &iv, &aad, &message, &sealed[..message.len() + tag_len]);
            }
        });
    }
}

/// The counter wraps within its 32 bits, at each block of several chunks and of their tail.
#[test]
fn the_counter_wraps_and_carries_nothing() {
    let mut random = Random::new(2);
    let (key, message) = (random.array(), random.bytes(3 * 256 + 7 * 16 + 5));
    let textbook = Textbook::new(&key);
    let reference = aes_gcm::AesGcm::<aes::Aes128, consts::U32>::new((&key).into());
    // The lower limits are where a counter that is kept in the wrong byte order goes astray.
    for limit in [u32::MAX, 0x7fff_ffff, 0xff_ffff, 0xffff, 0xff] {
        for before in lengths(58, 16)
            .filter(|before| !crate::effort::is_sampled() || limit == u32::MAX || *before == 1)
        {
            let iv = textbook.iv_for(u128::MAX << 32 | u128::from(limit - before as u32));
            let mut text = message.clone();
            let tag =
                reference.encrypt_inout_detached((&iv).into(), b"", text.as_mut_slice().into());
            let sealed = [&text[..], &tag.unwrap()[..]].concat();
            assert_eq!(textbook.seal(&iv, b"", &message), sealed);
            on_each_backend(|| check(&Aes128Gcm::new(&key), &iv, b"", &message, &sealed));
        }
    }
}

#[test]
fn an_empty_iv_is_refused() {
    let (aead, mut buffer) = (Aes256Gcm::new(&[1; 32]), [0xa5; 40]);
    let error = Some(Error::TooShort { input: Input::Nonce, minimum: 1, actual: 0 });
    assert_eq!(aead.seal_detached(b"", b"", &mut buffer).err(), error);
    assert_eq!(aead.seal_in_place(b"", b"", &mut buffer).err(), error);
    assert_eq!(aead.open_detached(b"", b"", &mut buffer, &[0; 16]).err(), error);
    assert_eq!(aead.open_in_place(b"", b"", &mut buffer).err(), error);
    assert_eq!(buffer, [0xa5; 40]);
}

#[test]
fn a_tag_length_outside_the_standard_is_refused() {
    for actual in [0, 1, 2, 3, 5, 6, 7, 9, 10, 11, 17, 32, 256 + 16, usize::MAX] {
        let error = Some(Error::UnsupportedTagLength { actual });
        assert_eq!(Aes128Gcm::with_tag_len(&[1; 16], actual).err(), error);
        assert_eq!(Aes192Gcm::with_tag_len(&[1; 24], actual).err(), error);
        assert_eq!(Aes256Gcm::with_tag_len(&[1; 32], actual).err(), error);
    }
}

#[test]
fn a_key_for_short_tags_takes_no_other_length() {
    let whole = Aes128Gcm::new(&[1; 16]).seal_detached(b"iv", b"", &mut []).unwrap();
    let aead = Aes128Gcm::with_tag_len(&[1; 16], 12).unwrap();
    assert_ne!(aead.seal_detached(b"iv", b"", &mut []).unwrap(), whole);
    for actual in [4, 8, 13, 16] {
        let error = Error::WrongLength { input: Input::Tag, expected: 12, actual };
        assert_eq!(
            aead.open_detached(b"iv", b"", &mut [], &whole.as_bytes()[..actual]),
            Err(error)
        );
    }
}
