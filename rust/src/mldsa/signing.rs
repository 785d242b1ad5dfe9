//! The private key: making, importing and exporting it, and the ways to sign.

use super::backend::{DsaBackend, Fields, with_backend};
use super::encoding::{self, T0_LEN, T0_TOP, T1_LEN};
use super::expansion::Expansion;
use super::poly::{Packed, Poly};
use super::{ExpandedKey, MAX_ATTEMPTS, Mu, ParameterSet, Signature, VerifyingKey, sample, signer};
use crate::arch::barrier;
use crate::error::check_length;
use crate::storage::{Buffer, Zero, wipe};
use crate::{Error, Input, cleared, ct, moved};

/// A private key, together with its public key. Wiped on drop.
///
/// Store it as its 32-byte seed. The expanded form is for software that knows no other.
///
/// ```
/// # #[cfg(feature = "os-random")] {
/// use qedcrypt::mldsa::{MlDsa65, SigningKey};
///
/// let key = MlDsa65::generate()?;
/// let loaded = SigningKey::<MlDsa65>::from_seed(key.seed().expect("a generated key has a seed"));
/// assert_eq!(loaded.verifying_key(), key.verifying_key());
///
/// let imported = SigningKey::<MlDsa65>::from_expanded(key.to_expanded().as_bytes())?;
/// assert_eq!(imported.verifying_key(), key.verifying_key());
/// assert!(imported.seed().is_none());
/// # }
/// # Ok::<(), qedcrypt::Error>(())
/// ```
#[derive(Clone)]
pub struct SigningKey<P: ParameterSet> {
    pub(super) public: VerifyingKey<P>,
    /// ŝ₁, and then ŝ₂.
    pub(crate) s: P::Secrets,
    /// t̂₀.
    pub(crate) t0: P::Column,
    /// K, from which signing derives its masks.
    pub(crate) key: [u8; 32],
    /// ξ. Without `has_seed` it is unknown, and left zero.
    pub(crate) seed: [u8; 32],
    has_seed: bool,
}

impl<P: ParameterSet> SigningKey<P> {
    /// Derives the key from its seed (FIPS 204, Algorithm 6).
    ///
    /// A new seed must come from a cryptographic random source.
    #[must_use]
    pub fn from_seed(seed: &[u8; 32]) -> Self {
        let mut key = Self::BLANK;
        cleared!(MlDsaKeyGen, backend => key.derive(backend, seed));
        moved!(key)
    }

    /// Does as [`from_seed`](Self::from_seed), for bytes of unchecked length.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless there are 32 bytes.
    pub fn from_seed_slice(seed: &[u8]) -> Result<Self, Error> {
        check_length(Input::Seed, seed, 32)?;
        let mut key = Self::BLANK;
        cleared!(MlDsaKeyGen, backend => key.derive(backend, seed));
        Ok(moved!(key))
    }

    /// Does as [`from_seed`](Self::from_seed), and builds the key in `slot`, dropping any that was
    /// there. The key is never moved, so it takes no stack and leaves no copy there.
    ///
    /// ```
    /// use qedcrypt::mldsa::{MlDsa87, SigningKey};
    ///
    /// # let seed = [7; 32];
    /// let mut slot = Box::new(None);
    /// SigningKey::<MlDsa87>::from_seed_in_place(&seed, &mut slot);
    /// assert!(slot.is_some());
    /// ```
    pub fn from_seed_in_place(seed: &[u8; 32], slot: &mut Option<Self>) {
        *slot = const { Some(Self::BLANK) };
        if let Some(key) = slot {
            cleared!(MlDsaKeyGen, backend => key.derive(backend, seed));
        }
    }

    /// Parses a key in the standard's expanded form.
    ///
    /// Beyond what the standard asks, this checks the range of the secret vectors, and recomputes
    /// the parts of the key that follow from them.
    ///
    /// # Errors
    ///
    /// In this order: [`Error::WrongLength`] unless there are
    /// [`P::EXPANDED_KEY_LEN`](ParameterSet::EXPANDED_KEY_LEN) bytes,
    /// [`Error::CoefficientOutOfRange`] if a coefficient of s₁ or s₂ is beyond η,
    /// [`Error::InconsistentKey`] if t₀ is wrong, and [`Error::KeyHashMismatch`] if tr is not the
    /// hash of the public key.
    pub fn from_expanded(bytes: &[u8]) -> Result<Self, Error> {
        check_length(Input::SigningKey, bytes, P::EXPANDED_KEY_LEN)?;
        let mut key = Self::BLANK;
        cleared!(MlDsaKeyGen, backend => key.decode(backend, bytes))?;
        Ok(moved!(key))
    }

