//! The instructions of the cryptographic extensions. Each method takes its extension's token.

use super::{NeonAes, NeonSha2, NeonSha3, Reg};
use core::arch::aarch64::*;
use core::mem::transmute;

/// Defines methods that each apply one intrinsic to `self` and to other registers. The compiler
/// inlines such an intrinsic only into a function that names its features, which `apply` does.
macro_rules! operations {
    (
        $Token:ty, $features:literal:
        $($(#[$doc:meta])* fn $name:ident($($b:ident),*) = $intrinsic:expr;)*
    ) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub(crate) fn $name(self, _token: $Token $(, $b: Self)*) -> Self {
            #[inline]
            #[target_feature(enable = $features)]
            fn apply(a: Reg $(, $b: Reg)*) -> Reg {
                // SAFETY: any bits are a vector of any lanes.
                Reg(unsafe { transmute($intrinsic(transmute(a.0) $(, transmute($b.0))*)) })
            }

            // SAFETY: the token proves the features.
            unsafe { apply(self $(, $b)*) }
        }
    )*};
}

impl Reg {
    operations! { NeonAes, "neon,aes":
        /// XORs in `key`, and then applies ShiftRows and SubBytes.
        fn aese(key) = vaeseq_u8;
        /// XORs in `key`, and then applies InvShiftRows and InvSubBytes.
        fn aesd(key) = vaesdq_u8;
        fn mix_columns() = vaesmcq_u8;
        fn inverse_mix_columns() = vaesimcq_u8;
        /// Returns the carry-less product of the high halves.
        fn clmul_high(b) = vmull_high_p64;
    }

    operations! { NeonSha2, "neon,sha2":
        /// Returns `[a, b, c, d]` after four rounds. `inputs` are their `K + W`.
        fn sha256_abcd(efgh, inputs) = vsha256hq_u32;
        /// Returns `[e, f, g, h]` after the same rounds.
        fn sha256_efgh(abcd, inputs) = vsha256h2q_u32;
        /// Adds to each word σ₀ of the next, where the last is followed by the first of `next`.
        fn sha256_add_sigma0(next) = vsha256su0q_u32;
        /// Ends four words of the schedule, given the eight words before them.
        fn sha256_add_sigma1(earlier, last) = vsha256su1q_u32;
    }

    operations! { NeonSha3, "neon,sha3":
        /// Returns `self ^ b ^ c`.
        fn bit_xor3(b, c) = veor3q_u8;
        /// Returns `self ^ (b & !c)`.
        fn bit_xor_clear(b, c) = vbcaxq_u8;
        /// Returns `self ^ b.rotate_left(1)` in each 64-bit lane.
        fn xor_rotated(b) = vrax1q_u64;
        /// Returns T₁ of two rounds, given their `h + K + W`. The first round is in the high lane.
        fn sha512_t1(fg, de) = vsha512hq_u64;
        /// Returns `[a, b]` after two rounds, given their T₁.
        fn sha512_ab(cd, ab) = vsha512h2q_u64;
        /// Adds to each word σ₀ of the next, where the last is followed by the first of `next`.
        fn sha512_add_sigma0(next) = vsha512su0q_u64;
        /// Adds to each word σ₁ of that of `last`, and that of `seventh`.
        fn sha512_add_sigma1(last, seventh) = vsha512su1q_u64;
    }

    /// Returns `(self ^ b).rotate_right(BITS)` in each 64-bit lane.
    #[inline(always)]
    pub(crate) fn xor_and_rotate<const BITS: i32>(self, _token: NeonSha3, b: Self) -> Self {
        #[inline]
        #[target_feature(enable = "neon,sha3")]
        fn apply<const BITS: i32>(a: Reg, b: Reg) -> Reg {
            // SAFETY: any bits are a vector of any lanes.
            Reg(unsafe { transmute(vxarq_u64::<BITS>(transmute(a.0), transmute(b.0))) })
        }

        // SAFETY: the token proves the features.
        unsafe { apply::<BITS>(self, b) }
    }

    /// Returns the carry-less product of `a` and `b`.
    #[inline(always)]
    pub(super) fn clmul(_token: NeonAes, a: u64, b: u64) -> Self {
        #[inline]
        #[target_feature(enable = "neon,aes")]
        fn apply(a: u64, b: u64) -> Reg {
            // SAFETY: any bits are a vector of bytes.
            Reg(unsafe { transmute(vmull_p64(a, b)) })
        }

        // SAFETY: the token proves the features.
        unsafe { apply(a, b) }
    }
}
