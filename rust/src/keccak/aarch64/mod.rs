//! Two states at once in NEON's registers, with the SHA-3 extension where it is present. Without
//! that, a lone state runs in scalar code.
//!
//! The extension is tested for at each call, which is a few instructions in a thousand. So ML-KEM,
//! ML-DSA and FrodoKEM are compiled once for NEON.

mod extension;
mod shifter;

use super::{BATCH, Keccak, State, rounds, scalar};
use crate::arch::aarch64::{Half, Neon, NeonSha3, Reg};
use crate::arch::entries;

impl Keccak for Neon {
    #[inline]
    fn permute(self, state: &mut State) {
        match NeonSha3::detect() {
            Some(token) => token.permute_one(state),
            None => self.permute_one(state),
        }
    }

    #[inline]
    fn absorb_blocks<const RATE: usize>(self, state: &mut State, blocks: &[[u8; RATE]]) {
        match NeonSha3::detect() {
            Some(token) => token.absorb_one(state, blocks),
            None => self.absorb_one(state, blocks),
        }
    }

    fn permute_batch(self, states: &mut [State; BATCH], wanted: [bool; BATCH]) {
        for i in 0..BATCH / 2 {
            self.permute_wanted(&mut states[2 * i..2 * i + 2], &wanted[2 * i..2 * i + 2]);
        }
    }
}

impl Neon {
    /// Permutes the wanted ones of two states.
    #[inline(always)]
    fn permute_wanted(self, states: &mut [State], wanted: &[bool]) {
        if wanted[0] & wanted[1] {
            match NeonSha3::detect() {
                Some(token) => token.permute_two(states),
                None => self.permute_two(states),
            }
        } else {
            scalar::permute_each(states, wanted, |state| self.permute(state));
        }
    }

    entries! { Neon:
        fn permute_one(_token, state: &mut State) {
            shifter::permute(state);
        }

        fn absorb_one<const RATE: usize>(_token, state: &mut State, blocks: &[[u8; RATE]]) {
            shifter::absorb_blocks(state, blocks);
        }

        fn permute_two(token, states: &mut [State]) {
            let mut a = load_two(token, states);
            rounds::permute(token, &mut a);
            store_two(&a, states);
        }
    }
}

impl NeonSha3 {
    entries! { NeonSha3:
        fn permute_one(token, state: &mut State) {
            let mut a = load_one(token.neon(), state);
            extension::permute(token, &mut a);
            store_one(&a, state);
        }

        fn absorb_one<const RATE: usize>(token, state: &mut State, blocks: &[[u8; RATE]]) {
            let mut a = load_one(token.neon(), state);
            for block in blocks {
                for i in 0..RATE / 8 {
                    a[i] = a[i].bit_xor(word(token.neon(), block, i));
                }
                extension::permute(token, &mut a);
            }
            store_one(&a, state);
        }

        fn permute_two(token, states: &mut [State]) {
            let mut a = load_two(token.neon(), states);
            extension::permute(token, &mut a);
            store_two(&a, states);
        }
    }
}

/// Returns word number `i` of `bytes` in the low lane, and zero in the high one.
#[inline(always)]
fn word(token: Neon, bytes: &[u8], i: usize) -> Reg {
    Reg::from_halves(Half::load_u8(token, &bytes[8 * i..]), Reg::splat_u64(token, 0).low_half())
}

/// Returns the words of a state, in the low lanes.
#[inline(always)]
fn load_one(token: Neon, state: &State) -> [Reg; 25] {
    let mut a = [Reg::splat_u64(token, 0); 25];
    for i in 0..25 {
        a[i] = word(token, &state.0, i);
    }
    a
}

/// Undoes [`load_one`].
#[inline(always)]
fn store_one(a: &[Reg; 25], state: &mut State) {
    for i in 0..25 {
        a[i].low_half().store_u8(&mut state.0[8 * i..]);
    }
}

/// Returns the words of two states, with those of `states[j]` in lane `j`.
#[inline(always)]
fn load_two(token: Neon, states: &[State]) -> [Reg; 25] {
    let (first, second) = (&states[0].0, &states[1].0);
    let mut a = [word(token, first, 24).zip_low_u64(word(token, second, 24)); 25];
    for i in 0..12 {
        let (x, y) =
            (Reg::load_u8(token, &first[16 * i..]), Reg::load_u8(token, &second[16 * i..]));
        (a[2 * i], a[2 * i + 1]) = (x.zip_low_u64(y), x.zip_high_u64(y));
    }
    a
}

/// Undoes [`load_two`].
#[inline(always)]
fn store_two(a: &[Reg; 25], states: &mut [State]) {
    for i in 0..12 {
        a[2 * i].zip_low_u64(a[2 * i + 1]).store_u8(&mut states[0].0[16 * i..]);
        a[2 * i].zip_high_u64(a[2 * i + 1]).store_u8(&mut states[1].0[16 * i..]);
    }
    a[24].low_half().store_u8(&mut states[0].0[192..]);
    a[24].zip_high_u64(a[24]).low_half().store_u8(&mut states[1].0[192..]);
}
