//! Choosing a backend, and running a test on each.
//!
//! With `QEDCRYPT_TEST_UNFORCED` set, a test runs once, on the library's own choice. That can mix
//! backends as no forced one does: AVX-512 for SHA-3 and AVX2 for ML-KEM, say.

use std::env;
use std::sync::{Mutex, MutexGuard, PoisonError};

use qedcrypt::frodokem::{self, FrodoKem976Aes};
use qedcrypt::mlkem::{DecapsulationKey, EncapsulationKey, MlKem512, MlKem768, MlKem1024};
use qedcrypt::sha3::Shake128;
use qedcrypt::{Backend, Error};

use crate::random::Random;
use crate::reference::Reference;

/// The sole right to force a backend, which is a setting of the whole process.
struct Turn {
    /// The library's own choice, which is restored at the end of the turn.
    chosen: Backend,
    _lock: MutexGuard<'static, ()>,
}

impl Turn {
    fn take() -> Self {
        static LOCK: Mutex<()> = Mutex::new(());
        let lock = LOCK.lock().unwrap_or_else(PoisonError::into_inner);
        Self { chosen: Backend::current(), _lock: lock }
    }

    fn force(&self, backend: Backend) {
        if may_force() {
            backend.force().unwrap();
            assert_eq!(Backend::current(), backend);
        }
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("the backend was {}", Backend::current().name());
        }
        self.force(self.chosen);
    }
}

fn may_force() -> bool {
    env::var_os("QEDCRYPT_TEST_UNFORCED").is_none()
}

fn available() -> impl Iterator<Item = Backend> {
    Backend::ALL.iter().copied().filter(|backend| backend.is_available())
}

fn tested() -> impl Iterator<Item = Backend> {
    available().filter(|&backend| may_force() || Some(backend) == available().last())
}

pub fn on_each_backend(mut test: impl FnMut()) {
    let turn = Turn::take();
    for backend in tested() {
        turn.force(backend);
        test();
    }
}

/// Runs `test` while no other test can force a slower backend.
pub fn on_widest_backend(test: impl FnOnce()) {
    let _turn = Turn::take();
    test();
}

/// Runs `make` under each backend, and `consume` on its result under each.
pub fn across_backends<T>(make: impl Fn() -> T, consume: impl Fn(T)) {
    let turn = Turn::take();
    for maker in tested() {
        for consumer in tested() {
            turn.force(maker);
            let made = make();
            turn.force(consumer);
            consume(made);
        }
    }
}

#[test]
fn the_widest_available_backend_is_chosen() {
    assert!(Backend::Portable.is_available());
    assert_eq!(Some(Turn::take().chosen), available().last());
}

#[cfg(target_arch = "x86_64")]
#[test]
fn availability_follows_the_processor() {
    macro_rules! has {
        ($($feature:tt),+) => { $(is_x86_feature_detected!($feature))&&+ };
    }
    let aesni = has!("ssse3", "sse4.1", "aes", "pclmulqdq");
    let avx2 = has!("ssse3", "sse4.1", "avx", "avx2", "bmi1", "bmi2", "popcnt");
    let avx512 = avx2 && has!("avx512f", "avx512bw", "avx512vl", "avx512vbmi", "avx512vbmi2");
    assert_eq!(Backend::AesNi.is_available(), aesni);
    assert_eq!(Backend::Avx2.is_available(), avx2);
    assert_eq!(Backend::Avx512.is_available(), avx512);
    assert!(!Backend::Neon.is_available());
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
#[test]
fn availability_follows_the_processor() {
    assert_eq!(available().collect::<Vec<_>>(), [Backend::Portable, Backend::Neon]);
}

#[test]
fn forcing_succeeds_exactly_for_an_available_backend() {
    assert!(may_force(), "this would hide features from the other tests: skip it");
    let _turn = Turn::take();
    for &backend in Backend::ALL {
        let before = Backend::current();
        let (result, after) = if backend.is_available() {
            (Ok(()), backend)
        } else {
            (Err(Error::BackendUnavailable { backend }), before)
        };
        assert_eq!(backend.force(), result);
        assert_eq!(Backend::current(), after);
    }
}

fn keys_cross_backends<P: Reference>() {
    let mut random = Random::new(1);
    let (seed, message) = (random.array(), random.array());
    let (public, expanded) = P::reference_keys(&seed);
    let (ciphertext, secret) = P::reference_encapsulate(&public, &message);
    across_backends(
        || {
            let generated = DecapsulationKey::<P>::from_seed(&seed);
            let imported = DecapsulationKey::<P>::from_expanded(&expanded).unwrap();
            (generated, imported, EncapsulationKey::<P>::from_bytes(&public).unwrap())
        },
        |(generated, imported, parsed)| {
            for key in [generated.encapsulation_key(), imported.encapsulation_key(), &parsed] {
                let (sent, shared) = key.encapsulate_deterministic(&message);
                assert_eq!(sent.as_bytes(), ciphertext);
                assert_eq!(shared.as_bytes(), &secret);
                assert_eq!(generated.decapsulate(&sent), shared);
                assert_eq!(imported.decapsulate(&sent), shared);
            }
            assert_eq!(generated.to_expanded().as_bytes(), expanded);
            assert_eq!(imported.to_expanded().as_bytes(), expanded);
        },
    );
}

#[test]
fn a_key_made_under_one_backend_works_under_another() {
    keys_cross_backends::<MlKem512>();
    keys_cross_backends::<MlKem768>();
    keys_cross_backends::<MlKem1024>();
}

#[test]
fn a_hash_begun_under_one_backend_ends_under_another() {
    let message = Random::new(2).bytes(500);
    let mut expected = [0; 400];
    <shake::Shake128 as shake::ExtendableOutput>::digest_xof(&message, &mut expected);
    across_backends(
        || {
            let mut hasher = Shake128::new();
            hasher.update(&message[..200]);
            hasher
        },
        |mut hasher| {
            hasher.update(&message[200..]);
            let mut output = [0; 400];
            hasher.finalize().read(&mut output);
            assert_eq!(output, expected);
        },
    );
}

#[test]
#[cfg_attr(debug_assertions, ignore = "run in a release build")]
fn a_frodokem_key_made_under_one_backend_works_under_another() {
    let mut random = Random::new(3);
    let (seed, randomness) = (random.array(), random.array());
    across_backends(
        || {
            let key = frodokem::DecapsulationKey::<FrodoKem976Aes>::from_seed(&seed);
            (key.encapsulation_key().encapsulate_deterministic(&randomness), key)
        },
        |((ciphertext, secret), key)| {
            assert_eq!(
                key.encapsulation_key().encapsulate_deterministic(&randomness).0,
                ciphertext
            );
            assert_eq!(key.decapsulate(&ciphertext), secret);
        },
    );
}
