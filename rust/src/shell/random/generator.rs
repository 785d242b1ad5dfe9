//! The operations that draw randomness from the caller's generator.

use super::{batch, with_array, with_array_cleared, with_slice};
use crate::hpke::{Encapsulation, Mode, Sender, Suite, aead::Aead, kdf::Kdf, kem::Kem};
use crate::{Error, frodokem, mldsa, mlkem, x25519, xwing};
use rand_core::TryCryptoRng;

fn source<R: TryCryptoRng + ?Sized>(rng: &mut R) -> impl FnMut(&mut [u8]) -> Result<(), Error> {
    |bytes: &mut [u8]| rng.try_fill_bytes(bytes).map_err(|_| Error::RandomSource)
}

macro_rules! generate_using {
    ($($Key:ty $(where $P:ident: $Set:path)?, $len:expr, $from_seed:ident;)*) => {$(
        impl$(<$P: $Set>)? $Key {
            /// Generates a key, whose seed is the next bytes of `rng`.
            ///
            /// # Errors
            ///
            /// [`Error::RandomSource`] if `rng` fails.
            pub fn generate_using<R: TryCryptoRng + ?Sized>(rng: &mut R) -> Result<Self, Error> {
                with_slice(source(rng), $len, Self::$from_seed)
            }
        }
    )*};
}

generate_using! {
    mlkem::DecapsulationKey<P> where P: mlkem::ParameterSet, 64, from_seed_slice;
    mldsa::SigningKey<P> where P: mldsa::ParameterSet, 32, from_seed_slice;
    frodokem::DecapsulationKey<P> where P: frodokem::ParameterSet, P::SEED_LEN, from_seed_slice;
    xwing::DecapsulationKey, 32, from_seed_slice;
    x25519::PrivateKey, 32, from_bytes;
}

impl<P: mlkem::ParameterSet> mlkem::DecapsulationKey<P> {
    /// Fills each of `keys` in turn with a key whose seed is the next bytes of `rng`.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if `rng` fails. All `keys` are then `None`.
    pub fn generate_batch_using<R: TryCryptoRng + ?Sized>(
        rng: &mut R,
        keys: &mut [Option<Self>],
    ) -> Result<(), Error> {
        batch::generate(source(rng), keys)
    }
}

impl<P: mlkem::ParameterSet> mlkem::EncapsulationKey<P> {
    /// Returns a new shared secret, and the ciphertext that carries it to the key's owner.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if `rng` fails.
    pub fn encapsulate_using<R: TryCryptoRng + ?Sized>(
        &self,
        rng: &mut R,
    ) -> Result<(mlkem::Ciphertext<P>, mlkem::SharedSecret), Error> {
        with_array(source(rng), |m| self.encapsulate_deterministic(m))
    }

    /// Does as [`encapsulate_batch_deterministic`](Self::encapsulate_batch_deterministic), with the
    /// next 32 bytes of `rng` for each key, good or bad.
    ///
    /// # Errors
    ///
    /// [`Error::WrongCount`] unless there are as many `results` as `keys`; nothing is then written.
    /// [`Error::RandomSource`] if `rng` fails; all `results` are then `None`.
    pub fn encapsulate_batch_using<R: TryCryptoRng + ?Sized>(
        rng: &mut R,
        keys: &[&[u8]],
        results: &mut [Option<mlkem::Encapsulated<P>>],
    ) -> Result<(), Error> {
        batch::encapsulate(source(rng), keys, results)
    }
}

impl xwing::EncapsulationKey {
    /// Returns a new shared secret, and the ciphertext that carries it to the key's owner.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if `rng` fails.
    pub fn encapsulate_using<R: TryCryptoRng + ?Sized>(
        &self,
        rng: &mut R,
    ) -> Result<(xwing::Ciphertext, mlkem::SharedSecret), Error> {
        with_array_cleared(source(rng), |eseed| self.encapsulate_deterministic(eseed))
    }
}

impl<P: frodokem::ParameterSet> frodokem::EncapsulationKey<P> {
    /// Returns a new shared secret, and the ciphertext that carries it to the key's owner.
    ///
    /// A key of an ephemeral parameter set must give fewer than 256 ciphertexts in all.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if `rng` fails.
    pub fn encapsulate_using<R: TryCryptoRng + ?Sized>(
        &self,
        rng: &mut R,
    ) -> Result<(frodokem::Ciphertext<P>, frodokem::SharedSecret<P>), Error> {
        with_slice(source(rng), P::RANDOMNESS_LEN, |random| {
            self.encapsulate_deterministic_slice(random)
        })
    }
}

impl<P: mldsa::ParameterSet> mldsa::SigningKey<P> {
    /// Signs `message`, hedged with the next 32 bytes of `rng`.
    ///
    /// # Errors
    ///
    /// [`Error::TooLong`] if `context` has more than 255 bytes, and otherwise those of
    /// [`sign_mu_using`](Self::sign_mu_using).
    pub fn sign_using<R: TryCryptoRng + ?Sized>(
        &self,
        rng: &mut R,
        message: &[u8],
        context: &[u8],
    ) -> Result<mldsa::Signature<P>, Error> {
        self.sign_mu_using(rng, &mldsa::Mu::of_message(self.verifying_key(), message, context)?)
    }

    /// Does as [`sign_using`](Self::sign_using), for what `mu` stands for.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if `rng` fails, and otherwise those of
    /// [`sign_mu_with_randomness`](Self::sign_mu_with_randomness).
    pub fn sign_mu_using<R: TryCryptoRng + ?Sized>(
        &self,
        rng: &mut R,
        mu: &mldsa::Mu,
    ) -> Result<mldsa::Signature<P>, Error> {
        with_array(source(rng), |randomness| self.sign_mu_with_randomness(mu, randomness))?
    }
}

impl<K: Kem, F: Kdf, A: Aead> Suite<K, F, A> {
    /// Generates a key for this suite's KEM, derived from the next 64 bytes of `rng`.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if `rng` fails.
    pub fn generate_key_using<R: TryCryptoRng + ?Sized>(
        &self,
        rng: &mut R,
    ) -> Result<K::PrivateKey, Error> {
        with_array_cleared(source(rng), |ikm: &[u8; 64]| self.derive_key(ikm))
    }

    /// Starts to send to `recipient`. For a single message, seal once with the context.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if `rng` fails, and those of
    /// [`setup_sender_deterministic`](Self::setup_sender_deterministic).
    pub fn setup_sender_using<R: TryCryptoRng + ?Sized>(
        &self,
        rng: &mut R,
        recipient: &K::PublicKey,
        info: &[u8],
        mode: Mode<'_, K::PrivateKey>,
    ) -> Result<(Encapsulation, Sender<F, A>), Error> {
        with_slice(source(rng), self.kem.randomness_len(), |random| {
            self.setup_sender_deterministic(recipient, info, mode, random)
        })
    }
}
