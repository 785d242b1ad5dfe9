//! The public key and verification.

use super::backend::{DsaBackend, Fields, with_backend};
use super::encoding::{self, EncodedW1, T1_LEN};
use super::expansion::Expansion;
use super::kernels::rounding::use_hint;
use super::poly::{DROPPED_BITS, Packed, Poly};
use super::{Mu, ParameterSet, Signature, sample};
use crate::error::check_length;
use crate::storage::{Buffer, Zero, wipe};
use crate::{Error, Input, ct};

/// A public key.
#[derive(Clone)]
pub struct VerifyingKey<P: ParameterSet> {
    /// Each row of Â, in `0..q`, followed by its entry of NTT(−t₁).
    pub(super) matrix: P::Matrix,
    /// ρ, and then t₁.
    pub(super) bytes: P::VerifyingKeyBytes,
    /// tr, the hash of `bytes`.
    pub(super) hash: [u8; 64],
}

impl<P: ParameterSet> VerifyingKey<P> {
    /// Parses a key. Any bytes of the right length are one.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] unless there are
    /// [`P::VERIFYING_KEY_LEN`](ParameterSet::VERIFYING_KEY_LEN) bytes.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        check_length(Input::VerifyingKey, bytes, P::VERIFYING_KEY_LEN)?;
        let mut key = Self::BLANK;
        with_backend!(backend => key.decode(backend, bytes));
        Ok(key)
    }

    /// Does as [`from_bytes`](Self::from_bytes), and builds the key in `slot`, so that it takes no
    /// stack.
    ///
    /// # Errors
    ///
    /// Those of `from_bytes`, which leave `slot` as it was.
    pub fn from_bytes_in_place(bytes: &[u8], slot: &mut Option<Self>) -> Result<(), Error> {
        check_length(Input::VerifyingKey, bytes, P::VERIFYING_KEY_LEN)?;
        *slot = const { Some(Self::BLANK) };
        if let Some(key) = slot {
            with_backend!(backend => key.decode(backend, bytes));
        }
        Ok(())
    }

    /// Returns the bytes to publish.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        self.bytes.as_slice()
    }

    /// Checks a signature of `message` (FIPS 204, Algorithm 3).
    ///
    /// # Errors
    ///
    /// [`Error::TooLong`] if `context` has more than 255 bytes, and otherwise
    /// [`Error::InvalidSignature`] unless the signature is valid.
    pub fn verify(
        &self,
        message: &[u8],
        context: &[u8],
        signature: &Signature<P>,
    ) -> Result<(), Error> {
        self.verify_mu(&Mu::of_message(self, message, context)?, signature)
    }

    /// Checks a signature of the message or the digest that `mu` stands for.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidSignature`] unless the signature is valid.
    pub fn verify_mu(&self, mu: &Mu, signature: &Signature<P>) -> Result<(), Error> {
        let is_valid =
            with_backend!(backend => self.accepts(backend, mu.as_bytes(), signature.as_bytes()));
        if is_valid { Ok(()) } else { Err(Error::InvalidSignature) }
    }

    /// Storage to be filled with a key.
    pub(super) const BLANK: Self = Self { matrix: Zero::ZERO, bytes: Zero::ZERO, hash: [0; 64] };

    /// Takes the key from `bytes` of the right length.
    fn decode<B: DsaBackend>(&mut self, backend: B, bytes: &[u8]) {
        self.bytes.as_mut_slice().copy_from_slice(bytes);
        let mut expansion = Expansion::new(P::K, P::L);
        expansion.sample_rows(backend, P::K, bytes, self.matrix.as_mut_slice());
        self.finish(backend, &mut expansion);
    }

    /// Computes NTT(−t₁) and tr from `bytes`, once `expansion` has made Â.
    pub(super) fn finish<B: DsaBackend>(&mut self, backend: B, expansion: &mut Expansion) {
        let mut padded = Packed::ZERO;
        for i in 0..P::K {
            let bytes = &self.bytes.as_slice()[32 + T1_LEN * i..32 + T1_LEN * (i + 1)];
            let entry = &mut self.matrix.as_mut_slice()[(P::L + 1) * i + P::L];
            backend.fields().unpack::<10>(encoding::pad(bytes, &mut padded), 0, entry);
            backend.ntt(entry);
        }
        expansion.finish(backend.keccak(), self.bytes.as_slice(), &mut self.hash);
    }

    /// Returns the first `len` entries of row `i`.
    #[inline(always)]
    pub(super) fn row(&self, i: usize, len: usize) -> &[Poly] {
        &self.matrix.as_slice()[(P::L + 1) * i..(P::L + 1) * i + len]
    }

    /// Algorithm 8, `ML-DSA.Verify_internal`, from μ on.
    fn accepts<B: DsaBackend>(&self, backend: B, mu: &[u8; 64], signature: &[u8]) -> bool {
        let (mut w1, mut recomputed) = (EncodedW1::ZERO, [0; 64]);
        if !self.recover(backend, signature, &mut w1) {
            return false;
        }
        let expected = &mut recomputed[..P::COMMITMENT_LEN];
        sample::h(backend.keccak(), mu, &w1[..P::W1_LEN * P::K], expected);
        let is_valid = ct::verify(&signature[..P::COMMITMENT_LEN], expected);
        // Section 3.6.3: a signature can be a bearer token, and a message confidential.
        wipe(&mut w1);
        wipe(&mut recomputed);
        is_valid
    }

    /// Writes `w1Encode(w₁′)`, or returns false if the hint is malformed or z is too large.
    pub(super) fn recover<B: DsaBackend>(
        &self,
        backend: B,
        signature: &[u8],
        w1: &mut EncodedW1,
    ) -> bool {
        let (commitment, rest) = signature.split_at(P::COMMITMENT_LEN);
        let (z, hint) = rest.split_at(P::Z_LEN * P::L);
        if !encoding::is_hint(P::OMEGA, hint) {
            return false;
        }
        let mut vector = P::Row::ZERO;
        let is_short = Self::load(backend, commitment, z, vector.as_mut_slice());
        if is_short {
            self.reconstruct(backend, vector.as_slice(), hint, w1);
        }
        wipe(&mut vector);
        is_short
    }

    /// Sets `vector` to NTT(z) followed by NTT(2ᵈ · c), and returns whether ‖z‖ is below γ₁ − β.
    fn load<B: DsaBackend>(backend: B, commitment: &[u8], z: &[u8], vector: &mut [Poly]) -> bool {
        let mut padded = Packed::ZERO;
        let mut excess = 0;
        for j in 0..P::L {
            let bytes = encoding::pad(&z[P::Z_LEN * j..P::Z_LEN * (j + 1)], &mut padded);
            encoding::unpack_z::<P, B::Fields>(backend.fields(), bytes, &mut vector[j]);
            excess |= backend.reaches(&vector[j], P::GAMMA1 - P::BETA);
            backend.ntt(&mut vector[j]);
        }
        sample::in_ball(backend.keccak(), P::TAU, commitment, 1 << DROPPED_BITS, &mut vector[P::L]);
        backend.ntt(&mut vector[P::L]);
        wipe(&mut padded);
        excess == 0
    }

    /// Writes `w1Encode(w₁′)` (lines 9 to 12), for a well-formed `hint`.
    fn reconstruct<B: DsaBackend>(
        &self,
        backend: B,
        vector: &[Poly],
        hint: &[u8],
        w1: &mut EncodedW1,
    ) {
        let (mut w, mut high, mut low) = (Poly::ZERO, Poly::ZERO, Poly::ZERO);
        let mut start = 0;
        for i in 0..P::K {
            backend.multiply(self.row(i, P::L + 1), vector, &mut w);
            backend.decompose(P::GAMMA2, &w, &mut high, &mut low);
            let end = usize::from(hint[P::OMEGA + i]);
            for index in start..end {
                let j = usize::from(hint[index]);
                high.0[j] = use_hint(P::GAMMA2, high.0[j], low.0[j]);
            }
            start = end;
            encoding::pack_w1::<P, B::Fields>(backend.fields(), &high, i, w1);
        }
        wipe(&mut w);
        wipe(&mut high);
        wipe(&mut low);
    }
}

impl<P: ParameterSet> PartialEq for VerifyingKey<P> {
    fn eq(&self, other: &Self) -> bool {
        ct::equal_mask(self.as_bytes(), other.as_bytes()) != 0
    }
}

impl<P: ParameterSet> Eq for VerifyingKey<P> {}
