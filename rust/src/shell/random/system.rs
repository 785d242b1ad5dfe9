//! The operations that draw randomness from the operating system.

use super::{batch, with_array, with_array_cleared, with_slice};
use crate::hpke::{Encapsulation, Mode, Sender, Suite, aead::Aead, kdf::Kdf, kem::Kem};
use crate::mldsa::{self, MlDsa44, MlDsa65, MlDsa87, Mu, Signature, SigningKey};
use crate::mlkem::{
    Ciphertext, DecapsulationKey, Encapsulated, EncapsulationKey, MlKem512, MlKem768, MlKem1024,
    ParameterSet, SharedSecret,
};
use crate::{Error, frodokem, x25519, xwing};

pub(in crate::shell) fn fill(bytes: &mut [u8]) -> Result<(), Error> {
    getrandom::fill(bytes).map_err(|_| Error::RandomSource)
}

impl<P: ParameterSet> DecapsulationKey<P> {
    /// Generates a key from the operating system's randomness (FIPS 203, Algorithm 19).
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if the operating system gives none.
    pub fn generate() -> Result<Self, Error> {
        with_slice(fill, 64, Self::from_seed_slice)
    }

    /// Fills each of `keys` with a new key, faster than one at a time.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if the operating system gives no randomness. All `keys` are then
    /// `None`.
    pub fn generate_batch(keys: &mut [Option<Self>]) -> Result<(), Error> {
        batch::generate(fill, keys)
    }
}

impl<P: ParameterSet> EncapsulationKey<P> {
    /// Returns a new shared secret, and the ciphertext that carries it to the key's owner
    /// (FIPS 203, Algorithm 20).
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if the operating system gives no randomness.
    pub fn encapsulate(&self) -> Result<(Ciphertext<P>, SharedSecret), Error> {
        with_array(fill, |m| self.encapsulate_deterministic(m))
    }

    /// Sets each `results[i]` to the outcome of [parsing](Self::from_bytes) `keys[i]` and then
    /// [encapsulating](Self::encapsulate). A bad key gets its own error there, and spoils no other.
    ///
    /// # Errors
    ///
    /// [`Error::WrongCount`] unless there are as many `results` as `keys`; nothing is then written.
    /// [`Error::RandomSource`] if the operating system gives no randomness; all `results` are then
    /// `None`.
    pub fn encapsulate_batch(
        keys: &[&[u8]],
        results: &mut [Option<Encapsulated<P>>],
    ) -> Result<(), Error> {
        batch::encapsulate(fill, keys, results)
    }
}

macro_rules! generate {
    ($($Set:ident),*) => {$(
        impl $Set {
            /// Generates a key of this parameter set: short for [`DecapsulationKey::generate`].
            ///
            /// # Errors
            ///
            /// [`Error::RandomSource`] if the operating system gives no randomness.
            pub fn generate() -> Result<DecapsulationKey<Self>, Error> {
                DecapsulationKey::generate()
            }
        }
    )*};
}

generate!(MlKem512, MlKem768, MlKem1024);

impl<P: frodokem::ParameterSet> frodokem::DecapsulationKey<P> {
    /// Generates a key from the operating system's randomness.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if the operating system gives none.
    pub fn generate() -> Result<Self, Error> {
        with_slice(fill, P::SEED_LEN, Self::from_seed_slice)
    }
}

impl<P: frodokem::ParameterSet> frodokem::EncapsulationKey<P> {
    /// Returns a new shared secret, and the ciphertext that carries it to the key's owner.
    ///
    /// A key of an ephemeral parameter set must give fewer than 256 ciphertexts in all.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if the operating system gives no randomness.
    pub fn encapsulate(
        &self,
    ) -> Result<(frodokem::Ciphertext<P>, frodokem::SharedSecret<P>), Error> {
        with_slice(fill, P::RANDOMNESS_LEN, |random| self.encapsulate_deterministic_slice(random))
    }
}

macro_rules! generate_frodokem {
    ($($Set:ident),*) => {$(
        impl frodokem::$Set {
            /// Generates a key of this parameter set: short for
            /// [`frodokem::DecapsulationKey::generate`].
            ///
            /// # Errors
            ///
            /// [`Error::RandomSource`] if the operating system gives no randomness.
            #[inline]
            pub fn generate() -> Result<frodokem::DecapsulationKey<Self>, Error> {
                frodokem::DecapsulationKey::generate()
            }
        }
    )*};
}

generate_frodokem!(FrodoKem640Aes, FrodoKem976Aes, FrodoKem1344Aes);
generate_frodokem!(FrodoKem640Shake, FrodoKem976Shake, FrodoKem1344Shake);
generate_frodokem!(EphemeralFrodoKem640Aes, EphemeralFrodoKem640Shake);
generate_frodokem!(EphemeralFrodoKem976Aes, EphemeralFrodoKem976Shake);
generate_frodokem!(EphemeralFrodoKem1344Aes, EphemeralFrodoKem1344Shake);

