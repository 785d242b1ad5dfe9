//! The tokens and vector registers of little-endian AArch64.

#![allow(
    clippy::missing_transmute_annotations,
    clippy::useless_transmute,
    reason = "each intrinsic fixes the types of its lanes, and a register has none"
)]

mod block;
mod extensions;
mod register;
mod signed;
mod words;

use super::detect;
pub(crate) use block::Block;
pub(crate) use register::{Half, Reg};

/// Proof of NEON.
#[derive(Clone, Copy)]
pub(crate) struct Neon(());

/// Proof of NEON, AES and PMULL.
#[derive(Clone, Copy)]
pub(crate) struct NeonAes(());

/// Proof of NEON and SHA-256.
#[derive(Clone, Copy)]
pub(crate) struct NeonSha2(());

/// Proof of NEON, SHA-256, SHA-512 and SHA-3.
#[derive(Clone, Copy)]
pub(crate) struct NeonSha3(());

/// Proof of all that [`NeonAes`] and [`NeonSha3`] prove.
#[derive(Clone, Copy)]
pub(crate) struct NeonAesSha3(());

impl Neon {
    #[inline]
    pub(crate) fn detect() -> Option<Self> {
        if detect::has_neon() { Some(Self(())) } else { None }
    }
}

impl NeonAes {
    #[inline]
    pub(crate) fn detect() -> Option<Self> {
        if detect::has_neon_aes() { Some(Self(())) } else { None }
    }

    #[inline(always)]
    pub(crate) fn neon(self) -> Neon {
        Neon(())
    }
}

impl NeonSha2 {
    #[inline]
    pub(crate) fn detect() -> Option<Self> {
        if detect::has_neon_sha2() { Some(Self(())) } else { None }
    }

    #[inline(always)]
    pub(crate) fn neon(self) -> Neon {
        Neon(())
    }
}

impl NeonSha3 {
    #[inline]
    pub(crate) fn detect() -> Option<Self> {
        if detect::has_neon_sha3() { Some(Self(())) } else { None }
    }

    #[inline(always)]
    pub(crate) fn neon(self) -> Neon {
        Neon(())
    }
}

impl NeonAesSha3 {
    #[inline]
    pub(crate) fn detect() -> Option<Self> {
        let present = detect::has_neon_aes() && detect::has_neon_sha3();
        if present { Some(Self(())) } else { None }
    }

    #[inline(always)]
    pub(crate) fn aes(self) -> NeonAes {
        NeonAes(())
    }
}

/// Defines trait methods that each call the method of one intrinsic.
macro_rules! forward {
    ($($name:ident = $method:ident;)*) => {$(
        #[inline(always)]
        fn $name(self, b: Self) -> Self {
            self.$method(b)
        }
    )*};
}
use forward;
