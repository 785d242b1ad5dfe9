//! The private key and decapsulation.

use super::backend::{Backend, with_backend};
use super::expansion::Expansion;
use super::poly::ENCODED_LEN;
use super::rider::{self, Rider};
use super::{Ciphertext, EncapsulationKey, ExpandedKey, ParameterSet, SharedSecret, hashes, kpke};
use crate::arch::barrier::declassify;
use crate::error::check_length;
use crate::keccak::SHAKE_SUFFIX;
use crate::storage::{Buffer, Zero, wipe};
use crate::{Error, Input, cleared, ct, moved};

/// A private key, together with its public key. Wiped on drop.
///
/// Store it as its 64-byte seed. The expanded form is for software that knows no other.
///
/// ```
/// # #[cfg(feature = "os-random")] {
/// use qedcrypt::mlkem::{DecapsulationKey, MlKem768};
///
/// let key = MlKem768::generate()?;
/// let seed = key.seed().expect("a generated key has a seed");
/// let loaded = DecapsulationKey::<MlKem768>::from_seed(seed);
/// assert_eq!(loaded.encapsulation_key(), key.encapsulation_key());
///
/// let imported = DecapsulationKey::<MlKem768>::from_expanded(key.to_expanded().as_bytes())?;
/// assert_eq!(imported.encapsulation_key(), key.encapsulation_key());
/// assert!(imported.seed().is_none());
/// # }
/// # Ok::<(), qedcrypt::Error>(())
/// ```
#[derive(Clone)]
pub struct DecapsulationKey<P: ParameterSet> {
    pub(super) public: EncapsulationKey<P>,
    /// ŝ, with coefficients in `0..q`.
    pub(crate) s: P::Vector,
    /// `d ‖ z`. Without `has_seed`, d is unknown and left zero.
    pub(crate) seed: [u8; 64],
    pub(super) has_seed: bool,
}

impl<P: ParameterSet> DecapsulationKey<P> {
    /// Derives the key from the seed `d ‖ z` (FIPS 203, Algorithm 16).
    ///
    /// A new seed must come from a cryptographic random source.
    #[must_use]
    pub fn from_seed(seed: &[u8; 64]) -> Self {
        let mut key = Self::BLANK;
        cleared!(MlKemKeyGen<P>, backend => key.derive(backend, seed));
        moved!(key)
    }

    /// Does as [`from_seed`](Self::from_seed), for bytes of unchecked length.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless there are 64 bytes.
    pub fn from_seed_slice(seed: &[u8]) -> Result<Self, Error> {
        check_length(Input::Seed, seed, 64)?;
        let mut key = Self::BLANK;
        cleared!(MlKemKeyGen<P>, backend => key.derive(backend, seed));
        Ok(moved!(key))
    }

    /// Parses a key in the standard's expanded form.
    ///
    /// This makes the checks of FIPS 203, section 7.3, and also checks that all coefficients are
    /// below the modulus. It does not check that the private part belongs to the public part.
    ///
    /// # Errors
    ///
    /// In this order: [`Error::WrongLength`] unless there are
    /// [`P::EXPANDED_KEY_LEN`](ParameterSet::EXPANDED_KEY_LEN) bytes,
    /// [`Error::UnreducedCoefficient`] if a coefficient of either part is 3329 or more, and
    /// [`Error::KeyHashMismatch`] if the stored hash is not that of the public part.
    pub fn from_expanded(bytes: &[u8]) -> Result<Self, Error> {
        check_length(Input::DecapsulationKey, bytes, P::EXPANDED_KEY_LEN)?;
        let mut key = Self::BLANK;
        cleared!(MlKemImport<P>, backend => key.decode(backend, bytes))?;
        Ok(moved!(key))
    }

    /// Returns the seed, unless the key was parsed from the expanded form, which lacks it.
    #[must_use]
    pub fn seed(&self) -> Option<&[u8; 64]> {
        if self.has_seed { Some(&self.seed) } else { None }
    }

    /// Returns the key in the standard's expanded form, `dk_PKE ‖ ek ‖ H(ek) ‖ z`.
    #[must_use]
    pub fn to_expanded(&self) -> ExpandedKey<P> {
        let mut expanded = ExpandedKey::<P>(Zero::ZERO);
        cleared!(MlKemExport, backend => self.encode(backend, expanded.0.as_mut_slice()));
        moved!(expanded)
    }