    /// Returns the seed, unless the key was parsed from the expanded form, which lacks it.
    #[must_use]
    pub fn seed(&self) -> Option<&[u8; 32]> {
        if self.has_seed { Some(&self.seed) } else { None }
    }

    /// Returns the key in the standard's expanded form (Algorithm 24).
    #[must_use]
    pub fn to_expanded(&self) -> ExpandedKey<P> {
        let mut expanded = ExpandedKey::<P>(Zero::ZERO);
        cleared!(MlDsaExport, backend => self.encode(backend, expanded.0.as_mut_slice()));
        moved!(expanded)
    }

    /// Returns the public key.
    #[must_use]
    pub fn verifying_key(&self) -> &VerifyingKey<P> {
        &self.public
    }

    /// Signs `message` with no randomness, so that it always gets the same signature.
    ///
    /// Prefer the hedged `sign`: this variant is more open to fault attacks, and its time tells of
    /// the message (FIPS 204, sections 3.4 and 3.6.3).
    ///
    /// # Errors
    ///
    /// [`Error::TooLong`] if `context` has more than 255 bytes, and otherwise those of
    /// [`sign_mu_with_randomness`](Self::sign_mu_with_randomness).
    pub fn sign_deterministic(
        &self,
        message: &[u8],
        context: &[u8],
    ) -> Result<Signature<P>, Error> {
        self.sign_with_randomness(message, context, &[0; 32])
    }

    /// Signs `message`, hedged with 32 fresh random bytes from the caller (Algorithm 2).
    ///
    /// # Errors
    ///
    /// Those of [`sign_deterministic`](Self::sign_deterministic).
    pub fn sign_with_randomness(
        &self,
        message: &[u8],
        context: &[u8],
        randomness: &[u8; 32],
    ) -> Result<Signature<P>, Error> {
        self.sign_mu_with_randomness(&Mu::of_message(&self.public, message, context)?, randomness)
    }

    /// Does as [`sign_deterministic`](Self::sign_deterministic), for what `mu` stands for.
    ///
    /// # Errors
    ///
    /// Those of [`sign_mu_with_randomness`](Self::sign_mu_with_randomness).
    pub fn sign_mu_deterministic(&self, mu: &Mu) -> Result<Signature<P>, Error> {
        self.sign_mu_with_randomness(mu, &[0; 32])
    }

    /// Does as [`sign_with_randomness`](Self::sign_with_randomness), for what `mu` stands for.
    ///
    /// # Errors
    ///
    /// [`Error::SigningAttemptsExhausted`] after [`MAX_ATTEMPTS`] rejected attempts, which does not
    /// happen on a working processor.
    pub fn sign_mu_with_randomness(
        &self,
        mu: &Mu,
        randomness: &[u8; 32],
    ) -> Result<Signature<P>, Error> {
        cleared!(MlDsaSign<P>, backend => signer::sign(backend, self, mu, randomness, MAX_ATTEMPTS))
    }

    /// Storage to be filled with a key.
    const BLANK: Self = Self {
        public: VerifyingKey::BLANK,
        s: Zero::ZERO,
        t0: Zero::ZERO,
        key: [0; 32],
        seed: [0; 32],
        has_seed: false,
    };

    /// Algorithm 6, `ML-DSA.KeyGen_internal(ξ)`.
    fn derive<B: DsaBackend>(&mut self, backend: B, seed: &[u8]) {
        let mut seeds = [0; 128];
        sample::h(backend.keccak(), seed, &[P::K as u8, P::L as u8], &mut seeds);
        // ρ is part of the public key.
        barrier::declassify(&mut seeds[..32]);
        sample::secrets(backend, P::ETA, &seeds[32..96], self.s.as_mut_slice());
        self.complete(backend, &seeds[..32]);
        for t0 in self.t0.as_mut_slice() {
            backend.ntt(t0);
        }
        self.key.copy_from_slice(&seeds[96..]);
        self.seed.copy_from_slice(seed);
        self.has_seed = true;
        wipe(&mut seeds);
    }

