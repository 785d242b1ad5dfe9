//! Packing with AVX-512 VBMI: 32 fields in a vector.

use super::layout::Layout;
use crate::arch::x86::{Avx512Vbmi, Zmm};
use crate::keccak::State;
use crate::mlkem::poly::{Accepted, Poly, Q};

#[inline(always)]
pub(crate) fn pack<const D: usize>(token: Avx512Vbmi, f: &Poly, bytes: &mut [u8]) {
    let (base, bytes) = (token.avx512(), &mut bytes[..32 * D]);
    for i in 0..8 {
        let words = Zmm::load_i16(base, &f.0[32 * i..])
            .dot_pairs_i16(Zmm::splat_i32(base, Layout::<D>::JOIN))
            .shift_left_u32(Zmm::splat_i64(base, Layout::<D>::GAP as i64))
            .shift_right_u64(Zmm::load_u64(base, &Layout::<D>::SETTLE));
        let even = words.pick_bytes(token, Zmm::load_u8(base, &Layout::<D>::FROM_EVEN));
        let odd = words.pick_bytes(token, Zmm::load_u8(base, &Layout::<D>::FROM_ODD));
        even.bit_or(odd).store_prefix(&mut bytes[4 * D * i..4 * D * (i + 1)]);
    }
}

#[inline(always)]
pub(crate) fn unpack<const D: usize>(token: Avx512Vbmi, bytes: &[u8], f: &mut Poly) {
    let bytes = &bytes[..32 * D];
    for i in 0..8 {
        fields::<D>(token, &bytes[4 * D * i..4 * D * (i + 1)]).store_i16(&mut f.0[32 * i..]);
    }
}

#[inline(always)]
pub(crate) fn accept(token: Avx512Vbmi, block: &State, out: &mut Accepted, count: usize) -> usize {
    // All loads come before the first store, whose address is known late. Where speculative store
    // bypass is disabled, a later load would wait for it.
    let q = Zmm::splat_i16(token.avx512(), Q);
    let (mut candidates, mut kept) = ([q; 4], [0; 4]);
    for i in 0..4 {
        candidates[i] = fields::<12>(token, &block.0[48 * i..48 * (i + 1)]);
        kept[i] = candidates[i].less_i16(q);
    }
    // The block ends halfway through the last vector.
    kept[3] &= 0xffff;
    let mut count = count;
    for i in 0..4 {
        candidates[i].compress_i16(token, kept[i]).store_i16(&mut out.0[count..]);
        count += kept[i].count_ones() as usize;
    }
    count
}

/// Returns the 32 fields of `4 · D` bytes.
#[inline(always)]
pub(crate) fn fields<const D: usize>(token: Avx512Vbmi, bytes: &[u8]) -> Zmm {
    let (base, spread) = (token.avx512(), const { Spread::new(D) });
    Zmm::load_prefix(base, bytes)
        .pick_bytes(token, Zmm::load_u8(base, &spread.bytes))
        .pick_bits(token, Zmm::load_u8(base, &spread.offsets))
        .bit_and(Zmm::splat_i16(base, (1 << D) - 1))
}

/// The constants with which [`fields`] gives each field a lane.
struct Spread {
    /// The shuffle that brings the bytes of four fields to each 64-bit word.
    bytes: [u8; 64],
    /// For each byte of the result, where its bits then start in that word.
    offsets: [u8; 64],
}

impl Spread {
    const fn new(d: usize) -> Self {
        let mut spread = Self { bytes: [0; 64], offsets: [0; 64] };
        let mut i = 0;
        while i < 64 {
            let (first_bit, byte) = (4 * d * (i / 8), i % 8);
            spread.bytes[i] = (first_bit / 8 + byte) as u8;
            spread.offsets[i] = (first_bit % 8 + d * (byte / 2) + 8 * (byte % 2)) as u8;
            i += 1;
        }
        spread
    }
}
