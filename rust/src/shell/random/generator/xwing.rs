//! X-Wing with the caller's generator.

use super::source;
use crate::shell::random::{with_array_cleared, with_slice};
use crate::{Error, mlkem, xwing};
use rand_core::TryCryptoRng;

generate_using! {
    xwing::DecapsulationKey, 32, from_seed_slice;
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
