//! GCTR with GHASH between its rounds, so that the processor runs both at once.
//!
//! A *chunk* is `N` vectors, where `N` is at most 8. It is hashed in one or two *runs* of at most 16
//! blocks. Counter blocks are kept with their bytes reversed, so that adding to a 32-bit word is
//! the standard's `inc₃₂`.
//!
//! A debug build calls the larger steps. Inlined, their locals would all share one huge frame.

use super::ghash::{self, Sum};
use crate::aes::vector as aes;
use crate::aes_gcm::hash_key::POWERS;
use crate::aes_gcm::mode::Key;
use crate::arch::BlockLanes;
use crate::unroll::unroll;

/// The numbers 1 to 4, as blocks.
const STEPS: [[u8; 16]; 4] =
    [1u128.to_le_bytes(), 2u128.to_le_bytes(), 3u128.to_le_bytes(), 4u128.to_le_bytes()];

/// Returns the first vector of counter blocks after `j0`.
#[inline(always)]
fn first_counters<V: BlockLanes>(token: V::Token, j0: &[u8; 16]) -> V {
    V::splat(token, j0).add_words(V::load(token, STEPS.as_flattened()))
}

/// Returns a chunk of counter blocks, and moves `counters` past it.
#[inline(always)]
fn next_blocks<V: BlockLanes, const N: usize>(token: V::Token, counters: &mut V) -> [V; N] {
    let step = V::splat(token, &STEPS[V::LANES - 1]);
    let mut blocks = [*counters; N];
    for i in 0..N {
        blocks[i] = counters.reverse();
        *counters = counters.add_words(step).settle();
    }
    blocks
}

/// XORs `stream` into a whole chunk.
#[inline(always)]
fn xor_chunk<V: BlockLanes, const N: usize>(token: V::Token, stream: &[V; N], chunk: &mut [u8]) {
    for i in 0..N {
        let blocks = &mut chunk[16 * V::LANES * i..];
        stream[i].xor(V::load(token, blocks)).store(blocks);
    }
}

/// Applies GCTR to `text`, which is a chunk or less.
#[cfg_attr(not(debug_assertions), inline(always))]
fn apply_keystream<V: BlockLanes, const N: usize>(
    token: V::Token,
    key: &Key,
    counters: &mut V,
    text: &mut [u8],
) {
    let mut stream = next_blocks::<V, N>(token, counters);
    aes::encrypt(token, &key.cipher, &mut stream);
    let mut last = stream[0];
    for i in 0..N {
        if 16 * V::LANES * (i + 1) <= text.len() {
            let blocks = &mut text[16 * V::LANES * i..];
            stream[i].xor(V::load(token, blocks)).store(blocks);
            last = stream[(i + 1) % N];
        }
    }
    let whole = text.len() - text.len() % (16 * V::LANES);
    let tail = &mut text[whole..];
    if !tail.is_empty() {
        last.xor(V::load_prefix(token, tail)).store_prefix(tail);
    }
}

/// Applies GCTR to the last bytes of a text, with half a long chunk's rounds if that is enough.
#[inline(always)]
fn apply_to_tail<V: BlockLanes, const N: usize>(
    token: V::Token,
    key: &Key,
    mut counters: V,
    tail: &mut [u8],
) {
    if N > 4 && tail.len() <= 16 * V::LANES * 4 {
        apply_keystream::<V, 4>(token, key, &mut counters, tail);
    } else {
        apply_keystream::<V, N>(token, key, &mut counters, tail);
    }
}

/// Keeps the compiler from putting off the rounds so far until the hash is done.
#[inline(always)]
fn pin<V: BlockLanes, const N: usize>(stream: &mut [V; N]) {
    for i in 0..N {
        stream[i] = stream[i].pin();
    }
}

/// Takes step `i` of hashing a chunk in runs of `run` vectors. A run's first vector waits for `y`,
/// so it is added last, and then `y` moves on.
#[cfg_attr(not(debug_assertions), inline(always))]
fn hash_vector<V: BlockLanes>(
    token: V::Token,
    key: &Key,
    run: usize,
    i: usize,
    sum: &mut Sum<V>,
    y: &mut V,
    chunk: &[u8],
) {
    let j = (i + 1) % run;
    let blocks = V::load(token, &chunk[16 * V::LANES * (i - i % run + j)..]).reverse();
    if j == 0 {
        *y = sum.add_evenly(token, &key.hash, V::LANES * run, blocks.xor(*y)).reduce_lanes(token);
        *sum = Sum::zero(token);
    } else {
        *sum = sum.add_evenly(token, &key.hash, V::LANES * (run - j), blocks);
    }
}

/// Continues the hash value `y` over `text`, which is a chunk or less and not empty. If it fills a
/// vector, `y` may be spread.
#[cfg_attr(not(debug_assertions), inline(always))]
fn hash_chunk<V: BlockLanes, const N: usize>(token: V::Token, key: &Key, y: V, text: &[u8]) -> V {
    if V::LANES * N > POWERS && text.len() > 16 * POWERS {
        let (first, second) = text.split_at(16 * POWERS);
        ghash::absorb(token, &key.hash, ghash::absorb(token, &key.hash, y, first), second)
    } else {
        ghash::absorb(token, &key.hash, y, text)
    }
}

