//! SHA-256 with its extension.

use crate::arch::aarch64::{NeonSha2, Reg};
use crate::arch::entries;
use crate::sha2::compress::Sha256;
use crate::sha2::constants::K256;
use crate::unroll::unroll;

impl Sha256 for NeonSha2 {
    entries! { NeonSha2:
        fn compress_256(token, state: &mut [u32; 8], blocks: &[[u8; 64]]) {
            let mut v = Variables {
                abcd: Reg::load_u32(token.neon(), &state[..4]),
                efgh: Reg::load_u32(token.neon(), &state[4..]),
            };
            for block in blocks {
                v = compress(token, v, block);
            }
            v.abcd.store_u32(&mut state[..4]);
            v.efgh.store_u32(&mut state[4..]);
        }
    }
}

/// The working variables, named from the lowest lane up.
#[derive(Clone, Copy)]
struct Variables {
    abcd: Reg,
    efgh: Reg,
}

#[inline(always)]
fn compress(token: NeonSha2, start: Variables, block: &[u8; 64]) -> Variables {
    let mut v = start;
    // The last sixteen words of the schedule, each at its index modulo 16.
    let mut w = [start.abcd; 4];
    unroll!(i in [0, 1, 2, 3] {
        w[i] = Reg::load_u8(token.neon(), &block[16 * i..]).swap_bytes_u32();
        v = four_rounds(token, v, w[i], i);
    });
    unroll!(i in [4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15] {
        v = four_rounds(token, v, next_words(token, &mut w, i % 4), i);
    });
    Variables { abcd: v.abcd.add_i32(start.abcd), efgh: v.efgh.add_i32(start.efgh) }
}

/// Replaces `w[i]` by the words of the schedule that come sixteen later, and returns them.
#[inline(always)]
fn next_words(token: NeonSha2, w: &mut [Reg; 4], i: usize) -> Reg {
    let partial = w[i].sha256_add_sigma0(token, w[(i + 1) % 4]);
    w[i] = partial.sha256_add_sigma1(token, w[(i + 2) % 4], w[(i + 3) % 4]);
    w[i]
}

/// Runs the rounds `4i` to `4i + 3`, on their `words` of the schedule.
#[inline(always)]
fn four_rounds(token: NeonSha2, v: Variables, words: Reg, i: usize) -> Variables {
    let inputs = words.add_i32(Reg::load_u32(token.neon(), &K256[4 * i..]));
    Variables {
        abcd: v.abcd.sha256_abcd(token, v.efgh, inputs),
        efgh: v.efgh.sha256_efgh(token, v.abcd, inputs),
    }
}
