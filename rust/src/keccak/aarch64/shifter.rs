//! One state in general-purpose registers, with its rotations put off.
//!
//! EOR and BIC rotate their second operand at no cost. So a word notes the rotation that it owes,
//! and pays when it is next used. Every count is a constant to the compiler.

use crate::arch::{U64Lanes, barrier};
use crate::keccak::rounds::{ROUND_CONSTANTS, round};
use crate::keccak::{State, scalar};
use crate::unroll::unroll;

/// The counts that a round leaves unchanged: ι clears the first, and the others follow from it.
/// Any counts would give the right result.
#[rustfmt::skip]
const TURNS: [u32; 25] = [
     0, 62, 17, 37, 15,
    44, 21,  2, 63, 35,
    19, 44, 41,  9, 17,
    28, 35, 28, 53,  8,
    36,  7, 40, 40, 20,
];

/// The word `bits.rotate_left(turn)`.
#[derive(Clone, Copy)]
struct Word {
    bits: u64,
    turn: u32,
}

impl Word {
    #[inline(always)]
    fn new(bits: u64) -> Self {
        Self { bits, turn: 0 }
    }

    /// Returns the same word, owing `turn`.
    #[inline(always)]
    fn owing(self, turn: u32) -> Self {
        Self { bits: self.bits.rotate_left(self.turn.wrapping_sub(turn)), turn }
    }

    /// Returns the same word. The compiler would regroup the XORs around it, and rotate apart.
    #[inline(always)]
    fn settle(self) -> Self {
        Self { bits: barrier::hide_word(self.bits), turn: self.turn }
    }
}

impl U64Lanes for Word {
    type Token = ();

    #[inline(always)]
    fn splat(_token: (), value: u64) -> Self {
        Self::new(value)
    }

    #[inline(always)]
    fn xor(self, b: Self) -> Self {
        Self { bits: b.bits ^ self.owing(b.turn).bits, turn: b.turn }
    }

    #[inline(always)]
    fn xor3(self, b: Self, c: Self) -> Self {
        self.xor(b.xor(c).settle()).settle()
    }

    #[inline(always)]
    fn xor_and_not(self, b: Self, c: Self) -> Self {
        Self { bits: c.bits & !b.owing(c.turn).bits, turn: c.turn }.xor(self)
    }

    #[inline(always)]
    fn rotate_left(self, bits: u32) -> Self {
        Self { bits: self.bits, turn: self.turn.wrapping_add(bits) & 63 }
    }
}

/// [`Keccak::permute`](crate::keccak::Keccak::permute).
#[inline(always)]
pub(super) fn permute(state: &mut State) {
    let mut a = load(state);
    permute_words(&mut a);
    store(&a, state);
}

/// [`Keccak::absorb_blocks`](crate::keccak::Keccak::absorb_blocks).
#[inline(always)]
pub(super) fn absorb_blocks<const RATE: usize>(state: &mut State, blocks: &[[u8; RATE]]) {
    let mut a = load(state);
    for block in blocks {
        for i in 0..RATE / 8 {
            a[i] = Word::new(scalar::word(block, i)).xor(a[i]);
        }
        permute_words(&mut a);
    }
    store(&a, state);
}

/// Applies the 24 rounds. With fewer in a turn of the loop, the compiler spills more.
#[inline(always)]
fn permute_words(a: &mut [Word; 25]) {
    let mut b = *a;
    for i in 0..3 {
        unroll!(j in [0, 1, 2, 3] {
            two_rounds(a, &mut b, 4 * i + j);
        });
    }
}

/// Applies the rounds `2i` and `2i + 1` to `a`, by way of `b`.
#[inline(always)]
fn two_rounds(a: &mut [Word; 25], b: &mut [Word; 25], i: usize) {
    round(a, b, Word::new(ROUND_CONSTANTS[2 * i]));
    round(b, a, Word::new(ROUND_CONSTANTS[2 * i + 1]));
}

#[inline(always)]
fn load(state: &State) -> [Word; 25] {
    let mut a = [Word::new(0); 25];
    for i in 0..25 {
        a[i] = Word::new(scalar::word(&state.0, i)).owing(TURNS[i]);
    }
    a
}

#[inline(always)]
fn store(a: &[Word; 25], state: &mut State) {
    for i in 0..25 {
        state.0[8 * i..8 * i + 8].copy_from_slice(&a[i].owing(0).bits.to_le_bytes());
    }
}
