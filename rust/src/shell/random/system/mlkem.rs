//! ML-KEM with the operating system's randomness.

use super::fill;
use crate::Error;
use crate::mlkem::{
    Ciphertext, DecapsulationKey, Encapsulated, EncapsulationKey, MlKem512, MlKem768, MlKem1024,
    ParameterSet, SharedSecret,
};
use crate::shell::random::{batch, with_array, with_slice};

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
