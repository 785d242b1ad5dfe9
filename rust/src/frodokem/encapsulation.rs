//! The public key and encapsulation.

use super::backend::{MatrixBackend, with_backend};
use super::params::MAX_SECRET_LEN;
use super::shake::hash;
use super::{Ciphertext, ParameterSet, SharedSecret, pke};
use crate::error::check_length;
use crate::storage::{Buffer, Zero, wipe};
use crate::{Error, Input, cleared, ct};

/// A public key, with its hash computed.
///
/// A key of an ephemeral parameter set must give fewer than 256 ciphertexts in all.
#[derive(Clone)]
pub struct EncapsulationKey<P: ParameterSet> {
    /// `seedA ‖ b`.
    pub(super) bytes: P::EncapsulationKeyBytes,
    /// pkh.
    pub(super) hash: P::SecretBytes,
}

impl<P: ParameterSet> EncapsulationKey<P> {
    /// Parses a key. Any bytes of the right length are one.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless there are
    /// [`P::ENCAPSULATION_KEY_LEN`](ParameterSet::ENCAPSULATION_KEY_LEN) bytes.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        check_length(Input::EncapsulationKey, bytes, P::ENCAPSULATION_KEY_LEN)?;
        let mut key = Self::BLANK;
        key.bytes.as_mut_slice().copy_from_slice(bytes);
        with_backend!(backend => key.compute_hash(backend));
        Ok(key)
    }

    /// Returns the key in the draft's encoding.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        self.bytes.as_slice()
    }

    /// Encapsulates with the caller's randomness, `u ‖ salt`.
    ///
    /// Whoever knows it knows the shared secret: it must come from a cryptographic random source,
    /// stay secret, and be used once. Prefer `encapsulate` where there is an operating system.
    #[must_use]
    pub fn encapsulate_deterministic(
        &self,
        randomness: &P::Randomness,
    ) -> (Ciphertext<P>, SharedSecret<P>) {
        cleared!(FrodoEncaps<P>, backend => self.encapsulate_on(backend, randomness.as_slice()))
    }

    /// Does as [`encapsulate_deterministic`](Self::encapsulate_deterministic), for bytes of
    /// unchecked length.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless there are
    /// [`P::RANDOMNESS_LEN`](ParameterSet::RANDOMNESS_LEN) bytes.
    pub fn encapsulate_deterministic_slice(
        &self,
        randomness: &[u8],
    ) -> Result<(Ciphertext<P>, SharedSecret<P>), Error> {
        check_length(Input::Randomness, randomness, P::RANDOMNESS_LEN)?;
        cleared!(
            FrodoEncaps<P>,
            Ok(with_backend!(backend => self.encapsulate_on(backend, randomness)))
        )
    }

    /// Storage to be filled with a key.
    pub(super) const BLANK: Self = Self { bytes: Zero::ZERO, hash: Zero::ZERO };

    /// Sets the hash to that of the bytes.
    pub(super) fn compute_hash<B: MatrixBackend>(&mut self, backend: B) {
        hash::<P, B>(backend, self.bytes.as_slice(), &[], self.hash.as_mut_slice());
    }

    /// The draft's "Encapsulation", from `u ‖ salt`.
    fn encapsulate_on<B: MatrixBackend>(
        &self,
        backend: B,
        randomness: &[u8],
    ) -> (Ciphertext<P>, SharedSecret<P>) {
        let (mut c, mut ss) = (Ciphertext::<P>(Zero::ZERO), SharedSecret::<P>(Zero::ZERO));
        let mut k = P::SecretBytes::ZERO;
        self.encrypt(backend, randomness, c.0.as_mut_slice(), k.as_mut_slice());
        hash::<P, B>(backend, c.as_bytes(), k.as_slice(), ss.0.as_mut_slice());
        wipe(&mut k);
        (c, ss)
    }

    /// The steps that decapsulation repeats: from `u ‖ salt`, writes `c₁ ‖ c₂ ‖ salt` and `k`.
    pub(super) fn encrypt<B: MatrixBackend>(
        &self,
        backend: B,
        randomness: &[u8],
        c: &mut [u8],
        k: &mut [u8],
    ) {
        let (u, salt) = randomness.split_at(P::SHARED_SECRET_LEN);
        let mut derived = [0; 3 * MAX_SECRET_LEN];
        let len = P::SEED_SE_LEN + P::SHARED_SECRET_LEN;
        hash::<P, B>(backend, self.hash.as_slice(), randomness, &mut derived[..len]);
        k.copy_from_slice(&derived[P::SEED_SE_LEN..len]);
        let (c1_and_c2, c_salt) = c.split_at_mut(P::CIPHERTEXT_LEN - P::SALT_LEN);
        pke::encrypt::<P, B>(backend, self.as_bytes(), u, &derived[..P::SEED_SE_LEN], c1_and_c2);
        c_salt.copy_from_slice(salt);
        wipe(&mut derived);
    }
}

impl<P: ParameterSet> PartialEq for EncapsulationKey<P> {
    fn eq(&self, other: &Self) -> bool {
        ct::equal_mask(self.as_bytes(), other.as_bytes()) != 0
    }
}

impl<P: ParameterSet> Eq for EncapsulationKey<P> {}
