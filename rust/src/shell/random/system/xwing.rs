//! X-Wing with the operating system's randomness.

use super::fill;
use crate::mlkem::SharedSecret;
use crate::shell::random::{with_array_cleared, with_slice};
use crate::{Error, xwing};

impl xwing::DecapsulationKey {
    /// Generates a key from the operating system's randomness.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if the operating system gives no randomness.
    pub fn generate() -> Result<Self, Error> {
        with_slice(fill, 32, Self::from_seed_slice)
    }
}

impl xwing::XWing {
    /// Generates a key: short for [`xwing::DecapsulationKey::generate`].
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if the operating system gives no randomness.
    pub fn generate() -> Result<xwing::DecapsulationKey, Error> {
        xwing::DecapsulationKey::generate()
    }
}

impl xwing::EncapsulationKey {
    /// Returns a new shared secret, and the ciphertext that carries it to the key's owner.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if the operating system gives no randomness.
    pub fn encapsulate(&self) -> Result<(xwing::Ciphertext, SharedSecret), Error> {
        with_array_cleared(fill, |eseed| self.encapsulate_deterministic(eseed))
    }
}
