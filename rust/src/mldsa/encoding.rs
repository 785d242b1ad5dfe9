//! The encodings whose widths depend on the parameter set, and the hint's (FIPS 204, section 7.2).

use super::backend::Fields;
use super::params::{NARROW_GAMMA2, Parameters};
use super::poly::{Hint, Packed, Poly};

/// The bytes in a polynomial of t₁.
pub(super) const T1_LEN: usize = 320;

/// The bytes in a polynomial of t₀.
pub(super) const T0_LEN: usize = 416;

/// The greatest coefficient of t₀.
pub(super) const T0_TOP: i32 = 1 << 12;

/// Room for `w1Encode(w₁)` in any parameter set.
pub(super) type EncodedW1 = [u8; 1024];

/// Copies one polynomial's `bytes` to where the kernels may read past them.
#[inline(always)]
pub(super) fn pad<'a>(bytes: &[u8], padded: &'a mut Packed) -> &'a Packed {
    padded[..bytes.len()].copy_from_slice(bytes);
    padded
}

/// Writes a polynomial of s₁ or s₂.
#[inline(always)]
pub(super) fn pack_s<P: Parameters, F: Fields>(fields: F, s: &Poly, bytes: &mut [u8]) {
    if P::ETA == 2 { fields.pack::<3>(s, 2, bytes) } else { fields.pack::<4>(s, 4, bytes) }
}

/// Undoes [`pack_s`]. Coefficients can come out below −η.
#[inline(always)]
pub(super) fn unpack_s<P: Parameters, F: Fields>(fields: F, bytes: &Packed, s: &mut Poly) {
    if P::ETA == 2 { fields.unpack::<3>(bytes, 2, s) } else { fields.unpack::<4>(bytes, 4, s) }
}

/// Writes a polynomial of z.
#[inline(always)]
pub(super) fn pack_z<P: Parameters, F: Fields>(fields: F, z: &Poly, bytes: &mut [u8]) {
    if P::GAMMA1 == 1 << 17 {
        fields.pack::<18>(z, P::GAMMA1, bytes);
    } else {
        fields.pack::<20>(z, P::GAMMA1, bytes);
    }
}

/// Undoes [`pack_z`]. `ExpandMask` reads y in the same way.
#[inline(always)]
pub(super) fn unpack_z<P: Parameters, F: Fields>(fields: F, bytes: &Packed, z: &mut Poly) {
    if P::GAMMA1 == 1 << 17 {
        fields.unpack::<18>(bytes, P::GAMMA1, z);
    } else {
        fields.unpack::<20>(bytes, P::GAMMA1, z);
    }
}

/// Writes polynomial `i` of w₁ (Algorithm 28).
#[inline(always)]
pub(super) fn pack_w1<P: Parameters, F: Fields>(
    fields: F,
    w1: &Poly,
    i: usize,
    encoded: &mut EncodedW1,
) {
    let bytes = &mut encoded[P::W1_LEN * i..P::W1_LEN * (i + 1)];
    if P::GAMMA2 == NARROW_GAMMA2 {
        fields.pack_simple::<6>(w1, bytes);
    } else {
        fields.pack_simple::<4>(w1, bytes);
    }
}

/// Applies `HintBitPack` (Algorithm 20) to a public hint with at most `omega` ones. `bytes` starts
/// as zeros.
pub(super) fn pack_hint(omega: usize, hints: &[Hint], bytes: &mut [u8]) {
    let mut index = 0;
    for i in 0..hints.len() {
        let (words, _) = hints[i].as_chunks::<8>();
        for j in 0..32 {
            let mut ones = u64::from_le_bytes(words[j]);
            while ones != 0 {
                bytes[index] = (8 * j + (ones.trailing_zeros() >> 3) as usize) as u8;
                index += 1;
                ones &= ones - 1;
            }
        }
        bytes[omega + i] = index as u8;
    }
}

/// Returns whether `HintBitUnpack` (Algorithm 21) accepts `bytes`: `omega` positions, and then
/// where those of each polynomial end.
pub(super) fn is_hint(omega: usize, bytes: &[u8]) -> bool {
    let (positions, ends) = bytes.split_at(omega);
    let mut start = 0;
    for i in 0..ends.len() {
        let end = usize::from(ends[i]);
        if end < start || end > omega {
            return false;
        }
        for j in start + 1..end {
            if positions[j - 1] >= positions[j] {
                return false;
            }
        }
        start = end;
    }
    for j in start..omega {
        if positions[j] != 0 {
            return false;
        }
    }
    true
}
