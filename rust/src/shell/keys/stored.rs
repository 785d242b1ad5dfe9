//! What a key file says, in any format, before its key is checked.

use super::{Algorithm, Error, frodo_container, pkix};
use alloc::vec::Vec;
use pkcs8::der::asn1::AnyRef;
use pkcs8::der::{Decode, Tag, Tagged};
use zeroize::Zeroizing;

/// Bytes that are wiped on drop.
pub(super) type Secret = Zeroizing<Vec<u8>>;

/// The parts of a key that a file holds. It has at least one.
#[derive(Clone, Copy)]
pub struct Stored<'a> {
    pub(super) algorithm: Algorithm,
    pub(super) seed: Option<&'a [u8]>,
    pub(super) expanded: Option<&'a [u8]>,
    pub(super) public: Option<&'a [u8]>,
}

impl<'a> Stored<'a> {
    /// Starts with no part.
    pub(super) fn of(algorithm: Algorithm) -> Self {
        Self { algorithm, seed: None, expanded: None, public: None }
    }

    pub(super) fn is_private(&self) -> bool {
        self.seed.is_some() || self.expanded.is_some()
    }

    /// Parses any of the formats, which differ in their first field. White space may follow.
    pub(super) fn from_der(bytes: &'a [u8]) -> Result<Self, Error> {
        let (outermost, rest) = AnyRef::from_der_partial(bytes).map_err(Error::of_outermost)?;
        if !rest.trim_ascii().is_empty() {
            return Err(Error::Malformed { reason: "other data follows its DER" });
        }
        let der = &bytes[..bytes.len() - rest.len()];
        let (first, others) =
            AnyRef::from_der_partial(outermost.value()).map_err(Error::bad_der)?;
        let second = AnyRef::from_der_partial(others).map_err(Error::bad_der)?.0;
        match (first.tag(), second.tag()) {
            (Tag::Integer, Tag::Sequence) => {
                pkix::from_private(&der.try_into().map_err(Error::bad_der)?)
            }
            (Tag::Sequence, Tag::BitString) => {
                pkix::from_public(&der.try_into().map_err(Error::bad_der)?)
            }
            // PKCS#8's EncryptedPrivateKeyInfo.
            (Tag::Sequence, Tag::OctetString) => Err(Error::Encrypted),
            (Tag::Utf8String, Tag::Integer) => frodo_container::decode(der),
            _ => Err(Error::BAD_DER),
        }
    }

    pub(super) fn to_der(self) -> Result<Secret, Error> {
        match self.algorithm.oid() {
            Some(oid) => pkix::encode(oid, &self),
            None => frodo_container::encode(&self),
        }
        .map_err(Error::bad_der)
    }
}
