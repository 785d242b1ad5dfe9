//! Sampling the noise, with up to eight SHAKE instances side by side.

use super::backend::Backend;
use super::poly::Poly;
use super::rider::{BESIDE, Rider};
use crate::keccak::{BATCH, Keccak, SHAKE_SUFFIX, State};
use crate::storage::{Zero, wipe};

const SHAKE256_RATE: usize = 136;

/// The output of PRF_η for either η. PRF₂'s 128 bytes are the start of PRF₃'s 192.
pub(super) type PrfOutput = [u8; 192];

/// Absorbs and pads `seed ‖ rest` in a zero `state`. Each permutation then gives a block. `seed`
/// has 32 bytes, and `rest` at most as many.
#[inline(always)]
pub(super) fn start_block(state: &mut State, rate: usize, suffix: u8, seed: &[u8], rest: &[u8]) {
    state.0[..32].copy_from_slice(seed);
    state.0[32..32 + rest.len()].copy_from_slice(rest);
    state.0[32 + rest.len()] = suffix;
    state.0[rate - 1] = 0x80;
}

/// Sets `outputs[n]` to start with PRF₃(`seed`, n) for n below `long`, and with PRF₂(`seed`, n)
/// for the rest (FIPS 203, section 4.1). Beside them, `rider` goes on with its `message`.
#[inline(always)]
pub(super) fn prf<K: Keccak>(
    keccak: K,
    seed: &[u8],
    long: usize,
    rider: &mut Rider,
    message: &[u8],
    outputs: &mut [PrfOutput],
) {
    let group = if message.is_empty() { BATCH } else { BESIDE };
    let mut first = 0;
    while first < outputs.len() {
        let end = outputs.len().min(first + group);
        prf_group(keccak, seed, first, long, rider, message, &mut outputs[first..end]);
        first = end;
    }
}

/// Does as [`prf`] for up to eight numbers, from `first` on.
#[inline(always)]
fn prf_group<K: Keccak>(
    keccak: K,
    seed: &[u8],
    first: usize,
    long: usize,
    rider: &mut Rider,
    message: &[u8],
    outputs: &mut [PrfOutput],
) {
    let mut states = [State::ZERO; BATCH];
    let mut wanted = [false; BATCH];
    for i in 0..outputs.len() {
        start_block(&mut states[i], SHAKE256_RATE, SHAKE_SUFFIX, seed, &[(first + i) as u8]);
        wanted[i] = true;
    }
    rider.permute(keccak, message, outputs.len(), &mut states, wanted);
    for i in 0..outputs.len() {
        outputs[i][..SHAKE256_RATE].copy_from_slice(&states[i].0[..SHAKE256_RATE]);
        wanted[i] = first + i < long;
    }
    if first < long {
        rider.permute(keccak, message, outputs.len(), &mut states, wanted);
        for i in 0..outputs.len() {
            outputs[i][SHAKE256_RATE..].copy_from_slice(&states[i].0[..192 - SHAKE256_RATE]);
        }
    }
    wipe(&mut states);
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
