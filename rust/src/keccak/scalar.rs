//! Keccak-f\[1600\] in general-purpose registers.

use super::{BATCH, Keccak, State, rounds};
use crate::arch::{Portable, entries};

impl Keccak for Portable {
    entries! { Portable:
        fn permute(_token, state: &mut State) {
            permute(state);
        }

        fn absorb_blocks<const RATE: usize>(_token, state: &mut State, blocks: &[[u8; RATE]]) {
            absorb_blocks(state, blocks);
        }
    }

    fn permute_batch(self, states: &mut [State; BATCH], wanted: [bool; BATCH]) {
        permute_each(states, &wanted, |state| self.permute(state));
    }
}

/// [`Keccak::permute`], to be compiled with the caller's features.
#[inline(always)]
pub(super) fn permute(state: &mut State) {
    let mut a = load(state);
    rounds::permute(Portable, &mut a);
    store(&a, state);
}

/// [`Keccak::absorb_blocks`], to be compiled with the caller's features.
#[inline(always)]
pub(super) fn absorb_blocks<const RATE: usize>(state: &mut State, blocks: &[[u8; RATE]]) {
    let mut a = load(state);
    for block in blocks {
        for i in 0..RATE / 8 {
            a[i] ^= word(block, i);
        }
        rounds::permute(Portable, &mut a);
    }
    store(&a, state);
}

/// Permutes the wanted states one after another.
#[inline(always)]
pub(super) fn permute_each(states: &mut [State], wanted: &[bool], permute: impl Fn(&mut State)) {
    for i in 0..states.len() {
        if wanted[i] {
            permute(&mut states[i]);
        }
    }
}

/// Returns how many states are wanted.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
pub(super) fn count(wanted: &[bool]) -> usize {
    let mut count = 0;
    for i in 0..wanted.len() {
        count += usize::from(wanted[i]);
    }
    count
}

/// Returns the little-endian word number `i` of `bytes`.
#[inline(always)]
pub(super) fn word(bytes: &[u8], i: usize) -> u64 {
    let mut word = [0; 8];
    word.copy_from_slice(&bytes[8 * i..8 * i + 8]);
    u64::from_le_bytes(word)
}

#[inline(always)]
fn load(state: &State) -> [u64; 25] {
    let mut a = [0; 25];
    for i in 0..25 {
        a[i] = word(&state.0, i);
    }
    a
}

#[inline(always)]
fn store(a: &[u64; 25], state: &mut State) {
    for i in 0..25 {
        state.0[8 * i..8 * i + 8].copy_from_slice(&a[i].to_le_bytes());
    }
}
