//! Four states at once in 256-bit registers. A lone state is faster in scalar code.

use crate::arch::x86::{Avx2, Ymm, transpose};
use crate::arch::{U64Lanes, barrier, entries};
use crate::keccak::{BATCH, Keccak, State, rounds, scalar};

impl Keccak for Avx2 {
    #[inline(always)]
    fn permute(self, state: &mut State) {
        self.bmi().permute(state);
    }

    #[inline(always)]
    fn absorb_blocks<const RATE: usize>(self, state: &mut State, blocks: &[[u8; RATE]]) {
        self.bmi().absorb_blocks(state, blocks);
    }

    fn permute_batch(self, states: &mut [State; BATCH], wanted: [bool; BATCH]) {
        self.permute_wanted(&mut states[..4], &wanted[..4]);
        self.permute_wanted(&mut states[4..], &wanted[4..]);
    }
}

impl Avx2 {
    /// Permutes at least the wanted ones of four states.
    #[inline(always)]
    fn permute_wanted(self, states: &mut [State], wanted: &[bool]) {
        if scalar::count(wanted) > 1 {
            self.permute_four(states);
        } else {
            scalar::permute_each(states, wanted, |state| self.permute(state));
        }
    }

    entries! { Avx2:
        fn permute_four(token, states: &mut [State]) {
            permute_four(token, states);
        }
    }
}

/// Permutes the first four `states`.
#[inline(always)]
pub(super) fn permute_four(token: Avx2, states: &mut [State]) {
    barrier::align_frame();
    let states = &mut states[..4];
    let mut a = load(token, states);
    rounds::permute(token, &mut a);
    store(&a, states);
}

/// Returns the words of four states, with those of `states[j]` in lane `j`.
#[inline(always)]
fn load(token: Avx2, states: &[State]) -> [Ymm; 25] {
    let mut a = [Ymm::splat(token, 0); 25];
    for i in 0..6 {
        let mut rows = [a[24]; 4];
        for j in 0..4 {
            rows[j] = Ymm::load_u8(token, &states[j].0[32 * i..]);
        }
        a[4 * i..4 * i + 4].copy_from_slice(&transpose(rows));
    }
    let mut last = [0; 4];
    for j in 0..4 {
        last[j] = scalar::word(&states[j].0, 24);
    }
    a[24] = Ymm::load_u64(token, &last);
    a
}

/// Undoes [`load`].
#[inline(always)]
fn store(a: &[Ymm; 25], states: &mut [State]) {
    for i in 0..6 {
        let rows = transpose([a[4 * i], a[4 * i + 1], a[4 * i + 2], a[4 * i + 3]]);
        for j in 0..4 {
            rows[j].store_u8(&mut states[j].0[32 * i..]);
        }
    }
    let mut last = [0; 32];
    a[24].store_u8(&mut last);
    for j in 0..4 {
        states[j].0[192..].copy_from_slice(&last[8 * j..8 * j + 8]);
    }
}
