//! X-Wing against RustCrypto's `x-wing`.

use qedcrypt::xwing::{Ciphertext, DecapsulationKey, EncapsulationKey, XWing};
use qedcrypt::{Error, Input};
use x_wing::{Decapsulate, Decapsulator, KeyExport};

use crate::backends::{across_backends, on_each_backend};
use crate::effort::sample;
use crate::random::Random;
use crate::x25519::low_order_points;

fn check_encapsulation(public: &[u8], eseed: &[u8; 64]) -> Vec<u8> {
    let theirs = x_wing::EncapsulationKey::try_from(public).unwrap();
    let (ciphertext, secret) = theirs.encapsulate_deterministic(eseed.into());
    on_each_backend(|| {
        let ours = EncapsulationKey::from_bytes(public).unwrap().encapsulate_deterministic(eseed);
        assert_eq!((ours.0.as_bytes(), &ours.1.as_bytes()[..]), (&ciphertext[..], &secret[..]));
    });
    ciphertext.to_vec()
}

fn check_decapsulation(key: &DecapsulationKey, ciphertext: &[u8]) {
    let theirs = x_wing::DecapsulationKey::from(*key.seed());
    let secret = theirs.decapsulate(ciphertext.try_into().unwrap());
    on_each_backend(|| {
        assert_eq!(
            key.decapsulate(&Ciphertext::from_bytes(ciphertext).unwrap()).as_bytes()[..],
            secret[..]
        );
    });
}

#[test]
fn random_keys_and_ciphertexts() {
    let mut random = Random::new(1);
    for _ in sample(0..100) {
        let seed = random.array();
        let public = x_wing::DecapsulationKey::from(seed).encapsulation_key().to_bytes();
        on_each_backend(|| {
            let key = DecapsulationKey::from_seed(&seed);
            assert_eq!((key.seed(), key.encapsulation_key().as_bytes()), (&seed, &public[..]));
        });
        let key = DecapsulationKey::from_seed_slice(&seed).unwrap();
        assert_eq!(key.seed(), &seed);
        let mut ciphertext = check_encapsulation(&public, &random.array());
        check_decapsulation(&key, &ciphertext);
        // The ladder ignores the last bit, but the combiner does not.
        for (at, bit) in [(XWing::CIPHERTEXT_LEN - 1, 0x80), (random.below(1088), 1)] {
            ciphertext[at] ^= bit;
            check_decapsulation(&key, &ciphertext);
        }
        check_decapsulation(&key, &random.bytes(XWing::CIPHERTEXT_LEN));
    }
}

#[test]
fn a_point_of_low_order_is_no_error() {
    let key = DecapsulationKey::from_seed(&[1; 32]);
    for point in sample(low_order_points().into_iter()) {
        let public = [&key.encapsulation_key().as_bytes()[..1184], &point].concat();
        let ciphertext = check_encapsulation(&public, &[2; 64]);
        check_decapsulation(&key, &[&ciphertext[..1088], &point].concat());
    }
}

#[test]
fn an_unreduced_coefficient_is_refused() {
    let mut public = [0; XWing::ENCAPSULATION_KEY_LEN];
    public[..2].copy_from_slice(&3329_u16.to_le_bytes());
    let error = Error::UnreducedCoefficient { input: Input::EncapsulationKey };
    assert_eq!(EncapsulationKey::from_bytes(&public), Err(error));
}

#[test]
fn a_key_made_under_one_backend_works_under_another() {
    let key = || DecapsulationKey::from_seed(&[3; 32]);
    let (ciphertext, secret) = key().encapsulation_key().encapsulate_deterministic(&[4; 64]);
    across_backends(key, |key| {
        assert_eq!(key.decapsulate(&ciphertext), secret);
        assert_eq!(key.encapsulation_key().encapsulate_deterministic(&[4; 64]).0, ciphertext);
    });
}
