//! The four modes, and pre-shared keys (RFC 9180, section 5.1).

use crate::error::check_minimum;
use crate::{Error, Input};

/// What the receiver learns about the sender. Both sides must use the same mode.
///
/// `Key` is the sender's key: the private one when sealing, and the public one when opening. Only
/// [`DhKemX25519`](super::kem::DhKemX25519) has the two modes that take it.
pub enum Mode<'a, Key> {
    /// Nothing: anyone with the public key can have sent the message.
    Base,
    /// That the sender has this pre-shared key.
    Psk(Psk<'a>),
    /// That the sender has this key pair.
    Auth(&'a Key),
    /// That the sender has both.
    AuthPsk(&'a Key, Psk<'a>),
}

impl<Key> Clone for Mode<'_, Key> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Key> Copy for Mode<'_, Key> {}

impl<'a, Key> Mode<'a, Key> {
    /// Returns the mode's byte, the sender's key, and the pre-shared key or else its default.
    pub(super) fn parts(self) -> (u8, Option<&'a Key>, Psk<'a>) {
        let default = Psk { key: &[], id: &[] };
        match self {
            Self::Base => (0, None, default),
            Self::Psk(psk) => (1, None, psk),
            Self::Auth(key) => (2, Some(key), default),
            Self::AuthPsk(key, psk) => (3, Some(key), psk),
        }
    }
}

/// A pre-shared key and its identifier.
#[derive(Clone, Copy)]
pub struct Psk<'a> {
    pub(super) key: &'a [u8],
    pub(super) id: &'a [u8],
}

impl<'a> Psk<'a> {
    /// Takes a key, which must have at least 32 bytes of entropy: a password will not do.
    ///
    /// # Errors
    ///
    /// [`Error::TooShort`] if `key` or `id` is empty.
    pub fn new(key: &'a [u8], id: &'a [u8]) -> Result<Self, Error> {
        check_minimum(Input::Psk, key, 1)?;
        check_minimum(Input::PskId, id, 1)?;
        Ok(Self { key, id })
    }
}
