//! The 128-bit registers, with the SHA extensions.

use super::{ShaNi, loads, operations, stores};
use core::arch::x86_64::*;

/// Four 32-bit words, on a processor with the SHA extensions.
#[derive(Clone, Copy)]
pub(crate) struct U32x4(__m128i);

impl U32x4 {
    loads! { ShaNi:
        fn load_u8([u8; 16]) = _mm_loadu_si128;
        fn load_u32([u32; 4]) = _mm_loadu_si128;
    }

    stores! {
        fn store_u32([u32; 4]) = _mm_storeu_si128;
    }

    operations! {
        fn add(b) = _mm_add_epi32;
        /// Picks each byte by its index.
        fn shuffle_bytes(indices) = _mm_shuffle_epi8;
        fn reverse() = _mm_shuffle_epi32::<0b00_01_10_11>;
        fn swap_halves() = _mm_shuffle_epi32::<0b01_00_11_10>;
        /// Returns the low half of `self`, then that of `b`.
        fn low_halves(b) = _mm_unpacklo_epi64;
        /// Returns the high half of `self`, then that of `b`.
        fn high_halves(b) = _mm_unpackhi_epi64;
        /// Returns the last three words of `before`, then the first of `self`.
        fn after(before) = _mm_alignr_epi8::<4>;
        /// Runs two rounds of SHA-256 on `self`, which is `[h, g, d, c]`, and `abef`, which is
        /// `[f, e, b, a]`. The low words of `inputs` are their `K + W`. Returns the new `abef`.
        fn two_rounds(abef, inputs) = _mm_sha256rnds2_epu32;
        /// Adds to each word σ₀ of the next, where the last is followed by the first of `next`.
        fn add_sigma0(next) = _mm_sha256msg1_epu32;
        /// Adds to each word σ₁ of the result two before it, starting from the end of `before`.
        fn add_sigma1(before) = _mm_sha256msg2_epu32;
    }
}
