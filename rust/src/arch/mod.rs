//! The processor: its features, its vector registers and its optimisation barriers.
//!
//! All of the crate's `unsafe` is here. A *token* is a value that exists only if the processor
//! has certain features, and a vector can only be made from a token. So holding either one
//! justifies the instructions that its methods run.

#![allow(unsafe_code)]

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
pub(crate) mod aarch64;
pub(crate) mod barrier;
pub(crate) mod detect;
mod lanes;
mod portable;
#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
))]
mod short;
mod signed;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) mod x86;

#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
))]
pub(crate) use lanes::BlockLanes;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) use lanes::LimbLanes;
pub(crate) use lanes::{I16Lanes, U32Lanes, U64Lanes};
pub(crate) use portable::{I16x8, Portable, U32x1};
pub(crate) use signed::{I32Lanes, I32x4};

/// Defines methods of a token, each compiled with the token's features enabled.
///
/// The first parameter names the token. What a body calls must be `#[inline(always)]`, or another
/// such method: otherwise it is compiled without the features, and is right but slow.
macro_rules! entries {
    (Portable: $($method:tt)*) => {
        $crate::arch::entries! { @with $crate::arch::Portable, inline(never); $($method)* }
    };
    (Bmi: $($method:tt)*) => {
        $crate::arch::entries! {
            @with $crate::arch::x86::Bmi, target_feature(enable = "bmi1,bmi2");
            $($method)*
        }
    };
    (Avx2: $($method:tt)*) => {
        $crate::arch::entries! {
            @with $crate::arch::x86::Avx2, target_feature(enable = "avx2,bmi1,bmi2,popcnt");
            $($method)*
        }
    };
    (Avx512: $($method:tt)*) => {
        $crate::arch::entries! {
            @with $crate::arch::x86::Avx512, target_feature(enable = "avx512f,avx512vl,avx512bw");
            $($method)*
        }
    };
    (Avx512Vbmi: $($method:tt)*) => {
        $crate::arch::entries! {
            @with $crate::arch::x86::Avx512Vbmi,
            target_feature(
                enable = "avx512f,avx512vl,avx512bw,avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt"
            );
            $($method)*
        }
    };
    (Ifma: $($method:tt)*) => {
        $crate::arch::entries! {
            @with $crate::arch::x86::Ifma,
            target_feature(enable = "avx512f,avx512vl,avx512bw,avx512ifma,bmi1,bmi2,popcnt");
            $($method)*
        }
    };
    (ShaNi: $($method:tt)*) => {
        $crate::arch::entries! {
            @with $crate::arch::x86::ShaNi, target_feature(enable = "ssse3,sse4.1,sha");
            $($method)*
        }
    };
    (AesNi: $($method:tt)*) => {
        $crate::arch::entries! {
            @with $crate::arch::x86::AesNi, target_feature(enable = "ssse3,sse4.1,aes,pclmulqdq");
            $($method)*
        }
    };
    (Vaes256: $($method:tt)*) => {
        $crate::arch::entries! {
            @with $crate::arch::x86::Vaes256,
            target_feature(enable = "avx2,aes,pclmulqdq,vaes,vpclmulqdq");
            $($method)*
        }
    };
    (Vaes512: $($method:tt)*) => {
        $crate::arch::entries! {
            @with $crate::arch::x86::Vaes512,
            target_feature(enable = "avx512f,avx512vl,avx512bw,aes,pclmulqdq,vaes,vpclmulqdq");
            $($method)*
        }
    };
    (Neon: $($method:tt)*) => {
        $crate::arch::entries! {
            // Every caller has NEON too, and would take the kernel into its own frame.
            @with $crate::arch::aarch64::Neon,
            cfg_attr(true, target_feature(enable = "neon"), inline(never));
            $($method)*
        }
    };
    (NeonAes: $($method:tt)*) => {
        $crate::arch::entries! {
            @with $crate::arch::aarch64::NeonAes, target_feature(enable = "neon,aes");
            $($method)*
        }
    };
    (NeonSha2: $($method:tt)*) => {
        $crate::arch::entries! {
            @with $crate::arch::aarch64::NeonSha2, target_feature(enable = "neon,sha2");
            $($method)*
        }
    };
    (NeonSha3: $($method:tt)*) => {
        $crate::arch::entries! {
            @with $crate::arch::aarch64::NeonSha3, target_feature(enable = "neon,sha3");
            $($method)*
        }
    };
    (NeonAesSha3: $($method:tt)*) => {
        $crate::arch::entries! {
            @with $crate::arch::aarch64::NeonAesSha3, target_feature(enable = "neon,aes,sha3");
            $($method)*
        }
    };
    (@with $Token:ty, $attribute:meta; $(
        fn $name:ident $(<const $N:ident: usize>)? ($token:ident $(, $arg:ident: $Arg:ty)* $(,)?)
            $(-> $Output:ty)? $body:block
    )*) => {$(
        #[inline(always)]
        #[allow(unsafe_code, unused_unsafe)]
        fn $name $(<const $N: usize>)? (self $(, $arg: $Arg)*) $(-> $Output)? {
            #[$attribute]
            fn entry $(<const $N: usize>)? ($token: $Token $(, $arg: $Arg)*) $(-> $Output)? $body

            // SAFETY: `self` is the token, which proves the features that `entry` enables.
            unsafe { entry $(::<$N>)? (self $(, $arg)*) }
        }
    )*};
}
pub(crate) use entries;

/// Evaluates `$body` with `$token` bound to the first of the listed tokens that the processor has,
/// or else to [`Portable`]. Those of x86-64 come before the bar, and those of AArch64 after it.
macro_rules! dispatch {
    ($($X86:ident),* $(| $($Arm:ident),*)?; $token:ident => $body:expr) => {{
        cfg_if::cfg_if! {
            if #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))] {
                $(if let Some($token) = $crate::arch::x86::$X86::detect() { $body } else)* {
                    let $token = $crate::arch::Portable;
                    $body
                }
            } else if #[cfg(all(
                target_arch = "aarch64",
                target_feature = "neon",
                target_endian = "little"
            ))] {
                $($(if let Some($token) = $crate::arch::aarch64::$Arm::detect() { $body } else)*)? {
                    let $token = $crate::arch::Portable;
                    $body
                }
            } else {
                let $token = $crate::arch::Portable;
                $body
            }
        }
    }};
}
pub(crate) use dispatch;
