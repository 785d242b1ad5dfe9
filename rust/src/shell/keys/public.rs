//! A public key of any algorithm.

use super::algorithm::with_key_type;
use super::file::{Codec, Writer};
use super::operations::{Public, PublicObject, Verifier};
use super::parts::{PrivateParts, PublicParts, for_each_family};
use super::stored::{Secret, Stored};
use super::{Algorithm, Error, KeyFile, Purpose, SharedSecret};
use crate::hpke::kem::AnyPublicKey;
use crate::mldsa::{Mu, MuHasher, PreHash};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt::{self, Debug, Formatter};

/// A public key whose algorithm is known at run time.
///
/// An operation that its algorithm lacks fails with [`Error::WrongPurpose`]. Otherwise each fails
/// with [`Error::Algorithm`] where the typed key's does.
pub struct PublicKey {
    algorithm: Algorithm,
    key: Box<dyn Public>,
}

impl PublicKey {
    /// Parses a key in its standard's encoding, with no file around it.
    ///
    /// # Errors
    ///
    /// Those of the typed key's `from_bytes`.
    pub fn from_bytes(algorithm: Algorithm, bytes: &[u8]) -> Result<Self, Error> {
        Self::load(&Stored { public: Some(bytes), ..Stored::of(algorithm) })
    }

    /// Returns the key's algorithm.
    #[must_use]
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// Returns the key in its standard's encoding.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        self.key.as_bytes()
    }

    /// Returns the typed key, such as a `VerifyingKey<MlDsa65>`, if it is a `K`.
    #[must_use]
    pub fn downcast_ref<K: KeyFile + 'static>(&self) -> Option<&K> {
        (&*self.key as &dyn Any).downcast_ref()
    }

    /// Returns a ciphertext, and the new secret that it carries to the key's owner. X25519 does
    /// this as HPKE's DHKEM(X25519, HKDF-SHA256).
    ///
    /// # Errors
    ///
    /// If the key is for signing, or the operating system gives no randomness.
    #[cfg(feature = "os-random")]
    pub fn encapsulate(&self) -> Result<(Vec<u8>, SharedSecret), Error> {
        let len = self.key.randomness_len().ok_or(self.lacks(Purpose::Encapsulation))?;
        self.encapsulate_deterministic(&super::private::random(len)?)
    }

    /// Encapsulates with the caller's randomness: 32 bytes, but 64 for X-Wing and
    /// [`RANDOMNESS_LEN`](crate::frodokem::ParameterSet::RANDOMNESS_LEN) for FrodoKEM.
    ///
    /// Whoever knows it knows the shared secret: it must come from a cryptographic random source,
    /// stay secret, and be used once.
    ///
    /// # Errors
    ///
    /// If the key is for signing, or `randomness` has the wrong length.
    pub fn encapsulate_deterministic(
        &self,
        randomness: &[u8],
    ) -> Result<(Vec<u8>, SharedSecret), Error> {
        Ok(self.key.encapsulate(randomness).ok_or(self.lacks(Purpose::Encapsulation))??)
    }

    /// Returns how many random bytes an encapsulation takes, unless the key is for signing.
    #[must_use]
    pub fn randomness_len(&self) -> Option<usize> {
        self.key.randomness_len()
    }

    /// Checks a signature of `message`.
    ///
    /// # Errors
    ///
    /// Those of [`mu_hasher`](Self::mu_hasher) and of [`verify_mu`](Self::verify_mu).
    pub fn verify(&self, message: &[u8], context: &[u8], signature: &[u8]) -> Result<(), Error> {
        self.verify_mu(&self.mu_of_message(message, context)?, signature)
    }

    /// Checks a signature of the message or the digest that `mu` stands for.
    ///
    /// # Errors
    ///
    /// Unless the key is for signing, and `signature` has its length and is valid.
    pub fn verify_mu(&self, mu: &Mu, signature: &[u8]) -> Result<(), Error> {
        Ok(self.verifier()?.verify(mu, signature)?)
    }

    /// Starts on the μ of a message that arrives in pieces.
    ///
    /// # Errors
    ///
    /// Unless the key is for signing, and `context` has at most 255 bytes.
    pub fn mu_hasher(&self, context: &[u8]) -> Result<MuHasher, Error> {
        Ok(self.verifier()?.mu_hasher(context)?)
    }

    /// Returns the μ of HashML-DSA, as [`Mu::of_digest`] does.
    ///
    /// # Errors
    ///
    /// Those of [`mu_hasher`](Self::mu_hasher), and if `digest` has the wrong length.
    pub fn mu_of_digest(&self, hash: PreHash, digest: &[u8], context: &[u8]) -> Result<Mu, Error> {
        Ok(self.verifier()?.mu_of_digest(hash, digest, context)?)
    }

    /// Returns a copy of the key for a [`Suite`](crate::hpke::Suite) that is chosen at run time.
    ///
    /// # Errors
    ///
    /// If HPKE has no KEM for the key.
    pub fn to_hpke(&self) -> Result<AnyPublicKey, Error> {
        hpke_key!(self, AnyPublicKey, Clone::clone, self.lacks(Purpose::Hpke))
    }

    pub(super) fn of<K: PublicParts + PublicObject>(key: &K) -> Self {
        Self { algorithm: K::ALGORITHM, key: key.boxed() }
    }

    pub(super) fn mu_of_message(&self, message: &[u8], context: &[u8]) -> Result<Mu, Error> {
        let mut hasher = self.mu_hasher(context)?;
        hasher.update(message);
        Ok(hasher.finalize())
    }

    pub(super) fn lacks(&self, purpose: Purpose) -> Error {
        Error::WrongPurpose { algorithm: self.algorithm, purpose }
    }

    fn verifier(&self) -> Result<&dyn Verifier, Error> {
        self.key.verifier().ok_or(self.lacks(Purpose::Signing))
    }

    /// Has a stack frame of its own, so that the algorithms' temporaries do not add up.
    #[inline(never)]
    fn load_as<K: PublicParts + Public>(stored: &Stored<'_>) -> Result<Self, Error> {
        Ok(Self { algorithm: K::ALGORITHM, key: Box::new(K::load(stored)?) })
    }
}

