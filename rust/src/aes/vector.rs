//! AES with the processor's round instructions, once for all widths.

use super::RoundKeys;
use crate::arch::BlockLanes;
use crate::storage::wipe;

/// How many vectors go through the rounds together, to hide the instructions' latency.
const BATCH: usize = 8;

/// XORs `key` into each of `state`.
#[inline(always)]
pub(crate) fn add_key<V: BlockLanes, const N: usize>(state: &mut [V; N], key: V) {
    for i in 0..N {
        state[i] = state[i].xor(key);
    }
}

/// Runs a round, other than the last, on each of `state`.
#[inline(always)]
pub(crate) fn round<V: BlockLanes, const N: usize>(state: &mut [V; N], key: V) {
    for i in 0..N {
        state[i] = state[i].encrypt_round(key);
    }
}

/// Runs the last round on each of `state`.
#[inline(always)]
pub(crate) fn last_round<V: BlockLanes, const N: usize>(state: &mut [V; N], key: V) {
    for i in 0..N {
        state[i] = state[i].encrypt_last(key);
    }
}

/// Algorithm 1, `Cipher`, on each block of `state`.
#[inline(always)]
pub(crate) fn encrypt<V: BlockLanes, const N: usize>(
    token: V::Token,
    keys: &RoundKeys,
    state: &mut [V; N],
) {
    add_key(state, V::splat(token, &keys.keys[0]));
    for key in &keys.keys[1..keys.rounds] {
        round(state, V::splat(token, key));
    }
    last_round(state, V::splat(token, &keys.keys[keys.rounds]));
}

/// Algorithm 4, `EqInvCipher`, on each block of `state`, with the keys `dw` of Algorithm 5.
#[inline(always)]
fn decrypt<V: BlockLanes, const N: usize>(token: V::Token, dw: &[[u8; 16]], state: &mut [V; N]) {
    let rounds = dw.len() - 1;
    add_key(state, V::splat(token, &dw[rounds]));
    for round in (1..rounds).rev() {
        let key = V::splat(token, &dw[round]);
        for i in 0..N {
            state[i] = state[i].decrypt_round(key);
        }
    }
    let key = V::splat(token, &dw[0]);
    for i in 0..N {
        state[i] = state[i].decrypt_last(key);
    }
}

/// Returns the first `N` vectors of `from`.
#[inline(always)]
fn load<V: BlockLanes, const N: usize>(token: V::Token, from: &[u8]) -> [V; N] {
    let mut state = [V::load(token, from); N];
    for i in 1..N {
        state[i] = V::load(token, &from[16 * V::LANES * i..]);
    }
    state
}

/// Overwrites the first `N` vectors of `to`.
#[inline(always)]
fn store<V: BlockLanes, const N: usize>(state: &[V; N], to: &mut [u8]) {
    for i in 0..N {
        state[i].store(&mut to[16 * V::LANES * i..]);
    }
}

/// Enciphers each of `blocks`, which are whole.
#[inline(always)]
pub(super) fn encrypt_blocks<V: BlockLanes>(token: V::Token, keys: &RoundKeys, blocks: &mut [u8]) {
    let batch_len = 16 * V::LANES * BATCH;
    let (batches, rest) = blocks.split_at_mut(blocks.len() - blocks.len() % batch_len);
    for batch in batches.chunks_exact_mut(batch_len) {
        let mut state = load::<V, BATCH>(token, batch);
        encrypt(token, keys, &mut state);
        store(&state, batch);
    }
    for block in rest.chunks_exact_mut(16) {
        let mut state = [V::load_prefix(token, block)];
        encrypt(token, keys, &mut state);
        block.copy_from_slice(&state[0].first());
    }
}

/// Deciphers each of `blocks`, which are whole.
#[inline(always)]
pub(super) fn decrypt_blocks<V: BlockLanes>(token: V::Token, keys: &RoundKeys, blocks: &mut [u8]) {
    let zero = V::splat(token, &[0; 16]);
    let mut dw = keys.keys;
    for round in 1..keys.rounds {
        // These two rounds undo each other but for InvMixColumns.
        dw[round] = V::splat(token, &dw[round]).encrypt_last(zero).decrypt_round(zero).first();
    }
    let batch_len = 16 * V::LANES * BATCH;
    let (batches, rest) = blocks.split_at_mut(blocks.len() - blocks.len() % batch_len);
    for batch in batches.chunks_exact_mut(batch_len) {
        let mut state = load::<V, BATCH>(token, batch);
        decrypt(token, &dw[..keys.rounds + 1], &mut state);
        store(&state, batch);
    }
    for block in rest.chunks_exact_mut(16) {
        let mut state = [V::load_prefix(token, block)];
        decrypt(token, &dw[..keys.rounds + 1], &mut state);
        block.copy_from_slice(&state[0].first());
    }
    wipe(&mut dw);
}