/// Returns the next chunk of the key stream, and continues the spread value `y` over `hashed`,
/// which is a whole chunk. Another whole chunk must follow.
#[inline(always)]
fn stream_and_hash<V: BlockLanes, const N: usize>(
    token: V::Token,
    key: &Key,
    counters: &mut V,
    y: &mut V,
    hashed: &[u8],
) -> [V; N] {
    let (keys, rounds) = (&key.cipher.keys, key.cipher.rounds);
    let mut stream = next_blocks::<V, N>(token, counters);
    aes::add_key(&mut stream, V::splat(token, &keys[0]));
    let (run, mut sum) = (N.min(POWERS / V::LANES), Sum::zero(token));
    unroll!(i in [0, 1, 2, 3, 4, 5, 6, 7] {
        aes::round(&mut stream, V::splat(token, &keys[i + 1]));
        pin(&mut stream);
        if i < N {
            hash_vector(token, key, run, i, &mut sum, y, hashed);
        }
    });
    aes::round(&mut stream, V::splat(token, &keys[9]));
    unroll!(round in [10, 12] {
        if round < rounds {
            aes::round(&mut stream, V::splat(token, &keys[round]));
            aes::round(&mut stream, V::splat(token, &keys[round + 1]));
        }
    });
    aes::last_round(&mut stream, V::splat(token, &keys[rounds]));
    stream
}

/// Applies GCTR to `text`, from the block after `j0`, and then hashes it. Each chunk is hashed
/// while the next is encrypted.
#[inline(always)]
pub(in crate::aes_gcm) fn encrypt<V: BlockLanes, const N: usize>(
    token: V::Token,
    key: &Key,
    j0: &[u8; 16],
    y: &mut [u8; 16],
    text: &mut [u8],
) {
    let chunk_len = 16 * V::LANES * N;
    let (chunks, tail) = text.split_at_mut(text.len() - text.len() % chunk_len);
    let (mut counters, mut value) = (first_counters::<V>(token, j0), V::load_first(token, y));
    if !chunks.is_empty() {
        apply_keystream::<V, N>(token, key, &mut counters, &mut chunks[..chunk_len]);
        for i in 1..chunks.len() / chunk_len {
            let (done, next) =
                chunks[chunk_len * (i - 1)..][..2 * chunk_len].split_at_mut(chunk_len);
            let stream = stream_and_hash::<V, N>(token, key, &mut counters, &mut value, done);
            xor_chunk(token, &stream, next);
        }
        value = hash_chunk::<V, N>(token, key, value, &chunks[chunks.len() - chunk_len..]);
    }
    if !tail.is_empty() {
        apply_to_tail::<V, N>(token, key, counters, tail);
        value = hash_chunk::<V, N>(token, key, value, tail);
    }
    *y = value.first();
}

/// Hashes `text`, and then applies GCTR to it, from the block after `j0`.
#[inline(always)]
pub(in crate::aes_gcm) fn decrypt<V: BlockLanes, const N: usize>(
    token: V::Token,
    key: &Key,
    j0: &[u8; 16],
    y: &mut [u8; 16],
    text: &mut [u8],
) {
    let chunk_len = 16 * V::LANES * N;
    let (chunks, tail) = text.split_at_mut(text.len() - text.len() % chunk_len);
    let (mut counters, mut value) = (first_counters::<V>(token, j0), V::load_first(token, y));
    if !chunks.is_empty() {
        let (others, last) = chunks.split_at_mut(chunks.len() - chunk_len);
        for chunk in others.chunks_exact_mut(chunk_len) {
            let stream = stream_and_hash::<V, N>(token, key, &mut counters, &mut value, chunk);
            xor_chunk(token, &stream, chunk);
        }
        value = hash_chunk::<V, N>(token, key, value, last);
        apply_keystream::<V, N>(token, key, &mut counters, last);
    }
    if !tail.is_empty() {
        value = hash_chunk::<V, N>(token, key, value, tail);
        apply_to_tail::<V, N>(token, key, counters, tail);
    }
    *y = value.first();
}

/// Hashes the big-endian block `lengths`, and replaces `y` by the tag, in the standard's order.
#[inline(always)]
pub(in crate::aes_gcm) fn finish<V: BlockLanes>(
    token: V::Token,
    key: &Key,
    j0: &[u8; 16],
    y: &mut [u8; 16],
    lengths: u128,
) {
    let mut mask = [V::load_first(token, j0).reverse()];
    aes::encrypt(token, &key.cipher, &mut mask);
    let block = V::load_first(token, y).xor(V::load_first(token, &lengths.to_le_bytes()));
    let s = Sum::zero(token).add(token, &key.hash, 1, block).reduce(token);
    *y = s.reverse().xor(mask[0]).first();
}
