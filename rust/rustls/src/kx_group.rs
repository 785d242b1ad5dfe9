//! The key exchanges. The client sends an encapsulation key, and the server a ciphertext.

use std::marker::PhantomData;

use qedcrypt::mlkem::{self, MlKem768, MlKem1024, ParameterSet};
use qedcrypt::x25519;
use rustls::crypto::{ActiveKeyExchange, CompletedKeyExchange, SharedSecret, SupportedKxGroup};
use rustls::{Error, NamedGroup, PeerMisbehaved, ProtocolVersion};

/// Every group, in order of preference. To refuse classical key exchange, leave out the last.
pub static ALL: &[&dyn SupportedKxGroup] = &[X25519MLKEM768, MLKEM768, MLKEM1024, X25519];

/// The hybrid of ML-KEM-768 and X25519, which is safe as long as either part is.
pub static X25519MLKEM768: &dyn SupportedKxGroup = &Hybrid;

/// ML-KEM-768 alone.
pub static MLKEM768: &dyn SupportedKxGroup = &MlKem::<MlKem768>(NamedGroup::MLKEM768, PhantomData);

/// ML-KEM-1024 alone.
pub static MLKEM1024: &dyn SupportedKxGroup =
    &MlKem::<MlKem1024>(NamedGroup::MLKEM1024, PhantomData);

/// X25519 alone, for peers that have nothing post-quantum.
pub static X25519: &dyn SupportedKxGroup = &Classical;

fn failure(error: qedcrypt::Error) -> Error {
    match error {
        qedcrypt::Error::RandomSource => Error::FailedToGetRandomBytes,
        _ => PeerMisbehaved::InvalidKeyShare.into(),
    }
}

fn encapsulate<P: ParameterSet>(
    share: &[u8],
) -> Result<(mlkem::Ciphertext<P>, mlkem::SharedSecret), Error> {
    mlkem::EncapsulationKey::from_bytes(share).and_then(|key| key.encapsulate()).map_err(failure)
}

fn decapsulate<P: ParameterSet>(
    key: &mlkem::DecapsulationKey<P>,
    share: &[u8],
) -> Result<mlkem::SharedSecret, Error> {
    Ok(key.decapsulate(&mlkem::Ciphertext::from_bytes(share).map_err(failure)?))
}

fn exchange(key: &x25519::PrivateKey, share: &[u8]) -> Result<x25519::SharedSecret, Error> {
    x25519::PublicKey::from_bytes(share).and_then(|peer| key.exchange(&peer)).map_err(failure)
}

#[derive(Debug)]
struct MlKem<P>(NamedGroup, PhantomData<P>);

struct MlKemClient<P: ParameterSet>(NamedGroup, mlkem::DecapsulationKey<P>);

impl<P: ParameterSet> SupportedKxGroup for MlKem<P> {
    fn start(&self) -> Result<Box<dyn ActiveKeyExchange>, Error> {
        Ok(Box::new(MlKemClient::<P>(
            self.0,
            mlkem::DecapsulationKey::generate().map_err(failure)?,
        )))
    }

    fn start_and_complete(&self, share: &[u8]) -> Result<CompletedKeyExchange, Error> {
        let (ciphertext, secret) = encapsulate::<P>(share)?;
        let (pub_key, secret) = (ciphertext.as_bytes().to_vec(), secret.as_bytes()[..].into());
        Ok(CompletedKeyExchange { group: self.0, pub_key, secret })
    }

    fn name(&self) -> NamedGroup {
        self.0
    }

    fn usable_for_version(&self, version: ProtocolVersion) -> bool {
        version == ProtocolVersion::TLSv1_3
    }
}

impl<P: ParameterSet> ActiveKeyExchange for MlKemClient<P> {
    fn complete(self: Box<Self>, share: &[u8]) -> Result<SharedSecret, Error> {
        Ok(decapsulate(&self.1, share)?.as_bytes()[..].into())
    }

