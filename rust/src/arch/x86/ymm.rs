//! The 256-bit registers of AVX2.

use super::{Avx2, Ifma, Xmm, loads, operations, splats, stores};
use crate::arch::{I16Lanes, U64Lanes, barrier};
use core::arch::x86_64::*;

/// A 256-bit register. Many instructions treat its two 128-bit *halves* apart.
#[derive(Clone, Copy)]
pub(crate) struct Ymm(__m256i);

impl Ymm {
    splats! { Avx2:
        fn splat_i16(i16) = _mm256_set1_epi16;
        fn splat_i32(i32) = _mm256_set1_epi32;
        fn splat_i64(i64) = _mm256_set1_epi64x;
    }

    loads! { Avx2:
        fn load_u8([u8; 32]) = _mm256_loadu_si256;
        fn load_i16([i16; 16]) = _mm256_loadu_si256;
        fn load_i32([i32; 8]) = _mm256_loadu_si256;
        fn load_u32([u32; 8]) = _mm256_loadu_si256;
        fn load_u64([u64; 4]) = _mm256_loadu_si256;
    }

    stores! {
        fn store_u8([u8; 32]) = _mm256_storeu_si256;
        fn store_i16([i16; 16]) = _mm256_storeu_si256;
        fn store_i32([i32; 8]) = _mm256_storeu_si256;
        fn store_u64([u64; 4]) = _mm256_storeu_si256;
    }

    operations! {
        /// Returns `self`, computed by this point and held in a register.
        fn settle() = barrier::hide_256;
        fn bit_and(b) = _mm256_and_si256;
        fn bit_or(b) = _mm256_or_si256;
        fn bit_xor(b) = _mm256_xor_si256;
        /// Returns `!self & b`.
        fn bit_and_not(b) = _mm256_andnot_si256;
        fn add_i16(b) = _mm256_add_epi16;
        fn add_i32(b) = _mm256_add_epi32;
        fn add_i64(b) = _mm256_add_epi64;
        fn sub_i16(b) = _mm256_sub_epi16;
        fn sub_i32(b) = _mm256_sub_epi32;
        fn mul_low_i32(b) = _mm256_mullo_epi32;
        fn mul_low_i16(b) = _mm256_mullo_epi16;
        fn mul_high_i16(b) = _mm256_mulhi_epi16;
        fn mul_high_u16(b) = _mm256_mulhi_epu16;
        /// Multiplies the low 32 bits of each 64-bit lane, unsigned, to 64 bits.
        fn mul_wide_u32(b) = _mm256_mul_epu32;
        /// Multiplies the low 32 bits of each 64-bit lane, signed, to 64 bits.
        fn mul_wide_i32(b) = _mm256_mul_epi32;
        fn dot_pairs_i16(b) = _mm256_madd_epi16;
        /// Returns -1 in the lanes where `self > b`, and 0 in the others.
        fn greater_i16(b) = _mm256_cmpgt_epi16;
        /// Returns all ones in the lanes where `self == b`, and 0 in the others.
        fn equal_u64(b) = _mm256_cmpeq_epi64;
        /// In each half, saturates the lanes of `self` and then those of `b` to bytes.
        fn narrow_i16(b) = _mm256_packs_epi16;
        fn shift_right_i32(counts) = _mm256_srav_epi32;
        fn shift_left_u32(counts) = _mm256_sllv_epi32;
        fn shift_right_u32(counts) = _mm256_srlv_epi32;
        fn shift_left_u64(counts) = _mm256_sllv_epi64;
        fn shift_right_u64(counts) = _mm256_srlv_epi64;
        /// Picks each byte from the same half by its index. An index with bit 7 set picks zero.
        fn shuffle_bytes(indices) = _mm256_shuffle_epi8;
        /// Takes the even 16-bit lanes from `self` and the odd ones from `b`.
        fn blend_odd_i16(b) = _mm256_blend_epi16::<0b1010_1010>;
        /// Takes the even 32-bit lanes from `self` and the odd ones from `b`.
        fn blend_odd_u32(b) = _mm256_blend_epi32::<0b1010_1010>;
        /// Takes the even 64-bit lanes from `self` and the odd ones from `b`.
        fn blend_odd_u64(b) = _mm256_blend_epi32::<0b1100_1100>;
        /// Takes the low half from `self` and the high one from `b`.
        fn blend_high_half(b) = _mm256_blend_epi32::<0b1111_0000>;
        /// Picks each 32-bit lane by its index, modulo 8.
        fn pick_u32(indices) = _mm256_permutevar8x32_epi32;
        /// Exchanges the two 64-bit lanes of each half.
        fn swap_pairs_u64() = _mm256_shuffle_epi32::<0b01_00_11_10>;
        /// Copies each even 32-bit lane over the odd one after it.
        fn repeat_even_u32() = _mm256_shuffle_epi32::<0b10_10_00_00>;
        /// Copies each odd 32-bit lane over the even one before it.
        fn repeat_odd_u32() = _mm256_shuffle_epi32::<0b11_11_01_01>;
        fn unpack_low_u32(b) = _mm256_unpacklo_epi32;
        fn unpack_high_u32(b) = _mm256_unpackhi_epi32;
        fn unpack_low_u64(b) = _mm256_unpacklo_epi64;
        fn unpack_high_u64(b) = _mm256_unpackhi_epi64;
        /// Exchanges the two middle 32-bit lanes of each half.
        fn swap_middle_u32() = _mm256_shuffle_epi32::<0b11_01_10_00>;
        /// Returns the low half of `self`, then that of `b`.
        fn low_halves(b) = _mm256_permute2x128_si256::<0x20>;
        /// Returns the high half of `self`, then that of `b`.
        fn high_halves(b) = _mm256_permute2x128_si256::<0x31>;
    }

