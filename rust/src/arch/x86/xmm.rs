//! The 128-bit registers.

use super::{Avx2, Avx512, XOR_AND_NOT, XOR3, loads, operations, splats, stores};
use crate::arch::U64Lanes;
use core::arch::x86_64::*;

/// A 128-bit register, on a processor with AVX2.
#[derive(Clone, Copy)]
pub(crate) struct Xmm(pub(super) __m128i);

impl Xmm {
    loads! { Avx2:
        fn load_u8([u8; 16]) = _mm_loadu_si128;
        fn load_i16([i16; 8]) = _mm_loadu_si128;
        fn load_i32([i32; 4]) = _mm_loadu_si128;
        fn load_low_i32([i32; 2]) = _mm_loadl_epi64;
    }

    stores! {
        fn store_u8([u8; 16]) = _mm_storeu_si128;
        fn store_i16([i16; 8]) = _mm_storeu_si128;
    }

    /// Returns the first four elements of `from`, followed by zeros.
    #[inline(always)]
    pub(super) fn load_low_i16(_token: Avx2, from: &[i16]) -> Self {
        let from = &from[..4];
        // SAFETY: the token proves SSE2, and the intrinsic reads eight unaligned bytes.
        Self(unsafe { _mm_loadl_epi64(from.as_ptr().cast()) })
    }

    /// Returns `count` in the low 32 bits, followed by zeros, as the shift instructions take it.
    #[inline(always)]
    pub(super) fn shift_count(_token: Avx2, count: u32) -> Self {
        // SAFETY: the token proves SSE2.
        Self(unsafe { _mm_cvtsi32_si128(count as i32) })
    }
}

/// Two 64-bit words, on a processor with AVX-512, which has 32 such registers.
#[derive(Clone, Copy)]
pub(crate) struct U64x2(__m128i);

impl U64x2 {
    splats! { Avx512:
        fn splat_i64(i64) = _mm_set1_epi64x;
    }

    operations! {
        fn bit_xor(b) = _mm_xor_si128;
        fn bit_xor3(b, c) = _mm_ternarylogic_epi64::<XOR3>;
        fn bit_xor_and_not(b, c) = _mm_ternarylogic_epi64::<XOR_AND_NOT>;
        fn rotate_left_u64(counts) = _mm_rolv_epi64;
    }

    /// Returns the first eight bytes of `from` in the low word, and zero in the high one.
    #[inline(always)]
    pub(crate) fn load_low(_token: Avx512, from: &[u8]) -> Self {
        let from = &from[..8];
        // SAFETY: the token proves SSE2, and the intrinsic reads eight unaligned bytes.
        Self(unsafe { _mm_loadl_epi64(from.as_ptr().cast()) })
    }

    /// Stores the low word in the first eight bytes of `to`.
    #[inline(always)]
    pub(crate) fn store_low(self, to: &mut [u8]) {
        let to = &mut to[..8];
        // SAFETY: `self` proves SSE2, and the intrinsic writes eight unaligned bytes.
        unsafe { _mm_storel_epi64(to.as_mut_ptr().cast(), self.0) }
    }
}

impl U64Lanes for U64x2 {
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
        self.rotate_left_u64(Self::splat_i64(Avx512(()), i64::from(bits)))
    }
}
