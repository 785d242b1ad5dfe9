//! The three parameter sets (FIPS 203, section 8).

use super::poly::{Multiplicand, Poly};
use crate::storage::Buffer;
use core::fmt::Debug;

/// One of [`MlKem512`], [`MlKem768`] and [`MlKem1024`]. No other type can implement it.
pub trait ParameterSet: Parameters + Copy + Debug + Eq + Send + Sync + 'static {
    /// The name in the standard, such as `ML-KEM-768`.
    const NAME: &'static str;
    /// The length of an encapsulation key, in bytes.
    const ENCAPSULATION_KEY_LEN: usize;
    /// The length of a decapsulation key in expanded form, in bytes.
    const EXPANDED_KEY_LEN: usize;
    /// The length of a ciphertext, in bytes.
    const CIPHERTEXT_LEN: usize;
}

/// The standard's parameters, and storage of the sizes that follow. η₂ is always 2.
pub trait Parameters {
    #[doc(hidden)]
    const K: usize;
    #[doc(hidden)]
    const ETA1: usize;
    #[doc(hidden)]
    const DU: usize;
    #[doc(hidden)]
    const DV: usize;
    #[doc(hidden)]
    type Vector: Buffer<Poly>;
    #[doc(hidden)]
    type Matrix: Buffer<Poly>;
    #[doc(hidden)]
    type Multiplicands: Buffer<Multiplicand>;
    #[doc(hidden)]
    type EncapsulationKeyBytes: Buffer<u8>;
    #[doc(hidden)]
    type ExpandedKeyBytes: Buffer<u8>;
    #[doc(hidden)]
    type CiphertextBytes: Buffer<u8>;
}

macro_rules! parameter_set {
    (
        $(#[$doc:meta])* $Set:ident, $name:literal:
        k $k:literal, eta1 $eta1:literal, du $du:literal, dv $dv:literal;
        ek $ek:literal, dk $dk:literal, c $c:literal
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        pub struct $Set;

        impl ParameterSet for $Set {
            const NAME: &'static str = $name;
            const ENCAPSULATION_KEY_LEN: usize = $ek;
            const EXPANDED_KEY_LEN: usize = $dk;
            const CIPHERTEXT_LEN: usize = $c;
        }

        impl Parameters for $Set {
            const K: usize = $k;
            const ETA1: usize = $eta1;
            const DU: usize = $du;
            const DV: usize = $dv;
            type Vector = [Poly; $k];
            type Matrix = [Poly; $k * $k];
            type Multiplicands = [Multiplicand; $k];
            type EncapsulationKeyBytes = [u8; $ek];
            type ExpandedKeyBytes = [u8; $dk];
            type CiphertextBytes = [u8; $c];
        }
    };
}

parameter_set! {
    /// ML-KEM-512, of security category 1.
    MlKem512, "ML-KEM-512": k 2, eta1 3, du 10, dv 4; ek 800, dk 1632, c 768
}

parameter_set! {
    /// ML-KEM-768, of security category 3. FIPS 203 recommends it as the default.
    MlKem768, "ML-KEM-768": k 3, eta1 2, du 10, dv 4; ek 1184, dk 2400, c 1088
}

parameter_set! {
    /// ML-KEM-1024, of security category 5.
    MlKem1024, "ML-KEM-1024": k 4, eta1 2, du 11, dv 5; ek 1568, dk 3168, c 1568
}
