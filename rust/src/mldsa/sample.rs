//! Sampling the secrets, the masks and the challenge, with up to eight SHAKE instances side by
//! side (FIPS 204, section 7.3).

use super::backend::{DsaBackend, Fields};
use super::poly::{Accepted, Packed, Poly};
use crate::keccak::{BATCH, Keccak, SHAKE_SUFFIX, Sponge, State};
use crate::storage::{Zero, wipe};

/// The rate of SHAKE256, which the standard calls H.
pub(super) const RATE: usize = 136;

/// Fills `output` with H(`first ‖ second`).
#[inline]
pub(super) fn h<K: Keccak>(keccak: K, first: &[u8], second: &[u8], output: &mut [u8]) {
    Sponge::<RATE>::hash(keccak, SHAKE_SUFFIX, first, second, output);
}

/// Absorbs and pads `seed ‖ index` in a zero `state`. Each permutation then gives a block.
#[inline(always)]
pub(super) fn start_shake(state: &mut State, rate: usize, seed: &[u8], index: [u8; 2]) {
    state.0[..seed.len()].copy_from_slice(seed);
    state.0[seed.len()..seed.len() + 2].copy_from_slice(&index);
    state.0[seed.len() + 2] = SHAKE_SUFFIX;
    state.0[rate - 1] = 0x80;
}

/// Applies `ExpandS` (Algorithm 33). `secrets` gets s₁ and then s₂.
pub(super) fn secrets<B: DsaBackend>(backend: B, eta: i32, rho: &[u8], secrets: &mut [Poly]) {
    let rho = &rho[..64];
    let bound = if eta == 2 { 15 } else { 9 };
    let mut accepted: [Accepted; BATCH] = Zero::ZERO;
    for (number, batch) in secrets.chunks_mut(BATCH).enumerate() {
        let mut states = [State::ZERO; BATCH];
        let mut counts = [0; BATCH];
        let mut wanted = [false; BATCH];
        for i in 0..batch.len() {
            start_shake(&mut states[i], RATE, rho, [(BATCH * number + i) as u8, 0]);
            wanted[i] = true;
        }
        let mut unfinished = true;
        while unfinished {
            backend.keccak().permute_batch(&mut states, wanted);
            unfinished = false;
            for i in 0..batch.len() {
                if wanted[i] {
                    let fields = backend.fields();
                    counts[i] = fields.accept_small(&states[i], bound, &mut accepted[i], counts[i]);
                    wanted[i] = counts[i] < 256;
                    unfinished |= wanted[i];
                }
            }
        }
        for i in 0..batch.len() {
            backend.fields().center_small(eta, &accepted[i], &mut batch[i]);
        }
        wipe(&mut states);
    }
    wipe(&mut accepted);
}

/// The bytes from which `ExpandMask` (Algorithm 34) unpacks the polynomials of y.
///
/// The attempts number their polynomials consecutively, so the lanes that one attempt leaves spare
/// work for the next.
#[derive(Clone, Copy)]
pub(super) struct Masks {
    /// ρ″.
    pub(super) seed: [u8; 64],
    /// The last sixteen of the `made` strings, with number n at n mod 16.
    recent: [Packed; 16],
    made: usize,
}

impl Zero for Masks {
    const ZERO: Self = Self { seed: Zero::ZERO, recent: Zero::ZERO, made: 0 };
}

impl Masks {
    /// Makes the strings below number `end`, of which the last eight can then be read. `end` never
    /// goes down, and is at most 2¹⁶.
    pub(super) fn make_until<B: DsaBackend>(&mut self, backend: B, end: usize) {
        while self.made < end {
            let mut states = [State::ZERO; BATCH];
            let mut wanted = [false; BATCH];
            for i in 0..B::STATES {
                let number = (self.made + i) as u16;
                start_shake(&mut states[i], RATE, &self.seed, number.to_le_bytes());
                wanted[i] = true;
            }
            for block in 0..5 {
                backend.keccak().permute_batch(&mut states, wanted);
                for i in 0..B::STATES {
                    self.recent[(self.made + i) & 15][RATE * block..RATE * (block + 1)]
                        .copy_from_slice(&states[i].0[..RATE]);
                }
            }
            self.made += B::STATES;
            wipe(&mut states);
        }
    }

    /// Returns the start of H(ρ″ ‖ `number`).
    pub(super) fn get(&self, number: usize) -> &Packed {
        &self.recent[number & 15]
    }
}

/// Sets `c` to `unit · SampleInBall(commitment)` (Algorithm 29). `commitment` is public.
pub(super) fn in_ball<K: Keccak>(
    keccak: K,
    tau: usize,
    commitment: &[u8],
    unit: i32,
    c: &mut Poly,
) {
    let mut sponge = Sponge::<RATE>::new();
    sponge.absorb(keccak, commitment);
    sponge.pad(SHAKE_SUFFIX);
    let mut signs = [0; 8];
    sponge.squeeze(keccak, &mut signs);
    let mut signs = u64::from_le_bytes(signs);
    *c = Poly::ZERO;
    let mut i = 256 - tau;
    while i < 256 {
        let mut bytes = [0; 32];
        sponge.squeeze(keccak, &mut bytes);
        for at in 0..32 {
            let j = usize::from(bytes[at]);
            if j <= i && i < 256 {
                c.0[i] = c.0[j];
                c.0[j] = unit - 2 * unit * (signs & 1) as i32;
                signs >>= 1;
                i += 1;
            }
        }
    }
}
