//! The 512-bit registers of AVX-512.

use super::{Avx512, Avx512Vbmi, XOR_AND_NOT, XOR3, loads, operations, splats, stores};
use crate::arch::{I16Lanes, U64Lanes, barrier};
use core::arch::x86_64::*;

/// A 512-bit register. The methods that need VBMI or VBMI2 take a token for them.
#[derive(Clone, Copy)]
pub(crate) struct Zmm(__m512i);

impl Zmm {
    splats! { Avx512:
        fn splat_i16(i16) = _mm512_set1_epi16;
        fn splat_i32(i32) = _mm512_set1_epi32;
        fn splat_i64(i64) = _mm512_set1_epi64;
    }

    loads! { Avx512:
        fn load_u8([u8; 64]) = _mm512_loadu_si512;
        fn load_i16([i16; 32]) = _mm512_loadu_si512;
        fn load_i32([i32; 16]) = _mm512_loadu_si512;
        fn load_u32([u32; 16]) = _mm512_loadu_si512;
        fn load_u64([u64; 8]) = _mm512_loadu_si512;
    }

    stores! {
        fn store_u8([u8; 64]) = _mm512_storeu_si512;
        fn store_i16([i16; 32]) = _mm512_storeu_si512;
        fn store_i32([i32; 16]) = _mm512_storeu_si512;
        fn store_u64([u64; 8]) = _mm512_storeu_si512;
    }

    operations! {
        /// Returns `self`, computed by this point and held in a register.
        fn settle() = barrier::hide_512;
        fn bit_and(b) = _mm512_and_si512;
        fn bit_or(b) = _mm512_or_si512;
        fn bit_xor(b) = _mm512_xor_si512;
        fn bit_xor3(b, c) = _mm512_ternarylogic_epi64::<XOR3>;
        fn bit_xor_and_not(b, c) = _mm512_ternarylogic_epi64::<XOR_AND_NOT>;
        fn add_i16(b) = _mm512_add_epi16;
        fn add_i32(b) = _mm512_add_epi32;
        fn add_i64(b) = _mm512_add_epi64;
        fn sub_i16(b) = _mm512_sub_epi16;
        fn sub_i32(b) = _mm512_sub_epi32;
        fn mul_low_i32(b) = _mm512_mullo_epi32;
        fn mul_low_i16(b) = _mm512_mullo_epi16;
        fn mul_high_i16(b) = _mm512_mulhi_epi16;
        /// Multiplies the low 32 bits of each 64-bit lane, unsigned, to 64 bits.
        fn mul_wide_u32(b) = _mm512_mul_epu32;
        /// Multiplies the low 32 bits of each 64-bit lane, signed, to 64 bits.
        fn mul_wide_i32(b) = _mm512_mul_epi32;
        fn dot_pairs_i16(b) = _mm512_madd_epi16;
        fn shift_right_i16(counts) = _mm512_srav_epi16;
        fn shift_right_i32(counts) = _mm512_srav_epi32;
        fn shift_left_u32(counts) = _mm512_sllv_epi32;
        fn shift_right_u32(counts) = _mm512_srlv_epi32;
        fn shift_left_u64(counts) = _mm512_sllv_epi64;
        fn shift_right_u64(counts) = _mm512_srlv_epi64;
        fn rotate_left_u32(counts) = _mm512_rolv_epi32;
        fn rotate_left_u64(counts) = _mm512_rolv_epi64;
        /// Copies each odd 32-bit lane over the even one before it.
        fn repeat_odd_u32() = _mm512_shuffle_epi32::<0b11_11_01_01>;
        fn unpack_low_u32(b) = _mm512_unpacklo_epi32;
        fn unpack_high_u32(b) = _mm512_unpackhi_epi32;
        fn unpack_low_u64(b) = _mm512_unpacklo_epi64;
        fn unpack_high_u64(b) = _mm512_unpackhi_epi64;
        /// Returns the even 128-bit quarters of `self`, then those of `b`.
        fn even_quarters(b) = _mm512_shuffle_i64x2::<0b10_00_10_00>;
        /// Returns the odd 128-bit quarters of `self`, then those of `b`.
        fn odd_quarters(b) = _mm512_shuffle_i64x2::<0b11_01_11_01>;
        /// Picks each 32-bit lane by its index, from those of `self` followed by those of `b`.
        fn pick_u32(indices, b) = _mm512_permutex2var_epi32;
        /// Picks each 64-bit lane by its index, from those of `self` followed by those of `b`.
        fn pick_u64(indices, b) = _mm512_permutex2var_epi64;
    }

