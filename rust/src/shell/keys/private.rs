//! A private key of any algorithm.

use super::algorithm::with_key_type;
use super::file::{Codec, Writer, encode};
use super::operations::{Private, PublicObject};
use super::parts::{Parser, PrivateParts, for_each_family};
use super::public::hpke_key;
use super::stored::{Secret, Stored};
use super::{Algorithm, Encoding, Error, Form, KeyFile, PublicKey, Purpose, SharedSecret};
use crate::hpke::kem::AnyPrivateKey;
use crate::mldsa::Mu;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt::{self, Debug, Formatter};
use zeroize::Zeroizing;

/// A private key whose algorithm is known at run time, with its public key. Wiped on drop.
///
/// An operation that its algorithm lacks fails with [`Error::WrongPurpose`]. Otherwise each fails
/// with [`Error::Algorithm`] where the typed key's does.
pub struct PrivateKey {
    key: Box<dyn Private>,
    public: PublicKey,
}

impl Algorithm {
    /// Returns the length of a private key's seed, in bytes.
    #[must_use]
    pub fn seed_len(self) -> usize {
        with_key_type!(self, K => <K as PrivateParts>::SEED_LEN)
    }
}

/// Returns `len` bytes from the operating system.
#[cfg(feature = "os-random")]
pub(super) fn random(len: usize) -> Result<Secret, Error> {
    let mut bytes = Secret::new(alloc::vec![0; len]);
    crate::shell::random::system::fill(&mut bytes)?;
    Ok(bytes)
}

impl PrivateKey {
    /// Generates a key from the operating system's randomness.
    ///
    /// # Errors
    ///
    /// If the operating system gives none.
    #[cfg(feature = "os-random")]
    pub fn generate(algorithm: Algorithm) -> Result<Self, Error> {
        Self::from_seed(algorithm, &random(algorithm.seed_len())?)
    }

    /// Derives the key from its seed. A new one must come from a cryptographic random source.
    ///
    /// # Errors
    ///
    /// Unless `seed` has [`Algorithm::seed_len`] bytes.
    pub fn from_seed(algorithm: Algorithm, seed: &[u8]) -> Result<Self, Error> {
        Self::load(&Stored { seed: Some(seed), ..Stored::of(algorithm) })
    }

    /// Parses a key in its standard's expanded form, with the checks that a file gets.
    ///
    /// # Errors
    ///
    /// [`Error::MissingForm`] for X25519 and X-Wing, and if a check fails.
    pub fn from_expanded(algorithm: Algorithm, bytes: &[u8]) -> Result<Self, Error> {
        Self::load(&Stored { expanded: Some(bytes), ..Stored::of(algorithm) })
    }

    /// Returns the key's algorithm.
    #[must_use]
    pub fn algorithm(&self) -> Algorithm {
        self.public.algorithm()
    }

    /// Returns the public key.
    #[must_use]
    pub fn public_key(&self) -> &PublicKey {
        &self.public
    }

    /// Returns the seed, unless the key came in expanded form alone.
    #[must_use]
    pub fn seed(&self) -> Option<&[u8]> {
        self.key.seed_bytes()
    }

    /// Returns the key in its standard's expanded form. X25519 and X-Wing have none.
    #[must_use]
    pub fn to_expanded(&self) -> Option<Zeroizing<Vec<u8>>> {
        self.key.expanded_bytes()
    }

    /// Returns the bytes of a file with this key in `form`.
    ///
    /// # Errors
    ///
    /// [`Error::MissingForm`] if the key lacks a part that `form` has.
    pub fn to_file_bytes_as(
        &self,
        form: Form,
        encoding: Encoding,
    ) -> Result<Zeroizing<Vec<u8>>, Error> {
        self.key.write(Some(form), &|stored| encode(stored, encoding))
    }

