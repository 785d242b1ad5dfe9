//! The functions H, J and G (FIPS 203, section 4.1). For one key, H and J are each a [`Rider`].

use super::rider::Rider;
use super::sample::start_block;
use crate::keccak::batch::{self, EMPTY, Parts};
use crate::keccak::{BATCH, Keccak, SHA3_SUFFIX, SHAKE_SUFFIX, Sponge, State};
use crate::storage::{Zero, wipe};

/// Writes G(`first ‖ second`): its two results, one after the other.
pub(super) fn g<K: Keccak>(keccak: K, first: &[u8], second: &[u8], output: &mut [u8; 64]) {
    Sponge::<72>::hash(keccak, SHA3_SUFFIX, first, second, output);
}

/// Does as [`g`] for two parts of 32 bytes, while `rider` goes on with its `message`.
pub(super) fn g_beside<K: Keccak>(
    keccak: K,
    first: &[u8; 32],
    second: &[u8; 32],
    rider: &mut Rider,
    message: &[u8],
    output: &mut [u8; 64],
) {
    let (mut states, mut wanted) = ([State::ZERO; BATCH], [false; BATCH]);
    start_block(&mut states[0], 72, SHA3_SUFFIX, first, second);
    wanted[0] = true;
    rider.permute(keccak, message, 1, &mut states, wanted);
    output.copy_from_slice(&states[0].0[..64]);
    wipe(&mut states);
}

/// Sets each of up to eight `outputs[i]` to H(`inputs[i]`).
pub(super) fn h_batch<K: Keccak>(keccak: K, inputs: Parts, outputs: &mut [[u8; 32]]) {
    batch::hash::<136, 32, K>(keccak, SHA3_SUFFIX, EMPTY, inputs, outputs);
}

/// Likewise for J(`firsts[i] ‖ seconds[i]`).
pub(super) fn j_batch<K: Keccak>(
    keccak: K,
    firsts: Parts,
    seconds: Parts,
    outputs: &mut [[u8; 32]],
) {
    batch::hash::<136, 32, K>(keccak, SHAKE_SUFFIX, firsts, seconds, outputs);
}

/// Likewise for G(`firsts[i] ‖ seconds[i]`).
pub(super) fn g_batch<K: Keccak>(
    keccak: K,
    firsts: Parts,
    seconds: Parts,
    outputs: &mut [[u8; 64]],
) {
    batch::hash::<72, 64, K>(keccak, SHA3_SUFFIX, firsts, seconds, outputs);
}
