//! The byte strings that FrodoKEM takes and gives.

use super::ParameterSet;
use crate::error::check_length;
use crate::storage::{Buffer, Zero};
use crate::{Error, Input, ct};

/// The message that carries a shared secret to the owner of a key.
#[derive(Clone)]
pub struct Ciphertext<P: ParameterSet>(pub(crate) P::CiphertextBytes);

impl<P: ParameterSet> Ciphertext<P> {
    /// Takes any bytes of the right length.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless there are [`P::CIPHERTEXT_LEN`](ParameterSet::CIPHERTEXT_LEN).
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        check_length(Input::Ciphertext, bytes, P::CIPHERTEXT_LEN)?;
        let mut ciphertext = Self(Zero::ZERO);
        ciphertext.0.as_mut_slice().copy_from_slice(bytes);
        Ok(ciphertext)
    }

    /// Returns the bytes to send.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        self.0.as_slice()
    }
}

impl<P: ParameterSet> PartialEq for Ciphertext<P> {
    fn eq(&self, other: &Self) -> bool {
        ct::equal_mask(self.as_bytes(), other.as_bytes()) != 0
    }
}

impl<P: ParameterSet> Eq for Ciphertext<P> {}

/// The secret bytes on which the two sides agree. Compared in constant time, and wiped on drop.
#[derive(Clone)]
pub struct SharedSecret<P: ParameterSet>(pub(crate) P::SecretBytes);

impl<P: ParameterSet> SharedSecret<P> {
    /// Returns the array of 16, 24 or 32 bytes, which can serve as a symmetric key.
    #[must_use]
    pub fn as_bytes(&self) -> &P::SecretBytes {
        &self.0
    }
}

impl<P: ParameterSet> PartialEq for SharedSecret<P> {
    fn eq(&self, other: &Self) -> bool {
        ct::equal_mask(self.0.as_slice(), other.0.as_slice()) != 0
    }
}

impl<P: ParameterSet> Eq for SharedSecret<P> {}

/// A decapsulation key in the draft's encoding. Wiped on drop.
#[derive(Clone)]
pub struct ExpandedKey<P: ParameterSet>(pub(crate) P::ExpandedKeyBytes);

impl<P: ParameterSet> ExpandedKey<P> {
    /// Returns the [`P::EXPANDED_KEY_LEN`](ParameterSet::EXPANDED_KEY_LEN) secret bytes.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        self.0.as_slice()
    }
}
