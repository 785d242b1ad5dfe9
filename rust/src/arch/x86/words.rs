//! The wide registers as vectors of 32-bit and of 64-bit words.

use super::{Avx2, Avx512, Ymm, Zmm};
use crate::arch::{LimbLanes, U32Lanes, barrier};

/// Eight 32-bit words.
#[derive(Clone, Copy)]
pub(crate) struct U32x8(Ymm);

/// Sixteen 32-bit words.
#[derive(Clone, Copy)]
pub(crate) struct U32x16(Zmm);

/// Four 64-bit words.
#[derive(Clone, Copy)]
pub(crate) struct U64x4(Ymm);

/// Eight 64-bit words.
#[derive(Clone, Copy)]
pub(crate) struct U64x8(Zmm);

/// Transposes each square of four vectors by four 32-bit lanes, from `$words[$j]` on.
macro_rules! transpose_squares {
    ($words:ident, $j:expr) => {{
        let (a, b, c, d) = ($words[$j].0, $words[$j + 1].0, $words[$j + 2].0, $words[$j + 3].0);
        let (ab_low, ab_high) = (a.unpack_low_u32(b), a.unpack_high_u32(b));
        let (cd_low, cd_high) = (c.unpack_low_u32(d), c.unpack_high_u32(d));
        [
            ab_low.unpack_low_u64(cd_low),
            ab_low.unpack_high_u64(cd_low),
            ab_high.unpack_low_u64(cd_high),
            ab_high.unpack_high_u64(cd_high),
        ]
    }};
}

/// The byte indices that rotate each 32-bit lane left by 8 bits, as words.
const ROTATE_8: [u64; 4] =
    [0x0605_0407_0201_0003, 0x0e0d_0c0f_0a09_080b, 0x0605_0407_0201_0003, 0x0e0d_0c0f_0a09_080b];

/// The byte indices that rotate each 32-bit lane by 16 bits, as words.
const ROTATE_16: [u64; 4] =
    [0x0504_0706_0100_0302, 0x0d0c_0f0e_0908_0b0a, 0x0504_0706_0100_0302, 0x0d0c_0f0e_0908_0b0a];

impl U32x8 {
    #[inline(always)]
    fn squares(words: &[Self; 16], j: usize) -> [Ymm; 4] {
        transpose_squares!(words, j)
    }

    #[inline(always)]
    fn xor_into(bytes: Ymm, to: &mut [u8]) {
        bytes.bit_xor(Ymm::load_u8(Avx2(()), to)).store_u8(to);
    }
}

impl U32Lanes for U32x8 {
    type Token = Avx2;
    const LANES: usize = 8;

    #[inline(always)]
    fn splat(token: Avx2, value: u32) -> Self {
        Self(Ymm::splat_i32(token, value as i32))
    }

    #[inline(always)]
    fn load(token: Avx2, from: &[u32]) -> Self {
        Self(Ymm::load_u32(token, from))
    }

    #[inline(always)]
    fn add(self, b: Self) -> Self {
        Self(self.0.add_i32(b.0))
    }

    #[inline(always)]
    fn xor(self, b: Self) -> Self {
        Self(self.0.bit_xor(b.0))
    }

    #[inline(always)]
    fn rotate_left(self, bits: u32) -> Self {
        let token = Avx2(());
        Self(match bits {
            8 => self.0.shuffle_bytes(Ymm::load_u64(token, &ROTATE_8)),
            // If it sees these indices, the compiler turns the one shuffle into two.
            16 => self.0.shuffle_bytes(
                Ymm::load_u64(token, &ROTATE_16)
                    .bit_xor(Ymm::splat_i64(token, barrier::hide_word(0) as i64)),
            ),
            _ => {
                let left = self.0.shift_left_u32(Self::splat(token, bits).0);
                left.bit_or(self.0.shift_right_u32(Self::splat(token, 32 - bits).0))
            }
        })
    }

    #[inline(always)]
    fn xor_transposed(words: &[Self; 16], to: &mut [u8]) {
        let to = &mut to[..512];
        for half in 0..2 {
            let (a, b) = (Self::squares(words, 8 * half), Self::squares(words, 8 * half + 4));
            for i in 0..4 {
                Self::xor_into(a[i].low_halves(b[i]), &mut to[64 * i + 32 * half..]);
                Self::xor_into(a[i].high_halves(b[i]), &mut to[64 * (i + 4) + 32 * half..]);
            }
        }
    }
}