    fn pub_key(&self) -> &[u8] {
        self.1.encapsulation_key().as_bytes()
    }

    fn group(&self) -> NamedGroup {
        self.0
    }
}

#[derive(Debug)]
struct Classical;

struct ClassicalSide(x25519::PrivateKey);

impl SupportedKxGroup for Classical {
    fn start(&self) -> Result<Box<dyn ActiveKeyExchange>, Error> {
        Ok(Box::new(ClassicalSide(x25519::PrivateKey::generate().map_err(failure)?)))
    }

    fn name(&self) -> NamedGroup {
        NamedGroup::X25519
    }
}

impl ActiveKeyExchange for ClassicalSide {
    fn complete(self: Box<Self>, share: &[u8]) -> Result<SharedSecret, Error> {
        Ok(exchange(&self.0, share)?.as_bytes()[..].into())
    }

    fn pub_key(&self) -> &[u8] {
        self.0.public_key().as_bytes()
    }

    fn group(&self) -> NamedGroup {
        NamedGroup::X25519
    }
}

/// In both shares and in the secret, ML-KEM's part comes before X25519's.
#[derive(Debug)]
struct Hybrid;

struct HybridClient {
    mlkem: mlkem::DecapsulationKey<MlKem768>,
    x25519: x25519::PrivateKey,
    share: Vec<u8>,
}

/// Returns the two parts of a share. Each part's parser checks its length.
fn split(share: &[u8]) -> (&[u8], &[u8]) {
    share.split_at(share.len().saturating_sub(32))
}

fn join(first: &mlkem::SharedSecret, second: &x25519::SharedSecret) -> SharedSecret {
    [&first.as_bytes()[..], second.as_bytes()].concat().into()
}

impl SupportedKxGroup for Hybrid {
    fn start(&self) -> Result<Box<dyn ActiveKeyExchange>, Error> {
        let mlkem = MlKem768::generate().map_err(failure)?;
        let x25519 = x25519::PrivateKey::generate().map_err(failure)?;
        let share = [mlkem.encapsulation_key().as_bytes(), x25519.public_key().as_bytes()].concat();
        Ok(Box::new(HybridClient { mlkem, x25519, share }))
    }

    fn start_and_complete(&self, share: &[u8]) -> Result<CompletedKeyExchange, Error> {
        let (key, point) = split(share);
        let (ciphertext, sent) = encapsulate::<MlKem768>(key)?;
        let x25519 = x25519::PrivateKey::generate().map_err(failure)?;
        Ok(CompletedKeyExchange {
            group: self.name(),
            pub_key: [ciphertext.as_bytes(), x25519.public_key().as_bytes()].concat(),
            secret: join(&sent, &exchange(&x25519, point)?),
        })
    }

    fn name(&self) -> NamedGroup {
        NamedGroup::X25519MLKEM768
    }

    fn usable_for_version(&self, version: ProtocolVersion) -> bool {
        version == ProtocolVersion::TLSv1_3
    }
}

impl ActiveKeyExchange for HybridClient {
    fn complete(self: Box<Self>, share: &[u8]) -> Result<SharedSecret, Error> {
        let (ciphertext, point) = split(share);
        Ok(join(&decapsulate(&self.mlkem, ciphertext)?, &exchange(&self.x25519, point)?))
    }

    /// Offers the X25519 part on its own too, which saves a classical server a round trip.
    fn hybrid_component(&self) -> Option<(NamedGroup, &[u8])> {
        Some((NamedGroup::X25519, self.x25519.public_key().as_bytes()))
    }

    fn complete_hybrid_component(self: Box<Self>, share: &[u8]) -> Result<SharedSecret, Error> {
        Ok(exchange(&self.x25519, share)?.as_bytes()[..].into())
    }

    fn pub_key(&self) -> &[u8] {
        &self.share
    }

    fn group(&self) -> NamedGroup {
        NamedGroup::X25519MLKEM768
    }
}
