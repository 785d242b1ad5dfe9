//! The wide registers as vectors of signed 32-bit integers.

use super::{Avx2, Avx512, Xmm, Ymm, Zmm};
use crate::arch::{I16Lanes, I32Lanes};

/// Eight signed 32-bit integers.
#[derive(Clone, Copy)]
pub(crate) struct I32x8(Ymm);

/// Sixteen signed 32-bit integers.
#[derive(Clone, Copy)]
pub(crate) struct I32x16(Zmm);

impl I32x8 {
    #[inline(always)]
    fn repeat<const N: usize>(token: Avx2, from: &[i32]) -> Ymm {
        match N {
            1 => Ymm::splat_i32(token, from[0]),
            2 => Ymm::broadcast_u64(Xmm::load_low_i32(token, from)),
            4 => Ymm::from_halves(Xmm::load_i32(token, from), Xmm::load_i32(token, from)),
            _ => Ymm::load_i32(token, from),
        }
    }

    #[inline(always)]
    fn low_halves(even: Ymm, odd: Ymm) -> Ymm {
        even.blend_odd_u32(odd.repeat_even_u32())
    }

    #[inline(always)]
    fn high_halves(even: Ymm, odd: Ymm) -> Ymm {
        even.repeat_odd_u32().blend_odd_u32(odd)
    }
}

const LOW_HALVES: [u32; 16] = [0, 16, 2, 18, 4, 20, 6, 22, 8, 24, 10, 26, 12, 28, 14, 30];
const HIGH_HALVES: [u32; 16] = [1, 17, 3, 19, 5, 21, 7, 23, 9, 25, 11, 27, 13, 29, 15, 31];

impl I32x16 {
    #[inline(always)]
    fn repeat<const N: usize>(token: Avx512, from: &[i32]) -> Zmm {
        match N {
            1 => Zmm::splat_i32(token, from[0]),
            2 => Zmm::broadcast_2_i32(token, from),
            4 => Zmm::broadcast_4_i32(token, from),
            8 => Zmm::broadcast_8_i32(token, from),
            _ => Zmm::load_i32(token, from),
        }
    }

    #[inline(always)]
    fn low_halves(even: Zmm, odd: Zmm) -> Zmm {
        even.pick_u32(Zmm::load_u32(Avx512(()), &LOW_HALVES), odd)
    }

    #[inline(always)]
    fn high_halves(even: Zmm, odd: Zmm) -> Zmm {
        even.pick_u32(Zmm::load_u32(Avx512(()), &HIGH_HALVES), odd)
    }
}

macro_rules! i32_lanes {
    ($Vector:ident($Register:ident), $Token:ident, $lanes:literal) => {
        impl I32Lanes for $Vector {
            type Token = $Token;
            /// The even lanes, and the odd ones.
            type Wide = ($Register, $Register);
            const LANES: usize = $lanes;

            #[inline(always)]
            fn splat(token: $Token, value: i32) -> Self {
                Self($Register::splat_i32(token, value))
            }

            #[inline(always)]
            fn load(token: $Token, from: &[i32]) -> Self {
                Self($Register::load_i32(token, from))
            }

            #[inline(always)]
            fn load_repeated<const N: usize>(token: $Token, from: &[i32]) -> Self {
                Self(Self::repeat::<N>(token, from))
            }

            #[inline(always)]
            fn store(self, to: &mut [i32]) {
                self.0.store_i32(to);
            }

            #[inline(always)]
            fn add(self, b: Self) -> Self {
                Self(self.0.add_i32(b.0))
            }

            #[inline(always)]
            fn sub(self, b: Self) -> Self {
                Self(self.0.sub_i32(b.0))
            }

            #[inline(always)]
            fn where_negative(self, sign: Self) -> Self {
                // A compiler that sees the mask may load `self` under it, and only if it is set.
                Self(self.0.bit_and(sign.shift_right(31).0.settle()))
            }

            #[inline(always)]
            fn shift_right(self, bits: u32) -> Self {
                Self(self.0.shift_right_i32($Register::splat_i32($Token(()), bits as i32)))
            }

            #[inline(always)]
            fn mul_low(self, b: Self) -> Self {
                Self(self.0.mul_low_i32(b.0))
            }

            #[inline(always)]
            fn mul_high(self, b: Self) -> Self {
                Self::high(self.mul_wide(b))
            }

            #[inline(always)]
            fn mul_wide(self, b: Self) -> Self::Wide {
                let odd = self.0.repeat_odd_u32().mul_wide_i32(b.0.repeat_odd_u32());
                (self.0.mul_wide_i32(b.0), odd)
            }

            #[inline(always)]
            fn add_wide(a: Self::Wide, b: Self::Wide) -> Self::Wide {
                (a.0.add_i64(b.0), a.1.add_i64(b.1))
            }

            #[inline(always)]
            fn low(wide: Self::Wide) -> Self {
                Self(Self::low_halves(wide.0, wide.1))
            }

            #[inline(always)]
            fn high(wide: Self::Wide) -> Self {
                Self(Self::high_halves(wide.0, wide.1))
            }

            #[inline(always)]
            fn zip(self, b: Self) -> (Self, Self) {
                let (first, second) = self.0.zip_pairs(b.0);
                (Self(first), Self(second))
            }

            #[inline(always)]
            fn unzip(self, b: Self) -> (Self, Self) {
                let (even, odd) = self.0.unzip_pairs(b.0);
                // Otherwise the compiler joins this to the next sum, in a slow `vphaddd`.
                (Self(even.settle()), Self(odd))
            }
        }
    };
}

i32_lanes!(I32x8(Ymm), Avx2, 8);
i32_lanes!(I32x16(Zmm), Avx512, 16);
