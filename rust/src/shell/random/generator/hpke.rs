//! HPKE with the caller's generator.

use super::source;
use crate::Error;
use crate::hpke::{Encapsulation, Mode, Sender, Suite, aead::Aead, kdf::Kdf, kem::Kem};
use crate::shell::random::{with_array_cleared, with_slice};
use rand_core::TryCryptoRng;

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
