//! The 128-bit registers of NEON, and their 64-bit halves.

use super::Neon;
use crate::arch::barrier;
use core::arch::aarch64::*;
use core::mem::transmute;

/// A 128-bit register. Each method says what its lanes are.
#[derive(Clone, Copy)]
pub(crate) struct Reg(pub(super) uint8x16_t);

/// Half of a register.
#[derive(Clone, Copy)]
pub(crate) struct Half(uint8x8_t);

/// Defines methods that each apply one intrinsic to `self` and to other registers.
macro_rules! operations {
    ($($(#[$doc:meta])* fn $name:ident($($b:ident),*) = $intrinsic:expr;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub(crate) fn $name(self $(, $b: Self)*) -> Self {
            // SAFETY: `self` proves NEON, and any bits are a vector of any lanes.
            Self(unsafe { transmute($intrinsic(transmute(self.0) $(, transmute($b.0))*)) })
        }
    )*};
}

/// Defines functions that each fill a register with one integer.
macro_rules! splats {
    ($(fn $name:ident($Lane:ty) = $intrinsic:ident;)*) => {$(
        /// Returns `value` in every lane.
        #[inline(always)]
        pub(crate) fn $name(_token: Neon, value: $Lane) -> Self {
            // SAFETY: the token proves NEON, and any bits are a vector of bytes.
            Self(unsafe { transmute($intrinsic(value)) })
        }
    )*};
}

/// Defines functions that each load a vector from the start of a slice.
macro_rules! loads {
    ($(fn $name:ident([$Lane:ty; $lanes:literal]) = $intrinsic:ident;)*) => {$(
        /// Loads a vector from the start of `from`.
        #[inline(always)]
        pub(crate) fn $name(_token: Neon, from: &[$Lane]) -> Self {
            let from = &from[..$lanes];
            // SAFETY: the token proves NEON, and `from` has the size of the vector.
            Self(unsafe { transmute($intrinsic(from.as_ptr())) })
        }
    )*};
}

/// Defines methods that each store a vector at the start of a slice.
macro_rules! stores {
    ($(fn $name:ident([$Lane:ty; $lanes:literal]) = $intrinsic:ident;)*) => {$(
        /// Stores the vector at the start of `to`.
        #[inline(always)]
        pub(crate) fn $name(self, to: &mut [$Lane]) {
            let to = &mut to[..$lanes];
            // SAFETY: `self` proves NEON, and `to` has the size of the vector.
            unsafe { $intrinsic(to.as_mut_ptr(), transmute(self.0)) }
        }
    )*};
}

/// Defines methods that each give one integer from a register.
macro_rules! reductions {
    ($($(#[$doc:meta])* fn $name:ident() -> $Output:ty = $intrinsic:expr;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub(crate) fn $name(self) -> $Output {
            // SAFETY: `self` proves NEON, and any bits are a vector of any lanes.
            unsafe { $intrinsic(transmute(self.0)) }
        }
    )*};
}

impl Reg {
    splats! {
        fn splat_i16(i16) = vdupq_n_s16;
        fn splat_i32(i32) = vdupq_n_s32;
        fn splat_u64(u64) = vdupq_n_u64;
    }

    loads! {
        fn load_u8([u8; 16]) = vld1q_u8;
        fn load_i16([i16; 8]) = vld1q_s16;
        fn load_i32([i32; 4]) = vld1q_s32;
        fn load_u32([u32; 4]) = vld1q_u32;
        fn load_u64([u64; 2]) = vld1q_u64;
    }

    stores! {
        fn store_u8([u8; 16]) = vst1q_u8;
        fn store_i16([i16; 8]) = vst1q_s16;
        fn store_i32([i32; 4]) = vst1q_s32;
        fn store_u32([u32; 4]) = vst1q_u32;
        fn store_u64([u64; 2]) = vst1q_u64;
    }

