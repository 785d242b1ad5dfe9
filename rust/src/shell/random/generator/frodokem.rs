//! FrodoKEM with the caller's generator.

use super::source;
use crate::shell::random::with_slice;
use crate::{Error, frodokem};
use rand_core::TryCryptoRng;

generate_using! {
    frodokem::DecapsulationKey<P> where P: frodokem::ParameterSet, P::SEED_LEN, from_seed_slice;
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
