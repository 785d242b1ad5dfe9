//! Packing through a 128-bit integer, eight fields at a time.

use crate::arch::Portable;
use crate::keccak::State;
use crate::mlkem::poly::{Accepted, Poly, Q};

#[inline(always)]
pub(crate) fn pack<const D: usize>(_token: Portable, f: &Poly, bytes: &mut [u8]) {
    let bytes = &mut bytes[..32 * D];
    for i in 0..32 {
        let mut bits = 0;
        for j in 0..8 {
            bits |= u128::from(f.0[8 * i + j] as u16) << (D * j);
        }
        bytes[D * i..D * (i + 1)].copy_from_slice(&bits.to_le_bytes()[..D]);
    }
}

#[inline(always)]
pub(crate) fn unpack<const D: usize>(_token: Portable, bytes: &[u8], f: &mut Poly) {
    let bytes = &bytes[..32 * D];
    for i in 0..32 {
        f.0[8 * i..8 * (i + 1)].copy_from_slice(&fields::<D>(&bytes[D * i..]));
    }
}

#[inline(always)]
pub(crate) fn accept(_token: Portable, block: &State, out: &mut Accepted, count: usize) -> usize {
    let mut count = count;
    for i in 0..14 {
        for candidate in fields::<12>(&block.0[12 * i..]) {
            // A rejected candidate is overwritten by the next. A branch would be mispredicted.
            out.0[count] = candidate;
            count += usize::from(candidate < Q);
        }
    }
    count
}

/// Returns the first eight fields of `bytes`.
#[inline(always)]
fn fields<const D: usize>(bytes: &[u8]) -> [i16; 8] {
    let mut padded = [0; 16];
    padded[..D].copy_from_slice(&bytes[..D]);
    let bits = u128::from_le_bytes(padded);
    let mut fields = [0; 8];
    for j in 0..8 {
        fields[j] = (bits >> (D * j)) as i16 & ((1 << D) - 1);
    }
    fields
}