impl x25519::PrivateKey {
    /// Generates a key from the operating system's randomness.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if the operating system gives no randomness.
    pub fn generate() -> Result<Self, Error> {
        with_slice(fill, 32, Self::from_bytes)
    }
}

impl xwing::DecapsulationKey {
    /// Generates a key from the operating system's randomness.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if the operating system gives no randomness.
    pub fn generate() -> Result<Self, Error> {
        with_slice(fill, 32, Self::from_seed_slice)
    }
}

impl xwing::XWing {
    /// Generates a key: short for [`xwing::DecapsulationKey::generate`].
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if the operating system gives no randomness.
    pub fn generate() -> Result<xwing::DecapsulationKey, Error> {
        xwing::DecapsulationKey::generate()
    }
}

impl xwing::EncapsulationKey {
    /// Returns a new shared secret, and the ciphertext that carries it to the key's owner.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if the operating system gives no randomness.
    pub fn encapsulate(&self) -> Result<(xwing::Ciphertext, SharedSecret), Error> {
        with_array_cleared(fill, |eseed| self.encapsulate_deterministic(eseed))
    }
}

impl<K: Kem, F: Kdf, A: Aead> Suite<K, F, A> {
    /// Generates a key for this suite's KEM from the operating system's randomness.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if the operating system gives no randomness.
    pub fn generate_key(&self) -> Result<K::PrivateKey, Error> {
        with_array_cleared(fill, |ikm: &[u8; 64]| self.derive_key(ikm))
    }

    /// Starts to send to `recipient`.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if the operating system gives no randomness, and those of
    /// [`setup_sender_deterministic`](Self::setup_sender_deterministic).
    pub fn setup_sender(
        &self,
        recipient: &K::PublicKey,
        info: &[u8],
        mode: Mode<'_, K::PrivateKey>,
    ) -> Result<(Encapsulation, Sender<F, A>), Error> {
        with_slice(fill, self.kem.randomness_len(), |random| {
            self.setup_sender_deterministic(recipient, info, mode, random)
        })
    }

    /// Seals one message to `recipient`. `buffer` is the message, then
    /// [`TAG_LEN`](crate::hpke::TAG_LEN) spare bytes; it becomes the ciphertext.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if the operating system gives no randomness, and those of
    /// [`seal_deterministic`](Self::seal_deterministic).
    pub fn seal(
        &self,
        recipient: &K::PublicKey,
        info: &[u8],
        mode: Mode<'_, K::PrivateKey>,
        aad: &[u8],
        buffer: &mut [u8],
    ) -> Result<Encapsulation, Error> {
        with_slice(fill, self.kem.randomness_len(), |random| {
            self.seal_deterministic(recipient, info, mode, aad, buffer, random)
        })
    }

    /// Fills `output` with a new secret for `context` that `recipient` can derive too.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if the operating system gives no randomness, and those of
    /// [`send_export_deterministic`](Self::send_export_deterministic).
    pub fn send_export(
        &self,
        recipient: &K::PublicKey,
        info: &[u8],
        mode: Mode<'_, K::PrivateKey>,
        context: &[u8],
        output: &mut [u8],
    ) -> Result<Encapsulation, Error> {
        with_slice(fill, self.kem.randomness_len(), |random| {
            self.send_export_deterministic(recipient, info, mode, context, output, random)
        })
    }
}

impl<P: mldsa::ParameterSet> SigningKey<P> {
    /// Generates a key from the operating system's randomness (FIPS 204, Algorithm 1).
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if the operating system gives none.
    pub fn generate() -> Result<Self, Error> {
        with_slice(fill, 32, Self::from_seed_slice)
    }

    /// Signs `message`, hedged with the operating system's randomness (FIPS 204, Algorithm 2).
    ///
    /// # Errors
    ///
    /// [`Error::TooLong`] if `context` has more than 255 bytes, and otherwise those of
    /// [`sign_mu`](Self::sign_mu).
    pub fn sign(&self, message: &[u8], context: &[u8]) -> Result<Signature<P>, Error> {
        self.sign_mu(&Mu::of_message(self.verifying_key(), message, context)?)
    }

    /// Does as [`sign`](Self::sign), for the message or the digest that `mu` stands for.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if the operating system gives no randomness, and otherwise those of
    /// [`sign_mu_with_randomness`](Self::sign_mu_with_randomness).
    pub fn sign_mu(&self, mu: &Mu) -> Result<Signature<P>, Error> {
        with_array(fill, |randomness| self.sign_mu_with_randomness(mu, randomness))?
    }
}

macro_rules! generate_signing_key {
    ($($Set:ident),*) => {$(
        impl $Set {
            /// Generates a key of this parameter set: short for [`SigningKey::generate`].
            ///
            /// # Errors
            ///
            /// [`Error::RandomSource`] if the operating system gives no randomness.
            #[inline]
            pub fn generate() -> Result<SigningKey<Self>, Error> {
                SigningKey::generate()
            }
        }
    )*};
}

generate_signing_key!(MlDsa44, MlDsa65, MlDsa87);
