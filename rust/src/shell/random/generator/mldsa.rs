//! ML-DSA with the caller's generator.

use super::source;
use crate::shell::random::{with_array, with_slice};
use crate::{Error, mldsa};
use rand_core::TryCryptoRng;

generate_using! {
    mldsa::SigningKey<P> where P: mldsa::ParameterSet, 32, from_seed_slice;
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
