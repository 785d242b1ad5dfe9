//! The signing loop (FIPS 204, Algorithm 7).
//!
//! Whether an attempt is rejected shows in the time of any implementation, and the standard holds
//! that this tells of the message but not of the key (section 3.6.3). The same goes for which
//! polynomial is at fault, so an attempt stops at the first. No coefficient's value or sign leaks.

use super::backend::DsaBackend;
use super::encoding::{self, EncodedW1};
use super::poly::Poly;
use super::sample::{self, Masks};
use super::{Mu, ParameterSet, Signature, SigningKey};
use crate::Error;
use crate::arch::barrier;
use crate::storage::{Buffer, Zero, wipe};

/// Signs with up to `attempts` attempts, which is at most 9,000.
pub(super) fn sign<P: ParameterSet, B: DsaBackend>(
    backend: B,
    key: &SigningKey<P>,
    mu: &Mu,
    randomness: &[u8; 32],
    attempts: usize,
) -> Result<Signature<P>, Error> {
    let mut attempt = Attempt::<P>::ZERO;
    let mut seeds = [0; 64];
    seeds[..32].copy_from_slice(&key.key);
    seeds[32..].copy_from_slice(randomness);
    sample::h(backend.keccak(), &seeds, mu.as_bytes(), &mut attempt.masks.seed);
    wipe(&mut seeds);

    let mut result = Err(Error::SigningAttemptsExhausted);
    for number in 0..attempts {
        let kappa = P::L * number;
        attempt.commit(backend, key, mu, kappa);
        // The check on r₀ fails most often, so it comes first.
        if attempt.subtract_cs2(backend, key)
            && attempt.respond(backend, key, kappa)
            && attempt.make_hint(backend, key)
        {
            result = Ok(attempt.encode(backend));
            break;
        }
    }
    wipe(&mut attempt);
    result
}

/// The working values of signing.
#[derive(Clone, Copy)]
struct Attempt<P: ParameterSet> {
    masks: Masks,
    /// NTT(y), which z replaces, and then ĉ.
    vector: P::Row,
    /// w, and then w − cs₂.
    w: P::Column,
    w1: EncodedW1,
    /// c̃, in the first λ/4 bytes.
    commitment: [u8; 64],
    hints: P::Hints,
    product: Poly,
    high: Poly,
    low: Poly,
}

impl<P: ParameterSet> Zero for Attempt<P> {
    const ZERO: Self = Self {
        masks: Zero::ZERO,
        vector: Zero::ZERO,
        w: Zero::ZERO,
        w1: Zero::ZERO,
        commitment: Zero::ZERO,
        hints: Zero::ZERO,
        product: Zero::ZERO,
        high: Zero::ZERO,
        low: Zero::ZERO,
    };
}

impl<P: ParameterSet> Attempt<P> {
    /// Computes w, c̃ and ĉ (lines 11 to 17).
    fn commit<B: DsaBackend>(&mut self, backend: B, key: &SigningKey<P>, mu: &Mu, kappa: usize) {
        self.masks.make_until(backend, kappa + P::L);
        let (vector, w) = (self.vector.as_mut_slice(), self.w.as_mut_slice());
        for j in 0..P::L {
            let bytes = self.masks.get(kappa + j);
            encoding::unpack_z::<P, B::Fields>(backend.fields(), bytes, &mut vector[j]);
            backend.ntt(&mut vector[j]);
        }
        for i in 0..P::K {
            backend.multiply(key.public.row(i, P::L), vector, &mut w[i]);
            backend.decompose(P::GAMMA2, &w[i], &mut self.high, &mut self.low);
            encoding::pack_w1::<P, B::Fields>(backend.fields(), &self.high, i, &mut self.w1);
        }
        let commitment = &mut self.commitment[..P::COMMITMENT_LEN];
        sample::h(backend.keccak(), mu.as_bytes(), &self.w1[..P::W1_LEN * P::K], commitment);
        // c̃ is a hash of values that come from y and the public matrix alone. Without the
        // response, which a rejected attempt never shows, it says nothing of s₁ or s₂.
        barrier::declassify(commitment);
        sample::in_ball(backend.keccak(), P::TAU, commitment, 1, &mut vector[P::L]);
        backend.ntt(&mut vector[P::L]);
    }