/// Puts a `$copy` of the typed key in `$key` into its variant of `$Any`, or returns `$error`.
macro_rules! hpke_key {
    ($key:ident, $Any:ident, $copy:path, $error:expr) => {
        hpke_key!($key, $Any, $copy, $error; MlKem512 MlKem768 MlKem1024 XWing DhKemX25519)
    };
    ($key:ident, $Any:ident, $copy:path, $error:expr; $($Variant:ident)*) => {
        $(if let Some(key) = $key.downcast_ref() {
            Ok($Any::$Variant($copy(key)))
        } else)* {
            Err($error)
        }
    };
}
pub(super) use hpke_key;

impl KeyFile for PublicKey {}

impl Codec for PublicKey {
    const PREFERS_PRIVATE: bool = false;

    fn load(stored: &Stored<'_>) -> Result<Self, Error> {
        with_key_type!(stored.algorithm, K => Self::load_as::<<K as PrivateParts>::Public>(stored))
    }

    fn store(&self, write: Writer<'_>) -> Result<Secret, Error> {
        write(Stored { public: Some(self.as_bytes()), ..Stored::of(self.algorithm) })
    }
}

macro_rules! from_typed {
    ([$($generics:tt)*] $Private:ty, $Public:ty) => {
        impl<$($generics)*> From<&$Public> for PublicKey {
            fn from(key: &$Public) -> Self {
                Self::of(key)
            }
        }
    };
}

for_each_family!(from_typed, all);

impl Clone for PublicKey {
    fn clone(&self) -> Self {
        Self { algorithm: self.algorithm, key: self.key.boxed() }
    }
}

impl PartialEq for PublicKey {
    fn eq(&self, other: &Self) -> bool {
        self.algorithm == other.algorithm && self.as_bytes() == other.as_bytes()
    }
}

impl Eq for PublicKey {}

impl Debug for PublicKey {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("PublicKey").field("algorithm", &self.algorithm).finish_non_exhaustive()
    }
}
