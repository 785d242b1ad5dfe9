//! The tokens and vector registers of x86-64.

mod blocks;
mod sha;
mod signed;
mod words;
mod xmm;
mod ymm;
mod zmm;

use super::detect;
pub(crate) use blocks::{Block1, Block2, Block4};
pub(crate) use sha::U32x4;
pub(crate) use signed::{I32x8, I32x16};
pub(crate) use words::{U32x8, U32x16, U64x4, U64x8};
pub(crate) use xmm::{U64x2, Xmm};
pub(crate) use ymm::{Ymm, transpose};
pub(crate) use zmm::Zmm;

/// Proof of BMI1 and BMI2.
#[derive(Clone, Copy)]
pub(crate) struct Bmi(());

/// Proof of AVX2, BMI1, BMI2 and POPCNT.
#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

/// Proof of all that [`Avx2`] proves, and of AVX-512 F, VL and BW.
#[derive(Clone, Copy)]
pub(crate) struct Avx512(());

/// Proof of all that [`Avx512`] proves, and of AVX-512 VBMI and VBMI2.
#[derive(Clone, Copy)]
pub(crate) struct Avx512Vbmi(());

/// Proof of all that [`Avx512`] proves, and of AVX-512 IFMA.
#[derive(Clone, Copy)]
pub(crate) struct Ifma(());

/// Proof of SSSE3, SSE4.1 and the SHA extensions.
#[derive(Clone, Copy)]
pub(crate) struct ShaNi(());

/// Proof of SSSE3, SSE4.1, AES-NI and PCLMULQDQ.
#[derive(Clone, Copy)]
pub(crate) struct AesNi(());

/// Proof of all that [`AesNi`] and [`Avx2`] prove, and of VAES and VPCLMULQDQ.
#[derive(Clone, Copy)]
pub(crate) struct Vaes256(());

/// Proof of all that [`Vaes256`] and [`Avx512`] prove.
#[derive(Clone, Copy)]
pub(crate) struct Vaes512(());

impl Bmi {
    #[inline]
    pub(crate) fn detect() -> Option<Self> {
        if detect::has_bmi() { Some(Self(())) } else { None }
    }
}

impl Avx2 {
    #[inline]
    pub(crate) fn detect() -> Option<Self> {
        if detect::has_avx2() { Some(Self(())) } else { None }
    }

    #[inline(always)]
    pub(crate) fn bmi(self) -> Bmi {
        Bmi(())
    }
}

impl Avx512 {
    #[inline]
    pub(crate) fn detect() -> Option<Self> {
        if detect::has_avx2() && detect::has_avx512() { Some(Self(())) } else { None }
    }

    #[inline(always)]
    pub(crate) fn avx2(self) -> Avx2 {
        Avx2(())
    }
}

impl Avx512Vbmi {
    #[inline]
    pub(crate) fn detect() -> Option<Self> {
        let present = detect::has_avx2() && detect::has_avx512() && detect::has_vbmi();
        if present { Some(Self(())) } else { None }
    }

    #[inline(always)]
    pub(crate) fn avx2(self) -> Avx2 {
        Avx2(())
    }

    #[inline(always)]
    pub(crate) fn avx512(self) -> Avx512 {
        Avx512(())
    }
}

impl Ifma {
    #[inline]
    pub(crate) fn detect() -> Option<Self> {
        let present = detect::has_avx2() && detect::has_avx512() && detect::has_ifma();
        if present { Some(Self(())) } else { None }
    }

    #[inline(always)]
    pub(crate) fn avx2(self) -> Avx2 {
        Avx2(())
    }
}

impl ShaNi {
    #[inline]
    pub(crate) fn detect() -> Option<Self> {
        if detect::has_sha() { Some(Self(())) } else { None }
    }
}

impl AesNi {
    #[inline]
    pub(crate) fn detect() -> Option<Self> {
        if detect::has_aes() { Some(Self(())) } else { None }
    }
}

impl Vaes256 {
    #[inline]
    pub(crate) fn detect() -> Option<Self> {
        let present = detect::has_aes() && detect::has_avx2() && detect::has_vaes();
        if present { Some(Self(())) } else { None }
    }
}

impl Vaes512 {
    #[inline]
    pub(crate) fn detect() -> Option<Self> {
        let present = detect::has_avx512() && Vaes256::detect().is_some();
        if present { Some(Self(())) } else { None }
    }
}

/// Defines methods that each apply one intrinsic to `self` and to other vectors of its type.
macro_rules! operations {
    ($($(#[$doc:meta])* fn $name:ident($($b:ident),*) = $intrinsic:expr;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub(crate) fn $name(self $(, $b: Self)*) -> Self {
            // SAFETY: `self` was made from a token for the features of the intrinsic.
            Self(unsafe { $intrinsic(self.0 $(, $b.0)*) })
        }
    )*};
}
use operations;

/// Defines functions that each fill a vector with one integer.
macro_rules! splats {
    ($Token:ty: $(fn $name:ident($Lane:ty) = $intrinsic:ident;)*) => {$(
        /// Returns `value` in every lane.
        #[inline(always)]
        pub(crate) fn $name(_token: $Token, value: $Lane) -> Self {
            // SAFETY: the token proves the features of the intrinsic.
            Self(unsafe { $intrinsic(value) })
        }
    )*};
}
use splats;

/// Defines functions that each load a vector from the start of a slice.
macro_rules! loads {
    ($Token:ty: $(fn $name:ident([$Lane:ty; $lanes:literal]) = $intrinsic:ident;)*) => {$(
        /// Loads a vector from the start of `from`.
        #[inline(always)]
        pub(crate) fn $name(_token: $Token, from: &[$Lane]) -> Self {
            let from = &from[..$lanes];
            // SAFETY: the token proves the features, `from` has the size of the vector, and the
            // intrinsic needs no alignment.
            Self(unsafe { $intrinsic(from.as_ptr().cast()) })
        }
    )*};
}
use loads;

/// Defines methods that each store a vector at the start of a slice.
macro_rules! stores {
    ($(fn $name:ident([$Lane:ty; $lanes:literal]) = $intrinsic:ident;)*) => {$(
        /// Stores the vector at the start of `to`.
        #[inline(always)]
        pub(crate) fn $name(self, to: &mut [$Lane]) {
            let to = &mut to[..$lanes];
            // SAFETY: `self` proves the features, `to` has the size of the vector, and the
            // intrinsic needs no alignment.
            unsafe { $intrinsic(to.as_mut_ptr().cast(), self.0) }
        }
    )*};
}
use stores;

/// The truth table of `a ^ b ^ c` for `vpternlogq`.
const XOR3: i32 = 0x96;

/// The truth table of `a ^ (!b & c)` for `vpternlogq`.
const XOR_AND_NOT: i32 = 0xd2;

/// Returns the 32-bit lane that holds the two given 16-bit lanes.
#[inline(always)]
pub(crate) const fn pair(even: i16, odd: i16) -> i32 {
    (even as u16 as i32) | ((odd as i32) << 16)
}
