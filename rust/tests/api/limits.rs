//! A message past its standard's limit is refused before any of it is written.
//!
//! The limit of 2⁶¹ bytes on GCM's IV and associated data is beyond any address space.

#![allow(unsafe_code, reason = "the standard library cannot map memory without reserving it")]

use std::{io, ptr, slice};

use qedcrypt::aes_gcm::Aes128Gcm;
use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
use qedcrypt::hpke::{Mode, Suite};
use qedcrypt::{Error, Input, chacha20};

const GCM_LIMIT: usize = (1 << 36) - 32;
const CHACHA_LIMIT: usize = (1 << 38) - 64;

/// Gives `test` that many zeros, which take no memory and must not be written.
pub fn with_zeros(len: usize, test: impl FnOnce(&mut [u8])) {
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
    // SAFETY: the kernel chooses a free address. The mapping is read-only, so that a write ends
    // the test with a fault at once, and cannot use up the machine's memory.
    let start = unsafe { libc::mmap(ptr::null_mut(), len, libc::PROT_READ, flags, -1, 0) };
    assert_ne!(start, libc::MAP_FAILED, "{}", io::Error::last_os_error());
    // SAFETY: the mapping holds `len` zeros, and nothing else refers to it.
    test(unsafe { slice::from_raw_parts_mut(start.cast(), len) });
    // SAFETY: the slice is gone.
    assert_eq!(unsafe { libc::munmap(start, len) }, 0);
}

/// Gives `test` a message one byte past `limit`, with room for a tag, and the error that it is due.
fn with_long_message(limit: usize, test: impl FnOnce(&mut [u8], Error)) {
    let error = Error::TooLong { input: Input::Message, maximum: limit as u64, actual: limit + 1 };
    with_zeros(limit + 1 + 16, |buffer| test(buffer, error));
}

macro_rules! check_aead {
    ($aead:expr, $limit:expr) => {
        with_long_message($limit, |buffer, error| {
            let (aead, nonce) = ($aead, &[0; 12]);
            assert_eq!(aead.seal_in_place(nonce, b"", buffer), Err(error));
            assert_eq!(aead.open_in_place(nonce, b"", buffer).err(), Some(error));
            let (message, tag) = buffer.split_at_mut($limit + 1);
            assert_eq!(aead.seal_detached(nonce, b"", message), Err(error));
            assert_eq!(aead.open_detached(nonce, b"", message, tag), Err(error));
        })
    };
}

#[test]
fn aes_gcm() {
    check_aead!(Aes128Gcm::new(&[1; 16]), GCM_LIMIT);
}

#[test]
fn chacha20_poly1305() {
    check_aead!(ChaCha20Poly1305::new(&[1; 32]), CHACHA_LIMIT);
}

#[test]
fn chacha20() {
    with_long_message(1 << 38, |buffer, error| {
        let text = &mut buffer[..=1 << 38];
        assert_eq!(chacha20::apply_keystream(&[1; 32], &[0; 12], 0, text), Err(error));
    });
}

#[test]
fn hpke_stays_usable() {
    for (aead, limit) in [(1, GCM_LIMIT), (2, GCM_LIMIT), (3, CHACHA_LIMIT)] {
        let suite = Suite::from_ids(0x0020, 1, aead).unwrap();
        let key = suite.derive_key(&[1; 32]);
        let (enc, mut sender) =
            suite.setup_sender_deterministic(&key.public_key(), b"", Mode::Base, &[2; 32]).unwrap();
        let receiver = || suite.setup_receiver(&key, enc.as_bytes(), b"", Mode::Base).unwrap();
        let mut refused = receiver();
        with_long_message(limit, |buffer, error| {
            assert_eq!(sender.seal_in_place(b"", buffer), Err(error));
            assert_eq!(refused.open_in_place(b"", buffer).err(), Some(error));
        });
        let tag = sender.seal_detached(b"", &mut []).unwrap();
        for mut receiver in [refused, receiver()] {
            assert_eq!(receiver.open_detached(b"", &mut [], tag.as_bytes()), Ok(()));
        }
    }
}

/// A length that is right in its low 32 bits is still wrong.
#[test]
fn lengths_are_not_cut_to_32_bits() {
    use qedcrypt::frodokem::{self, FrodoKem640Aes};
    use qedcrypt::mldsa::{self, MlDsa44};
    use qedcrypt::mlkem::{self, MlKem512};
    use qedcrypt::{hkdf::Hkdf, hmac::Hmac, sha2::Sha256, x25519, xwing};

    let signer = mldsa::SigningKey::<MlDsa44>::from_seed(&[1; 32]);
    let suite = Suite::from_ids(0x0020, 0x0011, 1).unwrap();
    let key = suite.derive_key(&[1; 32]);
    let receiver = suite.setup_receiver(&key, &[9; 32], b"", Mode::Base).unwrap();
    with_zeros(1 << 33, |zeros| {
        macro_rules! assert_refused {
            ($($len:literal: $call:expr;)+) => {$(
                let (len, call): (usize, &dyn Fn(&mut [u8]) -> _) = ((1 << 32) + $len, &$call);
                let (Err(Error::WrongLength { actual, .. }) | Err(Error::TooLong { actual, .. })) =
                    call(&mut zeros[..len]).map(drop)
                else {
                    panic!("not refused for its length: {}", stringify!($call));
                };
                assert_eq!(actual, len);
            )+};
        }
        assert_refused! {
            64: |seed| mlkem::DecapsulationKey::<MlKem512>::from_seed_slice(seed);
            1632: |key| mlkem::DecapsulationKey::<MlKem512>::from_expanded(key);
            800: |key| mlkem::EncapsulationKey::<MlKem512>::from_bytes(key);
            768: |ciphertext| mlkem::Ciphertext::<MlKem512>::from_bytes(ciphertext);
            2560: |key| mldsa::SigningKey::<MlDsa44>::from_expanded(key);
            1312: |key| mldsa::VerifyingKey::<MlDsa44>::from_bytes(key);
            2420: |signature| mldsa::Signature::<MlDsa44>::from_bytes(signature);
            1: |context| signer.sign_deterministic(b"", context);
            9616: |key| frodokem::EncapsulationKey::<FrodoKem640Aes>::from_bytes(key);
            9752: |ciphertext| frodokem::Ciphertext::<FrodoKem640Aes>::from_bytes(ciphertext);
            1216: |key| xwing::EncapsulationKey::from_bytes(key);
            32: |key| x25519::PublicKey::from_bytes(key);
            16: |key| Aes128Gcm::from_slice(key);
            16: |tag| Aes128Gcm::new(&[1; 16]).open_detached(&[0; 12], b"", &mut [], tag);
            32: |tag| Hmac::<Sha256>::new(b"").verify(tag);
            32: |output| Hkdf::<Sha256>::new(b"", b"").expand(b"", output);
            32: |enc| suite.setup_receiver(&key, enc, b"", Mode::Base);
            1: |info| suite.setup_receiver(&key, &[9; 32], info, Mode::Base);
            32: |output| receiver.export(b"", output);
        }
    });
}
