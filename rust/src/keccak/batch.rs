//! The sponge on up to eight messages at once, one in each lane of the permutation.

use super::{BATCH, Keccak, State};
use crate::storage::{Zero, wipe};

/// One part of each lane's message.
pub(crate) type Parts<'a> = [&'a [u8]; BATCH];

/// A part with no bytes, in each lane.
pub(crate) const EMPTY: Parts<'static> = [&[]; BATCH];

/// Sets each of up to eight `digests[i]` to the hash of `firsts[i] ‖ seconds[i]`. `LEN` is at most
/// `RATE`. A lane whose message ends early stays idle.
pub(crate) fn hash<const RATE: usize, const LEN: usize, K: Keccak>(
    keccak: K,
    suffix: u8,
    mut firsts: Parts,
    mut seconds: Parts,
    digests: &mut [[u8; LEN]],
) {
    let mut states = [State::ZERO; BATCH];
    let mut wanted = [false; BATCH];
    wanted[..digests.len()].fill(true);
    let mut unfinished = true;
    while unfinished {
        let mut continues = [false; BATCH];
        for i in 0..digests.len() {
            if wanted[i] {
                continues[i] =
                    add_block::<RATE>(&mut states[i], suffix, &mut firsts[i], &mut seconds[i]);
            }
        }
        keccak.permute_batch(&mut states, wanted);
        unfinished = false;
        for i in 0..digests.len() {
            if wanted[i] && !continues[i] {
                digests[i].copy_from_slice(&states[i].0[..LEN]);
            }
            unfinished |= continues[i];
        }
        wanted = continues;
    }
    wipe(&mut states);
}

/// Takes a block from the start of `first ‖ second`, and XORs it into `state`. Returns whether it
/// was whole; otherwise it is padded, and is the last.
#[inline(always)]
fn add_block<const RATE: usize>(
    state: &mut State,
    suffix: u8,
    first: &mut &[u8],
    second: &mut &[u8],
) -> bool {
    let used = add_part(&mut state.0[..RATE], first);
    let used = used + add_part(&mut state.0[used..RATE], second);
    if used < RATE {
        state.0[used] ^= suffix;
        state.0[RATE - 1] ^= 0x80;
    }
    used == RATE
}

/// Takes from the start of `part` what fits in `room`, XORs it in there, and returns its length.
#[inline(always)]
fn add_part(room: &mut [u8], part: &mut &[u8]) -> usize {
    let (now, later) = part.split_at(part.len().min(room.len()));
    for i in 0..now.len() {
        room[i] ^= now[i];
    }
    *part = later;
    now.len()
}