    /// Returns the bytes of `from`, of which there are 1 to 64, followed by zeros.
    #[inline(always)]
    pub(crate) fn load_prefix(_token: Avx512, from: &[u8]) -> Self {
        let mask = prefix_mask(from.len());
        // SAFETY: the token proves AVX-512 BW, and the mask admits only bytes of `from`.
        Self(unsafe { _mm512_maskz_loadu_epi8(mask, from.as_ptr().cast()) })
    }

    /// Fills `to`, which has 1 to 64 bytes, from the start of the vector.
    #[inline(always)]
    pub(crate) fn store_prefix(self, to: &mut [u8]) {
        let mask = prefix_mask(to.len());
        // SAFETY: `self` proves AVX-512 BW, and the mask admits only bytes of `to`.
        unsafe { _mm512_mask_storeu_epi8(to.as_mut_ptr().cast(), mask, self.0) }
    }

    /// Returns the first four elements of `from` eight times.
    #[inline(always)]
    fn broadcast_4_i16(_token: Avx512, from: &[i16]) -> Self {
        let from = &from[..4];
        // SAFETY: the token proves SSE2 and AVX-512 F, and the load reads eight unaligned bytes.
        Self(unsafe { _mm512_broadcastq_epi64(_mm_loadl_epi64(from.as_ptr().cast())) })
    }

    /// Returns the first eight elements of `from` four times.
    #[inline(always)]
    fn broadcast_8_i16(_token: Avx512, from: &[i16]) -> Self {
        let from = &from[..8];
        // SAFETY: the token proves SSE2 and AVX-512 F, and the load reads 16 unaligned bytes.
        Self(unsafe { _mm512_broadcast_i32x4(_mm_loadu_si128(from.as_ptr().cast())) })
    }

    /// Returns the first sixteen elements of `from` twice.
    #[inline(always)]
    fn broadcast_16_i16(_token: Avx512, from: &[i16]) -> Self {
        let from = &from[..16];
        // SAFETY: the token proves AVX and AVX-512 F, and the load reads 32 unaligned bytes.
        Self(unsafe { _mm512_broadcast_i64x4(_mm256_loadu_si256(from.as_ptr().cast())) })
    }

    /// Returns the first two elements of `from` eight times.
    #[inline(always)]
    pub(super) fn broadcast_2_i32(_token: Avx512, from: &[i32]) -> Self {
        let from = &from[..2];
        // SAFETY: the token proves SSE2 and AVX-512 F, and the load reads eight unaligned bytes.
        Self(unsafe { _mm512_broadcastq_epi64(_mm_loadl_epi64(from.as_ptr().cast())) })
    }

    /// Returns the first four elements of `from` four times.
    #[inline(always)]
    pub(super) fn broadcast_4_i32(_token: Avx512, from: &[i32]) -> Self {
        let from = &from[..4];
        // SAFETY: the token proves SSE2 and AVX-512 F, and the load reads 16 unaligned bytes.
        Self(unsafe { _mm512_broadcast_i32x4(_mm_loadu_si128(from.as_ptr().cast())) })
    }

    /// Returns the first eight elements of `from` twice.
    #[inline(always)]
    pub(super) fn broadcast_8_i32(_token: Avx512, from: &[i32]) -> Self {
        let from = &from[..8];
        // SAFETY: the token proves AVX and AVX-512 F, and the load reads 32 unaligned bytes.
        Self(unsafe { _mm512_broadcast_i64x4(_mm256_loadu_si256(from.as_ptr().cast())) })
    }

    /// Takes the even 16-bit lanes from `self` and the odd ones from `b`.
    #[inline(always)]
    fn blend_odd_i16(self, b: Self) -> Self {
        // SAFETY: `self` proves AVX-512 BW.
        Self(unsafe { _mm512_mask_blend_epi16(0xaaaa_aaaa, self.0, b.0) })
    }