    /// Computes the public key and t₀ from `rho` and from s₁ and s₂, which `s` holds (lines 3 and
    /// 5 to 9). Takes `s` to the NTT domain, but not t₀.
    fn complete<B: DsaBackend>(&mut self, backend: B, rho: &[u8]) {
        self.public.bytes.as_mut_slice()[..32].copy_from_slice(rho);
        let (s1, s2) = self.s.as_mut_slice().split_at_mut(P::L);
        for j in 0..P::L {
            backend.ntt(&mut s1[j]);
        }
        let (mut expansion, mut t1) = (Expansion::new(P::K, P::L), Poly::ZERO);
        for i in 0..P::K {
            let known = &self.public.bytes.as_slice()[..32 + T1_LEN * i];
            expansion.sample_rows(backend, i + 1, known, self.public.matrix.as_mut_slice());
            let t = &mut self.t0.as_mut_slice()[i];
            backend.multiply(self.public.row(i, P::L), s1, t);
            backend.add(t, &s2[i]);
            backend.power2round(t, &mut t1);
            backend.ntt(&mut s2[i]);
            let bytes = &mut self.public.bytes.as_mut_slice()[32 + T1_LEN * i..];
            backend.fields().pack_simple::<10>(&t1, &mut bytes[..T1_LEN]);
            // t₁ is part of the public key.
            barrier::declassify(&mut bytes[..T1_LEN]);
        }
        self.public.finish(backend, &mut expansion);
    }

    /// Fills a blank key from expanded `bytes` of the right length (Algorithm 25).
    fn decode<B: DsaBackend>(&mut self, backend: B, bytes: &[u8]) -> Result<(), Error> {
        let (s, t0) = bytes[128..].split_at(P::S_LEN * (P::L + P::K));
        let mut padded = Packed::ZERO;
        let mut excess = 0;
        for j in 0..P::L + P::K {
            let f = &mut self.s.as_mut_slice()[j];
            let packed = encoding::pad(&s[P::S_LEN * j..P::S_LEN * (j + 1)], &mut padded);
            encoding::unpack_s::<P, B::Fields>(backend.fields(), packed, f);
            excess |= backend.reaches(f, P::ETA + 1);
        }
        wipe(&mut padded);
        // Each verdict reaches the caller as an error. Which coefficient is at fault stays hidden.
        if !ct::verify(&[excess], &[0]) {
            return Err(Error::CoefficientOutOfRange { input: Input::SigningKey });
        }
        let mut rho = [0; 32];
        rho.copy_from_slice(&bytes[..32]);
        // ρ is part of the public key.
        barrier::declassify(&mut rho);
        self.complete(backend, &rho);
        if !self.finish_t0(backend, t0) {
            return Err(Error::InconsistentKey);
        }
        if !ct::verify(&self.public.hash, &bytes[64..128]) {
            return Err(Error::KeyHashMismatch);
        }
        self.key.copy_from_slice(&bytes[32..64]);
        Ok(())
    }

    /// Takes t₀ to the NTT domain, and returns whether `bytes` encode it.
    fn finish_t0<B: DsaBackend>(&mut self, backend: B, bytes: &[u8]) -> bool {
        let (mut padded, mut stored) = (Packed::ZERO, Poly::ZERO);
        let mut difference = 0;
        for i in 0..P::K {
            let t0 = &mut self.t0.as_mut_slice()[i];
            let packed = encoding::pad(&bytes[T0_LEN * i..T0_LEN * (i + 1)], &mut padded);
            backend.fields().unpack::<13>(packed, T0_TOP, &mut stored);
            backend.subtract(&mut stored, t0);
            difference |= backend.reaches(&stored, 1);
            backend.ntt(t0);
        }
        wipe(&mut padded);
        wipe(&mut stored);
        ct::verify(&[difference], &[0])
    }

    /// Writes the expanded form. Multiplying by 1 takes each polynomial out of the NTT domain.
    fn encode<B: DsaBackend>(&self, backend: B, bytes: &mut [u8]) {
        bytes[..32].copy_from_slice(&self.public.as_bytes()[..32]);
        bytes[32..64].copy_from_slice(&self.key);
        bytes[64..128].copy_from_slice(&self.public.hash);
        let (s, t0) = bytes[128..].split_at_mut(P::S_LEN * (P::L + P::K));
        let (one, mut f) = ([Poly([1; 256])], Poly::ZERO);
        for j in 0..P::L + P::K {
            backend.multiply(&one, &self.s.as_slice()[j..], &mut f);
            encoding::pack_s::<P, B::Fields>(backend.fields(), &f, &mut s[P::S_LEN * j..]);
        }
        for i in 0..P::K {
            backend.multiply(&one, &self.t0.as_slice()[i..], &mut f);
            backend.fields().pack::<13>(&f, T0_TOP, &mut t0[T0_LEN * i..]);
        }
        wipe(&mut f);
    }
}
