//! The operations that draw randomness from the operating system.

use crate::Error;
use crate::mlkem::{
    Ciphertext, DecapsulationKey, EncapsulationKey, MlKem512, MlKem768, MlKem1024, ParameterSet,
    SharedSecret,
};
use zeroize::Zeroizing;

fn fill(bytes: &mut [u8]) -> Result<(), Error> {
    getrandom::fill(bytes).map_err(|_| Error::RandomSource)
}

impl<P: ParameterSet> DecapsulationKey<P> {
    /// Generates a key from the operating system's randomness (FIPS 203, Algorithm 19).
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if the operating system gives none.
    pub fn generate() -> Result<Self, Error> {
        let mut seed = Zeroizing::new([0; 64]);
        fill(&mut *seed)?;
        Self::from_seed_slice(&*seed)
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
        let mut m = Zeroizing::new([0; 32]);
        fill(&mut *m)?;
        Ok(self.encapsulate_deterministic(&m))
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
