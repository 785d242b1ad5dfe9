//! The functions H, J and G (FIPS 203, section 4.1). For one key, H is in `expansion`.

use crate::keccak::batch::{self, EMPTY, Parts};
use crate::keccak::{Keccak, SHA3_SUFFIX, SHAKE_SUFFIX, Sponge};

/// Writes J(`first ‖ second`).
pub(super) fn j<K: Keccak>(keccak: K, first: &[u8], second: &[u8], output: &mut [u8; 32]) {
    Sponge::<136>::hash(keccak, SHAKE_SUFFIX, first, second, output);
}

/// Writes G(`first ‖ second`): its two results, one after the other.
pub(super) fn g<K: Keccak>(keccak: K, first: &[u8], second: &[u8], output: &mut [u8; 64]) {
    Sponge::<72>::hash(keccak, SHA3_SUFFIX, first, second, output);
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
