//! `Pack`, `Unpack`, `Encode` and `Decode`. Eight entries fill D bytes, and carry B bytes.

use super::ParameterSet;
use super::matrix::{Square, Tile, WIDTH};

/// Writes eight `entries` modulo q to the group of D bytes number `group`, high bits first.
#[inline(always)]
fn pack_group<P: ParameterSet>(entries: &[i16], bytes: &mut [u8], group: usize) {
    let mut bits = 0u128;
    for j in 0..8 {
        bits = (bits << P::D) | (u128::from(entries[j] as u16) & ((1 << P::D) - 1));
    }
    bytes[P::D * group..P::D * (group + 1)].copy_from_slice(&bits.to_be_bytes()[16 - P::D..]);
}

/// Undoes [`pack_group`], giving entries from 0 to q − 1 as unsigned numbers.
#[inline(always)]
fn unpack_group<P: ParameterSet>(bytes: &[u8], group: usize) -> [i16; 8] {
    let mut padded = [0; 16];
    padded[16 - P::D..].copy_from_slice(&bytes[P::D * group..P::D * (group + 1)]);
    let bits = u128::from_be_bytes(padded);
    let mut entries = [0; 8];
    for j in 0..8 {
        entries[j] = ((bits >> (P::D * (7 - j))) & ((1 << P::D) - 1)) as i16;
    }
    entries
}

/// Writes `Pack(square, 8, 8)` to the start of `bytes`.
pub(super) fn pack_square<P: ParameterSet>(square: &Square, bytes: &mut [u8]) {
    for i in 0..8 {
        pack_group::<P>(&square.0[i], bytes, i);
    }
}

/// Undoes [`pack_square`].
pub(super) fn unpack_square<P: ParameterSet>(bytes: &[u8], square: &mut Square) {
    for i in 0..8 {
        square.0[i] = unpack_group::<P>(bytes, i);
    }
}

/// Sets `bytes` to `Pack(strip, 8, n)`.
pub(super) fn pack_strip<P: ParameterSet>(strip: &[Tile], bytes: &mut [u8]) {
    for i in 0..8 {
        for group in 0..P::N / 8 {
            let entries = &strip[group / 4].0[i][8 * (group % 4)..];
            pack_group::<P>(entries, bytes, P::N / 8 * i + group);
        }
    }
}

/// Undoes [`pack_strip`].
pub(super) fn unpack_strip<P: ParameterSet>(bytes: &[u8], strip: &mut [Tile]) {
    for i in 0..8 {
        for group in 0..P::N / 8 {
            let (entries, at) = (unpack_group::<P>(bytes, P::N / 8 * i + group), 8 * (group % 4));
            strip[group / 4].0[i][at..at + 8].copy_from_slice(&entries);
        }
    }
}

/// Sets `strip` to the transpose of `Unpack(bytes, n, 8)`.
pub(super) fn unpack_transposed<P: ParameterSet>(bytes: &[u8], strip: &mut [Tile]) {
    for j in 0..P::N {
        let entries = unpack_group::<P>(bytes, j);
        for i in 0..8 {
            strip[j / WIDTH].0[i][j % WIDTH] = entries[i];
        }
    }
}

/// Adds `Encode(u)` to `square`.
pub(super) fn add_message<P: ParameterSet>(u: &[u8], square: &mut Square) {
    for i in 0..8 {
        let mut bits = 0u32;
        for k in 0..P::B {
            bits |= u32::from(u[P::B * i + k]) << (8 * k);
        }
        for j in 0..8 {
            let value = (bits >> (P::B * j)) & ((1 << P::B) - 1);
            square.0[i][j] = square.0[i][j].wrapping_add((value << (P::D - P::B)) as i16);
        }
    }
}

/// Sets `u` to `Decode(square)`.
pub(super) fn decode_message<P: ParameterSet>(square: &Square, u: &mut [u8]) {
    let dropped = P::D - P::B;
    for i in 0..8 {
        let mut bits = 0u32;
        for j in 0..8 {
            let rounded = (u32::from(square.0[i][j] as u16) + (1 << (dropped - 1))) >> dropped;
            bits |= (rounded & ((1 << P::B) - 1)) << (P::B * j);
        }
        u[P::B * i..P::B * (i + 1)].copy_from_slice(&bits.to_le_bytes()[..P::B]);
    }
}
