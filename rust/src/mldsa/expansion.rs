//! The two long hashes of a public key: its matrix Â (FIPS 204, Algorithm 32), and tr.
//!
//! The entries of Â are sampled eight at a time. If that leaves lanes spare, each of the last
//! batches keeps one, in which tr absorbs blocks at no cost.

use super::backend::{DsaBackend, Fields};
use super::poly::Poly;
use super::sample::{RATE, start_shake};
use crate::keccak::{BATCH, Keccak, SHAKE_SUFFIX, Sponge, State};
use crate::storage::Zero;

const SHAKE128_RATE: usize = 168;

/// The lane in which tr rides.
const SPARE: usize = BATCH - 1;

/// How far the two hashes have come.
pub(super) struct Expansion {
    k: usize,
    l: usize,
    /// The row and the column of the next entry.
    row: usize,
    column: usize,
    /// tr's sponge, which has absorbed the first `hashed` bytes of the key: whole blocks.
    sponge: Sponge<RATE>,
    hashed: usize,
}

impl Expansion {
    /// Starts on a matrix of `k` rows and `l` columns.
    pub(super) fn new(k: usize, l: usize) -> Self {
        Self { k, l, row: 0, column: 0, sponge: Sponge::new(), hashed: 0 }
    }

    /// Samples at least the first `rows` rows. Entry (r, s) goes to `matrix[(l + 1)·r + s]`.
    /// `key` is as much of the encoded key as is known, from ρ on.
    pub(super) fn sample_rows<B: DsaBackend>(
        &mut self,
        backend: B,
        rows: usize,
        key: &[u8],
        matrix: &mut [Poly],
    ) {
        while self.row < rows {
            self.sample_batch(backend, key, matrix);
        }
    }

    /// Writes the hash of the whole `key`.
    pub(super) fn finish<K: Keccak>(&mut self, keccak: K, key: &[u8], tr: &mut [u8; 64]) {
        self.sponge.absorb(keccak, &key[self.hashed..]);
        self.sponge.pad(SHAKE_SUFFIX);
        self.sponge.squeeze(keccak, tr);
    }

    fn sample_batch<B: DsaBackend>(&mut self, backend: B, key: &[u8], matrix: &mut [Poly]) {
        let left = self.l * (self.k - self.row) - self.column;
        let has_spare = left <= SPARE * left.div_ceil(BATCH);
        let entries = if has_spare { left.min(SPARE) } else { BATCH };

        let mut states = [State::ZERO; BATCH];
        let (mut places, mut counts) = ([0; BATCH], [0; BATCH]);
        let mut wanted = [false; BATCH];
        for i in 0..entries {
            let index = [self.column as u8, self.row as u8];
            start_shake(&mut states[i], SHAKE128_RATE, &key[..32], index);
            (places[i], wanted[i]) = ((self.l + 1) * self.row + self.column, true);
            self.column += 1;
            if self.column == self.l {
                (self.row, self.column) = (self.row + 1, 0);
            }
        }
        let mut unfinished = true;
        while unfinished {
            let rides = has_spare && self.hashed + RATE <= key.len();
            if rides {
                states[SPARE] = self.sponge.state;
                let block = &key[self.hashed..self.hashed + RATE];
                for j in 0..RATE {
                    states[SPARE].0[j] ^= block[j];
                }
                wanted[SPARE] = true;
            }
            backend.keccak().permute_batch(&mut states, wanted);
            if rides {
                self.sponge.state = states[SPARE];
                self.hashed += RATE;
                wanted[SPARE] = false;
            }
            unfinished = false;
            for i in 0..entries {
                if wanted[i] {
                    let entry = &mut matrix[places[i]];
                    counts[i] = backend.fields().accept_uniform(&states[i], entry, counts[i]);
                    wanted[i] = counts[i] < 256;
                    unfinished |= wanted[i];
                }
            }
        }
    }
}
