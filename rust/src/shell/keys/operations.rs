//! What each typed key does, on bytes, behind one interface.
//!
//! An algorithm that lacks an operation keeps the default, which returns `None`.

use super::file::Writer;
use super::parts::{PrivateParts, PublicParts};
use super::stored::Secret;
use super::{Error, Form};
use crate::error::sized;
use crate::hpke::Encapsulation;
use crate::hpke::kem::{DhKemX25519, sealed::Operations};
use crate::mldsa::{Mu, MuHasher, PreHash};
use crate::{Input, ct, frodokem, mldsa, mlkem, x25519, xwing};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt::{self, Debug, Formatter};

/// The secret bytes on which the two sides agree. Compared in constant time, and wiped on drop.
#[derive(Clone)]
pub struct SharedSecret(Secret);

impl SharedSecret {
    /// Returns the bytes: 32, or for FrodoKEM 16, 24 or 32.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    fn new(bytes: &impl AsRef<[u8]>) -> Self {
        Self(bytes.as_ref().to_vec().into())
    }
}

impl PartialEq for SharedSecret {
    fn eq(&self, other: &Self) -> bool {
        self.0.len() == other.0.len() && ct::equal_mask(&self.0, &other.0) != 0
    }
}

impl Eq for SharedSecret {}

impl Debug for SharedSecret {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("SharedSecret { .. }")
    }
}

type Outcome<T> = Result<T, crate::Error>;

/// [`PublicParts`], as an object.
pub(super) trait PublicObject: Any + Send + Sync {
    fn as_bytes(&self) -> &[u8];
    fn boxed(&self) -> Box<dyn Public>;
}

impl<K: PublicParts + Public + Clone> PublicObject for K {
    fn as_bytes(&self) -> &[u8] {
        self.bytes()
    }

    #[inline(never)]
    fn boxed(&self) -> Box<dyn Public> {
        Box::new(self.clone())
    }
}

/// [`PrivateParts`], as an object.
pub(super) trait PrivateObject: Any + Send + Sync {
    fn seed_bytes(&self) -> Option<&[u8]>;
    fn expanded_bytes(&self) -> Option<Secret>;
    fn write(&self, form: Option<Form>, write: Writer<'_>) -> Result<Secret, Error>;
}

impl<K: PrivateParts + Private> PrivateObject for K {
    fn seed_bytes(&self) -> Option<&[u8]> {
        self.seed()
    }

    fn expanded_bytes(&self) -> Option<Secret> {
        self.expanded()
    }

    fn write(&self, form: Option<Form>, write: Writer<'_>) -> Result<Secret, Error> {
        self.store(form, write)
    }
}

pub(super) trait Public: PublicObject {
    /// How many random bytes `encapsulate` takes.
    fn randomness_len(&self) -> Option<usize> {
        None
    }

    fn encapsulate(&self, _randomness: &[u8]) -> Option<Outcome<(Vec<u8>, SharedSecret)>> {
        None
    }

    fn verifier(&self) -> Option<&dyn Verifier> {
        None
    }
}

pub(super) trait Verifier {
    fn mu_hasher(&self, context: &[u8]) -> Outcome<MuHasher>;
    fn mu_of_digest(&self, hash: PreHash, digest: &[u8], context: &[u8]) -> Outcome<Mu>;
    fn verify(&self, mu: &Mu, signature: &[u8]) -> Outcome<()>;
}

pub(super) trait Private: PrivateObject {
    fn decapsulate(&self, _ciphertext: &[u8]) -> Option<Outcome<SharedSecret>> {
        None
    }

    fn sign(&self, _mu: &Mu, _randomness: &[u8; 32]) -> Option<Outcome<Vec<u8>>> {
        None
    }
}

macro_rules! kems {
    ($(
        $module:ident $(<$P:ident>)?, $len:expr, |$key:ident, $random:ident| $encapsulate:expr;
    )*) => {$(
        impl$(<$P: $module::ParameterSet>)? Public for $module::EncapsulationKey$(<$P>)? {
            fn randomness_len(&self) -> Option<usize> {
                Some($len)
            }

            fn encapsulate(&self, $random: &[u8]) -> Option<Outcome<(Vec<u8>, SharedSecret)>> {
                let $key = self;
                Some($encapsulate.map(|(ciphertext, secret)| {
                    (ciphertext.as_bytes().to_vec(), SharedSecret::new(secret.as_bytes()))
                }))
            }
        }

        impl$(<$P: $module::ParameterSet>)? Private for $module::DecapsulationKey$(<$P>)? {
            fn decapsulate(&self, ciphertext: &[u8]) -> Option<Outcome<SharedSecret>> {
                let ciphertext = $module::Ciphertext::from_bytes(ciphertext);
                Some(ciphertext.map(|c| SharedSecret::new(self.decapsulate(&c).as_bytes())))
            }
        }
    )*};
}

kems! {
    mlkem<P>, 32, |key, m| sized(Input::Randomness, m).map(|m| key.encapsulate_deterministic(m));
    xwing, 64, |key, e| sized(Input::Randomness, e).map(|e| key.encapsulate_deterministic(e));
    frodokem<P>, P::RANDOMNESS_LEN, |key, random| key.encapsulate_deterministic_slice(random);
}

/// X25519 becomes a KEM as HPKE's DHKEM(X25519, HKDF-SHA256).
impl Public for x25519::PublicKey {
    fn randomness_len(&self) -> Option<usize> {
        Some(32)
    }

    fn encapsulate(&self, randomness: &[u8]) -> Option<Outcome<(Vec<u8>, SharedSecret)>> {
        let mut enc = Encapsulation::BLANK;
        let secret = DhKemX25519.encap(self, None, randomness, &mut enc);
        Some(secret.map(|secret| (enc.as_bytes().to_vec(), SharedSecret::new(secret.as_bytes()))))
    }
}

impl Private for x25519::PrivateKey {
    fn decapsulate(&self, enc: &[u8]) -> Option<Outcome<SharedSecret>> {
        Some(DhKemX25519.decap(self, None, enc).map(|secret| SharedSecret::new(secret.as_bytes())))
    }
}

impl<P: mldsa::ParameterSet> Public for mldsa::VerifyingKey<P> {
    fn verifier(&self) -> Option<&dyn Verifier> {
        Some(self)
    }
}

impl<P: mldsa::ParameterSet> Verifier for mldsa::VerifyingKey<P> {
    fn mu_hasher(&self, context: &[u8]) -> Outcome<MuHasher> {
        MuHasher::new(self, context)
    }

    fn mu_of_digest(&self, hash: PreHash, digest: &[u8], context: &[u8]) -> Outcome<Mu> {
        Mu::of_digest(self, hash, digest, context)
    }

    fn verify(&self, mu: &Mu, signature: &[u8]) -> Outcome<()> {
        self.verify_mu(mu, &mldsa::Signature::from_bytes(signature)?)
    }
}

impl<P: mldsa::ParameterSet> Private for mldsa::SigningKey<P> {
    fn sign(&self, mu: &Mu, randomness: &[u8; 32]) -> Option<Outcome<Vec<u8>>> {
        Some(self.sign_mu_with_randomness(mu, randomness).map(|signed| signed.as_bytes().to_vec()))
    }
}
