//! The `signature` crate's traits, for ML-DSA with the empty context.
//!
//! `Signer` is deterministic and `RandomizedSigner` is hedged, as in the `ml-dsa` crate.

use super::keys::{array, private_key, public_key};
use crate::mldsa::{
    MlDsa44, MlDsa65, MlDsa87, Mu, MuHasher, ParameterSet, Signature, SigningKey, VerifyingKey,
};
use crypto_common::{Generate, InvalidKey, Key, KeyExport, KeyInit, KeySizeUser, TryKeyInit};
use hybrid_array::sizes::{U32, U1312, U1952, U2592};
use rand_core::TryCryptoRng;
use signature::{
    Error, KeypairRef, MultipartSigner, MultipartVerifier, RandomizedMultipartSigner,
    RandomizedSigner, SignatureEncoding, Signer, Verifier,
};
use zeroize::Zeroizing;

private_key!(SigningKey<MlDsa44>, seed U32);
private_key!(SigningKey<MlDsa65>, seed U32);
private_key!(SigningKey<MlDsa87>, seed U32);
public_key!(VerifyingKey<MlDsa44>, U1312);
public_key!(VerifyingKey<MlDsa65>, U1952);
public_key!(VerifyingKey<MlDsa87>, U2592);

/// Returns the μ of the message that is made of `parts`.
fn mu<P: ParameterSet>(key: &VerifyingKey<P>, parts: &[&[u8]]) -> Result<Mu, Error> {
    let mut hasher = MuHasher::new(key, &[]).map_err(opaque)?;
    for part in parts {
        hasher.update(part);
    }
    Ok(hasher.finalize())
}

fn opaque(_: crate::Error) -> Error {
    Error::new()
}

impl<P: ParameterSet> Signer<Signature<P>> for SigningKey<P> {
    fn try_sign(&self, message: &[u8]) -> Result<Signature<P>, Error> {
        self.try_multipart_sign(&[message])
    }
}

impl<P: ParameterSet> MultipartSigner<Signature<P>> for SigningKey<P> {
    fn try_multipart_sign(&self, message: &[&[u8]]) -> Result<Signature<P>, Error> {
        self.sign_mu_deterministic(&mu(self.verifying_key(), message)?).map_err(opaque)
    }
}

impl<P: ParameterSet> RandomizedSigner<Signature<P>> for SigningKey<P> {
    fn try_sign_with_rng<R: TryCryptoRng + ?Sized>(
        &self,
        rng: &mut R,
        message: &[u8],
    ) -> Result<Signature<P>, Error> {
        self.try_multipart_sign_with_rng(rng, &[message])
    }
}

impl<P: ParameterSet> RandomizedMultipartSigner<Signature<P>> for SigningKey<P> {
    fn try_multipart_sign_with_rng<R: TryCryptoRng + ?Sized>(
        &self,
        rng: &mut R,
        message: &[&[u8]],
    ) -> Result<Signature<P>, Error> {
        self.sign_mu_using(rng, &mu(self.verifying_key(), message)?).map_err(opaque)
    }
}

impl<P: ParameterSet> AsRef<VerifyingKey<P>> for SigningKey<P> {
    fn as_ref(&self) -> &VerifyingKey<P> {
        self.verifying_key()
    }
}

impl<P: ParameterSet> KeypairRef for SigningKey<P> {
    type VerifyingKey = VerifyingKey<P>;
}

impl<P: ParameterSet> Verifier<Signature<P>> for VerifyingKey<P> {
    fn verify(&self, message: &[u8], signature: &Signature<P>) -> Result<(), Error> {
        self.multipart_verify(&[message], signature)
    }
}

impl<P: ParameterSet> MultipartVerifier<Signature<P>> for VerifyingKey<P> {
    fn multipart_verify(&self, message: &[&[u8]], signature: &Signature<P>) -> Result<(), Error> {
        self.verify_mu(&mu(self, message)?, signature).map_err(opaque)
    }
}

impl<P: ParameterSet> AsRef<[u8]> for Signature<P> {
    fn as_ref(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl<P: ParameterSet> TryFrom<&[u8]> for Signature<P> {
    type Error = Error;

    fn try_from(bytes: &[u8]) -> Result<Self, Error> {
        Self::from_bytes(bytes).map_err(opaque)
    }
}

/// A signature is kept as its encoding.
impl<P: ParameterSet> SignatureEncoding for Signature<P> {
    type Repr = Self;
}
