//! The sponge construction over bytes (FIPS 202, sections 4 and 5).

use super::{Keccak, State};
use crate::storage::Zero;

/// The bits 01 that SHA-3 appends to a message, and the first bit of the padding.
pub(crate) const SHA3_SUFFIX: u8 = 0x06;

/// The bits 1111 that SHAKE appends to a message, and the first bit of the padding.
pub(crate) const SHAKE_SUFFIX: u8 = 0x1f;

/// A sponge with a rate of `RATE` bytes. It absorbs, is padded once, and is then squeezed.
/// The state is wiped on drop.
#[derive(Clone)]
pub(crate) struct Sponge<const RATE: usize> {
    pub(crate) state: State,
    /// How much of the present block is used: below `RATE` until the padding, then up to `RATE`.
    position: usize,
}

impl<const RATE: usize> Sponge<RATE> {
    #[inline]
    pub(crate) const fn new() -> Self {
        Self { state: State::ZERO, position: 0 }
    }

    /// Appends `input` to the message.
    #[inline]
    pub(crate) fn absorb<K: Keccak>(&mut self, keccak: K, input: &[u8]) {
        let mut rest = input;
        if self.position != 0 {
            let room = RATE - self.position;
            if rest.len() < room {
                self.append(rest);
                return;
            }
            self.append(&rest[..room]);
            keccak.permute(&mut self.state);
            self.position = 0;
            rest = &rest[room..];
        }
        let (blocks, tail) = rest.as_chunks::<RATE>();
        if !blocks.is_empty() {
            keccak.absorb_blocks(&mut self.state, blocks);
        }
        self.append(tail);
    }

    /// Ends the message with `suffix` and the padding.
    #[inline]
    pub(crate) fn pad(&mut self, suffix: u8) {
        self.state.0[self.position] ^= suffix;
        self.state.0[RATE - 1] ^= 0x80;
        self.position = RATE;
    }

    /// Fills `output` with the next bytes of the output stream.
    #[inline]
    pub(crate) fn squeeze<K: Keccak>(&mut self, keccak: K, output: &mut [u8]) {
        let ready = output.len().min(RATE - self.position);
        output[..ready].copy_from_slice(&self.state.0[self.position..self.position + ready]);
        self.position += ready;
        for block in output[ready..].chunks_mut(RATE) {
            keccak.permute(&mut self.state);
            self.position = block.len();
            block.copy_from_slice(&self.state.0[..self.position]);
        }
    }

    /// Fills `output` with the hash of `first ‖ second`.
    #[inline]
    pub(crate) fn hash<K: Keccak>(
        keccak: K,
        suffix: u8,
        first: &[u8],
        second: &[u8],
        output: &mut [u8],
    ) {
        let mut sponge = Self::new();
        sponge.absorb(keccak, first);
        sponge.absorb(keccak, second);
        sponge.pad(suffix);
        sponge.squeeze(keccak, output);
    }

    /// XORs in `bytes`, which fit in the present block.
    #[inline(always)]
    fn append(&mut self, bytes: &[u8]) {
        let block = &mut self.state.0[self.position..self.position + bytes.len()];
        for i in 0..bytes.len() {
            block[i] ^= bytes[i];
        }
        self.position += bytes.len();
    }
}
