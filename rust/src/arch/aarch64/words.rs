//! A register as two 64-bit words, or four of 32 bits.

use super::{Neon, Reg, forward};
use crate::arch::{U32Lanes, U64Lanes};

/// The byte indices that rotate each 32-bit word left by 8 bits.
const ROTATE_8: [u8; 16] = [3, 0, 1, 2, 7, 4, 5, 6, 11, 8, 9, 10, 15, 12, 13, 14];

impl U64Lanes for Reg {
    type Token = Neon;

    forward! {
        xor = bit_xor;
    }

    #[inline(always)]
    fn splat(token: Neon, value: u64) -> Self {
        Self::splat_u64(token, value)
    }

    #[inline(always)]
    fn xor3(self, b: Self, c: Self) -> Self {
        self.bit_xor(b.bit_xor(c))
    }

    #[inline(always)]
    fn xor_and_not(self, b: Self, c: Self) -> Self {
        self.bit_xor(c.bit_clear(b))
    }

    #[inline(always)]
    fn rotate_left(self, bits: u32) -> Self {
        let left = Self::splat_u64(self.token(), u64::from(bits));
        let right = Self::splat_u64(self.token(), u64::from(bits).wrapping_sub(64));
        self.shift_u64(left).bit_or(self.shift_u64(right))
    }
}

impl U32Lanes for Reg {
    type Token = Neon;
    const LANES: usize = 4;

    forward! {
        add = add_i32;
        xor = bit_xor;
    }

    #[inline(always)]
    fn splat(token: Neon, value: u32) -> Self {
        Self::splat_i32(token, value as i32)
    }

    #[inline(always)]
    fn load(token: Neon, from: &[u32]) -> Self {
        Self::load_u32(token, from)
    }

    #[inline(always)]
    fn rotate_left(self, bits: u32) -> Self {
        match bits {
            16 => self.swap_pairs_u16(),
            8 => self.shuffle_bytes(Self::load_u8(self.token(), &ROTATE_8)),
            _ => {
                let left = Self::splat_i32(self.token(), bits as i32);
                let right = Self::splat_i32(self.token(), bits as i32 - 32);
                self.shift_u32(left).bit_or(self.shift_u32(right))
            }
        }
    }

    #[inline(always)]
    fn xor_transposed(words: &[Self; 16], to: &mut [u8]) {
        let to = &mut to[..256];
        for j in 0..4 {
            let rows =
                transpose([words[4 * j], words[4 * j + 1], words[4 * j + 2], words[4 * j + 3]]);
            for i in 0..4 {
                let part = &mut to[64 * i + 16 * j..];
                rows[i].bit_xor(Self::load_u8(rows[i].token(), part)).store_u8(part);
            }
        }
    }
}

/// Transposes a 4 × 4 matrix of 32-bit words.
#[inline(always)]
fn transpose(v: [Reg; 4]) -> [Reg; 4] {
    let (low01, high01) = (v[0].zip_low_u32(v[1]), v[0].zip_high_u32(v[1]));
    let (low23, high23) = (v[2].zip_low_u32(v[3]), v[2].zip_high_u32(v[3]));
    [
        low01.zip_low_u64(low23),
        low01.zip_high_u64(low23),
        high01.zip_low_u64(high23),
        high01.zip_high_u64(high23),
    ]
}
