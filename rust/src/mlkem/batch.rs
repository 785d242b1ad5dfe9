//! Operations on many keys at once. Each *group* of up to eight shares the lanes of its hashes.

use super::backend::{Backend, with_backend};
use super::expansion::{Expansion, Tails};
use super::kpke::{self, PublicKey};
use super::poly::ENCODED_LEN;
use super::{Ciphertext, DecapsulationKey, EncapsulationKey, ParameterSet, SharedSecret, hashes};
use crate::arch::barrier::declassify;
use crate::error::{check_count, check_length};
use crate::keccak::BATCH;
use crate::keccak::batch::{EMPTY, Parts};
use crate::storage::{Buffer, Zero, wipe};
use crate::{Error, Input, cleared, ct};

/// What parsing a key and encapsulating to it gives.
pub type Encapsulated<P> = Result<(Ciphertext<P>, SharedSecret), Error>;

impl<P: ParameterSet> DecapsulationKey<P> {
    /// Sets each `keys[i]` to [`from_seed`](Self::from_seed) of `seeds[i]`.
    ///
    /// # Errors
    ///
    /// [`Error::WrongCount`] unless there are as many `keys` as `seeds`. Nothing is then written.
    pub fn from_seed_batch(seeds: &[[u8; 64]], keys: &mut [Option<Self>]) -> Result<(), Error> {
        check_count(seeds.len(), keys.len())?;
        cleared!(MlKemKeyGenBatch<P>, backend => Self::derive_all(backend, seeds, keys));
        Ok(())
    }

    /// Sets each `secrets[i]` to what the key of `pairs[i]` gives when it
    /// [decapsulates](Self::decapsulate) the ciphertext beside it. A key may be in many pairs.
    ///
    /// # Errors
    ///
    /// [`Error::WrongCount`] unless there are as many `secrets` as `pairs`. Nothing is then written.
    pub fn decapsulate_batch(
        pairs: &[(&Self, &Ciphertext<P>)],
        secrets: &mut [Option<SharedSecret>],
    ) -> Result<(), Error> {
        check_count(pairs.len(), secrets.len())?;
        cleared!(MlKemDecapsBatch<P>, backend => Self::decapsulate_all(backend, pairs, secrets));
        Ok(())
    }

    fn derive_all<B: Backend>(backend: B, seeds: &[[u8; 64]], keys: &mut [Option<Self>]) {
        for (n, group) in keys.chunks_mut(BATCH).enumerate() {
            Self::derive_group(backend, &seeds[BATCH * n..], group);
            Self::hash_group(backend, group);
        }
    }

    /// Algorithm 16, `ML-KEM.KeyGen_internal(d, z)`, but for H(ek).
    fn derive_group<B: Backend>(backend: B, seeds: &[[u8; 64]], keys: &mut [Option<Self>]) {
        let mut d = EMPTY;
        for i in 0..keys.len() {
            d[i] = &seeds[i][..32];
        }
        let (k, mut derived) = ([P::K as u8], [[0; 64]; BATCH]);
        hashes::g_batch(backend.keccak(), d, [&k; BATCH], &mut derived[..keys.len()]);
        for i in 0..keys.len() {
            // ρ is part of the public key.
            declassify(&mut derived[i][..32]);
        }
        let (rhos, mut tails) = (starts(&derived), Tails::BLANK);
        tails.sample(backend, P::K, &rhos, keys.len());
        for i in 0..keys.len() {
            keys[i] = const { Some(Self::BLANK) };
            if let Some(key) = &mut keys[i] {
                let (pke, s) = (&mut key.public.pke, key.s.as_mut_slice());
                tails.complete(backend, P::K, i, rhos[i], pke.matrix.as_mut_slice());
                kpke::key_gen(backend, &derived[i], &mut Expansion::new(P::K * P::K), pke, s);
                key.seed.copy_from_slice(&seeds[i]);
                key.has_seed = true;
            }
        }
        wipe(&mut derived);
    }

    /// Gives each key its H(ek).
    fn hash_group<B: Backend>(backend: B, keys: &mut [Option<Self>]) {
        let mut encoded = EMPTY;
        for i in 0..keys.len() {
            if let Some(key) = &keys[i] {
                encoded[i] = key.public.as_bytes();
            }
        }
        let mut digests = [[0; 32]; BATCH];
        hashes::h_batch(backend.keccak(), encoded, &mut digests[..keys.len()]);
        for i in 0..keys.len() {
            if let Some(key) = &mut keys[i] {
                key.public.hash = digests[i];
            }
        }
    }

    fn decapsulate_all<B: Backend>(
        backend: B,
        pairs: &[(&Self, &Ciphertext<P>)],
        secrets: &mut [Option<SharedSecret>],
    ) {
        for (n, group) in secrets.chunks_mut(BATCH).enumerate() {
            Self::decapsulate_group(backend, &pairs[BATCH * n..], group);
        }
    }

