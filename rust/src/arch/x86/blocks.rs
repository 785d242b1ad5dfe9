//! The registers as vectors of one, two and four AES blocks.

use super::zmm::prefix_mask;
use super::{AesNi, Vaes256, Vaes512, loads, operations, splats, stores};
use crate::arch::short::copy_short;
use crate::arch::{BlockLanes, barrier};
use core::arch::x86_64::*;

/// One block, on a processor with AES-NI and PCLMULQDQ.
#[derive(Clone, Copy)]
pub(crate) struct Block1(__m128i);

/// Two blocks, on a processor with VAES and VPCLMULQDQ.
#[derive(Clone, Copy)]
pub(crate) struct Block2(__m256i);

/// Four blocks, on a processor with VAES, VPCLMULQDQ and AVX-512.
#[derive(Clone, Copy)]
pub(crate) struct Block4(__m512i);

/// The byte indices that reverse a block.
const REVERSE: [u8; 16] = [15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0];

/// Defines functions that each make one type of vector from another.
macro_rules! conversions {
    ($($(#[$doc:meta])* fn $name:ident($From:ty) -> $To:ident = $intrinsic:expr;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        fn $name(_token: <Self as BlockLanes>::Token, from: $From) -> $To {
            // SAFETY: the token proves the features of the intrinsic.
            $To(unsafe { $intrinsic(from.0) })
        }
    )*};
}

/// Defines the partial loads and stores of a vector that has no masks, by way of a buffer.
macro_rules! buffered_prefixes {
    ($Token:ty, $len:literal) => {
        #[inline(always)]
        fn load_partial(token: $Token, from: &[u8]) -> Self {
            let mut buffer = [0; $len];
            copy_short(&mut buffer[..from.len()], from);
            Self::load_u8(token, &buffer)
        }

        #[inline(always)]
        fn store_partial(self, to: &mut [u8]) {
            let mut buffer = [0; $len];
            self.store_u8(&mut buffer);
            copy_short(to, &buffer[..to.len()]);
        }
    };
}

impl Block1 {
    splats! { AesNi:
        fn splat_i32(i32) = _mm_set1_epi32;
    }

    loads! { AesNi:
        fn load_u8([u8; 16]) = _mm_loadu_si128;
    }

    stores! {
        fn store_u8([u8; 16]) = _mm_storeu_si128;
    }

    operations! {
        fn bit_xor(b) = _mm_xor_si128;
        fn add_i32(b) = _mm_add_epi32;
        fn shuffle_bytes(indices) = _mm_shuffle_epi8;
        fn swap_u64() = _mm_shuffle_epi32::<0b01_00_11_10>;
        fn aesenc(key) = _mm_aesenc_si128;
        fn aesenclast(key) = _mm_aesenclast_si128;
        fn aesdec(key) = _mm_aesdec_si128;
        fn aesdeclast(key) = _mm_aesdeclast_si128;
        fn clmul_low(b) = _mm_clmulepi64_si128::<0x00>;
        fn clmul_high(b) = _mm_clmulepi64_si128::<0x11>;
    }

    buffered_prefixes!(AesNi, 16);

    /// Returns the low 32 bits.
    #[inline(always)]
    pub(crate) fn low_word(self) -> u32 {
        // SAFETY: `self` proves SSE2.
        unsafe { _mm_cvtsi128_si32(self.0) as u32 }
    }

    // With one lane, each conversion of the wider vectors does nothing.

    #[inline(always)]
    fn broadcast(_token: AesNi, block: Self) -> Self {
        block
    }

    #[inline(always)]
    fn extend(_token: AesNi, block: Self) -> Self {
        block
    }

    #[inline(always)]
    fn low_block(_token: AesNi, block: Self) -> Self {
        block
    }

    #[inline(always)]
    fn sum(_token: AesNi, block: Self) -> Self {
        block
    }
}

impl Block2 {
    loads! { Vaes256:
        fn load_u8([u8; 32]) = _mm256_loadu_si256;
    }

    stores! {
        fn store_u8([u8; 32]) = _mm256_storeu_si256;
    }

    operations! {
        fn bit_xor(b) = _mm256_xor_si256;
        fn add_i32(b) = _mm256_add_epi32;
        fn shuffle_bytes(indices) = _mm256_shuffle_epi8;
        fn swap_u64() = _mm256_shuffle_epi32::<0b01_00_11_10>;
        fn aesenc(key) = _mm256_aesenc_epi128;
        fn aesenclast(key) = _mm256_aesenclast_epi128;
        fn aesdec(key) = _mm256_aesdec_epi128;
        fn aesdeclast(key) = _mm256_aesdeclast_epi128;
        fn clmul_low(b) = _mm256_clmulepi64_epi128::<0x00>;
        fn clmul_high(b) = _mm256_clmulepi64_epi128::<0x11>;
    }

    conversions! {
        fn broadcast(Block1) -> Self = _mm256_broadcastsi128_si256;
        /// Fills the other lane with zeros.
        fn extend(Block1) -> Self = _mm256_zextsi128_si256;
        fn low_block(Self) -> Block1 = _mm256_castsi256_si128;
        fn high_block(Self) -> Block1 = _mm256_extracti128_si256::<1>;
    }

    buffered_prefixes!(Vaes256, 32);

    /// Returns the XOR of the lanes.
    #[inline(always)]
    fn sum(token: Vaes256, blocks: Self) -> Block1 {
        Self::low_block(token, blocks).bit_xor(Self::high_block(token, blocks))
    }
}

