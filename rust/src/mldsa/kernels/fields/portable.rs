//! Fields in plain Rust.

use super::{HALF_BYTES, accept_each, field};
use crate::arch::{Portable, barrier};
use crate::keccak::State;
use crate::mldsa::poly::{Accepted, Packed, Poly};
use crate::unroll::unroll;

#[inline(always)]
pub(crate) fn unpack<const D: usize>(_token: Portable, bytes: &Packed, top: i32, f: &mut Poly) {
    for group in 0..32 {
        unroll!(i in [0, 1, 2, 3, 4, 5, 6, 7] {
            f.0[8 * group + i] = top.wrapping_sub(field::<D>(&bytes[D * group..], D * i));
        });
    }
}

#[inline(always)]
pub(crate) fn accept_uniform(_token: Portable, block: &State, f: &mut Poly, count: usize) -> usize {
    accept_each(block, 0, f, count)
}

#[inline(always)]
pub(crate) fn accept_small(
    _token: Portable,
    block: &State,
    bound: i16,
    out: &mut Accepted,
    count: usize,
) -> usize {
    let halves = half_bytes(block);
    let mut kept = [0; HALF_BYTES];
    for i in 0..HALF_BYTES {
        kept[i] = (halves[i].wrapping_sub(bound) as u16 >> 15) as u8;
    }
    // Algorithm 31 discards the rejected half-bytes, and where they lie is independent of the rest.
    barrier::declassify(&mut kept);
    let mut count = count;
    for i in 0..HALF_BYTES {
        out[count] = halves[i];
        count += usize::from(kept[i]);
    }
    count
}

/// Returns the half-bytes of a block of SHAKE256, in order.
#[inline(always)]
fn half_bytes(block: &State) -> [i16; HALF_BYTES] {
    let mut halves = [0; HALF_BYTES];
    for i in 0..HALF_BYTES / 2 {
        halves[2 * i] = i16::from(block.0[i] & 15);
        halves[2 * i + 1] = i16::from(block.0[i] >> 4);
    }
    halves
}
