//! The two long hashes of a public key: its matrix Â (FIPS 203, Algorithm 13, lines 3 to 7), and
//! H(ek).
//!
//! For one key, Â is sampled seven entries at a time, and H(ek) absorbs blocks in the lane that
//! this leaves. For several keys, [`Tails`] keeps all eight lanes sampling.

use super::backend::Backend;
use super::poly::{Accepted, Poly};
use super::sample::start_shake;
use crate::keccak::batch::Parts;
use crate::keccak::{BATCH, Keccak, SHA3_SUFFIX, Sponge, State};
use crate::storage::Zero;

const SHAKE128_RATE: usize = 168;
const SHA3_256_RATE: usize = 136;

/// How far the two hashes have come.
pub(super) struct Expansion {
    /// How many entries are done, row after row.
    sampled: usize,
    /// H's sponge, which has absorbed the first `hashed` bytes of the key: whole blocks.
    sponge: Sponge<SHA3_256_RATE>,
    hashed: usize,
}

impl Expansion {
    /// Starts on a key of which the first `sampled` entries are done.
    #[inline]
    pub(super) fn new(sampled: usize) -> Self {
        Self { sampled, sponge: Sponge::new(), hashed: 0 }
    }

    /// Samples at least the first `rows` of the `k` rows of `matrix`. `key` is as much of the
    /// encoded key as is known, from its start.
    pub(super) fn sample_rows<B: Backend>(
        &mut self,
        backend: B,
        k: usize,
        rows: usize,
        rho: &[u8],
        key: &[u8],
        matrix: &mut [Poly],
    ) {
        while self.sampled < k * rows {
            let (start, end) = (self.sampled, (k * k).min(self.sampled + BATCH - 1));
            let indices = &indices(k)[start..];
            self.sample_ntt(backend, &[rho; BATCH], indices, key, &mut matrix[start..end]);
            self.sampled = end;
        }
    }

    /// Returns the hash of the whole `key`.
    pub(super) fn finish<K: Keccak>(&mut self, keccak: K, key: &[u8]) -> [u8; 32] {
        let mut hash = [0; 32];
        self.sponge.absorb(keccak, &key[self.hashed..]);
        self.sponge.pad(SHA3_SUFFIX);
        self.sponge.squeeze(keccak, &mut hash);
        hash
    }

    /// Sets each of up to eight `entries[i]` to `SampleNTT(rhos[i] ‖ indices[i])` (Algorithm 7).
    /// If there is a next lane, H absorbs blocks of `key` there.
    fn sample_ntt<B: Backend>(
        &mut self,
        backend: B,
        rhos: &Parts,
        indices: &[[u8; 2]],
        key: &[u8],
        entries: &mut [Poly],
    ) {
        let spare = entries.len();
        let mut states = [State::ZERO; BATCH];
        let mut accepted = [Accepted([0; 384]); BATCH];
        let mut counts = [0; BATCH];
        let mut wanted = [false; BATCH];
        for i in 0..spare {
            start_shake(&mut states[i], SHAKE128_RATE, rhos[i], &indices[i]);
            wanted[i] = true;
        }
        let mut unfinished = true;
        while unfinished {
            self.permute(backend.keccak(), key, spare, &mut states, wanted);
            unfinished = false;
            for i in 0..spare {
                if wanted[i] {
                    counts[i] = backend.accept(&states[i], &mut accepted[i], counts[i]);
                    wanted[i] = counts[i] < 256;
                    unfinished |= wanted[i];
                }
            }
        }
        for i in 0..spare {
            entries[i].0.copy_from_slice(&accepted[i].0[..256]);
        }
    }

    /// Permutes the `wanted` states, which lie below `spare`. If that is a lane, and `key` has
    /// another block, H absorbs it.
    #[inline(always)]
    fn permute<K: Keccak>(
        &mut self,
        keccak: K,
        key: &[u8],
        spare: usize,
        states: &mut [State; BATCH],
        mut wanted: [bool; BATCH],
    ) {
        if spare == BATCH || key.len() < self.hashed + SHA3_256_RATE {
            keccak.permute_batch(states, wanted);
            return;
        }
        let block = &key[self.hashed..self.hashed + SHA3_256_RATE];
        states[spare] = self.sponge.state;
        for j in 0..SHA3_256_RATE {
            states[spare].0[j] ^= block[j];
        }
        wanted[spare] = true;
        keccak.permute_batch(states, wanted);
        self.sponge.state = states[spare];
        self.hashed += SHA3_256_RATE;
    }
}

/// For up to eight keys, the entries of Â after the last whole eight: four, one or none.
/// `entries[n][i]` is that of key `i`.
pub(super) struct Tails {
    entries: [[Poly; BATCH]; 4],
}

impl Tails {
    /// Storage for [`sample`](Self::sample) to fill.
    pub(super) const BLANK: Self = Self { entries: Zero::ZERO };

    /// Samples them for the first `keys` of `rhos`, with one key in each lane.
    pub(super) fn sample<B: Backend>(&mut self, backend: B, k: usize, rhos: &Parts, keys: usize) {
        let head = k * k - k * k % BATCH;
        for n in 0..k * k % BATCH {
            let (indices, entries) = ([indices(k)[head + n]; BATCH], &mut self.entries[n][..keys]);
            Expansion::new(0).sample_ntt(backend, rhos, &indices, &[], entries);
        }
    }

    /// Sets `matrix` to the Â of key `i`, whose seed is `rho`.
    pub(super) fn complete<B: Backend>(
        &self,
        backend: B,
        k: usize,
        i: usize,
        rho: &[u8],
        matrix: &mut [Poly],
    ) {
        let head = k * k - k * k % BATCH;
        for n in 0..k * k / BATCH {
            let (indices, entries) = (&indices(k)[BATCH * n..], &mut matrix[BATCH * n..][..BATCH]);
            Expansion::new(0).sample_ntt(backend, &[rho; BATCH], indices, &[], entries);
        }
        for n in 0..k * k % BATCH {
            matrix[head + n] = self.entries[n][i];
        }
    }
}

/// Returns the bytes `j ‖ i` for each entry `k·i + j`.
#[inline(always)]
fn indices(k: usize) -> [[u8; 2]; 16] {
    let mut indices = [[0; 2]; 16];
    for i in 0..k {
        for j in 0..k {
            indices[k * i + j] = [j as u8, i as u8];
        }
    }
    indices
}
