//! The two long hashes of a public key: its matrix Â (FIPS 203, Algorithm 13, lines 3 to 7), and
//! H(ek).
//!
//! For one key, Â is sampled a few entries at a time, and H(ek) absorbs blocks in the lane after
//! them. For several keys, [`Tails`] keeps all eight lanes sampling.

use super::backend::Backend;
use super::poly::{Accepted, Poly};
use super::rider::{BESIDE, Rider};
use super::sample::start_block;
use crate::keccak::batch::Parts;
use crate::keccak::{BATCH, Keccak, SHA3_SUFFIX, SHAKE_SUFFIX, State};
use crate::storage::Zero;

const SHAKE128_RATE: usize = 168;

/// How far the two hashes have come.
pub(super) struct Expansion {
    /// How many entries are done, row after row.
    sampled: usize,
    /// H.
    hash: Rider,
    /// Room for the entries in progress, which is zeroed only once.
    accepted: [Accepted; BATCH],
}

impl Expansion {
    /// Starts on a key of which the first `sampled` entries are done.
    #[inline]
    pub(super) fn new(sampled: usize) -> Self {
        Self { sampled, hash: Rider::new(), accepted: [Accepted([0; 384]); BATCH] }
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
        // In threes, nine entries take nine permutations, as H does. Sixteen would outlast it.
        let group = if k < 4 { BESIDE } else { BATCH - 1 };
        while self.sampled < k * rows {
            let (start, end) = (self.sampled, (k * k).min(self.sampled + group));
            let (rhos, indices) = (&[rho; BATCH], &indices(k)[start..]);
            let entries = &mut matrix[start..end];
            sample_ntt(backend, rhos, indices, &mut self.hash, key, &mut self.accepted, entries);
            self.sampled = end;
        }
    }

    /// Returns the hash of the whole `key`.
    pub(super) fn finish<K: Keccak>(&mut self, keccak: K, key: &[u8]) -> [u8; 32] {
        let mut hash = [0; 32];
        self.hash.finish(keccak, SHA3_SUFFIX, key, &mut hash);
        hash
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
            sample_alone(backend, rhos, &indices, entries);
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
            sample_alone(backend, &[rho; BATCH], indices, entries);
        }
        for n in 0..k * k % BATCH {
            matrix[head + n] = self.entries[n][i];
        }
    }
}

/// Sets each of up to eight `entries[i]` to `SampleNTT(rhos[i] ‖ indices[i])` (Algorithm 7).
/// If there is a next lane, `hash` absorbs blocks of `key` there.
fn sample_ntt<B: Backend>(
    backend: B,
    rhos: &Parts,
    indices: &[[u8; 2]],
    hash: &mut Rider,
    key: &[u8],
    accepted: &mut [Accepted; BATCH],
    entries: &mut [Poly],
) {
    let spare = entries.len();
    let mut states = [State::ZERO; BATCH];
    let mut counts = [0; BATCH];
    let mut wanted = [false; BATCH];
    for i in 0..spare {
        start_block(&mut states[i], SHAKE128_RATE, SHAKE_SUFFIX, rhos[i], &indices[i]);
        wanted[i] = true;
    }
    let mut unfinished = true;
    while unfinished {
        hash.permute(backend.keccak(), key, spare, &mut states, wanted);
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

/// Does as [`sample_ntt`], with no hash beside the entries.
fn sample_alone<B: Backend>(backend: B, rhos: &Parts, indices: &[[u8; 2]], entries: &mut [Poly]) {
    let mut accepted = [Accepted([0; 384]); BATCH];
    sample_ntt(backend, rhos, indices, &mut Rider::new(), &[], &mut accepted, entries);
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
