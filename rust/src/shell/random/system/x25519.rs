//! X25519 with the operating system's randomness.

use super::fill;
use crate::shell::random::with_slice;
use crate::{Error, x25519};

impl x25519::PrivateKey {
    /// Generates a key from the operating system's randomness.
    ///
    /// # Errors
    ///
    /// [`Error::RandomSource`] if the operating system gives no randomness.
    pub fn generate() -> Result<Self, Error> {
        with_slice(fill, 32, Self::from_bytes)
    }
}
