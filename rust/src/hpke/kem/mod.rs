//! The key-encapsulation mechanisms.
//!
//! | [`Kem`] | `kem_id` | Keys | Modes |
//! |---|---|---|---|
//! | [`XWing`](crate::xwing::XWing) | `0x647a` | [`xwing`](crate::xwing)'s | Base, PSK |
//! | [`MlKem512`](crate::mlkem::MlKem512) | `0x0040` | [`mlkem`](crate::mlkem)'s | Base, PSK |
//! | [`MlKem768`](crate::mlkem::MlKem768) | `0x0041` | [`mlkem`](crate::mlkem)'s | Base, PSK |
//! | [`MlKem1024`](crate::mlkem::MlKem1024) | `0x0042` | [`mlkem`](crate::mlkem)'s | Base, PSK |
//! | [`DhKemX25519`], not post-quantum | `0x0020` | [`x25519`](crate::x25519)'s | All four |
//! | [`AnyKem`] | Any of those | [`AnyPrivateKey`], [`AnyPublicKey`] | That KEM's |

mod any;
mod dhkem;
mod post_quantum;

pub use any::{AnyKem, AnyPrivateKey, AnyPublicKey};
pub use dhkem::DhKemX25519;

use crate::mlkem::SharedSecret;
use crate::{Error, ct};
use core::fmt::Debug;

/// The longest [`Kem::encapsulation_len`].
const MAX_ENCAPSULATION_LEN: usize = 1568;

/// One of the KEMs in this module's table. No other type can implement it.
///
/// Its `PrivateKey` and `PublicKey` are the types of keys in that table.
pub trait Kem: sealed::Operations + Debug + Send + Sync + 'static {
    /// Returns the `kem_id`.
    fn id(self) -> u16;

    /// Returns the length of an [`Encapsulation`], in bytes.
    fn encapsulation_len(self) -> usize;

    /// Returns how many random bytes a sender needs: 64 for X-Wing, and 32 for the others.
    fn randomness_len(self) -> usize;
}

pub(crate) mod sealed {
    use super::{Encapsulation, Error, SharedSecret};

    pub trait Operations: Copy {
        /// A key that opens messages.
        type PrivateKey: Clone + Send + Sync;

        /// A key to which messages are sealed.
        type PublicKey: Clone + Send + Sync;

        /// `DeriveKeyPair`.
        #[doc(hidden)]
        fn derive_key(self, ikm: &[u8]) -> Self::PrivateKey;

        /// `pk`.
        #[doc(hidden)]
        fn public_of(key: &Self::PrivateKey) -> Self::PublicKey;

        /// `SerializePublicKey`.
        #[doc(hidden)]
        fn public_bytes(key: &Self::PublicKey) -> &[u8];

        /// `SerializePrivateKey`, unless the key lacks its seed.
        #[doc(hidden)]
        fn private_bytes(key: &Self::PrivateKey) -> Option<&[u8]>;

        /// `DeserializePrivateKey`.
        #[doc(hidden)]
        fn parse_private(self, bytes: &[u8]) -> Result<Self::PrivateKey, Error>;

        /// `DeserializePublicKey`.
        #[doc(hidden)]
        fn parse_public(self, bytes: &[u8]) -> Result<Self::PublicKey, Error>;

        /// `Encap`, or `AuthEncap` if there is a `sender`.
        #[doc(hidden)]
        fn encap(
            self,
            recipient: &Self::PublicKey,
            sender: Option<&Self::PrivateKey>,
            randomness: &[u8],
            enc: &mut Encapsulation,
        ) -> Result<SharedSecret, Error>;

        /// `Decap`, or `AuthDecap` if there is a `sender`.
        #[doc(hidden)]
        fn decap(
            self,
            key: &Self::PrivateKey,
            sender: Option<&Self::PublicKey>,
            enc: &[u8],
        ) -> Result<SharedSecret, Error>;
    }
}

/// The standard's `enc`, which the sender transmits so that the receiver can set up its context.
#[derive(Clone)]
pub struct Encapsulation {
    bytes: [u8; MAX_ENCAPSULATION_LEN],
    len: usize,
}

impl Encapsulation {
    /// Returns the bytes to send.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    /// Storage to be filled.
    pub(crate) const BLANK: Self = Self { bytes: [0; MAX_ENCAPSULATION_LEN], len: 0 };

    fn set(&mut self, bytes: &[u8]) {
        self.bytes[..bytes.len()].copy_from_slice(bytes);
        self.len = bytes.len();
    }
}

impl PartialEq for Encapsulation {
    fn eq(&self, other: &Self) -> bool {
        self.len == other.len && ct::equal_mask(self.as_bytes(), other.as_bytes()) != 0
    }
}

impl Eq for Encapsulation {}

/// Returns the `suite_id` within the KEM of this `kem_id`.
fn suite_id(kem_id: u16) -> [u8; 5] {
    let id = kem_id.to_be_bytes();
    [b'K', b'E', b'M', id[0], id[1]]
}
