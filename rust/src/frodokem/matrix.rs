//! Matrices as they are kept in memory. Each entry stands for its residue modulo q, which divides
//! 2¹⁶, so arithmetic wraps and only packing reduces.
//!
//! There are two shapes: a [`Square`], and a *strip* of 8 rows and n columns, which is a slice of
//! [`Tile`]s. An n × 8 matrix is kept as its transpose, and A is made eight rows at a time.

use crate::storage::Zero;

/// The number of columns in a tile: the lanes of the widest vector.
pub(super) const WIDTH: usize = 32;

/// Consecutive columns of a strip, by rows.
///
/// When n is 976, the last tile has 16 spare columns. They are zero in S and in S′, so what they
/// hold in the other factor of a product does not matter.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Tile(pub(super) [[i16; WIDTH]; 8]);

impl Zero for Tile {
    const ZERO: Self = Self([[0; WIDTH]; 8]);
}

/// An 8 × 8 matrix, by rows.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Square(pub(super) [[i16; 8]; 8]);

impl Zero for Square {
    const ZERO: Self = Self([[0; 8]; 8]);
}

/// Fills `entries` from the little-endian 16-bit words that start `bytes`.
#[inline(always)]
pub(super) fn read_words(bytes: &[u8], entries: &mut [i16]) {
    let (words, _) = bytes[..2 * entries.len()].as_chunks::<2>();
    for j in 0..entries.len() {
        entries[j] = i16::from_le_bytes(words[j]);
    }
}

/// Sets row `i` of `strip` to the n little-endian words of `bytes`.
pub(super) fn read_row(bytes: &[u8], i: usize, strip: &mut [Tile]) {
    for (t, part) in bytes.chunks(2 * WIDTH).enumerate() {
        read_words(part, &mut strip[t].0[i][..part.len() / 2]);
    }
}

/// Undoes [`read_row`].
pub(super) fn write_row(strip: &[Tile], i: usize, bytes: &mut [u8]) {
    let (words, _) = bytes.as_chunks_mut::<2>();
    for j in 0..words.len() {
        words[j] = strip[j / WIDTH].0[i][j % WIDTH].to_le_bytes();
    }
}

/// Sets `square` to the eight columns of `strip` from number `8 · group`.
#[inline]
pub(super) fn read_columns(strip: &[Tile], group: usize, square: &mut Square) {
    let (tile, at) = (&strip[group / 4], 8 * (group % 4));
    for i in 0..8 {
        square.0[i].copy_from_slice(&tile.0[i][at..at + 8]);
    }
}

/// Negates each entry.
#[inline]
pub(super) fn negate(square: &mut Square) {
    for entry in square.0.as_flattened_mut() {
        *entry = entry.wrapping_neg();
    }
}

/// Returns 0 if each entry is within `bound` of a multiple of `2^bits`, and otherwise 1.
pub(super) fn excess(entries: &[i16], bound: usize, bits: usize) -> u8 {
    let (bound, mask) = (bound as i32, (1 << bits) - 1);
    let mut signs = 0;
    for j in 0..entries.len() {
        signs |= 2 * bound - ((i32::from(entries[j]) + bound) & mask);
    }
    (signs as u32 >> 31) as u8
}