impl U32x16 {
    #[inline(always)]
    fn squares(words: &[Self; 16], j: usize) -> [Zmm; 4] {
        transpose_squares!(words, j)
    }

    #[inline(always)]
    fn xor_into(bytes: Zmm, to: &mut [u8]) {
        bytes.bit_xor(Zmm::load_u8(Avx512(()), to)).store_u8(to);
    }
}

impl U32Lanes for U32x16 {
    type Token = Avx512;
    const LANES: usize = 16;

    #[inline(always)]
    fn splat(token: Avx512, value: u32) -> Self {
        Self(Zmm::splat_i32(token, value as i32))
    }

    #[inline(always)]
    fn load(token: Avx512, from: &[u32]) -> Self {
        Self(Zmm::load_u32(token, from))
    }

    #[inline(always)]
    fn add(self, b: Self) -> Self {
        Self(self.0.add_i32(b.0))
    }

    #[inline(always)]
    fn xor(self, b: Self) -> Self {
        Self(self.0.bit_xor(b.0))
    }

    #[inline(always)]
    fn rotate_left(self, bits: u32) -> Self {
        Self(self.0.rotate_left_u32(Self::splat(Avx512(()), bits).0))
    }

    #[inline(always)]
    fn xor_transposed(words: &[Self; 16], to: &mut [u8]) {
        let to = &mut to[..1024];
        let (a, b) = (Self::squares(words, 0), Self::squares(words, 4));
        let (c, d) = (Self::squares(words, 8), Self::squares(words, 12));
        for i in 0..4 {
            let (ab_even, ab_odd) = (a[i].even_quarters(b[i]), a[i].odd_quarters(b[i]));
            let (cd_even, cd_odd) = (c[i].even_quarters(d[i]), c[i].odd_quarters(d[i]));
            Self::xor_into(ab_even.even_quarters(cd_even), &mut to[64 * i..]);
            Self::xor_into(ab_odd.even_quarters(cd_odd), &mut to[64 * (i + 4)..]);
            Self::xor_into(ab_even.odd_quarters(cd_even), &mut to[64 * (i + 8)..]);
            Self::xor_into(ab_odd.odd_quarters(cd_odd), &mut to[64 * (i + 12)..]);
        }
    }
}

macro_rules! limb_lanes {
    ($Words:ident($Register:ident), $Token:ident, $lanes:literal) => {
        impl LimbLanes for $Words {
            type Token = $Token;
            const LANES: usize = $lanes;

            #[inline(always)]
            fn splat(token: $Token, value: u64) -> Self {
                Self($Register::splat_i64(token, value as i64))
            }

            #[inline(always)]
            fn load(token: $Token, from: &[u64]) -> Self {
                Self($Register::load_u64(token, from))
            }

            #[inline(always)]
            fn load_pairs(token: $Token, from: &[u8]) -> (Self, Self) {
                let first = $Register::load_u8(token, from);
                let second = $Register::load_u8(token, &from[8 * $lanes..]);
                (Self(first.unpack_low_u64(second)), Self(first.unpack_high_u64(second)))
            }

            #[inline(always)]
            fn store(self, to: &mut [u64]) {
                self.0.store_u64(to);
            }

            #[inline(always)]
            fn settle(self) -> Self {
                Self(self.0.settle())
            }

            #[inline(always)]
            fn add(self, b: Self) -> Self {
                Self(self.0.add_i64(b.0))
            }

            #[inline(always)]
            fn mul(self, b: Self) -> Self {
                Self(self.0.mul_wide_u32(b.0))
            }

            #[inline(always)]
            fn and(self, b: Self) -> Self {
                Self(self.0.bit_and(b.0))
            }

            #[inline(always)]
            fn or(self, b: Self) -> Self {
                Self(self.0.bit_or(b.0))
            }

            #[inline(always)]
            fn shift_left(self, bits: u32) -> Self {
                Self(self.0.shift_left_u64(Self::splat($Token(()), u64::from(bits)).0))
            }

            #[inline(always)]
            fn shift_right(self, bits: u32) -> Self {
                Self(self.0.shift_right_u64(Self::splat($Token(()), u64::from(bits)).0))
            }
        }
    };
}

limb_lanes!(U64x4(Ymm), Avx2, 4);
limb_lanes!(U64x8(Zmm), Avx512, 8);
