//! GCTR and GHASH in plain Rust, with no table.
//!
//! GHASH uses integer multiplication, and is in constant time where that is.

use super::hash_key::{HashKey, POWERS};
use crate::aes::RoundKeys;
use crate::aes::bitsliced::{BATCH_LEN, Keys};
use crate::arch::barrier::hide_word;
use crate::storage::wipe;

/// Every fourth bit.
const SPARSE: u128 = 0x1111_1111_1111_1111_1111_1111_1111_1111;

/// Applies GCTR to `text`, from the block after `j0`.
pub(super) fn apply_keystream(keys: &RoundKeys, j0: &[u8; 16], text: &mut [u8]) {
    let keys = Keys::new(keys);
    let start = u128::from_le_bytes(*j0);
    let (mut block, mut counter) = (start.to_be_bytes(), start as u32);
    let mut stream = [0; BATCH_LEN];
    for batch in text.chunks_mut(BATCH_LEN) {
        for i in 0..BATCH_LEN / 16 {
            counter = counter.wrapping_add(1);
            block[12..].copy_from_slice(&counter.to_be_bytes());
            stream[16 * i..16 * i + 16].copy_from_slice(&block);
        }
        keys.encrypt(&mut stream);
        for i in 0..batch.len() {
            batch[i] ^= stream[i];
        }
    }
    wipe(&mut stream);
}

/// Continues GHASH over `data`, padded with zeros to whole blocks.
pub(super) fn hash(key: &HashKey, y: &mut [u8; 16], data: &[u8]) {
    let h = u128::from_le_bytes(key.powers[POWERS - 1]);
    let mut value = u128::from_le_bytes(*y);
    let (blocks, tail) = data.as_chunks::<16>();
    for block in blocks {
        value = product(value ^ u128::from_be_bytes(*block), h);
    }
    if !tail.is_empty() {
        let mut block = [0; 16];
        block[..tail.len()].copy_from_slice(tail);
        value = product(value ^ u128::from_be_bytes(block), h);
    }
    *y = value.to_le_bytes();
}

/// Returns `a · b · x⁻¹²⁸`, as [`hash_key`](super::hash_key) defines it.
pub(super) fn product(a: u128, b: u128) -> u128 {
    let (a0, a1, b0, b1) = (a as u64, (a >> 64) as u64, b as u64, (b >> 64) as u64);
    let (low, high) = (carryless(a0, b0), carryless(a1, b1));
    let middle = carryless(a0 ^ a1, b0 ^ b1) ^ low ^ high;
    high ^ over_x64(middle ^ over_x64(low))
}

/// Returns `a · x⁻⁶⁴`: it adds the multiple of the modulus that clears the low half, and shifts.
#[inline(always)]
fn over_x64(a: u128) -> u128 {
    let low = u128::from(a as u64);
    a.rotate_left(64) ^ (low << 63) ^ (low << 62) ^ (low << 57)
}

/// Multiplies two polynomials of 64 bits.
///
/// Each is split into four parts that have every fourth bit. In the integer product of two parts,
/// no sum of fewer than 16 bits carries into the next bit that counts. To stay below 16, the
/// lowest four bits of `a` are multiplied apart.
#[inline(always)]
fn carryless(a: u64, b: u64) -> u128 {
    let mut result = 0;
    for k in 0..4 {
        let mut sum = 0;
        for i in 0..4 {
            let a_part = a & !0xf & ((SPARSE as u64) << i);
            let b_part = b & ((SPARSE as u64) << ((k + 4 - i) % 4));
            sum ^= u128::from(a_part) * u128::from(b_part);
        }
        result ^= sum & (SPARSE << k);
        result ^= u128::from(hide_word(a & (1 << k))) * u128::from(b);
    }
    result
}