    /// Adds to each 64-bit lane the low 52 bits of the product of the low 52 bits of `a` and `b`.
    #[inline(always)]
    pub(crate) fn add_low_product(self, _token: Ifma, a: Self, b: Self) -> Self {
        // SAFETY: the token proves AVX-512 IFMA and VL.
        Self(unsafe { _mm256_madd52lo_epu64(self.0, a.0, b.0) })
    }

    /// Does the same with the high 52 bits of that product.
    #[inline(always)]
    pub(crate) fn add_high_product(self, _token: Ifma, a: Self, b: Self) -> Self {
        // SAFETY: the token proves AVX-512 IFMA and VL.
        Self(unsafe { _mm256_madd52hi_epu64(self.0, a.0, b.0) })
    }

    #[inline(always)]
    pub(crate) fn from_halves(low: Xmm, high: Xmm) -> Self {
        // SAFETY: an `Xmm` proves AVX.
        Self(unsafe { _mm256_set_m128i(high.0, low.0) })
    }

    /// Returns the low 64 bits of `word` four times.
    #[inline(always)]
    pub(super) fn broadcast_u64(word: Xmm) -> Self {
        // SAFETY: an `Xmm` proves AVX2.
        Self(unsafe { _mm256_broadcastq_epi64(word.0) })
    }

    /// Returns the low half if `HALF` is 0, and the high one if it is 1.
    #[inline(always)]
    pub(crate) fn half<const HALF: i32>(self) -> Xmm {
        // SAFETY: `self` proves AVX2.
        Xmm(unsafe { _mm256_extracti128_si256::<HALF>(self.0) })
    }

    /// Returns the top bit of each byte.
    #[inline(always)]
    pub(crate) fn top_bits(self) -> u32 {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_movemask_epi8(self.0) as u32 }
    }

    #[inline(always)]
    fn shift_right_i16(self, count: Xmm) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe { _mm256_sra_epi16(self.0, count.0) })
    }

    #[inline(always)]
    fn token(self) -> Avx2 {
        Avx2(())
    }
}

impl U64Lanes for Ymm {
    type Token = Avx2;

    #[inline(always)]
    fn splat(token: Avx2, value: u64) -> Self {
        Self::splat_i64(token, value as i64)
    }

    #[inline(always)]
    fn xor(self, b: Self) -> Self {
        self.bit_xor(b)
    }

    #[inline(always)]
    fn xor3(self, b: Self, c: Self) -> Self {
        self.bit_xor(b.bit_xor(c))
    }

