//! The byte strings that ML-DSA takes and gives.

use super::ParameterSet;
use crate::error::check_length;
use crate::storage::{Buffer, Zero};
use crate::{Error, Input, ct};

/// A signature in the standard's encoding.
#[derive(Clone)]
pub struct Signature<P: ParameterSet>(pub(super) P::SignatureBytes);

impl<P: ParameterSet> Signature<P> {
    /// Takes any bytes of the right length. Verification makes all the other checks.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless there are [`P::SIGNATURE_LEN`](ParameterSet::SIGNATURE_LEN).
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        check_length(Input::Signature, bytes, P::SIGNATURE_LEN)?;
        let mut signature = Self(Zero::ZERO);
        signature.0.as_mut_slice().copy_from_slice(bytes);
        Ok(signature)
    }

    /// Returns the bytes to send.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        self.0.as_slice()
    }
}

impl<P: ParameterSet> PartialEq for Signature<P> {
    fn eq(&self, other: &Self) -> bool {
        ct::equal_mask(self.as_bytes(), other.as_bytes()) != 0
    }
}

impl<P: ParameterSet> Eq for Signature<P> {}

/// A signing key in the standard's encoding. Wiped on drop.
#[derive(Clone)]
pub struct ExpandedKey<P: ParameterSet>(pub(crate) P::ExpandedKeyBytes);

impl<P: ParameterSet> ExpandedKey<P> {
    /// Returns the [`P::EXPANDED_KEY_LEN`](ParameterSet::EXPANDED_KEY_LEN) secret bytes.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        self.0.as_slice()
    }
}
