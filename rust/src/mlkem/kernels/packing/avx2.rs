//! Packing with AVX2: eight fields in each 128-bit half.
//!
//! A half moves 16 bytes where it needs `D`, so whole polynomials go through a padded copy.

use super::keep::KEEP;
use super::layout::Layout;
use crate::arch::x86::{Avx2, Xmm, Ymm};
use crate::keccak::State;
use crate::mlkem::poly::{Accepted, Poly, Q};

#[inline(always)]
pub(crate) fn pack<const D: usize>(token: Avx2, f: &Poly, bytes: &mut [u8]) {
    let mut padded = [0; 400];
    for i in 0..16 {
        let words = Ymm::load_i16(token, &f.0[16 * i..])
            .dot_pairs_i16(Ymm::splat_i32(token, Layout::<D>::JOIN))
            .shift_left_u32(Ymm::splat_i64(token, Layout::<D>::GAP as i64))
            .shift_right_u64(Ymm::load_u64(token, &Layout::<D>::SETTLE));
        let even = words.shuffle_bytes(both_halves(token, &Layout::<D>::FROM_EVEN));
        let odd = words.shuffle_bytes(both_halves(token, &Layout::<D>::FROM_ODD));
        let packed = even.bit_or(odd);
        packed.half::<0>().store_u8(&mut padded[2 * D * i..]);
        packed.half::<1>().store_u8(&mut padded[2 * D * i + D..]);
    }
    bytes.copy_from_slice(&padded[..32 * D]);
}

#[inline(always)]
pub(crate) fn unpack<const D: usize>(token: Avx2, bytes: &[u8], f: &mut Poly) {
    let mut padded = [0; 400];
    padded[..32 * D].copy_from_slice(bytes);
    for i in 0..16 {
        fields::<D>(token, &padded[2 * D * i..]).store_i16(&mut f.0[16 * i..]);
    }
}

#[inline(always)]
pub(crate) fn accept(token: Avx2, block: &State, out: &mut Accepted, count: usize) -> usize {
    // All loads come before the first store, whose address is known late. Where speculative store
    // bypass is disabled, a later load would wait for it.
    let q = Ymm::splat_i16(token, Q);
    let (mut kept, mut sets) = ([q; 7], [(0, 0); 7]);
    for i in 0..7 {
        let candidates = fields::<12>(token, &block.0[24 * i..]);
        let below_q = q.greater_i16(candidates);
        let bits = below_q.narrow_i16(below_q).top_bits();
        let (low, high) = (bits as u8, (bits >> 16) as u8);
        sets[i] = (low, high);
        kept[i] = candidates.shuffle_bytes(Ymm::from_halves(
            Xmm::load_u8(token, &KEEP[usize::from(low)]),
            Xmm::load_u8(token, &KEEP[usize::from(high)]),
        ));
    }
    let mut count = count;
    for i in 0..7 {
        kept[i].half::<0>().store_i16(&mut out.0[count..]);
        count += sets[i].0.count_ones() as usize;
        kept[i].half::<1>().store_i16(&mut out.0[count..]);
        count += sets[i].1.count_ones() as usize;
    }
    count
}

/// Returns the first sixteen fields of `bytes`, which has at least `D + 16` bytes.
///
/// A field is the top of one byte joined to the bottom of the next two. AVX2 cannot shift 16-bit
/// lanes by different counts, so multiplications do it.
#[inline(always)]
fn fields<const D: usize>(token: Avx2, bytes: &[u8]) -> Ymm {
    let source = Ymm::from_halves(Xmm::load_u8(token, bytes), Xmm::load_u8(token, &bytes[D..]));
    let spread = const { Spread::new(D) };
    let factors = Ymm::load_i16(token, &spread.factors);
    let first = source.shuffle_bytes(Ymm::load_u8(token, &spread.first)).mul_high_u16(factors);
    let rest = source.shuffle_bytes(Ymm::load_u8(token, &spread.rest)).mul_low_i16(factors);
    first.bit_or(rest).bit_and(Ymm::splat_i16(token, (1 << D) - 1))
}

/// Returns the first 16 bytes of `bytes` twice.
#[inline(always)]
fn both_halves(token: Avx2, bytes: &[u8]) -> Ymm {
    let half = Xmm::load_u8(token, bytes);
    Ymm::from_halves(half, half)
}

/// The constants with which [`fields`] gives each field a lane.
struct Spread {
    /// The shuffle that puts a field's first byte in the high byte of its lane, over a zero.
    first: [u8; 32],
    /// The shuffle that puts the next two bytes in its lane.
    rest: [u8; 32],
    /// 2 to the number of bits from the start of a field to the end of its first byte.
    factors: [i16; 16],
}

impl Spread {
    const fn new(d: usize) -> Self {
        let mut spread = Self { first: [0x80; 32], rest: [0; 32], factors: [0; 16] };
        let mut lane = 0;
        while lane < 16 {
            let bit = d * (lane % 8);
            let byte = (bit / 8) as u8;
            spread.first[2 * lane + 1] = byte;
            spread.rest[2 * lane] = byte + 1;
            spread.rest[2 * lane + 1] = byte + 2;
            spread.factors[lane] = 256 >> (bit % 8);
            lane += 1;
        }
        spread
    }
}
