//! SHA-512 with its extension.

use crate::arch::aarch64::{NeonSha3, Reg};
use crate::arch::entries;
use crate::sha2::compress::Sha512;
use crate::sha2::constants::K512;
use crate::unroll::unroll;

impl Sha512 for NeonSha3 {
    entries! { NeonSha3:
        fn compress_512(token, state: &mut [u64; 8], blocks: &[[u8; 128]]) {
            let mut v = Variables {
                ab: Reg::load_u64(token.neon(), &state[..2]),
                cd: Reg::load_u64(token.neon(), &state[2..4]),
                ef: Reg::load_u64(token.neon(), &state[4..6]),
                gh: Reg::load_u64(token.neon(), &state[6..]),
            };
            for block in blocks {
                v = compress(token, v, block);
            }
            v.ab.store_u64(&mut state[..2]);
            v.cd.store_u64(&mut state[2..4]);
            v.ef.store_u64(&mut state[4..6]);
            v.gh.store_u64(&mut state[6..]);
        }
    }
}

/// The working variables, named from the lowest lane up.
#[derive(Clone, Copy)]
struct Variables {
    ab: Reg,
    cd: Reg,
    ef: Reg,
    gh: Reg,
}

#[inline(always)]
fn compress(token: NeonSha3, start: Variables, block: &[u8; 128]) -> Variables {
    let mut v = start;
    // The last sixteen words of the schedule, each at its index modulo 16.
    let mut w = [start.ab; 8];
    unroll!(i in [0, 1, 2, 3, 4, 5, 6, 7] {
        w[i] = Reg::load_u8(token.neon(), &block[16 * i..]).swap_bytes_u64();
        v = two_rounds(token, v, w[i], i);
    });
    for group in 1..5 {
        unroll!(i in [0, 1, 2, 3, 4, 5, 6, 7] {
            v = two_rounds(token, v, next_words(token, &mut w, i), 8 * group + i);
        });
    }
    Variables {
        ab: v.ab.add_i64(start.ab),
        cd: v.cd.add_i64(start.cd),
        ef: v.ef.add_i64(start.ef),
        gh: v.gh.add_i64(start.gh),
    }
}

/// Replaces `w[i]` by the words of the schedule that come sixteen later, and returns them.
#[inline(always)]
fn next_words(token: NeonSha3, w: &mut [Reg; 8], i: usize) -> Reg {
    let partial = w[i].sha512_add_sigma0(token, w[(i + 1) % 8]);
    w[i] = partial.sha512_add_sigma1(token, w[(i + 7) % 8], w[(i + 4) % 8].middle(w[(i + 5) % 8]));
    w[i]
}

/// Runs the rounds `2i` and `2i + 1`, on their `words` of the schedule.
#[inline(always)]
fn two_rounds(token: NeonSha3, v: Variables, words: Reg, i: usize) -> Variables {
    let inputs = words.add_i64(Reg::load_u64(token.neon(), &K512[2 * i..]));
    let sums = inputs.middle(inputs).add_i64(v.gh);
    let t1 = sums.sha512_t1(token, v.ef.middle(v.gh), v.cd.middle(v.ef));
    Variables { ab: t1.sha512_ab(token, v.cd, v.ab), cd: v.ab, ef: v.cd.add_i64(t1), gh: v.ef }
}