    /// Returns a bit for each 16-bit lane, set where `self < b`.
    #[inline(always)]
    pub(crate) fn less_i16(self, b: Self) -> u32 {
        // SAFETY: `self` proves AVX-512 BW.
        unsafe { _mm512_cmplt_epi16_mask(self.0, b.0) }
    }

    /// Picks each byte by its index, modulo 64.
    #[inline(always)]
    pub(crate) fn pick_bytes(self, _token: Avx512Vbmi, indices: Self) -> Self {
        // SAFETY: the token proves AVX-512 VBMI.
        Self(unsafe { _mm512_permutexvar_epi8(indices.0, self.0) })
    }

    /// Makes each byte from the eight bits of its 64-bit lane that start at the given offset.
    #[inline(always)]
    pub(crate) fn pick_bits(self, _token: Avx512Vbmi, offsets: Self) -> Self {
        // SAFETY: the token proves AVX-512 VBMI.
        Self(unsafe { _mm512_multishift_epi64_epi8(offsets.0, self.0) })
    }

    /// Returns the 16-bit lanes whose bit of `mask` is set, in order, followed by zeros.
    #[inline(always)]
    pub(crate) fn compress_i16(self, _token: Avx512Vbmi, mask: u32) -> Self {
        // SAFETY: the token proves AVX-512 VBMI2.
        Self(unsafe { _mm512_maskz_compress_epi16(mask, self.0) })
    }

    #[inline(always)]
    fn token(self) -> Avx512 {
        Avx512(())
    }
}

/// Returns a mask of the `len` lowest bits.
#[inline(always)]
pub(super) fn prefix_mask(len: usize) -> u64 {
    assert!(0 < len && len <= 64);
    u64::MAX >> (64 - len)
}

impl U64Lanes for Zmm {
    type Token = Avx512;

    #[inline(always)]
    fn splat(token: Avx512, value: u64) -> Self {
        Self::splat_i64(token, value as i64)
    }

    #[inline(always)]
    fn xor(self, b: Self) -> Self {
        self.bit_xor(b)
    }

    #[inline(always)]
    fn xor3(self, b: Self, c: Self) -> Self {
        self.bit_xor3(b, c)
    }

    #[inline(always)]
    fn xor_and_not(self, b: Self, c: Self) -> Self {
        self.bit_xor_and_not(b, c)
    }

    #[inline(always)]
    fn rotate_left(self, bits: u32) -> Self {
        self.rotate_left_u64(Self::splat_i64(self.token(), i64::from(bits)))
    }
}

const ZIP_LOW: [u32; 16] = [0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23];
const ZIP_HIGH: [u32; 16] = [8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31];
const EVEN: [u32; 16] = [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30];
const ODD: [u32; 16] = [1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31];

impl I16Lanes for Zmm {
    type Token = Avx512;
    type Wide = Self;
    const LANES: usize = 32;

    #[inline(always)]
    fn splat(token: Avx512, value: i16) -> Self {
        Self::splat_i16(token, value)
    }

    #[inline(always)]
    fn load(token: Avx512, from: &[i16]) -> Self {
        Self::load_i16(token, from)
    }

    #[inline(always)]
    fn load_repeated<const N: usize>(token: Avx512, from: &[i16]) -> Self {
        match N {
            2 => Self::splat_i32(token, super::pair(from[0], from[1])),
            4 => Self::broadcast_4_i16(token, from),
            8 => Self::broadcast_8_i16(token, from),
            16 => Self::broadcast_16_i16(token, from),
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
        self.shift_right_i16(Self::splat_i16(self.token(), bits as i16))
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
        self.rotate_left_u32(Self::splat_i32(self.token(), 16))
    }

    #[inline(always)]
    fn zip_pairs(self, b: Self) -> (Self, Self) {
        let low = Self::load_u32(self.token(), &ZIP_LOW);
        let high = Self::load_u32(self.token(), &ZIP_HIGH);
        (self.pick_u32(low, b), self.pick_u32(high, b))
    }

    #[inline(always)]
    fn unzip_pairs(self, b: Self) -> (Self, Self) {
        let even = Self::load_u32(self.token(), &EVEN);
        let odd = Self::load_u32(self.token(), &ODD);
        (self.pick_u32(even, b), self.pick_u32(odd, b))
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
