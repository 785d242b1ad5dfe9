//! From a file's bytes to a key, and back.

use super::parts::{PrivateParts, PublicParts, for_each_family};
use super::stored::{Secret, Stored};
use super::{Algorithm, Error, PrivateKey, PublicKey, pem};
use alloc::vec::Vec;
use zeroize::Zeroizing;

/// The size of the largest file that is read as a key, in bytes.
pub const MAX_FILE_LEN: usize = 1 << 20;

/// How a key file is written. Reading tells them apart by itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// Text, between `BEGIN` and `END` lines.
    #[default]
    Pem,
    /// Binary.
    Der,
}

/// What a private key's file holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// The seed, from which the rest is derived. For X25519, this is the key itself.
    #[default]
    Seed,
    /// The standard's expanded key, for software that knows no other. X25519 and X-Wing have none.
    Expanded,
    /// The seed and the expanded key.
    Both,
}

/// Loading and storing a key. Every key type has this trait, and no other type can.
pub trait KeyFile: Codec {
    /// Parses and checks the key in a file's bytes, which are PEM or DER.
    ///
    /// # Errors
    ///
    /// An [`Error`] that names the cause, unless the file holds one sound key of this type.
    fn from_file_bytes(file: &[u8]) -> Result<Self, Error> {
        if file.len() > MAX_FILE_LEN {
            return Err(Error::TooLarge);
        }
        // A text can start as DER does, with a `0`, so only a whole key settles the matter.
        let as_der = Stored::from_der(file);
        if let Ok(stored) = &as_der {
            return Self::load(stored);
        }
        match (pem::decode(file, Self::PREFERS_PRIVATE)?, as_der) {
            (Some(der), _) => Self::load(&Stored::from_der(&der)?),
            (None, Err(error)) if starts_as_der(file) => Err(error),
            (None, _) if file.trim_ascii().is_empty() => Err(Error::Empty),
            (None, _) => Err(Error::NoKey),
        }
    }

    /// Does as [`from_file_bytes`](Self::from_file_bytes) for a stream, of which it reads at most
    /// one byte more than [`MAX_FILE_LEN`].
    ///
    /// # Errors
    ///
    /// [`Error::Io`], and those of `from_file_bytes`.
    #[cfg(feature = "std")]
    fn from_reader(reader: impl std::io::Read) -> Result<Self, Error> {
        use std::io::Read;

        // Room for all of it, as growing would leave a copy behind.
        let mut file = Secret::new(Vec::with_capacity(MAX_FILE_LEN + 2));
        reader.take(MAX_FILE_LEN as u64 + 1).read_to_end(&mut file).map_err(Error::Io)?;
        Self::from_file_bytes(&file)
    }

    /// Does as [`from_file_bytes`](Self::from_file_bytes) for the file at `path`.
    ///
    /// # Errors
    ///
    /// Those of [`from_reader`](Self::from_reader), with the path.
    #[cfg(feature = "std")]
    fn read(path: impl AsRef<std::path::Path>) -> Result<Self, super::ReadError> {
        let key = std::fs::File::open(&path).map_err(Error::Io).and_then(Self::from_reader);
        key.map_err(|cause| super::ReadError { path: path.as_ref().into(), cause })
    }

    /// Returns the bytes of a file with this key. A private key is written as its seed, or in
    /// expanded form if it came without one; [`PrivateKey::to_file_bytes_as`] gives the choice.
    ///
    /// # Errors
    ///
    /// Only if the DER encoder fails, which it does for no key of these sizes.
    fn to_file_bytes(&self, encoding: Encoding) -> Result<Zeroizing<Vec<u8>>, Error> {
        self.store(&|stored| encode(stored, encoding))
    }
}

/// Tells a SEQUENCE from text: its length is long, or its first field has a key's tag.
fn starts_as_der(file: &[u8]) -> bool {
    matches!(file, [0x30] | [0x30, _] | [0x30, 0x81..=0x83, ..] | [0x30, _, 0x02 | 0x0c, ..])
        || matches!(file, [0x30, _, 0x30] | [0x30, _, 0x30, ..0x20, ..])
}

pub(super) fn encode(stored: Stored<'_>, encoding: Encoding) -> Result<Secret, Error> {
    let der = stored.to_der()?;
    match encoding {
        Encoding::Der => Ok(der),
        Encoding::Pem => pem::encode(&stored, &der),
    }
}

/// Turns a key's parts into a file's bytes.
pub(super) type Writer<'a> = &'a dyn Fn(Stored<'_>) -> Result<Secret, Error>;

/// What seals [`KeyFile`].
pub trait Codec: Sized {
    /// Which key to take from a file that has both.
    #[doc(hidden)]
    const PREFERS_PRIVATE: bool;

    #[doc(hidden)]
    fn load(stored: &Stored<'_>) -> Result<Self, Error>;

    #[doc(hidden)]
    fn store(&self, write: Writer<'_>) -> Result<Secret, Error>;
}

macro_rules! key_files {
    ([$($generics:tt)*] $Private:ty, $Public:ty) => {
        impl<$($generics)*> KeyFile for $Private {}

        impl<$($generics)*> Codec for $Private {
            const PREFERS_PRIVATE: bool = true;

            fn load(stored: &Stored<'_>) -> Result<Self, Error> {
                PrivateParts::load(stored)
            }

            fn store(&self, write: Writer<'_>) -> Result<Secret, Error> {
                PrivateParts::store(self, None, write)
            }
        }

        impl<$($generics)*> KeyFile for $Public {}

        impl<$($generics)*> Codec for $Public {
            const PREFERS_PRIVATE: bool = false;

            fn load(stored: &Stored<'_>) -> Result<Self, Error> {
                PublicParts::load(stored)
            }

            fn store(&self, write: Writer<'_>) -> Result<Secret, Error> {
                write(self.stored())
            }
        }
    };
}

for_each_family!(key_files, all);

/// Whichever key a file holds: the private one, if it has both.
#[derive(Debug)]
pub enum Key {
    /// A private key.
    Private(PrivateKey),
    /// A public key.
    Public(PublicKey),
}

impl Key {
    /// Returns the key's algorithm.
    #[must_use]
    pub fn algorithm(&self) -> Algorithm {
        self.public_key().algorithm()
    }

    /// Returns the public key, which a private key includes.
    #[must_use]
    pub fn public_key(&self) -> &PublicKey {
        match self {
            Self::Private(key) => key.public_key(),
            Self::Public(key) => key,
        }
    }
}

impl KeyFile for Key {}

impl Codec for Key {
    const PREFERS_PRIVATE: bool = true;

    fn load(stored: &Stored<'_>) -> Result<Self, Error> {
        if stored.is_private() {
            PrivateKey::load(stored).map(Self::Private)
        } else {
            PublicKey::load(stored).map(Self::Public)
        }
    }

    fn store(&self, write: Writer<'_>) -> Result<Secret, Error> {
        match self {
            Self::Private(key) => key.store(write),
            Self::Public(key) => key.store(write),
        }
    }
}
