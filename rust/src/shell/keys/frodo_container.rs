//! This library's container for FrodoKEM keys, whose lengths do not tell their parameter set.
//! `docs/keys.md` defines it.

use super::stored::{Secret, Stored};
use super::{Algorithm, Error};
use alloc::vec;
use pkcs8::der::asn1::{AnyRef, Utf8StringRef};
use pkcs8::der::{self, Decode, Encode, Reader, SliceReader, Tag, TagNumber, Tagged};

const MAGIC: &str = "qedcrypt FrodoKEM key";
const VERSION: u8 = 1;

/// The tags of the seed, the expanded key and the public key.
const PARTS: [Tag; 3] = [implicit(0), implicit(1), implicit(2)];

const fn implicit(number: u32) -> Tag {
    Tag::ContextSpecific { constructed: false, number: TagNumber(number) }
}

pub(super) fn decode(der: &[u8]) -> Result<Stored<'_>, Error> {
    let sequence = AnyRef::from_der(der).map_err(Error::bad_der)?;
    let mut fields = SliceReader::new(sequence.value()).map_err(Error::bad_der)?;
    let magic = Utf8StringRef::decode(&mut fields).map_err(Error::bad_der)?;
    if sequence.tag() != Tag::Sequence || magic.as_str() != MAGIC {
        return Err(Error::BAD_DER);
    }
    let version = u32::decode(&mut fields).map_err(Error::bad_der)?;
    if version != VERSION.into() {
        return Err(Error::UnknownVersion { version });
    }
    let name = Utf8StringRef::decode(&mut fields).map_err(Error::bad_der)?.as_str();
    let set = Algorithm::ALL.iter().find(|set| set.oid().is_none() && set.name() == name);
    let algorithm = *set.ok_or_else(|| Error::unknown_algorithm(name))?;

    let mut parts = [None; 3];
    for (part, tag) in parts.iter_mut().zip(PARTS) {
        if Tag::peek(&fields).is_ok_and(|next| next == tag) {
            *part = Some(AnyRef::decode(&mut fields).map_err(Error::bad_der)?.value());
        }
    }
    if !fields.is_finished() || parts.iter().all(Option::is_none) {
        return Err(Error::BAD_DER);
    }
    let [seed, expanded, public] = parts;
    Ok(Stored { algorithm, seed, expanded, public })
}

pub(super) fn encode(stored: &Stored<'_>) -> der::Result<Secret> {
    let mut fields = vec![
        AnyRef::new(Tag::Utf8String, MAGIC.as_bytes())?,
        AnyRef::new(Tag::Integer, &[VERSION])?,
        AnyRef::new(Tag::Utf8String, stored.algorithm.name().as_bytes())?,
    ];
    for (part, tag) in [stored.seed, stored.expanded, stored.public].into_iter().zip(PARTS) {
        if let Some(bytes) = part {
            fields.push(AnyRef::new(tag, bytes)?);
        }
    }
    Ok(fields.to_der()?.into())
}
