//! ML-KEM with the caller's generator.

use super::source;
use crate::shell::random::{batch, with_array, with_slice};
use crate::{Error, mlkem};
use rand_core::TryCryptoRng;

generate_using! {
    mlkem::DecapsulationKey<P> where P: mlkem::ParameterSet, 64, from_seed_slice;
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
