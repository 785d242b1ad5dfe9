//! A register as eight signed 16-bit integers, or four of 32 bits.

use super::{Half, Neon, Reg, forward};
use crate::arch::{I16Lanes, I32Lanes};

/// Products of twice the width of their factors: those of the low half, and those of the high.
#[derive(Clone, Copy)]
pub(crate) struct Products {
    low: Reg,
    high: Reg,
}

impl I16Lanes for Reg {
    type Token = Neon;
    /// The two products of a pair stay apart until the end, so that each is one SMLAL.
    type Wide = Products;
    const LANES: usize = 8;

    forward! {
        add = add_i16;
        sub = sub_i16;
        and = bit_and;
        mul_low = mul_low_i16;
    }

    #[inline(always)]
    fn splat(token: Neon, value: i16) -> Self {
        Self::splat_i16(token, value)
    }

    #[inline(always)]
    fn load(token: Neon, from: &[i16]) -> Self {
        Self::load_i16(token, from)
    }

    #[inline(always)]
    fn load_repeated<const N: usize>(token: Neon, from: &[i16]) -> Self {
        match N {
            2 => Self::splat_i32(token, i32::from(from[0] as u16) | (i32::from(from[1]) << 16)),
            4 => Self::from_halves(Half::load_i16(token, from), Half::load_i16(token, from)),
            _ => Self::load_i16(token, from),
        }
    }

    #[inline(always)]
    fn store(self, to: &mut [i16]) {
        self.store_i16(to);
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        self.shift_i16(Self::splat_i16(self.token(), -(bits as i16)))
    }

    #[inline(always)]
    fn mul_high(self, b: Self) -> Self {
        let products = self.dot_pairs(b);
        products.low.odd_u16(products.high)
    }

    /// The doubled products still agree in their low halves, so the high ones differ by twice the
    /// result.
    #[inline(always)]
    fn mul_high_difference(self, b: Self, c: Self, d: Self) -> Self {
        self.mul_doubling_i16(b).halving_sub_i16(c.mul_doubling_i16(d))
    }

    #[inline(always)]
    fn swap_within_pairs(self) -> Self {
        self.swap_pairs_u16()
    }

    #[inline(always)]
    fn zip_pairs(self, b: Self) -> (Self, Self) {
        (self.zip_low_u32(b), self.zip_high_u32(b))
    }

    #[inline(always)]
    fn unzip_pairs(self, b: Self) -> (Self, Self) {
        (self.even_u32(b), self.odd_u32(b))
    }

    #[inline(always)]
    fn dot_pairs(self, b: Self) -> Products {
        Products { low: self.low_half().mul_wide_i16(b.low_half()), high: self.mul_upper_i16(b) }
    }

    #[inline(always)]
    fn add_wide(a: Products, b: Products) -> Products {
        Products { low: a.low.add_i32(b.low), high: a.high.add_i32(b.high) }
    }

    #[inline(always)]
    fn split_wide(even: Products, odd: Products) -> (Self, Self) {
        let (even, odd) = (even.low.add_pairs_i32(even.high), odd.low.add_pairs_i32(odd.high));
        (even.zip_even_u16(odd), even.zip_odd_u16(odd))
    }
}

impl I32Lanes for Reg {
    type Token = Neon;
    type Wide = Products;
    const LANES: usize = 4;

    forward! {
        add = add_i32;
        sub = sub_i32;
        mul_low = mul_low_i32;
    }

    #[inline(always)]
    fn splat(token: Neon, value: i32) -> Self {
        Self::splat_i32(token, value)
    }

    #[inline(always)]
    fn load(token: Neon, from: &[i32]) -> Self {
        Self::load_i32(token, from)
    }

    #[inline(always)]
    fn load_repeated<const N: usize>(token: Neon, from: &[i32]) -> Self {
        match N {
            1 => Self::splat_i32(token, from[0]),
            2 => Self::from_halves(Half::load_i32(token, from), Half::load_i32(token, from)),
            _ => Self::load_i32(token, from),
        }
    }

    #[inline(always)]
    fn store(self, to: &mut [i32]) {
        self.store_i32(to);
    }

    #[inline(always)]
    fn where_negative(self, sign: Self) -> Self {
        self.bit_and(sign.shift_i32(Self::splat_i32(self.token(), -31)))
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        self.shift_i32(Self::splat_i32(self.token(), -(bits as i32)))
    }

    #[inline(always)]
    fn mul_high(self, b: Self) -> Self {
        self.mul_doubling_i32(b).shift_i32(Self::splat_i32(self.token(), -1))
    }

    #[inline(always)]
    fn mul_wide(self, b: Self) -> Products {
        Products { low: self.low_half().mul_wide_i32(b.low_half()), high: self.mul_upper_i32(b) }
    }

    #[inline(always)]
    fn add_wide(a: Products, b: Products) -> Products {
        Products { low: a.low.add_i64(b.low), high: a.high.add_i64(b.high) }
    }

    #[inline(always)]
    fn low(wide: Products) -> Self {
        wide.low.even_u32(wide.high)
    }

    #[inline(always)]
    fn high(wide: Products) -> Self {
        wide.low.odd_u32(wide.high)
    }

    #[inline(always)]
    fn zip(self, b: Self) -> (Self, Self) {
        (self.zip_low_u32(b), self.zip_high_u32(b))
    }

    #[inline(always)]
    fn unzip(self, b: Self) -> (Self, Self) {
        (self.even_u32(b), self.odd_u32(b))
    }
}
