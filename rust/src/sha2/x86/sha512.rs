//! SHA-512 with the message schedules of four blocks in the lanes of a vector.
//!
//! The rounds are scalar. Those of the first block run beside the work on the schedules.

use crate::arch::barrier::pin_word;
use crate::arch::x86::{Avx2, Avx512Vbmi, Ymm};
use crate::arch::{U64Lanes, barrier, entries};
use crate::sha2::compress::Sha512;
use crate::sha2::constants::K512;
use crate::sha2::rounds::{Word, accumulate};
use crate::unroll::unroll;

/// The byte indices that turn four big-endian words into little-endian ones, as words.
const BIG_ENDIAN: [u64; 4] =
    [0x0001_0203_0405_0607, 0x0809_0a0b_0c0d_0e0f, 0x0001_0203_0405_0607, 0x0809_0a0b_0c0d_0e0f];

/// Four schedules, with word `t` of block `j` in lane `j` of entry `t`.
struct Schedules {
    /// The last sixteen words, each at its index modulo 16.
    words: [Ymm; 16],
    /// `K + W` for each round.
    inputs: [[u64; 4]; 80],
}

impl Sha512 for Avx2 {
    entries! { Avx2:
        fn compress_512(token, state: &mut [u64; 8], blocks: &[[u8; 128]]) {
            compress_all(token, state, blocks);
        }
    }
}

/// The same code, for which the compiler has rotations, three-way XOR and twice the registers.
impl Sha512 for Avx512Vbmi {
    entries! { Avx512Vbmi:
        fn compress_512(token, state: &mut [u64; 8], blocks: &[[u8; 128]]) {
            compress_all(token.avx2(), state, blocks);
        }
    }
}

#[inline(always)]
fn compress_all(token: Avx2, state: &mut [u64; 8], blocks: &[[u8; 128]]) {
    let zero = Ymm::splat(token, 0);
    let mut schedules = Schedules { words: [zero; 16], inputs: [[0; 4]; 80] };
    for group in blocks.chunks(4) {
        schedules.load(token, group);
        schedules.compress_first(token, state);
        for lane in 1..group.len() {
            schedules.compress(state, lane);
        }
    }
}

impl Schedules {
    /// Takes the first sixteen words from one to four blocks. Spare lanes repeat the last block.
    #[inline(always)]
    fn load(&mut self, token: Avx2, group: &[[u8; 128]]) {
        let last = group.len() - 1;
        let blocks = [&group[0], &group[last.min(1)], &group[last.min(2)], &group[last.min(3)]];
        for i in 0..4 {
            let (a, b) = (load_words(token, blocks[0], i), load_words(token, blocks[1], i));
            let (c, d) = (load_words(token, blocks[2], i), load_words(token, blocks[3], i));
            let (ab_even, ab_odd) = (a.unpack_low_u64(b), a.unpack_high_u64(b));
            let (cd_even, cd_odd) = (c.unpack_low_u64(d), c.unpack_high_u64(d));
            self.set(token, 0, 4 * i, ab_even.low_halves(cd_even));
            self.set(token, 0, 4 * i + 1, ab_odd.low_halves(cd_odd));
            self.set(token, 0, 4 * i + 2, ab_even.high_halves(cd_even));
            self.set(token, 0, 4 * i + 3, ab_odd.high_halves(cd_odd));
        }
        // The rounds must read their inputs from memory, which is cheaper than from a lane.
        barrier::keep(self);
    }

    /// Records word `16 · pass + i`.
    #[inline(always)]
    fn set(&mut self, token: Avx2, pass: usize, i: usize, word: Ymm) {
        let t = 16 * pass + i;
        self.words[i] = word;
        word.add_i64(Ymm::splat(token, K512[t])).store_u64(&mut self.inputs[t]);
    }

    /// Computes word `16 · pass + i`.
    #[inline(always)]
    fn extend(&mut self, token: Avx2, pass: usize, i: usize) {
        let w = &self.words;
        let sigma0 = sigma(token, w[(i + 1) % 16], [1, 8, 7]);
        let sigma1 = sigma(token, w[(i + 14) % 16], [19, 61, 6]);
        self.set(token, pass, i, w[i].add_i64(sigma0).add_i64(w[(i + 9) % 16]).add_i64(sigma1));
    }

    /// Updates the hash value with the first block, and completes the schedules.
    #[inline(always)]
    fn compress_first(&mut self, token: Avx2, state: &mut [u64; 8]) {
        let mut v = *state;
        for pass in 0..4 {
            unroll!(i in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15] {
                self.extend(token, pass + 1, i);
                v = round(v, self.inputs[16 * pass + i][0]);
            });
            barrier::keep(self);
        }
        accumulate(state, &self.sixteen_rounds(v, 4, 0));
    }

    /// Updates the hash value with the block in `lane`.
    #[inline(always)]
    fn compress(&self, state: &mut [u64; 8], lane: usize) {
        let mut v = *state;
        for pass in 0..5 {
            v = self.sixteen_rounds(v, pass, lane);
        }
        accumulate(state, &v);
    }

    #[inline(always)]
    fn sixteen_rounds(&self, start: [u64; 8], pass: usize, lane: usize) -> [u64; 8] {
        let mut v = start;
        unroll!(i in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15] {
            v = round(v, self.inputs[16 * pass + i][lane]);
        });
        v
    }
}

/// Returns the working variables `[a, …, h]` after a round whose `K + W` is `input`.
///
/// Maj is a sum of two terms with no bit in common. The terms are added in the order in which they
/// are ready, since the order that the compiler would choose is slower.
#[inline(always)]
fn round(v: [u64; 8], input: u64) -> [u64; 8] {
    let t1 = then_add(pin_word(v[7].wrapping_add(input)), ((v[5] ^ v[6]) & v[4]) ^ v[6]);
    let t1 = then_add(t1, v[4].big_sigma1());
    let e = pin_word(v[3].wrapping_add(t1));
    let a = then_add(t1, v[1] & v[2]);
    let a = then_add(a, v[0] & (v[1] ^ v[2]));
    [then_add(a, v[0].big_sigma0()), v[0], v[1], v[2], e, v[4], v[5], v[6]]
}

/// Returns the wrapping sum, with `term` computed just before it.
#[inline(always)]
fn then_add(sum: u64, term: u64) -> u64 {
    pin_word(sum.wrapping_add(pin_word(term)))
}

/// Returns the words `4i` to `4i + 3` of `block`.
#[inline(always)]
fn load_words(token: Avx2, block: &[u8; 128], i: usize) -> Ymm {
    Ymm::load_u8(token, &block[32 * i..]).shuffle_bytes(Ymm::load_u64(token, &BIG_ENDIAN))
}

/// Returns the XOR of `x` rotated right by `bits[0]` and by `bits[1]`, and shifted by `bits[2]`.
#[inline(always)]
fn sigma(token: Avx2, x: Ymm, bits: [u32; 3]) -> Ymm {
    let shifted = x.shift_right_u64(Ymm::splat(token, u64::from(bits[2])));
    x.rotate_left(64 - bits[0]).xor3(x.rotate_left(64 - bits[1]), shifted)
}
