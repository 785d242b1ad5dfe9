//! Fields with AVX2. The AVX-512 backend uses most of this too.

use super::spread::Spread;
use super::{CANDIDATE_MASK, CANDIDATES, HALF_BYTES, accept_each};
use crate::arch::barrier;
use crate::arch::x86::{Avx2, Xmm, Ymm};
use crate::keccak::State;
use crate::mldsa::poly::{Accepted, Packed, Poly, Q};
use crate::mlkem::kernels::packing::keep::KEEP;

#[inline(always)]
pub(crate) fn unpack<const D: usize>(token: Avx2, bytes: &Packed, top: i32, f: &mut Poly) {
    let top = Ymm::splat_i32(token, top);
    for i in 0..32 {
        top.sub_i32(fields::<D>(token, &bytes[D * i..])).store_i32(&mut f.0[8 * i..]);
    }
}

/// Only one candidate in a thousand is rejected, and a block that has one goes the slow way.
#[inline(always)]
pub(crate) fn accept_uniform(token: Avx2, block: &State, f: &mut Poly, count: usize) -> usize {
    let mut signs = Ymm::splat_i32(token, 0);
    let mut candidates = [signs; CANDIDATES / 8];
    for i in 0..CANDIDATES / 8 {
        candidates[i] =
            fields::<24>(token, &block.0[24 * i..]).bit_and(Ymm::splat_i32(token, CANDIDATE_MASK));
        signs = signs.bit_or(Ymm::splat_i32(token, Q - 1).sub_i32(candidates[i]));
    }
    if signs.top_bits() & 0x8888_8888 != 0 {
        return accept_each(block, 0, f, count);
    }
    for i in 0..CANDIDATES / 8 {
        if count > 256 - 8 * (i + 1) {
            return accept_each(block, 8 * i, f, count + 8 * i);
        }
        candidates[i].store_i32(&mut f.0[count + 8 * i..]);
    }
    count + CANDIDATES
}

#[inline(always)]
pub(crate) fn accept_small(
    token: Avx2,
    block: &State,
    bound: i16,
    out: &mut Accepted,
    count: usize,
) -> usize {
    let bound = Ymm::splat_i16(token, bound);
    let (mut halves, mut sets) = ([bound; HALF_BYTES / 16], [0; HALF_BYTES / 8]);
    for i in 0..HALF_BYTES / 16 {
        let bytes = fields::<8>(token, &block.0[8 * i..]);
        let both = bytes.bit_or(bytes.shift_left_u32(Ymm::splat_i32(token, 12)));
        halves[i] = both.bit_and(Ymm::splat_i16(token, 15));
        let kept = bound.greater_i16(halves[i]);
        let bits = kept.narrow_i16(kept).top_bits();
        (sets[2 * i], sets[2 * i + 1]) = (bits as u8, (bits >> 16) as u8);
    }
    // Algorithm 31 discards the rejected half-bytes, and where they lie is independent of the rest.
    barrier::declassify(&mut sets);
    // As in ML-KEM, all loads come before the first store whose address is known late.
    for i in 0..HALF_BYTES / 16 {
        halves[i] = halves[i].shuffle_bytes(Ymm::from_halves(
            Xmm::load_u8(token, &KEEP[usize::from(sets[2 * i])]),
            Xmm::load_u8(token, &KEEP[usize::from(sets[2 * i + 1])]),
        ));
    }
    let mut count = count;
    for i in 0..HALF_BYTES / 16 {
        halves[i].half::<0>().store_i16(&mut out[count..]);
        count += sets[2 * i].count_ones() as usize;
        halves[i].half::<1>().store_i16(&mut out[count..]);
        count += sets[2 * i + 1].count_ones() as usize;
    }
    count
}

/// Returns the first eight fields of `bytes`, which has at least `D / 2 + 16` bytes.
#[inline(always)]
fn fields<const D: usize>(token: Avx2, bytes: &[u8]) -> Ymm {
    let spread = const { Spread::new(D) };
    Ymm::from_halves(Xmm::load_u8(token, bytes), Xmm::load_u8(token, &bytes[D / 2..]))
        .shuffle_bytes(Ymm::load_u8(token, &spread.bytes))
        .shift_right_u32(Ymm::load_u32(token, &spread.shifts))
        .bit_and(Ymm::splat_i32(token, (1 << D) - 1))
}
