//! The twelve parameter sets. The draft's lengths count bits; here they count bytes.

use super::matrix::Tile;
use crate::storage::Buffer;
use core::fmt::Debug;

/// lenA: the length of seedA, and of the z that it comes from.
pub(super) const SEED_A_LEN: usize = 16;

/// The greatest n.
pub(super) const MAX_N: usize = 1344;

/// The greatest lensec.
pub(super) const MAX_SECRET_LEN: usize = 32;

// T_X for each size, without the last value, which `Sample` never reads. A table's length is d.
const TABLE_640: [i16; 12] =
    [4643, 13363, 20579, 25843, 29227, 31145, 32103, 32525, 32689, 32745, 32762, 32766];
const TABLE_976: [i16; 10] = [5638, 15915, 23689, 28571, 31116, 32217, 32613, 32731, 32760, 32766];
const TABLE_1344: [i16; 6] = [9142, 23462, 30338, 32361, 32725, 32765];

/// One of the twelve [parameter sets](super#parameter-sets). No other type can implement it.
pub trait ParameterSet: Parameters + Copy + Debug + Eq + Send + Sync + 'static {
    /// The name in the draft, such as `FrodoKEM-976-AES` or `eFrodoKEM-976-AES`.
    const NAME: &'static str;
    /// The length of a decapsulation key's seed, in bytes.
    const SEED_LEN: usize;
    /// The length of an encapsulation's randomness, in bytes.
    const RANDOMNESS_LEN: usize;
    /// The length of an encapsulation key, in bytes.
    const ENCAPSULATION_KEY_LEN: usize;
    /// The length of a decapsulation key in expanded form, in bytes.
    const EXPANDED_KEY_LEN: usize;
    /// The length of a ciphertext, in bytes.
    const CIPHERTEXT_LEN: usize;
    /// The length of a shared secret, in bytes. The draft calls it lensec.
    const SHARED_SECRET_LEN: usize;

    /// `[u8; SEED_LEN]`, for `s ‖ seedSE ‖ z`.
    type Seed: Buffer<u8> + AsRef<[u8]>;
    /// `[u8; RANDOMNESS_LEN]`, for `u ‖ salt`. An ephemeral set has no salt.
    type Randomness: Buffer<u8> + AsRef<[u8]>;
    /// `[u8; SHARED_SECRET_LEN]`.
    type SecretBytes: Buffer<u8> + AsRef<[u8]>;
}

/// The draft's parameters, and storage of the sizes that follow. nHat is always 8.
pub trait Parameters {
    #[doc(hidden)]
    const N: usize;
    #[doc(hidden)]
    const D: usize;
    #[doc(hidden)]
    const B: usize;
    #[doc(hidden)]
    const TABLE: &'static [i16];
    #[doc(hidden)]
    const SEED_SE_LEN: usize;
    #[doc(hidden)]
    const SALT_LEN: usize;
    #[doc(hidden)]
    const USES_AES: bool;
    #[doc(hidden)]
    type Strip: Buffer<Tile>;
    #[doc(hidden)]
    type EncapsulationKeyBytes: Buffer<u8>;
    #[doc(hidden)]
    type ExpandedKeyBytes: Buffer<u8>;
    #[doc(hidden)]
    type CiphertextBytes: Buffer<u8>;
}

/// Defines the four sets of one size.
macro_rules! parameter_sets {
    (
        $Aes:ident, $Shake:ident, $EphemeralAes:ident, $EphemeralShake:ident:
        $size:tt, salt $salt:literal, seed_se $long:literal or $short:literal;
        $aes:literal, $shake:literal, $ephemeral_aes:literal, $ephemeral_shake:literal
    ) => {
        parameter_set! {
            /// Its matrix comes from AES-128. A key may be used any number of times.
            $Aes, $aes: $size, aes true, seed_se $long, salt $salt
        }

        parameter_set! {
            /// Its matrix comes from SHAKE128. A key may be used any number of times.
            $Shake, $shake: $size, aes false, seed_se $long, salt $salt
        }

        parameter_set! {
            /// Its matrix comes from AES-128. **A key must give fewer than 256 ciphertexts.**
            $EphemeralAes, $ephemeral_aes: $size, aes true, seed_se $short, salt 0
        }

        parameter_set! {
            /// Its matrix comes from SHAKE128. **A key must give fewer than 256 ciphertexts.**
            $EphemeralShake, $ephemeral_shake: $size, aes false, seed_se $short, salt 0
        }
    };
}

macro_rules! parameter_set {
    (
        $(#[$doc:meta])* $Set:ident, $name:literal:
        (n $n:literal, d $d:literal, b $b:literal, sec $sec:literal, tiles $tiles:literal, $table:ident),
        aes $aes:literal, seed_se $seed_se:literal, salt $salt:literal
    ) => {
        #[doc = concat!($name, ".")]
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        pub struct $Set;

        impl ParameterSet for $Set {
            const NAME: &'static str = $name;
            const SEED_LEN: usize = $sec + $seed_se + SEED_A_LEN;
            const RANDOMNESS_LEN: usize = $sec + $salt;
            const ENCAPSULATION_KEY_LEN: usize = SEED_A_LEN + $d * $n;
            const EXPANDED_KEY_LEN: usize = 2 * $sec + SEED_A_LEN + ($d + 16) * $n;
            const CIPHERTEXT_LEN: usize = $d * ($n + 8) + $salt;
            const SHARED_SECRET_LEN: usize = $sec;
            type Seed = [u8; $sec + $seed_se + SEED_A_LEN];
            type Randomness = [u8; $sec + $salt];
            type SecretBytes = [u8; $sec];
        }

        impl Parameters for $Set {
            const N: usize = $n;
            const D: usize = $d;
            const B: usize = $b;
            const TABLE: &'static [i16] = &$table;
            const SEED_SE_LEN: usize = $seed_se;
            const SALT_LEN: usize = $salt;
            const USES_AES: bool = $aes;
            type Strip = [Tile; $tiles];
            type EncapsulationKeyBytes = [u8; SEED_A_LEN + $d * $n];
            type ExpandedKeyBytes = [u8; 2 * $sec + SEED_A_LEN + ($d + 16) * $n];
            type CiphertextBytes = [u8; $d * ($n + 8) + $salt];
        }
    };
}

parameter_sets! {
    FrodoKem640Aes, FrodoKem640Shake, EphemeralFrodoKem640Aes, EphemeralFrodoKem640Shake:
    (n 640, d 15, b 2, sec 16, tiles 20, TABLE_640), salt 32, seed_se 32 or 16;
    "FrodoKEM-640-AES", "FrodoKEM-640-SHAKE", "eFrodoKEM-640-AES", "eFrodoKEM-640-SHAKE"
}

parameter_sets! {
    FrodoKem976Aes, FrodoKem976Shake, EphemeralFrodoKem976Aes, EphemeralFrodoKem976Shake:
    (n 976, d 16, b 3, sec 24, tiles 31, TABLE_976), salt 48, seed_se 48 or 24;
    "FrodoKEM-976-AES", "FrodoKEM-976-SHAKE", "eFrodoKEM-976-AES", "eFrodoKEM-976-SHAKE"
}

parameter_sets! {
    FrodoKem1344Aes, FrodoKem1344Shake, EphemeralFrodoKem1344Aes, EphemeralFrodoKem1344Shake:
    (n 1344, d 16, b 4, sec 32, tiles 42, TABLE_1344), salt 64, seed_se 64 or 32;
    "FrodoKEM-1344-AES", "FrodoKEM-1344-SHAKE", "eFrodoKEM-1344-AES", "eFrodoKEM-1344-SHAKE"
}