    #[inline(always)]
    fn xor_and_not(self, b: Self, c: Self) -> Self {
        self.bit_xor(b.bit_and_not(c))
    }

    #[inline(always)]
    fn rotate_left(self, bits: u32) -> Self {
        let left = Self::splat_i64(self.token(), i64::from(bits));
        let right = Self::splat_i64(self.token(), i64::from(64 - bits));
        self.shift_left_u64(left).bit_or(self.shift_right_u64(right))
    }
}

impl I16Lanes for Ymm {
    type Token = Avx2;
    type Wide = Self;
    const LANES: usize = 16;

    #[inline(always)]
    fn splat(token: Avx2, value: i16) -> Self {
        Self::splat_i16(token, value)
    }

    #[inline(always)]
    fn load(token: Avx2, from: &[i16]) -> Self {
        Self::load_i16(token, from)
    }

    #[inline(always)]
    fn load_repeated<const N: usize>(token: Avx2, from: &[i16]) -> Self {
        match N {
            2 => Self::splat_i32(token, super::pair(from[0], from[1])),
            4 => Self::broadcast_u64(Xmm::load_low_i16(token, from)),
            8 => Self::from_halves(Xmm::load_i16(token, from), Xmm::load_i16(token, from)),
            _ => Self::load_i16(token, from),
        }
    }

    #[inline(always)]
    fn store(self, to: &mut [i16]) {
        self.store_i16(to);
    }

    #[inline(always)]
    fn add(self, b: Self) -> Self {
        self.add_i16(b)
    }

    #[inline(always)]
    fn sub(self, b: Self) -> Self {
        self.sub_i16(b)
    }

    #[inline(always)]
    fn and(self, b: Self) -> Self {
        self.bit_and(b)
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        self.shift_right_i16(Xmm::shift_count(self.token(), bits))
    }

    #[inline(always)]
    fn mul_low(self, b: Self) -> Self {
        self.mul_low_i16(b)
    }

    #[inline(always)]
    fn mul_high(self, b: Self) -> Self {
        self.mul_high_i16(b)
    }

    #[inline(always)]
    fn mul_high_difference(self, b: Self, c: Self, d: Self) -> Self {
        self.mul_high(b).sub(c.mul_high(d))
    }

    #[inline(always)]
    fn swap_within_pairs(self) -> Self {
        let sixteen = Self::splat_i32(self.token(), 16);
        self.shift_left_u32(sixteen).bit_or(self.shift_right_u32(sixteen))
    }

    #[inline(always)]
    fn zip_pairs(self, b: Self) -> (Self, Self) {
        let (low, high) = (self.unpack_low_u32(b), self.unpack_high_u32(b));
        (low.low_halves(high), low.high_halves(high))
    }

    #[inline(always)]
    fn unzip_pairs(self, b: Self) -> (Self, Self) {
        let low = self.low_halves(b).swap_middle_u32();
        let high = self.high_halves(b).swap_middle_u32();
        (low.unpack_low_u64(high), low.unpack_high_u64(high))
    }

    #[inline(always)]
    fn dot_pairs(self, b: Self) -> Self {
        self.dot_pairs_i16(b)
    }

    #[inline(always)]
    fn add_wide(a: Self, b: Self) -> Self {
        a.add_i32(b)
    }

    #[inline(always)]
    fn split_wide(even: Self, odd: Self) -> (Self, Self) {
        let sixteen = Self::splat_i32(even.token(), 16);
        let low = even.blend_odd_i16(odd.shift_left_u32(sixteen));
        let high = even.shift_right_u32(sixteen).blend_odd_i16(odd);
        (low, high)
    }
}

/// Transposes a 4 × 4 matrix of 64-bit words.
#[inline(always)]
pub(crate) fn transpose(v: [Ymm; 4]) -> [Ymm; 4] {
    let (even01, odd01) = (v[0].unpack_low_u64(v[1]), v[0].unpack_high_u64(v[1]));
    let (even23, odd23) = (v[2].unpack_low_u64(v[3]), v[2].unpack_high_u64(v[3]));
    [
        even01.low_halves(even23),
        odd01.low_halves(odd23),
        even01.high_halves(even23),
        odd01.high_halves(odd23),
    ]
}
