//! AES in plain Rust, on four blocks at once, with no table and no branch on the data.
//!
//! The state is eight bit planes. In each, the byte in row `r` and column `c` of block `b` has the
//! bit `16r + 4c + b`.

use super::RoundKeys;
use super::sbox::{Planes, inv_sub_bytes, sub_bytes};
use crate::storage::wipe;

/// How many bytes are enciphered at once.
pub(crate) const BATCH_LEN: usize = 64;

/// The round keys as planes, each in all four blocks. Wiped on drop.
pub(crate) struct Keys {
    pub(crate) planes: [Planes; 15],
    rounds: usize,
}

impl Keys {
    pub(crate) fn new(keys: &RoundKeys) -> Self {
        let mut sliced = Self { planes: [[0; 8]; 15], rounds: keys.rounds };
        for (i, four) in keys.keys[..keys.rounds + 1].chunks(4).enumerate() {
            let mut planes = slice(four.as_flattened());
            for b in 0..four.len() {
                for j in 0..8 {
                    let mut bits = (planes[j] >> b) & 0x1111_1111_1111_1111;
                    bits |= bits << 1;
                    sliced.planes[4 * i + b][j] = bits | (bits << 2);
                }
            }
            wipe(&mut planes);
        }
        sliced
    }

    /// Algorithm 1, `Cipher`, on up to four whole blocks.
    pub(crate) fn encrypt(&self, blocks: &mut [u8]) {
        let mut state = add(&slice(blocks), &self.planes[0]);
        for key in &self.planes[1..self.rounds] {
            state = add(&mix_columns(&shift_rows(&sub_bytes(&state))), key);
        }
        unslice(add(&shift_rows(&sub_bytes(&state)), &self.planes[self.rounds]), blocks);
    }

    /// Algorithm 3, `InvCipher`, on up to four whole blocks.
    pub(super) fn decrypt(&self, blocks: &mut [u8]) {
        let mut state = add(&slice(blocks), &self.planes[self.rounds]);
        for round in (1..self.rounds).rev() {
            let unkeyed = inv_sub_bytes(&inv_shift_rows(&state));
            state = inv_mix_columns(&add(&unkeyed, &self.planes[round]));
        }
        unslice(add(&inv_sub_bytes(&inv_shift_rows(&state)), &self.planes[0]), blocks);
    }
}

/// Applies the S-box to each byte of `word`.
pub(super) fn sub_word(word: u32) -> u32 {
    let mut planes = [0; 8];
    for j in 0..8 {
        planes[j] = u64::from(word >> j);
    }
    let planes = sub_bytes(&planes);
    let mut result = 0;
    for j in 0..8 {
        result |= (planes[j] as u32 & 0x0101_0101) << j;
    }
    result
}

/// Returns the planes of up to four whole blocks.
#[inline(always)]
fn slice(blocks: &[u8]) -> Planes {
    let (blocks, _) = blocks.as_chunks::<16>();
    let mut words = [0; 8];
    for b in 0..blocks.len() {
        let x = &blocks[b];
        words[b] = u64::from_le_bytes([x[0], x[8], x[1], x[9], x[2], x[10], x[3], x[11]]);
        words[b + 4] = u64::from_le_bytes([x[4], x[12], x[5], x[13], x[6], x[14], x[7], x[15]]);
    }
    transpose(words)
}

/// Undoes [`slice`].
#[inline(always)]
fn unslice(planes: Planes, blocks: &mut [u8]) {
    let (blocks, _) = blocks.as_chunks_mut::<16>();
    let words = transpose(planes);
    for b in 0..blocks.len() {
        let (even, odd) = (words[b].to_le_bytes(), words[b + 4].to_le_bytes());
        for r in 0..4 {
            blocks[b][r] = even[2 * r];
            blocks[b][r + 4] = odd[2 * r];
            blocks[b][r + 8] = even[2 * r + 1];
            blocks[b][r + 12] = odd[2 * r + 1];
        }
    }
}

/// In each byte, exchanges bit `j` of word `i` with bit `i` of word `j`.
#[inline(always)]
fn transpose(words: [u64; 8]) -> [u64; 8] {
    let words = exchange(words, 1, 0x5555_5555_5555_5555);
    let words = exchange(words, 2, 0x3333_3333_3333_3333);
    exchange(words, 4, 0x0f0f_0f0f_0f0f_0f0f)
}

/// In each two words that are `step` apart, exchanges the bits of `mask` in the second with the
/// bits `step` above them in the first.
#[inline(always)]
fn exchange(mut words: [u64; 8], step: usize, mask: u64) -> [u64; 8] {
    for i in 0..8 {
        if i & step == 0 {
            let difference = ((words[i] >> step) ^ words[i + step]) & mask;
            words[i] ^= difference << step;
            words[i + step] ^= difference;
        }
    }
    words
}

#[inline(always)]
fn add(a: &Planes, b: &Planes) -> Planes {
    let mut sum = *a;
    for j in 0..8 {
        sum[j] ^= b[j];
    }
    sum
}

/// Exchanges the bits of `mask` with those `distance` above them.
#[inline(always)]
fn swap_bits(x: u64, mask: u64, distance: u32) -> u64 {
    let difference = ((x >> distance) ^ x) & mask;
    x ^ difference ^ (difference << distance)
}

/// Rotates the rows in two steps: an exchange of columns two apart, then of adjacent columns.
#[inline(always)]
fn rotate_rows(state: &Planes, two_apart: u64) -> Planes {
    let mut shifted = *state;
    for j in 0..8 {
        shifted[j] = swap_bits(swap_bits(state[j], two_apart, 8), 0x0f0f_0000_0f0f_0000, 4);
    }
    shifted
}

#[inline(always)]
fn shift_rows(state: &Planes) -> Planes {
    rotate_rows(state, 0x00f0_00ff_000f_0000)
}

#[inline(always)]
fn inv_shift_rows(state: &Planes) -> Planes {
    rotate_rows(state, 0x000f_00ff_00f0_0000)
}

/// Gives each row the bytes of the row `rows` below it.
#[inline(always)]
fn below(state: &Planes, rows: u32) -> Planes {
    let mut moved = *state;
    for j in 0..8 {
        moved[j] = state[j].rotate_right(16 * rows);
    }
    moved
}

/// Multiplies each byte by x.
#[inline(always)]
fn times_x(x: &Planes) -> Planes {
    [x[7], x[0] ^ x[7], x[1], x[2] ^ x[7], x[3] ^ x[7], x[4], x[5], x[6]]
}

#[inline(always)]
fn mix_columns(state: &Planes) -> Planes {
    let next = below(state, 1);
    let pairs = add(state, &next);
    add(&add(&times_x(&pairs), &next), &below(&pairs, 2))
}

/// The inverse matrix is the forward one times that with the rows `[5, 0, 4, 0]`, rotated.
#[inline(always)]
fn inv_mix_columns(state: &Planes) -> Planes {
    mix_columns(&add(state, &times_x(&times_x(&add(state, &below(state, 2))))))
}
