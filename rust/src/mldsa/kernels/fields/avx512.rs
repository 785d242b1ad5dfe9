//! Fields with AVX-512 VBMI: code of its own for sampling the secrets, and otherwise AVX2's.

use super::{HALF_BYTES, avx2};
use crate::arch::barrier;
use crate::arch::x86::{Avx512Vbmi, Zmm};
use crate::keccak::State;
use crate::mldsa::poly::{Accepted, Packed, Poly};
use crate::mlkem::kernels::packing::avx512::fields;

/// The number of vectors that the half-bytes of a block reach into.
const VECTORS: usize = HALF_BYTES / 32 + 1;

#[inline(always)]
pub(crate) fn unpack<const D: usize>(token: Avx512Vbmi, bytes: &Packed, top: i32, f: &mut Poly) {
    avx2::unpack::<D>(token.avx2(), bytes, top, f);
}

#[inline(always)]
pub(crate) fn accept_uniform(
    token: Avx512Vbmi,
    block: &State,
    f: &mut Poly,
    count: usize,
) -> usize {
    avx2::accept_uniform(token.avx2(), block, f, count)
}

#[inline(always)]
pub(crate) fn accept_small(
    token: Avx512Vbmi,
    block: &State,
    bound: i16,
    out: &mut Accepted,
    count: usize,
) -> usize {
    let bound = Zmm::splat_i16(token.avx512(), bound);
    let (mut halves, mut kept) = ([bound; VECTORS], [0; VECTORS]);
    for i in 0..VECTORS {
        halves[i] = fields::<4>(token, &block.0[16 * i..16 * (i + 1)]);
        kept[i] = halves[i].less_i16(bound);
    }
    // The block ends halfway through the last vector.
    kept[VECTORS - 1] &= 0xffff;
    let mut count = count;
    for i in 0..VECTORS {
        // Algorithm 31 discards the rejected ones, and where they lie is independent of the rest.
        let mut set = kept[i].to_le_bytes();
        barrier::declassify(&mut set);
        let set = u32::from_le_bytes(set);
        halves[i].compress_i16(token, set).store_i16(&mut out[count..]);
        count += set.count_ones() as usize;
    }
    count
}