    operations! {
        fn bit_and(b) = vandq_u8;
        fn bit_or(b) = vorrq_u8;
        fn bit_xor(b) = veorq_u8;
        /// Returns `self & !b`.
        fn bit_clear(b) = vbicq_u8;
        fn add_i16(b) = vaddq_s16;
        fn add_i32(b) = vaddq_s32;
        fn add_i64(b) = vaddq_s64;
        fn sub_i16(b) = vsubq_s16;
        fn sub_i32(b) = vsubq_s32;
        /// Returns `⌊(self − b) / 2⌋`, which cannot overflow.
        fn halving_sub_i16(b) = vhsubq_s16;
        /// Returns the sum of each two adjacent lanes of `self`, and then of `b`.
        fn add_pairs_i32(b) = vpaddq_s32;
        fn mul_low_i16(b) = vmulq_s16;
        fn mul_low_i32(b) = vmulq_s32;
        /// Returns the high half of `2 · self · b`, which saturates if both are the least value.
        fn mul_doubling_i16(b) = vqdmulhq_s16;
        /// Returns the high half of `2 · self · b`, which saturates if both are the least value.
        fn mul_doubling_i32(b) = vqdmulhq_s32;
        /// Multiplies the lanes of the high halves to 32 bits.
        fn mul_upper_i16(b) = vmull_high_s16;
        /// Multiplies the lanes of the high halves to 64 bits.
        fn mul_upper_i32(b) = vmull_high_s32;
        fn max_i32(b) = vmaxq_s32;
        /// Returns -1 in the lanes where `self > b`, and 0 in the others.
        fn greater_i16(b) = vcgtq_s16;
        /// Shifts each lane left by the low byte of its count, or right if that is negative.
        fn shift_i16(counts) = vshlq_s16;
        fn shift_i32(counts) = vshlq_s32;
        fn shift_u16(counts) = vshlq_u16;
        fn shift_u32(counts) = vshlq_u32;
        fn shift_u64(counts) = vshlq_u64;
        /// Picks each byte by its index. An index from 16 up picks zero.
        fn shuffle_bytes(indices) = vqtbl1q_u8;
        /// Exchanges the 16-bit halves of each 32-bit lane.
        fn swap_pairs_u16() = vrev32q_u16;
        fn swap_bytes_u32() = vrev32q_u8;
        fn swap_bytes_u64() = vrev64q_u8;
        /// Returns the high half of `self`, then the low half of `b`.
        fn middle(b) = vextq_u8::<8>;
        /// Takes lanes from the low halves of `self` and `b` in turn.
        fn zip_low_u32(b) = vzip1q_u32;
        fn zip_low_u64(b) = vzip1q_u64;
        /// Takes lanes from the high halves of `self` and `b` in turn.
        fn zip_high_u32(b) = vzip2q_u32;
        fn zip_high_u64(b) = vzip2q_u64;
        /// Returns the even lanes of `self`, then those of `b`.
        fn even_u32(b) = vuzp1q_u32;
        /// Returns the odd lanes of `self`, then those of `b`.
        fn odd_u16(b) = vuzp2q_u16;
        fn odd_u32(b) = vuzp2q_u32;
        /// Takes even lanes from `self` and `b` in turn.
        fn zip_even_u16(b) = vtrn1q_u16;
        /// Takes odd lanes from `self` and `b` in turn.
        fn zip_odd_u16(b) = vtrn2q_u16;
    }

    reductions! {
        /// Returns the sum of the lanes, wrapping.
        fn sum_u16() -> u16 = vaddvq_u16;
        fn greatest_i32() -> i32 = vmaxvq_s32;
        /// Returns the low 32 bits.
        fn low_word() -> u32 = vgetq_lane_u32::<0>;
        /// Returns the low 64 bits.
        fn low_u64() -> u64 = vgetq_lane_u64::<0>;
    }

    /// Returns `self`, about which the optimiser may then assume nothing.
    #[inline(always)]
    pub(crate) fn hide(self) -> Self {
        Self(barrier::hide_neon(self.0))
    }

    #[inline(always)]
    pub(crate) fn from_halves(low: Half, high: Half) -> Self {
        // SAFETY: a `Half` proves NEON.
        Self(unsafe { vcombine_u8(low.0, high.0) })
    }

    #[inline(always)]
    pub(crate) fn low_half(self) -> Half {
        // SAFETY: `self` proves NEON.
        Half(unsafe { vget_low_u8(self.0) })
    }

    #[inline(always)]
    pub(super) fn token(self) -> Neon {
        Neon(())
    }
}

impl Half {
    loads! {
        fn load_u8([u8; 8]) = vld1_u8;
        fn load_i16([i16; 4]) = vld1_s16;
        fn load_i32([i32; 2]) = vld1_s32;
    }

    stores! {
        fn store_u8([u8; 8]) = vst1_u8;
    }

    /// Multiplies the 16-bit lanes to 32 bits.
    #[inline(always)]
    pub(super) fn mul_wide_i16(self, b: Self) -> Reg {
        // SAFETY: `self` proves NEON, and any bits are a vector of any lanes.
        Reg(unsafe { transmute(vmull_s16(transmute(self.0), transmute(b.0))) })
    }

    /// Multiplies the 32-bit lanes to 64 bits.
    #[inline(always)]
    pub(super) fn mul_wide_i32(self, b: Self) -> Reg {
        // SAFETY: `self` proves NEON, and any bits are a vector of any lanes.
        Reg(unsafe { transmute(vmull_s32(transmute(self.0), transmute(b.0))) })
    }
}
