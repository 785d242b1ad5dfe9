//! HPKE with the operating system's randomness.

use super::fill;
use crate::Error;
use crate::hpke::{Encapsulation, Mode, Sender, Suite, aead::Aead, kdf::Kdf, kem::Kem};
use crate::shell::random::{with_array_cleared, with_slice};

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