impl Block4 {
    loads! { Vaes512:
        fn load_u8([u8; 64]) = _mm512_loadu_si512;
    }

    stores! {
        fn store_u8([u8; 64]) = _mm512_storeu_si512;
    }

    operations! {
        fn bit_xor(b) = _mm512_xor_si512;
        fn add_i32(b) = _mm512_add_epi32;
        fn shuffle_bytes(indices) = _mm512_shuffle_epi8;
        fn swap_u64() = _mm512_shuffle_epi32::<0b01_00_11_10>;
        fn aesenc(key) = _mm512_aesenc_epi128;
        fn aesenclast(key) = _mm512_aesenclast_epi128;
        fn aesdec(key) = _mm512_aesdec_epi128;
        fn aesdeclast(key) = _mm512_aesdeclast_epi128;
        fn clmul_low(b) = _mm512_clmulepi64_epi128::<0x00>;
        fn clmul_high(b) = _mm512_clmulepi64_epi128::<0x11>;
    }

    conversions! {
        fn broadcast(Block1) -> Self = _mm512_broadcast_i32x4;
        /// Fills the other lanes with zeros.
        fn extend(Block1) -> Self = _mm512_zextsi128_si512;
        fn low_block(Self) -> Block1 = _mm512_castsi512_si128;
        fn low_half(Self) -> Block2 = _mm512_castsi512_si256;
        fn high_half(Self) -> Block2 = _mm512_extracti64x4_epi64::<1>;
    }

    #[inline(always)]
    fn load_partial(_token: Vaes512, from: &[u8]) -> Self {
        let mask = prefix_mask(from.len());
        // SAFETY: the token proves AVX-512 BW, and the mask admits only bytes of `from`.
        Self(unsafe { _mm512_maskz_loadu_epi8(mask, from.as_ptr().cast()) })
    }

    #[inline(always)]
    fn store_partial(self, to: &mut [u8]) {
        let mask = prefix_mask(to.len());
        // SAFETY: `self` proves AVX-512 BW, and the mask admits only bytes of `to`.
        unsafe { _mm512_mask_storeu_epi8(to.as_mut_ptr().cast(), mask, self.0) }
    }

    /// Returns the XOR of the lanes.
    #[inline(always)]
    fn sum(token: Vaes512, blocks: Self) -> Block1 {
        let halves = Self::low_half(token, blocks).bit_xor(Self::high_half(token, blocks));
        Block2::sum(Vaes256(()), halves)
    }
}

/// Defines trait methods that each call the method of one intrinsic.
macro_rules! forward {
    ($($name:ident($($b:ident)?) = $method:ident;)*) => {$(
        #[inline(always)]
        fn $name(self $(, $b: Self)?) -> Self {
            self.$method($($b)?)
        }
    )*};
}

macro_rules! block_lanes {
    ($Blocks:ident, $Token:ident, $lanes:literal, $hide:ident) => {
        impl BlockLanes for $Blocks {
            type Token = $Token;
            const LANES: usize = $lanes;

            #[inline(always)]
            fn splat(token: $Token, block: &[u8; 16]) -> Self {
                Self::broadcast(token, Block1::load_u8(AesNi(()), block))
            }

            #[inline(always)]
            fn load_first(token: $Token, block: &[u8; 16]) -> Self {
                Self::extend(token, Block1::load_u8(AesNi(()), block))
            }

            #[inline(always)]
            fn load(token: $Token, from: &[u8]) -> Self {
                Self::load_u8(token, from)
            }

            #[inline(always)]
            fn load_prefix(token: $Token, from: &[u8]) -> Self {
                Self::load_partial(token, from)
            }

            #[inline(always)]
            fn store(self, to: &mut [u8]) {
                self.store_u8(to);
            }

            #[inline(always)]
            fn store_prefix(self, to: &mut [u8]) {
                self.store_partial(to);
            }

            #[inline(always)]
            fn first(self) -> [u8; 16] {
                let mut block = [0; 16];
                Self::low_block($Token(()), self).store_u8(&mut block);
                block
            }

            #[inline(always)]
            fn fold(self) -> Self {
                Self::extend($Token(()), Self::sum($Token(()), self))
            }

            #[inline(always)]
            #[allow(unused_unsafe)]
            fn settle(self) -> Self {
                // SAFETY: `self` proves the features that the register needs.
                Self(unsafe { barrier::$hide(self.0) })
            }

            #[inline(always)]
            fn pin(self) -> Self {
                self.settle()
            }

            #[inline(always)]
            fn reverse(self) -> Self {
                let indices = Block1::load_u8(AesNi(()), &REVERSE);
                self.shuffle_bytes(Self::broadcast($Token(()), indices))
            }

            forward! {
                xor(b) = bit_xor;
                add_words(b) = add_i32;
                swap_halves() = swap_u64;
                encrypt_round(key) = aesenc;
                encrypt_last(key) = aesenclast;
                decrypt_round(key) = aesdec;
                decrypt_last(key) = aesdeclast;
                mul_low(b) = clmul_low;
                mul_high(b) = clmul_high;
            }
        }
    };
}

block_lanes!(Block1, AesNi, 1, hide_128);
block_lanes!(Block2, Vaes256, 2, hide_256);
block_lanes!(Block4, Vaes512, 4, hide_512);
