//! Packing with NEON: eight fields in a register.
//!
//! A register moves 16 bytes where it needs `D`, so whole polynomials go through a padded copy.

use super::keep::KEEP;
use super::layout::Layout;
use crate::arch::aarch64::{Neon, Reg};
use crate::keccak::State;
use crate::mlkem::poly::{Accepted, Poly, Q};

/// For each lane, its bit in the low byte and a one in the high byte.
const WEIGHTS: [i16; 8] = [0x101, 0x102, 0x104, 0x108, 0x110, 0x120, 0x140, 0x180];

/// Two fields meet in the middle of each 32-bit lane, and four in the middle of each word.
#[inline(always)]
pub(crate) fn pack<const D: usize>(token: Neon, f: &Poly, bytes: &mut [u8]) {
    let gap = 16 - D as i32;
    let inwards = Reg::load_i32(token, &[gap, -gap, gap, -gap]);
    let settle = [Layout::<D>::SETTLE[0].wrapping_neg(), Layout::<D>::SETTLE[1].wrapping_neg()];
    let mut padded = [0; 400];
    for i in 0..32 {
        let words = Reg::load_i16(token, &f.0[8 * i..])
            .shift_u16(Reg::splat_i32(token, gap))
            .shift_u32(inwards)
            .shift_u64(Reg::load_u64(token, &settle));
        let even = words.shuffle_bytes(Reg::load_u8(token, &Layout::<D>::FROM_EVEN));
        let odd = words.shuffle_bytes(Reg::load_u8(token, &Layout::<D>::FROM_ODD));
        even.bit_or(odd).store_u8(&mut padded[D * i..]);
    }
    bytes.copy_from_slice(&padded[..32 * D]);
}

#[inline(always)]
pub(crate) fn unpack<const D: usize>(token: Neon, bytes: &[u8], f: &mut Poly) {
    let mut padded = [0; 400];
    padded[..32 * D].copy_from_slice(bytes);
    for i in 0..32 {
        fields::<D>(token, &padded[D * i..]).store_i16(&mut f.0[8 * i..]);
    }
}

#[inline(always)]
pub(crate) fn accept(token: Neon, block: &State, out: &mut Accepted, count: usize) -> usize {
    let mut count = count;
    for i in 0..14 {
        let candidates = fields::<12>(token, &block.0[12 * i..]);
        count = append(token, candidates, below(token, candidates, Q), &mut out.0, count);
    }
    count
}

/// Returns the set of the lanes of `candidates` that are below `bound`, and how many they are.
#[inline(always)]
pub(crate) fn below(token: Neon, candidates: Reg, bound: i16) -> [u8; 2] {
    let kept = Reg::splat_i16(token, bound).greater_i16(candidates);
    kept.bit_and(Reg::load_i16(token, &WEIGHTS)).sum_u16().to_le_bytes()
}

/// Appends the lanes of `candidates` that [`below`] has `kept` to the first `count` of `out`, and
/// returns the new count. It overwrites eight elements.
#[inline(always)]
pub(crate) fn append(
    token: Neon,
    candidates: Reg,
    kept: [u8; 2],
    out: &mut [i16],
    count: usize,
) -> usize {
    let shuffle = Reg::load_u8(token, &KEEP[usize::from(kept[0])]);
    candidates.shuffle_bytes(shuffle).store_i16(&mut out[count..]);
    count + usize::from(kept[1])
}

/// Returns the first eight fields of `bytes`, which has at least 16 bytes.
#[inline(always)]
pub(crate) fn fields<const D: usize>(token: Neon, bytes: &[u8]) -> Reg {
    let source = Reg::load_u8(token, bytes);
    let spread = const { Spread::new(D) };
    let first = source.shuffle_bytes(Reg::load_u8(token, &spread.first));
    let mut fields = first.shift_u16(Reg::load_i16(token, &spread.down));
    // Of the widths in use, only this one has fields that reach a third byte.
    if D == 11 {
        let third = source.shuffle_bytes(Reg::load_u8(token, &spread.third));
        fields = fields.bit_or(third.shift_u16(Reg::load_i16(token, &spread.up)));
    }
    fields.bit_and(Reg::splat_i16(token, (1 << D) - 1))
}

/// The constants with which [`fields`] gives each field a lane.
struct Spread {
    /// The shuffle that puts a field's first two bytes in its lane.
    first: [u8; 16],
    /// The shift that then moves the field to the bottom.
    down: [i16; 8],
    /// The shuffle that puts the next byte in its lane, under a zero.
    third: [u8; 16],
    /// The shift that moves that byte above the others.
    up: [i16; 8],
}

impl Spread {
    const fn new(d: usize) -> Self {
        let mut spread = Self { first: [0; 16], down: [0; 8], third: [0xff; 16], up: [0; 8] };
        let mut lane = 0;
        while lane < 8 {
            let (byte, bit) = ((d * lane / 8) as u8, (d * lane % 8) as i16);
            spread.first[2 * lane] = byte;
            spread.first[2 * lane + 1] = byte + 1;
            spread.down[lane] = -bit;
            spread.third[2 * lane] = byte + 2;
            spread.up[lane] = 16 - bit;
            lane += 1;
        }
        spread
    }
}
