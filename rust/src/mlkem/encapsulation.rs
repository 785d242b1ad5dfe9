//! The public key and encapsulation.

use super::backend::{Backend, with_backend};
use super::expansion::Expansion;
use super::kpke::{self, PublicKey};
use super::poly::ENCODED_LEN;
use super::{Ciphertext, ParameterSet, SharedSecret, hashes};
use crate::error::check_length;
use crate::storage::{Buffer, Zero, wipe};
use crate::{Error, Input, ct};

/// A public key, with its matrix expanded and its hash computed.
#[derive(Clone)]
pub struct EncapsulationKey<P: ParameterSet> {
    pub(super) pke: PublicKey<P>,
    /// H(ek).
    pub(super) hash: [u8; 32],
}

impl<P: ParameterSet> EncapsulationKey<P> {
    /// Parses a key, with the checks of FIPS 203, section 7.2.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless there are
    /// [`P::ENCAPSULATION_KEY_LEN`](ParameterSet::ENCAPSULATION_KEY_LEN) bytes, and
    /// [`Error::UnreducedCoefficient`] if a coefficient is 3329 or more.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        check_length(Input::EncapsulationKey, bytes, P::ENCAPSULATION_KEY_LEN)?;
        let mut key = Self::BLANK;
        if with_backend!(backend => key.decode(backend, bytes)) {
            Ok(key)
        } else {
            Err(Error::UnreducedCoefficient { input: Input::EncapsulationKey })
        }
    }

    /// Returns the key in the standard's encoding.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        self.pke.bytes.as_slice()
    }

    /// Encapsulates with the caller's randomness (FIPS 203, Algorithm 17).
    ///
    /// Whoever knows `m` knows the shared secret: it must come from a cryptographic random source,
    /// stay secret, and be used once. Prefer `encapsulate` where there is an operating system.
    #[must_use]
    pub fn encapsulate_deterministic(&self, m: &[u8; 32]) -> (Ciphertext<P>, SharedSecret) {
        let (mut c, mut k) = (Ciphertext::<P>(Zero::ZERO), SharedSecret([0; 32]));
        with_backend!(backend => self.encapsulate_to(backend, m, c.0.as_mut_slice(), &mut k.0));
        (c, k)
    }

    /// Storage to be filled with a key.
    pub(super) const BLANK: Self = Self { pke: PublicKey::BLANK, hash: [0; 32] };

    /// Takes the key from `bytes` of the right length, or returns false if one of its
    /// coefficients is not below q.
    pub(super) fn decode<B: Backend>(&mut self, backend: B, bytes: &[u8]) -> bool {
        if !self.pke.decode(backend, bytes) {
            return false;
        }
        let (rho, mut expansion) = (&bytes[ENCODED_LEN * P::K..], Expansion::new(0));
        expansion.sample_rows(backend, P::K, P::K, rho, bytes, self.pke.matrix.as_mut_slice());
        self.hash = expansion.finish(backend.keccak(), bytes);
        true
    }

    /// Algorithm 17, `ML-KEM.Encaps_internal(ek, m)`. Writes the ciphertext `c` and the secret `k`.
    pub(super) fn encapsulate_to<B: Backend>(
        &self,
        backend: B,
        m: &[u8; 32],
        c: &mut [u8],
        k: &mut [u8; 32],
    ) {
        let mut k_and_r = [0; 64];
        hashes::g(backend.keccak(), m, &self.hash, &mut k_and_r);
        k.copy_from_slice(&k_and_r[..32]);
        kpke::encrypt(backend, &self.pke, m, &k_and_r[32..], c);
        wipe(&mut k_and_r);
    }
}

impl<P: ParameterSet> PartialEq for EncapsulationKey<P> {
    fn eq(&self, other: &Self) -> bool {
        ct::equal_mask(self.as_bytes(), other.as_bytes()) != 0
    }
}

impl<P: ParameterSet> Eq for EncapsulationKey<P> {}
