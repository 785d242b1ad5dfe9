//! The function that the draft calls SHAKE: SHAKE128 for the 640 sets, and otherwise SHAKE256.

use super::ParameterSet;
use crate::keccak::{Keccak, SHAKE_SUFFIX, Sponge};

pub(super) const SHAKE128_RATE: usize = 168;
const SHAKE256_RATE: usize = 136;

/// The sponge of a parameter set. Wiped on drop.
pub(super) enum Shake {
    Shake128(Sponge<SHAKE128_RATE>),
    Shake256(Sponge<SHAKE256_RATE>),
}

impl Shake {
    pub(super) fn new<P: ParameterSet>() -> Self {
        if P::N == 640 { Self::Shake128(Sponge::new()) } else { Self::Shake256(Sponge::new()) }
    }

    /// Takes the whole message, `first ‖ second`.
    pub(super) fn start<K: Keccak>(&mut self, keccak: K, first: &[u8], second: &[u8]) {
        match self {
            Self::Shake128(sponge) => absorb_and_pad(keccak, sponge, first, second),
            Self::Shake256(sponge) => absorb_and_pad(keccak, sponge, first, second),
        }
    }

    /// Fills `output` with the next bytes of the output stream.
    pub(super) fn read<K: Keccak>(&mut self, keccak: K, output: &mut [u8]) {
        match self {
            Self::Shake128(sponge) => sponge.squeeze(keccak, output),
            Self::Shake256(sponge) => sponge.squeeze(keccak, output),
        }
    }
}

fn absorb_and_pad<K: Keccak, const RATE: usize>(
    keccak: K,
    sponge: &mut Sponge<RATE>,
    first: &[u8],
    second: &[u8],
) {
    sponge.absorb(keccak, first);
    sponge.absorb(keccak, second);
    sponge.pad(SHAKE_SUFFIX);
}

/// Fills `output` with `SHAKE(first ‖ second)`.
pub(super) fn hash<P: ParameterSet, K: Keccak>(
    keccak: K,
    first: &[u8],
    second: &[u8],
    output: &mut [u8],
) {
    let mut shake = Shake::new::<P>();
    shake.start(keccak, first, second);
    shake.read(keccak, output);
}