    /// Returns the typed key, such as a `SigningKey<MlDsa65>`, if it is a `K`.
    #[must_use]
    pub fn downcast_ref<K: KeyFile + 'static>(&self) -> Option<&K> {
        (&*self.key as &dyn Any).downcast_ref()
    }

    /// Returns the secret that `ciphertext` carries. One that was changed, or made for another key,
    /// gives an unrelated secret and no error.
    ///
    /// # Errors
    ///
    /// If the key is for signing, `ciphertext` has the wrong length, or with X25519 a low order.
    pub fn decapsulate(&self, ciphertext: &[u8]) -> Result<SharedSecret, Error> {
        Ok(self.key.decapsulate(ciphertext).ok_or(self.public.lacks(Purpose::Encapsulation))??)
    }

    /// Signs `message`, hedged with the operating system's randomness.
    ///
    /// # Errors
    ///
    /// Those of [`PublicKey::mu_hasher`] and of [`sign_mu`](Self::sign_mu).
    #[cfg(feature = "os-random")]
    pub fn sign(&self, message: &[u8], context: &[u8]) -> Result<Vec<u8>, Error> {
        self.sign_mu(&self.public.mu_of_message(message, context)?)
    }

    /// Does as [`sign`](Self::sign), for the message or the digest that `mu` stands for.
    ///
    /// # Errors
    ///
    /// Unless the key is for signing, and the operating system gives randomness.
    #[cfg(feature = "os-random")]
    pub fn sign_mu(&self, mu: &Mu) -> Result<Vec<u8>, Error> {
        let mut randomness = Zeroizing::new([0; 32]);
        crate::shell::random::system::fill(&mut *randomness)?;
        self.sign_mu_with_randomness(mu, &randomness)
    }

    /// Signs what `mu` stands for, hedged with 32 fresh random bytes from the caller. With 32
    /// zeros, this is the standard's deterministic variant.
    ///
    /// # Errors
    ///
    /// Unless the key is for signing.
    pub fn sign_mu_with_randomness(
        &self,
        mu: &Mu,
        randomness: &[u8; 32],
    ) -> Result<Vec<u8>, Error> {
        Ok(self.key.sign(mu, randomness).ok_or(self.public.lacks(Purpose::Signing))??)
    }

    /// Returns a copy of the key for a [`Suite`](crate::hpke::Suite) that is chosen at run time.
    ///
    /// # Errors
    ///
    /// If HPKE has no KEM for the key.
    pub fn to_hpke(&self) -> Result<AnyPrivateKey, Error> {
        crate::cleared!(
            Boxing<AnyPrivateKey>,
            hpke_key!(self, AnyPrivateKey, copy, self.public.lacks(Purpose::Hpke))
        )
    }

    fn of<K: PrivateParts<Public: PublicObject> + Private>(key: Box<K>) -> Self {
        Self { public: PublicKey::of(key.public()), key }
    }

    fn load_as<K: PrivateParts<Public: PublicObject> + Private>(
        stored: &Stored<'_>,
    ) -> Result<Self, Error> {
        let (parse, bytes) = K::source(stored)?;
        crate::cleared!(Boxing<K>, {
            let key = boxed(parse, bytes)?;
            key.check(stored)?;
            Ok(Self::of(key))
        })
    }
}

/// Has the only frame that holds the key itself, which can take 90 KiB.
#[inline(never)]
fn boxed<K>(parse: Parser<K>, bytes: &[u8]) -> Result<Box<K>, crate::Error> {
    parse(bytes).map(Box::new)
}

/// Copies a key in one step. `Clone` goes through temporaries, deeper than the stack is cleared.
#[cfg(not(debug_assertions))]
#[inline(always)]
fn copy<K: crate::arch::barrier::Flat>(key: &K) -> K {
    key.duplicate()
}

#[cfg(debug_assertions)]
fn copy<K: Clone>(key: &K) -> K {
    key.clone()
}

impl KeyFile for PrivateKey {}

impl Codec for PrivateKey {
    const PREFERS_PRIVATE: bool = true;

    fn load(stored: &Stored<'_>) -> Result<Self, Error> {
        with_key_type!(stored.algorithm, K => Self::load_as::<K>(stored))
    }

    fn store(&self, write: Writer<'_>) -> Result<Secret, Error> {
        self.key.write(None, write)
    }
}

macro_rules! from_typed {
    ([$($generics:tt)*] $Private:ty, $Public:ty) => {
        impl<$($generics)*> From<&$Private> for PrivateKey {
            fn from(key: &$Private) -> Self {
                crate::cleared!(Boxing<$Private>, Self::of(Box::new(copy(key))))
            }
        }
    };
}

for_each_family!(from_typed, all);

impl Debug for PrivateKey {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("PrivateKey").field("algorithm", &self.algorithm()).finish_non_exhaustive()
    }
}
