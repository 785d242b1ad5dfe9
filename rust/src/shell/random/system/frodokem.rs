//! FrodoKEM with the operating system's randomness.

use super::fill;
use crate::shell::random::with_slice;
use crate::{Error, frodokem};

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
