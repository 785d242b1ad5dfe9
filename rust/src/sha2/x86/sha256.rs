//! SHA-256 with the SHA extensions, or else with `rorx`.

use crate::arch::entries;
use crate::arch::x86::{Bmi, ShaNi, U32x4};
use crate::sha2::compress::Sha256;
use crate::sha2::constants::K256;
use crate::sha2::rounds;
use crate::unroll::unroll;

/// The byte indices that turn four big-endian words into little-endian ones.
const BIG_ENDIAN: [u8; 16] = [3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12];

impl Sha256 for Bmi {
    entries! { Bmi:
        fn compress_256(_token, state: &mut [u32; 8], blocks: &[[u8; 64]]) {
            for block in blocks {
                rounds::compress(state, block, &K256);
            }
        }
    }
}

impl Sha256 for ShaNi {
    entries! { ShaNi:
        fn compress_256(token, state: &mut [u32; 8], blocks: &[[u8; 64]]) {
            let dcba = U32x4::load_u32(token, &state[..4]).reverse();
            let hgfe = U32x4::load_u32(token, &state[4..]).reverse();
            let mut v = Variables { abef: hgfe.high_halves(dcba), cdgh: hgfe.low_halves(dcba) };
            for block in blocks {
                v = compress(token, v, block);
            }
            v.cdgh.high_halves(v.abef).reverse().store_u32(&mut state[..4]);
            v.cdgh.low_halves(v.abef).reverse().store_u32(&mut state[4..]);
        }
    }
}

/// The working variables as the instructions take them, named from the highest lane down.
#[derive(Clone, Copy)]
struct Variables {
    abef: U32x4,
    cdgh: U32x4,
}

#[inline(always)]
fn compress(token: ShaNi, start: Variables, block: &[u8; 64]) -> Variables {
    let big_endian = U32x4::load_u8(token, &BIG_ENDIAN);
    let mut v = start;
    // The last sixteen words of the schedule, each at its index modulo 16.
    let mut w = [big_endian; 4];
    unroll!(i in [0, 1, 2, 3] {
        w[i] = U32x4::load_u8(token, &block[16 * i..]).shuffle_bytes(big_endian);
        v = four_rounds(token, v, w[i], i);
    });
    unroll!(i in [4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15] {
        v = four_rounds(token, v, next_words(&mut w, i % 4), i);
    });
    Variables { abef: v.abef.add(start.abef), cdgh: v.cdgh.add(start.cdgh) }
}

/// Replaces `w[i]` by the words of the schedule that come sixteen later, and returns them.
#[inline(always)]
fn next_words(w: &mut [U32x4; 4], i: usize) -> U32x4 {
    let last = w[(i + 3) % 4];
    w[i] = w[i].add_sigma0(w[(i + 1) % 4]).add(last.after(w[(i + 2) % 4])).add_sigma1(last);
    w[i]
}

/// Runs the rounds `4i` to `4i + 3`, on their `words` of the schedule.
#[inline(always)]
fn four_rounds(token: ShaNi, v: Variables, words: U32x4, i: usize) -> Variables {
    let inputs = words.add(U32x4::load_u32(token, &K256[4 * i..]));
    let cdgh = v.cdgh.two_rounds(v.abef, inputs);
    Variables { abef: v.abef.two_rounds(cdgh, inputs.swap_halves()), cdgh }
}
