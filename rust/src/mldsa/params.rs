//! The three parameter sets (FIPS 204, section 4).

use super::poly::{Hint, Poly, Q};
use crate::storage::Buffer;
use core::fmt::Debug;

/// One of [`MlDsa44`], [`MlDsa65`] and [`MlDsa87`]. No other type can implement it.
pub trait ParameterSet: Parameters + Copy + Debug + Eq + Send + Sync + 'static {
    /// The name in the standard, such as `ML-DSA-65`.
    const NAME: &'static str;
    /// The length of a verifying key, in bytes.
    const VERIFYING_KEY_LEN: usize;
    /// The length of a signing key in expanded form, in bytes.
    const EXPANDED_KEY_LEN: usize;
    /// The length of a signature, in bytes.
    const SIGNATURE_LEN: usize;
}

/// The standard's parameters, and storage of the sizes that follow.
pub trait Parameters {
    #[doc(hidden)]
    const K: usize;
    #[doc(hidden)]
    const L: usize;
    #[doc(hidden)]
    const ETA: i32;
    #[doc(hidden)]
    const TAU: usize;
    #[doc(hidden)]
    const BETA: i32;
    #[doc(hidden)]
    const GAMMA1: i32;
    #[doc(hidden)]
    const GAMMA2: i32;
    #[doc(hidden)]
    const OMEGA: usize;
    /// λ/4, the length of c̃.
    #[doc(hidden)]
    const COMMITMENT_LEN: usize;
    /// The bytes in a polynomial of s₁ or s₂.
    #[doc(hidden)]
    const S_LEN: usize;
    /// The bytes in a polynomial of z.
    #[doc(hidden)]
    const Z_LEN: usize;
    /// The bytes in a polynomial of w₁.
    #[doc(hidden)]
    const W1_LEN: usize;
    /// k rows of ℓ + 1 polynomials.
    #[doc(hidden)]
    type Matrix: Buffer<Poly>;
    /// ℓ + 1 polynomials.
    #[doc(hidden)]
    type Row: Buffer<Poly>;
    /// k polynomials.
    #[doc(hidden)]
    type Column: Buffer<Poly>;
    /// ℓ + k polynomials.
    #[doc(hidden)]
    type Secrets: Buffer<Poly>;
    #[doc(hidden)]
    type Hints: Buffer<Hint>;
    #[doc(hidden)]
    type VerifyingKeyBytes: Buffer<u8>;
    #[doc(hidden)]
    type ExpandedKeyBytes: Buffer<u8>;
    #[doc(hidden)]
    type SignatureBytes: Buffer<u8>;
}

/// γ₂ of ML-DSA-44, with which the high bits take 44 values.
pub(super) const NARROW_GAMMA2: i32 = (Q - 1) / 88;

/// γ₂ of the other two, with which the high bits take 16 values.
pub(super) const WIDE_GAMMA2: i32 = (Q - 1) / 32;

macro_rules! parameter_set {
    (
        $(#[$doc:meta])* $Set:ident, $name:literal:
        k $k:literal, l $l:literal, eta $eta:literal, tau $tau:literal, lambda $lambda:literal,
        log_gamma1 $log_gamma1:literal, gamma2 $gamma2:ident, omega $omega:literal;
        pk $pk:literal, sk $sk:literal, signature $signature:literal
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        pub struct $Set;

        impl ParameterSet for $Set {
            const NAME: &'static str = $name;
            const VERIFYING_KEY_LEN: usize = $pk;
            const EXPANDED_KEY_LEN: usize = $sk;
            const SIGNATURE_LEN: usize = $signature;
        }

        impl Parameters for $Set {
            const K: usize = $k;
            const L: usize = $l;
            const ETA: i32 = $eta;
            const TAU: usize = $tau;
            const BETA: i32 = $tau * $eta;
            const GAMMA1: i32 = 1 << $log_gamma1;
            const GAMMA2: i32 = $gamma2;
            const OMEGA: usize = $omega;
            const COMMITMENT_LEN: usize = $lambda / 4;
            const S_LEN: usize = if $eta == 2 { 96 } else { 128 };
            const Z_LEN: usize = 32 * ($log_gamma1 + 1);
            const W1_LEN: usize = if $gamma2 == NARROW_GAMMA2 { 192 } else { 128 };
            type Matrix = [Poly; $k * ($l + 1)];
            type Row = [Poly; $l + 1];
            type Column = [Poly; $k];
            type Secrets = [Poly; $l + $k];
            type Hints = [Hint; $k];
            type VerifyingKeyBytes = [u8; $pk];
            type ExpandedKeyBytes = [u8; $sk];
            type SignatureBytes = [u8; $signature];
        }
    };
}

parameter_set! {
    /// ML-DSA-44, of security category 2.
    MlDsa44, "ML-DSA-44":
    k 4, l 4, eta 2, tau 39, lambda 128, log_gamma1 17, gamma2 NARROW_GAMMA2, omega 80;
    pk 1312, sk 2560, signature 2420
}

parameter_set! {
    /// ML-DSA-65, of security category 3.
    MlDsa65, "ML-DSA-65":
    k 6, l 5, eta 4, tau 49, lambda 192, log_gamma1 19, gamma2 WIDE_GAMMA2, omega 55;
    pk 1952, sk 4032, signature 3309
}

parameter_set! {
    /// ML-DSA-87, of security category 5.
    MlDsa87, "ML-DSA-87":
    k 8, l 7, eta 2, tau 60, lambda 256, log_gamma1 19, gamma2 WIDE_GAMMA2, omega 75;
    pk 2592, sk 4896, signature 4627
}
