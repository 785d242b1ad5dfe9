//! Sampling the noise, with up to eight SHAKE instances side by side.

use super::backend::Backend;
use super::poly::Poly;
use crate::keccak::{BATCH, Keccak, SHAKE_SUFFIX, State};
use crate::storage::{Zero, wipe};

const SHAKE256_RATE: usize = 136;

/// The output of PRF_η for either η. PRF₂'s 128 bytes are the start of PRF₃'s 192.
pub(super) type PrfOutput = [u8; 192];

/// Absorbs and pads `seed ‖ index` in a zero `state`. Each permutation then gives a block.
#[inline(always)]
pub(super) fn start_shake(state: &mut State, rate: usize, seed: &[u8], index: &[u8]) {
    state.0[..32].copy_from_slice(seed);
    state.0[32..32 + index.len()].copy_from_slice(index);
    state.0[32 + index.len()] = SHAKE_SUFFIX;
    state.0[rate - 1] = 0x80;
}

/// Sets `outputs[n]` to start with PRF₃(`seed`, n) for n below `long`, and with PRF₂(`seed`, n)
/// for the rest (FIPS 203, section 4.1).
#[inline(always)]
pub(super) fn prf<K: Keccak>(keccak: K, seed: &[u8], long: usize, outputs: &mut [PrfOutput]) {
    for (batch, outputs) in outputs.chunks_mut(BATCH).enumerate() {
        let mut states = [State::ZERO; BATCH];
        let mut wanted = [false; BATCH];
        for i in 0..outputs.len() {
            start_shake(&mut states[i], SHAKE256_RATE, seed, &[(BATCH * batch + i) as u8]);
            wanted[i] = true;
        }
        keccak.permute_batch(&mut states, wanted);
        for i in 0..outputs.len() {
            outputs[i][..SHAKE256_RATE].copy_from_slice(&states[i].0[..SHAKE256_RATE]);
            wanted[i] = BATCH * batch + i < long;
        }
        if BATCH * batch < long {
            keccak.permute_batch(&mut states, wanted);
            for i in 0..outputs.len() {
                outputs[i][SHAKE256_RATE..].copy_from_slice(&states[i].0[..192 - SHAKE256_RATE]);
            }
        }
        wipe(&mut states);
    }
}

/// Sets `f` to `SamplePolyCBD_η(bytes)`, from -η to η (FIPS 203, Algorithm 8). η is 2 or 3.
#[inline(always)]
pub(super) fn noise<B: Backend>(backend: B, eta: usize, bytes: &PrfOutput, f: &mut Poly) {
    if eta == 2 {
        backend.unpack::<4>(&bytes[..128], f);
        backend.binomial::<2>(f);
    } else {
        backend.unpack::<6>(bytes, f);
        backend.binomial::<3>(f);
    }
}
