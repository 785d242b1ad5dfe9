//! A long hash that absorbs its blocks in a lane which shorter hashes leave spare.
//!
//! H(ek) and J(z ‖ c) are chains of permutations, and nothing makes a chain shorter. A vector of
//! four states costs little more than one state, so the other hashes go beside the chain.

use crate::keccak::{BATCH, Keccak, Sponge, State};

/// The rate of SHA3-256 and of SHAKE256.
pub(super) const RATE: usize = 136;

/// How many states fill a vector of four beside a rider.
pub(super) const BESIDE: usize = 3;

/// A hash in progress. Each method takes as much of its `message` as is known, from the start.
pub(super) struct Rider {
    /// It has absorbed whole blocks, which end with the first `hashed` bytes of the message.
    sponge: Sponge<RATE>,
    hashed: usize,
}

impl Rider {
    /// Starts on the hash of a message alone.
    #[inline]
    pub(super) fn new() -> Self {
        Self { sponge: Sponge::new(), hashed: 0 }
    }

    /// Starts on the hash of `first ‖ second ‖ message`. The first two make one block.
    #[inline]
    pub(super) fn after<K: Keccak>(keccak: K, first: &[u8], second: &[u8]) -> Self {
        let mut rider = Self::new();
        rider.sponge.absorb(keccak, first);
        rider.sponge.absorb(keccak, second);
        rider
    }

    /// Permutes the `wanted` states, which lie below `spare`. If that is a lane, and `message` has
    /// another block, absorbs it there.
    #[inline(always)]
    pub(super) fn permute<K: Keccak>(
        &mut self,
        keccak: K,
        message: &[u8],
        spare: usize,
        states: &mut [State; BATCH],
        mut wanted: [bool; BATCH],
    ) {
        if spare == BATCH || message.len() < self.hashed + RATE {
            keccak.permute_batch(states, wanted);
            return;
        }
        let block = &message[self.hashed..self.hashed + RATE];
        states[spare] = self.sponge.state;
        for j in 0..RATE {
            states[spare].0[j] ^= block[j];
        }
        wanted[spare] = true;
        keccak.permute_batch(states, wanted);
        self.sponge.state = states[spare];
        self.hashed += RATE;
    }

    /// Absorbs what is left of the whole `message`, pads it with `suffix`, and writes the hash.
    pub(super) fn finish<K: Keccak>(
        &mut self,
        keccak: K,
        suffix: u8,
        message: &[u8],
        hash: &mut [u8; 32],
    ) {
        self.sponge.absorb(keccak, &message[self.hashed..]);
        self.sponge.pad(suffix);
        self.sponge.squeeze(keccak, hash);
    }
}
