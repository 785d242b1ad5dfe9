//! PKCS#8 and SubjectPublicKeyInfo: RFC 9935, RFC 9881, RFC 8410, and X-Wing's draft (5.8).

use super::stored::{Secret, Stored};
use super::{Algorithm, Error};
use alloc::string::ToString;
use pkcs8::PrivateKeyInfoRef;
use pkcs8::der::asn1::{AnyRef, BitStringRef, OctetStringRef};
use pkcs8::der::{self, Decode, Encode, Reader, Tag, TagNumber, Tagged};
use spki::{AlgorithmIdentifierRef, ObjectIdentifier, SubjectPublicKeyInfoRef};

/// The tag of the choice `seed [0] IMPLICIT OCTET STRING`.
const SEED: Tag = Tag::ContextSpecific { constructed: false, number: TagNumber(0) };

/// Algorithms that people have keys of, so that a refusal can name them.
const FOREIGN: [(&str, &str); 6] = [
    ("1.2.840.113549.1.1.1", "RSA"),
    ("1.2.840.10040.4.1", "DSA"),
    ("1.2.840.10045.2.1", "ECDSA or ECDH"),
    ("1.3.101.111", "X448"),
    ("1.3.101.112", "Ed25519"),
    ("1.3.101.113", "Ed448"),
];

fn algorithm(identifier: &AlgorithmIdentifierRef<'_>) -> Result<Algorithm, Error> {
    let Some(&known) = Algorithm::ALL.iter().find(|each| each.oid() == Some(identifier.oid)) else {
        let dotted = identifier.oid.to_string();
        let foreign = FOREIGN.iter().find(|(oid, _)| *oid == dotted);
        return Err(Error::unknown_algorithm(foreign.map_or(&dotted, |(_, name)| name)));
    };
    match identifier.parameters {
        None => Ok(known),
        Some(_) => Err(Error::Malformed { reason: "its algorithm must have no parameters" }),
    }
}

fn whole_bytes(bits: BitStringRef<'_>) -> Result<&[u8], Error> {
    bits.as_bytes().ok_or(Error::Malformed { reason: "its public key is not whole bytes" })
}

pub(super) fn from_public<'a>(info: &SubjectPublicKeyInfoRef<'a>) -> Result<Stored<'a>, Error> {
    let stored = Stored::of(algorithm(&info.algorithm)?);
    Ok(Stored { public: Some(whole_bytes(info.subject_public_key)?), ..stored })
}

pub(super) fn from_private<'a>(info: &PrivateKeyInfoRef<'a>) -> Result<Stored<'a>, Error> {
    let algorithm = algorithm(&info.algorithm)?;
    let bytes = info.private_key.as_bytes();
    let (seed, expanded) = match algorithm {
        Algorithm::XWing => Ok((Some(bytes), None)),
        Algorithm::X25519 => {
            <&OctetStringRef>::from_der(bytes).map(|key| (Some(key.as_bytes()), None))
        }
        _ => decode_choice(bytes),
    }
    .map_err(|_| Error::Malformed { reason: "its private part is in no standard form" })?;
    Ok(Stored { algorithm, seed, expanded, public: info.public_key.map(whole_bytes).transpose()? })
}

type SeedAndExpanded<'a> = (Option<&'a [u8]>, Option<&'a [u8]>);

/// Parses the choice of `seed`, `expandedKey` and `both`.
fn decode_choice(bytes: &[u8]) -> der::Result<SeedAndExpanded<'_>> {
    let choice = AnyRef::from_der(bytes)?;
    match choice.tag() {
        SEED => Ok((Some(choice.value()), None)),
        Tag::OctetString => Ok((None, Some(choice.value()))),
        _ => choice.sequence(|both| {
            let (seed, expanded): (&OctetStringRef, &OctetStringRef) =
                (both.decode()?, both.decode()?);
            Ok((Some(seed.as_bytes()), Some(expanded.as_bytes())))
        }),
    }
}

pub(super) fn encode(oid: ObjectIdentifier, stored: &Stored<'_>) -> der::Result<Secret> {
    let algorithm = AlgorithmIdentifierRef { oid, parameters: None };
    let private = Secret::new(match (stored.algorithm, stored.seed, stored.expanded) {
        (_, None, None) => {
            let subject_public_key = BitStringRef::from_bytes(stored.public.unwrap_or_default())?;
            return Ok(SubjectPublicKeyInfoRef { algorithm, subject_public_key }.to_der()?.into());
        }
        (Algorithm::XWing, Some(seed), _) => seed.to_vec(),
        (Algorithm::X25519, Some(key), _) | (_, None, Some(key)) => {
            OctetStringRef::new(key)?.to_der()?
        }
        (_, Some(seed), None) => AnyRef::new(SEED, seed)?.to_der()?,
        (_, Some(seed), Some(expanded)) => {
            [OctetStringRef::new(seed)?, OctetStringRef::new(expanded)?].to_der()?
        }
    });
    Ok(PrivateKeyInfoRef::new(algorithm, OctetStringRef::new(&private)?).to_der()?.into())
}
