//! The KEM that is chosen at run time, and its keys.

use super::sealed::Operations;
use super::{DhKemX25519, Encapsulation, Kem};
use crate::mlkem::{self, MlKem512, MlKem768, MlKem1024, SharedSecret};
use crate::xwing::{self, XWing};
use crate::{Error, Input, cleared, x25519};

/// Defines the three enums, each with a variant for each KEM.
macro_rules! kems {
    ($($(#[$doc:meta])* $Name:ident($Private:ty, $Public:ty);)*) => {
        /// A KEM that is chosen at run time.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum AnyKem {
            $($(#[$doc])* $Name,)*
        }

        /// A private key of any KEM. It takes the space of the largest, and is wiped on drop.
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        #[allow(clippy::large_enum_variant, reason = "the crate does not allocate")]
        pub enum AnyPrivateKey {
            $($(#[$doc])* $Name($Private),)*
        }

        /// A public key of any KEM. It takes the space of the largest.
        #[derive(Clone, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        #[allow(clippy::large_enum_variant, reason = "the crate does not allocate")]
        pub enum AnyPublicKey {
            $($(#[$doc])* $Name($Public),)*
        }

        impl AnyKem {
            /// Returns the KEM of this `kem_id`.
            ///
            /// # Errors
            ///
            /// [`Error::UnknownAlgorithm`] if this library has none.
            pub fn from_id(id: u16) -> Result<Self, Error> {
                $(if id == $Name.id() {
                    return Ok(Self::$Name);
                })*
                Err(Error::UnknownAlgorithm { input: Input::KemId, id })
            }
        }

        impl AnyPrivateKey {
            /// Returns the KEM that this key is for.
            #[must_use]
            pub fn kem(&self) -> AnyKem {
                match self {
                    $(Self::$Name(_) => AnyKem::$Name,)*
                }
            }

            /// Returns a copy of the public key.
            #[must_use]
            pub fn public_key(&self) -> AnyPublicKey {
                match self {
                    $(Self::$Name(key) => AnyPublicKey::$Name($Name::public_of(key)),)*
                }
            }

            /// Returns the secret bytes to store, as
            /// [`Suite::private_key_to_bytes`](crate::hpke::Suite::private_key_to_bytes) does.
            #[must_use]
            pub fn as_bytes(&self) -> Option<&[u8]> {
                match self {
                    $(Self::$Name(key) => $Name::private_bytes(key),)*
                }
            }
        }

        impl AnyPublicKey {
            /// Returns the KEM that this key is for.
            #[must_use]
            pub fn kem(&self) -> AnyKem {
                match self {
                    $(Self::$Name(_) => AnyKem::$Name,)*
                }
            }

            /// Returns the key's encoding: `SerializePublicKey`.
            #[must_use]
            pub fn as_bytes(&self) -> &[u8] {
                match self {
                    $(Self::$Name(key) => key.as_bytes(),)*
                }
            }
        }

        impl Kem for AnyKem {
            fn id(self) -> u16 {
                match self {
                    $(Self::$Name => $Name.id(),)*
                }
            }

            fn encapsulation_len(self) -> usize {
                match self {
                    $(Self::$Name => $Name.encapsulation_len(),)*
                }
            }

            fn randomness_len(self) -> usize {
                match self {
                    $(Self::$Name => $Name.randomness_len(),)*
                }
            }
        }

        impl Operations for AnyKem {
            type PrivateKey = AnyPrivateKey;
            type PublicKey = AnyPublicKey;

            fn derive_key(self, ikm: &[u8]) -> AnyPrivateKey {
                match self {
                    $(Self::$Name => cleared!(
                        Returned<$Private>,
                        apart($Name, |kem| AnyPrivateKey::$Name(kem.derive_key(ikm)))
                    ),)*
                }
            }

            fn public_of(key: &AnyPrivateKey) -> AnyPublicKey {
                key.public_key()
            }

            fn public_bytes(key: &AnyPublicKey) -> &[u8] {
                key.as_bytes()
            }

            fn private_bytes(key: &AnyPrivateKey) -> Option<&[u8]> {
                key.as_bytes()
            }

            fn parse_private(self, bytes: &[u8]) -> Result<AnyPrivateKey, Error> {
                match self {
                    $(Self::$Name => {
                        cleared!(
                            Returned<[$Private; 2]>,
                            apart($Name, |kem| kem.parse_private(bytes).map(AnyPrivateKey::$Name))
                        )
                    })*
                }
            }

            fn parse_public(self, bytes: &[u8]) -> Result<AnyPublicKey, Error> {
                match self {
                    $(Self::$Name => {
                        apart($Name, |kem| kem.parse_public(bytes).map(AnyPublicKey::$Name))
                    })*
                }
            }

            fn encap(
                self,
                recipient: &AnyPublicKey,
                sender: Option<&AnyPrivateKey>,
                randomness: &[u8],
                enc: &mut Encapsulation,
            ) -> Result<SharedSecret, Error> {
                self.check_kem(recipient.kem())?;
                match recipient {
                    $(AnyPublicKey::$Name(recipient) => match sender {
                        None => $Name.encap(recipient, None, randomness, enc),
                        Some(AnyPrivateKey::$Name(sender)) => {
                            $Name.encap(recipient, Some(sender), randomness, enc)
                        }
                        Some(other) => Err(self.wrong_kem(other.kem())),
                    },)*
                }
            }

            fn decap(
                self,
                key: &AnyPrivateKey,
                sender: Option<&AnyPublicKey>,
                enc: &[u8],
            ) -> Result<SharedSecret, Error> {
                self.check_kem(key.kem())?;
                match key {
                    $(AnyPrivateKey::$Name(key) => match sender {
                        None => $Name.decap(key, None, enc),
                        Some(AnyPublicKey::$Name(sender)) => $Name.decap(key, Some(sender), enc),
                        Some(other) => Err(self.wrong_kem(other.kem())),
                    },)*
                }
            }
        }
    };
}

kems! {
    /// DHKEM(X25519, HKDF-SHA256), `0x0020`.
    DhKemX25519(x25519::PrivateKey, x25519::PublicKey);
    /// ML-KEM-512, `0x0040`.
    MlKem512(mlkem::DecapsulationKey<MlKem512>, mlkem::EncapsulationKey<MlKem512>);
    /// ML-KEM-768, `0x0041`.
    MlKem768(mlkem::DecapsulationKey<MlKem768>, mlkem::EncapsulationKey<MlKem768>);
    /// ML-KEM-1024, `0x0042`.
    MlKem1024(mlkem::DecapsulationKey<MlKem1024>, mlkem::EncapsulationKey<MlKem1024>);
    /// X-Wing, `0x647a`.
    XWing(xwing::DecapsulationKey, xwing::EncapsulationKey);
}

impl AnyKem {
    fn check_kem(self, of_key: Self) -> Result<(), Error> {
        if self.id() == of_key.id() { Ok(()) } else { Err(self.wrong_kem(of_key)) }
    }

    fn wrong_kem(self, of_key: Self) -> Error {
        Error::WrongKem { expected: self.id(), actual: of_key.id() }
    }
}

/// Returns `make(kem)`, in a stack frame of its own, so that the keys' temporaries do not add up.
#[inline(never)]
fn apart<K, T>(kem: K, make: impl Fn(K) -> T) -> T {
    make(kem)
}
