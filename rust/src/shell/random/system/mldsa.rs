//! ML-DSA with the operating system's randomness.

use super::fill;
use crate::Error;
use crate::mldsa::{self, MlDsa44, MlDsa65, MlDsa87, Mu, Signature, SigningKey};
use crate::shell::random::{with_array, with_slice};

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
