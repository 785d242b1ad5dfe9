//! The functions H, J and G (FIPS 203, section 4.1).

use crate::keccak::{Keccak, SHA3_SUFFIX, SHAKE_SUFFIX, Sponge};

/// Returns H(`input`).
pub(super) fn h<K: Keccak>(keccak: K, input: &[u8]) -> [u8; 32] {
    let mut output = [0; 32];
    Sponge::<136>::hash(keccak, SHA3_SUFFIX, input, &[], &mut output);
    output
}

/// Writes J(`first ‖ second`).
pub(super) fn j<K: Keccak>(keccak: K, first: &[u8], second: &[u8], output: &mut [u8; 32]) {
    Sponge::<136>::hash(keccak, SHAKE_SUFFIX, first, second, output);
}

/// Writes G(`first ‖ second`): its two results, one after the other.
pub(super) fn g<K: Keccak>(keccak: K, first: &[u8], second: &[u8], output: &mut [u8; 64]) {
    Sponge::<72>::hash(keccak, SHA3_SUFFIX, first, second, output);
}
