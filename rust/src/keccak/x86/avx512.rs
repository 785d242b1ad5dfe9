//! One state in 128-bit registers, four in 256-bit ones, or eight in 512-bit ones. AVX-512 has
//! enough registers to hold a state, and instructions for rotation and for three-input logic.

use super::avx2;
use crate::arch::x86::{Avx512, U64x2, Zmm};
use crate::arch::{U64Lanes, barrier, entries};
use crate::keccak::{BATCH, Keccak, State, rounds, scalar};

impl Keccak for Avx512 {
    entries! { Avx512:
        fn permute(token, state: &mut State) {
            let mut a = load_one(token, state);
            rounds::permute(token, &mut a);
            store_one(&a, state);
        }

        fn absorb_blocks<const RATE: usize>(token, state: &mut State, blocks: &[[u8; RATE]]) {
            let mut a = load_one(token, state);
            for block in blocks {
                for i in 0..RATE / 8 {
                    a[i] = a[i].xor(U64x2::load_low(token, &block[8 * i..]));
                }
                rounds::permute(token, &mut a);
            }
            store_one(&a, state);
        }
    }

    fn permute_batch(self, states: &mut [State; BATCH], wanted: [bool; BATCH]) {
        if scalar::count(&wanted) <= 1 {
            scalar::permute_each(states, &wanted, |state| self.permute(state));
        } else if !(wanted[4] | wanted[5] | wanted[6] | wanted[7]) {
            // Where a 512-bit instruction takes two turns, this takes half the time.
            self.permute_four(&mut states[..4]);
        } else {
            self.permute_eight(states);
        }
    }
}

impl Avx512 {
    entries! { Avx512:
        fn permute_four(token, states: &mut [State]) {
            // The compiler gives AVX2's code those registers and instructions.
            avx2::permute_four(token.avx2(), states);
        }

        fn permute_eight(token, states: &mut [State; 8]) {
            barrier::align_frame();
            let mut a = load_eight(token, states);
            rounds::permute(token, &mut a);
            store_eight(token, &a, states);
        }
    }
}

/// Returns the words of `state` in the low lanes.
#[inline(always)]
fn load_one(token: Avx512, state: &State) -> [U64x2; 25] {
    let mut a = [U64x2::splat(token, 0); 25];
    for i in 0..25 {
        a[i] = U64x2::load_low(token, &state.0[8 * i..]);
    }
    a
}

/// Undoes [`load_one`].
#[inline(always)]
fn store_one(a: &[U64x2; 25], state: &mut State) {
    for i in 0..25 {
        a[i].store_low(&mut state.0[8 * i..]);
    }
}

/// Returns the words of eight states, with those of `states[j]` in lane `j`.
#[inline(always)]
fn load_eight(token: Avx512, states: &[State; 8]) -> [Zmm; 25] {
    let mut a = [Zmm::splat(token, 0); 25];
    for i in 0..3 {
        let mut rows = [a[24]; 8];
        for j in 0..8 {
            rows[j] = Zmm::load_u8(token, &states[j].0[64 * i..]);
        }
        a[8 * i..8 * i + 8].copy_from_slice(&transpose(token, rows));
    }
    let mut last = [0; 8];
    for j in 0..8 {
        last[j] = scalar::word(&states[j].0, 24);
    }
    a[24] = Zmm::load_u64(token, &last);
    a
}

/// Undoes [`load_eight`].
#[inline(always)]
fn store_eight(token: Avx512, a: &[Zmm; 25], states: &mut [State; 8]) {
    for i in 0..3 {
        let mut columns = [a[24]; 8];
        columns.copy_from_slice(&a[8 * i..8 * i + 8]);
        let rows = transpose(token, columns);
        for j in 0..8 {
            rows[j].store_u8(&mut states[j].0[64 * i..]);
        }
    }
    let mut last = [0; 64];
    a[24].store_u8(&mut last);
    for j in 0..8 {
        states[j].0[192..].copy_from_slice(&last[8 * j..8 * j + 8]);
    }
}

/// Transposes an 8 × 8 matrix of 64-bit words.
#[inline(always)]
fn transpose(token: Avx512, v: [Zmm; 8]) -> [Zmm; 8] {
    riffle(token, riffle(token, riffle(token, v)))
}

/// Interleaves the first 32 words with the last 32, which rotates a word's index by one bit.
#[inline(always)]
fn riffle(token: Avx512, v: [Zmm; 8]) -> [Zmm; 8] {
    let low = Zmm::load_u64(token, &[0, 8, 1, 9, 2, 10, 3, 11]);
    let high = Zmm::load_u64(token, &[4, 12, 5, 13, 6, 14, 7, 15]);
    let mut out = v;
    for i in 0..4 {
        out[2 * i] = v[i].pick_u64(low, v[i + 4]);
        out[2 * i + 1] = v[i].pick_u64(high, v[i + 4]);
    }
    out
}
