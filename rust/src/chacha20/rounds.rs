//! The block function (RFC 8439, section 2.3), once for all widths: each lane makes one block.

use crate::arch::{U32Lanes, barrier};

/// "expand 32-byte k".
const CONSTANTS: [u32; 4] = [0x6170_7865, 0x3320_646e, 0x7962_2d32, 0x6b20_6574];

const LANE_NUMBERS: [u32; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/// The sixteen words that the next block starts from. Wiped on drop.
pub(crate) struct State(pub(crate) [u32; 16]);

impl State {
    #[inline]
    pub(crate) fn new(key: &[u8; 32], nonce: &[u8; 12], counter: u32) -> Self {
        let ((key, _), (nonce, _)) = (key.as_chunks::<4>(), nonce.as_chunks::<4>());
        let mut state = Self([counter; 16]);
        state.0[..4].copy_from_slice(&CONSTANTS);
        for i in 0..8 {
            state.0[4 + i] = u32::from_le_bytes(key[i]);
        }
        for i in 0..3 {
            state.0[13 + i] = u32::from_le_bytes(nonce[i]);
        }
        state
    }
}

#[inline(always)]
fn quarter_round<V: U32Lanes>(x: &mut [V; 16], a: usize, b: usize, c: usize, d: usize) {
    x[a] = x[a].add(x[b]);
    x[d] = x[d].xor(x[a]).rotate_left(16);
    x[c] = x[c].add(x[d]);
    x[b] = x[b].xor(x[c]).rotate_left(12);
    x[a] = x[a].add(x[b]);
    x[d] = x[d].xor(x[a]).rotate_left(8);
    x[c] = x[c].add(x[d]);
    x[b] = x[b].xor(x[c]).rotate_left(7);
}

#[inline(always)]
pub(crate) fn column_round<V: U32Lanes>(x: &mut [V; 16]) {
    quarter_round(x, 0, 4, 8, 12);
    quarter_round(x, 1, 5, 9, 13);
    quarter_round(x, 2, 6, 10, 14);
    quarter_round(x, 3, 7, 11, 15);
}

#[inline(always)]
pub(crate) fn diagonal_round<V: U32Lanes>(x: &mut [V; 16]) {
    quarter_round(x, 0, 5, 10, 15);
    quarter_round(x, 1, 6, 11, 12);
    quarter_round(x, 2, 7, 8, 13);
    quarter_round(x, 3, 4, 9, 14);
}

/// Runs `inner_block` `count` times.
#[inline(always)]
pub(crate) fn double_rounds<V: U32Lanes>(x: &mut [V; 16], count: usize) {
    for _ in 0..count {
        column_round(x);
        diagonal_round(x);
    }
}

/// Returns the words that the next `LANES` blocks start from.
#[inline(always)]
pub(crate) fn spread<V: U32Lanes>(token: V::Token, state: &State) -> [V; 16] {
    let mut x = [V::splat(token, 0); 16];
    for i in 0..16 {
        x[i] = V::splat(token, state.0[i]);
    }
    x[12] = x[12].add(V::load(token, &LANE_NUMBERS));
    x
}

/// Ends the blocks whose rounds gave `x`, XORs them into `batch`, and moves the counter past them.
#[inline(always)]
pub(crate) fn finish<V: U32Lanes>(
    token: V::Token,
    mut x: [V; 16],
    state: &mut State,
    batch: &mut [u8],
) {
    let start = spread::<V>(token, state);
    for i in 0..16 {
        x[i] = x[i].add(start[i]);
    }
    V::xor_transposed(&x, batch);
    state.0[12] = state.0[12].wrapping_add(V::LANES as u32);
}

/// XORs the key stream into `batches` of `LANES` blocks, and moves the counter past them.
#[inline(always)]
pub(super) fn apply_batches<V: U32Lanes>(token: V::Token, state: &mut State, batches: &mut [u8]) {
    barrier::align_frame();
    for batch in batches.chunks_exact_mut(64 * V::LANES) {
        let mut x = spread::<V>(token, state);
        double_rounds(&mut x, 10);
        finish(token, x, state, batch);
    }
}
