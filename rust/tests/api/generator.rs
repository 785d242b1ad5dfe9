//! The functions that draw on the caller's generator, when it fails.

use std::fmt;

use qedcrypt::frodokem::{self, FrodoKem640Aes};
use qedcrypt::hpke::{Mode, Suite};
use qedcrypt::mldsa::{MlDsa44, Mu, SigningKey};
use qedcrypt::mlkem::{self, MlKem768};
use qedcrypt::{Error, x25519, xwing};
use rand_core::{TryCryptoRng, TryRng};

/// Gives `left` bytes. It fails on the next one, once, and then works again.
struct Faltering {
    left: usize,
}

impl TryRng for Faltering {
    type Error = fmt::Error;

    fn try_next_u32(&mut self) -> Result<u32, fmt::Error> {
        rand_core::utils::next_word_via_fill(self)
    }

    fn try_next_u64(&mut self) -> Result<u64, fmt::Error> {
        rand_core::utils::next_word_via_fill(self)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), fmt::Error> {
        for byte in bytes {
            let has_failed;
            (self.left, has_failed) = self.left.overflowing_sub(1);
            if has_failed {
                return Err(fmt::Error);
            }
            *byte = self.left as u8;
        }
        Ok(())
    }
}

impl TryCryptoRng for Faltering {}

/// `operation` works with `len` bytes, and fails wherever the generator stops short of them.
#[track_caller]
fn assert_needs<T>(len: usize, operation: impl Fn(&mut Faltering) -> Result<T, Error>) {
    for left in 0..=len {
        let expected = (left < len).then_some(Error::RandomSource);
        assert_eq!(operation(&mut Faltering { left }).err(), expected, "with {left} bytes");
    }
}

#[test]
fn no_key_comes_from_a_failing_generator() {
    assert_needs(64, mlkem::DecapsulationKey::<MlKem768>::generate_using);
    assert_needs(32, SigningKey::<MlDsa44>::generate_using);
    assert_needs(64, frodokem::DecapsulationKey::<FrodoKem640Aes>::generate_using);
    assert_needs(32, xwing::DecapsulationKey::generate_using);
    assert_needs(32, x25519::PrivateKey::generate_using);
}

#[test]
fn no_ciphertext_or_signature_comes_from_a_failing_generator() {
    let key = mlkem::DecapsulationKey::<MlKem768>::from_seed(&[1; 64]);
    assert_needs(32, |rng| key.encapsulation_key().encapsulate_using(rng));
    let key = xwing::DecapsulationKey::from_seed(&[1; 32]);
    assert_needs(64, |rng| key.encapsulation_key().encapsulate_using(rng));
    let key = frodokem::EncapsulationKey::<FrodoKem640Aes>::from_bytes(&[0; 9616]).unwrap();
    assert_needs(48, |rng| key.encapsulate_using(rng));
    let key = SigningKey::<MlDsa44>::from_seed(&[1; 32]);
    assert_needs(32, |rng| key.sign_using(rng, b"", b""));
    assert_needs(32, |rng| key.sign_mu_using(rng, &Mu::new(&[2; 64])));
}

#[test]
fn no_hpke_key_or_context_comes_from_a_failing_generator() {
    for (kem, len) in [(0x0020, 32), (0x0040, 32), (0x0041, 32), (0x0042, 32), (0x647a, 64)] {
        let suite = Suite::from_ids(kem, 1, 1).unwrap();
        let public = suite.derive_key(&[1; 32]).public_key();
        assert_needs(64, |rng| suite.generate_key_using(rng));
        assert_needs(len, |rng| suite.setup_sender_using(rng, &public, b"", Mode::Base));
    }
}
