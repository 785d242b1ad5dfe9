//! The `kem` crate's traits, for ML-KEM, X-Wing and FrodoKEM.

use super::keys::{array, private_key, public_key};
#[cfg(feature = "frodokem")]
use crate::frodokem;
#[cfg(feature = "mlkem")]
use crate::mlkem;
#[cfg(feature = "xwing")]
use crate::xwing;
use core::cmp::Ordering;
use hybrid_array::sizes::{
    U16, U24, U32, U48, U64, U80, U88, U112, U768, U800, U1088, U1120, U1184, U1216, U1568, U9616,
    U9720, U9752, U15632, U15744, U15792, U21520, U21632, U21696,
};
use kem::{
    Ciphertext, Decapsulate, Decapsulator, Encapsulate, Generate, InvalidKey, Kem, Key, KeyExport,
    KeyInit, KeySizeUser, SharedKey, TryKeyInit,
};
use rand_core::{CryptoRng, TryCryptoRng};
use zeroize::Zeroizing;

macro_rules! kems {
    ($(
        $module:ident::$Set:ident $(<$P:ident>)?:
        seed $Seed:ty, key $KeySize:ty, ciphertext $CiphertextSize:ty, secret $SecretSize:ty;
    )*) => {$(
        impl Kem for $module::$Set {
            type DecapsulationKey = $module::DecapsulationKey$(<$module::$P>)?;
            type EncapsulationKey = $module::EncapsulationKey$(<$module::$P>)?;
            type SharedKeySize = $SecretSize;
            type CiphertextSize = $CiphertextSize;
        }

        /// `Kem` asks for an order, though the type has one value.
        impl Ord for $module::$Set {
            fn cmp(&self, _: &Self) -> Ordering {
                Ordering::Equal
            }
        }

        impl PartialOrd for $module::$Set {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }

        private_key!($module::DecapsulationKey$(<$module::$P>)?, seed $Seed);
        public_key!($module::EncapsulationKey$(<$module::$P>)?, $KeySize);

        impl Decapsulator for $module::DecapsulationKey$(<$module::$P>)? {
            type Kem = $module::$Set;

            fn encapsulation_key(&self) -> &kem::EncapsulationKey<Self::Kem> {
                self.encapsulation_key()
            }
        }

        impl Decapsulate for $module::DecapsulationKey$(<$module::$P>)? {
            fn decapsulate(&self, ciphertext: &Ciphertext<Self::Kem>) -> SharedKey<Self::Kem> {
                let ciphertext = $module::Ciphertext::from_bytes(ciphertext);
                array(self.decapsulate(&ciphertext.expect("its type fixes its length")).as_bytes())
            }
        }

        impl Encapsulate for $module::EncapsulationKey$(<$module::$P>)? {
            type Kem = $module::$Set;

            fn encapsulate_with_rng<R: CryptoRng + ?Sized>(
                &self,
                rng: &mut R,
            ) -> (Ciphertext<Self::Kem>, SharedKey<Self::Kem>) {
                let (ciphertext, secret) =
                    self.encapsulate_using(rng).expect("a `CryptoRng` cannot fail");
                (array(ciphertext.as_bytes()), array(secret.as_bytes()))
            }
        }
    )*};
}

macro_rules! parameter_sets {
    ($($module:ident::{$($Set:ident),*}: $sizes:tt;)*) => {
        $($(parameter_sets!($module, $Set, $sizes);)*)*
    };
    ($module:ident, $Set:ident, ($($size:tt)*)) => {
        kems!($module::$Set<$Set>: $($size)*;);
    };
}

#[cfg(feature = "xwing")]
kems! {
    xwing::XWing: seed U32, key U1216, ciphertext U1120, secret U32;
}

#[cfg(feature = "mlkem")]
parameter_sets! {
    mlkem::{MlKem512}: (seed U64, key U800, ciphertext U768, secret U32);
    mlkem::{MlKem768}: (seed U64, key U1184, ciphertext U1088, secret U32);
    mlkem::{MlKem1024}: (seed U64, key U1568, ciphertext U1568, secret U32);
}

#[cfg(feature = "frodokem")]
parameter_sets! {
    frodokem::{FrodoKem640Aes, FrodoKem640Shake}:
        (seed U64, key U9616, ciphertext U9752, secret U16);
    frodokem::{FrodoKem976Aes, FrodoKem976Shake}:
        (seed U88, key U15632, ciphertext U15792, secret U24);
    frodokem::{FrodoKem1344Aes, FrodoKem1344Shake}:
        (seed U112, key U21520, ciphertext U21696, secret U32);
    frodokem::{EphemeralFrodoKem640Aes, EphemeralFrodoKem640Shake}:
        (seed U48, key U9616, ciphertext U9720, secret U16);
    frodokem::{EphemeralFrodoKem976Aes, EphemeralFrodoKem976Shake}:
        (seed U64, key U15632, ciphertext U15744, secret U24);
    frodokem::{EphemeralFrodoKem1344Aes, EphemeralFrodoKem1344Shake}:
        (seed U80, key U21520, ciphertext U21632, secret U32);
}

#[cfg(feature = "xwing")]
impl KeyExport for xwing::DecapsulationKey {
    fn to_bytes(&self) -> Key<Self> {
        array(self.seed())
    }
}