    /// Algorithm 18, `ML-KEM.Decaps_internal(dk, c)`.
    fn decapsulate_group<B: Backend>(
        backend: B,
        pairs: &[(&Self, &Ciphertext<P>)],
        secrets: &mut [Option<SharedSecret>],
    ) {
        let mut m = [[0; 32]; BATCH];
        let (mut h, mut z, mut c) = (EMPTY, EMPTY, EMPTY);
        for i in 0..secrets.len() {
            let (key, ciphertext) = pairs[i];
            kpke::decrypt::<P, B>(backend, key.s.as_slice(), ciphertext.as_bytes(), &mut m[i]);
            h[i] = &key.public.hash;
            z[i] = &key.seed[32..];
            c[i] = ciphertext.as_bytes();
        }
        let (mut k_and_r, mut rejections) = ([[0; 64]; BATCH], [[0; 32]; BATCH]);
        hashes::g_batch(backend.keccak(), starts(&m), h, &mut k_and_r[..secrets.len()]);
        hashes::j_batch(backend.keccak(), z, c, &mut rejections[..secrets.len()]);

        let (mut k, mut c_again) = ([0; 32], P::CiphertextBytes::ZERO);
        for i in 0..secrets.len() {
            k.copy_from_slice(&k_and_r[i][..32]);
            let (key, r) = (&pairs[i].0.public.pke, &k_and_r[i][32..]);
            kpke::encrypt(backend, key, &m[i], r, c_again.as_mut_slice());
            let is_same = ct::equal_mask(c[i], c_again.as_slice());
            secrets[i] = Some(SharedSecret(ct::select(is_same, &k, &rejections[i])));
        }
        wipe(&mut m);
        wipe(&mut k_and_r);
        wipe(&mut rejections);
        wipe(&mut k);
        wipe(&mut c_again);
    }
}

impl<P: ParameterSet> EncapsulationKey<P> {
    /// Sets each `results[i]` to the outcome of [parsing](Self::from_bytes) `keys[i]` and then
    /// [encapsulating](Self::encapsulate_deterministic) with `m[i]`. A bad key gets its own error
    /// there, and spoils no other.
    ///
    /// Each `m[i]` must come from a cryptographic random source, stay secret, and be used once.
    /// Prefer `encapsulate_batch` where there is an operating system.
    ///
    /// # Errors
    ///
    /// [`Error::WrongCount`] unless `m`, and then `results`, has as many elements as `keys`.
    /// Nothing is then written.
    pub fn encapsulate_batch_deterministic(
        keys: &[&[u8]],
        m: &[[u8; 32]],
        results: &mut [Option<Encapsulated<P>>],
    ) -> Result<(), Error> {
        check_count(keys.len(), m.len())?;
        check_count(keys.len(), results.len())?;
        cleared!(MlKemEncapsBatch<P>, backend => Self::encapsulate_all(backend, keys, m, results));
        Ok(())
    }

    fn encapsulate_all<B: Backend>(
        backend: B,
        keys: &[&[u8]],
        m: &[[u8; 32]],
        results: &mut [Option<Encapsulated<P>>],
    ) {
        for (n, group) in results.chunks_mut(BATCH).enumerate() {
            Self::encapsulate_group(backend, &keys[BATCH * n..], &m[BATCH * n..], group);
        }
    }

    /// The checks of section 7.2, and Algorithm 17, `ML-KEM.Encaps_internal(ek, m)`.
    fn encapsulate_group<B: Backend>(
        backend: B,
        keys: &[&[u8]],
        m: &[[u8; 32]],
        results: &mut [Option<Encapsulated<P>>],
    ) {
        // A key of the wrong length is not read. Its lane works on stand-ins.
        let (mut encoded, mut rhos, mut messages): (_, Parts, _) =
            (EMPTY, [&[0; 32]; BATCH], EMPTY);
        for i in 0..results.len() {
            messages[i] = &m[i];
            if keys[i].len() == P::ENCAPSULATION_KEY_LEN {
                encoded[i] = keys[i];
                rhos[i] = &keys[i][ENCODED_LEN * P::K..];
            }
        }
        let (mut h, mut k_and_r) = ([[0; 32]; BATCH], [[0; 64]; BATCH]);
        hashes::h_batch(backend.keccak(), encoded, &mut h[..results.len()]);
        hashes::g_batch(backend.keccak(), messages, starts(&h), &mut k_and_r[..results.len()]);
        let mut tails = Tails::BLANK;
        tails.sample(backend, P::K, &rhos, results.len());

        let mut key = PublicKey::<P>::BLANK;
        for i in 0..results.len() {
            if let Err(error) = Self::decode_checked(backend, keys[i], &mut key) {
                results[i] = Some(Err(error));
            } else {
                tails.complete(backend, P::K, i, rhos[i], key.matrix.as_mut_slice());
                let (mut c, mut k) = (Ciphertext::<P>(Zero::ZERO), SharedSecret([0; 32]));
                k.0.copy_from_slice(&k_and_r[i][..32]);
                kpke::encrypt(backend, &key, &m[i], &k_and_r[i][32..], c.0.as_mut_slice());
                results[i] = Some(Ok((c, k)));
            }
        }
        wipe(&mut k_and_r);
    }

    /// Takes all of `key` but its matrix from `bytes`, with the errors of `from_bytes`.
    fn decode_checked<B: Backend>(
        backend: B,
        bytes: &[u8],
        key: &mut PublicKey<P>,
    ) -> Result<(), Error> {
        check_length(Input::EncapsulationKey, bytes, P::ENCAPSULATION_KEY_LEN)?;
        if key.decode(backend, bytes) {
            Ok(())
        } else {
            Err(Error::UnreducedCoefficient { input: Input::EncapsulationKey })
        }
    }
}

/// Returns the first 32 bytes of each array.
#[inline(always)]
fn starts<const N: usize>(arrays: &[[u8; N]; BATCH]) -> Parts<'_> {
    let mut parts = EMPTY;
    for i in 0..BATCH {
        parts[i] = &arrays[i][..32];
    }
    parts
}
