//! The traits of the `pkcs8` and `spki` crates. They read strict PEM alone, and their errors say
//! less than those of [`KeyFile`].

use super::parts::{PrivateParts, PublicParts, for_each_family};
use super::{Encoding, Error, KeyFile, pkix};
use crate::mldsa::{ParameterSet, Signature, SigningKey, VerifyingKey};
use pkcs8::der::asn1::{AnyRef, BitString};
use pkcs8::der::{self, Document, SecretDocument};
use pkcs8::{EncodePrivateKey, KeyError, PrivateKeyInfoRef};
use spki::{
    AlgorithmIdentifierRef, AssociatedAlgorithmIdentifier, EncodePublicKey, ObjectIdentifier,
    SignatureAlgorithmIdentifier, SignatureBitStringEncoding, SubjectPublicKeyInfoRef,
};

const fn identifier<K: PublicParts>() -> AlgorithmIdentifierRef<'static> {
    let oid = K::ALGORITHM.oid().expect("only FrodoKEM has none, and it lacks these traits");
    AlgorithmIdentifierRef { oid, parameters: None }
}

fn pkcs8_error(error: &Error, oid: ObjectIdentifier) -> pkcs8::Error {
    match error {
        Error::UnknownAlgorithm { .. } | Error::WrongAlgorithm { .. } => {
            spki::Error::OidUnknown { oid }.into()
        }
        _ => KeyError::Invalid.into(),
    }
}

macro_rules! traits {
    ([$($generics:tt)*] $Private:ty, $Public:ty) => {
        impl<$($generics)*> AssociatedAlgorithmIdentifier for $Private {
            type Params = AnyRef<'static>;
            const ALGORITHM_IDENTIFIER: AlgorithmIdentifierRef<'static> = identifier::<$Public>();
        }

        impl<$($generics)*> AssociatedAlgorithmIdentifier for $Public {
            type Params = AnyRef<'static>;
            const ALGORITHM_IDENTIFIER: AlgorithmIdentifierRef<'static> = identifier::<Self>();
        }

        impl<$($generics)*> TryFrom<PrivateKeyInfoRef<'_>> for $Private {
            type Error = pkcs8::Error;

            fn try_from(info: PrivateKeyInfoRef<'_>) -> pkcs8::Result<Self> {
                let key = pkix::from_private(&info).and_then(|stored| PrivateParts::load(&stored));
                key.map_err(|error| pkcs8_error(&error, info.algorithm.oid))
            }
        }

        impl<$($generics)*> TryFrom<SubjectPublicKeyInfoRef<'_>> for $Public {
            type Error = spki::Error;

            fn try_from(info: SubjectPublicKeyInfoRef<'_>) -> spki::Result<Self> {
                let key = pkix::from_public(&info).and_then(|stored| PublicParts::load(&stored));
                key.map_err(|error| pkcs8_error(&error, info.algorithm.oid).into())
            }
        }

        impl<$($generics)*> EncodePrivateKey for $Private {
            fn to_pkcs8_der(&self) -> pkcs8::Result<SecretDocument> {
                let der = self.to_file_bytes(Encoding::Der).map_err(|_| KeyError::Invalid)?;
                Ok(der.as_slice().try_into()?)
            }
        }

        impl<$($generics)*> EncodePublicKey for $Public {
            fn to_public_key_der(&self) -> spki::Result<Document> {
                let der = self.to_file_bytes(Encoding::Der).map_err(|_| spki::Error::KeyMalformed)?;
                Ok(der.as_slice().try_into()?)
            }
        }
    };
}

for_each_family!(traits);

impl<P: ParameterSet> SignatureAlgorithmIdentifier for SigningKey<P> {
    type Params = AnyRef<'static>;
    const SIGNATURE_ALGORITHM_IDENTIFIER: AlgorithmIdentifierRef<'static> =
        Self::ALGORITHM_IDENTIFIER;
}

impl<P: ParameterSet> SignatureAlgorithmIdentifier for VerifyingKey<P> {
    type Params = AnyRef<'static>;
    const SIGNATURE_ALGORITHM_IDENTIFIER: AlgorithmIdentifierRef<'static> =
        Self::ALGORITHM_IDENTIFIER;
}

impl<P: ParameterSet> SignatureBitStringEncoding for Signature<P> {
    fn to_bitstring(&self) -> der::Result<BitString> {
        BitString::from_bytes(self.as_bytes())
    }
}