    /// Returns the public key.
    #[must_use]
    pub fn encapsulation_key(&self) -> &EncapsulationKey<P> {
        &self.public
    }

    /// Returns the secret that `ciphertext` carries (FIPS 203, Algorithm 21).
    ///
    /// A ciphertext that was changed, or made for another key, gives an unrelated secret and no
    /// error. This *implicit rejection* takes the same time as success.
    #[must_use]
    pub fn decapsulate(&self, ciphertext: &Ciphertext<P>) -> SharedSecret {
        cleared!(MlKemDecaps<P>, backend => self.decapsulate_on(backend, ciphertext.as_bytes()))
    }

    /// Storage to be filled with a key.
    pub(super) const BLANK: Self =
        Self { public: EncapsulationKey::BLANK, s: Zero::ZERO, seed: [0; 64], has_seed: false };

    /// Algorithm 16, `ML-KEM.KeyGen_internal(d, z)`.
    fn derive<B: Backend>(&mut self, backend: B, seed: &[u8]) {
        let (mut seeds, mut expansion) = ([0; 64], Expansion::new(0));
        hashes::g(backend.keccak(), &seed[..32], &[P::K as u8], &mut seeds);
        // ρ is part of the public key.
        declassify(&mut seeds[..32]);
        kpke::key_gen(backend, &seeds, &mut expansion, &mut self.public.pke, self.s.as_mut_slice());
        self.public.hash = expansion.finish(backend.keccak(), self.public.as_bytes());
        self.seed.copy_from_slice(seed);
        self.has_seed = true;
        wipe(&mut seeds);
    }

    /// Takes the key from expanded `bytes` of the right length.
    fn decode<B: Backend>(&mut self, backend: B, bytes: &[u8]) -> Result<(), Error> {
        let (s, rest) = bytes.split_at(ENCODED_LEN * P::K);
        let (ek, rest) = rest.split_at(P::ENCAPSULATION_KEY_LEN);
        let (hash, z) = rest.split_at(32);
        let s_is_reduced = kpke::decode_vector(backend, s, self.s.as_mut_slice());
        if !s_is_reduced || !self.public.decode(backend, ek) {
            return Err(Error::UnreducedCoefficient { input: Input::DecapsulationKey });
        }
        if ct::equal_mask(&self.public.hash, hash) == 0 {
            return Err(Error::KeyHashMismatch);
        }
        self.seed[32..].copy_from_slice(z);
        Ok(())
    }

    /// Writes the expanded form.
    fn encode<B: Backend>(&self, backend: B, bytes: &mut [u8]) {
        let ek_start = ENCODED_LEN * P::K;
        let ek_end = ek_start + P::ENCAPSULATION_KEY_LEN;
        kpke::encode_vector(backend, self.s.as_slice(), bytes);
        bytes[ek_start..ek_end].copy_from_slice(self.public.as_bytes());
        bytes[ek_end..ek_end + 32].copy_from_slice(&self.public.hash);
        bytes[ek_end + 32..].copy_from_slice(&self.seed[32..]);
    }

    /// Algorithm 18, `ML-KEM.Decaps_internal(dk, c)`.
    fn decapsulate_on<B: Backend>(&self, backend: B, c: &[u8]) -> SharedSecret {
        let (mut m, mut k_and_r, mut k, mut rejection) = ([0; 32], [0; 64], [0; 32], [0; 32]);
        let mut c_again = P::CiphertextBytes::ZERO;
        kpke::decrypt::<P, B>(backend, self.s.as_slice(), c, &mut m);

        // After its first block, J(z ‖ c) rides beside the hashes of the second encryption.
        let (keccak, (head, rest)) = (backend.keccak(), c.split_at(rider::RATE - 32));
        let mut j = Rider::after(keccak, &self.seed[32..], head);
        hashes::g_beside(keccak, &m, &self.public.hash, &mut j, rest, &mut k_and_r);
        let (key, r) = (&self.public.pke, &k_and_r[32..]);
        kpke::encrypt_beside(backend, key, &m, r, &mut j, rest, c_again.as_mut_slice());
        j.finish(keccak, SHAKE_SUFFIX, rest, &mut rejection);
        k.copy_from_slice(&k_and_r[..32]);

        let secret =
            SharedSecret(ct::select(ct::equal_mask(c, c_again.as_slice()), &k, &rejection));
        wipe(&mut m);
        wipe(&mut k_and_r);
        wipe(&mut k);
        wipe(&mut rejection);
        wipe(&mut c_again);
        secret
    }
}
