//! The algorithms that have keys: their names, identifiers and types.

use super::{Error, Purpose};
use crate::hpke::kem::AnyKem;
use core::fmt::{self, Display, Formatter};
use core::str::FromStr;
use spki::ObjectIdentifier;

/// Calls `$macro` with the table of algorithms, after `$arguments`.
macro_rules! with_table {
    ($macro:ident $($arguments:tt)*) => {
        $crate::shell::keys::algorithm::$macro! {
            $($arguments)*
            MlKem512 "ML-KEM-512" mlkem::DecapsulationKey<MlKem512>,
            MlKem768 "ML-KEM-768" mlkem::DecapsulationKey<MlKem768>,
            MlKem1024 "ML-KEM-1024" mlkem::DecapsulationKey<MlKem1024>,
            MlDsa44 "ML-DSA-44" mldsa::SigningKey<MlDsa44>,
            MlDsa65 "ML-DSA-65" mldsa::SigningKey<MlDsa65>,
            MlDsa87 "ML-DSA-87" mldsa::SigningKey<MlDsa87>,
            X25519 "X25519" x25519::PrivateKey,
            XWing "X-Wing" xwing::DecapsulationKey,
            FrodoKem640Aes "FrodoKEM-640-AES" frodokem::DecapsulationKey<FrodoKem640Aes>,
            FrodoKem640Shake "FrodoKEM-640-SHAKE" frodokem::DecapsulationKey<FrodoKem640Shake>,
            FrodoKem976Aes "FrodoKEM-976-AES" frodokem::DecapsulationKey<FrodoKem976Aes>,
            FrodoKem976Shake "FrodoKEM-976-SHAKE" frodokem::DecapsulationKey<FrodoKem976Shake>,
            FrodoKem1344Aes "FrodoKEM-1344-AES" frodokem::DecapsulationKey<FrodoKem1344Aes>,
            FrodoKem1344Shake "FrodoKEM-1344-SHAKE" frodokem::DecapsulationKey<FrodoKem1344Shake>,
            EphemeralFrodoKem640Aes "eFrodoKEM-640-AES"
                frodokem::DecapsulationKey<EphemeralFrodoKem640Aes>,
            EphemeralFrodoKem640Shake "eFrodoKEM-640-SHAKE"
                frodokem::DecapsulationKey<EphemeralFrodoKem640Shake>,
            EphemeralFrodoKem976Aes "eFrodoKEM-976-AES"
                frodokem::DecapsulationKey<EphemeralFrodoKem976Aes>,
            EphemeralFrodoKem976Shake "eFrodoKEM-976-SHAKE"
                frodokem::DecapsulationKey<EphemeralFrodoKem976Shake>,
            EphemeralFrodoKem1344Aes "eFrodoKEM-1344-AES"
                frodokem::DecapsulationKey<EphemeralFrodoKem1344Aes>,
            EphemeralFrodoKem1344Shake "eFrodoKEM-1344-SHAKE"
                frodokem::DecapsulationKey<EphemeralFrodoKem1344Shake>,
        }
    };
}
pub(super) use with_table;

macro_rules! define {
    ($($Variant:ident $name:literal $module:ident::$Key:ident $(<$Set:ident>)?,)*) => {
        /// An algorithm, with its parameter set.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Algorithm {
            $(#[doc = concat!($name, ".")] $Variant,)*
        }

        impl Algorithm {
            /// Every algorithm.
            pub const ALL: &'static [Self] = &[$(Self::$Variant),*];

            /// Returns the name in the standard, such as `ML-KEM-768`.
            #[must_use]
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$Variant => $name,)*
                }
            }
        }
    };
}
use define;

with_table!(define);

macro_rules! match_algorithm {
    (
        ($algorithm:expr, $K:ident => $body:expr)
        $($Variant:ident $name:literal $module:ident::$Key:ident $(<$Set:ident>)?,)*
    ) => {
        match $algorithm {
            $(Algorithm::$Variant => {
                type $K = crate::$module::$Key$(<crate::$module::$Set>)?;
                $body
            })*
        }
    };
}
pub(super) use match_algorithm;

/// Evaluates `$body` with `$K` as the type of the private keys of `$algorithm`.
macro_rules! with_key_type {
    ($algorithm:expr, $K:ident => $body:expr) => {
        $crate::shell::keys::algorithm::with_table!(match_algorithm ($algorithm, $K => $body))
    };
}
pub(super) use with_key_type;

impl Algorithm {
    /// Returns whether keys of this algorithm serve `purpose`.
    #[must_use]
    pub fn supports(self, purpose: Purpose) -> bool {
        let signs = matches!(self, Self::MlDsa44 | Self::MlDsa65 | Self::MlDsa87);
        match purpose {
            Purpose::Signing => signs,
            Purpose::Encapsulation => !signs,
            Purpose::Hpke => self.hpke_kem().is_some(),
        }
    }

    /// Returns the HPKE KEM that takes keys of this algorithm.
    #[must_use]
    pub fn hpke_kem(self) -> Option<AnyKem> {
        Some(match self {
            Self::MlKem512 => AnyKem::MlKem512,
            Self::MlKem768 => AnyKem::MlKem768,
            Self::MlKem1024 => AnyKem::MlKem1024,
            Self::X25519 => AnyKem::DhKemX25519,
            Self::XWing => AnyKem::XWing,
            _ => return None,
        })
    }

    /// Returns the object identifier (RFC 9935, RFC 9881, RFC 8410, X-Wing's draft). FrodoKEM's
    /// draft gives none.
    pub(super) const fn oid(self) -> Option<ObjectIdentifier> {
        macro_rules! oid {
            ($dotted:literal) => {
                Some(const { ObjectIdentifier::new_unwrap($dotted) })
            };
        }
        match self {
            Self::MlKem512 => oid!("2.16.840.1.101.3.4.4.1"),
            Self::MlKem768 => oid!("2.16.840.1.101.3.4.4.2"),
            Self::MlKem1024 => oid!("2.16.840.1.101.3.4.4.3"),
            Self::MlDsa44 => oid!("2.16.840.1.101.3.4.3.17"),
            Self::MlDsa65 => oid!("2.16.840.1.101.3.4.3.18"),
            Self::MlDsa87 => oid!("2.16.840.1.101.3.4.3.19"),
            Self::X25519 => oid!("1.3.101.110"),
            Self::XWing => oid!("1.3.6.1.4.1.62253.25722"),
            _ => None,
        }
    }

    /// Returns the algorithm of a parameter set's `NAME`, at compile time.
    pub(super) const fn of_set(name: &str) -> Self {
        let mut i = 0;
        while !Self::ALL[i].name().eq_ignore_ascii_case(name) {
            i += 1;
        }
        Self::ALL[i]
    }
}

impl Display for Algorithm {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Parses a [name](Algorithm::name). Case, hyphens and underscores do not count.
impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        fn letters(name: &str) -> impl Iterator<Item = u8> {
            name.bytes().filter(|c| !b"-_".contains(c)).map(|c| c.to_ascii_lowercase())
        }
        let known = Self::ALL.iter().find(|each| letters(each.name()).eq(letters(name)));
        known.copied().ok_or_else(|| Error::unknown_algorithm(name))
    }
}
