//! The AEADs that seal a context's messages.

use crate::{Error, Input, Tag, aes_gcm, chacha20poly1305};
use core::fmt::Debug;
use sealed::{AnyKey, Operations, SealingKey};

/// One of this module's AEADs, or [`AnyAead`]. No other type can implement it.
pub trait Aead: Operations + Debug + Send + Sync + 'static {
    /// Returns the `aead_id`.
    fn id(self) -> u16;
}

pub(super) mod sealed {
    use crate::{Error, Tag, aes_gcm, chacha20poly1305};

    pub trait Operations: Copy {
        #[doc(hidden)]
        type Key: SealingKey;

        /// Returns Nk and Nn.
        #[doc(hidden)]
        fn lengths(self) -> (usize, usize);

        /// Takes the first Nk of `bytes`.
        #[doc(hidden)]
        fn key(self, bytes: &[u8; 32]) -> Self::Key;
    }

    pub trait SealingKey: Send + Sync {
        /// `Seal`, in place and with the tag apart.
        fn seal(&self, nonce: &[u8; 12], aad: &[u8], text: &mut [u8]) -> Result<Tag, Error>;

        /// `Open`, likewise. After an error, `text` is as it was.
        fn open(
            &self,
            nonce: &[u8; 12],
            aad: &[u8],
            text: &mut [u8],
            tag: &[u8],
        ) -> Result<(), Error>;
    }

    /// The key of an [`AnyAead`](super::AnyAead).
    #[allow(clippy::large_enum_variant, reason = "the crate does not allocate")]
    #[repr(u8)]
    pub enum AnyKey {
        Aes128Gcm(aes_gcm::Aes128Gcm),
        Aes256Gcm(aes_gcm::Aes256Gcm),
        ChaCha20Poly1305(chacha20poly1305::ChaCha20Poly1305),
        ExportOnly(super::ExportOnly),
    }
}

/// Makes `$Name` the AEAD whose keys are `$Key`, of `$len` bytes.
macro_rules! cipher {
    ($Name:ident, $Key:ty, $len:literal) => {
        impl Operations for $Name {
            type Key = $Key;

            fn lengths(self) -> (usize, usize) {
                ($len, 12)
            }

            fn key(self, bytes: &[u8; 32]) -> $Key {
                <$Key>::new(&bytes.as_chunks::<$len>().0[0])
            }
        }

        impl SealingKey for $Key {
            fn seal(&self, nonce: &[u8; 12], aad: &[u8], text: &mut [u8]) -> Result<Tag, Error> {
                self.seal_detached(nonce, aad, text)
            }

            fn open(
                &self,
                nonce: &[u8; 12],
                aad: &[u8],
                text: &mut [u8],
                tag: &[u8],
            ) -> Result<(), Error> {
                self.open_detached(nonce, aad, text, tag)
            }
        }
    };
}

cipher!(Aes128Gcm, aes_gcm::Aes128Gcm, 16);
cipher!(Aes256Gcm, aes_gcm::Aes256Gcm, 32);
cipher!(ChaCha20Poly1305, chacha20poly1305::ChaCha20Poly1305, 32);

impl Operations for ExportOnly {
    type Key = Self;

    fn lengths(self) -> (usize, usize) {
        (0, 0)
    }

    fn key(self, _bytes: &[u8; 32]) -> Self {
        self
    }
}

impl SealingKey for ExportOnly {
    fn seal(&self, _nonce: &[u8; 12], _aad: &[u8], _text: &mut [u8]) -> Result<Tag, Error> {
        Err(Error::ExportOnly)
    }

    fn open(
        &self,
        _nonce: &[u8; 12],
        _aad: &[u8],
        _text: &mut [u8],
        _tag: &[u8],
    ) -> Result<(), Error> {
        Err(Error::ExportOnly)
    }
}

/// Defines each AEAD as a type and as a variant of [`AnyAead`].
macro_rules! aeads {
    ($($(#[$doc:meta])* $Name:ident = $id:literal;)*) => {
        $(
            $(#[$doc])*
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
            pub struct $Name;

            impl Aead for $Name {
                fn id(self) -> u16 {
                    $id
                }
            }
        )*

        /// An AEAD that is chosen at run time.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum AnyAead {
            $($(#[$doc])* $Name,)*
        }

        impl AnyAead {
            /// Returns the AEAD of this `aead_id`.
            ///
            /// # Errors
            ///
            /// [`Error::UnknownAlgorithm`] if this library has none.
            pub fn from_id(id: u16) -> Result<Self, Error> {
                match id {
                    $($id => Ok(Self::$Name),)*
                    _ => Err(Error::UnknownAlgorithm { input: Input::AeadId, id }),
                }
            }
        }

        impl Aead for AnyAead {
            fn id(self) -> u16 {
                match self {
                    $(Self::$Name => $id,)*
                }
            }
        }

        impl Operations for AnyAead {
            type Key = AnyKey;

            fn lengths(self) -> (usize, usize) {
                match self {
                    $(Self::$Name => $Name.lengths(),)*
                }
            }

            fn key(self, bytes: &[u8; 32]) -> AnyKey {
                match self {
                    $(Self::$Name => AnyKey::$Name($Name.key(bytes)),)*
                }
            }
        }

        impl SealingKey for AnyKey {
            fn seal(&self, nonce: &[u8; 12], aad: &[u8], text: &mut [u8]) -> Result<Tag, Error> {
                match self {
                    $(Self::$Name(key) => key.seal(nonce, aad, text),)*
                }
            }

            fn open(
                &self,
                nonce: &[u8; 12],
                aad: &[u8],
                text: &mut [u8],
                tag: &[u8],
            ) -> Result<(), Error> {
                match self {
                    $(Self::$Name(key) => key.open(nonce, aad, text, tag),)*
                }
            }
        }
    };
}

aeads! {
    /// AES-128-GCM, `0x0001`.
    Aes128Gcm = 0x0001;
    /// AES-256-GCM, `0x0002`.
    Aes256Gcm = 0x0002;
    /// ChaCha20-Poly1305, `0x0003`.
    ChaCha20Poly1305 = 0x0003;
    /// No AEAD, `0xffff`: a context can only export secrets.
    ExportOnly = 0xffff;
}
