//! Fields with NEON.

use super::spread::Spread;
use super::{CANDIDATE_MASK, CANDIDATES, HALF_BYTES, accept_each};
use crate::arch::aarch64::{Neon, Reg};
use crate::arch::barrier;
use crate::keccak::State;
use crate::mldsa::poly::{Accepted, Packed, Poly, Q};
use crate::mlkem::kernels::packing::neon as narrow;

#[inline(always)]
pub(crate) fn unpack<const D: usize>(token: Neon, bytes: &Packed, top: i32, f: &mut Poly) {
    let top = Reg::splat_i32(token, top);
    for i in 0..32 {
        top.sub_i32(fields::<D, 0>(token, &bytes[D * i..])).store_i32(&mut f.0[8 * i..]);
        top.sub_i32(fields::<D, 1>(token, &bytes[D * i..])).store_i32(&mut f.0[8 * i + 4..]);
    }
}

/// Only one candidate in a thousand is rejected, and a block that has one goes the slow way.
#[inline(always)]
pub(crate) fn accept_uniform(token: Neon, block: &State, f: &mut Poly, count: usize) -> usize {
    let mut greatest = Reg::splat_i32(token, 0);
    let mut candidates = [greatest; CANDIDATES / 4];
    for i in 0..CANDIDATES / 4 {
        let whole = fields::<24, 0>(token, &block.0[12 * i..]);
        candidates[i] = whole.bit_and(Reg::splat_i32(token, CANDIDATE_MASK));
        greatest = greatest.max_i32(candidates[i]);
    }
    if greatest.greatest_i32() >= Q {
        return accept_each(block, 0, f, count);
    }
    for i in 0..CANDIDATES / 4 {
        if count > 256 - 4 * (i + 1) {
            return accept_each(block, 4 * i, f, count + 4 * i);
        }
        candidates[i].store_i32(&mut f.0[count + 4 * i..]);
    }
    count + CANDIDATES
}

#[inline(always)]
pub(crate) fn accept_small(
    token: Neon,
    block: &State,
    bound: i16,
    out: &mut Accepted,
    count: usize,
) -> usize {
    let mut count = count;
    for i in 0..HALF_BYTES / 8 {
        let halves = narrow::fields::<4>(token, &block.0[4 * i..]);
        let mut kept = narrow::below(token, halves, bound);
        // Algorithm 31 discards the rejected half-bytes, and where they lie is independent of the
        // rest.
        barrier::declassify(&mut kept);
        count = narrow::append(token, halves, kept, out, count);
    }
    count
}

/// Returns the first four fields of `bytes` if `HALF` is 0, and the next four if it is 1. `bytes`
/// has at least `HALF · (D / 2) + 16` bytes.
#[inline(always)]
fn fields<const D: usize, const HALF: usize>(token: Neon, bytes: &[u8]) -> Reg {
    let spread = const { Spread::new(D) };
    let down = Reg::splat_i32(token, 0).sub_i32(Reg::load_u32(token, &spread.shifts[4 * HALF..]));
    Reg::load_u8(token, &bytes[HALF * (D / 2)..])
        .shuffle_bytes(Reg::load_u8(token, &spread.bytes[16 * HALF..]))
        .shift_u32(down)
        .bit_and(Reg::splat_i32(token, (1 << D) - 1))
}