    /// Sets `product` to c times the polynomial whose NTT is the first of `factor`.
    #[inline(always)]
    fn multiply_by_c<B: DsaBackend>(&mut self, backend: B, factor: &[Poly]) {
        backend.multiply(&self.vector.as_slice()[P::L..], factor, &mut self.product);
    }

    /// Computes w − cs₂, unless ‖r₀‖ is too large (lines 19, 21 and 23).
    fn subtract_cs2<B: DsaBackend>(&mut self, backend: B, key: &SigningKey<P>) -> bool {
        for i in 0..P::K {
            self.multiply_by_c(backend, &key.s.as_slice()[P::L + i..]);
            let w = &mut self.w.as_mut_slice()[i];
            backend.subtract(w, &self.product);
            backend.decompose(P::GAMMA2, w, &mut self.high, &mut self.low);
            if is_rejected(backend.reaches(&self.low, P::GAMMA2 - P::BETA)) {
                return false;
            }
        }
        true
    }

    /// Computes z, unless ‖z‖ is too large (lines 18, 20 and 23).
    fn respond<B: DsaBackend>(&mut self, backend: B, key: &SigningKey<P>, kappa: usize) -> bool {
        for j in 0..P::L {
            self.multiply_by_c(backend, &key.s.as_slice()[j..]);
            let z = &mut self.vector.as_mut_slice()[j];
            encoding::unpack_z::<P, B::Fields>(backend.fields(), self.masks.get(kappa + j), z);
            backend.add(z, &self.product);
            if is_rejected(backend.reaches(z, P::GAMMA1 - P::BETA)) {
                return false;
            }
        }
        true
    }

    /// Computes the hint, unless it has too many ones or ‖ct₀‖ is too large (lines 25 to 28).
    fn make_hint<B: DsaBackend>(&mut self, backend: B, key: &SigningKey<P>) -> bool {
        let (mut excess, mut ones) = (0, 0);
        let mut moved = Poly::ZERO;
        for i in 0..P::K {
            self.multiply_by_c(backend, &key.t0.as_slice()[i..]);
            excess |= backend.reaches(&self.product, P::GAMMA2);
            let w = &self.w.as_slice()[i];
            backend.add(&mut self.product, w);
            backend.decompose(P::GAMMA2, w, &mut self.high, &mut self.low);
            backend.decompose(P::GAMMA2, &self.product, &mut moved, &mut self.low);
            let count = backend.differences(&self.high, &moved, &mut self.hints.as_mut_slice()[i]);
            ones = count.wrapping_add(ones);
        }
        wipe(&mut moved);
        let too_many = (P::OMEGA.wrapping_sub(ones) as u32 >> 31) as u8;
        !is_rejected(excess | too_many)
    }

    /// Returns the signature of an attempt that has passed (Algorithm 26).
    fn encode<B: DsaBackend>(&mut self, backend: B) -> Signature<P> {
        let mut signature = Signature::<P>(Zero::ZERO);
        let (commitment, rest) = signature.0.as_mut_slice().split_at_mut(P::COMMITMENT_LEN);
        let (z, hint) = rest.split_at_mut(P::Z_LEN * P::L);
        commitment.copy_from_slice(&self.commitment[..P::COMMITMENT_LEN]);
        for j in 0..P::L {
            let f = &self.vector.as_slice()[j];
            encoding::pack_z::<P, B::Fields>(backend.fields(), f, &mut z[P::Z_LEN * j..]);
        }
        // The hint is now part of the signature.
        for hint in self.hints.as_mut_slice() {
            barrier::declassify(hint);
        }
        encoding::pack_hint(P::OMEGA, self.hints.as_slice(), hint);
        signature
    }
}

/// Makes the verdict of a check public.
#[inline(always)]
fn is_rejected(flag: u8) -> bool {
    let mut verdict = [flag];
    barrier::declassify(&mut verdict);
    verdict[0] != 0
}
